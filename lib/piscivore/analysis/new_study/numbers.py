"""How many fish a new study has, how fast they die, and what its sample stands for."""

from dataclasses import replace
from math import log

from piscivore.analysis.new_study.draft import Draft
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.model.age_structure import AS_SAMPLED, FILLED, STEADY
from piscivore.settings.predators import Predator
from piscivore.study.predators.fish_sample import Sample, sample_fits, samples
from piscivore.study.predators.sample_checks import is_aged_subsample
from piscivore.study.reading.answering import as_flags, as_keyword, nested

_SPLIT_COMMENTS = {
    AS_SAMPLED: "the ages are as caught; with a mortality, filled or steady can be used",
    FILLED: "as caught, but poorly caught young are worked back by survival; or as_sampled, or steady",
    STEADY: "all ages by survival, as the fish look picked for ageing; or as_sampled, or filled",
}


def check_number_options(draft: Draft) -> None:
    """Raise InputError if the mortality, the number of fish, or what that number is of, is out of range."""
    request = draft.request
    problems = Problems()
    if request.mortality is not None and not 0 <= request.mortality < 1:
        fix = "Give the share that dies in a year: 35% is 0.35, and an instantaneous Z is 1 - exp(-Z)."
        problems.error(draft.option("mortality"), "", f"{request.mortality:g} is not from 0 to below 1.", fix)
    fixes = {
        "number": "Give the fish in the whole water, or leave it out.",
        "from_length": "Give the length in mm of the shortest fish that was counted.",
        "area": "Give the water's area in hectares.",
    }
    for name, fix in fixes.items():
        value = getattr(request, name)
        if value is not None and value <= 0:
            problems.error(draft.option(name), "", "It is not above 0.", fix)
    if (request.from_age or 0) < 0:
        fix = "Give the youngest age that was counted."
        problems.error(draft.option("from_age"), "", "It is below 0.", fix)
    problems.raise_errors()


def add_numbers(draft: Draft, section: tuple[str, str]) -> None:
    """Add the number of fish, their mortality and the split among ages to the predator at `section`.

    Without a given mortality, the catch curve is used where the sample has one. Raises InputError for a
    subsample that was picked for ageing, if nothing else says how common each age is.
    """
    request = draft.request
    abundance = *section, "abundance"
    predator, found = _sampled(draft, section)
    _add_estimate(draft, abundance, found)
    if request.mortality is not None:
        file = draft.add_file("mortality.csv", _one_row({"mortality": request.mortality}))
        draft.set(*abundance, "survival", to=file, comment="A, the share that dies in a year")
    # Classes of length have been given their mortality, and are always split as sampled.
    if predator is None or not found or len(request.growth):
        return
    has_mortality = bool(request.mortality)
    if request.mortality is None:
        has_mortality = _add_catch_curve(draft, abundance, predator)
    split = FILLED if has_mortality else AS_SAMPLED
    yearly_rate = -log(1 - request.mortality) if request.mortality else None
    is_chosen = draft.is_chosen(*abundance, "split")
    if not is_chosen and all(is_aged_subsample(predator, sample, yearly_rate) for sample in found):
        _tell_of_subsample(draft, abundance)
        split = STEADY
    draft.set(*abundance, "split", to=split, comment="" if is_chosen else _SPLIT_COMMENTS[split])


def _sampled(draft: Draft, section: tuple[str, str]) -> tuple[Predator | None, list[Sample]]:
    """Return the predator as drafted so far, and its samples; which are none if it cannot be read."""
    with_chosen = replace(draft)
    with_chosen.apply_chosen()
    try:
        predator = with_chosen.study().predators[section[1]]
        return predator, samples(predator)
    except InputError:
        return None, []


def _add_estimate(draft: Draft, abundance: tuple[str, ...], found: list[Sample]) -> None:
    """Add the number of fish with what it is of. Raises InputError for a length that looks like no mm."""
    request = draft.request
    estimate: dict[str, float | None] = {"from_age": request.from_age}
    if request.from_length is not None:
        estimate["from_length_mm"] = request.from_length
        shortest_mm = min((sample.length_mm.min() for sample in found), default=0)
        if request.from_length < shortest_mm / 4:
            what = (
                f"{request.from_length:g} mm is far below the shortest sampled fish, of {shortest_mm:g} mm."
            )
            fix = "Give the length in mm: an inch is 25.4 mm."
            raise InputError(Problem(draft.option("from_length"), "", what, fix))
    is_limited = request.from_age is not None or request.from_length is not None
    if request.number is not None or is_limited:
        estimate |= {"number": request.number, "lower_number": None, "upper_number": None}
        file = draft.add_file("numbers.csv", _one_row(estimate))
        draft.set(*abundance, "numbers", to=file, comment="add its 95% limits there, if you know them")
    if request.number is None:
        draft.notes.append(f"There is no {draft.option('number')}, so results are for each 1,000 fish.")
    elif not is_limited:
        draft.assume("The number of fish is taken to be of all the ages in the sample, the youngest too.")


def _add_catch_curve(draft: Draft, abundance: tuple[str, ...], predator: Predator) -> bool:
    """Take the mortality from the predator's catch curve, and return whether its sample has one."""
    fits = sample_fits(predator)
    if draft.is_chosen(*abundance, "survival"):
        return True
    if fits["survival"].isna().any():
        return False
    first_age = int(fits["first_age"].max())
    comment = "the first age whose catch is near the largest, taken as fully caught"
    draft.set(*abundance, "catch_curve_from_age", to=first_age, comment=comment)
    draft.notes.append(
        f"There is no {draft.option('mortality')}, so it comes from the catch curve, from age {first_age} on."
    )
    return True


def _tell_of_subsample(draft: Draft, abundance: tuple[str, ...]) -> None:
    """Say that the fish look picked for ageing. Raises InputError if no mortality can stand in for them."""
    assert draft.request.fish
    name = draft.name_of(draft.request.fish)
    what = (
        "Every fish is aged, and each length class holds about as many. That looks like a subsample that "
        "was picked for ageing, which has too many large fish to stand for the population."
    )
    if not draft.request.mortality and not draft.is_chosen(*abundance, "survival"):
        spell = as_keyword if draft.from_python else as_flags
        fix = (
            f"Add a file with the lengths of the whole catch to {draft.option('fish')}, or give "
            f"{draft.option('mortality')}. If these fish are a random sample after all, add "
            f"{spell(nested({'.'.join([*abundance, 'split']): AS_SAMPLED}))}"
        )
        raise InputError(Problem(name, "", what, fix))
    draft.assume(
        f"{name} looks like a subsample that was picked for ageing, so it gives only the growth. The number "
        "of fish is split among the ages by the given mortality. The whole catch's lengths would be better."
    )


def _one_row(cells: dict[str, float | None]) -> bytes:
    """Return a CSV file with the keys as its headings and the values as its one row. None is left blank."""
    values = ("" if value is None else f"{value:.15g}" for value in cells.values())
    return f"{','.join(cells)}\n{','.join(values)}\n".encode()
