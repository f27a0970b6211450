"""Results with their 95% intervals."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from piscivore.present.figures.cohorts import group_titles
from piscivore.present.figures.sensitivity import name_rows
from piscivore.present.figures.style import BLUE, GREY, INK, ORANGE, VERMILION, panels, shared_legend
from piscivore.present.words.wording import capitalized
from piscivore.study.predators.population import ALL_PREY
from piscivore.study.uncertainty.quantities import LOST, NO_TREND, SURVIVES

_MOST_ROWS = 24
_VERDICT_COLORS = {SURVIVES: BLUE, LOST: ORANGE, NO_TREND: GREY}


def _limits(table: pd.DataFrame, unit: str, scale: float) -> list[np.ndarray]:
    return [
        table[f"{name}_{unit}"].to_numpy(float) * scale for name in ("median", "lower", "upper", "estimate")
    ]


def bands(groups: pd.DataFrame, label: str, scale: float) -> Figure:
    """Each group's yearly consumption: the point estimate, with the median and 95% of the draws."""
    titles = group_titles(groups)
    highest = groups["upper_kg"].groupby(titles).max()
    one_scale = bool(highest.max() < 10 * highest.min())
    figure, axes = panels(titles.nunique(), height_in=3.4, sharex=True, sharey=one_scale)
    for ax, (title, rows) in zip(axes, groups.groupby(titles, sort=False), strict=True):
        # A missing year breaks the line, and a year between two gaps gets a bar.
        rows = rows.set_index("year").reindex(range(rows["year"].min(), rows["year"].max() + 1))
        years, (median, lower, upper, estimate) = rows.index.to_numpy(float), _limits(rows, "kg", scale)
        ax.fill_between(years, lower, upper, color=BLUE, alpha=0.2, linewidth=0, label="95% interval")
        known = rows["upper_kg"].notna()
        alone = (known & ~known.shift(1, fill_value=False) & ~known.shift(-1, fill_value=False)).to_numpy()
        ax.vlines(years[alone], lower[alone], upper[alone], color=BLUE, alpha=0.2, linewidth=4)
        ax.plot(years, median, color=BLUE, label="median")
        ax.plot(years, estimate, ".", color=INK, markersize=4, label="point estimate")
        ax.set(title=title, xlabel="Year")
    for ax in axes:
        ax.set_ylim(0, None)
    figure.supylabel(label)
    shared_legend(figure)
    return figure


def ranges(table: pd.DataFrame, name: str, unit: str, label: str, scale: float) -> Figure:
    """For each predator, an interval for each value of the column `name`; of very many, an even choice."""
    tallest = min(max(table.groupby("predator").size(), default=0), _MOST_ROWS)
    figure, axes = panels(table["predator"].nunique(), 2, height_in=1.5 + 0.24 * tallest)
    for ax, (predator, rows) in zip(axes, table.groupby("predator", sort=False), strict=False):
        rows = rows.iloc[:: -(-len(rows) // _MOST_ROWS)]
        y, (median, lower, upper, estimate) = np.arange(len(rows)), _limits(rows, unit, scale)
        ax.hlines(y, lower, upper, color=BLUE, alpha=0.35, linewidth=7, label="95% interval")
        ax.plot(median, y, "|", color=BLUE, markersize=11, markeredgewidth=2, label="median")
        ax.plot(estimate, y, ".", color=INK, label="point estimate")
        name_rows(ax, list(rows[name]))
        ax.set(title=capitalized(str(predator)), xlim=(0, None))
    figure.supxlabel(label)
    shared_legend(figure)
    return figure


def population(by_prey: pd.DataFrame, by_group: pd.DataFrame) -> Figure:
    """All prey eaten by each group, year by year; or without such years, each prey in the latest year."""
    by_year = by_group[by_group["of"] == ALL_PREY].dropna(subset=["year", "median_kg"])
    scale, unit = (1e-3, "tonnes") if by_prey["estimate_kg"].max() >= 1000 else (1, "kg")
    if by_year["year"].nunique() > 1:
        return bands(by_year, f"Prey eaten ({unit})", scale)
    known = by_prey.dropna(subset="median_kg")
    latest = known.merge(known.drop_duplicates("predator", keep="last")[["predator", "year"]])
    titles = latest["predator"] + (", " + latest["year"].astype("str")).fillna("")
    return ranges(latest.assign(predator=titles), "prey", "kg", f"Prey eaten ({unit})", scale)


def trends(table: pd.DataFrame) -> Figure:
    """Each series' change per decade, with the 95% limits of the draws, coloured by the verdict."""
    table = table.head(_MOST_ROWS).reset_index(drop=True)
    figure, (ax,) = panels(height_in=1.4 + 0.24 * len(table))
    for verdict, rows in table.groupby("verdict", sort=False):
        color = _VERDICT_COLORS[str(verdict)]
        ax.hlines(
            rows.index, rows["lower_percent_decade"], rows["upper_percent_decade"], color=color, linewidth=2.5
        )
        ax.plot(rows["change_percent_decade"], rows.index, "o", color=color, markersize=6, label=verdict)
    ax.axvline(0, color=INK, linewidth=0.8)
    name_rows(ax, list(table["series"]))
    ax.set_xlabel("Change in consumption (% of its mean, per decade)")
    shared_legend(figure)
    return figure


def convergence(running: pd.DataFrame, unit: str) -> Figure:
    """The median and the limits as the draws add up, in percent of the point estimate."""
    figure, axes = panels(running["predator"].nunique(), height_in=2.8, sharey=True)
    for ax, (predator, rows) in zip(axes, running.groupby("predator", sort=False), strict=False):
        for name, color in (("upper", VERMILION), ("median", INK), ("lower", BLUE)):
            percent = 100 * rows[f"{name}_{unit}"] / rows[f"estimate_{unit}"]
            ax.plot(
                rows["after_draws"], percent, color=color, label=name if name == "median" else f"{name} limit"
            )
        ax.set(title=capitalized(str(predator)), xlabel="Draws", xlim=(0, None))
    axes[0].set_ylabel("% of the point estimate")
    shared_legend(figure)
    return figure


def shortfall(chances: pd.DataFrame) -> Figure:
    """For each predator and prey, the chance that demand exceeds supply in each kind of prey year."""
    pairs = chances.groupby(["predator", "prey"], sort=False)
    figure, axes = panels(pairs.ngroups, 2, height_in=2.3, sharey=True)
    for ax, ((predator, prey), rows) in zip(axes, pairs, strict=False):
        _chance_bars(ax, rows["chance_alone_percent"], -0.2, BLUE, "all that it can reach")
        _chance_bars(ax, rows["chance_shared_percent"], 0.2, ORANGE, "what other predators leave")
        ax.set_xticks(range(len(rows)), [f"{year} year" for year in rows["prey_year"]])
        ax.set(title=f"{capitalized(predator)} on {prey}", ylim=(0, 112), yticks=range(0, 101, 25))
        ax.grid(False, axis="x")
    figure.supylabel("Chance that demand exceeds supply (%)")
    shared_legend(figure, title="Supply is")
    return figure


def _chance_bars(ax: Axes, percent: pd.Series, offset: float, color: str, label: str) -> None:
    bars = ax.bar(np.arange(len(percent)) + offset, percent, 0.4, color=color, label=label)
    ax.bar_label(bars, fmt="%.0f", size=8.5, padding=1)
