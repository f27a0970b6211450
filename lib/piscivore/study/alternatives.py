"""What a study assumed, another reasonable choice, and the answer under it.

An alternative is a few changed settings, run again.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from math import isnan, nan
from typing import Any

import pandas as pd

from piscivore.files.checked_tables import TYPICAL_YEAR, Column, Table, TableSpec
from piscivore.files.checked_tables.table import open_table
from piscivore.files.problems import InputError, Problems
from piscivore.files.raw_cells.dates import spell
from piscivore.files.raw_cells.text import tidy_name
from piscivore.settings.abundance import SURVIVAL
from piscivore.settings.predators import DIET, Predator
from piscivore.settings.prey import ENERGY
from piscivore.settings.section import SELECTORS, TIMES, Edit, MonthDay
from piscivore.settings.study import Study
from piscivore.study.answers import Answer, answer, answer_of, only_predator, questions
from piscivore.study.predators.diet import ONE_PREY, diet_rows, energy_rows, measured_energy, section_diet
from piscivore.study.predators.fish_sample import on_curve, sample_fits
from piscivore.study.predators.periods import predator_periods
from piscivore.study.predators.physiology import on_date
from piscivore.study.reading.weighing import find_doubts, named_file
from piscivore.study.species import find_species
from piscivore.study.study_file import changed_study
from piscivore.study.surveys.settings import surveys_of

__all__ = [
    "Alternative",
    "alternatives_table",
    "answer",
    "changed_study",
    "other_choices",
    "try_alternatives",
]

COLUMNS = ["topic", "taken", "alternative", "value", "change_percent", "predator", "unit", "note"]

# The sizes of the alternatives are assumptions, and each row states its own.
SPAWNED_SHARE, SPAWNING_DAY = 0.07, MonthDay(5, 1)
MATURE_SHARE_OF_HEAVIEST = 0.3  # a fish of two thirds the length
YEARLY_MORTALITY = 0.3
WARMER_C = 1
LESS_ENERGY = 0.2

_MOST_SERIES = 3
# `where` may also pick a parameter, a quality flag or a lake, and another of those is no reasonable choice.
_DEPTH = re.compile(r"depth|^z$", re.IGNORECASE)
_SERIES = re.compile(r"site|station|logger|sensor|series|location|layer|basin", re.IGNORECASE)
_LABELS = TableSpec("labels", "", (Column("label", "text", "", blank_ok=True),))


@dataclass(frozen=True)
class Alternative:
    """Something that was assumed, and another choice: both in words, and the settings that make it."""

    topic: str
    taken: str
    alternative: str
    changes: Mapping[str, Any]
    edits: dict[str, Edit] | None = None
    """The handed-on frames to use in place of the study's, where those would hide the change."""


def alternatives_table(study: Study) -> pd.DataFrame:
    """Return each assumption of a study with another choice and its effect, the largest effect first.

    Returns
    -------
    DataFrame
        `value` is the first page's answer for that `predator` under the `alternative`, in `unit`, and
        `change_percent` is its change from the answer as `taken`. Where they are blank, `note` says why.
    """
    rows = []
    for question in questions(study):
        rows += try_alternatives(question, other_choices(question))
    table = pd.DataFrame(rows, columns=COLUMNS).astype({"value": float, "change_percent": float})
    return table.sort_values("change_percent", key=abs, ascending=False, kind="stable", ignore_index=True)


def try_alternatives(question: Study, alternatives: Iterable[Alternative]) -> list[dict[str, Any]]:
    """Return a row of the table for each alternative. `question` is one of a study's `questions`."""
    before, rows = answer_of(question), []
    for alternative in alternatives:
        value, note = _value_under(question, alternative, before)
        rows.append(
            {
                "topic": alternative.topic,
                "taken": alternative.taken,
                "alternative": alternative.alternative,
                "value": value,
                "change_percent": 100 * (value / before.value - 1) if before.value else nan,
                "predator": _name(question),
                "unit": before.unit,
                "note": note,
            }
        )
    return rows


