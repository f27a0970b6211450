"""What a table of stomachs means, or one of each prey's share: what is plain, and what is in doubt."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import Table
from piscivore.files.checked_tables.frame import name_in
from piscivore.files.checked_tables.meaning import take_apart
from piscivore.files.problems import InputError, Problem, first_few
from piscivore.settings.predators import DIET
from piscivore.settings.section import SELECTORS, TIMES
from piscivore.study.predators.diet import SUM_TOLERANCE
from piscivore.study.predators.rebuilt_weights import REBUILT_FROM
from piscivore.study.reading.columns import rows_by_label
from piscivore.study.reading.doubt import Doubt, GivenTable, Reading
from piscivore.study.reading.sizes import rows_or_none, size_of, species_doubts
from piscivore.study.reading.stomach_columns import (
    COUNT,
    DRY,
    VOLUME,
    StomachColumns,
    could_be_lengths,
    is_whole,
    length_units,
    measure_in,
    names_a_length,
    names_an_amount,
    prey_in,
    says_nothing,
    share_varying,
    words_in,
)
from piscivore.study.reading.stomach_counts import (
    items_of,
    rebuilding_readings,
    says_no_measure,
    unit_doubts,
    whole_number_doubts,
    with_counted,
)
from piscivore.study.reading.stomach_groups import differing_labels, prefix_doubts

USUAL_LENGTH_MM = 300
"""The predators' length that is assumed, only to tell one unit from another, where no fish were sampled."""
_MOST_READINGS = 6
_MOST_DIETS = 9  # with more, the rows are rather single stomachs
_MOSTLY = 0.5
_AMOUNTS = ("volume_ml", "weight_g")  # where a table has both, the volume is used
_OF_EACH_ITEM = re.compile(r"each|mean|avg|average|ind|individual|unit")
_WHY_DRY_DIFFERS = "makes too much of prey that hold little water"
_Way = tuple[str, dict[str, Any]]
"""A way to read a table, in words and as its settings."""


def proposed_columns(columns: StomachColumns) -> dict[str, str]:
    """Return the headings to read as `prey` and as the amount, where a row is an item.

    Only those are returned that would not be read so unasked, and on which heading and values agree.
    """
    proposed = {}
    if "prey" not in columns.taken and not columns.is_settled("prey"):
        headed = [heading for heading in columns.headed_as_prey if heading in columns.prey_names]
        if len(headed) == 1 and not _better_prey(columns, headed[0]):
            proposed["prey"] = headed[0]
    taken = _amount_taken(columns)
    is_settled = any(name in columns.table.columns for name in _AMOUNTS)
    is_sound = taken is not None and not columns.why_no_amount(taken)
    if not is_settled and not is_sound and "volume_ml" not in columns.taken:
        headed = [heading for heading in columns.amounts if names_an_amount(heading)]
        if len(headed) == 1 and not columns.why_unlikely_amount(headed[0]):
            proposed[_amount_name(headed[0])] = headed[0]
    return proposed


def passing_over(columns: StomachColumns, headings: list[str]) -> dict[str, Any]:
    """Return the settings by which these columns are not read as prey, where a row is a stomach.

    One that labels groups with different diets goes under `where`, with all its values, and not under
    `ignore`, which would say that the user means to pool them.
    """
    prey = {heading: columns.numbers[heading] for heading in columns.by_stomach.prey}
    complete = [heading for heading in headings if columns.text[heading].notna().all()]
    labels = differing_labels(columns, complete, pd.DataFrame(prey).fillna(0))
    settings: dict[str, Any] = {}
    if ignored := [heading for heading in headings if heading not in labels]:
        settings["ignore"] = [*columns.table.ignore, *ignored]
    if labels:
        settings["where"] = {heading: sorted(columns.text[heading].unique()) for heading in labels}
    return settings


