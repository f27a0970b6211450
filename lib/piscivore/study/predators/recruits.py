"""Numbers that follow from recruits and survival, or from densities in coves."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.problems import InputError, Problem, Problems
from piscivore.model.population import daily_mortality, survivors, whole_lake_factor
from piscivore.settings.study import Study
from piscivore.study.calendar import next_on
from piscivore.study.predators.periods import KEY


def ages_follow(younger: pd.DataFrame, older: pd.DataFrame) -> bool:
    """Return whether the `older` periods are of the next age, and begin the day after the `younger` end."""
    begins = older["start_date"].min()
    ended = younger["end_date"].max() + pd.Timedelta(days=1)
    is_next_age = older["age"].iloc[0] == younger["age"].iloc[0] + 1
    return is_next_age and (begins.month, begins.day) == (ended.month, ended.day)


def daily_rates(cohort: pd.DataFrame, mortality_per_day: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the instantaneous mortality on each day of a cohort's periods, in order of date.

    The index of `cohort` gives each period's column in `mortality_per_day`, whose rows are days.
    """
    days = cohort.sort_values("start_date")["days"]
    return np.concatenate([mortality_per_day[:length, column] for column, length in days.items()])


def numbers_from_recruits(
    periods: pd.DataFrame, given: pd.Series, mortality_per_day: NDArray[np.float64]
) -> pd.DataFrame:
    """Return what survival alone leaves of the youngest age's first count, beside each `given` number.

    The two are the columns `carried_number` and `given_number`, with a row for each period. It stops where
    ages no longer follow one another without a gap. Cohorts of one age share its survivors as they share
    its given number. Predators with years, or with no deaths, are left out.
    """
    periods = periods.assign(given_number=given, carried_number=np.nan)
    for _, predator in periods[periods["year"].isna()].groupby("predator", sort=False):
        if not mortality_per_day[:, predator.index].any():
            continue
        younger = None
        left = np.nan
        for _, age in predator.sort_values("start_date").groupby("age"):
            if younger is not None and not ages_follow(younger, age):
                break
            starts = age.groupby("cohort")["given_number"].first(skipna=False)
            if younger is not None:
                shares = starts / starts.sum() if len(starts) > 1 else pd.Series(1.0, starts.index)
                starts = left * shares
            younger = age
            left = 0.0
            for name, cohort in age.groupby("cohort"):
                deaths = np.concatenate([[0], daily_rates(cohort, mortality_per_day).cumsum()])
                alive = survivors(starts[name], deaths, 1)
                first_days = cohort["days"].cumsum() - cohort["days"]
                periods.loc[cohort.index, "carried_number"] = alive[first_days]
                left += alive[-1]
    return periods.dropna(subset="carried_number")[[*KEY, "given_number", "carried_number"]]


def first_period_by_survival(
    periods: pd.DataFrame, meals_g: NDArray[np.float64], end_number: pd.Series, survivals: list[float]
) -> pd.DataFrame:
    """Return what each predator's youngest cohorts eat (kg) in their first period, at each of `survivals`.

    The number at the period's end is held, so a lower survival means more fish at its start. `meals_g` is
    what one fish eats on each day (rows) of each period. Predators with years are left out.
    """
    typical = periods[periods["year"].isna() & periods.index.isin(end_number.dropna().index)]
    youngest = typical[typical["age"] == typical.groupby("predator")["age"].transform("min")]
    rows = []
    first_periods = youngest.sort_values("start_date").drop_duplicates(["predator", "cohort"])
    for column, period in first_periods.iterrows():
        days = period["days"]
        for survival in survivals:
            alive = survivors(end_number[column] / survival, daily_mortality(survival, days), np.arange(days))
            rows.append([*period[KEY], survival, alive[0], alive @ meals_g[:days, column] / 1000])
    return pd.DataFrame(rows, columns=[*KEY, "survival", "start_number", "consumption_kg"])


