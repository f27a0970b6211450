"""Every problem in a study's predators, found by building all that a run would build."""

from piscivore.study.predators.abundance import check_numbers
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.diet import check_fish_names
from piscivore.study.predators.periods import predator_periods
from piscivore.study.predators.selection import matches
from piscivore.study.predators.substances import check_substances
from piscivore.study.problems import Problems
from piscivore.study.schema.study import Study


def check_predators(study: Study, problems: Problems) -> None:
    for name, predator in study.predators.items():
        with problems.collecting():
            periods = predator_periods(study, name)
            settings = {
                "stages": enumerate(predator.stages),
                "spawning": enumerate(predator.spawning),
                "groups": predator.groups.items(),
            }
            for setting, selectors in settings.items():
                for key, selector in selectors:
                    if not matches(periods, selector).any():
                        place = study.locate("predators", name, setting, key)
                        problems.warn(
                            *place,
                            "It applies to no cohort.",
                            "Check its cohort, sex and ages against the weights.",
                        )
            check_numbers(study, periods, problems)
    if study.predators:
        with problems.collecting():
            check_fish_names(study, problems)
        check_substances(study, build_schedule(study, problems), problems)
