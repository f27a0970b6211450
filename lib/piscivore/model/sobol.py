"""Sobol indices by SALib (Herman and Usher 2017), for inputs that each hold some normal variates."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from SALib.analyze import sobol as analysis
from SALib.sample import sobol as sampling
from scipy.special import ndtri

FEWEST_SAMPLES = 16


def sobol_normals(inputs: Mapping[str, int], samples: int, seed: int) -> np.ndarray:
    """The points at which to run the model: samples x (inputs + 2) rows, and a column for each variate.

    `inputs` gives each input's number of variates, in the order of the columns. `samples` is a power of 2.
    """
    groups = [name for name, variates in inputs.items() for _ in range(variates)]
    problem = _problem([str(column) for column in range(len(groups))])
    if len(inputs) == 1:
        # SALib takes a lone group for no groups; the one crossed sample is then the second sample itself.
        both = sampling.sample(problem, samples, calc_second_order=False, seed=seed)
        shares = both.reshape(samples, -1, len(groups))[:, [0, -1, -1]].reshape(-1, len(groups))
    else:
        shares = sampling.sample(problem | {"groups": groups}, samples, calc_second_order=False, seed=seed)
    return ndtri(np.clip(shares, 1e-9, 1 - 1e-9))


def sobol_indices(inputs: Mapping[str, int], results: np.ndarray, seed: int) -> pd.DataFrame:
    """Each input's first-order and total index, with 95% bootstrap limits (Saltelli et al. 2010).

    A sample in which any run failed (NaN) is left out whole; `samples` counts those that remain. The
    indices are NaN if too few remain, or if the result never varies.
    """
    by_sample = np.asarray(results, dtype=float).reshape(-1, len(inputs) + 2)
    by_sample = by_sample[np.isfinite(by_sample).all(axis=1)]
    found = dict.fromkeys(["S1", "S1_conf", "ST", "ST_conf"], np.full(len(inputs), np.nan))
    if len(by_sample) >= FEWEST_SAMPLES and np.ptp(by_sample) > 1e-6 * np.abs(by_sample).max():
        # SALib takes a seed of 0 for none.
        found = analysis.analyze(
            _problem(list(inputs)), by_sample.ravel(), calc_second_order=False, seed=seed + 1
        )
    table = pd.DataFrame({"input": list(inputs)})
    for column, index in (("first_order", "S1"), ("total", "ST")):
        table[column] = found[index]
        table[f"{column}_lower"] = found[index] - found[f"{index}_conf"]
        table[f"{column}_upper"] = found[index] + found[f"{index}_conf"]
    return table.assign(samples=len(by_sample))


def _problem(names: list[str]) -> dict[str, Any]:
    return {"num_vars": len(names), "names": names, "bounds": [[0.0, 1.0]] * len(names)}
