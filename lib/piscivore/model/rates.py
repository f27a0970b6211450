"""A day's flows of food and energy. What depends on neither weight nor p is worked out once, for all days."""

from copy import copy

import numpy as np

from piscivore.model import physiology
from piscivore.model.arrays import Number
from piscivore.model.energy_density import Days, EnergyDensity
from piscivore.model.species import Species
from piscivore.model.stanzas import Stanzas, WithinDay, by_stage, stages_in_use

# The arrays of so many stanza-days stay in the processor's cache from one operation to the next.
_CELLS_AT_ONCE = 64_000


def _terms(
    s: Species, temperature_c: np.ndarray, indigestible_share: np.ndarray, waste_floor_c: float | None
) -> tuple[Number, ...]:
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
    """The terms of each day's stage, a few days at a time. One that never changes keeps a single row."""
    species, inputs = (
        stages_in_use(stanzas),
        (stanzas.stage, stanzas.temperature_c, stanzas.indigestible_share),
    )
    days, step = max(map(len, inputs)), max(2, _CELLS_AT_ONCE // len(stanzas))
    terms: list[np.ndarray] = []
    for rows in (slice(first, first + step) for first in range(0, days, step)):
        stage, water_c, indigestible = (daily[rows] if len(daily) > 1 else daily for daily in inputs)
        present = [number for number in species if np.any(stage == number)] or list(species)
        stages = {
            number: _terms(species[number], water_c, indigestible, stanzas.waste_floor_c)
            for number in present
        }
        these = by_stage(stage, stages)
        if days <= step:
            return these
        terms = terms or [term[:1] for term in these]
        for at, (whole, term) in enumerate(zip(terms, these, strict=True)):
            if len(whole) == len(term) == 1 and np.array_equal(whole, term):
                continue
            if len(whole) == 1 or whole.shape[1] < term.shape[1]:
                terms[at] = np.empty((days, max(whole.shape[1], term.shape[1])))
                terms[at][: rows.start] = whole[: max(rows.start, 1)]
            terms[at][rows] = term
    return terms


class Rates:
    """The Wisconsin model for a batch of stanzas. `day` is one day, or a slice of days."""

    def __init__(self, stanzas: Stanzas) -> None:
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
        if not np.any(waste[3]) and not np.any(waste[5]):
            self._net_j_g = rows(stanzas.prey_energy_j_g * _kept(*_losses(0.0, *waste)))

    def _rows(self, term: np.ndarray) -> np.ndarray:
        return np.broadcast_to(term, (self.stanzas.longest, term.shape[1]))

    def most_eaten_g(self, day: Days, log_weight: np.ndarray) -> np.ndarray:
        """Grams that one fish eats at p = 1."""
        return self._eating[day] * np.exp(self._eating_power[day] * log_weight)

    def respiration_j(self, day: Days, log_weight: np.ndarray) -> np.ndarray:
        """Joules that one fish spends on rest and activity."""
        exponent = self._log_resting[day] + self._resting_power[day] * log_weight
        if self._speed_depends_on_weight:
            exponent = exponent + self._swimming[day] * np.exp(self._swimming_power[day] * log_weight)
        return np.exp(exponent)

    def losses(self, day: Days, p: Number) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Egestion, excretion and digestion, as shares of the energy eaten."""
        finite_p = np.minimum(p, 1e300)  # so that an equation which ignores p ignores an infinite one
        return _losses(finite_p, *(term[day] for term in self._waste))

    def net_j_g(self, day: Days, p: Number) -> np.ndarray:
        """Joules that a gram of food leaves after those three losses."""
        if self._net_j_g is not None:
            return self._net_j_g[day]
        return self.prey_energy_j_g[day] * _kept(*self.losses(day, p))

    def spawned_g(self, day: Days, weight_g: np.ndarray) -> np.ndarray:
        """Grams of eggs or milt that one fish sheds."""
        return np.maximum(self._spawn_share[day] * weight_g + self._spawn_offset_g[day], 0)


class _AveragedRates(Rates):
    """Each part of a day is a stanza of the same weight, and the day's flows are their mean."""

    def __init__(self, stanzas: Stanzas, within_day: WithinDay) -> None:
        super().__init__(stanzas)
        self._share = within_day.share
        whole_days = copy(stanzas)
        whole_days.within_day = None
        parts = whole_days.take(np.repeat(np.arange(len(stanzas)), self._share.shape[2]))
        parts.temperature_c = within_day.temperature_c.reshape(stanzas.longest, -1)
        self._parts = Rates(parts)
        eating = self._parts._eating.reshape(self._share.shape) * self._share
        self._eating, self._net_j_g = eating.sum(axis=2), None
        fasts = self._eating[..., None] == 0
        self._share_of_meal = np.where(fasts, self._share, eating / self._eating[..., None])

    def respiration_j(self, day: Days, log_weight: np.ndarray) -> np.ndarray:
        return _mean(self._parts.respiration_j(day, self._for_each_part(log_weight)), self._share[day])

    def losses(self, day: Days, p: Number) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        losses = self._parts.losses(day, self._for_each_part(p))
        egested, excreted, digestion = (_mean(loss, self._share_of_meal[day]) for loss in losses)
        return egested, excreted, digestion

    def _for_each_part(self, values: Number) -> np.ndarray:
        return np.repeat(values * np.ones(len(self.stanzas)), self._share.shape[2], axis=-1)


def rates_of(stanzas: Stanzas) -> Rates:
    """The rates of a batch, averaged within the day if it asks for that."""
    return _AveragedRates(stanzas, stanzas.within_day) if stanzas.within_day else Rates(stanzas)


def _mean(by_part: np.ndarray, share: np.ndarray) -> np.ndarray:
    return (by_part.reshape(share.shape) * share).sum(axis=-1)


def _losses(p: Number, *waste: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    sda, egestion_base, egestion_scale, egestion_rate, excretion_scale, excretion_rate = waste
    egested = egestion_base + egestion_scale * np.exp(egestion_rate * p)
    assimilated = 1 - egested
    return egested, assimilated * excretion_scale * np.exp(excretion_rate * p), assimilated * sda


def _kept(egested: np.ndarray, excreted: np.ndarray, digestion: np.ndarray) -> np.ndarray:
    return 1 - egested - excreted - digestion
