"""Sentences on how hard one fish feeds, and what it eats."""

from collections.abc import Iterator

import pandas as pd

from piscivore.present.words.predators import between, mass, more_or_less
from piscivore.present.words.scope import span, who
from piscivore.present.words.wording import capitalized, count, listed
from piscivore.study.predators.periods import GIVEN


def parameter_sources(parameters: pd.DataFrame) -> Iterator[str]:
    """Where each row of parameters comes from."""
    for source, rows in parameters.groupby("source", sort=False):
        yield f"The source for {listed(rows['species'].unique())}: {source or 'not given'}."


def overrides(parameters: pd.DataFrame) -> Iterator[str]:
    """That the study file changes published parameters. Their codes are left to the table."""
    changed = parameters[parameters["overridden"]]
    if len(changed):
        yield (
            f"The study file sets {count(len(changed), 'parameter')} of "
            f"{listed(changed['species'].unique())} "
            "in place of the source's; the table of parameters marks which."
        )


def feeding_levels(p_values: pd.DataFrame, periods: pd.DataFrame) -> Iterator[str]:
    """The range of p in each group, telling what was worked out from what was given."""
    rows = p_values.assign(given=periods["basis"].isin(GIVEN)).dropna(subset="p")
    for given, kind in rows.groupby("given"):
        levels = [
            f"{between(f'{p.min():.0%}', f'{p.max():.0%}')} for {who(*names)}"
            for names, p in kind.groupby(["predator", "group"], sort=False)["p"]
        ]
        how = "was set at" if given else "works out at"
        spread = " A range runs over the cohorts, seasons and years, and is no margin of error."
        spread *= any("% to " in level for level in levels)
        yield f"As a share of the most that a fish could eat, feeding {how} {listed(levels)}.{spread}"


def amounts(yearly: pd.DataFrame) -> Iterator[str]:
    """The cohorts of each predator that eat least and most, as the means of their years."""
    for name, rows in yearly.dropna(subset="consumption_g").groupby("predator", sort=False):
        means = rows.groupby("cohort")[["consumption_g", "days"]].mean().sort_values("consumption_g")
        ends = [
            f"{mass(row.consumption_g)} {span(row.days)} ({row.Index})"
            for row in means.iloc[[0, -1]].itertuples()
        ]
        yield f"The average {name} eats {between(*ends)}."


def one_p_a_year(both: pd.DataFrame) -> Iterator[str]:
    """What one p for all seasons does to a year's total."""
    if len(percent := both["difference_percent"].dropna()):
        yield (
            f"One p a year changes a cohort's yearly total by a median of {percent.median():+.1f}% "
            f"({count(len(percent), 'total')})."
        )


def alternative_species(either: pd.DataFrame) -> Iterator[str]:
    """How much more or less is eaten with the other row of parameters, in all and by season."""
    columns = ["consumption_g", "alternative_consumption_g"]
    for (name, other), rows in either.groupby(["predator", "alternative"], sort=False):
        fitted = rows.dropna(subset=columns)
        if not fitted["consumption_g"].sum() > 0:
            yield f"{capitalized(name)} has no result with both its own row and '{other}'."
            continue
        seasons = fitted.groupby("season", sort=False)[columns].sum().query("consumption_g > 0")
        change = 100 * (seasons["alternative_consumption_g"] / seasons["consumption_g"] - 1)
        notes = [f"{season} season: {percent:+.0f}%" for season, percent in change.items()]
        if len(fitted) < len(rows):
            notes.append(f"leaving out {count(len(rows) - len(fitted), 'failed fit')}")
        overall = 100 * (fitted["alternative_consumption_g"].sum() / fitted["consumption_g"].sum() - 1)
        detail = f" ({'; '.join(notes)})" if notes else ""
        yield f"With the row '{other}', the average {name} eats {more_or_less(overall)}{detail}."
