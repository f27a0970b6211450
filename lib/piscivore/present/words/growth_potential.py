"""Sentences on where and when a fish could grow.

A run is one simulated fish: a place, a year, a climate and a way of feeding. `growth` has a row for each
run, `ranked` adds each run's rank among its rivals, and `focus` holds the ranked runs that the report opens
with, the best first.
"""

import calendar
import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from piscivore.files.raw_cells.dates import spell
from piscivore.model.stanzas import OK, STARVED
from piscivore.present.words.wording import between, capitalized, count, listed, mass, mass_unit, number
from piscivore.study.growth_potential.waters import MEASURED, PLACE, PROJECTED, Waters
from piscivore.study.temperature_series import place_names

_MOST_NAMED = 5


def where_best(waters: Waters, ranked: pd.DataFrame, focus: pd.DataFrame) -> str:
    """Return a paragraph on which place, or which year of a lone place, gives the most and least growth."""
    runs = focus[focus["climate"] == MEASURED]
    rivals = runs[runs["rank"].notna()]
    kind = _kind(focus)
    start_kg = waters.settings.start_weight_g / 1000
    scale, unit = mass_unit(start_kg)
    fish = f"a fish of {start_kg * scale:,g} {unit} ({waters.fish.species.name}, {runs['feeding'].iloc[0]})"

    if len(rivals) < 2:
        run = rivals.iloc[0] if len(rivals) else runs.iloc[0]
        place = f" at {run['name']}" if len(waters.measured.places) > 1 else ""
        text = f"{capitalized(_dates(run))}{place}, {fish} {_outcome(run)}."
        if len(runs) > 1:
            text += f" The {count(len(runs), kind)} cannot be ranked against each other."
        return text

    best, worst = rivals.iloc[0], rivals.iloc[-1]
    of_years = kind == "year"
    preposition = _preposition(kind)
    text = f"Of {count(len(rivals), kind)} compared {_dates(best, with_year=not of_years)}, {fish} "
    if worst["rank"] == 1:
        return f"{text}does the same {preposition} all: it {_outcome(best)}."
    winners = _first_few(rivals.loc[rivals["rank"] == 1, "name"])
    text += f"does best {preposition} {winners}: it {_outcome(best)}. "
    text += f"It does worst {preposition} {worst['name']}: it {_outcome(worst)}."
    return " ".join([text, *_how_steady(ranked, best, of_years)])


def _how_steady(ranked: pd.DataFrame, best: pd.Series, of_years: bool) -> Iterator[str]:
    """Yield sentences on whether the `best` run's place stays the best in other years, and on other feeding.

    With `of_years`, the rivals are the years of one place, and only the feeding is looked at.
    """
    runs = ranked[(ranked["climate"] == MEASURED) & ranked["rank"].notna()]
    if of_years:
        runs = runs.assign(name=runs["year"].astype(str), year=0)
    else:
        runs = runs.assign(name=place_names(ranked)[runs.index], year=runs["year"].fillna(0))

    has_rivals = runs.duplicated(["year", "feeding"], keep=False)
    same_place = runs[has_rivals & (runs["feeding"] == best["feeding"]) & (runs["name"] == best["name"])]
    if len(same_place) > 1:
        firsts = f"{(same_place['rank'] == 1).sum()} of the {len(same_place)} years"
        yield f"{capitalized(best['name'])} is the best in {firsts} in which it is ranked."

    other_feeding = runs[(runs["year"] == runs.loc[best.name, "year"]) & (runs["feeding"] != best["feeding"])]
    winners = other_feeding[other_feeding["rank"] == 1]
    if len(winners):
        each = [
            f"{_first_few(names)} at {feeding}"
            for feeding, names in winners.groupby("feeding", sort=False)["name"]
        ]
        verb = "is still" if winners["name"].eq(best["name"]).all() else "is"
        yield f"The best {verb} {listed(each)}."


