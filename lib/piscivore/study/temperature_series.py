"""From readings to the temperature of each day, for predators, tagged fish and growth potential alike.

The readings of a day are averaged. The days between them lie on straight lines, or all days lie on a cosine
for each model year. The study's offset is then added, and the result is kept within the limits of water.
"""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.dates import spell
from piscivore.files.raw_cells.text import tidy_name
from piscivore.model.stanzas import WASTE_FLOOR_C, WithinDay
from piscivore.model.temperature import FEWEST_READINGS, fit_cosine
from piscivore.settings.section import MonthDay
from piscivore.settings.study import Study
from piscivore.settings.temperature import WATER_C
from piscivore.study.calendar import (
    DAY,
    TYPICAL_NEW_YEAR,
    Dates,
    as_dates,
    date_in_words,
    day_of_typical_year,
    long_gap_days,
    model_year,
)

COLDEST_C, HOTTEST_C = WATER_C
# A cosine bridges gaps, but a day farther than this from any reading could be in another season.
FARTHEST_FROM_READING_DAYS = 46
TOO_FEW_FOR_A_COSINE = (
    f"A cosine needs {FEWEST_READINGS}: add readings, or set temperature.method to interpolate."
)
_EARLIEST_REAL_DATE = np.datetime64("1850")


def fits_cosines(study: Study) -> bool:
    """Return whether the study asks for a cosine through each model year's readings."""
    return study.temperature is not None and study.temperature.method == "cosine"


def offset_c(study: Study) -> float:
    """Return the degrees that the study adds to every temperature."""
    return study.temperature.offset_c if study.temperature else 0


def waste_floor_c(study: Study) -> float:
    """Return the temperature at which the study takes egestion and excretion in colder water."""
    return study.temperature.waste_floor_c if study.temperature else WASTE_FLOOR_C


