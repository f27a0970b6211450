"""Limits on input, each far beyond real use, so that a slip is refused before it fills the memory.

They are of three kinds: on the size of a file, on the work that a study asks for, and on each number.
docs/limits.md lists them for users.
"""

from fnmatch import fnmatchcase
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

MAX_TABLE_BYTES = 250_000_000
MAX_UNPACKED_WORKBOOK_BYTES = 200_000_000
MAX_TABLE_ROWS = 5_000_000
MAX_TABLE_COLUMNS = 50_000
MAX_TABLE_CELLS = 20_000_000
MAX_COUNTED_ROWS = 2_000_000  # what a file's column of counts may add up to

MAX_YAML_BYTES = 500_000
MAX_YAML_DEPTH = 30
MAX_YAML_VALUES = 100_000  # counted after aliases are expanded
MAX_EXTENDS_DEPTH = 20

MAX_STANZA_DAYS = 36_525  # a hundred years
MAX_DRAWS = 100_000
MAX_PREDATORS = 1_000
MAX_GAP_YEARS = 150  # between a table's dates
MAX_SITE_DAYS = 100_000_000  # of daily temperatures
MAX_STRAY_SITE_DAYS = 10_000_000  # what one date, a year or more from all others, may add to them
MAX_COHORT_DAYS = 200_000_000  # of one predator
MAX_DRAWN_DAYS = 100_000_000_000  # a population's days, times its draws
MAX_SCENARIOS = 5_000  # growth potential's climates, times its values of p
MAX_GROWN_FISH = 5_000_000  # those, times the sites and years
MAX_GROWN_DAYS = 1_000_000_000  # and times the days of each


class Bounds(NamedTuple):
    """These are the largest size that a quantity can have, and the smallest other than zero."""

    largest: float
    smallest: float = 1e-20

    def broken_by(self, values: ArrayLike) -> NDArray[np.bool_]:
        """Return whether each value is too large or too small, whatever its sign. Zero and NaN are not."""
        size = np.abs(np.asarray(values, float))
        return (size > self.largest) | ((size > 0) & (size < self.smallest))

    def fault(self, value: float) -> str:
        """Return the rest of a sentence that starts with a value that breaks the bounds."""
        if abs(value) > self.largest:
            return f"is too large to be real: the limit is {self.largest:,g}."
        return f"is too close to zero to be real: the limit is {self.smallest:g}."


CHECK_THE_NUMBER = "Check the number and its unit."
# A name says what its number is, and in which unit. The first row with a pattern that fits it counts.
# There is room for the 999 or 9999 that people write for "no upper limit".
BOUNDS = {
    ("logged_*",): Bounds(np.inf, 0),  # FB4's own results, which are only compared with
    ("start_weight_g", "end_weight_g"): Bounds(1e8, 1e-6),
    ("*weight_g",): Bounds(1e8, 1e-12),  # also of plankton
    ("ration_g", "consumption_g", "growth_g", "offset_g", "scale_precision_g"): Bounds(1e10),
    ("*_mm",): Bounds(1e6, 1e-3),
    ("*_m",): Bounds(1e6),
    ("area_ha",): Bounds(1e11, 1e-6),
    ("number",): Bounds(1e16, 1e-6),
    ("*_number",): Bounds(1e16),
    ("scale",): Bounds(1e12),
    ("*number_per_ha", "number_ha"): Bounds(1e13),
    ("*_kg",): Bounds(1e14, 1e-9),
    ("*_kg_ha",): Bounds(1e8, 1e-12),
    ("energy_j_g", "constant_j_g", "level_j_g"): Bounds(1e5, 1e-3),
    ("*_j_g",): Bounds(1e5),
    ("*_c", "p", "ration_percent"): Bounds(1e3),
    ("pb", "*_pb", "z", "*_z", "yearly_ration"): Bounds(1e4, 1e-6),
    ("age", "from_age", "*_from_age", "youngest_age", "prey_age*"): Bounds(1e3),
    ("year", "*_years", "last_fitted_year", "phase_two_from"): Bounds(9_000),
    ("day", "start_day", "end_day", "*days"): Bounds(1e5),
    ("a",): Bounds(1e3),  # of length and weight
    ("b",): Bounds(6, 0.1),
    ("*",): Bounds(1e18),
}


@cache
def bounds_of(name: str, may_be_zero: bool = False) -> Bounds:
    """Return the physical bounds of the setting or the column of this name.

    Where it `may_be_zero`, no value is too small: a difference of two weighings may leave 1e-17.
    """
    patterns = next(patterns for patterns in BOUNDS if any(fnmatchcase(name, each) for each in patterns))
    return BOUNDS[patterns]._replace(smallest=0) if may_be_zero else BOUNDS[patterns]
