"""The files of the studies and the notebooks that come with Piscivore, for a new folder."""

import json
import re
from pathlib import Path

from piscivore.files.problems import InputError, Problem, did_you_mean
from piscivore.shipped import DATA, NOTEBOOKS, PARAMS

# The content of each file to write, by its path within the new folder.
Files = dict[Path, bytes]

STUDY = Path("study.yml")
STUDY_PARAMETER = re.compile(r'^study = "[^"]*"', re.MULTILINE)
_DATA_FOLDER = re.compile(r"(?:\.\./)+data/([\w/]+)/")
_OTHER_STUDY = re.compile(r"\b(extends|study): *([\w./]+\.yml)")


def starter_files() -> Files:
    """Return the study file and the tables of the starter study, whose numbers are made up."""
    root = DATA / "starter"
    return {path.relative_to(root): path.read_bytes() for path in [root / STUDY, *root.glob("data/*.csv")]}


def example_files(name: str) -> Files:
    """Return the files of the shipped study of this name. Raises InputError if there is none."""
    examples = {path.stem: path for path in PARAMS.rglob("*.yml")}
    source = examples.get(name.removesuffix(".yml"))
    if source is None:
        raise InputError(
            Problem("--example", "", f"There is no study '{name}'.", did_you_mean(name, examples))
        )
    return _study_files(source, STUDY) | {Path("data", "README.md"): (DATA / "README.md").read_bytes()}


def _study_files(source: Path, target: Path) -> Files:
    """Return the study file `source` as `target`, the studies that it draws on, and their data."""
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


def notebook_for_study(name: str | Path, study: Path = STUDY) -> bytes:
    """Return a shipped notebook without the outputs of another study, and set to open the new one."""
    notebook = json.loads((NOTEBOOKS / name).read_bytes())
    line = f"study = {json.dumps(study.as_posix(), ensure_ascii=False)}"
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
        if "parameters" in cell["metadata"].get("tags", []):
            source = STUDY_PARAMETER.sub(lambda _: line, "".join(cell["source"]))
            cell["source"] = source.splitlines(keepends=True)
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()
