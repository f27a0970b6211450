"""Changes to a study's inputs, for many variants at once, and the errors from which they are drawn."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import scipy

from piscivore.model.arrays import Number
from piscivore.model.species import Species

Z_95 = 1.959963984540054

_SCALE_WITH_BODY_ENERGY = {1: ("ed",), 2: ("alpha1", "beta1", "alpha2", "beta2"), 3: ("alpha1",)}


@dataclass(frozen=True)
class Changes:
    """What multiplies each input, and what is then added to it, as arrays of (periods, variants).

    An input is a species parameter, or one of start_weight, end_weight, feeding, temperature, body_energy,
    abundance, survival, mortality and model. For diet and prey_energy the arrays are (prey, periods,
    variants), and for seasonal_diet (seasons, prey, periods, variants).
    """

    variants: int
    factors: dict[str, np.ndarray] = field(default_factory=dict)
    shifts: dict[str, np.ndarray] = field(default_factory=dict)

    def apply(self, name: str, values: Number, period: np.ndarray) -> np.ndarray:
        """An input's values with a last axis of variants. `period` says whose each value is."""
        changed = np.asarray(values)[..., None]
        if name in self.factors:
            changed = changed * np.take(self.factors[name], period, axis=-2)
        if name in self.shifts:
            changed = changed + np.take(self.shifts[name], period, axis=-2)
        return changed

    def touches(self, name: str) -> bool:
        return name in self.factors or name in self.shifts


@dataclass(frozen=True)
class Term:
    """How standard normal variates change one input. `variate` and `scale` have a value for each period.

    `factor` multiplies the input by exp(scale z), and `shift` adds scale z. `limits` multiplies it by
    1 + scale z, with `scale_below` where z is negative, and never by less than 0. For `resample`, z picks one
    of the columns of `scale`, each the factors from one resample of the data, and `row` is each period's.
    """

    input: str
    kind: Literal["factor", "shift", "limits", "resample"]
    variate: np.ndarray
    scale: np.ndarray
    scale_below: Number = 0.0
    row: np.ndarray | None = None


@dataclass(frozen=True)
class Error:
    """One source of error: so many independent variates, and what they change."""

    name: str
    variates: int
    terms: tuple[Term, ...]


def lognormal_sigma(cv: Number) -> Number:
    """The SD of the logarithm of a lognormal factor with this coefficient of variation."""
    return np.sqrt(np.log1p(np.square(cv)))


def standard_normals(errors: Sequence[Error], seed: int, draws: Iterable[int]) -> np.ndarray:
    """(draws, variates). Each draw has a stream of its own, so it is the same in whatever block it runs."""
    count = sum(error.variates for error in errors)
    return np.array([np.random.default_rng([seed, draw]).standard_normal(count) for draw in draws])


def changes_at(errors: Sequence[Error], normals: np.ndarray) -> Changes:
    """The changes that these values, (variants, variates), of the errors' variates bring."""
    changes, first = Changes(len(normals)), 0
    for error in errors:
        for term in error.terms:
            z = normals.T[first + term.variate]
            if term.kind == "shift":
                changes.shifts[term.input] = changes.shifts.get(term.input, 0) + z * term.scale[..., None]
                continue
            if term.kind == "resample":
                resamples = term.scale.shape[-1]
                picked = np.minimum(scipy.special.ndtr(z) * resamples, resamples - 1).astype(int)
                factor = term.scale[..., np.asarray(term.row)[:, None], picked]
            elif term.kind == "limits":
                scale = np.where(z < 0, np.asarray(term.scale_below)[..., None], term.scale[..., None])
                factor = np.maximum(1 + z * scale, 0)
            else:
                factor = np.exp(z * term.scale[..., None])
            changes.factors[term.input] = changes.factors.get(term.input, 1) * factor
        first += error.variates
    return changes


def scale_body_energy(species: Species, factor: Number) -> Species:
    """The species with its own energy density multiplied, at every weight."""
    names = _SCALE_WITH_BODY_ENERGY[species.prededeq]
    scaled: dict[str, Any] = {name: getattr(species, name) * factor for name in names}
    return replace(species, **scaled)


def scale_diet(diet_share: np.ndarray, varied: np.ndarray, fills: np.ndarray, factor: float) -> np.ndarray:
    """Diets (prey on axis 0) with the share of the `varied` prey multiplied (Loboschefsky et al. 2012).

    The prey marked in `fills` make up the difference in their old proportions, as far as they can. So a diet
    without them stays as it is.
    """
    share, rest = (diet_share * varied).sum(axis=0), (diet_share * fills).sum(axis=0)
    mixed = (share > 0) & (rest > 0)
    moved = np.minimum(share * (factor - 1), rest)
    gain, loss = (np.divide(moved, of, out=np.zeros_like(moved), where=mixed) for of in (share, rest))
    return diet_share * (1 + varied * gain - fills * loss)
