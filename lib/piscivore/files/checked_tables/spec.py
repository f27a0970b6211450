"""What a table must hold."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema


@dataclass(frozen=True)
class Column:
    """One column. Its unit is the end of its name.

    A `name` is trimmed and put in lower case; `text` is only trimmed. A column that is not `required` may
    be absent or have blanks. A value outside `minimum`, `above`, `maximum` or `choices` is an error; one
    outside `plausible` gets a warning.

    `also` lists everyday headings that are read as this column where the file lacks our own name, the
    likeliest first. Write them without a unit: case, spaces, units and remarks in brackets are set aside,
    and `*` stands for any text. A heading with one of the words in `never` means something else, and is
    neither read unasked nor suggested.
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

    @property
    def may_be_blank(self) -> bool:
        return self.blank_ok or not self.required


@dataclass(frozen=True)
class TableSpec:
    """A kind of table. In a schema, write `Annotated[Table, SPEC]`.

    No two rows may be alike in the columns of `key`. With `wide=(names, values)`, the file may have a
    column for each name instead of those two. With `keep_others`, further columns of numbers are kept.
    Rows alike in `averaged_by` will be averaged, and get a warning if they are of several stations, say.
    """

    name: str
    description: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    wide: tuple[str, str] | None = None
    keep_others: bool = False
    averaged_by: tuple[str, ...] = ()

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.with_info_wrap_validator_function(self._bind, handler(source))

    def _bind(self, value: Any, validate: Any, info: core_schema.ValidationInfo) -> Any:
        table = validate(value)
        if table is None:
            return None
        table = table.holding(self)
        # The loader reads these even when another setting is wrong, so that one slip hides no other.
        if info.context is not None:
            info.context.tables.append(table)
        return table
