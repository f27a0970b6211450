"""From a sheet's cells to the tidy data frame that its spec describes."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from piscivore.files.checked_tables.headings import Headings, find_heading
from piscivore.files.checked_tables.meaning import find_unit, is_other_quantity, name_rank
from piscivore.files.checked_tables.odd_rows import (
    fill_down_advice,
    refuse_month_column,
    warn_of_labels_written_once,
    warn_of_mixed_rows,
    without_duplicates,
    without_totals,
)
from piscivore.files.checked_tables.spec import Column, TableSettings, TableSpec
from piscivore.files.checked_tables.values import ColumnReader
from piscivore.files.problems import Problems, did_you_mean
from piscivore.files.raw_cells.dates import read_dates
from piscivore.files.raw_cells.numbers import as_number, is_no_value, is_number
from piscivore.files.raw_cells.text import Sheet, as_text, header_key, is_missing, quoted, refusal, tidy_name

_DTYPES = {"number": "float64", "integer": "Int64", "name": "str", "text": "str", "date": "datetime64[us]"}


def build_frame(
    sheet: Sheet, spec: TableSpec, headings: Headings, layout: TableSettings, problems: Problems
) -> pd.DataFrame:
    """The frame, indexed by the file's row numbers. Rows with an error are left out."""
    spec = spec.given(headings.ours)
    sheet = without_totals(_select_rows(sheet, headings, layout, problems), spec, headings, problems)
    sheet.warn_of_hidden_rows(problems)
    if not sheet.rows:
        raise refusal(sheet.label, "The table has no rows of data.", "Add them under the header.")
    refuse_month_column(sheet, spec, headings)
    columns = _read_ours(sheet, spec, headings, layout, problems)
    if spec.keep_others:
        columns |= _read_others(sheet, headings, layout, set(columns), problems)
    frame = pd.DataFrame(columns, copy=False).set_axis(pd.Index(np.asarray(sheet.rows), name="row"))
    melted = _named_columns(sheet, spec, headings, problems) if headings.is_wide else []
    warn_of_mixed_rows(frame, sheet, spec, headings, sorted({*headings.others} - {*melted}), problems)
    read = _was_read(frame, sheet, spec, headings)
    if headings.is_wide:
        frame = _melt(frame, sheet, spec, melted, layout, problems)
    if spec.key:
        # A cell that could not be read is blank by now, and would make its row look like another.
        frame = frame[read.loc[frame.index, list(spec.key)].all(axis=1).to_numpy()]
        warn_of_labels_written_once(frame, sheet, spec, headings, problems)
        frame = without_duplicates(frame, sheet, spec, headings, problems)
    sound = read.all(axis=1)
    return frame if sound.all() else frame[sound.loc[frame.index].to_numpy()]


def _select_rows(sheet: Sheet, headings: Headings, layout: TableSettings, problems: Problems) -> Sheet:
    for name, wanted in layout.where.items():
        at = headings.ours[name] if name in headings.ours else find_heading(sheet, name, "where", problems)
        if at is None:
            problems.raise_errors()
            continue
        names = {cell: tidy_name(as_text(cell)) for cell in set(sheet.columns[at])}
        kept: set[str] = set()
        for value in map(tidy_name, wanted):
            # A depth of 3 may be written 3.0; but if there is a station 1.1, then 1.10 is another.
            same = {value} & {*names.values()} or {
                name for cell, name in names.items() if as_number(cell) == as_number(value)
            }
            if not same:
                what = f"No row has {quoted(value)}, which the setting `where` asks for."
                fix = did_you_mean(value, map(as_text, names))
                raise refusal(sheet.label, what, fix, f"column '{sheet.header[at]}'")
            kept |= same
        if "" in names and "" not in kept:
            blank = [row for row, cell in enumerate(sheet.columns[at]) if cell == ""]
            what = "These rows are blank here, so the setting `where` left them out."
            problems.warn(sheet.label, sheet.place(at, *blank), what, fill_down_advice(sheet.header[at]))
        sheet = sheet.keep([row for row, cell in enumerate(sheet.columns[at]) if names[cell] in kept])
    return sheet


def _read_ours(
    sheet: Sheet, spec: TableSpec, headings: Headings, layout: TableSettings, problems: Problems
) -> dict[str, pd.Series]:
    dated = [headings.ours[c.name] for c in spec.columns if c.kind == "date" and c.name in headings.ours]
    days = dict(
        zip(dated, read_dates(sheet, dated, problems, layout.date_order, bool(spec.averaged_by)), strict=True)
    )
    columns = {}
    for column in spec.columns:
        if column.name not in headings.ours:
            columns[column.name] = pd.Series(index=range(len(sheet.rows)), dtype=_DTYPES[column.kind])
            continue
        reader = ColumnReader(sheet, headings.ours[column.name], column, layout, problems)
        if column.kind == "date":
            columns[column.name] = reader.dates(days[reader.at])
        else:
            columns[column.name] = reader.names() if column.kind in ("name", "text") else reader.numbers()
    return columns


