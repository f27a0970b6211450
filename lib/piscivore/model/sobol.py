"""Sobol indices by SALib (Herman and Usher 2017), for inputs that each hold some normal variates."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from SALib.analyze import sobol
from scipy.special import ndtri
from scipy.stats import qmc

FEWEST_SAMPLES = 16


def sobol_normals(inputs: Mapping[str, int], samples: int, seed: int) -> np.ndarray:
    """The points at which to run the model: samples x (inputs + 2) rows, and a column for each variate.

    `inputs` gives each input's number of variates, in the order of the columns. A sample is a point A, then
    A with each input in turn from a point B, then B. They come from a Latin hypercube: a short Sobol sequence
    in so many dimensions has correlated columns, whose false effects the bootstrap limits do not cover.
    """
    input_of = np.repeat(np.arange(len(inputs)), list(inputs.values()))
    shares = qmc.LatinHypercube(2 * len(input_of), rng=seed).random(samples)
    a, b = np.split(ndtri(shares)[:, None], 2, axis=2)
    crossed = np.where(input_of == np.arange(len(inputs))[:, None], b, a)
    return np.concatenate([a, crossed, b], axis=1).reshape(-1, len(input_of))


def sobol_indices(inputs: Mapping[str, int], results: np.ndarray, seed: int) -> pd.DataFrame:
    """Each input's first-order and total index, with 95% bootstrap limits (Saltelli et al. 2010).

    A sample in which any run failed (NaN) is left out whole; `samples` counts those that remain. The
    indices are NaN if too few remain, or if the result never varies.
    """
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
