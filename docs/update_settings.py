"""Write docs/settings/, and the end of study-file.md, from the schema: `make manual`."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from piscivore.files import limits
from piscivore.files.checked_tables import Column, Table, TableSpec
from piscivore.files.checked_tables.meaning import UNITS, unit_of
from piscivore.files.checked_tables.spec import TableSettings
from piscivore.settings.published import Manifest
from piscivore.settings.section import SELECTOR_COLUMNS, TIME_COLUMNS, MonthDay
from piscivore.settings.study import Study

DOCS = Path(__file__).parent
MARKER = "<!-- The rest is written by `make manual`, from the docstrings in lib/piscivore/settings/. -->"
# Each page's title, and the settings that it describes with all that lies under them.
PAGES = {
    "study": ("The top of the file", [""]),
    "temperature": ("Temperature", ["temperature"]),
    "prey": ("Prey", ["prey"]),
    "predators": ("Predators", ["predators"]),
    "growth": (
        "Their growth",
        [f"predators.NAME.{name}" for name in ("stanzas", "weight_at_age", "length_weight", "size_at_age")],
    ),
    "numbers": ("Their numbers", ["predators.NAME.abundance", "predators.NAME.coves", "other_predators"]),
    "surveys": ("Raw surveys", ["predators.NAME.surveys", "prey_surveys"]),
    "tagged": ("Tagged fish", ["tagged"]),
    "growth-potential": ("Growth potential", ["growth_potential"]),
    "uncertainty": ("Uncertainty", ["uncertainty"]),
    "prey-stock": ("How much prey there is", ["prey_stock"]),
    "options": ("What a manager might do", ["options"]),
    "prey-supply": ("Prey supply and availability", ["prey_supply", "availability"]),
    "fb4": ("Runs of Fish Bioenergetics 4", ["fb4"]),
    "stocking": ("Stocking", ["stocking"]),
    "food-web": ("The food web", ["food_web"]),
    "tables": ("Any table: its layout, selectors, units and limits", ["layout"]),
    "published": ("Published results", ["published"]),
}
FIRST_SETTINGS = (
    "title",
    "area_ha",
    "assumptions",
    "temperature.readings",
    "prey.energy",
    "prey.fish",
    "predators.NAME.species",
    "predators.NAME.weight_at_age",
    "predators.NAME.stanzas",
    "predators.NAME.diet",
    "predators.NAME.abundance",
    "tagged",
    "growth_potential",
)

_PLAIN = {
    bool: "true or false",
    int: "whole number",
    float: "number",
    str: "text",
    Path: "file",
    MonthDay: "day and month",
    dt.date: "date",
}
_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
_KINDS = {"integer": "whole number"}


def grid(header: list[str], rows: list[list[str]]) -> str:
    """Return a Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    cells = [[" ".join(cell.split()).replace("|", "\\|") for cell in line] for line in lines]
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def _page_of(setting: str) -> str:
    """Return the name of the page that describes a setting."""
    starts = {start: page for page, (_, settings) in PAGES.items() for start in settings}
    holding = [start for start in starts if not start or f"{setting}.".startswith(f"{start}.")]
    return starts[max(holding, key=len)]


def link(text: str, heading: str, setting: str) -> str:
    """Return a link, from a page of settings, to a heading on this setting's page."""
    anchor = "".join(letter for letter in heading.lower() if letter.isalnum() or letter in " _-")
    return f"[{text}]({_page_of(setting)}.md#{anchor.replace(' ', '-')})"


def _number(value: float) -> str:
    """Return a number as text, with commas if it is large."""
    return f"{value:,.12g}" if abs(value) >= 1e4 else f"{value:.6g}"


def _range(bounds: dict[str, float]) -> str:
    """Return the words for these bounds, to follow the kind of a value."""
    if set(bounds) == {"ge", "le"}:
        return f", {_number(bounds['ge'])} to {_number(bounds['le'])}"
    return "".join(
        f", {words} {_number(bounds[bound])}" for bound, words in _BOUNDS.items() if bound in bounds
    )


def _written(value: object) -> str:
    """Return a default as one would write it in YAML."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name}: {_written(item)}" for name, item in value.items()) + "}"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _default(name: str, setting: FieldInfo) -> str:
    """Return the cell that gives a setting's default, or says that it is required."""
    if setting.is_required():
        return "" if name == "title" else "**required**"  # loading supplies a title
    value = setting.get_default(call_default_factory=True)
    return "" if isinstance(value, BaseModel) or value in (None, "", [], (), {}) else f"`{_written(value)}`"


