"""From what one fish eats to what the population eats."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from piscivore.settings.study import Study
from piscivore.study.predators.abundance import NOMINAL, numbers_alive, start_numbers
from piscivore.study.predators.feeding import Feeding
from piscivore.study.predators.periods import KEY
from piscivore.study.predators.selection import period_dates

ALL_PREY, PREY_FISH = "all prey", "prey fish"


def population_consumption(study: Study, feeding: Feeding) -> pd.DataFrame:
    """Kilograms of each prey eaten by each cohort that has a number: each day's meal times the fish alive."""
    periods = feeding.schedule.periods
    numbers = start_numbers(study, periods)
    eaten_kg = (feeding.prey_consumption_g * numbers_alive(study, periods)).sum(axis=1) / 1000
    columns = {"consumption_kg": eaten_kg}
    if study.area_ha:
        columns["consumption_kg_ha"] = np.where(numbers["basis"] == NOMINAL, np.nan, eaten_kg / study.area_ha)
    for limit in ("lower", "upper"):
        if numbers[f"{limit}_number"].notna().any():
            columns[f"{limit}_kg"] = eaten_kg * (numbers[f"{limit}_number"] / numbers["number"]).to_numpy()
    return feeding.by_prey(**columns).merge(numbers.dropna(subset="number")[KEY])


def with_prey_totals(by_prey: pd.DataFrame, fish: list[str]) -> pd.DataFrame:
    """The rows once as `all prey`, and those of the prey that are fish once more, under a column `of`."""
    return pd.concat([by_prey.assign(of=ALL_PREY), by_prey[by_prey["prey"].isin(fish)].assign(of=PREY_FISH)])


def comparable_years(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The rows of the years in which a group has the very same cohorts and seasons, and lacks none.

    A cohort that is seen in one year only is not expected of three or more years that agree without it.
    """
    several = table.groupby(by, dropna=False)["year"].transform("nunique", dropna=False).to_numpy() > 1
    keep = ~several
    for _, rows in table.reset_index(drop=True)[several].groupby(by, dropna=False):
        for year, members, usual in _members_by_year(rows):
            keep[year.index] = set(members) == set(usual)
    return table[keep]


def complete_years(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """As `comparable_years`, for means: a group of new individuals in each year keeps all its years."""
    years = table.groupby([*by, "cohort"], dropna=False)["year"].transform("nunique")
    individuals = years.groupby([table[name] for name in by], dropna=False).transform("max") <= 1
    rows = table.reset_index(drop=True)
    return table[individuals.to_numpy() | rows.index.isin(comparable_years(rows, by).index)]


def _members_by_year(rows: pd.DataFrame) -> list[tuple[pd.DataFrame, list[str], list[str]]]:
    """Each year's rows, the cohorts (with seasons) that it has, and those that a whole year has.

    Cohorts that are named for their year class are known by their age, if that makes more years whole.
    """
    labels = rows.reindex(columns=["cohort", "age", "year", "season", "sex"])
    season = labels["season"].map(" ({})".format, na_action="ignore").astype("str").fillna("")
    sex = labels["sex"].map(" {}".format, na_action="ignore").astype("str").fillna("")
    namings = [labels["cohort"].astype("str") + season]
    ages = labels.drop_duplicates().drop(columns="cohort")
    if labels["age"].notna().all() and not ages.duplicated().any():
        namings.append("age " + labels["age"].astype("str") + sex + season)
    years = [year for _, year in rows.groupby("year", dropna=False)]
    choices = []
    for names in namings:
        members = [list(names[year.index].unique()) for year in years]
        lasting = {name for name, n in Counter(name for year in members for name in year).items() if n > 1}
        whole = Counter(frozenset(year) for year in members if lasting <= set(year))
        usual = max(whole, key=lambda one: (whole[one] * (whole[one] > 2), len(one)), default=None)
        in_order = [name for name in names.unique() if usual is None or name in usual]
        choices.append((whole[usual] if usual else 0, members, in_order))
    _, members, in_order = max(choices, key=lambda choice: choice[0])
    return [(year, its, in_order) for year, its in zip(years, members, strict=True)]


def coverage(population: pd.DataFrame) -> pd.DataFrame:
    """Each group's total in every year, with the cohorts that it `covers`, `lacks` and `adds`.

    Only the years that neither lack nor add any are `compared` with one another.
    """

    def years() -> Iterator[list[object]]:
        groups = population.reset_index(drop=True).groupby(["predator", "group"], sort=False)
        for names, rows in groups:
            for year, members, usual in _members_by_year(rows):
                lacks = [name for name in usual if name not in members]
                adds = [name for name in members if name not in usual]
                total_kg = year["consumption_kg"].sum(skipna=False)
                lists = ("; ".join(cohorts) for cohorts in (members, lacks, adds))
                yield [*names, year["year"].iloc[0], total_kg, not lacks and not adds, *lists]

    columns = ["predator", "group", "year", "consumption_kg", "compared", "covers", "lacks", "adds"]
    return pd.DataFrame(years(), columns=columns).astype({"year": "Int64", "compared": bool})


def consumption_by_month(study: Study, feeding: Feeding) -> pd.DataFrame:
    """Kilograms of each prey that each cohort eats in each month: the mean of its years that have a total."""
    periods = feeding.schedule.periods
    daily_kg = feeding.prey_consumption_g * numbers_alive(study, periods) / 1000
    month = period_dates(periods)[:-1].astype("datetime64[M]").astype(int) % 12 + 1
    months = {str(one): (daily_kg * (month == one)).sum(axis=1) for one in range(1, 13)}
    keys = ["predator", "cohort", "prey"]
    yearly = feeding.by_prey(**months).groupby([*keys, "year"], dropna=False, sort=False)[list(months)]
    means = yearly.sum(skipna=False).dropna().groupby(keys, sort=False).mean().reset_index()
    table = means.melt(keys, var_name="month", value_name="consumption_kg", ignore_index=False)
    return table.astype({"month": int}).sort_index(kind="stable", ignore_index=True)


def yearly_totals(population: pd.DataFrame, fish: list[str]) -> pd.DataFrame:
    """Each group's consumption of all prey and of prey fish in `comparable_years`; NaN if a fit failed."""
    amounts = [name for name in population if name.endswith(("_kg", "_kg_ha"))]
    rows = with_prey_totals(comparable_years(population, ["predator", "group"]), fish)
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