def doubts(given: GivenTable) -> Iterator[Doubt]:
    """Yield what the headings and values of a table of weighed stomachs leave in doubt.

    Raises InputError if no column can hold the prey's weight or volume.
    """
    columns = StomachColumns(given.table)
    try:
        if not columns.text:
            return
    except InputError:
        return  # reading the table tells of it
    if columns.is_by_item:
        found = [*_prey_doubts(given, columns), *_amount_doubts(given, columns)]
    else:
        found = list(_prey_column_doubts(given, columns))
    if not columns.species_are_prey:
        found += species_doubts(given)
    has_false_date = "date" in columns.taken and columns.taken["date"] not in columns.dates
    if has_false_date:
        found += _date_doubts(given, columns)
    yield from found
    # The rest can only be weighed once the diet itself can be read.
    if any(doubt.readings for doubt in found) or rows_or_none(given.table) is None:
        return
    yield from whole_number_doubts(given, columns)
    yield from unit_doubts(given, columns)
    if columns.is_by_item:
        yield from _stomach_doubts(given, columns)
        yield from _count_doubts(given, columns)
    if "date" not in columns.taken:
        yield from _date_doubts(given, columns)
    yield from _length_doubts(given, columns)
    yield from _pooling_doubts(given, columns)


def _without(given: GivenTable, name: str) -> dict[str, Any]:
    """Return the setting that adds our column `name` to those that the table is said to lack."""
    return {"without": [*given.table.without, name]}


def _quoted(headings: list[str]) -> str:
    """Return the first few headings, each in quotation marks."""
    return first_few([f"'{heading}'" for heading in headings])


# A row for each item


def _better_prey(columns: StomachColumns, heading: str) -> list[str]:
    """Return the columns whose values name the prey better than those under `heading` do."""
    others = [other for other in columns.prey_names if other != heading]
    if columns.is_of_stomachs(heading):
        return [other for other in others if columns.is_of_items(other)]
    if columns.share_known_as_prey(heading) > _MOSTLY:
        return []
    known = [other for other in others if columns.share_known_as_prey(other) > _MOSTLY]
    if heading in columns.numbers:
        return known or [other for other in others if columns.is_of_items(other)]
    return [other for other in known if not columns.is_rank_of(other, heading)]


def _prey_doubts(given: GivenTable, columns: StomachColumns) -> Iterator[Doubt]:
    """Yield the question of which column names the prey, unless its heading and its values agree."""
    taken = columns.taken.get("prey")
    if taken is None:
        choices = [] if columns.is_settled("prey") else columns.prey_names
    else:
        better = _better_prey(columns, taken)
        choices = [*better, taken] if better else []
        if better and columns.is_settled("prey"):
            yield Doubt(f"is '{taken}' the prey? The names under '{better[0]}' look more like prey.", ())
            choices = []
        if columns.species_are_prey and not choices and not columns.is_settled("species"):
            choices = [taken, columns.taken["species"]]
    readings = []
    for heading in choices[:_MOST_READINGS]:
        settings: dict[str, Any] = {"columns": {"prey": heading}}
        if columns.species_are_prey:
            settings |= _without(given, "species")
        names = columns.text[heading].value_counts().index
        words = f"'{heading}' ({len(names)} names, such as {', '.join(names[:2])})"
        readings.append(given.reading(words, **settings))
    if readings:
        yield Doubt("which column names the prey?", tuple(readings))


def _amount_taken(columns: StomachColumns) -> str | None:
    """Return the heading that is read as each item's amount, or None."""
    return next((columns.taken[name] for name in _AMOUNTS if name in columns.taken), None)


def _amount_name(heading: str) -> str:
    """Return which of our columns a heading of amounts is."""
    return "volume_ml" if measure_in(heading) == VOLUME else "weight_g"


def possible_weights(columns: StomachColumns) -> list[str]:
    """Return the unread headings that may hold the items' weights or volumes, unless a setting denies it."""
    if "weight_g" in columns.table.without:
        return []
    taken = _amount_taken(columns)
    return [heading for heading in columns.amounts if heading != taken and not names_a_length(heading)]


