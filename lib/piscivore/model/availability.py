"""How much of the prey's surplus production a predator can reach (Cyterski 1999, chapter 3)."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from piscivore.model.arrays import Floats


def longest_prey_mm(
    predator_length_mm: ArrayLike, intercept: float, slope: float, quadratic: float, unit_mm: float = 1
) -> Floats:
    """The longest prey (mm) that a predator can swallow: a quadratic in its length (Jenkins and Morais 1978).

    The coefficients are for both lengths in a unit of `unit_mm` millimetres.
    """
    length = np.asarray(predator_length_mm, dtype=float) / unit_mm
    return np.maximum(intercept + slope * length + quadratic * length**2, 0) * unit_mm


def share_swallowed(
    gape_mm: ArrayLike, mean_mm: ArrayLike, sd_mm: ArrayLike, shortest_mm: float, longest_mm: float
) -> Floats:
    """Of the prey between `shortest_mm` and `longest_mm`, the share no longer than `gape_mm`.

    Lengths are normal, and their mean lies within the limits. With no spread the share is 0 or 1.
    """
    gape, mean = np.asarray(gape_mm, dtype=float), np.asarray(mean_mm, dtype=float)
    varies = np.asarray(sd_mm) > 0
    sd = np.where(varies, sd_mm, 1.0)
    too_short, under_gape, under_longest = (
        scipy.special.ndtr((mm - mean) / sd) for mm in (shortest_mm, gape, longest_mm)
    )
    share = np.clip((under_gape - too_short) / (under_longest - too_short), 0, 1)
    return np.where(varies, share, np.heaviside(gape - mean, 1))


def left_by_others(available: ArrayLike, apart: ArrayLike, eaten_by_others: ArrayLike) -> Floats:
    """The available supply that other predators leave, in the unit of the arguments.

    They are taken to eat first from what dies `apart` from this predator, which is the most hopeful case.
    """
    competing = np.maximum(np.subtract(eaten_by_others, apart), 0)
    return np.maximum(np.subtract(available, competing), 0)
