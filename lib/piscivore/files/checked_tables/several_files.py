"""Several files as one table: their headings made alike, their cells, and the rows that they share."""

import re
from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from piscivore.files.checked_tables.headings import positions_of
from piscivore.files.checked_tables.meaning import without_logger
from piscivore.files.checked_tables.spec import TableSettings
from piscivore.files.problems import ROWS_PER_FILE, Problems
from piscivore.files.raw_cells.text import Sheet, as_text, header_key, name_rows

FILE_HEADING = "file"
_TIME_ZONE = re.compile(r"(?:GMT|UTC) ?[-+]\d\d?:?\d*")


def _shared_part(heading: str) -> str:
    """Return a heading's key without what differs between loggers: a serial number and a time zone."""
    return header_key(_TIME_ZONE.sub(" ", without_logger(heading)))


def headed_like(sheet: Sheet, first: Sheet) -> Sheet:
    """Return the sheet with the first file's heading wherever its own differs only by logger or spelling."""
    their_keys = [_shared_part(heading) for heading in first.header]
    keys = [_shared_part(heading) for heading in sheet.header]
    header = tuple(
        first.header[their_keys.index(key)] if their_keys.count(key) == keys.count(key) == 1 else heading
        for heading, key in zip(sheet.header, keys, strict=True)
    )
    merged = {
        new: sheet.merged[old] for old, new in zip(sheet.header, header, strict=True) if old in sheet.merged
    }
    return replace(sheet, header=header, merged=merged)


def with_file_column(sheet: Sheet, stem: str) -> Sheet:
    """Return the sheet with a last column `file` that holds `stem`, unless it has such a column itself."""
    if positions_of(sheet, FILE_HEADING):
        return sheet
    return replace(
        sheet, header=(*sheet.header, FILE_HEADING), columns=(*sheet.columns, [stem] * len(sheet.rows))
    )


def settings_for(sheet: Sheet, sheets: list[Sheet], layout: TableSettings) -> TableSettings:
    """Return the settings for one of `sheets`: it need not have a column to ignore that another has."""
    ignore = [
        heading
        for heading in layout.ignore
        if positions_of(sheet, heading) or not any(positions_of(other, heading) for other in sheets)
    ]
    return layout.model_copy(update={"ignore": ignore})


def distinct_headings(sheet: Sheet) -> list[str]:
    """Return the header with ' (2)' after the second of two like headings, and so on."""
    met: Counter[str] = Counter()
    headings = []
    for heading in sheet.header:
        met[heading] += 1
        headings.append(heading if met[heading] == 1 else f"{heading} ({met[heading]})")
    return headings


def cells_of(sheets: list[Sheet]) -> pd.DataFrame:
    """Return the cells of all the sheets as text under their headings. A column that one lacks is blank."""
    frames = []
    for number, sheet in enumerate(sheets):
        columns = {
            heading: cells if sheet.separator else list(map(as_text, cells))
            for heading, cells in zip(distinct_headings(sheet), sheet.columns, strict=True)
        }
        rows = pd.Index(np.asarray(sheet.rows, dtype="int64") + number * ROWS_PER_FILE, name="row")
        frames.append(pd.DataFrame(columns, dtype="str").set_axis(rows))
    if not frames:
        return pd.DataFrame()
    return frames[0] if len(frames) == 1 else pd.concat(frames).fillna("")


def warn_of_shared_rows(sheets: list[Sheet], problems: Problems) -> None:
    """Warn of rows that stand, cell for cell, in two files.

    Where a file's own rows repeat, as those of an age and a length do, two files share some by chance. Then
    it is told only if most of the shorter file is in the other, as many times over.
    """
    contents = []
    for sheet in sheets:
        kept = sorted(
            (heading, position) for position, heading in enumerate(sheet.header) if heading != FILE_HEADING
        )
        rows = list(zip(*(map(as_text, sheet.columns[position]) for _, position in kept), strict=True))
        contents.append((sheet, [heading for heading, _ in kept], rows, Counter(rows)))
    for (earlier, header, _, before), (later, later_header, rows, after) in combinations(contents, 2):
        if header != later_header or before.keys().isdisjoint(after):
            continue
        are_distinct = len(before) == before.total() and len(after) == after.total()
        if are_distinct or 2 * (before & after).total() > min(before.total(), after.total()):
            shared = [number for number, row in zip(later.rows, rows, strict=True) if row in before]
            what = f"These rows are in {earlier.label} too, cell for cell, and were read from both files."
            fix = "If they are copies, delete them from one, or give the table the setting `one_row_per`."
            problems.warn(later.label, name_rows(shared), what, fix)
