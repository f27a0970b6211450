"""One column's cells as values of its kind, checked against its limits."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from piscivore.files import limits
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
from piscivore.files.raw_cells.dates import TYPICAL_YEAR, stray_dates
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
_COLDEST_WATER_F = 28
_WARMEST_WATER_F = 110
_CODES_TOLD = 5

_EXPONENTIAL = re.compile(r"\d(?:[.,](\d+))?[eE]\+(\d{1,3})")
_DIGITS_KEPT = 15  # by a spreadsheet
_MANY_ZEROS = "00000"
_ZEROS_BEYOND_CHANCE = 3


@dataclass(frozen=True)
class ColumnReader:
    """This reads the column at `position` of a sheet as our `column`, and reports faults to `problems`.

    With `is_named`, the heading is a name, as of a site, and says less of the numbers under it.
    """

    sheet: Sheet
    position: int
    column: Column
    layout: TableSettings
    problems: Problems
    is_named: bool = False

    @property
    def _heading(self) -> str:
        """Return the column's heading in the file."""
        return self.sheet.header[self.position]

    @property
    def _cells(self) -> Sequence[Cell]:
        """Return the column's cells as they are in the file."""
        return self.sheet.columns[self.position]

    def numbers(self) -> pd.Series:
        """Return the column as numbers in our unit, with a blank for each cell that is empty or was
        reported.
        """
        column = self.column
        decimal = self.layout.decimal
        values = plain_numbers(self.sheet, self.position, decimal)
        if values is None:
            in_percent = "percent" in column.name
            values = read_numbers(self._without_codes(), self.position, self.problems, decimal, in_percent)
        self._refuse_blanks(np.isnan(values), is_no_value)
        self._warn_if_merged()
        given = self._unit()
        ours = unit_of(column)
        if not self.is_named:
            values = self._scaled(values)
        if given and ours:
            values = convert(values, given, ours)
        values = self._within_limits(self._without_impossible(values, given))
        self._warn_if_implausible(values)
        return pd.Series(values) if column.kind == "number" else self._integers(values)

    def _unit(self) -> Unit | None:
        """Return the unit in which the file gives the column, or None for a column without one."""
        if not self.is_named:
            return given_unit(self.sheet.label, self._heading, self.column, self.layout, self.problems)
        # The F of 'Pond F' is a part of its name.
        lower = self._heading.lower()
        ends_in_letter = re.fullmatch(r"(?!.*temp).*[a-z\d][ _-][cf]", lower) and "deg" not in lower
        heading = "" if ends_in_letter else self._heading
        # A name is not expected to show a unit, so warnings of that are dropped.
        errors_only = Problems(errors=self.problems.errors)
        return given_unit(self.sheet.label, heading, self.column, self.layout, errors_only)

    def _scaled(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the values multiplied by the heading's scale, as in 'thousands', or as shares if it says
        percent.
        """
        heading = self._heading
        if not takes_percent(heading, self.column):
            return values * take_apart(heading).scale
        signed = np.array([str(cell).endswith("%") for cell in self._cells])
        if header_key(heading) != f"{self.column.name}_percent" and not (signed.any() or (values > 1).any()):
            what = "The heading says percent, but no number is above 1; they were read as shares of 1."
            self.problems.warn(
                self.sheet.label, f"column '{heading}'", what, "If they are percent, write % after each."
            )
            return values
        return np.where(signed, values, values / 100)

    def _without_codes(self) -> Sheet:
        """Return the sheet with this column's words blanked, with a warning, if the column has `possible`.



        Loggers and agencies write words, such as Ice or Eqp, where they have no reading.
        """
        if not self.column.possible:
            return self.sheet
        cells = self._without_plus() if self.column.plus_ok else self._cells
        codes = set(filter(_is_code, set(cells)))
        if codes:
            self._warn_of_no_value([row for row, cell in enumerate(cells) if cell in codes], "")
        columns = list(self.sheet.columns)
        columns[self.position] = ["" if cell in codes else cell for cell in cells]
        return replace(self.sheet, columns=tuple(columns))

    def _without_plus(self) -> list[Cell]:
        """Return the column's cells with '3+' as '3', and warn of it. Age 3+ is a fish in its fourth year."""
        cells = self._cells
        plus = [row for row, cell in enumerate(cells) if re.fullmatch(r"\d+\+", str(cell))]
        if plus:
            first = str(cells[plus[0]])
            what = f"{quoted(first)} was read as {first.removesuffix('+')}, and not as that or more."
            self.problems.warn(self.sheet.label, self.sheet.place(self.position, *plus), what)
        return [re.sub(r"(?<=\d)\+$", "", cell) if isinstance(cell, str) else cell for cell in cells]

    def _without_impossible(self, values: NDArray[np.float64], given: Unit | None) -> NDArray[np.float64]:
        """Return the values with NaN for those outside the column's `possible`, and warn of them.

        If they were `given` as Celsius and look like Fahrenheit, that is an error.
        """
        if not self.column.possible:
            return values
        low, high = self.column.possible
        unit = unit_of(self.column)
        impossible = (values < low) | (values > high)
        if not impossible.any():
            return values
        is_code = (values >= 99) & (values < 100)  # 99 and 99.9 stand for no reading
        real = values[(values > low) & (values < _WARMEST_WATER_F) & ~is_code]
        is_fahrenheit = real.size > 0 and real.min() > _COLDEST_WATER_F and real.max() > high
        if given == find_unit("C") and is_fahrenheit:
            what = f"The numbers run from {real.min():g} to {real.max():g}, which cannot be degrees Celsius."
            fix = f"If they are Fahrenheit, give the table the setting `units: {{{self.column.name}: F}}`."
            self.problems.error(self.sheet.label, f"column '{self._heading}'", what, fix)
        else:
            if unit and given:  # the cells are quoted in the file's unit, so the limits are too
                low, high = (
                    (limit - unit.zero) * unit.size / given.size + given.zero for limit in (low, high)
                )
                unit = given
            symbol = f" {unit.symbol}" if unit else ""
            why = f" Only {low:g} to {high:g}{symbol} is possible."
            self._warn_of_no_value(np.flatnonzero(impossible).tolist(), why)
        return np.where(impossible, np.nan, values)

    def _warn_of_no_value(self, positions: list[int], why: str) -> None:
        """Warn that the cells in these rows, from 0, were taken as blank. `why` is added to the message."""
        codes = list(dict.fromkeys(quoted(self._cells[row]) for row in positions))
        listed = ", ".join(codes[:_CODES_TOLD])
        if len(codes) > _CODES_TOLD:
            listed += " and the like"
        verb = "was" if len(codes) == 1 else "were"
        what = f"{listed} {verb} taken to mean that there is no value.{why}"
        self.problems.warn(self.sheet.label, self.sheet.place(self.position, *positions), what)

    def _warn_if_merged(self) -> None:
        """Warn if a number of this column stands in a workbook's cell that is merged over several rows."""
        heading = self._heading
        merged = self.sheet.merged.get(heading) if self.column.kind == "number" else None
        if not merged:
            return
        rows = [row for row in self.sheet.rows[1:] if row in merged]
        if rows:
            what = "A merged cell's number was read for each of its rows."
            fix = "If it is one amount for them all, divide it among them."
            self.problems.warn(self.sheet.label, f"{name_rows(rows)}, column '{heading}'", what, fix)

    def names(self) -> pd.Series:
        """Return the column as text, after the setting `relabel`, and report blanks and names not in
        `choices`.
        """
        column = self.column
        cells = self._cells
        relabel = {tidy_name(old): new for old, new in self.layout.relabel.get(column.name, {}).items()}

        def name(cell: Cell) -> str | None:
            """Return a cell's name as it is kept, or None if it is blank."""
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
        if column.identifier:
            self._refuse_rounded()
        self._warn_of_spellings(set(named.values()))
        if column.choices:
            fix = f"Write {' or '.join(column.choices)}, or translate it with the table's setting `relabel`."
            unknown = values.notna() & ~values.isin(column.choices)
            self._refuse(unknown, lambda cell: f"{quoted(cell)} is not known here.", fix)
        return values

    def _refuse_rounded(self) -> None:
        """Record errors for the identifiers that a spreadsheet has rounded, so that several became one."""
        rounded = rounded_identifiers(self._cells)
        if rounded:
            fix = (
                "The lost digits cannot be restored from this file. Export it again from its source, and "
                "if a spreadsheet must open it, import this column as text."
            )
            fault = _saying("is an identifier that a spreadsheet has rounded, so it may stand for several.")
            self._refuse([cell in rounded for cell in self._cells], fault, fix)

    def _warn_of_spellings(self, names: set[str | None]) -> None:
        """Warn of names that differ only in capitals or spaces.



        Text keeps its capitals, so that 'Dam' and 'dam' are two.
        """
        spellings: dict[str, list[str]] = {}
        for name in sorted(filter(None, names)):
            spellings.setdefault(tidy_name(name), []).append(name)
        twins = [alike for alike in spellings.values() if len(alike) > 1]
        if twins:
            more = f" So do {len(twins) - 1:,} more." if len(twins) > 1 else ""
            both = " and ".join(map(quoted, twins[0]))
            what = f"{both} differ only in capitals or spaces, and were kept apart.{more}"
            fix = "If they are the same, spell them alike."
            self.problems.warn(self.sheet.label, f"column '{self._heading}'", what, fix)

    def dates(self, days: NDArray[np.datetime64]) -> pd.Series:
        """Return the column's `days`, from `read_dates`, as a Series, and report a missing date or year.

        A date that is far from the others is reported too, and left blank.
        """
        values = pd.Series(days.astype("datetime64[us]"))
        self._refuse_blanks(values.isna(), is_missing)
        if not self.column.yearless_ok:
            yearless = values.dt.year == TYPICAL_YEAR
            self._refuse(
                yearless, lambda cell: f"{quoted(cell)} shows no year.", "Write it as in 2020-06-15."
            )
        stray = stray_dates(days, limits.MAX_GAP_YEARS)
        fault = _saying(f"is more than {limits.MAX_GAP_YEARS} years from the table's other dates.")
        self._refuse(stray, fault, "Correct its year.")
        return values.mask(stray)

    def _refuse(self, wrong: ArrayLike, what: Callable[[Cell], str], fix: str) -> None:
        """Record errors for the cells where the mask `wrong` is true. `what` words the fault of a cell."""
        self.sheet.report(self.problems, self.position, np.flatnonzero(wrong).tolist(), what, fix)

    def _refuse_blanks(self, empty: ArrayLike, is_blank: Callable[[Cell], bool]) -> None:
        """Record errors for the blank cells of a column that may have none.

        `empty` marks the cells that gave no value, and `is_blank` tells the blank ones from those
        already reported.
        """
        if not self.column.may_be_blank:
            cells = self._cells
            blank = [row for row in np.flatnonzero(empty).tolist() if is_blank(cells[row])]
            fix = "Fill it in."
            if blank and self.column.kind != "number" and is_written_once(cells):
                fix += f" {fill_down_advice(self._heading)}"
            self.sheet.report(self.problems, self.position, blank, lambda cell: "The value is missing.", fix)

    def _within_limits(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the values with NaN for each that breaks `minimum`, `above`, `maximum` or its physical
        bounds, and record errors.
        """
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
        bounds = limits.bounds_of(column.name, may_be_zero=column.minimum == 0)
        unreal = bounds.broken_by(values)
        if not unreal.any():
            return values
        faults = {self._cells[row]: bounds.fault(values[row]) for row in np.flatnonzero(unreal).tolist()}
        fix = f"{limits.CHECK_THE_NUMBER} It was read as {column.name}."
        self._refuse(unreal, lambda cell: f"{quoted(cell)} {faults[cell]}", fix)
        return np.where(unreal, np.nan, values)

    def _integers(self, values: NDArray[np.float64]) -> pd.Series:
        """Return the values as whole numbers, with an error and a blank for each that is not one."""
        wrong = ~np.isnan(values) & ((values != np.round(values)) | (np.abs(values) > _LARGEST_INTEGER))
        self._refuse(wrong, _saying("is not a whole number of a usable size."), "Correct it.")
        whole = pd.Series(np.where(wrong, np.nan, values)).astype("Int64")
        return whole if self.column.may_be_blank or whole.hasnans else whole.astype("int64")

    def _warn_if_implausible(self, values: NDArray[np.float64]) -> None:
        """Warn of values outside the column's `plausible` range. They are kept."""
        if self.column.plausible is None:
            return
        low, high = self.column.plausible
        # Where zero is allowed it is meant: debris is a prey of 0 J/g.
        meant = (values == 0) & (self.column.minimum == 0)
        odd = np.flatnonzero(((values < low) | (values > high)) & ~meant).tolist()
        if odd:
            unit = unit_of(self.column)
            symbol = f" {unit.symbol}" if unit else ""
            place = self.sheet.place(self.position, *odd)
            what = f"{values[odd[0]]:g}{symbol} is outside the plausible {low:,g} to {high:,g}{symbol}."
            fix = "Check it; if the column is in another unit, give the table the setting `units`."
            self.problems.warn(self.sheet.label, place, what, fix if unit else "Check it.")


def rounded_identifiers(cells: Sequence[Cell]) -> set[Cell]:
    """Return the cells of a column of identifiers that have lost their last digits.

    They are written as 9.82E+14, or are long numbers that recur and end in many zeros. A spreadsheet keeps
    fifteen digits, so longer numbers are also rounded if some recur and all have zeros from there on.
    """
    times = Counter(cells)
    rounded = set()
    longer = {}
    for cell in times:
        text = as_text(cell)
        exponential = _EXPONENTIAL.fullmatch(text)
        if exponential and len(exponential[1] or "") < int(exponential[2]):
            rounded.add(cell)
        elif text.isdigit() and len(text) >= _DIGITS_KEPT:
            if text.endswith(_MANY_ZEROS) and times[cell] > 1:
                rounded.add(cell)
            if len(text.lstrip("0")) > _DIGITS_KEPT:
                longer[cell] = text.lstrip("0")[_DIGITS_KEPT:]
    ends = "".join(longer.values())
    if len(ends) >= _ZEROS_BEYOND_CHANCE and not ends.strip("0") and any(times[cell] > 1 for cell in longer):
        rounded.update(longer)
    return rounded


def _is_code(cell: Cell) -> bool:
    """Return whether a cell is a word without digits, such as Ice, or #DIV/0!, and is no usual blank."""
    if not isinstance(cell, str) or cell[-1:].isdigit():
        return False
    if is_missing(cell) or cell == UNCALCULATED:
        return False
    return not re.search(r"\d", cell.replace("#DIV/0", ""))


def _saying(fault: str) -> Callable[[Cell], str]:
    """Return a function that words a cell's fault: the cell in quotation marks, and then `fault`."""
    return lambda cell: f"{quoted(cell)} {fault}"
