"""How results differ from those of the base study, or with another row of the species table."""

from dataclasses import replace

import pandas as pd

from piscivore.settings.study import Study
from piscivore.study.predators.feeding import Feeding, fit_schedule
from piscivore.study.predators.periods import KEY, LABELS
from piscivore.study.species import find_species


def difference(base: pd.DataFrame, changed: pd.DataFrame, by: list[str], values: list[str]) -> pd.DataFrame:
    """Return each of the columns `values` in the base, in the changed table, and the change in percent.

    Rows are matched on the columns `by`, and only those in both tables are kept.
    """
    both = base[[*by, *values]].merge(changed[[*by, *values]], on=by, suffixes=("_base", ""))
    table = both[by].copy()
    for value in values:
        before = both[f"{value}_base"]
        after = both[value]
        table[f"base_{value}"], table[value] = before, after
        table[f"{value}_change_percent"] = 100 * (after - before) / before.abs().where(before != 0)
    return table


def shared_periods(base: pd.DataFrame, changed: pd.DataFrame) -> pd.DataFrame:
    """Return the labels and `days` of the periods that both tables have, and that are as long in both."""
    return changed[[*LABELS, "days"]].merge(base[[*KEY, "days"]])


def with_alternative_species(study: Study, feeding: Feeding) -> pd.DataFrame:
    """Return one fish's consumption (g) in each period, and again with its predator's alternative species.

    Only predators that set `alternative_species` have rows. That species then serves for all their ages.
    """
    schedule = feeding.schedule
    species = list(schedule.species)
    stage = schedule.periods["stage"].copy()
    for name, predator in study.predators.items():
        if predator.alternative_species is not None:
            stage[schedule.periods["predator"] == name] = len(species)
            species.append(find_species(predator.alternative_species, predator.species_table))
    other = fit_schedule(
        replace(schedule, species=tuple(species), periods=schedule.periods.assign(stage=stage))
    )
    table = schedule.periods[KEY].assign(
        species=[schedule.species[position].name for position in schedule.periods["stage"]],
        alternative=[species[position].name for position in stage],
        consumption_g=feeding.consumption_g.sum(axis=0),
        alternative_consumption_g=other.consumption_g.sum(axis=0),
    )
    return table[stage != schedule.periods["stage"]].reset_index(drop=True)
