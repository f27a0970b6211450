"""Sentences on how our results compare with published ones."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from piscivore.present.tables.comparison import AGREEMENT, DIFFERS, STATUSES, status_counts
from piscivore.present.words.wording import listed

_KINDS = {"derived": "follow from other values", "input": "are arithmetic on the inputs"}


def statuses(counts: Mapping[str, Any]) -> str:
    """Return the count of each status in words, as in "12 reproduced and 3 differ", without zeros."""
    parts = []
    for status in STATUSES:
        if counts[status]:
            word = "differ" if status == DIFFERS and counts[status] > 1 else status
            parts.append(f"{counts[status]:,} {word}")
    return listed(parts)


def agreement(summary: Mapping[str, Any]) -> str:
    """Return a sentence on a large comparison's correlation and bias, and what a constant would match.

    `summary` is a row from `summarize`. The text is empty if it has no correlation.
    """
    correlation, bias, constant = (summary[name] for name in AGREEMENT)
    if pd.isna(correlation):
        return ""
    return f"r = {correlation:.2f}, bias {bias:+.0f}%; the best single number would match {constant:,.0f}."


def tally(validation: pd.DataFrame) -> str:
    """Return sentences that count, by status, the published values that are no independent tests."""
    sentences = []
    for kind, words in _KINDS.items():
        counts = status_counts(validation, kind)
        if any(counts.values()):
            sentences.append(f"Of those that {words}: {statuses(counts)}.")
    return " ".join(sentences)
