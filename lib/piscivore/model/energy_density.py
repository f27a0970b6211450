"""A body's energy density, and the weight that holds a given body energy."""

import numpy as np
from numpy.typing import ArrayLike

from piscivore.model.arrays import Floats, Number
from piscivore.model.species import Species
from piscivore.model.stanzas import Stanzas, by_stage, stages_in_use


def energy_at_age(
    age_days: ArrayLike,
    level_j_g: float,
    per_year_j_g: float,
    sin_j_g: float,
    cos_j_g: float,
    cycles_per_year: float,
) -> Floats:
    """Energy density (J/g) as a line plus a seasonal wave: Loboschefsky et al. (2012), equations 3 and 4."""
    age_years = np.asarray(age_days, dtype=float) / 365
    angle = 2 * np.pi * cycles_per_year * age_years
    return level_j_g + per_year_j_g * age_years + sin_j_g * np.sin(angle) + cos_j_g * np.cos(angle)


def energy_from_dry_weight(dry_weight_percent: ArrayLike, is_fish: ArrayLike = True) -> Floats:
    """J/g of wet weight, for fish (Hartman and Brandt 1995) or for invertebrates (James et al. 2012)."""
    percent = np.asarray(dry_weight_percent, dtype=float)
    return np.where(np.asarray(is_fish), 45.29 * percent**1.507, 229.60 * percent - 174.2)


# A row of the daily arrays, several rows, or one cell.
Days = int | slice | tuple[int, int]

# Lines whose printed parameters were rounded miss each other by less than this share.
NOTICEABLE_STEP = 0.002


def weight_on_line_g(energy_j: np.ndarray, alpha: Number, beta: Number) -> np.ndarray:
    """W such that W (alpha + beta W) is this energy, in a form that stays exact as beta goes to 0."""
    return 2 * energy_j / (alpha + np.sqrt(alpha * alpha + 4 * beta * energy_j))


def step_at_cutoff(species: Species) -> Number:
    """By what share the second line of energy density form 2 lies above the first, where they switch."""
    s = species
    return (s.alpha2 + s.beta2 * s.cutoff) / (s.alpha1 + s.beta1 * s.cutoff) - 1


def _terms(s: Species) -> tuple[Number, ...]:
    """Each of the three forms as a case of (alpha + beta W) W^power, with a second line from a cutoff."""
    if s.prededeq == 1:
        return s.ed, 0.0, 0.0, np.inf, 1.0, 0.0
    if s.prededeq == 2:
        return s.alpha1, s.beta1, 0.0, s.cutoff, s.alpha2, s.beta2
    return s.alpha1, 0.0, s.beta1, np.inf, 1.0, 0.0


class EnergyDensity:
    """J per g of a batch of stanzas, by day and weight (forms 1 to 3 of Deslauriers et al. 2017)."""

    def __init__(self, stanzas: Stanzas) -> None:
        given = stanzas.predator_energy_j_g
        own = np.isnan(given)
        terms = [given, *np.array([0.0, 0.0, np.inf, 1.0, 0.0]).reshape(-1, 1, 1)]
        if own.any():
            forms = {number: _terms(one) for number, one in stages_in_use(stanzas).items()}
            terms = [
                form if own.all() or np.array_equal(form, term) else np.where(own, form, term)
                for form, term in zip(by_stage(_stage_to_the_end(stanzas), forms), terms, strict=True)
            ]
        self._linear = bool(np.any(terms[1]) or np.any(terms[3] < np.inf))
        self._curved = bool(np.any(terms[2]))
        self._alpha, self._beta, self._power, self._cutoff, self._alpha2, self._beta2 = (
            np.broadcast_to(term, (stanzas.longest + 1, term.shape[1])) for term in terms
        )

    def at(self, day: Days, weight_g: np.ndarray) -> np.ndarray:
        """J per g of a fish of this weight."""
        density = self._alpha[day]
        if self._linear:
            large = self._alpha2[day] + self._beta2[day] * weight_g
            density = np.where(weight_g < self._cutoff[day], density + self._beta[day] * weight_g, large)
        return density * weight_g ** self._power[day] if self._curved else density

    def weight_g(self, day: Days, energy_j: np.ndarray, last_weight_g: np.ndarray) -> np.ndarray:
        """The weight at which the body holds this energy."""
        weight_g = energy_j / self._alpha[day]
        if self._curved:
            weight_g = weight_g ** (1 / (1 + self._power[day]))
        if self._linear:
            weight_g = np.where(self._power[day] == 0, self._on_lines(day, energy_j, last_weight_g), weight_g)
        return weight_g

    def _on_lines(self, day: Days, energy_j: np.ndarray, last_weight_g: np.ndarray) -> np.ndarray:
        """Where the lines do not meet, the fish stays at the cutoff until its energy has bridged the step."""
        cutoff = self._cutoff[day]
        small = weight_on_line_g(energy_j, self._alpha[day], self._beta[day])
        large = weight_on_line_g(energy_j, self._alpha2[day], self._beta2[day])
        if_small = np.where(small < cutoff, small, np.maximum(large, cutoff))
        if_large = np.where(large >= cutoff, large, np.minimum(small, cutoff))
        return np.where(last_weight_g < cutoff, if_small, if_large)


def _stage_to_the_end(stanzas: Stanzas) -> np.ndarray:
    """The stage by day, with the last day's stage held for the moment at which the stanza ends."""
    if len(stanzas.stage) == 1:
        return stanzas.stage
    stage = np.broadcast_to(stanzas.stage, (stanzas.longest, len(stanzas)))
    extended = np.concatenate([stage, stage[-1:]])
    each = np.arange(len(stanzas))
    extended[stanzas.days, each] = stage[stanzas.days - 1, each]
    return extended
