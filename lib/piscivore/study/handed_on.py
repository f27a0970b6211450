"""Where the frames that an analyst changed are kept between one notebook and the next.

They lie in handed_on/STUDY/ beside the study file, so that every way of running a notebook finds them. Each
is a CSV file, with a note of the inputs from which it was made. A frame that was not changed leaves no file.
"""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from piscivore.files.checked_tables import open_table
from piscivore.files.problems import InputError, Problem
from piscivore.files.raw_cells.text import is_file
from piscivore.settings.study import Study
from piscivore.study.predators.edits import FRAMES, with_edit

FOLDER = "handed_on"
DRAFTS = "PISCIVORE_DRAFT_HANDED_ON"
"""The environment variable by which `piscivore run` has its notebooks hand on in its draft of the results."""


def kept_folder(study: Study) -> Path:
    """Return the folder beside the study file in which its changed frames are kept."""
    return study.path.parent / FOLDER / study.name


def draft_folder(study: Study, drafts: Path) -> Path:
    """Return the folder in which a run keeps the study's changed frames until it has finished."""
    return drafts / hashlib.sha256(os.fsencode(study.path)).hexdigest()[:8]


def folder_in_use(study: Study, drafts: Path | None = None) -> Path:
    """Return the study's draft folder while it is being run, and else the kept one."""
    if found := drafts or os.environ.get(DRAFTS):
        draft = draft_folder(study, Path(found))
        if draft.is_dir():
            return draft
    return kept_folder(study)


def files_of(folder: Path, name: str) -> tuple[Path, Path]:
    """Return the paths of a frame's table, and of the note on what it was made from."""
    return folder / f"{name}.csv", folder / f"{name}.made-from.txt"


def with_handed_on(study: Study, drafts: Path | None = None) -> Study:
    """Return the study, and the one that it extends, with the changes that their notebooks handed on.

    A frame that was handed on before the inputs changed is not used, and is named in `outdated_edits`.
    """
    folder = folder_in_use(study, drafts)
    if study.base is not None and (base := with_handed_on(study.base, drafts)) is not study.base:
        study = study.with_origin(base=base)
    for name, frame in FRAMES.items():
        table, note = files_of(folder, name)
        if not is_file(table):
            continue
        if is_file(note) and note.read_bytes().strip() == _made_from(study, name):
            study = with_edit(study, name, open_table(table, frame.spec))
        else:
            study = study.with_origin(outdated_edits=(*study.outdated_edits, name))
    return study


def keep(study: Study, name: str, content: bytes) -> None:
    """Keep a changed frame for the later notebooks, whole or not at all."""
    table, note = files_of(folder_in_use(study), name)
    try:
        table.parent.mkdir(parents=True, exist_ok=True)
        note.unlink(missing_ok=True)  # without its note, a table that is half written counts as outdated
        table.write_bytes(content)
        note.write_bytes(_made_from(study, name) + b"\n")
    except OSError as error:
        what = f"The changed frame cannot be kept beside the study file ({error.strerror})."
        fix = "Close it if it is open in another program, or copy the study to a folder of your own."
        raise InputError(Problem(f"{FOLDER}/{study.name}/{table.name}", "", what, fix)) from None


def withdraw(study: Study, name: str) -> None:
    """Remove a frame that was handed on earlier, if there is one."""
    for path in filter(is_file, files_of(folder_in_use(study), name)):
        path.unlink()
    remove_if_empty(study)


def remove_if_empty(study: Study) -> None:
    """Remove the folders beside the study file where they no longer hold a frame."""
    with suppress(OSError):
        kept_folder(study).rmdir()
        kept_folder(study).parent.rmdir()


def _made_from(study: Study, name: str) -> bytes:
    """Return a hash of the study's input files, and of the changed frames that this one is made from."""
    parts = sorted(hashlib.sha256(path.read_bytes()).hexdigest() for path in study.input_files)
    parts += [study.edits[other].sha256 for other in FRAMES[name].made_from if other in study.edits]
    return hashlib.sha256(" ".join(parts).encode()).hexdigest().encode()
