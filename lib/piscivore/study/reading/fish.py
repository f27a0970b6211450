"""What a table of sampled fish means: its columns of age, length and weight, its rows, and what it pools."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import scipy

from piscivore.files.checked_tables import Table, numbers_in
from piscivore.files.checked_tables.meaning import everyday_rank, means_other, take_apart
from piscivore.files.raw_cells.text import header_key, is_missing_name
from piscivore.settings.growth import FISH
from piscivore.study.predators.fish_sample import FEWEST_AGED, on_curve
from piscivore.study.predators.strays import odd_weights
from piscivore.study.reading.columns import labels_in, pooling_doubts, rank_correlation, unused
from piscivore.study.reading.doubt import Doubt, GivenTable
from piscivore.study.reading.lengths import length_unit_doubts
from piscivore.study.reading.sizes import rows_or_none, species_doubts, unit_doubts

# What a question calls each of the columns that a fit needs.
_MEASURES = {"age": "age", "length_mm": "length", "weight_g": "weight"}
# All the limits below are assumptions.
_FEWEST_TO_JUDGE = 10
_MOST_ROWS_TO_JUDGE = 3000
_MOST_ROWS_PER_FISH = 60
_BLANK_SPELLINGS = 3  # if a column has blanks, they are among its commonest cells
_MOST_READINGS = 5
_NEARLY_ALL = 0.9
_OLDEST_USUAL_AGE = 60
_RISING = 0.3  # the rank correlation of length with age that speaks for a column of ages
_NOT_RISING = 0.1  # and that which speaks against one
_EXPONENTS = (2.3, 3.8)
_G_PER_KG = 1000
_MOST_TIMES_THE_USUAL_CONDITION = 3
_CLOSE_TO_A_POWER = 0.8
_SAME_MEASURE = 0.98  # as closely as fork length follows total length
_WORKED_OUT = 0.9995  # as closely as a column that was computed from another
_ABOUT_AS_MUCH = 1.2
_PROPORTIONAL = 0.995
_CLEARLY_BETTER = 0.1
_CLEARLY_MORE_FISH = 1.2
_LEAST_SHARE_OF_ONES = 0.1  # among tallies

_COUNT_HEADING = re.compile(r"(?:.*_)?(?:count|tally|freq|frequency|qty|quantity|caught)(?:_.*)?|n|n_?fish")
_SEX_OR_MATURITY = re.compile(
    r"[mfuij?]|(?:fe)?males?|unk.*|(?:im)?mat.*|juv.*|adult|ripe|spent|green|gravid"
)
_FISH_IN_A_MEAN = re.compile(
    rf"{_COUNT_HEADING.pattern}|(?:n|no|num|number)(?:_of)?(?:_fish|_aged|_sampled)?|fish|catch|sample_size"
)
_OF_SEX_OR_MATURITY = re.compile(r"(?:^|_)(?:sex|gender|matur|mat$|ripe|gonad|spawn)")
_BEYOND_CHANCE = 0.001
# Groups differ where their means lie this far apart, as logarithms: of length at age, of weight at length,
# and of length or age.
_GROWTH_GAP, _CONDITION_GAP, _SIZE_GAP = 0.02, 0.05, 0.08
# Classes of size differ in length at age too, but by less than this.
_GAP_OF_SIZE_CLASSES = 0.3


def doubts(given: GivenTable) -> Iterator[Doubt]:
    """Yield what the table's headings and values leave in doubt."""
    table = given.table
    cells = table.cells()
    if cells.empty:
        return
    of_species = list(species_doubts(given))
    yield from of_species
    numbers = _columns_of_numbers(table, cells)
    of_columns = list(_column_doubts(given, numbers, is_one_species=not of_species))
    yield from of_columns
    if of_columns or rows_or_none(table) is None:
        return
    of_rows = list(_repeat_doubts(given, cells)) or list(_count_doubts(given, numbers))
    yield from of_rows
    if of_species:
        return
    yield from list(unit_doubts(given)) or length_unit_doubts(given)
    if not of_rows:
        yield from _rival_doubts(given, numbers)
        yield from _pooling_doubts(given, cells)


