"""`piscivore init`: a study that runs as it is, with its tables and its own copy of the notebooks."""

import json
import os
import re
from pathlib import Path

from piscivore.files.problems import InputError, Problem, Problems, did_you_mean
from piscivore.shipped import DATA, NOTEBOOKS, PARAMS

# The content of each file to write, by its path within the new folder.
Files = dict[Path, bytes]

_STUDY = Path("study.yml")
_DATA_FOLDER = re.compile(r"(?:\.\./)+data/([\w/]+)/")
_OTHER_STUDY = re.compile(r"\b(extends|study): *([\w./]+\.yml)")


def run_init(folder: Path, example: str | None) -> int:
    """Write the starter study, or a published one. Raises InputError rather than overwrite a file."""
    files = (_starter() if example is None else _example(example)) | _notebooks()
    _refuse_to_overwrite(folder, files)
    _write_all(folder, files)
    print(f"Wrote {folder / _STUDY}, its tables in data/ and the notebooks in notebooks/.")
    if example is None:
        print("Its numbers are made up: replace them with your own.")
    # From anywhere else, the reports of two folders' study.yml would land in the same place.
    print(f"Next, in that folder: piscivore run {_STUDY}")
    return 0


def _starter() -> Files:
    root = DATA / "starter"
    return {path.relative_to(root): path.read_bytes() for path in [root / _STUDY, *root.glob("data/*.csv")]}


def _example(name: str) -> Files:
    examples = {path.stem: path for path in PARAMS.rglob("*.yml")}
    source = examples.get(name.removesuffix(".yml"))
    if source is None:
        raise InputError(
            Problem("--example", "", f"There is no study '{name}'.", did_you_mean(name, examples))
        )
    return _study_files(source, _STUDY) | {Path("data", "README.md"): (DATA / "README.md").read_bytes()}


def _study_files(source: Path, target: Path) -> Files:
    """A study file, the ones that it extends or draws on, and each folder of data that they name."""
    text = source.read_text(encoding="utf-8")
    files: Files = {}
    for folder in set(_DATA_FOLDER.findall(text)):
        tables = [path for path in (DATA / folder).iterdir() if path.is_file()]
        files |= {Path("data", folder, path.name): path.read_bytes() for path in tables}
    for setting in list(_OTHER_STUDY.finditer(text)):
        other = source.parent / setting[2]
        files |= _study_files(other, Path(other.name))
        text = text.replace(setting[0], f"{setting[1]}: {other.name}")
    return files | {target: _DATA_FOLDER.sub(r"data/\1/", text).encode()}


def _notebooks() -> Files:
    return {Path("notebooks", path.name): _cleared(path) for path in NOTEBOOKS.glob("*.ipynb")}


def _cleared(path: Path) -> bytes:
    """The notebook without the outputs of another study, and set to open the new one."""
    notebook = json.loads(path.read_bytes())
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
        if "parameters" in cell["metadata"].get("tags", []):
            source = re.sub(r'(?m)^study = "[^"]*"', f'study = "{_STUDY}"', "".join(cell["source"]))
            cell["source"] = source.splitlines(keepends=True)
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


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
