"""Uploaded files, saved within the readers' limits and under names that we choose."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from io import BytesIO
from pathlib import Path, PureWindowsPath

from piscivore.files import limits
from piscivore.files.raw_cells.text import refusal

Upload = tuple[str, bytes]
_SUFFIXES = (".csv", ".tsv", ".txt", ".wtr", ".rdb", ".dat", ".xlsx", ".xlsm", ".xls")
_MOST_FILES = 2000


def save_table(upload: Upload, folder: Path, role: str) -> Path:
    """As `role`, with only the kind of file taken from the upload's name."""
    name, content = upload
    _refuse_too_large(name, len(content))
    suffix = PureWindowsPath(name).suffix.lower()
    path = folder / f"{role}{suffix if suffix in _SUFFIXES else '.txt'}"
    path.write_bytes(content)
    return path


def save_folder(uploads: Sequence[Upload], folder: Path) -> Path:
    """The tables of an FB4 folder, zipped or loose. They name one another, so their plain letters stay."""
    saved: list[Path] = []
    for name, content in (table for upload in uploads for table in _tables_in(*upload)):
        parts = [re.sub(r"[^\w &(),+.-]", "_", part).strip(". ")[:100] for part in re.split(r"[\\/]", name)]
        path = folder.joinpath(
            *(part for part in parts[-6:] if part and not PureWindowsPath(part).is_reserved())
        )
        if path.exists():
            raise refusal(name, "Two of the files have this name.", "Leave one out.")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        saved.append(path)
    if not saved:
        raise refusal(uploads[0][0], "There is no table in it.", "Give the FB4 folder as a zip file.")
    designs = [path for path in saved if "design" in path.name.lower()]
    logs = [path for path in saved if path.name.lower() == "fb4_log_file.csv"]
    return (logs or designs or [folder])[0]


def _tables_in(name: str, content: bytes) -> Iterator[Upload]:
    _refuse_too_large(name, len(content))
    if not name.lower().endswith(".zip"):
        yield name, content
        return
    try:
        with zipfile.ZipFile(BytesIO(content)) as packed:
            tables = [one for one in packed.infolist() if one.filename.lower().endswith(_SUFFIXES)]
            _refuse_too_large(f"{name}, unpacked", sum(one.file_size for one in tables))
            if len(tables) > _MOST_FILES:
                raise refusal(name, f"It holds over {_MOST_FILES:,} tables.", "Leave out what is not needed.")
            yield from ((one.filename, packed.read(one)) for one in tables if "__MACOSX" not in one.filename)
    except (zipfile.BadZipFile, RuntimeError, NotImplementedError):
        raise refusal(
            name, "This zip file cannot be opened.", "Zip the folder again, with no password."
        ) from None


def _refuse_too_large(name: str, size_bytes: int) -> None:
    if size_bytes > limits.MAX_TABLE_BYTES:
        what = f"It has {size_bytes / 1e6:,.1f} MB; the limit is {limits.MAX_TABLE_BYTES / 1e6:g} MB."
        raise refusal(name, what, "Check that it is the right file, or leave out what is not needed.")