def may_hold_more_ages(table: Table) -> bool:
    """Return whether an answer to a question could give a table that reads more aged fish than it has now."""
    numbers = _columns_of_numbers(table, table.cells())
    length_heading = table.taken()["length_mm"].heading
    for heading in numbers.columns.intersection(unused(table)):
        values = numbers[heading]
        if _are_tallies(heading, values, numbers.get(length_heading)):
            return True
        if length_heading in numbers and values.count() >= FEWEST_AGED:
            is_headed_so = everyday_rank(heading, FISH.column("age")) is not None
            if is_headed_so and could_be_ages(values):
                return True
    return False


def may_hold_ages(table: Table) -> bool:
    """Return whether a question will offer one of the table's other columns as its missing ages."""
    numbers = _columns_of_numbers(table, table.cells())
    taken = {name: heading for name, heading in _headings_taken(table).items() if heading in numbers}
    return bool(_fitting_columns(numbers, taken, ["age"]))


def count_heading(table: Table) -> str | None:
    """Return the heading of the column that says how many fish each mean is of, if just one seems to."""
    if table.count:
        return table.count
    headings = [heading for heading in unused(table) if _FISH_IN_A_MEAN.fullmatch(header_key(heading))]
    return headings[0] if len(headings) == 1 else None


# The witnesses, which see only values.


def could_be_ages(values: pd.Series) -> bool:
    """Return whether the numbers are nearly all small and whole, and not all alike. Blanks are NaN."""
    known = values.dropna()
    small_and_whole = known.between(0, _OLDEST_USUAL_AGE) & (known % 1 == 0)
    return bool(known.nunique() > 1 and small_and_whole.mean() >= _NEARLY_ALL)


def cube_fit(length: pd.Series, weight: pd.Series) -> float:
    """Return how closely weight follows about the cube of length, in any units, from 0 to 1.

    It is 0 where the power is far from 3, and NaN where too few rows have both. Grams and kilograms may
    be mixed, as they are where several crews' records were joined.
    """
    both = length.between(0, np.inf, inclusive="neither") & weight.between(0, np.inf, inclusive="neither")
    if both.sum() < _FEWEST_TO_JUDGE:
        return np.nan
    length = length[both]
    weight = _in_one_unit(length, weight[both])
    # Quantiles give the power, so that a few slips do not move it.
    length_span, weight_span = (np.ptp(np.log(sizes.quantile([0.1, 0.9]))) for sizes in (length, weight))
    is_cube = _EXPONENTS[0] * length_span < weight_span < _EXPONENTS[1] * length_span
    return max(rank_correlation(length, weight), 0) if is_cube else 0


def _in_one_unit(length: pd.Series, weight: pd.Series) -> pd.Series:
    """Return the weights, with those about 1,000 times too light or heavy for their length rescaled."""
    log_condition = np.log(weight.to_numpy()) - 3 * np.log(length.to_numpy())
    above_usual = log_condition - np.quantile(log_condition, 0.5, method="lower")
    for factor in (_G_PER_KG, 1 / _G_PER_KG):
        is_in_other_unit = np.abs(above_usual + np.log(factor)) < np.log(_MOST_TIMES_THE_USUAL_CONDITION)
        weight = weight * np.where(is_in_other_unit, factor, 1)
    return weight


def group_difference(fish: pd.DataFrame, group: pd.Series) -> float:
    """Return how much groups of fish differ in growth, condition, ages or sizes, from 0 (not at all) to 1.

    It is the largest share of the variation in any of these that the groups explain. `fish` has `age`,
    `length_mm` and `weight_g`, and `group` a label for each of its rows. Groups that are merely classes of
    size or age do not count as differing.
    """
    log_length = np.log(fish["length_mm"])
    for_its_age = log_length - log_length.groupby(fish["age"]).transform("median")
    if any(_is_told_by(fish[name], group) for name in _MEASURES):
        return _share_explained(for_its_age, group, _GAP_OF_SIZE_CLASSES)
    log_condition = np.log(fish["weight_g"].mask(odd_weights(fish))) - 3 * log_length
    return max(
        _share_explained(for_its_age, group, _GROWTH_GAP),
        _share_explained(log_condition, group, _CONDITION_GAP),
        _share_explained(log_length, group, _SIZE_GAP),
        _share_explained(np.log1p(fish["age"]), group, _SIZE_GAP),
    )