def has_sound_amounts(columns: StomachColumns) -> bool:
    """Return whether it is plain which column holds the items' weights or volumes, or that none does."""
    taken = _amount_taken(columns)
    if taken is None:
        return not possible_weights(columns)
    return taken in columns.table.columns.values() or not columns.why_no_amount(taken)


def _amount_doubts(given: GivenTable, columns: StomachColumns) -> Iterator[Doubt]:
    """Yield the question of which column holds each item's amount, unless heading and values agree.

    Raises InputError if none can.
    """
    taken = _amount_taken(columns)
    rivals = possible_weights(columns)
    question = "which column holds the wet weight or the volume of each prey item?"
    if taken is None:
        is_settled = columns.table.columns.keys() & set(_AMOUNTS) or columns.taken.keys() & set(REBUILT_FROM)
        if is_settled and not rivals:
            return
        readings = _amount_readings(given, columns, rivals)
        if not readings:
            raise _no_amounts(given)
        yield Doubt(question, readings)
        return
    if taken not in columns.numbers:
        return  # reading the table names the cells
    why = columns.why_no_amount(taken)
    has_likelier_rival = any(not columns.why_unlikely_amount(heading) for heading in rivals)
    if why is None and (has_likelier_rival or not measure_in(taken)):
        why = columns.why_unlikely_amount(taken)
    if taken not in columns.table.columns.values():
        unexplained = [name for name in rivals if says_nothing(name) and not is_whole(columns.numbers[name])]
        if why is None and unexplained and is_whole(columns.numbers[taken]) and not take_apart(taken).unit:
            why = "holds only whole numbers, and gives no unit"
        if why:
            readings = _amount_readings(given, columns, [*rivals[: _MOST_READINGS - 1], taken])
            yield Doubt(f"{question} '{taken}' {why}.", readings)
    elif why:
        yield Doubt(f"is '{taken}' the amount of each prey item? It {why}.", ())
    elif measure_in(taken) == DRY:
        yield Doubt(f"can the dry weights under '{taken}' stand for wet ones? That {_WHY_DRY_DIFFERS}.", ())
    elif measure_in(taken) == COUNT and is_whole(columns.numbers[taken]):
        yield Doubt(
            f"can the counts under '{taken}' stand for weights? That makes too much of small prey.", ()
        )


def _amount_readings(given: GivenTable, columns: StomachColumns, headings: list[str]) -> tuple[Reading, ...]:
    """Return a reading for each of these headings as the items' amount, which says what speaks against it.

    After them come the readings in which the items were only counted or measured.
    """
    readings = []
    for heading in headings[:_MOST_READINGS]:
        name = _amount_name(heading)
        settings: dict[str, Any] = {"columns": {name: heading}}
        if name == "weight_g" and columns.taken.get("volume_ml"):
            settings |= _without(given, "volume_ml")
        against = columns.why_no_amount(heading) or columns.why_unlikely_amount(heading)
        if measure_in(heading) == DRY:
            words = f"'{heading}', a dry weight, which {_WHY_DRY_DIFFERS}"
        elif against:
            words = f"'{heading}', though it {against}"
        else:
            words = f"'{heading}' (the median is {columns.numbers[heading].median():.3g})"
        readings.append(given.reading(words, **settings))
    return (*readings, *rebuilding_readings(given, columns, headings))


def _no_amounts(given: GivenTable) -> InputError:
    """Return the error for a table in which no column can hold the weight or the volume of prey."""
    what = "No column holds the weight, the volume, the count or the length of the prey."
    fix = "Add one, headed weight_g, volume_ml, prey_count or prey_length_mm."
    return InputError(Problem(given.table.label, "header", what, fix))


