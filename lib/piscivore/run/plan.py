"""What a run will do: which notebooks each study calls for, and every problem found before it starts."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from piscivore.analysis.new_study.examples import STUDY_PARAMETER
from piscivore.files.problems import InputError, Problem, Problems, did_you_mean
from piscivore.questions import NUMBERED_NOTEBOOKS, SECTION_OF
from piscivore.run.record import Record
from piscivore.settings.study import Study
from piscivore.shipped import NOTEBOOKS
from piscivore.study.loading import load_files
from piscivore.study.published import Published, read_published

if TYPE_CHECKING:
    from nbformat import NotebookNode


_NUMBERED = re.compile(r"\d+_(\w+)")


@dataclass(frozen=True)
class Notebook:
    """A notebook to run; its `name` is the file's without the number."""

    name: str
    path: Path

    @property
    def start_order(self) -> int:
        """Return its place in a run's queue. A user's own notebook, which may be slow, comes first."""
        return NUMBERED_NOTEBOOKS[self.name].starts if self.name in NUMBERED_NOTEBOOKS else 0

    def is_as_shipped(self) -> bool:
        """Return whether all the code that it can run is ours, as in the copies that `init` makes."""
        paths = [self.path, *self.path.parent.glob("methods/*.ipynb")]
        try:
            return all(_code(path) == _code(NOTEBOOKS / path.relative_to(self.path.parent)) for path in paths)
        except (OSError, ValueError, LookupError, TypeError):
            return False

    def read(self) -> "NotebookNode":
        """Return the notebook's content. Raises InputError unless it takes `study` and `output_dir`."""
        import nbformat  # slow, and `check` seldom needs it

        try:
            notebook = nbformat.read(self.path, as_version=4)
            cells = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", [])]
        except (OSError, ValueError, AttributeError, nbformat.ValidationError):
            fix = "Save it again from JupyterLab, or move it away."
            raise InputError(Problem(str(self.path), "", "This cannot be read as a notebook.", fix)) from None
        for parameter in ("study", "output_dir"):
            if not cells or not re.search(rf"^{parameter}\s*[:=]", cells[0].source, re.MULTILINE):
                what = f"No cell tagged 'parameters' sets `{parameter}`."
                fix = "Copy that cell from another notebook; or take the number off the name to leave it out."
                raise InputError(Problem(str(self.path), "", what, fix))
        return notebook


def _code(path: Path) -> list[str]:
    """Return the source of each code cell of a notebook, without the line that names its study."""
    cells = json.loads(path.read_bytes())["cells"]
    sources = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    return [STUDY_PARAMETER.sub("", source) for source in sources]


def notebook_name(given: str) -> str:
    """Return a notebook's name without folder, number or suffix: `p_fitting` for `03_p_fitting.ipynb`."""
    return re.sub(r"^\d+_", "", Path(given).name.removesuffix(".ipynb"))


def numbered_notebooks(*folders: Path) -> list[Notebook]:
    """Return the folders' numbered notebooks in order. Of two with one name, the later folder's counts."""
    found = {}
    for folder in folders:
        for path in sorted(folder.glob("*.ipynb")):
            if match := _NUMBERED.fullmatch(path.stem):
                found[match[1]] = Notebook(match[1], path)
    return sorted(found.values(), key=lambda notebook: notebook.path.name)


def available_notebooks(study: Study) -> list[Notebook]:
    """Return the user's own notebooks beside the study file, and the shipped ones where there are none."""
    folder = study.path.resolve().parent
    checkout = [folder.parent / "notebooks"] if folder.name == "params" else []
    return numbered_notebooks(NOTEBOOKS, *checkout, folder / "notebooks")


def notebooks_for(study: Study) -> list[Notebook]:
    """Return the notebooks that the study's sections call for, and any that the user has added."""
    found = available_notebooks(study)
    return [n for n in found if n.name not in SECTION_OF or getattr(study, SECTION_OF[n.name])]


@dataclass
class Plan:
    """One study: the notebooks that its sections call for, and those chosen to run now."""

    study: Study
    published: Published
    record: Record
    called_for: list[Notebook]
    chosen: list[Notebook]


def plan_runs(paths: Sequence[Path], only: Sequence[str]) -> list[Plan]:
    """Return a plan for each study that has something to run. Raises InputError with all that is wrong.

    `only` names the notebooks to run; if it is empty, all that a study calls for are run.
    """
    problems = Problems()
    names = [notebook_name(given) for given in only]
    studies = _load(paths, problems)
    plans = [_plan(study, names, problems) for study in studies]
    known = {*SECTION_OF, *(notebook.name for study in studies for notebook in available_notebooks(study))}
    chosen = {notebook.name for plan in plans for notebook in plan.chosen}
    for name in names:
        if name not in known:
            problems.error("--only", "", f"There is no notebook '{name}'.", did_you_mean(name, known))
        elif name not in chosen and not problems.errors:
            what = f"No study here calls for the notebook '{name}'."
            problems.error("--only", "", what, f"It runs for a study with a `{SECTION_OF[name]}` section.")
    problems.raise_errors()
    return [plan for plan in plans if plan.chosen]


def _load(paths: Sequence[Path], problems: Problems) -> list[Study]:
    """Return the studies that load, each once. Their faults and any clash of names go to `problems`."""
    studies: dict[str, Study] = {}
    for path in paths:
        with problems.collecting():
            study = load_files(path)
            # Windows and macOS do not tell folders apart by case.
            first = studies.setdefault(study.name.lower(), study)
            if first.path != study.path:
                what = f"Its results would go in the same folder as those of {first.path}."
                problems.error(str(path), "", what, "Rename one file, or run each with its own --out.")
            elif not study.name.strip(". "):
                problems.error(str(path), "", "This name cannot name a folder.", "Rename the file.")
    return list(studies.values())


def _plan(study: Study, only: list[str], problems: Problems) -> Plan:
    """Return a study's plan. A notebook that cannot run, or the lack of any, goes to `problems`."""
    called_for = notebooks_for(study)
    if not called_for:
        sections = ", ".join(sorted(set(SECTION_OF.values())))
        problems.error(study.path.name, "", "There is nothing to run.", f"Add one of: {sections}.")
    chosen = [notebook for notebook in called_for if not only or notebook.name in only]
    for notebook in chosen:
        if not notebook.is_as_shipped():
            with problems.collecting():
                notebook.read()
    return Plan(study, read_published(study), Record.start(study), called_for, chosen)