def when_best(daily: pd.DataFrame, focus: pd.DataFrame) -> str:
    """Return sentences on the best month and the days of loss of the first run in `focus`.

    `daily` has each place's `growth_percent` on each date. The text is empty if that run has none.
    """
    best = focus.iloc[0]
    days = daily[(daily["name"] == best["name"]) & (daily["climate"] == MEASURED)]
    days = days[days["date"].between(best["start_date"], best["end_date"])].dropna(subset="growth_percent")
    if days.empty:
        return ""
    by_month = days.groupby(days["date"].dt.month)["growth_percent"].mean()
    verb = "gains" if by_month.max() > 0 else "loses"
    text = (
        f"the best month is {calendar.month_name[int(by_month.idxmax())]}, when a fish of that weight "
        f"{verb} {number(abs(by_month.max()), 2)}% a day. "
        f"It loses weight on {best['days_losing']:,} of the {count(best['days'], 'day')}."
    )
    if focus["name"].nunique() != 1:
        text = f"{_preposition(_kind(focus))} {best['name']} {text}"
    return capitalized(text)


def what_warming_changes(focus: pd.DataFrame) -> list[str]:
    """Return a paragraph for each other climate: where growth rises or falls, and what p would hold it."""
    usable = focus[focus["rank"].notna()] if focus["rank"].notna().any() else focus
    kind = _kind(focus)
    paragraphs = []
    for climate, runs in usable[usable["climate"] != MEASURED].groupby("climate", sort=False):
        water = _water(str(climate), runs)
        change = runs["weight_change_percent"].dropna()
        if change.empty:
            paragraphs.append(f"{water}, no end weight can be compared with a measured one.")
            continue
        extent = between(f"{change.min():+.1f}%", f"{change.max():+.1f}%")
        sentences = [f"{water}, the end weight changes by {extent}{_rises_and_falls(change, kind)}."]
        if len(runs) > 1 and kind != "year" and runs["rank"].eq(1).sum() == 1:
            best = runs["name"].iloc[0]
            adverb = "still" if best == usable["name"].iloc[0] else "then"
            sentences.append(f"The best {kind} is {adverb} {best}.")
        sentences += _feeding_to_hold_growth(runs.loc[change.index, "p_to_hold_growth"])
        paragraphs.append(" ".join(sentences))
    return paragraphs


def _rises_and_falls(change: pd.Series, kind: str) -> str:
    """Return a clause, after a colon, that counts the changes that are up and down, or "" for only one."""
    if len(change) < 2:
        return ""
    rises, falls = (change > 0).sum(), (change < 0).sum()
    among = count(len(change), kind)
    if rises == len(change):
        return f": it rises in each of the {among}"
    if falls == len(change):
        return f": it falls in each of the {among}"
    return f": it rises in {rises:,} of the {among}, and falls in {falls:,}"


def _feeding_to_hold_growth(p: pd.Series) -> Iterator[str]:
    """Yield sentences on the p that gives each run its measured growth, and on runs where 1 is too little."""
    possible = p[p <= 1]
    if len(possible):
        yield f"To grow as before, the fish would need a p of {_range(possible, '.3f')}."
    if len(possible) < len(p):
        eating = f"In {len(p) - len(possible):,} of {len(p):,}, eating" if len(p) > 1 else "Eating"
        yield f"{eating} all that it can (p = 1) would not give the growth of before."


def reminder(focus: pd.DataFrame) -> str:
    """Return the caveat that growth potential compares temperatures, and is no forecast."""
    return (
        "This is potential, not a forecast. It assumes that the fish feeds alike everywhere and always "
        f"({focus['feeding'].iloc[0]}; p is the share of its maximum that it eats), so it compares "
        "temperatures, and says nothing of food, flow or survival."
    )


def assumptions(waters: Waters, growth: pd.DataFrame) -> list[str]:
    """Return what was taken for granted about warming, oxygen and freezing water, where each applies."""
    sentences = []
    has_oxygen = waters.measured.oxygen_mg_l is not None
    if any(waters.settings.warming_c):
        unchanged = ", and leaves the oxygen as it was" if has_oxygen else ""
        sentences.append(f"Warming adds the same degrees on every day and at every place{unchanged}.")
    if has_oxygen:
        sentences.append(
            f"Fish avoid water whose daily mean is under {waters.settings.min_oxygen_mg_l:g} mg/L of oxygen. "
            "Above that, or where it was not measured, oxygen does not slow growth."
        )
    measured = _measured(growth)
    if floored := measured["days_at_waste_floor"].sum():
        floor_c = next(waters.blocks(measured.head(1))).stanzas.waste_floor_c
        sentences.append(
            f"The water was under {floor_c:g} °C on {floored:,} of the {measured['days'].sum():,} days "
            f"simulated as measured. Egestion and excretion were then taken at {floor_c:g} °C, since their "
            "equations fail near freezing."
        )
    return sentences


