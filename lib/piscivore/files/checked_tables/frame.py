"""From a sheet's cells to the tidy data frame that its spec describes."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from piscivore.files.checked_tables.headings import Headings
from piscivore.files.checked_tables.meaning import find_unit, is_other_quantity, name_rank
from piscivore.files.checked_tables.odd_rows import (
    refuse_month_column,
    warn_of_labels_written_once,
    warn_of_mixed_rows,
    without_duplicates,
)
from piscivore.files.checked_tables.spec import Column, TableSettings, TableSpec
from piscivore.files.checked_tables.values import ColumnReader
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.dates import read_dates
from piscivore.files.raw_cells.numbers import is_no_value, is_number
from piscivore.files.raw_cells.text import (
    Sheet,
    header_key,
    is_missing,
    name_rows,
    quoted,
    refusal,
    tidy_name,
)

_DTYPES = {"number": "float64", "integer": "Int64", "name": "str", "text": "str", "date": "datetime64[us]"}

_CELLS_SAMPLED = 20  # spread over a column, for a quick look
_ROWS_LOOKED_AT = 100


def build_frame(
    sheet: Sheet, spec: TableSpec, headings: Headings, layout: TableSettings, problems: Problems
) -> pd.DataFrame:
    """Return the sheet as a frame of the spec's columns in our units, indexed by the file's row numbers.

    A wide table is made long. Rows with an error are left out, and reported to `problems`.
    """
    spec = spec.given(headings.ours)
    refuse_month_column(sheet, spec, headings)
    columns = _read_ours(sheet, spec, headings, layout, problems)
    if spec.keep_others:
        columns |= _read_others(sheet, headings, layout, set(columns), problems)
    frame = pd.DataFrame(columns, copy=False).set_axis(pd.Index(np.asarray(sheet.rows), name="row"))
    value_columns = _named_columns(sheet, spec, headings, problems) if headings.is_wide else []
    unread = sorted(set(headings.others) - set(value_columns))
    warn_of_mixed_rows(frame, sheet, spec, headings, unread, problems)
    was_read = _was_read(frame, sheet, spec, headings)
    if headings.is_wide:
        frame = _melt(frame, sheet, spec, value_columns, layout, problems)
    if spec.key:
        # A cell that could not be read is blank by now, and would make its row look like another.
        frame = frame[was_read.loc[frame.index, list(spec.key)].all(axis=1).to_numpy()]
        warn_of_labels_written_once(frame, sheet, spec, headings, problems)
        frame = without_duplicates(frame, sheet, spec, headings, problems)
    sound = was_read.all(axis=1)
    return frame if sound.all() else frame[sound.loc[frame.index].to_numpy()]


def _read_ours(
    sheet: Sheet, spec: TableSpec, headings: Headings, layout: TableSettings, problems: Problems
) -> dict[str, pd.Series]:
    """Return the checked values of each of the spec's columns, by name. One that the file lacks is all
    blank.
    """
    present = [column for column in spec.columns if column.name in headings.ours]
    dated = [headings.ours[column.name] for column in present if column.kind == "date"]
    dates = read_dates(sheet, dated, problems, layout.date_order, is_series=bool(spec.averaged_by))
    days = dict(zip(dated, dates, strict=True))
    columns = {}
    for column in spec.columns:
        if column.name not in headings.ours:
            columns[column.name] = pd.Series(index=range(len(sheet.rows)), dtype=_DTYPES[column.kind])
            continue
        reader = ColumnReader(sheet, headings.ours[column.name], column, layout, problems)
        if column.kind == "date":
            columns[column.name] = reader.dates(days[reader.position])
        elif column.kind in ("name", "text"):
            columns[column.name] = reader.names()
        elif column.name in headings.averaged and column.kind == "number":
            columns[column.name] = _mean_of(reader, headings.averaged[column.name])
        else:
            columns[column.name] = reader.numbers()
    return columns


def _mean_of(reader: ColumnReader, positions: list[int]) -> pd.Series:
    """Return each row's mean of the columns at `positions`, each read as `reader` reads its own.

    A row that lacks one of them is blank, with a warning: a day's maximum alone is not its mean.
    """
    values = pd.concat([replace(reader, position=position).numbers() for position in positions], axis=1)
    partial = np.flatnonzero(values.isna().any(axis=1) & values.notna().any(axis=1)).tolist()
    if partial and reader.column.may_be_blank:
        rows = name_rows([reader.sheet.rows[row] for row in partial])
        what = f"One of the columns of `mean_of` has no value, so these rows have no {reader.column.name}."
        reader.problems.warn(reader.sheet.label, rows, what)
    return values.mean(axis=1, skipna=False)


def columns_of_values(sheet: Sheet, spec: TableSpec, headings: Headings) -> list[int]:
    """Return the positions of the columns that are read under their own headings, as in a wide table."""
    if headings.is_wide:
        return _named_columns(sheet, spec, headings, Problems())
    if spec.keep_others:
        return [position for position in headings.others if _holds_numbers(sheet, position, Problems())]
    return []


def _holds_numbers(sheet: Sheet, position: int, problems: Problems) -> bool:
    """Return whether at least half of a column's filled cells are numbers. Warn if some are, but fewer."""
    step = 1 + len(sheet.rows) // _CELLS_SAMPLED
    if all(map(is_number, sheet.columns[position][::step])):
        return True
    filled = [cell for cell in sheet.columns[position] if not is_missing(cell)]
    numbers = sum(map(is_number, filled))
    if 0 < 2 * numbers < len(filled):
        what = "It holds more text than numbers, and was passed over."
        fix = "If it is needed, write only numbers in it; if not, name it in the table's setting `ignore`."
        problems.warn(sheet.label, f"column '{sheet.header[position]}'", what, fix)
    return 2 * numbers >= len(filled)


