"""Arrays of (..., days, periods) that keep only once what all days, or all periods, have in common.

Such an array is a read-only NumPy view of the full shape, so it reads like any other.
"""

from collections.abc import Callable, Sequence

import numpy as np

LARGE_CELLS = 1_000_000
"""So many days times periods, 8 MB as one array, are worth saving. Fewer stay plain, writable arrays."""


def compact(daily: np.ndarray) -> np.ndarray:
    """Return the same values, stored as one row or one column if the array is large and they are alike."""
    if daily.shape[-2] * daily.shape[-1] < LARGE_CELLS:
        return daily
    kept = stored(daily)
    for axis in (-2, -1):
        first = kept.take([0], axis)
        if ((kept == first) | (np.isnan(kept) & np.isnan(first))).all():
            kept = first
    return spread(kept, daily.shape)


def stored(daily: np.ndarray) -> np.ndarray:
    """Return the array with its days, or its periods, cut to one where that one is only repeated."""
    days, periods = (slice(None) if stride else slice(1) for stride in daily.strides[-2:])
    return daily[..., days, periods]


def spread(kept: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Return stored values repeated to the full shape, without a copy."""
    return kept if kept.shape == shape else np.broadcast_to(kept, shape)


def each_value(change: Callable[[np.ndarray], np.ndarray], daily: np.ndarray) -> np.ndarray:
    """Return `change(daily)`, for a change that treats each value alone, and keep the result as compact."""
    return spread(change(stored(daily)), daily.shape)


def of_periods(daily: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Return the columns of the periods at these positions, as compact as they were."""
    kept = stored(daily)
    chosen = kept[..., positions] if kept.shape[-1] == daily.shape[-1] else kept
    return spread(chosen, (*daily.shape[:-1], len(positions)))


def stacked(of_each_prey: Sequence[np.ndarray]) -> np.ndarray:
    """Return arrays of (days, periods) as one of (prey, days, periods), as compact as they all are."""
    kept = np.stack(np.broadcast_arrays(*map(stored, of_each_prey)))
    return spread(kept, (len(kept), *of_each_prey[0].shape))


def side_by_side(parts: Sequence[np.ndarray], days: int) -> np.ndarray:
    """Return the arrays joined along the periods, each cut or lengthened to `days` rows."""
    shape = (*parts[0].shape[:-2], days, sum(part.shape[-1] for part in parts))
    if days * shape[-1] < LARGE_CELLS:
        return np.concatenate([np.take(part, range(days), axis=-2, mode="clip") for part in parts], axis=-1)
    parts = [compact(part) for part in parts]
    if len(parts) == 1:
        return parts[0][..., :days, :]
    rows = days if any(part.strides[-2] for part in parts) else 1
    joined = np.concatenate(
        [part[..., np.arange(rows).clip(max=part.shape[-2] - 1), :] for part in parts], -1
    )
    return compact(spread(joined, shape))
