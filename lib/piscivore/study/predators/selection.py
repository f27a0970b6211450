"""Which rows of an input table apply to which period."""

import operator
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.checked_tables import TYPICAL_YEAR
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.settings.section import SELECTORS, TIMES, Selector
from piscivore.study.calendar import Dates, Timeline, as_dates

_EXACT = frozenset(name for name in SELECTORS if not name.startswith(("from_", "to_")))


@dataclass(frozen=True)
class Rows:
    """An input table, or a part of one, with the name under which messages cite it."""

    frame: pd.DataFrame
    label: str

    def place(self) -> str:
        first, last = self.frame.index.min(), self.frame.index.max()
        return f"row {first}" if first == last else f"rows {first} to {last}"

    def split(self, columns: tuple[str, ...]) -> Iterator[tuple[dict[str, Any], "Rows"]]:
        """The sets of rows that agree in `columns`, each with the values that it does not leave blank."""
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
    """Which periods fit every one of the selectors."""
    if isinstance(wanted, Selector):
        wanted = wanted.model_dump(include=set(Selector.model_fields), exclude_none=True)
    return _fits(_labels(periods), wanted, len(periods))


def _labels(periods: pd.DataFrame) -> dict[str, np.ndarray]:
    """The columns that selectors test, as arrays in which a blank equals nothing."""
    return {
        name: periods[name].to_numpy(float if name in ("age", "year") else object, na_value=np.nan)
        for name in SELECTORS
        if name in periods
    }


def _fits(labels: dict[str, np.ndarray], wanted: dict[str, Any], periods: int) -> NDArray[np.bool_]:
    fits = np.ones(periods, dtype=bool)
    for name, value in wanted.items():
        end, _, label = name.rpartition("_")
        fits &= {"from": operator.ge, "to": operator.le, "": operator.eq}[end](labels[label], value)
    return fits


class Choice(NamedTuple):
    """Rows that agree in their selectors make a set. Sets are numbered in the order of the table."""

    set_of_row: NDArray[np.intp]
    set_of_period: NDArray[np.intp]
    """The most specific set that applies; -1 where none does."""
    applies: NDArray[np.bool_]
    """For each set, whether it applies to any period, though it may lose to another."""


def choose(rows: Rows, periods: pd.DataFrame) -> Choice:
    """Match rows with periods. Exact values are looked up, so the cost is in step with their numbers."""
    used = [name for name in SELECTORS if name in rows.frame and rows.frame[name].notna().any()]
    cells = [rows.frame[name].to_numpy(object, na_value=None) for name in used]
    sets: dict[tuple, int] = {}
    set_of_row = np.array(
        [sets.setdefault(key, len(sets)) for key in _tuples(cells, len(rows.frame))], np.intp
    )
    labels, applies = _labels(periods), np.zeros(len(sets), bool)
    best, winner, tied = np.zeros(len(periods), int), np.full(len(periods), -1), np.zeros(len(periods), bool)
    indexes: dict[tuple[str, ...], dict[tuple, list[int]]] = {}
    for key, number in sets.items():
        wanted = {name: value for name, value in zip(used, key, strict=True) if value is not None}
        exact = tuple(name for name in wanted if name in _EXACT)
        if exact not in indexes:
            indexes[exact] = defaultdict(list)
            for position, values in enumerate(_tuples([labels[name] for name in exact], len(periods))):
                indexes[exact][values].append(position)
        at = np.array(indexes[exact].get(tuple(map(wanted.pop, exact)), []), np.intp)
        if wanted:
            at = at[_fits({name: labels[name][at] for name in labels}, wanted, len(at))]
        # An exact value says more than a range, even one with both its ends.
        score = 1 + 3 * len(exact) + len(wanted)
        applies[number], won = len(at), at[best[at] < score]
        tied[at[best[at] == score]] = True
        best[won], winner[won], tied[won] = score, number, False
    if tied.any():
        _refuse_rivals(rows, periods.iloc[[tied.argmax()]], best[tied.argmax()])
    return Choice(set_of_row, winner, applies)


