"""From a file's bytes to text, and the cells of a table before any has a meaning."""

import codecs
import os
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from piscivore.files.data_frames import held_file
from piscivore.files.problems import ROWS_PER_FILE, InputError, Problem, Problems, did_you_mean

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_SAVE_AS_UTF8 = "Save it as UTF-8 text ('CSV UTF-8' in Excel)"

# Text is trimmed. Only a workbook holds floats: its numbers need no decimal mark.
Cell = str | float

_MISSING_NAMES = frozenset({"", "na", "n/a", "#n/a", "<na>", "n.a.", "nan", "null", "\\n", "-", "--", "."})
_MISSING = _MISSING_NAMES | {
    "none",
    "nd",
    "n.d.",
    "nat",
    "missing",
    "no data",
    "?",
    "---",
    "\u2013",
    "\u2014",
}
_ROWS_TOLD = 5

_SCIENTIFIC_FORMATS = {
    b"CDF\x01": "a NetCDF file",
    b"CDF\x02": "a NetCDF file",
    b"CDF\x05": "a NetCDF file",
    b"\x89HDF\r\n\x1a\n": "a NetCDF-4 or HDF5 file",
    b"\x0e\x03\x13\x01": "an HDF4 file",
}

_LETTERS_TOLD = 60
_BYTES_LOOKED_AT = 400


def refusal(label: str, what: str, fix: str, place: str = "") -> InputError:
    """Return the InputError, for the caller to raise, for a file that cannot be read any further."""
    return InputError(Problem(label, place, what, fix))


def is_file(path: Path) -> bool:
    """Return whether a file is on the disk or held in memory. A name that is too long raises nothing."""
    return held_file(path) is not None or os.path.isfile(path)  # noqa: PTH113


def file_version(path: Path) -> tuple[int, int] | None:
    """Return a stamp that changes when a file is saved. A missing file has none, nor needs a held one."""
    if not os.path.isfile(path):  # noqa: PTH113
        return None
    saved = path.stat()
    return saved.st_mtime_ns, saved.st_size


def read_bytes(path: Path, label: str, limit_bytes: int) -> bytes:
    """Return the content of a file. Raise InputError if it is missing, unreadable or over the limit."""
    held = held_file(path)
    try:
        if not is_file(path):
            raise refusal(label, *why_no_file(path))
        size = len(held.content) if held else path.stat().st_size
        if size > limit_bytes:
            what = f"The file has {size / 1e6:,.1f} MB; the limit is {limit_bytes / 1e6:g} MB."
            raise refusal(label, what, "Check that it is the right file, or leave out what is not needed.")
        return held.content if held else path.read_bytes()
    except OSError as error:
        fix = "Close it in other programs, and check that you may read it."
        raise refusal(label, f"The file cannot be opened ({error.strerror}).", fix) from None


def why_no_file(path: Path) -> tuple[str, str]:
    """Return two sentences for a path that names no file: what is wrong, and the fix."""
    try:
        if path.exists():
            return "This is a folder or a device, not a file.", "Name a file."
        beside = [other.name for other in path.parent.iterdir()]
    except OSError:
        beside = []
    suggestion = did_you_mean(path.name, beside)
    return "There is no such file.", suggestion if suggestion.endswith("?") else "Check the path."


def decode(data: bytes, label: str, problems: Problems, encoding: str | None = None) -> str:
    """Return a file's bytes as text, with every line ended by a line feed.

    A byte-order mark decides the encoding, then `encoding`. What is not Unicode is taken as
    Windows-1252.
    """
    refuse_scientific_format(data, label)
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    declared = marked or encoding or _utf16_without_mark(data)
    try:
        text = data.decode(declared or "utf-8")
    except UnicodeError:
        if declared:
            raise refusal(label, f"The file is not valid {declared} text.", f"{_SAVE_AS_UTF8}.") from None
        _refuse_damaged_utf8(data, label)
        text = _decode_windows(data, label, problems)
    if "\0" in text:
        raise refusal(label, "This is not a text file.", f"{_SAVE_AS_UTF8}.")
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def refuse_scientific_format(data: bytes, label: str) -> None:
    """Raise InputError, with what to do, if the bytes begin as those of a NetCDF or HDF file."""
    kind = next((name for start, name in _SCIENTIFIC_FORMATS.items() if data.startswith(start)), None)
    if kind:
        fix = (
            "Save the dates and values of your site and depth as CSV. The site that it came from may offer "
            "that; the program Panoply exports it, and so does Python's xarray, with "
            "`xarray.open_dataset(path).to_dataframe().to_csv('table.csv')`."
        )
        raise refusal(label, f"This is {kind}, which Piscivore does not read.", fix)


def _utf16_without_mark(data: bytes) -> str | None:
    """Return the kind of UTF-16 that the zeros among the first bytes show, or None if they show neither."""
    start = data[:_BYTES_LOOKED_AT]
    if start[1::2].count(0) > len(start) / 3:
        return "utf-16-le"
    if start[::2].count(0) > len(start) / 3:
        return "utf-16-be"
    return None


def _refuse_damaged_utf8(data: bytes, label: str) -> None:
    """Raise InputError if the bytes are UTF-8 but for a few.



    Read as Windows-1252, a file that is UTF-8 but for a few bytes would have every accent garbled.
    """
    text = data.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd")
    sound_accents = len(text) - len(text.encode("ascii", errors="ignore")) - damaged
    if sound_accents >= damaged:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        fix = f"Type its accented letters again. {_SAVE_AS_UTF8}."
        raise refusal(label, "This line is in another encoding than the rest.", fix, f"line {line}")


