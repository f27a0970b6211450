"""A lake's tables of growth, feeding and consumption, by the names of their files."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import pandas as pd

from piscivore.model.trends import extremes, linear_trends
from piscivore.settings.study import Study
from piscivore.study.predators import abundance, fish_sample, physiology, population, weight_at_age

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


def _weight_trends(lake: "Lake") -> pd.DataFrame:
    return linear_trends(lake.table("growth"), "start_weight_g", ["predator", "cohort", "season"])


def _abundance(lake: "Lake") -> pd.DataFrame:
    return abundance.start_numbers(lake.study, lake.schedule.periods).dropna(subset="number")


TABLES: dict[str, Callable[["Lake"], pd.DataFrame]] = {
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
}
