"""From what one fish eats to what the population eats."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from piscivore.settings.study import Study
from piscivore.study.predators.abundance import NOMINAL, follow_numbers, is_nominal, numbers_alive
from piscivore.study.predators.feeding import Feeding
from piscivore.study.predators.periods import KEY
from piscivore.study.predators.selection import period_dates

ALL_PREY = "all prey"
PREY_FISH = "prey fish"
# So many years with the very same cohorts are taken for whole, though another year has one more.
_FEWEST_AGREEING_YEARS = 3


class _Year(NamedTuple):
    """One year's rows of a group, the cohorts that it has, and those that a whole year has."""

    rows: pd.DataFrame
    members: list[str]
    usual: list[str]


def population_consumption(study: Study, feeding: Feeding) -> pd.DataFrame:
    """Return the kilograms of each prey that each cohort eats: each day's meal times the fish alive.

    Parameters
    ----------
    study : Study
        The study, which gives the numbers of fish and their survival.
    feeding : Feeding
        What one fish eats, as `fit_schedule` returns it.

    Returns
    -------
    DataFrame
        A row for each period and prey, with `consumption_kg`. Periods without a number of fish are left out.
        With the water's area there is also `consumption_kg_ha`, and with limits to the numbers there are
        `lower_kg` and `upper_kg`, which hold no other error.
    """
    followed = follow_numbers(study, feeding.schedule.periods)
    numbers = followed.table
    eaten_kg = feeding.eaten_by_prey_g(followed.alive()) / 1000
    columns = {"consumption_kg": eaten_kg}
    if study.area_ha:
        columns["consumption_kg_ha"] = np.where(numbers["basis"] == NOMINAL, np.nan, eaten_kg / study.area_ha)
    for limit in ("lower", "upper"):
        if numbers[f"{limit}_number"].notna().any():
            columns[f"{limit}_kg"] = eaten_kg * (numbers[f"{limit}_number"] / numbers["number"]).to_numpy()
    return feeding.by_prey(**columns).merge(numbers.dropna(subset="number")[KEY])


def with_prey_totals(by_prey: pd.DataFrame, fish: list[str]) -> pd.DataFrame:
    """Return every row marked `all prey` in a column `of`, and the rows of `fish` again as `prey fish`."""
    return pd.concat([by_prey.assign(of=ALL_PREY), by_prey[by_prey["prey"].isin(fish)].assign(of=PREY_FISH)])


