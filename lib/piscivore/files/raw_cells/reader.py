"""Find the table in a file: its separator, its header row and its data rows."""

import csv
import io
import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, islice, zip_longest
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from piscivore.files import limits
from piscivore.files.data_frames import held_file
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.numbers import is_no_value, is_number, read_numbers
from piscivore.files.raw_cells.text import (
    Cell,
    Sheet,
    as_text,
    decode,
    header_key,
    name_rows,
    read_bytes,
    refusal,
    tidy_name,
)
from piscivore.files.raw_cells.workbook import Grid, read_workbook

Rows = Sequence[Sequence[Cell]]
Recognise = Callable[[str], bool]

_SEPARATORS = "\t;|,"  # in a tie the comma loses, since it may be a decimal mark
_TOP_ROWS = 100
_CELLS_LOOKED_AT = 150  # at each end of a row that may be the header
_CELLS_AT_ONCE = 1500  # few enough rows never to wake the garbage collector
_MOST_SHARED_CELLS = 200_000
_PIECE = re.compile(r"(?s:.{1,1000000}).*\n?")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_NUMBER_OR_DATE = re.compile(r"[-+]?[\d.,][\d.,:/ T+eE%-]*")
_WIDTH_AND_TYPE = re.compile(r"\d+[sdn]")  # the row under the header of a USGS file: 5s, 20d, 14n
_CLOCK = re.compile(r"\d\d?:\d\d[\d:.]*|[AP]M")


def read_sheet(
    path: Path,
    problems: Problems,
    *,
    label: str | None = None,
    recognise: Recognise = lambda key: False,
    sheet: str | None = None,
    encoding: str | None = None,
    keep_blank_rows: bool = False,
    turned: bool = False,
) -> Sheet:
    """The cells of a text file or workbook. Raises InputError when no table can be made out.

    `recognise` says whether a heading (as `header_key` gives it) is an expected one, which tells the
    header from the title rows above it. With `keep_blank_rows`, a row of empty cells within the table
    is kept, as R keeps it. A table that is `turned` has its headings down the first column.
    Warnings go to `problems`.
    """
    found = find_table(
        path,
        problems,
        label or path.name,
        lambda text: recognise(header_key(text)),
        sheet,
        encoding,
        keep_blank_rows,
        turned,
    )
    found.warn_of_hidden_rows(problems)
    return found


def find_table(
    path: Path,
    problems: Problems,
    label: str,
    recognise: Recognise,
    sheet: str | None,
    encoding: str | None,
    keep_blank_rows: bool = False,
    turned: bool = False,
) -> Sheet:
    """As `read_sheet`, but `recognise` gets headings as written, and the caller tells of hidden rows."""
    recognise = cache(recognise)
    data = read_bytes(path, label, limits.MAX_TABLE_BYTES)
    if data.startswith(_OLD_EXCEL):
        what = "This is a workbook in the old .xls format, or one with a password."
        raise refusal(label, what, "Save it as .xlsx without a password, or as CSV.")
    if data.startswith(b"PK\x03\x04"):
        grid = read_workbook(data, label, sheet, lambda row: _recognised(row, recognise), problems)
        separator, rows = "", iter(grid.rows)
    elif sheet is not None:
        raise refusal(
            label, "The file is not a workbook, so it has no sheets.", "Remove the setting `sheet`."
        )
    else:
        text = decode(data, label, problems, encoding)
        separator = _find_separator(text, recognise)
        grid, rows = Grid([]), _split(text, separator, label)
        del data, text
    if turned:
        grid, rows = Grid([]), _turned(rows)
    found = _table_in(rows, grid, label, recognise, separator, keep_blank_rows)
    held = held_file(path)
    if held is None or held.row_names is None or turned:
        return found
    # The first row of a data frame is row 2 of its file.
    return replace(found, rows=[held.row_names[row - 2] for row in found.rows])


def _turned(rows: Iterator[list[Any]]) -> Iterator[list[Cell]]:
    trim = _Trimmed().__getitem__
    filled = filter(_filled, (list(map(trim, row)) for row in rows))
    turned: list[list[Cell]] = list(map(list, zip_longest(*filled, fillvalue="")))
    if turned:
        turned[0][0] = turned[0][0] or "name"  # R leaves the corner blank
    return iter(turned)


def _find_separator(text: str, recognise: Recognise) -> str:
    if declared := re.match(r'"?sep=([^\n"])"?\n', text):
        return declared[1]
    lines = text[:100_000].split("\n")
    comments = next((at for at, line in enumerate(lines) if line[:2] not in ("# ", "#")), 0)
    top = "\n".join(lines[max(0, comments - 1) :])  # the last of them may be the header

    def fit(separator: str) -> tuple[int, int]:
        rows = list(islice(_reader(top, separator), _TOP_ROWS))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        known = max((_recognised(row, recognise) for row in rows), default=0)
        return known, max(widths.values(), default=0)

    fits = {mark: fit(mark) for mark in _SEPARATORS if mark in top} or {",": fit(",")}
    best = max(fits, key=fits.__getitem__)
    if " " not in top or fits[best][0] > 1:
        return best
    # Spaces stand within cells too, so they must reveal more headings, and split more rows alike.
    known, rows_alike = fit(" ")
    return " " if known > fits[best][0] and rows_alike > max(1, fits[best][1]) else best


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    if separator == " ":
        text = re.sub(r" +$", "", text.replace("\t", " "), flags=re.MULTILINE)
    pieces = (io.StringIO(piece[0]) for piece in _PIECE.finditer(text))  # it takes four bytes a letter
    return csv.reader(chain.from_iterable(pieces), delimiter=separator, skipinitialspace=True)


