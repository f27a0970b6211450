"""Model years, and values interpolated to days."""

import datetime as dt

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from piscivore.files.checked_tables import TYPICAL_YEAR
from piscivore.settings.section import MonthDay
from piscivore.settings.study import Study

Dates = NDArray[np.datetime64]
_LONGEST_YEAR_DAYS = 366


def year_starts(study: Study, predator: str) -> MonthDay:
    return study.predators[predator].year_starts or study.year_starts


def model_year(date: dt.date, starts: MonthDay) -> int:
    """The calendar year in which the model year around `date` began."""
    return date.year - ((date.month, date.day) < (starts.month, starts.day))


def next_on(month: int, day: int, earliest: dt.date) -> dt.date:
    """The first date with this month and day that is not before `earliest`."""
    return dt.date(earliest.year + ((month, day) < (earliest.month, earliest.day)), month, day)


def known_years(dates: pd.DatetimeIndex) -> pd.arrays.IntegerArray:
    """The dates' years; missing for dates that stand for any year."""
    return pd.array(np.where(dates.year > TYPICAL_YEAR + 2, dates.year, None), dtype="Int64")


def as_dates(values: object) -> Dates:
    return np.asarray(values, dtype="datetime64[D]")


def day_of_typical_year(dates: Dates) -> NDArray[np.float64]:
    """Days from 1 January as in a year of 365; 29 February falls halfway between its neighbours."""
    years = dates.astype("datetime64[Y]")
    elapsed = (dates - years).astype(float)
    is_leap = (as_dates(years + 1) - as_dates(years)).astype(int) == 366
    return elapsed + 1 - is_leap * np.clip((elapsed - 58) / 2, 0, 1)


def long_gap_days(usual_spacing_days: ArrayLike) -> NDArray[np.float64]:
    """The gap beyond which one is long, in a series whose readings are usually (by the median) so far apart.

    It is four spacings, but no less than a week, and no more than a season.
    """
    return np.clip(4 * np.asarray(usual_spacing_days, dtype=float), 7, 92)


class Timeline:
    """The times of some rows of a table: dates, dates that repeat every year, days, or none at all."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self.kind = time_kind(rows)
        self._of_one_year = rows.filter(["year", "age"]).notna().any(axis=None)
        if self.kind == "day":
            self.times = rows["day"].to_numpy(float)
        elif self.kind == "constant":
            self.times = np.zeros(len(rows))
        else:
            dates = as_dates(rows["date"])
            self.times = day_of_typical_year(dates) if self.kind == "yearly" else dates.astype(float)

    def day_one(self, periods: pd.DataFrame) -> Dates:
        """The date of each period's day 1. Days that pass a year count on through a stanza's later years."""
        counts_on = self.kind == "day" and self.times.max() > _LONGEST_YEAR_DAYS and not self._of_one_year
        return as_dates(periods["first_year_start" if counts_on else "year_start"])

    def place(self, dates: Dates, year_start: Dates | np.datetime64) -> NDArray[np.float64]:
        """Where `dates` lie on this timeline's scale."""
        if self.kind == "day":
            return (dates - year_start).astype(float) + 1
        return day_of_typical_year(dates) if self.kind == "yearly" else dates.astype(float)

    def dates(self, year_start: np.datetime64) -> Dates:
        """The rows' own times as dates."""
        if self.kind == "dated":
            return as_dates(self.times.astype(int))
        first = year_start if self.kind == "day" else np.datetime64(f"{TYPICAL_YEAR}-01-01")
        return first + (self.times - 1).astype(int)

    def interpolate(
        self, values: NDArray[np.float64], dates: Dates, year_start: Dates | np.datetime64
    ) -> NDArray[np.float64]:
        """Straight lines between the rows' values, held level before the first and after the last."""
        order = np.argsort(self.times)
        period = 365 if self.kind == "yearly" else None
        return np.interp(self.place(dates, year_start), self.times[order], values[order], period=period)


def time_kind(rows: pd.DataFrame) -> str:
    """`dated`, `yearly`, `day` or `constant`; `mixed` where the rows disagree."""
    has_date, has_day = (
        rows[name].notna() if name in rows else pd.Series(False, rows.index) for name in ("date", "day")
    )
    if has_date.all():
        return "yearly" if (rows["date"].dt.year == TYPICAL_YEAR).all() else "dated"
    if has_day.all():
        return "day"
    return "mixed" if (has_date | has_day).any() else "constant"
