"""What several parts of a study file share: names, dates, choices of fish, and where the file came from."""

import datetime as dt
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, Self

import pandas as pd
from pydantic import BeforeValidator, Field, GetCoreSchemaHandler, PrivateAttr, ValidationInfo
from pydantic_core import CoreSchema, core_schema

from piscivore.files.checked_tables import Column
from piscivore.files.problems import Problem
from piscivore.files.raw_cells.dates import TYPICAL_YEAR, date_readings, likely_orders, spell
from piscivore.files.raw_cells.text import is_file, quoted, tidy_name, why_no_file
from piscivore.files.yaml_file import Document, Section, resolve_path


@dataclass
class Mentioned:
    """This is pydantic's context, which gathers the tables and other files that validation has met."""

    tables: list[Any] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)  # settings that were reported, and then left out


def _existing_file(value: object, info: ValidationInfo) -> Path:
    """Return the absolute path that a setting names, and note it. Raise ValueError if it is no file."""
    if not isinstance(value, str | Path):
        raise ValueError("This is not a path. Write the path of a file.")
    path = resolve_path(value)
    if not is_file(path):
        raise ValueError(" ".join((f"{quoted(value)}:", *why_no_file(path))))
    if info.context is not None:
        info.context.files.append(path)
    return path


InputPath = Annotated[Path, BeforeValidator(_existing_file)]
"""A file that is not a table. It must exist, and is found from the YAML file that names it."""

Name = Annotated[str, BeforeValidator(lambda value: tidy_name(value) if isinstance(value, str) else value)]
"""A name that will equal the same name in a table: lower case, with single spaces."""


@dataclass(frozen=True, order=True)
class MonthDay:
    """This is a date that comes every year, written `06-15`, `15 June` or `Jun 15`."""

    month: int
    day: int

    def in_year(self, year: int) -> dt.date:
        """Return this day's date in a year."""
        return dt.date(year, self.month, self.day)

    def __str__(self) -> str:
        """Return the day as in '15 June'."""
        return spell(self.in_year(TYPICAL_YEAR))

    @classmethod
    def parse(cls, value: object) -> Self:
        """Return the day that a setting's text names. Raise ValueError unless it is one day that every
        year has.
        """
        if isinstance(value, cls):
            return value
        readings = date_readings(value) if isinstance(value, str) else {}
        dates = {readings[order] for order in likely_orders({str(value): readings}) if order in readings}
        if len(dates) != 1 or min(dates).year != TYPICAL_YEAR:
            what = f"{quoted(value)} does not name one day that every year has."
            raise ValueError(f"{what} Write the day and the month without a year, as in 15 June.")
        (date,) = dates
        return cls(date.month, date.day)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        """Return the schema by which pydantic reads a day from text, and writes it as text."""
        as_text = core_schema.to_string_ser_schema()
        return core_schema.no_info_plain_validator_function(cls.parse, serialization=as_text)


@dataclass(frozen=True, eq=False)
class Edit:
    """This is one of the four frames (temperature, growth, diet, numbers), as an analyst changed it."""

    frame: pd.DataFrame
    label: str
    """The frame, as messages name it."""
    predators: frozenset[str]
    """Those whose values were changed."""
    reshaped: frozenset[str]
    """Those whose values were not simply all multiplied by one number."""
    replaced: frozenset[str]
    """Those that kept none of their values but the zeros."""
    values_changed: int
    values: int
    sha256: str


@dataclass
class Origin:
    """This holds what loading learns about a study beyond its settings."""

    path: Path = Path("study.yml")
    document: Document = field(default_factory=Document)
    base: Any = None
    input_files: tuple[Path, ...] = ()
    warnings: list[Problem] = field(default_factory=list)
    edits: dict[str, Edit] = field(default_factory=dict)
    outdated_edits: tuple[str, ...] = ()


class StudyFile(Section):
    """The top of a study file, which knows where it came from."""

    _origin: Origin = PrivateAttr(default_factory=Origin)

    @property
    def path(self) -> Path:
        """Return the path of the study file."""
        return self._origin.path

    @property
    def name(self) -> str:
        """Return the file's stem, which also names the folder of results."""
        return self.path.stem

    @property
    def label(self) -> str:
        """Return the file's name, as messages give it."""
        return self.path.name

    @property
    def base(self) -> Self | None:
        """Return the study that this one extends, if that is a whole study, and else None."""
        return self._origin.base

    @property
    def input_files(self) -> tuple[Path, ...]:
        """Return the paths of this file, of those that it extends, and of every file that its settings
        name.
        """
        return self._origin.input_files

    @property
    def warnings(self) -> list[Problem]:
        """Return the warnings that were found when the study was loaded."""
        return self._origin.warnings

    @property
    def edits(self) -> dict[str, Edit]:
        """Return the frames that were changed and handed on, by name. They count in place of the files."""
        return self._origin.edits

    @property
    def outdated_edits(self) -> tuple[str, ...]:
        """Return the names of the frames that were handed on before the inputs changed, and so are not
        used.
        """
        return self._origin.outdated_edits

    def with_origin(self, **changes: Any) -> Self:
        """Return the same settings with other `edits`, `warnings` or other fields of `Origin`."""
        study = self.model_copy()
        study._origin = replace(self._origin, **changes)
        return study

    def locate(self, *setting: str | int) -> tuple[str, str]:
        """Return the file and the place of a setting, given by its keys from the top, for
        `Problems.error`.
        """
        return self._origin.document.locate(setting) if self._origin.document.lines else (self.label, "")


def one_of(section: Section, *settings: str, required: bool = True) -> None:
    """Raise ValueError if a section gives more than one of these settings, or none where one is
    `required`.

    A setting that is null, zero or empty counts as not given.
    """
    given = [name for name in settings if getattr(section, name)]
    if len(given) > 1:
        raise ValueError(
            f"{' and '.join(given)} are both given. Keep one; in a scenario, set the other to null."
        )
    if required and not given:
        raise ValueError(f"Something is missing. Give one of {', '.join(settings)}.")


SELECTOR_COLUMNS = (
    Column("predator", "name", "The predator that the row is about.", required=False),
    Column("group", "name", "The group of cohorts.", required=False),
    Column("cohort", "name", "The cohort.", required=False),
    Column("sex", "name", "The sex.", required=False),
    Column("season", "name", "The season.", required=False),
    Column("age", "integer", "The age, in years.", required=False, minimum=0),
    Column("from_age", "integer", "The youngest age.", required=False, minimum=0),
    Column("to_age", "integer", "The oldest age.", required=False, minimum=0),
    Column("year", "integer", "The year in which the model year starts.", required=False),
    Column("from_year", "integer", "The first year.", required=False),
    Column("to_year", "integer", "The last year.", required=False),
)
TIME_COLUMNS = (
    Column(
        "date", "date", "The date. Without a year it repeats every year.", required=False, yearless_ok=True
    ),
    Column("day", "integer", "In place of a date: the day of the model year, from 1.", required=False),
)
SELECTORS = tuple(column.name for column in SELECTOR_COLUMNS)
TIMES = tuple(column.name for column in TIME_COLUMNS)


class Selector(Section):
    """Which cohorts a setting is for. What is left out matches all."""

    cohort: Name | None = None
    """Only this cohort."""
    sex: Name | None = None
    """Only this sex."""
    from_age: int | None = Field(None, ge=0)
    """From this age up."""
    to_age: int | None = Field(None, ge=0)
    """Up to and including this age."""
