"""The sentences that belong to each of a lake's tables."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import pandas as pd

from piscivore.analysis.tables import THREE_FACTORS, cohort_uncertainty, yearly_amounts
from piscivore.present.page import Page
from piscivore.present.words import (
    all_predators,
    balance,
    headline,
    population,
    predators,
    prey,
    sample,
    splits,
    uncertainty,
)
from piscivore.present.words.predators import tell_fit_troubles
from piscivore.study.predators.physiology import energy_sources
from piscivore.study.sensitivity.every_input import COHORT, STEP, ranked
from piscivore.study.uncertainty import mean_year
from piscivore.study.uncertainty.all_predators import counted_periods

if TYPE_CHECKING:
    from piscivore.analysis.lake import Lake


def _temperature_occupied(page: Page, lake: "Lake", _occupied: pd.DataFrame) -> None:
    """Say what temperatures the fish lived in, and what is assumed of freezing water."""
    page.say(sample.lived_in(lake.temperature()))
    page.assumption(sample.freezing(lake.schedule))


def _growth(page: Page, _lake: "Lake", stanzas: pd.DataFrame) -> None:
    """Say which stanzas lose weight."""
    page.say(sample.losses(stanzas))


def _weight_trends(page: Page, _lake: "Lake", trends: pd.DataFrame) -> None:
    """Say which cohorts have grown heavier or lighter over the years."""
    page.say(sample.weight_trends(trends))


def _species_parameters(page: Page, lake: "Lake", parameters: pd.DataFrame) -> None:
    """Say where the parameters and the energy densities come from, and which parameters were replaced."""
    page.say(predators.parameter_sources(parameters))
    page.say(energy_sources(lake.study))
    page.assumption(predators.overrides(parameters))


def _p_values(page: Page, lake: "Lake", p_values: pd.DataFrame) -> None:
    """Tell of failed fits, and say how hard the fish fed."""
    tell_fit_troubles(page, p_values)
    page.finding(predators.feeding_levels(p_values, lake.schedule.periods))


def _individual_consumption(page: Page, lake: "Lake", _eaten: pd.DataFrame) -> None:
    """Tell of assumed diets and of failed fits."""
    page.assumption(predator.diet_assumption for predator in lake.study.predators.values())
    tell_fit_troubles(page, lake.p_values())


def _individual_totals(page: Page, _lake: "Lake", totals: pd.DataFrame) -> None:
    """Say how much one fish eats in a year."""
    page.say(predators.amounts(yearly_amounts(totals)))


def _abundance(page: Page, lake: "Lake", numbers: pd.DataFrame) -> None:
    """Tell of failed fits, and of what is assumed of the numbers and of deaths."""
    tell_fit_troubles(page, lake.p_values())
    if lake.study.has_separate_runs:
        page.say("Separate runs of FB4 are not added up. Each one's own fish are in the table fb4_runs.")
    page.assumption(population.assumptions(lake.study))
    page.assumption(splits.taken(lake.study))
    page.assumption(population.deathless(numbers))


def _population_totals(page: Page, lake: "Lake", _totals: pd.DataFrame) -> None:
    """Say what each group eats in a year."""
    numbers = lake.table("abundance")
    page.say(population.totals(lake.study, lake.consumption(), numbers, lake.schedule.periods))


def _population_coverage(page: Page, lake: "Lake", _coverage: pd.DataFrame) -> None:
    """Say which years lack cohorts that the others have."""
    page.finding(population.odd_years(lake.consumption()))


def _p_trends(page: Page, lake: "Lake", trends: pd.DataFrame) -> None:
    """Tell of failed fits, and say what the trend in p suggests of the prey."""
    tell_fit_troubles(page, lake.feeding.p_values())
    page.finding(prey.feeding_as_a_sign(trends, lake.study))


def _prey_balance(page: Page, lake: "Lake", by_year: pd.DataFrame) -> None:
    """Say whether each prey can bear what is eaten of it, and what that takes for granted."""
    if by_year.empty:
        return
    mean = lake.table("mean_prey_balance")
    elsewhere = balance.is_told_elsewhere(lake.study, mean)
    page.finding(balance.verdicts(mean[~elsewhere], by_year))
    page.say(balance.of_all_production(mean[elsewhere]))
    page.finding(balance.typical_turnover(mean))
    tell = page.say if elsewhere.all() else page.finding
    tell(balance.who_is_counted(lake.study, lake.table("population_biomass")))
    page.warning(balance.outside_their_days(mean))
    page.assumption(balance.assumptions(lake.study, by_year))


def _sensitivity_by_year(page: Page, lake: "Lake", _by_year: pd.DataFrame) -> None:
    """Tell of failed fits, and say which prey's share was varied."""
    tell_fit_troubles(page, lake.feeding.p_values())
    page.say(uncertainty.what_is_varied(lake.layout))


