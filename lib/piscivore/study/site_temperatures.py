"""Daily temperatures, and oxygen, at many sites and depths. Gaps are filled place by place."""

import re
from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from piscivore.files.checked_tables import TYPICAL_YEAR, Table
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.dates import spell
from piscivore.files.raw_cells.text import name_rows, tidy_name
from piscivore.model.stanzas import WithinDay
from piscivore.study.calendar import as_dates, day_of_typical_year, long_gap_days, time_kind

_NEW_YEAR = np.datetime64(f"{TYPICAL_YEAR}-01-01")
_NUMBER = r"(\d+(?:[.,]\d+)?)"
# A bare number may name a site, so a depth needs its unit, or a word that only depths have.
_DEPTH_HEADING = re.compile(
    rf"(?:(?:wtr|t|temp|temperature|depth)[ _]?)?{_NUMBER}[ _]?(m|ft)|(?:wtr|depth)[ _]?{_NUMBER}", re.I
)
_FOOT_M = 0.3048


class SiteTemperatures:
    """Every day from each place's first reading to its last. A place is a site, or one depth at a site.

    `places` has a row for each. The daily arrays hold one place after another; `rows` points into them.
    """

    def __init__(self, readings: pd.DataFrame) -> None:
        """`readings` has site, depth_m, date, temperature_c and oxygen_mg_l, and may have a `weight`."""
        self.readings = readings
        self._weight = np.broadcast_to(readings.get("weight", 1.0), len(readings))
        by_place = readings.groupby(["site", "depth_m"], dropna=False, observed=True)
        self.places = by_place["date"].agg(first_date="min", last_date="max").reset_index()
        self.places["site"] = self.places["site"].astype(str)
        self._first = as_dates(self.places["first_date"])
        self._days = (as_dates(self.places["last_date"]) - self._first).astype(int) + 1
        self._start = np.cumsum(self._days) - self._days
        self.place = np.repeat(np.arange(len(self.places), dtype=np.int32), self._days)
        place = by_place.ngroup().to_numpy()
        self._row_of_reading = self._start[place] + (as_dates(readings["date"]) - self._first[place]).astype(
            int
        )
        self.temperature_c, self.measured = self._daily("temperature_c")
        self.oxygen_mg_l = self._daily("oxygen_mg_l")[0] if readings["oxygen_mg_l"].notna().any() else None
        self.in_long_gap = self._long_gaps()

    def dates(self, rows: np.ndarray) -> np.ndarray:
        return self._first[self.place[rows]] + (rows - self._start[self.place[rows]])

    def find(self, sites: Iterable[object]) -> np.ndarray:
        """Each site's place, at its shallowest depth; -1 if it has none. A lone site serves every name."""
        known = {tidy_name(site): place for place, site in self.places["site"].drop_duplicates().items()}
        unknown = 0 if len(known) == 1 else -1
        return np.array([known.get(tidy_name(str(site)), unknown) for site in sites], dtype=int)

    def rows(self, place: ArrayLike, first_date: ArrayLike, days: ArrayLike) -> np.ndarray:
        """(longest, n): where each day of each run lies in the daily arrays; -1 if it is not there."""
        place, days = np.asarray(place), np.asarray(days)
        passed = np.arange(days.max(initial=1))[:, None]
        dates = as_dates(first_date) + passed
        if self._first.max() < _NEW_YEAR + 366:  # dates without a year serve every year
            typical = _NEW_YEAR + (day_of_typical_year(dates) - 1).astype(int)
            dates = np.where(dates > np.datetime64("1850"), typical, dates)
        day = (dates - self._first[place]).astype(int)
        there = (passed < days) & (place >= 0) & (day >= 0) & (day < self._days[place])
        return np.where(there, self._start[place] + day, -1)

    def on(
        self, place: ArrayLike, first_date: ArrayLike, days: ArrayLike, values: np.ndarray | None = None
    ) -> np.ndarray:
        """(longest, n): each run's temperatures, or other daily `values`; NaN on a day that is not there."""
        rows = self.rows(place, first_date, days)
        return np.where(rows < 0, np.nan, (self.temperature_c if values is None else values)[rows])

    def days_at(self, places: pd.Series) -> pd.DataFrame:
        """The daily means at the places that are marked True, as readings. Long gaps are left out."""
        rows = np.flatnonzero(places.to_numpy()[self.place] & ~self.in_long_gap)
        return self.places.loc[self.place[rows], ["site", "depth_m"]].assign(
            date=self.dates(rows),
            temperature_c=self.temperature_c[rows],
            oxygen_mg_l=np.nan if self.oxygen_mg_l is None else self.oxygen_mg_l[rows],
        )

    def within_days(self, rows: np.ndarray) -> WithinDay:
        """The readings of the days at `rows`. A day without any has one part, its filled-in temperature."""
        order, first, count = self._readings_by_day
        part = np.arange(max(count[rows].max(), 1))
        there = part < count[rows][..., None]
        at = order.take(first[rows][..., None] + part, mode="clip")
        weight = np.where(there, self._weight[at], part == 0)
        read_c = np.where(
            there, self.readings["temperature_c"].to_numpy()[at], self.temperature_c[rows, None]
        )
        return WithinDay(read_c, weight / weight.sum(axis=2, keepdims=True))

    @property
    def most_readings_in_a_day(self) -> int:
        return int(self._readings_by_day[2].max())

    @cached_property
    def _readings_by_day(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        count = np.bincount(self._row_of_reading, minlength=len(self.place))
        return np.argsort(self._row_of_reading, kind="stable"), np.cumsum(count) - count, count

    def _daily(self, column: str) -> tuple[np.ndarray, np.ndarray]:
        """Each day's mean, on straight lines between a place's readings; and whether the day had any."""
        values = self.readings[column].to_numpy()
        weight = ~np.isnan(values) * self._weight
        total = np.bincount(self._row_of_reading, weight, len(self.place))
        summed = np.bincount(self._row_of_reading, np.nan_to_num(values) * weight, len(self.place))
        mean = summed / np.where(total > 0, total, np.nan)
        known, unknown = np.flatnonzero(total), np.flatnonzero(total == 0)
        after = np.searchsorted(known, unknown).clip(1, len(known) - 1)
        before, after = known[after - 1], known[after]
        between = (before < unknown) & (unknown < after) & (self.place[before] == self.place[after])
        mean[unknown[between]] = np.interp(unknown[between], known, mean[known])
        return mean, total > 0

    def _long_gaps(self) -> np.ndarray:
        if self.measured.all():
            return ~self.measured
        known = np.flatnonzero(self.measured)
        step, place = np.diff(known, append=len(self.place)), self.place[known]
        usual = pd.Series(step).where(np.diff(place, append=-1) == 0).groupby(place).median().to_numpy()
        return np.repeat(step > long_gap_days(usual)[place], step) & ~self.measured


def site_temperatures(table: Table, problems: Problems | None = None) -> SiteTemperatures:
    """The daily temperatures in a table of `SITE_READINGS`. Raises InputError; warnings go to `problems`."""
    problems = problems or Problems()
    found = SiteTemperatures(site_readings(table, problems))
    warn_of_long_gaps(found, table.label, problems)
    return found


def warn_of_long_gaps(series: SiteTemperatures, label: str, problems: Problems) -> None:
    starts, ends = (np.flatnonzero(np.diff(series.in_long_gap)) + 1).reshape(-1, 2).T
    if starts.size:
        worst = (ends - starts).argmax()
        what = f"There is no reading for {ends[worst] - starts[worst]:,} days"
        what += f" from {spell(series.dates(starts[worst]).item())}"
        what += f" at {place_names(series.places)[series.place[starts[worst]]]}" * (len(series.places) > 1)
        what += f", the longest of {starts.size:,} long gaps." if starts.size > 1 else "."
        problems.warn(label, "", what, "A straight line across a gap is a guess; add readings if you can.")


def site_readings(table: Table, problems: Problems) -> pd.DataFrame:
    """The readings that have a temperature, each with a site ('' if none is named), a depth and a date."""
    frame = table.read(problems)
    names = frame["site"].astype("category").cat.categories
    frame = frame[frame["temperature_c"].notna()] if frame["temperature_c"].hasnans else frame
    kind = time_kind(frame)
    if frame.empty or kind in ("mixed", "constant"):
        what = "Each temperature needs a date, or each a day." if len(frame) else "It holds no temperature."
        rows = frame.index[frame["date"].isna() & frame["day"].isna()].unique().tolist()
        fix = "Fill the date column, or name yours under `columns:`."
        raise InputError(Problem(table.label, name_rows(rows) if kind == "mixed" and rows else "", what, fix))
    if len(names) and frame["site"].hasnans:
        rows = name_rows(frame.index[frame["site"].isna()].tolist())
        raise InputError(Problem(table.label, rows, "The site is missing.", "Name it in every row."))
    dates = _NEW_YEAR + frame["day"].to_numpy(int) - 1 if kind == "day" else as_dates(frame["date"])
    if kind == "dated" and (yearless := frame.index[dates < _NEW_YEAR + 365].unique().tolist()):
        raise InputError(Problem(table.label, name_rows(yearless), "The date shows no year.", "Add it."))
    codes, written = pd.factorize(frame["site"], use_na_sentinel=False)
    if empty := sorted(set(names) - set(written)):
        what = f"{len(empty):,} of the sites have no temperature and are left out, such as '{empty[0]}'."
        problems.warn(table.label, "", what)
    as_headed = (
        {heading.lower(): heading for heading in table.header()} if "site" not in table.taken() else {}
    )
    sites, depth_m = [as_headed.get(site, site) for site in written.fillna("")], frame["depth_m"].to_numpy()
    headed = [_DEPTH_HEADING.fullmatch(site) for site in sites]
    if all(headed) and np.isnan(depth_m).all():
        depth_m, sites = np.array([_depth_m(match) for match in headed if match])[codes], [""] * len(sites)
    spelling: dict[str, str] = {}
    site = pd.Categorical([spelling.setdefault(tidy_name(site), site) for site in sites])[codes]
    columns = {"site": site, "depth_m": depth_m, "date": dates}
    columns |= {name: frame[name].to_numpy() for name in ("temperature_c", "oxygen_mg_l")}
    return _at_steady_depths(pd.DataFrame(columns, copy=False), table.label, problems)


def place_names(places: pd.DataFrame) -> pd.Series:
    """'Browns', '3 m', or 'North basin, 3 m' where several sites have depths."""
    depth = places["depth_m"].map("{:.4g} m".format).where(places["depth_m"].notna(), "").astype(str)
    site = places["site"].where((depth == "") | (places.dropna(subset="depth_m")["site"].nunique() > 1), "")
    return site.mask(depth != "", site + ", ").where(site != "", "").add(depth).replace("", "the site")


def _depth_m(heading: re.Match[str]) -> float:
    depth = float((heading[1] or heading[3]).replace(",", "."))
    return depth * _FOOT_M if (heading[2] or "").lower() == "ft" else depth


def _at_steady_depths(readings: pd.DataFrame, label: str, problems: Problems) -> pd.DataFrame:
    """A probe that is lowered by hand stops at other depths each time, so no depth would have a series."""
    deep = readings[readings["depth_m"].notna()]
    days = deep.groupby(["site", "depth_m"], observed=True)["date"].nunique()
    usual = days.groupby("site", observed=True).median()
    ragged = usual.index[usual < deep.groupby("site", observed=True)["date"].nunique() / 4]
    rounded = readings["depth_m"].mask(readings["site"].isin(ragged), np.floor(readings["depth_m"] + 0.5))
    if rounded.equals(readings["depth_m"]):
        return readings
    what = "The depths differ from one day to another, and were rounded to whole metres."
    problems.warn(label, "", what, "If they are the water's level and no profile, name them under `ignore`.")
    return readings.assign(depth_m=rounded)
