"""Sentences computed from the tables of predators' results."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from piscivore.present.page import Page
from piscivore.present.words.population import odd_years, totals
from piscivore.present.words.scope import span as span
from piscivore.present.words.scope import who as who
from piscivore.present.words.wording import listed, number
from piscivore.settings.study import Study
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
