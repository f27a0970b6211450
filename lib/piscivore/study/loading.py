"""From a study file to a Study that has passed every check."""

from pathlib import Path

from piscivore.files.problems import Problems
from piscivore.questions import QUESTIONS, imported
from piscivore.settings.study import Study
from piscivore.study.handed_on import with_handed_on
from piscivore.study.idle_settings import check_idle_settings
from piscivore.study.published import check_published
from piscivore.study.reading.weighing import check_reading
from piscivore.study.study_file import read_study
from piscivore.study.survey_checks import check_surveys
from piscivore.study.uncertainty.checks import check_uncertainty

# Each question's own checks come first, and then those that span several sections.
CHECKS = (
    *(imported(address) for question in QUESTIONS for address in question.checks),
    check_surveys,
    check_uncertainty,
    check_published,
    check_idle_settings,
    check_reading,
)


def load_study(path: str | Path) -> Study:
    """Return a study, read from its file and checked.

    Frames that the study's notebooks have changed and handed on count in place of the files, and are in
    its `edits`.

    Parameters
    ----------
    path : str or Path
        The study file. A relative path is tried from the current folder, then from the two above it, so
        that a notebook finds the same study whether it runs in notebooks/, in notebooks/methods/ or beside
        them.

    Returns
    -------
    Study
        Its settings and tables, with what is doubtful in its `warnings`.

    Raises
    ------
    InputError
        Once, with every error that was found.
    """
    problems = Problems()
    study = inspect_study(path, problems)
    problems.raise_errors()
    assert study is not None
    return study


def load_files(path: str | Path) -> Study:
    """Return a checked study as its files alone give it, without frames that notebooks handed on.

    Raises one InputError with every error in it.
    """
    problems = Problems()
    study = read_study(path, CHECKS, problems)
    problems.raise_errors()
    assert study is not None
    return study


def inspect_study(path: str | Path, problems: Problems) -> Study | None:
    """Return a study, and add its errors and warnings to `problems` instead of raising them.

    The result is None if the file cannot be read as a study, and is usable only if no error was added.
    """
    study = read_study(path, CHECKS, problems)
    if study is not None and not problems.errors:
        with problems.collecting():
            study = with_handed_on(study)
    return study
