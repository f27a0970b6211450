"""Which columns of a saved table hold names, though these may look like numbers, as the site 007 does."""

import re
from collections.abc import Hashable

import pandas as pd

_HEADING = re.compile(
    r"(start_|end_)?(tag|site)|cohort|stomach|group|option|alternative|eater|prey|predator"
    r"|species|taxon|survey|size_class|station|lake|stream|river|pit|(.*[ _.])?(id|name|code)",
    re.IGNORECASE,
)
_NOT_AS_NUMBERS_ARE_WRITTEN = re.compile(
    r"""
    -?0\d[\d.]*                 # 007
    | \+[\d.]+                  # +5
    | -?\d*\.\d+0 | \d+\.       # 1.50, and 1.
    | -?[\d.]+[eE]\d+           # 12E3: a number's exponent has a sign
    | \d{13,}                   # more digits than a result has
    | true | false | TRUE | FALSE
    """,
    re.VERBOSE,
)
_PIT_TAG = re.compile(r"\d{3}\.\d{12}")
_PAIR = {"first", "second"}  # of groups that are compared; alone, `first` is a year


def identifier_columns(table: pd.DataFrame) -> set[Hashable]:
    """Return the headings of the columns that must stay text, by those headings or by the text under them.

    Examples
    --------
    >>> sorted(identifier_columns(pd.DataFrame({"tag": ["121"], "net": ["007"], "p": ["0.5"]})))
    ['net', 'tag']
    """
    found = {
        name for name, column in table.items() if _HEADING.fullmatch(str(name)) or _is_not_numbers(column)
    }
    return found.union(_PAIR) if _PAIR.issubset(table.columns) else found


def _is_not_numbers(column: pd.Series) -> bool:
    """Return whether a column has text that would be spoilt by reading it as a number."""
    cells = {cell for cell in column.tolist() if isinstance(cell, str) and cell}
    are_pit_tags = bool(cells) and all(map(_PIT_TAG.fullmatch, cells))
    return are_pit_tags or any(map(_NOT_AS_NUMBERS_ARE_WRITTEN.fullmatch, cells))
