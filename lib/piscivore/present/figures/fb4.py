"""Runs of an FB4 design by day, a panel for each. `daily` is the table that `Results.daily` gives."""

from collections.abc import Iterator, Mapping
from textwrap import shorten

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from piscivore.present.figures.style import BLUE, GREY, INK, colors, panels, shared_legend

_SPENDING = ("respiration", "digestion", "excretion", "egestion")


def growth_figure(daily: pd.DataFrame, names: Mapping[int, str]) -> Figure:
    """Return a figure of each run's weight at the end of each day. `names` has each run's name by
    its number.
    """
    figure, runs = _run_panels(daily, names, "Weight (g)")
    for axes, run in runs:
        axes.plot(run["day"], run["end_weight_g"], color=BLUE, marker="o" if len(run) < 15 else "")
    return figure


def consumption_figure(daily: pd.DataFrame, names: Mapping[int, str]) -> Figure:
    """Return a figure of the grams that one fish of each run ate each day, stacked by prey."""
    eaten = [column for column in daily if column.startswith("eaten_") and daily[column].sum() > 0]
    figure, runs = _run_panels(daily, names, "Eaten by one fish (g/day)")
    for axes, run in runs:
        _stack(
            axes,
            run["day"],
            run[eaten]
            .fillna(0)
            .rename(columns=lambda column: column.removeprefix("eaten_").removesuffix("_g")),
        )
    shared_legend(figure, columns=5)
    return figure


def budget_figure(daily: pd.DataFrame, names: Mapping[int, str]) -> Figure:
    """Return a figure of the energy eaten each day, over a stack of what was spent. The gap between is
    growth.
    """
    figure, runs = _run_panels(daily, names, "Energy of one fish (kJ/day)")
    for axes, run in runs:
        _stack(axes, run["day"], pd.DataFrame({term: run[f"{term}_j"] / 1000 for term in _SPENDING}))
        marker = "o" if len(run) < 15 else ""
        axes.plot(run["day"], run["consumption_j"] / 1000, color=INK, marker=marker, label="eaten")
        for day in run.loc[run["spawning_j"] > 0, "day"]:
            axes.axvline(day, color=GREY, linestyle=":", linewidth=1.2, label="spawning")
        axes.set_ylim(bottom=0, top=max(axes.get_ylim()[1], 1.05 * run["consumption_j"].max() / 1000))
    shared_legend(figure, columns=6)
    return figure


def _run_panels(
    daily: pd.DataFrame, names: Mapping[int, str], y_label: str
) -> tuple[Figure, Iterator[tuple[Axes, pd.DataFrame]]]:
    """Return a figure with a titled panel for each run, and each panel with that run's rows."""
    runs = dict(list(daily.groupby("run")))
    figure, all_axes = panels(len(runs), columns=2)
    figure.supxlabel("Day")
    figure.supylabel(y_label)
    for axes, number in zip(all_axes, runs, strict=True):
        axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
        axes.set_title(shorten(f"Run {number}: {names[number]}".removesuffix(": "), 38, placeholder="..."))
    return figure, zip(all_axes, runs.values(), strict=True)


def _stack(axes: Axes, day: pd.Series, parts: pd.DataFrame) -> None:
    """Draw the columns stacked by day. Each day is a step one day wide, so that a run of one day
    shows too.
    """
    edges = [*(day - 0.5), day.iloc[-1] + 0.5]
    below = np.zeros(len(day))
    for name, color in colors(parts.columns).items():
        top = below + parts[name].to_numpy()
        axes.stairs(top, edges, baseline=below, fill=True, color=color, linewidth=0, label=name)
        below = top
