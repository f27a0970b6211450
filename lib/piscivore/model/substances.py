"""Nutrients and contaminants that pass through a fish, or stay in it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from piscivore.model.arrays import Number


def nutrient_budget(
    eaten_g: np.ndarray, prey_g_g: Number, assimilation: Number, weight_g: np.ndarray, predator_g_g: Number
) -> dict[str, np.ndarray]:
    """Return the daily mass balance of nitrogen or phosphorus in a fish (Deslauriers et al. 2017).

    Parameters
    ----------
    eaten_g : array of (days, ..., prey)
        Grams eaten of each prey.
    prey_g_g, assimilation : float or array
        Grams of the nutrient in a gram of each prey (wet weight), and the share of it that is assimilated.
    weight_g : array of (days + 1, ...)
        The fish's weight (g) at the start of each day and the end of the last.
    predator_g_g : float or array
        Grams of the nutrient in a gram of the fish.

    Returns
    -------
    dict of array
        Grams `eaten`, `egested`, laid down in `growth` and `excreted` each day. Excretion is what remains, so
        it is negative when growth needs more than the food gives.

    Examples
    --------
    >>> grams = nutrient_budget(np.array([[10.0]]), 0.02, 0.8, np.array([100, 102]), 0.03)
    >>> {name: round(flow.item(), 2) for name, flow in grams.items()}
    {'eaten': 0.2, 'egested': 0.04, 'growth': 0.06, 'excreted': 0.1}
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
    """Return the contaminant in a body at the start of each day and the end of the last.

    Parameters
    ----------
    start_ug : float or array
        Micrograms on the first morning.
    gain_ug : array of (days, ...)
        Micrograms taken up each day.
    loss_share : float or array, default 0
        The share of the morning's burden that the day clears.

    Returns
    -------
    array of (days + 1, ...)
        Micrograms.

    Examples
    --------
    >>> body_burden_ug(100, np.array([10.0, 10.0]), loss_share=0.5).tolist()
    [100.0, 60.0, 40.0]
    """
    kept = np.broadcast_to(1 - loss_share, gain_ug.shape)
    burden_ug = np.empty((len(gain_ug) + 1, *gain_ug.shape[1:]))
    burden_ug[0] = start_ug
    for day in range(len(gain_ug)):
        burden_ug[day + 1] = burden_ug[day] * kept[day] + gain_ug[day]
    return burden_ug


def mercury_elimination(temperature_c: Number, weight_g: Number) -> np.ndarray:
    """Return the share of its methylmercury that a fish clears in a day (Trudel and Rasmussen 1997).

    Parameters
    ----------
    temperature_c, weight_g : float or array
        The water's temperature T (C), and the fish's weight W (g).

    Returns
    -------
    array
        exp(0.066 T - 0.2 ln W - 6.56).

    Examples
    --------
    >>> round(float(mercury_elimination(10, 1)), 5)  # exp(-5.9)
    0.00274
    """
    return np.exp(0.066 * temperature_c - 0.2 * np.log(weight_g) - 6.56)


@dataclass(frozen=True)
class GillExchange:
    """Describe an organic chemical's passage across the gills (Arnot and Gobas 2004).

    The defaults are those of FB4.

    Parameters
    ----------
    log_kow : float
        log10 of the chemical's octanol-water partition coefficient.
    oxygen_saturation : float
        The water's oxygen, as a share of saturation.
    dissolved_mg_l : float
        The chemical's freely dissolved concentration in the water (mg/L).
    water_share : float
        The share of the fish's weight that is water.
    """

    log_kow: float = 5.17
    oxygen_saturation: float = 0.85
    dissolved_mg_l: float = 9.3e-6
    water_share: float = 0.728

    def fat_share(self, weight_g: Number) -> Number:
        """Return the share of a fish of this weight (g) that is not water, protein or ash.

        With the default water, it is negative above 48 kg.
        """
        water_g = self.water_share * weight_g
        protein_and_ash_g = 10**-0.8068 * water_g**1.075 + 10**-1.6765 * water_g**1.0384
        return 1 - self.water_share - protein_and_ash_g / weight_g

    def exchange(
        self, oxygen_g: np.ndarray, temperature_c: np.ndarray, weight_g: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the micrograms taken up, and the share of the burden lost, on each day.

        The arrays are (days, ...), and `oxygen_g` is what one fish uses in a day. The body keeps the first
        day's make-up, with no less than no fat.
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
    """Return each day's uptake and loss of a contaminant, by FB4's equations (Deslauriers et al. 2017).

    Parameters
    ----------
    equation : {1, 2, 3}
        1 keeps all, 2 clears mercury, and 3 exchanges through `gills`.
    from_food_ug : array of (days, ...)
        Micrograms taken up from food.
    weight_g, temperature_c, oxygen_g : array of (days, ...)
        The morning's weight (g), the temperature (C), and the oxygen that one fish uses (g).
    gills : GillExchange or None
        The chemical, for equation 3. Without it, that equation keeps all.

    Returns
    -------
    uptake_ug, loss_share : array
        Micrograms taken up from food and water, and the share of the morning's burden that is lost.
    """
    if equation == 3 and gills:
        uptake_ug, loss_share = gills.exchange(oxygen_g, temperature_c, weight_g)
        return from_food_ug + uptake_ug, loss_share
    if equation == 2:
        return from_food_ug, mercury_elimination(temperature_c, weight_g)
    return from_food_ug, 0.0


def contaminant_ug(
    equation: int, start_ug_g: float, from_food_ug: np.ndarray, **conditions: Any
) -> np.ndarray:
    """Return the contaminant in a fish at the start of each day and the end of the last.

    Parameters
    ----------
    equation, from_food_ug, **conditions
        The arguments of `contaminant_flows`.
    start_ug_g : float
        The fish's concentration (micrograms a gram) on the first morning.

    Returns
    -------
    array of (days + 1, ...)
        Micrograms.
    """
    flows = contaminant_flows(equation, from_food_ug, **conditions)
    return body_burden_ug(start_ug_g * conditions["weight_g"][0], *flows)
