"""What a table's unused columns are, judged by their values alone: labels, identifiers or counts."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import Table, holds_dates, numbers_in
from piscivore.files.raw_cells.text import is_missing_name, quoted, tidy_name
from piscivore.study.reading.doubt import Doubt, GivenTable

MOST_GROUPS_OFFERED = 6

_FEWEST_ROWS_PER_LABEL = 3  # on average
_FEW_LABELS = 12  # so few numbers may be labels whatever their pattern
_FEWEST_ROWS_PER_FEW_LABELS = 5
_MOST_RUNS_PER_LABEL = 2  # a code that stands in blocks of rows is a label, however many there are
_FEWEST_ROWS_PER_CODE = 10
_MOST_ROWS_PER_IDENTIFIER = 15  # on average, as for the annuli of a fish or the items of a stomach
_FEWEST_IDENTIFIERS = 5
_LONG_CODE = 100_000
_SMALL_COUNT = 2
_FEWEST_TO_CORRELATE = 10


def unused(table: Table) -> list[str]:
    """Return the headings of the table's filled columns that nothing reads and no setting names.

    With several files, `file` is among them. The table need not be readable.
    """
    return table.account().unused


def labels_in(text: pd.Series) -> pd.Series:
    """Return a column's filled cells as the setting `where` compares them: in lower case, and tidied."""
    names = {cell: tidy_name(cell) for cell in text.unique().tolist() if not is_missing_name(cell)}
    return text.map(names).dropna()


def label_columns(cells: pd.DataFrame, headings: Iterable[str]) -> list[str]:
    """Return those of `headings` whose values split the rows of `cells` into two or more groups.

    Text labels rows if its values recur. Numbers do if they are few, or stand in blocks of rows, or are long
    codes, or come round in turn as the depths of a profile do. Dates and times of day are not labels.
    """
    return [heading for heading in headings if _acts_as_labels(labels_in(cells[heading]), len(cells))]


def _acts_as_labels(labels: pd.Series, rows: int) -> bool:
    """Return whether the filled cells of a column of so many `rows` label groups of rows."""
    distinct = pd.Series(labels.unique())
    if len(distinct) < 2 or 2 * len(labels) < rows:
        return False
    rows_per_label = len(labels) / len(distinct)
    if rows_per_label < _FEWEST_ROWS_PER_LABEL or holds_dates(distinct):
        return False
    if distinct.str.match(r"\d\d?:\d\d").all():
        return False
    numbers = numbers_in(distinct)
    if numbers.notna().mean() < 1 / 2:
        return True
    if len(distinct) <= _FEW_LABELS and rows_per_label >= _FEWEST_ROWS_PER_FEW_LABELS:
        return True
    codes = pd.Series(pd.factorize(labels)[0])
    runs = (codes != codes.shift()).sum()
    if runs <= _MOST_RUNS_PER_LABEL * len(distinct):
        return True
    if rows_per_label < _FEWEST_ROWS_PER_CODE:
        return False
    # A measurement has rare values at its ends, whereas sites or depths come about equally often.
    sizes = codes.value_counts()
    return bool((numbers.abs() >= _LONG_CODE).all() or 2 * sizes.min() >= sizes.median())


def identifier_columns(cells: pd.DataFrame, headings: Iterable[str]) -> list[str]:
    """Return those of `headings` whose values may each name one thing, such as a fish or a stomach.

    Such values are many, and are text or whole numbers. Each has one row or a few. Numbers must also be
    all different, or long, or have their rows together, or be numbered through: a length is none of these.
    """
    return [heading for heading in headings if _acts_as_identifiers(labels_in(cells[heading]), len(cells))]


