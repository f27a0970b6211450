"""Which of a file's columns is which of ours, once columns that belong together are joined."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import accumulate, repeat

from piscivore.files.checked_tables.meaning import (
    Likeness,
    everyday_rank,
    find_unit,
    given_unit,
    is_density_for_count,
    likeness,
    name_rank,
    naming,
    never_word,
    report_absent,
    split_unit,
    stem_of,
    take_apart,
)
from piscivore.files.checked_tables.spec import DATE_HEADINGS, Column, TableSettings, TableSpec
from piscivore.files.problems import Problems, did_you_mean, first_few
from piscivore.files.raw_cells.dates import (
    MIDDLE_OF_MONTH,
    MONTH_ADVICE,
    MONTH_ORDERS,
    date_of_parts,
    date_readings,
)
from piscivore.files.raw_cells.first_look import holds_dates
from piscivore.files.raw_cells.numbers import is_number
from piscivore.files.raw_cells.text import Cell, Sheet, as_text, header_key, is_empty, quoted

DATE_PARTS = {
    **dict.fromkeys(["year", "yr", "yyyy", "yy"], "year"),
    **dict.fromkeys(["month", "mon", "mo", "mm"], "month"),
    **dict.fromkeys(["day", "dy", "dd", "day_of_month"], "day"),
    **dict.fromkeys(["doy", "yday", "jday", "day_of_year", "julian", "julian_day", "daynum"], "day of year"),
}

_HOUR_HEADINGS = ("hh", "hr", "hour")
_ROWS_LOOKED_AT = 100
_SAYS_DATE = re.compile(r"(?<!up)(?<!vali)(?<!candi)dat(?:e(?!d)|um)|fecha")
# The date of something else than the catch or the reading.
_OTHER_DATE = re.compile(r"birth|hatch|stock|enter|entry|aged|ag(?:e)?ing|modif|creat|edit|load|process")


@dataclass(frozen=True)
class Headings:
    """This says what a file's columns are, by their positions from 0.

    `ours` has the position of each of our columns that the file has, and `others` those left over.
    `is_wide` says that those are headed by names, as of prey, and hold the values. By our name,
    `averaged` has the columns of the setting `mean_of`, and `second` those of `second_columns`. `count` is
    the column of the setting `count`.
    """

    ours: dict[str, int]
    others: list[int]
    is_wide: bool
    averaged: dict[str, list[int]] = field(default_factory=dict)
    second: dict[str, int] = field(default_factory=dict)
    count: int | None = None


@dataclass(frozen=True)
class Taken:
    """This is the heading that was read as one of our columns. `unit` is None for a column that has none."""

    heading: str
    unit: str | None
    unit_assumed: bool


def with_date_headings(spec: TableSpec) -> TableSpec:
    """Return the spec with the usual headings of a date added to the names that its column `date` goes by.

    They are not added where a date is optional and changes what a row applies to: there, 'Sample date'
    may be a mere note.
    """

    def widened(column: Column) -> Column:
        """Return the column with the usual headings of a date, if it is to have them, and else as it is."""
        if column.name != "date" or (spec.key and not column.required):
            return column
        return replace(column, also=(*column.also, *DATE_HEADINGS))

    return replace(spec, columns=tuple(map(widened, spec.columns)))


def is_expected(heading: str, spec: TableSpec, layout: TableSettings) -> bool:
    """Return whether a text is a heading that the settings name, or that one of our columns goes by."""
    key = header_key(heading)
    if key in map(header_key, (*_headings_read(layout), *layout.where, *layout.one_row_per)):
        return True
    for column in spec.columns:
        if likeness(key, column) or (column.also and name_rank(heading, column) is not None):
            return True
    return False


def _headings_read(layout: TableSettings) -> list[str]:
    """Return the headings that the settings `columns`, `mean_of`, `second_columns` and `count` name."""
    averaged = [heading for headings in layout.mean_of.values() for heading in headings]
    counted = [layout.count] if layout.count else []
    return [*layout.columns.values(), *averaged, *layout.second_columns.values(), *counted]


def positions_of(sheet: Sheet, heading: str) -> list[int]:
    """Return the positions of the columns with this heading: exactly, or else but for case and marks."""
    exact = [position for position, theirs in enumerate(sheet.header) if theirs == heading]
    key = header_key(heading)
    return exact or [position for position, theirs in enumerate(sheet.header) if header_key(theirs) == key]


def find_headings(sheet: Sheet, heading: str, setting: str, problems: Problems) -> list[int]:
    """Return the positions of the columns with this heading.

    If there is none, an error names `setting`, the table's setting that asked for it.
    """
    found = positions_of(sheet, heading)
    if not found:
        what = f"The setting `{setting}` names the column {quoted(heading)}, which is not in the file."
        problems.error(sheet.label, "header", what, did_you_mean(heading, sheet.header))
    return found


def find_heading(sheet: Sheet, heading: str, setting: str, problems: Problems) -> int | None:
    """Return the position of the one column with this heading, which the table's `setting` names.

    An error is recorded if there is none, which gives None, or if several differ in their cells.
    """
    found = find_headings(sheet, heading, setting, problems)
    if any(sheet.columns[position] != sheet.columns[found[0]] for position in found[1:]):
        _refuse_twins(sheet, found, problems)
    return found[0] if found else None


def _refuse_twins(sheet: Sheet, twins: list[int], problems: Problems) -> None:
    """Record the error that the columns at these positions have the same heading."""
    what = f"{len(twins)} columns are headed {quoted(sheet.header[twins[0]])}, or nearly so."
    problems.error(sheet.label, "header", what, "Give each a heading of its own, which says what it holds.")


def match_headings(sheet: Sheet, spec: TableSpec, layout: TableSettings, problems: Problems) -> Headings:
    """Return which of the file's columns is which of ours, and report those that are missing or in doubt.

    The setting `columns` counts first, then our own names, and then everyday headings.
    """
    _check_our_names(sheet.label, spec, layout, problems)
    ignored = {
        position
        for heading in layout.ignore
        for position in find_headings(sheet, heading, "ignore", problems)
    }
    named = _named_in_settings(sheet, spec, layout, problems)
    averaged = {name: _found(sheet, group, "mean_of", problems) for name, group in layout.mean_of.items()}
    named |= {name: group[0] if group else None for name, group in averaged.items()}
    named |= dict.fromkeys(layout.without)
    second = {
        name: position
        for name, heading in layout.second_columns.items()
        for position in _found(sheet, [heading], "second_columns", problems)
    }
    count = find_heading(sheet, layout.count, "count", problems) if layout.count else None
    ours = {name: position for name, position in named.items() if position is not None}
    spoken_for = {*ignored, *ours.values(), *second.values(), count}.union(*averaged.values())
    free = {
        position: header_key(text) for position, text in enumerate(sheet.header) if position not in spoken_for
    }
    _match_the_rest(
        sheet, spec, [column for column in spec.columns if column.name not in named], ours, free, problems
    )
    _warn_of_copies(sheet, ours, free, problems)

    selecting = set(map(header_key, (*layout.where, *layout.one_row_per)))
    others = [position for position, key in free.items() if key not in selecting]
    settled = {*ours, *named}
    is_wide = False
    if spec.wide and others and (settled - set(layout.without)).isdisjoint(spec.wide):
        is_wide = True
        settled.update(spec.wide)
    for column in spec.given(ours).columns:
        is_melted = is_wide and column.name in (spec.wide or ())
        if column.name not in settled:
            report_absent(sheet, column, others, problems)
        elif column.required and column.name in layout.without and not is_melted:
            what = f"A table of {spec.name} needs the column '{column.name}'."
            problems.error(sheet.label, "setting `without`", what, "Add the column, and remove it here.")
    ours = _without_unclear_units(sheet, spec, layout, ours, problems)
    return Headings(ours, others, is_wide, averaged, second, count)


def _found(sheet: Sheet, headings: list[str], setting: str, problems: Problems) -> list[int]:
    """Return the positions of the headings that a setting names. One that is not there is an error."""
    positions = (find_heading(sheet, heading, setting, problems) for heading in headings)
    return [position for position in positions if position is not None]


def _match_the_rest(
    sheet: Sheet,
    spec: TableSpec,
    unnamed: list[Column],
    ours: dict[str, int],
    free: dict[int, str],
    problems: Problems,
) -> None:
    """Move the headings of the columns that no setting names (`unnamed`) from `free` to `ours`.

    `ours` has positions by our name, and `free` the keys of the unused headings by position. An empty column
    is never chosen over a filled one, and is taken only as a blank column of a form.
    """
    filled = {position: key for position, key in free.items() if not is_empty(sheet.columns[position])}
    empty = {position: key for position, key in free.items() if position not in filled}
    _match_our_names(sheet, unnamed, ours, filled, problems)
    # The names of a wide table come last: without a column of values, 'Lake' is a name and not their heading.
    names_column = spec.wide[0] if spec.wide else None
    for column in sorted(unnamed, key=lambda column: column.name == names_column):
        _match_everyday(sheet, spec, column, ours, filled, problems)
        if column.name == "date" and {"date", "day"}.isdisjoint(ours):
            _match_only_dates(sheet, column, ours, filled)
    on_form = [
        column for column in unnamed if (column.required and column.blank_ok) or column.name in empty.values()
    ]
    _match_our_names(sheet, on_form, ours, empty, problems)
    for column in on_form:
        if column.name not in ours:
            _match_everyday(sheet, spec, column, ours, empty, problems)
    for position in ours.values():
        free.pop(position, None)
    for position in set(free) - set(filled) - set(empty):
        del free[position]  # it gave way to a likelier heading, which has been told


def _match_only_dates(sheet: Sheet, column: Column, ours: dict[str, int], free: dict[int, str]) -> None:
    """Move the only `free` column that holds dates to `ours`, if its heading says date in any form."""
    if not set(DATE_HEADINGS) <= set(column.also) or not any(map(_SAYS_DATE.search, free.values())):
        return
    dated = [position for position in free if holds_dates(sheet.columns[position])]
    if len(dated) != 1:
        return
    key = free[dated[0]]
    if _SAYS_DATE.search(key) and not _OTHER_DATE.search(key) and not never_word(key, column):
        ours[column.name] = dated[0]
        del free[dated[0]]


def _match_our_names(
    sheet: Sheet, columns: list[Column], ours: dict[str, int], free: dict[int, str], problems: Problems
) -> None:
    """Move each heading that is the own name of one of `columns` from `free` to `ours`, the nearest first.

    `ours` has positions by our name, and `free` the keys of the unused headings by position.
    """
    for wanted in (Likeness.SAME, Likeness.OTHER_UNIT, Likeness.NO_UNIT):
        for column in columns:
            if column.name in ours:
                continue
            alike = [position for position, key in free.items() if likeness(key, column) == wanted]
            if alike:
                ours[column.name] = alike[0]
                del free[alike[0]]
            if len(alike) > 1:
                _refuse_twins(sheet, alike, problems)


def _named_in_settings(
    sheet: Sheet, spec: TableSpec, layout: TableSettings, problems: Problems
) -> dict[str, int | None]:
    """Return the position of each column in the setting `columns`, by our name; None if it is not there.

    A heading that plainly means something else is reported, and is read as that where it can stand in.
    """
    named: dict[str, int | None] = {}
    for name, theirs in layout.columns.items():
        position = find_heading(sheet, theirs, "columns", problems)
        named[name] = position
        column = next((column for column in spec.columns if column.name == name), None)
        if position is None or column is None:
            continue
        heading = sheet.header[position]
        place = f"column '{heading}'"
        real = _stand_in_named(heading, column, spec, layout)
        word = never_word(heading, column)
        if real:
            named[real.name] = named.pop(name)
            what = f"The setting `columns` takes it for '{name}'. It was read as what it says, '{real.name}'."
            problems.warn(sheet.label, place, what, "Remove that setting.")
        elif is_density_for_count(heading, column):
            what = f"The setting `columns` takes it for '{name}', but it is a density and not a count."
            problems.error(sheet.label, place, what, "Give the number in the whole water.")
        elif word:
            what = f"The setting `columns` takes it for '{name}', though its heading says {quoted(word)}."
            problems.warn(sheet.label, place, what, f"Check that it is this: {column.description}")
    return named


def _stand_in_named(heading: str, column: Column, spec: TableSpec, layout: TableSettings) -> Column | None:
    """Return the column among `column.unless` that a heading names in place of `column`, or None."""
    if everyday_rank(heading, column) is not None:
        return None
    for other in spec.columns:
        if other.name not in column.unless or other.name in layout.columns:
            continue
        if likeness(header_key(heading), other) or everyday_rank(heading, other) is not None:
            return other
    return None


def _match_everyday(
    sheet: Sheet,
    spec: TableSpec,
    column: Column,
    ours: dict[str, int],
    free: dict[int, str],
    problems: Problems,
) -> None:
    """Move the likeliest everyday heading of a column, if there is one, from `free` to `ours`.

    `ours` has positions by our name, and `free` the keys of the unused headings by position. A column that
    has a heading already gives it up only for one that `Column.also` lists before our own name.
    """
    names, values = spec.wide or ("", "")
    earlier = ours.get(column.name)
    if earlier is not None and stem_of(column) not in column.also:
        return
    if column.name == names and {values, *spec.column(values).unless}.isdisjoint(ours):
        return  # without a column of values, the headings are themselves the names
    if column.kind == "date" and "day" in ours:
        return
    ranks = _everyday_ranks(sheet, column, free)
    if earlier is not None:
        ranks = {
            position: rank for position, rank in ranks.items() if rank < column.also.index(stem_of(column))
        }
    rivals = _one_in_each_unit(sheet, sorted(ranks, key=ranks.__getitem__))
    if not rivals:
        return
    if column.name == values and earlier is None and names not in ours and len(rivals) > 1:
        return  # several columns of values make a wide table
    best = rivals[0]
    ours[column.name] = best
    del free[best]
    tied = [position for position in rivals if ranks[position] == ranks[best]]
    _report_choice(sheet, column, tied, earlier, problems)


def _everyday_ranks(sheet: Sheet, column: Column, positions: Iterable[int]) -> dict[int, int]:
    """Return the rank (0 is the likeliest), by position, of each heading that the column goes by.

    For a date, any but the likeliest heading must also have dates under it.
    """
    ranks = {}
    for position in positions:
        rank = everyday_rank(sheet.header[position], column)
        if rank is None:
            continue
        if column.kind != "date" or rank == 0 or _holds_dates(sheet, position):
            ranks[position] = rank
    return ranks


def _report_choice(
    sheet: Sheet, column: Column, tied: list[int], earlier: int | None, problems: Problems
) -> None:
    """Report that the first of the `tied` positions was taken over the others, or over an `earlier` match.

    A tie for a required column is an error, and the rest are warnings. Without a rival nothing is said.
    """
    headings = [sheet.header[position] for position in tied]
    fix = f"Say which with the table's setting `columns`, as in {naming(column.name, headings[0])}."
    if len(tied) > 1 and column.required:
        if headings[0] == headings[1]:
            _refuse_twins(sheet, tied, problems)
        else:
            listed = first_few([quoted(heading) for heading in headings])
            what = f"{len(tied)} columns could be '{column.name}': {listed}."
            problems.error(sheet.label, "header", what, fix)
        return
    passed_over = tied[1] if len(tied) > 1 else earlier
    if passed_over is not None:
        left = sheet.header[passed_over]
        what = f"{quoted(headings[0])} was read as '{column.name}', and not {quoted(left)}."
        problems.warn(sheet.label, "header", what, fix)


def _one_in_each_unit(sheet: Sheet, positions: list[int]) -> list[int]:
    """Return the positions without those of columns that only repeat an earlier one in another unit."""
    first_units: dict[str, object] = {}
    kept = []
    for position in positions:
        parts = take_apart(sheet.header[position])
        first_unit = first_units.setdefault(parts.stem, parts.unit)
        if parts.unit == first_unit:
            kept.append(position)
    return kept


def _holds_dates(sheet: Sheet, position: int) -> bool:
    """Return whether one of the first cells of the column at this position can be a date."""
    return any(date_readings(as_text(cell)) for cell in sheet.columns[position][:_ROWS_LOOKED_AT])


def _warn_of_copies(sheet: Sheet, ours: dict[str, int], free: dict[int, str], problems: Problems) -> None:
    """Warn of each unused (`free`) column that is a second one of a heading that was read.



    R and pandas save a heading that appears twice as `weight` and `weight.1`.
    """
    read = {sheet.header[position]: name for name, position in ours.items()}
    for position in free:
        heading = sheet.header[position]
        first = re.sub(r"(?<=\D)\.\d$", "", heading)
        if first != heading and first in read:
            what = f"This is a second column {quoted(first)}; only the first was read."
            fix = f"Name this one under `ignore`, or read it with {naming(read[first], heading)}."
            problems.warn(sheet.label, f"column '{heading}'", what, fix)


def _without_unclear_units(
    sheet: Sheet, spec: TableSpec, layout: TableSettings, ours: dict[str, int], problems: Problems
) -> dict[str, int]:
    """Return `ours` without each column whose heading fits two of our units, and record an error for it.



    A bare `ration` is as likely to be in percent as in grams.
    """
    clear = dict(ours)
    for name, position in ours.items():
        heading = sheet.header[position]
        parts = take_apart(heading)
        rival = f"{parts.stem}_percent"
        is_bare = not (parts.unit or parts.is_percent) and name not in (
            *layout.columns,
            *layout.units,
            *layout.mean_of,
        )
        if is_bare and any(column.name == rival for column in spec.columns) and name != rival:
            fix = f"Rename it, or set {naming(rival, heading)} or {naming(name, heading)}."
            problems.error(sheet.label, f"column '{heading}'", f"It could be {name} or {rival}.", fix)
            del clear[name]
    return clear


def _check_our_names(label: str, spec: TableSpec, layout: TableSettings, problems: Problems) -> None:
    """Record an error for each name in the settings that should be one of our columns, and is not."""
    names = [column.name for column in spec.columns]
    settings: dict[str, Iterable[str]] = {
        "units": layout.units,
        "relabel": layout.relabel,
        "without": layout.without,
        "mean_of": layout.mean_of,
        "second_columns": layout.second_columns,
    }
    if not spec.keep_others:
        settings["columns"] = layout.columns
    for setting, given in settings.items():
        for name in given:
            if name not in names:
                what = f"{quoted(name)} is not one of our columns for a table of {spec.name}."
                problems.error(label, f"setting `{setting}`", what, did_you_mean(name, names))
    for column in spec.columns:
        if column.name in layout.mean_of and column.kind != "number":
            what = f"'{column.name}' is not a measurement, so it has no mean."
            problems.error(label, "setting `mean_of`", what, "Name one column under `columns`.")


def describe_taken(
    sheet: Sheet, spec: TableSpec, layout: TableSettings, headings: Headings
) -> dict[str, Taken]:
    """Return the heading and the unit in the file of each of our columns that it has, by our name."""
    taken = {}
    for column in spec.columns:
        if column.name in headings.ours:
            heading = sheet.header[headings.ours[column.name]]
            doubts = Problems()
            unit = given_unit(sheet.label, heading, column, layout, doubts)
            taken[column.name] = Taken(heading, unit.symbol if unit else None, bool(unit and doubts.warnings))
    return taken


def rearranged(sheet: Sheet, spec: TableSpec, layout: TableSettings, problems: Problems) -> Sheet:
    """Return the sheet with a row of units in its header, labels filled down, and a date's parts joined."""
    sheet = _with_units_in_header(sheet)
    sheet = _filled_down(sheet, layout, problems)
    return _with_one_date(sheet, spec, layout, problems)


