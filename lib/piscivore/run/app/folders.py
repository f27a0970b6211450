"""The folder in which a user's studies are kept: listing them, starting one, and zipping and unzipping."""

import os
import shutil
import zipfile
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import IO

from piscivore.analysis.new_study.examples import STUDY
from piscivore.files.problems import InputError, Problems
from piscivore.files.raw_cells.text import refusal
from piscivore.files.yaml_file import read_yaml
from piscivore.run.app.form import FORM, KeptForm, read_form
from piscivore.run.app.runs import RUN_FOLDER
from piscivore.run.app.uploads import Upload, safe_name, safe_path, save_files, unzipped
from piscivore.run.app.written import is_edited_by_hand
from piscivore.run.output_folder import files_under, free_folder

HOME_VARIABLE = "PISCIVORE_STUDIES"
REPORT = Path("reports", STUDY.stem)
_LONGEST_FOLDER_NAME = 40  # Windows limits the length of a path


def studies_home() -> Path:
    """Return the folder that holds a folder for each study."""
    return Path(os.environ.get(HOME_VARIABLE) or Path.home() / "Piscivore")


def in_short(folder: Path) -> str:
    """Return a folder's path, with ~ for the user's home where the system writes it so."""
    if os.name != "nt" and folder.is_relative_to(Path.home()):
        return str("~" / folder.relative_to(Path.home()))
    return str(folder)


def studies_in(home: Path) -> list[Path]:
    """Return the folder of each study, the one that was changed last first."""
    changed_s: dict[Path, float] = {}
    for folder in home.glob("*"):
        for file in (STUDY, FORM):
            with suppress(OSError):
                changed_s[folder] = max(changed_s.get(folder, 0.0), (folder / file).stat().st_mtime)
    return sorted(changed_s, key=lambda folder: -changed_s[folder])


def study_named(home: Path, name: str) -> Path | None:
    """Return the folder of this name among the studies, or None if there is none."""
    return next((folder for folder in studies_in(home) if folder.name == name), None)


def title_of(folder: Path) -> str:
    """Return a study's title, or its folder's name if it has none."""
    form = read_form(folder)
    if form and not is_edited_by_hand(folder):
        return form.title.strip() or folder.name
    try:
        return str(read_yaml(folder / STUDY, Problems()).settings.get("title") or folder.name)
    except InputError:
        return folder.name


def new_study(home: Path, title: str) -> Path:
    """Make a folder for a study of this title, with an empty form, and return it."""
    folder = _new_folder(home, title)
    with KeptForm(folder).changing() as form:
        form.title = title
    return folder


def pack_study(folder: Path, file: IO[bytes]) -> None:
    """Write a study's folder into a file as a zip file, without what belongs to a run in progress."""
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as packed:
        for name in files_under(folder):
            if _is_lasting(name):
                with suppress(FileNotFoundError):  # a run may be replacing its report
                    packed.write(folder / name, f"{folder.name}/{name}")


def unpack_study(upload: Upload, home: Path) -> Path:
    """Unpack a zipped study into a new folder, and return that. Raises InputError unless it has one study."""
    zip_name = upload[0]
    files = [(safe_path(name), content) for name, content in unzipped(upload, _is_lasting)]
    # Each root ends with a slash, or is empty.
    roots = {
        name.removesuffix(mark)
        for name, _ in files
        for mark in (STUDY.as_posix(), FORM.as_posix())
        if f"/{name}".endswith(f"/{mark}")
    }
    root = min(roots, key=len, default="")
    if not roots:
        raise refusal(zip_name, "There is no study in it.", "Give a study's whole folder, as a zip file.")
    if outside := [name for name, _ in files if not name.startswith(root)]:
        what = f"Beside the study's folder, it holds {outside[0]}."
        raise refusal(zip_name, what, "Zip the folder of one study, with all its files in that folder.")
    folder = _new_folder(home, PurePosixPath(root).name or PurePosixPath(zip_name).stem)
    try:
        save_files([(name.removeprefix(root), content) for name, content in files], folder)
    except (InputError, OSError):
        shutil.rmtree(folder)
        raise
    return folder


def _is_lasting(path: str) -> bool:
    """Return whether a file is part of a study, and not of a run in progress or of a system's own."""
    parts = PurePosixPath(path).parts
    is_draft = any(part.startswith(".") for part in parts[:-1] if part.strip(".")) and "reports" in parts
    return not is_draft and f"/{RUN_FOLDER.as_posix()}/" not in f"/{path}" and ".DS_Store" not in parts


def _new_folder(home: Path, title: str) -> Path:
    """Make an empty folder that is named for the title, with a number if that is taken, and return it."""
    home.mkdir(parents=True, exist_ok=True)
    folder = free_folder(home, safe_name(title[:_LONGEST_FOLDER_NAME]))
    folder.mkdir()
    return folder
