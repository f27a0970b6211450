"""One series of temperatures, chosen from a file that may hold several sites or depths."""

from pathlib import Path
from typing import Any

import pandas as pd

from piscivore.files.checked_tables import Table, open_table
from piscivore.files.checked_tables.frame import name_in
from piscivore.files.problems import InputError
from piscivore.files.raw_cells.text import quoted
from piscivore.settings.growth_potential import SITE_READINGS

_LEAST_OXYGEN_MG_L = 3


def one_series(path: Path, preferred_c: float | None = None, **layout: Any) -> tuple[dict[str, Any], str]:
    """The settings by which `temperature.readings` reads one series, and what they assume, if anything.

    Of several sites it is the first that is nearly complete. Of several depths it is the one nearest to
    `preferred_c` that mostly has oxygen, or else a middling one. The settings in `layout` are the user's own.
    """
    # Depths stay in the file's unit, since `where` compares them as they are written.
    table = open_table(path, SITE_READINGS, **layout | {"units": layout.get("units", {}) | {"depth_m": "m"}})
    try:
        readings = table.read().dropna(subset="temperature_c")
    except InputError:
        return {}, ""
    readings["time"] = readings["date"] if readings["date"].notna().any() else readings["day"]
    readings["level"] = readings["depth_m"]
    if 2 * readings.groupby("level")["time"].nunique().median() < readings["time"].nunique():
        readings["level"] = readings["depth_m"].round()  # a probe stops at other depths each time
    places = [rows for _, rows in readings.groupby(["site", "level"], dropna=False, sort=False)]
    if not places or (len(places) == 1 and "temperature_c" in table.taken()):
        return {}, ""
    is_wide_profile = "temperature_c" not in table.taken() and all(
        any(map(str.isdigit, site)) for site in readings["site"].unique()
    )
    why, by_warmth = "", is_wide_profile or readings["level"].nunique() > 1
    if by_warmth and preferred_c is not None:
        why = f", which is nearest to the {preferred_c:g} C at which they feed best"
    elif by_warmth:
        means_c = [rows["temperature_c"].mean() for rows in places]
        preferred_c, why = (
            (min(means_c) + max(means_c)) / 2 + 1e-9,
            ", midway between the warmest and the coldest",
        )
    settings, name = _selecting(table, _likeliest(places, preferred_c if by_warmth else None))
    if len(places) == 1:
        return settings, ""
    return settings, (
        f"{path.name} holds {len(places):,} series. The fish are taken to live at {name}{why}. "
        f"To choose another, change `{next(iter(settings))}` under temperature.readings."
    )


def _likeliest(places: list[pd.DataFrame], preferred_c: float | None) -> pd.DataFrame:
    most_days = max(rows["time"].nunique() for rows in places)

    def faults(rows: pd.DataFrame) -> tuple[bool, bool, float]:
        is_stifling = (rows["oxygen_mg_l"] < _LEAST_OXYGEN_MG_L).mean() > 0.1
        distance = 0 if preferred_c is None else (rows["temperature_c"] - preferred_c).abs().mean()
        return rows["time"].nunique() < 0.9 * most_days, is_stifling, distance

    return min(places, key=faults)


def _selecting(table: Table, rows: pd.DataFrame) -> tuple[dict[str, Any], str]:
    """The settings that pick out these rows, and their place in words."""
    taken, site = table.taken(), rows["site"].iloc[0]
    where, words, settings = {}, [], {}
    if "temperature_c" not in taken:
        heading = next(one for one in table.header() if name_in(one) == site)
        settings["columns"] = {"temperature_c": heading}
        words.append(quoted(heading))
    elif pd.notna(site):
        where[taken["site"].heading] = [site]
        words.append(quoted(site))
    if rows["level"].notna().all():
        where[taken["depth_m"].heading] = [f"{depth:.15g}" for depth in sorted(rows["depth_m"].unique())]
        words.append(f"{taken['depth_m'].heading} {rows['level'].iloc[0]:g}")
    return settings | ({"where": where} if where else {}), ", ".join(words)
