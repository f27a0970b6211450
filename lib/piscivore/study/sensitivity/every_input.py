"""Every parameter and input changed in turn, with p fitted again."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from piscivore.model.changes import Changes
from piscivore.model.species import EQUATIONS, PARAMETERS, Species
from piscivore.study.sensitivity.three_factors import STEP, responses
from piscivore.study.uncertainty.layout import Layout
from piscivore.study.uncertainty.settings import input_label
from piscivore.study.uncertainty.workers import run_blocks

_INPUTS = ("activity", "start_weight", "end_weight", "feeding", "temperature", "prey_energy", "body_energy")
# These are changed together, as body_energy.
_OF_BODY_ENERGY = {name for names in EQUATIONS["prededeq"].values() for name in names}
_TOP_OF_A_LIMB = 0.98


def factors_of(layout: Layout) -> list[str]:
    """The study's inputs, and each parameter that its species' equations read and that is not zero."""
    candidates = [*_INPUTS, *(name for name in PARAMETERS if name not in _OF_BODY_ENERGY)]
    return [factor for factor in candidates if _has(layout, factor).any()]


def _has(layout: Layout, factor: str) -> np.ndarray:
    """Which periods have the factor."""
    periods = layout.schedule.periods
    if factor in PARAMETERS:
        read = np.array([one.parameters().get(factor, 0) != 0 for one in layout.schedule.species])
        return read[periods["stage"]]
    fitted = (periods["basis"] == "end_weight_g").to_numpy()
    return {"end_weight": fitted, "feeding": ~fitted}.get(factor, np.full(len(periods), True))


def change_each(layout: Layout, factors: Sequence[str], steps_percent: Sequence[float]) -> pd.DataFrame:
    """The response of each cohort in each year to each step of each factor that its predator has.

    It is blank where a fit failed, or where the step would turn a temperature curve upside down.
    """
    steps = [(factor, step) for factor in factors for step in steps_percent]
    size = layout.ensemble.block
    blocks = [_changes(layout, steps[first : first + size]) for first in range(0, len(steps), size)]
    changed_g = layout.headline_g(run_blocks(layout.study, layout.ensemble.eat, blocks))
    base_g, periods = layout.headline_g(layout.estimate)[0], layout.schedule.periods
    tables = []
    for (factor, step), grams in zip(steps, changed_g, strict=True):
        broken = np.array([_loses_its_shape(one, factor, step) for one in layout.schedule.species])
        spoiled = periods["stanza"].isin(periods.loc[broken[periods["stage"]], "stanza"])
        grams[layout.ensemble.cohort_year[spoiled]] = np.nan
        table = responses(layout, base_g, grams).assign(factor=factor, change_percent=step)
        tables.append(table[table["predator"].isin(periods.loc[_has(layout, factor), "predator"])])
    yearly = pd.concat(tables, ignore_index=True)
    # The ensemble keeps seven digits, so anything finer is noise.
    return yearly.assign(response_percent=yearly["response_percent"].round(4) + 0.0)


def ranked(by_cohort: pd.DataFrame) -> pd.DataFrame:
    """Each predator's mean response over its cohorts, the strongest first, with its `input` in words."""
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
    changes, shape = Changes(len(steps)), (len(layout.schedule.periods), len(steps))
    for variant, (factor, step) in enumerate(steps):
        by_prey = (len(layout.schedule.prey),) if factor == "prey_energy" else ()
        target = "ra" if factor == "activity" else factor
        changes.factors.setdefault(target, np.ones(by_prey + shape))[..., variant] = 1 + step / 100
    return changes


def _loses_its_shape(species: Species, factor: str, step_percent: float) -> bool:
    if factor not in species.parameters():
        return False
    changed: dict[str, Any] = {factor: getattr(species, factor) * (1 + step_percent / 100)}
    return _curves_in_order(species) != _curves_in_order(replace(species, **changed))


def _curves_in_order(s: Species) -> list[bool]:
    """Whether each pair of parameters that shapes a temperature curve lies as it should."""
    pairs = {
        2: [(1, s.cq), (s.cto, s.ctm)],
        3: [(s.cq, s.cto), (s.ctm, s.ctl), (s.ck1, _TOP_OF_A_LIMB), (s.ck4, _TOP_OF_A_LIMB)],
    }.get(s.ceq, [])
    pairs += [(1, s.rq), (s.rto, s.rtm)] if s.req == 2 else []
    return [bool(low < high) for low, high in pairs]
