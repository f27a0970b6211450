"""Which fish, years and days a result covers, in words."""

from collections.abc import Iterable

import pandas as pd

from piscivore.present.words.wording import count, listed
from piscivore.study.predators.periods import WHOLE_POPULATION

_MOST_LISTED = 4


def who(predator: str, group: str) -> str:
    """A group of a predator, as in adult striped bass."""
    return predator if group == WHOLE_POPULATION else f"{group} {predator}"


def span(days: float) -> str:
    """A year, or in so many days."""
    return "a year" if 360 <= days <= 366 else f"in {count(round(days), 'day')}"


def spans(days: pd.Series) -> str:
    """How long a total runs whose cohorts and years were simulated for so many days each."""
    fewest, most = span(days.min()), span(days.max())
    if fewest == most:
        return most
    each = f"{days.min():.0f} to {days.max():.0f} days"
    return f"a year (cohorts are followed for {each})" if span(days.median()) == "a year" else f"in {each}"


def cohorts_in_words(cohorts: Iterable[str]) -> str:
    """All of a few, or the first and last of many."""
    names = list(dict.fromkeys(cohorts))
    return (
        listed(names)
        if len(names) <= _MOST_LISTED
        else f"{len(names)} cohorts from {names[0]} to {names[-1]}"
    )


def years_in_words(years: Iterable[int]) -> str:
    """1990 to 1995, 1998 and 1999."""
    runs: list[list[int]] = []
    for year in sorted(set(years)):
        if not runs or runs[-1][-1] != year - 1:
            runs.append([])
        runs[-1].append(year)
    return listed(part for run in runs for part in (run if len(run) < 3 else [f"{run[0]} to {run[-1]}"]))
