"""Reading a table of temperatures, and oxygen, at many sites and depths."""

import re

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import Table
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.text import name_rows, tidy_name
from piscivore.study.calendar import DAY, TYPICAL_NEW_YEAR, Dates, as_dates, time_kind
from piscivore.study.temperature_series import SiteTemperatures, place_names, warn_of_long_gaps
from piscivore.study.work import check_site_days

__all__ = [
    "SiteTemperatures",
    "depth_named_m",
    "names_a_depth",
    "place_names",
    "site_readings",
    "warn_of_long_gaps",
]

_NUMBER = r"(\d+(?:[.,]\d+)?)"
# A bare number may name a site, so a depth needs its unit, or a word that only depths have.
_DEPTH_HEADING = re.compile(
    rf"(?:(?:wtr|t|temp|temperature|depth)[ _]?)?{_NUMBER}[ _]?(m|ft)|(?:wtr|depth)[ _]?{_NUMBER}", re.I
)
_FOOT_M = 0.3048


def names_a_depth(heading: str) -> bool:
    """Return whether a column's heading names a depth, as `wtr_0.5` and `5 m` do."""
    return _DEPTH_HEADING.fullmatch(heading) is not None


def site_readings(table: Table, problems: Problems) -> pd.DataFrame:
    """Return the table's readings that have a temperature. Raises InputError; warnings go to `problems`.

    The columns are site ('' if none is named), depth_m, date, temperature_c and oxygen_mg_l.
    """
    frame = table.read(problems)
    names = frame["site"].astype("category").cat.categories
    if frame["temperature_c"].hasnans:
        frame = frame[frame["temperature_c"].notna()]
    dates = _dates(frame, table.label)
    if len(names) and frame["site"].hasnans:
        rows = name_rows(frame.index[frame["site"].isna()].tolist())
        raise InputError(Problem(table.label, rows, "The site is missing.", "Name it in every row."))
    codes, written = pd.factorize(frame["site"], use_na_sentinel=False)
    if empty := sorted(set(names) - set(written)):
        what = f"{len(empty):,} of the sites have no temperature and are left out, such as '{empty[0]}'."
        problems.warn(table.label, "", what)
    sites = list(written.fillna(""))
    if "site" not in table.taken():
        as_headed = {heading.lower(): heading for heading in table.header()}
        sites = [as_headed.get(site, site) for site in sites]
    depth_m = frame["depth_m"].to_numpy()
    if all(map(names_a_depth, sites)) and np.isnan(depth_m).all():
        depth_m = np.array([depth_named_m(site) for site in sites])[codes]
        sites = [""] * len(sites)
    first_spelling: dict[str, str] = {}
    site = pd.Categorical([first_spelling.setdefault(tidy_name(site), site) for site in sites])[codes]
    columns = {"site": site, "depth_m": depth_m, "date": dates}
    columns |= {name: frame[name].to_numpy() for name in ("temperature_c", "oxygen_mg_l")}
    readings = _at_steady_depths(pd.DataFrame(columns, copy=False), table.label, problems)
    check_site_days(readings, frame.index, table.label)
    return readings


def _dates(readings: pd.DataFrame, label: str) -> Dates:
    """Return each reading's date, in the typical year for a numbered day.

    A reading without a time, or without a year where others have one, raises InputError.
    """
    kind = time_kind(readings)
    fix = "Fill the date column, or name yours under `columns:`."
    if readings.empty:
        raise InputError(Problem(label, "", "It holds no temperature.", fix))
    if kind in ("mixed", "constant"):
        timeless = readings.index[readings["date"].isna() & readings["day"].isna()].unique().tolist()
        place = name_rows(timeless) if kind == "mixed" and timeless else ""
        raise InputError(Problem(label, place, "Each temperature needs a date, or each a day.", fix))
    if kind == "day":
        return TYPICAL_NEW_YEAR + (readings["day"].to_numpy(int) - 1) * DAY
    dates = as_dates(readings["date"])
    if kind == "dated":
        yearless = readings.index[dates < TYPICAL_NEW_YEAR + 365 * DAY].unique().tolist()
        if yearless:
            raise InputError(Problem(label, name_rows(yearless), "The date shows no year.", "Add it."))
    return dates


def depth_named_m(heading: str) -> float:
    """Return the depth in metres that a column's heading names, or NaN if it names none."""
    found = _DEPTH_HEADING.fullmatch(heading)
    if found is None:
        return np.nan
    depth = float((found[1] or found[3]).replace(",", "."))
    return depth * _FOOT_M if (found[2] or "").lower() == "ft" else depth


def _at_steady_depths(readings: pd.DataFrame, label: str, problems: Problems) -> pd.DataFrame:
    """Return the readings, with depths rounded to whole metres at sites where they change from day to day.

    A probe that is lowered by hand stops at other depths each time, so no depth would have a series.
    """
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
