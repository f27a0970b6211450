"""Which notebooks a study calls for, and whose copy of each is run."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from piscivore.analysis.new_study.examples import STUDY_PARAMETER
from piscivore.analysis.new_study.folder import SECTION_OF
from piscivore.files.problems import InputError, Problem
from piscivore.shipped import NOTEBOOKS

if TYPE_CHECKING:
    from nbformat import NotebookNode

    from piscivore.settings.study import Study

_NUMBERED = re.compile(r"\d+_(\w+)")


@dataclass(frozen=True)
class Notebook:
    """A notebook to run; its `name` is the file's without the number."""

    name: str
    path: Path

    @property
    def start_order(self) -> int:
        """Slow notebooks start first, so that no core waits for one at the end."""
        return list(SECTION_OF).index(self.name) if self.name in SECTION_OF else -1

    def is_as_shipped(self) -> bool:
        """Whether all the code that it can run is ours, as in the copies that `init` makes."""
        paths = [self.path, *self.path.parent.glob("methods/*.ipynb")]
        try:
            return all(_code(path) == _code(NOTEBOOKS / path.relative_to(self.path.parent)) for path in paths)
        except (OSError, ValueError, LookupError, TypeError):
            return False

    def read(self) -> "NotebookNode":
        """Raises InputError unless it is a notebook that takes the two parameters."""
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
    cells = json.loads(path.read_bytes())["cells"]
    sources = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    return [STUDY_PARAMETER.sub("", source) for source in sources]


def notebook_name(given: str) -> str:
    """`p_fitting`, also from `03_p_fitting.ipynb`."""
    return re.sub(r"^\d+_", "", Path(given).name.removesuffix(".ipynb"))


def numbered_notebooks(*folders: Path) -> list[Notebook]:
    """In order of their numbers. Of two with one name, that of the later folder counts."""
    paths = (path for folder in folders for path in sorted(folder.glob("*.ipynb")))
    found = {match[1]: path for path in paths if (match := _NUMBERED.fullmatch(path.stem))}
    return sorted((Notebook(name, path) for name, path in found.items()), key=lambda n: n.path.name)


def available_notebooks(study: "Study") -> list[Notebook]:
    """The user's own copies beside the study file, and the shipped ones where there are none."""
    folder = study.path.resolve().parent
    checkout = [folder.parent / "notebooks"] if folder.name == "params" else []
    return numbered_notebooks(NOTEBOOKS, *checkout, folder / "notebooks")


def notebooks_for(study: "Study") -> list[Notebook]:
    """Those that the study's sections call for."""
    found = available_notebooks(study)
    return [n for n in found if n.name not in SECTION_OF or getattr(study, SECTION_OF[n.name])]
