"""Sentences on the predators' growth."""

from collections.abc import Iterator

import pandas as pd

from piscivore.present.words.predators import mass, trends_in_words
from piscivore.present.words.scope import years_in_words
from piscivore.present.words.wording import count
from piscivore.study.predators.selection import describe


def losses(growth: pd.DataFrame) -> Iterator[str]:
    """Which stanzas lose weight, which have no end weight, and which last over a year."""
    known, lost = growth.dropna(subset="growth_g"), growth[growth["growth_g"] < 0].sort_values("growth_g")
    if len(lost):
        yield (
            f"Weight is lost in {len(lost):,} of {count(len(known), 'stanza')}: {describe(lost.head(1))} "
            f"loses {'the most, ' * (len(lost) > 1)}{mass(-lost['growth_g'].iloc[0])}."
        )
    elif len(known):
        yield f"No weight is lost over {count(len(known), 'stanza')}."
    if len(known) < len(growth):
        yield f"The end weight of {describe(growth[growth['growth_g'].isna()])} is unknown: the run failed."
    if long := (growth["days"] > 366).sum():
        yield f"{count(long, 'stanza lasts', 'stanzas last')} over a year."


def weight_trends(trends: pd.DataFrame) -> str:
    """The trends in start weight, or why there are none."""
    if trends.empty:
        return "No cohort has years enough, with weights that differ, for a trend."
    return f"Start weight {trends_in_words(trends, 'cohort')}."


def condition(fits: pd.DataFrame) -> Iterator[str]:
    """The years of the highest and lowest exponent of each predator's length-weight fit."""
    for name, rows in fits.groupby("predator", sort=False):
        b = rows.set_index("year")["b"]
        if b.nunique() > 1:
            yield (
                f"The exponent of {name} was highest in {b.idxmax()} ({b.max():.2f}) and lowest in "
                f"{b.idxmin()} ({b.min():.2f}). Part of that is the chance of which fish were caught."
            )


def lean_years(stages: pd.DataFrame) -> Iterator[str]:
    """The years in which each stage lost weight."""
    for name, cohort, years in _years_where(stages, stages["growth_g"] < 0):
        yield f"The {cohort} {name} lost weight in {years}."


def borrowed_weights(stages: pd.DataFrame) -> Iterator[str]:
    """The years in which a stage's weights stand in for its own."""
    for name, cohort, years in _years_where(stages, stages["filled"]):
        yield f"Too few {cohort} {name} were aged for {years}: their weights come from neighbouring years."


def _years_where(stages: pd.DataFrame, chosen: pd.Series) -> Iterator[tuple[str, str, str]]:
    for (name, cohort), years in stages[chosen].groupby(["predator", "cohort"], sort=False)["year"]:
        yield name, cohort, years_in_words(years)
