"""Rows that are not what they seem: totals, repeats, and rows of several kinds mixed together."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.checked_tables.headings import Headings
from piscivore.files.checked_tables.meaning import in_yaml
from piscivore.files.checked_tables.spec import TableSpec
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.dates import date_readings
from piscivore.files.raw_cells.numbers import as_number, is_number
from piscivore.files.raw_cells.text import (
    Cell,
    Sheet,
    alike,
    as_text,
    header_key,
    is_missing,
    name_rows,
    quoted,
    refusal,
    tidy_name,
)

_SUMMARY = re.compile(
    r"\b(?:(?:sub|grand ?)?totals?|sum|overall|all|combined)\b"
    r"|^(?:mean|average|avg|median|min|max|minimum|maximum|sd|se|n)\W*$",
    re.IGNORECASE,
)
_PLAINLY_TOTAL = re.compile(r"(?:(?:sub|grand ?)?totals?|sum|mean|average)\W*", re.IGNORECASE)
_ROUNDING = 1e-3
_DUPLICATES_TOLD = 5


def without_totals(sheet: Sheet, spec: TableSpec, headings: Headings, problems: Problems) -> Sheet:
    """Leave out the rows that sum up others, and say so."""
    columns = {headings.ours[one.name]: one for one in spec.columns if one.name in headings.ours}
    labels = [at for at, one in columns.items() if one.kind != "number"]
    amounts = [at for at in columns if at not in labels] + (headings.others if headings.is_wide else [])
    worded = {at: _rows_with_summary_word(sheet.columns[at]) for at in {0, *labels}}
    plain = {
        row
        for at, rows in worded.items()
        for row in rows
        if _PLAINLY_TOTAL.fullmatch(str(sheet.columns[at][row]))
    }
    # Where a date or a year must stand, the word is enough, though 'all' may be meant for a blank.
    # Elsewhere the numbers must bear it out.
    totals = {
        row
        for at in labels
        if columns[at].kind in ("date", "integer")
        for row in worded[at]
        if not re.search(r"(?i)\ball\b", str(sheet.columns[at][row]))
    }
    suspects = set().union(*worded.values(), _unlabelled(sheet, labels, any if spec.key else all))
    doubted = {row for row in plain if row > 1}
    if sheet.rows[2:] and suspects - totals:
        values = np.array([_numbers(sheet.columns[at]) for at in amounts]).reshape(-1, len(sheet.rows))
        is_count = all(not (columns[at].plausible or columns[at].maximum) for at in amounts if at in columns)
        for row, terms in _sums(np.nan_to_num(values), sorted(suspects), plain, totals).items():
            # Two or three temperatures or shares may add up to the next by chance.
            if row in plain or terms > 3 or (is_count and labels):
                totals.add(row)
            elif labels and row == len(sheet.rows) - 1:
                doubted.add(row)
    if doubted := doubted - totals:
        what = "This looks like a total of other rows, but was read as a row of its own."
        place = name_rows([sheet.rows[row] for row in sorted(doubted)])
        problems.warn(sheet.label, place, what, "If it is a total, remove it.")
    if not totals:
        return sheet
    what = "This sums up other rows, and was left out."
    fix = "If it is a row of its own, give it a label; a row that holds for any can go at the top."
    problems.warn(sheet.label, name_rows([sheet.rows[row] for row in sorted(totals)]), what, fix)
    return sheet.keep([row for row in range(len(sheet.rows)) if row not in totals])


def _rows_with_summary_word(cells: Sequence[Cell]) -> set[int]:
    """None, if most rows have one: then 'total' is a name like any other."""
    words = {cell for cell in set(cells) if isinstance(cell, str) and _SUMMARY.search(cell)}
    rows = {row for row, cell in enumerate(cells) if cell in words} if words else set()
    return rows if len(rows) <= 0.6 * len(cells) else set()


def _unlabelled(sheet: Sheet, labels: list[int], of_labels: Callable[[Iterable[bool]], bool]) -> set[int]:
    """The rows that lack any, or all, of the labels of the row above; the last row, where there are none."""
    if not labels:
        return set(range(len(sheet.rows))[-1:])
    columns = [sheet.columns[at] for at in labels]
    if not of_labels("" in cells for cells in columns):
        return set()
    ends = {row for cells in columns for row in range(1, len(cells)) if cells[row] == "" != cells[row - 1]}
    return {row for row in ends if of_labels(cells[row] == "" for cells in columns)}


def _numbers(cells: Sequence[Cell]) -> list[float]:
    return list(map({cell: as_number(cell) for cell in set(cells)}.__getitem__, cells))


def _sums(
    values: NDArray[np.float64], suspects: list[int], plain: set[int], known: set[int]
) -> dict[int, int]:
    """The suspects that sum up all the rows above, or those since the last total; each with how many."""
    found: dict[int, int] = {}
    if (
        0 in plain
        and (np.isclose(2 * values[:, 0], values.sum(axis=1), rtol=_ROUNDING) & (values[:, 0] != 0)).any()
    ):
        return {0: values.shape[1] - 1}
    whole, block = np.zeros((2, 2, len(values)))  # each column's sum, and its number of terms
    done = 0
    for row in suspects:
        step = np.array([values[:, done:row].sum(axis=1), np.count_nonzero(values[:, done:row], axis=1)])
        whole, block, done = whole + step, block + step, row
        own = values[:, row]
        for sums, terms in (block, whole):
            enough = (own != 0) & (terms > (0 if found and row in plain else 1))
            is_sum = np.isclose(own, sums, rtol=_ROUNDING) & enough
            either = is_sum | (np.isclose(own * terms, sums, rtol=10 * _ROUNDING) & enough)
            if row in known or (either.any() if row in plain else is_sum.any() and either[own != 0].all()):
                found[row] = int(terms.max(initial=0))
                block, done = np.zeros_like(block), row + 1
                break
    return found


def is_written_once(cells: Sequence[Cell]) -> bool:
    """Whether a column looks like labels that each stand once, at the top of their rows."""
    if not cells or cells[0] == "" or "" not in cells:
        return False
    labels = [cell for cell in cells if cell != ""]
    return len(labels) == len(set(labels))


def fill_down_advice(heading: str) -> str:
    return (
        f"If a label holds for the rows under it, give the table the setting `fill_down: {in_yaml(heading)}`."
    )


def warn_of_labels_written_once(
    frame: pd.DataFrame, sheet: Sheet, spec: TableSpec, headings: Headings, problems: Problems
) -> None:
    """In a column of the key a blank means "all", and so reads without any error."""
    for name in spec.key:
        column, at = spec.column(name), headings.ours.get(name)
        if (
            at is None
            or column.kind == "number"
            or not column.may_be_blank
            or not is_written_once(sheet.columns[at])
        ):
            continue
        labels = pd.Series(sheet.columns[at], index=sheet.rows, dtype=object)
        filled = frame.assign(**{name: labels.where(labels != "").ffill().loc[frame.index].to_numpy()})
        blank = frame.index[frame[name].isna()].unique().tolist()
        # Under a new label further left, a blank is a blank.
        wider = [
            one for one in spec.key if spec.column(one).kind == "name" and headings.ours.get(one, at) < at
        ]
        above = frame[wider].ffill()
        if (frame[wider].notna() & (above != above.shift()))[frame[name].isna()].any(axis=None):
            continue
        if blank and not filled.duplicated(list(spec.key)).any():
            what = f"These rows have no {name}, so they hold for any, and not just for the one above them."
            fix = f"{fill_down_advice(sheet.header[at])} If they are meant for any, move them to the top."
            problems.warn(sheet.label, f"{name_rows(blank)}, column '{sheet.header[at]}'", what, fix)


def without_duplicates(
    frame: pd.DataFrame, sheet: Sheet, spec: TableSpec, headings: Headings, problems: Problems
) -> pd.DataFrame:
    key = [name for name in spec.key if frame[name].notna().any()] or list(spec.key)
    twice = frame[frame.duplicated(key, keep=False)]
    if twice.empty:
        return frame
    groups = twice.groupby(key, dropna=False, sort=False).indices.values()
    position = {row: at for at, row in enumerate(sheet.rows)}
    by_fix: dict[str, list[tuple[int, ...]]] = {}
    once = [
        at
        for name in spec.key
        if (at := headings.ours.get(name)) is not None and is_written_once(sheet.columns[at])
    ]
    for rows in sorted({tuple(twice.index[positions]) for positions in groups}):
        fix = _fix_for_duplicates(sheet, headings, once, [position[row] for row in rows], key)
        by_fix.setdefault(fix, []).append(rows)
    shared = " and ".join(name for name in key if frame[name].notna().any())
    what = f"These rows have the same {shared}." if shared else "Nothing that is read tells these rows apart."
    for fix, sets in by_fix.items():
        if len(sets) > _DUPLICATES_TOLD:
            problems.error(sheet.label, name_rows(sets[0]), f"{what} {alike(sets)}", fix)
        else:
            for rows in sets:
                problems.error(sheet.label, name_rows(rows), what, fix)
    return frame.drop_duplicates(key)


def _fix_for_duplicates(
    sheet: Sheet, headings: Headings, once: list[int], rows: list[int], key: list[str]
) -> str:
    """Deleting is advised only for rows that are alike in every cell."""

    def spellings(at: int) -> set[str]:
        return {as_text(sheet.columns[at][row]) for row in rows}

    if blank := [at for at in once if spellings(at) == {""}]:
        return fill_down_advice(sheet.header[blank[0]])
    differ = [at for at in range(len(sheet.header)) if len(set(map(tidy_name, spellings(at)))) > 1]
    if not differ:
        return "They are alike in every column: if one is a copy, delete it."
    is_text = {at: np.isnan(_numbers(list(spellings(at)))).all() for at in differ if at in headings.others}
    if apart := [at for at in is_text if is_text[at] or not headings.is_wide]:
        heading = sheet.header[max(apart, key=is_text.__getitem__)]
        return (
            f"The column {quoted(heading)}, which is not read, tells them apart. Choose some rows with the "
            f"table's setting `where: {{{in_yaml(heading)}: ...}}`, or combine them into one."
        )
    if any(len(spellings(headings.ours[name])) > 1 for name in key if name in headings.ours):
        return "Capitals, spaces and times of day do not count. Label the rows apart, or combine them."
    return "Their values differ. Correct the label of one, or combine them into one."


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
