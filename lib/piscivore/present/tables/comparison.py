"""Our results set against the published ones."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from piscivore.files.problems import did_you_mean
from piscivore.present.tables.csv_output import FLOAT_FORMAT
from piscivore.settings.published import EVIDENCE
from piscivore.study.published import PublishedValue

REPRODUCED = "reproduced"
CALIBRATED = "calibrated"
DIFFERS = "differs"
NOT_COMPUTABLE = "not computable"
STATUSES = (REPRODUCED, CALIBRATED, DIFFERS, NOT_COMPUTABLE)
COLUMNS = (
    "quantity",
    "source",
    "published",
    "computed",
    "tolerance",
    "status",
    "note",
    "comparison",
    "evidence",
)
INDEPENDENT = EVIDENCE[0]
# From this many values on, a table's agreement is given beside its count.
LARGE_TABLE = 20
AGREEMENT = ("correlation", "bias (%)", "a constant matches")
# Starts the note of a value that should have had a result to compare with, and had none.
NO_RESULT = "No result in this run:"


def compare(values: Iterable[PublishedValue], tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return a row of validation.csv for each published value, whether or not there is a result for it.

    `tables` has the result tables by name.
    """
    results = {name: _ResultTable(name, frame) for name, frame in tables.items()}
    rows = pd.DataFrame([_row(value, results) for value in values], columns=COLUMNS)
    return rows.astype({"published": float, "computed": float, "tolerance": float})


def compare_with_keys(values: list[PublishedValue], name: str, frame: pd.DataFrame) -> pd.DataFrame:
    """Return the comparison with the result table `name`, in its own units and with its keys, for drawing."""
    rows = compare(values, {name: frame})
    for amount in ("published", "computed", "tolerance"):
        rows[amount] /= np.array([value.settings.scale for value in values])
    rows["column"] = [value.settings.column for value in values]
    rows["statistic"] = [value.settings.statistic for value in values]
    selections = [value.selection for value in values]
    for key in frame.columns:
        if key in rows and not any(key in selection for selection in selections):
            continue
        rows[key] = _selected_keys([selection.get(key, []) for selection in selections], frame[key])
    return rows


def _selected_keys(selected: list[Any], column: pd.Series) -> pd.Series:
    """Return the key that each published value selects in a column, spelled as the column spells it.

    `selected` has a list of keys for each value. Several keys are joined by "|", and none gives NaN.
    """
    texts = ["|".join(map(_key, keys)) or None for keys in selected]
    as_in_table: dict[str | None, Any] = {}
    if any(texts):
        as_in_table = {_key(value): value for value in column.dropna().drop_duplicates()}
    return pd.Series([as_in_table.get(text, _number_or_text(text)) for text in texts])


def status_counts(validation: pd.DataFrame, evidence: str = INDEPENDENT) -> dict[str, int]:
    """Return how many rows of validation.csv with this kind of evidence have each status."""
    rows = validation.reindex(columns=["evidence", "status"])
    statuses = list(rows.loc[rows["evidence"] == evidence, "status"])
    return {status: statuses.count(status) for status in STATUSES}


