"""Which rows of an input table apply to which period."""

import operator
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.problems import InputError, Problem, Problems
from piscivore.settings.section import SELECTORS, TIMES, Selector
from piscivore.study.calendar import Dates, Timeline, as_dates
from piscivore.study.calendar import date_in_words as date_in_words  # the checks take it from here

_EXACT = frozenset(name for name in SELECTORS if not name.startswith(("from_", "to_")))
_COMPARISONS = {"from": operator.ge, "to": operator.le, "": operator.eq}
_DATE_COLUMNS = ("start_date", "year_start", "first_year_start")
# An exact value says more than a range, even one with both its ends.
_EXACT_SCORE = 3


@dataclass(frozen=True)
class Rows:
    """This holds an input table, or a part of one, with the name under which messages cite it."""

    frame: pd.DataFrame
    label: str

    def place(self) -> str:
        """Return where these rows lie in their file, as in 'row 3' or 'rows 3 to 9'."""
        first, last = self.frame.index.min(), self.frame.index.max()
        return f"row {first}" if first == last else f"rows {first} to {last}"

    def split(self, columns: tuple[str, ...]) -> Iterator[tuple[dict[str, Any], "Rows"]]:
        """Yield each set of rows that agree in `columns`, after a dict of its values there that are not
        blank.
        """
        used = [name for name in columns if name in self.frame and self.frame[name].notna().any()]
        if not used:
            if len(self.frame):
                yield {}, self
            return
        for values, part in self.frame.groupby(used, dropna=False, sort=False):
            yield (
                {name: value for name, value in zip(used, values, strict=True) if pd.notna(value)},
                Rows(part, self.label),
            )


def matches(periods: pd.DataFrame, wanted: dict[str, Any] | Selector) -> NDArray[np.bool_]:
    """Return whether each period fits all the selectors in `wanted`, such as `age` or `from_year`."""
    if isinstance(wanted, Selector):
        wanted = wanted.model_dump(include=set(Selector.model_fields), exclude_none=True)
    return _fits(_labels(periods), wanted, len(periods))


def _labels(periods: pd.DataFrame) -> dict[str, np.ndarray]:
    """Return the periods' columns that selectors test, as arrays in which a blank equals nothing."""
    return {
        name: periods[name].to_numpy(float if name in ("age", "year") else object, na_value=np.nan)
        for name in SELECTORS
        if name in periods
    }


def _fits(labels: dict[str, np.ndarray], wanted: dict[str, Any], periods: int) -> NDArray[np.bool_]:
    """Return whether each period fits all of `wanted`, given the periods' `labels` and their number."""
    fits = np.ones(periods, dtype=bool)
    for name, value in wanted.items():
        end, _, label = name.rpartition("_")
        fits &= _COMPARISONS[end](labels[label], value)
    return fits


class Choice(NamedTuple):
    """This says which rows apply to which period.

    Rows that agree in their selectors make a set. Sets are numbered in the order of the table.
    """

    set_of_row: NDArray[np.intp]
    set_of_period: NDArray[np.intp]
    """The most specific set that applies; -1 where none does."""
    applies: NDArray[np.bool_]
    """For each set, whether it applies to any period, though it may lose to another."""


def choose(rows: Rows, periods: pd.DataFrame) -> Choice:
    """Return the most specific set of rows for each period. Two that apply equally raise InputError.

    Exact values are looked up, so the cost is in step with the number of rows and periods.
    """
    used = [name for name in SELECTORS if name in rows.frame and rows.frame[name].notna().any()]
    cells = [rows.frame[name].to_numpy(object, na_value=None) for name in used]
    sets: dict[tuple, int] = {}
    set_of_row = np.array(
        [sets.setdefault(key, len(sets)) for key in _tuples(cells, len(rows.frame))], np.intp
    )
    labels = _labels(periods)
    applies = np.zeros(len(sets), bool)
    best = np.zeros(len(periods), int)
    winner = np.full(len(periods), -1)
    tied = np.zeros(len(periods), bool)
    indexes: dict[tuple[str, ...], dict[tuple, list[int]]] = {}
    for key, number in sets.items():
        wanted = {name: value for name, value in zip(used, key, strict=True) if value is not None}
        exact = tuple(name for name in wanted if name in _EXACT)
        ranges = {name: value for name, value in wanted.items() if name not in _EXACT}
        if exact not in indexes:
            indexes[exact] = _index([labels[name] for name in exact], len(periods))
        matched = np.array(indexes[exact].get(tuple(wanted[name] for name in exact), []), np.intp)
        if ranges:
            matched = matched[_fits({name: labels[name][matched] for name in labels}, ranges, len(matched))]
        applies[number] = len(matched) > 0
        score = _score(wanted)
        won = matched[best[matched] < score]
        tied[matched[best[matched] == score]] = True
        tied[won] = False
        best[won] = score
        winner[won] = number
    if tied.any():
        _refuse_rivals(rows, periods.iloc[[tied.argmax()]], best[tied.argmax()])
    return Choice(set_of_row, winner, applies)


def _score(selectors: Iterable[str]) -> int:
    """Return how specific a set of rows with these selectors is; 1 if it has none."""
    return 1 + sum(_EXACT_SCORE if name in _EXACT else 1 for name in selectors)


def _index(columns: list[np.ndarray], length: int) -> dict[tuple, list[int]]:
    """Return the positions at which each combination of values occurs in these columns of `length` rows."""
    positions = defaultdict(list)
    for position, values in enumerate(_tuples(columns, length)):
        positions[values].append(position)
    return positions


def _tuples(columns: list[np.ndarray], length: int) -> Iterable[tuple]:
    """Return a tuple for each of the `length` rows of these columns; empty tuples if there are no columns."""
    return zip(*(column.tolist() for column in columns), strict=True) if columns else [()] * length


