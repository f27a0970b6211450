"""What a heading means: its words, its unit, and the advice to give where that is in doubt."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from enum import IntEnum
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from piscivore.files.checked_tables.spec import Column, TableSettings
from piscivore.files.problems import Problems, first_few
from piscivore.files.raw_cells.dates import date_readings
from piscivore.files.raw_cells.first_look import sample_of
from piscivore.files.raw_cells.numbers import as_number
from piscivore.files.raw_cells.text import Cell, Sheet, as_text, header_key, quoted

_POUND_G = 453.59237
_ACRE_HA = 0.40468564224
_CALORIE_J = 4.184  # the thermochemical calorie of bomb calorimetry
# Before a unit of area, these make it a density.
_COUNTS = {"number", "n", "no", "num", "count", "fish", "ind", "density"}

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
# A logger's serial numbers and channel: 'Ch: 1 - Temperature', 'Temp #2031', '(LGR S/N: 2031, LBL: pool)'.
_LOGGER = re.compile(r"\([^()]*S/N[^()]*\)|LGR\W+S\W+N.*|^ch(?:annel)?\W*\d+ ?-|# ?\d{4,}", re.IGNORECASE)
_DEGREES = re.compile(r"(?:Â?[°º˚*] ?|(?:(?<=temp)|(?<=temperature))[ _.]*)([CF])(?![a-z])", re.IGNORECASE)
# A length's unit run together with how it was measured, as in 'Length.mmFL'.
_UNIT_AND_MEASURE = re.compile(r"(?<![A-Za-z])([mc]m)[FTS]L\b")
# Headings whose unit is a convention: USGS parameters 00010 and 00011, and the columns of a .wtr file.
_CODED_UNITS = {r"\w*_00010(?:_\d{5})?|wtr_\d[\d_]*": "C", r"\w*_00011(?:_\d{5})?": "F"}
_SCALES = {
    r"(?:in_)?millions?|x_?1_?000_?000|x_?10_?6|10_6": 1e6,
    r"(?:in_)?thousands?|x_?1_?000|1_?000_?s|000_?s?|x_?10_?3|10_3": 1e3,
    r"(?:in_)?hundreds|x_?100|100_?s": 1e2,
}

_DENSITY = re.compile(
    r"(?:^|_)(?:density|cpue)(?:_|$)|(?:^|_)per_(?:\d+_?)?(?:k?m[23]?|mi|miles?|net|hour)(?:_|$)"
)
# In brackets after a count, an age or a share, these change nothing.
_IDLE_REMARKS = {
    "years", "year", "yrs", "yr", "y", "yyyy", "annual",
    "n", "no", "number", "fish", "count", "total",
    "none", "0_1", "proportion", "fraction",
}  # fmt: skip

# These only make a suggestion: a column is never read under a guessed name.
_SYNONYMS = {
    **dict.fromkeys(["initial", "first", "begin", "starting"], "start"),
    **dict.fromkeys(["final", "last", "stop", "ending"], "end"),
    **dict.fromkeys(["mass", "wt"], "weight"),
    "temp": "temperature",
}
_IDLE_WORDS = {"sample", "sampling", "water", "mean"}

_MOST_UNIT_WORDS = 3  # as in kg_per_ha
_LARGEST_SHARE = 2  # a column whose limit is no higher is taken to hold shares of 1
_MISSPELT_LIKENESS = 0.75  # difflib's ratio, from 0 to 1


@dataclass(frozen=True)
class Unit:
    """A value in this unit is `(value - zero) * size` in the first unit of its quantity."""

    quantity: str
    spellings: tuple[str, ...]
    size: float = 1.0
    zero: float = 0.0

    @property
    def symbol(self) -> str:
        """Return the spelling that messages use."""
        return self.spellings[0]


def _unit(quantity: str, spellings: str, size: float = 1.0, zero: float = 0.0) -> Unit:
    """Return a unit from its spellings, which are written with spaces between them, the symbol first."""
    return Unit(quantity, tuple(spellings.split()), size, zero)


UNITS = (
    _unit("temperature", "C degC celsius degrees_C oC"),
    _unit("temperature", "F degF fahrenheit degrees_F", 5 / 9, zero=32),
    _unit("weight", "g gram grams"),
    _unit("weight", "mg", 1e-3),
    _unit("weight", "kg kilogram kilograms", 1e3),
    _unit("weight", "tonnes tonne", 1e6),
    _unit("weight", "oz ounce ounces", _POUND_G / 16),
    _unit("weight", "lb lbs pound pounds", _POUND_G),
    _unit("length", "mm millimetres millimeters"),
    _unit("length", "cm centimetres centimeters", 10),
    _unit("length", "m metres meters", 1e3),
    _unit("length", "in inch inches", 25.4),
    _unit("length", "ft feet", 304.8),
    _unit("energy density", "J/g J_per_g joules/g joules kJ/kg"),
    _unit("energy density", "kJ/g kJ_per_g MJ/kg", 1e3),
    _unit("energy density", "cal/g cal_per_g calories/g calories cal kcal/kg", _CALORIE_J),
    _unit("energy density", "kcal/g kcal_per_g", 1e3 * _CALORIE_J),
    _unit("area", "ha hectare hectares"),
    _unit("area", "m2", 1e-4),
    _unit("area", "km2", 100),
    _unit("area", "acres acre", _ACRE_HA),
    _unit("biomass", "kg/ha kg_per_ha"),
    _unit("biomass", "g/ha g_per_ha", 1e-3),
    _unit("biomass", "g/m2 g_per_m2", 10),
    _unit("biomass", "lb/acre lbs/acre lb_per_acre", _POUND_G / 1e3 / _ACRE_HA),
    _unit("density", "per_ha per_hectare"),
    _unit("density", "per_acre", 1 / _ACRE_HA),
    _unit("density", "per_m2", 1e4),
    _unit("density", "per_km2", 1e-2),
    _unit("concentration", "mg/L mg_per_L mgL ppm"),
)
_BY_KEY = {header_key(spelling): unit for unit in UNITS for spelling in unit.spellings}
_BY_KEY |= {"deg_c": _BY_KEY["c"], "deg_f": _BY_KEY["f"]}
_BY_KEY |= {"degrees_celsius": _BY_KEY["c"], "degrees_fahrenheit": _BY_KEY["f"]}


class Likeness(IntEnum):
    """This says how near a heading is to one of our names. The examples are for `weight_g`."""

    NONE = 0
    NO_UNIT = 1  # weight; also datetime, for date
    OTHER_UNIT = 2  # weight_lb
    SAME = 3


def find_unit(text: str) -> Unit | None:
    """Return the unit that a text spells, whatever its capitals and punctuation, or None."""
    return _BY_KEY.get(header_key(text))


@lru_cache(maxsize=65_536)
def split_unit(key: str) -> tuple[str, Unit | None]:
    """Return a heading's key without the unit at its end, and that unit or None.



    `energy_j_g` is the stem `energy` and the unit J/g.
    """
    words = key.split("_")
    for start in range(max(1, len(words) - _MOST_UNIT_WORDS), len(words)):
        unit = _BY_KEY.get("_".join(words[start:]))
        if unit:
            if unit.quantity == "area" and words[start - 1] in _COUNTS:  # 'fish/ha' has lost its slash
                unit = _BY_KEY[f"per_{unit.symbol.removesuffix('s')}"]
            return "_".join(words[:start]), unit
    return key, None


def convert(values: NDArray[np.float64], given: Unit, wanted: Unit) -> NDArray[np.float64]:
    """Return values in the unit `given` converted to the unit `wanted`, of the same quantity."""
    if given == wanted:
        return values
    return (values - given.zero) * (given.size / wanted.size) + wanted.zero


@dataclass(frozen=True)
class HeadingParts:
    """This holds a heading taken apart: 'Mean weight (kg)' has the stem `mean_weight` and the unit kg.

    `scale` is 1000 for 'in thousands'. `remark` is what stands in brackets or after a comma and is no
    unit.
    """

    stem: str
    unit: Unit | None
    scale: float
    is_percent: bool
    remark: str


@lru_cache(maxsize=65_536)
def take_apart(heading: str) -> HeadingParts:
    """Return a heading's stem, unit, scale and remarks. A logger's serial number and channel are dropped."""
    for pattern, symbol in _CODED_UNITS.items():
        if re.fullmatch(pattern, header_key(heading)):
            return HeadingParts(header_key(heading), find_unit(symbol), 1.0, False, "")
    text = _UNIT_AND_MEASURE.sub(r"\1", without_logger(heading))
    degrees = _DEGREES.search(text)
    unit = find_unit(degrees[1]) if degrees else None
    text = _DEGREES.sub(" ", text)
    name, _, after_comma = _BRACKETED.sub(" ", text).partition(",")
    key, scale, is_percent = _without_scale(name)
    stem, unit_in_name = split_unit(key)
    unit = unit or unit_in_name
    remarks = []
    for aside in (after_comma, *_BRACKETED.findall(text)):
        key, factor, says_percent = _without_scale(aside)
        scale *= factor
        is_percent |= says_percent
        rest, unit_in_aside = _split_aside(key)
        unit = unit or unit_in_aside
        if rest:
            remarks.append(aside.strip())
    return HeadingParts(stem, unit, scale, is_percent, ", ".join(remarks))


def without_logger(heading: str) -> str:
    """Return a heading without a logger's serial number and channel."""
    return _LOGGER.sub(" ", heading)