def _read_others(
    sheet: Sheet, headings: Headings, layout: TableSettings, ours: set[str], problems: Problems
) -> dict[str, pd.Series]:
    """Return, by name, the columns of numbers that a spec with `keep_others` keeps beyond those in `ours`."""
    renamed = [(name, position) for name, position in headings.ours.items() if name not in ours]
    others = [
        (header_key(sheet.header[position]), position)
        for position in headings.others
        if _holds_numbers(sheet, position, problems)
    ]
    columns = {}
    for name, position in renamed + others:
        if name in columns or name in ours:
            _refuse_second_column(sheet, position, problems)
        else:
            column = Column(name, "number", "", required=False)
            columns[name] = ColumnReader(sheet, position, column, layout, problems, is_named=True).numbers()
    return columns


def _refuse_second_column(sheet: Sheet, position: int, problems: Problems) -> None:
    """Record the error that the column at this position stands for the same thing as another."""
    what = f"Two columns stand for {quoted(sheet.header[position])}."
    problems.error(sheet.label, "header", what, "Rename one, or combine the two.")


def name_in(heading: str) -> str:
    """Return the name in a wide table's heading: 'gizzard shad' for 'Gizzard shad (J/g)' or 'Gizzard shad
    %'.
    """
    bracketed = re.fullmatch(r"(.+?) ?[(\[]([^()]+)[)\]]", heading)
    if bracketed and (find_unit(bracketed[2]) or header_key(bracketed[2]) == "percent"):
        heading = bracketed[1]
    return tidy_name(heading.strip("% "))


def _named_columns(sheet: Sheet, spec: TableSpec, headings: Headings, problems: Problems) -> list[int]:
    """Return the positions of the columns of a wide table that hold its values, each headed by a name.

    Totals, remarks and other quantities are passed over.
    """
    assert spec.wide is not None
    column = spec.column(spec.wide[1])
    found = []
    says_so = {
        position
        for position in headings.others
        if column.also and name_rank(sheet.header[position], column) is not None
    }
    for position in headings.others:
        heading = sheet.header[position]
        # Beside 'Temp 1' and 'Temp 2', 'Pressure' is no third place.
        if (len(says_so) > 1 and position not in says_so) or is_other_quantity(heading, column):
            if any(map(is_number, sheet.columns[position][:_ROWS_LOOKED_AT])):
                what = f"It was not taken for {column.name}, and was passed over."
                problems.warn(
                    sheet.label, f"column '{heading}'", what, "If that is right, name it under `ignore`."
                )
        elif name_in(heading) not in ("total", "sum") and _holds_numbers(sheet, position, problems):
            found.append(position)
    return found


def _melt(
    selectors: pd.DataFrame,
    sheet: Sheet,
    spec: TableSpec,
    positions: list[int],
    layout: TableSettings,
    problems: Problems,
) -> pd.DataFrame:
    """Return a wide table in long form, with a row for each filled cell of the columns at `positions`.

    `selectors` is the frame of our other columns, whose values each such row repeats.
    """
    assert spec.wide is not None
    names, values = spec.wide
    column = replace(spec.column(values), blank_ok=True)
    relabel = {tidy_name(old): tidy_name(new) for old, new in layout.relabel.get(names, {}).items()}
    parts = {}
    for position in positions:
        name = name_in(sheet.header[position])
        name = relabel.get(name, name)
        if name in parts:
            _refuse_second_column(sheet, position, problems)
        else:
            numbers = ColumnReader(sheet, position, column, layout, problems, is_named=True).numbers()
            parts[name] = numbers.to_numpy(float, na_value=np.nan)
    grid = np.reshape(list(parts.values()), (len(parts), len(selectors))).T
    if spec.blank_is_zero:
        grid = np.nan_to_num(grid)
    row, part = np.nonzero(~np.isnan(grid))
    if not row.size:
        problems.raise_errors()
        fix = f"Give it the columns '{names}' and '{values}', or a column of numbers for each {names}."
        raise refusal(sheet.label, f"The table holds no {values}.", fix, "header")
    melted = {
        names: pd.array(list(parts), dtype="str").take(part),
        values: pd.Series(grid[row, part], dtype=_DTYPES[column.kind], copy=False).array,
    }
    return selectors.drop(columns=list(melted)).take(row).assign(**melted)[list(selectors)]


def _was_read(frame: pd.DataFrame, sheet: Sheet, spec: TableSpec, headings: Headings) -> pd.DataFrame:
    """Return a frame that is True for each cell of our columns that gave a value or was rightly blank."""
    melted = spec.wide if spec.wide and headings.is_wide else ()
    read = {}
    for column in spec.columns:
        if column.name not in headings.ours:
            read[column.name] = np.full(len(frame), not column.required or column.name in melted)
            continue
        read[column.name] = frame[column.name].notna().to_numpy()
        if column.may_be_blank and column.name in headings.averaged:
            read[column.name] = np.full(len(frame), True)
        elif column.may_be_blank and not read[column.name].all():
            cells = sheet.columns[headings.ours[column.name]]
            blank = {cell: bool(column.possible) or is_no_value(cell) for cell in set(cells)}
            read[column.name] = read[column.name] | np.array([blank[cell] for cell in cells])
    return pd.DataFrame(read, index=frame.index)
