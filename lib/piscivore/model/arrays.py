"""The names of the two kinds of array that the equations take and give."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# One value for all stanzas, or an array with one for each.
Number = float | np.ndarray
