"""From a study file to a Study that has passed every check."""

from pathlib import Path

from piscivore.files.problems import Problems
from piscivore.settings.study import Study
from piscivore.study.food_web.build import check_food_web
from piscivore.study.growth_potential.inputs import check_growth_potential
from piscivore.study.handed_on import with_handed_on
from piscivore.study.idle_settings import check_idle_settings
from piscivore.study.predators.checks import check_predators
from piscivore.study.predators.diet import check_prey_weights
from piscivore.study.predators.recruits import check_coves
from piscivore.study.predators.size_at_age import check_size_at_age
from piscivore.study.published import check_published
from piscivore.study.stocking import check_stocking
from piscivore.study.study_file import read_study
from piscivore.study.supply.checks import check_availability, check_other_predators, check_prey_supply
from piscivore.study.survey_checks import check_surveys
from piscivore.study.tagged.checks import check_tagged
from piscivore.study.uncertainty import check_uncertainty

CHECKS = (
    check_predators,
    check_size_at_age,
    check_coves,
    check_prey_weights,
    check_other_predators,
    check_prey_supply,
    check_availability,
    check_stocking,
    check_food_web,
    check_tagged,
    check_growth_potential,
    check_surveys,
    check_uncertainty,
    check_published,
    check_idle_settings,
)


def load_study(path: str | Path) -> Study:
    """Read and check a study. Raises one InputError with every error in it.

    A relative path is tried from the current folder, then from the two above it, so that a notebook finds
    the same study whether it runs in notebooks/, in notebooks/methods/ or beside them. Frames that the
    study's notebooks have changed and handed on count in place of the files, and are in its `edits`.
    """
    problems = Problems()
    study = inspect_study(path, problems)
    problems.raise_errors()
    assert study is not None
    return study


def load_files(path: str | Path) -> Study:
    """Return the study as `load_study` does, but as its files alone give it."""
    problems = Problems()
    study = read_study(path, CHECKS, problems)
    problems.raise_errors()
    assert study is not None
    return study


def inspect_study(path: str | Path, problems: Problems) -> Study | None:
    """As `load_study`, but errors and warnings go to `problems`. The study is usable if none is an error."""
    study = read_study(path, CHECKS, problems)
    if study is not None and not problems.errors:
        with problems.collecting():
            study = with_handed_on(study)
    return study
