"""The physiology of one species and life stage, under the names of Fish Bioenergetics 4."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from math import nan
from typing import Any

import numpy as np

from piscivore.model.arrays import Number

# For each choice of equation, the parameters that it reads.
EQUATIONS: dict[str, dict[int, tuple[str, ...]]] = {
    "ceq": {
        1: ("ca", "cb", "cq"),
        2: ("ca", "cb", "cq", "cto", "ctm"),
        3: ("ca", "cb", "cq", "cto", "ctm", "ctl", "ck1", "ck4"),
        4: ("ca", "cb", "cq", "ck1", "ck4"),
    },
    "req": {
        1: ("ra", "rb", "rq", "rto", "rtl", "rk1", "rk4", "rk5", "act", "bact"),
        2: ("ra", "rb", "rq", "rto", "rtm", "act"),
    },
    "egeq": {1: ("fa",), 2: ("fa", "fb", "fg"), 3: ("fa", "fb", "fg"), 4: ("fa", "fb")},
    "exeq": {1: ("ua",), 2: ("ua", "ub", "ug"), 3: ("ua", "ub", "ug"), 4: ("ua", "ub")},
    "prededeq": {1: ("ed",), 2: ("alpha1", "beta1", "cutoff", "alpha2", "beta2"), 3: ("alpha1", "beta1")},
}
_YOUNG = re.compile(r"\b(egg|larva|fry\b|yoy\b|young|yearling|juvenil|age.?[012](?![\d+]))", re.IGNORECASE)
_ADULT = re.compile(r"(?<!sub-)\badult", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class Species:
    """Parameters of the Wisconsin model (Deslauriers et al. 2017); the glossary is in docs/equations.md.

    A parameter is one number, or an array with a value for each stanza. One that the chosen equations
    do not read stays NaN. `overrides` records what a user changed, as (parameter, value) pairs.
    """

    name: str
    source: str = ""
    life_stage: str = ""
    overrides: tuple[tuple[str, float], ...] = ()

    ceq: int
    ca: Number = nan
    cb: Number = nan
    cq: Number = nan
    cto: Number = nan
    ctm: Number = nan
    ctl: Number = nan
    ck1: Number = nan
    ck4: Number = nan

    req: int
    ra: Number = nan
    rb: Number = nan
    rq: Number = nan
    rto: Number = nan
    rtm: Number = nan
    rtl: Number = nan
    rk1: Number = nan
    rk4: Number = nan
    rk5: Number = nan
    act: Number = nan
    bact: Number = nan
    sda: Number = nan
    oxycal: Number = 13560.0

    egeq: int
    fa: Number = nan
    fb: Number = nan
    fg: Number = nan

    exeq: int
    ua: Number = nan
    ub: Number = nan
    ug: Number = nan

    prededeq: int = 1
    ed: Number = nan
    alpha1: Number = nan
    beta1: Number = nan
    cutoff: Number = nan
    alpha2: Number = nan
    beta2: Number = nan

    @property
    def equations(self) -> tuple[int, ...]:
        return tuple(getattr(self, choice) for choice in EQUATIONS)

    @property
    def is_for_young(self) -> bool:
        """Whether the name or `life_stage` confines it to larvae, juveniles or the ages up to 2."""
        return for_young(self.name, self.life_stage)

    @property
    def swims(self) -> bool:
        """Whether respiration depends on a swimming speed."""
        return self.req == 1 and bool(np.any(self.rto != 0))

    def parameters(self) -> dict[str, Number]:
        """The parameters that this species' equations read, with their values."""
        read = {"sda", "oxycal"}.union(*(EQUATIONS[choice][getattr(self, choice)] for choice in EQUATIONS))
        if self.req == 1 and not self.swims:
            read -= {"rtl", "rk1", "rk4", "rk5", "act", "bact"}
        elif self.req == 1 and np.all(self.rtl <= 0):
            read -= {"act", "bact"}  # they set the speed at or below RTL
        return {name: getattr(self, name) for name in PARAMETERS if name in read}

    def take(self, stanzas: slice | np.ndarray) -> "Species":
        """The parameters of some of the stanzas."""
        arrays = {name: value[stanzas] for name, value in vars(self).items() if _is_array(value)}
        return replace(self, **arrays) if arrays else self


PARAMETERS = tuple(field.name for field in fields(Species) if field.type == Number)


def for_young(*descriptions: str) -> bool:
    """Whether any of these names young fish, and no adults."""
    return any(_YOUNG.search(words) and not _ADULT.search(words) for words in descriptions)


def _is_array(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.size > 1


def stack_species(species: Sequence[Species], chosen: np.ndarray) -> Species:
    """One Species whose stanza i has the parameters of `species[chosen[i]]`. They must share equations."""
    if len({one.equations for one in species}) > 1:
        raise ValueError("Only species with the same equations can be stacked.")
    differing: dict[str, Any] = {}
    for name in PARAMETERS:
        values = np.array([getattr(one, name) for one in species])
        if len(np.unique(values)) > 1:
            differing[name] = values[chosen]
    return replace(species[0], **differing)
