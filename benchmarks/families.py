"""One species of each family of equations: the engine beside the plain loop. It needs FB4's species."""

from collections.abc import Iterator
from functools import partial

import baseline
import numpy as np
from engine import SAME_P
from measuring import Row, best_seconds
from workload import DAYS, PREY_J_G

from piscivore.model.budget import simulate
from piscivore.model.fitting import fit_p
from piscivore.model.stanzas import Stanzas
from piscivore.study.species import find_species

FITS, BASELINE_FITS, TARGET_TIMES = 10_000, 100, 100
# Between them these use every equation. Each has its mean temperature (C), and its lightest start weight (g).
FAMILIES = {
    "largemouth bass": (18, 200),
    "Walleye (adult)": (14, 300),
    "Lake trout (adult)": (8, 500),
    "Chinook salmon (adult)": (10, 500),
    "Northern pike (adult)": (14, 500),
    "Bay anchovy (juvenile & adult)": (20, 0.2),
    "Indo-Pacific Lionfish (juvenile & adult)": (24, 30),
}


def draw_stanzas(name: str) -> tuple[Stanzas, np.ndarray]:
    """Fish over a tenfold range of weight, each in water of its own, and what they weigh after a year."""
    mean_c, lightest_g = FAMILIES[name]
    times, p, offset_c = np.random.default_rng(0).uniform((1, 0.35, -2), (10, 0.7, 2), (FITS, 3)).T
    temperature_c = mean_c + 4 * np.cos(2 * np.pi * (DAYS[:, None] - 85) / 365) + offset_c
    stanzas = Stanzas(
        find_species(name), lightest_g * times, len(DAYS), temperature_c, PREY_J_G, growth="conserving"
    )
    return stanzas, simulate(stanzas, p=p).end_weight_g


def baseline_p(stanzas: Stanzas, end_g: np.ndarray) -> list[float]:
    first = zip(stanzas.start_weight_g[:BASELINE_FITS], end_g, stanzas.temperature_c.T, strict=False)
    species = stanzas.species[0]
    return [
        baseline.fit_any(species, float(start), float(end), daily.tolist(), PREY_J_G)
        for start, end, daily in first
    ]


def family_rows() -> Iterator[Row]:
    for name in FAMILIES:
        stanzas, end_g = draw_stanzas(name)
        by_engine, by_loop = partial(fit_p, stanzas, end_weight_g=end_g), partial(baseline_p, stanzas, end_g)
        if not by_engine().ok.all():
            raise RuntimeError(f"A fit of {name} failed, so its time means nothing.")
        engine_s, loop_s = best_seconds(by_engine, by_loop, tries=4)
        times = loop_s / BASELINE_FITS * FITS / engine_s
        gap = np.abs(by_engine().p[:BASELINE_FITS] / by_loop() - 1).max()
        yield Row(
            f"{name}, {FITS:,} fits",
            f"{engine_s:.2f} s; {times:.0f} times faster; p within {gap:.0e}",
            f"{TARGET_TIMES} times; {SAME_P:g}",
            times >= TARGET_TIMES and gap < SAME_P,
        )
