"""What Monte Carlo draws say: intervals, trends, and which input matters most."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import scipy

from piscivore.model.changes import Z_95

LIMITS = (0.025, 0.975)
_NORMAL_DENSITY_AT_LIMIT = np.exp(-(Z_95**2) / 2) / np.sqrt(2 * np.pi)

# Fewer complete samples give no Sobol indices.
FEWEST_SAMPLES = 16


def quantiles(draws: np.ndarray, shares: list[float]) -> np.ndarray:
    """Return quantiles of each column of (draws, columns), as (shares, columns), ignoring NaN."""
    return pd.DataFrame(draws, dtype=float).quantile(shares).to_numpy().reshape(len(shares), -1)


def interval(draws: np.ndarray) -> np.ndarray:
    """Return the median and the limits of the central 95% of Monte Carlo draws.

    Parameters
    ----------
    draws : array of (draws, columns)
        Results in any unit. A draw that failed is NaN, and is left out.

    Returns
    -------
    array of (3, columns)
        Rows of the median, the lower limit and the upper limit.

    Examples
    --------
    >>> interval(np.arange(101.0)).ravel().round(1).tolist()
    [50.0, 2.5, 97.5]
    """
    return quantiles(draws, [0.5, *LIMITS])


def simulation_error(draws: np.ndarray) -> np.ndarray:
    """Return how much the 95% limits would vary between runs with this many draws.

    Parameters
    ----------
    draws : array of (draws, columns)
        Results in any unit.

    Returns
    -------
    array of (columns,)
        The standard error of the limits, as a share of the interval's width.

    Notes
    -----
    The count of draws below a true quantile is binomial, so the order statistics 1.96 of its standard
    deviations to either side enclose that quantile 19 times in 20. Too few draws do not reach that far into
    the tails, and get at least the error of a normal distribution's quantile.
    """
    margin = Z_95 * np.sqrt(LIMITS[0] * LIMITS[1] / len(draws))
    shares = np.clip([limit + side * margin for limit in LIMITS for side in (-1, 0, 1)], 0, 1)
    below, lower, above, upper_below, upper, upper_above = quantiles(draws, shares.tolist())
    error = np.hypot(above - below, upper_above - upper_below) / np.sqrt(2) / (2 * Z_95)
    if margin > LIMITS[0]:
        error = np.maximum(error, (upper - lower) * margin / Z_95 / _NORMAL_DENSITY_AT_LIMIT / (2 * Z_95))
    return np.divide(error, upper - lower, out=np.zeros_like(error), where=upper > lower)


def percent_per_decade(years: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """Return each draw's least-squares trend, in percent of its mean per decade.

    Parameters
    ----------
    years : array
        The years.
    draws : array of (draws, years)
        Results in any unit.

    Returns
    -------
    array of (draws,)
        The trend; NaN where the mean is not above 0.

    Examples
    --------
    >>> percent_per_decade(np.array([2000, 2001, 2002]), np.array([[99.0, 100.0, 101.0]])).tolist()
    [10.0]
    """
    centred = years - years.mean()
    slope, mean = (draws * centred).sum(axis=1) / (centred**2).sum(), draws.mean(axis=1)
    return np.divide(1000 * slope, mean, out=np.full(len(draws), np.nan), where=mean > 0)


def sobol_normals(inputs: Mapping[str, int], samples: int, seed: int) -> np.ndarray:
    """Return the points at which to run the model to estimate Sobol indices.

    Parameters
    ----------
    inputs : mapping
        Each input's number of variates, in the order of the columns.
    samples, seed : int
        How many samples to take, and the seed of their random numbers.

    Returns
    -------
    array
        Standard normal values: samples x (inputs + 2) rows, and a column for each variate.

    Notes
    -----
    A sample is a point A, then A with each input in turn from a point B, then B. They come from a Latin
    hypercube: a short Sobol sequence in so many dimensions has correlated columns, whose false effects the
    bootstrap limits do not cover.
    """
    input_of = np.repeat(np.arange(len(inputs)), list(inputs.values()))
    shares = scipy.stats.qmc.LatinHypercube(2 * len(input_of), rng=seed).random(samples)
    a, b = np.split(scipy.special.ndtri(shares)[:, None], 2, axis=2)
    crossed = np.where(input_of == np.arange(len(inputs))[:, None], b, a)
    return np.concatenate([a, crossed, b], axis=1).reshape(-1, len(input_of))


def sobol_indices(inputs: Mapping[str, int], results: np.ndarray, seed: int) -> pd.DataFrame:
    """Return the share of a result's variance that is due to each input (Saltelli et al. 2010).

    Parameters
    ----------
    inputs : mapping
        The inputs that `sobol_normals` was given.
    results : array
        The result at each of its points. A sample in which any run failed (NaN) is left out whole.
    seed : int
        The seed of the bootstrap.

    Returns
    -------
    DataFrame
        For each `input`: its `first_order` and `total` index, their 95% bootstrap limits, and the number of
        `samples` that remain. The indices are NaN if too few remain, or if the result never varies.
    """
    from SALib.analyze import sobol  # here, because loading it would slow every command

    by_sample = np.asarray(results, dtype=float).reshape(-1, len(inputs) + 2)
    by_sample = by_sample[np.isfinite(by_sample).all(axis=1)]
    found = dict.fromkeys(["S1", "S1_conf", "ST", "ST_conf"], np.full(len(inputs), np.nan))
    if len(by_sample) >= FEWEST_SAMPLES and np.ptp(by_sample) > 1e-6 * np.abs(by_sample).max():
        problem = {"num_vars": len(inputs), "names": list(inputs)}
        # SALib takes a seed of 0 for none.
        found = sobol.analyze(problem, by_sample.ravel(), calc_second_order=False, seed=seed + 1)
    table = pd.DataFrame({"input": list(inputs)})
    for column, index in (("first_order", "S1"), ("total", "ST")):
        table[column] = found[index]
        table[f"{column}_lower"] = found[index] - found[f"{index}_conf"]
        table[f"{column}_upper"] = found[index] + found[f"{index}_conf"]
    return table.assign(samples=len(by_sample))