@dataclass
class Reference:
    """Describes settings, and gathers the sections and tables that they lead to."""

    headings: dict[type[BaseModel], str] = field(default_factory=dict)
    tables: dict[TableSpec, list[str]] = field(default_factory=dict)
    meanings: dict[str, str] = field(default_factory=dict)
    blocks: dict[str, list[str]] = field(default_factory=lambda: {page: [] for page in PAGES})

    def add(self, setting: str, *blocks: str) -> None:
        """Add these blocks to the setting's page."""
        self.blocks[_page_of(setting)] += blocks

    def section(self, model: type[BaseModel], path: str) -> None:
        """Add the section's table of settings, and then those of the sections first met in it."""
        known = set(self.headings)
        rows = []
        for name, setting in model.model_fields.items():
            name = setting.alias or name
            dotted = f"{path}.{name}".lstrip(".")
            value = self._value(setting.annotation, setting.metadata, dotted)
            self.meanings[dotted] = setting.description or ""
            rows.append([f"`{name}`", value, _default(name, setting), self.meanings[dotted]])
        self.add(
            path,
            " ".join((model.__doc__ or "").split()),
            grid(["setting", "value", "default", "meaning"], rows),
        )
        for inner, heading in [pair for pair in self.headings.items() if pair[0] not in known]:
            self.add(heading, f"## `{heading}`")
            self.section(inner, heading)

    def _value(self, kind: Any, notes: list[Any], path: str) -> str:
        """Return the words for the values that a type allows."""
        origin, parts = get_origin(kind), get_args(kind)
        if origin is Annotated:
            more = [inner for note in parts[1:] for inner in getattr(note, "metadata", [note])]
            return self._value(parts[0], [*notes, *more], path)
        if origin in (Union, UnionType):
            forms = [self._value(part, notes, path) for part in parts if part is not type(None)]
            return "; or ".join(dict.fromkeys(forms))
        if origin is Literal:
            return " or ".join(f"`{choice}`" for choice in parts)
        if origin is dict:
            key = {int: "number", str: "name"}.get((get_args(parts[0]) or [parts[0]])[0])
            each = f"each {key}" if key else self._value(parts[0], [], path)
            value = self._value(parts[1], [], f"{path}.NAME")
            return f"for {each}: {value.replace('for each name: text', 'pairs of names')}"
        if origin is tuple and Ellipsis not in parts:
            return f"[{', '.join(self._value(part, [], path).split(',')[0] for part in parts)}]"
        if origin in (list, tuple):
            return "list of " + re.sub(
                r"^(whole number|number|file)", r"\1s", self._value(parts[0], [], path)
            )
        return self._single(kind, notes, path)

    def _single(self, kind: Any, notes: list[Any], path: str) -> str:
        """Return the words for one plain value, or a link to its table or section."""
        if kind is Table:
            spec = next(note for note in notes if isinstance(note, TableSpec))
            self.tables.setdefault(spec, []).append(path)
            return link(f"table of {spec.name}", f"Table: {spec.name}", self.tables[spec][0])
        if issubclass(kind, BaseModel):
            heading = self.headings.setdefault(kind, path)
            return link("settings", heading, heading)
        bounds = {bound: getattr(note, bound) for note in notes for bound in _BOUNDS if hasattr(note, bound)}
        return _PLAIN[kind] + (_range(bounds) if kind in (int, float) else "")


def _columns(columns: list[Column] | tuple[Column, ...]) -> str:
    """Return a table that describes these columns."""
    rows = []
    for column in columns:
        limited = {"ge": column.minimum, "gt": column.above, "le": column.maximum}
        value = " or ".join(f"`{choice}`" for choice in column.choices) or _KINDS.get(
            column.kind, column.kind
        )
        if unit := unit_of(column):
            value += f" ({unit.symbol})"
        value += _range({bound: limit for bound, limit in limited.items() if limit is not None})
        needed = "no" if not column.required else "yes; may have blanks" if column.blank_ok else "yes"
        usual = " Warns outside {} to {}.".format(*map(_number, column.plausible)) if column.plausible else ""
        also = f" Also headed {', '.join(f'`{name}`' for name in column.also[:6])}." if column.also else ""
        rows.append([f"`{column.name}`", value, needed, column.description + usual + also])
    return grid(["column", "value", "needed", "meaning"], rows)


