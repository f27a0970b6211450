"""Raw surveys of the predators' main prey."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from piscivore.files.checked_tables import Column, Table, TableSpec
from piscivore.files.section import Section
from piscivore.settings.choices import one_of
from piscivore.settings.section import Name
from piscivore.settings.surveys import SITE, VOLUMES, YEAR

TOWS = TableSpec(
    "trawl tows",
    "One row for each tow, including those that caught nothing.",
    columns=(
        YEAR,
        SITE,
        Column("number", "number", "The number of the prey caught.", minimum=0),
        Column("filtered_m3", "number", "The water that the net filtered.", above=0),
        Column(
            "mean_weight_g", "number", "Their mean weight, if they were weighed.", required=False, above=0
        ),
    ),
)
PREY_BIOMASS = TableSpec(
    "prey biomass",
    "A yearly index of the prey's biomass.",
    columns=(YEAR, Column("biomass_kg", "number", "The index.", minimum=0, blank_ok=True)),
    key=("year",),
)
RESPONSES = TableSpec(
    "published functional responses",
    "Type II curves: grams a day = ceiling x biomass / (half-saturation + biomass).",
    columns=(
        Column("predator", "name", "The predator, where there are several.", required=False),
        Column("cohort", "name", "The cohort."),
        Column("ceiling_g_day", "number", "The most that one fish eats.", above=0),
        Column("half_saturation_kg", "number", "The prey biomass at which it eats half of that.", above=0),
    ),
    key=("predator", "cohort"),
)


class Trawls(Section):
    """An index of the prey's numbers and biomass, from midwater tows."""

    tows: Annotated[Table, TOWS]
    """The tows. They are averaged by site, and the sites by year."""
    volumes: Annotated[Table, VOLUMES]
    """The lake's volume by depth."""
    relative_density: dict[Annotated[float, Field(gt=0)], Annotated[float, Field(ge=0)]] = Field(min_length=1)
    """Each band's lower edge (m), and its density over the trawled one, as in `{10: 1, 20: 0.1}`."""
    mean_weight_g: float | None = Field(None, gt=0)
    """The weight of one prey; unless given, the mean of the years in which the catch was weighed."""


class PreySurveys(Section):
    """The predators' main prey. Give `trawls` or `biomass` to fit how their feeding follows it."""

    prey: Name
    """The prey, named as in the diet."""
    trawls: Trawls | None = None
    """Raw trawl catches."""
    biomass: Annotated[Table, PREY_BIOMASS] | None = None
    """An index that was worked out elsewhere, in place of `trawls`."""
    cohorts: list[Name] = []
    """Fit functional responses for these cohorts only."""
    published_responses: Annotated[Table, RESPONSES] | None = None
    """Curves from a publication, to draw beside our daily consumption. No result depends on them."""

    @model_validator(mode="after")
    def _has_one_index(self) -> Self:
        one_of(self, "trawls", "biomass", required=False)
        return self
