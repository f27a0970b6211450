"""Finding the doubts about a study's files, and weighing each by what it does to the answer."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from math import inf, isfinite
from typing import Any

import numpy as np
from pydantic import BaseModel

from piscivore.files.checked_tables import Table
from piscivore.files.problems import InputError, Problems
from piscivore.settings.study import Study
from piscivore.study.answers import Answer, answer_of, questions
from piscivore.study.reading import captures, fish, stomachs, temperature
from piscivore.study.reading.answering import as_advice
from piscivore.study.reading.doubt import Doubt, GivenTable, Reading
from piscivore.study.reading.stomach_counts import WeightsLacking
from piscivore.study.study_file import changed_study

AGREE_WITHIN = 0.05
"""Readings whose answers differ by no more than this share are as good as one another."""

# Each is run again for every group whenever the study is loaded, and a wide table may have a dozen.
_MOST_POOLINGS_WEIGHED = 3
_NOT_WEIGHED = "Their groups differ, and the table of alternatives has each one's answer."

# The function that yields a table's doubts, by the last name of the table's setting.
_FINDERS: dict[str, Callable[[GivenTable], Iterator[Doubt]]] = {
    "readings": temperature.doubts,
    "temperatures": temperature.doubts,
    "fish": fish.doubts,
    "weighed": stomachs.doubts,
    "diet": stomachs.doubts_of_shares,
    "captures": captures.doubts,
}


@dataclass(frozen=True)
class Weighed:
    """A doubt about one table, with the answer under each of its readings; None where there is none."""

    given: GivenTable
    doubt: Doubt
    answers: tuple[Answer | None, ...]
    is_whole: bool = True
    """False once readings that lead nowhere have been taken out. Nothing is then known of its effect."""

    @property
    def question(self) -> str:
        """Return the doubt as a sentence that names the file."""
        return f"In {named_file(self.given)}, {self.doubt.text}"

    @property
    def effect(self) -> float:
        """Return the largest difference between two readings' answers, as a share; inf if it is unknown."""
        known = [answer for answer in self.answers if answer is not None]
        if not self.is_whole or len(known) < max(len(self.answers), 2):
            return inf
        return max(difference(*pair) for pair in combinations(known, 2))


def named_file(given: GivenTable) -> str:
    """Return a table's name as its owner knows it, without the folder into which `init` copied it."""
    return given.table.label.replace("data/", "")


def difference(first: Answer, second: Answer) -> float:
    """Return how far two answers lie apart, in all or in any part, as a share of the smaller one."""
    smaller = min(abs(first.value), abs(second.value))
    if not smaller:
        return 0.0 if first.value == second.value else inf
    gaps = [abs(first.value - second.value)]
    gaps += [abs(first.parts.get(name, 0) - second.parts.get(name, 0)) for name in first.parts | second.parts]
    return max(gaps) / smaller


def given_tables(study: Study) -> Iterator[GivenTable]:
    """Yield each table that the study's settings name, with the place of its setting."""

    def walk(value: Any, setting: tuple[str, ...]) -> Iterator[GivenTable]:
        """Yield the tables at or under one setting."""
        if isinstance(value, Table):
            yield GivenTable(study, setting, value)
        elif isinstance(value, BaseModel | Mapping):
            for name, item in dict(value).items():
                yield from walk(item, (*setting, str(name)))

    return walk(study, ())


def find_doubts(study: Study, problems: Problems) -> list[tuple[GivenTable, Doubt]]:
    """Return every doubt about the study's tables. A file that cannot be what it is given as is an error."""
    found = []
    for given in given_tables(study):
        finder = _FINDERS.get(given.setting[-1])
        is_yearly_survey = given.setting[-2:] == ("surveys", "fish")
        if finder is not None and not is_yearly_survey:
            with problems.collecting():
                found += [(given, doubt) for doubt in finder(given)]
    return found


@np.errstate(all="ignore")  # a wrong reading may give absurd fish, and then has no answer
def weigh(given: GivenTable, doubt: Doubt, study_under: Callable[[Reading], Study] | None = None) -> Weighed:
    """Return the doubt with the answer under each reading.

    `study_under` gives the study as one reading makes it. By default its settings are laid over the study's.
    """
    answers: list[Answer | None] = []
    for reading in doubt.readings:
        try:
            study = study_under(reading) if study_under else changed_study(given.study, reading.changes)
        except WeightsLacking:
            # That reading is no dead end, and cannot be compared with the others until it has been chosen.
            return Weighed(given, doubt, (None,) * len(doubt.readings), is_whole=False)
        except InputError:
            answers.append(None)
        else:
            answers.append(answer_using(study, given.setting))
    return Weighed(given, doubt, tuple(answers))


