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
from piscivore.files.agencies import is_agency_header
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
_USGS_HEADER = re.compile(r"^agency_cd\t.*", re.MULTILINE)
_CLOCK = re.compile(r"\d\d?:\d\d[\d:.]*|[AP]M")

_ZIP = b"PK\x03\x04"  # an xlsx file is a zip archive
_LETTERS_LOOKED_AT = 100_000  # to find the separator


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
    """Return the cells of a text file or workbook. Raise InputError when no table can be made out.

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
    """Return the table in a text file or workbook, without a warning of hidden rows, which the caller
    gives.

    `recognise` says whether a heading, as it is written, is an expected one. `label` names the file in
    messages. `keep_blank_rows` keeps empty rows within the table, and a table that is `turned` has its
    headings down the first column.
    """
    recognise = cache(recognise)
    data = read_bytes(path, label, limits.MAX_TABLE_BYTES)
    if data.startswith(_OLD_EXCEL):
        what = "This is a workbook in the old .xls format, or one with a password."
        raise refusal(label, what, "Save it as .xlsx without a password, or as CSV.")
    if data.startswith(_ZIP):
        grid = read_workbook(data, label, sheet, lambda row: _recognised(row, recognise), problems)
        separator = ""
        rows = iter(grid.rows)
    elif sheet is not None:
        raise refusal(
            label, "The file is not a workbook, so it has no sheets.", "Remove the setting `sheet`."
        )
    else:
        text = decode(data, label, problems, encoding)
        uncommented = _with_header_uncommented(text, recognise)
        separator = " " if uncommented else _find_separator(text, recognise)
        text = uncommented or text
        grid = Grid([])
        rows = _split(text, separator, label)
        if separator == "\t":
            rows = _under_one_header(rows, _USGS_HEADER.findall(text), label)
        del data, text, uncommented
    if turned:
        grid = Grid([])
        rows = _turned(rows)
    found = _table_in(rows, grid, label, recognise, separator, keep_blank_rows)
    held = held_file(path)
    if held is None or held.row_names is None or turned:
        return found
    # The first row of a data frame is row 2 of its file.
    return replace(found, rows=[held.row_names[row - 2] for row in found.rows])


def _turned(rows: Iterator[list[Any]]) -> Iterator[list[Cell]]:
    """Return the filled rows transposed, so that the first column becomes the header."""
    trim = _Trimmed().__getitem__
    filled = filter(_filled, (list(map(trim, row)) for row in rows))
    turned: list[list[Cell]] = list(map(list, zip_longest(*filled, fillvalue="")))
    if turned:
        turned[0][0] = turned[0][0] or "name"  # R leaves the corner blank
    return iter(turned)


def _find_separator(text: str, recognise: Recognise) -> str:
    """Return the character between a text's cells: that of a `sep=` line, or else the one that fits best."""
    if declared := re.match(r'"?sep=([^\n"])"?\n', text):
        return declared[1]
    lines = text[:_LETTERS_LOOKED_AT].split("\n")
    comments = next((position for position, line in enumerate(lines) if line[:2] not in ("# ", "#")), 0)
    top = "\n".join(lines[max(0, comments - 1) :])  # the last of them may be the header

    def fit(separator: str) -> tuple[int, int]:
        """Return the most expected headings that a separator finds in a row, and how many rows it splits
        alike.
        """
        rows = list(islice(_reader(top, separator), _TOP_ROWS))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        known = max((_recognised(row, recognise) for row in rows), default=0)
        return known, max(widths.values(), default=0)

    fits = {mark: fit(mark) for mark in _SEPARATORS if mark in top} or {",": fit(",")}
    best = max(fits, key=fits.__getitem__)
    known, rows_alike = fits[best]
    if " " not in top or known > 1:
        return best
    # Spaces stand within cells too, so they must reveal more headings, and split more rows alike.
    known_by_spaces, rows_alike_by_spaces = fit(" ")
    if known_by_spaces > known and rows_alike_by_spaces > max(1, rows_alike):
        return " "
    return best


