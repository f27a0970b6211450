"""Von Bertalanffy growth that speeds up and slows down with the seasons."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from piscivore.model.arrays import Floats


def von_bertalanffy_mm(
    age_years: ArrayLike,
    l_infinity_mm: float,
    k_per_year: float,
    t0_years: float,
    offset_years: ArrayLike = 0,
) -> Floats:
    """Length (mm) as L_inf (1 - exp(-K (t - t0 + S))) (Moreau 1987).

    S is how far, in years, the season has put the fish ahead of steady growth.
    """
    grown_years = np.asarray(age_years, dtype=float) - t0_years + np.asarray(offset_years, dtype=float)
    return l_infinity_mm * (1 - np.exp(-k_per_year * grown_years))


@dataclass(frozen=True)
class GrowthCurve:
    """A von Bertalanffy curve, with S at some times of the year and straight lines between them."""

    l_infinity_mm: float
    k_per_year: float
    t0_years: float
    offset_years_by_phase: dict[float, float]
    """S by the share of a year that has passed since the birthday."""

    def length_mm(self, age_years: ArrayLike) -> Floats:
        offsets = self.offset_years_by_phase or {0.0: 0.0}
        offset_years = np.interp(
            np.asarray(age_years, float), list(offsets), list(offsets.values()), period=1
        )
        return von_bertalanffy_mm(age_years, self.l_infinity_mm, self.k_per_year, self.t0_years, offset_years)


def fit_growth_curve(
    age_years: ArrayLike, length_mm: ArrayLike, offset_years_by_phase: dict[float, float]
) -> GrowthCurve:
    """Fit L_inf, K and t0 by least squares, with S as given.

    Where no S is given and fish were measured in three or more months of the year, S is fitted too,
    as a sine wave (Somers 1988).
    """
    age, length = np.asarray(age_years, dtype=float), np.asarray(length_mm, dtype=float)
    fits_wave = not offset_years_by_phase and np.unique(np.round(age * 12) % 12).size >= 3
    start = [1.2 * length.max(), 1 / age.max(), 0.0, *([0.0, 0.0] if fits_wave else [])]
    if np.unique(age).size <= len(start):
        raise ValueError(f"It needs lengths at {len(start) + 1} or more different ages.")

    def curve(values: Floats) -> GrowthCurve:
        offsets = _sine_wave(*values[3:]) if fits_wave else offset_years_by_phase
        return GrowthCurve(float(values[0]), float(values[1]), float(values[2]), offsets)

    result = scipy.optimize.least_squares(
        lambda values: curve(values).length_mm(age) - length, start, x_scale="jac"
    )
    fitted = curve(result.x)
    rises = np.cov(age, length)[0, 1] > 0 and fitted.k_per_year > 0
    if not (result.success and rises and 0 < fitted.l_infinity_mm < 5 * length.max()):
        raise ValueError("These lengths do not rise and level off with age.")
    return fitted


def _sine_wave(sin_years: float, cos_years: float) -> dict[float, float]:
    phase = np.arange(365) / 365
    offset_years = sin_years * np.sin(2 * np.pi * phase) + cos_years * np.cos(2 * np.pi * phase)
    return dict(zip(phase.tolist(), offset_years.tolist(), strict=True))
