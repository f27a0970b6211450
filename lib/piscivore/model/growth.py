"""Length, weight and the growth of a cohort."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from piscivore.model.arrays import Floats


def weight_from_length(length_mm: ArrayLike, a: ArrayLike, b: ArrayLike) -> Floats:
    """Weight (g) as a x length^b, the length in mm (Le Cren 1951)."""
    return np.asarray(a, dtype=float) * np.asarray(length_mm, dtype=float) ** np.asarray(b, dtype=float)


def length_from_weight(weight_g: ArrayLike, a: ArrayLike, b: ArrayLike) -> Floats:
    """The length (mm) at which `weight_from_length` gives this weight (g)."""
    return np.divide(weight_g, a) ** np.divide(1.0, b)


@dataclass(frozen=True)
class LengthWeightFit:
    a: float
    b: float
    r_squared: float
    n: int


def fit_length_weight(length_mm: ArrayLike, weight_g: ArrayLike) -> LengthWeightFit:
    """Fit weight = a x length^b by least squares on the logarithms."""
    log_length, log_weight = np.log(np.asarray(length_mm, float)), np.log(np.asarray(weight_g, float))
    if np.unique(log_length).size < 2:
        raise ValueError("A length-weight fit needs fish of at least two different lengths.")
    b, log_a = np.polyfit(log_length, log_weight, 1)
    r_squared = 1 - np.var(log_weight - log_a - b * log_length) / np.var(log_weight)
    return LengthWeightFit(float(np.exp(log_a)), float(b), float(r_squared), log_length.size)


@dataclass(frozen=True)
class TruncatedNormal:
    """The whole normal distribution behind a sample that lacks everything under a cut-off."""

    mean: float
    sd: float
    unseen_share: float


def fit_truncated_normal(sample: ArrayLike, cut_off: float) -> TruncatedNormal:
    """Maximum likelihood for a normal sample seen only from `cut_off` up (Cohen 1950).

    The estimate matches the sample's mean and variance, which leaves one unknown: how many standard
    deviations the cut-off lies from the mean.
    """
    norm = scipy.stats.norm
    above = np.asarray(sample, dtype=float) - cut_off
    if np.unique(above).size < 3 or above.min() < 0:
        raise ValueError("It needs at least three different sizes, none under the cut-off.")

    def mean_above(z: float) -> float:
        return float(np.exp(norm.logpdf(z) - norm.logsf(z)) - z)

    def spread_mismatch(z: float) -> float:
        variance = 1 - mean_above(z) * (mean_above(z) + z)
        return variance / mean_above(z) ** 2 - float(above.var() / above.mean() ** 2)

    highest_z = float(norm.ppf(0.9))
    if spread_mismatch(highest_z) < 0:
        raise ValueError("Over nine in ten fish seem to lie under the cut-off, too many to infer the rest.")
    z = scipy.optimize.brentq(spread_mismatch, -2 * above.mean() / above.std(), highest_z)
    sd = float(above.mean()) / mean_above(z)
    return TruncatedNormal(cut_off - z * sd, sd, float(norm.cdf(z)))


def mean_weight_of_normal_lengths(mean_mm: float, sd_mm: float, a: float, b: float) -> float:
    """Mean weight (g) of fish with normally distributed lengths: more than the weight at the mean length."""
    z, density = np.polynomial.hermite_e.hermegauss(21)
    return float(np.average(weight_from_length(np.maximum(mean_mm + sd_mm * z, 0), a, b), weights=density))
