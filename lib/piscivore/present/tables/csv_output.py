"""Result tables as files: CSV, and one Excel workbook of them all."""

import os
import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Mapping
from io import BytesIO
from itertools import count
from pathlib import Path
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


_MOST_CELLS = 250_000  # of one table: each 100,000 take a second to write
_LONGEST_NAME = 31
_TIME_STAMP = re.compile(rb"<dcterms:(created|modified)\b.*?</dcterms:\1>")


def write_workbook(tables: Mapping[str, pd.DataFrame], captions: Mapping[str, str], path: Path) -> None:
    """A sheet of contents, then a sheet for each table. The same tables give the same bytes."""
    sheets = _sheet_names(tables)
    about = [
        captions.get(name, "") + (" Cut short: see the CSV file." if frame.size > _MOST_CELLS else "")
        for name, frame in tables.items()
    ]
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
    saved = BytesIO()
    book.save(saved)
    with ZipFile(saved) as dated, ZipFile(path, "w") as undated:
        for name in dated.namelist():
            content = dated.read(name)
            content = _TIME_STAMP.sub(b"", content) if name == "docProps/core.xml" else content
            undated.writestr(ZipInfo(name), content, ZIP_DEFLATED)


def _sheet_names(names: Iterable[str]) -> list[str]:
    taken = {"contents": "contents"}
    for name in names:
        plain = re.sub(r"[^\w-]", "_", name)
        endings = (f"~{n}" if n > 1 else "" for n in count(1))
        options = (plain[: _LONGEST_NAME - len(ending)] + ending for ending in endings)
        sheet = next(option for option in options if option.lower() not in taken)
        taken[sheet.lower()] = sheet
    return list(taken.values())[1:]


def _new_sheet(book: Workbook, name: str, frame: pd.DataFrame) -> Any:
    """With the frame's headings, which stay in view and can filter, and room for its values."""
    sheet = book.create_sheet(name)
    sheet.freeze_panes = "A2"
    for i, (heading, column) in enumerate(frame.items(), 1):
        longest = max(map(len, map(str, column.head(200))), default=0) if column.dtype.kind == "O" else 10
        sheet.column_dimensions[get_column_letter(i)].width = min(max(longest, len(str(heading))) + 4, 70)
    headings = [_text_cell(sheet, str(heading)) for heading in frame.columns]
    for cell in headings:
        cell.font = Font(bold=True)
    sheet.append(headings)
    if not frame.empty:
        sheet.auto_filter.ref = f"A1:{get_column_letter(frame.shape[1])}{len(frame) + 1}"
    return sheet


def _add_sheet(book: Workbook, name: str, frame: pd.DataFrame) -> None:
    sheet = _new_sheet(book, name, frame)
    cells = frame.replace([np.inf, -np.inf], ["inf", "-inf"]).astype(object).where(frame.notna(), None)
    for row in cells.itertuples(index=False, name=None):
        sheet.append([_text_cell(sheet, value) if isinstance(value, str) else value for value in row])


def _link_cell(sheet: Any, target: str) -> Any:
    cell = _text_cell(sheet, target)
    cell.hyperlink = Hyperlink(ref="", location=f"'{target}'!A1")
    cell.font = Font(color="0B649B", underline="single")
    return cell


def _text_cell(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", text))
    cell.data_type = "s"  # or text that starts with = would be stored as a formula
    return cell