def _value_under(question: Study, alternative: Alternative, before: Answer) -> tuple[float, str]:
    """Return the answer under an alternative, or NaN, and what must be said of it."""
    try:
        study = changed_study(question, alternative.changes)
        if alternative.edits is not None:
            study = study.with_origin(edits=alternative.edits)
        after = answer_of(_same_question(study, question), before.cohort)
    except InputError as error:
        return nan, f"This could not be worked out. {error.problems[0].what}"
    # A total without these fish would pass for an effect of the alternative.
    if lost := sorted(after.unfitted - before.unfitted):
        more = f" and {len(lost) - 1} more" if len(lost) > 1 else ""
        return (
            nan,
            f"This could not be worked out. No amount of food then gives the growth of {lost[0]}{more}.",
        )
    if isnan(after.value):
        return nan, "This could not be worked out. The model then has no result for any of the fish."
    if question.predators and question.scenario.hold == "p":
        return after.value, "The fish still feed as hard as in the study that this one is compared with."
    return after.value, ""


def _same_question(study: Study, question: Study) -> Study:
    """Return the part of a changed study that asks what `question` asks."""
    if question.predators:
        return only_predator(study, _name(question))
    return questions(study)[len(study.predators) if question.tagged else -1]


def _name(question: Study) -> str:
    """Return the name of the fish that a question is about."""
    if fish := question.tagged or question.growth_potential:
        return str(fish.species)
    return next(iter(question.predators))


def other_choices(question: Study) -> Iterator[Alternative]:
    """Yield an alternative for each thing that one of a study's `questions` assumed or chose."""
    name = _name(question)
    if question.predators:
        yield from _spawning(question, name)
        yield from _mortality(question, name)
        yield from _assumed_diet(question, name)
        yield from _stand_in_species(question, name)
    yield from list(_other_series(question, name)) or [_warmer_water(question, name)]
    yield from _poorer_prey(question, name)
    yield from _other_readings(question)


def _other_readings(question: Study) -> Iterator[Alternative]:
    """Yield each group that a file pools, taken alone, and each other way to read a file that is in doubt."""
    for given, doubt in find_doubts(question, Problems()):
        for reading in doubt.readings:
            if doubt.pooled:
                taken = f"in {named_file(given)}, {doubt.text.removesuffix('.')}"
                yield Alternative("pooling", taken, reading.words, reading.changes)
            else:
                taken = f"{named_file(given)} is read as the study file says, but {doubt.text}"
                yield Alternative("reading", taken, reading.words, reading.changes)


def _spawning(study: Study, name: str) -> Iterator[Alternative]:
    """Yield a loss of weight at spawning, if the predator has none and any of its fish would spawn."""
    if study.predators[name].spawning:
        return
    periods = predator_periods(study, name)
    by = "age" if periods["age"].notna().all() else "cohort"
    weight_g = periods.groupby(by, sort=False)["start_weight_g"].mean()
    mature = weight_g.index[weight_g >= MATURE_SHARE_OF_HEAVIEST * weight_g.max()]
    selectors: list[dict[str, Any]]
    if by == "age":
        first_age = max(int(mature.min()), 1)
        selectors, who = [{"from_age": first_age}], f"age {first_age} and older"
        spawners = periods[periods["age"] >= first_age]
    else:
        selectors = [{"cohort": cohort} for cohort in mature]
        who = ", ".join(mature) if len(mature) <= 4 else f"the {len(mature):,} heaviest groups"
        spawners = periods[periods["cohort"].isin(mature)]
    if spawners.empty:
        return
    spawns = on_date(spawners, SPAWNING_DAY)
    if not (spawns.any(axis=0) & (spawns.argmax(axis=0) < spawners["days"].to_numpy())).any():
        return
    events = [{"date": str(SPAWNING_DAY), "share": SPAWNED_SHARE, **selector} for selector in selectors]
    yield Alternative(
        "spawning",
        "no weight is lost at spawning",
        f"mature fish (taken to be {who}) shed {SPAWNED_SHARE:.0%} of their weight each May",
        {"predators": {name: {"spawning": events}}},
    )


