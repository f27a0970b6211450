"""Result tables as CSV files."""

import math
import re
from codecs import BOM_UTF8
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from secrets import token_hex

import pandas as pd

from piscivore.present.tables.identifiers import identifier_columns
from piscivore.present.tables.workbook import MOST_CELLS

# More than a fit's nine digits, so that a table that is read back loses nothing.
FLOAT_FORMAT = "%.12g"

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_SIGN_OR_NUMBER = re.compile(r"[+\-][\d.]*(e[+\-]?\d+)?%?")

_ROWS_AT_ONCE = 100_000  # as text, a row takes several times the memory of its numbers


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Write the columns (not the index), whole or not at all, and the same bytes on every system."""
    firsts = range(0, max(len(frame), 1), _ROWS_AT_ONCE)
    _write_pieces((_as_csv(frame.iloc[first : first + _ROWS_AT_ONCE], first == 0) for first in firsts), path)


def _as_csv(frame: pd.DataFrame, with_headings: bool) -> str:
    """Return some rows of a table as the text of its CSV file."""
    safe = frame.copy()
    for name, column in frame.items():
        if pd.api.types.is_float_dtype(column):
            values = column.to_numpy(dtype=float, na_value=float("nan")) + 0.0  # turns -0 into 0
            # This is quicker than letting pandas format them.
            safe[name] = ["" if math.isnan(value) else FLOAT_FORMAT % value for value in values.tolist()]
        elif column.dtype == object or (column.dtype.kind == "O" and _needs_defusing(column)):
            safe[name] = column.astype(object).map(_defuse)
    safe.columns = [_defuse(name) for name in frame.columns]
    return safe.to_csv(index=False, header=with_headings, lineterminator="\n")


def write_excel_copies(folder: Path) -> dict[str, str]:
    """Copy each CSV file that Excel would garble into for_excel/, and return the copies' paths by theirs.

    Excel takes a file for UTF-8 only after a byte-order mark, which other programs read as part of the
    first heading. So the tables themselves have none.
    """
    copies = {}
    for path in sorted(folder.rglob("*.csv")):
        name = path.relative_to(folder).as_posix()
        content = path.read_bytes()
        if not content.isascii() and not content.startswith(BOM_UTF8):
            copies[name] = f"for_excel/{name.removeprefix('tables/')}"
            (folder / copies[name]).parent.mkdir(parents=True, exist_ok=True)
            (folder / copies[name]).write_bytes(BOM_UTF8 + content)
    return copies


def read_csv(path: Path) -> pd.DataFrame:
    """Return a table that `write_csv` wrote, with its text as it was, or an empty one if it is unreadable."""
    read = partial(pd.read_csv, path, encoding="utf-8", keep_default_na=False, low_memory=False)
    try:
        # All the rows that a workbook can show are looked at.
        written = read(dtype=object, nrows=MOST_CELLS // read(nrows=0).shape[1])
        frame = read(dtype=dict.fromkeys(identifier_columns(written), str), na_values=[""])
    except (pd.errors.EmptyDataError, pd.errors.ParserError, UnicodeDecodeError):
        return pd.DataFrame()
    for name, column in frame.items():
        if column.dtype.kind == "O":
            frame[name] = column.map({value: _restore(value) for value in column.unique()})
    return frame.rename(columns=_restore)


def write_text(text: str, path: Path) -> None:
    """Write text as UTF-8 beside `path` and then rename it, so that a reader never sees half a file."""
    _write_pieces([text], path)


def _write_pieces(pieces: Iterable[str], path: Path) -> None:
    """Do as `write_text` does, for a text that comes in pieces and is never held whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f".{token_hex(4)}")  # short, since Windows limits the length of a path
    try:
        with unfinished.open("w", encoding="utf-8", newline="") as file:
            file.writelines(pieces)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def _looks_like_formula(text: str) -> bool:
    """Return whether a spreadsheet would run this text as a formula. A signed number is no formula."""
    return bool(_FORMULA.match(text)) and not _SIGN_OR_NUMBER.fullmatch(text)


def _needs_defusing(names: pd.Series) -> bool:
    """Return whether any value of a column of text looks like a formula."""
    return any(_looks_like_formula(str(name)) for name in names.unique())


def _defuse(value: object) -> object:
    """Return a cell as it is written: a float as text, and text like `=SUM(A1)` behind an apostrophe."""
    if isinstance(value, float) and not math.isnan(value):
        return FLOAT_FORMAT % value
    return f"'{value}" if isinstance(value, str) and _looks_like_formula(value) else value


def _restore(value: object) -> object:
    """Return a cell without the apostrophe that `_defuse` put before it, if it has one."""
    defused = isinstance(value, str) and value.startswith("'") and _looks_like_formula(value[1:])
    return str(value)[1:] if defused else value
