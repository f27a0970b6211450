"""Tables of numbers by day, the form of every input of Fish Bioenergetics 4."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from piscivore.study.problems import Problems
from piscivore.study.sheets.cells import Sheet
from piscivore.study.sheets.numbers import is_no_value, is_number, read_numbers
from piscivore.study.sheets.reader import read_sheet
from piscivore.study.sheets.text import quoted, refusal, tidy_name


@dataclass(frozen=True)
class DaySeries:
    """`values` has a row for each of `days`, which rise, and a column for each of `names`; NaN is a blank."""

    label: str
    names: tuple[str, ...]
    days: NDArray[np.float64]
    values: NDArray[np.float64]
    rows: NDArray[np.int64]


def read_day_series(path: Path, problems: Problems, label: str | None = None) -> DaySeries:
    """A table whose first column is the day. Raises InputError with all errors; warnings go to `problems`."""
    sheet = read_sheet(path, problems, label=label, recognise=lambda key: key in ("day", "days"))
    _check_shape(sheet)
    found = Problems(warnings=problems.warnings)
    days, *values = (read_numbers(sheet, column, found) for column in range(len(sheet.header)))
    blank = [at for at in np.flatnonzero(np.isnan(days)).tolist() if is_no_value(sheet.columns[0][at])]
    sheet.report(found, 0, blank, lambda _: "The day is missing.", "Fill it in, or delete the row.")
    order = np.argsort(days, kind="stable")
    repeated = order[1:][np.diff(days[order]) == 0].tolist()
    sheet.report(
        found, 0, repeated, lambda day: f"Day {quoted(day)} is listed twice.", "Keep one row for it."
    )
    found.raise_errors()
    names = tuple(map(tidy_name, sheet.header[1:]))
    return DaySeries(
        sheet.label, names, days[order], np.column_stack(values)[order], np.array(sheet.rows)[order]
    )


def _check_shape(sheet: Sheet) -> None:
    fix = "Give it a header row, the day in the first column, and values in the others."
    if all(map(is_number, sheet.header)):
        raise refusal(sheet.label, "The table has no header row.", fix)
    if len(sheet.header) < 2 or not sheet.rows:
        raise refusal(sheet.label, "The table has no values.", fix)