def _split(text: str, separator: str, label: str) -> Iterator[list[str]]:
    """The rows, whose cells are not yet trimmed."""
    if text.count("\n") > limits.MAX_TABLE_ROWS or text.count(separator) > limits.MAX_TABLE_CELLS:
        what = f"The file has over {limits.MAX_TABLE_ROWS:,} rows or {limits.MAX_TABLE_CELLS:,} cells."
        raise refusal(label, what, "Leave out what is not needed, or average the readings of each day.")
    # A quotation mark that is never closed would swallow the rest of the file, and these lines with it.
    reader, number, row = _reader(text + "\n\n", separator), 0, []
    del text
    try:
        for row in reader:
            number += 1
            yield row
        if not row:
            return
    except csv.Error:
        number += 1
    what = "A quotation mark opens here and is never closed, or a cell is far too long."
    raise refusal(label, what, "Close or remove the mark.", f"row {number}")


def _recognised(row: Sequence[Cell], recognise: Recognise) -> int:
    ends = (*row[:_CELLS_LOOKED_AT], *row[-_CELLS_LOOKED_AT:])
    words = {cell for cell in ends if isinstance(cell, str) and cell.strip("0123456789.-")}
    return sum(map(recognise, words))


def _filled(row: Sequence[Cell]) -> int:
    return len(row) - row.count("")


def _is_comment(row: Sequence[Cell], recognise: Recognise) -> bool:
    first = row[0]
    marked = isinstance(first, str) and first[:1] == "#" and (first[:2] == "# " or _filled(row) == 1)
    return marked and not _recognised(row[1:], recognise)  # a header may well start with '# of fish'


def _find_header(top: Rows, recognise: Recognise) -> int:
    """The row with the most expected headings; failing that, the fullest one above the first numbers."""
    known = [_recognised(row, recognise) for row in top]
    if any(known):
        return max(range(len(top)), key=lambda at: (known[at], _filled(top[at])))
    for at, row in enumerate(top):
        if at and _filled(row) > 1 and any(_NUMBER_OR_DATE.fullmatch(as_text(cell)) for cell in row):
            above = [up for up in range(at) if 2 * _filled(top[up]) > _filled(row)]
            if above and _filled(top[above[-1]]) >= _filled(row):
                return max(reversed(above), key=lambda up: _filled(top[up]))
    return max(range(len(top)), key=lambda at: _filled(top[at]))


class _Trimmed(dict[Cell, Cell]):
    """Each cell without its spaces. Cells that are alike share one text, which saves most of the memory."""

    def __missing__(self, cell: Cell) -> Cell:
        if len(self) > _MOST_SHARED_CELLS:
            self.clear()
        trimmed = self[cell] = cell.strip() if isinstance(cell, str) else cell
        return trimmed


