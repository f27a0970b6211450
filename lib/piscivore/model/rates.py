"""A day's flows of food and energy, and the one loop that carries a batch of stanzas through its days."""

from copy import copy
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from piscivore.model import physiology
from piscivore.model.arrays import Number
from piscivore.model.energy_density import Days, EnergyDensity
from piscivore.model.species import Species
from piscivore.model.stanzas import Stanzas, WithinDay, by_stage, stages_in_use

FeedingBasis = Literal["p", "ration_g", "ration_share"]


# The arrays of so many stanza-days stay in the processor's cache from one operation to the next.
_CELLS_AT_ONCE = 64_000


def _terms(
    s: Species, temperature_c: np.ndarray, indigestible_share: np.ndarray, waste_floor_c: float | None
) -> tuple[Number, ...]:
    """Return the parts of one species' daily rates that depend on neither weight nor p.

    In order: the most that a 1 g fish eats, and its power of weight; the logarithm of the joules that it
    respires, and their power of weight; a swimming term that varies with weight, and its power; and the six
    terms that `_losses` takes.
    """
    waste_c = temperature_c
    if waste_floor_c is not None and (s.egeq > 1 or s.exeq > 1):
        waste_c = np.maximum(temperature_c, waste_floor_c)
    steady = np.log(s.ra * s.oxycal)
    swimming: Number = 0.0
    swimming_power: Number = 0.0
    if s.swims:
        activity = np.where(s.rto == 0, 0.0, s.rto * physiology.swimming_speed_cm_s(s, temperature_c))
        swimming_power = np.where(s.rto == 0, 0.0, s.rk4)
        if np.any(swimming_power):
            swimming = activity
        else:
            steady = steady + activity
    return (
        s.ca * physiology.consumption_dependence(s, temperature_c),
        1 + s.cb,
        steady + physiology.log_respiration_dependence(s, temperature_c),
        1 + s.rb,
        swimming,
        swimming_power,
        s.sda,
        *physiology.egestion_terms(s, waste_c, indigestible_share),
        *physiology.excretion_terms(s, waste_c),
    )


