"""The p at which a fish reaches an observed weight, or eats an observed amount."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from piscivore.model.budget import simulate
from piscivore.model.rates import Rates, grow, rates_of
from piscivore.model.stanzas import (
    MAX_P,
    OK,
    SKIPPED_OVER,
    STARVED,
    TOO_HIGH,
    TOO_LOW,
    UNDEFINED,
    Outcome,
    Stanzas,
    all_ok,
    block_size,
)

TOLERANCE = 1e-9
_SURE = TOLERANCE / 100
_SECANT_PASSES = 12
_SCAN_POINTS = 21
_SCAN_PASSES = 14
# The first guess looks at one day in so many.
_GUESS_STEP_DAYS = 16
# In a batch wider than this, the search drops the settled stanzas once few are left.
_WIDE_BATCH = 256
# Positions in the result of `grow`, and so the two things that a fit can aim at.
_WEIGHT, _CONSUMPTION = 0, 1


@dataclass(frozen=True)
class Fit(Outcome):
    """Hold the p that `fit_p` found for each stanza, and what it gives.

    The arrays are NaN where the fit failed, and `status`, `ok` and `explain` say why.

    Attributes
    ----------
    p : array of (n,)
        What the fish eats, as a share of the most that it can.
    end_weight_g, consumption_g : array of (n,)
        The fish's end weight (g), and all that it eats in the stanza (g), at that p.
    """

    p: np.ndarray
    end_weight_g: np.ndarray
    consumption_g: np.ndarray


def fit_p(
    stanzas: Stanzas, *, end_weight_g: ArrayLike | None = None, consumption_g: ArrayLike | None = None
) -> Fit:
    """Return the lowest p, between 0 and 5, that gives each stanza its end weight or its consumption.

    p is what a fish eats as a share of the most that it can, and is the same on every day of a stanza. Give
    exactly one of the two targets.

    Parameters
    ----------
    stanzas : Stanzas
        The fish, their water and their food.
    end_weight_g : float or array of (n,), optional
        The weight (g) that each fish has at the end of its last day.
    consumption_g : float or array of (n,), optional
        The grams of prey that each fish eats over its whole stanza.

    Returns
    -------
    Fit
        For each stanza: p, the end weight (g) and the total consumption (g). A stanza that cannot be fitted
        gets a status and NaN, and stops no other: look at `ok`. `simulate` at this p gives the days.

    Raises
    ------
    ValueError
        If not exactly one target is given, or its shape does not fit.

    Notes
    -----
    The target is met within a relative 1e-9. The secant method settles most stanzas, and ever finer grids of
    p settle the rest. Which stanzas share a batch changes no result beyond rounding.

    A p above 1 means that the fish ate more than its parameters allow, which is a reason to check the inputs.

    References
    ----------
    Deslauriers et al. (2017). Fish Bioenergetics 4.0. Fisheries 42:586-596.

    Examples
    --------
    To gain 2.2 g in a day, this made-up fish of 100 g needs 11,000 J, and 5,000 J more to respire. A gram of
    prey leaves it 3,200 J, so it eats 5 g of the 10 g that it could. No p takes it to 200 g.

    >>> from piscivore import Species, Stanzas
    >>> toy = Species(name="toy", ceq=1, ca=0.1, cb=0, cq=0, req=1, ra=0.005, rb=0, rq=0, rto=0,
    ...               oxycal=10_000, sda=0, egeq=1, fa=0.2, exeq=1, ua=0, ed=5000)
    >>> day = Stanzas(toy, start_weight_g=[100, 100], days=1, temperature_c=15, prey_energy_j_g=4000)
    >>> fit = fit_p(day, end_weight_g=[102.2, 200])
    >>> fit.p.round(3).tolist(), fit.consumption_g.round(3).tolist()
    ([0.5, nan], [5.0, nan])
    >>> fit.status.tolist()
    ['ok', 'target too high']
    """
    if end_weight_g is not None and consumption_g is None:
        aim, target = _WEIGHT, stanzas.each(end_weight_g, "end_weight_g")
    elif consumption_g is not None and end_weight_g is None:
        aim, target = _CONSUMPTION, stanzas.each(consumption_g, "consumption_g")
    else:
        raise ValueError("Give exactly one of end_weight_g and consumption_g.")
    fit = Fit(*all_ok(len(stanzas)), *np.full((3, len(stanzas)), np.nan))
    with np.errstate(all="ignore"):
        for block in stanzas.blocks():
            found = _secant(rates_of(stanzas.take(block)), aim, target[block])
            fit.p[block], fit.end_weight_g[block], fit.consumption_g[block] = found
        left = np.flatnonzero(np.isnan(fit.p))
        step = max(1, block_size(stanzas.longest) // _SCAN_POINTS)
        for start in range(0, len(left), step):
            _scan(fit, stanzas, left[start : start + step], aim, target)
    return fit


def _meets(reached: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Return whether each result is within the relative tolerance of its target."""
    return np.isfinite(target) & (np.abs(reached - target) <= TOLERANCE * target)


