"""Sentences computed from the tables of predators' results."""

from collections.abc import Iterator

import pandas as pd

from piscivore.model.trends import extremes
from piscivore.present.wording import capitalized, listed, number
from piscivore.study.predators.periods import WHOLE_POPULATION
from piscivore.study.predators.population import yearly_totals
from piscivore.study.predators.selection import describe
from piscivore.study.schema.study import Study


def who(predator: str, group: str) -> str:
    return predator if group == WHOLE_POPULATION else f"{group} {predator}"


def mass(grams: float) -> str:
    return f"{number(grams / 1000)} kg" if abs(grams) >= 1000 else f"{number(grams)} g"


def kilograms(amounts_kg: pd.Series) -> tuple[float, str]:
    """The factor and the unit that keep an axis of these kilograms short."""
    return (
        (1e-6, "million kg")
        if amounts_kg.max() >= 2e6
        else (1e-3, "tonnes")
        if amounts_kg.max() >= 1e4
        else (1, "kg")
    )


def between(lowest: str, highest: str) -> str:
    return lowest if lowest == highest else f"{lowest} to {highest}"


def fit_troubles(p_values: pd.DataFrame) -> Iterator[tuple[bool, str]]:
    """For each kind of trouble in a table of p values: whether it is a failure, and what to say."""
    for _, failed in p_values[p_values["status"] != "ok"].groupby("status"):
        yield True, f"No result for {describe(failed)}. {failed['note'].iloc[0]}"
    high = p_values[p_values["p"] > 1].sort_values("p", ascending=False)
    if len(high):
        yield False, (
            f"p is above 1 for {describe(high)}, up to {high['p'].max():.2f}: more than such a fish is "
            "thought able to eat. Check the weights, the temperatures and the prey's energy density."
        )  # fmt: skip


def trends_in_words(trends: pd.DataFrame, name: str) -> str:
    """Which of the series in a table of trends rise, which fall, and which do neither."""
    parts = []
    for trend, rows in trends.groupby("trend", sort=False):
        sizes = rows["change_percent_decade"].abs()
        size = between(number(sizes.min(), 2), number(sizes.max(), 2))
        verb = {"rising": f"rises by {size}% a decade", "falling": f"falls by {size}% a decade"}
        parts.append(f"{verb.get(str(trend), 'has no clear trend')} for {listed(rows[name].unique())}")
    return "; it ".join(parts)


def more_or_less(change_percent: float) -> str:
    if not abs(change_percent) >= 0.05:
        return "the same"
    return f"{number(abs(change_percent), 2)}% {'more' if change_percent > 0 else 'less'}"


def population_findings(study: Study, population: pd.DataFrame, days: pd.Series) -> Iterator[str]:
    """What each group eats in a year, and its main prey. `days` is how much of that year is simulated."""
    ranges = extremes(yearly_totals(population, []), "consumption_kg", ["predator", "group"])
    for name, groups in ranges.groupby("predator", sort=False):
        parts = []
        for row in groups.itertuples():
            its = population[(population["predator"] == name) & (population["group"] == row.group)]
            by_prey, length = its.groupby("prey")["consumption_kg"].sum(), days[name, row.group]
            part = f"{capitalized(who(row.predator, row.group))} eat {number(row.mean)} kg of prey"
            part += " a year" if length >= 360 else f" in {length:.0f} days"
            if row.max > row.min:
                part += f" (from {number(row.min)} in {row.year_of_min}"
                part += f" to {number(row.max)} in {row.year_of_max})"
            if by_prey.sum() > 0:
                part += f", {by_prey.max() / by_prey.sum():.0%} of it {by_prey.idxmax()}"
            parts.append(f"{part}.")
        yield " ".join([*parts, study.predators[str(name)].abundance.assumption]).strip()