def _with_units_in_header(sheet: Sheet) -> Sheet:
    """Return the sheet with a first row of units, such as '(g)', moved into the header, if it has one."""
    first = [as_text(column[0]) for column in sheet.columns if column]
    units = [cell if find_unit(cell) or header_key(cell) == "percent" else "" for cell in first]
    others = [cell for cell, unit in zip(first, units, strict=True) if not unit and cell[:1] not in "(["]
    # F may be a sex and m a name, but a row of data has a number in it, and a unit has numbers under it.
    if not any(units) or any(letter.isdigit() for cell in others for letter in cell):
        return sheet
    if not all(any(map(is_number, cells)) for cells, unit in zip(sheet.columns, units, strict=True) if unit):
        return sheet
    units = [
        "" if header_key(heading) in DATE_PARTS else unit  # 'yr' under a year is no unit of age
        for heading, unit in zip(sheet.header, units, strict=True)
    ]
    header = tuple(
        f"{heading} ({unit.strip('()[]')})" if unit and not split_unit(header_key(heading))[1] else heading
        for heading, unit in zip(sheet.header, units, strict=True)
    )
    merged = {
        new: sheet.merged[old] for old, new in zip(sheet.header, header, strict=True) if old in sheet.merged
    }
    return replace(sheet, header=header, merged=merged).keep(range(1, len(sheet.rows)))


