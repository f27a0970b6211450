"""Lake-wide abundance from trawls, gill nets and echoes."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from piscivore.model.arrays import Floats


def trawl_density(number: ArrayLike, filtered_m3: ArrayLike) -> Floats:
    """Return the density of fish in the water that a tow filtered.

    Parameters
    ----------
    number, filtered_m3 : array
        The fish caught, and the volume filtered (m3).

    Returns
    -------
    array
        Fish per cubic metre.
    """
    return np.asarray(number, dtype=float) / np.asarray(filtered_m3, dtype=float)


def occupied_volume(
    from_depth_m: ArrayLike,
    to_depth_m: ArrayLike,
    volume_m3: ArrayLike,
    relative_density: Mapping[float, float],
) -> float:
    """Return the volume that, times the sampled density, gives the lake's number (Vatland et al. 2008).

    Parameters
    ----------
    from_depth_m, to_depth_m, volume_m3 : array
        The top and bottom (m), and the volume (m3), of each layer of the lake.
    relative_density : mapping
        For the lower edge (m) of each band of depth, its density over the sampled one. Below the last there
        are no fish. A layer that an edge cuts is shared out by thickness.

    Returns
    -------
    float
        The volume (m3).

    Examples
    --------
    >>> occupied_volume([0], [20], [1000], relative_density={5: 1.0, 10: 0.5})  # 250 + 250 / 2
    375.0
    """
    top, bottom = np.asarray(from_depth_m, dtype=float), np.asarray(to_depth_m, dtype=float)
    edges_m = [0.0, *sorted(relative_density)]
    share_above = np.clip((np.array(edges_m)[:, None] - top) / (bottom - top), 0, 1)
    band_m3 = np.diff(share_above @ np.asarray(volume_m3, dtype=float))
    return float(band_m3 @ [relative_density[edge] for edge in edges_m[1:]])


def corrected_catch(
    number: ArrayLike, length_mm: ArrayLike, curve_length_mm: ArrayLike, curve_selectivity: ArrayLike
) -> Floats:
    """Return what a net would have caught if it took all sizes alike (Vatland et al. 2008).

    Parameters
    ----------
    number, length_mm : array
        The fish caught, and their length (mm).
    curve_length_mm, curve_selectivity : array
        The net's selectivity at rising lengths (mm). It runs straight between them, and level beyond.

    Returns
    -------
    array
        Each number over the selectivity at its length.

    Examples
    --------
    >>> corrected_catch([6], [300], [200, 400], [0.5, 1.0]).tolist()
    [8.0]
    """
    curve = np.asarray(curve_length_mm, dtype=float), np.asarray(curve_selectivity, dtype=float)
    return np.asarray(number, dtype=float) / np.interp(np.asarray(length_mm, dtype=float), *curve)


def density_from_catch(catch_per_net: ArrayLike, slope: float, intercept: float) -> Floats:
    """Return the density of fish, on a line calibrated against acoustic surveys (Vatland et al. 2008).

    Parameters
    ----------
    catch_per_net : array
        Fish caught in a net night.
    slope, intercept : float
        The line's coefficients, for fish per cubic metre.

    Returns
    -------
    array
        Fish per cubic metre, never below zero.
    """
    return np.maximum(intercept + slope * np.asarray(catch_per_net, dtype=float), 0)


def length_from_target_strength(strength_db: ArrayLike, intercept_db: float, slope_db: float) -> Floats:
    """Return a fish's length from the strength of its echo (Love 1977).

    Parameters
    ----------
    strength_db : array
        The target strength (dB).
    intercept_db, slope_db : float
        The coefficients (dB) in: strength = slope x log10(length in cm) + intercept.

    Returns
    -------
    array
        Total length (mm).

    Examples
    --------
    >>> length_from_target_strength([-70, -50], intercept_db=-70, slope_db=20).tolist()
    [10.0, 100.0]
    """
    return 10 * 10 ** (np.subtract(strength_db, intercept_db) / slope_db)


def share_of_layer(top_m: ArrayLike, bottom_m: ArrayLike, from_m: float, to_m: float) -> Floats:
    """Return the share of each layer's thickness that lies between two depths.

    Parameters
    ----------
    top_m, bottom_m : array
        The depths (m) of each layer's top and bottom.
    from_m, to_m : float
        The shallower and the deeper depth (m).

    Returns
    -------
    array
        Shares from 0 to 1.

    Examples
    --------
    >>> share_of_layer([0, 10, 20], [10, 20, 30], from_m=5, to_m=20).tolist()
    [0.5, 1.0, 0.0]
    """
    inside_m = np.minimum(bottom_m, to_m) - np.maximum(top_m, from_m)
    return np.maximum(inside_m, 0) / np.subtract(bottom_m, top_m)


def biomass_between(
    biomass: ArrayLike, top_m: ArrayLike, bottom_m: ArrayLike, from_m: float, to_m: float = np.inf
) -> float:
    """Return the biomass between two depths, if fish are spread evenly within each layer.

    Parameters
    ----------
    biomass : array
        Each layer's biomass, in any unit.
    top_m, bottom_m : array
        The depths (m) of each layer's top and bottom.
    from_m, to_m : float
        The shallower and the deeper depth (m). By default there is no deeper limit.

    Returns
    -------
    float
        The biomass, in the same unit.

    Examples
    --------
    >>> biomass_between([8, 3], [0, 10], [10, 20], from_m=5)
    7.0
    """
    return float(np.sum(np.multiply(biomass, share_of_layer(top_m, bottom_m, from_m, to_m))))
