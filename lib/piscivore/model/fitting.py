"""The p at which a fish reaches an observed weight, or eats an observed amount."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from piscivore.model.budget import simulate
from piscivore.model.rates import Rates, grow, rates_of
from piscivore.model.rough_fit import CONSUMPTION, WEIGHT, Goal, miss_of, rough_fit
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
_TOLERANCE_OF_A_DRAW = 1e-7
_SECANT_PASSES = 12
_SCAN_POINTS = 21
_SCAN_PASSES = 14
# In a batch wider than this, the search drops the settled stanzas once few are left.
_WIDE_BATCH = 256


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
    The target is met within a relative 1e-9. Three quick passes in single precision find p roughly, the
    secant method then settles most stanzas in one exact pass, and ever finer grids of p settle the rest.
    Which stanzas share a batch changes no result beyond rounding.

    Where a species' two lines of energy density do not quite meet, the end weight rises with p in tiny
    jumps, and one fit in some thousands misses its target by such a jump.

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
        aim, target = WEIGHT, stanzas.each(end_weight_g, "end_weight_g")
    elif consumption_g is not None and end_weight_g is None:
        aim, target = CONSUMPTION, stanzas.each(consumption_g, "consumption_g")
    else:
        raise ValueError("Give exactly one of end_weight_g and consumption_g.")
    return _fit(stanzas, Goal(aim, target, TOLERANCE))


def fit_meals(stanzas: Stanzas, basis: str, target: np.ndarray, by_day: bool) -> tuple[Fit, np.ndarray]:
    """Return the fit of p to seven digits, which is all that a draw keeps, and the grams eaten.

    `basis` says what `target` is, by naming an argument of `fit_p`. The grams are (days, n) if `by_day`, and
    else one row of totals. They are NaN where the fit failed.
    """
    goal = Goal(WEIGHT if basis == "end_weight_g" else CONSUMPTION, target, _TOLERANCE_OF_A_DRAW)
    if not by_day:
        fit = _fit(stanzas, goal)
        return fit, fit.consumption_g[None]
    meals_g = np.zeros((stanzas.longest, len(stanzas)))
    fit = _fit(stanzas, goal, meals_g)
    np.copyto(meals_g, 0.0, where=~stanzas.running())
    # The days are those of the last pass, whose p was within a hair of the answer.
    total_g = meals_g.sum(axis=0)
    meals_g *= np.divide(fit.consumption_g, total_g, out=fit.consumption_g.copy(), where=total_g > 0)
    return fit, meals_g


def _fit(stanzas: Stanzas, goal: Goal, meals_g: np.ndarray | None = None) -> Fit:
    """Return the fit of each stanza to the goal. Each day's grams are written into `meals_g`, if given."""
    fit = Fit(*all_ok(len(stanzas)), *np.full((3, len(stanzas)), np.nan))
    each = np.arange(len(stanzas))
    with np.errstate(all="ignore"):
        for block in stanzas.blocks():
            found = _secant(rates_of(stanzas.take(block)), goal.take(block), meals_g, each[block])
            fit.p[block], fit.end_weight_g[block], fit.consumption_g[block] = found
        left = np.flatnonzero(np.isnan(fit.p))
        step = max(1, block_size(stanzas.longest) // _SCAN_POINTS)
        for start in range(0, len(left), step):
            _scan(fit, stanzas, left[start : start + step], goal)
    scanned = left[fit.ok[left]]
    if meals_g is not None and scanned.size:
        eaten_g = simulate(stanzas.take(scanned), p=fit.p[scanned]).consumption_g
        meals_g[: len(eaten_g), scanned] = eaten_g
    return fit


def _secant(rates: Rates, goal: Goal, meals_g: np.ndarray | None, in_meals: np.ndarray) -> np.ndarray:
    """Return rows of p, end weight and consumption, found by the secant method, for each stanza.

    A column is NaN where no p is found at which the result rises through the target. If there is a
    `meals_g`, each stanza's last pass is written into its column there, which `in_meals` gives.
    """
    count = len(goal.target)
    found = np.full((3, count), np.nan)
    columns = np.arange(count)
    searching = np.full(count, True)
    p, slope, eaten_slope_g, last_miss = rough_fit(rates, goal)
    last_p = last_eaten_g = np.full(count, np.nan)
    for passes in range(_SECANT_PASSES):
        days_g = None if meals_g is None else np.empty((rates.stanzas.longest, len(columns)))
        result = grow(rates, "p", p, meals_g=days_g)
        if meals_g is not None and days_g is not None:
            _write_columns(meals_g, in_meals[columns], days_g, searching)
        miss, eaten_g = miss_of(rates, goal, result[goal.aim]), result[CONSUMPTION]
        secant = (miss - last_miss) / (p - last_p)
        met = searching & goal.is_met(result[goal.aim]) & (secant > 0)
        found[:, columns[met]] = np.stack([p, *result])[:, met]
        slope = np.where(np.isfinite(secant), secant, slope)
        if passes:
            eaten_slope_g = (eaten_g - last_eaten_g) / (p - last_p)
        # A fish that starved is fed more; a guess that hit at once still needs a second point for its slope.
        step = np.where(np.isnan(miss), p + 0.1, np.where(miss == 0, 1e-12, -miss / slope))
        if goal.aim == WEIGHT:
            # The next step shrinks the miss at least as much as the last did. If that leaves it well inside
            # the tolerance, for the weight and for p, no pass is needed to confirm it.
            left_over = np.maximum(10 * np.abs(miss), 4 * np.abs(step) / p) * np.abs(miss / last_miss)
            sure = searching & ~met & (slope > 0) & (p + step > p / 8) & (p + step < MAX_P)
            sure &= (left_over < goal.tolerance) & _on_one_line(rates, result[WEIGHT], goal.target)
            stepped = np.stack([p + step, goal.target, eaten_g + step * eaten_slope_g])
            found[:, columns[sure]] = stepped[:, sure]
            met |= sure
        last_p, last_miss, last_eaten_g = p, miss, eaten_g
        p = np.clip(p + step, p / 8, MAX_P)
        searching &= ~met & (slope > 0) & (p != last_p)
        if not searching.any():
            break
        if len(columns) > _WIDE_BATCH and searching.mean() < 0.5:
            keep = np.flatnonzero(searching)
            rates, goal = rates_of(rates.stanzas.take(keep)), goal.take(keep)
            columns, searching, p, slope, last_p, last_miss, last_eaten_g = (
                values[keep] for values in (columns, searching, p, slope, last_p, last_miss, last_eaten_g)
            )
    return found


def _on_one_line(rates: Rates, weight_g: np.ndarray, target_g: np.ndarray) -> np.ndarray:
    """Return whether no cutoff of energy density lies between each weight and its target."""
    cutoff_g = rates.density.first_cutoff_g
    return (weight_g < cutoff_g) == (target_g < cutoff_g)


def _write_columns(whole: np.ndarray, columns: np.ndarray, part: np.ndarray, chosen: np.ndarray) -> None:
    """Write the `chosen` columns of `part` into `whole`, where `columns` says which each is there."""
    if chosen.all() and len(columns) == whole.shape[1]:
        whole[: len(part)] = part  # several times quicker than by position
    else:
        whole[: len(part), columns[chosen]] = part[:, chosen]


def _scan(fit: Fit, stanzas: Stanzas, columns: np.ndarray, goal: Goal) -> None:
    """Write into `fit` the p, or the cause of failure, of the hard stanzas at `columns`.

    It tries ever finer grids of p: around the first crossing of the target, or else around the peak.
    `goal` has a target for every stanza of the batch.
    """
    low, high = np.zeros(len(columns)), np.full(len(columns), MAX_P)
    for passes in range(1, _SCAN_PASSES + 1):
        each = np.arange(len(columns))
        these = goal.take(columns)
        target = these.target
        grid = np.linspace(low, high, _SCAN_POINTS, axis=1)
        rates = rates_of(stanzas.take(np.repeat(columns, _SCAN_POINTS)))
        result = np.reshape(grow(rates, "p", grid.ravel()), (2, *grid.shape))
        reached = np.where(np.isnan(result[goal.aim]), -np.inf, result[goal.aim])
        enough = these.is_met(reached.T).T | (reached > target[:, None])
        crossed = enough.any(axis=1)
        best = np.where(crossed, enough.argmax(axis=1), reached.argmax(axis=1))
        p, nearest = grid[each, best], reached[each, best]
        below, above = np.maximum(best - 1, 0), np.minimum(best + ~crossed, _SCAN_POINTS - 1)
        low, high = grid[each, below], grid[each, above]

        met = these.is_met(nearest)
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
        # A peak is known well enough once it is flat, beside how far it falls short.
        rise = nearest - np.minimum(reached[each, below], reached[each, above])
        flat = rise < 1e4 * goal.tolerance * (target - nearest)
        peaked = ~crossed & ((passes >= 7) | ((passes >= 2) & (flat | (p == MAX_P))))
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
