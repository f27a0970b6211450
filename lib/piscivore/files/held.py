"""Folders of files that are held in memory, and that the readers take for files on a disk.

A held folder has a path that names nothing on any disk. The path comes from the content, so that what was
read from it is never stale. The folder lasts as long as something refers to it, as each of its tables does.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

_ROOT = Path("/(in memory)").resolve()


@dataclass(frozen=True)
class HeldFile:
    """The content of a file. One that was a data frame keeps that frame's name and the names of its rows."""

    content: bytes
    label: str | None = None
    row_names: Sequence[int] | None = None


@dataclass(frozen=True, eq=False)
class HeldFolder:
    """Files by their paths within the folder. `hold` makes one."""

    path: Path
    files: Mapping[Path, HeldFile]

    def __reduce__(self) -> tuple[Any, ...]:
        # A worker process that is sent a table can then read it.
        return hold, (self.files,)


_FOLDERS: WeakValueDictionary[str, HeldFolder] = WeakValueDictionary()


def hold(files: Mapping[Path, HeldFile]) -> HeldFolder:
    """Return a folder in memory with these files. They can be read for as long as the folder is kept."""
    digest = hashlib.sha256()
    for name, file in sorted(files.items()):
        digest.update(repr((name.as_posix(), file.label, file.row_names, len(file.content))).encode())
        digest.update(file.content)
    key = digest.hexdigest()[:24]
    return _FOLDERS.setdefault(key, HeldFolder(_ROOT / key, dict(files)))


def folder_holding(path: Path) -> HeldFolder | None:
    """Return the held folder that a path leads into, or None for a path on a disk."""
    depth = len(_ROOT.parts)
    if path.parts[:depth] != _ROOT.parts or len(path.parts) == depth:
        return None
    return _FOLDERS.get(path.parts[depth])


def held_file(path: Path) -> HeldFile | None:
    """Return the file that is held at a path, or None where there is none."""
    folder = folder_holding(path)
    return None if folder is None else folder.files.get(path.relative_to(folder.path))
