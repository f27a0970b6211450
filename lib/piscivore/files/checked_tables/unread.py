"""Extra columns that cannot be passed over in silence, because they change what a row means."""

import re

import numpy as np
import pandas as pd

from piscivore.files.checked_tables.advice import in_yaml
from piscivore.files.checked_tables.headings import Headings
from piscivore.files.checked_tables.odd_rows import is_written_once
from piscivore.files.checked_tables.spec import TableSpec
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.cells import Sheet, as_text, is_missing
from piscivore.files.raw_cells.dates import date_readings
from piscivore.files.raw_cells.numbers import is_number
from piscivore.files.raw_cells.text import header_key, quoted, refusal, tidy_name

_PLACES = {"depth", "station", "site", "location", "lake", "tank"}
_SELECTORS = {"year", "cohort", "age", "predator", "species"}
_CLOCK_HEADING = re.compile(
    r"(?:^|_)(?:time|timestamp|hours?|hr|hh|hhmm|minutes?|min|seconds?|tz|am_?pm)(?:_|$)"
)
_CLOCK = re.compile(r"\d:\d\d")
_COLUMNS_TOLD = 3


def refuse_month_column(sheet: Sheet, spec: TableSpec, headings: Headings) -> None:
    """A month without a day would be passed over; in a diet, it would be taken for a prey."""
    names = {column.name for column in spec.columns}
    if "date" not in names or "date" in headings.ours or not ("day" in names or headings.is_wide):
        return
    for at in headings.others:
        if header_key(sheet.header[at]) == "month":
            fix = "Add a column 'day' for the day of the month (15 for a month's mean), or one of dates."
            raise refusal(sheet.label, "A month is not read as a date.", fix, f"column '{sheet.header[at]}'")


def warn_of_mixed_rows(
    frame: pd.DataFrame,
    sheet: Sheet,
    spec: TableSpec,
    headings: Headings,
    unread: list[int],
    problems: Problems,
) -> None:
    """Warn where rows will be averaged that another column tells apart, as those of two lakes."""
    by = [name for name in spec.averaged_by if name in headings.ours]
    if not by or not unread:
        return
    day = frame.groupby(by, dropna=False, sort=False).ngroup().to_numpy()
    days_with_several = int((np.bincount(day) > 1).sum())
    if not days_with_several:
        return
    clocks = [at for at in unread if _is_clock(sheet, at)]
    times = [headings.ours[name] for name in by if spec.column(name).kind == "date"] + clocks
    moment = pd.DataFrame({"day": day} | {str(at): sheet.columns[at] for at in times})
    moments = moment.groupby(list(moment), sort=False).ngroup().to_numpy()
    found = {at: _telling(sheet, at, day, moments, days_with_several) for at in unread if at not in clocks}
    strongest = max(found.values(), default=0)
    for at in [at for at, strength in found.items() if strength and strength == strongest][:_COLUMNS_TOLD]:
        heading = sheet.header[at]
        stem = header_key(heading).partition("_")[0]
        other_way = " or give the table as `temperature.occupied`," if stem in _SELECTORS else ""
        first = next(as_text(cell) for cell in sheet.columns[at] if not is_missing(cell))
        fix = (
            f"Choose some with a setting such as `where: {{{in_yaml(heading)}: {in_yaml(first)}}}`,"
            f"{other_way} or name the column under `ignore` if their mean is what you want."
        )
        label = stem if strongest == 3 else quoted(heading)
        what = f"Readings of one day are averaged, whatever their {label}."
        problems.warn(sheet.label, f"column '{heading}'", what, fix)


def _is_clock(sheet: Sheet, at: int) -> bool:
    cells = [as_text(cell) for cell in sheet.columns[at][:20]]
    is_time = any(_CLOCK.search(cell) or (len(cell) > 8 and date_readings(cell)) for cell in cells)
    return is_time or bool(_CLOCK_HEADING.search(header_key(sheet.header[at])))


def _telling(sheet: Sheet, at: int, day: np.ndarray, moment: np.ndarray, days_with_several: int) -> int:
    """3 for a known kind of label that differs within a day, 2 for other text, 1 for numbers used as labels.

    It is 0 for what a logger records besides, which varies too: a count, a voltage, a rare flag.
    """
    cells = sheet.columns[at]
    names = {cell: tidy_name(as_text(cell)) for cell in set(cells) if not is_missing(cell)}
    values = pd.Series(pd.factorize(pd.Series(list(map(names.get, cells)), dtype=object))[0]).replace(
        -1, np.nan
    )
    if is_written_once(cells) and not all(map(is_number, names)):
        values = values.ffill()
    in_a_day = values.groupby(day).nunique()
    if in_a_day.max() < 2:
        return 0
    if header_key(sheet.header[at]).partition("_")[0] in _PLACES | _SELECTORS:
        return 3
    mostly = 2 * (in_a_day > 1).sum() >= days_with_several
    at_once = np.unique(day[(values.groupby(moment).transform("nunique") > 1).to_numpy()]).size
    if not all(map(is_number, names)):
        is_label = 2 * values.count() > len(values) and len(names) <= max(2, len(values) / 2)
        return 2 * bool(is_label and (mostly or at_once))
    recurs = len(names) <= max(2, len(values) / 2)
    each_day_alike = len(names) <= 1.5 * in_a_day.median() and all(
        re.fullmatch(r"-?\d+(?:[.,][05])?", name) for name in names.values()
    )
    return int(recurs and (2 * at_once >= days_with_several or (mostly and each_day_alike)))
