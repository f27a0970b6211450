"""A fish's body and its food from day to day, for predators, tagged fish and growth potential alike."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from piscivore.files.problems import Problems
from piscivore.files.raw_cells.text import tidy_name
from piscivore.model.budget import simulate
from piscivore.model.species import Species
from piscivore.model.stanzas import Stanzas
from piscivore.settings.predators import Fish
from piscivore.settings.study import Study
from piscivore.study.calendar import as_dates, known_years, model_year
from piscivore.study.predators import diet, physiology
from piscivore.study.predators.daily_arrays import each_value
from piscivore.study.predators.periods import LABELS
from piscivore.study.predators.physiology import KindOfFish
from piscivore.study.predators.selection import Rows
from piscivore.study.temperature_series import waste_floor_c


class BodyAndFood(NamedTuple):
    """This holds a body's energy as an array of (days, periods), and its food as (prey, days, periods)."""

    body_energy_j_g: NDArray[np.float64]
    """NaN takes the species' own form."""
    diet_share: NDArray[np.float64]
    prey_energy_j_g: NDArray[np.float64]
    indigestible_share: NDArray[np.float64]


def body_and_food(
    study: Study,
    kind: KindOfFish,
    species: list[Species],
    diets: Rows | None,
    prey: tuple[str, ...],
    periods: pd.DataFrame,
    problems: Problems,
) -> BodyAndFood | None:
    """Return the body's energy and the food of one kind of fish, on each day of its periods.

    `species` are its parameter sets, and `diets` its diet, or None if that could not be read. `prey` sets
    the order of the arrays. Every fault goes to `problems`, and the result is None if one leaves a part out.
    """
    setting = kind.settings.body_energy
    body_j_g = None
    with problems.collecting():
        body_j_g = physiology.body_energy(study, kind, periods, problems)
    if setting is None:
        physiology.check_own_energy(study, kind, species, problems)
    if diets is None:
        return None
    with problems.collecting():
        energy = diet.energy_rows(study, prey, problems)
        shares = diet.daily_shares(diets, prey, periods, problems)
        prey_j_g = diet.prey_property(energy, "energy_j_g", prey, shares, periods, problems)
        indigestible = each_value(np.nan_to_num, diet.by_prey(energy, "indigestible_share", prey, periods))
        if setting and setting.from_diet:
            body_j_g = physiology.energy_from_diet(diets, energy, periods)
        if body_j_g is not None:
            return BodyAndFood(body_j_g, shares, prey_j_g, indigestible)
    return None


@dataclass(frozen=True)
class FishAndFood:
    """This holds a species, with its food and its body's energy on each day from `first_date`."""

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
        """Return the engine's stanzas for this fish, one for each start weight.

        `start_date` and `days` are one value for all, or one for each. `temperature_c` is as in `Stanzas`.
        """
        first = np.atleast_1d(as_dates(start_date) - self.first_date).astype(int)
        if np.all(first == first[:1]):
            first = first[:1]  # one column of food then serves every stanza
        rows = np.arange(np.asarray(days).max(initial=1) + 1)[:, None]

        def daily(series: NDArray[np.float64]) -> NDArray[np.float64]:
            """Return a daily series as an array of (days, stanzas), or as one value if it never changes."""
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
            waste_floor_c=waste_floor_c(self.study),
        )

    def growth_curves(self, weight_g: float, p: ArrayLike, temperature_c: ArrayLike) -> pd.DataFrame:
        """Return a row for each p and temperature, with a day's growth on the mean food in % of
        `weight_g`.
        """
        p, temperature_c = (grid.ravel() for grid in np.meshgrid(p, temperature_c))
        energies = ("prey_energy_j_g", "indigestible_share", "body_energy_j_g")
        typical = replace(self, **{name: getattr(self, name).mean(keepdims=True) for name in energies})
        day = typical.stanzas(np.full(len(p), weight_g), self.first_date, 1, temperature_c)
        growth = 100 * (simulate(day, p=p).end_weight_g / weight_g - 1)
        return pd.DataFrame({"temperature_c": temperature_c, "p": p, "growth_percent_day": growth})


def fish_and_food(
    study: Study, section: str, first_date: object, last_date: object, problems: Problems | None = None
) -> FishAndFood:
    """Return the fish of the section `tagged` or `growth_potential`, for stanzas within these dates.

    Errors are raised as an InputError, and warnings go to `problems`.
    """
    settings: Fish = getattr(study, section)
    kind = KindOfFish(tidy_name(str(settings.species)), settings, (section,), study.year_starts)
    years = _model_years(study, kind.name, pd.Timestamp(first_date), pd.Timestamp(last_date))
    found = Problems()
    species = []
    with found.collecting():
        species.append(physiology.species_of(study, kind, []))
    diets = None
    with found.collecting():
        diets = diet.section_diet(study, section)
    prey = tuple(sorted(set(diets.frame["prey"]))) if diets else ()
    by_year = body_and_food(study, kind, species, diets, prey, years, found)
    found.raise_errors()
    assert by_year is not None
    if problems is not None:
        for warning in found.warnings:
            problems.warn(warning.file, warning.place, warning.what, warning.fix)

    days = years["days"].to_numpy(copy=True)
    days[-1] += 1  # the last day needs the body's energy of the next morning
    within = np.arange(years["days"].max() + 1) < days[:, None]
    return FishAndFood(
        study,
        species[0],
        first_date=as_dates(years["start_date"])[0],
        prey_energy_j_g=(by_year.diet_share * by_year.prey_energy_j_g).sum(axis=0).T[within],
        indigestible_share=(by_year.diet_share * by_year.indigestible_share).sum(axis=0).T[within],
        body_energy_j_g=by_year.body_energy_j_g.T[within],
    )


def _model_years(study: Study, name: str, first: pd.Timestamp, last: pd.Timestamp) -> pd.DataFrame:
    """Return the whole model years around two dates, as the periods of a cohort with no age, sex or
    season.
    """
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
