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
    """How a predator fares as its food goes from none to plenty."""

    starved: float
    sated: float
    scale: float
    """The prey for each predator that takes it 63% of the way."""

    def at(self, prey_per_predator: ArrayLike) -> Floats:
        """First-year mortality (M1 to M3), or weight over today's (P1 to P3)."""
        return self.starved - (self.sated - self.starved) * np.expm1(
            -np.divide(prey_per_predator, self.scale)
        )


@dataclass(frozen=True)
class Variant:
    """The assumptions on which the advice on legal fish turns."""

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
    """Today's state and the relations that move it. Predator arrays start at age 1, prey arrays at age 0."""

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
        """The median number of larvae: S exp(r (1 - S / K)) (Ricker 1954)."""
        return spawners * np.exp(self.ricker_productivity * (1 - np.divide(spawners, self.ricker_spawners)))

    def prey_mortality(self, stocked: float, older_predators: ArrayLike) -> Floats:
        """The share of prey that dies on the way to each age, which is the last axis (M4 to M14)."""
        to_stocked = predation_mortality(stocked, *self.prey_loss_to_stocked.T)
        to_older = predation_mortality(np.expand_dims(older_predators, -1), *self.prey_loss_to_older.T)
        return np.minimum(self.prey_base_mortality + to_stocked + to_older, 1)


def predation_mortality(predators: ArrayLike, most: ArrayLike, per_predator: ArrayLike) -> Floats:
    """The share of prey lost to so many predators: most x (1 - exp(-per_predator x predators))^3."""
    return np.multiply(most, (-np.expm1(-np.multiply(per_predator, predators))) ** 3)


def share_over_size(mean_size: ArrayLike, limit: float, cv: float) -> Floats:
    """The share of an age class over a size limit, on a normal curve with an SD of cv x the limit."""
    return scipy.special.ndtr((np.divide(mean_size, limit) - 1) / cv)


def overlap(first: ArrayLike, second: ArrayLike) -> float:
    """The share that two distributions have in common (Cyterski 1999, Figure 4.11).

    It is the area under the lower of two histograms, whose bins each hold a twentieth of all the values.
    """
    edges = np.quantile(np.append(first, second), np.linspace(0, 1, _OVERLAP_BINS + 1)[1:-1])
    shares = [
        np.bincount(np.searchsorted(edges, np.ravel(sample)), minlength=_OVERLAP_BINS) / np.size(sample)
        for sample in (first, second)
    ]
    return float(np.minimum(*shares).sum())


def simulate_stocking(fishery: Fishery, stocked: float, noise: Floats, variant: Variant) -> dict[str, Floats]:
    """Each measure by year and replicate, the shape of `noise`, which is standard normal.

    The first year is today, whose fish are already stocked; the new rate holds from the second. All
    classes step together from the state at the year's start, and its spawners leave the next year's larvae.
    Legal and citation fish are counted at the year's end.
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
