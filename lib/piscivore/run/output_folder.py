"""Putting finished results in place, without ever losing a file that someone else wrote."""

import hashlib
import json
import os
import re
import shutil
import signal
import socket
import sys
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain, count
from pathlib import Path
from secrets import token_hex
from threading import current_thread, main_thread

import psutil

from piscivore.files.problems import InputError, Problem
from piscivore.present.tables.csv_output import write_text

# Lists what we wrote in a folder, with hashes. A file is ours only while its hash is the one listed.
LEDGER = ".piscivore-files.json"
_OUR_FOLDERS = ("across_waters", "daily", "for_excel")
# All of a draft's name is short, since Windows limits a path to 260 characters.
_WORKSPACE = ".pv-"
_LETTERS_OF_NAME = 8
_OF_EARLIER_RELEASE = re.compile(r"\.piscivore-unfinished-(\d{1,9})-\w+")
_ABANDONED_S = 7 * 24 * 3600


def file_hash(path: Path) -> str:
    """Return the file's SHA-256, as `sha256sum` prints it."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def files_under(folder: Path) -> list[str]:
    """Return the sorted relative paths of all the files under a folder, with forward slashes."""
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def is_inside(name: str) -> bool:
    """Return whether a path read from a record stays within the record's folder."""
    return not Path(name).anchor and ".." not in Path(name).parts


def relative_path(path: Path, folder: Path) -> str:
    """Return the way from a folder to a path, which tells less of the author's folders than the whole."""
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another Windows drive
        return path.as_posix()


def free_folder(out: Path, name: str, taken: Collection[str] = ()) -> Path:
    """Return a path in `out` that is neither there nor `taken`: the name itself, or as in lake-2."""
    name = name.strip(". ") or "earlier"
    # Windows and macOS do not tell folders apart by case.
    used = {other.casefold() for other in (*taken, *_OUR_FOLDERS, *(path.name for path in out.iterdir()))}
    names = chain([name], (f"{name}-{n}" for n in count(2)))
    return out / next(free for free in names if free.casefold() not in used)


@contextmanager
def workspace(out: Path) -> Iterator[Path]:
    """Yield a hidden folder in `out` in which to draft results, and remove it afterwards.

    Any such folder that a killed run of this computer left is cleared too.
    """
    try:
        out.mkdir(parents=True, exist_ok=True)
        folder = _new_folder(out.resolve())
    except OSError as error:
        what = f"Results cannot be written here ({error.strerror})."
        raise InputError(Problem(str(out), "", what, "Name another folder with --out.")) from None
    try:
        with _locking(folder):
            for other in filter(_is_abandoned, out.glob(".p*")):
                shutil.rmtree(other, ignore_errors=True)
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _new_folder(out: Path) -> Path:
    """Make and return a folder in `out` that is named for this computer and this process."""
    # Not mkdtemp: on Windows its folder is private, and files that are moved out of it stay so.
    while True:
        folder = out / f"{_WORKSPACE}{_this_computer()}-{os.getpid()}-{token_hex(1)}"
        with suppress(FileExistsError):
            folder.mkdir()
            return folder


def _this_computer() -> str:
    """Return the start of this computer's name, with a short hash that tells apart names that start alike."""
    name = socket.gethostname()
    start = re.sub(r"[^A-Za-z0-9-]", "", name)[:_LETTERS_OF_NAME]
    # Linux under Windows has the same name, and processes of its own.
    return f"{start}-{hashlib.sha256(os.fsencode(name + sys.platform)).hexdigest()[:5]}"


@contextmanager
def _locking(folder: Path) -> Iterator[bool]:
    """Hold a lock on the folder where the system has such locks, and yield whether another run holds it.

    Two containers on one computer may have the same name, and yet not see each other's processes.
    """
    is_taken = False
    with ExitStack() as held:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                handle = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
                held.callback(os.close, handle)
                try:
                    fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    is_taken = True
        yield is_taken