def _mortality(study: Study, name: str) -> Iterator[Alternative]:
    """Yield another way to tell how many of the predator die in a year, if there is a reasonable one."""
    predator = study.predators[name]
    counts = predator.abundance.numbers
    surveyed = on_curve(predator) or surveys_of(study, name).gill_nets
    if not (counts or surveyed or (predator.coves and predator.coves.densities) or "numbers" in study.edits):
        return
    if counts and counts.read()["end_number"].notna().any():
        return  # the deaths were counted
    first_age = predator.abundance.catch_curve_from_age
    if first_age is not None:
        taken = f"{_by_catch_curve(predator, first_age)}, going by the catch from age {first_age} on"
        first_age += 1
    elif predator.abundance.survival:
        taken = "fish die at the rate that was given"
    else:
        taken = "no fish die during the year"
    abundance: dict[str, Any]
    if on_curve(predator):
        first_age = int(sample_fits(predator)["first_age"].max()) if first_age is None else first_age
        instead = f"{_by_catch_curve(predator, first_age)}, going by the catch from age {first_age} on"
        abundance = {"survival": None, "catch_curve_from_age": first_age}
    elif predator.abundance.survival:
        return
    else:
        instead = f"{YEARLY_MORTALITY:.0%} of the fish die in a year"
        abundance = {"survival": _table(pd.DataFrame({"mortality": [YEARLY_MORTALITY]}), SURVIVAL)}
    yield Alternative("mortality", taken, instead, {"predators": {name: {"abundance": abundance}}})


def _by_catch_curve(predator: Predator, first_age: int) -> str:
    """Return the yearly deaths by the catch curve from this age, in words."""
    abundance = predator.abundance.model_copy(update={"catch_curve_from_age": first_age})
    deaths = 1 - sample_fits(predator.model_copy(update={"abundance": abundance}))["survival"]
    if deaths.isna().any():
        return "fish die as fast as older ones grow scarce"
    limits = dict.fromkeys([f"{deaths.min():.0%}", f"{deaths.max():.0%}"])
    return f"{' to '.join(limits)} of the fish die in a year"


def _assumed_diet(study: Study, name: str) -> Iterator[Alternative]:
    """Yield a diet with half as much of its main prey, if the predator's diet is assumed."""
    if not study.predators[name].diet_assumption:
        return
    diets = diet_rows(study, name).frame.reset_index(drop=True)
    mean_share = diets.groupby("prey")["share"].mean()
    main = mean_share.idxmax()
    is_main = diets["prey"] == main
    diet = diets.reindex(columns=[*SELECTORS, *TIMES]).groupby([*SELECTORS, *TIMES], dropna=False).ngroup()
    main_share = diets["share"].where(is_main, 0).groupby(diet).transform("sum")
    mixed = main_share < 1 - 1e-9
    if not (mixed & (main_share > 0)).any():
        return
    halved = (diets["share"] * (1 - main_share / 2) / (1 - main_share)).mask(is_main, main_share / 2)
    table = _table(diets.assign(share=halved.where(mixed, diets["share"])), DIET)
    yield Alternative(
        "diet",
        f"the diet is assumed, with {main} as its main prey",
        f"the share of {main} is half as large, and the other prey make up the rest",
        {"predators": {name: {"diet": table}}},
        {frame: edit for frame, edit in study.edits.items() if frame != "diet"},  # the table has it already
    )


def _poorer_prey(study: Study, name: str) -> Iterator[Alternative]:
    """Yield less energy in the prey whose energy was assumed, if there are any."""
    if study.predators:
        diets = diet_rows(study, name)
    else:
        diets = section_diet(study, "tagged" if study.tagged else "growth_potential")
    energy = energy_rows(study, diets.frame["prey"]).frame.reset_index(drop=True)
    assumed = ~energy["prey"].isin(measured_energy(study).frame["prey"]) & (energy["energy_j_g"] > 0)
    if not assumed.any():
        return
    names = list(energy.loc[assumed, "prey"])
    values_j_g = energy.loc[assumed, "energy_j_g"].unique()
    prey = "the prey" if names == [ONE_PREY] else ", ".join(names)
    value = f"{values_j_g[0]:,.0f} J/g" if len(values_j_g) == 1 else "typical values"
    poorer_j_g = energy["energy_j_g"].astype(float).mask(assumed, energy["energy_j_g"] * (1 - LESS_ENERGY))
    yield Alternative(
        "diet",
        f"the energy in {prey} is taken as {value}",
        f"it is {LESS_ENERGY:.0%} less",
        {"prey": {"energy": _table(energy.assign(energy_j_g=poorer_j_g), ENERGY)}},
    )


def _stand_in_species(study: Study, name: str) -> Iterator[Alternative]:
    """Yield the other row of the species table, if the predator names one."""
    predator = study.predators[name]
    if predator.alternative_species is None:
        return
    taken = find_species(predator.species or name, predator.species_table) if predator.species else None
    other = find_species(predator.alternative_species, predator.species_table)
    stages = [
        stage.model_dump(exclude={"species", "overrides"}, exclude_none=True) for stage in predator.stages
    ]
    settings = {"species": predator.alternative_species, "overrides": None, "stages": stages}
    yield Alternative(
        "species",
        f"the fish feed and breathe as published for '{taken.name if taken else name}'",
        f"they do so as published for '{other.name}'",
        {"predators": {name: settings}},
    )


