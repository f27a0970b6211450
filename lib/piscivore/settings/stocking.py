"""The stocking section: a stocked predator, its main prey, and the rates to try."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from piscivore.files.yaml_file import Section
from piscivore.settings.growth import LengthWeight
from piscivore.settings.prey_supply import require_ages
from piscivore.settings.section import Name

Share = Annotated[float, Field(ge=0, le=1)]
Stocked = Annotated[int, Field(ge=0, le=10**10)]
_MOST_VALUES = 2_000_000


class PredatorAge(Section):
    """An age class of the predator today."""

    age: int = Field(ge=1)
    """The age, in years."""
    number: float = Field(ge=0, le=1e12)
    """The number at the start of the year."""
    weight_g: float = Field(gt=0, le=500_000)
    """The mean weight at the end of the year."""
    survival: Share
    """The share that lives through the year, fishing included."""


class FirstYearMortality(Section):
    """The share of stocked fish that dies in its first year. It falls as larvae grow plentiful."""

    starved: Share
    """With no larvae."""
    sated: Share
    """With larvae without limit."""
    larvae_per_predator: float = Field(gt=0)
    """The larvae for each predator that take it 63% of the way from one to the other."""


class WeightRatio(Section):
    """Weight at age over today's. It rises as prey grow plentiful."""

    starved: float = Field(gt=0, le=10)
    """With no prey."""
    sated: float = Field(gt=0, le=10)
    """With prey without limit."""
    prey_per_predator: float = Field(gt=0)
    """The prey for each predator that take it 63% of the way from one to the other."""


class LegalSize(Section):
    """The size at which anglers may keep a fish."""

    length_mm: float = Field(gt=0)
    """The limit."""
    cv: float = Field(0.15, gt=0, le=1)
    """The SD of lengths within an age, as a share of the limit."""


class CitationSize(Section):
    """The size of a trophy fish."""

    weight_g: float = Field(gt=0)
    """The limit."""
    cv: float = Field(0.25, gt=0, le=1)
    """The SD of weights within an age, as a share of the limit."""


class StockedPredator(Section):
    """A predator that does not spawn in the lake."""

    name: Name
    """Its name."""
    ages: list[PredatorAge] = Field(min_length=1)
    """Every age from 1 to the oldest."""
    length_weight: LengthWeight
    """Gives its length from its weight."""
    first_year_mortality: FirstYearMortality
    """How its first year depends on the prey."""
    weight_ratio: WeightRatio
    """How its growth depends on the prey."""
    legal: LegalSize
    """The legal size."""
    citation: CitationSize
    """The trophy size."""

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        """Return the section, if its ages run from 1, and fed fish survive and weigh no less than starved
        ones.
        """
        require_ages([row.age for row in self.ages], 1, "ages")
        if self.first_year_mortality.sated > self.first_year_mortality.starved:
            raise ValueError("More fed fish die than starved ones. Swap the two in `first_year_mortality`.")
        if self.weight_ratio.sated < self.weight_ratio.starved:
            raise ValueError("Fed fish weigh less than starved ones. Swap the two in `weight_ratio`.")
        return self


class Predation(Section):
    """The share of prey lost to N predators: most x (1 - exp(-per_predator x N))^3."""

    most: Share
    """The loss to predators without number."""
    per_predator: float = Field(ge=0)
    """How fast the loss rises."""


class PreyAge(Section):
    """An age class of the prey, and what kills it on the way there from the age before, or from hatching."""

    age: int = Field(ge=0)
    """The age, in years."""
    number: float = Field(gt=0, le=1e16)
    """The number today; at age 0, at the end of the first growth season."""
    base_mortality: Share
    """The share that dies without the predator."""
    to_stocked: Predation = Predation(most=0, per_predator=0)
    """The share added by the year's stocked fish."""
    to_older: Predation = Predation(most=0, per_predator=0)
    """The share added by predators aged 1 and more."""

    @model_validator(mode="after")
    def _leaves_no_more_dead_than_alive(self) -> Self:
        """Return the age class, unless its causes of death could add up to more than 1."""
        total = self.base_mortality + self.to_stocked.most + self.to_older.most
        if total > 1 + 1e-9:  # parts that add up to 1 may pass it by rounding
            raise ValueError(f"Its mortality could reach {total:.4g}. Make its parts add up to 1 or less.")
        return self


class Recruitment(Section):
    """Larvae from S spawners: S x exp(productivity x (1 - S / spawners)), times a lognormal error."""

    productivity: float = Field(gt=0, le=20)
    """The natural logarithm of the larvae a spawner leaves when spawners are few."""
    spawners: float = Field(gt=0)
    """The stock at which each spawner leaves one larva."""
    log_sd: float = Field(ge=0, le=3)
    """The SD of the logarithm of larvae, from year to year."""


class StockedPrey(Section):
    """The prey that the predator depends on. All aged 1 and more spawn."""

    name: Name
    """Its name."""
    ages: list[PreyAge] = Field(min_length=2)
    """Every age from 0 to the oldest."""
    recruitment: Recruitment
    """How its larvae depend on its spawners."""

    @model_validator(mode="after")
    def _has_every_age(self) -> Self:
        """Return the section, if its ages run from 0 without a gap."""
        require_ages([row.age for row in self.ages], 0, "ages")
        return self


class Stocking(Section):
    """What stocking more or fewer predators would do to the fishery."""

    current_rate: Stocked = Field(gt=0)
    """The number stocked in a year today."""
    rates: list[Stocked] = Field(min_length=1, max_length=50)
    """The numbers to compare."""
    predator: StockedPredator
    """The stocked fish."""
    prey: StockedPrey
    """Its prey."""
    years: int = Field(10, ge=2, le=100)
    """The years to simulate. Year 1 is today, and a new rate starts in year 2."""
    from_year: int = Field(5, ge=1)
    """The first year that results are summarized over."""
    to_year: int = Field(8, ge=2)
    """The last such year."""
    replicates: int = Field(500, ge=2, le=20_000)
    """The runs at each rate."""
    declines_percent: list[Annotated[float, Field(ge=0, lt=100)]] = Field([10, 25, 50], min_length=1)
    """The declines to give the chance of."""

    @model_validator(mode="after")
    def _can_be_run(self) -> Self:
        """Return the section, if its reported years are simulated, its rates differ, and it is not too
        large.
        """
        if not self.from_year <= self.to_year <= self.years:
            what = f"Years {self.from_year} to {self.to_year} are not among the {self.years} simulated."
            raise ValueError(f"{what} Correct `from_year`, `to_year` or `years`.")
        if len(set(self.rates)) < len(self.rates):
            raise ValueError("A rate is listed twice. List each of `rates` once.")
        if self.replicates * self.years * len(self.rates) > _MOST_VALUES:
            raise ValueError(f"Replicates x years x rates passes {_MOST_VALUES:,}. Lower `replicates`.")
        return self
