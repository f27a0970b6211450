"""Trends, correlations, extremes and cycles of yearly series."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

# A line through two points has no error to estimate.
FEWEST_POINTS = 3
# The lag-1 autocorrelations that are tried.
_CARRY_OVER = np.linspace(-0.6, 0.985, 65)

# Longer lags begin to meet the next cycle of a short-lived prey, and leave few pairs of years.
LONGEST_LAG_YEARS = 3


def extremes(table: pd.DataFrame, value: str, by: Sequence[str]) -> pd.DataFrame:
    """Return the mean, lowest and highest value in each group, with the years of the last two.

    Parameters
    ----------
    table : DataFrame
        It has a column `year`.
    value : str
        The column to describe. Its name ends in its unit, as in `consumption_kg`.
    by : sequence of str
        The columns that make a group.

    Returns
    -------
    DataFrame
        A row for each group, with columns such as `mean_kg`, `min_kg`, `year_of_min`, `max_kg` and
        `year_of_max`.
    """
    rows = []
    for keys, group in table.dropna(subset=value).groupby(list(by), sort=False, dropna=False):
        lowest, highest = group.iloc[group[value].argmin()], group.iloc[group[value].argmax()]
        rows.append(
            [*keys, group[value].mean(), lowest[value], lowest["year"], highest[value], highest["year"]]
        )
    unit = value.rpartition("_")[2]
    columns = [*by, f"mean_{unit}", f"min_{unit}", "year_of_min", f"max_{unit}", "year_of_max"]
    return pd.DataFrame(rows, columns=columns).astype({"year_of_min": "Int64", "year_of_max": "Int64"})


class Slope(NamedTuple):
    """Hold a least-squares slope, and how sure it is.

    Attributes
    ----------
    estimate, margin : float
        The slope, and the half-width of its 95% interval.
    probability : float
        The chance of a slope so steep, either way, where there is truly none.
    """

    estimate: float
    margin: float
    probability: float


def yearly_slope(years: np.ndarray, x: np.ndarray, y: np.ndarray) -> Slope:
    """Return the slope of y on x, where each year's departure from the line carries over, as AR(1).

    Parameters
    ----------
    years : array
        The year of each pair. No year comes twice.
    x, y : array
        The values, in any units.

    Returns
    -------
    Slope
        In units of y for each unit of x.

    Notes
    -----
    A short series shows the carry-over poorly, and an estimate of it makes the limits too narrow. So
    Student's t is averaged over all its strengths, each weighed by its restricted likelihood.

    Examples
    --------
    >>> years = np.array([2000.0, 2001.0, 2002.0])
    >>> float(yearly_slope(years, years, np.array([10.0, 15.0, 14.0])).estimate)
    2.0
    """
    order = np.argsort(years)
    years, x, y = years[order], x[order] - x.mean(), y[order] - y.mean()
    estimate = x @ y / (x @ x)
    spare = len(y) - 2
    kept = np.pad(_CARRY_OVER[:, None] ** np.diff(years), [(0, 0), (1, 0)])[..., None]
    columns = np.column_stack([np.ones_like(x), x / x.std(), y - estimate * x])
    if columns[:, 2].std() <= 1e-12 * y.std():
        return Slope(estimate, 0.0, 0.0)
    fresh = (columns - kept * np.roll(columns, 1, axis=0)) / np.sqrt(1 - kept**2)
    roots = np.abs(np.diagonal(np.linalg.qr(fresh, mode="r"), axis1=1, axis2=2))
    log_weight = -np.log(roots) @ [1, 1, spare] - np.log1p(-(kept**2)).sum(axis=(1, 2)) / 2
    weight = scipy.special.softmax(log_weight)
    together = _CARRY_OVER[:, None, None] ** np.abs(years - years[:, None])
    error = roots[:, 2] * np.sqrt(together @ x @ x / spare) / (x @ x)

    def beyond(slope: float) -> float:
        """Return the chance of an estimate steeper than this, either way, if there is no slope."""
        return float(2 * weight @ scipy.special.stdtr(spare, -abs(slope) / error))

    margin = scipy.optimize.brentq(lambda times: beyond(times * error.max()) - 0.05, 0, 13) * error.max()
    return Slope(estimate, margin, beyond(estimate))


def linear_trends(table: pd.DataFrame, value: str, by: Sequence[str]) -> pd.DataFrame:
    """Return the least-squares trend in each group, in percent of its mean per decade.

    Parameters
    ----------
    table : DataFrame
        It has a column `year`. A group's rows of one year are averaged.
    value : str
        The column whose trend is wanted.
    by : sequence of str
        The columns that make a group. One with under three years, or that never varies, is left out.

    Returns
    -------
    DataFrame
        For each group: its number of `years`, `change_percent_decade`, 95% limits that allow for good and
        poor years coming in runs, and the `trend` in words.

    Examples
    --------
    >>> table = pd.DataFrame({"prey": "shad", "year": [2000, 2001, 2002], "kg": [99, 100, 101]})
    >>> linear_trends(table, "kg", by=["prey"])["change_percent_decade"].round().tolist()
    [10.0]
    """
    rows = []
    for keys, group in table.dropna(subset=["year", value]).groupby(list(by), sort=False, dropna=False):
        if group["year"].nunique() < FEWEST_POINTS or group[value].nunique() < 2:
            continue
        yearly = group.groupby("year")[value].mean()
        years = yearly.index.to_numpy(float)
        slope = yearly_slope(years, years, yearly.to_numpy(float))
        change, lower, upper = 1000 * (slope.estimate + slope.margin * np.array([0, -1, 1])) / yearly.mean()
        if lower > 0:
            trend = "rising"
        elif upper < 0:
            trend = "falling"
        else:
            trend = "no clear trend"
        rows.append([*keys, len(yearly), change, lower, upper, trend])
    columns = [*by, "years", "change_percent_decade", "lower_percent_decade", "upper_percent_decade", "trend"]
    return pd.DataFrame(rows, columns=columns)


def geometric_trends(table: pd.DataFrame, value: str, by: Sequence[str]) -> pd.DataFrame:
    """Return each group's compound change in percent per decade, for an index that booms and busts.

    Parameters
    ----------
    table, value, by
        The arguments of `linear_trends`. A zero counts as half the group's least value above zero.

    Returns
    -------
    DataFrame
        The columns of `linear_trends`, from a line through the logarithms.
    """
    least = table[value].where(table[value] > 0).groupby([table[name] for name in by]).transform("min")
    logs = np.log(np.maximum(table[value], least / 2))
    # With a mean of 100, a percent of the mean is one unit of the logarithm.
    logs += 100 - logs.groupby([table[name] for name in by]).transform("mean")
    trends = linear_trends(table.assign(**{value: logs}), value, by)
    changes = trends.filter(like="percent").astype(float)
    return trends.assign(**100 * np.expm1(changes.clip(upper=700)))


def correlation(years: np.ndarray, x: np.ndarray, y: np.ndarray) -> list[float]:
    """Return Pearson's r of two yearly series, with a test that allows for runs of like years.

    Parameters
    ----------
    years : array
        The year of each pair. Several rows of one year count as a single, independent one.
    x, y : array
        The values, in any units.

    Returns
    -------
    list of float
        r, the chance of one so strong with no relation, and its lower and upper 95% limits.
    """
    x, y = (x - x.mean()) / x.std(), (y - y.mean()) / y.std()
    distinct = len(np.unique(years))
    r = float(np.clip(x @ y / len(x), -1, 1))
    if distinct == len(years):
        _, margin, probability = yearly_slope(years, x, y)
    else:
        spare = (distinct if distinct >= FEWEST_POINTS else len(x)) - 2
        error = max(np.sqrt((1 - r**2) / spare), 1e-300)
        margin = scipy.special.stdtrit(spare, 0.975) * error
        probability = 2 * scipy.special.stdtr(spare, -abs(r) / error)
    return [r, probability, max(r - margin, -1), min(r + margin, 1)]


def correlations(table: pd.DataFrame, value: str, against: Sequence[str], by: Sequence[str]) -> pd.DataFrame:
    """Return the `correlation` of one column with several others, in each group where both vary.

    Parameters
    ----------
    table : DataFrame
        Its column `year` is used if it has one.
    value : str
        The column to be explained.
    against, by : sequence of str
        The columns to compare it with, and those that make a group.

    Returns
    -------
    DataFrame
        For each group and column `against`: `n`, `r`, `r_squared`, `probability`, `lower_r` and `upper_r`.
    """
    rows = []
    years = table["year"].astype(float).fillna(0) if "year" in table else 0.0
    for keys, group in table.assign(year=years).groupby(list(by), sort=False, dropna=False):
        for other in against:
            triples = group[["year", other, value]].dropna().to_numpy(float)
            pairs = triples[:, 1:]
            if len(pairs) >= FEWEST_POINTS and (pairs.std(axis=0) > 1e-9 * np.abs(pairs).mean(axis=0)).all():
                r, *test = correlation(*triples.T)
                rows.append([*keys, other, len(pairs), r, r**2, *test])
    columns = ["against", "n", "r", "r_squared", "probability", "lower_r", "upper_r"]
    return pd.DataFrame(rows, columns=[*by, *columns])


def is_peak(by_year: pd.Series) -> pd.Series:
    """Return whether each year is higher than the known years on either side of it.

    The first and last years have one neighbour each, and a year without a value is no peak.

    Examples
    --------
    >>> is_peak(pd.Series({2000: 1, 2001: 3, 2002: 2})).tolist()
    [False, True, False]
    """
    known = by_year.dropna().sort_index()
    neighbours = pd.concat([known.shift(1), known.shift(-1)], axis=1).max(axis=1)
    return (known > neighbours).reindex(by_year.index, fill_value=False)


def lagged_correlations(leader: pd.Series, follower: pd.Series) -> pd.DataFrame:
    """Return Pearson's r of one series with another of 0 to 3 years before (Vatland et al. 2008).

    Parameters
    ----------
    leader, follower : Series
        Values by year, such as the prey's biomass and the predator's number.

    Returns
    -------
    DataFrame
        For each of `lag_years`: `n`, `r`, `probability`, `lower_r` and `upper_r`.
    """
    pairs = pd.concat(
        pd.DataFrame({"lag_years": lag, "follower": follower, "leader": leader.set_axis(leader.index + lag)})
        for lag in range(LONGEST_LAG_YEARS + 1)
    )
    return correlations(pairs.reset_index(names="year"), "follower", ["leader"], ["lag_years"])[
        ["lag_years", "n", "r", "probability", "lower_r", "upper_r"]
    ]
