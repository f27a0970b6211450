"""Dates in their usual spellings. The time of day is dropped: the model's step is a day."""

import datetime as dt
import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from piscivore.files.problems import Problems
from piscivore.files.raw_cells.text import Cell, Sheet, as_text, is_missing, quoted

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
_UNIX_TIME = re.compile(r"([3-9]\d{8}|1\d{9})(?:\d{3}|[.,]\d+)?")  # seconds or thousandths, 1979 to 2033
_UNIX_DAY_0 = dt.date(1970, 1, 1)
_MONTH_OF_A_YEAR = re.compile(r"[A-Za-z]{3}-\d\d")  # how Excel shows June 2020
_ORDERS = ("mdy", "dmy", "ymd")
MONTH_ORDERS = ("ym", "my")
MIDDLE_OF_MONTH = 15
MONTH_ADVICE = "If that is right, give the table the setting `date_order: ym`."
_TWO_PARTS = re.compile(r"(\d+|[a-z]+)(?:[-/ ]|\.? |, |(?<=[a-z])|(?=[a-z]))(\d+|[a-z]+)")

# What a cell means in each order of day, month and year that makes a date of it.
Readings = dict[str, dt.date]

_FIRST_YEAR = 1800
_LAST_YEAR = 2200
_SECONDS_PER_DAY = 86_400
_LONGEST_DATE = 40  # letters
_LONGEST_DATE_AND_TIME = 80

# What the sequence of the rows must show before it says anything of the order of day, month and year.
_TIMES_SMOOTHER = 3
_LOGGER_READINGS_PER_DAY = 3
_SHORTEST_SERIES = 4  # dates
_USUAL_SHARE_OF_YEARS = 0.7  # of those from the first to the last, that have a row
_SHORTEST_MONTH_DAYS = 28


def date_readings(text: str) -> Readings:
    """Return the date that a text means in each order ("mdy", "dmy", "ymd") that makes a date of it.

    Text that shows its own order has that one date under all three. A date without a year is in
    TYPICAL_YEAR.
    """
    text = without_time(text)
    serial = _SPREADSHEET_DAY.fullmatch(text)
    if serial:
        return dict.fromkeys(_ORDERS, _SPREADSHEET_DAY_0 + dt.timedelta(int(serial[1])))
    if re.fullmatch(r"\d{8}(?:t?\d{4}|t?\d{6}z?)?", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:8]}"
    if len(text) > _LONGEST_DATE or _PART.sub("", text).strip(" ,./-"):
        return {}
    parts = [number or word for number, word in _PART.findall(text) if word != "of"]
    if len(parts) not in (2, 3):
        return {}
    month = month_reading(text)
    if month:
        return dict.fromkeys(_ORDERS, month)
    plain_order = _order_shown(parts)
    readings = {}
    for order in _ORDERS:
        date = _date(parts, plain_order or order)
        if date:
            readings[order] = date
    return readings


def month_reading(text: str, order: str | None = None) -> dt.date | None:
    """Return the 15th of the month that a text such as '2013-01' or 'Jan 2013' names, or None.

    Without an `order`, "ym" or "my", the year must have four digits. A month's name or such a year shows
    its own place, whatever the order.
    """
    text = text.lower()
    if order == "ym" and re.fullmatch(r"\d{6}", text):
        text = f"{text[:4]}-{text[4:]}"
    parts = _TWO_PARTS.fullmatch(text.replace(".", "-") if order else text)
    if not parts:
        return None
    year, month = parts.groups()
    is_shown = month.isalpha() or len(year) == 4
    if year.isalpha() or re.fullmatch(r"\d{4}", month) or (order == "my" and not is_shown):
        year, month = month, year
    if not year.isdigit() or (order is None and len(year) != 4):
        return None
    return _date([year, month, str(MIDDLE_OF_MONTH)], "ymd")


def readings_in_order(text: str, order: str | None) -> Readings:
    """Return what `date_readings` does, unless the user's `order` says that the text is a year and a month.

    Then a whole date is still read, if it can mean only one day.
    """
    if order not in MONTH_ORDERS:
        return date_readings(text)
    month = month_reading(text, order)
    days = {month} if month else set(date_readings(text).values())
    return dict.fromkeys(_ORDERS, days.pop()) if len(days) == 1 else {}


def order_shown_by(cells: Sequence[Cell]) -> str | None:
    """Return the one order, such as "dmy", that fits these cells best, or None if they cannot tell."""
    days = {without_time(as_text(cell)) for cell in set(cells)}
    orders = likely_orders({day: date_readings(day) for day in days})
    return orders[0] if len(orders) == 1 else None


def _order_shown(parts: list[str]) -> str | None:
    """Return the order that a month's name or a leading four-digit year shows, or None without either."""
    if parts[0].isalpha():
        return "mdy"
    if len(parts[0]) == 4:
        return "ymd"
    if parts[1].isalpha():
        return "dmy"
    return None