def _stomach_doubts(given: GivenTable, columns: StomachColumns) -> Iterator[Doubt]:
    """Yield the question of which column labels the stomachs, if an unread one gathers the items."""
    taken, label = columns.taken.get("stomach"), columns.stomach_label
    if label is None and columns.fish_sizes and not columns.is_settled("stomach"):
        length, weight = columns.fish_sizes
        if taken is None or share_varying(columns.codes[weight], columns.stomachs_by(taken)) > _MOSTLY:
            text = (
                f"what says which stomach an item was in? Rows with the same '{length}' and '{weight}' seem "
                "to be one fish, but no one column labels them, so the stomachs may be miscounted. Add a "
                "column `stomach`, such as the haul and the fish's number joined."
            )
            yield Doubt(text, ())
    if columns.is_settled("stomach") or label is None or label == taken:
        return
    if label in columns.numbers and could_be_lengths(columns.numbers[label]):
        return
    if label in columns.numbers and columns.is_predators_weight(label):
        return
    readings = [given.reading(f"'{label}'", columns={"stomach": label})]
    if taken:
        readings.append(given.reading(f"'{taken}'", columns={"stomach": taken}))
    else:
        readings.append(given.reading("none: each row is a stomach", **_without(given, "stomach")))
    yield Doubt("which column says what stomach an item was in?", tuple(readings))


def _count_doubts(given: GivenTable, columns: StomachColumns) -> Iterator[Doubt]:
    """Yield the question of whether an amount that is headed as a mean is to be multiplied by a count."""
    amount = _amount_taken(columns)
    if amount is None or given.table.count or not any(map(_OF_EACH_ITEM.fullmatch, words_in(amount))):
        return
    counts = [heading for heading in columns.numbers if measure_in(heading) == COUNT]
    for heading in counts:
        is_open = heading in (*columns.free(), columns.taken.get("prey_count"))
        if is_open and heading not in given.table.ignore and is_whole(columns.numbers[heading]):
            each = given.reading(f"of one, to be multiplied by '{heading}'", count=heading)
            together = given.reading("of all of them", ignore=[*given.table.ignore, heading])
            yield Doubt(f"is '{amount}' the amount of one item, or of all in its row?", (each, together))
            return


# A row for each stomach


def _prey_column_doubts(given: GivenTable, columns: StomachColumns) -> Iterator[Doubt]:
    """Yield the question of which columns are prey, among those whose heading and values do not agree.

    A prey that the setting `relabel` names is one on the user's word. Raises InputError if none can be.
    """
    found = columns.by_stomach
    vouched_for = {name.lower() for name in given.table.relabel.get("prey", {})}
    unsure = [
        heading
        for heading in (*found.unsure, *found.other, *found.counted)
        if name_in(heading) not in vouched_for
    ]
    unsure = [heading for heading in unsure if name_in(heading) not in ("total", "sum")]
    if not (found.prey or unsure or vouched_for):
        raise _no_amounts(given)
    if found.measure == DRY:
        yield Doubt(f"can the dry weights of the prey stand for wet ones? That {_WHY_DRY_DIFFERS}.", ())
    if not unsure:
        return

    bare = [name for name in (*unsure, *found.prey) if says_no_measure(name)]
    whole = [name for name in bare if is_whole(columns.numbers[name])]

    def only(words: str, prey: list[str], are_counts: bool = False, **more: Any) -> Reading:
        """Return the reading in which these of the unsure columns are prey, and the rest are not."""
        settings = passing_over(columns, [heading for heading in unsure if heading not in prey]) | more
        if prey:
            settings["relabel"] = {"prey": {name_in(name): prey_in(name) or name_in(name) for name in prey}}
        names = [prey_in(name) or name_in(name) for name in prey if name in whole]
        return with_counted(given, given.reading(words, **settings), names, are_counts)

    readings = []
    if found.prey or vouched_for:
        readings += [only("no", [])]
        for heading, unit in _possible_lengths(given, columns):
            if heading in unsure and "length_mm" not in columns.taken:
                rest = passing_over(columns, [other for other in unsure if other != heading])
                words = f"no, and '{heading}' is the predator's length in {unit}"
                readings.insert(-1, given.reading(words, **rest, **_as_length(heading, unit)))
        if len(readings) > 1:
            readings[-1] = only("no, nor is the predator's length there", [], **_without(given, "length_mm"))
    if len(unsure) > 1:
        readings += [only(f"only '{heading}'", [heading]) for heading in unsure[:_MOST_READINGS]]
    if len(unsure) > 2:
        for heading in unsure[:_MOST_READINGS]:
            readings.append(only(f"all but '{heading}'", [other for other in unsure if other != heading]))
    readings.append(only("yes", unsure))
    counts = [heading for heading in whole if prey_in(heading)]
    if set(counts) & set(unsure):
        readings.append(only(f"the prey are counted under {_quoted(counts)}", counts, are_counts=True))
    yield Doubt(f"is the weight or the volume of a prey under {_quoted(unsure)}?", tuple(readings))


