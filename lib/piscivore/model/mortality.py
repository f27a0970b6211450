"""How many fish are alive on each day."""

import numpy as np


def daily_survival(share_lost: np.ndarray) -> np.ndarray:
    """The share that survives each day from one cause; the survivals of several causes multiply.

    A value of `share_lost` (days,) is the share that dies over its whole stretch of equal values, at a
    constant rate (Deslauriers et al. 2017).
    """
    stretch = np.cumsum(np.diff(share_lost, prepend=share_lost[0]) != 0)
    return (1 - share_lost) ** (1 / np.bincount(stretch)[stretch])


def numbers_alive(start_number: float | np.ndarray, survival: np.ndarray) -> np.ndarray:
    """Fish alive at the start of each day and the end of the last, from daily survival (days, ...)."""
    return start_number * np.concatenate([np.ones_like(survival[:1]), np.cumprod(survival, axis=0)])
