"""Nutrients and contaminants that pass through a fish, or stay in it."""

from dataclasses import dataclass
from typing import Any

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


def body_burden_ug(start_ug: Number, gain_ug: np.ndarray, loss_share: Number = 0.0) -> np.ndarray:
    """Micrograms in the body at the start of each day and the end of the last.

    `gain_ug` is (days, ...); `loss_share` is the part of the morning's burden that the day clears.
    """
    kept = np.broadcast_to(1 - loss_share, gain_ug.shape)
    burden_ug = np.empty((len(gain_ug) + 1, *gain_ug.shape[1:]))
    burden_ug[0] = start_ug
    for day in range(len(gain_ug)):
        burden_ug[day + 1] = burden_ug[day] * kept[day] + gain_ug[day]
    return burden_ug


def mercury_elimination(temperature_c: Number, weight_g: Number) -> np.ndarray:
    """The share of its methylmercury that a fish clears in a day (Trudel and Rasmussen 1997)."""
    return np.exp(0.066 * temperature_c - 0.2 * np.log(weight_g) - 6.56)


@dataclass(frozen=True)
class GillExchange:
    """An organic chemical's passage across the gills (Arnot and Gobas 2004), with FB4's defaults.

    log_kow: log10 of the chemical's octanol-water partition coefficient.
    oxygen_saturation: of the water, as a share.
    dissolved_mg_l: the chemical's freely dissolved concentration in the water.
    water_share: of the fish's weight.
    """

    log_kow: float = 5.17
    oxygen_saturation: float = 0.85
    dissolved_mg_l: float = 9.3e-6
    water_share: float = 0.728

    def fat_share(self, weight_g: Number) -> Number:
        """What water, protein and ash leave of the body. With the default water, negative above 48 kg."""
        water_g = self.water_share * weight_g
        protein_and_ash_g = 10**-0.8068 * water_g**1.075 + 10**-1.6765 * water_g**1.0384
        return 1 - self.water_share - protein_and_ash_g / weight_g

    def exchange(
        self, oxygen_g: np.ndarray, temperature_c: np.ndarray, weight_g: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Micrograms taken up, and the share of the burden lost, on each day.

        The arrays are (days, ...), and `oxygen_g` is what one fish uses. The body keeps the first day's
        make-up, with no less than no fat.
        """
        kow = 10**self.log_kow
        oxygen_mg_l = (14.04 - 0.24 * temperature_c) * self.oxygen_saturation
        cleared_l = 1000 * oxygen_g / oxygen_mg_l / (1.85 + 155 / kow)
        fat = self.fat_share(weight_g[0])
        partition = np.maximum(fat, 0) * kow + 0.035 * (1 - self.water_share - fat) * kow + self.water_share
        return cleared_l * self.dissolved_mg_l * 1000, cleared_l / weight_g / partition


def contaminant_flows(
    equation: int,
    from_food_ug: np.ndarray,
    *,
    weight_g: np.ndarray,
    temperature_c: np.ndarray,
    oxygen_g: np.ndarray,
    gills: GillExchange | None,
) -> tuple[np.ndarray, Number]:
    """Each day's uptake (ug), and the share of the burden lost, by FB4's equations.

    1 keeps all, 2 clears mercury, and 3 exchanges through `gills`. The arrays are (days, ...), and
    `weight_g` is each morning's.
    """
    if equation == 3 and gills:
        uptake_ug, loss_share = gills.exchange(oxygen_g, temperature_c, weight_g)
        return from_food_ug + uptake_ug, loss_share
    return from_food_ug, mercury_elimination(temperature_c, weight_g) if equation == 2 else 0.0


def contaminant_ug(
    equation: int, start_ug_g: float, from_food_ug: np.ndarray, **conditions: Any
) -> np.ndarray:
    """The body burden that follows from `contaminant_flows` under these conditions."""
    flows = contaminant_flows(equation, from_food_ug, **conditions)
    return body_burden_ug(start_ug_g * conditions["weight_g"][0], *flows)
