"""Whether a user's file of diet holds stomachs, and which of its columns are prey."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from piscivore.analysis.new_study.common import add_prey
from piscivore.analysis.new_study.draft import Draft
from piscivore.analysis.new_study.sizes import of_the_species, size_of
from piscivore.files.checked_tables.frame import name_in
from piscivore.files.checked_tables.meaning import everyday_rank
from piscivore.settings.predators import DIET
from piscivore.settings.surveys import WEIGHED_STOMACHS

_MEASURES = {
    **dict.fromkeys(["vol", "volume", "ml", "cc"], "volume"),
    **dict.fromkeys(["wt", "wgt", "weight", "mass", "w", "g", "mg", "kg", "wet"], "weight"),
    **dict.fromkeys(["n", "no", "num", "number", "count", "nbr"], "count"),
}
# A heading of only these words is about the predator or the catch, and names no prey.
_NOT_PREY = re.compile(
    r"total|ttl|tot|sum|all|stomach|gut|contents?|food|pred(ator)?|body|gonad|length|len|total|fork|[tsf]l|mm|cm|age|sex"
    r"|year|yr|month|day|time|hour|depth|site|station|lat\w*|long?(itude)?|temp\w*|c|m|full(ness)?|empty|id|tag|net|set"
    r"|gear|haul|tow|sample|percent|index"
)
_FEWEST_STOMACHS = 10


def holds_stomachs(draft: Draft, path: Path) -> bool:
    """Return whether a file of diet holds stomachs, and not each prey's share."""
    if {"stomach", "length_mm", "weight_g", "volume_ml"} & set(draft.open(path, WEIGHED_STOMACHS).taken()):
        return True
    rows = draft.read(path, WEIGHED_STOMACHS)
    return draft.read(path, DIET) is None and rows is not None and rows.index.nunique() >= _FEWEST_STOMACHS


def add_stomachs(draft: Draft, section: tuple[str, ...], source: Path, usual_length_mm: float) -> None:
    """Add the file of stomachs under the predator's `section`, and the energy of the prey found in them."""
    layout = stomach_layout(draft, source, usual_length_mm)
    draft.set(*section, "surveys", "stomachs", "weighed", to=draft.table(source, WEIGHED_STOMACHS, **layout))
    items = draft.read(source, WEIGHED_STOMACHS, **layout)
    if items is None:
        add_prey(draft, [])
    else:
        was_eaten = items[["weight_g", "volume_ml"]].max(axis=1) > 0
        add_prey(draft, items.loc[was_eaten, "prey"].dropna())


def stomach_layout(draft: Draft, path: Path, usual_length_mm: float = 300) -> dict[str, Any]:
    """Return the settings by which a file of stomachs is read, and tell the draft what they assume.

    Lengths without a unit get the one that brings them nearest to `usual_length_mm`.
    """
    table = draft.open(path, WEIGHED_STOMACHS)
    by_item = any(
        everyday_rank(heading, WEIGHED_STOMACHS.column("prey")) is not None for heading in table.header()
    )
    layout = {} if by_item else _prey_columns(draft, path)
    layout = of_the_species(draft, path, WEIGHED_STOMACHS, **layout)
    rows = draft.read(path, WEIGHED_STOMACHS, **layout)
    taken = draft.open(path, WEIGHED_STOMACHS, **layout).taken()
    units = {}
    if "weight_g" in taken and taken["weight_g"].unit_assumed:
        units["weight_g"] = "g"  # any unit would do, since only shares matter
    if rows is not None and "length_mm" in taken and taken["length_mm"].unit_assumed:
        times = rows["length_mm"].median() / usual_length_mm
        units["length_mm"] = min(("mm", "cm", "in"), key=lambda unit: abs(np.log(times * size_of(unit))))
        heading = taken["length_mm"].heading
        draft.assume(
            f"In {path.name}, '{heading}' is in {units['length_mm']}, going by the sampled fish's lengths."
        )
    return layout | {"units": units}


def _prey_columns(draft: Draft, path: Path) -> dict[str, Any]:
    """Return the `ignore` and `relabel` settings for a file with a row for each stomach.

    The largest family of columns, such as vol.fish and vol.mysis, is taken to be the prey.
    """
    table = draft.open(path, WEIGHED_STOMACHS)
    known = {
        column.heading for name, column in table.taken().items() if name not in ("weight_g", "volume_ml")
    }
    measure_of, prey_of = {}, {}
    for heading in table.header():
        if heading and heading not in known:
            measure_of[heading], prey_of[heading] = _measure_and_name(heading)
    ignore = [heading for heading in prey_of if not prey_of[heading] or measure_of[heading] == "count"]
    numeric = [heading for heading in prey_of if heading not in ignore]
    rows = draft.read(path, WEIGHED_STOMACHS, ignore=ignore)
    if rows is not None:
        numeric = [heading for heading in numeric if name_in(heading) in set(rows["prey"])]
    measures = [measure_of[heading] for heading in numeric]
    commonest = max(("volume", "weight", ""), key=measures.count)
    ignore += [heading for heading in numeric if measure_of[heading] != commonest]
    prey = {name_in(heading): prey_of[heading] for heading in numeric if heading not in ignore}
    assumption = (
        f"In {path.name}, a row is a stomach, and the {commonest or 'weight or volume'} of its prey is under "
        f"{', '.join(prey) or 'no column'}."
    )
    if ignore:
        assumption += f" Not used: {', '.join(ignore)}."
    draft.assume(assumption)
    relabel = {old: new for old, new in prey.items() if old != new}
    return {"ignore": ignore, "relabel": {"prey": relabel} if relabel else {}}


def _measure_and_name(heading: str) -> tuple[str, str]:
    """Return what a heading measures and the prey that it names: ("volume", "fish") for "vol.fish".

    Either is "" where the heading does not give it.
    """
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower())
    rest = [word for word in words if word not in _MEASURES]
    measure = next((_MEASURES[word] for word in words if word in _MEASURES), "")
    return measure, "" if all(map(_NOT_PREY.fullmatch, rest)) else " ".join(rest)
