"""From echoes to fish, by depth (Cyterski 1999, chapter 1)."""

import numpy as np
from numpy.typing import ArrayLike

from piscivore.model.arrays import Floats


def length_from_target_strength(strength_db: ArrayLike, intercept_db: float, slope_db: float) -> Floats:
    """Total length (mm), where strength = slope x log10(length in cm) + intercept (Love 1977)."""
    return 10 * 10 ** (np.subtract(strength_db, intercept_db) / slope_db)


def share_of_layer(top_m: ArrayLike, bottom_m: ArrayLike, from_m: float, to_m: float) -> Floats:
    """The share of each layer's thickness that lies between two depths."""
    inside_m = np.minimum(bottom_m, to_m) - np.maximum(top_m, from_m)
    return np.maximum(inside_m, 0) / np.subtract(bottom_m, top_m)


def biomass_between(
    biomass: ArrayLike, top_m: ArrayLike, bottom_m: ArrayLike, from_m: float, to_m: float = np.inf
) -> float:
    """The layers' biomass between two depths, taking the fish to be spread evenly within a layer."""
    return float(np.sum(np.multiply(biomass, share_of_layer(top_m, bottom_m, from_m, to_m))))
