"""Intervals and trends from Monte Carlo draws. Draws are on axis 0, and one that failed is NaN."""

import numpy as np
import pandas as pd

from piscivore.model.changes import Z_95

LIMITS = (0.025, 0.975)
_NORMAL_DENSITY_AT_LIMIT = np.exp(-(Z_95**2) / 2) / np.sqrt(2 * np.pi)


def quantiles(draws: np.ndarray, shares: list[float]) -> np.ndarray:
    """(shares, columns), of the draws that did not fail."""
    return pd.DataFrame(draws, dtype=float).quantile(shares).to_numpy().reshape(len(shares), -1)


def interval(draws: np.ndarray) -> np.ndarray:
    """Rows of the median, and the lower and upper limits of the central 95%."""
    return quantiles(draws, [0.5, *LIMITS])


def simulation_error(draws: np.ndarray) -> np.ndarray:
    """For each column, the standard error of its 95% limits, as a share of the interval's width.

    The count of draws below a true quantile is binomial, so the order statistics 1.96 of its standard
    deviations to either side enclose that quantile 19 times in 20. Too few draws do not reach that far
    into the tails, and get at least the error of a normal distribution's quantile.
    """
    margin = Z_95 * np.sqrt(LIMITS[0] * LIMITS[1] / len(draws))
    shares = np.clip([limit + side * margin for limit in LIMITS for side in (-1, 0, 1)], 0, 1)
    below, lower, above, upper_below, upper, upper_above = quantiles(draws, shares.tolist())
    error = np.hypot(above - below, upper_above - upper_below) / np.sqrt(2) / (2 * Z_95)
    if margin > LIMITS[0]:
        error = np.maximum(error, (upper - lower) * margin / Z_95 / _NORMAL_DENSITY_AT_LIMIT / (2 * Z_95))
    return np.divide(error, upper - lower, out=np.zeros_like(error), where=upper > lower)


def percent_per_decade(years: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """Each draw's least-squares slope over the years (axis 1), in percent of its mean per decade."""
    centred = years - years.mean()
    slope, mean = (draws * centred).sum(axis=1) / (centred**2).sum(), draws.mean(axis=1)
    return np.divide(1000 * slope, mean, out=np.full(len(draws), np.nan), where=mean > 0)
