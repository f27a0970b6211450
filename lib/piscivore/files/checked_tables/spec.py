"""What a table must hold, and the settings that say where it is and how it is written."""

import codecs
from collections.abc import Collection
from dataclasses import KW_ONLY, dataclass, replace
from pathlib import PurePath
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, GetCoreSchemaHandler, field_validator
from pydantic_core import CoreSchema, core_schema

from piscivore.files.yaml_file import Section

# What a column `date` also goes by. Of a logger's several times, the local one gives the truest days.
DATE_HEADINGS = (
    "date time", "sample date", "sampling date", "date sampled", "sample date time", "collection date",
    "date collected", "activity start date", "* standard time", "* daylight time", "timestamp", "date time *",
    "* date time", "date local", "local date", "timestamp *", "* timestamp", "unix time", "time", "dt",
)  # fmt: skip


@dataclass(frozen=True)
class Column:
    """This describes one column of a table. Its unit is the end of its name.

    A `name` is trimmed and put in lower case; `text` is only trimmed. A column that is not `required` may
    be absent or have blanks. A value outside `minimum`, `above`, `maximum` or `choices` is an error; one
    outside `plausible` gets a warning.

    `also` lists everyday headings that are read as this column where the file lacks our own name, the
    likeliest first. Write them without a unit: case, spaces, units and remarks in brackets are set aside,
    and `*` stands for any text (set off by a space, for whole words). Our own name comes first, unless it is
    listed. A heading with one of the words in `never` means something else, and is
    neither read unasked nor suggested.

    Outside `possible`, a number is a logger's code or a fault: like a word such as `Ice`, it is no value,
    and gets a warning. Where the file has a column named in `unless`, this one is not required.
    With `plus_ok`, a column that has `possible` reads '3+' as 3, with a warning.
    In an `identifier`, such as a tag, a long number that a spreadsheet has rounded is an error.
    """

    name: str
    kind: Literal["number", "integer", "name", "text", "date"]
    description: str
    _: KW_ONLY
    required: bool = True
    blank_ok: bool = False
    minimum: float | None = None
    above: float | None = None
    maximum: float | None = None
    plausible: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()
    yearless_ok: bool = False
    also: tuple[str, ...] = ()
    never: tuple[str, ...] = ()
    possible: tuple[float, float] | None = None
    unless: tuple[str, ...] = ()
    plus_ok: bool = False
    identifier: bool = False

    @property
    def may_be_blank(self) -> bool:
        """Return whether a cell of the column may be blank without an error."""
        return self.blank_ok or not self.required


@dataclass(frozen=True)
class KnownLabels:
    """A column whose heading starts with one of `words` labels rows that may not belong in one mean.

    `other_way` is a clause of advice for such a column, beside choosing rows or ignoring it.
    """

    words: tuple[str, ...]
    other_way: str = ""


@dataclass(frozen=True)
class TableSpec:
    """This describes a kind of table. In a schema, write `Annotated[Table, SPEC]`.

    No two rows may be alike in the columns of `key`. With `wide=(names, values)`, the file may have a
    column for each name instead of those two. With `keep_others`, further columns of numbers are kept.
    Rows alike in `averaged_by` will be averaged, and get a warning if they are of several stations, say.
    `known_labels` names the columns that are the likeliest to tell such rows apart.
    A blank cell of a wide table gives no row, unless `blank_is_zero`.
    """

    name: str
    description: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    wide: tuple[str, str] | None = None
    keep_others: bool = False
    averaged_by: tuple[str, ...] = ()
    blank_is_zero: bool = False
    known_labels: tuple[KnownLabels, ...] = ()

    def given(self, names: Collection[str]) -> "TableSpec":
        """Return the spec for a file that has these of our columns, which may make others optional."""
        columns = []
        for column in self.columns:
            has_stand_in = any(name in names for name in column.unless)
            columns.append(replace(column, required=False) if has_stand_in else column)
        return replace(self, columns=tuple(columns))

    def column(self, name: str) -> Column:
        """Return the column of this name, which must be one of the spec's."""
        return next(column for column in self.columns if column.name == name)

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        """Return the schema by which pydantic gives this spec to a table that it has validated."""
        return core_schema.with_info_wrap_validator_function(self._bind, handler(source))

    def _bind(self, value: Any, validate: Any, info: core_schema.ValidationInfo) -> Any:
        """Return a setting's value as a validated table with this spec, and note it in pydantic's context."""
        table = validate(value)
        if table is None:
            return None
        table = table.holding(self)
        # The loader reads these even when another setting is wrong, so that one slip hides no other.
        if info.context is not None:
            info.context.tables.append(table)
        return table


