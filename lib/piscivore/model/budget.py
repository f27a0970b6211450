"""Growth at a known p or ration, with every term of the energy budget by day."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from piscivore.model.rates import Diary, FeedingBasis, alive, grow, meal, rates_of
from piscivore.model.stanzas import CANNOT_FEED, STARVED, TOO_COLD, UNDEFINED, Outcome, Stanzas, all_ok


@dataclass(frozen=True)
class Budget(Outcome):
    """Hold the growth and food of one fish of each stanza, day by day, as `simulate` returns them.

    Past a stanza's end its weight and energy density hold their last value, and its flows are 0. From the day
    of a failure all are NaN, and `status`, `ok` and `explain` say why.

    Attributes
    ----------
    stanzas : Stanzas
        The inputs.
    weight_g, predator_energy_j_g : array of (days + 1, n)
        Weight (g) and energy density (J/g) at the start of each day and the end of the last.
    consumption_g : array of (days, n)
        Grams eaten.
    p : array of (days, n)
        What was eaten, as a share of the most that the fish could eat.
    """

    stanzas: Stanzas
    weight_g: np.ndarray
    consumption_g: np.ndarray
    p: np.ndarray
    predator_energy_j_g: np.ndarray

    @property
    def end_weight_g(self) -> np.ndarray:
        """Return each fish's weight (g) at the end of its stanza."""
        return self.weight_g[-1]

    @property
    def mean_p(self) -> np.ndarray:
        """Return each stanza's p, averaged over its own days."""
        return self.p.sum(axis=0) / self.stanzas.days

    @cached_property
    def energy_j(self) -> dict[str, np.ndarray]:
        """Return each term of the energy budget in joules a day, as (days, n).

        `consumption` is the sum of `egestion`, `excretion`, `digestion`, `respiration`, `spawning` and
        `growth`. They are worked out when first asked for.
        """
        days = slice(None)
        weight_g = self.weight_g[:-1]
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
        running = self.stanzas.running()
        failed = np.isnan(self.consumption_g)
        return {name: np.where(failed, np.nan, np.where(running, term, 0.0)) for name, term in terms.items()}