def cautions(waters: Waters, growth: pd.DataFrame, ranked: pd.DataFrame) -> list[str]:
    """Return warnings of runs that are not ranked, of fish that could not live, and of water too hot."""
    sentences = list(_not_ranked(_measured(ranked)))
    species = waters.fish.species
    warmest_c = np.nanmax(waters.measured.temperature_c) + growth["warming_c"].max()
    if species.req == 2 and warmest_c + waters.offset_c > species.rto:
        sentences.append(
            f"The water passes {species.rto:g} °C, above which this species' metabolism falls in the model. "
            "Hotter water can then look kinder than warm water, which it is not."
        )
    sentences += _troubled_runs(growth, waters.too_warm_c)
    if waters.too_warm_c == math.inf:
        sentences.append(
            "This species' equations let it eat at any heat, so they overstate growth in hot water."
        )
    return sentences


def _not_ranked(measured: pd.DataFrame) -> Iterator[str]:
    """Yield a sentence for each reason why runs are not ranked; for a lone run, only a reason for doubt."""
    for reason, runs in measured[measured["not_ranked"] != ""].groupby("not_ranked"):
        if len(measured) > 1:
            yield f"Not ranked, since {reason}: {_first_few(_labels(runs, measured))}."
        elif "gap" in str(reason) or "oxygen" in str(reason):
            yield f"The result is doubtful, since {reason}."


def _troubled_runs(growth: pd.DataFrame, too_warm_c: float) -> Iterator[str]:
    """Yield sentences that count the runs that starve, waste away, get too warm to feed or have no result."""
    wasted = growth["end_weight_g"] < growth["start_weight_g"] / 2
    no_result = ~growth["status"].isin([OK, STARVED])
    too_warm = (
        f"some days are too warm to feed ({too_warm_c:g} °C or more). No fish dies of heat in the model, "
        "so those end weights may be too kind"
    )
    troubles = {
        "the fish starves": growth["status"] == STARVED,
        "the fish loses over half its weight, which few would survive": wasted,
        too_warm: growth["days_too_warm"] > 0,
        "the model has no value; see the status in growth_potential.csv": no_result,
    }
    for trouble, affected in troubles.items():
        if affected.any():
            yield f"In {affected.sum():,} of {count(len(growth), 'simulation')}, {trouble}."


def failure(growth: pd.DataFrame) -> str:
    """Return a message that no fish could be grown if no run has a result, and "" if any has."""
    if growth["status"].isin([OK, STARVED]).any():
        return ""
    return "No fish could be grown. Check the species' parameters and the energy densities."


def covering(runs: pd.DataFrame) -> str:
    """Return the runs' feeding and years for a caption: "p = 0.5, in 2014 and in the projection for 2080"."""
    text = runs["feeding"].iloc[0]
    years = runs.loc[runs["climate"] == MEASURED, "year"].dropna()
    if len(years):
        text += f", in {_range(years, 'd')}"
    projected = runs[runs["climate"] == PROJECTED]
    if len(projected):
        text += f" and {_water(PROJECTED, projected).lower()}"
    return text


def squeeze(worst: pd.DataFrame, lean: pd.DataFrame) -> str:
    """Return a paragraph on one lake and year: the best depths, and the days without growth in each climate.

    `worst` has the best depth on each day of that lake and year. `lean` counts the days without growth in
    every lake, year and climate.
    """
    years = worst[["site", "year", "climate", "feeding"]].drop_duplicates().merge(lean)
    first = years.iloc[0]
    text = "For a fish that is free to choose its depth"
    lake_years = len(_measured(lean))
    if lake_years > 1:
        year = "" if pd.isna(first["year"]) else str(first["year"])
        place = " ".join(filter(None, [first["site"], year]))
        text += f" ({place}, the worst of {lake_years:,} lake-years)"
    text += f", {_lean_days(first)}."
    depths_m = worst.loc[worst["grows"] & (worst["climate"] == MEASURED), "depth_m"]
    if len(depths_m):
        text += f" On days of growth the best depth is {_range(depths_m, '.4g')} m."
    for row in years.index[1:]:
        text += f" {_water(years['climate'][row], years.loc[[row]])}, {_lean_days(years.loc[row])}."
    return text


