"""A predator's energy density through its life."""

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
