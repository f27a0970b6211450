"""The rules that hold for any fish, whichever question is asked of it.

A rule takes plain arrays or the engine's `Stanzas`, and yields a `Problem` for each doubt that it has. None
of them stops a run. A population is put to the rules one by one, since it also knows its fish's ages, stages
and prey. Tagged fish, growth potential and `fit_fish` are put to them together, by `doubts_about`.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from piscivore.files.problems import Problem, Problems
from piscivore.model.energy_density import NOTICEABLE_STEP, step_at_cutoff
from piscivore.model.physiology import too_warm_to_feed_c
from piscivore.model.species import Species
from piscivore.model.stanzas import Stanzas
from piscivore.settings.study import Study
from piscivore.study.species import species_warnings

P_ABOVE_ONE_NOTE = "p is above 1: more than this fish is thought able to eat."

# No living animal is richer than the first. No fish, and hardly a whole diet, is leaner than the other two.
RICHEST_WET_J_G = 13_000
LEANEST_FISH_J_G = 2_000
LEANEST_DIET_J_G = 1_500
_RICHEST_KJ_G = 40  # pure fat
_J_IN_A_CALORIE = 4.184

_GREAT_LOSS = 0.35  # more than spawning takes
_FIRST_YEAR = re.compile(r"(?i)larva|yoy|fry|young|age[ -]?0")
_LAST_AGE_OF_A_RANGE = re.compile(r"(?i)age[ -]?(?:\d-)?(\d)")
_OLDEST_JUVENILE = 2
_MOST_GROWTH_G_YEAR = 1000

Place = tuple[str, str]
"""A file and a place in it, as `Study.locate` gives them."""


class Named(NamedTuple):
    """Some fish in words, such as "bass, age 2 and 3 more", and the place that gives their weights."""

    who: str
    place: Place


Namer = Callable[[np.ndarray], Named]
"""A function that names the fish for which an array of booleans, one for each fish, is true."""


@dataclass(frozen=True)
class Places:
    """Where the user gave each input, so that a warning can point to it."""

    species: Place = ("", "")
    prey_energy: Place = ("", "")
    body_energy: Place = ("", "")
    temperature: Place = ("", "")


def places_in(study: Study, section: str, temperature_file: str = "") -> Places:
    """Return where the study gives the inputs of its section `tagged` or `growth_potential`."""
    return Places(
        species=study.locate(section, "species"),
        prey_energy=study.locate("prey"),
        body_energy=study.locate(section, "body_energy"),
        temperature=(temperature_file, ""),
    )


def warn_of(doubts: Iterable[Problem], problems: Problems) -> None:
    """Add each of the doubts to the warnings in `problems`."""
    for doubt in doubts:
        problems.warn(doubt.file, doubt.place, doubt.what, doubt.fix)


def doubts_about(
    stanzas: Stanzas,
    name_fish: Namer,
    places: Places,
    *,
    start_weight_g: np.ndarray,
    end_weight_g: np.ndarray,
    warmest_c: np.ndarray,
) -> Iterator[Problem]:
    """Yield every doubt about some fish of one species whose ages are not known.

    Parameters
    ----------
    stanzas : Stanzas
        Only the species and the energy of prey and body are read, so one stanza that spans the days of
        all the fish will do.
    name_fish : function
        It names those of the fish that a warning is about.
    places : Places
        Where the inputs were given.
    start_weight_g, end_weight_g, warmest_c : array
        Each fish's weights in grams, and its warmest day in degrees Celsius. NaN is not judged.
    """
    species = stanzas.species[0]
    weights_g = np.concatenate([start_weight_g, end_weight_g])
    uses_species_energy = np.isnan(stanzas.predator_energy_j_g).any()
    yield from species_warnings(species)
    if uses_species_energy:
        yield from energy_step(species, weights_g)
    no_ages = np.full(len(start_weight_g), np.nan)
    yield from young_parameters(species, start_weight_g, no_ages, name_fish, places.species)
    yield from energy_slip("the prey", stanzas.prey_energy_j_g, LEANEST_DIET_J_G, places.prey_energy)
    yield from energy_slip("the fish", stanzas.predator_energy_j_g, LEANEST_FISH_J_G, places.body_energy)
    yield from too_warm(species, warmest_c, name_fish, places.temperature)
    yield from great_loss(start_weight_g, end_weight_g, name_fish)


def p_above_one(who: str, highest_p: float) -> str:
    """Return the sentence that says that the fish named by `who` feed at a p above 1, up to `highest_p`."""
    return (
        f"The feeding level p is above 1 for {who}, up to {highest_p:.2f}: more than "
        "such a fish is thought able to eat."
    )


def energy_slip(name: str, energy_j_g: np.ndarray, leanest_j_g: float, place: Place) -> Iterator[Problem]:
    """Yield a doubt if the highest of these energy densities looks like dry weight, calories or kilojoules.

    `name` says whose energy it is, and `leanest_j_g` is the least that is believable for it. NaN is ignored.
    """
    known_j_g = energy_j_g[np.isfinite(energy_j_g)]
    if not known_j_g.size:
        return
    highest = known_j_g.max()
    if highest > RICHEST_WET_J_G:
        what = f"The energy of {name}, {highest:,.0f} J/g, looks like that of a gram of dry weight."
        yield Problem(*place, what, "Give it for wet weight, unless this is pellet feed.")
    elif highest >= leanest_j_g:
        return
    elif highest > leanest_j_g / _J_IN_A_CALORIE:
        what = f"The energy of {name}, {highest:,.0f} J/g, looks like calories."
        yield Problem(*place, what, f"A calorie is {_J_IN_A_CALORIE} J.")
    elif highest > _RICHEST_KJ_G:
        what = f"The energy of {name}, {highest:,.0f} J/g, is very low."
        yield Problem(*place, what, "Check that it is in joules for a gram of wet weight.")
    else:
        what = f"The energy of {name}, {highest:.3g} J/g, looks like kilojoules."
        yield Problem(*place, what, "A kilojoule is 1,000 J.")


def energy_step(species: Species, weights_g: np.ndarray) -> Iterator[Problem]:
    """Yield a doubt if these weights span a cutoff at which the species' two lines of energy do not meet."""
    if species.prededeq != 2:
        return
    spans_cutoff = np.any(weights_g <= species.cutoff) and np.any(weights_g >= species.cutoff)
    step = abs(float(step_at_cutoff(species)))
    if spans_cutoff and step > NOTICEABLE_STEP:
        what = f"Its two lines of energy density are {step:.1%} apart at {species.cutoff:g} g."
        yield Problem(species.name, "", what, "Growth pauses or jumps there; body_energy can replace them.")


