"""Putting finished results in place, without ever losing a file that someone else wrote."""

import hashlib
import json
import shutil
import signal
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from os import getpid
from pathlib import Path

import psutil

from piscivore.files.problems import InputError, Problem
from piscivore.present.tables.csv_output import write_text

# Lists what we wrote in a folder, with hashes. A file is ours only while its hash is the one listed.
LEDGER = ".piscivore-files.json"
_WORKSPACE = ".piscivore-unfinished-"


def file_hash(path: Path) -> str:
    """SHA-256, as `sha256sum` prints it."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def files_under(folder: Path) -> list[str]:
    """Relative paths, with forward slashes."""
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def is_inside(name: str) -> bool:
    """Whether a path read from a record stays within the record's folder."""
    return not Path(name).anchor and ".." not in Path(name).parts


@contextmanager
def workspace(out: Path) -> Iterator[Path]:
    """A hidden folder in `out`, in which results are drafted. Those that a killed run left are cleared."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        folder = Path(tempfile.mkdtemp(prefix=f"{_WORKSPACE}{getpid()}-", dir=out)).resolve()
    except OSError as error:
        what = f"Results cannot be written here ({error.strerror})."
        raise InputError(Problem(str(out), "", what, "Name another folder with --out.")) from None
    for other in out.glob(f"{_WORKSPACE}*"):
        owner = other.name.removeprefix(_WORKSPACE).partition("-")[0]
        if owner.isdecimal() and not psutil.pid_exists(int(owner)):
            shutil.rmtree(other, ignore_errors=True)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C for the moment that it takes to move the results in."""
    before = {number: signal.signal(number, signal.SIG_IGN) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def require_writable(folder: Path) -> None:
    """Raises InputError if one of our files is locked, as Excel locks an open one on Windows."""
    for path in filter(Path.is_file, (folder / name for name in _read_ledger(folder))):
        try:
            path.open("ab").close()
        except OSError:
            fix = "Close it in the program that has it open, or name another folder with --out."
            raise InputError(Problem(str(path), "", "This file cannot be replaced.", fix)) from None


def edited_files(folder: Path, names: Collection[str]) -> list[str]:
    """Those of our files that are no longer as we wrote them."""
    ledger = _read_ledger(folder)
    return sorted(name for name in names if not _has_hash(folder / name, ledger.get(name)))


def install(draft: Path, folder: Path, kept: Collection[str] = ()) -> list[tuple[Path, Path]]:
    """Move a draft's files into `folder`, and remove those of ours that the draft no longer has.

    The files named in `kept` stay as they are. Someone else's file that is in the way is renamed;
    the result lists each of those with its new name.
    """
    before = _read_ledger(folder)
    ledger = {name: before[name] for name in kept if name in before}
    renamed = []
    for name in files_under(draft):
        if name in kept:
            continue
        target = folder / name
        ledger[name] = file_hash(draft / name)
        if target.exists() and not _has_hash(target, before.get(name), ledger[name]):
            renamed.append((target, _set_aside(target)))
        target.parent.mkdir(parents=True, exist_ok=True)
        (draft / name).replace(target)
    for name in before.keys() - ledger.keys():
        if _has_hash(folder / name, before[name]):
            (folder / name).unlink()
            with suppress(OSError):
                (folder / name).parent.rmdir()  # only an empty folder goes
    write_text(json.dumps(ledger, indent=1, sort_keys=True), folder / LEDGER)
    return renamed


def _has_hash(path: Path, *hashes: str | None) -> bool:
    return path.is_file() and file_hash(path) in hashes


def _set_aside(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}.yours-{n}") for n in count(1))
    return path.rename(next(name for name in names if not name.exists()))


def _read_ledger(folder: Path) -> dict[str, str]:
    try:
        listed = json.loads((folder / LEDGER).read_text(encoding="utf-8"))
        return {name: digest for name, digest in listed.items() if is_inside(name)}
    except (OSError, ValueError, AttributeError):
        return {}