def answer_using(study: Study, setting: tuple[str, ...]) -> Answer | None:
    """Return the answer to the study's question that uses the table at `setting`, or None if it has none."""
    candidates = questions(study)
    if setting[0] == "predators":
        candidates = [question for question in candidates if setting[1] in question.predators]
    elif setting[0] != "temperature":
        candidates = [question for question in candidates if getattr(question, setting[0])]
    try:
        answer = answer_of(candidates[0]) if candidates else None
    except InputError:
        return None
    return None if answer is None or not isfinite(answer.value) else answer


def check_reading(study: Study, problems: Problems) -> None:
    """Warn of each doubt about the study's files that could move its answer.

    A study that has been written is never refused for a doubt, since its author may know better.
    """
    if problems.errors:
        return
    refusals = Problems()
    found = find_doubts(study, refusals)
    for refusal in refusals.errors:
        problems.warn(refusal.file, refusal.place, refusal.what, refusal.fix)
    as_read: dict[tuple[str, ...], Answer | None] = {}
    pooled: Counter[tuple[str, ...]] = Counter()
    for given, doubt in found:
        what = doubt.text[:1].upper() + doubt.text[1:]
        if not doubt.readings:
            problems.warn(given.table.label, "", what)
            continue
        if doubt.pooled:
            pooled[given.setting] += 1
            if pooled[given.setting] > _MOST_POOLINGS_WEIGHED:
                problems.warn(given.table.label, "", f"{what} {_NOT_WEIGHED}", _fix(given, doubt))
                continue
        if given.setting not in as_read:
            as_read[given.setting] = answer_using(study, given.setting)
        now, answers = as_read[given.setting], weigh(given, doubt).answers
        # A small group often has too few fish for a result, which is no sign that pooling misleads.
        compared = [answers[0], *filter(None, answers[1:])] if doubt.pooled else answers
        if all(now and answer and _agree(now, answer, doubt) for answer in compared):
            continue
        problems.warn(
            given.table.label, "", f"{what} {_answers_in_words(doubt, now, answers)}", _fix(given, doubt)
        )


def _agree(now: Answer, other: Answer, doubt: Doubt) -> bool:
    """Return whether a reading gives about the present answer. One group alone need not have every place."""
    if doubt.pooled and now.unit in ("mean p", "g at the end"):
        return abs(other.value - now.value) <= AGREE_WITHIN * abs(now.value)
    return difference(now, other) <= AGREE_WITHIN


def _answers_in_words(doubt: Doubt, now: Answer | None, answers: tuple[Answer | None, ...]) -> str:
    """Return sentences on the answer as the file is read now, and under each of the doubt's readings."""
    each = each_answer(doubt.readings, answers)
    if doubt.has_more_groups:
        each += f" Only the {len(doubt.readings)} groups with the most rows were tried."
    if now is None:
        return f"As it is read now, the model has no result. {each}"
    if doubt.pooled:
        return f"Together they give {_figure(now)}. {each}"
    return f"As it is read now, the answer is {_figure(now)}. {each}"


def each_answer(readings: tuple[Reading, ...], answers: tuple[Answer | None, ...]) -> str:
    """Return sentences on each reading's answer, and on the readings that give none."""
    figures, without_result, last_unit = [], [], None
    for reading, answer in zip(readings, answers, strict=True):
        if answer is None:
            without_result.append(reading.words)
        else:
            figures.append(f"{_figure(answer, with_unit=answer.unit != last_unit)} with {reading.words}")
            last_unit = answer.unit
    sentences = []
    if figures:
        sentences.append(f"The answer would be {'; '.join(figures)}.")
    if without_result:
        sentences.append(f"There would be no result with {' or '.join(without_result)}.")
    return " ".join(sentences)


def _figure(answer: Answer, with_unit: bool = True) -> str:
    """Return an answer with three significant digits, as in "4,120 kg a year"."""
    rounded = float(f"{answer.value:.3g}")
    figure = f"{rounded:,.0f}" if abs(rounded) >= 100 else f"{rounded:g}"
    if not with_unit:
        return figure
    return f"a mean p of {figure}" if answer.unit == "mean p" else f"{figure} {answer.unit}"


def _fix(given: GivenTable, doubt: Doubt) -> str:
    """Return the advice on which settings would settle a doubt."""
    first = doubt.readings[0]
    take_first = f"For {first.words}, {as_advice(first.changes, given.setting)}."
    if doubt.pooled:
        return f"{take_first} If you mean to pool them, {as_advice(doubt.pooled.changes, given.setting)}."
    return f"Say which in the study file. {take_first}"