def _without_scale(part: str) -> tuple[str, float, bool]:
    """Return a part of a heading as a key without words of scale, their factor, and whether it says percent.

    'Number x 1000' gives `number`, 1000.0 and False.
    """
    key = header_key(part.replace("\u00d7", "x").replace("³", "^3").replace("⁶", "^6"))
    if part.lstrip().startswith(("#/", "/")):
        key = f"number_{key}"
    scale = 1.0
    for pattern, factor in _SCALES.items():
        key, times = re.subn(rf"(?:^|(?<=[a-z])_)(?:{pattern})(?=_[a-z]|$)", "", key)
        scale *= factor**times
    key, times = re.subn(r"(?:^|_)(?:percent(?:age)?|pct)(?=_|$)", "", key)
    return key.strip("_"), scale, times > 0


def _split_aside(key: str) -> tuple[str, Unit | None]:
    """Return the words that are no unit, and the unit or None, of what follows a comma or is in brackets."""
    unit = find_unit(key)
    if unit:
        return "", unit
    rest, unit = split_unit(key)
    # The 100 of '(100 g)' would be lost, so that is no unit that we know.
    if re.search(r"\d", rest):
        return rest, None
    return rest, unit


def _squeezed(key: str) -> str:
    """Return a key without its underscores, so that `startweight` equals `start_weight`."""
    return key.replace("_", "")