def _share_explained(values: pd.Series, group: pd.Series, least_gap: float) -> float:
    """Return the share of the variation in the values' ranks that lies between groups (Kruskal-Wallis).

    It is 0 if chance could explain it, or if the groups' means lie no more than `least_gap` apart.
    """
    known = values.dropna()
    samples = [sample.to_numpy() for _, sample in known.groupby(group[known.index]) if len(sample) > 2]
    if len(samples) < 2 or np.ptp(np.concatenate(samples)) == 0:
        return 0
    if not np.ptp([sample.mean() for sample in samples]) > least_gap:
        return 0
    test = scipy.stats.kruskal(*samples)
    if test.pvalue > _BEYOND_CHANCE:
        return 0
    # What so many groups would explain by chance is taken off.
    return float((test.statistic - len(samples) + 1) / (sum(map(len, samples)) - len(samples)))


def _is_told_by(values: pd.Series, group: pd.Series) -> bool:
    """Return whether the groups are classes of these values: ranges of them that do not overlap."""
    if values.count() < _FEWEST_TO_JUDGE:
        return False
    ranges = values.groupby(group).quantile(np.array([0.03, 0.97])).unstack().dropna()
    lowest, highest = ranges.sort_values(list(ranges.columns)).to_numpy().T
    return len(lowest) > 1 and bool((lowest[1:] > highest[:-1]).all())


# Which columns are the age, the length and the weight.


