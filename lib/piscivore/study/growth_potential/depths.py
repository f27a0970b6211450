"""In a lake: the best depth on each day, and the days on which no depth gives growth."""

import pandas as pd

from piscivore.study.growth_potential.waters import MEASURED, Waters

_LAKE_YEAR = ["site", "year", "climate", "feeding"]


def growth_by_depth(waters: Waters) -> pd.DataFrame:
    """A row for each depth and day: the growth of a fish of the start weight, and whether it can be there.

    A depth is `habitable` unless it is too warm to feed in or known to lack oxygen. Days in a long gap of
    its readings are left out.
    """
    runs = waters.runs().dropna(subset="depth_m")
    days = waters.daily_growth(runs[runs.groupby("site")["depth_m"].transform("nunique") > 1])
    days = days[~days["in_long_gap"]].drop(columns="in_long_gap").reset_index(drop=True)
    stifling = days["oxygen_mg_l"] < waters.settings.min_oxygen_mg_l
    return days.assign(habitable=~stifling & (days["temperature_c"] < waters.too_warm_c))


def best_depths(by_depth: pd.DataFrame) -> pd.DataFrame:
    """A row for each day: the habitable depth with the most growth; blank if none is habitable.

    A day is `squeezed` if no habitable depth gives growth, though one without enough oxygen would.
    """
    day = [*_LAKE_YEAR, "date"]
    by_day = by_depth.groupby(day, dropna=False, sort=False)["growth_percent"]
    days = by_depth.assign(
        depths=by_day.transform("size"), at_best=by_day.transform("max"), day=by_day.ngroup()
    )
    best = days.sort_values(["day", "habitable", "growth_percent"], ascending=[True, False, False])
    best = best.drop_duplicates("day").reset_index(drop=True)
    found = best[["depth_m", "temperature_c", "oxygen_mg_l", "growth_percent"]].where(
        best["habitable"], axis=0
    )
    grows = found["growth_percent"] > 0
    return best[[*day, "depths"]].join(found).assign(grows=grows, squeezed=~grows & (best["at_best"] > 0))


def days_without_growth(best: pd.DataFrame) -> pd.DataFrame:
    """A row for each lake, year, climate and feeding: its days without growth, and their longest spell."""
    rows = []
    for labels, days in best.groupby(_LAKE_YEAR, dropna=False, sort=False):
        lean = days.loc[~days["grows"], "date"].sort_values()
        spell = (lean.diff().dt.days != 1).cumsum()
        longest = lean[spell == spell.mode().min()]
        counts = len(days), len(lean), days["squeezed"].sum(), len(longest)
        rows.append((*labels, *counts, longest.min(), longest.max()))
    counted = ["days", "days_without_growth", "days_squeezed", "longest_spell_days"]
    table = pd.DataFrame(rows, columns=[*_LAKE_YEAR, *counted, "spell_start", "spell_end"])
    return table.astype({"year": "Int64"})


def worst_year(best: pd.DataFrame, lean: pd.DataFrame) -> pd.DataFrame:
    """The best depths of the lake and year with the most days without growth, on the first feeding, in each
    climate. Of a projection that lacks that year, they are those of its last."""
    lean = lean[lean["feeding"] == lean["feeding"].iloc[0]]
    measured = lean[lean["climate"] == MEASURED]
    worst = measured.sort_values(["days_without_growth", "days"], ascending=False, kind="stable").index[0]
    years = lean[lean["site"] == lean.loc[worst, "site"]]
    years = years.assign(same=years["year"].fillna(0) == years["year"].fillna(0)[worst])
    chosen = years.sort_values(["same", "year"], kind="stable").drop_duplicates("climate", keep="last")
    return chosen.sort_values("climate", key=lambda names: names.map(list(lean["climate"]).index))[
        _LAKE_YEAR
    ].merge(best)
