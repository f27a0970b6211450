"""Extra columns that cannot be passed over in silence, because they change what a row means."""

import pandas as pd

from piscivore.files.checked_tables.headings import Headings
from piscivore.files.checked_tables.spec import TableSpec
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.cells import Sheet, as_text, is_missing
from piscivore.files.raw_cells.text import header_key, refusal, tidy_name

_PLACES = {"depth", "station", "site", "location", "lake", "tank"}
_SELECTORS = {"year", "cohort", "age", "predator", "species"}


def refuse_month_column(sheet: Sheet, spec: TableSpec, headings: Headings) -> None:
    """Beside a month, `day` would be taken for the day of the year; in a diet, the month for a prey."""
    names = {column.name for column in spec.columns}
    if "date" not in names or "date" in headings.ours:
        return
    for at in headings.others:
        if header_key(sheet.header[at]) == "month":
            fix = (
                "Give a column 'date', as in 15 April or 2020-04-15. "
                "If 'day' is the day of the year, name this column in the table's setting `ignore`."
            )
            raise refusal(sheet.label, "A month is not read as a date.", fix, f"column '{sheet.header[at]}'")


def warn_of_mixed_rows(
    frame: pd.DataFrame, sheet: Sheet, spec: TableSpec, headings: Headings, problems: Problems
) -> None:
    """Warn where rows of several depths, stations, years or cohorts will be averaged."""
    times = [frame[name] for name in spec.averaged_by if name in headings.ours]
    days = [time.dt.normalize() if time.dtype.kind == "M" else time for time in times]
    for at in headings.others if days else ():
        heading = sheet.header[at]
        stem = header_key(heading).partition("_")[0]
        if stem not in _PLACES | _SELECTORS:
            continue
        names = {cell: tidy_name(as_text(cell)) for cell in set(sheet.columns[at]) if not is_missing(cell)}
        values = pd.Series([names.get(cell) for cell in sheet.columns[at]], index=frame.index)
        if values.groupby(days, dropna=False).nunique().max() > 1:
            other_way = " or give the table as `temperature.occupied`," if stem in _SELECTORS else ""
            fix = (
                f"Choose some with the table's setting `where`,{other_way} or name the column under `ignore`."
            )
            what = f"Readings of one day are averaged, whatever their {stem}."
            problems.warn(sheet.label, f"column '{heading}'", what, fix)
