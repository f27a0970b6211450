"""Write api.md from `piscivore.__all__`, and api-appendix.md from what notebooks use: `make manual`."""

import ast
import inspect
import json
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType

import piscivore
from piscivore._moved import MOVED, RELEASED

DOCS = Path(__file__).parent
FOR_ANALYSTS = ["population", "tagged", "growth_potential", "open_study", "fit_fish", "InputError"]
# What those functions return. An analyst uses their methods, and never needs to import them.
RETURNED = {
    "piscivore.analysis.lake": ["Lake"],
    "piscivore.analysis.outlook": ["Outlook"],
    "piscivore.analysis.tagged": ["TaggedFish"],
    "piscivore.analysis.growth_potential": ["GrowthPotential"],
    "piscivore.analysis.base": ["Analysis"],
}
# What a notebook is given, and so does not import.
GIVEN_TO_NOTEBOOKS = {"piscivore.analysis.page": ["LakePage"]}
# A module goes under the first topic that has a word in its path.
TOPICS = {
    "Showing results": ["page", "progress", "style", "wording"],
    "Tagged fish": ["tagged"],
    "Growth potential": ["potential", "site_temperatures"],
    "Food web": ["food_web", "web_diagram"],
    "Stocking": ["stocking"],
    "Fish Bioenergetics 4": ["fb4"],
    "Uncertainty, sensitivity and trends": ["uncertainty", "sensitivity", "trends", "headline"],
    "Prey supply and availability": ["supply", "balance", "availability", "margins", "responses", "cycles"],
    "Surveys": ["survey", "stomachs"],
    "A study and its predators": [""],
}
WRITTEN = "<!-- This page is written by `make manual`, from the docstrings. -->"
OPENING = """\
# The Python interface

An analyst needs six names. [The guide to Python](python.md) shows them at work on data frames.

| to | use | which gives |
|---|---|---|
| ask what a population eats | `population` | a `Lake` |
| ask how hard tagged fish fed | `tagged` | a `TaggedFish` |
| ask where a fish can grow | `growth_potential` | a `GrowthPotential` |
| open a study file of predators | `open_study` | a `Lake` |
| fit one fish, or many, with no study | `fit_fish` | p, the grams eaten, and a table of the days |
| catch input that cannot be used | `InputError` | each problem, with its place and its fix |

```python
import piscivore as pv

lake = pv.open_study("params/lake_powell.yml")
print(lake.p_values())
print(lake.consumption())
```

The names on this page and in [its appendix](api-appendix.md) keep working from release to release, with
their arguments and [the columns of their tables](glossary.md#columns-of-the-results). All else in the
package may change. In Python, `help(pv.population)` shows a name's parameters and their units."""
ABOUT_ANSWERS = """\
You need not import these classes, since the functions above return them, and `Lake.outlook` returns an
`Outlook`. A `Lake`, a `TaggedFish` and a `GrowthPotential` are each an `Analysis`, so they also have
`alternatives` and `save`."""
ABOUT_PROGRAMS = """\
These are the engine and the steps of a study, for a program that needs arrays or its own loop. Import
each from `piscivore`."""
APPENDIX = """\
# Appendix: names for notebooks

You need this page only to change a notebook of a single method, or to keep an old notebook running. [The
Python interface](api.md) has the names for an analysis of your own.

The first sections list what today's notebooks import, by topic. [The
last](#kept-only-for-released-notebooks) lists what is kept for earlier ones."""
ABOUT_RELEASED = """\
Every name that a notebook of an earlier release imports keeps working, even if it is not on this page.
The names below serve no other purpose, so do not use them in new work."""
ABOUT_MOVED = "These modules have moved. An import from the old path gives the module at the new one."


