"""Which of a file's columns is which of ours, once columns that belong together are joined."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import accumulate, repeat

from piscivore.files.checked_tables.meaning import (
    everyday_rank,
    find_unit,
    given_unit,
    is_density_for_count,
    likeness,
    means_other,
    name_rank,
    naming,
    never_word,
    report_absent,
    split_unit,
    stem_of,
    take_apart,
)
from piscivore.files.checked_tables.spec import DATE_HEADINGS, Column, TableSettings, TableSpec
from piscivore.files.problems import Problems, did_you_mean
from piscivore.files.raw_cells.dates import date_of_parts, date_readings
from piscivore.files.raw_cells.numbers import is_number
from piscivore.files.raw_cells.text import Cell, Sheet, as_text, header_key, quoted


@dataclass(frozen=True)
class Headings:
    """The position in the file of each of our columns that it has, and of the columns left over."""

    ours: dict[str, int]
    others: list[int]
    is_wide: bool


@dataclass(frozen=True)
class Taken:
    """The heading that was read as one of our columns. `unit` is None for a column that has none."""

    heading: str
    unit: str | None
    unit_assumed: bool


def with_date_headings(spec: TableSpec) -> TableSpec:
    """Not where a date is optional and changes what a row applies to: 'Sample date' may be a mere note."""

    def widened(column: Column) -> Column:
        if column.name != "date" or (spec.key and not column.required):
            return column
        return replace(column, also=(*column.also, *DATE_HEADINGS))

    return replace(spec, columns=tuple(map(widened, spec.columns)))


def is_expected(heading: str, spec: TableSpec, layout: TableSettings) -> bool:
    key, named = header_key(heading), map(header_key, (*layout.columns.values(), *layout.where))
    return key in named or any(
        likeness(key, column) or (column.also and name_rank(heading, column) is not None)
        for column in spec.columns
    )


def find_headings(sheet: Sheet, heading: str, setting: str, problems: Problems) -> list[int]:
    """The positions of the columns that one of the table's settings names."""
    found = [at for at, theirs in enumerate(sheet.header) if theirs == heading] or [
        at for at, theirs in enumerate(sheet.header) if header_key(theirs) == header_key(heading)
    ]
    if not found:
        what = f"The setting `{setting}` names the column {quoted(heading)}, which is not in the file."
        problems.error(sheet.label, "header", what, did_you_mean(heading, sheet.header))
    return found


def find_heading(sheet: Sheet, heading: str, setting: str, problems: Problems) -> int | None:
    """The position of the one column that a setting names."""
    found = find_headings(sheet, heading, setting, problems)
    if any(sheet.columns[at] != sheet.columns[found[0]] for at in found[1:]):
        _refuse_twins(sheet, found, problems)
    return found[0] if found else None


def _refuse_twins(sheet: Sheet, twins: list[int], problems: Problems) -> None:
    what = f"{len(twins)} columns are headed {quoted(sheet.header[twins[0]])}, or nearly so."
    problems.error(sheet.label, "header", what, "Give each a heading of its own, which says what it holds.")


def match_headings(sheet: Sheet, spec: TableSpec, layout: TableSettings, problems: Problems) -> Headings:
    _check_our_names(sheet.label, spec, layout, problems)
    ignored = {at for heading in layout.ignore for at in find_headings(sheet, heading, "ignore", problems)}
    named = _named_in_settings(sheet, spec, layout, problems)
    ours = {name: at for name, at in named.items() if at is not None}
    spoken_for = {*ignored, *ours.values()}
    free = {at: header_key(text) for at, text in enumerate(sheet.header) if at not in spoken_for}
    for wanted in (3, 2, 1):
        for column in spec.columns:
            if column.name in ours or column.name in named:
                continue
            if alike := [at for at, key in free.items() if likeness(key, column) == wanted]:
                ours[column.name] = alike[0]
                del free[alike[0]]
                if len(alike) > 1:
                    _refuse_twins(sheet, alike, problems)
    # The names of a wide table come last: without a column of values, 'Lake' is a name and not their heading.
    for column in sorted(spec.columns, key=lambda one: one.name in (spec.wide or ())[:1]):
        if column.name not in named:
            _match_everyday(sheet, spec, column, ours, free, problems)
    _warn_of_copies(sheet, ours, free, problems)
    selecting = set(map(header_key, layout.where))
    others = [at for at, key in free.items() if key not in selecting]
    is_wide = spec.wide is not None and bool(others) and not {*ours, *named} & set(spec.wide)
    settled = {*ours, *named, *(spec.wide if spec.wide and is_wide else ())}
    for column in spec.given(ours).columns:
        if column.name not in settled:
            report_absent(sheet, column, others, problems)
    return Headings(_without_unclear_units(sheet, spec, layout, ours, problems), others, is_wide)


