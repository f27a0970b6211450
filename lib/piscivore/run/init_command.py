"""`piscivore init`: a new study, with its tables and its own copy of the notebooks."""

from pathlib import Path
from typing import Any

from piscivore.analysis.new_study.examples import STUDY, example_files, starter_files
from piscivore.analysis.new_study.folder import write_study

# From anywhere else, the reports of two folders' study.yml would land in the same place.
_NEXT = f"Next, in that folder: piscivore run {STUDY}"
_JUPYTER = (
    "To work through the notebooks, start JupyterLab in that folder, so that the study and its data are "
    "in view too: jupyter lab"
)


def run_init(folder: Path, example: str | None) -> int:
    """Write the starter study or an example, and return 0. Raises InputError rather than overwrite."""
    write_study(folder, starter_files() if example is None else example_files(example))
    print(_written(folder))
    if example is None:
        print("Its numbers are made up: replace them with your own.")
    print(_JUPYTER, _NEXT, sep="\n")
    return 0


def run_init_own(folder: Path, options: dict[str, Any]) -> int:
    """Write a study of the files in `options`, and return the exit status of its check.

    A study that fails its check stays in the folder, to be mended.
    """
    from piscivore.analysis.new_study.draft import Draft, Request
    from piscivore.analysis.new_study.own_files import draft_study
    from piscivore.run.check_command import run_check

    draft = Draft(Request(**options))
    question = draft_study(draft, title=folder.resolve().name)
    write_study(folder, draft.all_files(), more_notebooks=question.more_notebooks)
    print(*draft.columns_taken(), *draft.notes, _written(folder), sep="\n")
    status = run_check(folder / STUDY)
    if status:
        print(f"Mend {folder / STUDY} or the copies in data/, as the errors say.")
    else:
        print(_JUPYTER, _NEXT, sep="\n")
    return status


def _written(folder: Path) -> str:
    """Return the sentence that tells what was written into the folder."""
    return f"Wrote {folder / STUDY}, its tables in data/ and the notebooks in notebooks/."
