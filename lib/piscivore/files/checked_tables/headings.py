"""Which of a file's columns is which of ours, and in what unit."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from fnmatch import fnmatchcase

from piscivore.files.checked_tables.heading_parts import take_apart
from piscivore.files.checked_tables.layout import Layout
from piscivore.files.checked_tables.spec import Column, TableSpec
from piscivore.files.checked_tables.units import UNITS, Unit, find_unit, split_unit
from piscivore.files.problems import Problems, did_you_mean
from piscivore.files.raw_cells.cells import Sheet
from piscivore.files.raw_cells.text import header_key, quoted

_HEADINGS_TOLD = 20
# These only make a suggestion: a column is never read under a guessed name.
_SYNONYMS = {
    **dict.fromkeys(["initial", "first", "begin", "starting"], "start"),
    **dict.fromkeys(["final", "last", "stop", "ending"], "end"),
    **dict.fromkeys(["mass", "wt"], "weight"),
    "temp": "temperature",
}
_IDLE_WORDS = {"sample", "sampling", "water", "mean"}


@dataclass(frozen=True)
class Headings:
    """The position in the file of each of our columns that it has, and of the columns left over."""

    ours: dict[str, int]
    others: list[int]
    is_wide: bool


def _squeezed(key: str) -> str:
    return key.replace("_", "")


def unit_of(column: Column) -> Unit | None:
    return split_unit(column.name)[1] if column.kind == "number" else None


def _likeness(key: str, column: Column) -> int:
    """3 for our own name, 2 for it with another unit, 1 for it without a unit, else 0."""
    if _squeezed(key) == _squeezed(column.name):
        return 3
    if column.kind == "date" and _squeezed(key) == _squeezed(column.name) + "time":
        return 1
    if column.kind == "number" and key == f"{column.name}_percent":
        return 2
    if not (unit := unit_of(column)):
        return 0
    stem = _squeezed(split_unit(column.name)[0])
    their_stem, their_unit = split_unit(key)
    if their_unit and their_unit.quantity == unit.quantity and _squeezed(their_stem) == stem:
        return 2
    return int(_squeezed(key) == stem)


def _means_other(heading: str, column: Column) -> bool:
    """Whether a heading has one of the column's `never` words, or a unit of another quantity."""
    words = header_key(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).split("_")
    if any(fnmatchcase(word, never) for word in words for never in column.never):
        return True
    return _foreign_unit(heading, column) is not None


def _everyday_rank(heading: str, column: Column) -> int | None:
    """The place of a heading among those that the column also goes by."""
    stem = _squeezed(take_apart(heading).stem)
    for rank, name in enumerate(column.also):
        if fnmatchcase(stem, re.sub(r"[^\w*]|_", "", name.lower())):
            return None if _means_other(heading, column) else rank
    return None


def is_expected(key: str, spec: TableSpec, layout: Layout) -> bool:
    named = map(header_key, (*layout.columns.values(), *layout.where))
    return key in named or any(
        _likeness(key, column) or _everyday_rank(key, column) is not None for column in spec.columns
    )


def find_heading(sheet: Sheet, heading: str, setting: str, problems: Problems) -> int | None:
    """The position of a column that one of the table's settings names."""
    keys = [header_key(theirs) for theirs in sheet.header]
    if header_key(heading) in keys:
        return keys.index(header_key(heading))
    what = f"The setting `{setting}` names the column {quoted(heading)}, which is not in the file."
    problems.error(sheet.label, "header", what, did_you_mean(heading, sheet.header))
    return None


def match_headings(sheet: Sheet, spec: TableSpec, layout: Layout, problems: Problems) -> Headings:
    _check_our_names(sheet.label, spec, layout, problems)
    taken = {find_heading(sheet, heading, "ignore", problems) for heading in layout.ignore}
    named = {
        ours: find_heading(sheet, theirs, "columns", problems) for ours, theirs in layout.columns.items()
    }
    ours = {name: at for name, at in named.items() if at is not None}
    free = {
        at: header_key(text) for at, text in enumerate(sheet.header) if at not in {*taken, *ours.values()}
    }
    for likeness in (3, 2, 1):
        for column in spec.columns:
            alike = [at for at, key in free.items() if _likeness(key, column) == likeness]
            if alike and column.name not in ours and column.name not in named:
                ours[column.name] = alike[0]
                del free[alike[0]]
                if len(alike) > 1:
                    what = f"{len(alike)} columns are headed {quoted(sheet.header[alike[0]])}, or nearly so."
                    problems.error(sheet.label, "header", what, "Keep one, and rename or delete the others.")
    for column in spec.columns:
        if column.also and column.name not in ours and column.name not in named:
            ranks = {
                at: rank for at in free if (rank := _everyday_rank(sheet.header[at], column)) is not None
            }
            if ranks:
                ours[column.name] = min(ranks, key=ranks.__getitem__)
                del free[ours[column.name]]
    selecting = set(map(header_key, layout.where))
    others = [at for at, key in free.items() if key not in selecting]
    is_wide = spec.wide is not None and bool(others) and not {*ours, *named} & set(spec.wide)
    settled = {*ours, *named, *(spec.wide if spec.wide and is_wide else ())}
    for column in spec.columns:
        if column.name not in settled:
            _report_absent(sheet, column, others, problems)
    return Headings(_without_unclear_units(sheet, spec, layout, ours, problems), others, is_wide)