def unit_of(column: Column) -> Unit | None:
    """Return the unit at the end of a column's name, or None. Only a column of the kind `number` has one."""
    return split_unit(column.name)[1] if column.kind == "number" else None


def stem_of(column: Column) -> str:
    """Return a column's name without its unit: `weight` for `weight_g`."""
    return split_unit(column.name)[0] if column.kind == "number" else column.name


def likeness(key: str, column: Column) -> Likeness:
    """Return how near a heading, as `header_key` gives it, is to the column's name. Only NONE is false."""
    if key[:1] != column.name[:1]:
        return Likeness.NONE
    if _squeezed(key) == _squeezed(column.name):
        return Likeness.SAME
    if column.kind == "date" and _squeezed(key) == _squeezed(column.name) + "time":
        return Likeness.NO_UNIT
    if column.kind == "number" and key == f"{column.name}_percent":
        return Likeness.OTHER_UNIT
    unit = unit_of(column)
    if unit is None:
        return Likeness.NONE
    stem = _squeezed(stem_of(column))
    their_stem, their_unit = split_unit(key)
    if their_unit and their_unit.quantity == unit.quantity and _squeezed(their_stem) == stem:
        return Likeness.OTHER_UNIT
    return Likeness.NO_UNIT if _squeezed(key) == stem else Likeness.NONE


def _pattern(name: str) -> str:
    """Return a regular expression for the stems that an everyday name, from `Column.also`, stands for.

    `*` is any text, and the spaces between words may stand anywhere.
    """
    marks = {"* ": ".*_", " *": r"(?:_|(?=\d)).*", "*": ".*"}
    parts = re.split(r"(\* | \*|\*)", name)
    return "".join(marks.get(part) or "_?".join(_squeezed(header_key(part))) for part in parts)


@lru_cache(maxsize=1024)
def _any_name(stem: str, also: tuple[str, ...]) -> re.Pattern[str]:
    """Return a pattern with a group for each name of a column, in order: its stem first, unless in `also`."""
    names = also if stem in also else (stem, *also)
    return re.compile("|".join(f"({_pattern(name)})" for name in names))


def name_rank(heading: str, column: Column) -> int | None:
    """Return a heading's place among the names that the column goes by (0 is the likeliest), or None.

    Only the stem counts, so the heading may still mean something else.
    """
    found = _any_name(stem_of(column), column.also).fullmatch(take_apart(heading).stem)
    return found.lastindex - 1 if found and found.lastindex else None


