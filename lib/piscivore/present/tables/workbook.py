"""One Excel workbook of all a study's tables."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import Any

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from piscivore.present.tables.identifiers import identifier_columns

MOST_CELLS = 250_000  # of one table: each 100,000 take half a second to write
_LONGEST_NAME = 31  # of a sheet, in Excel
# A column of text is made as wide as its first rows need. Widths are in characters.
_ROWS_MEASURED = 200
_NUMBER_WIDTH = 10
_MARGIN_WIDTH = 4
_MOST_WIDTH = 70
_DATE = re.compile(r"(19|[2-9]\d)\d\d-\d\d-\d\d( \d\d:\d\d:\d\d)?")  # Excel has none before 1900
_FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
# In place of the time of writing, so that the same tables give the same bytes.
_UNDATED = datetime(1980, 1, 1)
_STYLES = {
    "heading": {"bold": True},
    "link": {"font_color": "#0B649B", "underline": 1},
    "identifier": {"num_format": "@"},  # or Excel makes a number of it when the cell is edited
    "date": {"num_format": "yyyy-mm-dd"},
    "moment": {"num_format": "yyyy-mm-dd h:mm:ss"},
}


def write_workbook(tables: Mapping[str, pd.DataFrame], captions: Mapping[str, str], path: Path) -> None:
    """Write an Excel workbook with a sheet of contents, then a sheet for each table.

    `tables` and `captions` are both keyed by the tables' names. The same tables give the same bytes.
    """
    sheets = _sheet_names(tables)
    about = []
    for name, frame in tables.items():
        caption = captions.get(name, "")
        if frame.size > MOST_CELLS:
            caption += " Cut short: see the CSV file."
        about.append(caption)
    files = [f"tables/{name}.csv" for name in tables]
    listing = pd.DataFrame({"sheet": sheets, "file": files, "what it holds": about})
    with path.open("wb") as file, Workbook(file, {"constant_memory": True}) as book:
        book.set_properties({"author": "Piscivore", "created": _UNDATED})
        styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        contents = book.add_worksheet("contents")
        _write_headings(contents, listing, styles)
        for row, (sheet, table_file, caption) in enumerate(listing.itertuples(index=False), 1):
            contents.write_url(row, 0, f"internal:'{sheet}'!A1", styles["link"], sheet)
            _write_text(contents, row, 1, table_file)
            _write_text(contents, row, 2, caption)
        for sheet, frame in zip(sheets, tables.values(), strict=True):
            _write_table(book.add_worksheet(sheet), frame.head(MOST_CELLS // max(frame.shape[1], 1)), styles)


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


def _write_headings(sheet: Worksheet, frame: pd.DataFrame, styles: Mapping[str, Any]) -> None:
    """Write the frame's headings, which stay in view and can filter."""
    sheet.freeze_panes(1, 0)
    for at, (heading, column) in enumerate(frame.items()):
        sheet.set_column(at, at, _column_width(str(heading), column))
        _write_text(sheet, 0, at, str(heading), styles["heading"])
    if not frame.empty:
        sheet.autofilter(0, 0, len(frame), frame.shape[1] - 1)


def _column_width(heading: str, column: pd.Series) -> int:
    """Return the width, in characters, that shows a column's heading and its first values."""
    if column.dtype.kind == "O":
        longest = max((len(str(value)) for value in column.head(_ROWS_MEASURED)), default=0)
    else:
        longest = _NUMBER_WIDTH
    return min(max(longest, len(heading)) + _MARGIN_WIDTH, _MOST_WIDTH)


def _write_table(sheet: Worksheet, frame: pd.DataFrame, styles: Mapping[str, Any]) -> None:
    """Write a frame: identifiers and infinities as text, dates as dates, and missing values as blanks."""
    _write_headings(sheet, frame, styles)
    identifiers = identifier_columns(frame)
    is_identifier = [heading in identifiers for heading in frame.columns]
    columns = [column.astype(object).where(column.notna(), None).tolist() for _, column in frame.items()]
    for row, values in enumerate(zip(*columns, strict=True), 1):
        for at, value in enumerate(values):
            if value is None:
                continue
            if isinstance(value, bool):
                sheet.write_boolean(row, at, value)
            elif isinstance(value, int | float) and math.isfinite(value):
                sheet.write_number(row, at, value)
            elif is_identifier[at]:
                _write_text(sheet, row, at, str(value), styles["identifier"])
            elif day := _as_date(str(value)):
                sheet.write_datetime(row, at, day, styles["moment" if isinstance(day, datetime) else "date"])
            else:
                _write_text(sheet, row, at, str(value))


def _as_date(text: str) -> date | None:
    """Return the date, with any time of day, that the text is as `write_csv` writes one; or else None."""
    if _DATE.fullmatch(text):
        with suppress(ValueError):
            return datetime.fromisoformat(text) if " " in text else date.fromisoformat(text)
    return None


def _write_text(sheet: Worksheet, row: int, column: int, text: str, style: Any = None) -> None:
    """Write text as text, never as a formula, and without the characters that Excel forbids."""
    text = _FORBIDDEN.sub("", text)
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take it for its own markup. In pieces, it is escaped like any other text.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
    elif text:
        sheet.write_string(row, column, text, style)