def _secant(rates: Rates, aim: int, target: np.ndarray) -> np.ndarray:
    """Return rows of p, end weight and consumption, found by the secant method, for each stanza.

    `aim` says whether `target` is a weight or a consumption. A column is NaN where no p is found at which the
    result rises through the target. Growth goes roughly as W^0.75, so the fourth root of the weight is nearly
    linear in p, and the miss is measured on that scale.
    """
    found = np.full((3, len(target)), np.nan)
    columns = np.arange(len(target))
    searching = np.full(len(target), True)
    p, slope = _first_guess(rates, aim, target)
    last_p = last_miss = last_eaten_g = np.full(len(target), np.nan)
    for _ in range(_SECANT_PASSES):
        result = grow(rates, "p", p)
        miss = (result[aim] / target) ** 0.25 - 1
        secant = (miss - last_miss) / (p - last_p)
        met = searching & _meets(result[aim], target) & (secant > 0)
        found[:, columns[met]] = np.stack([p, *result])[:, met]
        slope = np.where(np.isfinite(secant), secant, slope)
        # A fish that starved is fed more; a guess that hit at once still needs a second point for its slope.
        step = np.where(np.isnan(miss), p + 0.1, np.where(miss == 0, 1e-12, -miss / slope))
        if aim == _WEIGHT:
            # A step so short that its error is far inside the tolerance needs no pass to confirm it.
            sure = searching & ~met & (secant > 0) & (p + step > p / 8) & (p + step < MAX_P)
            sure &= (miss**2 < _SURE * np.abs(last_miss)) & (np.abs(step * (p - last_p)) < TOLERANCE * p**2)
            eaten_g = result[_CONSUMPTION] + step * (result[_CONSUMPTION] - last_eaten_g) / (p - last_p)
            found[:, columns[sure]] = np.stack([p + step, target, eaten_g])[:, sure]
            met |= sure
        last_p, last_miss, last_eaten_g = p, miss, result[_CONSUMPTION]
        p = np.clip(p + step, p / 8, MAX_P)
        searching &= ~met & (slope > 0) & (p != last_p)
        if not searching.any():
            break
        if len(columns) > _WIDE_BATCH and searching.mean() < 0.25:
            keep = np.flatnonzero(searching)
            rates = rates_of(rates.stanzas.take(keep))
            columns, searching, target, p, slope, last_p, last_miss, last_eaten_g = (
                values[keep]
                for values in (columns, searching, target, p, slope, last_p, last_miss, last_eaten_g)
            )
    return found


