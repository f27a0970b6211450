"""A species' appetite and respiration against temperature."""

import numpy as np
import pandas as pd

from piscivore.model.budget import simulate
from piscivore.model.species import Species
from piscivore.model.stanzas import WASTE_FLOOR_C, Stanzas


def daily_rates(species: Species, weight_g: float, prey_energy_j_g: float) -> pd.DataFrame:
    """The joules that one fish can eat in a day, and respires, from 0 to 40 C; blank where it cannot live."""
    temperature_c = np.linspace(0, 40, 161)
    weights_g = np.full(temperature_c.shape, weight_g)
    # Neither rate depends on the body's energy density, so the prey's stands in for it.
    energy_j_g = prey_energy_j_g, prey_energy_j_g
    stanzas = Stanzas(species, weights_g, 1, temperature_c[None], *energy_j_g, waste_floor_c=WASTE_FLOOR_C)
    joules = simulate(stanzas, p=1).energy_j
    rates = {f"{term}_j": joules[term][0] for term in ("consumption", "respiration")}
    return pd.DataFrame({"temperature_c": temperature_c, **rates})
