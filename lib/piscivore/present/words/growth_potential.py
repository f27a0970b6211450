"""Sentences on where and when a fish could grow."""

import calendar

import numpy as np
import pandas as pd

from piscivore.files.raw_cells.dates import spell
from piscivore.model.stanzas import OK, STARVED
from piscivore.present.words.wording import capitalized, count, listed, number
from piscivore.study.growth_potential.waters import MEASURED, PLACE, PROJECTED, Waters
from piscivore.study.site_temperatures import place_names

_NAMES_TOLD = 5


def where_best(waters: Waters, ranked: pd.DataFrame, focus: pd.DataFrame) -> str:
    """Which place, or which year of a lone place, gives the most growth and which the least."""
    runs = focus[focus["climate"] == MEASURED]
    rivals, kinds = runs[runs["rank"].notna()], _kinds(focus)
    fish = (
        f"a fish of {waters.settings.start_weight_g:,g} g ({waters.fish.species.name}, "
        f"{runs['feeding'].iloc[0]})"
    )
    if len(rivals) < 2:
        one = (rivals if len(rivals) else runs).iloc[0]
        place = f" at {one['name']}" if len(waters.measured.places) > 1 else ""
        text = f"{capitalized(_dates(one))}{place}, {fish} {_ends(one)}."
        return text + f" The {len(runs):,} {kinds[1]} cannot be ranked against each other." * (len(runs) > 1)
    best, worst = rivals.iloc[0], rivals.iloc[-1]
    at = "in" if kinds[0] == "year" else "at"
    text = f"Of {count(len(rivals), *kinds)} compared {_dates(best, with_year=at == 'at')}, {fish} "
    if worst["rank"] == 1:
        return f"{text}does the same {at} all: it {_ends(best)}."
    text += f"does best {at} {_names(rivals.loc[rivals['rank'] == 1, 'name'])}: it {_ends(best)}. "
    text += f"It does worst {at} {worst['name']}: it {_ends(worst)}."
    return " ".join([text, *_how_steady(ranked, best, kinds[0] == "year")])


def when_best(daily: pd.DataFrame, focus: pd.DataFrame) -> str:
    """The best month, and the days of loss, of the run that the report opens with."""
    best = focus.iloc[0]
    days = daily[(daily["name"] == best["name"]) & (daily["climate"] == MEASURED)]
    days = days[days["date"].between(best["start_date"], best["end_date"])].dropna(subset="growth_percent")
    if days.empty:
        return ""
    by_month = days.groupby(days["date"].dt.month)["growth_percent"].mean()
    where = (
        ""
        if focus["name"].nunique() == 1
        else f"{'In' if _kinds(focus)[0] == 'year' else 'At'} {best['name']} "
    )
    month = f"the best month is {calendar.month_name[int(by_month.idxmax())]}, when a fish of that weight"
    change = f"{'gains' if by_month.max() > 0 else 'loses'} {number(abs(by_month.max()), 2)}% a day"
    losing = f"It loses weight on {best['days_losing']:,} of the {count(best['days'], 'day')}."
    return capitalized(f"{where}{month} {change}. {losing}")


def what_warming_changes(focus: pd.DataFrame) -> list[str]:
    """For each other climate: who gains and who loses, and the p that would hold the measured growth."""
    usable = focus[focus["rank"].notna()] if focus["rank"].notna().any() else focus
    kinds, sentences = _kinds(focus), []
    for climate, runs in usable[usable["climate"] != MEASURED].groupby("climate", sort=False):
        water, change = _water(str(climate), runs), runs["weight_change_percent"].dropna()
        if change.empty:
            sentences.append(f"{water}, no end weight can be compared with a measured one.")
            continue
        text = f"{water}, the end weight changes by {_range(change, '+.1f', '%')}"
        if len(change) > 1:
            rises, falls, among = (change > 0).sum(), (change < 0).sum(), count(len(change), *kinds)
            if len(change) in (rises, falls):
                text += f": it {'rises' if rises else 'falls'} in each of the {among}"
            else:
                text += f": it rises in {rises:,} of the {among}, and falls in {falls:,}"
        best, before = runs.iloc[0], usable.iloc[0]
        if len(runs) > 1 and kinds[0] != "year" and runs["rank"].eq(1).sum() == 1:
            now = "still" if best["name"] == before["name"] else "then"
            text += f". The best {kinds[0]} is {now} {best['name']}"
        p = runs.loc[change.index, "p_to_hold_growth"]
        if (p <= 1).any():
            text += f". To grow as before, the fish would need a p of {_range(p[p <= 1], '.3f')}"
        if beyond := (~(p <= 1)).sum():
            some = f"In {beyond:,} of {len(p):,}, eating" if len(p) > 1 else "Eating"
            text += f". {some} all that it can (p = 1) would not give the growth of before"
        sentences.append(text + ".")
    return sentences


