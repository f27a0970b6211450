"""Finding a method notebook, and running its cells inside another notebook."""

import ast
import json
import linecache
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from piscivore.files.problems import InputError, Problem
from piscivore.shipped import NOTEBOOKS

CLOSING = re.compile(r"\s*## +(Methods|Sources) *\n(.*)", re.DOTALL)
_ONLY_ALONE = {"alone", "parameters", "injected-parameters"}


@dataclass(frozen=True)
class MethodNotebook:
    """`cells` has the type and text of each cell that is not only for running alone."""

    file: str
    cells: list[tuple[str, str]]
    parameters: str

    @classmethod
    def find(cls, name: str, study_path: Path | None) -> Self:
        """The user's copy, beside the study file or the running notebook, or else the shipped one."""
        file, folders = f"methods/{name}.ipynb", [Path.cwd(), NOTEBOOKS]
        if study_path:
            home = study_path.resolve().parent
            checkout = [home.parent / "notebooks"] if home.name == "params" else []
            folders = [home / "notebooks", *checkout, *folders]
        path = next((folder / file for folder in folders if (folder / file).is_file()), Path(file))
        try:
            cells = [
                (cell["cell_type"], "".join(cell["source"]), set(cell["metadata"].get("tags", [])))
                for cell in json.loads(path.read_bytes())["cells"]
            ]
        except (OSError, ValueError, KeyError, TypeError):
            fix = "Check its name; then save it again from JupyterLab, or move it away."
            raise InputError(Problem(str(path), "", "This cannot be read as a notebook.", fix)) from None
        shared = [(kind, text) for kind, text, tags in cells if text.strip() and not tags & _ONLY_ALONE]
        return cls(file, shared, "\n".join(text for _, text, tags in cells if "parameters" in tags))

    @property
    def opening(self) -> str:
        """The cell with its title and question."""
        titled = (text for kind, text in self.cells if kind == "markdown" and text.lstrip().startswith("# "))
        return next(titled, f"# {self.file}").strip()

    @property
    def title(self) -> str:
        return self.opening.splitlines()[0].lstrip("# ")


def demoted(markdown: str) -> str:
    """With each heading one level down, so that a notebook's title heads a section."""
    return re.sub(r"^(#+ )", r"#\1", markdown, flags=re.MULTILINE)


def run_cell(source: str, label: str, names: dict[str, Any]) -> Any:
    """Run code as a notebook's cell is run, and return the value of its last line if that is to be shown."""
    from IPython.core.inputtransformer2 import TransformerManager  # writing a report needs no IPython

    code, label = TransformerManager().transform_cell(source), f"<cell of {label}>"
    linecache.cache[label] = (len(code), None, code.splitlines(keepends=True), label)  # for tracebacks
    tree = ast.parse(code, label)
    last = tree.body[-1] if tree.body and not code.rstrip().endswith(";") else None
    if not isinstance(last, ast.Expr):
        exec(compile(tree, label, "exec"), names)
        return None
    tree.body.pop()
    exec(compile(tree, label, "exec"), names)
    return eval(compile(ast.Expression(last.value), label, "eval"), names)
