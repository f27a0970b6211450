"""A stocked predator and its prey, year by year (Cyterski 1999, chapter 4)."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from piscivore.model.arrays import Floats
from piscivore.model.growth import length_from_weight

_OVERLAP_BINS = 20


@dataclass(frozen=True)
class Response:
    """Say how a predator fares as its food goes from none to plenty (Cyterski 1999, chapter 4).

    It describes first-year mortality (M1 to M3), or weight over today's (P1 to P3), whose value is `starved`
    with no prey and `sated` with unlimited prey.

    Examples
    --------
    >>> Response(starved=0, sated=1, scale=500).at([0, 500]).round(2).tolist()
    [0.0, 0.63]
    """

    starved: float
    sated: float
    scale: float
    """The prey for each predator that takes it 63% of the way."""

    def at(self, prey_per_predator: ArrayLike) -> Floats:
        """Return the mortality or the ratio of weights with so many prey for each predator."""
        return self.starved - (self.sated - self.starved) * np.expm1(
            -np.divide(prey_per_predator, self.scale)
        )


@dataclass(frozen=True)
class Variant:
    """Hold the assumptions on which the advice on legal fish turns."""

    length_is_fixed: bool = False
    """Hungry fish are thinner but no shorter."""
    predators_compete: bool = True
    """If not, prey are shared among today's number of predators, however many there are."""


VARIANTS = {
    "default": Variant(),
    "fixed length": Variant(length_is_fixed=True),
    "absolute prey": Variant(predators_compete=False),
}


@dataclass(frozen=True)
class Fishery:
    """Hold today's state of a stocked predator and its prey, and the relations that move it.

    Predator arrays start at age 1, and prey arrays at age 0. `stocked` is the number stocked this year.
    Survivals and mortalities are shares a year. `length_weight` is a and b, for grams and mm. Each size limit
    has the cv that `share_over_size` takes. The last three fields are r and K of `larvae`, and the SD of the
    logarithm of the number of larvae.
    """

    stocked: float
    predator_number: Floats
    """At the start of the year."""
    predator_weight_g: Floats
    """At the end of the year."""
    predator_survival: Floats
    first_year_mortality: Response
    weight_ratio: Response
    length_weight: tuple[float, float]
    legal_mm: float
    legal_cv: float
    citation_g: float
    citation_cv: float
    prey_number: Floats
    prey_base_mortality: Floats
    """On the way to each age."""
    prey_loss_to_stocked: Floats
    """Rows of (most, per predator), by age."""
    prey_loss_to_older: Floats
    ricker_productivity: float
    ricker_spawners: float
    larvae_log_sd: float

    def larvae(self, spawners: ArrayLike) -> Floats:
        """Return the median number of larvae that S spawners leave, S exp(r (1 - S / K)) (Ricker 1954)."""
        return spawners * np.exp(self.ricker_productivity * (1 - np.divide(spawners, self.ricker_spawners)))

    def prey_mortality(self, stocked: float, older_predators: ArrayLike) -> Floats:
        """Return the share of prey that dies on the way to each age, which is the last axis.

        The arguments are the numbers of stocked and of older predators (Cyterski 1999, M4 to M14).
        """
        to_stocked = predation_mortality(stocked, *self.prey_loss_to_stocked.T)
        to_older = predation_mortality(np.expand_dims(older_predators, -1), *self.prey_loss_to_older.T)
        return np.minimum(self.prey_base_mortality + to_stocked + to_older, 1)


def predation_mortality(predators: ArrayLike, most: ArrayLike, per_predator: ArrayLike) -> Floats:
    """Return the share of the prey that is lost to predators (Cyterski 1999, chapter 4).

    Parameters
    ----------
    predators : array
        The number of predators.
    most, per_predator : array
        The share lost to unlimited predators, and the rate (per predator) at which it is approached.

    Returns
    -------
    array
        most x (1 - exp(-per_predator x predators))^3.

    Examples
    --------
    >>> round(float(predation_mortality(1000, most=0.8, per_predator=np.log(2) / 1000)), 3)  # 0.8 / 2^3
    0.1
    """
    return np.multiply(most, (-np.expm1(-np.multiply(per_predator, predators))) ** 3)


