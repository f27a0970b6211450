"""When a study calls for each notebook, and which setting it needs if it does not."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from piscivore.model.food_web.fit import sampler_installed
from piscivore.model.trends import linear_trends
from piscivore.settings.fb4 import ONE_POPULATION
from piscivore.settings.study import Study
from piscivore.study.food_web.build import build_web
from piscivore.study.growth_potential.inputs import read_waters
from piscivore.study.predators import abundance, recruits, stomachs, substances, temperature
from piscivore.study.predators.abundance import NOMINAL
from piscivore.study.predators.fish_sample import on_curve
from piscivore.study.predators.population import comparable_years
from piscivore.study.supply.balance import has_balance
from piscivore.study.surveys.diet import diet_check
from piscivore.study.surveys.gill_nets import prey_index
from piscivore.study.surveys.settings import predators_with, surveys_of
from piscivore.study.uncertainty.errors import study_errors
from piscivore.study.uncertainty.shortfall import with_lake_errors
from piscivore.study.workings import Workings


class Facts:
    """What decides whether a method applies to a study. Each is worked out when it is first asked for."""

    def __init__(self, workings: Workings) -> None:
        """Keep a study's workings, which hold its schedule, its fit and its draws."""
        self.workings = workings
        self.study = workings.study

    @property
    def periods(self) -> pd.DataFrame:
        """Return the table of the study's periods."""
        return self.workings.schedule.periods

    @cached_property
    def numbers(self) -> pd.DataFrame:
        """Return the periods that have a number of fish, with that number."""
        return abundance.start_numbers(self.study, self.periods).dropna(subset="number")

    @property
    def counted(self) -> bool:
        """Return whether any cohort has a number."""
        return not self.numbers.empty

    @cached_property
    def errors(self) -> pd.DataFrame:
        """Return the table of the input errors that the draws use."""
        return study_errors(self.workings.layout).table

    def any_predator_has(self, setting: str) -> bool:
        """Return whether any predator has this setting."""
        return any(getattr(predator, setting) for predator in self.study.predators.values())


@dataclass(frozen=True)
class Method:
    """A method notebook applies to a study that has the `section` and meets `when`, or else `needs` more.

    A report does not list a `quiet` one among the parts that were left out.
    """

    needs: str
    when: Callable[[Facts], object]
    section: str = "predators"
    quiet: bool = False

    def lacks(self, facts: Facts) -> str | None:
        """Return the setting that the study lacks for this method, or None if the method applies."""
        if not getattr(facts.study, self.section):
            return section_in_words(self.section)
        return None if self.when(facts) else setting_to_add(facts.study, self.needs)


def section_in_words(section: str) -> str:
    """Return what a study needs if it lacks this section."""
    return f"the section {section} in the study file"


def setting_to_add(study: Study | None, needs: str) -> str:
    """Return what a study must add for a part that `needs` this. Separate FB4 runs have numbers already."""
    if study and study.has_separate_runs:
        return re.sub(r"(predators\.<name>\.)?abundance\.numbers", ONE_POPULATION, needs)
    return needs


def _follows_a_cohort(periods: pd.DataFrame) -> bool:
    """Return whether any cohort has more than one year."""
    return bool((periods.groupby(["predator", "cohort"])["year"].nunique() > 1).any())


def _three_years(facts: Facts) -> bool:
    """Return whether the study covers at least three years."""
    return facts.periods["year"].nunique() >= 3


def _has_base(facts: Facts) -> bool:
    """Return whether the study extends another that has predators."""
    return bool(facts.study.base and facts.study.base.predators)


def _has_scored_stomachs(facts: Facts) -> bool:
    """Return whether any predator has stomachs that were scored for presence."""
    sampled = (surveys_of(facts.study, name).stomachs for name in predators_with(facts.study, "stomachs"))
    return any(sample and sample.scored for sample in sampled)


def _has_recruits(facts: Facts) -> bool:
    """Return whether given numbers can be set beside those that follow from recruits, at several ages."""
    rates = abundance.mortality_per_day(facts.study, facts.periods)
    carried = recruits.numbers_from_recruits(facts.periods, facts.numbers["number"], rates)
    return carried["age"].nunique() > 1 and bool((facts.numbers["basis"] == "given").any())


def _has_trend_in_p(facts: Facts) -> bool:
    """Return whether any group has enough comparable years for a trend in p."""
    groups = ["predator", "group"]
    comparable = comparable_years(facts.workings.feeding.p_values(), groups)
    yearly = comparable.groupby([*groups, "year"], as_index=False, dropna=False).agg(p=("p", "mean"))
    return not linear_trends(yearly, "p", groups).empty


def _has_measured_errors(facts: Facts) -> bool:
    """Return whether the study has numbers of fish, and an error that was measured by resampling."""
    return facts.counted and bool((with_lake_errors(facts.study, facts.errors)["basis"] == "measured").any())


def _has_prey_index(facts: Facts) -> bool:
    """Return whether the prey surveys give a yearly index."""
    return facts.study.prey_surveys is not None and prey_index(facts.study) is not None


def _of_prey_supply(*path: str) -> Method:
    """Return the method that this setting, under prey_supply, calls for."""

    def is_given(facts: Facts) -> object:
        """Return the setting's value, or None if it or a setting above it is absent."""
        setting: object = facts.study.prey_supply
        for name in path:
            setting = getattr(setting, name, None)
        return setting

    return Method(".".join(["prey_supply", *path]), is_given, "prey_supply")


def _food_web_variant(name: str) -> Method:
    """Return the method that this variant of the food web calls for."""
    return Method(
        f"{name} under food_web.variants",
        lambda facts: facts.study.food_web and name in facts.study.food_web.variants,
        "food_web",
    )


