"""The food web's series, links, shares of variation and forecasts."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from piscivore.model.food_web.evidence import SUBSTANTIAL
from piscivore.present.figures.style import BLUE, GREY, INK, PUBLISHED, SKY, VERMILION, panels, shared_legend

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


def plot_states(abundance: pd.DataFrame, labels: Mapping[str, str]) -> Figure:
    """For each taxon: the surveys, the fitted state with its interval, and what the model expected."""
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
    """For each taxon: the surveys, the forecast with its interval, and "same as last year"."""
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
    taxa = table.taxon.unique()
    figure, grid = panels(len(taxa), columns=2, height_in=1.9 if len(taxa) > 2 else 3.8, sharex=True)
    for axes, taxon in zip(grid, taxa, strict=True):
        axes.set(title=labels[taxon], yscale="log")
    figure.supxlabel("Year")
    figure.supylabel(_ABUNDANCE)
    return figure, [(axes, table[table.taxon == taxon]) for axes, taxon in zip(grid, taxa, strict=True)]


def plot_links(links: pd.DataFrame, taxa: list[str], labels: Mapping[str, str]) -> Figure:
    """A forest plot: each link's mean and 95% interval, under the name of its target."""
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
    """Each part's share of r squared, with the published ones."""
    figure, (axes,) = panels(height_in=2.4)
    axes.barh(parts.part, parts.r_squared, color=SKY, height=0.6, label="this fit")
    if len(published):
        axes.plot(published.published, published.part, **PUBLISHED)
        shared_legend(figure)
    axes.set(xlabel="Share of the variation in ln abundance (r²)")
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    return figure
