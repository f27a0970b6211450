"""Reasons to doubt a run that show only once it has been run."""

from collections.abc import Iterator, Sequence

import numpy as np

from piscivore.files.problems import Problem
from piscivore.model import status
from piscivore.model.budget import Budget, simulate
from piscivore.model.energy_density import NOTICEABLE_STEP, step_at_cutoff
from piscivore.model.physiology import egestion_terms
from piscivore.model.stanzas import Stanzas
from piscivore.study.fb4.checks import Ready

_ABOVE_ONE = Problem(
    "",
    "",
    "p is above 1: the fish eats more than its species' maximum.",
    "Check the weights and prey energy.",
)
_WASTES_AWAY = Problem(
    "",
    "",
    "In these conditions the fish loses energy even at p = 1.",
    "Check the temperatures, the prey's energy density and the species' row of the table.",
)


_NO_P = Problem(
    "",
    "",
    "It eats its ration on a day too warm for this species to feed, as in FB4, so it has no p.",
    "Check the temperatures.",
)


def feeding_cautions(
    stanzas: Stanzas, p: np.ndarray, end_weight_g: np.ndarray
) -> Iterator[tuple[int, Problem]]:
    """Warnings about how much the fish must eat, each with the stanza that it concerns."""
    for at in np.flatnonzero(p > 1 + 1e-9).tolist():
        yield at, _NO_P if np.isinf(p[at]) else _ABOVE_ONE
    thriving = (end_weight_g > stanzas.start_weight_g) & (p <= 1)
    for at in _wasting_away(stanzas, np.flatnonzero(~thriving)).tolist():
        yield at, _WASTES_AWAY


def _wasting_away(stanzas: Stanzas, doubtful: np.ndarray) -> np.ndarray:
    if not doubtful.size:
        return doubtful
    full = simulate(stanzas.take(doubtful), p=1.0)
    gain_j = np.sum(full.energy_j["growth"] + full.energy_j["spawning"], axis=0)
    return doubtful[(full.status == status.STARVED) | (gain_j < 0)]


def egestion_cautions(
    batch: Sequence[Ready], stanzas: Stanzas, p: np.ndarray
) -> Iterator[tuple[int, Problem]]:
    """Warnings for the stanzas that egest more than they eat. `p` is by stanza, or by day and stanza."""
    species = stanzas.species[0]
    with np.errstate(all="ignore"):
        base, scale, rate = egestion_terms(species, stanzas.temperature_c, stanzas.indigestible_share)
        share = base + scale * np.exp(rate * p)
    if not np.any(share > 1):
        return
    share = np.where(stanzas.running() & (p > 0) & np.isfinite(share), share, 0)
    for at in np.flatnonzero(share.max(axis=0) > 1).tolist():
        worst, day = share[:, at].max(), batch[at].run.days[share[:, at].argmax()]
        what = f"Egestion is {worst:.2g} times the meal on day {day}, so eating costs energy, as in FB4."
        fix = "The egestion equation does not hold so far above p = 1, or so near 0 C: check both."
        yield at, Problem("", "", what, fix)


def step_cautions(batch: Sequence[Ready], budget: Budget) -> Iterator[tuple[int, Problem]]:
    """Warnings for the stanzas that reach a step between the two lines of energy density form 2."""
    species = budget.stanzas.species[0]
    reaches = (budget.weight_g.min(axis=0) <= species.cutoff) & (
        species.cutoff <= budget.weight_g.max(axis=0)
    )
    for at in np.flatnonzero(reaches & (np.abs(step_at_cutoff(species)) > NOTICEABLE_STEP)).tolist():
        one = batch[at].species
        what = (
            f"Its two lines of energy density are {abs(step_at_cutoff(one)):.1%} apart at {one.cutoff:g} g, "
            "which this fish reaches. Its energy was conserved there, so FB4's answer may differ."
        )
        yield at, Problem(one.name, "", what, "")