def _with_header_uncommented(text: str, recognise: Recognise) -> str | None:
    """Return a text whose cells are separated by spaces, without the # before its header and its units.

    Those are the one or two comments just above the data that have a word for each of its columns. The
    first of them must hold an expected heading. Any other text gives None.
    """
    lines = text[:_LETTERS_LOOKED_AT].split("\n")
    comments = next((position for position, line in enumerate(lines) if not line.startswith("#")), 0)
    data = lines[comments].split()
    if len(data) < 2 or any(mark in lines[comments] for mark in _SEPARATORS):
        return None
    if not _NUMBER_OR_DATE.fullmatch(data[0]) or _recognised(data, recognise):
        return None
    for start in range(max(0, comments - 2), comments):
        bare = [" " + line[1:] for line in lines[start:comments]]
        if all(len(line.split()) == len(data) for line in bare) and _recognised(bare[0].split(), recognise):
            top = "\n".join([*lines[:start], *bare])
            return top + text[len(top) :]
    return None


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    """Return a CSV reader of the text. Where the separator is a space, any run of spaces and tabs is one."""
    if separator == " ":
        text = re.sub(r" +$", "", text.replace("\t", " "), flags=re.MULTILINE)
    pieces = (io.StringIO(piece[0]) for piece in _PIECE.finditer(text))  # it takes four bytes a letter
    return csv.reader(chain.from_iterable(pieces), delimiter=separator, skipinitialspace=True)


def _split(text: str, separator: str, label: str) -> Iterator[list[str]]:
    """Yield a text's rows, untrimmed. Raise InputError if it is too large, or a quotation mark is left
    open.
    """
    if text.count("\n") > limits.MAX_TABLE_ROWS or text.count(separator) > limits.MAX_TABLE_CELLS:
        what = f"The file has over {limits.MAX_TABLE_ROWS:,} rows or {limits.MAX_TABLE_CELLS:,} cells."
        raise refusal(label, what, "Leave out what is not needed, or average the readings of each day.")
    # A quotation mark that is never closed would swallow the rest of the file, and these lines with it.
    reader = _reader(text + "\n\n", separator)
    number = 0
    row: list[str] = []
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


def _under_one_header(rows: Iterator[list[str]], header_lines: list[str], label: str) -> Iterator[list[str]]:
    """Return the rows of a USGS file of several sites, each moved under a header that has all their columns.

    Each site has a header of its own; `header_lines` are those lines. If they are all alike, or there are
    none, the rows are unchanged.
    """
    if len(set(header_lines)) < 2:
        return rows
    headings = dict.fromkeys(heading.strip() for line in header_lines for heading in line.split("\t"))
    return _moved_under([heading for heading in headings if heading], rows, label)


def _moved_under(joint_header: list[str], rows: Iterator[list[str]], label: str) -> Iterator[list[str]]:
    """Yield a row for each of a USGS file's, with its cells in the order of `joint_header`.

    Each site's header becomes the joint one, and its row of widths and types becomes empty. Raises
    InputError for a row with more cells than its own header.
    """
    header: list[str] = []
    for number, row in enumerate(rows, 1):
        if row[:1] == ["agency_cd"]:
            header = [heading.strip() for heading in row]
            yield joint_header
        elif not header or not row or row[0].startswith("#"):
            yield row
        elif all(_WIDTH_AND_TYPE.fullmatch(cell) for cell in row if cell):
            yield []
        else:
            if any(row[len(header) :]):
                _refuse_uneven_rows([], [number], len(header), label)
            cells = dict(zip(header, row, strict=False))
            yield [cells.get(heading, "") for heading in joint_header]


def _recognised(row: Sequence[Cell], recognise: Recognise) -> int:
    """Return how many different cells, near either end of a row, are expected headings.

    In the header of an agency's download, all are.
    """
    ends = (*row[:_CELLS_LOOKED_AT], *row[-_CELLS_LOOKED_AT:])
    words = {cell for cell in ends if isinstance(cell, str) and cell.strip("0123456789.-")}
    if is_agency_header(words):
        return len(words)
    return sum(map(recognise, words))