# Either form


def _date_doubts(given: GivenTable, columns: StomachColumns) -> Iterator[Doubt]:
    """Yield the question of whether a column of dates that is not read gives the day of each stomach."""
    if columns.is_settled("date"):
        return
    dated = [heading for heading in columns.free() if heading in columns.dates][:_MOST_READINGS]
    if dated:
        readings = [given.reading(f"'{heading}'", columns={"date": heading}) for heading in dated]
        readings.append(given.reading("none: one diet holds all year", **_without(given, "date")))
        yield Doubt("which column has the day on which each stomach was taken?", tuple(readings))


def _usual_length_mm(given: GivenTable) -> float | None:
    """Return the median length of the predator's sampled fish, or None if it has none."""
    sizes = given.study.predators[given.setting[1]].weight_at_age
    fish = rows_or_none(sizes.fish) if sizes and sizes.fish else None
    if fish is None or fish["length_mm"].isna().all():
        return None
    return float(fish["length_mm"].median())


def _as_length(heading: str, unit: str) -> dict[str, Any]:
    """Return the settings that read a heading as the predator's length, in this unit."""
    return {"columns": {"length_mm": heading}, "units": {"length_mm": unit}}


def _possible_lengths(given: GivenTable, columns: StomachColumns) -> list[tuple[str, str]]:
    """Return each heading that could be the predator's length, with each unit in which it could."""
    usual_length_mm = _usual_length_mm(given)
    if usual_length_mm is None or columns.is_settled("length_mm"):
        return []
    ignored = [] if columns.is_by_item else columns.table.ignore
    found = []
    for heading in [*columns.free("length_mm"), *ignored]:
        values = columns.numbers.get(heading)
        if values is None or not could_be_lengths(values) or columns.is_predators_weight(heading):
            continue
        if columns.is_of_items(heading) if columns.is_by_item else heading in columns.by_stomach.prey:
            continue
        stated = take_apart(heading).unit
        if stated is not None and stated.quantity != "length":
            continue
        units = length_units(values.median(), usual_length_mm)
        if not prey_in(heading) and heading != columns.taken.get("length_mm"):
            # Its heading says that it is something else, such as a depth, so only a close likeness counts.
            units = units if units == ["mm"] else []
        found += [(heading, unit) for unit in units]
    return found[:_MOST_READINGS]


