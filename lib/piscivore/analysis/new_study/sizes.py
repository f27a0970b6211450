"""Which rows of a user's table of fish are the species', and which units its bare headings are in."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from piscivore.analysis.new_study.draft import Draft
from piscivore.files.checked_tables import TableSpec
from piscivore.files.checked_tables.meaning import find_unit
from piscivore.study.species import find_species, fish_name

# Centimetres with kilograms look just like millimetres with grams, but for the fish's ages.
_UNITS = (("mm", "g"), ("cm", "g"), ("mm", "kg"), ("cm", "kg"), ("in", "lb"), ("in", "g"))
_CONDITION = (0.12, 4)


def size_of(unit: str | None) -> float:
    """In millimetres or grams."""
    return getattr(find_unit(unit or ""), "size", 1)


def of_the_species(draft: Draft, path: Path, spec: TableSpec, **layout: Any) -> dict[str, Any]:
    """The layout, with a `where` if the table holds several species and just one could be the study's."""
    rows = draft.read(path, spec, **layout)
    codes = [] if rows is None else list(rows["species"].dropna().unique())
    if len(codes) < 2 or not draft.request.species:
        return layout
    name = fish_name(find_species(str(draft.request.species)).name)
    likely = [code for code in codes if code == name] or [code for code in codes if _may_mean(code, name)]
    if len(likely) != 1:
        return layout
    heading = draft.open(path, spec, **layout).taken()["species"].heading
    others = ", ".join(code for code in codes if code not in likely)
    draft.assume(f"In {path.name}, '{likely[0]}' is taken to mean {name}. The rows of {others} are left out.")
    return layout | {"where": {heading: likely[0]}}


def _may_mean(code: str, name: str) -> bool:
    """LKT may mean lake trout, and BLT cannot."""
    return bool(re.match(".*".join(re.findall(r"[a-z]", code)) or "$", name))


def with_units(draft: Draft, path: Path, spec: TableSpec, **layout: Any) -> dict[str, Any]:
    """The layout, with the units that give the fish a fish's shape, for headings that give none."""
    fish, taken = draft.read(path, spec, **layout), draft.open(path, spec, **layout).taken()
    if fish is None or not {"length_mm", "weight_g"} <= set(taken):
        return layout
    length, weight = taken["length_mm"], taken["weight_g"]
    as_read = pd.Series(1e5 * fish["weight_g"] / fish["length_mm"] ** 3).median()
    ages = pd.to_numeric(fish["age"], errors="coerce")
    too_light = (fish["weight_g"] < (ages**2 / 2).clip(upper=25)).sum() > fish["weight_g"].where(
        ages.notna()
    ).count() / 2
    for pair in sorted(_UNITS, key=lambda pair: too_light and pair == _UNITS[0]):
        units = {
            name: unit
            for name, unit, one in zip(("length_mm", "weight_g"), pair, (length, weight), strict=True)
            if one.unit_assumed
        }
        condition = as_read * size_of(units.get("weight_g")) / size_of(units.get("length_mm")) ** 3
        if units and _CONDITION[0] < condition < _CONDITION[1]:
            named = " and ".join(f"'{taken[name].heading}' is in {unit}" for name, unit in units.items())
            draft.assume(
                f"In {path.name}, {named}: that gives the fish a usual shape (Fulton's K of {condition:.2f})."
            )
            return layout | {"units": units}
    return layout
