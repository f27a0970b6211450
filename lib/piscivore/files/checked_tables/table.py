"""A table that a study file names, and the reading of it."""

from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

import pandas as pd
from pydantic import ModelWrapValidatorHandler, PrivateAttr, model_validator

from piscivore.files.checked_tables.frame import build_frame
from piscivore.files.checked_tables.headings import (
    Taken,
    describe_taken,
    is_expected,
    match_headings,
    rearranged,
    with_date_headings,
)
from piscivore.files.checked_tables.spec import TableSettings, TableSpec
from piscivore.files.data_frames import Frame, HeldFolder, folder_holding, frame_as_file, held_file, hold
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.reader import find_table
from piscivore.files.raw_cells.text import file_version
from piscivore.files.yaml_file import resolve_path, shown_path


@dataclass
class _Reading:
    """This holds what came of reading a table: its rows, its problems, its headings and their use."""

    frame: pd.DataFrame = field(default_factory=pd.DataFrame)
    found: Problems = field(default_factory=Problems)
    header: tuple[str, ...] = ()
    taken: dict[str, Taken] = field(default_factory=dict)


class Table(TableSettings):
    """A table is a file, the settings that say how it is written, and the spec of what it holds."""

    _path: Path = PrivateAttr()
    _held_in: HeldFolder | None = PrivateAttr(None)  # keeps a file in memory for as long as its table
    _spec: TableSpec = PrivateAttr()
    _spare_sound_rows: bool = PrivateAttr(False)

    @model_validator(mode="wrap")
    @classmethod
    def _from_path(cls, value: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """Return a table from a path or from its settings, and work out where its file is."""
        if isinstance(value, str | Path):
            value = {"file": value}
        if not isinstance(value, dict):
            return validate(value)
        file = value.get("file")
        table = validate(value | {"file": str(file)} if isinstance(file, Path) else value)
        table._path = resolve_path(file if isinstance(file, str) else table.file)
        table._held_in = folder_holding(table._path)
        return table

    def holding(self, spec: TableSpec) -> Self:
        """Return a copy of the table that is read by this spec."""
        table = self.model_copy()
        table._spec = spec
        return table

    def spare_sound_rows(self) -> None:
        """Let `read` give the rows without an error, so that checks across tables can go on."""
        self._spare_sound_rows = True

    @property
    def path(self) -> Path:
        """Return the absolute path of the file, which may be one held in memory."""
        return self._path

    @property
    def label(self) -> str:
        """Return the name of the file or the data frame, as messages give it."""
        held = held_file(self.path)
        if held and held.label:
            return held.label
        return shown_path(self.file) + (f", sheet '{self.sheet}'" if self.sheet else "")

    def read(self, problems: Problems | None = None) -> pd.DataFrame:
        """Return the checked table as a new frame, whose index is each row's number in the file.

        Raises InputError with every error in the table. Warnings go to `problems`.
        """
        reading = self._reading()
        frame = reading.frame
        found = reading.found
        if problems is not None:
            for warning in found.warnings:
                problems.warn(warning.file, warning.place, warning.what, warning.fix)
        only_rows = all(error.place.startswith("row") for error in found.errors)
        can_go_on = self._spare_sound_rows and only_rows and len(frame) > 0
        if not can_go_on:
            found.raise_errors()
        return frame.copy(deep=False)  # pandas copies a column when it is written to

    def header(self) -> tuple[str, ...]:
        """Return the file's headings, or none if no table can be made out. Only `read` raises errors."""
        return self._reading().header

    def taken(self) -> dict[str, Taken]:
        """Return the heading and the unit in the file of each of our columns that it has, by our name."""
        return dict(self._reading().taken)

    def columns_in_words(self) -> str:
        """Return what each heading was taken to be, as in "'Wt' as weight_g (lb), 'Age' as age"."""
        parts = []
        for name, taken in self.taken().items():
            unit = f" ({taken.unit})" if taken.unit else ""
            parts.append(f"'{taken.heading}' as {name}{unit}")
        return ", ".join(parts)

    def _reading(self) -> _Reading:
        """Return the outcome of reading the file, which is done again only when it has changed."""
        return _read(self.path, file_version(self.path), self.label, self._spec, self.model_dump_json())


def open_table(
    path: str | Path | Frame, spec: TableSpec, *, label: str = "the data frame", **settings: Any
) -> Table:
    """Return the table in a file that no study names, or in a data frame, which messages call `label`.

    `settings` are those of a table in a study file. Later changes to a data frame do not reach its table.
    """
    if isinstance(path, Frame):
        name = Path("table.csv")
        folder = hold({name: frame_as_file(path, label)})
        path = folder.path / name
    return Table.model_validate({"file": path, **settings}).holding(spec)


def read_table(
    path: str | Path | Frame, spec: TableSpec, problems: Problems | None = None, **settings: Any
) -> pd.DataFrame:
    """Return the checked rows of a file that no study names, or of a data frame.

    `settings` are those of a table in a study file. Raises InputError with every error; warnings go to
    `problems`.
    """
    return open_table(path, spec, **settings).read(problems)


def forget_tables() -> None:
    """Free the memory of the tables that have been read."""
    _read.cache_clear()


@lru_cache(maxsize=128)
def _read(path: Path, version: object, label: str, spec: TableSpec, settings: str) -> _Reading:
    """Return the outcome of reading a file by a spec, with its errors kept in it and not raised.

    `settings` is the table's settings as JSON.

    `version` changes when the file is saved, so that a notebook never sees a stale table.
    """
    layout = TableSettings.model_validate_json(settings)
    reading = _Reading()
    problems = reading.found
    with problems.collecting():
        spec = with_date_headings(spec)
        sheet = find_table(
            path, problems, label, lambda text: is_expected(text, spec, layout), layout.sheet, layout.encoding
        )
        sheet = rearranged(sheet, spec, layout, problems)
        reading.header = sheet.header
        headings = match_headings(sheet, spec, layout, problems)
        reading.taken = describe_taken(sheet, spec, layout, headings)
        reading.frame = build_frame(sheet, spec, headings, layout, problems)
    return reading
