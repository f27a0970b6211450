"""What only the notebooks of earlier releases still use. No other code imports this module.

Each name is still found where it was released: `RELEASED` in _moved.py lists those places.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import dates as mdates
from matplotlib.figure import Figure

from piscivore.present.figures.cohorts import panel_titles
from piscivore.present.figures.daily import alike_cohorts, label_dates
from piscivore.present.figures.style import BLUE, GREY, INK, colors, panels, shared_legend
from piscivore.present.figures.uncertainty import response_bars
from piscivore.present.words import wording
from piscivore.present.words.population import odd_years, totals
from piscivore.present.words.population import span as span
from piscivore.present.words.population import who as who
from piscivore.present.words.uncertainty import is_assumed
from piscivore.present.words.wording import capitalized
from piscivore.settings.study import Study

_SPENT = ["respiration", "digestion", "egestion", "excretion"]


def mass(grams: float) -> str:
    """Return a mass that is given in grams as text."""
    return wording.mass(grams / 1000)


def population_findings(
    study: Study, population: pd.DataFrame, numbers: pd.DataFrame, days: pd.Series
) -> Iterator[str]:
    """Yield sentences on what each group eats in a year, and on the years that lack some cohorts.

    `days` holds the simulated days, indexed by predator and group.
    """
    yield from totals(study, population, numbers, days.reset_index(name="days"))
    yield from odd_years(population)


def assumed_errors(table: pd.DataFrame) -> str:
    """Return a sentence on how many of the input errors in `table` are assumed, or "" if none is."""
    assumed = is_assumed(table).sum()
    if not assumed:
        return ""
    which = "The" if assumed == len(table) else f"{assumed} of the {len(table)}"
    verb = "is" if assumed == 1 < len(table) else "are"
    return f" {which} errors behind these intervals {verb} assumed."


def one_fish_interval(intervals: pd.DataFrame) -> Iterator[str]:
    """Yield, for each predator, a sentence on how far one fish's limits typically lie from the median."""
    for predator, rows in intervals[intervals["median_g"] > 0].groupby("predator", sort=False):
        below, above = (abs(rows[limit] / rows["median_g"] - 1).median() for limit in ("lower_g", "upper_g"))
        yield (
            f"The 95% interval of what one {predator} eats typically runs from {below:.0%} below the median "
            f"to {above:.0%} above it."
        )


def tornado(responses: pd.DataFrame) -> Figure:
    """Return a figure of each input's effect on consumption, with a panel for each predator."""
    tallest = responses.groupby("predator")["input"].nunique().max()
    figure, axes = panels(responses["predator"].nunique(), 1, height_in=1.2 + 0.2 * tallest, sharex=True)
    for ax, (predator, rows) in zip(axes, responses.groupby("predator", sort=False), strict=True):
        steps = rows.pivot(index="input", columns="change_percent", values="response_percent")
        steps = steps.loc[rows["input"].unique()]
        response_bars(ax, steps)
        for row in np.flatnonzero(steps.isna().any(axis=1)):
            missing = " and ".join(f"{step:+g}%" for step in steps.columns[steps.iloc[row].isna()])
            ax.annotate(
                f"no result at {missing}", (0, row), (12, 0), textcoords="offset points", va="center", size=8
            )
        ax.set_title(capitalized(str(predator)))
    axes[-1].set_xlabel("Change in what one fish eats (%), averaged over cohorts")
    shared_legend(figure)
    return figure


def occupied_through_the_year(daily: pd.DataFrame) -> Figure:
    """Return a figure of the cohorts' temperature by day of the model year, with its range over the years."""
    daily = daily.assign(panel=panel_titles(daily, ["predator"]), cohorts=alike_cohorts(daily))
    figure, axes = panels(daily["panel"].nunique(), height_in=3.9, sharey=True)
    for ax, (title, rows) in zip(axes, daily.groupby("panel", sort=False), strict=True):
        palette = colors(rows["cohorts"])
        for name, alike in rows.groupby("cohorts", sort=False):
            days = alike.groupby("day")["temperature_c"].agg(["min", "mean", "max"])
            days = days.reindex(range(days.index.min(), days.index.max() + 1))
            ax.fill_between(
                days.index, days["min"], days["max"], color=palette[name], alpha=0.15, linewidth=0
            )
            ax.plot(days.index, days["mean"], color=palette[name], label=name)
        ax.set(title=title, xlabel=f"Day of the model year (1 is {_first_day(rows)})")
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=1 if len(axes) > 1 else 4)
    axes[0].set_ylabel("Temperature (°C)")
    return figure


def _first_day(daily: pd.DataFrame) -> str:
    """Return the first day of the model year in words, such as "1 April"."""
    first = daily["date"].iloc[0] - pd.Timedelta(days=daily["day"].iloc[0] - 1)
    return f"{first.day} {first:%B}"


def energy_budget(daily: pd.DataFrame) -> Figure:
    """Return a figure of one fish's weight by date, and of where each day's energy went."""
    figure, (weight, energy) = panels(2)
    sns.lineplot(daily, x="date", y="weight_g", color=BLUE, estimator=None, ax=weight)
    weight.set(ylabel="Weight (g)", title="Weight")
    spent_kj = [daily[f"{term}_j"] / 1000 for term in _SPENT]
    energy.stackplot(daily["date"], *spent_kj, labels=_SPENT, colors=colors(_SPENT).values(), linewidth=0)
    eaten_kj, all_spent_kj = daily["consumption_j"] / 1000, np.sum(spent_kj, axis=0)
    surplus = eaten_kj > all_spent_kj
    energy.fill_between(
        daily["date"],
        all_spent_kj,
        eaten_kj,
        where=surplus,
        color=GREY,
        alpha=0.35,
        linewidth=0,
        label="left for growth",
    )
    energy.plot(daily["date"], eaten_kj, color=INK, linewidth=1.2, label="eaten")
    energy.set(ylabel="Energy (kJ a day)", title="Energy budget")
    for ax in (weight, energy):
        ax.xaxis.set_major_locator(mdates.AutoDateLocator(minticks=3, maxticks=6))
        label_dates(ax, daily["date"])
    shared_legend(figure, columns=6)
    return figure