def share_over_size(mean_size: ArrayLike, limit: float, cv: float) -> Floats:
    """Return the share of an age class that is over a size limit (Cyterski 1999, chapter 4).

    Parameters
    ----------
    mean_size : array
        Its mean length or weight.
    limit : float
        The limit, in the same unit.
    cv : float
        Sizes are normal, with an SD of cv x the limit.

    Returns
    -------
    array
        The share, by number.

    Examples
    --------
    >>> share_over_size([500, 550], limit=500, cv=0.1).round(2).tolist()
    [0.5, 0.84]
    """
    return scipy.special.ndtr((np.divide(mean_size, limit) - 1) / cv)


def overlap(first: ArrayLike, second: ArrayLike) -> float:
    """Return the share that two distributions have in common (Cyterski 1999, Figure 4.11).

    Parameters
    ----------
    first, second : array
        A sample of each, in the same unit.

    Returns
    -------
    float
        The area under the lower of two histograms, whose bins each hold a twentieth of all the values.

    Examples
    --------
    >>> round(overlap(np.arange(100), np.arange(50, 150)), 1)
    0.5
    """
    edges = np.quantile(np.append(first, second), np.linspace(0, 1, _OVERLAP_BINS + 1)[1:-1])
    shares = [
        np.bincount(np.searchsorted(edges, np.ravel(sample)), minlength=_OVERLAP_BINS) / np.size(sample)
        for sample in (first, second)
    ]
    return float(np.minimum(*shares).sum())


def simulate_stocking(fishery: Fishery, stocked: float, noise: Floats, variant: Variant) -> dict[str, Floats]:
    """Return the course of a fishery at a new rate of stocking (Cyterski 1999, chapter 4).

    The first year is today, whose fish are already stocked; the new rate holds from the second. All classes
    step together from the state at the year's start, and its spawners leave the next year's larvae.

    Parameters
    ----------
    fishery : Fishery
        Today's state.
    stocked : float
        The number of fish stocked a year.
    noise : array of (years, replicates)
        Standard normal values, which vary the number of larvae.
    variant : Variant
        The assumptions about length and competition.

    Returns
    -------
    dict of array
        By year and replicate: `prey_number` and `older_predators` at the year's start, `weight_ratio` (weight
        over today's), and the numbers of `legal_fish` and `citation_fish` at its end.
    """
    replicates = noise.shape[1]
    predators = np.tile(fishery.predator_number, (replicates, 1))
    prey = np.tile(fishery.prey_number, (replicates, 1))
    mouths_today = fishery.stocked + fishery.predator_number.sum()
    spawners = prey[:, 1:].sum(axis=1)
    years = []
    for year, deviation in enumerate(noise):
        young = stocked if year else fishery.stocked
        older, all_prey = predators.sum(axis=1), prey.sum(axis=1)
        mouths = np.maximum(older + young, 1) if variant.predators_compete else mouths_today
        larvae = fishery.larvae(spawners) * np.exp(fishery.larvae_log_sd * deviation)
        weight_ratio = fishery.weight_ratio.at(all_prey / mouths)
        alive = predators * fishery.predator_survival
        years.append(
            {"prey_number": all_prey, "weight_ratio": weight_ratio, "older_predators": older}
            | _count_large_fish(fishery, alive, weight_ratio, variant)
        )
        recruits = young * (1 - fishery.first_year_mortality.at(larvae / mouths))
        predators = np.column_stack([recruits, alive[:, :-1]])
        spawners = prey[:, 1:].sum(axis=1)
        prey = np.column_stack([larvae, prey[:, :-1]]) * (1 - fishery.prey_mortality(young, older))
    return {measure: np.array([year[measure] for year in years]) for measure in years[0]}


def _count_large_fish(
    fishery: Fishery, alive: Floats, weight_ratio: Floats, variant: Variant
) -> dict[str, Floats]:
    """Return each replicate's numbers of legal and citation fish, from those alive by (replicate, age)."""
    weight_g = fishery.predator_weight_g * weight_ratio[:, None]
    length_mm = length_from_weight(
        fishery.predator_weight_g if variant.length_is_fixed else weight_g, *fishery.length_weight
    )
    return {
        "legal_fish": (alive * share_over_size(length_mm, fishery.legal_mm, fishery.legal_cv)).sum(axis=1),
        "citation_fish": (alive * share_over_size(weight_g, fishery.citation_g, fishery.citation_cv)).sum(
            axis=1
        ),
    }
