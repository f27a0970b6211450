"""Dates in their usual spellings. The time of day is dropped: the model's step is a day."""

import datetime as dt
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from piscivore.files.problems import Problems
from piscivore.files.raw_cells.cells import Cell, Sheet, as_text, is_missing
from piscivore.files.raw_cells.text import quoted

# Stands for "any year". No record is this old, and neither it nor its neighbours are leap years.
TYPICAL_YEAR = 1801

_MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
_TIME = re.compile(
    r"(?:t|,? |, | at |_)\d{1,2}[:h]\d\d(?::\d\d(?:[.,]\d+)?)?"
    r" ?(?:[ap]\.?m\.?)? ?[a-z]{0,4} ?(?:[-+]\d\d:?\d{0,2})?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_PART = re.compile(r"([0-9]+)(?:st|nd|rd|th)?|([a-z]+)")
_SPREADSHEET_DAY = re.compile(r"([1-7]\d{4})(?:[.,]\d+)?")
_SPREADSHEET_DAY_0 = dt.date(1899, 12, 30)
_MONTH_OF_A_YEAR = re.compile(r"[A-Za-z]{3}-\d\d")  # how Excel shows June 2020
_ORDERS = ("mdy", "dmy", "ymd")

# What a cell means in each order of day, month and year that makes a date of it.
Readings = dict[str, dt.date]


def date_readings(text: str) -> Readings:
    """The dates that a text can mean. One without a year is in TYPICAL_YEAR."""
    text = _without_time(text)
    if serial := _SPREADSHEET_DAY.fullmatch(text):
        return dict.fromkeys(_ORDERS, _SPREADSHEET_DAY_0 + dt.timedelta(int(serial[1])))
    if re.fullmatch(r"\d{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    if len(text) > 40 or _PART.sub("", text).strip(" ,./-"):
        return {}
    parts = [number or word for number, word in _PART.findall(text) if word != "of"]
    if len(parts) not in (2, 3):
        return {}
    if parts[0].isalpha() or parts[1].isalpha() or len(parts[0]) == 4:
        order = "mdy" if parts[0].isalpha() else "ymd" if len(parts[0]) == 4 else "dmy"
        date = _date(parts, order)
        return dict.fromkeys(_ORDERS, date) if date else {}
    return {order: date for order in _ORDERS if (date := _date(parts, order))}


def _without_time(text: str) -> str:
    return _WEEKDAY.sub("", _TIME.sub("", " ".join(text[:80].lower().split())))


def _date(parts: list[str], order: str) -> dt.date | None:
    named = dict(zip(order if len(parts) == 3 else order.replace("y", ""), parts, strict=True))
    year, month, day = named.get("y", str(TYPICAL_YEAR)), named["m"], named["d"]
    if month.isalpha() and len(month) >= 3:
        month = next((str(at) for at, name in enumerate(_MONTHS, 1) if name.startswith(month)), month)
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < 50 else 1900
        date = dt.date(century + int(year), int(month), int(day))
    except ValueError:
        return None
    return date if 1800 <= date.year <= 2200 else None


def likely_orders(readings: dict[str, Readings]) -> list[str]:
    """The orders that make dates of the most cells: one, unless the cells cannot tell."""
    counts = {order: sum(order in dates for dates in readings.values()) for order in _ORDERS}
    best = [order for order in _ORDERS if counts[order] == max(counts.values())]
    doubtful = [text for text, dates in readings.items() if len({dates.get(order) for order in best}) > 1]
    # 06-15 is our own way to write a date without a year.
    if "mdy" in best and all(re.fullmatch(r"\d\d-\d\d", text) for text in doubtful):
        return ["mdy"]
    # A two-digit year comes first only with hyphens, as in 20-03-04.
    if len(best) > 1 and not any("-" in text for text in doubtful):
        return [order for order in best if order != "ymd"]
    return best


def read_dates(
    sheet: Sheet, columns: Sequence[int], problems: Problems, order: str | None = None
) -> list[NDArray[np.datetime64]]:
    """Columns as days: NaT where a cell is blank, or is wrong and has been reported to `problems`.

    The columns are read together, since one of them may show the order of day and month for all.
    """
    days = {cell: _without_time(as_text(cell)) for column in columns for cell in set(sheet.columns[column])}
    readings = {text: date_readings(text) for text in set(days.values())}
    orders = [order] if order else likely_orders(readings)
    found = []
    for column in columns:
        cells = sheet.columns[column]
        meanings = {cell: readings[days[cell]] for cell in dict.fromkeys(cells)}
        _refuse_other_text(sheet, column, meanings, orders[0], problems)
        if _refuse_doubt(sheet, column, meanings, orders, problems):
            meanings = {cell: {} for cell in meanings}
        _warn_of_guess(sheet, column, meanings, orders[0], problems)
        dates = {cell: np.datetime64(dates.get(orders[0]), "D") for cell, dates in meanings.items()}
        found.append(np.array([dates[cell] for cell in cells], dtype="datetime64[D]"))
    return found


def _refuse_other_text(
    sheet: Sheet, column: int, meanings: dict[Cell, Readings], order: str, problems: Problems
) -> None:
    def fault(cell: Cell) -> str:
        in_order = f" in the order {order}, as the file's are taken to be" if meanings[cell] else ""
        return f"{quoted(cell)} is not a date{in_order}."

    wrong = {cell for cell, dates in meanings.items() if order not in dates and not is_missing(cell)}
    positions = [at for at, cell in enumerate(sheet.columns[column]) if cell in wrong]
    sheet.report(problems, column, positions, fault, "Write a day of the calendar, such as 2020-06-15.")


def _refuse_doubt(
    sheet: Sheet, column: int, meanings: dict[Cell, Readings], orders: list[str], problems: Problems
) -> bool:
    """Report the first cell that may be either of two days, and say whether there was one."""
    for cell, dates in meanings.items():
        possible = {dates[order]: order for order in reversed(orders) if order in dates}
        if len(possible) > 1:
            what = f"{quoted(cell)} may be {' or '.join(map(spell, possible))}."
            settings = " or ".join(f"`date_order: {order}`" for order in possible.values())
            place = sheet.place(column, sheet.columns[column].index(cell))
            problems.error(sheet.label, place, what, f"Give the table the setting {settings}.")
            return True
    return False


def _warn_of_guess(
    sheet: Sheet, column: int, meanings: dict[Cell, Readings], order: str, problems: Problems
) -> None:
    """Show how the first two-digit year, day number of a spreadsheet, or 'Jun-20' was read."""
    for cell, dates in meanings.items():
        date, text = dates.get(order), as_text(cell)
        if date is None:
            continue
        if _MONTH_OF_A_YEAR.fullmatch(text) if date.year == TYPICAL_YEAR else str(date.year) not in text:
            place = sheet.place(column, sheet.columns[column].index(cell))
            what = f"{quoted(cell)} was read as {spell(date)}."
            problems.warn(sheet.label, place, what, "Write dates as in 2020-06-15 to leave no doubt.")
            return


def spell(date: dt.date) -> str:
    """'15 June 2020', or '15 June' in TYPICAL_YEAR."""
    year = "" if date.year == TYPICAL_YEAR else f" {date.year}"
    return f"{date.day} {_MONTHS[date.month - 1].title()}{year}"
