"""The food web drawn as in Figure 3 of Mac Nally et al. (2010)."""

import textwrap
from collections.abc import Mapping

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
    VERMILION,
    WIDTH_IN,
    panels,
    shared_legend,
)

# In inches. Covariates stand on the left and taxa on the right; links among taxa loop beyond them.
_COVARIATE_X, _TAXON_X = (0.05, 2.45), (4.95, 6.55)
_COVARIATE_HEIGHT, _TAXON_HEIGHT, _GAP = 0.27, 0.44, 0.08
_POINTS_PER_SD = 0.9
_ENDS = {"positive": (BLUE, ">"), "negative": (VERMILION, "o")}


def plot_web(links: pd.DataFrame, taxa: list[str], labels: Mapping[str, str]) -> Figure:
    """Two panels: the supported links, and the weakly supported ones."""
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
    return {name: (place + 0.5) * height / len(names) for place, name in enumerate(names)}


def _draw_panel(
    axes: Axes, links: pd.DataFrame, taxon_y: dict[str, float], height: float, labels: Mapping[str, str]
) -> None:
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
    """Give both ends of each line a place of their own on the edge of a box."""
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
    (left, right), top = _COVARIATE_X, y - _COVARIATE_HEIGHT / 2
    for inset in (0, 0.06):  # the inner box leaves a tab on each side
        size = (right - left - 2 * inset, _COVARIATE_HEIGHT)
        axes.add_patch(Rectangle((left + inset, top), *size, facecolor="white", edgecolor=GREY, lw=0.8))
    _write(axes, (left + right) / 2, y, textwrap.wrap(label, 36, max_lines=1, placeholder="..."), "normal")


def _draw_taxon(axes: Axes, y: float, label: str) -> None:
    (left, right), top = _TAXON_X, y - _TAXON_HEIGHT / 2
    shape = "round,pad=0,rounding_size=0.1"
    axes.add_patch(
        FancyBboxPatch((left, top), right - left, _TAXON_HEIGHT, boxstyle=shape, fc=LIGHT_GREY, ec=INK)
    )
    _write(axes, (left + right) / 2, y, textwrap.wrap(label, 19, max_lines=2, placeholder="..."), "bold")


def _write(axes: Axes, x: float, y: float, lines: list[str], weight: str) -> None:
    axes.text(x, y, "\n".join(lines), ha="center", va="center", size=8.5, weight=weight)
