"""Write the end of glossary.md from the docstring of `Species` and the tables' columns: `make manual`."""

import inspect
import re
import runpy
from collections.abc import Iterable, Iterator
from pathlib import Path

from piscivore.files.checked_tables import Column
from piscivore.files.checked_tables.meaning import unit_of
from piscivore.model.species import Species
from piscivore.settings.section import SELECTOR_COLUMNS, TIME_COLUMNS

DOCS = Path(__file__).parent
SETTINGS = runpy.run_path(str(DOCS / "update_settings.py"))
MARKER = "<!-- The rest is written by `make manual`, from the docstrings and the tables' columns. -->"
# The parameter with which each part of the model starts, in the docstring of `Species`.
PARTS = {
    "ceq": "Consumption",
    "req": "Respiration and digestion",
    "egeq": "Waste",
    "prededeq": "The fish's own energy density",
}
# The tables that `piscivore init` takes or writes for the questions.
USUAL_TABLES = (
    "temperature readings",
    "temperatures by site",
    "sampled fish",
    "stanzas",
    "weighed stomachs",
    "diet",
    "prey energy",
    "abundance",
    "survival",
    "prey stock",
    "options",
    "captures",
)
SYMBOLS = {"C": "°C", "per_ha": "per ha"}
ABOUT_PARAMETERS = """\
These are the columns of [the species table](species.md), under the names of Fish Bioenergetics 4. They
come from laboratory studies, so you seldom set one. T is the temperature in °C, and W is the fish's
weight in g. A parameter with no unit here is a plain number.
[Equations](equations.md#the-daily-energy-budget) shows where each one stands."""
ABOUT_COLUMNS = """\
These are our names for the columns of the usual tables. No table needs them all, and your own headings
and units [are mostly read as they are](files.md). An estimate's 95% limits go in columns that start with
`lower_` and `upper_`. [The study file's page](study-file.md#every-setting-by-topic) leads to the rarer
tables."""


def _parameters() -> Iterator[str]:
    """Yield a heading and a table for each part of the model, with the parameters' names in upper case."""
    listed = (inspect.getdoc(Species) or "").partition("\nReferences\n")[0]
    entries = re.findall(
        r"^([\w, ]+) : .*\n((?:    .*\n)+)", listed[listed.index("\nceq : ") :], re.MULTILINE
    )
    names = "|".join(name for group, _ in entries for name in group.split(", "))
    parts: dict[str, list[list[str]]] = {}
    for group, meaning in entries:
        if title := PARTS.get(group.split(", ")[0]):
            rows = parts.setdefault(title, [])
        meaning = re.sub(rf"`?\b({names})\b`?", lambda name: f"`{name[1].upper()}`", meaning)
        meaning = re.sub(r"\bC\)", "°C)", meaning)
        rows.append([", ".join(f"`{name.upper()}`" for name in group.split(", ")), meaning])
    for title, rows in parts.items():
        yield f"### {title}"
        yield SETTINGS["grid"](["parameter", "meaning"], rows)


def _columns(columns: Iterable[Column]) -> str:
    """Return a table of these columns with their units and meanings, but without those of limits."""
    rows = []
    for column in columns:
        unit = unit_of(column)
        symbol = SYMBOLS.get(unit.symbol, unit.symbol) if unit else ""
        if not column.name.startswith(("lower_", "upper_")):
            rows.append([f"`{column.name}`", symbol, column.description])
    return SETTINGS["grid"](["column", "unit", "meaning"], rows)


def _input_tables() -> Iterator[str]:
    """Yield a heading and the columns of each usual table, and then the columns that tables share."""
    tables = {
        spec.name: (spec, settings[0]) for spec, settings in SETTINGS["whole_reference"]().tables.items()
    }
    shared = (*TIME_COLUMNS, *SELECTOR_COLUMNS)
    for name in USUAL_TABLES:
        spec, setting = tables[name]
        link = SETTINGS["link"](name, f"Table: {name}", setting).replace("](", "](settings/")
        yield f"### The table of {name}"
        yield f"{spec.description} The reference has the rules for {link}."
        yield _columns(column for column in spec.columns if column not in shared)
    yield from ("### Columns that say when, and which fish", _columns(shared))


def updated_pages() -> dict[Path, str]:
    """Return the glossary's path, with the text that it should have."""
    path = DOCS / "glossary.md"
    blocks = [
        path.read_text(encoding="utf-8").partition(MARKER)[0] + MARKER,
        "## Columns of your tables",
        ABOUT_COLUMNS,
        *_input_tables(),
        "## The model's parameters",
        ABOUT_PARAMETERS,
        *_parameters(),
    ]
    return {path: "\n\n".join(blocks) + "\n"}


if __name__ == "__main__":
    for path, text in updated_pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