def _holds_numbers(sheet: Sheet, at: int, problems: Problems) -> bool:
    """False for a column of remarks. A column of numbers with a slip in it is still one of numbers."""
    if all(map(is_number, sheet.columns[at][:: 1 + len(sheet.rows) // 20])):
        return True
    filled = [cell for cell in sheet.columns[at] if not is_missing(cell)]
    numbers = sum(map(is_number, filled))
    if 0 < 2 * numbers < len(filled):
        what = "It holds more text than numbers, and was passed over."
        fix = "If it is needed, write only numbers in it; if not, name it in the table's setting `ignore`."
        problems.warn(sheet.label, f"column '{sheet.header[at]}'", what, fix)
    return 2 * numbers >= len(filled)


def _read_others(
    sheet: Sheet, headings: Headings, layout: TableSettings, ours: set[str], problems: Problems
) -> dict[str, pd.Series]:
    renamed = [(name, at) for name, at in headings.ours.items() if name not in ours]
    others = [
        (header_key(sheet.header[at]), at) for at in headings.others if _holds_numbers(sheet, at, problems)
    ]
    columns = {}
    for name, at in renamed + others:
        if name in columns or name in ours:
            _refuse_second_column(sheet, at, problems)
        else:
            column = Column(name, "number", "", required=False)
            columns[name] = ColumnReader(sheet, at, column, layout, problems, is_named=True).numbers()
    return columns


def _refuse_second_column(sheet: Sheet, at: int, problems: Problems) -> None:
    what = f"Two columns stand for {quoted(sheet.header[at])}."
    problems.error(sheet.label, "header", what, "Rename one, or combine the two.")


def name_in(heading: str) -> str:
    """'Gizzard shad (J/g)' and 'Gizzard shad %' are columns of gizzard shad."""
    bracketed = re.fullmatch(r"(.+?) ?[(\[]([^()]+)[)\]]", heading)
    if bracketed and (find_unit(bracketed[2]) or header_key(bracketed[2]) == "percent"):
        heading = bracketed[1]
    return tidy_name(heading.strip("% "))


def _named_columns(sheet: Sheet, spec: TableSpec, headings: Headings, problems: Problems) -> list[int]:
    """The columns of a wide table that hold its values."""
    assert spec.wide is not None
    column, found = spec.column(spec.wide[1]), []
    says_so = {
        at for at in headings.others if column.also and name_rank(sheet.header[at], column) is not None
    }
    for at in headings.others:
        heading = sheet.header[at]
        # Beside 'Temp 1' and 'Temp 2', 'Pressure' is no third place.
        if (len(says_so) > 1 and at not in says_so) or is_other_quantity(heading, column):
            if any(map(is_number, sheet.columns[at][:100])):
                what = f"It was not taken for {column.name}, and was passed over."
                problems.warn(
                    sheet.label, f"column '{heading}'", what, "If that is right, name it under `ignore`."
                )
        elif name_in(heading) not in ("total", "sum") and _holds_numbers(sheet, at, problems):
            found.append(at)
    return found


def _melt(
    selectors: pd.DataFrame,
    sheet: Sheet,
    spec: TableSpec,
    positions: list[int],
    layout: TableSettings,
    problems: Problems,
) -> pd.DataFrame:
    """A row for each filled cell of the columns that are headed by a name."""
    assert spec.wide is not None
    names, values = spec.wide
    column = replace(spec.column(values), blank_ok=True)
    relabel = {tidy_name(old): tidy_name(new) for old, new in layout.relabel.get(names, {}).items()}
    parts = {}
    for at in positions:
        name = name_in(sheet.header[at])
        name = relabel.get(name, name)
        if name in parts:
            _refuse_second_column(sheet, at, problems)
        else:
            numbers = ColumnReader(sheet, at, column, layout, problems, is_named=True).numbers()
            parts[name] = numbers.to_numpy(float, na_value=np.nan)
    grid = np.reshape(list(parts.values()), (len(parts), len(selectors))).T
    grid = np.nan_to_num(grid) if spec.blank_is_zero else grid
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
    """For each cell of our columns, whether it gave a value or was rightly blank."""
    melted = spec.wide if spec.wide and headings.is_wide else ()
    read = {}
    for column in spec.columns:
        if column.name not in headings.ours:
            read[column.name] = np.full(len(frame), not column.required or column.name in melted)
            continue
        read[column.name] = frame[column.name].notna().to_numpy()
        if column.may_be_blank and not read[column.name].all():
            cells = sheet.columns[headings.ours[column.name]]
            blank = {cell: bool(column.possible) or is_no_value(cell) for cell in set(cells)}
            read[column.name] = read[column.name] | np.array([blank[cell] for cell in cells])
    return pd.DataFrame(read, index=frame.index)
