"""Sentences on how hard one fish feeds and what it eats, and on a scenario against its base."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from piscivore.present.page import Page
from piscivore.present.words.population import odd_years, totals
from piscivore.present.words.population import span as span
from piscivore.present.words.population import who as who
from piscivore.present.words.wording import capitalized, count, listed, number
from piscivore.settings.study import Study
from piscivore.study.predators.periods import GIVEN, KEY
from piscivore.study.predators.selection import describe


def mass(grams: float) -> str:
    """In grams, or in kilograms from 1,000."""
    return f"{number(grams / 1000)} kg" if abs(grams) >= 1000 else f"{number(grams)} g"


def kilograms(amounts_kg: pd.Series) -> tuple[float, str]:
    """The factor and the unit that keep an axis of these kilograms short."""
    return (
        (1e-6, "million kg")
        if amounts_kg.max() >= 2e6
        else (1e-3, "thousand kg")
        if amounts_kg.max() >= 1e4
        else (1, "kg")
    )


def between(lowest: str, highest: str) -> str:
    """A range, or its one value."""
    return lowest if lowest == highest else f"{lowest} to {highest}"


def tell_fit_troubles(page: Page, p_values: pd.DataFrame) -> None:
    """Put each kind of failed fit, and any p above 1, on the page."""
    for _, failed in p_values[p_values["status"] != "ok"].groupby("status"):
        page.failure(f"No result for {describe(failed)}. {failed['note'].iloc[0]}")
    high = p_values[p_values["p"] > 1].sort_values("p", ascending=False)
    if len(high):
        page.warning(
            f"The feeding level p is above 1 for {describe(high)}, up to {high['p'].max():.2f}: more than "
            "such a fish is thought able to eat. "
            "Check the weights, the temperatures and the prey's energy density."
        )


def trends_in_words(trends: pd.DataFrame, name: str) -> str:
    """Which of the series in a table of trends rise and which fall, with limits, and which do neither."""
    names = trends[name].astype(str)
    if "predator" in trends and name != "predator" and trends["predator"].nunique() > 1:
        names = names + " " + trends["predator"]
    if "season" in trends and name != "season":
        names = names.mask(trends["season"].notna(), names + " in " + trends["season"].astype(str))
    parts = []
    for trend, rows in trends.assign(series=names).groupby("trend", sort=False):
        if verb := {"rising": "rises", "falling": "falls"}.get(str(trend)):
            sizes = (f"{row.series} ({change_a_decade(row)})" for row in rows.itertuples())
            parts.append(f"{verb} for {listed(sizes)}")
        elif len(rows) == len(trends) > 2:
            parts.append(f"has no clear trend for any {name} with years enough to tell")
        else:
            parts.append(f"has no clear trend for {listed(rows['series'].unique())}")
    return "; it ".join(parts)


def change_a_decade(trend: Any) -> str:
    """A row of a table of trends: +2.8% a decade, 95% limits +0.50 to +5.1."""
    change, lower, upper = (
        ("+" if percent > 0 else "") + number(percent, 2)
        for percent in (trend.change_percent_decade, trend.lower_percent_decade, trend.upper_percent_decade)
    )
    return f"{change}% a decade, 95% limits {lower} to {upper}"


def more_or_less(change_percent: float) -> str:
    """12% more, 3.0% less, or the same."""
    if not abs(change_percent) >= 0.05:
        return "the same"
    return f"{number(abs(change_percent), 2)}% {'more' if change_percent > 0 else 'less'}"


def population_findings(
    study: Study, population: pd.DataFrame, numbers: pd.DataFrame, days: pd.Series
) -> Iterator[str]:
    """What each group eats in a year, and the years that are not whole. `days` is by predator and group."""
    yield from totals(study, population, numbers, days.reset_index(name="days"))
    yield from odd_years(population)


def parameter_sources(parameters: pd.DataFrame) -> Iterator[str]:
    """Where each row of parameters comes from."""
    for source, rows in parameters.groupby("source", sort=False):
        yield f"The source for {listed(rows['species'].unique())}: {source or 'not given'}."


def overrides(parameters: pd.DataFrame) -> Iterator[str]:
    """That the study file changes published parameters. Their codes are left to the table."""
    changed = parameters[parameters["overridden"]]
    if len(changed):
        yield (
            f"The study file sets {count(len(changed), 'parameter')} of "
            f"{listed(changed['species'].unique())} "
            "in place of the source's; the table of parameters marks which."
        )


def feeding_levels(p_values: pd.DataFrame, periods: pd.DataFrame) -> Iterator[str]:
    """The range of p in each group, telling what was worked out from what was given."""
    rows = p_values.assign(given=periods["basis"].isin(GIVEN)).dropna(subset="p")
    for given, kind in rows.groupby("given"):
        levels = [
            f"{between(f'{p.min():.0%}', f'{p.max():.0%}')} for {who(*names)}"
            for names, p in kind.groupby(["predator", "group"], sort=False)["p"]
        ]
        how = "was set at" if given else "works out at"
        spread = " A range runs over the cohorts, seasons and years, and is no margin of error."
        spread *= any("% to " in level for level in levels)
        yield f"As a share of the most that a fish could eat, feeding {how} {listed(levels)}.{spread}"


def amounts(yearly: pd.DataFrame) -> Iterator[str]:
    """The cohorts of each predator that eat least and most, as the means of their years."""
    for name, rows in yearly.dropna(subset="consumption_g").groupby("predator", sort=False):
        means = rows.groupby("cohort")[["consumption_g", "days"]].mean().sort_values("consumption_g")
        ends = [
            f"{mass(row.consumption_g)} {span(row.days)} ({row.Index})"
            for row in means.iloc[[0, -1]].itertuples()
        ]
        yield f"The average {name} eats {between(*ends)}."


def one_p_a_year(both: pd.DataFrame) -> Iterator[str]:
    """What one p for all seasons does to a year's total."""
    if len(percent := both["difference_percent"].dropna()):
        yield (
            f"One p a year changes a cohort's yearly total by a median of {percent.median():+.1f}% "
            f"({count(len(percent), 'total')})."
        )


