"""A data frame as a CSV file, so that one reader checks both and a saved study gives the same numbers."""

import csv
import io
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from piscivore.files.held import HeldFile

Frame: TypeAlias = pd.DataFrame | pd.Series

# The name that the reader gives to the index of row numbers.
_ROW = "row"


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
