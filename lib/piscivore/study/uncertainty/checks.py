"""Whether each error in the study file names something that the study has."""

from piscivore.files.problems import Problems, did_you_mean
from piscivore.settings.study import Study
from piscivore.settings.uncertainty import INPUTS, WHOLE_LAKE, InputUncertainty
from piscivore.study.predators.diet import prey_names
from piscivore.study.predators.periods import predator_periods
from piscivore.study.predators.physiology import predator_species
from piscivore.study.predators.selection import matches


def check_uncertainty(study: Study, problems: Problems) -> None:
    """An error that applies to nothing would narrow the intervals unnoticed."""
    for name, error in study.uncertainty.errors.items():
        place = "uncertainty", "errors", name
        if error.predator and error.predator not in study.predators:
            what = f"'{error.predator}' is not one of the predators."
            problems.error(
                *study.locate(*place, "predator"), what, did_you_mean(error.predator, study.predators)
            )
            continue
        predators = [error.predator] if error.predator else list(study.predators)
        with problems.collecting():
            if error.prey and error.prey not in (prey := _prey_names(study, error)):
                what = f"'{error.prey}' is not one of the prey."
                problems.error(*study.locate(*place, "prey"), what, did_you_mean(error.prey, prey))
            if error.input not in INPUTS and predators:
                _check_parameter(study, predators, name, problems)
            if error.selects_cohorts and not any(
                matches(predator_periods(study, predator), error).any() for predator in predators
            ):
                fix = "Spell its cohort, sex and ages as in the weights."
                problems.error(*study.locate(*place), "This error applies to no cohort.", fix)


def _prey_names(study: Study, error: InputUncertainty) -> set[str]:
    if error.input in WHOLE_LAKE:
        return set(study.prey_supply.populations) if study.prey_supply else set()
    return prey_names(study)


def _check_parameter(study: Study, predators: list[str], name: str, problems: Problems) -> None:
    error, place = study.uncertainty.errors[name], ("uncertainty", "errors", name)
    read = [
        predator_species(study, predator, stages).parameters()
        for predator in predators
        for stages in [[], *([stage] for stage in study.predators[predator].stages if stage.species)]
        if stages or study.predators[predator].species or not study.predators[predator].stages
    ]
    values = [abs(float(one[error.input])) for one in read if error.input in one]
    if read and not values:
        fix = "Name `activity` instead." if error.input in ("act", "bact") else "Remove this error."
        problems.error(
            *study.locate(*place, "input"), f"The species' equations do not use {error.input.upper()}.", fix
        )
    elif error.sd and values and 0 < min(values) < 3 * error.sd:
        what = f"With this SD, {error.input.upper()} ({min(values):g}) changes its sign in some draws."
        problems.warn(*study.locate(*place, "sd"), what, "Give a cv if it cannot.")
