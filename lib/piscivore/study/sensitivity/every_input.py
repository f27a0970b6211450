"""Each input changed in turn: the three of Loboschefsky et al. (2012), and then every parameter."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from typing import Any

import numpy as np
import pandas as pd

from piscivore.model.arrays import Number
from piscivore.model.changes import Changes, scale_body_energy, scale_diet
from piscivore.model.species import EQUATIONS, PARAMETERS, Species
from piscivore.study.predators.daily_arrays import LARGE_CELLS, compact, spread, stored
from piscivore.study.predators.feeding import Feeding, Schedule
from piscivore.study.predators.population import PREY_FISH
from piscivore.study.uncertainty.errors import input_label
from piscivore.study.uncertainty.layout import Layout
from piscivore.study.uncertainty.workers import run_blocks

COHORT = ["predator", "cohort", "age"]
STEP = ["factor", "change_percent"]
_INPUTS = ("activity", "start_weight", "end_weight", "feeding", "temperature", "prey_energy", "body_energy")
# These are changed together, as body_energy.
_OF_BODY_ENERGY = {name for names in EQUATIONS["prededeq"].values() for name in names}
_TOP_OF_A_LIMB = 0.98


def with_p(feeding: Feeding, factor: float) -> Schedule:
    """Return the schedule with every day's fitted p multiplied by `factor` and held, so that growth follows.

    A cohort that is never weighed starts from what it grew to in the year before. One that only misses a
    survey starts from its unchanged weight, or that year would count two years' change and the others one.
    """
    schedule, periods = feeding.schedule, feeding.schedule.periods
    weighed = (
        periods.assign(first=schedule.first_day == 0)
        .groupby(["predator", "cohort"])["first"]
        .transform("any")
    )
    in_order = periods.assign(starts=weighed).sort_values(["stanza", "start_date"])
    restarted = periods.assign(stanza=in_order["starts"].cumsum() - 1, start_weight_g=feeding.weight_g[0])
    return replace(schedule, periods=restarted).at_p(factor * schedule.by_period(feeding.budget.p))


def with_diet(layout: Layout, factor: float) -> Schedule:
    """Return the schedule with the share of `varied_prey` multiplied by `factor`, at the others' cost.

    Debris, of 0 J/g, keeps its share.
    """
    schedule = layout.schedule
    names = varied_prey(layout)
    varied = np.array(
        [np.isin(schedule.prey, names[predator]) for predator in schedule.periods["predator"]]
    ).T[:, None]
    shares, has_energy = np.broadcast_arrays(
        stored(schedule.diet_share), stored(schedule.prey_energy_j_g) > 0
    )
    if (varied == varied[..., :1]).all():
        varied = varied[..., :1]
    changed: np.ndarray = np.empty(np.broadcast_shapes(shares.shape, varied.shape))
    for days in np.array_split(np.arange(changed.shape[1]), ceil(changed.size / LARGE_CELLS)):
        changed[:, days] = scale_diet(shares[:, days], varied, ~varied & has_energy[:, days], factor)
    return replace(schedule, diet_share=spread(changed, schedule.diet_share.shape))


def with_energy_ratio(schedule: Schedule, factor: float) -> Schedule:
    """Return the schedule with the ratio of prey to predator energy density multiplied by `factor`.

    The budget of Loboschefsky et al. (2012) is in grams of prey, and the ratio multiplies only what is left
    after respiration (their equation 7). In a budget of joules, that is the same as dividing the predator's
    energy density.
    """
    species = tuple(scale_body_energy(stage, 1 / factor) for stage in schedule.species)
    return replace(schedule, species=species, body_energy_j_g=compact(schedule.body_energy_j_g / factor))


def varied_prey(layout: Layout) -> dict[str, list[str]]:
    """Return, for each predator, the prey whose share of the diet is varied.

    They are its prey fish. If it eats no prey fish, or nothing else, its main prey is varied.
    """
    schedule = layout.schedule
    prey = np.array(schedule.prey)
    is_fish = layout.ensemble.is_fish
    varied = {}
    for name in layout.study.predators:
        eats = layout.prey_of(name)
        if (eats & is_fish).any() and (eats & ~is_fish).any():
            varied[name] = prey[eats & is_fish].tolist()
        else:
            feeding_days = schedule.running & (schedule.periods["predator"] == name).to_numpy()
            varied[name] = [schedule.prey[schedule.diet_share[:, feeding_days].sum(axis=1).argmax()]]
    return varied


def response(layout: Layout, base: Feeding, changed: Feeding) -> pd.DataFrame:
    """Return the percent change from `base` to `changed` in what one fish eats, by cohort and year.

    Only prey fish count, for a predator that eats any.
    """
    return responses(layout, _headline_g(layout, base), _headline_g(layout, changed))


def responses(layout: Layout, base_g: np.ndarray, changed_g: np.ndarray) -> pd.DataFrame:
    """Return the layout's cohort-years with the percent change from `base_g` to `changed_g` in each.

    It is blank where a fit failed, or nothing was eaten.
    """
    change = np.divide(changed_g - base_g, base_g, out=np.full(len(base_g), np.nan), where=base_g > 0)
    return layout.cohort_years.assign(response_percent=100 * change)


def over_years(yearly: pd.DataFrame) -> pd.DataFrame:
    """Return each cohort's mean response to each step, its SD between years, and how many years had one."""
    by_cohort = yearly.groupby([*COHORT, *STEP], dropna=False, sort=False)["response_percent"]
    return by_cohort.agg(response_percent="mean", sd_percent="std", years="count").reset_index()


