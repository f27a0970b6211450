"""The sizes and growth of a new study's predator, from the user's table of fish."""

from pathlib import Path
from typing import Any

from piscivore.analysis.new_study.borrowed import add_fit, add_length_classes, given_curve, given_fit
from piscivore.analysis.new_study.draft import Draft, Source
from piscivore.analysis.new_study.means import SIZES_AT_AGE, add_means, holds_means
from piscivore.analysis.new_study.sizes import of_the_species, species_name, with_length_unit, with_units
from piscivore.files.checked_tables import Table
from piscivore.files.problems import InputError, Problem
from piscivore.settings.growth import FISH, MEASURED_FISH, VonBertalanffy
from piscivore.study.predators.fish_sample import require_ages
from piscivore.study.reading.fish import may_hold_ages, may_hold_more_ages
from piscivore.study.reading.lengths import other_length_units
from piscivore.study.reading.sizes import likely_shapes, rows_or_none, species_column


def add_sizes(draft: Draft, section: tuple[str, ...]) -> Table:
    """Add the predator's sizes under its `section`, and return the user's table of fish as it is read."""
    curve, fit = given_curve(draft), given_fit(draft)
    source, of_lengths = _aged_and_measured(draft)
    layout = _chosen(draft, source)
    has_means = of_lengths is None and holds_means(draft.open(source, SIZES_AT_AGE, **layout))
    spec = MEASURED_FISH if curve else FISH
    read_as = SIZES_AT_AGE if has_means else spec
    layout = with_units(draft, source, read_as, **of_the_species(draft, source, read_as, **layout))
    if curve or fit:
        layout = with_length_unit(draft, source, read_as, layout, curve)
    table = draft.open(source, read_as, **layout)
    is_understood = _is_understood(draft, table, curve, is_borrowing=bool(curve or fit))
    if fit:
        add_fit(draft, section, fit, rows_or_none(table))

    as_means = table.holding(SIZES_AT_AGE)  # the rows of one species may turn out to be means
    if of_lengths is None and holds_means(as_means):
        if is_understood:
            draft.tables[source] = as_means, SIZES_AT_AGE
            add_means(draft, section, as_means, fit)
            return as_means
        # Questions are asked of a table of fish, so it is drafted as one until they are answered.
        layout |= {"columns": {name: column.heading for name, column in as_means.taken().items()}}
    elif not curve:
        _require_ages(draft, table)

    sizes = *section, "weight_at_age"
    draft.set(*sizes, "fish", to=draft.table(source, spec, **layout), comment="a row for each fish")
    tables = {"fish": table}
    if of_lengths is not None:
        tables["lengths"] = _add_lengths(draft, section, of_lengths, table)
    if curve:
        comment = "a published curve, in place of ages: the cohorts are classes of length"
        draft.set(*sizes, "borrowed_curve", to=curve.model_dump(), comment=comment)
        if is_understood and all(rows_or_none(table) is not None for table in tables.values()):
            settings = {name: table.model_dump(exclude_defaults=True) for name, table in tables.items()}
            own_files = {"weight_at_age": settings | {"borrowed_curve": curve}, "length_weight": fit}
            add_length_classes(draft, section, own_files)
    else:
        draft.set(*sizes, "growth", to="curve", comment="an age-length key and a von Bertalanffy curve")
    draft.set(*sizes, "separate", to=[], comment="[sex], [year] or both, to fit them apart")
    return table


def _chosen(draft: Draft, source: Source) -> dict[str, Any]:
    """Return the settings that the user chose for the table of fish, if `source` is only a part of it."""
    assert draft.request.fish
    return {} if source == draft.request.fish else draft.request.chosen_for(draft.request.fish)


def _aged_and_measured(draft: Draft) -> tuple[Source, Source | None]:
    """Return the files of fish that have ages, and those that have only lengths, if there are both kinds.

    Otherwise all the files come first, and None second.
    """
    source = draft.request.fish
    assert source
    if isinstance(source, Path):
        return source, None
    aged: list[Path] = []
    measured: list[Path] = []
    for path in source:
        fish = draft.read(path, MEASURED_FISH, **_chosen(draft, path))
        if fish is None:
            # Its ages, if it has any, are not under the heading that was chosen for them.
            table = draft.open(path, MEASURED_FISH, **_chosen(draft, path))
            has_ages = "age" in table.taken() or table.columns.get("age") in table.header()
        else:
            has_ages = bool(fish["age"].count())
        (aged if has_ages else measured).append(path)
    if not (aged and measured):
        return source, None
    return _as_source(aged), _as_source(measured)


def _as_source(paths: list[Path]) -> Source:
    """Return one file as itself, and several as a tuple."""
    return paths[0] if len(paths) == 1 else tuple(paths)


def _is_understood(draft: Draft, table: Table, curve: VonBertalanffy | None, is_borrowing: bool) -> bool:
    """Return whether no question about the table's species or units is still to be asked."""
    species = species_name(draft)
    column = species_column(table, species)
    if column is not None and column.heading not in table.where:
        return False
    if likely_shapes(table, species)[1:]:
        return False
    return not (is_borrowing and "length_mm" not in table.units and other_length_units(table, species, curve))


def _require_ages(draft: Draft, table: Table) -> None:
    """Raise InputError if the table has too few ages, and no answer to a question could give it more."""
    fish = rows_or_none(table)
    if fish is not None and not may_hold_more_ages(table):
        require_ages(fish, "The table", table.label)
    lacks_only_ages = "age" not in table.taken() and rows_or_none(table.holding(MEASURED_FISH)) is not None
    if lacks_only_ages and not may_hold_ages(table):
        what = "It has no column 'age', so nothing tells how the fish grow."
        fix = (
            f"Give a published von Bertalanffy curve as {draft.option('growth')}, with Linf in mm, K and t0. "
            "If the file has ages, head their column 'age'."
        )
        raise InputError(Problem(table.label, "", what, fix))


def _add_lengths(draft: Draft, section: tuple[str, ...], source: Source, aged: Table) -> Table:
    """Add the file of lengths that stands for the population under `section`, and return it as it is read."""
    chosen = draft.chosen_under(*section, "weight_at_age", "lengths")
    layout = of_the_species(draft, source, MEASURED_FISH, **chosen)
    layout = with_units(draft, source, MEASURED_FISH, **layout)
    layout = with_length_unit(draft, source, MEASURED_FISH, layout, aged=aged)
    comment = "these stand for the population; the aged fish give only the key and weights"
    draft.set(
        *section, "weight_at_age", "lengths", to=draft.table(source, MEASURED_FISH, **layout), comment=comment
    )
    draft.assume(
        f"The lengths in {draft.name_of(source)} stand for the population, and give the numbers at each "
        "size. The fish in the file with ages are not counted again."
    )
    return draft.open(source, MEASURED_FISH, **layout)
