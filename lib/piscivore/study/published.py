"""Published results, as a study's manifests list them. They are compared with, and never computed from."""

import csv
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from piscivore.study.problems import InputError, Problem, Problems, did_you_mean
from piscivore.study.schema.published import Comparison, Erratum, Manifest
from piscivore.study.schema.study import Study

_ROW_SETTINGS = Comparison.model_fields.keys() - {"values", "where", "per"}


@dataclass(frozen=True)
class PublishedValue:
    """One value: its settings, and the keys that its row gave."""

    settings: Comparison
    keys: dict[str, str]

    @property
    def label(self) -> str:
        """The quantity and its keys, which tell the value from the others of its source."""
        keys = ", ".join(f"{name} {key.replace('|', ' or ')}" for name, key in self.keys.items())
        return f"{self.settings.quantity}: {keys}" if keys else self.settings.quantity

    @property
    def selection(self) -> dict[str, list[Any]]:
        """For each column of the result table, the values that a matching row may have."""
        where = {name: key if isinstance(key, list) else [key] for name, key in self.settings.where.items()}
        return {**where, **{name: key.split("|") for name, key in self.keys.items()}}


@dataclass
class Published:
    """All that a study's manifests hold, and the files that they were read from."""

    values: list[PublishedValue] = field(default_factory=list)
    errata: list[Erratum] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)


def read_published(study: Study) -> Published:
    """Raises InputError with every problem in the manifests."""
    found, problems = Published(), Problems()
    for name in study.published:
        path = study.path.parent / name
        with problems.collecting():
            manifest = _read_manifest(path)
            found.files.append(path)
            found.errata += manifest.errata
            for comparison in manifest.comparisons:
                with problems.collecting():
                    found.values += _values(comparison, path)
                if comparison.values:
                    found.files.append(path.parent / comparison.values)
    for (label, source), times in Counter((v.label, v.settings.source) for v in found.values).items():
        if times > 1:
            what = f"'{label}' of {source} is listed {times} times."
            problems.error(study.path.name, "published", what, "Give each its own quantity or keys.")
    problems.raise_errors()
    return found


def check_published(study: Study, problems: Problems) -> None:
    with problems.collecting():
        read_published(study)


def _read_manifest(path: Path) -> Manifest:
    try:
        settings = yaml.safe_load(path.read_text(encoding="utf-8"))
    except (OSError, yaml.YAMLError) as error:
        raise InputError(Problem(path.name, "", str(error), "")) from None
    try:
        return Manifest.model_validate(settings)
    except ValidationError as error:
        raise _input_error(error, path.name, "") from None


def _values(comparison: Comparison, manifest: Path) -> list[PublishedValue]:
    if comparison.values is None:
        return [_complete(PublishedValue(comparison, {}), manifest.name, comparison.quantity)]
    path = manifest.parent / comparison.values
    shared = comparison.model_dump(exclude_unset=True)
    values, problems = [], Problems()
    for number, row in _rows(path):
        own = {name: cell for name, cell in row.items() if name in _ROW_SETTINGS}
        keys = {name.removeprefix("where."): cell for name, cell in row.items() if name not in own}
        with problems.collecting():
            try:
                settings = Comparison.model_validate(shared | own)
            except ValidationError as error:
                raise _input_error(error, path.name, f"row {number}") from None
            values.append(_complete(PublishedValue(settings, keys), path.name, f"row {number}"))
    problems.raise_errors()
    return values


def _rows(path: Path) -> list[tuple[int, dict[str, str]]]:
    """Each row's number, and its cells that are not blank."""
    try:
        with path.open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
    except OSError as error:
        raise InputError(Problem(path.name, "", str(error), "")) from None
    return [(i, {k: v.strip() for k, v in row.items() if v and v.strip()}) for i, row in enumerate(rows, 2)]


def _complete(value: PublishedValue, file: str, place: str) -> PublishedValue:
    settings = value.settings
    lacking = [name for name in ("published", "table", "column") if getattr(settings, name) in (None, "")]
    if lacking and not settings.not_computable:
        fix = "Give it, or say under `not_computable` which input is missing."
        raise InputError(Problem(file, place, f"There is no `{lacking[0]}`.", fix))
    return value


def _input_error(error: ValidationError, file: str, place: str) -> InputError:
    problems = []
    for detail in error.errors():
        steps = [f"item {step + 1}" if isinstance(step, int) else step for step in detail["loc"]]
        what, fix = f"{detail['msg']}.", ""
        if detail["type"] == "extra_forbidden":
            names = {*Manifest.model_fields, *Comparison.model_fields, *Erratum.model_fields}
            what, fix = "There is no such setting.", did_you_mean(steps[-1], names)
        problems.append(Problem(file, ", ".join(filter(None, [place, *steps])), what, fix))
    return InputError(*problems)