def _or_above(above: Cell, cell: Cell) -> Cell:
    """Return a cell, or the one above it if it is blank."""
    return above if cell == "" else cell


def _filled_down(sheet: Sheet, layout: TableSettings, problems: Problems) -> Sheet:
    """Return the sheet with each blank in the columns of the setting `fill_down` given the label above it.

    A row that holds nothing but such labels has then done its work, and is left out.
    """
    labels = {
        position
        for heading in layout.fill_down
        for position in find_headings(sheet, heading, "fill_down", problems)
    }
    if not labels:
        return sheet
    rest = [cells for position, cells in enumerate(sheet.columns) if position not in labels]
    columns = tuple(
        list(accumulate(cells, _or_above)) if position in labels else cells
        for position, cells in enumerate(sheet.columns)
    )
    used = [row for row in range(len(sheet.rows)) if any(cells[row] != "" for cells in rest)]
    return replace(sheet, columns=columns).keep(used)


def _with_one_date(sheet: Sheet, spec: TableSpec, layout: TableSettings, problems: Problems) -> Sheet:
    """Return the sheet with its year, month and day, or year and day of the year, joined in a last column.

    It is unchanged if it has a date already, or the spec has none. A year and a month alone give the 15th,
    where the table needs a date or the setting `date_order` asks for that.
    """
    date = next((column for column in spec.columns if column.name == "date"), None)
    spoken_for = set(map(header_key, (*layout.ignore, *_headings_read(layout))))
    free = {
        position: text for position, text in enumerate(sheet.header) if header_key(text) not in spoken_for
    }
    if date is None or "date" in (*layout.columns, *layout.without):
        return sheet
    if any(likeness(take_apart(text).stem, date) for text in free.values()):
        return sheet
    used = _date_parts(free)
    is_monthly = used is None
    if is_monthly:
        used = _month_parts(sheet, free, spec, layout)
    if used is None:
        return sheet
    part_columns = [repeat(None) if position is None else sheet.columns[position] for position in used]
    if is_monthly:
        part_columns.append([str(MIDDLE_OF_MONTH)] * len(sheet.rows))
    if is_monthly and layout.date_order not in MONTH_ORDERS:
        what = "There is a year and a month but no day, so each row was dated the 15th."
        problems.warn(sheet.label, "header", what, MONTH_ADVICE)
    cells = list(zip(*part_columns, strict=False))
    joined = {three: date_of_parts(*three) for three in set(cells)}
    needed = {
        *map(header_key, (*layout.where, *layout.one_row_per)),
        *(column.name for column in spec.columns if column.required),
    }
    kept = [
        position
        for position, text in enumerate(sheet.header)
        if position not in used or header_key(text) in needed
    ]
    heading = f"date ({', '.join(sheet.header[position] for position in used if position is not None)})"
    return replace(
        sheet,
        header=(*(sheet.header[position] for position in kept), heading),
        columns=(*(sheet.columns[position] for position in kept), [joined[three] for three in cells]),
    )


