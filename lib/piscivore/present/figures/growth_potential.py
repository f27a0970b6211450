"""Figures of growth potential, for two sites or for thousands."""

import math

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, TwoSlopeNorm
from matplotlib.figure import Figure

from piscivore.files.checked_tables import TYPICAL_YEAR
from piscivore.present.figures.style import GREY, INK, LIGHT_GREY, colors, panels, shared_legend
from piscivore.study.growth_potential.waters import MEASURED

_GROWTH = "Growth (% of weight a day)"
_MOST_NAMED, _LONGEST_NAME = 25, 32


def thermal_figure(curves: pd.DataFrame, temperature_c: np.ndarray) -> Figure:
    """Return a figure of growth against temperature for each feeding, over a histogram of the
    measured days.
    """
    figure, (axes,) = panels()
    palette = colors(curves["feeding"], ordered=True)
    sns.lineplot(
        curves, x="temperature_c", y="growth_percent", hue="feeding", palette=palette, estimator=None, ax=axes
    )
    axes.axhline(0, color=INK, linewidth=0.8)
    # Losses in the heat are many times the gains, and would flatten the curves.
    top = curves["growth_percent"].max()
    axes.set_ylim(bottom=max(axes.get_ylim()[0], -top) if top > 0 else None)
    axes.set(xlabel="Temperature (°C)", ylabel=_GROWTH)
    days, edges = np.histogram(
        temperature_c, bins=np.arange(np.floor(temperature_c.min()), temperature_c.max() + 1.01)
    )
    look: dict = {"color": GREY, "alpha": 0.25, "fill": True, "transform": axes.get_xaxis_transform()}
    axes.stairs(0.3 * days / days.max(), edges, label="measured days", **look)
    shared_legend(figure)
    return figure


def growth_map(daily: pd.DataFrame, min_oxygen_mg_l: float) -> Figure:
    """Return a map of each day's growth by site, depth or year, with a panel for each climate.

    Days with less oxygen than `min_oxygen_mg_l` are grey.
    """
    lake = daily.dropna(subset="depth_m")
    by_depth = lake["site"].nunique() == 1 and lake["depth_m"].nunique() > 1
    daily = _on_one_calendar(lake if by_depth else daily)
    row, order = "depth_m", pd.Index(sorted(set(lake["depth_m"])))
    if not by_depth:
        row, order = "name", pd.Index(daily.sort_values(["site", "depth_m", "year"])["name"].unique())
    of_years = len(daily.drop_duplicates(["site", "depth_m"])) == 1
    if len(order) > _MOST_NAMED and not (by_depth or of_years):
        order = daily.groupby("name")["temperature_c"].mean().sort_values().index
    climates = daily["climate"].unique()
    height_in = 2.4 if by_depth else float(np.clip(0.7 + 0.2 * len(order), 1.5, 3.6))
    figure, grid = panels(len(climates), 1, height_in, sharex=True, sharey=True)
    low, high = daily["growth_percent"].fillna(0).quantile([0.002, 1])
    least = max(-low, high, 1e-6) / 4
    scale = TwoSlopeNorm(0, min(low, -least), max(high, least))
    days = pd.date_range(daily["day"].min(), daily["day"].max() + pd.Timedelta(days=1))
    edges = _between(order.to_numpy()) if by_depth else np.arange(len(order) + 1) - 0.5
    for axes, climate in zip(grid, climates, strict=True):
        of_climate = daily[daily["climate"] == climate].set_index([row, "day"])
        growth, oxygen = (
            of_climate[name].unstack().reindex(index=order, columns=days[:-1])
            for name in ("growth_percent", "oxygen_mg_l")
        )
        mesh = axes.pcolormesh(days, edges, growth, cmap="RdBu", norm=scale, rasterized=True)
        stifling = oxygen.where(oxygen < min_oxygen_mg_l)
        axes.pcolormesh(days, edges, stifling, cmap=ListedColormap([GREY]), rasterized=True)
        axes.set(title=climate.capitalize().replace("°c", "°C"), ylim=(edges[-1], edges[0]))
        axes.grid(False)
        axes.patch.set(hatch="////", edgecolor=LIGHT_GREY)
        axes.xaxis.set_major_formatter(dates.DateFormatter("%d %b"))
        if by_depth:
            axes.set_ylabel("Depth (m)")
        elif len(order) <= _MOST_NAMED or of_years:
            _name_rows(axes, order)
        else:
            axes.set(
                yticks=edges[[0, -1]], yticklabels=["coldest", "warmest"], ylabel=f"{len(order):,} places"
            )
    figure.colorbar(mesh, ax=grid, label=_GROWTH, aspect=30).ax.set_yscale("linear")
    return figure