def _as_list(value: object) -> object:
    """Return a list as it is, and any other value in a list of its own."""
    return value if isinstance(value, list) else [value]


class TableSettings(Section):
    """A table is the path of a file, or these settings."""

    file: str | list[str]
    """The file: CSV, TSV or xlsx. The path is relative to the study file. A list of files is read as one
    table, in which a column `file` holds each file's name without its ending."""
    sheet: str | None = None
    """The sheet, where a workbook has several."""
    columns: dict[str, str] = {}
    """Your headings, where they differ from ours: `{start_weight_g: Mass in spring}`."""
    units: dict[str, str] = {}
    """Your units, where the headings do not give them: `{start_weight_g: lb}`."""
    where: dict[str, Annotated[list[str], BeforeValidator(_as_list)]] = {}
    """Keeps only the rows with this value, or one of these, in a column: `{station: [D12, D24]}`."""
    relabel: dict[str, dict[str, str]] = {}
    """Replaces names in a column: `{sex: {F: female, M: male}}`."""
    ignore: Annotated[list[str], BeforeValidator(_as_list)] = []
    """Columns to pass over, such as a count of stomachs beside the columns of prey."""
    fill_down: Annotated[list[str], BeforeValidator(_as_list)] = []
    """Columns in which a label is written once, and holds for the blank cells under it."""
    without: Annotated[list[str], BeforeValidator(_as_list)] = []
    """Our columns that the file does not have, whatever a heading suggests: `[weight_g]`."""
    mean_of: dict[str, Annotated[list[str], Field(min_length=1)]] = {}
    """Reads one of our columns as the mean of several of yours: `{temperature_c: [Max, Min]}`. It is blank
    where one of them is."""
    count: str | None = None
    """The column that says how many alike each row stands for, as in a tally of fish by length."""
    one_row_per: Annotated[list[str], BeforeValidator(_as_list)] = []
    """Rows that are alike in these columns are one thing, such as a fish with a row for each annulus. The
    first of them is kept."""
    second_columns: dict[str, str] = {}
    """The headings of a second record on each row, such as a recapture: `{date: Recaptured, weight_g: Weight
    2}`. The columns that are not named here hold for both records."""
    date_order: Literal["dmy", "mdy", "ymd", "ym", "my"] | None = None
    """The order of day, month and year, where the dates do not show it, as in 03/04/2020. With `ym` or `my`
    a date is a year and a month, as in 13-Jan, and is read as the 15th."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, in quotation marks, where the numbers do not show it, as in 1,234."""
    encoding: str | None = None
    """The encoding of a text file that is neither Unicode nor Windows-1252, such as `cp1250`."""
    source: str = ""
    """Where the numbers come from."""

    @field_validator("file", mode="plain", json_schema_input_type=str | list[str])
    @classmethod
    def _one_or_several(cls, file: object) -> str | list[str]:
        """Return a path, or a list of them, as text. Raise ValueError for anything else, or for a repeat."""
        files = file if isinstance(file, list | tuple) else [file]
        if not files or not all(isinstance(name, str | int | float | PurePath) for name in files):
            raise ValueError("Give the path of a file, or a list of paths.")
        names = [str(name) for name in files]
        if len(set(names)) < len(names):
            raise ValueError("A file is listed twice. List each once.")
        return names if len(names) > 1 else names[0]

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        """Return the name unchanged. Raise ValueError if it is not that of a text encoding."""
        try:
            if name is not None:
                "a".encode(codecs.lookup(name).name)
        except (LookupError, UnicodeError):
            raise ValueError("This is not an encoding. Try utf-8, cp1252, cp1250 or mac-roman.") from None
        return name
