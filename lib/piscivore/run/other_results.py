"""Whose results a folder holds, and where another study's go so that a new run does not replace them."""

import json
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from piscivore.files.problems import InputError, Problem
from piscivore.files.raw_cells.text import is_file
from piscivore.present.tables.csv_output import write_text
from piscivore.run.output_folder import free_folder
from piscivore.run.plan import Plan
from piscivore.run.record import Record

# Lists the folders that we moved aside. One that the user has copied or renamed is never written to.
SET_ASIDE = ".piscivore-set-aside.json"


@dataclass(frozen=True)
class Place:
    """Where a study's results go, and what must move for that."""

    folder: Path
    earlier: Path | None
    """The folder with this study's earlier results, which is not `folder` if they were moved aside."""
    aside: Path | None = None
    """Where the results go that `folder` holds now, if they are another study's."""
    other_study: Path | None = None
    """The study file of those, if it is known."""

    def in_words(self) -> list[str]:
        """Return a sentence for each folder that was moved."""
        sentences = []
        if self.aside:
            whose = self.other_study or "an earlier study"
            sentences.append(f"{self.folder} held the results of {whose}. They are now in {self.aside}.")
        if self.earlier not in (None, self.folder):
            sentences.append(
                f"The results in {self.earlier} were this study's, and are back in {self.folder}."
            )
        return sentences


def places_in(out: Path, plans: Sequence[Plan]) -> list[Place]:
    """Return the place of each plan's results in `out`. Raises InputError rather than move an input."""
    set_aside = _set_aside(out)
    taken = {plan.study.name for plan in plans}
    places = []
    for plan in plans:
        folder = out / plan.study.name
        holds_results = Record.read(folder) is not None or _study_file_of(folder) is not None
        if holds_results and _are_of(plan, folder):
            places.append(Place(folder, folder))
            continue
        earlier = next(
            (other for other in set_aside if other.name not in taken and _are_of(plan, other)), None
        )
        if not holds_results:
            places.append(Place(folder, None if os.path.lexists(folder) else earlier))
            continue
        other_study = _study_file_of(folder)
        _refuse_to_move_inputs(folder, [other_study, *(path for p in plans for path in p.study.input_files)])
        aside = free_folder(out, other_study.parent.name if other_study else "", taken)
        taken.add(aside.name)
        places.append(Place(folder, earlier, aside, other_study))
    return places


def list_set_aside(out: Path, places: Sequence[Place], draft: Path) -> None:
    """Write into `draft` the list of the folders that stand aside in `out` once the places are made."""
    in_use = {folder for place in places for folder in (place.folder, place.earlier)}
    folders = [folder for folder in _set_aside(out) if folder not in in_use]
    folders += [place.aside for place in places if place.aside]
    if folders:
        write_text(json.dumps([folder.name for folder in folders], indent=1), draft / SET_ASIDE)


def _set_aside(out: Path) -> list[Path]:
    """Return the folders of results that earlier runs moved aside in `out`, and that are still there."""
    try:
        names = set(json.loads((out / SET_ASIDE).read_bytes()))
    except (OSError, ValueError, TypeError):
        return []
    return sorted(folder for folder in out.iterdir() if folder.name in names and folder.is_dir())


def _are_of(plan: Plan, folder: Path) -> bool:
    """Return whether the results in a folder are surely of the plan's study. In doubt, they are not."""
    record, study_file = Record.read(folder), _study_file_of(folder)
    if study_file is None or study_file.resolve() != plan.study.path.resolve():
        # If that study was moved or deleted, or is on another computer, only its content can tell.
        is_gone = study_file is None or not is_file(study_file)
        return is_gone and record is not None and record.input_sha256 == plan.record.input_sha256
    if record is None:
        return True
    # A new study may have been written where the old one was; it then has files of other names.
    return 2 * len(record.input_sha256.keys() & plan.record.input_sha256.keys()) > len(record.input_sha256)


def _study_file_of(folder: Path) -> Path | None:
    """Return the study file from which a folder's results came, or None if nothing there tells.

    Each executed notebook holds its full path. That serves where run.json is of an earlier release or
    damaged, and where the results have been moved away from the study.
    """
    record = Record.read(folder)
    paths = []
    if record and record.study_file:
        paths.append(Path(os.path.normpath(folder.resolve() / record.study_file)))
    for notebook in sorted(folder.glob("*.ipynb")):
        with suppress(OSError, ValueError, LookupError, TypeError):
            paths.append(
                Path(json.loads(notebook.read_bytes())["metadata"]["papermill"]["parameters"]["study"])
            )
            break
    return next(chain(filter(is_file, paths), paths), None)


def _refuse_to_move_inputs(folder: Path, inputs: Iterable[Path | None]) -> None:
    """Raise InputError if any of the inputs lies in the folder."""
    for path in filter(None, inputs):
        if path.resolve().is_relative_to(folder.resolve()):
            what = (
                f"It holds another study's results, which cannot move aside since {path.name} is there too."
            )
            raise InputError(Problem(str(folder), "", what, "Name another folder with --out."))
