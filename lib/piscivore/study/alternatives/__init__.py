"""What a study assumed, another reasonable choice, and the answer under it.

An alternative is a few changed settings, run again. The size of each is an assumption, which its row states.
"""

from collections.abc import Iterable, Iterator
from math import isnan, nan
from typing import Any

import pandas as pd

from piscivore.files.problems import InputError, Problems
from piscivore.settings.study import Study
from piscivore.study.alternatives.choice import Alternative
from piscivore.study.alternatives.fish import other_fish
from piscivore.study.alternatives.food import other_food
from piscivore.study.alternatives.numbers import other_numbers
from piscivore.study.alternatives.sizes import other_sizes
from piscivore.study.alternatives.water import other_water
from piscivore.study.answers import Answer, answer, answer_of, only_predator, questions
from piscivore.study.reading.weighing import find_doubts, named_file
from piscivore.study.study_file import changed_study

__all__ = [
    "Alternative",
    "alternatives_table",
    "answer",
    "changed_study",
    "other_choices",
    "try_alternatives",
]

COLUMNS = ["topic", "taken", "alternative", "value", "change_percent", "predator", "unit", "note"]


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
        yield from other_numbers(question, name)
        yield from other_sizes(question, name)
    yield from other_fish(question, name)
    yield from other_water(question, name)
    yield from other_food(question, name)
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
