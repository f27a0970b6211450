"""Growth at a known p or ration, with every term of the energy budget by day."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from piscivore.model import stanzas as status
from piscivore.model.rates import Diary, FeedingBasis, alive, grow, meal, rates_of
from piscivore.model.stanzas import Stanzas


@dataclass(frozen=True)
class Budget(status.Outcome):
    """One fish of each stanza, day by day: arrays of (days, n).

    `weight_g` and `predator_energy_j_g` are at the start of each day and the end of the last. Past a
    stanza's end they hold their last value, and flows are 0. From the day of a failure all are NaN.
    """

    stanzas: Stanzas
    weight_g: np.ndarray
    consumption_g: np.ndarray
    p: np.ndarray
    predator_energy_j_g: np.ndarray

    @property
    def end_weight_g(self) -> np.ndarray:
        return self.weight_g[-1]

    @property
    def mean_p(self) -> np.ndarray:
        return self.p.sum(axis=0) / self.stanzas.days

    @cached_property
    def energy_j(self) -> dict[str, np.ndarray]:
        """Joules a day: `consumption` is the sum of the other six. Worked out when first asked for."""
        days, weight_g = slice(None), self.weight_g[:-1]
        with np.errstate(all="ignore"):
            rates = rates_of(self.stanzas)
            eaten_j = self.consumption_g * rates.prey_energy_j_g
            egested, excreted, digestion = rates.losses(days, self.p)
            spent = {
                "egestion": eaten_j * egested,
                "excretion": eaten_j * excreted,
                "digestion": eaten_j * digestion,
                "respiration": rates.respiration_j(days, np.log(weight_g)),
                "spawning": rates.spawned_g(days, weight_g) * self.predator_energy_j_g[:-1],
            }
            terms = {"consumption": eaten_j, **spent, "growth": eaten_j - sum(spent.values())}
        running, failed = self.stanzas.running(), np.isnan(self.consumption_g)
        return {name: np.where(failed, np.nan, np.where(running, term, 0.0)) for name, term in terms.items()}


def simulate(
    stanzas: Stanzas,
    *,
    p: ArrayLike | None = None,
    ration_g: ArrayLike | None = None,
    ration_share: ArrayLike | None = None,
    capped: bool = False,
) -> Budget:
    """Grow the fish on one of: a share p of its maximum, grams a day, or a share of its weight a day.

    The amount is a daily input, as in `Stanzas`. A `capped` ration is cut to the most that the fish can eat.
    A stanza that fails gets a status, and stops no other.
    """
    offered: dict[FeedingBasis, ArrayLike | None] = {
        "p": p,
        "ration_g": ration_g,
        "ration_share": ration_share,
    }
    given = [(feeding, amount) for feeding, amount in offered.items() if amount is not None]
    if len(given) != 1:
        raise ValueError("Give exactly one of p, ration_g and ration_share.")
    feeding, amount = given[0]
    daily_amount = stanzas.daily(amount, feeding)
    if np.any(daily_amount < 0):
        raise ValueError(f"{feeding} cannot be negative.")
    diary = Diary.blank(stanzas.longest, len(stanzas))
    budget = Budget(
        *status.all_ok(len(stanzas)), stanzas, diary.weight_g, diary.consumption_g, diary.p, diary.energy_j_g
    )
    if len(stanzas):
        with np.errstate(all="ignore"):
            end_weight_g, _ = grow(rates_of(stanzas), feeding, daily_amount, diary, capped)
            _close(diary, stanzas.days)
            failed = np.flatnonzero(np.isnan(end_weight_g))
            if failed.size:
                _record_failures(budget, failed)
    return budget


def growth_at_start_weight_g(stanzas: Stanzas, feeding: FeedingBasis, amount: ArrayLike) -> np.ndarray:
    """(days, n): the grams that a fish of the start weight would gain on each day. A ration is capped."""
    with np.errstate(all="ignore"):
        rates, days, weight_g = rates_of(stanzas), slice(stanzas.longest), stanzas.start_weight_g
        most_g = rates.most_eaten_g(days, np.log(weight_g))
        p, eaten_g = meal(feeding, stanzas.daily(amount, feeding), most_g, weight_g, capped=True)
        gain_j = eaten_g * rates.net_j_g(days, p) - rates.respiration_j(days, np.log(weight_g))
        density = rates.density.at(days, weight_g)
        if stanzas.growth == "ratio":
            return gain_j / density
        return rates.density.weight_g(days, weight_g * density + gain_j, weight_g) - weight_g


def _close(diary: Diary, days: np.ndarray) -> None:
    """Replace what the loop computed past each stanza's end."""
    for day in range(int(days.min()), len(diary.p)):
        over = days <= day
        for flow in (diary.consumption_g, diary.p):
            np.copyto(flow[day], 0.0, where=over)
        for state in (diary.weight_g, diary.energy_j_g):
            np.copyto(state[day + 1], state[day], where=over)


def _record_failures(budget: Budget, failed: np.ndarray) -> None:
    day = np.argmin(alive(budget.weight_g[1:, failed]), axis=0)
    budget.failed_day[failed] = day
    that_day = (daily[day, failed] for daily in (budget.weight_g, budget.p, budget.consumption_g))
    budget.status[failed] = _causes(budget.stanzas.take(failed), day, *that_day)
    gone = np.arange(len(budget.p))[:, None] >= day
    for daily in (budget.consumption_g, budget.p, budget.weight_g[1:], budget.predator_energy_j_g[1:]):
        daily[:, failed] = np.where(gone, np.nan, daily[:, failed])


def _causes(
    stanzas: Stanzas, day: np.ndarray, weight_g: np.ndarray, p: np.ndarray, eaten_g: np.ndarray
) -> np.ndarray:
    """Why each stanza failed on its day, which it began at this weight, and on which it ate so much."""

    def that_day(daily: np.ndarray | float) -> np.ndarray:
        return np.broadcast_to(daily, (stanzas.longest, len(stanzas)))[day, np.arange(len(stanzas))]

    rates, days, log_weight = rates_of(stanzas), slice(None), np.log(weight_g)
    net_j_g = that_day(rates.net_j_g(days, p))
    gain_j = eaten_g * net_j_g - that_day(rates.respiration_j(days, log_weight))
    density = that_day(rates.density.at(slice(-1), weight_g))
    left_g = weight_g - that_day(rates.spawned_g(days, weight_g)) + gain_j / density
    no_waste = np.isnan(that_day(sum(rates.losses(days, 0.0))))
    too_cold = no_waste & (that_day(stanzas.temperature_c) <= 0) & (stanzas.waste_floor_c is None)
    return np.select(
        [~alive(weight_g) | ~(density > 0), too_cold, np.isinf(p) & ~np.isfinite(net_j_g), left_g <= 0],
        [status.UNDEFINED, status.TOO_COLD, status.CANNOT_FEED, status.STARVED],
        status.UNDEFINED,
    )
