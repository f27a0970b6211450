"""What a heading says of its column: whether it is one of ours, and in what unit and on what scale."""

import re
from functools import lru_cache

from piscivore.files.checked_tables.heading_parts import take_apart
from piscivore.files.checked_tables.layout import Layout
from piscivore.files.checked_tables.spec import Column
from piscivore.files.checked_tables.units import UNITS, Unit, find_unit, split_unit
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.text import header_key, quoted

_DENSITY = re.compile(
    r"(?:^|_)(?:density|cpue)(?:_|$)|(?:^|_)per_(?:\d+_?)?(?:k?m[23]?|mi|miles?|net|hour)(?:_|$)"
)
# In brackets after a count, an age or a share, these change nothing.
_IDLE_REMARKS = {
    "years",
    "year",
    "yrs",
    "yr",
    "y",
    "n",
    "no",
    "fish",
    "count",
    "total",
    "none",
    "0_1",
    "yyyy",
}
_IDLE_REMARKS |= {"proportion", "fraction", "annual", "number"}


def _squeezed(key: str) -> str:
    return key.replace("_", "")


def unit_of(column: Column) -> Unit | None:
    return split_unit(column.name)[1] if column.kind == "number" else None


def stem_of(column: Column) -> str:
    return split_unit(column.name)[0] if column.kind == "number" else column.name


def likeness(key: str, column: Column) -> int:
    """3 for our own name, 2 for it with another unit, 1 for it without a unit, else 0."""
    if key[:1] != column.name[:1]:
        return 0
    if _squeezed(key) == _squeezed(column.name):
        return 3
    if column.kind == "date" and _squeezed(key) == _squeezed(column.name) + "time":
        return 1
    if column.kind == "number" and key == f"{column.name}_percent":
        return 2
    if not (unit := unit_of(column)):
        return 0
    stem = _squeezed(stem_of(column))
    their_stem, their_unit = split_unit(key)
    if their_unit and their_unit.quantity == unit.quantity and _squeezed(their_stem) == stem:
        return 2
    return int(_squeezed(key) == stem)


def _pattern(name: str) -> str:
    """An everyday name as a pattern for a heading's stem, in which the spaces may stand anywhere."""
    marks = {"* ": ".*_", " *": r"(?:_|(?=\d)).*", "*": ".*"}
    parts = re.split(r"(\* | \*|\*)", name)
    return "".join(marks.get(part) or "_?".join(_squeezed(header_key(part))) for part in parts)


@lru_cache(maxsize=1024)
def _any_name(own: str, also: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile("|".join(f"({_pattern(name)})" for name in (also if own in also else (own, *also))))


def name_rank(heading: str, column: Column) -> int | None:
    """The place of a heading among the names that the column goes by, whatever else it says."""
    found = _any_name(stem_of(column), column.also).fullmatch(take_apart(heading).stem)
    return found.lastindex - 1 if found and found.lastindex else None


def everyday_rank(heading: str, column: Column) -> int | None:
    """The same, for a heading that does not mean something else."""
    rank = name_rank(heading, column)
    return None if rank is None or means_other(heading, column) else rank


def never_word(heading: str, column: Column) -> str | None:
    """The word of a heading that shows it to be of something else, as air is not water."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower())
    never = re.compile("|".join(column.never).replace("*", ".*"))
    return next(filter(never.fullmatch, words), None)


def is_other_quantity(heading: str, column: Column) -> bool:
    """For a heading that may be a name: 'Air' and 'AirTemp' are not water, but 'Soil Creek' is."""
    if not (word := never_word(heading, column)):
        return False
    rest = take_apart(heading).stem.replace(word, "").strip("_")
    return not rest or any(name_rank(text, column) is not None for text in (heading, rest))


def is_density_for_count(heading: str, column: Column) -> bool:
    if "number" not in column.name.split("_") or unit_of(column):
        return False
    key, unit = header_key(heading.replace("/", " per ")), take_apart(heading).unit
    return bool(_DENSITY.search(key) or (unit and unit.quantity in ("density", "biomass")))


def means_other(heading: str, column: Column) -> bool:
    if never_word(heading, column) or is_density_for_count(heading, column):
        return True
    is_dry = "dry" in header_key(heading).split("_") and "dry" not in column.name
    return bool(unit_of(column) and is_dry) or _foreign_unit(heading, column) is not None


def _foreign_unit(heading: str, column: Column) -> str | None:
    """The heading's unit in words, if it measures something else: a length where a weight is wanted."""
    ours, theirs = unit_of(column), take_apart(heading)
    if column.kind not in ("number", "integer") or likeness(header_key(heading), column) == 3:
        return None
    if ours and theirs.is_percent:
        return f"Percent is not a unit of {ours.quantity}"
    if theirs.unit and (not ours or theirs.unit.quantity != ours.quantity):
        return f"{theirs.unit.symbol} is a unit of {theirs.unit.quantity}"
    return None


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
    elif likeness(header_key(heading), column) == 3:
        return ours
    elif (shown := take_apart(heading).unit) in choices:
        return shown
    elif doubt := _doubt_of_unit(heading, column, layout):
        if ours:
            fix = f"Set `units: {{{column.name}: {ours.symbol}}}`, or its real unit."
            problems.warn(label, f"column '{heading}'", f"{doubt}; {ours.symbol} was assumed.", fix)
        else:
            what = f"{doubt}; the numbers were read as they stand, as '{column.name}'."
            fix = f"Check that they are this, and then head the column '{column.name}': {column.description}"
            problems.warn(label, f"column '{heading}'", what, fix)
    return ours


def _doubt_of_unit(heading: str, column: Column, layout: Layout) -> str | None:
    parts = take_apart(heading)
    if foreign := _foreign_unit(heading, column):
        return foreign
    if parts.remark and (unit_of(column) or header_key(parts.remark) not in _IDLE_REMARKS):
        return f"{quoted(parts.remark)} is not a known unit"
    if unit_of(column):
        return None if column.name in layout.columns else "No unit is given"
    is_whole = "percent" not in column.name and not takes_percent(heading, column)
    return "The heading says percent" if parts.is_percent and is_whole else None


def takes_percent(heading: str, column: Column) -> bool:
    """Whether the heading is in percent, and our column a share of 1."""
    if not take_apart(heading).is_percent or "percent" in column.name or unit_of(column):
        return False
    limits = [column.maximum, column.plausible and column.plausible[1]]
    is_share = "share" in column.name or any(limit and limit <= 2 for limit in limits)
    return is_share or header_key(heading) == f"{column.name}_percent"
