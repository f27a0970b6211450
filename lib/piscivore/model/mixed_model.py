"""A linear model with a random effect for each individual, in which imprecise rows weigh less."""

import warnings
from dataclasses import dataclass

import numpy as np

from piscivore.model.arrays import Floats

# With fewer rows, a stratum's own scatter is too uncertain to weigh them by.
_LEAST_STRATUM = 40
_ROUNDING_VARIANCE = 1e-12


@dataclass(frozen=True)
class MixedFit:
    """Hold the fixed effects of a mixed model, their covariance, and the scatter that is left.

    The effects are in the order of the design's columns. `individual_sd` is the SD between individuals, in
    the unit of the values.
    """

    effects: Floats
    covariance: Floats
    individual_sd: float
    residual_sd: Floats
    """For each row, with its own error included."""


def fit_mixed(
    values: Floats, errors: Floats, design: Floats, individual: np.ndarray, stratum: np.ndarray
) -> MixedFit:
    """Return the fit of values = design x effects + the individual's effect + a residual.

    It uses restricted maximum likelihood. A residual's variance is in proportion to the scatter of its
    stratum plus the square of its known error.

    Parameters
    ----------
    values, errors : array of (rows,)
        The observations and their standard errors, in the same unit.
    design : array of (rows, effects)
        What multiplies each fixed effect in each row.
    individual, stratum : array of int
        Each row's individual and stratum, numbered from 0.

    Returns
    -------
    MixedFit
        Without spare rows, its covariance is NaN.
    """
    from statsmodels.regression.linear_model import OLS

    # statsmodels' mixed model takes no weights, but scaling each row by the root of its weight is the same.
    root = _variances(values, errors, design, stratum) ** -0.5
    root /= root.mean()
    scaled = np.column_stack([values, design]) * root[:, None]
    ratio = _variance_ratio(scaled, root, individual)
    # Its own standard errors fail where the individuals' variance is 0, which is common. Taking this share
    # of each individual's mean from its rows leaves them independent, and least squares gives the same fit.
    weight = np.bincount(individual, root**2)
    means = np.zeros((len(weight), scaled.shape[1]))
    np.add.at(means, individual, scaled * root[:, None])
    share = (1 - (1 + ratio * weight) ** -0.5) / weight
    scaled -= (share[individual] * root)[:, None] * means[individual]
    fit = OLS(scaled[:, 0], scaled[:, 1:], hasconst=False).fit()
    scale = max(fit.scale, _ROUNDING_VARIANCE) if fit.df_resid > 0 else np.nan
    return MixedFit(
        fit.params, fit.normalized_cov_params * scale, float(ratio * scale) ** 0.5, scale**0.5 / root
    )


def _variances(values: Floats, errors: Floats, design: Floats, stratum: np.ndarray) -> Floats:
    """Return each row's squared error, plus the scatter that its stratum shows beyond the errors.

    The scatter is estimated by moments. A small stratum takes that of all rows.
    """
    basis = np.linalg.qr(design)[0]
    free = 1 - (basis**2).sum(axis=1)
    excess = (values - basis @ (basis.T @ values)) ** 2 - free * errors**2
    variance = errors**2 + np.median(errors**2)
    for _ in range(5):
        sums, counts = (np.bincount(stratum, by_row / variance**2) for by_row in (excess, free))
        is_large = np.bincount(stratum, free) >= _LEAST_STRATUM
        scatter = np.where(is_large, sums, sums.sum()) / np.where(is_large, counts, counts.sum()).clip(1e-300)
        variance = scatter.clip(_ROUNDING_VARIANCE, 1e6)[stratum] + errors**2
    return variance


def _variance_ratio(scaled: Floats, root: Floats, individual: np.ndarray) -> float:
    """Return the individuals' variance over the residual one, or 0 if too few rows repeat to tell.

    `scaled` holds the values and then the design, each row multiplied by `root`, the root of its weight.
    """
    from statsmodels.regression.mixed_linear_model import MixedLM

    rows, individuals = len(individual), individual.max() + 1
    if min(rows - individuals, individuals - 1, rows - scaled.shape[1]) < 2:
        return 0.0
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # of the boundary at 0
        model = MixedLM(scaled[:, 0], scaled[:, 1:], individual, exog_re=root)
        try:
            fit = model.fit(method=["bfgs", "nm"], start_params=np.array([0.5]), gtol=1e-4)
        except np.linalg.LinAlgError:
            return 0.0
    return float(np.nan_to_num(fit.cov_re_unscaled.item()))
