"""From what one fish eats to what the population eats."""

import pandas as pd

from piscivore.settings.study import Study
from piscivore.study.predators.abundance import numbers_alive, start_numbers
from piscivore.study.predators.feeding import Feeding
from piscivore.study.predators.periods import KEY

ALL_PREY, PREY_FISH = "all prey", "prey fish"


def population_consumption(study: Study, feeding: Feeding) -> pd.DataFrame:
    """Kilograms of each prey eaten by each cohort that has a number: each day's meal times the fish alive."""
    periods = feeding.schedule.periods
    numbers = start_numbers(study, periods)
    eaten_kg = (feeding.prey_consumption_g * numbers_alive(study, periods)).sum(axis=1) / 1000
    columns = {"consumption_kg": eaten_kg}
    if study.area_ha:
        columns["consumption_kg_ha"] = eaten_kg / study.area_ha
    for limit in ("lower", "upper"):
        if numbers[f"{limit}_number"].notna().any():
            columns[f"{limit}_kg"] = eaten_kg * (numbers[f"{limit}_number"] / numbers["number"]).to_numpy()
    return feeding.by_prey(**columns).merge(numbers.dropna(subset="number")[KEY])


def with_prey_totals(by_prey: pd.DataFrame, fish: list[str]) -> pd.DataFrame:
    """The rows once as `all prey`, and those of the prey that are fish once more, under a column `of`."""
    return pd.concat([by_prey.assign(of=ALL_PREY), by_prey[by_prey["prey"].isin(fish)].assign(of=PREY_FISH)])


def complete_years(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The rows of the years in which a group has all its cohorts, since other years' totals are too small.

    A cohort that appears in one year only, such as a tagged fish, is not expected in the others.
    """
    years = table.groupby([*by, "cohort"], dropna=False)["year"].transform("nunique")
    lasting = table["cohort"].where(years > 1)
    present = lasting.groupby([table[name] for name in [*by, "year"]], dropna=False).transform("nunique")
    return table[present == lasting.groupby([table[name] for name in by], dropna=False).transform("nunique")]


def yearly_totals(population: pd.DataFrame, fish: list[str]) -> pd.DataFrame:
    """Each group's consumption of all prey and of prey fish in its complete years; NaN where a fit failed."""
    amounts = [name for name in population if name.endswith(("_kg", "_kg_ha"))]
    rows = with_prey_totals(complete_years(population, ["predator", "group"]), fish)
    totals = rows.groupby(["predator", "group", "of", "year"], dropna=False, sort=False)[amounts].sum(
        skipna=False
    )
    return totals.reset_index().sort_values("year", kind="stable", ignore_index=True)


def cohort_totals(population: pd.DataFrame, numbers: pd.DataFrame, fish: list[str]) -> pd.DataFrame:
    """Each cohort's yearly consumption of all prey and of prey fish, with its number at the year's start."""
    keys = ["predator", "group", "cohort", "year"]
    rows = with_prey_totals(population, fish).groupby([*keys, "of"], dropna=False, sort=False)
    totals = rows["consumption_kg"].sum(skipna=False).reset_index()
    totals = totals.merge(numbers.drop_duplicates(keys)[[*keys, "number"]])
    return totals.assign(one_fish_g=1000 * totals["consumption_kg"] / totals["number"])