def _lean_days(year: pd.Series) -> str:
    """Return a clause on how many days of a lake's year give no growth at any depth, when, and why."""
    days = count(year["days"], "day")
    if not year["days_without_growth"]:
        return f"some depth gives growth on each of the {days}"
    text = f"no measured depth gives growth on {year['days_without_growth']:,} of {days}"
    notes = []
    if year["longest_spell_days"] > 1:
        notes.append(f"the longest spell is from {_day(year['spell_start'])} to {_day(year['spell_end'])}")
    if year["days_squeezed"]:
        notes.append(f"lack of oxygen is the cause on {year['days_squeezed']:,}")
    return f"{text} ({'; '.join(notes)})" if notes else text


def _water(climate: str, runs: pd.DataFrame) -> str:
    """Return the words that open a sentence on a climate's runs, such as "In the projection for 2080"."""
    if climate != PROJECTED:
        return f"In water {climate}"
    years = runs["year"].dropna()
    return f"In the projection for {_range(years, 'd')}" if len(years) else "In the projection"


def _measured(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the runs in the measured climate that feed as the first run does."""
    return runs[(runs["climate"] == MEASURED) & (runs["feeding"] == runs["feeding"].iloc[0])]


def _kind(focus: pd.DataFrame) -> str:
    """Return what tells the runs in `focus` apart: "year", "site", "depth", or "place" for both of those."""
    if len(focus.drop_duplicates(PLACE)) == 1:
        return "year"
    if focus["depth_m"].isna().all():
        return "site"
    return "depth" if focus["site"].nunique() == 1 else "place"


def _preposition(kind: str) -> str:
    """Return "in" for a year, and "at" for a site, a depth or a place."""
    return "in" if kind == "year" else "at"


def _labels(runs: pd.DataFrame, among: pd.DataFrame) -> pd.Series:
    """Return a name for each of `runs` that tells it from the rest of `among`: its place, year, or both."""
    names = place_names(among)[runs.index]
    if among["year"].nunique() < 2:
        return names
    years = runs["year"].astype("string").fillna("")
    return years if len(among.drop_duplicates(PLACE)) == 1 else names + " in " + years


def _first_few(names: pd.Series) -> str:
    """Return the first five names as a list in words, and how many more there are."""
    shown = list(names.iloc[:_MOST_NAMED])
    if len(names) > _MOST_NAMED:
        shown.append(f"{len(names) - _MOST_NAMED:,} more")
    return listed(shown)


def _outcome(run: pd.Series) -> str:
    """Return how a run ends, as in "grows to 250.0 g (+25%)", "starves on 3 May" or "has no result"."""
    if run["status"] == STARVED:
        return f"starves on {_day(run['starved_on'])}"
    if run["status"] != OK:
        return "has no result"
    change = run["end_weight_g"] / run["start_weight_g"] - 1
    verb = "grows" if change > 0 else "falls"
    return f"{verb} to {mass(run['end_weight_g'] / 1000, digits=4)} ({change:+,.0%})"


def _dates(run: pd.Series, with_year: bool = True) -> str:
    """Return a run's first and last day, as in "from 1 May to 30 June 2014". An undated run gets no year."""
    start, end = run["start_date"], run["end_date"]
    if not with_year or pd.isna(run["year"]):
        return f"from {_day(start)} to {_day(end)}"
    first = _day(start) if start.year == end.year else spell(start)
    return f"from {first} to {spell(end)}"


def _day(date: pd.Timestamp) -> str:
    """Return a date without its year, as in "1 May"."""
    return f"{date.day} {calendar.month_name[date.month]}"


def _range(values: pd.Series, style: str) -> str:
    """Return "lowest to highest" of the values in the format `style`, or one value if they read the same."""
    return between(format(values.min(), style), format(values.max(), style))