def _acts_as_identifiers(labels: pd.Series, rows: int) -> bool:
    """Return whether the filled cells of a column of so many `rows` may each name one thing."""
    distinct = pd.Series(labels.unique())
    if len(distinct) < min(_FEWEST_IDENTIFIERS, max(rows / 2, 2)) or 2 * len(labels) < rows:
        return False
    if len(labels) > _MOST_ROWS_PER_IDENTIFIER * len(distinct) or holds_dates(distinct):
        return False
    numbers = numbers_in(distinct).dropna()
    if 2 * len(numbers) < len(distinct):
        return True
    if (numbers >= _LONG_CODE).all():
        return True
    if (numbers % 1 != 0).any() or (numbers < 0).any():
        return False
    runs = (labels != labels.shift()).sum()
    is_numbered_through = numbers.max() - numbers.min() + 1 == len(numbers)
    return bool(runs == len(distinct) or is_numbered_through)


def count_columns(cells: pd.DataFrame, headings: Iterable[str]) -> list[str]:
    """Return those of `headings` whose values may say how many things each row stands for.

    Counts are whole numbers from 0 up that vary, in nearly every row. Some are small or they spread widely,
    which years and lengths do not; and they do not merely number the rows.
    """
    found = []
    for heading in headings:
        numbers = numbers_in(cells[heading]).dropna()
        if len(numbers) < 0.9 * len(cells) or numbers.nunique() < 2:
            continue
        if (numbers % 1 != 0).any() or numbers.min() < 0 or numbers.max() >= _LONG_CODE:
            continue
        numbers_rows = numbers.is_monotonic_increasing and numbers.diff().max() == 1
        is_spread = numbers.min() <= _SMALL_COUNT or numbers.max() >= 10 * numbers.min()
        if is_spread and not numbers_rows:
            found.append(heading)
    return found


def rank_correlation(first: pd.Series, second: pd.Series, fewest: int = _FEWEST_TO_CORRELATE) -> float:
    """Return Spearman's correlation over the rows that have both values.

    It is NaN if there are under `fewest` such rows, or if either column is constant in them.
    """
    both = first.notna() & second.notna()
    if both.sum() < fewest or first[both].nunique() < 2 or second[both].nunique() < 2:
        return np.nan
    return float(first[both].rank().corr(second[both].rank()))


def rows_by_label(text: pd.Series) -> dict[str, pd.Index]:
    """Return the row numbers of each label in a column, the largest group first, as the file spells it."""
    labels = labels_in(text)
    spelled = text[text.index.isin(labels.index)]
    groups = sorted(labels.groupby(labels.to_numpy(), sort=False).indices.values(), key=len, reverse=True)
    return {spelled.iloc[positions[0]]: labels.index[positions] for positions in groups}


def pooling_doubts(
    given: GivenTable, differ: Callable[[Mapping[str, pd.Index]], bool], passed_over: Collection[str] = ()
) -> Iterator[Doubt]:
    """Yield a doubt for each unused column of labels whose groups of rows differ.

    `differ` is given each label's row numbers, the largest group first. They index `table.cells()`; of
    `table.read()`, take `frame[frame.index.isin(rows)]`. Of columns that split the rows alike, such as a
    lake's name and its code, only the first is raised, and to ignore it is to ignore them all. The
    columns in `passed_over` raise no doubt.
    """
    table = given.table
    cells = table.cells()
    alike: dict[bytes, list[str]] = {}
    candidates = [heading for heading in unused(table) if heading not in passed_over]
    for heading in label_columns(cells, candidates):
        codes, _ = pd.factorize(cells[heading].str.lower())
        alike.setdefault(codes.tobytes(), []).append(heading)
    for headings in alike.values():
        heading = headings[0]
        groups = rows_by_label(cells[heading])
        if not differ(groups):
            continue
        readings = tuple(
            given.reading(f"only {quoted(label)}", where={heading: [label]})
            for label in list(groups)[:MOST_GROUPS_OFFERED]
        )
        pooled = given.reading("all of them together", ignore=[*table.ignore, *headings])
        text = f"the rows of {len(groups):,} values of {quoted(heading)} are pooled."
        yield Doubt(text, readings, pooled, has_more_groups=len(groups) > len(readings))
