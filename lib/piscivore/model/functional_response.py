"""How one predator's intake rises with the amount of prey."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from piscivore.model.arrays import Floats

# AICc is undefined for a type II curve (two parameters and a variance) with fewer.
FEWEST_YEARS = 5
# Half-saturation is sought this many powers of ten either side of the most prey seen. Beyond, the curve
# cannot be told from a level or a straight line.
SEARCH_DECADES = 6


def type_i(prey_kg: ArrayLike, slope: float) -> Floats:
    """Return an intake that is in proportion to the prey (Holling 1959).

    Parameters
    ----------
    prey_kg : array
        The prey's biomass (kg).
    slope : float
        Grams eaten a day for each kg of prey.

    Returns
    -------
    array
        One predator's intake (g/day).

    Examples
    --------
    >>> type_i([10, 20], slope=0.5).tolist()
    [5.0, 10.0]
    """
    return slope * np.asarray(prey_kg, dtype=float)


def type_ii(prey_kg: ArrayLike, ceiling_g_day: ArrayLike, half_saturation_kg: ArrayLike) -> Floats:
    """Return an intake that levels off with prey, a x / (b + x) (Holling 1959; Vatland et al. 2008).

    Parameters
    ----------
    prey_kg : array
        The prey's biomass x (kg).
    ceiling_g_day : array
        The intake a (g/day) where prey are unlimited.
    half_saturation_kg : array
        The biomass b (kg) at which intake is half of that.

    Returns
    -------
    array
        One predator's intake (g/day).

    Examples
    --------
    >>> type_ii([100, 300], ceiling_g_day=20, half_saturation_kg=100).tolist()
    [10.0, 15.0]
    """
    prey = np.asarray(prey_kg, dtype=float)
    return (
        np.asarray(ceiling_g_day, dtype=float) * prey / (np.asarray(half_saturation_kg, dtype=float) + prey)
    )


def aicc(residual_squares: float, n: int, parameters: int) -> float:
    """Return Akaike's criterion for a least-squares fit to a small sample (Hurvich and Tsai 1989).

    Parameters
    ----------
    residual_squares : float
        The sum of the squared residuals, RSS.
    n : int
        The number of observations.
    parameters : int
        The curve's number of parameters. The variance is added to them, to give k.

    Returns
    -------
    float
        n ln(RSS / n) + 2k + 2k(k + 1) / (n - k - 1). The lower is the better fit.

    Examples
    --------
    >>> aicc(residual_squares=7, n=7, parameters=1)  # 0 + 4 + 12 / 4
    7.0
    """
    k = parameters + 1
    variance = max(residual_squares / n, float(np.finfo(float).tiny))
    return float(n * np.log(variance) + 2 * k + 2 * k * (k + 1) / (n - k - 1))


@dataclass(frozen=True)
class Estimate:
    """Hold a value with its 95% confidence limits. A limit that the data do not set is 0 or infinite."""

    value: float
    lower: float
    upper: float


@dataclass(frozen=True)
class ResponseFit:
    """Hold the parameters of a fitted functional response, and its AICc."""

    parameters: dict[str, Estimate]
    """Named as the arguments of `type_i` or `type_ii`."""
    aicc: float


def can_fit(prey_kg: ArrayLike, intake_g_day: ArrayLike) -> bool:
    """Return whether there are enough years to fit, with different amounts of prey and some eaten."""
    prey = np.asarray(prey_kg, dtype=float)
    return bool(
        prey.size >= FEWEST_YEARS
        and np.unique(prey[prey > 0]).size > 1
        and prey @ np.asarray(intake_g_day) > 0
    )


def fit_type_i(prey_kg: ArrayLike, intake_g_day: ArrayLike) -> ResponseFit:
    """Return the least-squares line through the origin, with Student's limits.

    Parameters
    ----------
    prey_kg, intake_g_day : array
        For each year, the prey's biomass (kg) and one predator's intake (g/day).

    Returns
    -------
    ResponseFit
        Its parameter is `slope`, in g/day for each kg.

    Examples
    --------
    >>> fit_type_i([1, 2, 3, 4, 5], [2, 4, 6, 8, 10]).parameters["slope"].value
    2.0
    """
    prey, intake = np.asarray(prey_kg, dtype=float), np.asarray(intake_g_day, dtype=float)
    slope, squares = map(float, _scale_to_fit(prey, intake))
    margin = float(
        scipy.stats.t.ppf(0.975, prey.size - 1) * np.sqrt(squares / (prey.size - 1) / (prey @ prey))
    )
    return ResponseFit(
        {"slope": Estimate(slope, slope - margin, slope + margin)}, aicc(squares, prey.size, 1)
    )


def fit_type_ii(prey_kg: ArrayLike, intake_g_day: ArrayLike) -> ResponseFit:
    """Return the least-squares type II curve, with profile limits (Bates and Watts 1988).

    Such limits stay honest when they are lopsided. For a given half-saturation the best ceiling has a closed
    form, so only the first is searched for.

    Parameters
    ----------
    prey_kg, intake_g_day : array
        For each year, the prey's biomass (kg) and one predator's intake (g/day).

    Returns
    -------
    ResponseFit
        Its parameters are `ceiling_g_day` and `half_saturation_kg`.
    """
    prey, intake = np.asarray(prey_kg, dtype=float), np.asarray(intake_g_day, dtype=float)

    def shapes(log_half: ArrayLike) -> Floats:
        """Return the curve with a ceiling of 1 at each year's prey, for each log10 half-saturation."""
        return type_ii(prey, 1, 10.0 ** np.asarray(log_half)[..., None])

    def squares(log_half: ArrayLike) -> Floats:
        """Return the least residual squares that each log10 half-saturation allows."""
        return _scale_to_fit(shapes(log_half), intake)[1]

    grid = np.log10(prey.max()) + np.linspace(-SEARCH_DECADES, SEARCH_DECADES, 241)
    nearest = int(squares(grid).argmin())
    around = grid[max(nearest - 1, 0)], grid[min(nearest + 1, grid.size - 1)]
    best = scipy.optimize.minimize_scalar(squares, bounds=around, options={"xatol": 1e-10}).x
    ceiling, least = map(float, _scale_to_fit(shapes(best), intake))

    allowed = least * (1 + scipy.stats.f.ppf(0.95, 1, prey.size - 2) / (prey.size - 2))
    low, high = (
        end
        if squares(end) <= allowed
        else scipy.optimize.brentq(lambda log_half: squares(log_half) - allowed, best, end)
        for end in (grid[0], grid[-1])
    )
    lowest, highest = _scales_within(shapes(np.linspace(low, high, 1001)), intake, allowed)
    levels_off, rises = high < grid[-1], low > grid[0]
    parameters = {
        "ceiling_g_day": Estimate(ceiling, lowest, highest if levels_off else np.inf),
        "half_saturation_kg": Estimate(
            10**best, 10**low if rises else 0.0, 10**high if levels_off else np.inf
        ),
    }
    return ResponseFit(parameters, aicc(least, prey.size, 2))


def _scale_to_fit(shapes: NDArray, intake: NDArray) -> tuple[NDArray, NDArray]:
    """Return the multiple of each shape (the last axis) nearest the intake, and its residual squares."""
    scale = shapes @ intake / (shapes**2).sum(axis=-1)
    return scale, ((intake - scale[..., None] * shapes) ** 2).sum(axis=-1)


def _scales_within(shapes: NDArray, intake: NDArray, allowed_squares: float) -> tuple[float, float]:
    """Return the least and greatest multiple of any shape whose residual squares are allowed."""
    scale, squares = _scale_to_fit(shapes, intake)
    margin = np.sqrt(np.maximum(allowed_squares - squares, 0) / (shapes**2).sum(axis=-1))
    return max(float((scale - margin).min()), 0.0), float((scale + margin).max())
