"""A design's columns as values. A wrong cell is charged to its own run, and stops no other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from piscivore.files.problems import Problem, Problems
from piscivore.files.raw_cells.cells import Sheet, as_text, is_missing_name
from piscivore.files.raw_cells.dates import TYPICAL_YEAR, date_readings, likely_orders
from piscivore.files.raw_cells.numbers import read_numbers
from piscivore.files.raw_cells.text import header_key, quoted

_TRUE, _FALSE = ("true", "t", "yes", "1"), ("false", "f", "no", "0", "")


@dataclass(frozen=True)
class Rule:
    """Which numbers a column takes, as a test and in words."""

    holds: Callable[[np.ndarray], np.ndarray]
    wanted: str


ANY = Rule(np.isfinite, "a number")
ABOVE_ZERO = Rule(lambda x: x > 0, "a number above 0")
FROM_ZERO = Rule(lambda x: x >= 0, "a number from 0 up")
SHARE = Rule(lambda x: (x > 0) & (x < 1), "a share between 0 and 1")


class DesignCells:
    """Columns are named as FB4 names them. One that the design lacks is all NA."""

    def __init__(self, sheet: Sheet, problems: Problems) -> None:
        self.sheet = sheet
        self.errors: list[list[Problem]] = [[] for _ in sheet.rows]
        self._problems = problems
        self._texts: dict[str, np.ndarray] = {}
        self._doubts: dict[tuple[str, int], Problem] = {}
        self._position = {header_key(heading): at for at, heading in enumerate(sheet.header)}

    def __contains__(self, column: str) -> bool:
        return header_key(column) in self._position

    def text(self, column: str) -> np.ndarray:
        """The cells, with NA as an empty string."""
        if column not in self._texts:
            self._texts[column] = np.full(len(self.errors), "", dtype=object)
            if column in self:
                cells = self.sheet.columns[self._position[header_key(column)]]
                texts = {cell: "" if is_missing_name(cell) else as_text(cell) for cell in set(cells)}
                self._texts[column][:] = texts[cells[0]] if len(texts) == 1 else list(map(texts.get, cells))
        return self._texts[column]

    def filled(self, column: str) -> np.ndarray:
        return self.text(column) != ""

    def _each(self, column: str, meaning: Callable[[str], object]) -> np.ndarray:
        """What each cell means; a text that many rows share is looked at once."""
        texts = self.text(column).tolist()
        return np.array(list(map({text: meaning(text) for text in set(texts)}.get, texts)))

    def refuse(self, column: str, wrong: np.ndarray, wanted: str) -> None:
        """Charge each run marked `wrong` with its cell of this column."""
        if np.any(wrong):
            texts = self.text(column)
            for at in np.flatnonzero(wrong):
                what = f"{quoted(texts[at])} cannot be used." if texts[at] else "The value is missing."
                problem = Problem(self.sheet.label, f"column '{column}'", what, f"Give {wanted}.")
                self.errors[at].append(self._doubts.get((column, int(at)), problem))

    def unchecked_numbers(self, column: str) -> np.ndarray:
        """The cells as numbers; NaN for NA and for text."""
        if not self.filled(column).any():
            return np.full(len(self.errors), np.nan)
        found, position = Problems(warnings=self._problems.warnings), self._position[header_key(column)]
        values = read_numbers(self.sheet, position, found)
        if found.errors and np.isnan(values).all():  # the decimal mark is in doubt, but not in every cell
            point, comma = (read_numbers(self.sheet, position, Problems(), mark) for mark in ".,")
            values = np.where(point == comma, point, np.nan)
            for at in np.flatnonzero(np.abs(point - comma) > 0).tolist():
                what = f"{quoted(self.text(column)[at])} may be {point[at]:g} or {comma[at]:g}."
                fix = "Write it without a thousands separator, or with a number of decimals other than three."
                self._doubts[column, at] = Problem(
                    self.sheet.label, self.sheet.place(position, at), what, fix
                )
        # A ration is in percent and p is not, so a percent sign could mean either.
        values[[text[-1:] == "%" for text in self.text(column).tolist()]] = np.nan
        return values

    def numbers(
        self, column: str, rule: Rule, used: np.ndarray | bool = True, *, optional: bool = False
    ) -> np.ndarray:
        """The cells as numbers, checked in the runs that use them. NaN where NA or wrong."""
        values = self.unchecked_numbers(column)
        good = rule.holds(values)
        self.refuse(column, used & ~good & (self.filled(column) | (not optional)), rule.wanted)
        return np.where(good, values, np.nan)

    def flags(self, column: str) -> np.ndarray:
        self.refuse(
            column, self._each(column, lambda text: text.lower() not in _TRUE + _FALSE), "TRUE or FALSE"
        )
        return self._each(column, lambda text: text.lower() in _TRUE)

    def choices(self, column: str, choices: Sequence[str]) -> np.ndarray:
        """The cells in the spelling of `choices`; a wrong one is given the last."""
        position = {header_key(choice): at for at, choice in enumerate(choices)}
        chosen = self._each(column, lambda text: position.get(header_key(text), -1))
        self.refuse(column, chosen < 0, f"one of {', '.join(choices)}")
        return np.array(choices, dtype=object)[chosen]

    def dates(self, columns: Sequence[str]) -> list[np.ndarray]:
        """Dates as days of the calendar; NaN for other cells, and where day and month could swap."""
        texts = [self.text(column) for column in columns]
        readings = {
            text: date_readings(text) for column in texts for text in set(column) if not text.isdigit()
        }
        orders = likely_orders(readings)
        ordinals = {}
        for text, meanings in readings.items():
            dates = {meanings[order] for order in orders if order in meanings}
            if len(dates) == 1 and min(dates).year != TYPICAL_YEAR:
                ordinals[text] = float(min(dates).toordinal())
        return [self._each(column, lambda text: ordinals.get(text, np.nan)) for column in columns]
