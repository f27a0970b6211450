"""A day's flows of food and energy, and the one loop that carries a batch of stanzas through its days."""

from copy import copy
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, Self

import numpy as np

from piscivore.model import physiology
from piscivore.model.arrays import Number, in_single_precision
from piscivore.model.energy_density import Days, EnergyDensity
from piscivore.model.species import PARAMETERS, Species
from piscivore.model.stanzas import Stanzas, WithinDay, by_stage, stages_in_use, take_columns

FeedingBasis = Literal["p", "ration_g", "ration_share"]


# The arrays of so many stanza-days stay in the processor's cache from one operation to the next.
_CELLS_AT_ONCE = 64_000
_WORTH_SHARING = 200
_DAYS_IN_A_KEY = 30


def _terms(
    s: Species, temperature_c: np.ndarray, indigestible_share: np.ndarray, waste_floor_c: float | None
) -> tuple[Number, ...]:
    """Return the parts of one species' daily rates that depend on neither weight nor p.

    In order: the most that a 1 g fish eats, and its power of weight; the logarithm of the joules that it
    respires, and their power of weight; a swimming term that varies with weight, and its power; SDA; and
    the three `egestion_terms` and two `excretion_terms`.
    """
    waste_c = temperature_c
    if waste_floor_c is not None and (s.egeq > 1 or s.exeq > 1):
        waste_c = np.maximum(temperature_c, waste_floor_c)
    water = physiology.Powers(waste_c)
    steady = np.log(s.ra * s.oxycal)
    swimming: Number = 0.0
    swimming_power: Number = 0.0
    if s.swims:
        activity = s.rto * physiology.swimming_speed_cm_s(s, temperature_c)
        if not np.all(s.rto):  # those that do not swim may have no speed
            activity = np.where(s.rto == 0, 0.0, activity)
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
        *physiology.egestion_terms(s, water, indigestible_share),
        *physiology.excretion_terms(s, water),
    )


def _daily_terms(stanzas: Stanzas) -> list[np.ndarray]:
    """Return the `_terms` of the stage that applies on each day, each as an array of (days, n).

    A term that never changes keeps a single row. Stanzas of the same water and parameters, such as the
    cohorts of one draw, share the work.
    """
    species = stages_in_use(stanzas)
    inputs = [stanzas.stage, stanzas.temperature_c, stanzas.indigestible_share]
    parameters = [getattr(stage, name) for stage in species.values() for name in PARAMETERS]
    first, kind = _alike(len(stanzas), inputs + parameters)
    if len(first) == len(stanzas):
        return _terms_by_day(species, inputs, len(stanzas), stanzas.waste_floor_c)
    species = {number: stage.take(first) for number, stage in species.items()}
    inputs = [take_columns(daily, first) for daily in inputs]
    terms = _terms_by_day(species, inputs, len(first), stanzas.waste_floor_c)
    return [take_columns(term, kind) for term in terms]


