"""A body's energy density, and the weight that holds a given body energy."""

import numpy as np
from numpy.typing import ArrayLike

from piscivore.model.arrays import Floats, Number
from piscivore.model.species import Species
from piscivore.model.stanzas import Stanzas, by_stage, stages_in_use

# A row of the daily arrays, several rows, or one cell.
Days = int | slice | tuple[int, int]

# Lines whose printed parameters were rounded miss each other by less than this share.
NOTICEABLE_STEP = 0.002


def energy_at_age(
    age_days: ArrayLike,
    level_j_g: float,
    per_year_j_g: float,
    sin_j_g: float,
    cos_j_g: float,
    cycles_per_year: float,
) -> Floats:
    """Return a fish's energy density as a line in age plus a seasonal wave.

    Parameters
    ----------
    age_days : array
        The fish's age (days).
    level_j_g, per_year_j_g : float
        The line's value at age 0 (J/g), and its rise in a year (J/g).
    sin_j_g, cos_j_g : float
        The amplitudes (J/g) of the wave's sine and cosine.
    cycles_per_year : float
        The wave's frequency.

    Returns
    -------
    array
        J per gram of wet weight.

    References
    ----------
    Loboschefsky et al. (2012), equations 3 and 4.

    Examples
    --------
    >>> energy_at_age([0, 365], 5000, 200, sin_j_g=0, cos_j_g=100, cycles_per_year=1).round().tolist()
    [5100.0, 5300.0]
    """
    age_years = np.asarray(age_days, dtype=float) / 365
    angle = 2 * np.pi * cycles_per_year * age_years
    return level_j_g + per_year_j_g * age_years + sin_j_g * np.sin(angle) + cos_j_g * np.cos(angle)


def energy_from_dry_weight(dry_weight_percent: ArrayLike, is_fish: ArrayLike = True) -> Floats:
    """Return the energy density of an animal from how much of its weight is left after drying.

    Parameters
    ----------
    dry_weight_percent : array
        Dry weight, in percent of wet weight.
    is_fish : array of bool, default True
        Whether to use the regression for fish (Hartman and Brandt 1995), 45.29 x^1.507, or the one for
        invertebrates (James et al. 2012), 229.60 x - 174.2.

    Returns
    -------
    array
        J per gram of wet weight.

    Examples
    --------
    >>> round(float(energy_from_dry_weight(20, is_fish=False)), 1)
    4417.8
    """
    percent = np.asarray(dry_weight_percent, dtype=float)
    return np.where(np.asarray(is_fish), 45.29 * percent**1.507, 229.60 * percent - 174.2)


def weight_on_line_g(energy_j: np.ndarray, alpha: Number, beta: Number) -> np.ndarray:
    """Return the weight W at which a body of density alpha + beta W holds a given energy.

    Parameters
    ----------
    energy_j : array
        The whole body's energy (J).
    alpha, beta : float or array
        The line's intercept (J/g) and slope (J/g for each gram). The result stays exact as beta goes to 0.

    Returns
    -------
    array
        The weight (g).

    Examples
    --------
    >>> weight_on_line_g(np.array([600_000.0]), alpha=5000, beta=10).tolist()
    [100.0]
    """
    half = alpha / 2
    return energy_j / (half + np.sqrt(half * half + beta * energy_j))


def step_at_cutoff(species: Species) -> Number:
    """Return by what share the second line of energy density form 2 lies above the first, at the cutoff."""
    s = species
    return (s.alpha2 + s.beta2 * s.cutoff) / (s.alpha1 + s.beta1 * s.cutoff) - 1


def _terms(s: Species) -> tuple[Number, ...]:
    """Return a species' energy density as (alpha, beta, power, cutoff, alpha2, beta2).

    Each of the three forms is a case of (alpha + beta W) W^power, with a second line from the cutoff up.
    """
    if s.prededeq == 1:
        return s.ed, 0.0, 0.0, np.inf, 1.0, 0.0
    if s.prededeq == 2:
        return s.alpha1, s.beta1, 0.0, s.cutoff, s.alpha2, s.beta2
    return s.alpha1, 0.0, s.beta1, np.inf, 1.0, 0.0


