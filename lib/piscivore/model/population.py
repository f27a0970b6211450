"""How many predators there are."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from piscivore.model.arrays import Floats


def fill_missing_years(by_year: pd.Series) -> pd.Series:
    """Return a yearly series in which years without a survey lie on a line between their neighbours.

    For one missing year that is their mean, as in Loboschefsky et al. (2012). The ends are not extended.

    Parameters
    ----------
    by_year : Series
        Values in any unit, indexed by year.

    Returns
    -------
    Series
        A row for every year from the first to the last.

    Examples
    --------
    >>> fill_missing_years(pd.Series({2000: 10, 2002: 30})).to_dict()
    {2000: 10.0, 2001: 20.0, 2002: 30.0}
    """
    every_year = range(int(by_year.index.min()), int(by_year.index.max()) + 1)
    return by_year.astype(float).reindex(every_year).interpolate(limit_area="inside")


def daily_mortality(survival: ArrayLike, days: ArrayLike) -> Floats:
    """Return the constant rate of mortality that leaves a given share alive.

    Parameters
    ----------
    survival, days : array
        The share that survives, and over how many days.

    Returns
    -------
    array
        The instantaneous rate (per day), -ln(survival) / days.

    Examples
    --------
    >>> round(float(daily_mortality(0.5, days=100)), 5)
    0.00693
    """
    return -np.log(np.asarray(survival, dtype=float)) / np.asarray(days, dtype=float)


def survivors(number: ArrayLike, mortality_per_day: ArrayLike, days: ArrayLike) -> Floats:
    """Return the number of fish left after an exponential decline, N exp(-z t).

    Parameters
    ----------
    number : array
        The number N at the start.
    mortality_per_day, days : array
        The instantaneous rate z (per day), and the time t (days).

    Returns
    -------
    array
        The number left.

    Examples
    --------
    >>> survivors(1000, daily_mortality(0.5, days=365), days=[365, 730]).round().tolist()
    [500.0, 250.0]
    """
    return np.asarray(number, dtype=float) * np.exp(-np.multiply(mortality_per_day, days))


def daily_survival(share_lost: np.ndarray) -> np.ndarray:
    """Return the share that survives each day from one cause of death (Deslauriers et al. 2017).

    Parameters
    ----------
    share_lost : array of (days,)
        Each value is the share that dies, at a constant rate, over its whole stretch of equal values.

    Returns
    -------
    array of (days,)
        The share that survives the day. The survivals of several causes multiply.

    Examples
    --------
    >>> daily_survival(np.array([0.75, 0.75])).tolist()
    [0.5, 0.5]
    """
    return (1 - share_lost) ** (1 / stretch_days(share_lost))


def stretch_days(share_lost: np.ndarray) -> np.ndarray:
    """Return, for each day, the length in days of its stretch of equal values.

    As in FB4, the last day never starts a stretch.

    Examples
    --------
    >>> stretch_days(np.array([0.1, 0.1, 0.3, 0.3, 0.5])).tolist()
    [2, 2, 3, 3, 3]
    """
    starts = np.diff(share_lost, prepend=share_lost[0]) != 0
    starts[-1] = False
    stretch = np.cumsum(starts)
    return np.bincount(stretch)[stretch]


def numbers_alive(start_number: float | np.ndarray, survival: np.ndarray) -> np.ndarray:
    """Return the fish alive at the start of each day and the end of the last.

    Parameters
    ----------
    start_number : float or array
        The number on the first morning.
    survival : array of (days, ...)
        The share that survives each day.

    Returns
    -------
    array of (days + 1, ...)
        The number of fish.

    Examples
    --------
    >>> numbers_alive(100, np.array([0.5, 0.5])).tolist()
    [100.0, 50.0, 25.0]
    """
    return start_number * np.concatenate([np.ones_like(survival[:1]), np.cumprod(survival, axis=0)])


def whole_lake_factor(littoral_share: float, open_water_factor: float) -> float:
    """Return the density in the whole lake over that in its coves (Cyterski 1999, chapter 2).

    Parameters
    ----------
    littoral_share : float
        The share of the lake for which coves stand.
    open_water_factor : float
        The density in the rest of the lake over that in the coves.

    Returns
    -------
    float
        What multiplies a cove's density.

    Examples
    --------
    >>> whole_lake_factor(littoral_share=0.25, open_water_factor=0.5)
    0.625
    """
    return littoral_share + (1 - littoral_share) * open_water_factor


def back_calculate(older_by_year: pd.Series, survival_by_year: pd.Series, years_apart: int) -> pd.Series:
    """Return how many young fish it took to leave the older ones counted (Loboschefsky et al. 2012).

    Parameters
    ----------
    older_by_year : Series
        The number of older fish, by the year of the count.
    survival_by_year : Series
        The share that survives from the young age to the older, by the young fish's year.
    years_apart : int
        The years between the two ages.

    Returns
    -------
    Series
        The number of young fish by their year, where both inputs are known.

    Examples
    --------
    >>> back_calculate(pd.Series({2003: 100}), pd.Series({2000: 0.25}), years_apart=3).to_dict()
    {2000: 400.0}
    """
    return (older_by_year.set_axis(older_by_year.index - years_apart) / survival_by_year).dropna()


def survival_from_natural_mortality(mortality_by_year: pd.Series, years_apart: int) -> pd.Series:
    """Return survival over several years, from the share that dies naturally in each.

    Parameters
    ----------
    mortality_by_year : Series
        The share that dies in a year, by year. Gaps are filled on a line.
    years_apart : int
        How many years the fish must survive.

    Returns
    -------
    Series
        The share that survives, by the first of those years; NaN where they run past the last.

    Examples
    --------
    >>> survival_from_natural_mortality(pd.Series({2000: 0.5, 2001: 0.2}), years_apart=2).tolist()
    [0.4, nan]
    """
    return _over_coming_years(1 - fill_missing_years(mortality_by_year), years_apart).prod(
        axis=1, skipna=False
    )


@dataclass(frozen=True)
class SurvivalRegression:
    """Hold a regression of survival (a share) on covariates, with a slope for each by its name."""

    intercept: float
    slopes: dict[str, float]
    r_squared: float
    survival_by_year: pd.Series
    """Observed where there is an observation, and predicted in the other years."""


def regress_survival(
    observed_by_year: pd.Series, covariates: pd.DataFrame, years_summed: int
) -> SurvivalRegression:
    """Return a linear regression of survival on covariates, each summed over some years.

    Loboschefsky et al. (2012) use the position of the salinity front, X2, summed over three years.

    Parameters
    ----------
    observed_by_year : Series
        The share that survived, by year.
    covariates : DataFrame
        A column for each covariate, indexed by year.
    years_summed : int
        How many years each sum holds: the year itself, and those after it.

    Returns
    -------
    SurvivalRegression
        The coefficients, and survival in every year that has an observation or all the sums.

    Raises
    ------
    ValueError
        If there are too few years, or the covariates do not vary independently.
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
    """Return a row for each year, holding its value and those that follow, in `years` columns."""
    return pd.DataFrame(
        {ahead: by_year.reindex(by_year.index + ahead).to_numpy(float) for ahead in range(years)},
        index=by_year.index,
    )
