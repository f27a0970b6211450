"""A whole study run many times over, each time with changed inputs and with p fitted again."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import numpy as np

from piscivore.model.budget import Budget, simulate
from piscivore.model.changes import Changes, Error, changes_at, scale_body_energy, standard_normals
from piscivore.model.fitting import fit_meals, fit_p
from piscivore.model.species import Species
from piscivore.model.stanzas import OK, Growth, Stanzas

# An error never freezes open water, where some species' equations are undefined.
_COLDEST_C = 0.1
_AFTER_THE_BUDGET = {"abundance", "survival", "mortality", "model"}
_FITTED = ("end_weight_g", "consumption_g")


@dataclass(frozen=True)
class Batch:
    """Hold like stanzas of a study side by side, with what is needed to change their inputs.

    A stanza is a run of one or more periods, its legs. Daily arrays are (days + 1, stanzas), or have one row
    if nothing changes. Arrays with a value for each prey have prey first. A field that is named like an
    argument of `Stanzas` has that argument's unit. `leg` is the leg in which each day lies, and `alive` the
    number of fish on that day.
    """

    periods: np.ndarray
    """(legs, stanzas): the period that each leg is."""
    leg: np.ndarray
    species: tuple[tuple[int, Species], ...]
    """Each set of parameters, with the leg in which it applies. `stage` points into it."""
    stage: np.ndarray
    start_weight_g: np.ndarray
    days: np.ndarray
    basis: str
    """`end_weight_g` or `consumption_g` to fit p to; or `p`, `ration_g` or `ration_share` to feed on."""
    amount: np.ndarray
    temperature_c: np.ndarray
    temperature_unknown: np.ndarray
    """The share of a shift in `filled_temperature` that the day takes; 0 where readings cover it."""
    diet_share: np.ndarray
    prey_energy_j_g: np.ndarray
    indigestible_share: np.ndarray
    body_energy_j_g: np.ndarray
    spawn_share: np.ndarray
    spawn_offset_g: np.ndarray
    alive: np.ndarray
    mortality_so_far: np.ndarray
    """The instantaneous mortality summed from the start of the cohort's year."""
    diet_season: np.ndarray
    """Which of a diet's seasons the day lies in, where each has an error of its own; else 0."""
    growth: Growth
    waste_floor_c: float | None = None

    @property
    def period(self) -> np.ndarray:
        """Return the period in which each day of each stanza lies."""
        return np.take_along_axis(self.periods, self.leg, axis=0)

    @property
    def steady(self) -> bool:
        """Return whether a gram counts the same on any day, so that a stanza's total is enough."""
        daily = self.leg, self.diet_share[0], self.diet_season, self.alive, self.mortality_so_far
        return all(len(values) == 1 for values in daily)


@dataclass(frozen=True)
class Eaten:
    """Hold what was eaten in each variant. A sum that takes in a failed stanza is NaN."""

    one_fish_g: np.ndarray
    """(variants, cohort-years, 2): of all prey, and of prey fish."""
    population_kg: np.ndarray
    """(variants, group-years, prey)."""
    failures: Counter[tuple[int, str]]
    """How many variants failed, by the stanza's first period and the cause."""


