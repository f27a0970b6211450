"""One column's cells as values of its kind, checked against its limits."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from piscivore.files.checked_tables.meaning import (
    Unit,
    convert,
    find_unit,
    given_unit,
    take_apart,
    takes_percent,
    unit_of,
)
from piscivore.files.checked_tables.odd_rows import fill_down_advice, is_written_once
from piscivore.files.checked_tables.spec import Column, TableSettings
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.dates import TYPICAL_YEAR
from piscivore.files.raw_cells.numbers import is_no_value, plain_numbers, read_numbers
from piscivore.files.raw_cells.text import (
    Cell,
    Sheet,
    as_text,
    header_key,
    is_missing,
    is_missing_name,
    name_rows,
    quoted,
    tidy_name,
)
from piscivore.files.raw_cells.workbook import UNCALCULATED

_LARGEST_INTEGER = 1e15
_FAHRENHEIT = (28, 110)  # what water can be


@dataclass(frozen=True)
class ColumnReader:
    """Reads the column at position `at` of a sheet as our `column`.

    With `is_named`, the heading is a name, as of a site, and says less of the numbers under it.
    """

    sheet: Sheet
    at: int
    column: Column
    layout: TableSettings
    problems: Problems
    is_named: bool = False

    def numbers(self) -> pd.Series:
        column, in_percent = self.column, "percent" in self.column.name
        if (values := plain_numbers(self.sheet, self.at, decimal := self.layout.decimal)) is None:
            values = read_numbers(self._without_codes(), self.at, self.problems, decimal, in_percent)
        self._refuse_blanks(np.isnan(values), is_no_value)
        self._warn_if_merged()
        given, ours = self._unit(), unit_of(column)
        if not self.is_named:
            values = self._scaled(values)
        if given and ours:
            values = convert(values, given, ours)
        values = self._within_limits(self._without_impossible(values, given))
        self._warn_if_implausible(values)
        return pd.Series(values) if column.kind == "number" else self._integers(values)

    def _unit(self) -> Unit | None:
        label, heading, doubts = (
            self.sheet.label,
            self.sheet.header[self.at],
            Problems(errors=self.problems.errors),
        )
        if not self.is_named:
            return given_unit(label, heading, self.column, self.layout, self.problems)
        is_letter = (
            re.fullmatch(r"(?!.*temp).*[a-z\d][ _-][cf]", heading.lower()) and "deg" not in heading.lower()
        )
        return given_unit(label, "" if is_letter else heading, self.column, self.layout, doubts)  # 'Pond F'

    def _scaled(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        heading = self.sheet.header[self.at]
        if not takes_percent(heading, self.column):
            return values * take_apart(heading).scale
        signed = np.array([str(cell).endswith("%") for cell in self.sheet.columns[self.at]])
        if header_key(heading) != f"{self.column.name}_percent" and not (signed.any() or (values > 1).any()):
            what = "The heading says percent, but no number is above 1; they were read as shares of 1."
            self.problems.warn(
                self.sheet.label, f"column '{heading}'", what, "If they are percent, write % after each."
            )
            return values
        return np.where(signed, values, values / 100)

    def _without_codes(self) -> Sheet:
        """Loggers and agencies write words, such as Ice or Eqp, where they have no reading."""
        if not self.column.possible:
            return self.sheet
        cells = self._without_plus() if self.column.kind == "integer" else self.sheet.columns[self.at]
        words = (cell for cell in set(cells) if isinstance(cell, str) and not cell[-1:].isdigit())
        codes = {
            word for word in words if not (is_missing(word) or re.search(r"\d", word.replace("#DIV/0", "")))
        }
        if codes := codes - {UNCALCULATED}:
            self._warn_of_no_value([at for at, cell in enumerate(cells) if cell in codes], "")
        columns = list(self.sheet.columns)
        columns[self.at] = ["" if cell in codes else cell for cell in cells]
        return replace(self.sheet, columns=tuple(columns))

    def _without_plus(self) -> list[Cell]:
        """Age 3+ is a fish in its fourth year."""
        cells = self.sheet.columns[self.at]
        if plus := [at for at, cell in enumerate(cells) if re.fullmatch(r"\d+\+", str(cell))]:
            what = (
                f"{quoted(cells[plus[0]])} was read as {str(cells[plus[0]])[:-1]}, and not as that or more."
            )
            self.problems.warn(self.sheet.label, self.sheet.place(self.at, *plus), what)
        return [re.sub(r"(?<=\d)\+$", "", cell) if isinstance(cell, str) else cell for cell in cells]

    def _without_impossible(self, values: NDArray[np.float64], given: Unit | None) -> NDArray[np.float64]:
        if not self.column.possible:
            return values
        (low, high), unit = self.column.possible, unit_of(self.column)
        impossible = (values < low) | (values > high)
        if not impossible.any():
            return values
        real = values[(values > low) & (values < _FAHRENHEIT[1]) & ((values < 99) | (values >= 100))]
        if given == find_unit("C") and real.size and real.min() > _FAHRENHEIT[0] and real.max() > high:
            what = f"The numbers run from {real.min():g} to {real.max():g}, which cannot be degrees Celsius."
            fix = f"If they are Fahrenheit, give the table the setting `units: {{{self.column.name}: F}}`."
            self.problems.error(self.sheet.label, f"column '{self.sheet.header[self.at]}'", what, fix)
        else:
            why = f" Only {low:g} to {high:g}{f' {unit.symbol}' if unit else ''} is possible."
            self._warn_of_no_value(np.flatnonzero(impossible).tolist(), why)
        return np.where(impossible, np.nan, values)

    def _warn_of_no_value(self, positions: list[int], why: str) -> None:
        codes = list(dict.fromkeys(quoted(self.sheet.columns[self.at][at]) for at in positions))
        listed = ", ".join(codes[:5]) + " and the like" * (len(codes) > 5)
        what = f"{listed} {'was' if len(codes) == 1 else 'were'} taken to mean that there is no value.{why}"
        self.problems.warn(self.sheet.label, self.sheet.place(self.at, *positions), what)

    def _warn_if_merged(self) -> None:
        heading = self.sheet.header[self.at]
        merged = self.sheet.merged.get(heading) if self.column.kind == "number" else None
        if merged and (rows := [row for row in self.sheet.rows[1:] if row in merged]):
            what = "A merged cell's number was read for each of its rows."
            fix = "If it is one amount for them all, divide it among them."
            self.problems.warn(self.sheet.label, f"{name_rows(rows)}, column '{heading}'", what, fix)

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
        values = pd.Series(list(map(named.__getitem__, cells)), dtype="str")
        if None in named.values():
            self._refuse_blanks(values.isna(), lambda cell: True)
        if UNCALCULATED in named:
            fix = "Open the workbook in a spreadsheet program, and save it."
            self._refuse(values == UNCALCULATED, lambda cell: f"This is {cell}.", fix)
        self._warn_of_spellings(set(named.values()))
        if column.choices:
            fix = f"Write {' or '.join(column.choices)}, or translate it with the table's setting `relabel`."
            unknown = values.notna() & ~values.isin(column.choices)
            self._refuse(unknown, lambda cell: f"{quoted(cell)} is not known here.", fix)
        return values

    def _warn_of_spellings(self, names: set[str | None]) -> None:
        """Text keeps its capitals, so that 'Dam' and 'dam' are two."""
        spellings: dict[str, list[str]] = {}
        for name in sorted(filter(None, names)):
            spellings.setdefault(tidy_name(name), []).append(name)
        if twins := [both for both in spellings.values() if len(both) > 1]:
            more = f" So do {len(twins) - 1:,} more." if twins[1:] else ""
            both = " and ".join(map(quoted, twins[0]))
            what = f"{both} differ only in capitals or spaces, and were kept apart.{more}"
            fix = "If they are the same, spell them alike."
            self.problems.warn(self.sheet.label, f"column '{self.sheet.header[self.at]}'", what, fix)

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
            fix = "Fill it in."
            if blank and self.column.kind != "number" and is_written_once(cells):
                fix += f" {fill_down_advice(self.sheet.header[self.at])}"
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
