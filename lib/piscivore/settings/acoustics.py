"""An acoustic survey of prey fish."""

from typing import Annotated

from pydantic import Field

from piscivore.files.checked_tables import Column, Table, TableSpec
from piscivore.files.section import Section
from piscivore.settings.growth import LengthWeight

YEAR = Column("year", "integer", "The year of the survey.")
_TRANSECT = Column("transect", "name", "The transect; a year's transects count equally.", required=False)
_DISTANCE = Column("distance_km", "number", "The place along the lake, from any one point.", required=False)

LAYERS = TableSpec(
    "acoustic layers",
    "What the sounder saw in each layer of depth. Give `biomass_kg_ha`, or `number_ha` with `targets`.",
    columns=(
        YEAR,
        _TRANSECT,
        _DISTANCE,
        Column("top_m", "number", "The depth of the layer's top.", minimum=0),
        Column("bottom_m", "number", "The depth of its bottom.", above=0),
        Column("biomass_kg_ha", "number", "Biomass.", required=False, minimum=0, plausible=(0, 10_000)),
        Column("number_ha", "number", "Fish a hectare, from echo integration.", required=False, minimum=0),
    ),
    key=("year", "transect", "top_m"),
)
ECHOES = TableSpec(
    "single targets",
    "One row for each fish that the sounder measured.",
    columns=(
        YEAR,
        _TRANSECT,
        Column("depth_m", "number", "The depth of the fish.", minimum=0),
        Column("target_strength_db", "number", "Its target strength.", maximum=0, plausible=(-90, -15)),
    ),
)
SHARES = TableSpec(
    "species shares",
    "Each prey's share of the acoustic biomass, as nets show it. It changes on a straight line between "
    "the places given. What the shares leave of 1 is other fish.",
    columns=(
        Column("prey", "name", "The prey."),
        Column("top_m", "number", "The share holds from this depth down to the next one given.", minimum=0),
        _DISTANCE,
        Column("share", "number", "The share by weight.", minimum=0, maximum=1),
    ),
    key=("prey", "top_m", "distance_km"),
    wide=("prey", "share"),
)


class LongestPrey(Section):
    """Longer targets than this are other fish, and are left out of the biomass."""

    top_m: float = Field(0, ge=0)
    """The limit holds from this depth down to the next one given."""
    length_mm: float = Field(gt=0)
    """The length of the longest prey there."""


class Targets(Section):
    """Single targets, which give the weight of the fish that were counted."""

    echoes: Annotated[Table, ECHOES]
    """Their strengths."""
    length_weight: LengthWeight
    """Their weight from their length."""
    intercept_db: float = Field(-69.23, ge=-120, lt=0)
    """Strength = slope x log10(length in cm) + intercept. The default is Love's (1977), for any aspect."""
    slope_db: float = Field(20, ge=5, le=60)
    """The slope of that equation."""
    weakest_db: float = Field(-60, lt=0)
    """The threshold of the echo integration. Weaker targets are noise or plankton, and are dropped."""
    longest: list[LongestPrey] = []
    """The longest prey, by depth."""


class Acoustics(Section):
    """Biomass by depth from an echo sounder. A transect that lacks the surface has it estimated."""

    layers: Annotated[Table, LAYERS]
    """Biomass or numbers by year and depth, for the whole lake or by transect."""
    targets: Targets | None = None
    """Needed where the layers give numbers."""
    surface_m: float = Field(1.5, gt=0)
    """The depth down to which biomass is reported as the surface's."""
    surface_years: list[int] = []
    """The years whose surface stands in for a year that never sampled it; all that did, if left out."""
    species_shares: Annotated[Table, SHARES] | None = None
    """Splits the biomass between the prey."""
