"""One fish, fitted without any file."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from warnings import warn

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from piscivore.files.problems import InputError, Problem
from piscivore.model.budget import Budget, simulate
from piscivore.model.fitting import fit_p
from piscivore.model.species import Species
from piscivore.model.stanzas import WASTE_FLOOR_C, Growth, Stanzas
from piscivore.study.species import find_species
from piscivore.study.species_cautions import species_warnings


@dataclass(frozen=True)
class FittedFish:
    """The fitted share p of maximum consumption, the grams eaten in all, and a table with a row a day."""

    p: float
    consumption_g: float
    daily: pd.DataFrame = field(repr=False)


def fit_fish(
    species: str | Species,
    *,
    temperature_c: ArrayLike,
    start_weight_g: float,
    end_weight_g: float,
    prey_energy_j_g: ArrayLike,
    predator_energy_j_g: float | None = None,
    growth: Growth = "conserving",
    indigestible_share: ArrayLike = 0.0,
    waste_floor_c: float | None = WASTE_FLOOR_C,
) -> FittedFish:
    """How much one fish ate to grow from one weight to another.

    `temperature_c` has a value for each day. `prey_energy_j_g` and `indigestible_share` (which egestion
    equation 3 reads) are one number, or one for each day. The predator's energy density is the species' own
    unless given. As in a study file, energy is conserved, and below `waste_floor_c` egestion and excretion
    are those of that temperature. Doubts are issued as warnings. Raises InputError if no p fits.
    """
    temperature = np.asarray(temperature_c, dtype=float)
    if temperature.ndim != 1 or not temperature.size:
        raise _error("temperature_c", "This is not a series.", "Give a value a day, such as [18] * 90.")
    prey_energy = _by_day("prey_energy_j_g", prey_energy_j_g, temperature.size)
    indigestible = _by_day("indigestible_share", indigestible_share, temperature.size)
    if not np.all((indigestible >= 0) & (indigestible <= 1)):
        raise _error("indigestible_share", "This is not a share.", "Give 0 to 1, such as 0.1 for 10%.")
    for name, weight_g in (("start_weight_g", start_weight_g), ("end_weight_g", end_weight_g)):
        if not 0 < weight_g < np.inf:
            raise _error(name, f"The weight is {weight_g}.", "Give grams above 0.")
    species = species if isinstance(species, Species) else find_species(species)
    if predator_energy_j_g is None and species.prededeq == 1 and not species.ed > 0:
        raise _error("predator_energy_j_g", f"{species.name} has no energy density of its own.", "Give one.")
    stanzas = Stanzas(
        species,
        start_weight_g,
        temperature.size,
        temperature[:, None],
        prey_energy,
        predator_energy_j_g,
        indigestible_share=indigestible,
        growth=growth,
        waste_floor_c=waste_floor_c,
    )
    for doubt in _doubts(stanzas):
        warn(doubt, stacklevel=2)
    fit = fit_p(stanzas, end_weight_g=end_weight_g)
    if not fit.ok[0]:
        raise _error("", fit.explain(0), "")
    daily = daily_table(simulate(stanzas, p=fit.p), 0)
    return FittedFish(float(fit.p[0]), float(fit.consumption_g[0]), daily)


def _by_day(argument: str, values: ArrayLike, days: int) -> np.ndarray:
    array = np.asarray(values, dtype=float)
    if array.shape not in ((), (days,)):
        raise _error(argument, "Its length is wrong.", f"Give one value, or {days}.")
    return array.reshape(-1, 1)


def _doubts(stanzas: Stanzas) -> Iterator[str]:
    species = stanzas.species[0]
    yield from map(str, species_warnings(species))
    if species.egeq != 3 and stanzas.indigestible_share.any():
        yield f"indigestible_share has no effect: {species.name} has egestion equation {species.egeq}, not 3."
    if cold := stanzas.floored().sum():
        floor = f"{stanzas.waste_floor_c:g} C"
        yield f"On {cold} of the days it is below {floor}; egestion and excretion are those of {floor}."


def daily_table(budget: Budget, stanza: int, first_day: int = 1) -> pd.DataFrame:
    """One stanza of a budget, a row a day. The energy terms are joules for the whole fish."""
    stanzas = budget.stanzas
    days = int(stanzas.days[stanza])
    columns = {
        "temperature_c": stanzas.temperature_c,
        "start_weight_g": budget.weight_g[:-1],
        "end_weight_g": budget.weight_g[1:],
        "p": budget.p,
        "consumption_g": budget.consumption_g,
        "prey_energy_j_g": stanzas.prey_energy_j_g,
        "predator_energy_j_g": budget.predator_energy_j_g[:-1],
        **{f"{term}_j": joules for term, joules in budget.energy_j.items()},
    }
    own = {name: np.broadcast_to(daily, budget.p.shape)[:days, stanza] for name, daily in columns.items()}
    return pd.DataFrame({"day": first_day + np.arange(days), **own})


def _error(argument: str, what: str, fix: str) -> InputError:
    return InputError(Problem("fit_fish", argument, what, fix))
