"""The names of the two kinds of array that the equations take and give."""

from copy import copy
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# One value for all stanzas, or an array with one for each.
Number = float | np.ndarray
Holder = TypeVar("Holder")


def in_single_precision(holder: Holder) -> Holder:
    """Return a shallow copy of an object, with each of its arrays of floats in single precision.

    An array that was only broadcast along its first axis stays so, and takes no more memory.
    """
    rough = copy(holder)
    for name, values in vars(holder).items():
        if isinstance(values, np.ndarray) and values.dtype == np.float64:
            distinct = values if values.strides[0] else values[:1]
            setattr(rough, name, np.broadcast_to(distinct.astype(np.float32), values.shape))
    return rough
