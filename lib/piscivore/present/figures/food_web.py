"""Figures of the food web: its series, links, shares of variation, forecasts and diagram."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch, Rectangle
from matplotlib.path import Path

from piscivore.model.food_web.evidence import SUBSTANTIAL
from piscivore.present.figures.style import (
    BLUE,
    GREY,
    INK,
    LIGHT_GREY,
    PUBLISHED,
    SKY,
    VERMILION,
    WIDTH_IN,
    panels,
    shared_legend,
)

_SURVEY: dict[str, Any] = {
    "linestyle": "none",
    "marker": "o",
    "markersize": 3.4,
    "color": INK,
    "label": "survey",
}
_ABUNDANCE = "Abundance, in each series' own unit (log scale)"
_VERDICTS = {"supported": BLUE, "weakly supported": SKY, "not supported": GREY, "refuted": VERMILION}
_EXPECTED = {"positive": "+", "negative": "\N{MINUS SIGN}", "unknown": "?"}
# In inches. Covariates stand on the left and taxa on the right; links among taxa loop beyond them.
_COVARIATE_X, _TAXON_X = (0.05, 2.45), (4.95, 6.55)
_COVARIATE_HEIGHT, _TAXON_HEIGHT, _GAP = 0.27, 0.44, 0.08
_POINTS_PER_SD = 0.9
_ENDS = {"positive": (BLUE, ">"), "negative": (VERMILION, "o")}


def plot_states(abundance: pd.DataFrame, labels: Mapping[str, str]) -> Figure:
    """Return a figure of each taxon's surveys, its fitted state with an interval, and what the model
    expected.
    """
    figure, by_taxon = _taxon_panels(abundance, labels)
    for axes, rows in by_taxon:
        axes.fill_between(
            rows.year, rows.lower, rows.upper, color=SKY, alpha=0.45, lw=0, label="95% interval"
        )
        axes.plot(rows.year, rows.state, color=BLUE, lw=1.2, label="fitted state")
        axes.plot(rows.year, rows.expected, color=VERMILION, lw=1, ls="--", label="expected by the equation")
        axes.plot(rows.year, rows.observed, **_SURVEY)
    shared_legend(figure)
    return figure


def plot_forecast(forecasts: pd.DataFrame, labels: Mapping[str, str]) -> Figure:
    """Return a figure of each taxon's surveys, its forecast with an interval, and "same as last year"."""
    figure, by_taxon = _taxon_panels(forecasts, labels)
    for axes, rows in by_taxon:
        axes.vlines(rows.year, rows.lower, rows.upper, color=SKY, alpha=0.55, lw=5, label="95% interval")
        axes.plot(rows.year, rows.forecast, color=BLUE, lw=1.2, marker="_", ms=7, label="forecast")
        axes.plot(
            rows.year, rows.last_year, ls="none", marker="x", color=VERMILION, label="same as last year"
        )
        axes.plot(rows.year, rows.observed, **_SURVEY)
    shared_legend(figure)
    return figure


def _taxon_panels(
    table: pd.DataFrame, labels: Mapping[str, str]
) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
    """Return a figure with a panel for each taxon, and each panel with that taxon's rows."""
    taxa = table.taxon.unique()
    figure, grid = panels(len(taxa), columns=2, height_in=1.9 if len(taxa) > 2 else 3.8, sharex=True)
    for axes, taxon in zip(grid, taxa, strict=True):
        axes.set(title=labels[taxon], yscale="log")
    figure.supxlabel("Year")
    figure.supylabel(_ABUNDANCE)
    return figure, [(axes, table[table.taxon == taxon]) for axes, taxon in zip(grid, taxa, strict=True)]