def _table_in(
    rows: Iterator[list[Any]],
    grid: Grid,
    label: str,
    recognise: Recognise,
    separator: str,
    keep_blank_rows: bool,
) -> Sheet:
    """Goes through the rows a few at a time, since millions of them would not fit in memory as lists."""
    trim = _Trimmed().__getitem__

    def is_used(row: list[Cell]) -> bool:
        if not _filled(row) or (separator == " " and str(row[0]).startswith("#") and row[0] != "#N/A"):
            return False
        return not _is_comment(row, recognise)

    top: list[list[Cell]] = []
    used: list[Any] = []
    while len(used) <= _TOP_ROWS and (row := next(rows, None)) is not None:
        top.append(list(map(trim, row)))
        used += [len(top) - 1] * is_used(top[-1])
    if not used:
        raise refusal(label, "The file is empty.", "Give it a header row and rows of data.")
    start = _find_header([top[at] for at in used[:_TOP_ROWS]], recognise)
    header = top[used[start]]
    # Files that were joined end to end repeat their header.
    first = [top[at] for at in used[start + 1 :] if top[at] != header][:1]
    headers = [header, *(row for row in first if all(_WIDTH_AND_TYPE.fullmatch(as_text(c)) for c in row))]
    named = [at for at, heading in enumerate(header) if heading != ""]
    width, odd_starts = named[-1] + 1, {"", *(row[0] for row in headers)}

    def is_plain(batch: list[list[Cell]]) -> bool:
        if separator in ("", " ") or set(map(len, batch)) != {width}:
            return False
        starts = set(map(trim, map(itemgetter(0), batch)))
        return starts.isdisjoint(odd_starts) and "#" not in "".join(map(str, starts))

    cells: list[Cell] = []
    numbers, short, long = array("q"), [], []
    rows, number = chain(top[used[start] + 1 :], rows), used[start] + 2
    while batch := list(islice(rows, 1 + _CELLS_AT_ONCE // width)):
        if is_plain(batch):
            cells.extend(map(trim, chain.from_iterable(batch)))
            numbers.extend(range(number, number + len(batch)))
        else:
            for at, row in enumerate((list(map(trim, row)) for row in batch), number):
                if is_used(row) and row not in headers:
                    if separator == " " and len(_with_times_joined(row, len(header))) < len(header):
                        short.append(at)
                    long += [at] * bool(separator and any(row[len(header) :]))
                elif not (keep_blank_rows and len(row) > 1 and not _filled(row)):
                    continue
                cells += row[:width] + [""] * (width - len(row))
                numbers.append(at)
        number += len(batch)
        if len(named) > limits.MAX_TABLE_COLUMNS or len(cells) > limits.MAX_TABLE_CELLS:
            what = (
                f"The table has over {limits.MAX_TABLE_COLUMNS:,} columns or "
                f"{limits.MAX_TABLE_CELLS:,} cells."
            )
            raise refusal(label, what, "Leave out the columns that are not needed.")
    _refuse_uneven_rows(short, long, len(header), label)
    while keep_blank_rows and numbers and not _filled(cells[-width:]):
        del cells[-width:], numbers[-1]
    headings = tuple(" ".join(as_text(header[at]).split()) for at in named)
    merged = {
        heading: frozenset(grid.merged[at])
        for at, heading in zip(named, headings, strict=True)
        if at in grid.merged
    }
    columns = tuple(tuple(cells[at::width]) for at in named)
    return Sheet(label, headings, columns, numbers, separator, grid.hidden, merged)


def _with_times_joined(row: list[Cell], width: int) -> list[Cell]:
    """Between spaces a time of day looks like a cell of its own. This mends the row in place."""
    for at in range(len(row) - 1, 0, -1):
        if len(row) > width and _CLOCK.fullmatch(str(row[at])):
            row[at - 1 : at + 1] = [f"{row[at - 1]} {row[at]}"]
    return row


def _refuse_uneven_rows(short: list[int], long: list[int], width: int, label: str) -> None:
    """Between spaces a blank cell looks like none; an unquoted 1,234 moves every later cell to the right."""
    if short:
        what = f"Spaces separate the cells, and there are fewer than the header's {width}."
        fix = "Write NA for each blank, and put quotation marks around a heading of several words."
        raise refusal(label, what, fix, name_rows(short))
    if long:
        fix = "Put quotation marks around a number or name that holds the separator, or add the heading."
        raise refusal(label, f"There are more cells than the header's {width}.", fix, name_rows(long))


@dataclass(frozen=True)
class DaySeries:
    """`values` has a row for each of `days`, which rise, and a column for each of `names`; NaN is a blank."""

    label: str
    names: tuple[str, ...]
    days: NDArray[np.float64]
    values: NDArray[np.float64]
    rows: NDArray[np.int64]


def read_day_series(
    path: Path, problems: Problems, label: str | None = None, first_only: bool = False
) -> DaySeries:
    """A table whose first column is the day; with `first_only`, only the column after it is read.

    Rows of the same day are averaged. Raises InputError with all errors; warnings go to `problems`.
    """
    sheet = read_sheet(path, problems, label=label, recognise=lambda key: key in ("day", "days"))
    _check_shape(sheet)
    if first_only:
        sheet = replace(sheet, header=sheet.header[:2], columns=sheet.columns[:2])
    found = Problems(warnings=problems.warnings)
    days, *values = (read_numbers(sheet, column, found) for column in range(len(sheet.header)))
    blank = [at for at in np.flatnonzero(np.isnan(days)).tolist() if is_no_value(sheet.columns[0][at])]
    sheet.report(found, 0, blank, lambda _: "The day is missing.", "Fill it in.")
    found.raise_errors()
    listed, first, group = np.unique(days, return_index=True, return_inverse=True)
    if repeated := sorted(set(range(len(days))) - set(first.tolist())):
        what = "An earlier row has the same day; their values were averaged."
        problems.warn(sheet.label, sheet.place(0, *repeated), what)
    means = np.column_stack([_mean_by(group, column) for column in values])
    return DaySeries(
        sheet.label, tuple(map(tidy_name, sheet.header[1:])), listed, means, np.array(sheet.rows)[first]
    )


def _mean_by(group: NDArray[np.intp], values: NDArray[np.float64]) -> NDArray[np.float64]:
    counts = np.bincount(group, ~np.isnan(values))
    return np.bincount(group, np.nan_to_num(values)) / np.where(counts, counts, np.nan)


def _check_shape(sheet: Sheet) -> None:
    fix = "Give it a header row, the day in the first column, and values in the others."
    if all(map(is_number, sheet.header)):
        raise refusal(sheet.label, "The table has no header row.", fix)
    if len(sheet.header) < 2 or not sheet.rows:
        raise refusal(sheet.label, "The table has no values.", fix)
