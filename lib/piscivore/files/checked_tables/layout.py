"""The settings that say where a table is and how it is written."""

import codecs
from typing import Annotated, Literal

from pydantic import BeforeValidator, field_validator

from piscivore.files.section import Section


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


class Layout(Section):
    """A table is the path of a file, or these settings."""

    file: str
    """The file: CSV, TSV or xlsx. The path is relative to the study file."""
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
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year, where the dates do not show it, as in 03/04/2020."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, in quotation marks, where the numbers do not show it, as in 1,234."""
    encoding: str | None = None
    """The encoding of a text file that is neither Unicode nor Windows-1252, such as `cp1250`."""
    source: str = ""
    """Where the numbers come from."""

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            if name is not None:
                "a".encode(codecs.lookup(name).name)
        except (LookupError, UnicodeError):
            raise ValueError("This is not an encoding. Try utf-8, cp1252, cp1250 or mac-roman.") from None
        return name
