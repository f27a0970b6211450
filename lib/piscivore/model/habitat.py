"""The temperature that a fish occupies in a layered lake."""

import numpy as np
from numpy.typing import ArrayLike


def occupied_temperature(
    depth_m: ArrayLike,
    temperature_c: ArrayLike,
    oxygen_mg_l: ArrayLike,
    optimum_c: float,
    min_oxygen_mg_l: float,
) -> float:
    """The temperature (C) nearest the optimum in water with enough oxygen (Vatland et al. 2008).

    Both profiles run straight from one reading to the next. Where no depth has enough oxygen, the
    fish is put at the depth with the most.
    """
    downward = np.argsort(np.asarray(depth_m), kind="stable")
    temperature = np.asarray(temperature_c, dtype=float)[downward]
    oxygen = np.asarray(oxygen_mg_l, dtype=float)[downward]
    spare = oxygen - min(min_oxygen_mg_l, oxygen.max())
    habitable = spare >= 0

    above, below = temperature[:-1], temperature[1:]
    crosses = habitable[:-1] != habitable[1:]
    way_down = np.divide(spare[:-1], -np.diff(spare), out=np.zeros(crosses.size), where=crosses)
    at_limit = above + way_down * (below - above)
    top, bottom = np.where(habitable[:-1], above, at_limit), np.where(habitable[1:], below, at_limit)
    best_in_layer = np.clip(optimum_c, np.minimum(top, bottom), np.maximum(top, bottom))

    choices = np.concatenate([temperature[habitable], best_in_layer[habitable[:-1] | habitable[1:]]])
    return float(choices[np.abs(choices - optimum_c).argmin()])
