"""A body's energy density, from its age or its dry weight."""

import numpy as np
from numpy.typing import ArrayLike

from piscivore.model.arrays import Floats


def energy_at_age(
    age_days: ArrayLike,
    level_j_g: float,
    per_year_j_g: float,
    sin_j_g: float,
    cos_j_g: float,
    cycles_per_year: float,
) -> Floats:
    """Energy density (J/g) as a line plus a seasonal wave: Loboschefsky et al. (2012), equations 3 and 4."""
    age_years = np.asarray(age_days, dtype=float) / 365
    angle = 2 * np.pi * cycles_per_year * age_years
    return level_j_g + per_year_j_g * age_years + sin_j_g * np.sin(angle) + cos_j_g * np.cos(angle)


def energy_from_dry_weight(dry_weight_percent: ArrayLike, is_fish: ArrayLike = True) -> Floats:
    """J/g of wet weight, for fish (Hartman and Brandt 1995) or for invertebrates (James et al. 2012)."""
    percent = np.asarray(dry_weight_percent, dtype=float)
    return np.where(np.asarray(is_fish), 45.29 * percent**1.507, 229.60 * percent - 174.2)
