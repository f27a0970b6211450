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
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{thousands}{_GROUPING}]\d{{3}})+(?![\d.,]*\s*%)|\d+)"
    return re.compile(rf"[-+\u2212]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?\s*%?")


_GRAMMAR = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("\u2212", "-", f",%{_GROUPING}"),
    ",": str.maketrans("\u2212,", "-.", f".%{_GROUPING}"),
}


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or any(grammar.fullmatch(cell) for grammar in _GRAMMAR.values())


def read_numbers(
    sheet: Sheet, column: int, problems: Problems, decimal: str | None = None, in_percent: bool = False
) -> NDArray[np.float64]:
    """A column as numbers: NaN where a cell is blank, or is wrong and has been reported to `problems`.

    '35%' is 0.35, unless the column is `in_percent`.
    """
    cells = sheet.columns[column]
    if (plain := plain_numbers(sheet, column, decimal)) is not None:
        return plain
    distinct = set(cells)
    mark = decimal or _decimal_mark(sheet, column, distinct, problems)
    if mark is None:
        return np.full(len(cells), np.nan)
    parsed = {cell: _parse(cell, mark, in_percent) for cell in distinct}
    if wrong := {cell for cell, value in parsed.items() if value is None}:
        _report(sheet, column, wrong, mark, problems)
    values = np.array([parsed[cell] for cell in cells], dtype=float)
    if any(code in parsed.values() for code in _NO_READING_CODES):
        coded = np.flatnonzero(np.isin(values, _NO_READING_CODES)).tolist()
        place = sheet.place(column, *coded)
        problems.warn(sheet.label, place, f"{values[coded[0]]:g} was taken to mean that there is no value.")
        values[coded] = np.nan
    return values


def plain_numbers(sheet: Sheet, column: int, decimal: str | None = None) -> NDArray[np.float64] | None:
    """The quick way, for a column of a text file in which there is nothing to decide or to report."""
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
    """Whether a cell that gave NaN was blank or a logger's code for that, and so not an error."""
    return is_missing(cell) or any(_parse(cell, mark, False) in _NO_READING_CODES for mark in _GRAMMAR)


def as_number(cell: Cell) -> float:
    """A cell's number with whichever decimal mark fits, or NaN. For a first look, which reports nothing."""
    values = (_parse(cell, mark, False) for mark in _GRAMMAR)
    return next((value for value in values if value is not None), math.nan)


def _parse(cell: Cell, mark: str, in_percent: bool) -> float | None:
    if not isinstance(cell, str):
        return cell if math.isfinite(cell) else None
    if not _GRAMMAR[mark].fullmatch(cell):
        return math.nan if is_missing(cell) else None
    value = float(cell.translate(_TO_PYTHON[mark]))
    if not math.isfinite(value):
        return None
    return value / 100 if cell.endswith("%") and not in_percent else value


def _marks_shown(cells: Iterable[Cell]) -> tuple[Counter[str], list[str]]:
    """How many cells can only be read with each mark, and the cells that can be read both ways."""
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
    """The mark that the column shows, or else the rest of the file; None if it is in doubt."""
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
    at, cell = next((at, cell) for at, cell in enumerate(sheet.columns[column]) if cell in doubtful)
    with_point, with_comma = (f"{_parse(cell, mark, False):g}" for mark in ".,")
    fix = 'Give the table the setting `decimal: "."` or `decimal: ","`.'
    # Where commas separate the cells, or appear nowhere, a decimal comma is rare enough for a warning.
    if sheet.separator == "," or (sheet.separator != ";" and not any("," in text for text in doubtful)):
        what = f"{quoted(cell)} was read as {with_point}; with a decimal comma it would be {with_comma}."
        problems.warn(sheet.label, sheet.place(column, at), what, fix)
        return "."
    what = f"{quoted(cell)} may be {with_point} or {with_comma}, and nothing in the file says which."
    problems.error(sheet.label, sheet.place(column, at), what, fix)
    return None


def _report(sheet: Sheet, column: int, wrong: set[Cell], mark: str, problems: Problems) -> None:
    def rows_with(cells: set[Cell]) -> list[int]:
        return [at for at, cell in enumerate(sheet.columns[column]) if cell in cells]

    other_mark = {cell for cell in wrong if _parse(cell, "," if mark == "." else ".", False) is not None}
    name = "point" if mark == "." else "comma"
    sheet.report(
        problems,
        column,
        rows_with(other_mark),
        lambda cell: (
            f"{quoted(cell)} is not a number with a decimal {name}, as this column's are taken to be."
        ),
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