def summarize(validation: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each comparison, the independent first, with its count of each status and its fit."""
    published = validation["published"].abs().replace(0, np.nan)
    marked = validation.assign(
        **{status: validation["status"] == status for status in STATUSES},
        off=(100 * (validation["computed"] - validation["published"]).abs() / published).round(1),
    )
    marked = marked.sort_values("evidence", key=lambda kinds: kinds.map(EVIDENCE.index), kind="stable")
    groups = marked.groupby(["comparison", "source", "evidence"], sort=False)
    summary = groups[list(STATUSES)].sum()
    summary["median difference (%)"] = groups["off"].median()
    summary[list(AGREEMENT)] = [_agreement(rows.dropna(subset="computed")) for _, rows in groups]
    summary["note"] = groups["note"].agg(lambda notes: " ".join(filter(None, notes.dropna().unique())))
    return summary.reset_index().rename(columns={"comparison": "quantity"})


def _agreement(rows: pd.DataFrame) -> list[float]:
    """Return the correlation of computed with published values, the bias in percent, and a baseline.

    The bias is the mean difference over the mean published size. The baseline is the most published values
    that any one number would match. All are NaN for a small table, or one whose published values are equal.
    """
    published, computed, tolerance = rows[["published", "computed", "tolerance"]].to_numpy(float).T
    if len(rows) < LARGE_TABLE or not np.ptp(published):
        return [np.nan] * len(AGREEMENT)
    correlation = np.corrcoef(published, computed)[0, 1] if np.ptp(computed) else np.nan
    bias = (computed - published).sum() / np.abs(published).sum()
    # The most ranges overlap where one of them begins.
    lower, upper = np.sort(published - tolerance), np.sort(published + tolerance)
    constant = (np.searchsorted(lower, lower, "right") - np.searchsorted(upper, lower)).max()
    return [round(correlation, 2) + 0.0, round(100 * bias, 1) + 0.0, float(constant)]


class _NoResultError(LookupError):
    """This error says why the result tables hold nothing to compare with a published value."""


class _ResultTable:
    """This wraps a result table to find rows by their keys quickly, for thousands of published values."""

    def __init__(self, name: str, frame: pd.DataFrame) -> None:
        """Keep the table, and its name for messages."""
        self._name = name
        self._frame = frame
        self._keys: dict[str, tuple[np.ndarray, list[str]]] = {}

    def value(self, published: PublishedValue) -> float:
        """Return our counterpart of a published value, in its unit, or raise `_NoResultError`."""
        settings = published.settings
        rows = np.ones(len(self._frame), dtype=bool)
        for name, wanted in published.selection.items():
            rows &= self._matches(name, {_key(key) for key in wanted})
        found = pd.to_numeric(self._column(settings.column)[rows], errors="coerce").astype(float)
        if found.empty:
            raise _NoResultError(f"no row of {self._name} has these keys.")
        if found.isna().all() or (settings.statistic == "sum" and found.isna().any()):
            raise _NoResultError(f"{settings.column} of {self._name} is blank for these keys.")
        if settings.per:
            found = found.groupby([self._column(name)[rows] for name in settings.per], dropna=False).sum()
        statistic = "std" if settings.statistic == "sd" else settings.statistic
        return float(found.agg(statistic)) * settings.scale

    def _matches(self, name: str, wanted: set[str]) -> np.ndarray:
        """Return whether each row's key in the column `name` is among `wanted`, as `_key` spells them."""
        if name not in self._keys:
            codes, values = pd.factorize(self._column(name))
            self._keys[name] = codes, [_key(value) for value in values]
        codes, keys = self._keys[name]
        is_wanted = [key in wanted for key in keys]
        is_wanted.append(False)  # a blank has the code -1, and so finds this last entry
        return np.array(is_wanted)[codes]

    def _column(self, name: str) -> pd.Series:
        """Return the column `name`, or raise `_NoResultError` with the nearest name that there is."""
        if name not in self._frame:
            raise _NoResultError(f"{self._name} has no column '{name}'. {did_you_mean(name, self._frame)}")
        return self._frame[name]


def _row(value: PublishedValue, results: Mapping[str, _ResultTable]) -> dict[str, Any]:
    """Return the row of validation.csv for one published value, with its status against `results`."""
    settings = value.settings
    row = {
        "quantity": value.label,
        "source": settings.source,
        "published": settings.published,
        "comparison": settings.quantity,
        "evidence": settings.evidence,
    }
    if settings.not_computable or settings.published is None:
        return row | {"status": NOT_COMPUTABLE, "note": settings.not_computable}
    try:
        if settings.table not in results:
            raise _NoResultError(f"the table {settings.table} was not written.")
        computed = results[settings.table].value(value)
    except _NoResultError as error:
        if settings.needs:
            note = f"Not computed in this run: it needs {settings.needs}."
        else:
            note = f"{NO_RESULT} {error}"
        return row | {"status": NOT_COMPUTABLE, "note": note}
    tolerance = settings.absolute_tolerance
    # The slack keeps a difference of exactly the tolerance from turning on floating-point noise.
    close = abs(computed - settings.published) <= tolerance + 1e-10 * abs(settings.published)
    if not close:
        status = DIFFERS
    elif settings.calibrated:
        status = CALIBRATED
    else:
        status = REPRODUCED
    note = "" if status == REPRODUCED else settings.note
    return row | {"computed": computed, "tolerance": tolerance, "status": status, "note": note}


def _number_or_text(key: Any) -> Any:
    """Return a key as a float if it reads as one, NaN for None, and any other key unchanged."""
    try:
        return float("nan" if key is None else key)
    except (TypeError, ValueError):
        return key


def _key(value: Any) -> str:
    """Return one spelling for a key, whether it came from a manifest, a frame or a CSV file."""
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    key = _number_or_text({"true": 1, "false": 0}.get(str(value).lower(), value))
    return FLOAT_FORMAT % key if isinstance(key, float) else str(key).strip().lower()
