"""How much of the fit is owed to the autoregression, to the links among taxa, and to the covariates."""

from collections.abc import Mapping
from itertools import combinations
from statistics import fmean

import pandas as pd

from piscivore.model.food_web.dynamics import GROUPS
from piscivore.model.food_web.fit import WebFit, fit_web

# r squared rests on posterior means alone, which one chain settles, and a looser bound than intervals need.
_MAX_R_HAT = 1.05


def fit_submodels(full: WebFit, seed: int, trend: bool = True) -> pd.DataFrame:
    """r squared and diagnostics of the eight models that keep some of the three groups of terms.

    All keep the trend in each growth rate, or none does. They share the main fit's compilation.
    """
    draws = len(full.coefficients) // full.chains
    rows = []
    for size in range(len(GROUPS) + 1):
        for groups in combinations(GROUPS, size):
            fit = full
            if groups != GROUPS or not trend:
                fit = fit_web(full.web, draws=draws, seed=seed, chains=1, groups=groups, trend=trend)
            kept = {group: group in groups for group in GROUPS}
            rows.append(kept | {"r_squared": fit.r_squared()} | fit.diagnostics(_MAX_R_HAT))
    return pd.DataFrame(rows)


def independent_share(r_squared: Mapping[frozenset[str], float], group: str) -> float:
    """Hierarchical partitioning (Chevan and Sutherland 1991), as Mac Nally et al. (2010) use it.

    What adding the group gains, averaged over the models of each size without it, and then over sizes.
    """
    gains: dict[int, list[float]] = {}
    for without, value in r_squared.items():
        if group not in without:
            gains.setdefault(len(without), []).append(r_squared[without | {group}] - value)
    return fmean(map(fmean, gains.values()))


def partition(submodels: pd.DataFrame, null: str = "trend") -> pd.DataFrame:
    """The full model's r squared in four parts: that with no group, named `null`, and each group's."""
    r_squared = {
        frozenset(group for group in GROUPS if row[group]): row["r_squared"]
        for _, row in submodels.iterrows()
    }
    shares = {null: r_squared[frozenset()]} | {group: independent_share(r_squared, group) for group in GROUPS}
    return pd.DataFrame(shares.items(), columns=["part", "r_squared"])
