"""Rows that are not what they seem: totals, repeats, and rows of several kinds mixed together."""

import re
from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.checked_tables.headings import Headings
from piscivore.files.checked_tables.meaning import in_yaml
from piscivore.files.checked_tables.spec import KnownLabels, TableSpec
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
_ROUNDING_OF_MEAN = 10 * _ROUNDING
_MOST_CHANCE_TERMS = 3  # two or three temperatures or shares may add up to the next by chance
_MOST_SUMMARY_SHARE = 0.6  # of a column's cells
_DUPLICATES_TOLD = 5

_CLOCK_HEADING = re.compile(
    r"(?:^|_)(?:time|timestamp|hours?|hr|hh|hhmm|minutes?|min|seconds?|tz|am_?pm)(?:_|$)"
)
_CLOCK = re.compile(r"\d:\d\d")
_COLUMNS_TOLD = 3

_ROWS_LOOKED_AT = 20
_LONGEST_NUMBER = 8  # a cell that is no longer may read as a date by chance
_MOST_WORDS_AMONG_NUMBERS = 0.1  # of the different values: a measurement may have a note, such as 'ice'
_WHOLE_OR_HALF = re.compile(r"-?\d+(?:[.,][05])?")
_MOST_LABELS_OVER_A_DAYS = 1.5  # the labels in the whole file, over those of a usual day


class _Evidence(IntEnum):
    """This ranks the signs that a column's values label rows, from the weakest."""

    NONE = 0  # what a logger records besides, which varies too: a count, a voltage, a rare flag
    NUMBERS = 1
    TEXT = 2
    KNOWN_HEADING = 3


def without_totals(sheet: Sheet, spec: TableSpec, headings: Headings, problems: Problems) -> Sheet:
    """Return the sheet without the rows that sum up others. Warn of those, and of any that only may."""
    totals, doubted = _find_totals(sheet, spec, headings)
    if doubted:
        what = "This looks like a total of other rows, but was read as a row of its own."
        place = name_rows([sheet.rows[row] for row in sorted(doubted)])
        problems.warn(sheet.label, place, what, "If it is a total, remove it.")
    if not totals:
        return sheet
    what = "This sums up other rows, and was left out."
    fix = "If it is a row of its own, give it a label; a row that holds for any can go at the top."
    problems.warn(sheet.label, name_rows([sheet.rows[row] for row in sorted(totals)]), what, fix)
    return sheet.keep([row for row in range(len(sheet.rows)) if row not in totals])


def _find_totals(sheet: Sheet, spec: TableSpec, headings: Headings) -> tuple[set[int], set[int]]:
    """Return the rows, counted from 0, that are totals or means of others, and those that only look so."""
    columns = {headings.ours[column.name]: column for column in spec.columns if column.name in headings.ours}
    labels = [position for position, column in columns.items() if column.kind != "number"]
    amounts = [position for position in columns if position not in labels]
    is_count = not any(columns[position].plausible or columns[position].maximum for position in amounts)
    if headings.is_wide:
        amounts += headings.others

    suspects = _unlabelled(sheet, labels, any if spec.key else all)
    plain: set[int] = set()  # labelled with nothing but a word such as 'Total'
    totals: set[int] = set()
    for position in {0, *labels}:
        # Where a date or a year must stand, the word is enough, though 'all' may be meant for a blank.
        # Elsewhere the numbers must bear it out.
        word_is_enough = position in labels and columns[position].kind in ("date", "integer")
        for row in _rows_with_summary_word(sheet.columns[position]):
            text = str(sheet.columns[position][row])
            suspects.add(row)
            if _PLAINLY_TOTAL.fullmatch(text):
                plain.add(row)
            if word_is_enough and not re.search(r"(?i)\ball\b", text):
                totals.add(row)

    doubted = {row for row in plain if row > 1}  # a total has two rows or more above it
    if len(sheet.rows) > 2 and suspects - totals:
        values = np.array([_numbers(sheet.columns[position]) for position in amounts]).reshape(
            -1, len(sheet.rows)
        )
        for row, terms in _sums(np.nan_to_num(values), sorted(suspects), plain, totals).items():
            if row in plain or terms > _MOST_CHANCE_TERMS or (is_count and labels):
                totals.add(row)
            elif labels and row == len(sheet.rows) - 1:
                doubted.add(row)
    return totals, doubted - totals


def _rows_with_summary_word(cells: Sequence[Cell]) -> set[int]:
    """Return the rows, from 0, whose cell has a word such as 'total' or 'mean'.

    The set is empty if most rows have one, since it is then a name like any other.
    """
    words = {cell for cell in set(cells) if isinstance(cell, str) and _SUMMARY.search(cell)}
    rows = {row for row, cell in enumerate(cells) if cell in words} if words else set()
    return rows if len(rows) <= _MOST_SUMMARY_SHARE * len(cells) else set()


