"""One column's cells as values of its kind, checked against its limits."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from piscivore.files.checked_tables.headings import given_unit, unit_of
from piscivore.files.checked_tables.layout import Layout
from piscivore.files.checked_tables.spec import Column
from piscivore.files.checked_tables.units import convert
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.cells import Cell, Sheet, as_text, is_missing, is_missing_name
from piscivore.files.raw_cells.dates import TYPICAL_YEAR
from piscivore.files.raw_cells.numbers import is_no_value, read_numbers
from piscivore.files.raw_cells.text import header_key, quoted, tidy_name
from piscivore.files.raw_cells.workbook import UNCALCULATED

_LARGEST_INTEGER = 1e15


@dataclass(frozen=True)
class ColumnReader:
    """Reads the column at position `at` of a sheet as our `column`."""

    sheet: Sheet
    at: int
    column: Column
    layout: Layout
    problems: Problems

    def numbers(self) -> pd.Series:
        column, heading = self.column, self.sheet.header[self.at]
        in_percent = "percent" in column.name
        values = read_numbers(self.sheet, self.at, self.problems, self.layout.decimal, in_percent)
        self._refuse_blanks(np.isnan(values), is_no_value)
        given, ours = (
            given_unit(self.sheet.label, heading, column, self.layout, self.problems),
            unit_of(column),
        )
        if given and ours:
            values = convert(values, given, ours)
        elif header_key(heading) == f"{column.name}_percent" and not in_percent:
            signed = [str(cell).endswith("%") for cell in self.sheet.columns[self.at]]
            values = np.where(signed, values, values / 100)
        values = self._within_limits(values)
        self._warn_if_implausible(values)
        return pd.Series(values) if column.kind == "number" else self._integers(values)

    def names(self) -> pd.Series:
        column, cells = self.column, self.sheet.columns[self.at]
        relabel = {tidy_name(old): new for old, new in self.layout.relabel.get(column.name, {}).items()}

        def name(cell: Cell) -> str | None:
            text = relabel.get(tidy_name(as_text(cell)), as_text(cell))
            # Where a name is needed, NA is one: a station, say.
            if text == "" or (column.may_be_blank and is_missing_name(text)):
                return None
            return tidy_name(text) if column.kind == "name" else text

        named = {cell: name(cell) for cell in set(cells)}
        values = pd.Series([named[cell] for cell in cells], dtype="str")
        self._refuse_blanks(values.isna(), lambda cell: True)
        fix = "Open the workbook in a spreadsheet program, and save it."
        self._refuse(values == UNCALCULATED, lambda cell: f"This is {cell}.", fix)
        if column.choices:
            fix = f"Write {' or '.join(column.choices)}, or translate it with the table's setting `relabel`."
            unknown = values.notna() & ~values.isin(column.choices)
            self._refuse(unknown, lambda cell: f"{quoted(cell)} is not known here.", fix)
        return values

    def dates(self, days: NDArray[np.datetime64]) -> pd.Series:
        values = pd.Series(days.astype("datetime64[us]"))
        self._refuse_blanks(values.isna(), is_missing)
        if not self.column.yearless_ok:
            yearless = values.dt.year == TYPICAL_YEAR
            self._refuse(
                yearless, lambda cell: f"{quoted(cell)} shows no year.", "Write it as in 2020-06-15."
            )
        return values

    def _refuse(self, wrong: ArrayLike, what: Callable[[Cell], str], fix: str) -> None:
        self.sheet.report(self.problems, self.at, np.flatnonzero(wrong).tolist(), what, fix)

    def _refuse_blanks(self, empty: ArrayLike, is_blank: Callable[[Cell], bool]) -> None:
        if not self.column.may_be_blank:
            cells = self.sheet.columns[self.at]
            blank = [at for at in np.flatnonzero(empty).tolist() if is_blank(cells[at])]
            fix = "Fill it in, or delete the row."
            self.sheet.report(self.problems, self.at, blank, lambda cell: "The value is missing.", fix)

    def _within_limits(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        column = self.column
        for limit, breaks, fault, rule in (
            (column.minimum, np.less, "too low", "at least"),
            (column.above, np.less_equal, "too low", "above"),
            (column.maximum, np.greater, "too high", "at most"),
        ):
            if limit is not None:
                wrong = breaks(values, limit)
                fix = f"Correct it: {column.name} must be {rule} {limit:g}."
                self._refuse(wrong, _saying(f"is {fault}."), fix)
                values = np.where(wrong, np.nan, values)
        return values

    def _integers(self, values: NDArray[np.float64]) -> pd.Series:
        wrong = ~np.isnan(values) & ((values != np.round(values)) | (np.abs(values) > _LARGEST_INTEGER))
        self._refuse(wrong, _saying("is not a whole number of a usable size."), "Correct it.")
        whole = pd.Series(np.where(wrong, np.nan, values)).astype("Int64")
        return whole if self.column.may_be_blank or whole.hasnans else whole.astype("int64")

    def _warn_if_implausible(self, values: NDArray[np.float64]) -> None:
        if self.column.plausible is None:
            return
        low, high = self.column.plausible
        # Where zero is allowed it is meant: debris is a prey of 0 J/g.
        meant = (values == 0) & (self.column.minimum == 0)
        odd = np.flatnonzero(((values < low) | (values > high)) & ~meant).tolist()
        if odd:
            unit = unit_of(self.column)
            symbol = f" {unit.symbol}" if unit else ""
            place = self.sheet.place(self.at, *odd)
            what = f"{values[odd[0]]:g}{symbol} is outside the plausible {low:,g} to {high:,g}{symbol}."
            fix = "Check it; if the column is in another unit, give the table the setting `units`."
            self.problems.warn(self.sheet.label, place, what, fix if unit else "Check it.")


def _saying(fault: str) -> Callable[[Cell], str]:
    return lambda cell: f"{quoted(cell)} {fault}"