def used_by(notebook: Path) -> Iterator[tuple[str, str]]:
    """Yield the module and name of all that a notebook imports from the package, or takes from a module."""
    cells = json.loads(notebook.read_bytes())["cells"]
    code = ast.parse("\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"))
    modules = {}
    for node in ast.walk(code):
        if isinstance(node, ast.ImportFrom) and str(node.module).startswith("piscivore"):
            module = __import__(str(node.module), fromlist=[alias.name for alias in node.names])
            for alias in node.names:
                if isinstance(found := getattr(module, alias.name), ModuleType):
                    modules[alias.asname or alias.name] = found.__name__
                else:
                    yield module.__name__, alias.name
    for node in ast.walk(code):
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id in modules:
            yield modules[node.value.id], node.attr


def _summary(thing: object) -> str:
    """Return the first paragraph of a docstring, on one line."""
    return " ".join((inspect.getdoc(thing) or "").split("\n\n")[0].split())


def _entry(name: str, thing: object, indent: str = "") -> Iterator[str]:
    """Yield a line of the list for a name, and one for each public method if it is a class."""
    if not callable(thing):
        yield f"{indent}- `{name}`" + (f": {_summary(thing)}" if indent and _summary(thing) else "")
        return
    bare = [
        given.replace(annotation=given.empty, default=given.empty if given.default is given.empty else ...)
        for given in inspect.signature(thing).parameters.values()
        if given.name != "self"
    ]
    arguments = str(inspect.Signature(bare)).replace("=Ellipsis", "=...")
    yield f"{indent}- `{name}{arguments}`: {_summary(thing)}".removesuffix(": ")
    for method, member in vars(thing).items() if inspect.isclass(thing) else ():
        if not method.startswith("_") and inspect.isfunction(member):
            yield from _entry(f".{method}", member, "  ")


def _module(module: str, names: list[str]) -> list[str]:
    """Return a module's heading and its list. tests/release and site/docstrings.py read this form."""
    found = import_module(module)
    return [
        f"### `{module}`",
        "\n".join(line for name in names for line in _entry(name, getattr(found, name))),
    ]


def _api() -> Iterator[str]:
    """Yield the blocks of the API page: the names for analysts, what they return, and those for programs."""
    yield from (OPENING, WRITTEN, "## For analysts", *_module("piscivore", FOR_ANALYSTS))
    yield from ("## The answers", ABOUT_ANSWERS)
    for module, names in RETURNED.items():
        yield from _module(module, names)
    others = [name for name in piscivore.__all__ if name not in FOR_ANALYSTS]
    yield from ("## For programs", ABOUT_PROGRAMS, *_module("piscivore", others))


def _appendix() -> Iterator[str]:
    """Yield the blocks of the appendix: what today's notebooks import, and what only released ones do."""
    folder = DOCS.parent / "notebooks"
    notebooks = [*folder.glob("*.ipynb"), *folder.glob("methods/*.ipynb")]
    modules = dict(GIVEN_TO_NOTEBOOKS)
    for module, name in sorted({used for path in notebooks for used in used_by(path)}):
        if name not in piscivore.__all__:
            modules[module] = [*modules.get(module, []), name]
    yield from (APPENDIX, WRITTEN)
    for topic, words in TOPICS.items():
        yield f"## {topic}"
        for module in [path for path in modules if any(word in path for word in words)]:
            yield from _module(module, modules.pop(module))
    yield from ("## Kept only for released notebooks", ABOUT_RELEASED)
    for module, names in RELEASED.items():
        yield from _module(module, list(names))
    paths = [f"| `{old}` | `{new}` |" for old, new in MOVED.items()]
    yield from ("### Old paths", ABOUT_MOVED, "\n".join(["| old path | new path |", "|---|---|", *paths]))


def updated_pages() -> dict[Path, str]:
    """Return the text that each of the two pages should have, by its path."""
    pages = {"api.md": _api(), "api-appendix.md": _appendix()}
    return {DOCS / name: "\n\n".join(blocks) + "\n" for name, blocks in pages.items()}


if __name__ == "__main__":
    for path, text in updated_pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
