"""Which inputs move the results, and by how much."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from piscivore.present.figures.style import BLUE, INK, ORANGE, PUBLISHED, SKY, panels, shared_legend
from piscivore.present.words.wording import capitalized

_FACTOR_TITLES = {"p": "Feeding level, p", "diet": "Diet", "energy_ratio": "Energy ratio"}
_MOST_ROWS = 16


def name_rows(ax: Axes, names: list[str]) -> None:
    """Names down the side, the first at the top."""
    ax.set_yticks(range(len(names)), names)
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")


def three_factors(yearly: pd.DataFrame, published: pd.DataFrame) -> Figure:
    """For each predator and factor, each cohort's mean response. Each sex of a group has one row."""
    names = yearly["cohort"].mask(yearly["sex"].notna(), yearly["group"] + " " + yearly["sex"])
    yearly = yearly.assign(
        name=names if names.groupby(yearly["predator"]).nunique().max() <= _MOST_ROWS else yearly["group"]
    )
    predators, factors = yearly["predator"].unique(), yearly["factor"].unique()
    tallest = yearly.groupby("predator")["name"].nunique().max()
    figure, axes = panels(
        len(predators) * len(factors), len(factors), height_in=1.4 + 0.24 * max(tallest, 5), sharey="row"
    )
    grid = [(predator, factor) for predator in predators for factor in factors]
    for ax, (predator, factor) in zip(axes, grid, strict=True):
        rows = yearly[(yearly["predator"] == predator) & (yearly["factor"] == factor)]
        order = list(rows["name"].unique())
        _bars(ax, rows.groupby(["name", "change_percent"])["response_percent"].mean().unstack().loc[order])
        for value in published[
            (published["statistic"] == "mean") & (published["factor"] == factor)
        ].itertuples():
            keys = [key for key in ("predator", "cohort", "sex") if pd.notna(getattr(value, key))]
            about = rows.loc[
                (rows[keys] == [getattr(value, key) for key in keys]).all(axis=1), "name"
            ].unique()
            if len(about) == 1:
                ax.plot(value.published, order.index(about[0]) + _offset(value.change_percent), **PUBLISHED)
        ax.set_title(_FACTOR_TITLES[factor])
        if factor == factors[0] and len(predators) > 1:
            ax.set_ylabel(capitalized(predator))
    figure.supxlabel("Change in what one fish eats (%)")
    shared_legend(figure)
    return figure


def _offset(step_percent: float) -> float:
    """The two steps lie half a bar apart, since both may move the result the same way."""
    return 0.18 * np.sign(step_percent)


def _bars(ax: Axes, response_percent: pd.DataFrame) -> None:
    """A row of bars for each row of the frame, whose columns are the steps."""
    for step, values in response_percent.items():
        color, label = (
            ORANGE if step < 0 else BLUE,
            f"input {abs(step):g}% {'smaller' if step < 0 else 'larger'}",
        )
        ax.barh(np.arange(len(values)) + _offset(step), values, 0.36, color=color, label=label)
    ax.axvline(0, color=INK, linewidth=0.8)
    name_rows(ax, list(response_percent.index))


def tornado(responses: pd.DataFrame) -> Figure:
    """For each predator, the factors in the order of the table, with a bar for each step."""
    tallest = responses.groupby("predator")["input"].nunique().max()
    figure, axes = panels(responses["predator"].nunique(), 1, height_in=1.2 + 0.2 * tallest, sharex=True)
    for ax, (predator, rows) in zip(axes, responses.groupby("predator", sort=False), strict=True):
        steps = rows.pivot(index="input", columns="change_percent", values="response_percent")
        steps = steps.loc[rows["input"].unique()]
        _bars(ax, steps)
        for row in np.flatnonzero(steps.isna().any(axis=1)):
            missing = " and ".join(f"{step:+g}%" for step in steps.columns[steps.iloc[row].isna()])
            ax.annotate(
                f"no result at {missing}", (0, row), (12, 0), textcoords="offset points", va="center", size=8
            )
        ax.set_title(capitalized(str(predator)))
    axes[-1].set_xlabel("Change in what one fish eats (%), averaged over cohorts")
    shared_legend(figure)
    return figure


def sobol(indices: pd.DataFrame) -> Figure:
    """For each predator, a panel for the population and one for a fish: first-order and total indices."""
    predators, columns = indices["predator"].nunique(), indices.groupby("predator")["eater"].nunique().max()
    figure, axes = panels(
        predators * columns,
        columns,
        height_in=1.4 + 0.24 * indices["input"].nunique(),
        sharex=True,
        sharey="row",
    )
    for row, (predator, its) in enumerate(indices.groupby("predator", sort=False)):
        first = its[its["eater"] == its["eater"].iloc[0]]
        order = list(first.sort_values("total", ascending=False, kind="stable")["input"])
        for column, (eater, rows) in enumerate(its.groupby("eater", sort=False)):
            ax, rows = axes[row * columns + column], rows.set_index("input").loc[order]
            for index, color, label, offset in (
                ("total", BLUE, "total", -0.19),
                ("first_order", SKY, "first order", 0.19),
            ):
                margin = 100 * (rows[f"{index}_upper"] - rows[index])
                y, style = np.arange(len(order)) + offset, {"ecolor": INK, "elinewidth": 0.8}
                ax.barh(y, 100 * rows[index], 0.38, xerr=margin, color=color, label=label, error_kw=style)
            name_rows(ax, order)
            ax.set_title(f"{capitalized(str(predator))}:\n{eater}")
        for spare in range(its["eater"].nunique(), columns):
            axes[row * columns + spare].set_visible(False)
    figure.supxlabel("Share of the variance (%)")
    shared_legend(figure)
    return figure
