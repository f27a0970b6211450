"""Published results, as a study's manifests list them. They are compared with, and never computed from."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import isnan
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from piscivore.files.problems import Problems
from piscivore.files.raw_cells.numbers import read_numbers
from piscivore.files.raw_cells.reader import read_sheet
from piscivore.files.raw_cells.text import Cell, Sheet, as_text
from piscivore.model.food_web.evidence import CLASSES
from piscivore.settings.published import Comparison, Erratum, Manifest
from piscivore.settings.schema_check import load_settings
from piscivore.settings.study import Study

_ROW_SETTINGS = Comparison.model_fields.keys() - {"values", "where", "per"}


@dataclass(frozen=True)
class PublishedValue:
    """A published value has the settings of its comparison, and the keys that its row of a table gave."""

    settings: Comparison
    keys: dict[str, str]

    @property
    def label(self) -> str:
        """Return the quantity and its keys in words, which tell the value from the others of its source."""
        keys = ", ".join(f"{name} {key.replace('|', ' or ')}" for name, key in self.keys.items())
        return f"{self.settings.quantity}: {keys}" if keys else self.settings.quantity

    @property
    def selection(self) -> dict[str, list[Any]]:
        """Return, for each column of the result table, the values that a matching row may have."""
        where = {name: key if isinstance(key, list) else [key] for name, key in self.settings.where.items()}
        return {**where, **{name: key.split("|") for name, key in self.keys.items()}}


@dataclass
class Published:
    """This holds the values and errata of a study's manifests, and the files that they were read from."""

    values: list[PublishedValue] = field(default_factory=list)
    errata: list[Erratum] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)


def read_published(study: Study) -> Published:
    """Return all that the study's manifests list. Raises InputError with every problem in them."""
    found = Published()
    problems = Problems()
    for path in study.published:
        with problems.collecting():
            manifest = load_settings(path, Manifest)
            found.files.append(path)
            found.errata += manifest.errata
            for comparison in manifest.comparisons:
                with problems.collecting():
                    found.values += _values(comparison, path, problems)
                if comparison.values:
                    found.files.append(comparison.values)
    listed = Counter((value.label, value.settings.source) for value in found.values)
    for (label, source), times in listed.items():
        if times > 1:
            what = f"'{label}' of {source} is listed {times} times."
            problems.error(*study.locate("published"), what, "Give each its own quantity or keys.")
    problems.raise_errors()
    return found


def check_published(study: Study, problems: Problems) -> None:
    """Add the manifests' errors to `problems`, and warn of a tolerance so wide that 0 would pass."""
    with problems.collecting():
        for value in read_published(study).values:
            size = abs(value.settings.published or 0)
            tolerance = value.settings.absolute_tolerance
            if 0 < size <= tolerance and not value.settings.not_computable:
                what = f"The tolerance of '{value.label}', {tolerance:g}, is so wide that 0 would pass."
                problems.warn(*study.locate("published"), what, f"Make it smaller than the value, {size:g}.")


def _values(comparison: Comparison, manifest: Path, problems: Problems) -> Iterator[PublishedValue]:
    """Yield a comparison's one value, or one for each row of its table. Faulty ones go to `problems`."""
    if comparison.values is None:
        if _is_complete(comparison, manifest.name, comparison.quantity, problems):
            yield PublishedValue(comparison, {})
        return
    sheet = read_sheet(comparison.values, problems, recognise=lambda heading: heading in _ROW_SETTINGS)
    shared = comparison.model_dump(exclude_unset=True, exclude={"values"})
    for number, row in zip(sheet.rows, _filled_cells(sheet, problems), strict=True):
        row_settings = {name: cell for name, cell in row.items() if _is_setting(name, cell)}
        keys = {
            name.removeprefix("where."): as_text(cell)
            for name, cell in row.items()
            if name not in row_settings
        }
        try:
            settings = Comparison.model_validate(shared | row_settings)
        except ValidationError as error:
            name = str(error.errors()[0]["loc"][0])
            about = " ".join(str(Comparison.model_fields[name].description).split())
            place = f"row {number}, column '{name}'"
            problems.error(
                sheet.label, place, f"'{row_settings[name]}' cannot be used.", f"It should be: {about}"
            )
            continue
        if _is_complete(settings, sheet.label, f"row {number}", problems):
            yield PublishedValue(settings, keys)


def _is_setting(name: str, cell: Cell) -> bool:
    """Return whether a cell under the heading `name` is a setting of the comparison, and not a key.

    `evidence` may be either, since the food web's tables have a key of that name.
    """
    return name in _ROW_SETTINGS and not (name == "evidence" and cell in CLASSES)


def _filled_cells(sheet: Sheet, problems: Problems) -> Iterator[dict[str, Cell]]:
    """Yield each row's cells that are not blank, by heading, with `published` read as a number."""
    columns: dict[str, Sequence[Cell]] = {}
    for position, heading in enumerate(sheet.header):
        name = heading.lower() if heading.lower() in _ROW_SETTINGS else heading
        columns[name] = sheet.columns[position]
        if name == "published":
            columns[name] = [
                "" if isnan(value) else value for value in read_numbers(sheet, position, problems).tolist()
            ]
    for cells in zip(*columns.values(), strict=True):
        yield {name: cell for name, cell in zip(columns, cells, strict=True) if cell != ""}


def _is_complete(settings: Comparison, file: str, place: str, problems: Problems) -> bool:
    """Return whether a comparison has a value, table and column, or says why not. If not, add an error."""
    lacking = [name for name in ("published", "table", "column") if getattr(settings, name) in (None, "")]
    if lacking and not settings.not_computable:
        fix = "Give it, or say under `not_computable` which input is missing."
        problems.error(file, place, f"There is no `{lacking[0]}`.", fix)
        return False
    return True
