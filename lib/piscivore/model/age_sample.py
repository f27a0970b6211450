"""What a sample of measured fish, only some of them aged, says of growth and survival."""

import numpy as np

from piscivore.model.arrays import Floats
from piscivore.model.seasonal_growth import GrowthCurve

# From a straight line to a fish that is grown in a year, in steps that move no fitted length by 0.1%.
_K_PER_YEAR = np.geomspace(0.002, 4, 500)[:, None]


def key_weights(length_class: np.ndarray, is_aged: np.ndarray) -> Floats:
    """How many of the measured fish each aged one stands for: the age-length key (Fridriksson 1934).

    A length class in which none was aged shares the ages of the nearest in which some were.
    """
    measured = np.bincount(length_class)
    aged = np.bincount(length_class[is_aged], minlength=len(measured))
    keyed = np.flatnonzero(aged)
    nearest = keyed[np.abs(np.arange(len(measured))[:, None] - keyed).argmin(axis=1)]
    stands_for = np.bincount(nearest, measured, len(measured)) / np.maximum(aged, 1)
    return stands_for[length_class[is_aged]]


def fit_length_at_age(age_years: Floats, length_mm: Floats, fish: Floats) -> GrowthCurve:
    """The von Bertalanffy curve through mean lengths at age, by least squares weighted by `fish`.

    At a given K the curve is a straight line in exp(-K age). So every K is tried, and no fit can go astray.
    """
    x = np.exp(-_K_PER_YEAR * (age_years - age_years.min()))
    share = fish / fish.sum()
    mean_x, mean_mm = (x * share).sum(axis=1), (length_mm * share).sum()
    x = x - mean_x[:, None]
    covariance, variance = (x * share * length_mm).sum(axis=1), (x * x * share).sum(axis=1)
    if len(age_years) < 3 or covariance.min() >= 0:
        raise ValueError("It takes three or more ages, and lengths that rise with age.")
    best = (covariance / np.sqrt(variance)).argmin()
    k_per_year, to_grow_mm = float(_K_PER_YEAR[best, 0]), -covariance[best] / variance[best]
    l_infinity_mm = float(mean_mm + to_grow_mm * mean_x[best])
    t0_years = float(age_years.min() + np.log(to_grow_mm / l_infinity_mm) / k_per_year)
    return GrowthCurve(l_infinity_mm, k_per_year, t0_years, {})


def catch_curve_survival(fish_by_age: Floats) -> float:
    """Yearly survival from the catch by age, from the first fully caught (Chapman and Robson 1960)."""
    years = fish_by_age @ np.arange(len(fish_by_age))
    return float(years / (fish_by_age.sum() + years - 1)) if years > 0 else np.nan
