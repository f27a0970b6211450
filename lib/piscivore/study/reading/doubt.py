"""A doubt about what a file means, with each way of reading it as a few changed settings."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from piscivore.files.checked_tables import Table
from piscivore.model.species import Species
from piscivore.settings.study import Study
from piscivore.study.species import find_species


@dataclass(frozen=True)
class Reading:
    """One way to read a file: in words for the user, and as the settings that make Piscivore read it so.

    Attributes
    ----------
    words : str
        Such as "pounds (a usual shape for a bass)".
    changes : mapping
        Nested settings of the study file. With them, the doubt is settled and is not raised again.
    """

    words: str
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class Doubt:
    """Something about a file that its headings and its values do not settle.

    Attributes
    ----------
    text : str
        A question that can follow "In fish.csv, ", such as "is 'weight' in pounds or in kilograms?". For
        pooling it is a statement, such as "the rows of 2 values of 'lake' are pooled."
    readings : tuple of Reading
        The likeliest comes first. For pooling, each is one group alone.
    pooled : Reading, optional
        Where pooling may be meant, the settings by which a user says that it is. Piscivore then goes on
        and warns. Without it, only one of the readings can be right, and Piscivore asks.
    is_choice : bool
        The file is understood, and holds several things of which the study needs one, such as sites.
        `init` then takes the first reading that has a result, and says what each of the others would give.
    has_more_groups : bool
        For pooling, the readings are of the largest groups only, and the column has others.
    """

    text: str
    readings: tuple[Reading, ...]
    pooled: Reading | None = None
    is_choice: bool = False
    has_more_groups: bool = False


@dataclass(frozen=True)
class GivenTable:
    """One of a study's tables, with the place of its setting, such as ("tagged", "captures")."""

    study: Study
    setting: tuple[str, ...]
    table: Table

    def reading(self, words: str, **table_settings: Any) -> Reading:
        """Return a reading that changes only this table's settings, as in `units={"weight_g": "lb"}`."""
        changes: dict[str, Any] = table_settings
        for name in reversed(self.setting):
            changes = {name: changes}
        return Reading(words, changes)

    def species(self) -> Species:
        """Return the species that the table is about, or for the water the study's first.

        Raises InputError if the study names one that is not known.
        """
        study, section = self.study, self.setting[0]
        if section in ("tagged", "growth_potential") or not study.predators:
            fish = getattr(study, section, None) if section != "temperature" else None
            fish = fish or study.tagged or study.growth_potential
            assert fish is not None
            return find_species(fish.species, fish.species_table)
        name = self.setting[1] if section == "predators" else next(iter(study.predators))
        predator = study.predators[name]
        staged = [stage.species for stage in predator.stages if stage.species is not None]
        return find_species(predator.species or (staged[-1] if staged else name), predator.species_table)