@dataclass(frozen=True)
class Ensemble:
    """Hold a study as arrays alone, which a worker can run many times without the study's files.

    `batches` holds all its stanzas, and `is_fish` says of each prey whether it is a fish.
    """

    batches: tuple[Batch, ...]
    is_fish: np.ndarray
    cohort_year: np.ndarray
    """For each period, the row of `Eaten.one_fish_g` that it adds to."""
    group_year: np.ndarray
    """For each period, the row of `Eaten.population_kg` that it adds to; -1 if its cohort has no number."""
    back_survival: np.ndarray
    """For each period whose number was back-calculated, the survival used; else 1."""
    block: int
    """How many variants to run at once."""

    def eat(self, changes: Changes) -> Eaten:
        """Return what is eaten when every stanza is run under each variant of the changes."""
        one_fish_g, all_fish_g = np.zeros((2, len(self.is_fish), len(self.cohort_year), changes.variants))
        failures: Counter[tuple[int, str]] = Counter()
        # Changes that only count the fish differently leave every variant with the same energy budgets.
        to_budgets = Changes(1) if {*changes.factors, *changes.shifts} <= _AFTER_THE_BUDGET else changes
        for batch in self.batches:
            diet = _Diet(batch, to_budgets)
            eaten_g, status = _feed(batch, to_budgets, _stanzas(batch, to_budgets, diet))
            status = np.broadcast_to(status, (len(status), changes.variants))
            for whole, grams in ((one_fish_g, eaten_g), (all_fish_g, eaten_g * _alive(batch, changes))):
                for periods, by_prey in zip(batch.periods, diet.split(grams), strict=True):
                    whole[:, periods] = by_prey
            failed = np.nonzero(status != OK)
            failures.update(zip(batch.periods[0, failed[0]].tolist(), status[failed], strict=True))
        of_model = changes.apply("model", 1.0, np.arange(len(self.cohort_year)))
        one_fish_g, all_fish_g = one_fish_g * of_model, all_fish_g * of_model
        totals_g = np.stack([one_fish_g.sum(axis=0), one_fish_g[self.is_fish].sum(axis=0)])
        population_kg = all_fish_g * self.number_factor(changes) / 1000
        return Eaten(_summed(totals_g, self.cohort_year), _summed(population_kg, self.group_year), failures)

    def eat_at(self, errors: Sequence[Error], normals: np.ndarray) -> Eaten:
        """Return what is eaten for each row of `normals`, which holds values of the errors' variates."""
        return self.eat(changes_at(errors, normals))

    def draw(self, errors: Sequence[Error], seed: int, draws: range) -> Eaten:
        """Return what is eaten in these numbered draws of the Monte Carlo."""
        return self.eat_at(errors, standard_normals(errors, seed, draws))

    def mean_p(self, changes: Changes) -> np.ndarray:
        """Return the p of each period's stanza, as (periods, variants), with NaN where it fails."""
        p = np.zeros((len(self.cohort_year), changes.variants))
        for batch in self.batches:
            stanzas, amount = _stanzas(batch, changes, _Diet(batch, changes)), _amount(batch, changes)
            if batch.basis in _FITTED:
                found = fit_p(stanzas, **{batch.basis: amount[0]}).p
            else:
                found = _fed(stanzas, batch.basis, amount).mean_p
            p[batch.periods] = found.reshape(-1, changes.variants)
        return p

    def number_factor(self, changes: Changes) -> np.ndarray:
        """Return what multiplies the number of fish, as (periods, variants).

        Better survival means that it took fewer young fish to leave the older ones counted, but never fewer
        than those.
        """
        every = np.arange(len(self.cohort_year))
        survival = np.minimum(changes.apply("survival", self.back_survival, every), 1)
        return changes.apply("abundance", self.back_survival, every) / survival


class _Diet:
    """Hold a batch's diets under each variant: each prey's share is multiplied, and the sum made 1 again."""

    def __init__(self, batch: Batch, changes: Changes) -> None:
        """Split the diet into its legs and seasons, and find the factors of each."""
        ones = np.ones((len(batch.diet_share), *batch.periods.shape))
        self._batch = batch
        factors = changes.apply("diet", ones, batch.periods)
        by_season = changes.touches("seasonal_diet")
        seasonal = changes.apply("seasonal_diet", 1.0, batch.periods)
        # Each leg, or each season of it: the shares on its days, and what multiplies them.
        self._parts: list[tuple[int, np.ndarray, np.ndarray]] = []
        for leg in range(len(batch.periods)):
            in_leg = batch.leg == leg
            if not by_season:
                self._parts.append((leg, batch.diet_share * in_leg, factors[:, leg].copy("K")))
                continue
            for season in np.unique(batch.diet_season):
                shares = batch.diet_share * (in_leg & (batch.diet_season == season))
                self._parts.append((leg, shares, factors[:, leg] * seasonal[season, :, leg]))
        self._energy_factors = changes.apply("prey_energy", ones, batch.periods)
        self._total = self._sum(1.0)

    def _sum(self, values: np.ndarray | float, times: np.ndarray | None = None) -> np.ndarray:
        """Return the sum over prey of changed share x `values`, as (days, stanzas, variants).

        `times`, of (prey, legs, stanzas, variants), multiplies the values. The shares do not yet sum to 1.
        """
        # einsum, unlike a matrix product, adds in one order whatever threads the machine has.
        parts = (
            np.einsum("pds,psv->dsv", shares * values, factors if times is None else factors * times[:, leg])
            for leg, shares, factors in self._parts
        )
        return sum(parts, next(parts))

    def energy_j_g(self) -> np.ndarray:
        """Return the diet's energy density (J/g), as (days, stanzas, variants)."""
        return self._sum(self._batch.prey_energy_j_g, self._energy_factors) / self._total

    def indigestible_share(self) -> np.ndarray:
        """Return the share of the diet that cannot be digested, as (days, stanzas, variants)."""
        if not self._batch.indigestible_share.any():
            return np.zeros((1, 1, 1))
        return self._sum(self._batch.indigestible_share) / self._total

    def split(self, eaten_g: np.ndarray) -> Iterator[np.ndarray]:
        """Yield each leg's grams by (prey, stanzas, variants), from grams by (days, stanzas, variants)."""
        days = len(eaten_g)
        per_share = eaten_g / self._total[:days]
        for _, parts in groupby(self._parts, key=lambda part: part[0]):
            yield np.sum(
                [
                    np.einsum("pds,dsv->psv", shares[:, :days], per_share) * times
                    for _, shares, times in parts
                ],
                axis=0,
            )