def _headline_g(layout: Layout, feeding: Feeding) -> np.ndarray:
    """Return the grams that one fish eats in each cohort-year: of prey fish if any, else of all prey."""
    by_prey_g = feeding.eaten_by_prey_g()
    of_fish = [name for name in layout.study.predators if layout.headline(name) == PREY_FISH]
    counts = layout.ensemble.is_fish[:, None] | ~layout.schedule.periods["predator"].isin(of_fish).to_numpy()
    return np.bincount(layout.ensemble.cohort_year, (by_prey_g * counts).sum(axis=0))


def factors_of(layout: Layout) -> list[str]:
    """Return the names of the study's inputs, and of each non-zero parameter that its equations read."""
    candidates = [*_INPUTS, *(name for name in PARAMETERS if name not in _OF_BODY_ENERGY)]
    return [factor for factor in candidates if _has(layout, factor).any()]


def _has(layout: Layout, factor: str) -> np.ndarray:
    """Return whether this input or parameter plays a part in each period of the schedule."""
    periods = layout.schedule.periods
    if factor in PARAMETERS:
        read = np.array([species.parameters().get(factor, 0) != 0 for species in layout.schedule.species])
        return read[periods["stage"]]
    fitted = (periods["basis"] == "end_weight_g").to_numpy()
    if factor == "end_weight":
        return fitted
    if factor == "feeding":
        return ~fitted
    return np.full(len(periods), True)


def change_each(layout: Layout, factors: Sequence[str], steps_percent: Sequence[float]) -> pd.DataFrame:
    """Return the percent change in what one fish eats when each factor is changed by each step in turn.

    There is a row for each cohort, year, step and factor that its predator has. It is blank where a fit
    failed, or where the step would turn a temperature curve upside down.
    """
    steps = [(factor, step) for factor in factors for step in steps_percent]
    size = layout.ensemble.block
    blocks = [_changes(layout, steps[first : first + size]) for first in range(0, len(steps), size)]
    changed_g = layout.headline_g(run_blocks(layout.study, layout.ensemble.eat, blocks))
    base_g = layout.headline_g(layout.estimate)[0]
    periods = layout.schedule.periods
    tables = []
    for (factor, step), grams in zip(steps, changed_g, strict=True):
        broken = np.array([_loses_its_shape(species, factor, step) for species in layout.schedule.species])
        spoiled = periods["stanza"].isin(periods.loc[broken[periods["stage"]], "stanza"])
        grams[layout.ensemble.cohort_year[spoiled]] = np.nan
        table = responses(layout, base_g, grams).assign(factor=factor, change_percent=step)
        tables.append(table[table["predator"].isin(periods.loc[_has(layout, factor), "predator"])])
    yearly = pd.concat(tables, ignore_index=True)
    # The ensemble keeps seven digits, so anything finer is noise. Adding 0.0 turns -0.0 into 0.0.
    return yearly.assign(response_percent=yearly["response_percent"].round(4) + 0.0)


def ranked(by_cohort: pd.DataFrame) -> pd.DataFrame:
    """Return each predator's mean response over its cohorts, strongest first, with its `input` in words."""
    means = by_cohort.groupby(["predator", *STEP], sort=False)["response_percent"].mean().reset_index()
    strength = means["response_percent"].abs().groupby([means["predator"], means["factor"]]).transform("max")
    table = means.assign(
        input=means["factor"].map(input_label), strength=strength, order=pd.factorize(means["predator"])[0]
    )
    table = table.sort_values(
        ["order", "strength"], ascending=[True, False], kind="stable", ignore_index=True
    )
    return table.drop(columns=["order", "strength"])


def _changes(layout: Layout, steps: list[tuple[str, float]]) -> Changes:
    """Return changes with one variant for each step, which is a factor's name and its change in percent."""
    changes = Changes(len(steps))
    shape = (len(layout.schedule.periods), len(steps))
    for variant, (factor, step) in enumerate(steps):
        by_prey = (len(layout.schedule.prey),) if factor == "prey_energy" else ()
        target = "ra" if factor == "activity" else factor
        changes.factors.setdefault(target, np.ones(by_prey + shape))[..., variant] = 1 + step / 100
    return changes


def _loses_its_shape(species: Species, factor: str, step_percent: float) -> bool:
    """Return whether this change in one parameter would turn a temperature curve of the species over."""
    if factor not in species.parameters():
        return False
    changed: dict[str, Any] = {factor: getattr(species, factor) * (1 + step_percent / 100)}
    return _curves_in_order(species) != _curves_in_order(replace(species, **changed))


def _curves_in_order(species: Species) -> list[bool]:
    """Return, for each pair of values that shapes a temperature curve, whether the lower one is lower."""
    pairs: list[tuple[Number, Number]] = []
    if species.ceq == 2:
        pairs += [(1.0, species.cq), (species.cto, species.ctm)]
    elif species.ceq == 3:
        pairs += [(species.cq, species.cto), (species.ctm, species.ctl)]
        pairs += [(species.ck1, _TOP_OF_A_LIMB), (species.ck4, _TOP_OF_A_LIMB)]
    if species.req == 2:
        pairs += [(1.0, species.rq), (species.rto, species.rtm)]
    return [bool(low < high) for low, high in pairs]
