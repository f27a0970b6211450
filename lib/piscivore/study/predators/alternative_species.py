"""How much the choice between two rows of parameters changes consumption."""

from dataclasses import replace

import pandas as pd

from piscivore.settings.study import Study
from piscivore.study.predators.feeding import Feeding, fit_schedule
from piscivore.study.predators.periods import KEY
from piscivore.study.species import find_species


def with_alternative_species(study: Study, feeding: Feeding) -> pd.DataFrame:
    """One fish's consumption in each period, and again with `alternative_species` for all ages."""
    schedule = feeding.schedule
    species, stage = list(schedule.species), schedule.periods["stage"].copy()
    for name, predator in study.predators.items():
        if predator.alternative_species is not None:
            stage[schedule.periods["predator"] == name] = len(species)
            species.append(find_species(predator.alternative_species, predator.species_table))
    other = fit_schedule(
        replace(schedule, species=tuple(species), periods=schedule.periods.assign(stage=stage))
    )
    table = schedule.periods[KEY].assign(
        species=[schedule.species[one].name for one in schedule.periods["stage"]],
        alternative=[species[one].name for one in stage],
        consumption_g=feeding.consumption_g.sum(axis=0),
        alternative_consumption_g=other.consumption_g.sum(axis=0),
    )
    return table[stage != schedule.periods["stage"]].reset_index(drop=True)
