"""Sentences computed from the tables of predators' results."""

from collections.abc import Iterator

import pandas as pd

from piscivore.model.trends import extremes
from piscivore.present.wording import listed, number
from piscivore.study.predators.periods import WHOLE_POPULATION
from piscivore.study.predators.population import yearly_totals
from piscivore.study.predators.selection import describe
from piscivore.study.schema.study import Study


def who(predator: str, group: str) -> str:
    return predator if group == WHOLE_POPULATION else f"{predator} ({group})"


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


def population_findings(study: Study, population: pd.DataFrame) -> Iterator[str]:
    """For each predator, what its groups eat in a year, and the prey that makes up most of it."""
    for name, rows in population.dropna(subset="consumption_kg").groupby("predator", sort=False):
        ranges = extremes(yearly_totals(rows, []), "consumption_kg", ["group"])
        parts = [
            f"{number(row.mean)} kg" + ("" if row.group == WHOLE_POPULATION else f" ({row.group})")
            for row in ranges.itertuples()
        ]
        by_prey = rows.groupby("prey")["consumption_kg"].sum()
        when = "an average year" if rows["year"].nunique() > 1 else "a year"
        sentence = f"In the simulated days of {when}, all {name} eat {listed(parts)} of prey"
        if by_prey.sum() > 0:
            sentence += f"; {by_prey.max() / by_prey.sum():.0%} of it is {by_prey.idxmax()}"
        predator = study.predators[str(name)]
        assumed = predator.abundance.assumption or predator.diet_assumption
        yield f"{sentence}." + (
            " This rests on assumed inputs, which are listed with the results." if assumed else ""
        )
