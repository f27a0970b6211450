"""Species and temperatures that the engine's tests share."""

from dataclasses import replace

import numpy as np

from piscivore.model.species import Species
from piscivore.study.species import find_species

BASS = find_species("striped bass adult")
YOUNG_BASS = find_species("striped bass age 0")
YEAR_C = 16.5 + 6.5 * np.cos(2 * np.pi * (np.arange(1, 366)[:, None] - 85) / 365)

# Invented: its egestion rises with p, so its growth peaks and falls.
WASTEFUL = Species(
    name="wasteful", ceq=2, ca=0.25, cb=-0.27, cq=2.3, cto=23, ctm=28,
    req=2, ra=0.01, rb=-0.2, rq=2.1, rto=28, rtm=33, act=1, sda=0.17,
    egeq=2, fa=0.16, fb=-0.22, fg=0.63, exeq=2, ua=0.025, ub=0.58, ug=-0.3, ed=4500,
)  # fmt: skip
SWIMMER = replace(BASS, rto=0.02, rtl=15, rk1=12, rk4=0.07, rk5=0.01, act=7, bact=0.04)
ON_LINES = replace(WASTEFUL, prededeq=2, alpha1=5000, beta1=2, cutoff=150, alpha2=5270, beta2=0.2)
ON_A_CURVE = replace(SWIMMER, prededeq=3, alpha1=3700, beta1=0.07, egeq=3, fa=0.2, fb=-0.2, fg=0.6)
EVERY_KIND = [BASS, WASTEFUL, SWIMMER, ON_LINES, ON_A_CURVE]

# Eats 0.02 p of its weight, keeps all of it and spends 40 J/g a day: growth has a closed form.
SIMPLE = Species(
    name="simple", ceq=1, ca=0.02, cb=0, cq=0, req=1, ra=0.004, rb=0, rq=0, rto=0, oxycal=10000,
    sda=0, egeq=1, fa=0, exeq=1, ua=0, ed=4000,
)  # fmt: skip
