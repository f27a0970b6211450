"""A table as a reader sees it: few digits, no empty columns, and every name as plain text."""

import re
from collections.abc import Mapping
from datetime import date
from html import escape

import numpy as np
import pandas as pd

from piscivore.present.words.wording import decimals_for

_DIGITS = 4
_YEAR_COLUMN = re.compile(r"(^|[_ ])years?$|^year[_ ]|^(from|to|first|last)$", re.IGNORECASE)
# Dates given without a year are placed in one long before any survey.
_FIRST_REAL_YEAR = 1850
# A whole number below this could be a year, and so gets no thousands separator.
_END_OF_YEARS = 3000
# A column has the same decimals all the way down, unless it has a smaller value or a wider ratio than these.
_SMALLEST_ALIGNED = 1e-4
_WIDEST_ALIGNED_RATIO = 300
_LONG_TEXT = 40
_FEW_COLUMNS = 3
# The HTML attributes of cells that hold numbers, short texts and sentences.
_NUMBER = ""
_TEXT = ' class="text"'
_PROSE = ' class="prose"'
_UNITS = {  # longer endings first
    "_percent_decade": "%/decade",
    "_g_g_day": "g/g/day",
    "_percent": "%",
    "_per_ha": "per ha",
    "_g_day": "g/day",
    "_kg_ha": "kg/ha",
    "_cal_g": "cal/g",
    "_mg_l": "mg/L",
    "_j_g": "J/g",
    "_g_g": "g/g",
    "_kg": "kg",
    "_mm": "mm",
    "_cm": "cm",
    "_ha": "ha",
    "_c": "°C",
    "_g": "g",
    "_j": "J",
    "_m": "m",
}
_HEADINGS = {
    "number_ha": "number/ha",
    "larvae_ha": "larvae/ha",
    "p_b_ratio": "P/B",
    "r_squared": "r²",
    "r_squared_pooled": "pooled r²",
    "p10": "10th percentile",
    "p90": "90th percentile",
}


def with_index_as_columns(table: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """Return the table as a flat frame with text headings, and its index as columns unless it counts rows."""
    frame = table.to_frame() if isinstance(table, pd.Series) else table
    if isinstance(frame.columns, pd.MultiIndex):
        frame = frame.set_axis([" ".join(map(str, parts)).strip() for parts in frame.columns], axis=1)
    names = frame.index.names
    row_numbers = names in ([None], ["row"]) and pd.api.types.is_integer_dtype(frame.index)
    repeated = any(name in frame.columns for name in names)
    return frame.reset_index(drop=row_numbers or repeated).rename(columns=str).rename_axis(columns=None)


def table_views(frame: pd.DataFrame, rows: int, labels: Mapping[str, str] | None = None) -> tuple[str, str]:
    """Return the first `rows` rows as HTML and as plain text, with the same digits and no empty column.

    A cell whose text is a key of `labels` is shown as that label.
    """
    top = frame.head(max(rows, 1))
    filled = top.loc[:, [_has_values(column) for _, column in top.items()]]
    if filled.empty:
        return "<p>No values.</p>", "No values."
    cells = [_format_column(str(name), column) for name, column in filled.items()]
    if labels:
        cells = [[labels.get(text, text) for text in column] for column in cells]
    kinds = [_kind(column, texts) for (_, column), texts in zip(filled.items(), cells, strict=True)]
    lines = [[str(name) for name in filled.columns], *map(list, zip(*cells, strict=True))]
    return _html_table(lines, kinds), "\n".join(" | ".join(line) for line in lines)


def _html_table(lines: list[list[str]], kinds: list[str]) -> str:
    """Return an HTML table of `lines`, the first of which holds the columns' names.

    `kinds` has the HTML attributes of each column's cells. Sentences in the last column of a wide table go
    under their row, where there is room for them.
    """
    has_notes = kinds[-1] == _PROSE and len(kinds) > _FEW_COLUMNS
    columns = len(kinds) - 1 if has_notes else len(kinds)
    head = _html_row("th", [_heading(name) for name in lines[0][:columns]], kinds[:columns])
    body = ""
    for line in lines[1:]:
        body += _html_row("td", line[:columns], kinds[:columns])
        if has_notes and line[-1]:
            look = f'{_PROSE} colspan="{columns}" style="text-align:left"'
            body += f'<tr class="note"><td{look}>{escape(line[-1])}</td></tr>'
    return f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"


def _heading(name: str) -> str:
    """Return a column's name as a heading, so that `energy_j_g` reads as "energy (J/g)"."""
    if name in _HEADINGS:
        return _HEADINGS[name]
    ending = next((ending for ending in _UNITS if name.endswith(ending) and name != ending), None)
    if ending:
        words = name.removesuffix(ending).replace("_", " ")
        if not words.endswith(" per"):  # the unit of "fish per ha" is part of its name
            return f"{words} ({_UNITS[ending]})"
    return name.replace("_", " ")


def _has_values(column: pd.Series) -> bool:
    """Return whether any cell of the column is neither missing nor empty text."""
    return bool((column.notna() & (column.astype(object).fillna("") != "")).any())


def _is_numeric(column: pd.Series) -> bool:
    """Return whether the column holds numbers; true and false do not count as numbers."""
    return pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column)


def _kind(column: pd.Series, texts: list[str]) -> str:
    """Return the HTML attributes for the cells of a column that is shown as `texts`."""
    if _is_numeric(column):
        return _NUMBER
    return _PROSE if max(map(len, texts)) > _LONG_TEXT else _TEXT


def _html_row(tag: str, texts: list[str], kinds: list[str]) -> str:
    """Return an HTML row of the escaped texts, in "th" or "td" cells with the attributes in `kinds`."""
    cells = (f"<{tag}{kind}>{escape(text)}</{tag}>" for text, kind in zip(texts, kinds, strict=True))
    return f"<tr>{''.join(cells)}</tr>"


def _format_column(name: str, column: pd.Series) -> list[str]:
    """Return the text of each cell of a column. Its `name` tells whether whole numbers are years."""
    if not _is_numeric(column):
        return [_format_value(value) for value in column]
    values = column.to_numpy(dtype=float, na_value=np.nan) + 0.0  # turns -0 into 0
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if np.all(sizes == np.round(sizes)):
        style = ".0f" if _YEAR_COLUMN.search(name) and np.all(sizes < _END_OF_YEARS) else ",.0f"
    elif sizes.min() < _SMALLEST_ALIGNED or sizes.max() > _WIDEST_ALIGNED_RATIO * sizes.min():
        return [_format_value(value) for value in values]
    else:
        # The same decimals all the way down, so that the points line up.
        style = f",.{max(decimals_for(sizes.max(), _DIGITS), decimals_for(sizes.min(), 2))}f"
    return ["" if np.isnan(value) else format(value, style) for value in values]


def _format_value(value: object) -> str:
    """Return the text of one cell: a list with commas, a truth as yes or no, and "" for a missing value."""
    if isinstance(value, list | tuple):
        return ", ".join(map(_format_value, value))
    if pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}" if value.year >= _FIRST_REAL_YEAR else f"{value.day} {value:%b}"
    if isinstance(value, float | np.floating):
        size = abs(float(value))
        if size < 1000:
            return f"{value:.{_DIGITS}g}"
        could_be_a_year = size < _END_OF_YEARS and size.is_integer()
        return f"{value:.0f}" if could_be_a_year else f"{value:,.0f}"
    return str(value)
