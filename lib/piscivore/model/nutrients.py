"""Nitrogen and phosphorus that pass through a fish."""

import numpy as np

from piscivore.model.arrays import Number


def nutrient_budget(
    eaten_g: np.ndarray, prey_g_g: Number, assimilation: Number, weight_g: np.ndarray, predator_g_g: Number
) -> dict[str, np.ndarray]:
    """Grams of one nutrient `eaten`, `egested`, laid down in `growth` and `excreted` each day.

    The mass balance of Deslauriers et al. (2017).
    `eaten_g` is (days, ..., prey), and `weight_g` (days + 1, ...). Concentrations are grams per gram of
    wet weight. Excretion is what remains, so it is negative when growth needs more than the food gives.
    """
    in_food_g = eaten_g * prey_g_g
    assimilated_g = np.sum(in_food_g * assimilation, axis=-1)
    growth_g = np.diff(weight_g, axis=0) * predator_g_g
    return {
        "eaten": in_food_g.sum(axis=-1),
        "egested": in_food_g.sum(axis=-1) - assimilated_g,
        "growth": growth_g,
        "excreted": assimilated_g - growth_g,
    }
