"""Sentences computed from the tables of predators' results."""

from collections.abc import Iterator

import pandas as pd

from piscivore.model.trends import extremes
from piscivore.present.page import Page
from piscivore.present.words.wording import capitalized, listed, number
from piscivore.settings.study import Study
from piscivore.study.predators.periods import KEY, WHOLE_POPULATION
from piscivore.study.predators.population import yearly_totals
from piscivore.study.predators.selection import describe


def who(predator: str, group: str) -> str:
    return predator if group == WHOLE_POPULATION else f"{group} {predator}"


def mass(grams: float) -> str:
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
    return lowest if lowest == highest else f"{lowest} to {highest}"


def tell_fit_troubles(page: Page, p_values: pd.DataFrame) -> None:
    """Put each kind of failed fit, and any p above 1, on the page."""
    for _, failed in p_values[p_values["status"] != "ok"].groupby("status"):
        page.failure(f"No result for {describe(failed)}. {failed['note'].iloc[0]}")
    high = p_values[p_values["p"] > 1].sort_values("p", ascending=False)
    if len(high):
        page.warning(
            f"p is above 1 for {describe(high)}, up to {high['p'].max():.2f}: more than such a fish is "
            "thought able to eat. Check the weights, the temperatures and the prey's energy density."
        )


def trends_in_words(trends: pd.DataFrame, name: str) -> str:
    """Which of the series in a table of trends rise, which fall, and which do neither."""
    parts = []
    for trend, rows in trends.groupby("trend", sort=False):
        sizes = rows["change_percent_decade"].abs()
        size = between(number(sizes.min(), 2), number(sizes.max(), 2))
        verb = {"rising": f"rises by {size}% a decade", "falling": f"falls by {size}% a decade"}
        names = (
            f"any {name}"
            if len(rows) == len(trends) > 2 and trend not in verb
            else listed(rows[name].unique())
        )
        parts.append(f"{verb.get(str(trend), 'has no clear trend')} for {names}")
    return "; it ".join(parts)


def more_or_less(change_percent: float) -> str:
    if not abs(change_percent) >= 0.05:
        return "the same"
    return f"{number(abs(change_percent), 2)}% {'more' if change_percent > 0 else 'less'}"


def span(days: float) -> str:
    return "a year" if 360 <= days <= 366 else f"in {days:.0f} days"


def population_findings(
    study: Study, population: pd.DataFrame, numbers: pd.DataFrame, days: pd.Series
) -> Iterator[str]:
    """What each group eats in a year, largest first. `days` is how much of that year is simulated."""
    ranges = extremes(yearly_totals(population, []), "consumption_kg", ["predator", "group"])
    at_start = numbers.drop_duplicates(["predator", "cohort", "year"])
    for row in ranges.sort_values("mean_kg", ascending=False).itertuples():
        its, counts = (
            table[(table["predator"] == row.predator) & (table["group"] == row.group)]
            for table in (population, at_start)
        )
        sentence = (
            f"{who(row.predator, row.group)} eat {number(row.mean_kg)} kg of "
            f"prey {span(days[row.predator, row.group])}"
        )
        if row.max_kg > row.min_kg:
            sentence += (
                f" (lowest {number(row.min_kg)} in {row.year_of_min}, "
                f"highest {number(row.max_kg)} in {row.year_of_max})"
            )
        by_prey = its.groupby("prey")["consumption_kg"].sum()
        if by_prey.sum() > 0 and not study.predators[row.predator].diet_assumption:
            sentence += f". The main prey is {by_prey.idxmax()} ({by_prey.max() / by_prey.sum():.0%})"
        abundance = study.predators[row.predator].abundance
        if (counts["basis"] == "back-calculated").any():
            sentence += ". Their numbers are worked back from older fish, not counted"
        elif abundance.assumption and not abundance.back_calculate:
            sentence = (
                f"an assumed {number(counts.groupby('year', dropna=False)['number'].sum().mean())} {sentence}"
            )
        yield f"{capitalized(sentence)}."
    failed = population[population["consumption_kg"].isna()].drop_duplicates(KEY)
    if len(failed):
        others_kg = population.merge(failed[["predator", "year"]].drop_duplicates())["consumption_kg"].sum()
        yield (
            f"There is no total for a year in which a fit failed: {describe(failed)}. "
            f"The other cohorts ate {number(others_kg)} kg then."
        )
