"""The engine's inputs for a section that follows one kind of fish, from the settings that a predator has."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.text import tidy_name
from piscivore.model.budget import simulate
from piscivore.model.species import Species
from piscivore.model.stanzas import WASTE_FLOOR_C, Stanzas
from piscivore.settings.predators import Fish, Predator
from piscivore.settings.study import Study
from piscivore.study.calendar import as_dates, known_years, model_year
from piscivore.study.predators import diet, physiology
from piscivore.study.predators.diet import energy_rows
from piscivore.study.predators.periods import LABELS


@dataclass(frozen=True)
class FishAndFood:
    """A species, with its food and its body's energy on each day from `first_date`."""

    study: Study
    species: Species
    first_date: np.datetime64
    prey_energy_j_g: NDArray[np.float64]
    indigestible_share: NDArray[np.float64]
    body_energy_j_g: NDArray[np.float64]
    """NaN takes the species' own form."""

    def stanzas(
        self, start_weight_g: ArrayLike, start_date: ArrayLike, days: ArrayLike, temperature_c: ArrayLike
    ) -> Stanzas:
        """A stanza for each start weight. The other arguments may be one for all, as in `Stanzas`."""
        first = np.atleast_1d(as_dates(start_date) - self.first_date).astype(int)
        first = first[:1] if np.all(first == first[:1]) else first
        rows = np.arange(np.asarray(days).max(initial=1) + 1)[:, None]

        def daily(series: NDArray[np.float64]) -> NDArray[np.float64]:
            constant = np.allclose(series, series[0], rtol=1e-14, atol=0, equal_nan=True)
            return series[:1] if constant else series.take(first + rows, mode="clip")

        return Stanzas(
            self.species,
            start_weight_g,
            days,
            temperature_c,
            daily(self.prey_energy_j_g),
            daily(self.body_energy_j_g),
            indigestible_share=daily(self.indigestible_share),
            growth=self.study.energy_to_weight,
            waste_floor_c=getattr(self.study.temperature, "waste_floor_c", WASTE_FLOOR_C),
        )

    def growth_curves(self, weight_g: float, p: ArrayLike, temperature_c: ArrayLike) -> pd.DataFrame:
        """A day's growth, in percent of this weight, at each p and temperature, on the mean food."""
        p, temperature_c = (grid.ravel() for grid in np.meshgrid(p, temperature_c))
        energies = ("prey_energy_j_g", "indigestible_share", "body_energy_j_g")
        typical = replace(self, **{name: getattr(self, name).mean(keepdims=True) for name in energies})
        day = typical.stanzas(np.full(len(p), weight_g), self.first_date, 1, temperature_c)
        growth = 100 * (simulate(day, p=p).end_weight_g / weight_g - 1)
        return pd.DataFrame({"temperature_c": temperature_c, "p": p, "growth_percent_day": growth})


def fish_and_food(
    study: Study, section: str, first_date: object, last_date: object, problems: Problems | None = None
) -> FishAndFood:
    """The fish of the section `tagged` or `growth_potential`, for stanzas that lie within these dates."""
    fish: Fish = getattr(study, section)
    name, found = tidy_name(str(fish.species)), Problems()
    as_predator = Predator.model_construct(**{one: getattr(fish, one) for one in Fish.model_fields})
    stand_in = study.model_copy(update={"predators": {name: as_predator}})
    years = _model_years(study, name, pd.Timestamp(first_date), pd.Timestamp(last_date))
    with found.collecting():
        species = physiology.predator_species(stand_in, name, [])
        if fish.body_energy is None:
            physiology.check_own_energy(stand_in, years, [species], found)
    with found.collecting():
        by_year = _by_year(stand_in, years, found)

    def in_section(problem: Problem) -> Problem:
        if "`predators" not in problem.place:
            return problem
        file, place = study.locate(section)
        return replace(problem, file=file, place=place)

    if found.errors:
        raise InputError(*map(in_section, found.errors))
    for warning in map(in_section, found.warnings):
        (problems or found).warn(warning.file, warning.place, warning.what, warning.fix)
    # The last year runs on to the next morning, whose body energy its last day needs.
    days = years["days"].to_numpy() + (years.index == years.index[-1])
    within = np.arange(years["days"].max() + 1) < days[:, None]
    return FishAndFood(study, species, as_dates(years["start_date"])[0], *(one.T[within] for one in by_year))


def _model_years(study: Study, name: str, first: pd.Timestamp, last: pd.Timestamp) -> pd.DataFrame:
    """The whole model years around two dates, as the periods of a cohort with no age, sex or season."""
    starts = study.year_starts
    years = range(model_year(first, starts), model_year(last, starts) + 2)
    edges = pd.to_datetime([starts.in_year(year) for year in years]).as_unit("s")
    return pd.DataFrame(index=range(len(edges) - 1), columns=LABELS).assign(
        predator=name,
        cohort="all fish",
        year=known_years(edges[:-1]),
        **dict.fromkeys(["start_date", "year_start", "first_year_start"], edges[:-1]),
        end_date=edges[1:] - np.timedelta64(1, "D"),
        days=(edges[1:] - edges[:-1]).days,
    )


def _by_year(study: Study, years: pd.DataFrame, problems: Problems) -> list[NDArray[np.float64]]:
    """The diet's energy and indigestible share, and the body's energy, as arrays of (days, years)."""
    ((name, fish),) = study.predators.items()
    body_j_g = physiology.body_energy(study, years, problems)
    diets = diet.diet_rows(study, name)
    prey = tuple(sorted(set(diets.frame["prey"])))
    energy = energy_rows(study, prey, problems)
    shares = diet.daily_shares(diets, prey, years, problems)
    energy_j_g = diet.prey_property(energy, "energy_j_g", prey, shares, years, problems)
    indigestible = np.nan_to_num(diet.by_prey(energy, "indigestible_share", prey, years))
    if fish.body_energy and fish.body_energy.from_diet:
        body_j_g = physiology.energy_from_diet(diets, energy, years)
    return [(shares * energy_j_g).sum(axis=0), (shares * indigestible).sum(axis=0), body_j_g]
