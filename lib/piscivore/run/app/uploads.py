"""Saving what a user uploads, under its own name made safe, and never outside the folder that is given."""

import re
import zipfile
import zlib
from collections.abc import Callable, Sequence
from html import unescape
from io import BytesIO
from pathlib import Path

from piscivore.files import limits
from piscivore.files.raw_cells.text import refusal

Upload = tuple[str, bytes]
"""The name and the content of a file."""

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".wtr", ".rdb", ".dat", ".xlsx", ".xlsm", ".xls")
_MOST_FILES = 5000
_MOST_UNPACKED_TIMES_LIMIT = 8
_LONGEST_STEM_BYTES, _LONGEST_SUFFIX, _DEEPEST_PATH = 120, 10, 8
_NOT_IN_A_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f\ud800-\udfff]')
# Windows takes a file of such a name for a device, whatever its suffix.
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[1-9¹²³]) *(\..*)?", re.IGNORECASE)
_SHEET = re.compile(r'<(?:\w+:)?sheet\s[^>]*?\bname="([^"]*)"')
_LONGEST_LIST_OF_SHEETS_BYTES = 1_000_000


def safe_name(name: str) -> str:
    """Return a name for one file or folder that every system allows, as near to `name` as can be.

    Examples
    --------
    >>> safe_name("Lac Léman (2021).csv"), safe_name("a/b?.csv"), safe_name("aux.csv"), safe_name("..")
    ('Lac Léman (2021).csv', 'a_b_.csv', '_aux.csv', '_')
    """
    plain = Path(_NOT_IN_A_NAME.sub("_", name).strip(". ") or "_")
    stem = plain.stem.encode()[:_LONGEST_STEM_BYTES].decode(errors="ignore")
    short = (stem + plain.suffix[:_LONGEST_SUFFIX]).rstrip(". ")
    return f"_{short}" if _WINDOWS_DEVICE.fullmatch(short) else short


def safe_path(name: str) -> str:
    """Return a relative path, with forward slashes, that cannot lead out of the folder that it starts in."""
    parts = [part for part in re.split(r"[\\/]", name) if part.strip(". ")]
    return "/".join(map(safe_name, parts[-_DEEPEST_PATH:])) or "_"


def save_files(uploads: Sequence[Upload], folder: Path) -> list[str]:
    """Save the uploads in the folder, over any of the same name, and return their paths from it.

    Raises InputError, with nothing saved, if one is too large or two would have one name.
    """
    files: dict[str, Upload] = {}
    for name, content in uploads:
        _refuse_too_large(name, len(content), limits.MAX_TABLE_BYTES)
        path = safe_path(name)
        if path.casefold() in files:
            raise refusal(name, "Two of the files have this name.", "Rename one, or leave it out.")
        files[path.casefold()] = path, content
    for path, content in files.values():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content)
    return [path for path, _ in files.values()]


def unzipped(upload: Upload, is_wanted: Callable[[str], bool]) -> list[Upload]:
    """Return the files in a zip file whose paths are wanted. Raises InputError if it cannot be unpacked."""
    name, content = upload
    try:
        with zipfile.ZipFile(BytesIO(content)) as packed:
            files = [entry for entry in packed.infolist() if not entry.is_dir()]
            files = [
                entry for entry in files if "__MACOSX" not in entry.filename and is_wanted(entry.filename)
            ]
            most_bytes = _MOST_UNPACKED_TIMES_LIMIT * limits.MAX_TABLE_BYTES
            _refuse_too_large(f"{name}, unpacked", sum(entry.file_size for entry in files), most_bytes)
            if len(files) > _MOST_FILES:
                raise refusal(name, f"It holds over {_MOST_FILES:,} files.", "Leave out what is not needed.")
            return [(entry.filename, packed.read(entry)) for entry in files]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError):
        fix = "Zip the folder again, with no password."
        raise refusal(name, "This cannot be opened as a zip file.", fix) from None


def tables_among(uploads: Sequence[Upload]) -> list[Upload]:
    """Return the uploads with each zip file replaced by its tables. Raises InputError if it has none."""
    tables = []
    for name, content in uploads:
        if not name.lower().endswith(".zip"):
            tables.append((name, content))
        elif packed := unzipped((name, content), lambda path: path.lower().endswith(TABLE_SUFFIXES)):
            tables += packed
        else:
            raise refusal(name, "There is no table in it.", "Zip the folder that holds the tables.")
    return tables


def sheets_of(path: Path) -> list[str]:
    """Return the names of a workbook's sheets, or none if the file is no workbook."""
    try:
        with zipfile.ZipFile(path) as workbook, workbook.open("xl/workbook.xml") as index:
            text = index.read(_LONGEST_LIST_OF_SHEETS_BYTES).decode(errors="replace")
    except (OSError, KeyError, zipfile.BadZipFile, zlib.error, RuntimeError):
        return []
    return [unescape(name) for name in _SHEET.findall(text)]


def _refuse_too_large(name: str, size_bytes: int, most_bytes: int) -> None:
    """Raise InputError if a file of this size is over the limit."""
    if size_bytes > most_bytes:
        what = f"It has {size_bytes / 1e6:,.1f} MB; the limit is {most_bytes / 1e6:,g} MB."
        raise refusal(name, what, "Check that it is the right file, or leave out what is not needed.")
