"""Numbers at every age, carried from younger fish by survival, where each year is like the last."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.model.population import daily_mortality, survivors
from piscivore.study.predators.periods import KEY


def ages_follow(younger: pd.DataFrame, older: pd.DataFrame) -> bool:
    """Whether the older age's periods begin on the day of the year after the younger's end."""
    begins, ended = older["start_date"].min(), younger["end_date"].max() + pd.Timedelta(days=1)
    is_next_age = older["age"].iloc[0] == younger["age"].iloc[0] + 1
    return is_next_age and (begins.month, begins.day) == (ended.month, ended.day)


def daily_rates(cohort: pd.DataFrame, mortality_per_day: NDArray[np.float64]) -> NDArray[np.float64]:
    """A cohort's mortality on each of its days. Its index gives its columns in `mortality_per_day`."""
    days = cohort.sort_values("start_date")["days"]
    return np.concatenate([mortality_per_day[:length, column] for column, length in days.items()])


def numbers_from_recruits(
    periods: pd.DataFrame, given: pd.Series, mortality_per_day: NDArray[np.float64]
) -> pd.DataFrame:
    """What survival alone leaves of the youngest age's first count, beside each period's `given` number.

    It stops where ages no longer follow one another without a gap. Cohorts of one age share its survivors
    as they share its given number. Predators with years, or with no deaths, are left out.
    """
    periods = periods.assign(given_number=given, carried_number=np.nan)
    for _, predator in periods[periods["year"].isna()].groupby("predator", sort=False):
        if not mortality_per_day[:, predator.index].any():
            continue
        younger, left = None, np.nan
        for _, age in predator.sort_values("start_date").groupby("age"):
            if younger is not None and not ages_follow(younger, age):
                break
            starts = age.groupby("cohort")["given_number"].first(skipna=False)
            if younger is not None:
                starts = left * (starts / starts.sum() if len(starts) > 1 else pd.Series(1.0, starts.index))
            younger, left = age, 0.0
            for name, cohort in age.groupby("cohort"):
                deaths = np.concatenate([[0], daily_rates(cohort, mortality_per_day).cumsum()])
                alive = survivors(starts[name], deaths, 1)
                periods.loc[cohort.index, "carried_number"] = alive[cohort["days"].cumsum() - cohort["days"]]
                left += alive[-1]
    return periods.dropna(subset="carried_number")[[*KEY, "given_number", "carried_number"]]


def first_period_by_survival(
    periods: pd.DataFrame, meals_g: NDArray[np.float64], end_number: pd.Series, survivals: list[float]
) -> pd.DataFrame:
    """What each predator's youngest cohorts eat in their first period, were each of `survivals` true of it.

    The number at the period's end is held, so a lower survival means more fish at its start. `meals_g` is
    one fish's, by day and period. Predators with years are left out.
    """
    typical = periods[periods["year"].isna() & periods.index.isin(end_number.dropna().index)]
    youngest = typical[typical["age"] == typical.groupby("predator")["age"].transform("min")]
    rows = []
    for column, period in (
        youngest.sort_values("start_date").drop_duplicates(["predator", "cohort"]).iterrows()
    ):
        days = period["days"]
        for survival in survivals:
            alive = survivors(end_number[column] / survival, daily_mortality(survival, days), np.arange(days))
            rows.append([*period[KEY], survival, alive[0], alive @ meals_g[:days, column] / 1000])
    return pd.DataFrame(rows, columns=[*KEY, "survival", "start_number", "consumption_kg"])