def _is_abandoned(folder: Path) -> bool:
    """Return whether a folder is the draft of a run that has surely ended."""
    if ours := re.fullmatch(rf"{re.escape(_WORKSPACE + _this_computer())}-(\d{{1,9}})-\w+", folder.name):
        if psutil.pid_exists(int(ours[1])):
            return False
        with _locking(folder) as is_taken:
            return not is_taken
    if earlier := _OF_EARLIER_RELEASE.fullmatch(folder.name):
        # It does not say on which computer it runs, so only its age can tell.
        with suppress(OSError):
            saved = max(path.stat().st_mtime for path in (folder, *folder.rglob("*")))
            return time.time() - saved > _ABANDONED_S and not psutil.pid_exists(int(earlier[1]))
    return False


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C for the moment that it takes to move the results in."""
    numbers = (signal.SIGINT, signal.SIGTERM) if current_thread() is main_thread() else ()
    before = {number: signal.signal(number, signal.SIG_IGN) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def require_writable(folder: Path) -> None:
    """Raise InputError if one of our files in the folder is locked, as Excel locks an open one on Windows."""
    for path in filter(Path.is_file, (folder / name for name in _read_ledger(folder))):
        try:
            path.open("ab").close()
        except OSError:
            raise _locked(path) from None


def edited_files(folder: Path, names: Collection[str]) -> list[str]:
    """Return those of the named files in the folder that are no longer as we wrote them."""
    ledger = _read_ledger(folder)
    return sorted(name for name in names if not _has_hash(folder / name, ledger.get(name)))


def install(
    drafts: Sequence[tuple[Path, Path, Collection[str]]],
    scratch: Path,
    renames: Sequence[tuple[Path, Path]] = (),
) -> list[tuple[Path, Path]]:
    """Move each draft's files into its folder, and return the old and new path of each file that was renamed.

    Each of `drafts` is a draft, its folder, and the names of the files there that stay as they are. Our other
    files that the draft lacks are removed, and someone else's file that is in the way is renamed. Last, each
    folder of `renames` gets its new path. All is done or nothing, with `scratch` to hold the old files.
    """
    old = scratch / "old"
    for _, folder, _ in drafts:
        require_writable(folder)
    moves = [move for i, draft in enumerate(drafts) for move in _moves(*draft, old / str(i))]
    move_all([*moves, *renames])
    for source, target in moves:
        if target.is_relative_to(old):
            with suppress(OSError):
                source.parent.rmdir()  # only an empty folder goes
    return [(source, target) for source, target in moves if source.parent == target.parent]


@_uninterrupted()
def move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    """Move each file or folder; if one cannot be moved, put the others back and name it."""
    for done, (source, target) in enumerate(moves):
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
        except OSError as error:
            for back, moved in reversed(moves[:done]):
                moved.replace(back)
            if isinstance(error, PermissionError):
                is_draft = any(part.startswith(_WORKSPACE) for part in source.parts)
                raise _locked(target if is_draft else source) from None
            raise


def _moves(draft: Path, folder: Path, kept: Collection[str], old: Path) -> Iterator[tuple[Path, Path]]:
    """Write the draft's ledger, and yield the source and target of each move that installs it in `folder`.

    The files named in `kept` stay, and those of ours that are replaced or out of date go to `old`.
    """
    before = _read_ledger(folder)
    new = {name: file_hash(draft / name) for name in files_under(draft) if name not in kept}
    ledger = {name: before[name] for name in kept if name in before} | new
    write_text(json.dumps(ledger, indent=1, sort_keys=True), draft / LEDGER)
    for name in sorted(before.keys() - ledger.keys()):
        if _has_hash(folder / name, before[name]):
            yield folder / name, old / name
    for name in (*new, LEDGER):
        target = folder / name
        if target.exists():
            ours = name == LEDGER or _has_hash(target, before.get(name), new[name])
            yield target, old / name if ours else _spare_name(target)
        yield draft / name, target


def _locked(path: Path) -> InputError:
    """Return the error for a file that another program holds open, or for a folder with such a file."""
    if path.is_dir():
        fix = "Close the programs that have it or its files open, or name another folder with --out."
        return InputError(
            Problem(str(path), "", "This folder cannot be moved, so nothing was replaced.", fix)
        )
    fix = "Close it in the program that has it open, or name another folder with --out."
    return InputError(Problem(str(path), "", "This file cannot be replaced, so none was.", fix))


def _has_hash(path: Path, *hashes: str | None) -> bool:
    """Return whether the file exists and has one of these hashes."""
    return path.is_file() and file_hash(path) in hashes


def _spare_name(path: Path) -> Path:
    """Return a free path beside a user's file, such as table.yours-1.csv."""
    names = (path.with_stem(f"{path.stem}.yours-{n}") for n in count(1))
    return next(name for name in names if not name.exists())


def _read_ledger(folder: Path) -> dict[str, str]:
    """Return the hash of each file that we wrote in the folder, or nothing if its ledger cannot be read."""
    try:
        listed = json.loads((folder / LEDGER).read_text(encoding="utf-8"))
        return {name: digest for name, digest in listed.items() if is_inside(name)}
    except (OSError, ValueError, AttributeError):
        return {}
