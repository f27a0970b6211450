"""Numbers, with either decimal mark and any thousands separator."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import cast

import numpy as np
from numpy.typing import NDArray

from piscivore.files.problems import Problems
from piscivore.files.raw_cells.text import Cell, Sheet, is_missing, quoted
from piscivore.files.raw_cells.workbook import UNCALCULATED

_GROUPING = " '\u2019\u00a0\u2009\u202f"
_PLAIN = re.compile(r"[0-9.eE+ -]*")
_DECIMAL_POINT = re.compile(r"\.(?!\d{3}\b)")  # one that cannot separate thousands
_NO_READING_CODES = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0)


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    """Return the pattern of a number with this decimal mark and thousands separator, and perhaps a % sign."""
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{thousands}{_GROUPING}]\d{{3}})+(?![\d.,]*\s*%)|\d+)"
    return re.compile(rf"[-+\u2212]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?\s*%?")


_GRAMMAR = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("\u2212", "-", f",%{_GROUPING}"),
    ",": str.maketrans("\u2212,", "-.", f".%{_GROUPING}"),
}


def is_number(cell: Cell) -> bool:
    """Return whether a cell is a number, with either decimal mark."""
    return not isinstance(cell, str) or any(grammar.fullmatch(cell) for grammar in _GRAMMAR.values())


def read_numbers(
    sheet: Sheet, column: int, problems: Problems, decimal: str | None = None, in_percent: bool = False
) -> NDArray[np.float64]:
    """Return a column as numbers, with NaN where a cell is blank, or is wrong and has been reported.

    `column` is its position, and `decimal` its decimal mark, if known. A code such as -999 is NaN too,
    with a warning.

    '35%' is 0.35, unless the column is `in_percent`.
    """
    cells = sheet.columns[column]
    plain = plain_numbers(sheet, column, decimal)
    if plain is not None:
        return plain
    distinct = set(cells)
    mark = decimal or _decimal_mark(sheet, column, distinct, problems)
    if mark is None:
        return np.full(len(cells), np.nan)
    parsed = {cell: _parse(cell, mark, in_percent) for cell in distinct}
    wrong = {cell for cell, value in parsed.items() if value is None}
    if wrong:
        _report(sheet, column, wrong, mark, problems)
    values = np.array([parsed[cell] for cell in cells], dtype=float)
    if any(code in parsed.values() for code in _NO_READING_CODES):
        coded = np.flatnonzero(np.isin(values, _NO_READING_CODES)).tolist()
        place = sheet.place(column, *coded)
        problems.warn(sheet.label, place, f"{values[coded[0]]:g} was taken to mean that there is no value.")
        values[coded] = np.nan
    return values


def plain_numbers(sheet: Sheet, column: int, decimal: str | None = None) -> NDArray[np.float64] | None:
    """Return a text file's column as numbers, quickly, or None if it needs the care of `read_numbers`.

    It needs that if there is anything to decide or to report. Blanks and NA give NaN.
    """
    cells = sheet.columns[column]
    if not sheet.separator or decimal == ",":
        return None
    if "" in cells or "NA" in cells:
        cells = ["nan" if cell in ("", "NA") else cell for cell in cells]
    text = " ".join(cast("Sequence[str]", cells)).replace("nan", "")
    is_doubtful = sheet.separator != "," and "." in text and not _DECIMAL_POINT.search(text)
    if is_doubtful or not _PLAIN.fullmatch(text):
        return None
    try:
        values = np.array(cells, dtype=float)
    except ValueError:
        return None
    return None if ((values <= max(_NO_READING_CODES)) | np.isinf(values)).any() else values


def is_no_value(cell: Cell) -> bool:
    """Return whether a cell is blank, or a word or a logger's code for that, such as NA or -999."""
    return is_missing(cell) or any(_parse(cell, mark, False) in _NO_READING_CODES for mark in _GRAMMAR)


def as_number(cell: Cell) -> float:
    """Return a cell's number with whichever decimal mark fits, or NaN. This first look reports nothing."""
    values = (_parse(cell, mark, False) for mark in _GRAMMAR)
    return next((value for value in values if value is not None), math.nan)


def quick_numbers(cells: Sequence[Cell]) -> list[float]:
    """Return each cell's number with the decimal mark that most show, or NaN. Nothing is reported."""
    mark = "."
    if any("," in cell for cell in cells if isinstance(cell, str)):
        certain, _ = _marks_shown(cells)
        mark = "," if certain[","] > certain["."] else "."
    values = (_parse(cell, mark, False) for cell in cells)
    return [math.nan if value is None or value in _NO_READING_CODES else value for value in values]


