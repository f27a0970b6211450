"""The temperature and ration terms of the Wisconsin model, numbered as in Deslauriers et al. (2017).

Temperatures are in degrees C. Every function takes arrays, and gives NaN where it is undefined.
"""

from functools import cached_property

import numpy as np

from piscivore.model.arrays import Number
from piscivore.model.species import Species

_RESPIRATION_ABOVE_LETHAL = 1e-6


def kitchell(temperature_c: np.ndarray, q10: Number, optimum_c: Number, maximum_c: Number) -> np.ndarray:
    """Return a dome over temperature (Kitchell, Stewart and Weininger 1977).

    Parameters
    ----------
    temperature_c : array
        The water's temperature (C).
    q10 : float or array
        Roughly how many times the rate grows with 10 C, in cool water. It must be above 1.
    optimum_c, maximum_c : float or array
        The temperatures (C) at which the rate peaks, and at which it stops.

    Returns
    -------
    array
        The rate as a share of its peak: 1 at the optimum, and 0 from the maximum up.

    Examples
    --------
    >>> kitchell(np.array([22.0, 28.0, 30.0]), q10=2.3, optimum_c=22, maximum_c=28).tolist()
    [1.0, 0.0, 0.0]
    """
    return np.exp(_log_kitchell(temperature_c, q10, optimum_c, maximum_c))


def _log_kitchell(temperature_c: np.ndarray, q10: Number, optimum_c: Number, maximum_c: Number) -> np.ndarray:
    """Return the natural logarithm of `kitchell`, which is (v exp(1 - v))^x."""
    span_c = maximum_c - optimum_c
    z = np.log(q10) * span_c
    y = np.log(q10) * (span_c + 2)
    x = z**2 * (1 + np.sqrt(1 + 40 / y)) ** 2 / 400
    v = np.maximum((maximum_c - temperature_c) / span_c, 0)
    with np.errstate(divide="ignore"):
        return x * (np.log(v) + 1 - v)


def thornton_lessem(temperature_c: np.ndarray, share: Number, at_c: Number, full_c: Number) -> np.ndarray:
    """Return one logistic limb of a curve over temperature (Thornton and Lessem 1978).

    Parameters
    ----------
    temperature_c : array
        The water's temperature (C).
    share, at_c : float or array
        The limb has the value `share` at the temperature `at_c` (C).
    full_c : float or array
        The temperature (C) at which it is 0.98. The limb falls if this is below `at_c`.

    Returns
    -------
    array
        The rate as a share of its greatest.

    Examples
    --------
    >>> thornton_lessem(np.array([5.0, 10.0, 15.0]), share=0.02, at_c=5, full_c=15).round(2).tolist()
    [0.02, 0.5, 0.98]
    """
    return 1 / _inverse_limb(temperature_c, share, at_c, full_c)


def _inverse_limb(temperature_c: np.ndarray, share: Number, at_c: Number, full_c: Number) -> np.ndarray:
    """Return 1 over `thornton_lessem`, so that two limbs need only one division."""
    log_odds_against = np.log((1 - share) / share)
    steepness = (np.log(0.98 / 0.02) + log_odds_against) / (full_c - at_c)
    return 1 + np.exp(log_odds_against + steepness * at_c - steepness * temperature_c)


def consumption_dependence(species: Species, temperature_c: np.ndarray) -> np.ndarray:
    """Return the factor by which temperature scales a fish's appetite (Deslauriers et al. 2017).

    Parameters
    ----------
    species : Species
        Its `ceq` chooses among consumption equations 1 to 4.
    temperature_c : array
        The water's temperature (C).

    Returns
    -------
    array
        f(T) in: most grams eaten a day = CA W^(1 + CB) f(T).
    """
    s, t = species, temperature_c
    if s.ceq == 1:
        return np.exp(s.cq * t)
    if s.ceq == 2:
        return kitchell(t, s.cq, s.cto, s.ctm)
    if s.ceq == 3:
        return 1 / (_inverse_limb(t, s.ck1, s.cq, s.cto) * _inverse_limb(t, s.ck4, s.ctl, s.ctm))
    return np.exp(t * (s.cq + t * (s.ck1 + t * s.ck4)))