def _first_guess(rates: Rates, aim: int, target: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return a starting p for each stanza, and the slope of the miss against p there.

    They come from a sample of the days of a fish that grows evenly to its target.
    """
    stanzas = rates.stanzas
    days = slice(0, stanzas.longest, _GUESS_STEP_DAYS)
    start_g = stanzas.start_weight_g
    end_g = target if aim == _WEIGHT else start_g + target / 5
    progress = np.arange(stanzas.longest)[days, None] / stanzas.days
    root = start_g**0.25 + progress * (end_g**0.25 - start_g**0.25)
    log_weight, cube = 4 * np.log(root), root * root * root

    def total(daily: np.ndarray) -> np.ndarray:
        """Return each stanza's sum over all its days, estimated from values on the sampled days."""
        # A running sum adds in the same order whatever the batch, so the guess never depends on it.
        sampled = np.cumsum(np.where(progress < 1, daily, 0), axis=0)[-1]
        return sampled / np.sum(progress < 1, axis=0) * stanzas.days

    most_g = rates.most_eaten_g(days, log_weight)
    if aim == _CONSUMPTION:
        p = target / total(most_g)
        slope = 0.4 / p
    else:
        per_joule = 0.25 / (cube * rates.density.at(days, cube * root) * end_g**0.25)
        slope = total(most_g * rates.net_j_g(days, 0.5) * per_joule)
        upkeep = total(rates.respiration_j(days, log_weight) * per_joule)
        p = (1 - (start_g / end_g) ** 0.25 + upkeep) / slope
    return np.clip(np.nan_to_num(p, nan=0.5), 0.01, 1.5), slope


def _scan(fit: Fit, stanzas: Stanzas, columns: np.ndarray, aim: int, targets: np.ndarray) -> None:
    """Write into `fit` the p, or the cause of failure, of the hard stanzas at `columns`.

    It tries ever finer grids of p: around the first crossing of the target, or else around the peak.
    `targets` has a value for every stanza of the batch.
    """
    low, high = np.zeros(len(columns)), np.full(len(columns), MAX_P)
    for passes in range(1, _SCAN_PASSES + 1):
        each = np.arange(len(columns))
        target = targets[columns, None]
        grid = np.linspace(low, high, _SCAN_POINTS, axis=1)
        rates = rates_of(stanzas.take(np.repeat(columns, _SCAN_POINTS)))
        result = np.reshape(grow(rates, "p", grid.ravel()), (2, *grid.shape))
        reached = np.where(np.isnan(result[aim]), -np.inf, result[aim])
        enough = _meets(reached, target) | (reached > target)
        crossed = enough.any(axis=1)
        best = np.where(crossed, enough.argmax(axis=1), reached.argmax(axis=1))
        p, nearest = grid[each, best], reached[each, best]
        target = target[:, 0]
        below = np.maximum(best - 1, 0)
        low, high = grid[each, below], grid[each, np.minimum(best + ~crossed, _SCAN_POINTS - 1)]

        met = _meets(nearest, target)
        cause = np.select(
            [met, ~(target >= 0), np.isinf(nearest), ~crossed, (p == 0) | np.isinf(reached[each, below])],
            [OK, UNDEFINED, STARVED, TOO_HIGH, TOO_LOW],
            SKIPPED_OVER,
        )
        fit.status[columns] = cause
        fit.nearest_g[columns] = np.where(met, np.nan, nearest)
        fit.failed_day[columns[cause == UNDEFINED]] = 0
        fit.p[columns[met]] = p[met]
        fit.end_weight_g[columns[met]], fit.consumption_g[columns[met]] = result[:, each, best][:, met]
        _explain_deaths(fit, stanzas, columns[cause == STARVED])

        hopeless = np.isin(cause, [UNDEFINED, STARVED]) | (crossed & (p == 0))
        peaked = ~crossed & ((passes >= 7) | ((passes >= 2) & (p == MAX_P)))
        going = ~(met | hopeless | peaked)
        if not going.any():
            return
        columns, low, high = columns[going], low[going], high[going]


def _explain_deaths(fit: Fit, stanzas: Stanzas, columns: np.ndarray) -> None:
    """Write into `fit` how the stanzas at `columns`, which no p keeps alive, fail at p = 1."""
    if not columns.size:
        return
    budget = simulate(stanzas.take(columns), p=1.0)
    failed = ~budget.ok
    fit.status[columns[failed]] = budget.status[failed]
    fit.failed_day[columns[failed]] = budget.failed_day[failed]