def comparable_years(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Return the rows of the years in which a group has the very same cohorts and seasons, and lacks none.

    The columns `by` tell the groups apart. A cohort that is seen in one year only is not expected of three
    or more years that agree without it.
    """
    several = table.groupby(by, dropna=False)["year"].transform("nunique", dropna=False).to_numpy() > 1
    keep = ~several
    for _, rows in table.reset_index(drop=True)[several].groupby(by, dropna=False):
        for year, members, usual in _members_by_year(rows):
            keep[year.index] = set(members) == set(usual)
    return table[keep]


def complete_years(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Return the rows of the years over which a mean may be taken, in each group of the columns `by`.

    Those are the years that have all of the group's cohorts. A group in which no cohort is seen in two
    years is one of new individuals each year, and keeps all its years.
    """
    years = table.groupby([*by, "cohort"], dropna=False)["year"].transform("nunique")
    individuals = years.groupby([table[name] for name in by], dropna=False).transform("max") <= 1
    rows = table.reset_index(drop=True)
    return table[individuals.to_numpy() | rows.index.isin(comparable_years(rows, by).index)]


def _members_by_year(rows: pd.DataFrame) -> list[_Year]:
    """Return each year of one group's rows, with the cohorts that it has and those that it should have.

    Cohorts that are named for their year class are known by their age, if that makes more years whole.
    """
    years = [year for _, year in rows.groupby("year", dropna=False)]
    best: list[_Year] = []
    most_whole_years = -1
    for names in _cohort_namings(rows):
        members = [list(names[year.index].unique()) for year in years]
        usual, whole_years = _usual_members(members)
        if whole_years > most_whole_years:
            most_whole_years = whole_years
            in_order = [name for name in names.unique() if usual is None or name in usual]
            best = [_Year(year, present, in_order) for year, present in zip(years, members, strict=True)]
    return best


def _cohort_namings(rows: pd.DataFrame) -> list[pd.Series]:
    """Return the ways to name each row's cohort and season: by its name, and by age if that is unique."""
    labels = rows.reindex(columns=["cohort", "age", "year", "season", "sex"])
    season = labels["season"].map(" ({})".format, na_action="ignore").astype("str").fillna("")
    sex = labels["sex"].map(" {}".format, na_action="ignore").astype("str").fillna("")
    namings = [labels["cohort"].astype("str") + season]
    ages = labels.drop_duplicates().drop(columns="cohort")
    if labels["age"].notna().all() and not ages.duplicated().any():
        namings.append("age " + labels["age"].astype("str") + sex + season)
    return namings


def _usual_members(members: list[list[str]]) -> tuple[frozenset[str] | None, int]:
    """Return the cohorts of a whole year and how many years have just those, from each year's cohorts.

    A whole year has every cohort that is seen in more than one. If no year does, the result is None and 0.
    Of several such sets, the commonest wins if enough years agree on it, and otherwise the largest.
    """
    years_seen = Counter(name for year in members for name in year)
    lasting = {name for name, years in years_seen.items() if years > 1}
    whole = Counter(frozenset(year) for year in members if lasting <= set(year))
    if not whole:
        return None, 0
    agreed = {cohorts: years for cohorts, years in whole.items() if years >= _FEWEST_AGREEING_YEARS}
    usual = max(whole, key=lambda cohorts: (agreed.get(cohorts, 0), len(cohorts)))
    return usual, whole[usual]


def coverage(population: pd.DataFrame) -> pd.DataFrame:
    """Return each group's total consumption in every year, with the cohorts it `covers`, `lacks` and `adds`.

    Only the years that neither lack nor add any are `compared` with one another.
    """
    years = []
    for names, rows in population.reset_index(drop=True).groupby(["predator", "group"], sort=False):
        for year, members, usual in _members_by_year(rows):
            in_both = set(members) & set(usual)
            lacks = [name for name in usual if name not in in_both]
            adds = [name for name in members if name not in in_both]
            compared = not lacks and not adds
            total_kg = year["consumption_kg"].sum(skipna=False)
            lists = ["; ".join(cohorts) for cohorts in (members, lacks, adds)]
            years.append([*names, year["year"].iloc[0], total_kg, compared, *lists])
    columns = ["predator", "group", "year", "consumption_kg", "compared", "covers", "lacks", "adds"]
    return pd.DataFrame(years, columns=columns).astype({"year": "Int64", "compared": bool})


def consumption_by_month(study: Study, feeding: Feeding) -> pd.DataFrame:
    """Return the kilograms of each prey that each cohort eats in each month, as the mean of its years.

    Years in which the cohort has no number, or no fit, are left out of the mean.
    """
    periods = feeding.schedule.periods
    alive = numbers_alive(study, periods)
    month = (period_dates(periods)[:-1].astype("datetime64[M]").astype(int) % 12 + 1).astype(np.int8)
    months = {str(number): np.empty((len(feeding.schedule.prey), len(periods))) for number in range(1, 13)}
    for prey, share in enumerate(feeding.schedule.diet_share):
        daily_kg = share * feeding.consumption_g * alive / 1000
        for number, eaten_kg in months.items():
            eaten_kg[prey] = (daily_kg * (month == int(number))).sum(axis=0)
    keys = ["predator", "cohort", "prey"]
    yearly = feeding.by_prey(**months).groupby([*keys, "year"], dropna=False, sort=False)[list(months)]
    means = yearly.sum(skipna=False).dropna().groupby(keys, sort=False).mean().reset_index()
    table = means.melt(keys, var_name="month", value_name="consumption_kg", ignore_index=False)
    return table.astype({"month": int}).sort_index(kind="stable", ignore_index=True)


def yearly_totals(population: pd.DataFrame, fish: list[str]) -> pd.DataFrame:
    """Return each group's yearly consumption of all prey, and of the prey named in `fish`.

    Only the years that have all of the group's cohorts are kept. A total is NaN if one of its fits failed.
    """
    amounts = [name for name in population if name.endswith(("_kg", "_kg_ha"))]
    rows = with_prey_totals(comparable_years(population, ["predator", "group"]), fish)
    totals = rows.groupby(["predator", "group", "of", "year"], dropna=False, sort=False)[amounts].sum(
        skipna=False
    )
    return totals.reset_index().sort_values("year", kind="stable", ignore_index=True)


def cohort_totals(population: pd.DataFrame, numbers: pd.DataFrame, fish: list[str]) -> pd.DataFrame:
    """Return each cohort's yearly consumption of all prey and of the prey named in `fish`.

    Beside it are the `number` at the year's start, from `start_numbers`, and the grams for each such fish.
    """
    keys = ["predator", "group", "cohort", "year"]
    rows = with_prey_totals(population, fish).groupby([*keys, "of"], dropna=False, sort=False)
    totals = rows["consumption_kg"].sum(skipna=False).reset_index()
    totals = totals.merge(numbers.drop_duplicates(keys)[[*keys, "number"]])
    return totals.assign(one_fish_g=1000 * totals["consumption_kg"] / totals["number"])


def biomass_and_production(study: Study, feeding: Feeding) -> pd.DataFrame:
    """Return each predator's mean biomass, production and consumption in each year, over its counted fish.

    The biomass is the mean over the days that are simulated. Production is each day's gain in weight times
    the fish alive, so it includes the growth of fish that die later, and is net of what is shed at spawning.
    """
    schedule = feeding.schedule
    alive = numbers_alive(study, schedule.periods)
    gain_g = schedule.by_period(np.diff(feeding.budget.weight_g, axis=0))
    grams = {"biomass_kg": feeding.weight_g, "production_kg": gain_g, "consumption_kg": feeding.consumption_g}
    sums_kg = {name: (alive * daily_g).sum(axis=0) / 1000 for name, daily_g in grams.items()}
    counted = schedule.periods.assign(**sums_kg)[~np.isnan(alive[0])]
    years = counted.groupby(["predator", "year"], dropna=False, sort=False)
    table = years[list(grams)].sum(skipna=False)
    table.insert(0, "days", np.array([_days_of_the_calendar(periods) for _, periods in years], int))
    table["biomass_kg"] /= table["days"]
    table["p_b_ratio"] = table["production_kg"] / table["biomass_kg"]
    if study.area_ha:
        per_ha = table[["biomass_kg", "production_kg"]].add_suffix("_ha") / study.area_ha
        nominal = [name for name in study.predators if is_nominal(study, name)]
        per_ha[table.index.isin(nominal, level="predator")] = np.nan
        table[list(per_ha)] = per_ha.to_numpy()
    return table.reset_index()


def _days_of_the_calendar(periods: pd.DataFrame) -> int:
    """Return on how many days of the year any of these periods runs.

    Cohorts whose years start on different dates are all in the water on each day of the calendar.
    """
    spans = periods[["start_date", "days"]].drop_duplicates()
    dates = period_dates(spans)
    running = np.arange(len(dates))[:, None] < spans["days"].to_numpy()
    return pd.DatetimeIndex(np.unique(dates[running])).day_of_year.nunique()