def _length_doubts(given: GivenTable, columns: StomachColumns) -> Iterator[Doubt]:
    """Yield the question of which column is the predator's length and in what unit, unless that is plain."""
    usual_length_mm = _usual_length_mm(given)
    if usual_length_mm is None or columns.is_settled("length_mm"):
        return
    question = "which column has the predator's length?"
    taken = columns.taken.get("length_mm")
    why = _why_no_length(columns, usual_length_mm) if taken in columns.numbers else None
    if taken in columns.numbers and why is None and could_be_lengths(columns.numbers[taken]):
        return
    choices = _possible_lengths(given, columns)
    if taken in columns.numbers:
        if why is None and not choices:
            return
        why = why or "does not vary as lengths do"
        question += f" '{taken}' {why}."
        choices.append((taken, given.table.taken()["length_mm"].unit or "mm"))
    readings = [
        given.reading(f"'{heading}', in {unit}", **_as_length(heading, unit))
        for heading, unit in dict.fromkeys(choices)
    ]
    if readings:
        unused = [] if columns.is_by_item or taken is None else [taken]
        none = _without(given, "length_mm") | passing_over(columns, unused)
        yield Doubt(question, (*readings, given.reading("none: all sizes share one diet", **none)))


def _why_no_length(columns: StomachColumns, usual_length_mm: float) -> str | None:
    """Return what speaks against the column that is read as the predator's length, as a clause, or None."""
    taken = columns.table.taken()["length_mm"]
    values = columns.numbers[taken.heading]
    if columns.is_by_item and columns.is_of_items(taken.heading):
        return "varies within a stomach"
    if columns.is_predators_weight(taken.heading):
        return "follows the cube of another column, as a weight would"
    if not values.median() > 0:
        return "is mostly not above 0"
    likely = length_units(values.median() * size_of(taken.unit), usual_length_mm)
    if "mm" not in likely or (taken.unit_assumed and likely != ["mm"]):
        return f"has a median of {values.median():.3g}, and the sampled fish one of {usual_length_mm:.0f} mm"
    return None


def _pooling_doubts(given: GivenTable, columns: StomachColumns) -> Iterator[Doubt]:
    """Yield a doubt for each unused column that parts the stomachs into different diets."""
    items = items_of(given).set_index("row")
    contents = items["amount"].groupby([items.index, items["prey"]]).sum().unstack(fill_value=0.0)
    months = items["date"].dt.month.groupby(level=0).first()
    yield from prefix_doubts(given, columns, contents)
    listed = [heading for heading, values in given.table.where.items() if len(values) > 1]
    kept_whole = [name for name in listed if name in columns.numbers and name not in given.table.ignore]
    headings = [heading for heading in columns.free() if columns.is_by_item or heading not in columns.numbers]
    for heading in differing_labels(columns, headings + kept_whole, contents, months):
        values = list(rows_by_label(columns.text[heading].dropna()))
        alike = [other for other in headings + kept_whole if columns.split_alike(heading, other)]
        yield Doubt(
            f"the stomachs of {len(values)} values of '{heading}' are pooled, though their diets differ.",
            tuple(
                given.reading(f"only '{name}'", where={heading: [name]}) for name in values[:_MOST_READINGS]
            ),
            pooled=given.reading("all of them together", ignore=[*given.table.ignore, *alike]),
            has_more_groups=len(values) > _MOST_READINGS,
        )


# A table of shares


def holds_shares(table: Table) -> bool:
    """Return whether a table that is opened as a diet holds shares, even if it cannot be read as it is."""
    columns = StomachColumns(table)
    if "share" in columns.taken or _adds_up_as_read(columns):
        return True
    return bool(_ways_to_add_up(columns))


def doubts_of_shares(given: GivenTable) -> Iterator[Doubt]:
    """Yield a question for a table of shares that does not add up as it is read, but would in another way.

    A table whose diets add up to 1 or to 100 has no doubt, since that sum is the witness of its values.
    """
    columns = StomachColumns(given.table)
    try:
        ways = [] if _adds_up_as_read(columns) else _ways_to_add_up(columns)
    except InputError:
        return  # reading the table tells of it
    as_read = {"columns": {name: columns.taken.get(name) for name in ("prey", "share")}}
    if ways and not any(settings in ({}, as_read) for _, settings in ways):
        readings = [given.reading(words, **settings) for words, settings in ways[: 2 * _MOST_READINGS]]
        yield Doubt("which shares make up the diet?", tuple(readings))


