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

REPRODUCED, CALIBRATED, DIFFERS, NOT_COMPUTABLE = STATUSES = (
    "reproduced",
    "calibrated",
    "differs",
    "not computable",
)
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
    """A row of validation.csv for each published value, whether or not there is a result for it."""
    results = {name: _ResultTable(name, frame) for name, frame in tables.items()}
    rows = pd.DataFrame([_row(value, results) for value in values], columns=COLUMNS)
    return rows.astype({"published": float, "computed": float, "tolerance": float})


def compare_with_keys(values: list[PublishedValue], name: str, frame: pd.DataFrame) -> pd.DataFrame:
    """The comparison for one table, in that table's own units and with its keys, ready to draw."""
    rows = compare(values, {name: frame})
    for amount in ("published", "computed", "tolerance"):
        rows[amount] /= np.array([value.settings.scale for value in values])
    rows["column"] = [value.settings.column for value in values]
    rows["statistic"] = [value.settings.statistic for value in values]
    selections = [value.selection for value in values]
    for key in frame.columns:
        if key in rows and not any(key in selection for selection in selections):
            continue
        texts = pd.Series(["|".join(map(_key, s.get(key, []))) or None for s in selections], dtype=object)
        own = frame[key].dropna().drop_duplicates() if texts.notna().any() else []
        as_in_table = {_key(value): value for value in own}
        rows[key] = pd.Series([as_in_table.get(text, _number_or_text(text)) for text in texts])
    return rows


def status_counts(validation: pd.DataFrame, evidence: str = INDEPENDENT) -> dict[str, int]:
    """How many values of one kind of evidence have each status."""
    rows = validation.reindex(columns=["evidence", "status"])
    statuses = list(rows.loc[rows["evidence"] == evidence, "status"])
    return {status: statuses.count(status) for status in STATUSES}


def summarize(validation: pd.DataFrame) -> pd.DataFrame:
    """For each comparison, the independent first: the count of each status, and how close the values are."""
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
    """Pearson's r, the mean difference over the mean published size, and the most that one number matches."""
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
    pass


class _ResultTable:
    """A result table that finds rows by their keys quickly, for thousands of published values."""

    def __init__(self, name: str, frame: pd.DataFrame) -> None:
        self._name, self._frame = name, frame
        self._keys: dict[str, tuple[np.ndarray, list[str]]] = {}

    def value(self, published: PublishedValue) -> float:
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
        return float(found.agg("std" if settings.statistic == "sd" else settings.statistic)) * settings.scale

    def _matches(self, name: str, wanted: set[str]) -> np.ndarray:
        if name not in self._keys:
            codes, values = pd.factorize(self._column(name))
            self._keys[name] = codes, [_key(value) for value in values]
        codes, keys = self._keys[name]
        return np.array([*(key in wanted for key in keys), False])[codes]  # a blank has the code -1

    def _column(self, name: str) -> pd.Series:
        if name not in self._frame:
            raise _NoResultError(f"{self._name} has no column '{name}'. {did_you_mean(name, self._frame)}")
        return self._frame[name]


def _row(value: PublishedValue, results: Mapping[str, _ResultTable]) -> dict[str, Any]:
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
        note = f"Not computed in this run: it needs {settings.needs}." if settings.needs else ""
        return row | {"status": NOT_COMPUTABLE, "note": note or f"{NO_RESULT} {error}"}
    tolerance = settings.absolute_tolerance
    # The slack keeps a difference of exactly the tolerance from turning on floating-point noise.
    close = abs(computed - settings.published) <= tolerance + 1e-10 * abs(settings.published)
    status = DIFFERS if not close else CALIBRATED if settings.calibrated else REPRODUCED
    note = "" if status == REPRODUCED else settings.note
    return row | {"computed": computed, "tolerance": tolerance, "status": status, "note": note}


def _number_or_text(key: Any) -> Any:
    try:
        return float("nan" if key is None else key)
    except (TypeError, ValueError):
        return key


def _key(value: Any) -> str:
    """One spelling for a key, whether it came from a manifest, a frame or a CSV file."""
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    key = _number_or_text({"true": 1, "false": 0}.get(str(value).lower(), value))
    return FLOAT_FORMAT % key if isinstance(key, float) else str(key).strip().lower()