def _sensitivity(page: Page, lake: "Lake", by_cohort: pd.DataFrame) -> None:
    """Say which inputs move consumption most, and which changes gave no result."""
    page.say(uncertainty.strongest_factors(ranked(by_cohort[~by_cohort["factor"].isin(THREE_FACTORS)])))
    layout = lake.layout
    # The table counts the years with a response. The cohort's other years with a result have lost theirs.
    with_result = layout.cohort_years[layout.headline_g(layout.estimate)[0] > 0]
    most_years = with_result.groupby(COHORT, dropna=False).size().max()
    yearly = by_cohort[by_cohort["years"] < most_years].merge(with_result, on=COHORT)
    kept = yearly.groupby([*COHORT, *STEP], dropna=False).cumcount() < yearly["years"]
    yearly["response_percent"] = yearly["response_percent"].where(kept)
    page.say(uncertainty.missing_responses(yearly, layout))


def _input_errors(page: Page, lake: "Lake", errors: pd.DataFrame) -> None:
    """Say how many of the errors are assumed, which inputs have none, and what may distort the intervals."""
    page.assumption(uncertainty.basis_of_errors(errors))
    page.say(uncertainty.taken_as_exact(lake.draws))
    page.warning(uncertainty.cautions(lake.draws))


def _failed_draws(page: Page, lake: "Lake", _failures: pd.DataFrame) -> None:
    """Say how many fits failed in the draws, and whether the draws were enough."""
    tell_fit_troubles(page, lake.feeding.p_values())
    uncertainty.tell_failed_fits(page, lake.draws)
    error = mean_year.yearly_totals(lake.draws).simulation_error()
    uncertainty.tell_enough_draws(page, error, len(lake.draws))


def _who_eats(page: Page, lake: "Lake", eaten: pd.DataFrame) -> None:
    """Say what several predators eat together, which then opens the report, or why that is not known."""
    tell = page.finding if len(eaten) else page.warning
    tell(all_predators.together(lake.study, eaten, counted_periods(lake.draws)))


def _mean_consumption(page: Page, lake: "Lake", eaten: pd.DataFrame) -> None:
    """Say what the population eats in a mean year, which is the report's opening sentence."""
    page.finding(headline.population(lake.draws, mean_year.covered_periods(lake.draws), eaten))
    page.finding(splits.if_split_otherwise(lake.alternatives()))


def _individual_uncertainty(page: Page, lake: "Lake", _each_fish: pd.DataFrame) -> None:
    """Say what one fish eats with its limits, and which errors the intervals hold."""
    covered = mean_year.covered_periods(lake.draws)
    page.finding(headline.one_fish(lake.feeding, covered, cohort_uncertainty(lake)))
    page.finding(headline.what_intervals_hold(lake.draws.errors.table))


SENTENCES: dict[str, Callable[[Page, "Lake", pd.DataFrame], None]] = {
    "temperature_occupied": _temperature_occupied,
    "growth": _growth,
    "weight_trends": _weight_trends,
    "species_parameters": _species_parameters,
    "p_values": _p_values,
    "individual_consumption": _individual_consumption,
    "individual_totals": _individual_totals,
    "abundance": _abundance,
    "population_totals": _population_totals,
    "population_coverage": _population_coverage,
    "p_trends": _p_trends,
    "prey_balance": _prey_balance,
    "sensitivity_by_year": _sensitivity_by_year,
    "sensitivity": _sensitivity,
    "input_errors": _input_errors,
    "failed_draws": _failed_draws,
    "who_eats": _who_eats,
    "mean_consumption": _mean_consumption,
    "individual_uncertainty": _individual_uncertainty,
}
"""For a table's name, the function `(page, lake, frame)` that adds its sentences to the page."""
