"""Tables of a study: what each must hold, where it is, and its reading into a data frame."""

from piscivore.files.checked_tables.spec import DATE_HEADINGS, Column, KnownLabels, TableSpec
from piscivore.files.checked_tables.table import Table, open_table, read_table
from piscivore.files.raw_cells.dates import TYPICAL_YEAR

__all__ = [
    "DATE_HEADINGS",
    "TYPICAL_YEAR",
    "Column",
    "KnownLabels",
    "Table",
    "TableSpec",
    "open_table",
    "read_table",
]
