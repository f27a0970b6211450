"""Sentences on how our results compare with published ones."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from piscivore.present.tables.comparison import AGREEMENT, DIFFERS, STATUSES, status_counts
from piscivore.present.words.wording import listed

_KINDS = {"derived": "follow from other values", "input": "are arithmetic on the inputs"}


def statuses(counts: Mapping[str, Any]) -> str:
    """12 reproduced and 3 differ."""
    return listed(
        f"{counts[status]:,} {'differ' if status == DIFFERS and counts[status] > 1 else status}"
        for status in STATUSES
        if counts[status]
    )


def agreement(summary: Mapping[str, Any]) -> str:
    """For a large table: its correlation and bias, and what a constant would score."""
    correlation, bias, constant = (summary[name] for name in AGREEMENT)
    if pd.isna(correlation):
        return ""
    return f"r = {correlation:.2f}, bias {bias:+.0f}%; the best single number would match {constant:,.0f}."


def tally(validation: pd.DataFrame) -> str:
    """The counts of the values that are no independent tests."""
    counts = {words: status_counts(validation, kind) for kind, words in _KINDS.items()}
    return " ".join(
        f"Of those that {words}: {statuses(its)}." for words, its in counts.items() if any(its.values())
    )
