"""One fish, fitted without any file."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from piscivore.files.problems import InputError, Problem
from piscivore.model.budget import Budget, simulate
from piscivore.model.fitting import fit_p
from piscivore.model.species import Species
from piscivore.model.stanzas import Growth, Stanzas
from piscivore.study.species import find_species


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
    growth: Growth = "ratio",
) -> FittedFish:
    """How much one fish ate to grow from one weight to another.

    `temperature_c` has a value for each day; `prey_energy_j_g` is one number, or one for each day. The
    predator's energy density is the species' own unless given. Raises InputError if no p fits.
    """
    temperature = np.asarray(temperature_c, dtype=float)
    if temperature.ndim != 1 or not temperature.size:
        raise _error("temperature_c", "This is not a series.", "Give a value a day, such as [18] * 90.")
    prey_energy = np.asarray(prey_energy_j_g, dtype=float)
    if prey_energy.shape not in ((), temperature.shape):
        raise _error("prey_energy_j_g", "Its length is wrong.", f"Give one value, or {temperature.size}.")
    for name, weight_g in (("start_weight_g", start_weight_g), ("end_weight_g", end_weight_g)):
        if not 0 < weight_g < np.inf:
            raise _error(name, f"The weight is {weight_g}.", "Give grams above 0.")
    stanzas = Stanzas(
        species if isinstance(species, Species) else find_species(species),
        start_weight_g,
        temperature.size,
        temperature[:, None],
        prey_energy.reshape(-1, 1),
        predator_energy_j_g,
        growth=growth,
    )
    fit = fit_p(stanzas, end_weight_g=end_weight_g)
    if not fit.ok[0]:
        raise _error("", fit.explain(0), "")
    daily = daily_table(simulate(stanzas, p=fit.p), 0)
    return FittedFish(float(fit.p[0]), float(fit.consumption_g[0]), daily)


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
