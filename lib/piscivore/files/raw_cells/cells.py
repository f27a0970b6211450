"""A table's cells as they stand in the file, before any has a meaning."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from piscivore.files.problems import Problems

# Text is trimmed. Only a workbook holds floats: its numbers need no decimal mark.
Cell = str | float

_MISSING_NAMES = frozenset({"", "na", "n/a", "#n/a", "<na>", "n.a.", "nan", "null", "\\n", "-", "--", "."})
_MISSING = _MISSING_NAMES | {
    "none",
    "nd",
    "n.d.",
    "nat",
    "missing",
    "no data",
    "?",
    "---",
    "\u2013",
    "\u2014",
}
_ROWS_TOLD = 5


def is_missing(cell: Cell) -> bool:
    """Whether a cell is one of the usual ways to write that there is no number or date."""
    return isinstance(cell, str) and cell.lower() in _MISSING


def is_missing_name(cell: Cell) -> bool:
    """The same for names, of which 'none' may well be one."""
    return isinstance(cell, str) and cell.lower() in _MISSING_NAMES


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


@dataclass(frozen=True)
class Sheet:
    """The columns under a header row. `rows` are the numbers that a spreadsheet shows beside them.

    `hidden` holds the rows that a workbook does not show, and `merged`, by heading, those whose cell is
    merged with the one above.
    """

    label: str
    header: tuple[str, ...]
    columns: tuple[Sequence[Cell], ...]
    rows: Sequence[int]
    separator: str  # empty for a workbook
    hidden: frozenset[int] = frozenset()
    merged: dict[str, frozenset[int]] = field(default_factory=dict)

    def keep(self, positions: Sequence[int]) -> "Sheet":
        """The same with only these rows, counted from 0."""
        columns = tuple([column[at] for at in positions] for column in self.columns)
        return replace(self, columns=columns, rows=[self.rows[at] for at in positions])

    def place(self, column: int, *positions: int) -> str:
        return f"{name_rows([self.rows[at] for at in positions])}, column '{self.header[column]}'"

    def report(
        self, problems: Problems, column: int, positions: Sequence[int], what: Callable[[Cell], str], fix: str
    ) -> None:
        """An error for each of these cells if they are few, and else one for all."""
        if len(positions) > _ROWS_TOLD:
            first = what(self.columns[column][positions[0]])
            problems.error(self.label, self.place(column, *positions), f"{first} {alike(positions)}", fix)
            return
        for at in positions:
            problems.error(self.label, self.place(column, at), what(self.columns[column][at]), fix)

    def warn_of_hidden_rows(self, problems: Problems) -> None:
        if self.hidden and (rows := [row for row in self.rows if row in self.hidden]):
            what = "These rows are hidden or filtered out in the workbook, and were read like the rest."
            fix = "If they belong, show them. If not, copy the visible rows to a sheet of their own."
            problems.warn(self.label, name_rows(rows), what, fix)


def alike(faults: Sequence[object]) -> str:
    return f"That is the first of {len(faults):,} like it."


def name_rows(rows: Sequence[int]) -> str:
    """'row 4', or 'rows 4, 5, 9 and 20 more'."""
    listed = ", ".join(map(str, rows[:_ROWS_TOLD]))
    more = f" and {len(rows) - _ROWS_TOLD:,} more" if len(rows) > _ROWS_TOLD else ""
    return f"{'row' if len(rows) == 1 else 'rows'} {listed}{more}"
