"""A heading taken apart: what it names, in what unit, and on what scale."""

import re
from dataclasses import dataclass
from functools import lru_cache

from piscivore.files.checked_tables.units import Unit, find_unit, split_unit
from piscivore.files.raw_cells.text import header_key

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
# A logger's serial numbers and channel: 'Ch: 1 - Temperature', 'Temp #2031', '(LGR S/N: 2031, LBL: pool)'.
_LOGGER = re.compile(r"\([^()]*S/N[^()]*\)|^ch(?:annel)?\W*\d+ ?-|# ?\d{4,}", re.IGNORECASE)
_DEGREES = re.compile(r"(?:[°º*] ?|(?<=[Tt]emp)|(?<=[Tt]emperature))([CF])\b")
_SCALES = {
    r"(?:in_)?millions?|x_?1_?000_?000|x_?10_?6": 1e6,
    r"(?:in_)?thousands?|x_?1_?000|1_?000_?s|000_?s?|x_?10_?3": 1e3,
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


@lru_cache(maxsize=4096)
def take_apart(heading: str) -> HeadingParts:
    text = _LOGGER.sub(" ", heading)
    degrees = _DEGREES.search(text)
    unit = find_unit(degrees[1]) if degrees else None
    text = _DEGREES.sub(" ", text)
    name, _, after_comma = _BRACKETED.sub(" ", text).partition(", ")
    scale, is_percent, remarks, stem = 1.0, False, [], ""
    for at, part in enumerate((name, after_comma, *_BRACKETED.findall(text))):
        key = header_key(part.replace("\u00d7", "x"))
        for pattern, factor in _SCALES.items():
            key, found = re.subn(rf"(?:^|(?<=[a-z])_)(?:{pattern})(?=_[a-z]|$)", "", key)
            scale *= factor**found
        key, found = re.subn(r"(?:^|_)(?:percent(?:age)?|pct)(?=_|$)", "", key)
        is_percent |= bool(found)
        key = key.strip("_")
        key, its_unit = ("", find_unit(key)) if at and find_unit(key) else split_unit(key)
        unit = unit or its_unit
        if not at:
            stem = key
        elif key:
            remarks.append(part.strip())
    return HeadingParts(stem, unit, scale, is_percent, ", ".join(remarks))
