"""What keeps prey from predators, and the other predators that share it."""

from typing import Annotated, Literal

from pydantic import Field

from piscivore.files.checked_tables import Column, Table, TableSpec
from piscivore.files.yaml_file import Section
from piscivore.settings.section import SELECTOR_COLUMNS, MonthDay, Name, Selector

COHORT_COLUMNS = tuple(
    column
    for column in SELECTOR_COLUMNS
    if column.name in ("predator", "cohort", "age", "from_age", "to_age")
)
SWALLOWED_SHARES = TableSpec(
    "swallowed shares",
    "The share of each age of prey that a cohort can swallow, of those in the sizes that predators take.",
    columns=(
        *COHORT_COLUMNS,
        Column("prey", "name", "The prey."),
        Column(
            "prey_age",
            "integer",
            "Its age. An age without a row has the share of the next younger.",
            minimum=0,
        ),
        Column("share", "number", "The share of its surplus production.", minimum=0, maximum=1),
    ),
    key=(*(column.name for column in COHORT_COLUMNS), "prey", "prey_age"),
)


class PreySizes(Section):
    """The sizes at which predators take a prey at all."""

    shortest_mm: float = Field(0, ge=0)
    """Shorter prey are ignored."""
    longest_mm: float | None = Field(None, gt=0)
    """Longer prey are not caught, whatever the predator's gape."""


class Gape(Section):
    """The longest prey that a predator of length L can swallow: intercept + slope x L + quadratic x L x L."""

    slope: float = Field(ge=0)
    """On its own, the prey's length as a share of the predator's."""
    intercept: float = 0
    """The constant."""
    quadratic: float = 0
    """The coefficient of the square."""
    unit: Literal["mm", "cm", "in"] = "mm"
    """The unit of both lengths in the equation."""


class Separation(Selector):
    """A part of the year in which some cohorts and a prey live in different water."""

    prey: Name
    """The prey."""
    prey_ages: list[Annotated[int, Field(ge=0)]] = []
    """Only these ages of it; all unless given."""
    start: MonthDay
    """The first day apart."""
    end: MonthDay
    """The last day apart. It may fall in the next year."""


class Reach(Section):
    """What one predator can reach."""

    gape: dict[Name, Gape] = {}
    """The limit for each prey. It needs the predator's `length_weight`. A prey left out always fits."""
    apart: list[Separation] = []
    """When it does not meet a prey."""


class Availability(Section):
    """Sets the surplus production in `prey_supply` against what the predators eat."""

    prey: dict[Name, PreySizes] = {}
    """The limits of behaviour, for each prey."""
    predators: dict[Name, Reach] = {}
    """The limits of gape and of habitat, for each predator."""
    swallowed_shares: Annotated[Table, SWALLOWED_SHARES] | None = None
    """Shares from another source, shown beside those computed from the gape."""
    morphology: Literal["gape", "swallowed_shares"] = "gape"
    """Which of the two is used."""
    more_demand: float = Field(0.5, gt=0, le=100)
    """The report tells how much more prey it would take if a predator ate this much more; 0.5 is 50%."""


class CoveExpansion(Section):
    """How coves differ from the rest of the lake."""

    littoral_share: float = Field(gt=0, le=1)
    """The share of the lake that is like the coves."""
    open_water_factor: float = Field(ge=0)
    """Biomass in a hectare of open water over that in a hectare of cove."""


class OtherPredator(Section):
    """A predator's yearly consumption. Give `biomass_kg_ha` with `yearly_ration`, or else `eats_share_of`."""

    diet: dict[Name, Annotated[float, Field(ge=0)]] = Field(min_length=1)
    """Each prey's share of the weight eaten. They add up to 1; call any unlisted prey `other`."""
    biomass_kg_ha: float | None = Field(None, ge=0)
    """Its standing stock."""
    coves: CoveExpansion | None = None
    """Give this where the standing stock is that of coves, not of the whole lake."""
    yearly_ration: float | None = Field(None, ge=0)
    """Kilograms eaten in a year by a kilogram of standing stock."""
    eats_share_of: dict[Name, Annotated[float, Field(ge=0)]] = {}
    """Its consumption as a share of that of one of `predators`, as in `largemouth bass: 0.01`."""
