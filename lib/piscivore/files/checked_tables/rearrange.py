"""A sheet as people lay it out, brought into the form of one heading for each column."""

from dataclasses import replace
from itertools import accumulate, repeat

from piscivore.files.checked_tables.heading_parts import take_apart
from piscivore.files.checked_tables.headings import find_headings
from piscivore.files.checked_tables.layout import Layout
from piscivore.files.checked_tables.meaning import likeness
from piscivore.files.checked_tables.spec import TableSpec
from piscivore.files.checked_tables.units import find_unit, split_unit
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.cells import Cell, Sheet, as_text
from piscivore.files.raw_cells.dates import date_of_parts
from piscivore.files.raw_cells.numbers import is_number
from piscivore.files.raw_cells.text import header_key

DATE_PARTS = {
    **dict.fromkeys(["year", "yr", "yyyy", "yy"], "year"),
    **dict.fromkeys(["month", "mon", "mo", "mm"], "month"),
    **dict.fromkeys(["day", "dy", "dd", "day_of_month"], "day"),
    **dict.fromkeys(["doy", "yday", "jday", "day_of_year", "julian", "julian_day", "daynum"], "day of year"),
}


def rearranged(sheet: Sheet, spec: TableSpec, layout: Layout, problems: Problems) -> Sheet:
    return _with_one_date(_filled_down(_with_units_in_header(sheet), layout, problems), spec, layout)


def _with_units_in_header(sheet: Sheet) -> Sheet:
    """Move a row of units, such as '(g)', from under the header into it."""
    first = [as_text(column[0]) for column in sheet.columns if column]
    units = [cell if find_unit(cell) or header_key(cell) == "percent" else "" for cell in first]
    others = [cell for cell, unit in zip(first, units, strict=True) if not unit and cell[:1] not in "(["]
    # F may be a sex and m a name, but a row of data has a number in it, and a unit has numbers under it.
    if not any(units) or any(letter.isdigit() for cell in others for letter in cell):
        return sheet
    if not all(any(map(is_number, cells)) for cells, unit in zip(sheet.columns, units, strict=True) if unit):
        return sheet
    header = tuple(
        f"{heading} ({unit.strip('()[]')})" if unit and not split_unit(header_key(heading))[1] else heading
        for heading, unit in zip(sheet.header, units, strict=True)
    )
    merged = {
        new: sheet.merged[old] for old, new in zip(sheet.header, header, strict=True) if old in sheet.merged
    }
    return replace(sheet, header=header, merged=merged).keep(range(1, len(sheet.rows)))


def _or_above(above: Cell, cell: Cell) -> Cell:
    return above if cell == "" else cell


def _filled_down(sheet: Sheet, layout: Layout, problems: Problems) -> Sheet:
    """A row that holds nothing but such a label has then done its work."""
    labels = {
        at for heading in layout.fill_down for at in find_headings(sheet, heading, "fill_down", problems)
    }
    if not labels:
        return sheet
    rest = [cells for at, cells in enumerate(sheet.columns) if at not in labels]
    columns = tuple(
        list(accumulate(cells, _or_above)) if at in labels else cells
        for at, cells in enumerate(sheet.columns)
    )
    used = [row for row in range(len(sheet.rows)) if any(cells[row] != "" for cells in rest)]
    return replace(sheet, columns=columns).keep(used)


def _with_one_date(sheet: Sheet, spec: TableSpec, layout: Layout) -> Sheet:
    """Join a year, a month and a day, or a year and a day of the year."""
    date = next((column for column in spec.columns if column.name == "date"), None)
    spoken_for = set(map(header_key, (*layout.ignore, *layout.columns.values())))
    free = {at: text for at, text in enumerate(sheet.header) if header_key(text) not in spoken_for}
    if (
        not date
        or "date" in layout.columns
        or any(likeness(take_apart(text).stem, date) for text in free.values())
    ):
        return sheet
    parts = {DATE_PARTS[key]: at for at, text in free.items() if (key := header_key(text)) in DATE_PARTS}
    if {"month", "day"} <= set(parts):
        used = [parts.get("year"), parts["month"], parts["day"]]
    elif {"year", "day of year"} <= set(parts) and "day" not in parts:
        used = [parts["year"], None, parts["day of year"]]
    else:
        return sheet
    cells = list(zip(*(repeat(None) if at is None else sheet.columns[at] for at in used), strict=False))
    joined = {three: date_of_parts(*three) for three in set(cells)}
    needed = {*map(header_key, layout.where), *(column.name for column in spec.columns if column.required)}
    kept = [at for at, text in enumerate(sheet.header) if at not in used or header_key(text) in needed]
    heading = f"date ({', '.join(sheet.header[at] for at in used if at is not None)})"
    return replace(
        sheet,
        header=(*(sheet.header[at] for at in kept), heading),
        columns=(*(sheet.columns[at] for at in kept), [joined[three] for three in cells]),
    )
