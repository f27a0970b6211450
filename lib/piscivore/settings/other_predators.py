"""Predators known too poorly for an energy budget."""

from typing import Annotated

from pydantic import Field

from piscivore.files.section import Section
from piscivore.settings.section import Name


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
