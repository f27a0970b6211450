"""How a run keeps its notebooks on the same inputs: which wait for which, and what each one rested on."""

import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from piscivore.files.raw_cells.text import is_file
from piscivore.present.tables.csv_output import read_csv
from piscivore.questions import NUMBERED_NOTEBOOKS
from piscivore.run.plan import Notebook, notebook_name
from piscivore.settings.study import Study
from piscivore.study import handed_on
from piscivore.study.loading import load_study
from piscivore.study.predators.edits import FRAMES, departures

if TYPE_CHECKING:
    from nbformat import NotebookNode

# The frame that each notebook hands on, in the order in which they do.
MADE_BY = {notebook_name(frame.notebook): name for name, frame in FRAMES.items()}

_LAST_CELL = "__import__('piscivore.run.handing_on').run.handing_on.show_departures(globals(), {!r}, {!r})"


def start_draft(study: Study, chosen: list[Notebook], drafts: Path) -> None:
    """Make the run's own folder of frames, with the kept ones that no chosen notebook will make anew."""
    draft = handed_on.draft_folder(study, drafts)
    draft.mkdir(parents=True)
    remade = {MADE_BY.get(notebook.name) for notebook in chosen}
    for name in FRAMES.keys() - remade:
        for path in filter(is_file, handed_on.files_of(handed_on.kept_folder(study), name)):
            shutil.copyfile(path, draft / path.name)


def keep_draft(study: Study, drafts: Path) -> list[str]:
    """Put the run's frames beside the study file, and return the names of the earlier ones that are gone."""
    draft, kept = handed_on.draft_folder(study, drafts), handed_on.kept_folder(study)
    withdrawn = []
    for name in FRAMES:
        new_files, old_files = handed_on.files_of(draft, name), handed_on.files_of(kept, name)
        if is_file(new_files[0]):
            kept.mkdir(parents=True, exist_ok=True)
            for new, old in zip(new_files, old_files, strict=True):
                if is_file(new):
                    shutil.copyfile(new, old)
        elif is_file(old_files[0]):
            withdrawn.append(name)
            for old in filter(is_file, old_files):
                old.unlink()
    handed_on.remove_if_empty(study)
    return withdrawn


def may_hand_on_changes(notebook: Notebook) -> bool:
    """Return whether the other notebooks must wait for this one, since it may change a frame."""
    return notebook.name in MADE_BY and not notebook.is_as_shipped()


def frames_used(notebook: str, hashes: Mapping[str, str]) -> dict[str, str]:
    """Return, of the hashes of the changed frames, those that bear on a notebook's results."""
    listed = NUMBERED_NOTEBOOKS.get(notebook)
    used = tuple(FRAMES) if listed is None or listed.frames is None else listed.frames
    return {name: hashes[name] for name in used if name in hashes}


def with_last_cell(notebook: "NotebookNode", study: Study, output_dir: Path) -> "NotebookNode":
    """Return the notebook with a last cell that shows its departures from what was handed on."""
    import nbformat

    cell = nbformat.v4.new_code_cell(_LAST_CELL.format(str(study.path), str(output_dir)))
    cell.metadata.update(tags=[], papermill={})
    notebook.cells.append(cell)
    return notebook


def take_last_cell(notebook: "NotebookNode") -> list[str]:
    """Remove the cell of `with_last_cell` from the executed notebook, and return the departures that it
    found.
    """
    outputs = notebook.cells.pop().get("outputs", [])
    return [name for output in outputs for name in output.get("metadata", {}).get("departures", [])]


def show_departures(variables: Mapping[str, Any], study: str, output_dir: str) -> None:
    """Display, in the kernel of a notebook that has run, the inputs in which it departs from the study."""
    from IPython.display import display

    tables = {path.stem: read_csv(path) for path in Path(output_dir, "tables").glob("*.csv")}
    found = departures(load_study(study), variables, tables)
    display({"text/plain": ""}, metadata={"departures": found}, raw=True)