def _daily_terms(stanzas: Stanzas) -> list[np.ndarray]:
    """Return the `_terms` of the stage that applies on each day, each as an array of (days, n).

    They are worked out a few days at a time. A term that never changes keeps a single row.
    """
    species = stages_in_use(stanzas)
    inputs = (stanzas.stage, stanzas.temperature_c, stanzas.indigestible_share)
    days = max(map(len, inputs))
    step = max(2, _CELLS_AT_ONCE // len(stanzas))
    terms: list[np.ndarray] = []
    for first in range(0, days, step):
        rows = slice(first, first + step)
        stage, water_c, indigestible = (daily[rows] if len(daily) > 1 else daily for daily in inputs)
        present = [number for number in species if np.any(stage == number)] or list(species)
        stages = {
            number: _terms(species[number], water_c, indigestible, stanzas.waste_floor_c)
            for number in present
        }
        these = by_stage(stage, stages)
        if days <= step:
            return these
        if not terms:
            terms = [term[:1] for term in these]
        for position, (whole, term) in enumerate(zip(terms, these, strict=True)):
            if len(whole) == len(term) == 1 and np.array_equal(whole, term):
                continue
            if len(whole) == 1 or whole.shape[1] < term.shape[1]:
                terms[position] = np.empty((days, max(whole.shape[1], term.shape[1])))
                terms[position][: rows.start] = whole[: max(rows.start, 1)]
            terms[position][rows] = term
    return terms


class Rates:
    """Give the daily flows of the Wisconsin model for a batch of stanzas (Deslauriers et al. 2017).

    In each method `day` is a day counted from 0, a slice of days, or a (day, stanza) pair, and `log_weight`
    is the natural logarithm of each fish's weight in grams.

    Parameters
    ----------
    stanzas : Stanzas
        The batch. Build its rates with `rates_of`, which also heeds `within_day`.
    """

    def __init__(self, stanzas: Stanzas) -> None:
        """Work out, for every day, all that depends on neither weight nor p."""
        self.stanzas = stanzas
        self.density = EnergyDensity(stanzas)
        eating, eating_power, log_resting, resting_power, swimming, swimming_power, *waste = _daily_terms(
            stanzas
        )
        self._speed_depends_on_weight = bool(np.any(swimming_power))
        rows = self._rows
        self._eating, self._eating_power = rows(eating), rows(eating_power)
        self._log_resting, self._resting_power = rows(log_resting), rows(resting_power)
        self._swimming, self._swimming_power = rows(swimming), rows(swimming_power)
        self._waste = [rows(term) for term in waste]
        self.prey_energy_j_g = rows(stanzas.prey_energy_j_g)
        self._spawn_share, self._spawn_offset_g = rows(stanzas.spawn_share), rows(stanzas.spawn_offset_g)
        spawning = np.any(stanzas.spawn_share, axis=1) | np.any(stanzas.spawn_offset_g > 0, axis=1)
        self.spawning_days = np.broadcast_to(spawning, stanzas.longest)
        self._net_j_g = None
        # Where neither egestion nor excretion depends on p, a gram's net energy is known beforehand.
        egestion_rate, excretion_rate = waste[3], waste[5]
        if not np.any(egestion_rate) and not np.any(excretion_rate):
            self._net_j_g = rows(stanzas.prey_energy_j_g * _kept(*_losses(0.0, *waste)))

    def _rows(self, term: np.ndarray) -> np.ndarray:
        """Return a view of a term that has a row for every day."""
        return np.broadcast_to(term, (self.stanzas.longest, term.shape[1]))

    def most_eaten_g(self, day: Days, log_weight: np.ndarray) -> np.ndarray:
        """Return the grams that each fish eats in a day at p = 1."""
        return self._eating[day] * np.exp(self._eating_power[day] * log_weight)

    def respiration_j(self, day: Days, log_weight: np.ndarray) -> np.ndarray:
        """Return the joules that each fish spends in a day on rest and activity."""
        exponent = self._log_resting[day] + self._resting_power[day] * log_weight
        if self._speed_depends_on_weight:
            exponent = exponent + self._swimming[day] * np.exp(self._swimming_power[day] * log_weight)
        return np.exp(exponent)

    def losses(self, day: Days, p: Number) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return egestion, excretion and digestion at this p, as shares of the energy eaten."""
        finite_p = np.minimum(p, 1e300)  # so that an equation which ignores p ignores an infinite one
        return _losses(finite_p, *(term[day] for term in self._waste))

    def net_j_g(self, day: Days, p: Number) -> np.ndarray:
        """Return the joules that a gram of food leaves after egestion, excretion and digestion."""
        if self._net_j_g is not None:
            return self._net_j_g[day]
        return self.prey_energy_j_g[day] * _kept(*self.losses(day, p))

    def spawned_g(self, day: Days, weight_g: np.ndarray) -> np.ndarray:
        """Return the grams of eggs or milt that each fish sheds in a day."""
        return np.maximum(self._spawn_share[day] * weight_g + self._spawn_offset_g[day], 0)


class _AveragedRates(Rates):
    """Give a day's flows as the mean over its parts, each a stanza of the same weight."""

    def __init__(self, stanzas: Stanzas, within_day: WithinDay) -> None:
        """Work out the rates of each part of the day, and its share of the day's meal."""
        super().__init__(stanzas)
        self._share = within_day.share
        whole_days = copy(stanzas)
        whole_days.within_day = None
        parts = whole_days.take(np.repeat(np.arange(len(stanzas)), self._share.shape[2]))
        parts.temperature_c = within_day.temperature_c.reshape(stanzas.longest, -1)
        self._parts = Rates(parts)
        eating = self._parts._eating.reshape(self._share.shape) * self._share
        self._eating = eating.sum(axis=2)
        self._net_j_g = None
        fasts = self._eating[..., None] == 0
        self._share_of_meal = np.where(fasts, self._share, eating / self._eating[..., None])

    def respiration_j(self, day: Days, log_weight: np.ndarray) -> np.ndarray:
        """Return the joules respired, with each part of the day weighted by its length."""
        return _mean(self._parts.respiration_j(day, self._for_each_part(log_weight)), self._share[day])

    def losses(self, day: Days, p: Number) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the shares egested, excreted and spent on digestion, each part weighted by its meal."""
        losses = self._parts.losses(day, self._for_each_part(p))
        egested, excreted, digestion = (_mean(loss, self._share_of_meal[day]) for loss in losses)
        return egested, excreted, digestion

    def _for_each_part(self, values: Number) -> np.ndarray:
        """Return each stanza's value repeated for each part of the day."""
        return np.repeat(values * np.ones(len(self.stanzas)), self._share.shape[2], axis=-1)


def rates_of(stanzas: Stanzas) -> Rates:
    """Return the rates of a batch, averaged within the day if it has `within_day`."""
    return _AveragedRates(stanzas, stanzas.within_day) if stanzas.within_day else Rates(stanzas)


def _mean(by_part: np.ndarray, share: np.ndarray) -> np.ndarray:
    """Return the mean over each day's parts, weighted by `share`, whose last axis is the parts."""
    return (by_part.reshape(share.shape) * share).sum(axis=-1)


def _losses(p: Number, *waste: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return egestion, excretion and digestion at this p, as shares of the energy eaten.

    `waste` is SDA, then the three `egestion_terms`, then the two `excretion_terms`.
    """
    sda, egestion_base, egestion_scale, egestion_rate, excretion_scale, excretion_rate = waste
    egested = egestion_base + egestion_scale * np.exp(egestion_rate * p)
    assimilated = 1 - egested
    return egested, assimilated * excretion_scale * np.exp(excretion_rate * p), assimilated * sda


def _kept(egested: np.ndarray, excreted: np.ndarray, digestion: np.ndarray) -> np.ndarray:
    """Return the share of the energy eaten that is left after these three shares are lost."""
    return 1 - egested - excreted - digestion


@dataclass(frozen=True)
class Diary:
    """Hold the arrays that `grow` fills in day by day.

    Attributes
    ----------
    weight_g, energy_j_g : array of (days + 1, n)
        Weight (g) and energy density (J/g) at the start of each day and the end of the last.
    consumption_g, p : array of (days, n)
        Grams eaten, and their share of the most that the fish could eat.
    """

    weight_g: np.ndarray
    consumption_g: np.ndarray
    p: np.ndarray
    energy_j_g: np.ndarray

    @classmethod
    def blank(cls, days: int, stanzas: int) -> "Diary":
        """Return a diary of zeros for so many days and stanzas."""
        return cls(*(np.zeros((rows, stanzas)) for rows in (days + 1, days, days, days + 1)))


def grow(
    rates: Rates, feeding: FeedingBasis, amount: np.ndarray, diary: Diary | None = None, capped: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """Return each stanza's end weight and total consumption, by stepping through its days.

    Call it under `np.errstate`: a fish that has failed, or is past its last day, computes nonsense beside the
    others and never stops them.

    Parameters
    ----------
    rates : Rates
        The rates of the batch.
    feeding : {"p", "ration_g", "ration_share"}
        Whether `amount` is p, grams a day, or a share of the weight a day.
    amount : array
        It broadcasts to (days, n).
    diary : Diary, optional
        If given, each day is written into it.
    capped : bool, default False
        Whether a ration is cut to the most that the fish can eat.

    Returns
    -------
    end_weight_g, consumption_g : array of (n,)
        Both are in grams, and NaN for a fish that starves or meets an undefined day.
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
        log_weight = np.log(weight_g)
        spawns = rates.spawning_days[passed]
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
    """Return whether each weight is one that a living fish can have: above 0, and finite."""
    return (weight_g > 0) & (weight_g < np.inf)


def meal(
    feeding: FeedingBasis, amount: np.ndarray, most_g: np.ndarray, weight_g: np.ndarray, capped: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Return a day's p and grams eaten, from whichever of them is given.

    Parameters
    ----------
    feeding : {"p", "ration_g", "ration_share"}
        Whether `amount` is p, grams, or a share of the weight.
    amount : array
        What each fish is given.
    most_g, weight_g : array
        The grams that each fish eats at p = 1, and its weight (g).
    capped : bool
        Whether a ration is cut to `most_g`.

    Returns
    -------
    p, eaten_g : array
        The meal as a share of `most_g`, and in grams.

    Examples
    --------
    >>> p, eaten_g = meal("ration_share", np.array([0.02]), np.array([8.0]), np.array([100.0]), capped=False)
    >>> p.tolist(), eaten_g.tolist()
    ([0.25], [2.0])
    """
    if feeding == "p":
        return amount, amount * most_g
    eaten_g = amount * weight_g if feeding == "ration_share" else amount
    if capped:
        eaten_g = np.minimum(eaten_g, most_g)
    # A fast is p = 0 at any temperature. A meal in water too warm to feed in has an infinite p.
    return np.where(eaten_g == 0, 0.0, eaten_g / most_g), eaten_g
