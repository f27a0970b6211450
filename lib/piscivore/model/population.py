"""How many predators there are."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from piscivore.model.arrays import Floats


def fill_missing_years(by_year: pd.Series) -> pd.Series:
    """Fill years without a survey on a straight line between their neighbours.

    For one missing year that is their mean, as in Loboschefsky et al. (2012). The ends are not extended.
    """
    every_year = range(int(by_year.index.min()), int(by_year.index.max()) + 1)
    return by_year.astype(float).reindex(every_year).interpolate(limit_area="inside")


def daily_mortality(survival: ArrayLike, days: ArrayLike) -> Floats:
    """The constant instantaneous rate (per day) that leaves the share `survival` after `days`."""
    return -np.log(np.asarray(survival, dtype=float)) / np.asarray(days, dtype=float)


def survivors(number: ArrayLike, mortality_per_day: ArrayLike, days: ArrayLike) -> Floats:
    """The number left after `days` of exponential decline."""
    return np.asarray(number, dtype=float) * np.exp(-np.multiply(mortality_per_day, days))


def daily_survival(share_lost: np.ndarray) -> np.ndarray:
    """The share that survives each day from one cause; the survivals of several causes multiply.

    A value of `share_lost` (days,) is the share that dies over its whole stretch of equal values, at a
    constant rate (Deslauriers et al. 2017).
    """
    return (1 - share_lost) ** (1 / stretch_days(share_lost))


def stretch_days(share_lost: np.ndarray) -> np.ndarray:
    """For each day, the length of its stretch of equal values. As in FB4, the last day never starts one."""
    starts = np.diff(share_lost, prepend=share_lost[0]) != 0
    starts[-1] = False
    stretch = np.cumsum(starts)
    return np.bincount(stretch)[stretch]


def numbers_alive(start_number: float | np.ndarray, survival: np.ndarray) -> np.ndarray:
    """Fish alive at the start of each day and the end of the last, from daily survival (days, ...)."""
    return start_number * np.concatenate([np.ones_like(survival[:1]), np.cumprod(survival, axis=0)])


def whole_lake_factor(littoral_share: float, open_water_factor: float) -> float:
    """Density in the whole lake over density in its coves (Cyterski 1999, chapter 2).

    Coves stand for `littoral_share` of the lake. The rest holds `open_water_factor` times their density.
    """
    return littoral_share + (1 - littoral_share) * open_water_factor


def back_calculate(older_by_year: pd.Series, survival_by_year: pd.Series, years_apart: int) -> pd.Series:
    """The number of young fish that it took to leave the older ones counted `years_apart` later.

    Survival is indexed by the young fish's year, as is the result (Loboschefsky et al. 2012).
    """
    return (older_by_year.set_axis(older_by_year.index - years_apart) / survival_by_year).dropna()


def survival_from_natural_mortality(mortality_by_year: pd.Series, years_apart: int) -> pd.Series:
    """Survival over the next `years_apart` years, from the share that dies naturally in each."""
    return _over_coming_years(1 - fill_missing_years(mortality_by_year), years_apart).prod(
        axis=1, skipna=False
    )


@dataclass(frozen=True)
class SurvivalRegression:
    intercept: float
    slopes: dict[str, float]
    r_squared: float
    survival_by_year: pd.Series
    """Observed where there is an observation, and predicted in the other years."""


def regress_survival(
    observed_by_year: pd.Series, covariates: pd.DataFrame, years_summed: int
) -> SurvivalRegression:
    """A linear regression of survival on covariates, each summed over the year and those after it.

    Loboschefsky et al. (2012) use the position of the salinity front, X2, summed over three years.
    """
    summed = pd.DataFrame(
        {
            name: _over_coming_years(series, years_summed).sum(axis=1, skipna=False)
            for name, series in covariates.items()
        }
    ).dropna()
    observed = observed_by_year[observed_by_year.index.isin(summed.index)]
    terms = np.column_stack([np.ones(len(summed)), summed])
    known = terms[summed.index.get_indexer(observed.index)]
    if len(observed) <= terms.shape[1] or np.linalg.matrix_rank(known) < terms.shape[1]:
        raise ValueError(
            f"It needs {terms.shape[1] + 1} or more years with survival and covariates that vary."
        )
    coefficients = np.linalg.lstsq(known, observed.to_numpy(float))[0]
    predicted = pd.Series(terms @ coefficients, index=summed.index)
    r_squared = 1 - (observed - predicted[observed.index]).var() / observed.var()
    slopes = dict(zip(map(str, summed.columns), map(float, coefficients[1:]), strict=True))
    return SurvivalRegression(
        float(coefficients[0]), slopes, float(r_squared), observed_by_year.combine_first(predicted)
    )


def _over_coming_years(by_year: pd.Series, years: int) -> pd.DataFrame:
    """A row for each year, holding its value and those of the years that follow."""
    return pd.DataFrame(
        {ahead: by_year.reindex(by_year.index + ahead).to_numpy(float) for ahead in range(years)},
        index=by_year.index,
    )