def plot_links(links: pd.DataFrame, taxa: list[str], labels: Mapping[str, str]) -> Figure:
    """Return a figure of each link's mean effect and 95% interval, listed under the taxon that it acts on."""
    rows = len(links) + 1.6 * links.target.nunique()
    figure, (axes,) = panels(height_in=1.3 + 0.165 * rows)
    top, placed = 0.0, []
    for target in sorted(set(links.target), key=taxa.index):
        group = links[links.target == target]
        heading: dict[str, Any] = {"ha": "right", "va": "center", "weight": "bold", "size": 9.5}
        axes.text(-0.015, top, f"on {labels[target]}", transform=axes.get_yaxis_transform(), **heading)
        placed.append(group.sort_values("mean").assign(y=top + 1 + np.arange(len(group))))
        top += len(group) + 1.6
    links = pd.concat(placed)
    classes = [links.supported, links.at_least_weak, links.evidence == "refuted"]
    verdicts = np.select(classes, ["supported", "weakly supported", "refuted"], "not supported")
    for verdict, color in _VERDICTS.items():
        if len(these := links[verdicts == verdict]):
            axes.hlines(these.y, these.lower, these.upper, color=color, lw=1.8)
            axes.plot(these["mean"], these.y, "o", color=color, label=verdict)
    names = [
        f"{labels[source]} ({_EXPECTED[sign]})" for source, sign in zip(links.source, links.sign, strict=True)
    ]
    axes.set_yticks(links.y, names, size=8.5)
    axes.set(ylim=(top - 0.8, -0.8), xlabel="Effect on ln abundance, with its 95% interval")
    axes.axvline(0, color=INK, lw=0.8, zorder=1)
    _write_odds_ratios(axes, links)
    shared_legend(figure)
    return figure


def _write_odds_ratios(axes: Axes, links: pd.DataFrame) -> None:
    """Write each link's odds ratio down the right side of the panel."""
    right = axes.secondary_yaxis("right")
    texts = [
        "> 100" if ratio > 100 else f"{ratio:.{2 if ratio < SUBSTANTIAL else 1}f}"
        for ratio in links.odds_ratio
    ]
    right.set_yticks(links.y, texts, size=8.5)
    right.tick_params(length=0)
    right.spines["right"].set_visible(False)
    axes.text(1.01, 0, "odds\nratio", transform=axes.get_yaxis_transform(), size=8.5, weight="bold")


def plot_partition(parts: pd.DataFrame, published: pd.DataFrame) -> Figure:
    """Return a figure of each part's share of r squared, with the published shares."""
    figure, (axes,) = panels(height_in=2.4)
    axes.barh(parts.part, parts.r_squared, color=SKY, height=0.6, label="this fit")
    if len(published):
        axes.plot(published.published, published.part, **PUBLISHED)
        shared_legend(figure)
    axes.set(xlabel="Share of the variation in ln abundance (r²)")
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    return figure


def plot_web(links: pd.DataFrame, taxa: list[str], labels: Mapping[str, str]) -> Figure:
    """Return a diagram of the food web in two panels: the supported links, and the weakly supported ones."""
    shown = {
        f"a. Supported: odds ratio of {SUBSTANTIAL} or more": links[links.supported],
        f"b. Weakly supported: odds ratio from 1 to {SUBSTANTIAL}": links[links.evidence == "weak support"],
    }
    covariates = max(part.source[~part.source.isin(taxa)].nunique() for part in shown.values())
    height = max(covariates * (_COVARIATE_HEIGHT + _GAP), len(taxa) * (_TAXON_HEIGHT + _GAP))
    figure, grid = panels(2, columns=1, height_in=height + 0.55)
    for axes, (title, part) in zip(grid, shown.items(), strict=True):
        axes.set(title=title, xlim=(0, WIDTH_IN), ylim=(height, 0))
        axes.set_axis_off()
        _draw_panel(axes, part, _spread(taxa, height), height, labels)
    for name, (color, marker) in _ENDS.items():
        grid[0].plot([], [], color=color, marker=marker, markersize=7, label=f"{name} effect")
    shared_legend(figure)
    return figure


def _spread(names: list[str], height: float) -> dict[str, float]:
    """Return a vertical position for each name, evenly spaced over `height`."""
    return {name: (place + 0.5) * height / len(names) for place, name in enumerate(names)}


