"""A lake's result tables, by the names of their files."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import pandas as pd

from piscivore.model.trends import extremes, linear_trends
from piscivore.settings.study import Study
from piscivore.study.predators import abundance, fish_sample, physiology, population, weight_at_age
from piscivore.study.predators.feeding import Schedule, fit_schedule
from piscivore.study.predators.periods import LABELS
from piscivore.study.predators.population import ALL_PREY, comparable_years
from piscivore.study.sensitivity.every_input import (
    change_each,
    factors_of,
    response,
    with_diet,
    with_energy_ratio,
    with_p,
)
from piscivore.study.supply.balance import Balance, has_balance, with_balance_errors
from piscivore.study.uncertainty import mean_year
from piscivore.study.uncertainty.all_predators import who_eats
from piscivore.study.uncertainty.errors import input_label
from piscivore.study.uncertainty.shortfall import with_lake_errors

if TYPE_CHECKING:
    from piscivore.analysis.lake import Lake

_AMOUNTS = {"consumption_g": population.ALL_PREY, "fish_consumption_g": population.PREY_FISH}
_FISH_COLUMNS = {
    "predator": "str",
    "year": "Int64",
    "sex": "str",
    "age": float,
    "length_mm": float,
    "weight_g": float,
}


def sampled_fish(study: Study) -> pd.DataFrame:
    """Return a row for each sampled fish of each predator."""
    parts = []
    for name, predator in study.predators.items():
        sizes, surveys = predator.weight_at_age, predator.surveys
        if fish_sample.on_curve(predator):
            for sample in fish_sample.samples(predator):
                measured = {"age": sample.age, "length_mm": sample.length_mm, "weight_g": sample.weight_g}
                parts.append(pd.DataFrame(measured).assign(predator=name, year=sample.year, sex=sample.sex))
        elif sizes and sizes.fish:
            parts.append(weight_at_age.read_by_sex(predator, sizes.fish).assign(predator=name))
        elif surveys and surveys.fish:
            parts.append(surveys.fish.read().assign(predator=name))
    fish = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    return fish.reindex(columns=list(_FISH_COLUMNS)).astype(_FISH_COLUMNS)


def summary(lake: "Lake") -> pd.DataFrame:
    """Return each predator's cohorts, its range of p, and the kilograms that it eats in a mean year."""
    fits = lake.p_values().groupby("predator", sort=False)
    table = fits.agg(cohorts=("cohort", "nunique"), lowest_p=("p", "min"), highest_p=("p", "max"))
    eaten = population.comparable_years(lake.consumption(), ["predator"])
    yearly_kg = eaten.groupby(["predator", "year"], dropna=False)["consumption_kg"].sum(skipna=False)
    table["consumption_kg"] = yearly_kg.groupby("predator").mean()
    return table.reset_index()


def yearly_amounts(totals: pd.DataFrame) -> pd.DataFrame:
    """Return the grams that one fish of each cohort eats in each year, and the days that this covers."""
    amounts = [name for name in _AMOUNTS if name in totals]
    years = totals.groupby(["predator", "cohort", "age", "year"], as_index=False, dropna=False, sort=False)
    return years[[*amounts, "days"]].sum(skipna=False)


def _individual_ranges(lake: "Lake") -> pd.DataFrame:
    """Return each cohort's mean, lowest and highest year, of the years that have all its seasons."""
    totals = lake.table("individual_totals")
    whole_years = population.comparable_years(totals, ["predator", "cohort"])
    yearly = yearly_amounts(totals).merge(whole_years[["predator", "cohort", "year"]].drop_duplicates())
    ranges = [
        extremes(yearly, name, ["predator", "cohort", "age"]).assign(of=prey)
        for name, prey in _AMOUNTS.items()
        if name in yearly
    ]
    return pd.concat(ranges).dropna(subset="year_of_min")


def _sample_fits(lake: "Lake") -> pd.DataFrame:
    """Return each growth curve that was fitted to sampled fish; no rows where there is none."""
    fits = [
        fish_sample.sample_fits(predator).assign(predator=name)
        for name, predator in lake.study.predators.items()
        if fish_sample.on_curve(predator)
    ]
    return pd.concat(fits, ignore_index=True) if fits else pd.DataFrame()


def _weight_at_age(lake: "Lake") -> pd.DataFrame:
    """Return the mean size at each age; no rows where the study gives its stanzas' weights directly."""
    sizes = [
        weight_at_age.mean_sizes(predator).assign(predator=name)
        for name, predator in lake.study.predators.items()
        if predator.weight_at_age
    ]
    return pd.concat(sizes, ignore_index=True) if sizes else pd.DataFrame()


