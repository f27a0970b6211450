"""What the engine is measured against: one fish at a time, a plain day loop, and SciPy's brentq.

It knows only the equations that striped bass use, and shares no code with the engine.
"""

from math import exp, log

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


def fit(s: Species, start_g: float, end_g: float, temperature_c: list[float], prey_j_g: float) -> float:
    """The p that gives the end weight, to about the engine's precision."""
    return brentq(lambda p: grow(s, p, start_g, temperature_c, prey_j_g) - end_g, 0, 2, xtol=1e-9)
