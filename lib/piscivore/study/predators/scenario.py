"""How results differ from those of the base study, or with another row of the species table."""

from dataclasses import replace

import pandas as pd

from piscivore.settings.study import Study
from piscivore.study.predators.feeding import Feeding, fit_schedule
from piscivore.study.predators.periods import KEY, LABELS
from piscivore.study.species import find_species


def difference(base: pd.DataFrame, changed: pd.DataFrame, by: list[str], values: list[str]) -> pd.DataFrame:
    """For rows in both tables: each value in the base, in this study, and the change in percent."""
    both = base[[*by, *values]].merge(changed[[*by, *values]], on=by, suffixes=("_base", ""))
    table = both[by].copy()
    for value in values:
        before, after = both[f"{value}_base"], both[value]
        table[f"base_{value}"], table[value] = before, after
        table[f"{value}_change_percent"] = 100 * (after - before) / before.abs().where(before != 0)
    return table


def shared_periods(base: pd.DataFrame, changed: pd.DataFrame) -> pd.DataFrame:
    """The labels and `days` of the periods that both tables have, and that are as long in both."""
    return changed[[*LABELS, "days"]].merge(base[[*KEY, "days"]])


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
