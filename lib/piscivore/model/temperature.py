"""The yearly cycle of water temperature, and the temperature that a fish occupies in a layered lake."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from piscivore.model.arrays import Floats

# Three readings fix the three unknowns exactly, and would say nothing about the fit.
FEWEST_READINGS = 4


def cosine_temperature(
    day: ArrayLike, mean_c: float, cos_c: float, sin_c: float, radians_per_day: float
) -> Floats:
    """Return the temperature on a yearly wave.

    Parameters
    ----------
    day : array
        The day of the year.
    mean_c : float
        The year's mean (C).
    cos_c, sin_c : float
        The amplitudes (C) of the cosine and the sine.
    radians_per_day : float
        2 pi over the days in the year.

    Returns
    -------
    array
        The temperature (C).

    References
    ----------
    Loboschefsky et al. (2012), equation 1, with its phase expanded.

    Examples
    --------
    >>> cosine_temperature([0, 90, 180], 15, -8, 0, radians_per_day=2 * np.pi / 360).round().tolist()
    [7.0, 15.0, 23.0]
    """
    angle = radians_per_day * np.asarray(day, dtype=float)
    return mean_c + cos_c * np.cos(angle) + sin_c * np.sin(angle)


@dataclass(frozen=True)
class CosineFit:
    """Hold one year's wave of temperature, and how well it fits its readings.

    Attributes
    ----------
    mean_c, cos_c, sin_c : float
        The coefficients (C) of `cosine_temperature`.
    year_days : int
        The wave's period (days).
    r_squared, rmse_c : float
        The share of the readings' variance that it explains, and its root mean squared error (C).
    readings : int
        How many readings were fitted.
    """

    mean_c: float
    cos_c: float
    sin_c: float
    year_days: int
    r_squared: float
    rmse_c: float
    readings: int

    @property
    def amplitude_c(self) -> float:
        """Return how far (C) the warmest day lies above the mean."""
        return float(np.hypot(self.cos_c, self.sin_c))

    @property
    def warmest_day(self) -> float:
        """Return the day of the year on which the wave peaks."""
        return float(np.arctan2(self.sin_c, self.cos_c) / (2 * np.pi) % 1 * self.year_days)

    def on(self, day: ArrayLike) -> Floats:
        """Return the temperature (C) on these days of the year."""
        return cosine_temperature(day, self.mean_c, self.cos_c, self.sin_c, 2 * np.pi / self.year_days)


def fit_cosine(day: ArrayLike, temperature_c: ArrayLike, year_days: int) -> CosineFit:
    """Return the least-squares wave through one year's temperatures. The problem is linear.

    Parameters
    ----------
    day, temperature_c : array
        Each reading's day of the year, and its temperature (C).
    year_days : int
        The days in the year.

    Returns
    -------
    CosineFit
        The wave, and how well it fits.

    Raises
    ------
    ValueError
        If there are readings on fewer than four days.

    Examples
    --------
    >>> wave = fit_cosine([0, 90, 180, 270], [7, 15, 23, 15], year_days=360)
    >>> round(wave.mean_c), round(wave.amplitude_c), round(wave.warmest_day)
    (15, 8, 180)
    """
    angle = 2 * np.pi * np.asarray(day, dtype=float) / year_days
    observed_c = np.asarray(temperature_c, dtype=float)
    if np.unique(angle).size < FEWEST_READINGS:
        raise ValueError(f"A cosine needs readings on at least {FEWEST_READINGS} days.")
    terms = np.column_stack([np.ones_like(angle), np.cos(angle), np.sin(angle)])
    coefficients = np.linalg.lstsq(terms, observed_c)[0]
    mean_square = float(np.mean((observed_c - terms @ coefficients) ** 2))
    r_squared = 1 - mean_square / float(observed_c.var()) if np.ptp(observed_c) else float("nan")
    mean_c, cos_c, sin_c = map(float, coefficients)
    return CosineFit(mean_c, cos_c, sin_c, year_days, r_squared, mean_square**0.5, angle.size)


def occupied_temperature(
    depth_m: ArrayLike,
    temperature_c: ArrayLike,
    oxygen_mg_l: ArrayLike,
    optimum_c: float,
    min_oxygen_mg_l: float,
) -> float:
    """Return the temperature nearest the optimum in water with enough oxygen (Vatland et al. 2008).

    Both profiles run straight from one reading to the next. Where no depth has enough oxygen, the fish is put
    at the depth with the most.

    Parameters
    ----------
    depth_m, temperature_c, oxygen_mg_l : array
        The readings of one profile: depth (m), temperature (C) and dissolved oxygen (mg/L).
    optimum_c, min_oxygen_mg_l : float
        The temperature (C) that the fish seeks, and the least oxygen (mg/L) that it bears.

    Returns
    -------
    float
        The temperature (C).

    Examples
    --------
    Oxygen falls to the limit half way down, so the fish cannot reach 18 C.

    >>> occupied_temperature([0, 10], [28, 16], [8, 0], optimum_c=18, min_oxygen_mg_l=4)
    22.0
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
