"""Tables of a study: what each must hold, where it is, and its reading into a data frame."""

from piscivore.study.sheets.dates import TYPICAL_YEAR
from piscivore.study.tables.spec import Column, TableSpec
from piscivore.study.tables.table import Table, read_table

__all__ = ["TYPICAL_YEAR", "Column", "Table", "TableSpec", "read_table"]