_THREE_YEARS = "stanzas for three or more years"
_AVAILABILITY = "availability, with prey_supply"
_PREY_INDEX = "prey_surveys.trawls or prey_surveys.biomass"

METHODS = {
    # 01 temperature
    "water": Method(
        "temperature.readings", lambda facts: len(temperature.water_by_date(facts.study, facts.periods)[0])
    ),
    "typical_year": Method(
        "stanzas of no particular year", lambda facts: facts.periods["year"].isna().all(), quiet=True
    ),
    "profiles": Method("a predator's surveys.habitat", lambda facts: predators_with(facts.study, "habitat")),
    # 02 growth
    "fish_sample": Method(
        "predators.<name>.weight_at_age.fish",
        lambda facts: any(map(on_curve, facts.study.predators.values())),
    ),
    "weight_at_age": Method(
        "predators.<name>.weight_at_age", lambda facts: facts.any_predator_has("weight_at_age")
    ),
    "growth_curves": Method(
        "predators.<name>.size_at_age", lambda facts: facts.any_predator_has("size_at_age")
    ),
    "yearly_surveys": Method(
        "a predator's surveys.fish",
        lambda facts: predators_with(facts.study, "fish", "length_weight", "growth"),
    ),
    # 03 p fitting
    "p_correlations": Method(_THREE_YEARS, _three_years),
    # 04 individual consumption
    "fb4_runs": Method("fb4", lambda facts: facts.study.fb4, quiet=True),
    "individual_trends": Method("stanzas for several years", lambda facts: _follows_a_cohort(facts.periods)),
    "seasons": Method(
        "predators.<name>.stanzas, with seasons", lambda facts: facts.periods["season"].nunique() > 1
    ),
    "alternative_species": Method(
        "predators.<name>.alternative_species",
        lambda facts: any(fish.alternative_species is not None for fish in facts.study.predators.values()),
    ),
    "substances": Method(
        "prey.contents", lambda facts: any(map(substances.tracked, facts.study.predators.values()))
    ),
    "scenario_one_fish": Method("extends", _has_base),
    "stomach_contents": Method(
        "a predator's surveys.stomachs.weighed",
        lambda facts: any(stomachs.stomach_table(facts.study, name) for name in facts.study.predators),
    ),
    "stomach_index": Method("a predator's surveys.stomachs.scored", _has_scored_stomachs),
    "diet_check": Method(
        "surveys.stomachs, both scored and weighed",
        lambda facts: any(diet_check(facts.study, name) is not None for name in facts.study.predators),
    ),
    # 05 population scaling
    "population_trends": Method(
        "stanzas and abundance.numbers for several years", lambda facts: _follows_a_cohort(facts.numbers)
    ),
    "scenario_population": Method("extends", lambda facts: facts.counted and _has_base(facts)),
    "whole_lake": Method(
        "area_ha and abundance.numbers",
        lambda facts: facts.counted and (facts.numbers["basis"] != NOMINAL).all() and facts.study.area_ha,
    ),
    "prey_numbers": Method(
        "prey.weights", lambda facts: facts.counted and facts.study.prey and facts.study.prey.weights
    ),
    "coves": Method("predators.<name>.coves", lambda facts: facts.any_predator_has("coves")),
    "gill_nets": Method(
        "a predator's surveys.gill_nets", lambda facts: predators_with(facts.study, "gill_nets")
    ),
    "recruits": Method("numbers and survival at several ages, in a typical year", _has_recruits, quiet=True),
    # 06 prey supply
    "acoustics": _of_prey_supply("acoustics"),
    "echo_sizes": _of_prey_supply("acoustics", "targets"),
    "acoustic_species": _of_prey_supply("acoustics", "species_shares"),
    "cove_biomass": _of_prey_supply("coves"),
    # 07 availability
    "prey_balance": Method("prey_stock", lambda facts: has_balance(facts.study)),
    "feeding_trend": Method(_THREE_YEARS, _has_trend_in_p),
    "prey_indices": Method("prey.indices", lambda facts: facts.study.prey and facts.study.prey.indices),
    "supply_and_demand": Method(_AVAILABILITY, lambda facts: facts.study.availability),
    "main_prey": Method("prey_surveys", lambda facts: facts.study.prey_surveys),
    "functional_responses": Method(_PREY_INDEX, _has_prey_index),
    "prey_cycles": Method(_PREY_INDEX, _has_prey_index, quiet=True),
    # 08 sensitivity
    "sobol_indices": Method("uncertainty.errors", lambda facts: len(facts.errors)),
    # 09 uncertainty
    "population_intervals": Method("predators.<name>.abundance.numbers", lambda facts: facts.counted),
    "error_sources": Method("sampled fish or weighed stomachs", _has_measured_errors),
    "consumption_trends": Method(_THREE_YEARS, _three_years),
    "shortfall": Method(_AVAILABILITY, lambda facts: facts.study.availability and facts.counted),
    # 11 food web
    "food_web_links": Method(
        "Piscivore's foodweb extra to be installed", lambda _: sampler_installed(), "food_web", quiet=True
    ),
    "food_web_forecast": Method(
        "an earlier food_web.last_fitted_year",
        lambda facts: len(build_web(facts.study).forecast_years),
        "food_web",
    ),
    "food_web_partition": _food_web_variant("partition"),
    "food_web_ricker": _food_web_variant("ricker"),
    "food_web_two_phase": _food_web_variant("two_phase"),
    "food_web_consumption": _food_web_variant("consumption"),
    # 13 growth potential
    "lake_depths": Method(
        "temperatures by depth",
        lambda facts: read_waters(facts.study).has_profiles,
        "growth_potential",
        quiet=True,
    ),
}