def _alike(count: int, inputs: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Return the first of each set of stanzas that have the same inputs, and the set of each stanza.

    An input is a number, or an array whose last axis is the `count` stanzas. Unless that halves the work,
    each stanza is a set of its own.
    """
    each = np.arange(count)
    if count < _WORTH_SHARING:
        return each, each
    varying = [np.atleast_2d(values) for values in inputs if np.shape(values)[-1:] == (count,)]
    if not varying:
        return each, each
    # Sets are proposed by a few days' values, and then checked on all the days.
    key = sum(np.sqrt(2 + at) * values[::_DAYS_IN_A_KEY].sum(axis=0) for at, values in enumerate(varying))
    _, first, kind = np.unique(key, return_index=True, return_inverse=True)
    if len(first) > count / 2:
        return each, each
    same = all(np.array_equal(values, np.take(values, first[kind], axis=1)) for values in varying)
    return (first, kind) if same else (each, each)


def _terms_by_day(
    species: dict[int, Species], inputs: list[np.ndarray], count: int, waste_floor_c: float | None
) -> list[np.ndarray]:
    """Return the `_daily_terms` of `count` stanzas, worked out a few days at a time.

    `inputs` are their stage, temperature and indigestible share by day.
    """
    days = max(map(len, inputs))
    step = max(2, _CELLS_AT_ONCE // count)
    terms: list[np.ndarray] = []
    for first in range(0, days, step):
        rows = slice(first, first + step)
        stage, water_c, indigestible = (daily[rows] if len(daily) > 1 else daily for daily in inputs)
        present = [number for number in species if np.any(stage == number)] or list(species)
        stages = {number: _terms(species[number], water_c, indigestible, waste_floor_c) for number in present}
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
        self.start_weight_g = stanzas.start_weight_g
        self.density = EnergyDensity(stanzas)
        eating, eating_power, log_resting, resting_power, swimming, swimming_power, *waste = _daily_terms(
            stanzas
        )
        self._speed_depends_on_weight = bool(np.any(swimming_power))
        rows = self._rows
        self._eating, self._eating_power = rows(eating), rows(eating_power)
        self._log_resting, self._resting_power = rows(log_resting), rows(resting_power)
        self._swimming, self._swimming_power = rows(swimming), rows(swimming_power)
        sda, egestion_base, egestion_scale, egestion_rate, excretion_scale, excretion_rate = waste
        self._sda, self._egestion_base = rows(sda), rows(egestion_base)
        self._egestion_scale, self._egestion_rate = rows(egestion_scale), rows(egestion_rate)
        self._excretion_scale, self._excretion_rate = rows(excretion_scale), rows(excretion_rate)
        self.p_acts_alike_every_day = len(egestion_rate) == len(excretion_rate) == 1
        self.prey_energy_j_g = rows(stanzas.prey_energy_j_g)
        self._spawn_share, self._spawn_offset_g = rows(stanzas.spawn_share), rows(stanzas.spawn_offset_g)
        spawning = np.any(stanzas.spawn_share, axis=1) | np.any(stanzas.spawn_offset_g > 0, axis=1)
        self.spawning_days = np.broadcast_to(spawning, stanzas.longest)
        self._net_j_g = None
        # Where neither egestion nor excretion depends on p, a gram's net energy is known beforehand.
        self.waste_ignores_p = not np.any(egestion_rate) and not np.any(excretion_rate)
        if self.waste_ignores_p:
            kept = _kept(egestion_base + egestion_scale, excretion_scale, sda)
            self._net_j_g = rows(stanzas.prey_energy_j_g * kept)

    def rough(self) -> Self:
        """Return these rates in single precision: good to six digits, and about twice as quick."""
        rough = in_single_precision(self)
        rough.density = in_single_precision(self.density)
        return rough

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

    def effects_of_p(self, day: Days, p: Number) -> tuple[Number, Number]:
        """Return the factors by which feeding at this p raises egestion and excretion."""
        finite_p = np.minimum(p, 1e30)  # so that an equation which ignores p ignores an infinite one
        return np.exp(self._egestion_rate[day] * finite_p), np.exp(self._excretion_rate[day] * finite_p)

    def losses(self, day: Days, p: Number) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return egestion, excretion and digestion at this p, as shares of the energy eaten."""
        egested, excreted = self._waste(day, self.effects_of_p(day, p))
        assimilated = 1 - egested
        return egested, assimilated * excreted, assimilated * self._sda[day]

    def net_j_g(self, day: Days, p: Number, effects: tuple[Number, Number] | None = None) -> np.ndarray:
        """Return the joules that a gram of food leaves after egestion, excretion and digestion.

        `effects` may give the `effects_of_p`, where they are known already.
        """
        if self._net_j_g is not None:
            return self._net_j_g[day]
        egested, excreted = self._waste(day, effects or self.effects_of_p(day, p))
        return self.prey_energy_j_g[day] * _kept(egested, excreted, self._sda[day])

    def _waste(self, day: Days, effects: tuple[Number, Number]) -> tuple[np.ndarray, np.ndarray]:
        """Return the share of the energy eaten that is egested, and that of the rest that is excreted."""
        on_egestion, on_excretion = effects
        egested = self._egestion_base[day] + self._egestion_scale[day] * on_egestion
        return egested, self._excretion_scale[day] * on_excretion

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
        self.p_acts_alike_every_day = False
        fasts = self._eating[..., None] == 0
        self._share_of_meal = np.where(fasts, self._share, eating / self._eating[..., None])

    def rough(self) -> Self:
        """Return these rates, and those of the parts of the day, in single precision."""
        rough = super().rough()
        rough._parts = self._parts.rough()
        return rough

    def respiration_j(self, day: Days, log_weight: np.ndarray) -> np.ndarray:
        """Return the joules respired, with each part of the day weighted by its length."""
        return _mean(self._parts.respiration_j(day, self._for_each_part(log_weight)), self._share[day])

    def losses(self, day: Days, p: Number) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the shares egested, excreted and spent on digestion, each part weighted by its meal."""
        losses = self._parts.losses(day, self._for_each_part(p))
        egested, excreted, digestion = (_mean(loss, self._share_of_meal[day]) for loss in losses)
        return egested, excreted, digestion

    def net_j_g(self, day: Days, p: Number, effects: tuple[Number, Number] | None = None) -> np.ndarray:
        """Return the joules that a gram of food leaves after the day's mean losses."""
        return self.prey_energy_j_g[day] * (1 - sum(self.losses(day, p)))

    def _for_each_part(self, values: Number) -> np.ndarray:
        """Return each stanza's value repeated for each part of the day."""
        return np.repeat(
            values * np.ones(len(self.stanzas), self._share.dtype), self._share.shape[2], axis=-1
        )


def rates_of(stanzas: Stanzas) -> Rates:
    """Return the rates of a batch, averaged within the day if it has `within_day`."""
    return _AveragedRates(stanzas, stanzas.within_day) if stanzas.within_day else Rates(stanzas)


def _mean(by_part: np.ndarray, share: np.ndarray) -> np.ndarray:
    """Return the mean over each day's parts, weighted by `share`, whose last axis is the parts."""
    return (by_part.reshape(share.shape) * share).sum(axis=-1)


def _kept(egested: np.ndarray, excreted: np.ndarray, sda: np.ndarray) -> np.ndarray:
    """Return the share of the energy eaten that is left. Excretion and SDA take from what is not egested."""
    return (1 - egested) * (1 - sda - excreted)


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
    rates: Rates,
    feeding: FeedingBasis,
    amount: np.ndarray,
    diary: Diary | None = None,
    capped: bool = False,
    meals_g: np.ndarray | None = None,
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
    meals_g : array of (days, n), optional
        If given, the grams eaten on each day are written into it, which costs far less than a diary.

    Returns
    -------
    end_weight_g, consumption_g : array of (n,)
        Both are in grams, and NaN for a fish that starves or meets an undefined day.
    """
    stanzas, density = rates.stanzas, rates.density
    steady_p = feeding == "p" and len(np.atleast_2d(amount)) == 1 and rates.p_acts_alike_every_day
    amount = np.broadcast_to(amount.astype(rates.start_weight_g.dtype), (stanzas.longest, len(stanzas)))
    ending = {int(days) - 1: stanzas.days == days for days in np.unique(stanzas.days)}
    conserving = stanzas.growth == "conserving"
    # A lone stanza is indexed down to scalars, on which NumPy is several times faster than on arrays of one.
    lone = len(stanzas) == 1 and not stanzas.within_day
    days: list[Days] = [(day, 0) if lone else day for day in range(stanzas.longest + 1)]
    effects = rates.effects_of_p(days[0], amount[days[0]]) if steady_p else None
    weight_g = rates.start_weight_g[0] if lone else rates.start_weight_g
    body_j = weight_g * density.at(days[0], weight_g)
    total_g = np.zeros_like(weight_g)[()]
    end_weight_g, end_total_g = np.empty((2, len(stanzas)))
    if diary:
        diary.weight_g[0], diary.energy_j_g[0] = weight_g, body_j / weight_g

    for passed, (day, tomorrow) in enumerate(pairwise(days)):
        log_weight = np.log(weight_g)
        spawns = rates.spawning_days[passed]
        p, eaten_g = meal(feeding, amount[day], rates.most_eaten_g(day, log_weight), weight_g, capped)
        gain_j = eaten_g * rates.net_j_g(day, p, effects) - rates.respiration_j(day, log_weight)
        kept_g = weight_g - rates.spawned_g(day, weight_g) if spawns else weight_g
        if conserving:
            body_j = gain_j + (body_j * (kept_g / weight_g) if spawns else body_j)
            weight_g = density.weight_g(tomorrow, body_j, weight_g)
        else:
            weight_g = kept_g + gain_j / density.at(day, weight_g)
        total_g += eaten_g
        if meals_g is not None:
            meals_g[day] = eaten_g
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
