"""A quick look at what a column of text holds. Nothing is reported, and what cannot be read is blank."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from piscivore.files.raw_cells.dates import (
    TYPICAL_YEAR,
    date_readings,
    likely_orders,
    month_reading,
    readings_in_order,
    without_time,
)
from piscivore.files.raw_cells.numbers import is_number, quick_numbers
from piscivore.files.raw_cells.text import Cell, as_text, is_missing

_CELLS_SAMPLED = 50
_SHORT_NUMBER = re.compile(r"\d{1,4}[.,]\d+")  # 3.5 is no 3 May
_DIGITS_OF_A_DATE = re.compile(r"(?:19|20)\d{6}(?:\d{4}|\d{6})?")
_TIME_OF_DAY = re.compile(r"[ T]\d\d?:\d\d(?::\d\d)?(?: [AP]M)?$")
_MOST_DAYS_OF_A_MONTH = 28  # with fewer, the days that a column shows may be years


def numbers_in(text: pd.Series) -> pd.Series:
    """Return the number in each cell of a column of text, or NaN for a blank, a word or a code like -999.

    The decimal mark is the one that most cells show. No unit is converted.
    """
    codes, distinct = pd.factorize(text.fillna(""))
    values = np.array(quick_numbers(distinct.tolist()), dtype=float)
    return pd.Series(values[codes], index=text.index, name=text.name)


def dates_in(text: pd.Series, order: str | None = None) -> pd.Series:
    """Return the day in each cell of a column of text, or NaT. A date without a year is in TYPICAL_YEAR.

    `order` is the table's setting `date_order`. Without it, the order that fits most cells is taken.
    A spreadsheet's day number, such as 44000, counts as a date: `holds_dates` is stricter.
    """
    codes, distinct = pd.factorize(text.fillna(""))
    # The usual times are cut off first, which leaves few texts for the slower steps.
    shortened = [_TIME_OF_DAY.sub("", str(cell)) for cell in distinct.tolist()]
    days = {cell: without_time(cell) for cell in set(shortened)}
    readings = {
        day: {} if _SHORT_NUMBER.fullmatch(day) else readings_in_order(day, order)
        for day in set(days.values())
    }
    chosen = order if order in ("dmy", "mdy", "ymd") else likely_orders(readings)[0]
    found = np.array([readings[day].get(chosen) for day in days.values()], dtype="datetime64[D]")
    position = {cell: index for index, cell in enumerate(days)}
    dates = found[np.array([position[cell] for cell in shortened], dtype=int)]
    return pd.Series(dates[codes].astype("datetime64[us]"), index=text.index, name=text.name)


def holds_dates(cells: Iterable[Cell]) -> bool:
    """Return whether most of a column's filled cells are written as dates, and not as mere numbers."""
    texts = [as_text(cell) for cell in sample_of(cells)]
    dates = [
        text
        for text in texts
        if (not is_number(text) or _DIGITS_OF_A_DATE.fullmatch(text)) and date_readings(text)
    ]
    return 2 * len(dates) > len(texts)


def sample_of(cells: Iterable[Cell]) -> list[Cell]:
    """Return up to fifty of a column's different filled cells, spread over it."""
    distinct = dict.fromkeys(cells.tolist() if isinstance(cells, pd.Series) else cells)
    filled = [cell for cell in distinct if not is_missing(cell)]
    return filled[:: 1 + len(filled) // _CELLS_SAMPLED]


def could_be_year_and_month(text: pd.Series) -> bool:
    """Return whether dates such as '13-Jan' or 'Jan-13', read as days without a year, may be months of years.

    Every filled cell must be a month's name and two digits. A record of nearly every day of a month is not
    in doubt. The setting `date_order: ym` reads them as years and months, and `dmy` as days.
    """
    cells = [cell for cell in text.dropna().unique().tolist() if not is_missing(cell)]
    years = set()
    for cell in cells:
        month = month_reading(cell, "ym")
        if month is None or not re.search(r"[A-Za-z]", cell) or re.search(r"\d{4}", cell):
            return False
        years.add(month.year)
    as_days = [date for cell in cells for date in date_readings(cell).values()]
    return len(years) < _MOST_DAYS_OF_A_MONTH and any(date.year == TYPICAL_YEAR for date in as_days)
