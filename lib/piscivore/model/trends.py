"""Trends, correlations and extremes of yearly series."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import scipy

# A line through two points has no error to estimate.
FEWEST_POINTS = 3


def extremes(table: pd.DataFrame, value: str, by: Sequence[str]) -> pd.DataFrame:
    """The mean, lowest and highest `value` in each group, with the years of the last two."""
    rows = []
    for keys, group in table.dropna(subset=value).groupby(list(by), sort=False, dropna=False):
        lowest, highest = group.iloc[group[value].argmin()], group.iloc[group[value].argmax()]
        rows.append(
            [*keys, group[value].mean(), lowest[value], lowest["year"], highest[value], highest["year"]]
        )
    unit = value.rpartition("_")[2]
    columns = [*by, f"mean_{unit}", f"min_{unit}", "year_of_min", f"max_{unit}", "year_of_max"]
    return pd.DataFrame(rows, columns=columns).astype({"year_of_min": "Int64", "year_of_max": "Int64"})


def linear_trends(table: pd.DataFrame, value: str, by: Sequence[str]) -> pd.DataFrame:
    """The least-squares change of `value` in each group, in percent of its mean per decade.

    The 95% limits treat the years as independent, so they are too narrow for a series that drifts.
    """
    rows = []
    for keys, group in table.dropna(subset=["year", value]).groupby(list(by), sort=False, dropna=False):
        if group["year"].nunique() < FEWEST_POINTS or group[value].nunique() < 2:
            continue
        line = scipy.stats.linregress(group["year"].to_numpy(float), group[value].to_numpy(float))
        margin = scipy.stats.t.ppf(0.975, len(group) - 2) * line.stderr
        change, lower, upper = 1000 * (line.slope + np.array([0, -margin, margin])) / group[value].mean()
        trend = "rising" if lower > 0 else "falling" if upper < 0 else "no clear trend"
        rows.append([*keys, group["year"].nunique(), change, lower, upper, trend])
    columns = [*by, "years", "change_percent_decade", "lower_percent_decade", "upper_percent_decade", "trend"]
    return pd.DataFrame(rows, columns=columns)


def correlations(table: pd.DataFrame, value: str, against: Sequence[str], by: Sequence[str]) -> pd.DataFrame:
    """Pearson's r of `value` with each other column, in each group where both vary."""
    rows = []
    for keys, group in table.groupby(list(by), sort=False, dropna=False):
        for other in against:
            pairs = group[[value, other]].dropna().astype(float)
            if len(pairs) >= FEWEST_POINTS and (pairs.std() > 1e-9 * pairs.abs().mean()).all():
                test = scipy.stats.pearsonr(pairs[value], pairs[other])
                rows.append([*keys, other, len(pairs), test.statistic, test.statistic**2, test.pvalue])
    return pd.DataFrame(rows, columns=[*by, "against", "n", "r", "r_squared", "probability"])