class EnergyDensity:
    """Give the energy density of a batch of stanzas' fish, by day and weight.

    Parameters
    ----------
    stanzas : Stanzas
        Where their `predator_energy_j_g` is NaN, the species' own form applies (forms 1 to 3 of Deslauriers
        et al. 2017).
    """

    def __init__(self, stanzas: Stanzas) -> None:
        """Work out the coefficients of the predator's energy density (J/g) as a function of its weight.

        Each is an array with a column for each stanza (one fish over one run of days), and a row for each
        day and for the end of the last.
        """
        given = stanzas.predator_energy_j_g
        from_species = np.isnan(given)
        terms = [given, *np.array([0.0, 0.0, np.inf, 1.0, 0.0]).reshape(-1, 1, 1)]
        if from_species.any():
            forms = {number: _terms(species) for number, species in stages_in_use(stanzas).items()}
            terms = [
                form
                if from_species.all() or np.array_equal(form, term)
                else np.where(from_species, form, term)
                for form, term in zip(by_stage(_stage_to_the_end(stanzas), forms), terms, strict=True)
            ]
        self._linear = bool(np.any(terms[1]) or np.any(terms[3] < np.inf))
        self._curved = bool(np.any(terms[2]))
        self._conserved = stanzas.growth == "conserving"
        self._alpha, self._beta, self._power, self._cutoff, self._alpha2, self._beta2 = (
            np.broadcast_to(term, (stanzas.longest + 1, term.shape[1])) for term in terms
        )

    @property
    def first_cutoff_g(self) -> np.ndarray:
        """Return the weight (g) from which the second line holds on the first day, or else infinity."""
        return self._cutoff[0]

    def at(self, day: Days, weight_g: np.ndarray) -> np.ndarray:
        """Return the energy density (J/g) of each stanza's fish at this weight, at the start of `day`."""
        density = self._alpha[day]
        if self._linear:
            large = self._alpha2[day] + self._beta2[day] * weight_g
            density = np.where(weight_g < self._cutoff[day], density + self._beta[day] * weight_g, large)
        return density * weight_g ** self._power[day] if self._curved else density

    def of_growth(self, day: Days, weight_g: np.ndarray) -> np.ndarray:
        """Return about how many joules it takes each fish to gain a gram at this weight.

        Where body energy is conserved and density rises with weight, that is more than the density itself.
        """
        density = self.at(day, weight_g)
        if not self._conserved:
            return density
        return (1.01 * self.at(day, 1.01 * weight_g) - density) / 0.01

    def weight_g(self, day: Days, energy_j: np.ndarray, last_weight_g: np.ndarray) -> np.ndarray:
        """Return the weight (g) at which each body holds `energy_j` at the start of `day`.

        Where form 2 allows a weight on either line, the fish keeps to the line of `last_weight_g`.
        """
        if self._linear and not self._curved:
            return self._on_lines(day, energy_j, last_weight_g)
        weight_g = energy_j / self._alpha[day]
        if self._curved:
            weight_g = np.exp(np.log(weight_g) / (1 + self._power[day]))  # quicker than a power
        if self._linear:
            weight_g = np.where(self._power[day] == 0, self._on_lines(day, energy_j, last_weight_g), weight_g)
        return weight_g

    def _on_lines(self, day: Days, energy_j: np.ndarray, last_weight_g: np.ndarray) -> np.ndarray:
        """Return the weight (g) that holds this energy under the two lines of form 2.

        Where the lines do not meet, the fish stays at the cutoff until its energy has bridged the step.
        """
        cutoff = self._cutoff[day]
        small = weight_on_line_g(energy_j, self._alpha[day], self._beta[day])
        large = weight_on_line_g(energy_j, self._alpha2[day], self._beta2[day])
        was_small = last_weight_g < cutoff
        is_small = (was_small & (small < cutoff)) | ~(was_small | (large >= cutoff))
        return np.where(is_small, np.minimum(small, cutoff), np.maximum(large, cutoff))


def _stage_to_the_end(stanzas: Stanzas) -> np.ndarray:
    """Return the stage by day, with the last day's stage held for the moment at which a stanza ends."""
    if len(stanzas.stage) == 1:
        return stanzas.stage
    stage = np.broadcast_to(stanzas.stage, (stanzas.longest, len(stanzas)))
    extended = np.concatenate([stage, stage[-1:]])
    each = np.arange(len(stanzas))
    extended[stanzas.days, each] = stage[stanzas.days - 1, each]
    return extended
