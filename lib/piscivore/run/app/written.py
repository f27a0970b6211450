"""Writing a form's study into its folder, without ever losing what someone changed there by hand."""

import hashlib
from functools import lru_cache
from pathlib import Path

from pydantic import BaseModel, ValidationError

from piscivore.analysis.new_study.examples import STUDY, Files
from piscivore.present.tables.csv_output import write_text
from piscivore.run.app.form import Form, SafePath
from piscivore.run.output_folder import file_hash, free_folder

_WRITTEN = Path("app", "written.json")
SET_ASIDE = "edited by hand"


class Written(BaseModel):
    """What the app last wrote into a study's folder, and from which form."""

    sha256: dict[SafePath, str] = {}
    form: Form | None = None


def last_written(folder: Path) -> Written:
    """Return what the app last wrote into the folder, which is nothing for a study from elsewhere."""
    try:
        return Written.model_validate_json((folder / _WRITTEN).read_bytes())
    except (OSError, ValidationError):
        return Written()


def is_edited_by_hand(folder: Path) -> bool:
    """Return whether the folder's study file or one of its tables is not as the app wrote it."""
    return (folder / STUDY).is_file() and bool(_edited(folder))


def write_from_form(folder: Path, files: Files, form: Form) -> None:
    """Put a form's files in place of those that were written last. A notebook that was changed stays."""
    before = last_written(folder).sha256
    new = {path.as_posix(): content for path, content in files.items()}
    foreign = [name for name in new | before if present_hash(folder / name) not in (None, before.get(name))]
    kept = [name for name in foreign if _is_notebook(name)]
    _set_aside(folder, [name for name in foreign if name not in kept])
    # All are written beside their places first, so that a full disk leaves the old study whole.
    unfinished = {name: (folder / name).with_name(f".{place}.new") for place, name in enumerate(new)}
    try:
        for name, path in unfinished.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(new[name])
        for name in new.keys() - kept:
            unfinished[name].replace(folder / name)
    finally:
        for path in unfinished.values():
            path.unlink(missing_ok=True)
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in new.items()}
    _record(folder, Written(sha256=hashes, form=form))
    for name in before.keys() - new.keys() - set(kept):
        (folder / name).unlink(missing_ok=True)


def leave_to_hand(folder: Path) -> None:
    """Let the study file count as edited by hand from now on, so that the form no longer writes it."""
    written = last_written(folder)
    written.sha256.pop(STUDY.as_posix(), None)
    _record(folder, written)


def return_to_form(folder: Path) -> Path | None:
    """Move the files that were edited by hand out of the form's way, and return the folder that has them."""
    return _set_aside(folder, _edited(folder))


def present_hash(path: Path) -> str | None:
    """Return the hash of a file, or None if it is not there. It is read again only once it has changed."""
    try:
        status = path.stat()
        return _hash(path, status.st_mtime_ns, status.st_ino, status.st_size)
    except OSError:
        return None


@lru_cache(maxsize=4096)
def _hash(path: Path, *_version: int) -> str:
    """Return the hash of one version of a file."""
    return file_hash(path)


def _edited(folder: Path) -> list[str]:
    """Return the study file and the tables that are there, and differ from what the app wrote."""
    written = last_written(folder).sha256
    names = [name for name in {STUDY.as_posix(), *written} if not _is_notebook(name)]
    return sorted(name for name in names if present_hash(folder / name) not in (None, written.get(name)))


def _is_notebook(name: str) -> bool:
    """Return whether a path in the study's folder is that of a notebook."""
    return name.endswith(".ipynb")


def _set_aside(folder: Path, names: list[str]) -> Path | None:
    """Move these files into a new folder within the study's, and return it; or None if there are none."""
    if not names:
        return None
    aside = free_folder(folder, SET_ASIDE)
    for name in names:
        (aside / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).rename(aside / name)
    return aside


def _record(folder: Path, written: Written) -> None:
    """Save what was written."""
    write_text(written.model_dump_json(indent=1), folder / _WRITTEN)
