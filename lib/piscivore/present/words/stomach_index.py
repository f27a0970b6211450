"""Sentences on diets from stomachs that were scored only for presence."""

from collections.abc import Iterator

import pandas as pd

from piscivore.present.words.scope import years_in_words
from piscivore.present.words.wording import listed
from piscivore.settings.study import Study
from piscivore.study.surveys.diet import unsampled_seasons


def borrowed_diets(study: Study, periods: pd.DataFrame) -> Iterator[str]:
    """The seasons and years that take the mean diet for want of stomachs."""
    for name in study.predators:
        for (cohort, season), years in unsampled_seasons(study, name, periods).items():
            when = years_in_words(years)
            yield f"The mean {season} diet of {cohort} {name} stands in for {when} (no data)."


def biases(checks: pd.DataFrame) -> Iterator[str]:
    """The prey whose share by the index differs from the weighed one by more than chance."""
    biased = checks.query("lower > 0 or upper < 0") if "lower" in checks else checks.head(0)
    for name, rows in biased.groupby("predator", sort=False):
        gaps = listed(f"{row.prey} ({100 * row.difference:+.1f} points)" for row in rows.itertuples())
        yield f"In {name}, the index differs from the weighed diet by more than chance for {gaps}."