def reminder(focus: pd.DataFrame) -> str:
    """What growth potential is, and is not."""
    return (
        "This is potential, not a forecast. It assumes that the fish feeds alike everywhere and always "
        f"({focus['feeding'].iloc[0]}; p is the share of its maximum that it eats), so it compares "
        "temperatures, and says nothing of food, flow or survival."
    )


def assumptions(waters: Waters, growth: pd.DataFrame) -> list[str]:
    """What was taken for granted about warming, oxygen and freezing water."""
    measured, sentences = _measured(growth), []
    oxygen = waters.measured.oxygen_mg_l is not None
    if any(waters.settings.warming_c):
        unchanged = ", and leaves the oxygen as it was" * oxygen
        sentences.append(f"Warming adds the same degrees on every day and at every place{unchanged}.")
    if oxygen:
        sentences.append(
            f"Fish avoid water whose daily mean is under {waters.settings.min_oxygen_mg_l:g} mg/L of oxygen. "
            "Above that, or where it was not measured, oxygen does not slow growth."
        )
    if floored := measured["days_at_waste_floor"].sum():
        floor_c = next(waters.blocks(measured.head(1))).stanzas.waste_floor_c
        sentences.append(
            f"The water was under {floor_c:g} °C on {floored:,} of the {measured['days'].sum():,} days "
            f"simulated as measured. Egestion and excretion were then taken at {floor_c:g} °C, since their "
            "equations fail near freezing."
        )
    return sentences


def cautions(waters: Waters, growth: pd.DataFrame, ranked: pd.DataFrame) -> list[str]:
    """Runs that are not ranked, fish that starve or could not live, and runs without a result."""
    measured, sentences = _measured(ranked), []
    for reason, runs in measured[measured["not_ranked"] != ""].groupby("not_ranked"):
        if len(measured) > 1:
            sentences.append(f"Not ranked, since {reason}: {_names(_labels(runs, measured))}.")
        elif "gap" in str(reason) or "oxygen" in str(reason):
            sentences.append(f"The result is doubtful, since {reason}.")
    species, warmest_c = (
        waters.fish.species,
        np.nanmax(waters.measured.temperature_c) + growth["warming_c"].max(),
    )
    if species.req == 2 and warmest_c + waters.offset_c > species.rto:
        sentences.append(
            f"The water passes {species.rto:g} °C, above which this species' metabolism falls in the model. "
            "Hotter water can then look kinder than warm water, which it is not."
        )
    wasted = growth["end_weight_g"] < growth["start_weight_g"] / 2
    for runs, what in (
        (growth["status"] == STARVED, "the fish starves"),
        (wasted, "the fish loses over half its weight, which few would survive"),
        (
            growth["days_too_warm"] > 0,
            f"some days are too warm to feed ({waters.too_warm_c:g} °C or more). No fish dies of heat in the "
            "model, so those end weights may be too kind",
        ),
        (
            ~growth["status"].isin([OK, STARVED]),
            "the model has no value; see the status in growth_potential.csv",
        ),
    ):
        if runs.any():
            sentences.append(f"In {runs.sum():,} of {count(len(growth), 'simulation')}, {what}.")
    if waters.too_warm_c == float("inf"):
        sentences.append(
            "This species' equations let it eat at any heat, so they overstate growth in hot water."
        )
    return sentences


def failure(growth: pd.DataFrame) -> str:
    """Empty unless no run at all has a result."""
    sound = growth["status"].isin([OK, STARVED]).any()
    return "" if sound else "No fish could be grown. Check the species' parameters and the energy densities."


def covering(runs: pd.DataFrame) -> str:
    """For a caption: 'p = 0.5, in 2014', or 'p = 0.5, in 2014 and the projection for 2080'."""
    years, later = runs.loc[runs["climate"] == MEASURED, "year"].dropna(), runs[runs["climate"] == PROJECTED]
    text = runs["feeding"].iloc[0] + (f", in {_range(years, 'd')}" if len(years) else "")
    return text + (f" and {_water(PROJECTED, later).lower()}" if len(later) else "")


def squeeze(worst: pd.DataFrame, lean: pd.DataFrame) -> str:
    """For the lake and year in `worst`: the best depths, and the days without growth in each climate."""
    years = worst[["site", "year", "climate", "feeding"]].drop_duplicates().merge(lean)
    first, lake_years = years.iloc[0], len(_measured(lean))
    place = " ".join(filter(None, [first["site"], "" if pd.isna(first["year"]) else str(first["year"])]))
    which = f" ({place}, the worst of {lake_years:,} lake-years)" * (lake_years > 1)
    text = f"For a fish that is free to choose its depth{which}, {_lean_days(first)}."
    if (depth_m := worst.loc[worst["grows"] & (worst["climate"] == MEASURED), "depth_m"]).size:
        text += f" On days of growth the best depth is {_range(depth_m, '.4g', ' m')}."
    for at in years.index[1:]:
        text += f" {_water(years['climate'][at], years.loc[[at]])}, {_lean_days(years.loc[at])}."
    return text


