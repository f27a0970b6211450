"""Which rows of an input table apply to which period."""

import operator
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.checked_tables import TYPICAL_YEAR
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.settings.selectors import SELECTORS, Selector
from piscivore.study.calendar import Dates, Timeline, as_dates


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


def assign(rows: Rows, periods: pd.DataFrame) -> list[tuple[Rows, NDArray[np.intp]]]:
    """Each set of rows, with the positions of the periods for which it is the most specific."""
    parts, labels = list(rows.split(SELECTORS)), _labels(periods)
    if not parts:
        return []
    # An exact value says more than a range, even one with both its ends.
    scores = np.array(
        [
            _fits(labels, wanted, len(periods))
            * (1 + sum(1 if name.startswith(("from_", "to_")) else 3 for name in wanted))
            for wanted, _ in parts
        ]
    )
    wins = (scores == scores.max(axis=0)) & (scores > 0)
    for position in np.flatnonzero(wins.sum(axis=0) > 1)[:1]:
        rivals = " and ".join(parts[index][1].place() for index in np.flatnonzero(wins[:, position]))
        what = f"These rows apply equally to {describe(periods.iloc[[position]])}."
        raise InputError(Problem(rows.label, rivals, what, "Narrow one of them by its age, year or cohort."))
    return [(part, np.flatnonzero(won)) for (_, part), won in zip(parts, wins, strict=True) if won.any()]


def period_dates(periods: pd.DataFrame) -> Dates:
    """The date of every day (rows) of every period (columns), and of the day after the longest."""
    return as_dates(periods["start_date"]) + np.arange(periods["days"].max() + 1)[:, None]


def daily_values(rows: Rows, column: str, periods: pd.DataFrame) -> NDArray[np.float64]:
    """A column interpolated to `period_dates`. It is NaN for periods to which no row applies."""
    dates = period_dates(periods)
    values = np.full(dates.shape, np.nan)
    if column not in rows.frame:
        return values
    for part, positions in assign(Rows(rows.frame.dropna(subset=column), rows.label), periods):
        line = timeline(part, periods.iloc[positions])
        values[:, positions] = line.interpolate(
            part.frame[column].to_numpy(float), dates[:, positions], line.day_one(periods)[positions]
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
