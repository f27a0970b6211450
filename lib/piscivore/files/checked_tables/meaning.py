"""What a heading means: its words, its unit, and the advice to give where that is in doubt."""

import json
import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from piscivore.files.checked_tables.spec import Column, TableSettings
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.text import Sheet, header_key, quoted

_POUND_G = 453.59237
_ACRE_HA = 0.40468564224
_CALORIE_J = 4.184  # the thermochemical calorie of bomb calorimetry


@dataclass(frozen=True)
class Unit:
    """A value in this unit is `(value - zero) * size` in the first unit of its quantity."""

    quantity: str
    spellings: tuple[str, ...]
    size: float = 1.0
    zero: float = 0.0

    @property
    def symbol(self) -> str:
        return self.spellings[0]


def _unit(quantity: str, spellings: str, size: float = 1.0, zero: float = 0.0) -> Unit:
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
_COUNTS = {"number", "n", "no", "num", "count", "fish", "ind", "density"}


def find_unit(text: str) -> Unit | None:
    return _BY_KEY.get(header_key(text))


@lru_cache(maxsize=65_536)
def split_unit(key: str) -> tuple[str, Unit | None]:
    """`energy_j_g` is the stem `energy` and the unit J/g."""
    words = key.split("_")
    for at in range(max(1, len(words) - 3), len(words)):
        if unit := _BY_KEY.get("_".join(words[at:])):
            if unit.quantity == "area" and words[at - 1] in _COUNTS:  # 'fish/ha' has lost its slash
                unit = _BY_KEY[f"per_{unit.symbol.removesuffix('s')}"]
            return "_".join(words[:at]), unit
    return key, None


def convert(values: NDArray[np.float64], given: Unit, wanted: Unit) -> NDArray[np.float64]:
    if given == wanted:
        return values
    return (values - given.zero) * (given.size / wanted.size) + wanted.zero


_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
# A logger's serial numbers and channel: 'Ch: 1 - Temperature', 'Temp #2031', '(LGR S/N: 2031, LBL: pool)'.
_LOGGER = re.compile(r"\([^()]*S/N[^()]*\)|LGR\W+S\W+N.*|^ch(?:annel)?\W*\d+ ?-|# ?\d{4,}", re.IGNORECASE)
_DEGREES = re.compile(r"(?:Â?[°º˚*] ?|(?:(?<=temp)|(?<=temperature))[ _.]*)([CF])(?![a-z])", re.IGNORECASE)
# Headings whose unit is a convention: USGS parameters 00010 and 00011, and the columns of a .wtr file.
_CODED_UNITS = {r"\w*_00010(?:_\d{5})?|wtr_\d[\d_]*": "C", r"\w*_00011(?:_\d{5})?": "F"}
_SCALES = {
    r"(?:in_)?millions?|x_?1_?000_?000|x_?10_?6|10_6": 1e6,
    r"(?:in_)?thousands?|x_?1_?000|1_?000_?s|000_?s?|x_?10_?3|10_3": 1e3,
    r"(?:in_)?hundreds|x_?100|100_?s": 1e2,
}


@dataclass(frozen=True)
class HeadingParts:
    """'Mean weight (kg)' has the stem `mean_weight`. `remark` is what stands in brackets and is no unit."""

    stem: str
    unit: Unit | None
    scale: float
    is_percent: bool
    remark: str


@lru_cache(maxsize=65_536)
def take_apart(heading: str) -> HeadingParts:
    for pattern, symbol in _CODED_UNITS.items():
        if re.fullmatch(pattern, header_key(heading)):
            return HeadingParts(header_key(heading), find_unit(symbol), 1.0, False, "")
    text = _LOGGER.sub(" ", heading)
    degrees = _DEGREES.search(text)
    unit = find_unit(degrees[1]) if degrees else None
    text = _DEGREES.sub(" ", text)
    name, _, after_comma = _BRACKETED.sub(" ", text).partition(",")
    scale, is_percent, remarks, stem = 1.0, False, [], ""
    for at, part in enumerate((name, after_comma, *_BRACKETED.findall(text))):
        key = header_key(part.replace("\u00d7", "x").replace("³", "^3").replace("⁶", "^6"))
        key = f"number_{key}" if part.lstrip().startswith(("#/", "/")) else key
        for pattern, factor in _SCALES.items():
            key, found = re.subn(rf"(?:^|(?<=[a-z])_)(?:{pattern})(?=_[a-z]|$)", "", key)
            scale *= factor**found
        key, found = re.subn(r"(?:^|_)(?:percent(?:age)?|pct)(?=_|$)", "", key)
        is_percent |= bool(found)
        key = key.strip("_")
        key, its_unit = ("", find_unit(key)) if at and find_unit(key) else split_unit(key)
        # The 100 of '(100 g)' would be lost, so that is no unit that we know.
        unit = unit or (None if at and re.search(r"\d", key) else its_unit)
        if not at:
            stem = key
        elif key:
            remarks.append(part.strip())
    return HeadingParts(stem, unit, scale, is_percent, ", ".join(remarks))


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


def given_unit(
    label: str, heading: str, column: Column, layout: TableSettings, problems: Problems
) -> Unit | None:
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


def _doubt_of_unit(heading: str, column: Column, layout: TableSettings) -> str | None:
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


_HEADINGS_TOLD = 20
# These only make a suggestion: a column is never read under a guessed name.
_SYNONYMS = {
    **dict.fromkeys(["initial", "first", "begin", "starting"], "start"),
    **dict.fromkeys(["final", "last", "stop", "ending"], "end"),
    **dict.fromkeys(["mass", "wt"], "weight"),
    "temp": "temperature",
}
_IDLE_WORDS = {"sample", "sampling", "water", "mean"}


def report_absent(sheet: Sheet, column: Column, others: list[int], problems: Problems) -> None:
    headings = [sheet.header[at] for at in others]
    near = next((one for one in headings if _may_be(one, column) and not means_other(one, column)), None)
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
        told = [*map(quoted, sheet.header[:_HEADINGS_TOLD]), *["..."] * (len(sheet.header) > _HEADINGS_TOLD)]
        unlike = [one for one in headings if name_rank(one, column) is not None and means_other(one, column)]
        names = " or ".join(f"'{name}'" for name in (column.name, *column.unless))
        warning = f"; {quoted(unlike[0])} is something else" if unlike else ""
        fix = (
            f"The header has {', '.join(told)}{warning}. "
            f"Add a column {names}. Only if one of yours holds the very same "
            f"({column.description.rstrip('.') or column.name}), set {naming(column.name, 'your heading')}."
        )
    problems.error(sheet.label, "header", what, fix)


def naming(ours: str, heading: str) -> str:
    """The setting that names a heading, as it can be pasted into a study file."""
    return f"`columns: {{{ours}: {in_yaml(heading)}}}`"


def in_yaml(text: str) -> str:
    return text if re.fullmatch(r"[^\W\d][\w ()/°.-]*", text) else json.dumps(text, ensure_ascii=False)


def _may_be(heading: str, column: Column) -> bool:
    """`Final weight (kg)` or `end_wieght_g` for end_weight_g; but `weight_sd_g` is another thing."""
    theirs = [_SYNONYMS.get(word, word) for word in take_apart(heading).stem.split("_")]
    ours = stem_of(column).split("_")
    if set(theirs) - _IDLE_WORDS == set(ours):
        return True
    if len(theirs) != len(ours):
        return False
    return all(
        abs(len(one) - len(other)) <= 1 and get_close_matches(one, [other], cutoff=0.75)
        for one, other in zip(theirs, ours, strict=True)
    )