def _unlabelled(sheet: Sheet, labels: list[int], of_labels: Callable[[Iterable[bool]], bool]) -> set[int]:
    """Return the rows, from 0, in which a label stops: its cell is blank, and the one above is not.

    `labels` are the positions of the columns of labels, and `of_labels` is `any` or `all`: how many
    must be blank in the row. Without such columns, the last row is returned.
    """
    if not labels:
        return {len(sheet.rows) - 1} if sheet.rows else set()
    columns = [sheet.columns[position] for position in labels]
    if not of_labels("" in cells for cells in columns):
        return set()
    ends: set[int] = set()
    for cells in columns:
        ends.update(row for row in range(1, len(cells)) if cells[row] == "" and cells[row - 1] != "")
    return {row for row in ends if of_labels(cells[row] == "" for cells in columns)}


def _numbers(cells: Sequence[Cell]) -> list[float]:
    """Return each cell's number, or NaN, without reporting anything."""
    numbers = {cell: as_number(cell) for cell in set(cells)}
    return list(map(numbers.__getitem__, cells))


def _sums(
    values: NDArray[np.float64], suspects: list[int], plain: set[int], known: set[int]
) -> dict[int, int]:
    """Return the suspect rows that sum up others, each with the number of rows that it sums up.

    `values` has the shape (columns, rows), with 0 for a blank. A row may sum up all the rows above it, or
    those since the last total; a first row may sum up the rest. The rows in `plain` are labelled as totals,
    and need less proof. Those in `known` need none.
    """
    if 0 in plain:
        first = values[:, 0]
        if (np.isclose(2 * first, values.sum(axis=1), rtol=_ROUNDING) & (first != 0)).any():
            return {0: values.shape[1] - 1}
    found: dict[int, int] = {}
    # Each of these has two rows: every column's sum, and its number of terms.
    since_top = np.zeros((2, len(values)))
    since_total = np.zeros((2, len(values)))
    next_row = 0
    for row in suspects:
        between = values[:, next_row:row]
        step = np.array([between.sum(axis=1), np.count_nonzero(between, axis=1)])
        since_top = since_top + step
        since_total = since_total + step
        next_row = row
        # Once the table is known to have totals, a labelled one may be of a single row.
        fewest_terms = 1 if found and row in plain else 2
        for sums, terms in (since_total, since_top):
            if row in known or _sums_up(values[:, row], sums, terms, fewest_terms, row in plain):
                found[row] = int(terms.max(initial=0))
                since_total = np.zeros_like(since_total)
                next_row = row + 1
                break
    return found


def _sums_up(
    row: NDArray[np.float64],
    sums: NDArray[np.float64],
    terms: NDArray[np.float64],
    fewest_terms: int,
    is_labelled: bool,
) -> bool:
    """Return whether a row's numbers are the sums or means of rows with these `sums` and counts of `terms`.

    Each array has a value for each column. For a row that is labelled as a total, one column is proof.
    Otherwise one must be a sum, and every filled one a sum or a mean.
    """
    is_filled = row != 0
    can_tell = is_filled & (terms >= fewest_terms)
    is_sum = np.isclose(row, sums, rtol=_ROUNDING) & can_tell
    is_mean = np.isclose(row * terms, sums, rtol=_ROUNDING_OF_MEAN) & can_tell
    if is_labelled:
        return bool((is_sum | is_mean).any())
    return bool(is_sum.any() and (is_sum | is_mean)[is_filled].all())


def is_written_once(cells: Sequence[Cell]) -> bool:
    """Return whether a column looks like labels that each stand once, with blanks under them."""
    if not cells or cells[0] == "" or "" not in cells:
        return False
    labels = [cell for cell in cells if cell != ""]
    return len(labels) == len(set(labels))


def fill_down_advice(heading: str) -> str:
    """Return the sentence that suggests the setting `fill_down` for a column."""
    return (
        f"If a label holds for the rows under it, give the table the setting `fill_down: {in_yaml(heading)}`."
    )