def _without_unclear_units(
    sheet: Sheet, spec: TableSpec, layout: Layout, ours: dict[str, int], problems: Problems
) -> dict[str, int]:
    """A bare `ration` is as likely to be in percent as in grams."""
    clear = dict(ours)
    for name, at in ours.items():
        heading, rival = sheet.header[at], f"{header_key(sheet.header[at])}_percent"
        if name not in (*layout.columns, *layout.units) and any(one.name == rival for one in spec.columns):
            fix = f"Rename it, or set {_naming(rival, heading)} or {_naming(name, heading)}."
            problems.error(sheet.label, f"column '{heading}'", f"It could be {name} or {rival}.", fix)
            del clear[name]
    return clear


def _check_our_names(label: str, spec: TableSpec, layout: Layout, problems: Problems) -> None:
    names = [column.name for column in spec.columns]
    settings: dict[str, Iterable[str]] = {"units": layout.units, "relabel": layout.relabel}
    if not spec.keep_others:
        settings["columns"] = layout.columns
    for setting, given in settings.items():
        for name in given:
            if name not in names:
                what = f"{quoted(name)} is not one of our columns for a table of {spec.name}."
                problems.error(label, f"setting `{setting}`", what, did_you_mean(name, names))


def _report_absent(sheet: Sheet, column: Column, others: list[int], problems: Problems) -> None:
    headings = [sheet.header[at] for at in others]
    spare = {header_key(heading): heading for heading in headings if not _means_other(heading, column)}
    reworded = [key for key in spare if _is_reworded(key, column)]
    near = reworded or get_close_matches(column.name, spare, n=1, cutoff=0.5 if column.required else 0.75)
    setting = _naming(column.name, spare[near[0]] if near else "your heading")
    if column.required:
        told = [*map(quoted, sheet.header[:_HEADINGS_TOLD]), *["..."] * (len(sheet.header) > _HEADINGS_TOLD)]
        has = f"Is it {quoted(spare[near[0]])}?" if near else f"The header has {', '.join(told)}."
        fix = f"{has} Name a column '{column.name}', or give the table the setting {setting}."
        problems.error(sheet.label, "header", f"The column '{column.name}' is missing.", fix)
    elif reworded or (near and _is_slip(near[0], column.name)):
        what = f"The column {quoted(spare[near[0]])} is not read as '{column.name}'."
        fix = f"If it should be, rename it or set {setting}; if not, name it under `ignore`."
        problems.warn(sheet.label, "header", what, fix)


def _naming(ours: str, heading: str) -> str:
    """The setting that names a heading, as it can be pasted into a study file."""
    is_plain = re.fullmatch(r"[^\W\d][\w ()/°.-]*", heading)
    return f"`columns: {{{ours}: {heading if is_plain else json.dumps(heading, ensure_ascii=False)}}}`"


def _is_reworded(key: str, column: Column) -> bool:
    """`Final weight (kg)` for end_weight_g, `number_end` for end_number, `Sample date` for date."""
    words = {_SYNONYMS.get(word, word) for word in split_unit(key)[0].split("_")} - _IDLE_WORDS
    return words == set(split_unit(column.name)[0].split("_"))


def _is_slip(key: str, name: str) -> bool:
    """`yeer` may be a slip for `year`, but `weight_sd_g` is another thing than `weight_g`."""
    return key.count("_") == name.count("_") and abs(len(key) - len(name)) <= 1


def _foreign_unit(heading: str, column: Column) -> Unit | None:
    """The heading's unit, if it measures something else: a length where a weight is wanted."""
    ours, theirs = unit_of(column), take_apart(heading).unit
    return theirs if ours and theirs and theirs.quantity != ours.quantity else None


def given_unit(label: str, heading: str, column: Column, layout: Layout, problems: Problems) -> Unit | None:
    """The unit of a column in the file: that of the setting `units`, else of its heading, else ours."""
    ours = unit_of(column)
    choices = [unit for unit in UNITS if ours and unit.quantity == ours.quantity]
    if column.name in layout.units:
        declared = find_unit(layout.units[column.name])
        if declared in choices:
            return declared
        what = f"{quoted(layout.units[column.name])} is not a unit for '{column.name}'."
        fix = f"Choose from: {', '.join(unit.symbol for unit in choices)}." if choices else "It has no unit."
        problems.error(label, "setting `units`", what, fix)
    elif (shown := take_apart(heading).unit) in choices:
        return shown
    elif ours and (doubt := _doubt_of_unit(heading, column, layout)):
        fix = f"Name it '{column.name}', or set `units: {{{column.name}: {ours.symbol}}}` (or its real unit)."
        problems.warn(label, f"column '{heading}'", f"{doubt}; {ours.symbol} was assumed.", fix)
    return ours


def _doubt_of_unit(heading: str, column: Column, layout: Layout) -> str | None:
    if foreign := _foreign_unit(heading, column):
        return f"{foreign.symbol} is a unit of {foreign.quantity}"
    if remark := take_apart(heading).remark:
        return f"{quoted(remark)} is not a known unit"
    is_ours = column.name in layout.columns or _likeness(header_key(heading), column) != 1
    is_everyday = column.name not in layout.columns and _everyday_rank(heading, column) is not None
    return "No unit is given" if is_everyday or not is_ours else None


@dataclass(frozen=True)
class Taken:
    """The heading that was read as one of our columns. `unit` is None for a column that has none."""

    heading: str
    unit: str | None
    unit_assumed: bool


def describe_taken(sheet: Sheet, spec: TableSpec, layout: Layout, headings: Headings) -> dict[str, Taken]:
    taken = {}
    for column in spec.columns:
        if column.name in headings.ours:
            heading, doubts = sheet.header[headings.ours[column.name]], Problems()
            unit = given_unit(sheet.label, heading, column, layout, doubts)
            taken[column.name] = Taken(heading, unit.symbol if unit else None, bool(doubts.warnings))
    return taken
