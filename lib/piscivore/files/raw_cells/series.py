"""Tables of numbers by day, the form of every input of Fish Bioenergetics 4."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from piscivore.files.problems import Problems
from piscivore.files.raw_cells.cells import Sheet
from piscivore.files.raw_cells.numbers import is_no_value, is_number, read_numbers
from piscivore.files.raw_cells.reader import read_sheet
from piscivore.files.raw_cells.text import refusal, tidy_name


@dataclass(frozen=True)
class DaySeries:
    """`values` has a row for each of `days`, which rise, and a column for each of `names`; NaN is a blank."""

    label: str
    names: tuple[str, ...]
    days: NDArray[np.float64]
    values: NDArray[np.float64]
    rows: NDArray[np.int64]


def read_day_series(
    path: Path, problems: Problems, label: str | None = None, first_only: bool = False
) -> DaySeries:
    """A table whose first column is the day; with `first_only`, only the column after it is read.

    Rows of the same day are averaged. Raises InputError with all errors; warnings go to `problems`.
    """
    sheet = read_sheet(path, problems, label=label, recognise=lambda key: key in ("day", "days"))
    _check_shape(sheet)
    if first_only:
        sheet = replace(sheet, header=sheet.header[:2], columns=sheet.columns[:2])
    found = Problems(warnings=problems.warnings)
    days, *values = (read_numbers(sheet, column, found) for column in range(len(sheet.header)))
    blank = [at for at in np.flatnonzero(np.isnan(days)).tolist() if is_no_value(sheet.columns[0][at])]
    sheet.report(found, 0, blank, lambda _: "The day is missing.", "Fill it in.")
    found.raise_errors()
    listed, first, group = np.unique(days, return_index=True, return_inverse=True)
    if repeated := sorted(set(range(len(days))) - set(first.tolist())):
        what = "An earlier row has the same day; their values were averaged."
        problems.warn(sheet.label, sheet.place(0, *repeated), what)
    means = np.column_stack([_mean_by(group, column) for column in values])
    return DaySeries(
        sheet.label, tuple(map(tidy_name, sheet.header[1:])), listed, means, np.array(sheet.rows)[first]
    )


def _mean_by(group: NDArray[np.intp], values: NDArray[np.float64]) -> NDArray[np.float64]:
    counts = np.bincount(group, ~np.isnan(values))
    return np.bincount(group, np.nan_to_num(values)) / np.where(counts, counts, np.nan)


def _check_shape(sheet: Sheet) -> None:
    fix = "Give it a header row, the day in the first column, and values in the others."
    if all(map(is_number, sheet.header)):
        raise refusal(sheet.label, "The table has no header row.", fix)
    if len(sheet.header) < 2 or not sheet.rows:
        raise refusal(sheet.label, "The table has no values.", fix)
