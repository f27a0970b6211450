"""The days over which a fish is grown at each place in each year, and the dates that most places share."""

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import TYPICAL_YEAR
from piscivore.settings.growth_potential import Season
from piscivore.study.calendar import as_dates, day_of_typical_year, known_years
from piscivore.study.site_temperatures import SiteTemperatures

PLACE = ["site", "depth_m"]


def place_years(series: SiteTemperatures, season: Season | None) -> pd.DataFrame:
    """A row for each place and year that has temperatures, with its first and last date.

    A year runs from its first reading to its last. A season also takes in the days between two readings
    at its ends, unless those are far apart.
    """
    earliest, latest = series.places["first_date"].min(), series.places["last_date"].max()
    calendar = pd.date_range(earliest, latest)
    year, wanted = calendar.year.to_numpy(), np.full(len(calendar), True)
    if season:
        start, end = (100 * edge.month + edge.day for edge in (season.start, season.end))
        day = np.asarray(100 * calendar.month + calendar.day)
        wanted = (start <= day) & (day <= end) if start <= end else (start <= day) | (day <= end)
        year = year - (day < start)
    elif earliest.year == TYPICAL_YEAR:
        year = np.full_like(year, TYPICAL_YEAR)  # numbered days are one series, however many
    rows = np.flatnonzero(~series.in_long_gap if season else series.measured)
    day = (series.dates(rows) - as_dates(earliest)).astype(np.int32)
    rows, day = rows[wanted[day]], day[wanted[day]]
    key = series.place[rows].astype(np.int64) * 10_000 + year[day]
    first, last = np.flatnonzero(np.diff(key, prepend=-1)), np.flatnonzero(np.diff(key, append=-1))
    years = series.places.loc[series.place[rows[first]], PLACE].reset_index(drop=True)
    new_years = (year[day[first]] - 1970).astype("datetime64[Y]")
    return years.assign(
        year=known_years(pd.DatetimeIndex(new_years)),
        start_date=series.dates(rows[first]),
        end_date=series.dates(rows[last]),
    )


def day_numbers(runs: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Each run's first and last day, from 1 on 1 January of its year, as if no year were a leap year."""
    first, last = (
        day_of_typical_year(as_dates(runs[edge])) + 365 * (runs[edge].dt.year.to_numpy() - _years(runs))
        for edge in ("start_date", "end_date")
    )
    return np.ceil(first).astype(int), np.floor(last).astype(int)


def shared_days(runs: pd.DataFrame) -> tuple[int, int]:
    """The first and last day of the stretch that compares the most runs over the most days."""
    (firsts, first), (lasts, last) = (np.unique(days, return_inverse=True) for days in day_numbers(runs))
    count = np.zeros((len(firsts), len(lasts)))
    np.add.at(count, (first, last), 1)
    covering = count.cumsum(axis=0)[:, ::-1].cumsum(axis=1)[:, ::-1]
    # One run alone is no comparison, so it counts for next to nothing.
    worth = np.maximum(covering - 0.999, 0) * (lasts - firsts[:, None] + 1)
    best_first, best_last = np.unravel_index(worth.argmax(), worth.shape)
    return int(firsts[best_first]), int(lasts[best_last])


def cut_to(runs: pd.DataFrame, first: int, last: int) -> pd.DataFrame:
    """The runs that cover these days of their year, with those as their dates."""
    own_first, own_last = day_numbers(runs)
    runs = runs[(own_first <= first) & (own_last >= last) & (first <= last)]

    def dates(day: int) -> np.ndarray:
        later, day = divmod(day - 1, 365)
        new_year = (_years(runs) + later - 1970).astype("datetime64[Y]")
        # From March on, days are counted back from the year's end, which steps over a leap day.
        return as_dates(new_year) + day if day < 59 else as_dates(new_year + 1) - (365 - day)

    return runs.assign(start_date=dates(first), end_date=dates(last))


def _years(runs: pd.DataFrame) -> np.ndarray:
    return runs["year"].fillna(TYPICAL_YEAR).to_numpy(int)
