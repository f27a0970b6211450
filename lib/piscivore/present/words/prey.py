"""Sentences on the prey: how they have fared, what they produce, and what is eaten of it."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from piscivore.model.trends import is_peak
from piscivore.present.words.population import years_in_words
from piscivore.present.words.predators import change_a_decade, trends_in_words, who
from piscivore.present.words.wording import listed, number
from piscivore.settings.prey_supply import PreySupply
from piscivore.settings.study import Study
from piscivore.study.surveys.diet import unsampled_seasons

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


def surplus_production(totals: pd.DataFrame) -> str:
    """Each prey's surplus production in its mean, poorest and best year."""
    surplus = totals.pivot(index="prey", columns="level", values="surplus_production_kg_ha")
    amounts = (
        f"{number(row.mean)} kg/ha of {row.Index}"
        + f" ({number(row.low)} in the poorest year, {number(row.high)} in the best)"
        * bool(row.high > row.low)
        for row in surplus.itertuples()
    )
    return (
        f"The prey that die in a mean year, which is the most that predators could take, come to "
        f"{listed(amounts)}. These have no interval: any error in the surveys passes straight into them."
    )


def assumed_hatch(settings: PreySupply) -> Iterator[str]:
    """The prey whose hatch is a curve, not a count."""
    if uncounted := [prey for prey, population in settings.populations.items() if population.hatch.curve]:
        yield f"The weekly hatch of {listed(uncounted)} follows a normal curve, for lack of counts."


def within_reach(balance: pd.DataFrame) -> Iterator[str]:
    """The share of each prey's surplus that adults can reach. Margins are told with their chances."""
    parts = [
        f"{name} can reach "
        + listed(
            f"{row.available_kg_ha / row.surplus_production_kg_ha:.0%} of the {row.prey}"
            for row in rows.itertuples()
        )
        for name, rows in balance.dropna(subset="available_kg_ha").groupby("predator", sort=False)
    ]
    if parts:
        yield (
            f"Of the prey that die each year, the oldest {'; the oldest '.join(parts)}. The rest are of the "
            "wrong size or in other water, by limits that are taken as exact. Whether that is enough is told "
            'with the chance of a shortfall, under "How much they eat".'
        )


def prey_eaten(use: pd.DataFrame) -> Iterator[str]:
    """How much of each prey's surplus production all predators eat."""
    for row in use.dropna().itertuples():
        yield (
            f"By the best estimates, predators eat {number(row.eaten_kg_ha, 2)} kg/ha of {row.prey}: "
            f"{row.ecotrophic_coefficient:.0%} of its surplus production."
        )


def prey_needed(needed: pd.DataFrame, more: float) -> Iterator[str]:
    """The prey that it would take if each predator in turn ate `more`, a share."""
    for name, rows in needed.groupby("predator", sort=False):
        short = [
            f"{row.more_prey_percent:.0f}% more {row.prey}"
            for row in rows.query("more_prey_percent > 0").itertuples()
        ]
        if short:
            yield f"By the best estimates, if {name} ate {more:.0%} more the lake would need {listed(short)}."


def borrowed_diets(study: Study, periods: pd.DataFrame) -> Iterator[str]:
    """The seasons and years that take the mean diet for want of stomachs."""
    for name in study.predators:
        for (cohort, season), years in unsampled_seasons(study, name, periods).items():
            when = years_in_words(years)
            yield f"The mean {season} diet of {cohort} {name} stands in for {when} (no data)."


def biases(checks: pd.DataFrame) -> Iterator[str]:
    """The prey whose share by the index differs from the weighed one by more than chance."""
    biased = checks.query("lower > 0 or upper < 0") if "lower" in checks else checks.head(0)
    for name, rows in biased.groupby("predator", sort=False):
        gaps = listed(f"{row.prey} ({100 * row.difference:+.1f} points)" for row in rows.itertuples())
        yield f"In {name}, the index differs from the weighed diet by more than chance for {gaps}."