def _refuse_rivals(rows: Rows, period: pd.DataFrame, score: int) -> None:
    """Raise an InputError that names the sets of rows which apply to one period with the same `score`."""
    rivals = " and ".join(
        part.place()
        for wanted, part in rows.split(SELECTORS)
        if _score(wanted) == score and matches(period, wanted)[0]
    )
    what = f"These rows apply equally to {describe(period)}."
    raise InputError(Problem(rows.label, rivals, what, "Narrow one of them by its age, year or cohort."))


def positions_by_number(numbers: NDArray[np.intp]) -> dict[int, NDArray[np.intp]]:
    """Return the positions at which each number occurs, lowest number first. Negative numbers are left
    out.
    """
    order = np.argsort(numbers, kind="stable")
    found, first = np.unique(numbers[order], return_index=True)
    groups = zip(found, np.split(order, first[1:]), strict=False)
    return {int(number): positions for number, positions in groups if number >= 0}


def assign(rows: Rows, periods: pd.DataFrame) -> list[tuple[Rows, NDArray[np.intp]]]:
    """Return each set of rows that is used, with the positions of the periods for which it is most
    specific.
    """
    choice = choose(rows, periods)
    return list(_parts(rows, choice.set_of_row, choice.set_of_period))


def _parts(
    rows: Rows, set_of_row: NDArray[np.intp], set_of_period: NDArray[np.intp]
) -> Iterator[tuple[Rows, NDArray[np.intp]]]:
    """Yield each set of rows that `set_of_period` names, with the positions of its periods."""
    members = positions_by_number(set_of_row)
    for number, positions in positions_by_number(set_of_period).items():
        yield Rows(rows.frame.take(members[number]), rows.label), positions


def period_dates(periods: pd.DataFrame) -> Dates:
    """Return the dates as an array of (days, periods), with one day more than the longest period has."""
    return as_dates(periods["start_date"]) + np.arange(periods["days"].max() + 1)[:, None]


def distinct_dates(periods: pd.DataFrame) -> tuple[pd.DataFrame, NDArray[np.intp]]:
    """Return the first of each set of periods with the same dates, and which of those each period is like.

    What depends on dates alone need then be worked out only for these few.
    """
    columns = [as_dates(periods[name]).astype(int) for name in _DATE_COLUMNS if name in periods]
    sets: dict[tuple, int] = {}
    keys = _tuples([*columns, periods["days"].to_numpy()], len(periods))
    like = np.array([sets.setdefault(key, len(sets)) for key in keys], np.intp)
    if len(sets) == len(periods):
        return periods, like
    return periods.iloc[np.unique(like, return_index=True)[1]], like


def daily_values(rows: Rows, column: str, periods: pd.DataFrame) -> NDArray[np.float64]:
    """Return a column of the rows, interpolated to `period_dates`; NaN for periods to which no row
    applies.
    """
    every_day = np.arange(periods["days"].max() + 1)[:, None]
    values = np.full((len(every_day), len(periods)), np.nan)
    if column not in rows.frame:
        return values
    rows = Rows(rows.frame.dropna(subset=column), rows.label)
    set_of_row, winner, applies = choose(rows, periods)
    # A lone row without a time is a constant, and there may be one for every cohort.
    timeless = rows.frame.filter(TIMES).isna().all(axis=1).to_numpy()
    lone = timeless & (np.bincount(set_of_row)[set_of_row] == 1)
    constant = np.full(len(applies) + 1, np.nan)
    constant[set_of_row[lone]] = rows.frame[column].to_numpy(float)[lone]
    values[:] = constant[winner]
    for part, positions in _parts(rows, set_of_row, np.where(np.isnan(values[0]), winner, -1)):
        served = periods.iloc[positions]
        line = timeline(part, served)
        distinct, like = distinct_dates(served)
        dates = as_dates(distinct["start_date"]) + every_day
        given = part.frame[column].to_numpy(float)
        values[:, positions] = line.interpolate(given, dates, line.day_one(distinct))[:, like]
    return values


def timeline(rows: Rows, periods: pd.DataFrame) -> Timeline:
    """Return the rows' times. Raises InputError if they are of mixed kinds, or have years that a period
    lacks.
    """
    line = Timeline(rows.frame)
    if line.kind == "mixed":
        what = "Only some of these rows have a date or a day."
        fix = "Give all of them a date, or all a day."
    elif line.kind == "dated" and periods["year"].isna().any():
        what = f"These dates have a year, and those of {describe(periods[periods['year'].isna()])} have none."
        fix = "Give the stanzas their years, or write these dates without one, as in 15-Jun."
    else:
        return line
    raise InputError(Problem(rows.label, rows.place(), what, fix))


def require(
    values: NDArray[np.float64], periods: pd.DataFrame, label: str, what: str, problems: Problems
) -> None:
    """Report an error for the periods whose `values`, an array of (days, periods), are NaN.

    `label` names the table, and `what` the quantity that it lacks.
    """
    lacking = np.isnan(values[0])
    if lacking.any():
        problems.error(
            label,
            "",
            f"No {what} applies to {describe(periods[lacking])}.",
            "Add rows for them; a row whose cohort, age and year are blank applies to all.",
        )


def describe(periods: pd.DataFrame) -> str:
    """Return the first of these periods in words, as in 'bass, age 2 (summer 2020) and 3 more'."""
    first = periods.iloc[0]
    when = " ".join(str(first[name]) for name in ("season", "year") if pd.notna(first[name]))
    words = f"{first['predator']}, {first['cohort']}"
    if when:
        words += f" ({when})"
    if len(periods) > 1:
        words += f" and {len(periods) - 1} more"
    return words
