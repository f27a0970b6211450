"""Peaks in a yearly series, and the lag of one series behind another."""

import pandas as pd

from piscivore.model.trends import correlations

# Longer lags begin to meet the next cycle of a short-lived prey, and leave few pairs of years.
LONGEST_LAG_YEARS = 3


def is_peak(by_year: pd.Series) -> pd.Series:
    """Whether each year is higher than the known years on either side of it."""
    known = by_year.dropna().sort_index()
    neighbours = pd.concat([known.shift(1), known.shift(-1)], axis=1).max(axis=1)
    return (known > neighbours).reindex(by_year.index, fill_value=False)


def lagged_correlations(leader: pd.Series, follower: pd.Series) -> pd.DataFrame:
    """Pearson's r of the follower with the leader of 0, 1, ... years before. Both are indexed by year."""
    pairs = pd.concat(
        pd.DataFrame({"lag_years": lag, "follower": follower, "leader": leader.set_axis(leader.index + lag)})
        for lag in range(LONGEST_LAG_YEARS + 1)
    )
    return correlations(pairs.reset_index(names="year"), "follower", ["leader"], ["lag_years"])[
        ["lag_years", "n", "r", "probability", "lower_r", "upper_r"]
    ]