def _stanzas(batch: Batch, changes: Changes, diet: _Diet) -> Stanzas:
    """Return the engine's batch, which holds each stanza once for each variant, with changed inputs."""
    period = batch.period
    shape = (len(batch.days), changes.variants)

    def flat(values: np.ndarray) -> np.ndarray:
        """Return the values with their last two axes, stanzas and variants, joined into one."""
        if values.shape[-2:] == (1, 1):
            return values[..., 0]
        return np.broadcast_to(values, (*values.shape[:-2], *shape)).reshape(*values.shape[:-2], -1)

    def changed(species: Species, periods: np.ndarray) -> Species:
        """Return the species with its parameters changed, given the period of each stanza."""
        values: dict[str, Any] = {
            name: flat(changes.apply(name, value, periods))
            for name, value in species.parameters().items()
            if changes.touches(name)
        }
        factor = flat(changes.apply("body_energy", np.ones(1), periods))
        return scale_body_energy(replace(species, **values), factor)

    temperature_c = changes.apply("temperature", batch.temperature_c, period)
    if changes.touches("filled_temperature"):
        shift_c = changes.apply("filled_temperature", 0.0, period)
        temperature_c = temperature_c + batch.temperature_unknown[..., None] * shift_c
    return Stanzas(
        [changed(species, batch.periods[leg]) for leg, species in batch.species],
        np.broadcast_to(changes.apply("start_weight", batch.start_weight_g, batch.periods[0]), shape).ravel(),
        flat(batch.days[:, None]),
        temperature_c=flat(np.maximum(temperature_c, np.minimum(batch.temperature_c, _COLDEST_C)[..., None])),
        prey_energy_j_g=flat(diet.energy_j_g()),
        predator_energy_j_g=flat(changes.apply("body_energy", batch.body_energy_j_g, period)),
        stage=flat(batch.stage[..., None]),
        indigestible_share=flat(diet.indigestible_share()),
        spawn_share=flat(batch.spawn_share[..., None]),
        spawn_offset_g=flat(batch.spawn_offset_g[..., None]),
        growth=batch.growth,
        waste_floor_c=batch.waste_floor_c,
    )


def _amount(batch: Batch, changes: Changes) -> np.ndarray:
    """Return the changed target or ration, with a column for each stanza and variant."""
    name = "end_weight" if batch.basis == "end_weight_g" else "feeding"
    changed = changes.apply(
        name, batch.amount, batch.periods[-1:] if batch.basis in _FITTED else batch.period
    )
    return np.broadcast_to(changed, (len(changed), len(batch.days), changes.variants)).reshape(
        len(changed), -1
    )


def _feed(batch: Batch, changes: Changes, stanzas: Stanzas) -> tuple[np.ndarray, np.ndarray]:
    """Return the grams eaten, as (days, stanzas, variants), and the status of each stanza and variant.

    If the batch is steady, the grams are one row of totals.
    """
    shape = (len(batch.days), changes.variants)
    amount = _amount(batch, changes)
    if batch.basis in _FITTED:
        fit, eaten_g = fit_meals(stanzas, batch.basis, amount[0], by_day=not batch.steady)
        status = fit.status
    else:
        budget = _fed(stanzas, batch.basis, amount)
        status = budget.status
        eaten_g = budget.consumption_g.sum(axis=0, keepdims=True) if batch.steady else budget.consumption_g
    return eaten_g.reshape(-1, *shape), status.reshape(shape)


def _fed(stanzas: Stanzas, basis: str, amount: np.ndarray) -> Budget:
    """Return the budget of stanzas fed `amount`, where `basis` names the argument of `simulate`."""
    given: dict[str, Any] = {basis: amount}
    return simulate(stanzas, **given)


def _alive(batch: Batch, changes: Changes) -> np.ndarray:
    """Return the number alive, as (days, stanzas, variants), after the change in mortality."""
    days = batch.days.max()
    alive, so_far = batch.alive[:days, :, None], batch.mortality_so_far[:days]
    if not so_far.any():
        return alive
    return alive * np.exp(so_far[..., None] - changes.apply("mortality", so_far, batch.period[:days]))


def _summed(values: np.ndarray, row: np.ndarray) -> np.ndarray:
    """Return `values` of (kinds, periods, variants) summed into (variants, rows, kinds).

    `row` gives the row to which each period adds. Periods of row -1 are left out.
    """
    sums = np.zeros((row.max() + 2, len(values), values.shape[2]))
    np.add.at(sums, row, values.swapaxes(0, 1))
    # Single precision halves what many draws keep, and is far finer than any interval.
    return sums[:-1].transpose(2, 0, 1).astype(np.float32)


def join(blocks: Sequence[Eaten]) -> Eaten:
    """Return the variants of several blocks as one result, in order."""
    return Eaten(
        np.concatenate([block.one_fish_g for block in blocks]),
        np.concatenate([block.population_kg for block in blocks]),
        sum((block.failures for block in blocks), Counter()),
    )