def too_warm_to_feed_c(species: Species) -> float:
    """Return the temperature at which a species stops feeding.

    Parameters
    ----------
    species : Species
        One with a single value of each parameter.

    Returns
    -------
    float
        In C: CTM under consumption equation 2. Under the others, where appetite has fallen below 1% of its
        peak, or infinity if that does not happen below 50 C.
    """
    if species.ceq == 2:
        return float(species.ctm)
    temperature_c = np.arange(0, 500) / 10
    appetite = consumption_dependence(species, temperature_c)
    lost = appetite < 0.01 * np.maximum.accumulate(appetite)
    return float(temperature_c[lost].min(initial=np.inf))


def log_respiration_dependence(species: Species, temperature_c: np.ndarray) -> np.ndarray:
    """Return the logarithm of the factor by which temperature scales respiration (Deslauriers et al. 2017).

    Parameters
    ----------
    species : Species
        Its `req` chooses equation 1, which leaves swimming to be added, or 2, which includes ACT.
    temperature_c : array
        The water's temperature (C).

    Returns
    -------
    array
        ln g(T), where grams of oxygen a day = RA W^(1 + RB) g(T).
    """
    s, t = species, temperature_c
    if s.req == 1:
        return s.rq * t
    log_dome = _log_kitchell(t, s.rq, s.rto, s.rtm)
    return np.log(s.act) + np.where(t >= s.rtm, np.log(_RESPIRATION_ABOVE_LETHAL), log_dome)


def swimming_speed_cm_s(species: Species, temperature_c: np.ndarray) -> Number:
    """Return the swimming speed of a 1 g fish under respiration equation 1 (Deslauriers et al. 2017).

    Parameters
    ----------
    species : Species
        The speed is ACT exp(BACT T) up to RTL, and RK1 exp(RK5 T) above it.
    temperature_c : array
        The water's temperature (C).

    Returns
    -------
    float or array
        The speed v (cm/s). Swimming multiplies the respiration of a fish of W grams by exp(RTO v W^RK4).
    """
    s, t = species, temperature_c
    cold = t <= s.rtl
    if cold.all():
        return s.act * np.exp(s.bact * t)
    warm = s.rk1 * np.exp(s.rk5 * t) if np.any(s.rk5) else s.rk1
    return np.where(cold, s.act * np.exp(s.bact * t), warm) if cold.any() else warm


class Powers:
    """Raise temperatures to the powers in the equations of waste, with one logarithm for all of them."""

    def __init__(self, temperature_c: np.ndarray) -> None:
        """Keep the temperatures (C)."""
        self._temperature_c = temperature_c

    @cached_property
    def _logarithm(self) -> np.ndarray | None:
        """Return the temperatures' logarithms, or None if any water is at or below 0 C."""
        return np.log(self._temperature_c) if np.all(self._temperature_c > 0) else None

    def to_the(self, exponent: Number) -> np.ndarray:
        """Return the temperatures to this power, with NaN for the infinity that 0 C can give."""
        if self._logarithm is not None:
            return np.exp(exponent * self._logarithm)
        powered = self._temperature_c**exponent
        return np.where(np.isinf(powered), np.nan, powered)


def egestion_terms(
    species: Species, water: Powers, indigestible_share: np.ndarray
) -> tuple[Number, Number, Number]:
    """Return the terms of the share of the energy eaten that is egested (Deslauriers et al. 2017).

    Parameters
    ----------
    species : Species
        Its `egeq` chooses among equations 1 to 4.
    water : Powers
        The water's temperature (C).
    indigestible_share : array
        The share of the diet that cannot be digested. Equation 3 is equation 2 corrected for it.

    Returns
    -------
    a, b, c : float or array
        The share egested is a + b exp(c p).
    """
    s = species
    if s.egeq == 1:
        return 0.0, s.fa, 0.0
    scale = s.fa * water.to_the(s.fb)
    if s.egeq == 3:
        digestible = (1 - indigestible_share) / 0.9
        return indigestible_share - 0.1 * digestible, scale * digestible, s.fg
    return 0.0, scale, s.fg if s.egeq == 2 else 0.0


def excretion_terms(species: Species, water: Powers) -> tuple[Number, Number]:
    """Return the terms of the share of assimilated energy that is excreted (Deslauriers et al. 2017).

    Parameters
    ----------
    species : Species
        Its `exeq` chooses among equations 1 to 4.
    water : Powers
        The water's temperature (C).

    Returns
    -------
    b, c : float or array
        The share excreted is b exp(c p).
    """
    s = species
    if s.exeq == 1:
        return s.ua, 0.0
    return s.ua * water.to_the(s.ub), 0.0 if s.exeq == 4 else s.ug
