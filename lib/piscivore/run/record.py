"""run.json: what a study's results were made from."""

import hashlib
import json
import platform
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, ValidationError

from piscivore import __version__
from piscivore.present.tables.csv_output import write_text
from piscivore.run.output_folder import file_hash, is_inside, relative_path
from piscivore.settings.study import Study
from piscivore.study.published import Published, read_published

RECORD = "run.json"
_PACKAGES = ("numpy", "pandas", "scipy", "matplotlib", "papermill")


class NotebookRun(BaseModel):
    """One notebook's part in the results."""

    file: str
    source_sha256: str
    methods_sha256: dict[str, str] = {}
    """Of the code and text of each method notebook that it ran."""
    inputs_sha256: str
    """Of the version and all the inputs when it ran; after `--only`, the others' may be older."""
    edits_sha256: dict[str, str] = {}
    """Of each changed frame that its results rest on."""
    departures: list[str] = []
    """The inputs that it changed for itself alone."""
    error: str
    outputs: list[str]


class Change(BaseModel):
    """The hashes of an input that changed during a run, so that the results may rest on either version."""

    sha256_at_start: str | None
    sha256_at_end: str | None
    """None if the file was gone, or could not be read."""


class Record(BaseModel):
    """One study's run."""

    piscivore_version: str
    run_at: str
    study: str
    study_file: str = ""
    """The path of the study file from this record's folder. Earlier releases did not record it."""
    title: str
    source: str
    seed: int
    versions: dict[str, str]
    input_sha256: dict[str, str]
    """Of each input file; or a few words, where no one hash would be true."""
    changed_during_run: dict[str, Change] = {}
    edits_sha256: dict[str, str] = {}
    """Of each frame that an analyst changed and handed on."""
    settings: dict[str, Any]
    notebooks: dict[str, NotebookRun] = {}
    answer: list[str] = []
    """The sentences that the first page opens with, for the index of studies."""

    @classmethod
    def start(cls, study: Study) -> Self:
        """Return the record of a run of this study that begins now."""
        files = recorded_files(study, read_published(study))
        return cls(
            piscivore_version=__version__,
            run_at=datetime.now().astimezone().isoformat(timespec="seconds"),
            study=study.name,
            title=study.title,
            source=study.source,
            seed=study.seed,
            versions={"python": platform.python_version()} | {name: version(name) for name in _PACKAGES},
            input_sha256={name: file_hash(path) for name, path in files.items()},
            settings=_plain(study.with_numbers_of_runs().model_dump(exclude_none=True, by_alias=True), study),
        )

    @classmethod
    def read(cls, folder: Path) -> Self | None:
        """Return the record in the folder, or None if it holds none that can be used."""
        try:
            record = cls.model_validate_json((folder / RECORD).read_bytes())
        except (OSError, ValidationError):
            return None
        names = [name for run in record.notebooks.values() for name in (run.file, *run.outputs)]
        return record if all(map(is_inside, names)) else None

    def write(self, folder: Path) -> None:
        """Write the record into the folder as run.json."""
        write_text(self.model_dump_json(indent=1) + "\n", folder / RECORD)

    def note_changes(self, changes: dict[str, Change]) -> None:
        """Record the inputs that changed during the run, and withdraw their hashes from `input_sha256`."""
        self.changed_during_run = changes
        for name in changes.keys() & self.input_sha256.keys():
            self.input_sha256[name] = "changed during the run"

    @property
    def inputs_sha256(self) -> str:
        """Return one hash of Piscivore's version and all the input files. No later run shares that of one
        whose inputs changed.
        """
        mixed = [self.run_at] if self.changed_during_run else []
        everything = json.dumps([self.piscivore_version, self.input_sha256, *mixed], sort_keys=True)
        return hashlib.sha256(everything.encode()).hexdigest()


def recorded_files(study: Study, published: Published) -> dict[str, Path]:
    """Return each file that a study's results are made from, by its path from the study file."""
    paths = [*study.input_files, *published.files]
    return {relative_path(path, study.path.parent): path for path in paths}


def _plain(value: Any, study: Study) -> Any:
    """Return settings as JSON can hold them, with paths relative to the study file."""
    if isinstance(value, dict):
        return {str(name): _plain(item, study) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, study) for item in value]
    if isinstance(value, Path):
        return relative_path(value, study.path.parent)
    return value if isinstance(value, bool | int | float | None) else str(value)
