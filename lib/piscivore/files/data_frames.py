"""Data frames and whole folders held in memory, which the readers take for files.

A held folder has a path that names nothing on any disk. The path comes from the content, so that what was
read from it is never stale. The folder lasts as long as something refers to it, as each of its tables does.
"""

import csv
import hashlib
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

import numpy as np
import pandas as pd

_ROOT = Path("/(in memory)").resolve()

Frame: TypeAlias = pd.DataFrame | pd.Series

# The name that the reader gives to the index of row numbers.
_ROW = "row"


@dataclass(frozen=True)
class HeldFile:
    """This is a file's content. One that was a data frame keeps that frame's name and the names of its
    rows.
    """

    content: bytes
    label: str | None = None
    row_names: Sequence[int] | None = None


@dataclass(frozen=True, eq=False)
class HeldFolder:
    """This holds files by their paths within the folder. `hold` makes one."""

    path: Path
    files: Mapping[Path, HeldFile]

    def __reduce__(self) -> tuple[Any, ...]:
        """Return how to rebuild the folder from a pickle: by holding its files again."""
        # A worker process that is sent a table can then read it.
        return hold, (self.files,)


_FOLDERS: WeakValueDictionary[str, HeldFolder] = WeakValueDictionary()


def hold(files: Mapping[Path, HeldFile]) -> HeldFolder:
    """Return a folder in memory with these files. They can be read for as long as the folder is kept."""
    digest = hashlib.sha256()
    for name, file in sorted(files.items()):
        digest.update(repr((name.as_posix(), file.label, file.row_names, len(file.content))).encode())
        digest.update(file.content)
    key = digest.hexdigest()[:24]
    return _FOLDERS.setdefault(key, HeldFolder(_ROOT / key, dict(files)))


def folder_holding(path: Path) -> HeldFolder | None:
    """Return the held folder that a path leads into, or None for a path on a disk."""
    depth = len(_ROOT.parts)
    if path.parts[:depth] != _ROOT.parts or len(path.parts) == depth:
        return None
    return _FOLDERS.get(path.parts[depth])


def held_file(path: Path) -> HeldFile | None:
    """Return the file that is held at a path, or None where there is none."""
    folder = folder_holding(path)
    return None if folder is None else folder.files.get(path.relative_to(folder.path))


def frame_as_csv(frame: Frame) -> bytes:
    """Return a data frame or a Series as the content of a CSV file, in UTF-8.

    The index becomes the first columns, unless it only numbers the rows. Numbers keep every digit. A time
    with a zone is written as the clock showed it there, so that it stays on its own day.
    """
    table = frame.to_frame("value" if frame.name is None else frame.name) if frame.ndim == 1 else frame
    columns = [(_heading(name), _cells(values)) for name, values in table.items()]
    from_index = [column for column in _index_columns(table.index) if column not in columns]
    columns = from_index + columns
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(heading for heading, _ in columns)
    writer.writerows(zip(*(cells for _, cells in columns), strict=True))
    return text.getvalue().encode(errors="replace")


def frame_as_file(frame: Frame, label: str) -> HeldFile:
    """Return a data frame as a file to hold in memory.

    Messages name its rows by the index where that is of rising whole numbers, and else by position.
    """
    index = frame.index
    row_names: Sequence[int]
    if pd.api.types.is_integer_dtype(index) and index.is_unique and index.is_monotonic_increasing:
        row_names = tuple(index.tolist())
    else:
        row_names = range(len(index))
        label = f"{label} (rows as in .iloc)"
    return HeldFile(frame_as_csv(frame), label, row_names)


def _index_columns(index: pd.Index) -> list[tuple[str, list[str]]]:
    """Return the heading and the cells of each level of an index that does more than number the rows."""
    columns = []
    for level in range(index.nlevels):
        values = index.get_level_values(level)
        if values.name in (None, _ROW) and pd.api.types.is_integer_dtype(values):
            continue
        if values.name is not None:
            heading = _heading(values.name)
        elif values.inferred_type in ("datetime64", "datetime", "date", "period"):
            heading = "date"
        else:
            heading = "index"
        columns.append((heading, _cells(values.to_series())))
    return columns


def _heading(name: Any) -> str:
    """Return a column's name as text. The levels of a pivoted table's names are joined by spaces."""
    parts = name if isinstance(name, tuple) else (name,)
    return " ".join(map(_cell, parts)).strip()


def _cells(values: pd.Series) -> list[str]:
    """Return the text of each value of a column."""
    if pd.api.types.is_datetime64_any_dtype(values):
        return values.dt.tz_localize(None).astype(str).where(values.notna(), "").tolist()
    return [_cell(value) for value in values.array]


def _cell(value: Any) -> str:
    """Return the text of one value, which is empty for a missing one."""
    if pd.isna(value) is True:
        return ""
    if isinstance(value, float | np.floating):
        # One blank makes floats of a column of whole numbers, and tag 12.0 is still tag 12.
        return str(value).removesuffix(".0")
    return str(value)