def _parse(cell: Cell, mark: str, in_percent: bool) -> float | None:
    """Return a cell's number with the decimal mark `mark`: NaN if it is blank, and None if it is no
    number.

    '35%' is 35 if `in_percent`, and else 0.35.
    """
    if not isinstance(cell, str):
        return cell if math.isfinite(cell) else None
    if not _GRAMMAR[mark].fullmatch(cell):
        return math.nan if is_missing(cell) else None
    value = float(cell.translate(_TO_PYTHON[mark]))
    if not math.isfinite(value):
        return None
    return value / 100 if cell.endswith("%") and not in_percent else value


def _marks_shown(cells: Iterable[Cell]) -> tuple[Counter[str], list[str]]:
    """Return how many cells can only be read with each decimal mark, and the cells that fit both."""
    certain: Counter[str] = Counter()
    doubtful = []
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            possible = [mark for mark, grammar in _GRAMMAR.items() if grammar.fullmatch(cell)]
            if len(possible) == 1:
                certain[possible[0]] += 1
            elif possible:
                doubtful.append(cell)
    return certain, doubtful


def _decimal_mark(sheet: Sheet, column: int, distinct: set[Cell], problems: Problems) -> str | None:
    """Return the decimal mark that a column's `distinct` cells show, or else the rest of the file.

    It is None if a doubt remains, which has been reported as an error.
    """
    if sheet.separator == "," and not any(isinstance(cell, str) and "," in cell for cell in distinct):
        return "."
    certain, doubtful = _marks_shown(distinct)
    if certain or not doubtful:
        return "," if certain[","] > certain["."] else "."
    elsewhere, _ = _marks_shown({cell for cells in sheet.columns for cell in cells})
    if len(elsewhere) == 1:
        return next(iter(elsewhere))
    return _mark_in_doubt(sheet, column, set(doubtful), problems)


def _mark_in_doubt(sheet: Sheet, column: int, doubtful: set[str], problems: Problems) -> str | None:
    """Report a cell such as '1,234', which fits both marks, and return the mark to go on with.

    That is "." after a warning, where a decimal comma is unlikely, and else None after an error.
    """
    position, cell = next(
        (position, cell) for position, cell in enumerate(sheet.columns[column]) if cell in doubtful
    )
    with_point, with_comma = (f"{_parse(cell, mark, False):g}" for mark in ".,")
    fix = 'Give the table the setting `decimal: "."` or `decimal: ","`.'
    # Where commas separate the cells, or appear nowhere, a decimal comma is rare enough for a warning.
    if sheet.separator == "," or (sheet.separator != ";" and not any("," in text for text in doubtful)):
        what = f"{quoted(cell)} was read as {with_point}; with a decimal comma it would be {with_comma}."
        problems.warn(sheet.label, sheet.place(column, position), what, fix)
        return "."
    what = f"{quoted(cell)} may be {with_point} or {with_comma}, and nothing in the file says which."
    problems.error(sheet.label, sheet.place(column, position), what, fix)
    return None


def _report(sheet: Sheet, column: int, wrong: set[Cell], mark: str, problems: Problems) -> None:
    """Record errors for a column's `wrong` cells: the other decimal mark, uncalculated formulas, and text."""

    def rows_with(cells: set[Cell]) -> list[int]:
        """Return the positions of the rows that hold one of these cells."""
        return [position for position, cell in enumerate(sheet.columns[column]) if cell in cells]

    other_mark = {cell for cell in wrong if _parse(cell, "," if mark == "." else ".", False) is not None}
    name = "point" if mark == "." else "comma"
    fault = f"is not a number with a decimal {name}, as this column's are taken to be."
    sheet.report(
        problems,
        column,
        rows_with(other_mark),
        lambda cell: f"{quoted(cell)} {fault}",
        "Use one decimal mark throughout; the table's setting `decimal` says which.",
    )
    sheet.report(
        problems,
        column,
        rows_with(wrong & {UNCALCULATED}),
        lambda cell: f"This is {cell}.",
        "Open the workbook in a spreadsheet program, and save it.",
    )
    sheet.report(
        problems,
        column,
        rows_with(wrong - other_mark - {UNCALCULATED}),
        lambda cell: f"{quoted(cell)} is not a number.",
        "Write the number alone, without a unit or a remark.",
    )
