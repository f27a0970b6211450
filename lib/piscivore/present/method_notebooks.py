"""Finding a method notebook, running its cells inside another, and passing over a notebook's cells."""

import ast
import json
import linecache
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from piscivore.files.problems import InputError, Problem
from piscivore.shipped import NOTEBOOKS

CLOSING = re.compile(r"\s*## +(Methods|Sources) *\n(.*)", re.DOTALL)
_ONLY_ALONE = {"alone", "parameters", "injected-parameters"}
# A cell that names or opens a study, or speaks to IPython, starts afresh.
_FRESH_START = re.compile(r"^study\s*=|\b(load_study|open_study|Page|page|get_ipython)\(", re.MULTILINE)


@dataclass(frozen=True)
class MethodNotebook:
    """A notebook of methods/.

    Attributes
    ----------
    cells : list of tuple
        The type and text of each cell that is not only for running alone.
    inputs : list of str or None
        The names that it takes, as its cell tagged `inputs` lists them; None if it has no such cell.
    setup : str
        Its code as far as the cell tagged `setup`, which works out its own lists from the inputs.
    """

    file: str
    cells: list[tuple[str, str]]
    parameters: str
    inputs: list[str] | None
    setup: str

    @classmethod
    def find(cls, name: str, study_path: Path | None) -> Self:
        """Return the named method notebook: the user's copy beside the study or the running notebook, else
        ours.
        """
        file, folders = f"methods/{name}.ipynb", [Path.cwd(), NOTEBOOKS]
        if study_path:
            home = study_path.resolve().parent
            checkout = [home.parent / "notebooks"] if home.name == "params" else []
            folders = [home / "notebooks", *checkout, *folders]
        path = next((folder / file for folder in folders if (folder / file).is_file()), Path(file))
        return cls._read(path, file)

    @classmethod
    def _read(cls, path: Path, file: str) -> Self:
        """Return the method notebook at `path`, which messages call `file`. Raises InputError if it is no
        notebook.
        """
        try:
            cells = [
                (cell["cell_type"], "".join(cell["source"]), set(cell["metadata"].get("tags", [])))
                for cell in json.loads(path.read_bytes())["cells"]
            ]
        except (OSError, ValueError, KeyError, TypeError):
            fix = "Check its name; then save it again from JupyterLab, or move it away."
            raise InputError(Problem(str(path), "", "This cannot be read as a notebook.", fix)) from None
        shared = [(kind, text) for kind, text, tags in cells if text.strip() and not tags & _ONLY_ALONE]
        parameters = "\n".join(text for _, text, tags in cells if "parameters" in tags)
        inputs = next((_listed_inputs(text, path) for _, text, tags in cells if "inputs" in tags), None)
        code = [(text, tags) for kind, text, tags in cells if kind == "code" and not tags & _ONLY_ALONE]
        end = max((place for place, (_, tags) in enumerate(code, 1) if "setup" in tags), default=0)
        return cls(file, shared, parameters, inputs, "\n".join(text for text, _ in code[:end]))

    def starting_names(
        self, given: Mapping[str, Any], at_hand: Mapping[str, Callable[[], Any]]
    ) -> dict[str, Any]:
        """Return the names that its cells start with: its parameters, and its inputs.

        An input that is not `given` is worked out by its function in `at_hand`. A notebook that lists no
        inputs gets all that is given, and whatever it mentions of those at hand.
        """
        names: dict[str, Any] = {}
        run_cell(self.parameters, self.file, names)
        if self.inputs is None:
            return names | self._names_if_unlisted(given, at_hand)
        return names | self._listed_names(given, at_hand)

    def _listed_names(
        self, given: Mapping[str, Any], at_hand: Mapping[str, Callable[[], Any]]
    ) -> dict[str, Any]:
        """Return the inputs that the notebook lists. Raises InputError for one that is neither given nor at
        hand.
        """
        names = {}
        for name in self.inputs or []:
            if name not in given and name not in at_hand:
                fix = f'Give it by name: page.include("{Path(self.file).stem}", {name}={name}).'
                raise InputError(Problem(self.file, "", f"Its input `{name}` was not given.", fix))
            names[name] = given[name] if name in given else at_hand[name]()
        return names

    def _names_if_unlisted(
        self, given: Mapping[str, Any], at_hand: Mapping[str, Callable[[], Any]]
    ) -> dict[str, Any]:
        """Return the names for a notebook that lists no inputs, as those of earlier releases do not."""
        if "__builtins__" in given:
            return dict(given)  # a core notebook's globals(), which is all that those releases gave
        code = "\n".join(text for kind, text in self.cells if kind == "code")
        mentioned = set(re.findall(r"(?<![\w.])\w+\b(?! *=[^=])", code))  # not as in `draws=500`
        names = {name: make() for name, make in at_hand.items() if name in mentioned and name not in given}
        # A released copy relies on lists that only a released core notebook, with its globals(), brings.
        if (NOTEBOOKS / self.file).is_file():
            shipped = self._read(NOTEBOOKS / self.file, self.file)
            names |= shipped._listed_names(given, at_hand)
            run_cell(shipped.setup, self.file, names)
        return names | dict(given)

    @property
    def opening(self) -> str:
        """Return the text of the cell with its title and question."""
        titled = (text for kind, text in self.cells if kind == "markdown" and text.lstrip().startswith("# "))
        return next(titled, f"# {self.file}").strip()

    @property
    def title(self) -> str:
        """Return the text of its first heading."""
        return self.opening.splitlines()[0].lstrip("# ")


def _listed_inputs(source: str, path: Path) -> list[str]:
    """Return the names in the line `takes = [...]` of a cell. Raises InputError if it has no such line."""
    listed = re.search(r"^takes *= *\[([^]]*)\]", source, re.MULTILINE)
    if not listed:
        what, fix = "Its cell tagged 'inputs' lists none.", 'Add a line such as: takes = ["lake", "page"]'
        raise InputError(Problem(str(path), "", what, fix))
    return re.findall(r"""["'](\w+)["']""", listed[1])


def pass_over_later_cells() -> None:
    """Have the running notebook's later cells do nothing, until one names or opens a study again.

    Python could only stop a notebook with an error, which papermill and Run All would count as a failure.
    """
    from IPython.core.getipython import get_ipython

    shell = get_ipython()
    if shell is None:
        return

    def blank(lines: list[str]) -> list[str]:
        """Return no lines in place of a cell's, or the cell itself if it starts afresh, which ends the
        passing over.
        """
        if not _FRESH_START.search("".join(lines)):
            return []
        shell.input_transformers_post = [step for step in shell.input_transformers_post if step is not blank]
        return lines

    shell.input_transformers_post.append(blank)


def demoted(markdown: str) -> str:
    """Return Markdown with each heading one level down, so that a notebook's title heads a section."""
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
