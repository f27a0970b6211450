"""Tables of a study: what each must hold, where it is, and its reading into a data frame."""

from piscivore.files.checked_tables.account import Account
from piscivore.files.checked_tables.spec import DATE_HEADINGS, Column, KnownLabels, TableSpec
from piscivore.files.checked_tables.table import Table, open_table, read_table
from piscivore.files.raw_cells.dates import TYPICAL_YEAR
from piscivore.files.raw_cells.first_look import could_be_year_and_month, dates_in, holds_dates, numbers_in

__all__ = [
    "DATE_HEADINGS",
    "TYPICAL_YEAR",
    "Account",
    "Column",
    "KnownLabels",
    "Table",
    "TableSpec",
    "could_be_year_and_month",
    "dates_in",
    "holds_dates",
    "numbers_in",
    "open_table",
    "read_table",
]
