"""Find the table in a file: its separator, its header row and its data rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import islice, zip_longest
from pathlib import Path

from piscivore.files import limits
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.cells import Cell, Sheet, as_text, name_rows
from piscivore.files.raw_cells.text import decode, header_key, read_bytes, refusal
from piscivore.files.raw_cells.workbook import Grid, read_workbook

Rows = Sequence[Sequence[Cell]]
Recognise = Callable[[str], bool]

_SEPARATORS = "\t;|,"  # in a tie the comma loses, since it may be a decimal mark
_TOP_ROWS = 100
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
        separator = ""
    elif sheet is not None:
        raise refusal(
            label, "The file is not a workbook, so it has no sheets.", "Remove the setting `sheet`."
        )
    else:
        text = decode(data, label, problems, encoding)
        separator = _find_separator(text, recognise)
        grid = Grid(_split(text, separator, label))
    return _table_in(_turned(grid) if turned else grid, label, recognise, separator, keep_blank_rows)


def _turned(grid: Grid) -> Grid:
    rows = list(map(list, zip_longest(*filter(_filled, grid.rows), fillvalue="")))
    if rows:
        rows[0][0] = rows[0][0] or "name"  # R leaves the corner blank
    return Grid(rows)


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
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _split(text: str, separator: str, label: str) -> list[list[str]]:
    if text.count("\n") > limits.MAX_TABLE_ROWS or text.count(separator) > limits.MAX_TABLE_CELLS:
        what = f"The file has over {limits.MAX_TABLE_ROWS:,} rows or {limits.MAX_TABLE_CELLS:,} cells."
        raise refusal(label, what, "Leave out what is not needed, or average the readings of each day.")
    rows: list[list[str]] = []
    # A quotation mark that is never closed would swallow the rest of the file, and this line with it.
    reader = _reader(text + "\n\n", separator)
    try:
        for row in reader:
            rows.append(list(map(str.strip, row)))
        if not rows[-1]:
            return rows
        rows.pop()
    except csv.Error:
        pass
    what = "A quotation mark opens here and is never closed, or a cell is far too long."
    raise refusal(label, what, "Close or remove the mark.", f"row {len(rows) + 1}")


def _recognised(row: Sequence[Cell], recognise: Recognise) -> int:
    words = {
        cell
        for cell in row[: limits.MAX_TABLE_COLUMNS]
        if isinstance(cell, str) and cell.strip("0123456789.-")
    }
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


def _table_in(grid: Grid, label: str, recognise: Recognise, separator: str, keep_blank_rows: bool) -> Sheet:
    rows = grid.rows
    if separator == " ":
        rows = [[] if row and row[0].startswith("#") and row[0] != "#N/A" else row for row in rows]
    used = [at for at, row in enumerate(rows) if _filled(row) and not _is_comment(row, recognise)]
    if not used:
        raise refusal(label, "The file is empty.", "Give it a header row and rows of data.")
    start = _find_header([rows[at] for at in used[:_TOP_ROWS]], recognise)
    header = rows[used[start]]
    # Files that were joined end to end repeat their header.
    body = [at for at in used[start + 1 :] if rows[at] != header]
    if body and all(_WIDTH_AND_TYPE.fullmatch(as_text(cell)) for cell in rows[body[0]]):
        body = [at for at in body if rows[at] != rows[body[0]]]
    if separator == " ":
        _mend_spaced_rows(rows, body, len(header), label)
    if keep_blank_rows:
        body = sorted(
            body + [at for at in range(used[start], used[-1]) if len(rows[at]) > 1 and not _filled(rows[at])]
        )
    named = [at for at, heading in enumerate(header) if heading != ""]
    width = named[-1] + 1
    if len(named) > limits.MAX_TABLE_COLUMNS or width * len(body) > limits.MAX_TABLE_CELLS:
        what = f"The table has over {limits.MAX_TABLE_COLUMNS:,} columns or {limits.MAX_TABLE_CELLS:,} cells."
        raise refusal(label, what, "Leave out the columns that are not needed.")
    if separator:
        _refuse_long_rows(rows, body, len(header), label)
    by_position = list(zip_longest(header[:width], *(rows[at][:width] for at in body), fillvalue=""))
    columns = tuple(by_position[at][1:] for at in named)
    headings = tuple(" ".join(as_text(header[at]).split()) for at in named)
    merged = {
        heading: frozenset(grid.merged[at])
        for at, heading in zip(named, headings, strict=True)
        if at in grid.merged
    }
    return Sheet(label, headings, columns, [at + 1 for at in body], separator, grid.hidden, merged)


def _mend_spaced_rows(rows: list[list[str]], body: list[int], width: int, label: str) -> None:
    """Between spaces a time of day looks like a cell of its own, and a blank cell like none."""
    for row in (rows[at] for at in body if len(rows[at]) > width):
        for at in range(len(row) - 1, 0, -1):
            if len(row) > width and _CLOCK.fullmatch(row[at]):
                row[at - 1 : at + 1] = [f"{row[at - 1]} {row[at]}"]
    if short := [at + 1 for at in body if len(rows[at]) < width]:
        what = f"Spaces separate the cells, and there are fewer than the header's {width}."
        fix = "Write NA for each blank, and put quotation marks around a heading of several words."
        raise refusal(label, what, fix, name_rows(short))


def _refuse_long_rows(rows: Rows, body: list[int], width: int, label: str) -> None:
    """An unquoted 1,234 moves every later cell of its row one column to the right."""
    if long := [at + 1 for at in body if len(rows[at]) > width and any(rows[at][width:])]:
        fix = "Put quotation marks around a number or name that holds the separator, or add the heading."
        raise refusal(label, f"There are more cells than the header's {width}.", fix, name_rows(long))