def warn_of_labels_written_once(
    frame: pd.DataFrame, sheet: Sheet, spec: TableSpec, headings: Headings, problems: Problems
) -> None:
    """Warn where blanks in a column of the key seem to be meant for the label above them.

    There a blank means "all", and so reads without any error.
    """
    for name in spec.key:
        column = spec.column(name)
        position = headings.ours.get(name)
        if position is None or column.kind == "number" or not column.may_be_blank:
            continue
        if not is_written_once(sheet.columns[position]):
            continue
        labels = pd.Series(sheet.columns[position], index=sheet.rows, dtype=object)
        filled_down = labels.where(labels != "").ffill().loc[frame.index]
        filled = frame.assign(**{name: filled_down.to_numpy()})
        is_blank = frame[name].isna()
        blank = frame.index[is_blank].unique().tolist()
        # Under a new label further left, a blank is a blank.
        further_left = [
            other
            for other in spec.key
            if spec.column(other).kind == "name" and headings.ours.get(other, position) < position
        ]
        current = frame[further_left].ffill()
        is_new_label = frame[further_left].notna() & (current != current.shift())
        if is_new_label[is_blank].any(axis=None):
            continue
        if blank and not filled.duplicated(list(spec.key)).any():
            what = f"These rows have no {name}, so they hold for any, and not just for the one above them."
            fix = (
                f"{fill_down_advice(sheet.header[position])} If they are meant for any, move them to the top."
            )
            problems.warn(sheet.label, f"{name_rows(blank)}, column '{sheet.header[position]}'", what, fix)


def without_duplicates(
    frame: pd.DataFrame, sheet: Sheet, spec: TableSpec, headings: Headings, problems: Problems
) -> pd.DataFrame:
    """Return the frame with only the first of any rows that are alike in the spec's key, and record
    errors.
    """
    filled_key = [name for name in spec.key if frame[name].notna().any()]
    key = filled_key or list(spec.key)
    twice = frame[frame.duplicated(key, keep=False)]
    if twice.empty:
        return frame
    groups = twice.groupby(key, dropna=False, sort=False).indices.values()
    index_of_row = {row: index for index, row in enumerate(sheet.rows)}
    key_columns = [headings.ours[name] for name in spec.key if name in headings.ours]
    once = [position for position in key_columns if is_written_once(sheet.columns[position])]
    by_fix: dict[str, list[tuple[int, ...]]] = {}
    for rows in sorted({tuple(twice.index[positions]) for positions in groups}):
        fix = _fix_for_duplicates(sheet, headings, once, [index_of_row[row] for row in rows], key)
        by_fix.setdefault(fix, []).append(rows)
    shared = " and ".join(filled_key)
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
    """Return the advice for `rows`, from 0, that are alike in our columns `key`.

    `once` has the positions of the columns whose labels are written once.

    Deleting is advised only for rows that are alike in every cell.
    """

    def spellings(position: int) -> set[str]:
        """Return the different texts that these rows have in a column."""
        return {as_text(sheet.columns[position][row]) for row in rows}

    blank = [position for position in once if spellings(position) == {""}]
    if blank:
        return fill_down_advice(sheet.header[blank[0]])
    differ = [
        position for position in range(len(sheet.header)) if len(set(map(tidy_name, spellings(position)))) > 1
    ]
    if not differ:
        return "They are alike in every column: if one is a copy, delete it."
    is_text = {
        position: np.isnan(_numbers(list(spellings(position)))).all()
        for position in differ
        if position in headings.others
    }
    # In a wide table the other columns of numbers are read, as its values.
    apart = [position for position in is_text if is_text[position] or not headings.is_wide]
    if apart:
        heading = sheet.header[max(apart, key=is_text.__getitem__)]
        return (
            f"The column {quoted(heading)}, which is not read, tells them apart. Choose some rows with the "
            f"table's setting `where: {{{in_yaml(heading)}: ...}}`, or combine them into one."
        )
    if any(len(spellings(headings.ours[name])) > 1 for name in key if name in headings.ours):
        return "Capitals, spaces and times of day do not count. Label the rows apart, or combine them."
    return "Their values differ. Correct the label of one, or combine them into one."


def refuse_month_column(sheet: Sheet, spec: TableSpec, headings: Headings) -> None:
    """Raise InputError if the table could have dates, and has only a column of months.



    A month without a day would be passed over; in a diet, it would be taken for a prey.
    """
    names = {column.name for column in spec.columns}
    if "date" not in names or "date" in headings.ours or not ("day" in names or headings.is_wide):
        return
    for position in headings.others:
        if header_key(sheet.header[position]) == "month":
            fix = "Add a column 'day' for the day of the month (15 for a month's mean), or one of dates."
            raise refusal(
                sheet.label, "A month is not read as a date.", fix, f"column '{sheet.header[position]}'"
            )


