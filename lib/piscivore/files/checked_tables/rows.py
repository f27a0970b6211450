"""Which rows are read, and what each stands for: the settings `where`, `one_row_per` and `count`."""

import pandas as pd

from piscivore.files import limits
from piscivore.files.checked_tables.headings import Headings, find_heading
from piscivore.files.checked_tables.odd_rows import fill_down_advice
from piscivore.files.checked_tables.spec import Column, TableSettings, TableSpec
from piscivore.files.checked_tables.values import ColumnReader
from piscivore.files.problems import Problems, did_you_mean
from piscivore.files.raw_cells.numbers import as_number
from piscivore.files.raw_cells.text import Sheet, as_text, is_missing_name, quoted, refusal, tidy_name


def _position(sheet: Sheet, headings: Headings, name: str, setting: str, problems: Problems) -> int:
    """Return the position of the column that a setting names, by our name or by its heading.

    Raises InputError if the file lacks it.
    """
    position = headings.ours.get(name)
    if position is None:
        position = find_heading(sheet, name, setting, problems)
    if position is None:
        problems.raise_errors()
    assert position is not None
    return position


def selected_rows(
    sheets: list[Sheet], headings: list[Headings], layout: TableSettings, problems: Problems
) -> list[Sheet]:
    """Return each file's sheet with only the rows that the setting `where` asks for.

    Raises InputError if it names a column that a file lacks, or a value that they all lack.
    """
    for name, wanted in layout.where.items():
        positions = [
            _position(sheet, matched, name, "where", problems)
            for sheet, matched in zip(sheets, headings, strict=True)
        ]
        columns = [sheet.columns[position] for sheet, position in zip(sheets, positions, strict=True)]
        names = {cell: tidy_name(as_text(cell)) for cells in columns for cell in set(cells)}
        kept: set[str] = set()
        for value in map(tidy_name, wanted):
            # A depth of 3 may be written 3.0; but if there is a station 1.1, then 1.10 is another.
            if value in names.values():
                same = {value}
            else:
                same = {text for cell, text in names.items() if as_number(cell) == as_number(value)}
            if not same:
                what = f"No row has {quoted(value)}, which the setting `where` asks for."
                fix = did_you_mean(value, map(as_text, names))
                raise refusal(sheets[0].label, what, fix, f"column '{sheets[0].header[positions[0]]}'")
            kept |= same
        if "" not in kept:
            for sheet, position in zip(sheets, positions, strict=True):
                _warn_of_blanks(sheet, position, problems)
        sheets = [
            sheet.keep([row for row, cell in enumerate(cells) if names[cell] in kept])
            for sheet, cells in zip(sheets, columns, strict=True)
        ]
    return sheets


def _warn_of_blanks(sheet: Sheet, position: int, problems: Problems) -> None:
    """Warn of the rows that `where` leaves out because they are blank in the column at this position."""
    blank = [row for row, cell in enumerate(sheet.columns[position]) if cell == ""]
    if blank:
        what = "These rows are blank here, so the setting `where` left them out."
        fix = fill_down_advice(sheet.header[position])
        problems.warn(sheet.label, sheet.place(position, *blank), what, fix)


def first_row_of_each(
    sheet: Sheet, headings: Headings, layout: TableSettings, seen: set[tuple[str, ...]], problems: Problems
) -> Sheet:
    """Return the sheet with only the first of the rows that are alike in the columns of `one_row_per`.

    `seen` holds the things met in earlier files, and gains this one's. A row that is blank in all those
    columns is like no other.
    """
    if not layout.one_row_per:
        return sheet
    columns = []
    for name in layout.one_row_per:
        cells = sheet.columns[_position(sheet, headings, name, "one_row_per", problems)]
        texts = {cell: "" if is_missing_name(cell) else as_text(cell) for cell in set(cells)}
        columns.append([texts[cell] for cell in cells])
    kept = []
    for row, thing in enumerate(zip(*columns, strict=True)):
        if thing not in seen or not any(thing):
            kept.append(row)
        seen.add(thing)
    return sheet.keep(kept)


def counts_of_rows(
    sheet: Sheet, position: int, spec: TableSpec, layout: TableSettings, problems: Problems
) -> pd.Series:
    """Return how many things each row stands for, by its row number, from the column at this position.

    A cell that is no count is reported, and gives 0. Raises InputError if the table cannot have counts, or
    if they come to more than the limit.
    """
    place = f"column '{sheet.header[position]}'"
    if spec.key:
        what = f"No two rows of a table of {spec.name} may be alike, so a row cannot stand for several."
        raise refusal(sheet.label, what, "Remove the setting `count`.", place)
    column = Column("count", "integer", "", minimum=0)
    counts = ColumnReader(sheet, position, column, layout, problems, is_named=True).numbers().fillna(0)
    total = counts.astype(float).sum()
    if total > limits.MAX_COUNTED_ROWS:
        what = f"The counts add up to {total:,.0f}; the limit is {limits.MAX_COUNTED_ROWS:,}."
        fix = "Check that the column counts what was sampled, and is not an estimate or an identifier."
        raise refusal(sheet.label, what, fix, place)
    return counts.astype("int64").set_axis(list(sheet.rows))
