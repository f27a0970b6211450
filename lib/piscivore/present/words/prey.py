"""Sentences on how the prey have fared, and on how the predators follow them."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from piscivore.model.cycles import is_peak
from piscivore.present.words.predators import change_a_decade, trends_in_words, who
from piscivore.present.words.wording import listed, number
from piscivore.settings.study import Study

_YEARS_AT_AN_END = 5


def feeding_as_a_sign(trends: pd.DataFrame, study: Study) -> Iterator[str]:
    """The trends in p, and what they cannot tell."""
    if len(trends):
        groups = [who(*names) for names in zip(trends["predator"], trends["group"], strict=True)]
        named = trends.drop(columns="predator").assign(group=groups)
        yield (
            f"The feeding level (what the fish ate, as a share of the most that they could) "
            f"{trends_in_words(named, 'group')}. That alone cannot tell whether prey have grown scarcer: "
            "it can hold steady while they collapse, and fall for other reasons."
        )
    if not study.availability:
        yield "This study cannot say whether the prey can bear what is eaten: that takes their production."


def index_trends(trends: pd.DataFrame, indices: pd.DataFrame) -> Iterator[str]:
    """How each index has changed: from its first years to its last, and whether that is a clear trend."""
    parts = []
    for row in trends.itertuples():
        its = indices[indices["prey"] == row.prey].sort_values("year")
        years = min(_YEARS_AT_AN_END, len(its) // 2)
        first, last = its["index"].head(years).mean(), its["index"].tail(years).mean()
        ends = f"from {number(first, 2)} to {number(last, 2)}"
        parts.append(f"for {row.prey}, {ends} ({row.trend}: {change_a_decade(row)})")
    if parts:
        yield (
            f"From their first years to their last, the surveys' indices of prey went, {'; '.join(parts)}. "
            "That does not tell what caused it."
        )


def closest_relation(related: pd.DataFrame) -> Iterator[str]:
    """The strongest correlation of consumption with an index."""
    for row in related.loc[related["r"].astype(float).abs().nlargest(1).index].itertuples():
        yield (
            f"The closest relation is between {who(row.predator, row.group)} and the {row.against}: "
            f"{_correlation(row)} over {row.n} years.{_chosen_from(len(related))}"
        )


def _correlation(row: Any) -> str:
    return f"r = {row.r:.2f} (95% limits {row.lower_r:.2f} to {row.upper_r:.2f})"


def _chosen_from(tried: int) -> str:
    return f" It is the best of {tried} tried, so it may look stronger than it is." * (tried > 1)


def daily_intake(by_cohort: pd.DataFrame, study: Study) -> Iterator[str]:
    """What one fish of each cohort eats of the main prey in a day."""
    assert study.prey_surveys is not None
    for name, rows in by_cohort.groupby("predator"):
        eaten = listed(f"{number(row.mean_g_day)} g ({row.cohort})" for row in rows.itertuples())
        one = "On the assumed diet, one" if study.predators[str(name)].diet_assumption else "One"
        yield f"{one} {name} eats {eaten} of {study.prey_surveys.prey} a day."


def against_ceilings(curves: pd.DataFrame) -> Iterator[str]:
    """Each cohort's daily intake beside the ceiling of its published curve."""
    for row in curves.itertuples():
        yield (
            f"One {row.cohort} eats {number(row.min_g_day)} to {number(row.max_g_day)} g a day, by the year. "
            f"The mean is {row.mean_g_day / row.ceiling_g_day:.0%} of the published ceiling "
            f"of {number(row.ceiling_g_day)} g."
        )


def peak_years(index: pd.DataFrame) -> str:
    """The years in which the prey's index peaks."""
    biomass_kg = index.set_index("year")["biomass_kg"]
    return (
        f"Years in which the index is above its neighbours: {listed(biomass_kg.index[is_peak(biomass_kg)])}."
    )


def better_response(fits: pd.DataFrame) -> Iterator[str]:
    """For each cohort, the form of functional response that fits better."""
    if fits.empty:
        yield "No response was fitted: it takes five years with both the prey index and consumption."
    for (name, cohort), rows in fits.groupby(["predator", "cohort"], sort=False):
        gap, best = rows["delta_aicc"].max(), rows.loc[rows["delta_aicc"].idxmin(), "response"]
        verdict = f"{best} fits better" if gap >= 2 else "the two forms fit about equally well"
        level = rows.set_index("parameter").loc["half_saturation_kg", "lower"] == 0
        caveat = " A level line would do too: intake does not clearly rise with prey." if level else ""
        yield f"For {cohort} {name}, {verdict} (AICc differs by {gap:.1f}).{caveat}"


def best_lag(lags: pd.DataFrame) -> Iterator[str]:
    """For each predator, the lag at which its numbers follow the prey most closely."""
    if lags.empty:
        yield "No lag was found: it takes three years with both the prey index and the predator's numbers."
    for name, rows in lags.groupby("predator", sort=False):
        best = rows.loc[rows["r"].idxmax()]
        yield (
            f"The correlation of {name} numbers with the prey is highest at a {best.lag_years:.0f}-year lag: "
            f"{_correlation(best)}.{_chosen_from(len(rows))}"
        )