def _named_in_settings(
    sheet: Sheet, spec: TableSpec, layout: TableSettings, problems: Problems
) -> dict[str, int | None]:
    """The setting `columns`, unless it gives a heading that plainly means something else."""
    named: dict[str, int | None] = {}
    for name, theirs in layout.columns.items():
        at = named[name] = find_heading(sheet, theirs, "columns", problems)
        column = next((one for one in spec.columns if one.name == name), None)
        if at is None or column is None:
            continue
        heading, place = sheet.header[at], f"column '{sheet.header[at]}'"
        stands_in = [
            one for one in spec.columns if one.name in column.unless and one.name not in layout.columns
        ]
        is_other = means_other(heading, column) or name_rank(heading, column) is None
        if real := next((one for one in stands_in if is_other and _is_named(heading, one)), None):
            named[real.name] = named.pop(name)
            what = f"The setting `columns` takes it for '{name}'. It was read as what it says, '{real.name}'."
            problems.warn(sheet.label, place, what, "Remove that setting.")
        elif is_density_for_count(heading, column):
            what = f"The setting `columns` takes it for '{name}', but it is a density and not a count."
            problems.error(sheet.label, place, what, "Give the number in the whole water.")
        elif word := never_word(heading, column):
            what = f"The setting `columns` takes it for '{name}', though its heading says {quoted(word)}."
            problems.warn(sheet.label, place, what, f"Check that it is this: {column.description}")
    return named


def _is_named(heading: str, column: Column) -> bool:
    return bool(likeness(header_key(heading), column)) or everyday_rank(heading, column) is not None


def _match_everyday(
    sheet: Sheet,
    spec: TableSpec,
    column: Column,
    ours: dict[str, int],
    free: dict[int, str],
    problems: Problems,
) -> None:
    """Move the likeliest everyday heading of a column, if there is one, from `free` to `ours`."""
    names, values = spec.wide or ("", "")
    own = ours.get(column.name)
    lacks_values = column.name == names and not {values, *spec.column(values).unless} & set(ours)
    if (own is not None and stem_of(column) not in column.also) or lacks_values:
        return
    if column.kind == "date" and "day" in ours:
        return
    ranks = {at: rank for at in free if (rank := everyday_rank(sheet.header[at], column)) is not None}
    if column.kind == "date":
        ranks = {at: rank for at, rank in ranks.items() if not rank or _holds_dates(sheet, at)}
    if own is not None:
        ranks = {at: rank for at, rank in ranks.items() if rank < column.also.index(stem_of(column))}
    rivals = _one_in_each_unit(sheet, sorted(ranks, key=ranks.__getitem__))
    if not rivals or (column.name == values and own is None and names not in ours and len(rivals) > 1):
        return
    best = ours[column.name] = rivals[0]
    del free[best]
    tied = [at for at in rivals if ranks[at] == ranks[best]]
    fix = f"Say which with the table's setting `columns`, as in {naming(column.name, sheet.header[best])}."
    if len(tied) > 1 and column.required:
        listed = ", ".join(quoted(sheet.header[at]) for at in tied[:20]) + ", ..." * (len(tied) > 20)
        if sheet.header[tied[0]] == sheet.header[tied[1]]:
            _refuse_twins(sheet, tied, problems)
        else:
            problems.error(
                sheet.label, "header", f"{len(tied)} columns could be '{column.name}': {listed}.", fix
            )
    elif (passed_over := tied[1] if len(tied) > 1 else own) is not None:
        taken, left = quoted(sheet.header[best]), quoted(sheet.header[passed_over])
        what = f"{taken} was read as '{column.name}', and not {left}."
        problems.warn(sheet.label, "header", what, fix)


