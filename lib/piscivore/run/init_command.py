"""`piscivore init`: a new study, with its tables and its own copy of the notebooks."""

import os
from pathlib import Path
from typing import Any

from piscivore.files.problems import Problems
from piscivore.run.new_study.examples import STUDY, Files, example_files, notebook_files, starter_files

# From anywhere else, the reports of two folders' study.yml would land in the same place.
_NEXT = f"Next, in that folder: piscivore run {STUDY}"


def run_init(folder: Path, example: str | None) -> int:
    """Write the starter study, or an example. Raises InputError rather than overwrite a file."""
    write_study(folder, starter_files() if example is None else example_files(example))
    print(_written(folder))
    if example is None:
        print("Its numbers are made up: replace them with your own.")
    print(_NEXT)
    return 0


def run_init_own(folder: Path, options: dict[str, Any]) -> int:
    """Write a study of the user's files, and check it. It stays, to be mended, where they leave a doubt."""
    from piscivore.run.check_command import run_check
    from piscivore.run.new_study.draft import Draft, Request
    from piscivore.run.new_study.own_files import draft_study

    draft = Draft(Request(**options))
    draft_study(draft, title=folder.resolve().name)
    write_study(folder, draft.all_files())
    print(*draft.columns_taken(), *draft.notes, _written(folder), sep="\n")
    status = run_check(folder / STUDY)
    print(f"Mend {folder / STUDY} or the copies in data/, as the errors say." if status else _NEXT)
    return status


def write_study(folder: Path, files: Files) -> None:
    files = files | notebook_files()
    _refuse_to_overwrite(folder, files)
    _write_all(folder, files)


def _written(folder: Path) -> str:
    return f"Wrote {folder / STUDY}, its tables in data/ and the notebooks in notebooks/."


def _refuse_to_overwrite(folder: Path, files: Files) -> None:
    problems = Problems()
    fix = "Nothing was written. Choose a new folder."
    if taken := sorted(name.as_posix() for name in files if os.path.lexists(folder / name)):
        others = f" and {len(taken) - 1} more of the files to write" if taken[1:] else ""
        problems.error(str(folder), "", f"It already holds {taken[-1]}{others}.", fix)
    for parent in sorted({parent for name in files for parent in (folder / name).parents}):
        if os.path.lexists(parent) and not parent.is_dir():
            problems.error(str(parent), "", "This is a file, where a folder is needed.", fix)
    problems.raise_errors()


def _write_all(folder: Path, files: Files) -> None:
    """All or none, so that a second try is not refused for what the first left behind."""
    written = []
    try:
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with (folder / name).open("xb") as file:
                written.append(folder / name)
                file.write(content)
    except BaseException:
        for path in written:
            path.unlink()
        raise
