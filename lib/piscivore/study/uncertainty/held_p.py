"""Variants of a scenario that holds p.

Its p is a result of the base study, and errs with the same inputs: a larger CA means a smaller p. So each
variant fits the base again, and feeds at that p. Keeping one p would count CA's whole error as real.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from piscivore.model.changes import Changes
from piscivore.model.ensemble import Eaten, Ensemble


@dataclass(frozen=True)
class HeldP(Ensemble):
    """A scenario's ensemble, with that of its base. Positions are -1 for what the other study lacks."""

    base: Ensemble
    in_base: np.ndarray
    """For each period, the position of its twin in the base."""
    base_periods: np.ndarray
    """For each period of the base, its position here."""
    base_prey: np.ndarray
    """Likewise for each prey of the base."""

    def eat(self, changes: Changes) -> Eaten:
        return super().eat(self._with_base_p(changes))

    def mean_p(self, changes: Changes) -> np.ndarray:
        return super().mean_p(self._with_base_p(changes))

    @cached_property
    def _estimated_p(self) -> np.ndarray:
        return self.base.mean_p(Changes(1))

    def _with_base_p(self, changes: Changes) -> Changes:
        # A change in `feeding` is one in the held p, and so not for the base.
        factors = {name: self._for_base(one, 1) for name, one in changes.factors.items() if name != "feeding"}
        shifts = {name: self._for_base(one, 0) for name, one in changes.shifts.items()}
        p = self.base.mean_p(Changes(changes.variants, factors, shifts))
        moved = np.divide(p, self._estimated_p, out=np.ones_like(p), where=self._estimated_p > 0)
        feeding = changes.factors.get("feeding", 1) * moved[self.in_base]
        return Changes(changes.variants, changes.factors | {"feeding": feeding}, changes.shifts)

    def _for_base(self, change: np.ndarray, neutral: float) -> np.ndarray:
        """A change by period, or by prey and period, in the base's order."""
        padded = np.pad(change, [(0, 1)] * (change.ndim - 1) + [(0, 0)], constant_values=neutral)
        return (padded[..., self.base_prey, :, :] if change.ndim >= 3 else padded)[..., self.base_periods, :]