def _one_in_each_unit(sheet: Sheet, positions: list[int]) -> list[int]:
    """Without the columns that only repeat an earlier one in another unit."""
    units: dict[str, object] = {}
    parts = {at: take_apart(sheet.header[at]) for at in positions}
    return [at for at in positions if units.setdefault(parts[at].stem, parts[at].unit) == parts[at].unit]


def _holds_dates(sheet: Sheet, at: int) -> bool:
    return any(date_readings(as_text(cell)) for cell in sheet.columns[at][:100])


def _warn_of_copies(sheet: Sheet, ours: dict[str, int], free: dict[int, str], problems: Problems) -> None:
    """R and pandas save a heading that appears twice as `weight` and `weight.1`."""
    read = {sheet.header[at]: name for name, at in ours.items()}
    for at in free:
        if (first := re.sub(r"(?<=\D)\.\d$", "", sheet.header[at])) in read and first != sheet.header[at]:
            what = f"This is a second column {quoted(first)}; only the first was read."
            fix = f"Name this one under `ignore`, or read it with {naming(read[first], sheet.header[at])}."
            problems.warn(sheet.label, f"column '{sheet.header[at]}'", what, fix)


def _without_unclear_units(
    sheet: Sheet, spec: TableSpec, layout: TableSettings, ours: dict[str, int], problems: Problems
) -> dict[str, int]:
    """A bare `ration` is as likely to be in percent as in grams."""
    clear = dict(ours)
    for name, at in ours.items():
        heading, parts = sheet.header[at], take_apart(sheet.header[at])
        rival = f"{parts.stem}_percent"
        is_bare = not (parts.unit or parts.is_percent) and name not in (*layout.columns, *layout.units)
        if is_bare and any(one.name == rival for one in spec.columns) and name != rival:
            fix = f"Rename it, or set {naming(rival, heading)} or {naming(name, heading)}."
            problems.error(sheet.label, f"column '{heading}'", f"It could be {name} or {rival}.", fix)
            del clear[name]
    return clear


def _check_our_names(label: str, spec: TableSpec, layout: TableSettings, problems: Problems) -> None:
    names = [column.name for column in spec.columns]
    settings: dict[str, Iterable[str]] = {"units": layout.units, "relabel": layout.relabel}
    if not spec.keep_others:
        settings["columns"] = layout.columns
    for setting, given in settings.items():
        for name in given:
            if name not in names:
                what = f"{quoted(name)} is not one of our columns for a table of {spec.name}."
                problems.error(label, f"setting `{setting}`", what, did_you_mean(name, names))


def describe_taken(
    sheet: Sheet, spec: TableSpec, layout: TableSettings, headings: Headings
) -> dict[str, Taken]:
    taken = {}
    for column in spec.columns:
        if column.name in headings.ours:
            heading, doubts = sheet.header[headings.ours[column.name]], Problems()
            unit = given_unit(sheet.label, heading, column, layout, doubts)
            taken[column.name] = Taken(heading, unit.symbol if unit else None, bool(unit and doubts.warnings))
    return taken


DATE_PARTS = {
    **dict.fromkeys(["year", "yr", "yyyy", "yy"], "year"),
    **dict.fromkeys(["month", "mon", "mo", "mm"], "month"),
    **dict.fromkeys(["day", "dy", "dd", "day_of_month"], "day"),
    **dict.fromkeys(["doy", "yday", "jday", "day_of_year", "julian", "julian_day", "daynum"], "day of year"),
}


def rearranged(sheet: Sheet, spec: TableSpec, layout: TableSettings, problems: Problems) -> Sheet:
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


def _filled_down(sheet: Sheet, layout: TableSettings, problems: Problems) -> Sheet:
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


def _with_one_date(sheet: Sheet, spec: TableSpec, layout: TableSettings) -> Sheet:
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