def warn_of_mixed_rows(
    frame: pd.DataFrame,
    sheet: Sheet,
    spec: TableSpec,
    headings: Headings,
    unread: list[int],
    problems: Problems,
) -> None:
    """Warn where rows will be averaged that another column tells apart, as those of two lakes.

    `unread` has the positions of the columns that were not read.
    """
    by = [name for name in spec.averaged_by if name in headings.ours]
    if not by or not unread:
        return
    day = frame.groupby(by, dropna=False, sort=False).ngroup().to_numpy()
    days_with_several = int((np.bincount(day) > 1).sum())
    if not days_with_several:
        return
    clocks = [position for position in unread if _is_clock(sheet, position)]
    times = [headings.ours[name] for name in by if spec.column(name).kind == "date"] + clocks
    moment = pd.DataFrame({"day": day} | {str(position): sheet.columns[position] for position in times})
    moments = moment.groupby(list(moment), sort=False).ngroup().to_numpy()
    found = {
        position: _evidence_of_labels(sheet, spec, position, day, moments, days_with_several)
        for position in unread
        if position not in clocks
    }
    strongest = max(found.values(), default=_Evidence.NONE)
    if strongest == _Evidence.NONE:
        return
    likeliest = [position for position, evidence in found.items() if evidence == strongest]
    for position in likeliest[:_COLUMNS_TOLD]:
        heading = sheet.header[position]
        known = _known_labels(heading, spec)
        other_way = f" or {known.other_way}," if known and known.other_way else ""
        first = next(as_text(cell) for cell in sheet.columns[position] if not is_missing(cell))
        fix = (
            f"Choose some with a setting such as `where: {{{in_yaml(heading)}: {in_yaml(first)}}}`,"
            f"{other_way} or name the column under `ignore` if their mean is what you want."
        )
        label = _first_word(heading) if strongest == _Evidence.KNOWN_HEADING else quoted(heading)
        what = f"Readings of one day are averaged, whatever their {label}."
        problems.warn(sheet.label, f"column '{heading}'", what, fix)


def _is_clock(sheet: Sheet, position: int) -> bool:
    """Return whether a column holds times or dates, by its first cells or by its heading."""
    cells = [as_text(cell) for cell in sheet.columns[position][:_ROWS_LOOKED_AT]]
    is_time = any(
        _CLOCK.search(cell) or (len(cell) > _LONGEST_NUMBER and date_readings(cell)) for cell in cells
    )
    return is_time or bool(_CLOCK_HEADING.search(header_key(sheet.header[position])))


def _first_word(heading: str) -> str:
    """Return the first word of a heading, in lower case."""
    return header_key(heading).partition("_")[0]


def _known_labels(heading: str, spec: TableSpec) -> KnownLabels | None:
    """Return the kind of label among the spec's that a heading starts with, or None."""
    return next((known for known in spec.known_labels if _first_word(heading) in known.words), None)


def _evidence_of_labels(
    sheet: Sheet, spec: TableSpec, position: int, day: np.ndarray, moment: np.ndarray, days_with_several: int
) -> _Evidence:
    """Return how surely an unread column labels different series among the rows that are averaged.

    `day` numbers each row's group of rows that are averaged, and `moment` its group of one day and time.
    `days_with_several` counts the days that have more than one row.
    """
    cells = sheet.columns[position]
    names = {cell: tidy_name(as_text(cell)) for cell in set(cells) if not is_missing(cell)}
    words = sum(not is_number(cell) for cell in names)
    is_text = words > _MOST_WORDS_AMONG_NUMBERS * len(names)
    codes, _ = pd.factorize(pd.Series(list(map(names.get, cells)), dtype=object))
    values = pd.Series(codes).replace(-1, np.nan)  # a blank has the code -1
    if is_text and is_written_once(cells):
        values = values.ffill()
    values_in_a_day = values.groupby(day).nunique()
    if values_in_a_day.max() < 2:
        return _Evidence.NONE
    if _known_labels(sheet.header[position], spec):
        return _Evidence.KNOWN_HEADING

    values_recur = len(names) <= max(2, len(values) / 2)
    if not values_recur:
        return _Evidence.NONE
    varies_on_most_days = 2 * (values_in_a_day > 1).sum() >= days_with_several
    varies_at_a_moment = (values.groupby(moment).transform("nunique") > 1).to_numpy()
    days_varying_at_a_moment = np.unique(day[varies_at_a_moment]).size
    if is_text:
        is_mostly_filled = 2 * values.count() > len(values)
        if is_mostly_filled and (varies_on_most_days or days_varying_at_a_moment):
            return _Evidence.TEXT
        return _Evidence.NONE
    if 2 * days_varying_at_a_moment >= days_with_several:
        return _Evidence.NUMBERS
    # Depths, say, are a few round numbers, and nearly all of them come every day.
    same_each_day = len(names) <= _MOST_LABELS_OVER_A_DAYS * values_in_a_day.median()
    are_round = all(_WHOLE_OR_HALF.fullmatch(name) for name in names.values())
    if varies_on_most_days and same_each_day and are_round:
        return _Evidence.NUMBERS
    return _Evidence.NONE