def simulate(
    stanzas: Stanzas,
    *,
    p: ArrayLike | None = None,
    ration_g: ArrayLike | None = None,
    ration_share: ArrayLike | None = None,
    capped: bool = False,
) -> Budget:
    """Return the daily growth and energy budget of fish that feed at a known level.

    Each day's gain is the energy eaten, less egestion, excretion, digestion and respiration. Give exactly one
    of `p`, `ration_g` and `ration_share`. Each is a daily input, as `Stanzas` describes.

    Parameters
    ----------
    stanzas : Stanzas
        The fish, their water and their food.
    p : daily input, optional
        What a fish eats, as a share of the most that it can eat at its weight and temperature.
    ration_g : daily input, optional
        Grams of prey eaten a day.
    ration_share : daily input, optional
        Grams of prey eaten a day for each gram of the fish's morning weight.
    capped : bool, default False
        Whether a ration is cut to the most that the fish can eat. It has no effect on `p`.

    Returns
    -------
    Budget
        Weight (g), consumption (g), p and energy (J), by day and stanza. A stanza that fails, as by starving,
        gets a status and NaN, and stops no other: look at `ok`.

    Raises
    ------
    ValueError
        If not exactly one amount is given, or it is negative, or its shape does not fit.

    References
    ----------
    Deslauriers et al. (2017). Fish Bioenergetics 4.0. Fisheries 42:586-596.

    Examples
    --------
    This made-up fish of 100 g can eat 10 g a day. At p = 0.5 it eats 5 g, or 20,000 J. It egests 4,000 J and
    respires 5,000 J, and the other 11,000 J make 2.2 g of body at 5,000 J/g.

    >>> from piscivore import Species, Stanzas
    >>> toy = Species(name="toy", ceq=1, ca=0.1, cb=0, cq=0, req=1, ra=0.005, rb=0, rq=0, rto=0,
    ...               oxycal=10_000, sda=0, egeq=1, fa=0.2, exeq=1, ua=0, ed=5000)
    >>> day = Stanzas(toy, start_weight_g=100, days=1, temperature_c=15, prey_energy_j_g=4000)
    >>> budget = simulate(day, p=0.5)
    >>> budget.end_weight_g.round(2).tolist()
    [102.2]
    >>> [round(budget.energy_j[term].item()) for term in ("egestion", "respiration", "growth")]
    [4000, 5000, 11000]

    Offered 30 g, it eats only the 10 g that it can.

    >>> simulate(day, ration_g=30, capped=True).consumption_g.round(2).tolist()
    [[10.0]]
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
        *all_ok(len(stanzas)), stanzas, diary.weight_g, diary.consumption_g, diary.p, diary.energy_j_g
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
    """Return the grams that a fish would gain on each day if it began that day at its start weight.

    Parameters
    ----------
    stanzas : Stanzas
        The fish, their water and their food. Spawning is ignored.
    feeding : {"p", "ration_g", "ration_share"}
        What `amount` is, named as in `simulate`. A ration is cut to the most that the fish can eat.
    amount : daily input
        The p, grams a day, or share of the weight a day.

    Returns
    -------
    array
        Grams gained, which broadcast to (days, n). A loss is negative.
    """
    with np.errstate(all="ignore"):
        rates = rates_of(stanzas)
        days = slice(stanzas.longest)
        weight_g = stanzas.start_weight_g
        most_g = rates.most_eaten_g(days, np.log(weight_g))
        p, eaten_g = meal(feeding, stanzas.daily(amount, feeding), most_g, weight_g, capped=True)
        gain_j = eaten_g * rates.net_j_g(days, p) - rates.respiration_j(days, np.log(weight_g))
        density = rates.density.at(days, weight_g)
        if stanzas.growth == "ratio":
            return gain_j / density
        return rates.density.weight_g(days, weight_g * density + gain_j, weight_g) - weight_g


def _close(diary: Diary, days: np.ndarray) -> None:
    """Overwrite the diary past each stanza's last day: flows become 0, and states keep their last value."""
    for day in range(int(days.min()), len(diary.p)):
        over = days <= day
        for flow in (diary.consumption_g, diary.p):
            np.copyto(flow[day], 0.0, where=over)
        for state in (diary.weight_g, diary.energy_j_g):
            np.copyto(state[day + 1], state[day], where=over)


def _record_failures(budget: Budget, failed: np.ndarray) -> None:
    """Write the day and cause of failure of the `failed` stanzas into the budget, and NaN from then on."""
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
    """Return the status that says why each stanza failed.

    The arrays have a value for each stanza: the day of its failure, and its morning weight, p and meal on
    that day.
    """

    def that_day(daily: np.ndarray | float) -> np.ndarray:
        """Return each stanza's value of a daily array on the day of its failure."""
        return np.broadcast_to(daily, (stanzas.longest, len(stanzas)))[day, np.arange(len(stanzas))]

    rates = rates_of(stanzas)
    days = slice(None)
    log_weight = np.log(weight_g)
    net_j_g = that_day(rates.net_j_g(days, p))
    gain_j = eaten_g * net_j_g - that_day(rates.respiration_j(days, log_weight))
    density = that_day(rates.density.at(slice(-1), weight_g))
    left_g = weight_g - that_day(rates.spawned_g(days, weight_g)) + gain_j / density
    no_waste = np.isnan(that_day(sum(rates.losses(days, 0.0))))
    too_cold = no_waste & (that_day(stanzas.temperature_c) <= 0) & (stanzas.waste_floor_c is None)
    return np.select(
        [~alive(weight_g) | ~(density > 0), too_cold, np.isinf(p) & ~np.isfinite(net_j_g), left_g <= 0],
        [UNDEFINED, TOO_COLD, CANNOT_FEED, STARVED],
        UNDEFINED,
    )