def _filled(row: Sequence[Cell]) -> int:
    """Return how many of a row's cells are not blank."""
    return len(row) - row.count("")


def _is_comment(row: Sequence[Cell], recognise: Recognise) -> bool:
    """Return whether a row starts with # as a comment does, and has no expected heading after that."""
    first = row[0]
    marked = isinstance(first, str) and first[:1] == "#" and (first[:2] == "# " or _filled(row) == 1)
    return marked and not _recognised(row[1:], recognise)  # a header may well start with '# of fish'


def _is_record(position: int, top: Rows, recognise: Recognise) -> bool:
    """Return whether the top row at this position is data, although some of its cells are like headings.

    So it is in a table with a row for each quantity, where 'Temperature' comes again and again in one
    column, beside other numbers each time, under a row that has only words.
    """

    def has_numbers(row: Sequence[Cell]) -> bool:
        """Return whether any of a row's first cells is a number or a date."""
        return any(_NUMBER_OR_DATE.fullmatch(as_text(cell)) for cell in row[:_CELLS_LOOKED_AT])

    row = top[position]
    if not has_numbers(row):
        return False
    if not any(_filled(above) >= _filled(row) and not has_numbers(above) for above in top[:position]):
        return False
    columns = [column for column, cell in enumerate(row[:_CELLS_LOOKED_AT]) if _recognised([cell], recognise)]
    return bool(columns) and any(
        other != row and all(other[column : column + 1] == row[column : column + 1] for column in columns)
        for other in top
    )


def _find_header(top: Rows, recognise: Recognise) -> int:
    """Return the index of the header among the top rows: the row with the most expected headings.

    Failing that, it is the fullest row above the first numbers, or else the fullest of all.
    """
    known = [_recognised(row, recognise) for row in top]
    for position in sorted(range(len(top)), key=lambda index: (-known[index], -_filled(top[index]))):
        if known[position] and not _is_record(position, top, recognise):
            return position
    for position, row in enumerate(top):
        if (
            position > 0
            and _filled(row) > 1
            and any(_NUMBER_OR_DATE.fullmatch(as_text(cell)) for cell in row)
        ):
            above = [earlier for earlier in range(position) if 2 * _filled(top[earlier]) > _filled(row)]
            if above and _filled(top[above[-1]]) >= _filled(row):
                return max(reversed(above), key=lambda earlier: _filled(top[earlier]))
    return max(range(len(top)), key=lambda position: _filled(top[position]))