def _tuples(columns: list[np.ndarray], length: int) -> Iterable[tuple]:
    return zip(*(column.tolist() for column in columns), strict=True) if columns else [()] * length


def _refuse_rivals(rows: Rows, period: pd.DataFrame, score: int) -> None:
    rivals = " and ".join(
        part.place()
        for wanted, part in rows.split(SELECTORS)
        if 1 + sum(3 if name in _EXACT else 1 for name in wanted) == score and matches(period, wanted)[0]
    )
    what = f"These rows apply equally to {describe(period)}."
    raise InputError(Problem(rows.label, rivals, what, "Narrow one of them by its age, year or cohort."))


def positions_by_number(numbers: NDArray[np.intp]) -> dict[int, NDArray[np.intp]]:
    """Where each number from 0 up occurs, the lowest first."""
    order = np.argsort(numbers, kind="stable")
    found, first = np.unique(numbers[order], return_index=True)
    return {int(one): at for one, at in zip(found, np.split(order, first[1:]), strict=False) if one >= 0}


def assign(rows: Rows, periods: pd.DataFrame) -> list[tuple[Rows, NDArray[np.intp]]]:
    """Each set of rows, with the positions of the periods for which it is the most specific."""
    choice = choose(rows, periods)
    return list(_parts(rows, choice.set_of_row, choice.set_of_period))


def _parts(
    rows: Rows, set_of_row: NDArray[np.intp], set_of_period: NDArray[np.intp]
) -> Iterator[tuple[Rows, NDArray[np.intp]]]:
    members = positions_by_number(set_of_row)
    for number, positions in positions_by_number(set_of_period).items():
        yield Rows(rows.frame.take(members[number]), rows.label), positions


def period_dates(periods: pd.DataFrame) -> Dates:
    """The date of every day (rows) of every period (columns), and of the day after the longest."""
    return as_dates(periods["start_date"]) + np.arange(periods["days"].max() + 1)[:, None]


def daily_values(rows: Rows, column: str, periods: pd.DataFrame) -> NDArray[np.float64]:
    """A column interpolated to `period_dates`. It is NaN for periods to which no row applies."""
    dates = period_dates(periods)
    values = np.full(dates.shape, np.nan)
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
        its = periods.iloc[positions]
        line = timeline(part, its)
        values[:, positions] = line.interpolate(
            part.frame[column].to_numpy(float), dates[:, positions], line.day_one(its)
        )
    return values


def timeline(rows: Rows, periods: pd.DataFrame) -> Timeline:
    """The rows' times, once it is sure that they can be laid on these periods."""
    line = Timeline(rows.frame)
    if line.kind == "mixed":
        what, fix = "Only some of these rows have a date or a day.", "Give all of them a date, or all a day."
    elif line.kind == "dated" and periods["year"].isna().any():
        what = f"These dates have a year, and those of {describe(periods[periods['year'].isna()])} have none."
        fix = "Give the stanzas their years, or write these dates without one, as in 15-Jun."
    else:
        return line
    raise InputError(Problem(rows.label, rows.place(), what, fix))


def require(
    values: NDArray[np.float64], periods: pd.DataFrame, label: str, what: str, problems: Problems
) -> None:
    """Report the periods that were left without a value."""
    lacking = np.isnan(values[0])
    if lacking.any():
        problems.error(
            label,
            "",
            f"No {what} applies to {describe(periods[lacking])}.",
            "Add rows for them; a row whose cohort, age and year are blank applies to all.",
        )


def describe(periods: pd.DataFrame) -> str:
    """The first of these periods in words, and how many others there are."""
    first = periods.iloc[0]
    when = " ".join(str(first[name]) for name in ("season", "year") if pd.notna(first[name]))
    others = f" and {len(periods) - 1} more" if len(periods) > 1 else ""
    return f"{first['predator']}, {first['cohort']}{f' ({when})' if when else ''}{others}"


def date_in_words(date: object) -> str:
    stamp = pd.Timestamp(date)
    return f"{stamp.day} {stamp:%B}" + ("" if abs(stamp.year - TYPICAL_YEAR) <= 2 else f" {stamp.year}")
