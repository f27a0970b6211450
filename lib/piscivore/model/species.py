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
    """Hold the physiology of one species and life stage: the parameters of the Wisconsin model.

    The names are those of Fish Bioenergetics 4, in lower case, and docs/equations.md writes out each
    equation. A parameter is one number, or an array with a value for each stanza. One that the chosen
    equations do not read stays NaN. Nothing is checked here: `piscivore.find_species` reads a species from a
    table and checks it.

    Parameters
    ----------
    name : str
        What to call the species.
    source, life_stage : str, optional
        Where the parameters were published, and the fish for which they hold.
    overrides : tuple of (str, float), optional
        A record of what a user changed, as (parameter, value) pairs. It changes no parameter itself.
    ceq : {1, 2, 3, 4}
        How consumption depends on temperature: exponentially, as a dome, as two logistic limbs, or as the
        exponential of a cubic.
    ca, cb : float or array
        The most that a 1 g fish eats (g a day) where the temperature term is 1, and the power of weight to
        which the most eaten per gram of fish is proportional.
    cq : float or array
        The rate of rise with temperature (per C) in equations 1 and 4, and roughly a Q10 in 2. In 3 it is the
        cold temperature (C) at which the rising limb is `ck1`.
    cto, ctm : float or array
        In equation 2, the temperatures (C) at which consumption peaks and stops. In 3, those at which the
        rising and the falling limb are 0.98.
    ctl : float or array
        In equation 3, the warm temperature (C) at which the falling limb is `ck4`.
    ck1, ck4 : float or array
        In equation 3, the limbs' values at `cq` and `ctl`. In 4, the coefficients of the square and the cube
        of temperature.
    req : {1, 2}
        How respiration depends on temperature: exponentially, with a swimming speed, or as a dome.
    ra, rb : float or array
        The oxygen that a resting 1 g fish uses (g a day) where the temperature term is 1, and the power of
        weight to which the use per gram of fish is proportional.
    rq : float or array
        The rate of rise with temperature (per C) in equation 1, and roughly a Q10 in 2.
    rto : float or array
        In equation 1, the rate at which swimming speed raises respiration (s/cm); 0 leaves swimming out. In
        2, the temperature (C) at which respiration peaks.
    rtm : float or array
        In equation 2, the lethal temperature (C).
    rtl : float or array
        In equation 1, the temperature (C) at which the swimming speed changes its formula.
    rk1, rk5 : float or array
        Above `rtl`, a 1 g fish swims at rk1 exp(rk5 T) cm/s.
    rk4 : float or array
        The power of weight to which the swimming speed is proportional.
    act, bact : float or array
        In equation 1, a 1 g fish swims at act exp(bact T) cm/s up to `rtl`. In 2, `act` multiplies resting
        respiration.
    sda : float or array
        The share of the assimilated energy that digestion costs.
    oxycal : float or array, default 13560
        Joules spent for each gram of oxygen.
    egeq, exeq : {1, 2, 3, 4}
        The equations for egestion and excretion. 1 is a constant share, 2 depends on temperature and p, and 4
        on temperature alone. 3 is 2, with egestion corrected for indigestible prey.
    fa, fb, fg : float or array
        The share of the energy eaten that is egested is fa T^fb exp(fg p), as far as `egeq` reads them.
    ua, ub, ug : float or array
        The share of the assimilated energy that is excreted is ua T^ub exp(ug p), as far as `exeq` reads
        them.
    prededeq : {1, 2, 3}, default 1
        The form of the fish's own energy density: a constant, two lines in weight, or a power of weight.
    ed : float or array
        In form 1, the energy density (J/g of wet weight).
    alpha1, beta1 : float or array
        At W grams the density (J/g) is alpha1 + beta1 W in form 2, and alpha1 W^beta1 in form 3.
    cutoff, alpha2, beta2 : float or array
        In form 2, the density is alpha2 + beta2 W from `cutoff` grams up.

    References
    ----------
    Deslauriers et al. (2017). Fish Bioenergetics 4.0. Fisheries 42:586-596.

    Examples
    --------
    A made-up fish eats at most a tenth of its weight a day, at any temperature, and egests a fifth of it.

    >>> from piscivore import Species, Stanzas
    >>> toy = Species(name="toy", ceq=1, ca=0.1, cb=0, cq=0, req=1, ra=0.005, rb=0, rq=0, rto=0,
    ...               oxycal=10_000, sda=0, egeq=1, fa=0.2, exeq=1, ua=0, ed=5000)
    >>> toy.equations
    (1, 1, 1, 1, 1)
    >>> list(toy.parameters())
    ['ca', 'cb', 'cq', 'ra', 'rb', 'rq', 'rto', 'sda', 'oxycal', 'fa', 'ua', 'ed']

    A species cannot be changed, but a copy can.

    >>> from dataclasses import replace
    >>> replace(toy, ca=0.2).ca, toy.ca
    (0.2, 0.1)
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
        """Return the numbers of the chosen equations: `ceq`, `req`, `egeq`, `exeq` and `prededeq`."""
        return tuple(getattr(self, choice) for choice in EQUATIONS)

    @property
    def is_for_young(self) -> bool:
        """Return whether the name or `life_stage` confines it to larvae, juveniles or the ages up to 2."""
        return for_young(self.name, self.life_stage)

    @property
    def swims(self) -> bool:
        """Return whether respiration depends on a swimming speed."""
        return self.req == 1 and bool(np.any(self.rto != 0))

    def parameters(self) -> dict[str, Number]:
        """Return the parameters that this species' equations read, with their values."""
        read = {"sda", "oxycal"}.union(*(EQUATIONS[choice][getattr(self, choice)] for choice in EQUATIONS))
        if self.req == 1 and not self.swims:
            read -= {"rtl", "rk1", "rk4", "rk5", "act", "bact"}
        elif self.req == 1 and np.all(self.rtl <= 0):
            read -= {"act", "bact"}  # they set the speed at or below RTL
        return {name: getattr(self, name) for name in PARAMETERS if name in read}

    def take(self, stanzas: slice | np.ndarray) -> "Species":
        """Return the species with each array of parameters cut to the stanzas at these positions."""
        arrays = {name: value[stanzas] for name, value in vars(self).items() if _is_array(value)}
        return replace(self, **arrays) if arrays else self


PARAMETERS = tuple(field.name for field in fields(Species) if field.type == Number)


def for_young(*descriptions: str) -> bool:
    """Return whether any of these descriptions of a species names young fish and no adults.

    Examples
    --------
    >>> for_young("Walleye (larvae & juvenile)"), for_young("juvenile and adult")
    (True, False)
    """
    return any(_YOUNG.search(words) and not _ADULT.search(words) for words in descriptions)


def _is_array(value: object) -> bool:
    """Return whether a parameter has a value for each of several stanzas."""
    return isinstance(value, np.ndarray) and value.size > 1


def stack_species(species: Sequence[Species], chosen: np.ndarray) -> Species:
    """Return one Species whose stanza i has the parameters of `species[chosen[i]]`.

    Parameters
    ----------
    species : sequence of Species
        Sets of parameters that share their equations. The result has the name of the first.
    chosen : array of int
        For each stanza, the position of its set.

    Returns
    -------
    Species
        Each parameter on which the sets differ is an array with a value for each stanza.
    """
    if len({member.equations for member in species}) > 1:
        raise ValueError("Only species with the same equations can be stacked.")
    differing: dict[str, Any] = {}
    for name in PARAMETERS:
        values = np.array([getattr(member, name) for member in species])
        if len(np.unique(values)) > 1:
            differing[name] = values[chosen]
    return replace(species[0], **differing)