def _table(spec: TableSpec, settings: list[str]) -> Iterator[str]:
    """Yield the blocks that describe a kind of table, which these settings name."""
    yield f"## Table: {spec.name}"
    yield f"{spec.description} Named by {' and '.join(f'`{setting}`' for setting in settings)}."
    shared = {"selectors": SELECTOR_COLUMNS, "time": TIME_COLUMNS}
    shared = {name: columns for name, columns in shared.items() if set(columns) <= set(spec.columns)}
    listed = [column for columns in shared.values() for column in columns]
    yield _columns([column for column in spec.columns if column not in listed])
    notes = []
    if shared:
        links = [link("a time" if name == "time" else name, name, "layout") for name in shared]
        notes.append(f"It may also have {' and '.join(links)}.")
    if spec.wide:
        names, values = spec.wide
        notes.append(f"In place of `{names}` and `{values}` it may have a column for each {names}.")
    if spec.key and not listed:
        notes.append(f"No two rows may have the same {', '.join(f'`{name}`' for name in spec.key)}.")
    if notes:
        yield " ".join(notes)


def _units() -> str:
    """Return a table of the units that each quantity may have."""
    quantities = dict.fromkeys(unit.quantity for unit in UNITS)
    rows = [[name, ", ".join(f"`{u.symbol}`" for u in UNITS if u.quantity == name)] for name in quantities]
    return grid(["quantity", "units"], rows)


def _limits() -> str:
    """Return a table of the limits on the size of input."""
    rows = [
        ["a table's file", f"{limits.MAX_TABLE_BYTES / 1e6:g} MB"],
        ["a workbook, unpacked", f"{limits.MAX_UNPACKED_WORKBOOK_BYTES / 1e6:g} MB"],
        ["rows in a table", f"{limits.MAX_TABLE_ROWS:,}"],
        ["columns in a table", f"{limits.MAX_TABLE_COLUMNS:,}"],
        ["cells in a table", f"{limits.MAX_TABLE_CELLS:,}"],
        ["a YAML file", f"{limits.MAX_YAML_BYTES / 1e6:g} MB"],
        ["levels of nesting in it", f"{limits.MAX_YAML_DEPTH}"],
        ["values in it, with aliases written out", f"{limits.MAX_YAML_VALUES:,}"],
        ["files that extend one another", f"{limits.MAX_EXTENDS_DEPTH}"],
        ["days in a stanza", f"{limits.MAX_STANZA_DAYS:,}"],
        ["Monte Carlo draws", f"{limits.MAX_DRAWS:,}"],
    ]
    return grid(["what", "at most"], rows)


def whole_reference() -> Reference:
    """Return the description of every setting and every table."""
    reference = Reference()
    reference.section(Study, "")
    reference.section(TableSettings, "layout")
    reference.add("layout", "## Selectors", _columns(SELECTOR_COLUMNS), "## Time", _columns(TIME_COLUMNS))
    for spec, settings in reference.tables.items():
        reference.add(settings[0], *_table(spec, settings))
    reference.section(Manifest, "published")
    reference.add("layout", "## Units", "A heading or `units` may give any unit of the same row.", _units())
    reference.add("layout", "## Limits", "Input beyond these is refused before anything runs.", _limits())
    return reference


def updated_pages() -> dict[Path, str]:
    """Return the text that each generated page should have, by its path."""
    reference, start = whole_reference(), DOCS / "study-file.md"
    first = [
        [f"[`{name}`](settings/{_page_of(name)}.md)", reference.meanings[name]] for name in FIRST_SETTINGS
    ]
    pages = {
        start: [
            start.read_text(encoding="utf-8").partition(MARKER)[0] + MARKER,
            "## The settings that most studies need",
            grid(["setting", "meaning"], first),
            "## Every setting, by topic",
            "\n".join(f"- [{title}](settings/{page}.md)" for page, (title, _) in PAGES.items()),
        ]
    }
    for page, (title, _) in PAGES.items():
        opening = [f"# {title}", "Settings of [the study file](../study-file.md).", MARKER]
        pages[DOCS / "settings" / f"{page}.md"] = [*opening, *reference.blocks[page]]
    return {path: "\n\n".join(filter(None, blocks)) + "\n" for path, blocks in pages.items()}


if __name__ == "__main__":
    for path, text in updated_pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
