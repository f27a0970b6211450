"""The one loop over days, which carries a whole batch of stanzas forward together."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from piscivore.model.energy_density import Days
from piscivore.model.rates import Rates

Feeding = Literal["p", "ration_g", "ration_share"]


@dataclass(frozen=True)
class Diary:
    """Arrays of (days, n) for the loop to fill in; weight and energy density have one more row."""

    weight_g: np.ndarray
    consumption_g: np.ndarray
    p: np.ndarray
    energy_j_g: np.ndarray

    @classmethod
    def blank(cls, days: int, stanzas: int) -> "Diary":
        return cls(*(np.zeros((rows, stanzas)) for rows in (days + 1, days, days, days + 1)))


def grow(
    rates: Rates, feeding: Feeding, amount: np.ndarray, diary: Diary | None = None, capped: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """Each stanza's end weight and total consumption (g), given the day's p or ration in `amount`.

    Both are NaN for a fish that starves or meets an undefined day. Call it under `np.errstate`: such a
    fish, or one past its last day, computes nonsense beside the others and never stops them.
    """
    stanzas, density = rates.stanzas, rates.density
    amount = np.broadcast_to(amount, (stanzas.longest, len(stanzas)))
    ending = {int(days) - 1: stanzas.days == days for days in np.unique(stanzas.days)}
    conserving = stanzas.growth == "conserving"
    # A lone stanza is indexed down to scalars, on which NumPy is several times faster than on arrays of one.
    lone = len(stanzas) == 1 and not stanzas.within_day
    days: list[Days] = [(day, 0) if lone else day for day in range(stanzas.longest + 1)]
    weight_g = stanzas.start_weight_g[0] if lone else stanzas.start_weight_g
    body_j = weight_g * density.at(days[0], weight_g)
    total_g = np.zeros_like(weight_g)[()]
    end_weight_g, end_total_g = np.empty((2, len(stanzas)))
    if diary:
        diary.weight_g[0], diary.energy_j_g[0] = weight_g, body_j / weight_g

    for passed, (day, tomorrow) in enumerate(pairwise(days)):
        log_weight, spawns = np.log(weight_g), rates.spawning_days[passed]
        p, eaten_g = meal(feeding, amount[day], rates.most_eaten_g(day, log_weight), weight_g, capped)
        gain_j = eaten_g * rates.net_j_g(day, p) - rates.respiration_j(day, log_weight)
        kept_g = weight_g - rates.spawned_g(day, weight_g) if spawns else weight_g
        if conserving:
            body_j = gain_j + (body_j * (kept_g / weight_g) if spawns else body_j)
            weight_g = density.weight_g(tomorrow, body_j, weight_g)
        else:
            weight_g = kept_g + gain_j / density.at(day, weight_g)
        total_g += eaten_g
        if diary:
            diary.weight_g[tomorrow], diary.consumption_g[day], diary.p[day] = weight_g, eaten_g, p
            diary.energy_j_g[tomorrow] = body_j / weight_g if conserving else density.at(tomorrow, weight_g)
        if passed in ending:
            np.copyto(end_weight_g, weight_g, where=ending[passed])
            np.copyto(end_total_g, total_g, where=ending[passed])

    lived = alive(end_weight_g)
    return np.where(lived, end_weight_g, np.nan), np.where(lived, end_total_g, np.nan)


def alive(weight_g: np.ndarray) -> np.ndarray:
    return (weight_g > 0) & (weight_g < np.inf)


def meal(
    feeding: Feeding, amount: np.ndarray, most_g: np.ndarray, weight_g: np.ndarray, capped: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The day's p and grams eaten. A `capped` ration is cut to the most that the fish can eat."""
    if feeding == "p":
        return amount, amount * most_g
    eaten_g = amount * weight_g if feeding == "ration_share" else amount
    if capped:
        eaten_g = np.minimum(eaten_g, most_g)
    # A fast is p = 0 at any temperature. A meal in water too warm to feed in has an infinite p.
    return np.where(eaten_g == 0, 0.0, eaten_g / most_g), eaten_g
