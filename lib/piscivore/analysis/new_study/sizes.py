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
_LEAST_FULTON_K, _MOST_FULTON_K = 0.12, 4
_SIZES = ("length_mm", "weight_g")
_LEAST_OLD_FISH_G = 25


def size_of(unit: str | None) -> float:
    """Return how many millimetres or grams a unit is, or 1 if no unit is given."""
    return getattr(find_unit(unit or ""), "size", 1)


def of_the_species(draft: Draft, path: Path, spec: TableSpec, **layout: Any) -> dict[str, Any]:
    """Return the layout, with a `where` if just one of the table's several species could be the study's."""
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
    """Return whether the name starts with the code's first letter and holds its others in order.

    So "lkt" may mean lake trout, and "blt" cannot.
    """
    return bool(re.match(".*".join(re.findall(r"[a-z]", code)) or "$", name))


def with_units(draft: Draft, path: Path, spec: TableSpec, **layout: Any) -> dict[str, Any]:
    """Return the layout, with the units that give the fish a usual shape, for headings that name none."""
    fish = draft.read(path, spec, **layout)
    taken = draft.open(path, spec, **layout).taken()
    if fish is None or not set(_SIZES) <= set(taken):
        return layout
    condition_as_read = pd.Series(1e5 * fish["weight_g"] / fish["length_mm"] ** 3).median()
    pairs = list(_UNITS)
    if _too_light_for_their_ages(fish):
        pairs.append(pairs.pop(0))  # millimetres with grams are tried last
    for pair in pairs:
        units = {name: unit for name, unit in zip(_SIZES, pair, strict=True) if taken[name].unit_assumed}
        condition = condition_as_read * size_of(units.get("weight_g")) / size_of(units.get("length_mm")) ** 3
        if units and _LEAST_FULTON_K < condition < _MOST_FULTON_K:
            named = " and ".join(f"'{taken[name].heading}' is in {unit}" for name, unit in units.items())
            draft.assume(
                f"In {path.name}, {named}: that gives the fish a usual shape (Fulton's K of {condition:.2f})."
            )
            return layout | {"units": units}
    return layout


def _too_light_for_their_ages(fish: pd.DataFrame) -> bool:
    """Return whether most of the fish with an age and a weight are too light for the weights to be grams."""
    ages = pd.to_numeric(fish["age"], errors="coerce")
    least_weight_g = (ages**2 / 2).clip(upper=_LEAST_OLD_FISH_G)
    aged_and_weighed = fish["weight_g"].where(ages.notna()).count()
    return bool((fish["weight_g"] < least_weight_g).sum() > aged_and_weighed / 2)
