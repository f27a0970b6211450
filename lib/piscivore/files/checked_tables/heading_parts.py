"""A heading taken apart: what it names, in what unit, and on what scale."""

import re
from dataclasses import dataclass
from functools import lru_cache

from piscivore.files.checked_tables.units import Unit, find_unit, split_unit
from piscivore.files.raw_cells.text import header_key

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
