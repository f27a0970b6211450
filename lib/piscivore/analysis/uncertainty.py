"""The tables on how sure a lake's results are, and on which inputs move them."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import pandas as pd

from piscivore.study.predators.feeding import fit_schedule
from piscivore.study.predators.population import ALL_PREY, comparable_years
from piscivore.study.sensitivity import three_factors
from piscivore.study.sensitivity.every_input import change_each, factors_of
from piscivore.study.uncertainty import mean_year
from piscivore.study.uncertainty.layout import Layout
from piscivore.study.uncertainty.settings import input_label
from piscivore.study.uncertainty.shortfall import with_lake_errors

if TYPE_CHECKING:
    from piscivore.analysis.lake import Lake

THREE_FACTORS = {"p": "feeding level, p", "diet": "diet", "energy_ratio": "energy ratio"}


def sensitivity(
    lake: "Lake", steps_percent: Sequence[float] = (-10, 10), *, every_input: bool = False
) -> pd.DataFrame:
    """Return the change in what one fish of each cohort eats in each year, when one input is changed.

    Parameters
    ----------
    steps_percent : sequence of float
        The changes to make to each input, in percent of its value.
    every_input : bool
        Change each parameter of the species and each other input, in place of p, the diet and the ratio
        of prey to predator energy.

    Returns
    -------
    DataFrame
        `response_percent` for each `factor` and `change_percent`; blank where a fit failed. `input` is the
        factor in words.
    """
    layout = Layout(lake.study, lake.schedule)
    if every_input:
        responses = change_each(layout, factors_of(layout), steps_percent)
        return responses.assign(input=responses["factor"].map(input_label))
    tables = []
    for step in steps_percent:
        times = 1 + step / 100
        schedules = {
            "p": three_factors.with_p(lake.feeding, times),
            "diet": three_factors.with_diet(layout, times),
            "energy_ratio": three_factors.with_energy_ratio(lake.schedule, times),
        }
        for factor, schedule in schedules.items():
            response = three_factors.response(layout, lake.feeding, fit_schedule(schedule))
            tables.append(response.assign(factor=factor, change_percent=step, input=THREE_FACTORS[factor]))
    return pd.concat(tables, ignore_index=True)


def comparable_p(lake: "Lake") -> pd.DataFrame:
    """Return the rows of the table of p from the years in which a group has the same cohorts."""
    return comparable_years(lake.feeding.p_values(), ["predator", "group"])


def input_errors(lake: "Lake") -> pd.DataFrame:
    """Return the error of each input, and where it comes from."""
    return with_lake_errors(lake.study, lake.draws.errors.table)


def failed_draws(lake: "Lake") -> pd.DataFrame:
    """Return how often each stanza's fit failed in the draws, by cause."""
    return lake.draws.failures()


def convergence(lake: "Lake") -> pd.DataFrame:
    """Return each predator's median and limits after ever more draws, in percent of the point estimate."""
    totals = mean_year.yearly_totals(lake.draws)
    running = totals.yearly_mean(["predator"]).convergence()
    percent = {
        f"{name}_percent": 100 * running[f"{name}_{totals.unit}"] / running[f"estimate_{totals.unit}"]
        for name in ("upper", "median", "lower")
    }
    return running[["predator", "after_draws"]].assign(**percent)


def mean_consumption(lake: "Lake") -> pd.DataFrame:
    """Return what each population eats in a mean year, in total and of each prey, with 95% limits."""
    return mean_year.consumption(lake.draws, lake.feeding, mean_year.covered_periods(lake.draws))


def individual_uncertainty(lake: "Lake") -> pd.DataFrame:
    """Return the grams that one fish of each cohort eats in each year, with 95% limits."""
    return lake.draws.one_fish().intervals()


def cohort_uncertainty(lake: "Lake") -> pd.DataFrame:
    """Return the grams of all prey that one fish of each cohort eats in its mean year, with 95% limits."""
    each_fish = lake.draws.one_fish()
    return each_fish.where(each_fish.rows["of"] == ALL_PREY).yearly_mean(["predator", "cohort"]).intervals()


TABLES: dict[str, Callable[["Lake"], pd.DataFrame]] = {
    "comparable_p": comparable_p,
    "input_errors": input_errors,
    "failed_draws": failed_draws,
    "convergence": convergence,
    "mean_consumption": mean_consumption,
    "individual_uncertainty": individual_uncertainty,
    "cohort_uncertainty": cohort_uncertainty,
}