def _decode_windows(data: bytes, label: str, problems: Problems) -> str:
    """Return the bytes read as Windows-1252, with a warning that shows the first accented word."""
    fix = f"{_SAVE_AS_UTF8}, or give the table an `encoding`, such as cp1250 or mac-roman."
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        raise refusal(label, "The file is neither Unicode nor Windows-1252 text.", fix) from None
    # Other code pages give other letters for the same bytes, so the user gets to see one.
    accented = re.search(r"[^\x00-\x7f°ºµ\xa0]", text)
    if accented and "\0" not in text:
        near = text[max(0, accented.start() - 12) : accented.end() + 12]
        word = next(part for part in re.split(r'[ ,;"\t\r\n]', near) if accented[0] in part)
        what = f"The file is not Unicode, and was read as Windows-1252, which gives '{word}'."
        problems.warn(label, "", what, f"If that is wrong: {fix}")
    return text


def tidy_name(text: str) -> str:
    """Return a name as it is compared and reported: in lower case, with single spaces."""
    return " ".join(_CONTROL.sub(" ", unicodedata.normalize("NFC", text)).lower().split())


@lru_cache(maxsize=65_536)
def header_key(text: str) -> str:
    """Return a heading in lower case, with underscores between its words: 'Energy (J/g)' is `energy_j_g`."""
    plain = unicodedata.normalize("NFKC", text.replace("º", " ")).lower().replace("%", " percent ")
    return "_".join(re.findall(r"[^\W_]+", plain))


def quoted(value: object) -> str:
    """Return a user's value for a message: in quotation marks, cut short, and on one line."""
    text = f"{value:.12g}" if isinstance(value, float) else str(value)
    text = "".join(letter if letter.isprintable() else " " for letter in text[: _LETTERS_TOLD + 1])
    return f"'{text[:_LETTERS_TOLD]}...'" if len(text) > _LETTERS_TOLD else f"'{text}'"


def is_missing(cell: Cell) -> bool:
    """Return whether a cell is one of the usual ways to write that there is no number or date."""
    return isinstance(cell, str) and cell.lower() in _MISSING


def is_empty(cells: Sequence[Cell]) -> bool:
    """Return whether a column has rows, and every cell is blank or a usual way to write so, such as NA."""
    return len(cells) > 0 and all(map(is_missing_name, cells))


def is_missing_name(cell: Cell) -> bool:
    """Return whether a cell is a usual way to write that there is no name. 'NA' is, but 'none' is a name."""
    return isinstance(cell, str) and cell.lower() in _MISSING_NAMES


def as_text(cell: Cell) -> str:
    """Return a cell as text. A workbook's number is written with up to 15 digits."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


@dataclass(frozen=True)
class Sheet:
    """This holds the columns under a header row. `rows` are the numbers that a spreadsheet shows beside
    them.

    `hidden` holds the rows that a workbook does not show, and `merged`, by heading, those whose cell is
    merged with the one above.
    """

    label: str
    header: tuple[str, ...]
    columns: tuple[Sequence[Cell], ...]
    rows: Sequence[int]
    separator: str  # empty for a workbook
    hidden: frozenset[int] = frozenset()
    merged: dict[str, frozenset[int]] = field(default_factory=dict)

    def keep(self, positions: Sequence[int]) -> "Sheet":
        """Return a copy with only the rows at these positions, counted from 0."""
        columns = tuple([column[position] for position in positions] for column in self.columns)
        return replace(self, columns=columns, rows=[self.rows[position] for position in positions])

    def place(self, column: int, *positions: int) -> str:
        """Return "rows 4, 5, column 'Age'" for a message, from a column's and some rows' positions, from
        0.
        """
        return f"{name_rows([self.rows[position] for position in positions])}, column '{self.header[column]}'"

    def report(
        self, problems: Problems, column: int, positions: Sequence[int], what: Callable[[Cell], str], fix: str
    ) -> None:
        """Record an error for each of a column's cells at `positions`, or one for all if there are over
        five.

        `what` is given a cell, and returns the sentence that says what is wrong with it.
        """
        if len(positions) > _ROWS_TOLD:
            first = what(self.columns[column][positions[0]])
            problems.error(self.label, self.place(column, *positions), f"{first} {alike(positions)}", fix)
            return
        for position in positions:
            problems.error(
                self.label, self.place(column, position), what(self.columns[column][position]), fix
            )

    def warn_of_hidden_rows(self, problems: Problems) -> None:
        """Warn if any of the rows is hidden in the workbook."""
        if not self.hidden:
            return
        rows = [row for row in self.rows if row in self.hidden]
        if rows:
            what = "These rows are hidden or filtered out in the workbook, and were read like the rest."
            fix = "If they belong, show them. If not, copy the visible rows to a sheet of their own."
            problems.warn(self.label, name_rows(rows), what, fix)


def alike(faults: Sequence[object]) -> str:
    """Return the sentence that says how many faults are like the one just described."""
    return f"That is the first of {len(faults):,} like it."


def name_rows(rows: Sequence[int]) -> str:
    """Return row numbers for a message, as in "row 4" or "rows 4, 5, 6, 7, 9 and 20 more"."""
    listed = ", ".join(map(_row_in_words, rows[:_ROWS_TOLD]))
    more = f" and {len(rows) - _ROWS_TOLD:,} more" if len(rows) > _ROWS_TOLD else ""
    return f"{'row' if len(rows) == 1 else 'rows'} {listed}{more}"


def _row_in_words(row: int) -> str:
    """Return a row's number as text, such as "7", or "7 of file 2" for a later file of a table."""
    if isinstance(row, str) or row < ROWS_PER_FILE:
        return str(row)
    earlier_files, number = divmod(int(row), ROWS_PER_FILE)
    return f"{number} of file {earlier_files + 1}"