def _parts_named(headings: dict[int, str]) -> dict[str, int]:
    """Return the position of each part of a date, such as the month, that one of the headings names.

    An 'mm' that follows the hour, or comes after another heading of the month, is the minute.
    """
    keys = {position: header_key(heading) for position, heading in headings.items()}
    parts: dict[str, int] = {}
    for position, key in keys.items():
        if key == "mm" and ("month" in parts or keys.get(position - 1) in _HOUR_HEADINGS):
            continue
        if key in DATE_PARTS:
            parts[DATE_PARTS[key]] = position
    return parts


def _date_parts(headings: dict[int, str]) -> list[int | None] | None:
    """Return the positions of the year, the month and the day, or None if the headings make no date.

    The year's is None if there is no year, and the month's if the day counts through the year.
    """
    parts = _parts_named(headings)
    if "month" in parts and "day" in parts:
        return [parts.get("year"), parts["month"], parts["day"]]
    if "year" in parts and "day of year" in parts and "day" not in parts:
        return [parts["year"], None, parts["day of year"]]
    return None


def _month_parts(
    sheet: Sheet, headings: dict[int, str], spec: TableSpec, layout: TableSettings
) -> list[int | None] | None:
    """Return the positions of the year and the month among `headings`, if they are to give the date."""
    parts = _parts_named(headings)
    if set(parts) != {"year", "month"}:
        return None
    if layout.date_order not in MONTH_ORDERS:
        date = spec.column("date")
        needs_time = date.required or any(column.name == "day" for column in spec.columns)
        has_time = "day" in layout.columns or any(
            everyday_rank(heading, date) is not None or holds_dates(sheet.columns[position])
            for position, heading in headings.items()
        )
        if has_time or not needs_time:
            return None
    return [parts["year"], parts["month"]]