def _warmer_water(study: Study, name: str) -> Alternative:
    """Return water that is a degree warmer, laid over any temperatures that were handed on."""
    edits = study.edits
    if (edit := edits.get("temperature")) and name in edit.predators:
        warmer = edit.frame.assign(temperature_c=edit.frame["temperature_c"] + WARMER_C)
        edits = edits | {"temperature": replace(edit, frame=warmer)}
    offset_c = study.temperature.offset_c if study.temperature else 0
    return Alternative(
        "temperature",
        "the fish live at the temperatures given",
        f"they live in water {WARMER_C} °C warmer",
        {"temperature": {"offset_c": offset_c + WARMER_C}},
        edits,
    )


def _other_series(study: Study, name: str) -> Iterator[Alternative]:
    """Yield other depths or series of the file from which the temperatures were picked with `where`."""
    section, setting = "temperature", "readings"
    table = study.temperature.readings if study.temperature else None
    if (fish := study.tagged or study.growth_potential) and fish.temperatures:
        section, setting = "tagged" if study.tagged else "growth_potential", "temperatures"
        table = fish.temperatures
    if table is None or _has_other_temperatures(study, name):
        return
    for key, picked in table.where.items():
        heading = _heading(table, key)
        is_depth = bool(_DEPTH.search(key) or _DEPTH.search(heading))
        # The sites of tagged fish and of growth potential are what is asked about, not an assumption.
        if not is_depth and not (_SERIES.search(heading) and study.predators):
            continue
        for label in _other_labels(_labels(table, key), picked, is_depth):
            yield Alternative(
                "temperature",
                f"the fish live at the temperatures of {heading} {' and '.join(picked)}",
                f"they live at those of {heading} {label}",
                {section: {setting: {"where": {key: label}}}},
            )


def _heading(table: Table, column: str) -> str:
    """Return the file's own heading for a column that a setting names by that, or by our name."""
    taken = table.taken()
    return taken[column].heading if column in taken else column


def _labels(table: Table, key: str) -> pd.Series:
    """Return the column that `where` tests under this key, in the rows that pass its other tests."""
    layout = {
        "where": {_heading(table, other): kept for other, kept in table.where.items() if other != key},
        "fill_down": [_heading(table, column) for column in table.fill_down],
        "columns": {"label": _heading(table, key)},
        "units": {},
        "relabel": {},
    }
    return table.model_copy(update=layout).holding(_LABELS).read()["label"].dropna()


def _has_other_temperatures(study: Study, name: str) -> bool:
    """Return whether a predator lives at temperatures that would hide a change to the water's."""
    if not study.predators:
        return False
    edit = study.edits.get("temperature")
    occupied = study.temperature and study.temperature.occupied
    return bool((edit and name in edit.predators) or occupied or surveys_of(study, name).habitat)


def _other_labels(labels: pd.Series, picked: list[str], is_depth: bool) -> list[str]:
    """Return the shallowest and the deepest of the well-read depths, or the series with most readings."""
    readings = labels.value_counts()
    numbers = pd.to_numeric(readings.index.to_series(), errors="coerce")
    is_picked = readings.index.map(tidy_name).isin([tidy_name(label) for label in picked])
    if not is_depth or numbers.isna().all():
        return list(readings.index[~is_picked][:_MOST_SERIES])
    picked_depths = pd.to_numeric(pd.Series(picked), errors="coerce")
    depths = numbers[readings >= readings.max() / 2].dropna()
    ends = dict.fromkeys([*depths.nsmallest(1).index, *depths.nlargest(1).index])
    return [label for label in ends if numbers[label] not in set(picked_depths)]


def _table(rows: pd.DataFrame, spec: TableSpec) -> Table:
    """Return rows as a table in memory, for a setting that takes a file."""
    rows = rows.filter([column.name for column in spec.columns]).dropna(axis="columns", how="all")
    if "date" in rows and (rows["date"].dt.year == TYPICAL_YEAR).any():
        rows["date"] = rows["date"].map(spell, na_action="ignore").astype("str")
    return open_table(rows, spec, label=f"the other {spec.name}")
