"""Reading back what a Page left in an executed notebook."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import nbformat


@dataclass(frozen=True)
class Executed:
    """A notebook that has been run."""

    notebook: nbformat.NotebookNode

    @classmethod
    def read(cls, path: Path) -> Self:
        """A copy that was damaged after the run reads as empty, so that the other pages are still written."""
        try:
            return cls(nbformat.read(path, as_version=4))
        except (OSError, ValueError, AttributeError, nbformat.ValidationError):
            return cls(nbformat.v4.new_notebook())

    @property
    def title(self) -> str:
        """The first heading."""
        return self._opening()[0]

    @property
    def question(self) -> str:
        """The paragraph under it, in Markdown."""
        return self._opening()[1]

    def shown(self, kind: str) -> list[dict[str, Any]]:
        """The details of each output of one kind, such as "figure", in order."""
        outputs = (output for cell in self.notebook.cells for output in cell.get("outputs", []))
        return [role for role in map(role_of, outputs) if role.get("kind") == kind]

    def texts(self, kind: str) -> list[str]:
        return [role["text"] for role in self.shown(kind)]

    def _opening(self) -> tuple[str, str]:
        for cell in self.notebook.cells:
            match = re.match(r"\s*# +(.+)\s*((?:[^#\n].*\n?)*)", cell.source)
            if cell.cell_type == "markdown" and match:
                return match[1].strip(), match[2].strip()
        return "", ""


def role_of(output: nbformat.NotebookNode) -> dict[str, Any]:
    """What the Page said this output is; empty for any other output."""
    return output.get("metadata", {}).get("piscivore", {})