def held_above_freezing(temperature_c: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the temperatures, with any below the freezing point of the sea raised to it."""
    return np.maximum(temperature_c, COLDEST_C)


def check_limits(temperature_c: NDArray[np.float64], study: Study, problems: Problems) -> None:
    """Report temperatures that a curve or an offset has taken out of the range of water.

    Water that is too hot is an error, and water that is too cold a warning.
    """
    if temperature_c.max() > HOTTEST_C:
        what = f"The water would reach {temperature_c.max():.0f} C, and no fish lives above {HOTTEST_C:g} C."
        fix = "Check the curve and the offset: both are in Celsius."
        problems.error(*study.locate("temperature"), what, fix)
    if temperature_c.min() < COLDEST_C:
        what = f"The curve or the offset takes the water below {COLDEST_C:g} C, where even the sea freezes."
        problems.warn(*study.locate("temperature"), f"{what} It was held there.")


def daily_means(readings: pd.DataFrame, time: str) -> pd.DataFrame:
    """Return the mean `temperature_c` of one series on each value of its column `time`, a date or a day.

    Each mean is indexed by the first row behind it, so that a message can cite the file.
    """
    by_time = readings.assign(row=readings.index).groupby(time, as_index=False)
    return by_time.agg(row=("row", "min"), temperature_c=("temperature_c", "mean")).set_index("row")


class SiteTemperatures:
    """This holds the daily temperature and oxygen of each place: a site, or one depth at a site.

    `places` has a row for each, with its first and last date. The daily arrays (`place`, `temperature_c`,
    `oxygen_mg_l`, `measured` and `in_long_gap`) hold one place after another, and `rows` points into them.
    """

    def __init__(self, readings: pd.DataFrame, spans: pd.DataFrame | None = None) -> None:
        """Average the readings by place and day, and join the days by straight lines.

        `readings` has site, depth_m, date, temperature_c and oxygen_mg_l, and may have a `weight` in the
        day's mean. `spans` gives each place a wider `first_date` and `last_date`; the added days are NaN.
        """
        self.readings = readings
        self._weight = np.broadcast_to(readings.get("weight", 1.0), len(readings))
        by_place = readings.groupby(["site", "depth_m"], dropna=False, observed=True)
        self.places = by_place["date"].agg(first_date="min", last_date="max").reset_index()
        self.places["site"] = self.places["site"].astype(str)
        if spans is not None:
            self.places[["first_date", "last_date"]] = spans
        self._first = as_dates(self.places["first_date"])
        self._days = (as_dates(self.places["last_date"]) - self._first).astype(int) + 1
        self._start = np.cumsum(self._days) - self._days
        self.place = np.repeat(np.arange(len(self.places), dtype=np.int32), self._days)
        self._row_of_reading = self.row_of(by_place.ngroup().to_numpy(), as_dates(readings["date"]))
        self._mean_c, self.measured = self._daily("temperature_c")
        self.temperature_c = self._mean_c
        self.oxygen_mg_l = self._daily("oxygen_mg_l")[0] if readings["oxygen_mg_l"].notna().any() else None

    @property
    def is_yearless(self) -> bool:
        """Return whether the readings show no year, and so serve every year."""
        return bool(self._first.max() < TYPICAL_NEW_YEAR + 366 * DAY)

    def row_of(self, place: np.ndarray, dates: Dates) -> np.ndarray:
        """Return the row in the daily arrays of each place on its date, which must lie within its span."""
        return self._start[place] + (dates - self._first[place]).astype(int)

    def dates(self, rows: np.ndarray) -> np.ndarray:
        """Return the date of each of these rows of the daily arrays."""
        return self._first[self.place[rows]] + (rows - self._start[self.place[rows]])

    def find(self, sites: Iterable[object]) -> np.ndarray:
        """Return the number of each named site's shallowest place, or -1 if it has none.

        A series of only one site serves every name.
        """
        known = {tidy_name(site): place for place, site in self.places["site"].drop_duplicates().items()}
        unknown = 0 if len(known) == 1 else -1
        return np.array([known.get(tidy_name(str(site)), unknown) for site in sites], dtype=int)

    def rows(self, place: ArrayLike, first_date: ArrayLike, days: ArrayLike) -> np.ndarray:
        """Return the row in the daily arrays of each day of each run, as an array of (days, runs).

        A run lasts `days` from `first_date` at `place`. A day past its end, or outside the series, has -1.
        """
        place, days = np.asarray(place), np.asarray(days)
        passed = np.arange(days.max(initial=1))[:, None]
        dates = as_dates(first_date) + passed
        if self.is_yearless:
            typical = TYPICAL_NEW_YEAR + (day_of_typical_year(dates) - 1).astype(int)
            dates = np.where(dates > _EARLIEST_REAL_DATE, typical, dates)
        day = (dates - self._first[place]).astype(int)
        there = (passed < days) & (place >= 0) & (day >= 0) & (day < self._days[place])
        return np.where(there, self._start[place] + day, -1)

    def on(
        self, place: ArrayLike, first_date: ArrayLike, days: ArrayLike, values: np.ndarray | None = None
    ) -> np.ndarray:
        """Return the temperatures, or another daily array `values`, as an array of (days, runs).

        A run lasts `days` from `first_date` at `place`. A day past its end, or outside the series, is NaN.
        """
        rows = self.rows(place, first_date, days)
        return np.where(rows < 0, np.nan, (self.temperature_c if values is None else values)[rows])

    def days_at(self, places: pd.Series) -> pd.DataFrame:
        """Return a table of the daily means at the places that `places` marks True, less the long gaps."""
        rows = np.flatnonzero(places.to_numpy()[self.place] & ~self.in_long_gap)
        return self.places.loc[self.place[rows], ["site", "depth_m"]].assign(
            date=self.dates(rows),
            temperature_c=self.temperature_c[rows],
            oxygen_mg_l=np.nan if self.oxygen_mg_l is None else self.oxygen_mg_l[rows],
        )

    def within_days(self, rows: np.ndarray) -> WithinDay:
        """Return the single readings of the days at `rows`, each with its share of the day.

        A day without any has one part, which is its filled-in temperature.
        """
        order, first, count = self._readings_by_day
        part = np.arange(max(count[rows].max(), 1))
        there = part < count[rows][..., None]
        reading = order.take(first[rows][..., None] + part, mode="clip")
        weight = np.where(there, self._weight[reading], part == 0)
        # A cosine moves the day's mean, and the day's readings move with it.
        moved_c = self.temperature_c[rows, None] - self._mean_c[rows, None]
        read_c = self.readings["temperature_c"].to_numpy()[reading] + moved_c
        read_c = np.where(there, read_c, self.temperature_c[rows, None])
        return WithinDay(read_c, weight / weight.sum(axis=2, keepdims=True))

    @property
    def most_readings_in_a_day(self) -> int:
        """Return the greatest number of readings that one place has on one day."""
        return int(self._readings_by_day[2].max())

    @cached_property
    def _readings_by_day(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the order that sorts the readings by daily row, and each row's first position and count
        in it.
        """
        count = np.bincount(self._row_of_reading, minlength=len(self.place))
        return np.argsort(self._row_of_reading, kind="stable"), np.cumsum(count) - count, count

    def _daily(self, column: str) -> tuple[np.ndarray, np.ndarray]:
        """Return each day's mean of a column, on straight lines between readings, and whether the day had
        any.
        """
        values = self.readings[column].to_numpy()
        weight = ~np.isnan(values) * self._weight
        total = np.bincount(self._row_of_reading, weight, len(self.place))
        summed = np.bincount(self._row_of_reading, np.nan_to_num(values) * weight, len(self.place))
        mean = summed / np.where(total > 0, total, np.nan)
        known = np.flatnonzero(total)
        unknown = np.flatnonzero(total == 0)
        after = np.searchsorted(known, unknown).clip(1, len(known) - 1)
        before, after = known[after - 1], known[after]
        between = (before < unknown) & (unknown < after) & (self.place[before] == self.place[after])
        mean[unknown[between]] = np.interp(unknown[between], known, mean[known])
        return mean, total > 0

    @cached_property
    def in_long_gap(self) -> np.ndarray:
        """Return whether each day lies in a gap that is long for its place's usual step between readings."""
        if self.measured.all():
            return ~self.measured
        known = np.flatnonzero(self.measured)
        place = self.place[known]
        step = np.diff(known, append=len(self.place))
        within_place = np.diff(place, append=-1) == 0
        usual = pd.Series(step).where(within_place).groupby(place).median().to_numpy()
        return np.repeat(step > long_gap_days(usual)[place], step) & ~self.measured


def as_study_asks(series: SiteTemperatures, study: Study, label: str, problems: Problems) -> SiteTemperatures:
    """Return the series by the study's `temperature.method`, checked against the limits of water.

    The offset counts in that check, but is not added. Messages cite the readings as `label`. Errors are
    raised as an InputError, and warnings go to `problems`.
    """
    if study.temperature and study.temperature.winter_c is not None and not study.predators:
        what = "It does nothing here: a seasonal curve fills only the days of a predator population."
        problems.warn(*study.locate("temperature", "winter_c"), what, "Leave it out.")
    if fits_cosines(study):
        series = _on_cosines(series, study.year_starts, label, problems)
    found = Problems()
    check_limits(series.temperature_c[~series.in_long_gap] + offset_c(study), study, found)
    found.raise_errors()
    for warning in found.warnings:
        problems.warn(warning.file, warning.place, warning.what, warning.fix)
    return series


def _on_cosines(
    series: SiteTemperatures, starts: MonthDay, label: str, problems: Problems
) -> SiteTemperatures:
    """Return the series with each place's model years, which begin on `starts`, on their own cosines.

    A fitted year is whole, wherever its readings begin and end, and its long gaps are the days that are far
    from every reading. A year with too few readings keeps its straight lines, with a warning.
    """
    if series.is_yearless:
        starts = MonthDay(1, 1)
    years = _place_years(series, starts)
    enough = years["readings"] >= FEWEST_READINGS
    if not enough.any():
        what = f"No model year has readings on more than {years['readings'].max()} days."
        raise InputError(Problem(label, "", what, TOO_FEW_FOR_A_COSINE))
    if not enough.all():
        sparse = years[~enough].iloc[0]
        what = (
            f"Straight lines stand in for {(~enough).sum():,} of the {len(years):,} yearly cosines. At "
            f"{place_names(series.places)[sparse['place']]}, the model year from "
            f"{date_in_words(sparse['first_date'])} has readings on {sparse['readings']} days."
        )
        problems.warn(label, "", what, TOO_FEW_FOR_A_COSINE)

    years = years[enough]
    spans = pd.concat([series.places.reset_index(names="place"), years]).groupby("place")
    fitted = SiteTemperatures(series.readings, spans.agg({"first_date": "min", "last_date": "max"}))
    fitted.in_long_gap = np.zeros(len(fitted.place), bool)
    gaps = np.flatnonzero(series.in_long_gap)
    fitted.in_long_gap[fitted.row_of(series.place[gaps], series.dates(gaps))] = True

    daily_c = fitted.temperature_c.copy()
    days_away = np.zeros(len(daily_c))
    first_rows = fitted.row_of(years["place"].to_numpy(), as_dates(years["first_date"]))
    for first_row, year_days in zip(first_rows.tolist(), years["days"].tolist(), strict=True):
        rows = slice(first_row, first_row + year_days)
        day = np.arange(1.0, year_days + 1)
        measured = fitted.measured[rows]
        daily_c[rows] = fit_cosine(day[measured], daily_c[rows][measured], year_days).on(day)
        days_away[rows] = days_to_nearest(day, day[measured])
        fitted.in_long_gap[rows] = days_away[rows] > FARTHEST_FROM_READING_DAYS
    fitted.temperature_c = daily_c
    loneliest = days_away.argmax(axis=0, keepdims=True)
    warn_of_far_days(label, days_away[loneliest], fitted.dates(loneliest), problems)
    return fitted


def _place_years(series: SiteTemperatures, starts: MonthDay) -> pd.DataFrame:
    """Return a row for each `place` and model year with a reading, for years that begin on `starts`.

    It has the year's `first_date`, `last_date` and `days`, and counts the days with `readings`.
    """
    first_year = model_year(series.places["first_date"].min(), starts)
    last_year = model_year(series.places["last_date"].max(), starts)
    edges = as_dates([starts.in_year(year) for year in range(first_year, last_year + 2)])
    rows = np.flatnonzero(series.measured)
    year_of_row = np.searchsorted(edges, series.dates(rows), side="right") - 1
    counts = np.bincount(series.place[rows].astype(np.int64) * len(edges) + year_of_row)
    place, year = np.divmod(np.flatnonzero(counts), len(edges))
    columns = {
        "place": place,
        "first_date": edges[year],
        "last_date": edges[year + 1] - DAY,
        "days": np.diff(edges).astype(int)[year],
        "readings": counts[counts > 0],
    }
    return pd.DataFrame(columns)


def place_names(places: pd.DataFrame) -> pd.Series:
    """Return a name for each row's `site` and `depth_m`: 'Browns', '3 m' or 'North basin, 3 m'.

    A depth is given with its site only where several sites have depths.
    """
    has_depth = places["depth_m"].notna()
    depth = places["depth_m"].map("{:.4g} m".format).where(has_depth, "").astype(str)
    several_have_depths = places.loc[has_depth, "site"].nunique() > 1
    site = places["site"].where(~has_depth | several_have_depths, "")
    site = site.mask(has_depth & (site != ""), site + ", ")
    return site.add(depth).replace("", "the site")


def days_to_nearest(days: NDArray[np.float64], reading_days: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return how far each of `days` lies from the nearest of `reading_days`."""
    edges = np.concatenate([[-np.inf], np.sort(reading_days), [np.inf]])
    after = np.searchsorted(edges, days)
    return np.minimum(edges[after] - days, days - edges[after - 1])


def warn_of_far_days(label: str, days_away: NDArray[np.float64], dates: Dates, problems: Problems) -> None:
    """Warn of the one of `dates` that is the most `days_away` from a reading, if that is too far for a
    cosine.
    """
    if days_away.size and days_away.max() > FARTHEST_FROM_READING_DAYS:
        loneliest = date_in_words(dates[days_away.argmax()])
        what = f"{loneliest} is {days_away.max():.0f} days from the nearest reading."
        problems.warn(label, "", what, "The temperature around it is a guess; add readings if you have any.")


def warn_of_gaps(
    label: str,
    times: NDArray[np.float64],
    days: NDArray[np.float64],
    dates: Dates,
    cycle_days: float,
    problems: Problems,
    fix: str = "",
) -> None:
    """Warn of the longest of one series' long gaps that hold a simulated day, and say how many do.

    `times` are the sorted times of the readings. `days` are the simulated days on the same scale, and
    `dates` their dates. Times that lie `cycle_days` apart count as the same gap. `fix` replaces the usual
    advice.
    """
    if len(times) < 2:
        return
    after = np.searchsorted(times, days).clip(1, len(times) - 1)
    gap_days = np.where(np.isin(days, times), 0, times[after] - times[after - 1])
    usual_days = np.median(np.diff(times))
    is_long = gap_days > long_gap_days(usual_days)
    if not is_long.any():
        return
    worst = gap_days.argmax()
    first = date_in_words(dates[worst] + int(times[after[worst] - 1] - days[worst]) * DAY)
    last = date_in_words(dates[worst] + int(times[after[worst]] - days[worst]) * DAY)
    usual = f", where the usual step is {usual_days:.0f}" if gap_days[worst] > 2 * usual_days else ""
    what = f"There is no reading between {first} and {last}: {gap_days[worst]:.0f} days{usual}."
    count = len(np.unique(times[after[is_long]] % cycle_days))
    if count > 1:
        what += f" That is the longest of {count} such gaps."
    problems.warn(
        label, "", what, fix or "A straight line stands in for those days; add readings if you have any."
    )


def warn_of_long_gaps(series: SiteTemperatures, label: str, problems: Problems) -> None:
    """Warn of the longest of the long gaps at any place of the series, and say how many there are."""
    edges = np.flatnonzero(np.diff(series.in_long_gap, prepend=False, append=False))
    starts, ends = edges.reshape(-1, 2).T
    if not starts.size:
        return
    worst = (ends - starts).argmax()
    what = f"There is no reading for {ends[worst] - starts[worst]:,} days"
    what += f" from {spell(series.dates(starts[worst]).item())}"
    if len(series.places) > 1:
        what += f" at {place_names(series.places)[series.place[starts[worst]]]}"
    what += f", the longest of {starts.size:,} long gaps." if starts.size > 1 else "."
    problems.warn(label, "", what, "A straight line across a gap is a guess; add readings if you can.")
