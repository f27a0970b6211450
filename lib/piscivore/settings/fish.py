"""What the sections that follow one kind of fish share."""

from typing import Annotated

from piscivore.files.checked_tables import Table
from piscivore.files.section import Section
from piscivore.settings.predators import DIET, BodyEnergy
from piscivore.settings.section import InputPath


class Fish(Section):
    """Which fish, and what it eats. The energy of its prey comes from the study's `prey`."""

    species: str | int
    """A row of the species table, by name or number."""
    species_table: InputPath | None = None
    """Your own Fish Bioenergetics 4 parameter table, in place of the one that comes with Piscivore."""
    overrides: dict[str, float] = {}
    """Single parameters to replace, by their column's name."""
    body_energy: BodyEnergy | None = None
    """The fish's energy density; the species table's unless given."""
    diet: Annotated[Table, DIET] | None = None
    """The diet by wet weight, for all the fish. It is not needed where the study has one prey."""
