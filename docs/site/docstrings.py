"""On the site, each name of api.md has its whole docstring in place of its one line."""

import inspect
import re
from importlib import import_module

from sphinx.application import Sphinx

# A module's heading and its list, as update_api.py writes them.
MODULE = re.compile(r"^### `(piscivore[\w.]*)`\n\n((?: *- .*\n)+)", re.MULTILINE)


def directives(listed: re.Match[str]) -> str:
    """Return autodoc's directives for the names that are listed under a module, and for their methods."""
    module, entries = listed.groups()
    lines = []
    for name, rest in re.findall(r"^- `(\w+)(.*\n(?:  - .*\n)*)", entries, re.MULTILINE):
        kind = "class" if inspect.isclass(getattr(import_module(module), name)) else "function"
        # An analyst is given the classes outside the package's top, and never calls them.
        arguments = "" if module == "piscivore" else "()"
        lines.append(f".. auto{kind}:: {module}.{name}{arguments}")
        if methods := re.findall(r"^  - `\.(\w+)", rest, re.MULTILINE):
            lines.append(f"   :members: {', '.join(methods)}")
        lines.append("")
    return "\n".join(["```{eval-rst}", *lines, "```\n"])


def expand(app: Sphinx, page: str, source: list[str]) -> None:
    """Replace each module's list on the API page by autodoc's directives."""
    if page == "docs/api":
        source[0] = MODULE.sub(directives, source[0])


def setup(app: Sphinx) -> None:
    """Connect that step to the build."""
    app.connect("source-read", expand)
