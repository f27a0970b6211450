"""Every problem in a study's predators, found by building all that a run would build."""

from piscivore.files.problems import Problems
from piscivore.settings.study import Study
from piscivore.study.predators.abundance_checks import check_numbers
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.cautions import warn_of_schedule
from piscivore.study.predators.diet import check_fish_names
from piscivore.study.predators.fish_sample import samples
from piscivore.study.predators.periods import predator_periods
from piscivore.study.predators.slips import warn_of_slips
from piscivore.study.predators.stomachs import stomach_sample
from piscivore.study.predators.substances import check_substances
from piscivore.study.species import find_species


def check_predators(study: Study, problems: Problems) -> None:
    for name, predator in study.predators.items():
        if predator.alternative_species:
            with problems.collecting():
                find_species(predator.alternative_species, predator.species_table)
        with problems.collecting():
            samples(predator, problems)
            stomach_sample(study, name, problems)
        with problems.collecting():
            check_numbers(study, predator_periods(study, name), problems)
    if study.predators:
        with problems.collecting():
            check_fish_names(study, problems)
        schedule = build_schedule(study, problems)
        check_substances(study, schedule, problems)
        warn_of_schedule(study, schedule, problems)
        warn_of_slips(study, schedule, problems)