def alternative_species(either: pd.DataFrame) -> Iterator[str]:
    """How much more or less is eaten with the other row of parameters, in all and by season."""
    columns = ["consumption_g", "alternative_consumption_g"]
    for (name, other), rows in either.groupby(["predator", "alternative"], sort=False):
        fitted = rows.dropna(subset=columns)
        if not fitted["consumption_g"].sum() > 0:
            yield f"{capitalized(name)} has no result with both its own row and '{other}'."
            continue
        seasons = fitted.groupby("season", sort=False)[columns].sum().query("consumption_g > 0")
        change = 100 * (seasons["alternative_consumption_g"] / seasons["consumption_g"] - 1)
        notes = [f"{season} season: {percent:+.0f}%" for season, percent in change.items()]
        if len(fitted) < len(rows):
            notes.append(f"leaving out {count(len(rows) - len(fitted), 'failed fit')}")
        overall = 100 * (fitted["alternative_consumption_g"].sum() / fitted["consumption_g"].sum() - 1)
        detail = f" ({'; '.join(notes)})" if notes else ""
        yield f"With the row '{other}', the average {name} eats {more_or_less(overall)}{detail}."


NOTHING_SHARED = "The base study has no result for the same fish over the same days, so nothing is compared."


def one_fish(
    change: pd.DataFrame, base: pd.DataFrame, changed: pd.DataFrame, base_title: str
) -> Iterator[str]:
    """How one fish eats and grows, in the rows of `change`. The others list each study's periods.

    What was held is read from the results, since a study that gives p holds it whatever its settings say.
    """
    values = [f"{study}{name}" for study in ("base_", "") for name in ("consumption_g", "growth_g")]
    compared = change.dropna(subset=values)
    if compared.empty:
        yield NOTHING_SHARED
    for name, rows in compared.groupby("predator", sort=False):
        mean = rows.groupby(["cohort", "year"], dropna=False)[[*values, "days"]].sum().mean()
        eats = _eats(mean["base_consumption_g"], mean["consumption_g"])
        if np.isclose(mean["growth_g"], mean["base_growth_g"], rtol=1e-3, atol=1e-6):
            outcome = f"growing just as much, the average {name} {eats}"
        else:
            same_p = np.allclose(rows["p"], rows["base_p"], rtol=1e-6)
            outcome = (
                f"{'feeding just as hard, ' * same_p}the average {name} {eats}. "
                f"It {_gains(mean['growth_g'])} {span(mean['days'])}, "
                f"where in the base study it {_gains(mean['base_growth_g'])}"
            )
        yield (
            f"Against the base study ({base_title}), {outcome}.{_left_out(rows, base, changed, ['predator'])}"
        )


def population(
    base: pd.DataFrame, changed: pd.DataFrame, shared: pd.DataFrame, base_title: str
) -> Iterator[str]:
    """How each group's total differs between two tables of population consumption, in `shared` periods."""
    before, after = (
        table.groupby(KEY, dropna=False)["consumption_kg"].sum(skipna=False).reset_index(name=name)
        for name, table in (("before", base), ("after", changed))
    )
    compared = shared.merge(before).merge(after).dropna(subset=["before", "after"])
    if compared.empty:
        yield NOTHING_SHARED
    for (name, group), rows in compared.groupby(["predator", "group"], sort=False):
        eat = _eats(1000 * rows["before"].sum(), 1000 * rows["after"].sum()).replace("eats", "eat", 1)
        left_out = _left_out(rows, base, changed, ["predator", "group"])
        yield f"Against the base study ({base_title}), {who(name, group)} together {eat}.{left_out}"


def _eats(before_g: float, after_g: float) -> str:
    if before_g > 0:
        return f"eats {more_or_less(100 * (after_g / before_g - 1))}"
    return f"eats {mass(after_g)}, against nothing"


def _gains(growth_g: float) -> str:
    return f"{'loses' if growth_g < 0 else 'gains'} {mass(abs(growth_g))}"


def _left_out(compared: pd.DataFrame, base: pd.DataFrame, changed: pd.DataFrame, by: list[str]) -> str:
    either = pd.concat([changed, base]).drop_duplicates(KEY).merge(compared[by].drop_duplicates())
    if len(either) <= len(compared):
        return ""
    return (
        f" That covers only the {count(len(compared), 'period')} of {len(either):,} (each a cohort's year or "
        "season) for which both studies have a result."
    )
