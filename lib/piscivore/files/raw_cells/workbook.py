"""The rows of one sheet of an Excel workbook."""

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from piscivore.files import limits
from piscivore.files.problems import InputError, Problems, did_you_mean
from piscivore.files.raw_cells.text import Cell, quoted, refusal, tidy_name

UNCALCULATED = "a formula that was never calculated"
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)""")
_HIDDEN = re.compile(rb"""<(?:\w+:)?row\s[^<>]*\bhidden=["'](?:1|true)[^<>]*>""")
_ROW_NUMBER = re.compile(rb"""\sr=["'](\d+)""")

# How many of a row's cells are expected headings.
CountHeadings = Callable[[Sequence[Cell]], int]

_TOP_ROWS = 100
_CORNER_SIZE = 200  # rows and columns


@dataclass
class Grid:
    """This holds every row of a sheet. `hidden` and `merged` (by column, from 0) hold row numbers, from 1."""

    rows: list[list[Any]]
    hidden: frozenset[int] = frozenset()
    merged: dict[int, set[int]] = field(default_factory=dict)


def read_workbook(
    data: bytes, label: str, sheet: str | None, count: CountHeadings, problems: Problems
) -> Grid:
    """Return one sheet of an xlsx file, with formulas as last saved, and a merged cell's value in each
    row.

    Where `sheet` names none and there are several, `count` finds the one with the expected headings.
    """
    try:
        _check_unpacked_size(data, label)
        with warnings.catch_warnings():
            # openpyxl tells of styles and drop-down lists that it could not write back; we only read.
            warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
            chosen = _choose_sheet(_sheets(data, values=False), label, sheet, count, problems)
            grid = Grid(_rows(data, label, chosen))
        # When it only reads, openpyxl gives neither merged cells nor hidden rows.
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _add_layout(grid, archive.read(chosen._worksheet_path))
        return grid
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in zipfile, zlib, the XML parser or openpyxl
        what = "The file is not an Excel workbook, or is damaged."
        raise refusal(label, what, "Open it, and save it again as .xlsx or CSV.") from error


def _check_unpacked_size(data: bytes, label: str) -> None:
    """Raise InputError if the workbook would be over the limit when unzipped."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
    if size > limits.MAX_UNPACKED_WORKBOOK_BYTES:
        limit_mb = limits.MAX_UNPACKED_WORKBOOK_BYTES / 1e6
        what = f"Unpacked, the workbook has {size / 1e6:,.0f} MB; the limit is {limit_mb:g} MB."
        raise refusal(label, what, "Save the sheet that you need as CSV.")


def _add_layout(grid: Grid, xml: bytes) -> None:
    """Note in `grid` the hidden rows and merged cells in a sheet's XML, and copy each merged value down."""
    from openpyxl.utils import column_index_from_string

    numbers = map(_ROW_NUMBER.search, _HIDDEN.findall(xml))
    grid.hidden = frozenset(int(number[1]) for number in numbers if number)
    for letters, first, last in _MERGED.findall(xml):
        column = column_index_from_string(letters.decode()) - 1
        top = int(first)
        for number in range(top + 1, min(int(last), len(grid.rows)) + 1):
            row = grid.rows[number - 1]
            if any(cell != "" for cell in row):
                row += [""] * (column + 1 - len(row))
                top_row = grid.rows[top - 1]
                row[column] = top_row[column] if column < len(top_row) else ""
                grid.merged.setdefault(column, set()).add(number)


def _rows(data: bytes, label: str, sheet: Any) -> list[list[Cell]]:
    """Return the cells of an openpyxl sheet by row, with each formula replaced by its saved value."""
    rows: list[list[Cell]] = []
    formulas = []
    for row in _sheet_cells(sheet, label):
        formulas += [(len(rows), column) for column, cell in enumerate(row) if cell.data_type == "f"]
        rows.append([_cell(cell) for cell in row])
    if formulas:
        calculated = next(other for other in _sheets(data, values=True) if other.title == sheet.title)
        saved = list(_sheet_cells(calculated, label))
        for number, column in formulas:
            cell = saved[number][column]
            never_run = cell.value is None and cell.data_type == "n"
            rows[number][column] = UNCALCULATED if never_run else _cell(cell)
    return rows


def _sheets(data: bytes, values: bool) -> list[Any]:
    """Return a workbook's openpyxl sheets, whose formulas give their saved values only if `values` is
    true.
    """
    import openpyxl  # slow to import, and most tables are text

    return openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=values, keep_links=False
    ).worksheets


def _sheet_cells(sheet: Any, label: str) -> Iterator[tuple[Any, ...]]:
    """Yield each row of a sheet as openpyxl cells, and raise InputError when there are too many."""
    sheet.reset_dimensions()  # some programs write a wrong size, which would cut the table short
    cells = 0
    for number, row in enumerate(sheet.iter_rows()):
        cells += len(row)
        if cells > limits.MAX_TABLE_CELLS or number > limits.MAX_TABLE_ROWS:
            what = f"The sheet has over {limits.MAX_TABLE_CELLS:,} cells or {limits.MAX_TABLE_ROWS:,} rows."
            raise refusal(label, what, "Copy the table alone to a new workbook.")
        yield row


def _choose_sheet(
    sheets: list[Any], label: str, name: str | None, count: CountHeadings, problems: Problems
) -> Any:
    """Return the sheet called `name`, or else the only one with values, or the only one with the headings.

    Raises InputError if that leaves a doubt.
    """
    titles = [sheet.title for sheet in sheets]
    if name is not None:
        named = [sheet for sheet in sheets if tidy_name(sheet.title) == tidy_name(name)]
        if not named:
            raise refusal(label, f"There is no sheet {quoted(name)}.", did_you_mean(name, titles))
        return named[0]
    used = [sheet for sheet in sheets if sheet.sheet_state == "visible" and _has_values(sheet)]
    if len(used) <= 1:
        return (used or sheets)[0]
    what = f"The workbook has several sheets: {', '.join(sheet.title for sheet in used)}."
    fix = "Say which to read with the table's setting `sheet`."
    # Beside its readings, a logger's workbook has sheets of events and details.
    fitting = [sheet for sheet in used if _has_headings(sheet, count)]
    if len(fitting) != 1:
        raise refusal(label, what, fix)
    problems.warn(label, "", f"{what} Only {quoted(fitting[0].title)} has the headings, and was read.", fix)
    return fitting[0]


def _has_headings(sheet: Any, count: CountHeadings) -> bool:
    """Return whether one of a sheet's first rows has two or more of the expected headings."""
    return any(count(list(map(_cell, row))) > 1 for row in islice(sheet.rows, _TOP_ROWS))


def _has_values(sheet: Any) -> bool:
    """Return whether any cell is filled in the top left corner of a sheet."""
    rows = sheet.iter_rows(max_row=_CORNER_SIZE, max_col=_CORNER_SIZE, values_only=True)
    return any(value is not None for row in rows for value in row)


def _cell(cell: Any) -> Cell:
    """Return an openpyxl cell as a float, or as text: a date in ISO form, a percentage as '35%', a blank
    as ''.
    """
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, dt.date):
        # Excel gives '15-Jun' the year in which it was typed, and hides it. Take what the user sees.
        shown = _format_codes(cell)
        return f"{value:%m-%d}" if "d" in shown and "y" not in shown else value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    return f"{value * 100:.15g}%" if "%" in _format_codes(cell) else float(value)


def _format_codes(cell: Any) -> str:
    """Return a cell's number format in lower case, without its literal text and its parts in brackets."""
    return re.sub(r'"[^"]*"|\[[^]]*]|\\.', "", cell.number_format).lower()