def date_of_parts(year: Cell | None, month: Cell | None, day: Cell) -> str:
    """Return as one text a date that stands in several cells, or "" if one of them is blank.

    A part is None if the file has no column for it. Without a month, `day` counts through the year.
    """
    if any(part is not None and is_missing(part) for part in (year, month, day)):
        return ""
    year, month, day = (
        re.sub(r"\.0+$", "", "" if part is None else as_text(part)) for part in (year, month, day)
    )
    if re.fullmatch(r"0?[1-9]|1[012]", month):
        month = _MONTHS[int(month) - 1].title()
    if not month and re.fullmatch(r"[12]\d{3} \d{1,3}(?:\.\d+)?", f"{year} {day}"):
        date = dt.date(int(year), 1, 1) + dt.timedelta(int(float(day)) - 1)
        if date.year == int(year):
            return date.isoformat()
    return f"{day} {month or 'in'} {year}".strip()


def without_time(text: str) -> str:
    """Return a date's text in lower case without its weekday and time of day. Unix time becomes an ISO
    date.
    """
    if unix := _UNIX_TIME.fullmatch(text):
        return (_UNIX_DAY_0 + dt.timedelta(int(unix[1]) // _SECONDS_PER_DAY)).isoformat()
    return _WEEKDAY.sub("", _TIME.sub("", " ".join(text[:_LONGEST_DATE_AND_TIME].lower().split())))


def _date(parts: list[str], order: str) -> dt.date | None:
    """Return the date that two or three parts make in an order such as "dmy", or None if they make none."""
    named = dict(zip(order if len(parts) == 3 else order.replace("y", ""), parts, strict=True))
    year, month, day = named.get("y", str(TYPICAL_YEAR)), named["m"], named["d"]
    if month.isalpha() and len(month) >= 3:
        month = next((str(index) for index, name in enumerate(_MONTHS, 1) if name.startswith(month)), month)
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    try:
        date = dt.date(_full_year(year), int(month), int(day))
    except ValueError:
        return None
    return date if _FIRST_YEAR <= date.year <= _LAST_YEAR else None


def _full_year(digits: str) -> int:
    """Return the year that two or four digits stand for. Two give a year from 1950 to 2049."""
    year = int(digits)
    if len(digits) == 4:
        return year
    return 2000 + year if year < 50 else 1900 + year


def likely_orders(readings: dict[str, Readings]) -> list[str]:
    """Return the orders that make dates of the most cells: just one, unless the cells cannot tell.

    `readings` has what `date_readings` gives for the text of each cell.
    """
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


def _orders_by_sequence(
    columns: list[list[Readings]], orders: list[str], is_series: bool, is_logger: bool
) -> list[str]:
    """Return the orders that are still possible once the sequence of the rows is considered.

    `columns` has the readings of each column's cells, in the file's order, and `orders` those that fit
    the cells singly. In a wrong order the dates leap to and fro.

    A logger's unbroken record settles any doubt, and a series whether the year comes first. In another
    table, dates may well be a year apart, so that a doubt can only be raised.
    """

    def leaps_days(order: str) -> int:
        """Return the sum of the days between neighbouring rows, forward or back, when read in this order."""
        days = [[dates[order].toordinal() for dates in column if order in dates] for column in columns]
        return sum(abs(after - before) for column in days for before, after in pairwise(column))

    cells = [dates for column in columns for dates in column if orders[0] in dates]
    rivals = set(orders)
    if all("ymd" in dates for dates in cells):
        rivals.add("ymd")
    best, *others = sorted(sorted(rivals), key=leaps_days)
    if not others or _TIMES_SMOOTHER * leaps_days(best) >= leaps_days(others[0]):
        return orders
    if is_logger or (is_series and best == "ymd" and len(cells) >= _SHORTEST_SERIES):
        return [best]
    years = {dates[orders[0]].year for dates in cells}
    span = max(years) - min(years) + 1
    # Days of the month, taken for years, are scattered over three decades.
    are_scattered = len(years) < _USUAL_SHARE_OF_YEARS * span or span >= _SHORTEST_MONTH_DAYS
    if are_scattered and best not in orders:
        return [*orders, best]
    return orders


def read_dates(
    sheet: Sheet,
    columns: Sequence[int],
    problems: Problems,
    order: str | None = None,
    is_series: bool = False,
) -> list[NDArray[np.datetime64]]:
    """Return an array of days for each of `columns`, with NaT where a cell is blank, or wrong and
    reported.

    `order` is the user's, such as "dmy". `is_series` says that the rows are readings that follow each
    other in time.

    The columns are read together, since one of them may show the order of day and month for all.
    """
    distinct = {column: dict.fromkeys(sheet.columns[column]) for column in columns}
    days = {cell: without_time(as_text(cell)) for cells in distinct.values() for cell in cells}
    readings = {text: readings_in_order(text, order) for text in set(days.values())}
    if order in MONTH_ORDERS:
        orders = ["ymd"]  # each cell has one reading by now
    elif order:
        orders = [order]
    else:
        orders = likely_orders(readings)
    if not order and any(len(set(dates.values())) > 1 for dates in readings.values()):
        in_order = [
            [readings[day] for day in dict.fromkeys(map(days.__getitem__, cells))]
            for cells in distinct.values()
        ]
        is_logger = is_series and len(days) >= _LOGGER_READINGS_PER_DAY * len(readings)
        orders = _orders_by_sequence(in_order, orders, is_series, is_logger)
    found = []
    for column in columns:
        cells = sheet.columns[column]
        meanings = {cell: readings[days[cell]] for cell in distinct[column]}
        _refuse_other_text(sheet, column, meanings, orders[0], problems)
        if _refuse_doubt(sheet, column, meanings, orders, problems):
            meanings = {cell: {} for cell in meanings}
        if order not in MONTH_ORDERS:
            _warn_of_guess(sheet, column, meanings, orders[0], bool(order), problems)
            _warn_of_months(sheet, column, days, problems)
        dates = np.array([dates.get(orders[0]) for dates in meanings.values()], dtype="datetime64[D]")
        position = {cell: index for index, cell in enumerate(meanings)}
        found.append(dates[np.fromiter(map(position.__getitem__, cells), int, len(cells))])
    return found


def _refuse_other_text(
    sheet: Sheet, column: int, meanings: dict[Cell, Readings], order: str, problems: Problems
) -> None:
    """Record errors for the cells of a column that are neither blank nor a date in this order."""

    def fault(cell: Cell) -> str:
        """Return the sentence that says that a cell is not a date."""
        in_order = f" in the order {order}, as the file's are taken to be" if meanings[cell] else ""
        return f"{quoted(cell)} is not a date{in_order}."

    wrong = {cell for cell, dates in meanings.items() if order not in dates and not is_missing(cell)}
    positions = [index for index, cell in enumerate(sheet.columns[column]) if cell in wrong] if wrong else []
    fix = f"Write a day of the calendar, such as 2020-06-15, in a year from {_FIRST_YEAR} to {_LAST_YEAR}."
    sheet.report(problems, column, positions, fault, fix)


def _refuse_doubt(
    sheet: Sheet, column: int, meanings: dict[Cell, Readings], orders: list[str], problems: Problems
) -> bool:
    """Report the first cell that is another day in another of `orders`, and return whether there was one."""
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
    sheet: Sheet, column: int, meanings: dict[Cell, Readings], order: str, is_given: bool, problems: Problems
) -> None:
    """Warn how the first two-digit year, spreadsheet's day number or 'Jun-20' in a column was read.

    `is_given` says that the user set `order`, which then needs no warning.
    """
    for cell, dates in meanings.items():
        date, text = dates.get(order), as_text(cell)
        has_order = len(set(dates.values())) > 1 or len(dates) < len(_ORDERS)
        if date is None or (is_given and has_order) or _UNIX_TIME.fullmatch(text):
            continue
        if date.year == TYPICAL_YEAR:
            is_guess = not is_given and bool(_MONTH_OF_A_YEAR.fullmatch(text))
        else:
            is_guess = str(date.year) not in text
        if is_guess:
            place = sheet.place(column, sheet.columns[column].index(cell))
            fix = "Write dates as in 2020-06-15"
            if has_order:
                fix += f", or give the table the setting `date_order: {order}` (or the real order),"
            what = f"{quoted(cell)} was read as {spell(date)}."
            problems.warn(sheet.label, place, what, f"{fix} to leave no doubt.")
            return


def _warn_of_months(sheet: Sheet, column: int, days: dict[Cell, str], problems: Problems) -> None:
    """Warn if a column's first date is only a year and a month. `days` has each cell's text."""
    cells = sheet.columns[column]
    position = next((row for row, cell in enumerate(cells) if not is_missing(cell)), None)
    month = None if position is None else month_reading(days[cells[position]])
    if position is not None and month:
        what = f"{quoted(cells[position])} has no day, and was read as {spell(month)}, and so on."
        problems.warn(sheet.label, sheet.place(column, position), what, MONTH_ADVICE)


def stray_dates(days: NDArray[np.datetime64], gap_years: float) -> NDArray[np.bool_]:
    """Return whether each day is cut off from most of the others by a gap of more than `gap_years`.

    Only the widest gap counts. A blank, or a date without a year, is never a stray.
    """
    has_year = days >= np.datetime64(str(TYPICAL_YEAR + 1))
    distinct = np.unique(days[has_year])
    gaps_years = np.diff(distinct) / np.timedelta64(1, "D") / 365.25
    if gaps_years.max(initial=0) <= gap_years:
        return np.zeros(len(days), bool)
    later = days > distinct[gaps_years.argmax()]
    earlier = has_year & ~later
    return later if later.sum() <= earlier.sum() else earlier


def spell(date: dt.date) -> str:
    """Return a date as '15 June 2020', or as '15 June' if it is in TYPICAL_YEAR."""
    year = "" if date.year == TYPICAL_YEAR else f" {date.year}"
    return f"{date.day} {_MONTHS[date.month - 1].title()}{year}"
