"""Finding a predator's surveys in a study."""

from piscivore.files.problems import InputError, Problem
from piscivore.settings.study import Study
from piscivore.settings.surveys import PredatorSurveys


def surveys_of(study: Study, name: str) -> PredatorSurveys:
    """The predator's surveys; empty if it has none."""
    return study.predators[name].surveys or PredatorSurveys()


def predators_with(study: Study, *settings: str) -> list[str]:
    """The predators whose surveys have any of these settings."""
    return [
        name for name in study.predators if any(getattr(surveys_of(study, name), one) for one in settings)
    ]


def setting_problem(study: Study, name: str, setting: str, what: str, fix: str) -> Problem:
    return Problem(*study.locate("predators", name, "surveys", *setting.split(".")), what, fix)


def adult_length_mm(study: Study, name: str) -> float:
    length_mm = surveys_of(study, name).adult_length_mm
    if length_mm is None:
        what, fix = (
            "It is missing, and fish are put into stages by it.",
            "Give the length at maturity, in mm.",
        )
        raise InputError(setting_problem(study, name, "adult_length_mm", what, fix))
    return length_mm