def young_parameters(
    species: Species,
    start_weight_g: np.ndarray,
    years_old: np.ndarray,
    name_fish: Namer,
    place: Place,
    fix: str = "Name the adults' row.",
) -> Iterator[Problem]:
    """Yield a doubt if parameters for young fish are used for fish that are two years past that stage.

    A fish whose age is NaN is judged by its weight.
    """
    if not species.is_for_young:
        return
    oldest = _oldest_age(species)
    too_heavy = start_weight_g > _MOST_GROWTH_G_YEAR * (oldest + 1)
    grown = np.where(np.isnan(years_old), too_heavy, years_old > oldest + 1)
    if grown.any():
        what = f"The parameters '{species.name}' are for young fish, and are used for {name_fish(grown).who}."
        yield Problem(*place, what, fix)


def _oldest_age(species: Species) -> int:
    """Return the oldest age, in years, that a row for young fish is meant for, by its name and life stage."""
    description = f"{species.name} {species.life_stage}"
    ages = _LAST_AGE_OF_A_RANGE.findall(description)
    if ages:
        return max(map(int, ages))
    if _FIRST_YEAR.search(description) and "juvenile" not in description.lower():
        return 0
    return _OLDEST_JUVENILE


def too_warm(species: Species, warmest_c: np.ndarray, name_fish: Namer, place: Place) -> Iterator[Problem]:
    """Yield a doubt if any fish's warmest day, in `warmest_c`, is too warm for its species to feed."""
    limit_c = too_warm_to_feed_c(species)
    beyond = warmest_c >= limit_c
    if beyond.any():
        what = (
            f"The water reaches {warmest_c[beyond].max():.1f} C for {name_fish(beyond).who}, and "
            f"'{species.name}' all but stops feeding at {limit_c:g} C."
        )
        yield Problem(*place, what, "Check the unit, and whether the fish had cooler water to go to.")


def implausible(
    values: np.ndarray, limits: tuple[float, ...] | None, unit: str, place: Place
) -> Iterator[Problem]:
    """Yield a doubt about the value that lies farthest outside the lower and upper limit, if any does."""
    assert limits is not None
    lowest, highest = limits
    beyond = np.nan_to_num(np.maximum(lowest - values, values - highest))
    if beyond.max() > 0:
        plausible = f"{lowest:,g} to {highest:,g} {unit}"
        what = f"It gives {values[beyond.argmax()]:,.4g} {unit}, outside the plausible {plausible}."
        yield Problem(*place, what, "Check it and its unit.")


def great_loss(start_weight_g: np.ndarray, end_weight_g: np.ndarray, name_fish: Namer) -> Iterator[Problem]:
    """Yield a doubt if any fish lose more of their weight than spawning would take."""
    loss = 1 - end_weight_g / start_weight_g
    great = loss > _GREAT_LOSS
    if great.any():
        first, named = great.argmax(), name_fish(great)
        what = (
            f"The fish lose {loss[first]:.0%} of their weight, "
            f"from {start_weight_g[first]:,.4g} to {end_weight_g[first]:,.4g} g: {named.who}."
        )
        yield Problem(*named.place, what, "Check that the start and the end weight are not swapped.")


def waste_floor(stanzas: Stanzas) -> Iterator[Problem]:
    """Yield a note of the days on which the first stanza's egestion and excretion are held at the floor.

    A study's report counts these days among its assumptions, so only a fit without a report needs this.
    """
    cold_days = stanzas.floored()[:, 0].sum()
    if cold_days:
        floor = f"{stanzas.waste_floor_c:g} C"
        what = f"On {cold_days} of the days it is below {floor}; egestion and excretion are those of {floor}."
        yield Problem("", "", what, "")
