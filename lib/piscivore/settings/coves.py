"""Densities in coves, and what they say of the whole lake."""

from typing import Annotated

from pydantic import Field

from piscivore.files.checked_tables import Column, Table, TableSpec
from piscivore.files.section import Section
from piscivore.settings.section import MonthDay

DENSITIES = TableSpec(
    "cove densities",
    "Fish counted in coves. Samples of one age are averaged, so enter a zero where a cove held none.",
    columns=(
        Column("year", "integer", "The year of the sample.", required=False),
        Column("cove", "name", "The cove.", required=False),
        Column("age", "integer", "The age, in years.", minimum=0),
        Column("number_per_ha", "number", "Fish in a hectare of the cove.", minimum=0),
    ),
    key=("year", "cove", "age"),
)


class CoveDensities(Section):
    """Numbers in the whole lake from densities in its coves, used where `abundance.numbers` is not given."""

    littoral_share: float = Field(gt=0, le=1)
    """The share of the lake that is like the coves."""
    open_water_factors: dict[Annotated[int, Field(ge=0)], Annotated[float, Field(ge=0)]] = Field(min_length=1)
    """For each age that coves sample well, the density in open water over that in coves."""
    date: MonthDay
    """When the coves were sampled. `abundance.survival` carries the numbers to other dates and older ages."""
    densities: Annotated[Table, DENSITIES] | None = None
    """The counts. Without them, only the factors from cove to lake are shown."""
