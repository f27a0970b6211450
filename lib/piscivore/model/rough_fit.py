"""What a fit aims at, and a quick search for p that comes within about six digits of it."""

from typing import NamedTuple

import numpy as np

from piscivore.model.rates import Rates, grow
from piscivore.model.stanzas import MAX_P, Columns

# Positions in the result of `grow`, and so the two things that a fit can aim at.
WEIGHT, CONSUMPTION = 0, 1
# The first guess looks at one day in so many.
_GUESS_STEP_DAYS = 16
# The three rough passes aim at these multiples of the answer, so that they lie well apart and around it.
_ROUGH_AIMS = (1.05, 0.99, 1.01)


class Goal(NamedTuple):
    """Say what a search aims at: a weight or a consumption, its value for each stanza, and how closely."""

    aim: int
    target: np.ndarray
    tolerance: float

    def take(self, columns: Columns) -> "Goal":
        """Return the goal of the stanzas at these positions."""
        return self._replace(target=self.target[columns])

    def is_met(self, reached: np.ndarray) -> np.ndarray:
        """Return whether each result is within the relative tolerance of its target."""
        return np.isfinite(self.target) & (np.abs(reached - self.target) <= self.tolerance * self.target)


def miss_of(rates: Rates, goal: Goal, reached: np.ndarray) -> np.ndarray:
    """Return how far each result is above its target, on a scale that is nearly linear in p.

    Growth goes roughly as W^0.75, so that scale is the fourth root. Where body energy is conserved it is the
    root of that energy, which has no kink where two lines of energy density meet.
    """
    ratio = reached / goal.target
    if goal.aim == WEIGHT and rates.stanzas.growth == "conserving":
        ratio = ratio * rates.density.at(0, reached) / rates.density.at(0, goal.target)
    return ratio**0.25 - 1


def rough_fit(rates: Rates, goal: Goal) -> tuple[np.ndarray, ...]:
    """Return a p that is good to about six digits, from a parabola through three passes in single precision.

    With it come the slopes against p, there, of the miss and of the grams eaten, and the least distance
    among the three misses and 0, which says how far the slopes can be trusted. Where the passes fail, p and
    its slope are the first guess's, and the other two are NaN.
    """
    rough = rates.rough()
    guess, guessed_slope = _first_guess(rough, goal.aim, goal.target)
    answer, slope = guess, guessed_slope
    tried_p, misses, eaten_g = np.empty((3, len(_ROUGH_AIMS), len(guess)))
    for at, multiple in enumerate(_ROUGH_AIMS):
        tried_p[at] = (multiple * answer).astype(np.float32)
        result = grow(rough, "p", tried_p[at])
        misses[at], eaten_g[at] = miss_of(rates, goal, result[goal.aim]), result[CONSUMPTION]
        if at:
            slope = (misses[at] - misses[at - 1]) / (tried_p[at] - tried_p[at - 1])
        answer = np.clip(tried_p[at] - misses[at] / slope, answer / 8, MAX_P)
    p, p_per_miss = _parabola_at_zero(misses, tried_p)
    _, eaten_per_miss_g = _parabola_at_zero(misses, eaten_g)
    usable = (slope > 0) & (p_per_miss > 0) & (p > answer / 2) & (p < np.minimum(2 * answer, MAX_P))
    apart = np.abs([*misses, *(misses - np.roll(misses, 1, axis=0))]).min(axis=0)
    return (
        np.where(usable, p, guess),
        np.where(usable, 1 / p_per_miss, guessed_slope),
        np.where(usable, eaten_per_miss_g / p_per_miss, np.nan),
        np.where(usable, apart, np.nan),
    )


def _parabola_at_zero(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the value and the slope at x = 0 of the parabola through each column's three points."""
    first, second = np.diff(y, axis=0) / np.diff(x, axis=0)
    bend = (second - first) / (x[2] - x[0])
    return y[0] - first * x[0] + bend * x[0] * x[1], first - bend * (x[0] + x[1])


def _first_guess(rates: Rates, aim: int, target: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return a starting p for each stanza, and the slope of the miss against p there.

    They come from a sample of the days of a fish that grows evenly to its target.
    """
    stanzas = rates.stanzas
    days = slice(0, stanzas.longest, _GUESS_STEP_DAYS)
    start_g = rates.start_weight_g
    end_g = (target if aim == WEIGHT else start_g + target / 5).astype(start_g.dtype)
    progress = (np.arange(stanzas.longest)[days, None] / stanzas.days).astype(start_g.dtype)
    root = start_g**0.25 + progress * (end_g**0.25 - start_g**0.25)
    log_weight, cube = 4 * np.log(root), root * root * root

    def total(daily: np.ndarray) -> np.ndarray:
        """Return each stanza's sum over all its days, estimated from values on the sampled days."""
        # A running sum adds in the same order whatever the batch, so the guess never depends on it.
        sampled = np.cumsum(np.where(progress < 1, daily, 0), axis=0)[-1]
        return sampled / np.sum(progress < 1, axis=0) * stanzas.days

    most_g = rates.most_eaten_g(days, log_weight)
    if aim == CONSUMPTION:
        p = target / total(most_g)
        return np.clip(np.nan_to_num(p, nan=0.5), 0.01, 1.5), 0.4 / p
    per_joule = 0.25 / (cube * rates.density.of_growth(days, cube * root) * end_g**0.25)
    upkeep = total(rates.respiration_j(days, log_weight) * per_joule)
    spawned = 0.25 * (stanzas.spawn_share * stanzas.running()).sum(axis=0) if rates.spawning_days.any() else 0
    needed = 1 - (start_g / end_g) ** 0.25 + upkeep + spawned

    def gained(p: np.ndarray) -> np.ndarray:
        """Return what feeding at this p adds to the miss. A fuller gut may keep less of each meal."""
        return p * total(most_g * per_joule * rates.net_j_g(days, p.astype(start_g.dtype)))

    p = np.full(len(target), 0.5)
    for _ in range(1 if rates.waste_ignores_p else 2):
        at_p = gained(p)
        slope = at_p / p if rates.waste_ignores_p else (gained(1.05 * p) - at_p) / (0.05 * p)
        p = np.clip(np.nan_to_num(p + (needed - at_p) / slope, nan=0.5), 0.01, 1.5)
    to_energy = rates.density.of_growth(0, end_g) / rates.density.at(0, end_g)
    return p, to_energy * np.where(slope > 0, slope, at_p / p)
