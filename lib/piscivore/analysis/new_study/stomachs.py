"""Whether a user's file of diet holds stomachs, and the settings by which `init` proposes to read them."""

from typing import Any

from piscivore.analysis.new_study.common import add_prey
from piscivore.analysis.new_study.draft import Draft, Source
from piscivore.analysis.new_study.sizes import of_the_species
from piscivore.files.checked_tables.frame import name_in
from piscivore.files.problems import InputError
from piscivore.settings.predators import DIET
from piscivore.settings.surveys import WEIGHED_STOMACHS
from piscivore.study.reading.stomach_columns import StomachColumns, length_units, prey_in
from piscivore.study.reading.stomachs import USUAL_LENGTH_MM, holds_shares, passing_over, proposed_columns

_FEWEST_STOMACHS = 10
_MEANINGS = {
    "prey": "names the prey",
    "weight_g": "is each item's weight",
    "volume_ml": "is each item's volume",
}


def holds_stomachs(draft: Draft, source: Source) -> bool:
    """Return whether a file of diet holds stomachs, and not each prey's share."""
    try:
        as_shares = draft.open(source, DIET)
        table = draft.open(source, WEIGHED_STOMACHS)
        if {"stomach", "length_mm", "weight_g", "volume_ml"} & set(table.taken()):
            return True
        return len(table.cells()) >= _FEWEST_STOMACHS and not holds_shares(as_shares)
    except InputError:
        return False


def add_stomachs(draft: Draft, section: tuple[str, ...], source: Source, usual_length_mm: float) -> None:
    """Add the file of stomachs under the predator's `section`, and the energy of the prey found in them."""
    layout = stomach_layout(draft, source, usual_length_mm)
    draft.set(*section, "surveys", "stomachs", "weighed", to=draft.table(source, WEIGHED_STOMACHS, **layout))
    items = draft.read(source, WEIGHED_STOMACHS, **layout)
    if items is None:
        add_prey(draft, [])
    else:
        was_eaten = items[["weight_g", "volume_ml"]].max(axis=1) > 0
        add_prey(draft, items.loc[was_eaten, "prey"].dropna())


def stomach_layout(draft: Draft, source: Source, usual_length_mm: float = USUAL_LENGTH_MM) -> dict[str, Any]:
    """Return the settings by which a file of stomachs is read, and tell the draft what they assume.

    Only what headings and values agree on is set. The rest is left to be asked.
    """
    columns = StomachColumns(draft.open(source, WEIGHED_STOMACHS))
    try:
        layout = _item_columns(draft, source, columns) if columns.is_by_item else {}
    except InputError:
        return {}  # the check tells of it
    if not columns.is_by_item:
        layout = _prey_columns(draft, source, columns)
    if not columns.species_are_prey:
        layout = of_the_species(draft, source, WEIGHED_STOMACHS, **layout)
    return layout | {"units": _units(draft, source, layout, usual_length_mm)}


def _item_columns(draft: Draft, source: Source, columns: StomachColumns) -> dict[str, Any]:
    """Return the `columns` setting for a file with a row for each item, where its headings need one."""
    proposed = proposed_columns(columns)
    for name, heading in proposed.items():
        assumption = f"In {draft.name_of(source)}, '{heading}' {_MEANINGS[name]}."
        if name != "prey" and "weight_g" in columns.taken:
            passed_over = columns.taken["weight_g"]
            assumption += f" '{passed_over}' is not used, since it {columns.why_no_amount(passed_over)}."
        draft.assume(assumption)
    prey = proposed.get("prey") or columns.taken.get("prey")
    if prey:
        ranks = [name for name in columns.prey_names if name != prey and columns.is_rank_of(name, prey)]
        if ranks:
            draft.notes.append(
                f"In {draft.name_of(source)}, the prey are those under '{prey}'. To group them by "
                f"'{ranks[0]}' instead, give the table the setting `columns: {{prey: {ranks[0]}}}`."
            )
    return {"columns": proposed} if proposed else {}


def _prey_columns(draft: Draft, source: Source, columns: StomachColumns) -> dict[str, Any]:
    """Return the settings that say which columns are prey, for a file with a row for each stomach."""
    found = columns.by_stomach
    vouched_for = columns.table.relabel.get("prey", {})
    unused = [heading for heading in found.other if name_in(heading) not in vouched_for]
    prey = {name_in(heading): prey_in(heading) for heading in found.prey}
    assumption = (
        f"In {draft.name_of(source)}, a row is a stomach, and the {found.measure or 'weight or volume'} of "
        f"its prey is under {', '.join([*prey, *vouched_for]) or 'no column'}."
    )
    if unused:
        assumption += f" Not used: {', '.join(unused)}."
    draft.assume(assumption)
    relabel = {old: new for old, new in prey.items() if old != new}
    return passing_over(columns, unused) | {"relabel": {"prey": relabel} if relabel else {}}


def _units(draft: Draft, source: Source, layout: dict[str, Any], usual_length_mm: float) -> dict[str, str]:
    """Return the units of the headings that give none. A length gets one only if just one suits the fish."""
    columns = StomachColumns(draft.open(source, WEIGHED_STOMACHS, **layout))
    bare = {name: taken.heading for name, taken in columns.table.taken().items() if taken.unit_assumed}
    units = {}
    if "weight_g" in bare:
        units["weight_g"] = "g"  # any unit would do, since only shares matter
    lengths = columns.numbers.get(bare["length_mm"]) if "length_mm" in bare else None
    if lengths is not None and lengths.median() > 0:
        likely = length_units(lengths.median(), usual_length_mm)
        if len(likely) == 1:
            units["length_mm"] = likely[0]
            draft.assume(
                f"In {draft.name_of(source)}, '{bare['length_mm']}' is in {likely[0]}, "
                "going by the sampled fish's lengths."
            )
    return units
