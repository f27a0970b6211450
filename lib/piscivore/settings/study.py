"""The top of a study file."""

from typing import Literal, Self

from pydantic import Field, PrivateAttr, model_validator

from piscivore.files.limits import MAX_PREDATORS
from piscivore.files.yaml_file import Section
from piscivore.settings.abundance import Abundance
from piscivore.settings.availability import Availability, OtherPredator
from piscivore.settings.fb4 import Fb4
from piscivore.settings.food_web import FoodWeb
from piscivore.settings.growth_potential import GrowthPotential
from piscivore.settings.options import Options
from piscivore.settings.predators import Predator
from piscivore.settings.prey import Prey
from piscivore.settings.prey_stock import PreyStock
from piscivore.settings.prey_supply import PreySupply
from piscivore.settings.section import InputPath, MonthDay, Name, StudyFile
from piscivore.settings.stocking import Stocking
from piscivore.settings.surveys import PreySurveys
from piscivore.settings.tagged import Tagged
from piscivore.settings.temperature import Temperature
from piscivore.settings.uncertainty import Uncertainty


class Scenario(Section):
    """How a study that extends another answers "what if"."""

    hold: Literal["growth", "p"] = "growth"
    """`growth`: the fish reach the same weights, and p is fitted again. `p`: they keep the base's p."""


class Study(StudyFile):
    """One water and one analysis of it. Its sections decide which notebooks run."""

    format: Literal[1]
    """The version of this file's format."""
    title: str
    """The heading of the report; the file's name unless given."""
    source: str = ""
    """Where the method or the data come from."""
    assumptions: list[str] = []
    """Sentences to show with the results."""
    seed: int = Field(1, ge=0, lt=2**32)
    """Starts the random numbers, so that a run can be repeated."""
    year_starts: MonthDay = MonthDay(1, 1)
    """The first day of the model year."""
    area_ha: float | None = Field(None, gt=0)
    """The water's area. With it, consumption is also given per hectare."""
    energy_to_weight: Literal["conserving", "ratio"] = "conserving"
    """`conserving` carries body energy over, as Fish Bioenergetics 4 does. `ratio` divides each day's gain
    by that day's energy density, as version 3 did. They agree while the density is constant."""
    temperature: Temperature | None = None
    """The water's temperature."""
    prey: Prey | None = None
    """The prey's energy densities."""
    predators: dict[Name, Predator] = Field({}, max_length=MAX_PREDATORS)
    """Each predator, by name."""
    fb4: Fb4 | None = None
    """The runs of Fish Bioenergetics 4 that the predators' cohorts stand for."""
    other_predators: dict[Name, OtherPredator] = {}
    """Predators known only by their biomass and ration, by name."""
    prey_surveys: PreySurveys | None = None
    """Trawl surveys of a prey, and the predators' response to it."""
    prey_stock: PreyStock | None = None
    """How much prey there is."""
    options: Options | None = None
    """What a manager might do."""
    prey_supply: PreySupply | None = None
    """What the prey populations produce."""
    availability: Availability | None = None
    """How much of that the predators can reach."""
    uncertainty: Uncertainty = Uncertainty()
    """The errors of the inputs."""
    stocking: Stocking | None = None
    """What other stocking rates would do."""
    food_web: FoodWeb | None = None
    """Yearly series and the links expected among them."""
    tagged: Tagged | None = None
    """Fish that were weighed more than once."""
    growth_potential: GrowthPotential | None = None
    """Where and when a fish could grow."""
    scenario: Scenario = Scenario()
    """What to hold fixed against the study that this one extends."""
    published: list[InputPath] = []
    """Lists of published results to compare with. They never feed a computed one."""

    _abundance_of_runs: dict[str, Abundance] = PrivateAttr(default_factory=dict)

    @model_validator(mode="after")
    def _set_aside_numbers_of_separate_runs(self) -> Self:
        """Return the study, with the numbers of separate FB4 runs kept where no total can reach them."""
        if self.has_separate_runs:
            for name, predator in self.predators.items():
                self._abundance_of_runs.setdefault(name, predator.abundance)
                self.predators[name] = predator.model_copy(update={"abundance": Abundance()})
        return self

    @property
    def has_separate_runs(self) -> bool:
        """Return whether the cohorts are runs of FB4 that must not be added up."""
        return self.fb4 is not None and not self.fb4.one_population

    def with_numbers_of_runs(self) -> Self:
        """Return the study with the numbers of fish of any separate FB4 runs, for each run's own result."""
        predators = {
            name: fish.model_copy(update={"abundance": self._abundance_of_runs.get(name, fish.abundance)})
            for name, fish in self.predators.items()
        }
        return self.model_copy(update={"predators": predators})

    @property
    def prey_fish(self) -> list[str]:
        """Return the names of the prey that `prey.fish` lists as fish, or none without that section."""
        return self.prey.fish if self.prey else []
