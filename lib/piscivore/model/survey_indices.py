"""Lake-wide abundance from trawls, gill nets and echoes."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from piscivore.model.arrays import Floats


def trawl_density(number: ArrayLike, filtered_m3: ArrayLike) -> Floats:
    """Fish per cubic metre of the water that a tow filtered."""
    return np.asarray(number, dtype=float) / np.asarray(filtered_m3, dtype=float)


def occupied_volume(
    from_depth_m: ArrayLike,
    to_depth_m: ArrayLike,
    volume_m3: ArrayLike,
    relative_density: Mapping[float, float],
) -> float:
    """The volume (m3) that, times the sampled density, gives the number in the lake.

    `relative_density` maps the lower edge (m) of each band of depth to its density over the sampled one;
    below the last there are no fish. A layer that an edge cuts is shared out by thickness.
    """
    top, bottom = np.asarray(from_depth_m, dtype=float), np.asarray(to_depth_m, dtype=float)
    edges_m = [0.0, *sorted(relative_density)]
    share_above = np.clip((np.array(edges_m)[:, None] - top) / (bottom - top), 0, 1)
    band_m3 = np.diff(share_above @ np.asarray(volume_m3, dtype=float))
    return float(band_m3 @ [relative_density[edge] for edge in edges_m[1:]])


def corrected_catch(
    number: ArrayLike, length_mm: ArrayLike, curve_length_mm: ArrayLike, curve_selectivity: ArrayLike
) -> Floats:
    """The catch of a net that took all sizes alike: each fish counts 1 / the selectivity at its length.

    The curve's lengths rise; it runs straight between them and level beyond its ends.
    """
    curve = np.asarray(curve_length_mm, dtype=float), np.asarray(curve_selectivity, dtype=float)
    return np.asarray(number, dtype=float) / np.interp(np.asarray(length_mm, dtype=float), *curve)


def density_from_catch(catch_per_net: ArrayLike, slope: float, intercept: float) -> Floats:
    """Fish per cubic metre on the line calibrated against acoustic surveys, and never below zero."""
    return np.maximum(intercept + slope * np.asarray(catch_per_net, dtype=float), 0)


def length_from_target_strength(strength_db: ArrayLike, intercept_db: float, slope_db: float) -> Floats:
    """Total length (mm), where strength = slope x log10(length in cm) + intercept (Love 1977)."""
    return 10 * 10 ** (np.subtract(strength_db, intercept_db) / slope_db)


def share_of_layer(top_m: ArrayLike, bottom_m: ArrayLike, from_m: float, to_m: float) -> Floats:
    """The share of each layer's thickness that lies between two depths."""
    inside_m = np.minimum(bottom_m, to_m) - np.maximum(top_m, from_m)
    return np.maximum(inside_m, 0) / np.subtract(bottom_m, top_m)


def biomass_between(
    biomass: ArrayLike, top_m: ArrayLike, bottom_m: ArrayLike, from_m: float, to_m: float = np.inf
) -> float:
    """The layers' biomass between two depths, taking the fish to be spread evenly within a layer."""
    return float(np.sum(np.multiply(biomass, share_of_layer(top_m, bottom_m, from_m, to_m))))
