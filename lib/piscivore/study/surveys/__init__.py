"""From raw surveys to the tables that a study otherwise gives directly."""

from piscivore.study.surveys.diet import survey_diet
from piscivore.study.surveys.gill_nets import survey_numbers
from piscivore.study.surveys.growth import survey_stanzas
from piscivore.study.surveys.habitat import survey_temperature

__all__ = ["survey_diet", "survey_numbers", "survey_stanzas", "survey_temperature"]
