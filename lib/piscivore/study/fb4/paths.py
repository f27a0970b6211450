"""Find a file that a design names, though the design was written on another computer."""

import os
from pathlib import Path, PureWindowsPath
from unicodedata import normalize


def find_file(folder: Path, name: str) -> Path:
    """The file, with either kind of slash and in any case; where there is none, the path that was meant."""
    path = folder / name.replace("\\", "/")
    if os.path.lexists(path):
        return path
    found = Path(path.anchor)
    for part in path.parts[len(found.parts) :]:
        found = _in_any_case(found, part)
    return found


def find_moved_file(folder: Path, name: str) -> Path | None:
    """For an absolute path of another computer, the longest end of it that exists under `folder`."""
    written = PureWindowsPath(name)
    if written.anchor:
        for start in range(1, len(written.parts)):
            path = find_file(folder, "/".join(written.parts[start:]))
            if os.path.lexists(path):
                return path
    return None


def _in_any_case(folder: Path, name: str) -> Path:
    if os.path.lexists(folder / name):
        return folder / name
    try:
        alike = [path for path in folder.iterdir() if _folded(path.name) == _folded(name)]
    except OSError:
        alike = []
    return alike[0] if len(alike) == 1 else folder / name


def _folded(name: str) -> str:
    return normalize("NFC", name).casefold()