def expand_coves(study: Study, name: str, year: int | None = None) -> pd.DataFrame:
    """Return a row for each age that coves sample, with the factor from a cove's density to the lake's.

    Where there are counts, `lake_number` is the number on the day of sampling. Coves are averaged within a
    year, and then years, unless one `year` is asked for.
    """
    coves = study.predators[name].coves
    assert coves is not None
    ages = pd.DataFrame(sorted(coves.open_water_factors.items()), columns=["age", "open_water_factor"])
    ages.insert(0, "predator", name)
    ages["whole_lake_factor"] = ages["open_water_factor"].map(
        lambda factor: whole_lake_factor(coves.littoral_share, factor)
    )
    if coves.densities is None:
        return ages
    if study.area_ha is None:
        what = "Cove densities cannot be expanded without the lake's area."
        raise InputError(Problem(*study.locate("predators", name, "coves"), what, "Set area_ha."))
    counts = coves.densities.read()
    if year is not None:
        counts = counts[counts["year"].fillna(year) == year]
    density = counts.groupby(["age", "year"], dropna=False)["number_per_ha"].mean().groupby("age").mean()
    ages["cove_number_per_ha"] = ages["age"].map(density).astype(float)
    return ages.assign(lake_number=ages["cove_number_per_ha"] * ages["whole_lake_factor"] * study.area_ha)


def cove_numbers(
    study: Study, periods: pd.DataFrame, mortality_per_day: NDArray[np.float64]
) -> pd.DataFrame | None:
    """Return each cohort's number on its first day by the coves of one predator, or None without counts.

    `periods` are that predator's. An age that coves do not sample starts with the survivors of the age
    before.
    """
    name = periods["predator"].iloc[0]
    coves = study.predators[name].coves
    if coves is None or coves.densities is None:
        return None
    if periods["age"].isna().any() or (periods.groupby("age")["cohort"].nunique() > 1).any():
        what = "Cove densities are by age, so each age needs one cohort, and each cohort an age."
        fix = "Mend the stanzas, or give the numbers in abundance.numbers."
        raise InputError(Problem(*study.locate("predators", name, "coves"), what, fix))
    rows = []
    for year, of_year in periods.groupby("year", dropna=False):
        expanded = expand_coves(study, name, None if pd.isna(year) else year)
        counted = expanded.set_index("age")["lake_number"].dropna()
        younger = None
        left = np.nan
        for age, cohort in of_year.groupby("age"):
            rates = daily_rates(cohort, mortality_per_day)
            start = left if younger is not None and ages_follow(younger, cohort) else np.nan
            if age in counted:
                sampled = next_on(coves.date.month, coves.date.day, cohort["year_start"].iloc[0].date())
                days_in = (sampled - cohort["start_date"].min().date()).days
                start = counted[age] / _survival_until(days_in, rates)
            younger = cohort
            left = float(survivors(start, rates.sum(), 1))
            rows.append([cohort["cohort"].iloc[0], age, year, start])
    return pd.DataFrame(rows, columns=["cohort", "age", "year", "number"]).astype(
        {"age": "Int64", "year": "Int64"}
    )


def _survival_until(days: int, rates: NDArray[np.float64]) -> float:
    """Return the share that survives the first `days` at these daily rates.

    For negative days it is above 1, since there were more fish then. Days outside `rates` take the nearest
    rate.
    """
    passed = np.take(rates, range(min(days, 0), max(days, 0)), mode="clip")
    return float(survivors(1, passed.sum(), np.sign(days)))


def check_coves(study: Study, problems: Problems) -> None:
    """Add to `problems` what keeps cove counts from being expanded, and warn of ages that are not used."""
    for name, predator in study.predators.items():
        if predator.coves is None or predator.coves.densities is None:
            continue
        with problems.collecting():
            expand_coves(study, name)
        table = predator.coves.densities
        unused = sorted(set(table.read()["age"]) - set(predator.coves.open_water_factors))
        if unused:
            what = f"Age {', '.join(map(str, unused))} has no open-water factor, so its counts are not used."
            problems.warn(table.label, "", what, "Add it to coves.open_water_factors.")