def everyday_rank(heading: str, column: Column) -> int | None:
    """Return a heading's place among the names that the column goes by (0 is the likeliest).

    It is None if the heading is none of them, or if its words or its unit show it to mean something
    else.
    """
    rank = name_rank(heading, column)
    return None if rank is None or means_other(heading, column) else rank


def never_word(heading: str, column: Column) -> str | None:
    """Return the first word of a heading that is in the column's `never`, as 'air' is for water, or None."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower())
    never = re.compile("|".join(column.never).replace("*", ".*"))
    return next(filter(never.fullmatch, words), None)


def is_other_quantity(heading: str, column: Column) -> bool:
    """Return whether a heading that may be a site's name is rather another quantity than the column's.

    'Air' and 'AirTemp' are not water, but 'Soil Creek' is.
    """
    word = never_word(heading, column)
    if not word:
        return False
    rest = take_apart(heading).stem.replace(word, "").strip("_")
    return not rest or any(name_rank(text, column) is not None for text in (heading, rest))


def is_density_for_count(heading: str, column: Column) -> bool:
    """Return whether our column is a count, and the heading is of a density or a catch per effort."""
    if "number" not in column.name.split("_") or unit_of(column):
        return False
    key = header_key(heading.replace("/", " per "))
    unit = take_apart(heading).unit
    return bool(_DENSITY.search(key) or (unit and unit.quantity in ("density", "biomass")))


def means_other(heading: str, column: Column) -> bool:
    """Return whether a heading shows that it is not this column.

    It may have a word in `never`, be a density or a dry weight, or have a unit of another quantity.
    """
    if never_word(heading, column) or is_density_for_count(heading, column):
        return True
    is_dry = "dry" in header_key(heading).split("_") and "dry" not in column.name
    return bool(unit_of(column) and is_dry) or _foreign_unit(heading, column) is not None


def _foreign_unit(heading: str, column: Column) -> str | None:
    """Return a clause such as "mm is a unit of length" if the heading's unit cannot be ours, and else
    None.
    """
    ours = unit_of(column)
    theirs = take_apart(heading)
    if column.kind not in ("number", "integer") or likeness(header_key(heading), column) == Likeness.SAME:
        return None
    if ours and theirs.is_percent:
        return f"Percent is not a unit of {ours.quantity}"
    if theirs.unit and (not ours or theirs.unit.quantity != ours.quantity):
        return f"{theirs.unit.symbol} is a unit of {theirs.unit.quantity}"
    return None


def given_unit(
    label: str, heading: str, column: Column, layout: TableSettings, problems: Problems
) -> Unit | None:
    """Return the unit of a column in the file: that of the setting `units`, else of its heading, else
    ours.

    It is None for a column without a unit. A doubt gets a warning about the file `label`.
    """
    ours = unit_of(column)
    choices = [unit for unit in UNITS if ours and unit.quantity == ours.quantity]
    if column.name in layout.units:
        declared = find_unit(layout.units[column.name])
        if declared in choices:
            return declared
        what = f"{quoted(layout.units[column.name])} is not a unit for '{column.name}'."
        fix = f"Choose from: {', '.join(unit.symbol for unit in choices)}." if choices else "It has no unit."
        problems.error(label, "setting `units`", what, fix)
        return ours
    if likeness(header_key(heading), column) == Likeness.SAME:
        return ours
    shown = take_apart(heading).unit
    if shown in choices:
        return shown
    doubt = _doubt_of_unit(heading, column, layout)
    if doubt is None:
        return ours
    if ours:
        what = f"{doubt}; {ours.symbol} was assumed."
        fix = f"Set `units: {{{column.name}: {ours.symbol}}}`, or its real unit."
    else:
        what = f"{doubt}; the numbers were read as they stand, as '{column.name}'."
        fix = f"Check that they are this, and then head the column '{column.name}': {column.description}"
    problems.warn(label, f"column '{heading}'", what, fix)
    return ours


def _doubt_of_unit(heading: str, column: Column, layout: TableSettings) -> str | None:
    """Return a clause that says what is doubtful in a heading with no usable unit, or None if nothing is."""
    parts = take_apart(heading)
    foreign = _foreign_unit(heading, column)
    if foreign:
        return foreign
    if parts.remark and (unit_of(column) or header_key(parts.remark) not in _IDLE_REMARKS):
        return f"{quoted(parts.remark)} is not a known unit"
    if unit_of(column):
        return None if column.name in layout.columns else "No unit is given"
    is_whole = "percent" not in column.name and not takes_percent(heading, column)
    return "The heading says percent" if parts.is_percent and is_whole else None


def takes_percent(heading: str, column: Column) -> bool:
    """Return whether the heading is in percent, and our column is a share of 1."""
    if not take_apart(heading).is_percent or "percent" in column.name or unit_of(column):
        return False
    highest = [column.maximum, column.plausible[1] if column.plausible else None]
    is_share = "share" in column.name or any(limit <= _LARGEST_SHARE for limit in highest if limit)
    return is_share or header_key(heading) == f"{column.name}_percent"


def report_absent(sheet: Sheet, column: Column, others: list[int], problems: Problems) -> None:
    """Report that the file lacks a column, and suggest a likely heading among the unused positions
    `others`.

    A required column gives an error. An optional one gives a warning, and only if a heading is near it.
    """
    headings = [sheet.header[position] for position in others]
    likely = (
        sheet.header[position]
        for position in others
        if _may_be(sheet.header[position], column)
        and not means_other(sheet.header[position], column)
        and _could_hold(sheet.columns[position], column)
    )
    near = next(likely, None)
    if not column.required:
        if near:
            what = f"The column {quoted(near)} is not read as '{column.name}'."
            fix = f"If it should be, set {naming(column.name, near)}; if not, name it under `ignore`."
            problems.warn(sheet.label, "header", what, fix)
        return
    what = f"The column '{column.name}' is missing."
    if near:
        fix = f"Is it {quoted(near)}? Then name it '{column.name}', or set {naming(column.name, near)}."
    else:
        listed = first_few([quoted(heading) for heading in sheet.header])
        unlike = [
            heading
            for heading in headings
            if name_rank(heading, column) is not None and means_other(heading, column)
        ]
        names = " or ".join(f"'{name}'" for name in (column.name, *column.unless))
        warning = f"; {quoted(unlike[0])} is something else" if unlike else ""
        fix = (
            f"The header has {listed}{warning}. "
            f"Add a column {names}. Only if one of yours holds the very same "
            f"({column.description.rstrip('.') or column.name}), set {naming(column.name, 'your heading')}."
        )
    problems.error(sheet.label, "header", what, fix)


def _could_hold(cells: Sequence[Cell], column: Column) -> bool:
    """Return whether most of a file's cells could be values of our column. An empty column could not."""
    if not cells:
        return True
    sample = sample_of(cells)
    if column.kind in ("name", "text"):
        return bool(sample)
    if column.kind == "date":
        return any(date_readings(as_text(cell)) for cell in sample)
    numbers = np.array([as_number(cell) for cell in sample])
    fits = ~np.isnan(numbers)
    if column.kind == "integer":  # it has no unit, so that its limits hold as they stand
        low, high = column.plausible or (column.minimum, column.maximum)
        fits &= numbers >= (-np.inf if low is None else low)
        fits &= numbers <= (np.inf if high is None else high)
    return bool(fits.any() and 2 * fits.sum() >= len(sample))


def naming(ours: str, heading: str) -> str:
    """Return the setting `columns` that takes a heading for our column, as it can be pasted in a study
    file.
    """
    return f"`columns: {{{ours}: {in_yaml(heading)}}}`"


def in_yaml(text: str) -> str:
    """Return a text as it is written in YAML, with quotation marks unless it is plain words."""
    return text if re.fullmatch(r"[^\W\d][\w ()/°.-]*", text) else json.dumps(text, ensure_ascii=False)


def _may_be(heading: str, column: Column) -> bool:
    """Return whether a heading is the column's name in other words, or misspelt.

    `Final weight (kg)` or `end_wieght_g` may be end_weight_g, but `weight_sd_g` is another thing.
    """
    theirs = [_SYNONYMS.get(word, word) for word in take_apart(heading).stem.split("_")]
    ours = stem_of(column).split("_")
    if set(theirs) - _IDLE_WORDS == set(ours):
        return True
    if len(theirs) != len(ours):
        return False
    return all(
        abs(len(their_word) - len(our_word)) <= 1
        and get_close_matches(their_word, [our_word], cutoff=_MISSPELT_LIKENESS)
        for their_word, our_word in zip(theirs, ours, strict=True)
    )
