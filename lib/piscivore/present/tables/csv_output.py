"""Result tables as files: CSV, and one Excel workbook of them all."""

import math
import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import date, datetime
from functools import partial
from io import BytesIO
from pathlib import Path
from secrets import token_hex
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import numpy as np
import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink

from piscivore.present.tables.identifiers import identifier_columns

# Enough for a p fitted to 1e-8, and short of the digits that differ between processors.
FLOAT_FORMAT = "%.12g"

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_SIGN_OR_NUMBER = re.compile(r"[+\-][\d.]*(e[+\-]?\d+)?%?")

_ROWS_AT_ONCE = 100_000  # as text, a row takes several times the memory of its numbers
_MOST_CELLS = 250_000  # of one table in a workbook: each 100,000 take a second to write
_LONGEST_NAME = 31  # of a sheet, in Excel
_TIME_STAMP = re.compile(rb"<dcterms:(created|modified)\b.*?</dcterms:\1>")
# A column of text is made as wide as its first rows need. Widths are in characters.
_ROWS_MEASURED = 200
_NUMBER_WIDTH = 10
_MARGIN_WIDTH = 4
_MOST_WIDTH = 70
_DATE = re.compile(r"(19|[2-9]\d)\d\d-\d\d-\d\d( \d\d:\d\d:\d\d)?")  # Excel has none before 1900
_TEXT_FORMAT = "@"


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
        written = read(dtype=object, nrows=_MOST_CELLS // read(nrows=0).shape[1])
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


def write_workbook(tables: Mapping[str, pd.DataFrame], captions: Mapping[str, str], path: Path) -> None:
    """Write an Excel workbook with a sheet of contents, then a sheet for each table.

    `tables` and `captions` are both keyed by the tables' names. The same tables give the same bytes.
    """
    sheets = _sheet_names(tables)
    about = []
    for name, frame in tables.items():
        caption = captions.get(name, "")
        if frame.size > _MOST_CELLS:
            caption += " Cut short: see the CSV file."
        about.append(caption)
    files = [f"tables/{name}.csv" for name in tables]
    book = Workbook(write_only=True)
    book.properties.creator = "Piscivore"
    contents = _new_sheet(
        book, "contents", pd.DataFrame({"sheet": sheets, "file": files, "what it holds": about})
    )
    for sheet, file, caption in zip(sheets, files, about, strict=True):
        contents.append(
            [_link_cell(contents, sheet), _text_cell(contents, file), _text_cell(contents, caption)]
        )
    for sheet, frame in zip(sheets, tables.values(), strict=True):
        _add_sheet(book, sheet, frame.head(_MOST_CELLS // max(frame.shape[1], 1)))
    _save_undated(book, path)


def _save_undated(book: Workbook, path: Path) -> None:
    """Save a workbook without the times at which it and its parts were made."""
    saved = BytesIO()
    book.save(saved)
    with ZipFile(saved) as dated, ZipFile(path, "w") as undated:
        for name in dated.namelist():
            content = dated.read(name)
            if name == "docProps/core.xml":
                content = _TIME_STAMP.sub(b"", content)
            undated.writestr(ZipInfo(name), content, ZIP_DEFLATED)


def _sheet_names(names: Iterable[str]) -> list[str]:
    """Return a distinct name that Excel allows for each table's sheet. A repeated name ends in ~2, ~3, ..."""
    sheets = []
    taken = {"contents"}
    for name in names:
        plain = re.sub(r"[^\w-]", "_", name)
        sheet = plain[:_LONGEST_NAME]
        copy = 1
        while sheet.lower() in taken:
            copy += 1
            ending = f"~{copy}"
            sheet = plain[: _LONGEST_NAME - len(ending)] + ending
        taken.add(sheet.lower())
        sheets.append(sheet)
    return sheets


def _new_sheet(book: Workbook, name: str, frame: pd.DataFrame) -> Any:
    """Return a new sheet with only the frame's headings, which stay in view and can filter."""
    sheet = book.create_sheet(name)
    sheet.freeze_panes = "A2"
    for i, (heading, column) in enumerate(frame.items(), 1):
        sheet.column_dimensions[get_column_letter(i)].width = _column_width(str(heading), column)
    headings = [_text_cell(sheet, str(heading)) for heading in frame.columns]
    for cell in headings:
        cell.font = Font(bold=True)
    sheet.append(headings)
    if not frame.empty:
        sheet.auto_filter.ref = f"A1:{get_column_letter(frame.shape[1])}{len(frame) + 1}"
    return sheet


def _column_width(heading: str, column: pd.Series) -> int:
    """Return the width, in characters, that shows a column's heading and its first values."""
    if column.dtype.kind == "O":
        longest = max((len(str(value)) for value in column.head(_ROWS_MEASURED)), default=0)
    else:
        longest = _NUMBER_WIDTH
    return min(max(longest, len(heading)) + _MARGIN_WIDTH, _MOST_WIDTH)


def _add_sheet(book: Workbook, name: str, frame: pd.DataFrame) -> None:
    """Add a sheet that holds the frame."""
    sheet = _new_sheet(book, name, frame)
    identifiers = identifier_columns(frame)
    columns = [_cells(sheet, column, heading in identifiers) for heading, column in frame.items()]
    for row in zip(*columns, strict=True):
        sheet.append(row)


def _cells(sheet: Any, column: pd.Series, are_identifiers: bool) -> Iterator[Any]:
    """Yield a column's cells: identifiers and infinities as text, dates as dates, and missing ones blank."""
    values = column.replace([np.inf, -np.inf], ["inf", "-inf"]).astype(object).where(column.notna(), None)
    for value in values.tolist():
        if not isinstance(value, str):
            yield value
        elif are_identifiers:
            cell = _text_cell(sheet, value)
            cell.number_format = _TEXT_FORMAT  # or Excel makes a number of it when the cell is edited
            yield cell
        else:
            yield _as_date(value) or _text_cell(sheet, value)


def _as_date(text: str) -> date | None:
    """Return the date, with any time of day, that the text is as `write_csv` writes one; or else None."""
    if _DATE.fullmatch(text):
        with suppress(ValueError):
            return datetime.fromisoformat(text) if " " in text else date.fromisoformat(text)
    return None


def _link_cell(sheet: Any, target: str) -> Any:
    """Return a cell for `sheet` that shows the name of the sheet `target` and links to it."""
    cell = _text_cell(sheet, target)
    cell.hyperlink = Hyperlink(ref="", location=f"'{target}'!A1")
    cell.font = Font(color="0B649B", underline="single")
    return cell


def _text_cell(sheet: Any, text: str) -> Any:
    """Return a cell for `sheet` that holds text as text, without the characters that Excel forbids."""
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", text))
    cell.data_type = "s"  # or text that starts with = would be stored as a formula
    return cell