class _Trimmed(dict[Cell, Cell]):
    """This maps a cell to its trimmed text. Cells that are alike share one text, which saves most memory."""

    def __missing__(self, cell: Cell) -> Cell:
        """Return a new cell trimmed, and remember it."""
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
    """Return the table among a file's rows: its header, and the columns under the filled headings.

    `grid` gives a workbook's hidden rows and merged cells. The rows are taken a few at a time, since
    millions of them would not fit in memory as lists.
    """
    top, used = _top_rows(rows, recognise, separator)
    if not used:
        raise refusal(label, "The file is empty.", "Give it a header row and rows of data.")
    header_index = used[_find_header([top[index] for index in used[:_TOP_ROWS]], recognise)]
    header = top[header_index]
    named = [column for column, heading in enumerate(header) if heading != ""]
    width = named[-1] + 1
    header_rows = _header_rows(header, [top[index] for index in used if index > header_index])

    body = _Body(header_rows, width, recognise, separator, keep_blank_rows)
    rows = chain(top[header_index + 1 :], rows)
    number = header_index + 2  # rows are numbered from 1
    while batch := list(islice(rows, 1 + _CELLS_AT_ONCE // width)):
        body.add(batch, number)
        number += len(batch)
        if len(named) > limits.MAX_TABLE_COLUMNS or len(body.cells) > limits.MAX_TABLE_CELLS:
            what = (
                f"The table has over {limits.MAX_TABLE_COLUMNS:,} columns or "
                f"{limits.MAX_TABLE_CELLS:,} cells."
            )
            raise refusal(label, what, "Leave out the columns that are not needed.")
    _refuse_uneven_rows(body.short_rows, body.long_rows, len(header), label)
    if keep_blank_rows:
        body.drop_blank_end()

    headings = tuple(" ".join(as_text(header[column]).split()) for column in named)
    merged = {
        heading: frozenset(grid.merged[column])
        for column, heading in zip(named, headings, strict=True)
        if column in grid.merged
    }
    columns = tuple(tuple(body.cells[column::width]) for column in named)
    return Sheet(label, headings, columns, body.row_numbers, separator, grid.hidden, merged)


def _is_used(row: list[Cell], recognise: Recognise, separator: str) -> bool:
    """Return whether a trimmed row is neither blank nor a comment."""
    if not _filled(row):
        return False
    if separator == " " and str(row[0]).startswith("#") and row[0] != "#N/A":
        return False
    return not _is_comment(row, recognise)


def _top_rows(
    rows: Iterator[list[Any]], recognise: Recognise, separator: str
) -> tuple[list[list[Cell]], list[int]]:
    """Take the first rows from `rows`, and return them trimmed, with the indices of those that are used."""
    trim = _Trimmed().__getitem__
    top: list[list[Cell]] = []
    used: list[int] = []
    for index, row in enumerate(rows):
        top.append(list(map(trim, row)))
        if _is_used(top[index], recognise, separator):
            used.append(index)
        if len(used) > _TOP_ROWS:
            break
    return top, used


def _header_rows(header: list[Cell], below: list[list[Cell]]) -> list[list[Cell]]:
    """Return the header, and after it USGS's row of widths and types if that is the first row `below`."""
    first = next((row for row in below if row != header), None)
    if first is not None and all(_WIDTH_AND_TYPE.fullmatch(as_text(cell)) for cell in first):
        return [header, first]
    return [header]


class _Body:
    """This gathers the rows under a header into `cells`, one flat list with `width` cells for each row.

    `row_numbers` has each row's number in the file. `short_rows` and `long_rows` have the numbers of those
    with too few or too many cells.
    """

    def __init__(
        self,
        header_rows: list[list[Cell]],
        width: int,
        recognise: Recognise,
        separator: str,
        keep_blank_rows: bool,
    ) -> None:
        """Start with no rows. `header_rows` are passed over wherever they recur, as in joined files."""
        self.header_rows = header_rows
        self.width = width
        self.recognise = recognise
        self.separator = separator
        self.keep_blank_rows = keep_blank_rows
        self.trim = _Trimmed().__getitem__
        self.odd_starts = {"", *(row[0] for row in header_rows)}
        self.cells: list[Cell] = []
        self.row_numbers = array("q")
        self.short_rows: list[int] = []
        self.long_rows: list[int] = []

    def add(self, batch: list[list[Cell]], first_number: int) -> None:
        """Add some untrimmed rows, of which the first has this number in the file."""
        if self._is_plain(batch):
            self.cells.extend(map(self.trim, chain.from_iterable(batch)))
            self.row_numbers.extend(range(first_number, first_number + len(batch)))
            return
        for number, row in enumerate(batch, first_number):
            self._add_row(list(map(self.trim, row)), number)

    def drop_blank_end(self) -> None:
        """Remove the blank rows after the last filled one."""
        while self.row_numbers and not _filled(self.cells[-self.width :]):
            del self.cells[-self.width :]
            del self.row_numbers[-1]

    def _is_plain(self, batch: list[list[Cell]]) -> bool:
        """Return whether rows can be added all at once: each is full width, and starts as only data does."""
        if self.separator in ("", " ") or set(map(len, batch)) != {self.width}:
            return False
        starts = set(map(self.trim, map(itemgetter(0), batch)))
        return starts.isdisjoint(self.odd_starts) and "#" not in "".join(map(str, starts))

    def _add_row(self, row: list[Cell], number: int) -> None:
        """Add a trimmed row, cut or padded to the width, if it is data or a blank row that is to be kept."""
        if _is_used(row, self.recognise, self.separator) and row not in self.header_rows:
            header_length = len(self.header_rows[0])
            if self.separator == " ":
                _join_times(row, header_length)
                if len(row) < header_length:
                    self.short_rows.append(number)
            if self.separator and any(row[header_length:]):
                self.long_rows.append(number)
        elif not (self.keep_blank_rows and len(row) > 1 and not _filled(row)):
            return
        self.cells += row[: self.width] + [""] * (self.width - len(row))
        self.row_numbers.append(number)


def _join_times(row: list[Cell], width: int) -> None:
    """Join each time of day to the cell before it, in place, while the row has more cells than `width`.

    Where spaces separate the cells, a time looks like a cell of its own.
    """
    for index in range(len(row) - 1, 0, -1):
        if len(row) > width and _CLOCK.fullmatch(str(row[index])):
            row[index - 1 : index + 1] = [f"{row[index - 1]} {row[index]}"]


def _refuse_uneven_rows(short: list[int], long: list[int], width: int, label: str) -> None:
    """Raise InputError if there are any rows with fewer (`short`) or more (`long`) cells than the header.

    Between spaces a blank cell looks like none; an unquoted 1,234 moves every later cell to the right.
    """
    if short:
        what = f"Spaces separate the cells, and there are fewer than the header's {width}."
        fix = "Write NA for each blank, and put quotation marks around a heading of several words."
        raise refusal(label, what, fix, name_rows(short))
    if long:
        fix = "Put quotation marks around a number or name that holds the separator, or add the heading."
        raise refusal(label, f"There are more cells than the header's {width}.", fix, name_rows(long))


@dataclass(frozen=True)
class DaySeries:
    """This holds a table of values by day.

    `values` has a row for each of `days`, which rise, and a column for each of `names`; NaN is a blank.
    `rows` has each day's first row in the file.
    """

    label: str
    names: tuple[str, ...]
    days: NDArray[np.float64]
    values: NDArray[np.float64]
    rows: NDArray[np.int64]


def read_day_series(
    path: Path, problems: Problems, label: str | None = None, first_only: bool = False
) -> DaySeries:
    """Return the table in a file whose first column is the day. With `first_only`, one other column is
    read.

    Rows of the same day are averaged. Raises InputError with all errors; warnings go to `problems`.
    """
    sheet = read_sheet(path, problems, label=label, recognise=lambda key: key in ("day", "days"))
    _check_shape(sheet)
    if first_only:
        sheet = replace(sheet, header=sheet.header[:2], columns=sheet.columns[:2])
    found = Problems(warnings=problems.warnings)
    days, *values = (read_numbers(sheet, column, found) for column in range(len(sheet.header)))
    blank = [
        position
        for position in np.flatnonzero(np.isnan(days)).tolist()
        if is_no_value(sheet.columns[0][position])
    ]
    sheet.report(found, 0, blank, lambda _: "The day is missing.", "Fill it in.")
    found.raise_errors()
    listed, first, group = np.unique(days, return_index=True, return_inverse=True)
    repeated = sorted(set(range(len(days))) - set(first.tolist()))
    if repeated:
        what = "An earlier row has the same day; their values were averaged."
        problems.warn(sheet.label, sheet.place(0, *repeated), what)
    means = np.column_stack([_mean_by(group, column) for column in values])
    return DaySeries(
        sheet.label, tuple(map(tidy_name, sheet.header[1:])), listed, means, np.array(sheet.rows)[first]
    )


def _mean_by(group: NDArray[np.intp], values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the mean of the values in each group, numbered from 0. NaN is left out, and an empty group is
    NaN.
    """
    counts = np.bincount(group, ~np.isnan(values))
    return np.bincount(group, np.nan_to_num(values)) / np.where(counts, counts, np.nan)


def _check_shape(sheet: Sheet) -> None:
    """Raise InputError unless the sheet has a header, two or more columns, and a row of data."""
    fix = "Give it a header row, the day in the first column, and values in the others."
    if all(map(is_number, sheet.header)):
        raise refusal(sheet.label, "The table has no header row.", fix)
    if len(sheet.header) < 2 or not sheet.rows:
        raise refusal(sheet.label, "The table has no values.", fix)
