"""The temperature and ration terms of the Wisconsin model, numbered as in Deslauriers et al. (2017).

Temperatures are in degrees C. Every function takes arrays, and gives NaN where it is undefined.
"""

import numpy as np

from piscivore.model.arrays import Number
from piscivore.model.species import Species

_RESPIRATION_ABOVE_LETHAL = 1e-6


def kitchell(temperature_c: np.ndarray, q10: Number, optimum_c: Number, maximum_c: Number) -> np.ndarray:
    """A dome that is 1 at the optimum and 0 from the maximum up (Kitchell, Stewart and Weininger 1977)."""
    span_c = maximum_c - optimum_c
    z = np.log(q10) * span_c
    y = np.log(q10) * (span_c + 2)
    x = z**2 * (1 + np.sqrt(1 + 40 / y)) ** 2 / 400
    v = np.maximum((maximum_c - temperature_c) / span_c, 0)
    with np.errstate(divide="ignore"):
        return np.exp(x * (np.log(v) + 1 - v))  # (v exp(1 - v))^x, at half the cost


def thornton_lessem(temperature_c: np.ndarray, share: Number, at_c: Number, full_c: Number) -> np.ndarray:
    """One logistic limb, through `share` at `at_c` and 0.98 at `full_c` (Thornton and Lessem 1978)."""
    odds_against = (1 - share) / share
    steepness = np.log(0.98 / 0.02 * odds_against) / (full_c - at_c)
    return 1 / (1 + odds_against * np.exp(steepness * (at_c - temperature_c)))


def consumption_dependence(species: Species, temperature_c: np.ndarray) -> np.ndarray:
    """f(T) in: most grams eaten a day = CA W^(1 + CB) f(T). Consumption equations 1 to 4."""
    s, t = species, temperature_c
    if s.ceq == 1:
        return np.exp(s.cq * t)
    if s.ceq == 2:
        return kitchell(t, s.cq, s.cto, s.ctm)
    if s.ceq == 3:
        return thornton_lessem(t, s.ck1, s.cq, s.cto) * thornton_lessem(t, s.ck4, s.ctl, s.ctm)
    return np.exp(t * (s.cq + t * (s.ck1 + t * s.ck4)))


def too_warm_to_feed_c(species: Species) -> float:
    """CTM, where feeding stops. In other equations, where it falls to 1% of its peak, if it ever does."""
    if species.ceq == 2:
        return float(species.ctm)
    temperature_c = np.arange(0, 500) / 10
    appetite = consumption_dependence(species, temperature_c)
    lost = appetite < 0.01 * np.maximum.accumulate(appetite)
    return float(temperature_c[lost].min(initial=np.inf))


def respiration_dependence(species: Species, temperature_c: np.ndarray) -> np.ndarray:
    """g(T) in: grams of oxygen a day = RA W^(1 + RB) g(T), before swimming. Equations 1 and 2."""
    s, t = species, temperature_c
    if s.req == 1:
        return np.exp(s.rq * t)
    return s.act * np.where(t >= s.rtm, _RESPIRATION_ABOVE_LETHAL, kitchell(t, s.rq, s.rto, s.rtm))


def log_respiration_dependence(species: Species, temperature_c: np.ndarray) -> np.ndarray:
    """The logarithm of g(T), which for equation 1 needs no exponential."""
    if species.req == 1:
        return species.rq * temperature_c
    return np.log(respiration_dependence(species, temperature_c))


def swimming_speed_cm_s(species: Species, temperature_c: np.ndarray) -> Number:
    """The speed v of a 1 g fish; swimming multiplies respiration by exp(RTO v W^RK4)."""
    s, t = species, temperature_c
    warm = s.rk1 * np.exp(s.rk5 * t) if np.any(s.rk5) else s.rk1
    cold = t <= s.rtl
    return np.where(cold, s.act * np.exp(s.bact * t), warm) if cold.any() else warm


def egestion_terms(
    species: Species, temperature_c: np.ndarray, indigestible_share: np.ndarray
) -> tuple[Number, Number, Number]:
    """(a, b, c) in: share of the energy eaten that is egested = a + b exp(c p). Equations 1 to 4.

    Equation 3 is equation 2 corrected for the indigestible share of the diet.
    """
    s = species
    if s.egeq == 1:
        return 0.0, s.fa, 0.0
    scale = s.fa * _power(temperature_c, s.fb)
    if s.egeq == 3:
        digestible = (1 - indigestible_share) / 0.9
        return indigestible_share - 0.1 * digestible, scale * digestible, s.fg
    return 0.0, scale, s.fg if s.egeq == 2 else 0.0


def excretion_terms(species: Species, temperature_c: np.ndarray) -> tuple[Number, Number]:
    """(b, c) in: share of the assimilated energy that is excreted = b exp(c p). Equations 1 to 4."""
    s = species
    if s.exeq == 1:
        return s.ua, 0.0
    return s.ua * _power(temperature_c, s.ub), 0.0 if s.exeq == 4 else s.ug


def _power(temperature_c: np.ndarray, exponent: Number) -> np.ndarray:
    powered = temperature_c**exponent
    return np.where(np.isinf(powered), np.nan, powered)
