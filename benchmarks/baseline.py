"""What the engine is measured against: one fish at a time, a plain day loop, and SciPy's brentq.

`grow` knows only the equations that striped bass use, and `grow_any` all of them. Neither shares code with
the engine.
"""

from collections.abc import Callable
from math import exp, log, sqrt

from scipy.optimize import brentq

from piscivore.model.species import Species


def grow(s: Species, p: float, weight_g: float, temperature_c: list[float], prey_j_g: float) -> float:
    """The weight after the last day; 0 if the fish starves."""
    rising = log(0.98 * (1 - s.ck1) / (0.02 * s.ck1)) / (s.cto - s.cq)
    falling = log(0.98 * (1 - s.ck4) / (0.02 * s.ck4)) / (s.ctl - s.ctm)
    activity = exp(s.rto)
    for t in temperature_c:
        l1 = exp(rising * (t - s.cq))
        l2 = exp(falling * (s.ctl - t))
        ka = s.ck1 * l1 / (1 + s.ck1 * (l1 - 1))
        kb = s.ck4 * l2 / (1 + s.ck4 * (l2 - 1))
        eaten = s.ca * weight_g**s.cb * p * ka * kb * prey_j_g
        egested = s.fa * eaten
        excreted = s.ua * (eaten - egested)
        digestion = s.sda * (eaten - egested)
        respiration = s.ra * weight_g**s.rb * exp(s.rq * t) * activity * s.oxycal
        weight_g += (eaten - egested - excreted - digestion - respiration) * weight_g / s.ed
        if weight_g <= 0:
            return 0.0
    return weight_g


def grow_any(s: Species, p: float, weight_g: float, temperature_c: list[float], prey_j_g: float) -> float:
    """The weight after the last day, with body energy conserved; 0 if the fish starves."""
    appetite, metabolism = _appetite(s), _metabolism(s)
    body_j = weight_g * _density_j_g(s, weight_g)
    for t in temperature_c:
        eaten = s.ca * weight_g**s.cb * p * appetite(t) * prey_j_g
        egested = eaten * _egested_share(s, t, p)
        excreted = (eaten - egested) * _excreted_share(s, t, p)
        digestion = s.sda * (eaten - egested)
        respiration = s.ra * weight_g**s.rb * metabolism(t, weight_g) * s.oxycal
        body_j += (eaten - egested - excreted - digestion - respiration) * weight_g
        if body_j <= 0:
            return 0.0
        weight_g = _weight_g(s, body_j, weight_g)
    return weight_g


def _dome(q10: float, optimum_c: float, maximum_c: float) -> Callable[[float], float]:
    span_c = maximum_c - optimum_c
    x = (log(q10) * span_c) ** 2 * (1 + sqrt(1 + 40 / (log(q10) * (span_c + 2)))) ** 2 / 400

    def dome(t: float) -> float:
        v = (maximum_c - t) / span_c
        return v**x * exp(x * (1 - v))

    return dome


def _appetite(s: Species) -> Callable[[float], float]:
    if s.ceq == 1:
        return lambda t: exp(s.cq * t)
    if s.ceq == 2:
        return _dome(s.cq, s.cto, s.ctm)
    if s.ceq == 4:
        return lambda t: exp(s.cq * t + s.ck1 * t**2 + s.ck4 * t**3)
    rising = log(0.98 * (1 - s.ck1) / (0.02 * s.ck1)) / (s.cto - s.cq)
    falling = log(0.98 * (1 - s.ck4) / (0.02 * s.ck4)) / (s.ctl - s.ctm)

    def limbs(t: float) -> float:
        l1, l2 = exp(rising * (t - s.cq)), exp(falling * (s.ctl - t))
        return s.ck1 * l1 / (1 + s.ck1 * (l1 - 1)) * s.ck4 * l2 / (1 + s.ck4 * (l2 - 1))

    return limbs


def _metabolism(s: Species) -> Callable[[float, float], float]:
    if s.req == 2:
        dome = _dome(s.rq, s.rto, s.rtm)
        return lambda t, _: s.act * dome(t)

    def swimming(t: float, weight_g: float) -> float:
        speed = s.rk1 * exp(s.rk5 * t) if t > s.rtl else s.act * exp(s.bact * t)
        return exp(s.rq * t + s.rto * speed * weight_g**s.rk4)

    return swimming if s.rto else lambda t, _: exp(s.rq * t)


def _egested_share(s: Species, t: float, p: float) -> float:
    if s.egeq == 1:
        return s.fa
    if s.egeq == 4:
        return s.fa * t**s.fb
    share = s.fa * t**s.fb * exp(s.fg * p)
    return share if s.egeq == 2 else (share - 0.1) / 0.9


def _excreted_share(s: Species, t: float, p: float) -> float:
    if s.exeq == 1:
        return s.ua
    return s.ua * t**s.ub if s.exeq == 4 else s.ua * t**s.ub * exp(s.ug * p)


def _density_j_g(s: Species, weight_g: float) -> float:
    if s.prededeq == 1:
        return s.ed
    if s.prededeq == 3:
        return s.alpha1 * weight_g**s.beta1
    return s.alpha1 + s.beta1 * weight_g if weight_g < s.cutoff else s.alpha2 + s.beta2 * weight_g


def _weight_g(s: Species, body_j: float, last_g: float) -> float:
    if s.prededeq == 1:
        return body_j / s.ed
    if s.prededeq == 3:
        return (body_j / s.alpha1) ** (1 / (1 + s.beta1))
    small = 2 * body_j / (s.alpha1 + sqrt(s.alpha1**2 + 4 * s.beta1 * body_j))
    if last_g < s.cutoff and small < s.cutoff:
        return small
    large = 2 * body_j / (s.alpha2 + sqrt(s.alpha2**2 + 4 * s.beta2 * body_j))
    if last_g < s.cutoff or large >= s.cutoff:
        return max(large, s.cutoff)
    return min(small, s.cutoff)


def fit(s: Species, start_g: float, end_g: float, temperature_c: list[float], prey_j_g: float) -> float:
    """The p that gives a striped bass its end weight, to about the engine's precision."""
    return brentq(lambda p: grow(s, p, start_g, temperature_c, prey_j_g) - end_g, 0, 2, xtol=1e-9)


def fit_any(s: Species, start_g: float, end_g: float, temperature_c: list[float], prey_j_g: float) -> float:
    """The same for any species. Above a p of 1 some keep less as they eat more, so it looks no higher."""
    return brentq(lambda p: grow_any(s, p, start_g, temperature_c, prey_j_g) - end_g, 0, 1, xtol=1e-9)