def _columns_of_numbers(table: Table, cells: pd.DataFrame) -> pd.DataFrame:
    """Return the columns that mostly hold numbers and are not ignored, under their headings.

    A row that repeats a fish is left out. Of a long table it is an even sample of the rows, to which
    those of sparse columns are added.
    """
    rows = rows_or_none(table)
    if rows is not None and table.one_row_per:
        cells = cells[cells.index.isin(rows.index)]
    if len(cells) > _MOST_ROWS_TO_JUDGE:
        filled = ~cells.isin(["", "NA"])
        in_sparse_column = filled.loc[:, filled.sum() < _MOST_ROWS_TO_JUDGE / 10].any(axis=1)
        cells = cells[in_sparse_column | (np.arange(len(cells)) % (len(cells) // _MOST_ROWS_TO_JUDGE) == 0)]
    numbers = {}
    for heading in cells.columns.difference(["", *table.ignore], sort=False):
        values = numbers_in(cells[heading].str.removesuffix("+"))
        if values.count() and values.count() > len(labels_in(cells[heading])) / 2:
            numbers[heading] = values.astype(float)
    return pd.DataFrame(numbers)


def _headings_taken(table: Table) -> dict[str, str]:
    """Return the heading that is read as each of `age`, `length_mm` and `weight_g`, where there is one."""
    return {name: column.heading for name, column in table.taken().items() if name in _MEASURES}


def _column_doubts(given: GivenTable, numbers: pd.DataFrame, is_one_species: bool) -> Iterator[Doubt]:
    """Yield a doubt if a needed column was not found, or if the values speak against one that was."""
    table = given.table
    taken = {name: heading for name, heading in _headings_taken(table).items() if heading in numbers}
    if "age" in taken and numbers[taken["age"]].nunique() == 1:
        del taken["age"]  # no growth can come of it
    needed = _needed(given)
    if "age" not in needed:
        taken.pop("age", None)
    missing = [name for name in needed if name not in taken and name not in table.without]
    suspect, objection = _contradicted(taken, numbers) if is_one_species else ([], "")
    open_names = [name for name in _MEASURES if name in missing + suspect and name not in table.columns]
    if not open_names:
        if suspect:
            yield Doubt(f"are the columns that were set right? {objection}", ())
        return
    if missing == ["age"]:
        objection += " If none does, give a published growth curve with --growth."
    choices = _fitting_columns(numbers, taken, open_names)
    if not missing:
        as_headed = {name: taken[name] for name in open_names}
        choices = [*(choice for choice in choices if choice != as_headed), as_headed]
    elif not choices:
        # Perhaps nothing fits because one of the columns that were taken is not what its heading says.
        open_names = [name for name in needed if name not in [*table.columns, *table.without]]
        choices = _fitting_columns(numbers, taken, open_names)
    if choices:
        *others, last = (f"the {_MEASURES[name]}" for name in open_names)
        asked = f"columns hold {', '.join(others)} and {last}" if others else f"column holds {last}"
        text = f"which {asked}? {objection.strip()}".strip()
        yield Doubt(text, tuple(given.reading(_in_words(choice), columns=choice) for choice in choices))


def _needed(given: GivenTable) -> list[str]:
    """Return those of the age, the length and the weight for which nothing published stands in."""
    predator = given.study.predators[given.setting[1]]
    assert predator.weight_at_age
    stand_ins = {"age": predator.weight_at_age.borrowed_curve, "weight_g": predator.length_weight}
    return [name for name in _MEASURES if not stand_ins.get(name)]


def _contradicted(taken: Mapping[str, str], numbers: pd.DataFrame) -> tuple[list[str], str]:
    """Return those of our columns that the values speak against, and sentences that say how."""
    values = {name: numbers[heading] for name, heading in taken.items() if heading in numbers}
    age, length, weight = (values.get(name) for name in _MEASURES)
    suspect, objections = [], []
    fit = np.nan if length is None or weight is None else cube_fit(length, weight)
    # Among fish of much the same length, weight says little.
    if length is not None and fit < _RISING and _varies(length, weight):
        suspect += ["length_mm", "weight_g"]
        objections.append(f"'{taken['weight_g']}' does not rise as the cube of '{taken['length_mm']}'.")
    if age is not None and length is not None and age.count() >= FEWEST_AGED:
        if not could_be_ages(age) and age.nunique() > 1 and age.median() > _OLDEST_USUAL_AGE:
            suspect.append("age")
            objections.append(f"'{taken['age']}' does not hold small whole numbers.")
        elif rank_correlation(age, length) < _NOT_RISING:
            suspect += ["age"] if fit >= _RISING else ["age", "length_mm"]
            objections.append(f"'{taken['length_mm']}' does not rise with '{taken['age']}'.")
    return suspect, " ".join(objections)


def _varies(*columns: pd.Series | None) -> bool:
    """Return whether, in any of the columns, the large values are at least half again the small ones."""
    return any(values is not None and values.quantile(0.9) > 1.5 * values.quantile(0.1) for values in columns)


def _fitting_columns(
    numbers: pd.DataFrame, taken: Mapping[str, str], names: list[str]
) -> list[dict[str, str]]:
    """Return the best ways to give our columns `names` a heading each, while the others stay as `taken`."""
    kept = {name: heading for name, heading in taken.items() if name not in names}
    free = [heading for heading in numbers if heading not in kept.values()]
    candidates: dict[str, list[str | None]] = {}
    for name in _MEASURES:
        candidates[name] = [*free] if name in names else [kept.get(name)]
    ages = [age for age in candidates["age"] if age and ("age" in kept or could_be_ages(numbers[age]))]
    scored = []
    needs_no_age = "age" not in names and "age" not in kept
    for length, weight in product(candidates["length_mm"], candidates["weight_g"]):
        if length is None or length == weight:
            continue
        fit = 1.0
        if weight is not None and names != ["age"]:
            fit = cube_fit(numbers[length], numbers[weight])
        if not fit > _CLOSE_TO_A_POWER:
            continue
        if needs_no_age and weight is not None:
            sizes = {"length_mm": length, "weight_g": weight}
            scored.append((fit, {name: sizes[name] for name in names}))
        for age in ages:
            rise = rank_correlation(numbers[age], numbers[length])
            if age not in (length, weight) and rise > _RISING:
                choice = {"age": age, "length_mm": length, "weight_g": str(weight)}
                scored.append((fit + rise, {name: choice[name] for name in names}))
    scored.sort(key=lambda pair: -pair[0])
    return [choice for _, choice in scored[:_MOST_READINGS]]


def _in_words(choice: Mapping[str, str]) -> str:
    """Return headings by our names as an answer, such as "'yrs' is the age, 'tl' is the length"."""
    return ", ".join(f"'{heading}' is the {_MEASURES[name]}" for name, heading in choice.items())


def _rival_doubts(given: GivenTable, numbers: pd.DataFrame) -> Iterator[Doubt]:
    """Yield a doubt for each of age, length and weight that an unused column could give, and differently."""
    table = given.table
    taken = _headings_taken(table)
    if not {*taken.values()} <= {*numbers}:
        return
    values = {name: numbers[heading] for name, heading in taken.items()}
    others = numbers.columns.intersection(unused(table))
    for name, heading in taken.items():
        if name in table.columns or (name == "age" and name not in _needed(given)):
            continue
        is_rival = _is_rival_age if name == "age" else _is_rival_size
        rivals = [other for other in others if is_rival(name, numbers[other], values)]
        if rivals:
            choices = [{name: other} for other in [heading, *rivals][:_MOST_READINGS]]
            readings = tuple(given.reading(_in_words(choice), columns=choice) for choice in choices)
            yield Doubt(f"which column holds the {_MEASURES[name]}? More than one could.", readings)


def _is_rival_age(name: str, other: pd.Series, values: Mapping[str, pd.Series]) -> bool:
    """Return whether a column, named by its heading, could be the ages and differs from `values[name]`."""
    age, length = values[name], values["length_mm"]
    if other.count() < FEWEST_AGED or not could_be_ages(other) or other.equals(age):
        return False
    rise = rank_correlation(other, length)
    if not rise > _RISING:
        return False
    if everyday_rank(str(other.name), FISH.column(name)) is not None:
        return True
    both = age.notna() & other.notna()
    is_second_reading = both.any() and (age[both] == other[both]).mean() > 0.5
    fits_better = rise > rank_correlation(age, length) + _CLEARLY_BETTER
    is_size_class = any(_is_told_by(values[size], other) for size in values if size != name)
    return bool((is_second_reading or fits_better) and not is_size_class)


def _is_rival_size(name: str, other: pd.Series, values: Mapping[str, pd.Series]) -> bool:
    """Return whether a column, named by its heading, could be the length or weight `name`, and differs."""
    if "weight_g" not in values:
        return False
    with_other = {**values, name: other}
    fit = cube_fit(with_other["length_mm"], with_other["weight_g"])
    if not fit > _CLOSE_TO_A_POWER:
        return False
    heading, column = str(other.name), FISH.column(name)
    is_same_measure = rank_correlation(other, values[name]) > _SAME_MEASURE
    if everyday_rank(heading, column) is not None:
        return bool(other.count() > _CLEARLY_MORE_FISH * values[name].count() or not is_same_measure)
    if means_other(heading, column) or fit > _WORKED_OUT:
        return False
    scatter, scatter_now = 1 - fit, 1 - cube_fit(values["length_mm"], values["weight_g"])
    # Any length gives the same weights, but a weight under a bare heading has no more claim than its like.
    has_equal_claim = name == "weight_g" and take_apart(str(values[name].name)).unit is None
    if has_equal_claim and rank_correlation(other, values[name]) < _WORKED_OUT:
        return scatter < _ABOUT_AS_MUCH * scatter_now
    return scatter < scatter_now / 2 and not is_same_measure


# What a row is.


def _repeat_doubts(given: GivenTable, cells: pd.DataFrame) -> Iterator[Doubt]:
    """Yield a doubt if one fish seems to have several rows, as where there is a row for each annulus."""
    table = given.table
    if table.one_row_per or table.count:
        return
    fish = table.read()[list(_MEASURES)].astype(float).dropna(subset="length_mm")
    alike = pd.Series(fish.groupby(list(_MEASURES), dropna=False).ngroup(), fish.index)
    for heading in unused(table):
        written = cells.loc[fish.index, heading]
        if not max(_FEWEST_TO_JUDGE, len(written) / _MOST_ROWS_PER_FISH) <= written.nunique() < len(written):
            continue
        labels = written[
            ~written.isin(
                [cell for cell in written.value_counts().index[:_BLANK_SPELLINGS] if is_missing_name(cell)]
            )
        ]
        if labels.is_unique:
            continue
        apart = given.reading("each row is another fish", ignore=[*table.ignore, heading])
        repeats = labels.duplicated().sum()
        repeats_in_full = pd.DataFrame({"label": labels, "alike": alike[labels.index]}).duplicated().sum()
        if repeats_in_full >= _NEARLY_ALL * repeats and not _follows_size(labels, fish):
            once = given.reading(f"there is one fish for each '{heading}'", one_row_per=[heading])
            text = (
                f"are the rows with the same '{heading}' one fish? {len(labels):,} rows have "
                f"{labels.nunique():,} values of it, and those that share one have the same age and size."
            )
            yield Doubt(text, (once, apart))
            return
        if _run_through_the_ages(labels, fish["age"][labels.index]):
            text = (
                f"is each row another fish? Each '{heading}' has about a row for each year of its age, as "
                "back-calculated lengths do. If they are such, keep only the sizes at capture in the file."
            )
            yield Doubt(text, (apart,))
            return
    yield from _doubts_of_annuli(given, cells.loc[fish.index], alike, fish["age"])


def _doubts_of_annuli(
    given: GivenTable, cells: pd.DataFrame, alike: pd.Series, age: pd.Series
) -> Iterator[Doubt]:
    """Yield a doubt if a table without identifiers repeats each fish for each year of its `age`.

    `alike` has one number for all the rows of the same age, length and weight.
    """
    table = given.table
    if not _run_through_the_ages(alike, age):
        return
    ignored = cells.columns.intersection(table.ignore)
    if any(_run_through_the_ages(cells[heading], age) for heading in ignored):
        return  # the user has said that rows with one identifier are different fish
    text = "is there a row for each annulus? Most fish seem to have one for each year of their age."
    for heading in [*ignored, *unused(table)]:
        ring = numbers_in(cells[heading])
        if (ring == alike.groupby(alike).cumcount() + 1).mean() < _NEARLY_ALL or ring.min() != 1:
            continue
        if heading in table.ignore:
            return
        if ring.notna().all():
            first = given.reading(f"yes, so read the rows where '{heading}' is 1", where={heading: ["1"]})
            apart = given.reading("no, each row is another fish", ignore=[*table.ignore, heading])
            yield Doubt(text, (first, apart))
            return
    headings = list(_headings_taken(table).values())
    yield Doubt(text, (given.reading("yes, rows that are alike are one fish", one_row_per=headings),))


def _follows_size(labels: pd.Series, fish: pd.DataFrame) -> bool:
    """Return whether the labels are numbers worked out from a fish's size, as a length in inches is."""
    values = numbers_in(labels)
    # Two fish that chance made alike share a condition factor too.
    if (values.dropna() % 1 != 0).any() and labels.nunique() > _NEARLY_ALL * len(labels):
        return True
    logs = np.log(fish[["length_mm", "weight_g"]].assign(label=values.where(values > 0)))
    return bool((logs.corr()["label"].drop("label") > _PROPORTIONAL).any())


def _run_through_the_ages(labels: pd.Series, age: pd.Series) -> bool:
    """Return whether nearly every label of a fish of age 3 or more has a row for each year of that age."""
    by_label = age.groupby(labels).agg(["size", "max", "nunique"]).query("max >= 3")
    one_age_or_each = (by_label["nunique"] == 1) | (by_label["nunique"] == by_label["size"])
    fits = one_age_or_each & (by_label["size"] - by_label["max"]).abs().le(1)
    return bool(
        len(by_label) >= _FEWEST_TO_JUDGE and by_label["max"].nunique() > 1 and fits.mean() >= _NEARLY_ALL
    )


def _count_doubts(given: GivenTable, numbers: pd.DataFrame) -> Iterator[Doubt]:
    """Yield a doubt for each unused column that may say how many fish a row stands for."""
    table = given.table
    if table.count:
        return
    length = numbers.get(_headings_taken(table).get("length_mm"))
    for heading in numbers.columns.intersection(unused(table)):
        if _are_tallies(heading, numbers[heading], length):
            tallies = given.reading("yes, a row stands for that many fish", count=heading)
            single = given.reading("no, each row is one fish", ignore=[*table.ignore, heading])
            is_headed_so = _COUNT_HEADING.fullmatch(header_key(heading))
            readings = (tallies, single) if is_headed_so else (single, tallies)
            yield Doubt(f"is '{heading}' a count of fish?", readings)


def _are_tallies(heading: str, values: pd.Series, length: pd.Series | None) -> bool:
    """Return whether a column may count fish: by its heading, or by having many ones and a long tail.

    A column that has many blanks, or that rises with the fish's `length` as a stage does, needs the heading.
    """
    known = values.dropna()
    if known.empty or (known % 1 != 0).any() or known.min() < 0 or known.max() < 2:
        return False
    if _COUNT_HEADING.fullmatch(header_key(heading)):
        return True
    if len(known) < _NEARLY_ALL * len(values):
        return False
    if length is not None and rank_correlation(values, length) > _RISING:
        return False
    shares = known.value_counts(normalize=True)
    # Codes and serial numbers are about equally common, where tallies grow rarer as they grow larger.
    are_mostly_small = shares.index[0] == 1 and shares.iloc[0] > max(
        2 * shares.median(), _LEAST_SHARE_OF_ONES
    )
    return bool(are_mostly_small and known.min() == 1 and len(shares) > 2)


# Which groups are pooled.


def _pooling_doubts(given: GivenTable, cells: pd.DataFrame) -> Iterator[Doubt]:
    """Yield a doubt for each of the few columns whose groups differ most, unless they are fitted apart."""
    table = given.table
    predator = given.study.predators[given.setting[1]]
    assert predator.weight_at_age
    fish = table.read()[list(_MEASURES)].astype(float)
    taken = table.taken()
    # One curve goes through all years, and whatever is under a heading like "sex", unless they are separated.
    pooled = {"year", "sex"}.intersection(taken).difference(predator.weight_at_age.separate)
    if not on_curve(predator):
        pooled.clear()
    if "sex" in pooled and _holds_sex(taken["sex"].heading, cells[taken["sex"].heading]):
        pooled.remove("sex")
    seen_as = table.model_copy(
        update={
            "without": [*table.without, *sorted(pooled)],
            "columns": {name: heading for name, heading in table.columns.items() if name not in pooled},
        }
    )
    of_sex = [heading for heading in unused(table) if _holds_sex(heading, cells[heading])]

    raised: list[pd.Series] = []
    differences: list[float] = []

    def differ(rows_by_group: Mapping[str, pd.Index]) -> bool:
        """Return whether these groups of rows differ, unless they only subdivide groups already raised."""
        group = pd.concat([pd.Series(code, rows) for code, rows in enumerate(rows_by_group.values())])
        if any(_lies_within(group, wider) for wider in raised):
            return False
        members = fish[fish.index.isin(group.index)]
        labels = group[members.index]
        difference = group_difference(members.reset_index(drop=True), labels.reset_index(drop=True))
        if not difference > 0:
            return False
        raised.append(group)
        differences.append(difference)
        return True

    found = list(pooling_doubts(replace(given, table=seen_as), differ, passed_over=of_sex))
    ranked = sorted(zip(differences, found, strict=True), key=lambda pair: -pair[0])
    for _, doubt in ranked:
        yield doubt


def _lies_within(group: pd.Series, wider: pd.Series) -> bool:
    """Return whether each group lies nearly whole in one of the `wider` groups, as a site in a lake."""
    rows = pd.DataFrame({"group": group, "wider": wider}).value_counts()
    is_finer = group.nunique() > wider.nunique()
    return bool(is_finer and rows.groupby(level="group").max().sum() >= _NEARLY_ALL * len(group))


def _holds_sex(heading: str, text: pd.Series) -> bool:
    """Return whether a column holds sex or maturity: in words for them, or in short codes so headed."""
    labels = labels_in(text.iloc[:: len(text) // _MOST_ROWS_TO_JUDGE + 1])
    shares = labels.value_counts(normalize=True)
    if sum(share for label, share in shares.items() if _SEX_OR_MATURITY.fullmatch(str(label))) >= _NEARLY_ALL:
        return True
    is_headed_so = bool(_OF_SEX_OR_MATURITY.search(header_key(heading)))
    return is_headed_so and (header_key(heading) != "sex" or bool((labels.str.len() <= 2).all()))
