"""The sentences that follow the tables on availability, sensitivity and uncertainty."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import pandas as pd

from piscivore.analysis.uncertainty import THREE_FACTORS, cohort_uncertainty
from piscivore.present.page import Page
from piscivore.present.words import headline, prey, sensitivity, uncertainty
from piscivore.present.words.predators import tell_fit_troubles
from piscivore.study.sensitivity.every_input import ranked
from piscivore.study.sensitivity.three_factors import COHORT, STEP
from piscivore.study.uncertainty import mean_year
from piscivore.study.uncertainty.layout import Layout

if TYPE_CHECKING:
    from piscivore.analysis.lake import Lake


def _p_trends(page: Page, lake: "Lake", trends: pd.DataFrame) -> None:
    tell_fit_troubles(page, lake.feeding.p_values())
    page.finding(prey.feeding_as_a_sign(trends, lake.study))


def _sensitivity_by_year(page: Page, lake: "Lake", _by_year: pd.DataFrame) -> None:
    tell_fit_troubles(page, lake.feeding.p_values())
    page.say(sensitivity.what_is_varied(Layout(lake.study, lake.schedule)))


def _sensitivity(page: Page, lake: "Lake", by_cohort: pd.DataFrame) -> None:
    page.say(sensitivity.strongest_factors(ranked(by_cohort[~by_cohort["factor"].isin(THREE_FACTORS)])))
    layout = Layout(lake.study, lake.schedule)
    # The table counts the years with a response. The cohort's other years with a result have lost theirs.
    with_result = layout.cohort_years[layout.headline_g(layout.estimate)[0] > 0]
    yearly = by_cohort.merge(with_result, on=COHORT)
    kept = yearly.groupby([*COHORT, *STEP], dropna=False).cumcount() < yearly["years"]
    yearly["response_percent"] = yearly["response_percent"].where(kept)
    page.say(sensitivity.missing_responses(yearly, layout))


def _input_errors(page: Page, lake: "Lake", errors: pd.DataFrame) -> None:
    page.assumption(uncertainty.basis_of_errors(errors))
    page.say(uncertainty.taken_as_exact(lake.draws))
    page.warning(uncertainty.cautions(lake.draws))


def _failed_draws(page: Page, lake: "Lake", _failures: pd.DataFrame) -> None:
    tell_fit_troubles(page, lake.feeding.p_values())
    uncertainty.tell_failed_fits(page, lake.draws)
    error = mean_year.yearly_totals(lake.draws).simulation_error()
    uncertainty.tell_enough_draws(page, error, len(lake.draws))


def _mean_consumption(page: Page, lake: "Lake", eaten: pd.DataFrame) -> None:
    page.finding(headline.population(lake.draws, mean_year.covered_periods(lake.draws), eaten))


def _individual_uncertainty(page: Page, lake: "Lake", _each_fish: pd.DataFrame) -> None:
    covered = mean_year.covered_periods(lake.draws)
    page.finding(headline.one_fish(lake.feeding, covered, cohort_uncertainty(lake)))
    page.finding(headline.what_intervals_hold(lake.draws.errors.table))


SENTENCES: dict[str, Callable[[Page, "Lake", pd.DataFrame], None]] = {
    "p_trends": _p_trends,
    "sensitivity_by_year": _sensitivity_by_year,
    "sensitivity": _sensitivity,
    "input_errors": _input_errors,
    "failed_draws": _failed_draws,
    "mean_consumption": _mean_consumption,
    "individual_uncertainty": _individual_uncertainty,
}
