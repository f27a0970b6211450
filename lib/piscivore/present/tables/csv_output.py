"""The one way a result table becomes a CSV file."""

import os
import re
from codecs import BOM_UTF8
from pathlib import Path

import pandas as pd

# Enough for a p fitted to 1e-8, and short of the digits that differ between processors.
FLOAT_FORMAT = "%.12g"

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_SIGN_OR_NUMBER = re.compile(r"[+\-][\d.]*(e[+\-]?\d+)?%?")


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Write the columns (not the index), whole or not at all, and the same bytes on every system."""
    safe = frame.copy()
    for name, column in frame.items():
        if pd.api.types.is_float_dtype(column):
            values = column.to_numpy(dtype=float, na_value=float("nan")) + 0.0  # turns -0 into 0
            safe[name] = [FLOAT_FORMAT % x if x == x else "" for x in values.tolist()]  # quicker than pandas
        elif column.dtype == object or (column.dtype.kind == "O" and _needs_defusing(column)):
            safe[name] = column.astype(object).map(_defuse)
    safe.columns = [_defuse(name) for name in frame.columns]
    write_text(safe.to_csv(index=False, lineterminator="\n"), path)


def write_excel_copies(folder: Path) -> dict[str, str]:
    """Copy each CSV file that Excel would garble into for_excel/, and return the copies' paths by theirs.

    Excel takes a file for UTF-8 only after a byte-order mark, which other programs read as part of the
    first heading. So the tables themselves have none.
    """
    copies = {}
    for path in sorted(folder.rglob("*.csv")):
        name = path.relative_to(folder).as_posix()
        if not (content := path.read_bytes()).isascii() and not content.startswith(BOM_UTF8):
            copies[name] = f"for_excel/{name.removeprefix('tables/')}"
            (folder / copies[name]).parent.mkdir(parents=True, exist_ok=True)
            (folder / copies[name]).write_bytes(BOM_UTF8 + content)
    return copies


def read_csv(path: Path) -> pd.DataFrame:
    """A table that `write_csv` wrote, with its text as it was before; empty if it is no longer a table."""
    try:
        frame = pd.read_csv(path, encoding="utf-8", keep_default_na=False, na_values=[""], low_memory=False)
    except (pd.errors.EmptyDataError, pd.errors.ParserError, UnicodeDecodeError):
        return pd.DataFrame()
    for name, column in frame.items():
        if column.dtype.kind == "O":
            frame[name] = column.map({value: _restore(value) for value in column.unique()})
    return frame.rename(columns=_restore)


def write_text(text: str, path: Path) -> None:
    """Write beside the target and then rename, so that a reader never sees half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_text(text, encoding="utf-8", newline="")
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _looks_like_formula(text: str) -> bool:
    return bool(_FORMULA.match(text)) and not _SIGN_OR_NUMBER.fullmatch(text)


def _needs_defusing(names: pd.Series) -> bool:
    return any(_looks_like_formula(str(name)) for name in names.unique())


def _defuse(value: object) -> object:
    """A spreadsheet would run `=SUM(A1)`; after an apostrophe it stays text."""
    if isinstance(value, float) and value == value:
        return FLOAT_FORMAT % value
    return f"'{value}" if isinstance(value, str) and _looks_like_formula(value) else value


def _restore(value: object) -> object:
    defused = isinstance(value, str) and value.startswith("'") and _looks_like_formula(value[1:])
    return str(value)[1:] if defused else value