def winners_figure(focus: pd.DataFrame) -> Figure:
    """Return a figure of the end weights in each climate, and of their change.

    Up to 25 places are listed by name; more are drawn against their mean temperature.
    """
    runs = focus[focus["rank"].notna()] if focus["rank"].notna().any() else focus
    measures = {"end_weight_g": "End weight (g)", "weight_change_percent": "Change in end weight (%)"}
    shown = list(measures) if runs["weight_change_percent"].notna().any() else ["end_weight_g"]
    names = pd.Index(runs["name"].unique())
    few = len(names) <= _MOST_NAMED
    figure, grid = panels(len(shown), 2, 1.4 + 0.22 * len(names) if few else 3.6, sharey=few)
    warmer = sns.color_palette("YlOrRd", runs["climate"].nunique() + 1)[2:]
    palette = dict(zip(dict.fromkeys([MEASURED, *runs["climate"]]), [INK, *warmer], strict=False))
    runs = runs.assign(
        row=names.get_indexer(runs["name"]), measured_c=runs["mean_temperature_c"] - runs["warming_c"]
    )
    look = {
        "hue": "climate",
        "palette": palette,
        "linewidth": 0,
        "s": 36 if few else np.clip(3000 / len(names), 3, 20),
    }
    for axes, measure in zip(grid, shown, strict=True):
        x, y = (measure, "row") if few else ("measured_c", measure)
        sns.scatterplot(runs, x=x, y=y, ax=axes, rasterized=not few, **look)
        if few:
            _name_rows(axes, names)
            axes.set(xlabel=measures[measure], ylabel="", ylim=(len(names) - 0.5, -0.5))
        else:
            axes.set(xlabel="Mean temperature as measured (°C)", ylabel=measures[measure])
        if measure != "end_weight_g":
            (axes.axvline if few else axes.axhline)(0, color=INK, linewidth=0.8)
    shared_legend(figure)
    for legend in figure.legends:
        for handle in filter(None, legend.legend_handles):
            handle.set(markersize=6)
    return figure


def _on_one_calendar(daily: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with a column `day`: each date moved to one common year, so that the years line up."""
    daily = daily[
        (daily["date"].dt.month != 2) | (daily["date"].dt.day != 29) | (daily["date"].nunique() == 1)
    ]
    date = daily["date"].dt
    later = date.year - daily["year"].fillna(TYPICAL_YEAR).astype(int)
    passed = date.day_of_year - 1 - (date.is_leap_year & (date.month > 2)) + 365 * later
    return daily.assign(day=pd.Timestamp("2001-01-01") + pd.to_timedelta(passed, unit="D"))


def _between(depths_m: np.ndarray) -> np.ndarray:
    """Return the edges of the layers that the depths stand for, each halfway between two depths."""
    middle = (depths_m[1:] + depths_m[:-1]) / 2
    return np.concatenate([[max(2 * depths_m[0] - middle[0], 0)], middle, [2 * depths_m[-1] - middle[-1]]])


def _name_rows(axes: Axes, names: pd.Index) -> None:
    """Write the names down the vertical axis, shortened if long, and only some of them if there are many."""
    every = 1 if len(names) <= _MOST_NAMED else math.ceil(len(names) / 10)
    short = [name if len(name) <= _LONGEST_NAME else f"{name[:15]}…{name[-16:]}" for name in names[::every]]
    axes.set_yticks(range(0, len(names), every), short)
