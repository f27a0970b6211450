"""Model years, and values interpolated to days."""

import datetime as dt

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from piscivore.files.checked_tables import TYPICAL_YEAR
from piscivore.settings.section import MonthDay
from piscivore.settings.study import Study

Dates = NDArray[np.datetime64]
TYPICAL_NEW_YEAR = np.datetime64(f"{TYPICAL_YEAR}-01-01")
"""The first day of the year in which dates that show no year are kept."""
DAY, YEAR = np.timedelta64(1, "D"), np.timedelta64(1, "Y")
"""The units of a number that is added to a date: NumPy no longer takes a bare number."""
_LONGEST_YEAR_DAYS = 366
_DAYS_BEFORE_28_FEBRUARY = 58
# A stanza of no particular year may run on into the years after the typical one.
_LAST_TYPICAL_YEAR = TYPICAL_YEAR + 2


def year_starts(study: Study, predator: str) -> MonthDay:
    """Return the month and day on which the named predator's model year begins."""
    return study.predators[predator].year_starts or study.year_starts


def model_year(date: dt.date, starts: MonthDay) -> int:
    """Return the calendar year in which the model year around `date` began, if years begin on `starts`."""
    if (date.month, date.day) < (starts.month, starts.day):
        return date.year - 1
    return date.year


def next_on(month: int, day: int, earliest: dt.date) -> dt.date:
    """Return the first date with this month and day that is not before `earliest`."""
    has_passed = (month, day) < (earliest.month, earliest.day)
    return dt.date(earliest.year + 1 if has_passed else earliest.year, month, day)


def known_years(dates: pd.DatetimeIndex) -> pd.arrays.IntegerArray:
    """Return the dates' years, which are missing for dates that stand for any year."""
    return pd.array(np.where(dates.year > _LAST_TYPICAL_YEAR, dates.year, None), dtype="Int64")


def date_in_words(date: object) -> str:
    """Return a date as in '5 June 2021', or as in '5 June' if it stands for any year."""
    stamp = pd.Timestamp(date)
    year = "" if abs(stamp.year - TYPICAL_YEAR) <= 2 else f" {stamp.year}"
    return f"{stamp.day} {stamp:%B}{year}"


def as_dates(values: object) -> Dates:
    """Return the values as an array of whole dates, without their times of day."""
    return np.asarray(values, dtype="datetime64[D]")


def day_of_typical_year(dates: Dates) -> NDArray[np.float64]:
    """Return each date's day in a year of 365, from 1 on 1 January; 29 February is day 59.5."""
    years = dates.astype("datetime64[Y]")
    elapsed = (dates - years).astype(float)
    is_leap = (as_dates(years + YEAR) - as_dates(years)).astype(int) == 366
    leap_day = np.clip((elapsed - _DAYS_BEFORE_28_FEBRUARY) / 2, 0, 1)
    return elapsed + 1 - np.where(is_leap, leap_day, 0)


def long_gap_days(usual_spacing_days: ArrayLike) -> NDArray[np.float64]:
    """Return the days beyond which a gap is long, in a series with this median spacing of its readings.

    It is four spacings, but no less than a week, and no more than a season.
    """
    return np.clip(4 * np.asarray(usual_spacing_days, dtype=float), 7, 92)


class Timeline:
    """This holds the times of some rows of a table, as numbers on one scale.

    `kind` is what `time_kind` says of the rows, and `times` has a number for each.
    """

    def __init__(self, rows: pd.DataFrame) -> None:
        """Read the times from the rows' `date` or `day` column."""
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
        """Return the date that counts as day 1 for each period, which is the start of its model year.

        Where the rows' days pass a year, they count on from the start of the stanza's first year.
        """
        counts_on = self.kind == "day" and self.times.max() > _LONGEST_YEAR_DAYS and not self._of_one_year
        return as_dates(periods["first_year_start" if counts_on else "year_start"])

    def place(self, dates: Dates, year_start: Dates | np.datetime64) -> NDArray[np.float64]:
        """Return where `dates` lie on this timeline's scale. Numbered days count from 1 on `year_start`."""
        if self.kind == "day":
            return (dates - year_start).astype(float) + 1
        return day_of_typical_year(dates) if self.kind == "yearly" else dates.astype(float)

    def dates(self, year_start: np.datetime64) -> Dates:
        """Return the rows' times as dates. Numbered days count from 1 on `year_start`."""
        if self.kind == "dated":
            return as_dates(self.times.astype(int))
        first = year_start if self.kind == "day" else TYPICAL_NEW_YEAR
        return first + (self.times - 1).astype(int)

    def interpolate(
        self, values: NDArray[np.float64], dates: Dates, year_start: Dates | np.datetime64
    ) -> NDArray[np.float64]:
        """Return the rows' `values` on `dates`, by straight lines. Numbered days count from 1 on
        `year_start`.

        Dates that repeat every year are joined round the year. Others are held level past both ends.
        """
        order = np.argsort(self.times)
        period = 365 if self.kind == "yearly" else None
        return np.interp(self.place(dates, year_start), self.times[order], values[order], period=period)


def time_kind(rows: pd.DataFrame) -> str:
    """Return how the rows give their times.

    It is `dated` for full dates, `yearly` for dates without a year, `day` for numbered days, `constant`
    for no time at all, and `mixed` where the rows disagree.
    """
    has_date, has_day = (
        rows[name].notna() if name in rows else pd.Series(False, rows.index) for name in ("date", "day")
    )
    if has_date.all():
        return "yearly" if (rows["date"].dt.year == TYPICAL_YEAR).all() else "dated"
    if has_day.all():
        return "day"
    return "mixed" if (has_date | has_day).any() else "constant"