def _temperature_occupied(lake: "Lake") -> pd.DataFrame:
    """Return the mean, lowest and highest temperature of each period."""
    schedule = lake.schedule
    days_c = pd.Series(schedule.temperature_c.T[schedule.running.T])
    by_period = days_c.groupby(schedule.periods.index.repeat(schedule.periods["days"]))
    return schedule.periods[LABELS].join(by_period.agg(mean_c="mean", min_c="min", max_c="max"))


def _weight_trends(lake: "Lake") -> pd.DataFrame:
    """Return the trend over the years in each cohort's start weight."""
    return linear_trends(lake.table("growth"), "start_weight_g", ["predator", "cohort", "season"])


def _abundance(lake: "Lake") -> pd.DataFrame:
    """Return the periods that have a number, with the fish alive at the start and the end of each."""
    return abundance.start_numbers(lake.study, lake.schedule.periods).dropna(subset="number")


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
    layout = lake.layout
    if every_input:
        responses = change_each(layout, factors_of(layout), steps_percent)
        return responses.assign(input=responses["factor"].map(input_label))
    tables = []
    for step in steps_percent:
        times = 1 + step / 100
        for factor in THREE_FACTORS:
            schedule = _changed(lake, factor, times)
            responses = response(layout, lake.feeding, fit_schedule(schedule))
            tables.append(responses.assign(factor=factor, change_percent=step, input=THREE_FACTORS[factor]))
    return pd.concat(tables, ignore_index=True)


def _changed(lake: "Lake", factor: str, times: float) -> Schedule:
    """Return the lake's schedule with one of the `THREE_FACTORS` multiplied."""
    if factor == "p":
        return with_p(lake.feeding, times)
    if factor == "diet":
        return with_diet(lake.layout, times)
    return with_energy_ratio(lake.schedule, times)


def comparable_p(lake: "Lake") -> pd.DataFrame:
    """Return the rows of the table of p from the years in which a group has the same cohorts."""
    return comparable_years(lake.feeding.p_values(), ["predator", "group"])


def input_errors(lake: "Lake") -> pd.DataFrame:
    """Return the error of each input, and where it comes from."""
    return with_balance_errors(lake.study, with_lake_errors(lake.study, lake.draws.errors.table))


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


def _prey_balance(lake: "Lake") -> pd.DataFrame:
    """Return what is eaten of each prey in each year, against its stock; no rows if that is not known."""
    return Balance(lake.draws, lake.feeding).by_year() if has_balance(lake.study) else pd.DataFrame()


def _mean_prey_balance(lake: "Lake") -> pd.DataFrame:
    """Return what is eaten of each prey in a mean year, against its stock; no rows if that is not known."""
    return Balance(lake.draws, lake.feeding).mean_year() if has_balance(lake.study) else pd.DataFrame()


TABLES: dict[str, Callable[["Lake"], pd.DataFrame]] = {
    "temperature_occupied": _temperature_occupied,
    "sample_fits": _sample_fits,
    "weight_at_age": _weight_at_age,
    "growth": lambda lake: lake.feeding.growth(),
    "weight_trends": _weight_trends,
    "species_parameters": lambda lake: physiology.parameter_table(lake.schedule.species),
    "p_values": lambda lake: lake.p_values(),
    "individual_consumption": lambda lake: lake.individual_consumption(),
    "individual_totals": lambda lake: lake.feeding.totals(lake.study.prey_fish),
    "individual_ranges": _individual_ranges,
    "abundance": _abundance,
    "survival_regressions": lambda lake: abundance.regression_table(lake.study),
    "population_consumption": lambda lake: lake.consumption(),
    "population_totals": lambda lake: population.yearly_totals(lake.consumption(), lake.study.prey_fish),
    "population_coverage": lambda lake: population.coverage(lake.consumption()),
    "population_by_month": lambda lake: population.consumption_by_month(lake.study, lake.feeding),
    "population_biomass": lambda lake: population.biomass_and_production(lake.study, lake.feeding),
    "prey_balance": _prey_balance,
    "mean_prey_balance": _mean_prey_balance,
    "comparable_p": comparable_p,
    "input_errors": input_errors,
    "failed_draws": failed_draws,
    "convergence": convergence,
    "who_eats": lambda lake: who_eats(lake.draws, lake.feeding),
    "mean_consumption": mean_consumption,
    "individual_uncertainty": individual_uncertainty,
    "cohort_uncertainty": cohort_uncertainty,
}
