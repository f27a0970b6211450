"""Every problem in a study's predators, found by building all that a run would build."""

import numpy as np
import pandas as pd

from piscivore.model.energy_density import NOTICEABLE_STEP, step_at_cutoff
from piscivore.study.predators.abundance import check_numbers
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.diet import check_fish_names
from piscivore.study.predators.periods import predator_periods
from piscivore.study.predators.schedule import Schedule
from piscivore.study.predators.selection import matches
from piscivore.study.predators.substances import check_substances
from piscivore.study.problems import Problems
from piscivore.study.schema.selectors import Selector
from piscivore.study.schema.study import Study
from piscivore.study.species import find_species, species_warnings


def check_predators(study: Study, problems: Problems) -> None:
    for name, predator in study.predators.items():
        if predator.alternative_species:
            with problems.collecting():
                find_species(predator.alternative_species, predator.species_table)
        with problems.collecting():
            periods = predator_periods(study, name)
            _warn_of_idle_settings(study, name, periods, problems)
            check_numbers(study, periods, problems)
    if study.predators:
        with problems.collecting():
            check_fish_names(study, problems)
        schedule = build_schedule(study, problems)
        check_substances(study, schedule, problems)
        _warn_of_species(schedule, problems)


def _warn_of_species(schedule: Schedule, problems: Problems) -> None:
    for stage, species in enumerate(schedule.species):
        for warning in species_warnings(species):
            problems.warn(warning.file, warning.place, warning.what, warning.fix)
        uses_own_energy = (schedule.periods["stage"] == stage) & np.isnan(schedule.body_energy_j_g[0])
        weights_g = schedule.periods.loc[uses_own_energy, ["start_weight_g", "end_weight_g"]].stack()
        if species.prededeq == 2 and weights_g.min() <= species.cutoff <= weights_g.max():
            step = abs(float(step_at_cutoff(species)))
            if step > NOTICEABLE_STEP:
                what = f"Its two lines of energy density are {step:.1%} apart at {species.cutoff:g} g."
                problems.warn(
                    species.name, "", what, "Growth pauses or jumps there; body_energy can replace them."
                )


def _warn_of_idle_settings(study: Study, name: str, periods: pd.DataFrame, problems: Problems) -> None:
    predator = study.predators[name]
    selectors: dict[tuple[str, str | int], Selector] = {
        **{("stages", index): stage for index, stage in enumerate(predator.stages)},
        **{("spawning", index): event for index, event in enumerate(predator.spawning)},
        **{("groups", group): selector for group, selector in predator.groups.items()},
    }
    for setting, selector in selectors.items():
        if not matches(periods, selector).any():
            fix = "Check its cohort, sex and ages against the weights."
            problems.warn(*study.locate("predators", name, *setting), "It applies to no cohort.", fix)