def _adds_up_as_read(columns: StomachColumns) -> bool:
    """Return whether a table of shares can be read, and each of its diets adds up."""
    table = columns.table
    # A study's own table gives its sound rows even where others are in error, so the file is opened afresh.
    files = [str(path) for path in table.paths]
    settings = table.model_dump(exclude_defaults=True) | {"file": files if len(files) > 1 else files[0]}
    shares = rows_or_none(Table.model_validate(settings).holding(DIET))
    return shares is not None and _add_up(shares["share"], shares[[*SELECTORS, *TIMES]])


def _add_up(shares: pd.Series, diets: pd.DataFrame) -> bool:
    """Return whether the shares add up to 1 or to 100 in each set of rows that are alike in `diets`."""
    keys = [diets[name] for name in diets] or np.zeros(len(shares))
    totals = shares.groupby(keys, dropna=False).sum()
    is_whole_diet = np.minimum(abs(totals - 1), abs(totals / 100 - 1)) <= SUM_TOLERANCE * 1.001
    return bool(is_whole_diet.all())


def _ways_to_add_up(columns: StomachColumns) -> list[_Way]:
    """Return the ways to read a table of shares so that each diet adds up and has each prey once.

    If there is none for all its rows, there may be one for each value of an unused column, such as a lake.
    """
    diets = [heading for name, heading in columns.taken.items() if name not in ("prey", "share")]
    if ways := [*_ways_by_row(columns, diets), *_ways_by_column(columns, diets)]:
        return ways
    for label in columns.free():
        values = columns.text[label].value_counts().index
        if 1 < len(values) <= _MOST_DIETS:
            ways = [*_ways_by_row(columns, [*diets, label]), *_ways_by_column(columns, [*diets, label])]
        if ways:
            return [
                (f"{words}, where '{label}' is {value}", settings | {"where": {label: [value]}})
                for words, settings in ways
                for value in values[:_MOST_READINGS]
            ]
    return []


def _ways_by_row(columns: StomachColumns, diets: list[str]) -> Iterator[_Way]:
    """Yield each column of prey with one of shares that add up among rows that are alike in `diets`."""
    cells, named = pd.DataFrame(columns.text), columns.table.columns
    free = [heading for heading in columns.free("prey", "share") if heading not in (*diets, *columns.dates)]
    shares = [columns.taken["share"]] if "share" in named and "share" in columns.taken else free
    names = [columns.taken["prey"]] if "prey" in named and "prey" in columns.taken else free
    for share in shares:
        if share not in columns.numbers or not _add_up(columns.numbers[share], cells[diets]):
            continue
        for prey in names:
            if prey not in columns.numbers and not cells.duplicated([*diets, prey]).any():
                words = f"'{prey}' names the prey and '{share}' is its share"
                yield words, {"columns": {"prey": prey, "share": share}}


def _ways_by_column(columns: StomachColumns, diets: list[str]) -> Iterator[_Way]:
    """Yield the columns of prey, with at most one left out, if they add up and `diets` part the rows."""
    cells = pd.DataFrame(columns.text)
    has_row_for_each_diet = not cells.duplicated(diets).any() if diets else len(cells) == 1
    if "prey" in columns.taken or not has_row_for_each_diet:
        return
    numbers = pd.DataFrame(columns.numbers)
    numeric = [heading for heading in columns.free() if heading in numbers and heading not in diets]
    for left_out in ([], *([heading] for heading in numeric)):
        prey = [heading for heading in numeric if heading not in left_out]
        if prey and _add_up(numbers[prey].sum(axis=1), cells[diets]):
            settings = {"ignore": [*columns.table.ignore, *left_out]} if left_out else {}
            yield f"the prey are {_quoted(prey)}", settings
            if not left_out:
                return