def _lean_days(year: pd.Series) -> str:
    if not year["days_without_growth"]:
        return f"some depth gives growth on each of the {count(year['days'], 'day')}"
    text = (
        f"no measured depth gives growth on {year['days_without_growth']:,} of {count(year['days'], 'day')}"
    )
    notes = [f"lack of oxygen is the cause on {year['days_squeezed']:,}"] * bool(year["days_squeezed"])
    if year["longest_spell_days"] > 1:
        notes.insert(0, f"the longest spell is from {_day(year['spell_start'])} to {_day(year['spell_end'])}")
    return f"{text} ({'; '.join(notes)})" if notes else text


def _how_steady(ranked: pd.DataFrame, best: pd.Series, of_years: bool) -> list[str]:
    """Whether the best stays the best in other years, and on other feeding."""
    runs = ranked[(ranked["climate"] == MEASURED) & ranked["rank"].notna()]
    names = runs["year"].astype(str) if of_years else place_names(ranked)[runs.index]
    runs, sentences = runs.assign(name=names, year=0 if of_years else runs["year"].fillna(0)), []
    own = runs[(runs["feeding"] == best["feeding"]) & runs.duplicated(["year", "feeding"], keep=False)]
    own = own[own["name"] == best["name"]]
    if len(own) > 1:
        firsts = f"{(own['rank'] == 1).sum()} of the {len(own)} years"
        sentences.append(f"{capitalized(best['name'])} is the best in {firsts} in which it is ranked.")
    rivals = runs[(runs["year"] == runs.loc[best.name, "year"]) & (runs["feeding"] != best["feeding"])]
    firsts_by_feeding = rivals[rivals["rank"] == 1].groupby("feeding", sort=False)["name"]
    if others := [f"{_names(names)} at {feeding}" for feeding, names in firsts_by_feeding]:
        steady = rivals.loc[rivals["rank"] == 1, "name"].eq(best["name"]).all()
        sentences.append(f"The best is {'still ' * bool(steady)}{listed(others)}.")
    return sentences


def _water(climate: str, runs: pd.DataFrame) -> str:
    if climate != PROJECTED:
        return f"In water {climate}"
    years = runs["year"].dropna()
    return "In the projection" + (f" for {_range(years, 'd')}" if len(years) else "")


def _measured(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[(runs["climate"] == MEASURED) & (runs["feeding"] == runs["feeding"].iloc[0])]


def _kinds(focus: pd.DataFrame) -> tuple[str, str]:
    """What the runs in focus are, in the singular and the plural."""
    if len(focus.drop_duplicates(PLACE)) == 1:
        return "year", "years"
    if focus["depth_m"].isna().all():
        return "site", "sites"
    return ("depth", "depths") if focus["site"].nunique() == 1 else ("place", "places")


def _labels(runs: pd.DataFrame, among: pd.DataFrame) -> pd.Series:
    names, years = place_names(among)[runs.index], runs["year"].astype("string").fillna("")
    if among["year"].nunique() < 2:
        return names
    return years if len(among.drop_duplicates(PLACE)) == 1 else names + " in " + years


def _names(names: pd.Series) -> str:
    more = [f"{len(names) - _NAMES_TOLD:,} more"] * (len(names) > _NAMES_TOLD)
    return listed([*names.iloc[:_NAMES_TOLD], *more])


def _ends(run: pd.Series) -> str:
    if run["status"] != OK:
        return f"starves on {_day(run['starved_on'])}" if run["status"] == STARVED else "has no result"
    change = run["end_weight_g"] / run["start_weight_g"] - 1
    return f"{'grows' if change > 0 else 'falls'} to {number(run['end_weight_g'], 4)} g ({change:+,.0%})"


def _dates(run: pd.Series, with_year: bool = True) -> str:
    start, end = run["start_date"], run["end_date"]
    if not with_year or pd.isna(run["year"]):
        return f"from {_day(start)} to {_day(end)}"
    return f"from {_day(start) if start.year == end.year else spell(start)} to {spell(end)}"


def _day(date: pd.Timestamp) -> str:
    return f"{date.day} {calendar.month_name[date.month]}"


def _range(values: pd.Series, style: str, unit: str = "") -> str:
    low, high = (format(value, style) for value in (values.min(), values.max()))
    return f"{low}{unit}" if low == high else f"{low}{unit * (unit == '%')} to {high}{unit}"
