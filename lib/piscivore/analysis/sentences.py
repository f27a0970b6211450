"""The sentences that follow each table of temperature, growth, feeding and consumption."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import pandas as pd

from piscivore.analysis.tables import yearly_amounts
from piscivore.present.page import Page
from piscivore.present.words import growth, one_fish, population, water
from piscivore.present.words.predators import tell_fit_troubles
from piscivore.study.predators.physiology import energy_sources

if TYPE_CHECKING:
    from piscivore.analysis.lake import Lake


def _temperature_occupied(page: Page, lake: "Lake", _occupied: pd.DataFrame) -> None:
    page.say(water.lived_in(lake.temperature()))
    page.assumption(water.freezing(lake.schedule))


def _growth(page: Page, _lake: "Lake", stanzas: pd.DataFrame) -> None:
    page.say(growth.losses(stanzas))


def _weight_trends(page: Page, _lake: "Lake", trends: pd.DataFrame) -> None:
    page.say(growth.weight_trends(trends))


def _species_parameters(page: Page, lake: "Lake", parameters: pd.DataFrame) -> None:
    page.say(one_fish.parameter_sources(parameters))
    page.say(energy_sources(lake.study))
    page.assumption(one_fish.overrides(parameters))


def _p_values(page: Page, lake: "Lake", p_values: pd.DataFrame) -> None:
    tell_fit_troubles(page, p_values)
    page.finding(one_fish.feeding_levels(p_values, lake.schedule.periods))


def _individual_consumption(page: Page, lake: "Lake", _eaten: pd.DataFrame) -> None:
    page.assumption(predator.diet_assumption for predator in lake.study.predators.values())
    tell_fit_troubles(page, lake.p_values())


def _individual_totals(page: Page, _lake: "Lake", totals: pd.DataFrame) -> None:
    page.say(one_fish.amounts(yearly_amounts(totals)))


def _abundance(page: Page, lake: "Lake", numbers: pd.DataFrame) -> None:
    tell_fit_troubles(page, lake.p_values())
    page.assumption(population.assumptions(lake.study))
    page.assumption(population.deathless(numbers))


def _population_totals(page: Page, lake: "Lake", _totals: pd.DataFrame) -> None:
    numbers = lake.table("abundance")
    page.say(population.totals(lake.study, lake.consumption(), numbers, lake.schedule.periods))


def _population_coverage(page: Page, lake: "Lake", _coverage: pd.DataFrame) -> None:
    page.finding(population.odd_years(lake.consumption()))


SENTENCES: dict[str, Callable[[Page, "Lake", pd.DataFrame], None]] = {
    "temperature_occupied": _temperature_occupied,
    "growth": _growth,
    "weight_trends": _weight_trends,
    "species_parameters": _species_parameters,
    "p_values": _p_values,
    "individual_consumption": _individual_consumption,
    "individual_totals": _individual_totals,
    "abundance": _abundance,
    "population_totals": _population_totals,
    "population_coverage": _population_coverage,
}