def _draw_panel(
    axes: Axes, links: pd.DataFrame, taxon_y: dict[str, float], height: float, labels: Mapping[str, str]
) -> None:
    """Draw one panel of the diagram: covariates on the left, taxa on the right, and the links
    between them.
    """
    links = links.assign(target_y=links.target.map(taxon_y))
    among_taxa = links.source.isin(list(taxon_y))
    # Standing each covariate level with its targets keeps most lines from crossing.
    order = links[~among_taxa].groupby("source").target_y.mean().sort_values(kind="stable")
    covariate_y = _spread(list(order.index), height)
    for name, y in covariate_y.items():
        _draw_covariate(axes, y, labels[name])
    for name, y in taxon_y.items():
        _draw_taxon(axes, y, labels[name])
    links = links.assign(source_y=links.source.map(taxon_y | covariate_y))
    for _, link in _fan_out(links[~among_taxa]).iterrows():
        _draw_link(
            axes, link, _COVARIATE_X[1], _TAXON_X[0] - 0.07, bend_x=(_COVARIATE_X[1] + _TAXON_X[0]) / 2
        )
    for _, link in _fan_out(links[among_taxa]).iterrows():
        reach = 0.6 + 1.3 * abs(link.target_y - link.source_y) / height
        _draw_link(axes, link, _TAXON_X[1], _TAXON_X[1] + 0.07, bend_x=_TAXON_X[1] + reach)
    if links.empty:
        axes.text(_COVARIATE_X[0], height / 2, "No link is in this class.", color=GREY)


def _fan_out(links: pd.DataFrame) -> pd.DataFrame:
    """Return the links with both ends moved to a place of their own on the edge of their boxes."""
    ends = pd.concat(
        {
            "target_y": pd.DataFrame({"box": links.target, "y": links.target_y, "far_y": links.source_y}),
            "source_y": pd.DataFrame({"box": links.source, "y": links.source_y, "far_y": links.target_y}),
        }
    )
    by_box = ends.groupby("box").far_y
    count = by_box.transform("size")
    room = np.where(ends.box.isin(links.target), _TAXON_HEIGHT, _COVARIATE_HEIGHT)
    ends["y"] = ends.y + room * ((by_box.rank(method="first") - 0.5) / count - 0.5)
    return links if links.empty else links.assign(target_y=ends.y["target_y"], source_y=ends.y["source_y"])


def _draw_link(axes: Axes, link: pd.Series, start_x: float, end_x: float, bend_x: float) -> None:
    """Draw one link as a curve, whose colour shows its sign and whose width shows how sure it is."""
    color, marker = _ENDS["positive" if link["mean"] > 0 else "negative"]
    width = min(_POINTS_PER_SD * abs(link["mean"]) / link.sd, 7)
    points = [
        (start_x, link.source_y),
        (bend_x, link.source_y),
        (bend_x, link.target_y),
        (end_x, link.target_y),
    ]
    curve = Path(points, [Path.MOVETO, Path.CURVE4, Path.CURVE4, Path.CURVE4])
    axes.add_patch(FancyArrowPatch(path=curve, arrowstyle="-", color=color, lw=width, alpha=0.85, zorder=1))
    if marker == ">" and bend_x > end_x:
        marker = "<"
    axes.plot(end_x, link.target_y, marker=marker, color=color, markersize=5.5 + 0.7 * width)


def _draw_covariate(axes: Axes, y: float, label: str) -> None:
    """Draw a covariate's box, centred at height `y`."""
    (left, right), top = _COVARIATE_X, y - _COVARIATE_HEIGHT / 2
    for inset in (0, 0.06):  # the inner box leaves a tab on each side
        size = (right - left - 2 * inset, _COVARIATE_HEIGHT)
        axes.add_patch(Rectangle((left + inset, top), *size, facecolor="white", edgecolor=GREY, lw=0.8))
    _write(axes, (left + right) / 2, y, textwrap.wrap(label, 36, max_lines=1, placeholder="..."), "normal")


def _draw_taxon(axes: Axes, y: float, label: str) -> None:
    """Draw a taxon's rounded box, centred at height `y`."""
    (left, right), top = _TAXON_X, y - _TAXON_HEIGHT / 2
    shape = "round,pad=0,rounding_size=0.1"
    axes.add_patch(
        FancyBboxPatch((left, top), right - left, _TAXON_HEIGHT, boxstyle=shape, fc=LIGHT_GREY, ec=INK)
    )
    _write(axes, (left + right) / 2, y, textwrap.wrap(label, 19, max_lines=2, placeholder="..."), "bold")


def _write(axes: Axes, x: float, y: float, lines: list[str], weight: str) -> None:
    """Write lines of text, centred on a point."""
    axes.text(x, y, "\n".join(lines), ha="center", va="center", size=8.5, weight=weight)
