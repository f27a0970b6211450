"""Figures of what stocking does to a predator and its prey."""

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from piscivore.model.stocking import Fishery
from piscivore.present.figures.style import BLUE, GREY, INK, PUBLISHED, colors, panels, shared_legend
from piscivore.study.stocking import CATCHES

LABELS = {
    "prey_number": "Prey fish",
    "weight_ratio": "Weight at age, over today's",
    "older_predators": "Predators aged 1 and more",
    "legal_fish": "Legal fish",
    "citation_fish": "Citation fish",
}
_STOCKED = "Fish stocked a year"


def _short_numbers(*axes: Axes) -> None:
    """Label the axes that run to large numbers in thousands, millions or billions."""
    for ax in axes:
        for axis, crowded_from in ((ax.xaxis, 1e4), (ax.yaxis, 1e5)):
            if max(axis.get_view_interval()) >= crowded_from:
                axis.set_major_formatter(_short_number)
                axis.set_major_locator(ticker.MaxNLocator(5, steps=[1, 2, 5, 10]))


def _short_number(value: float, _position: float) -> str:
    """Return a tick's label with k, M or bn in place of its last zeros."""
    for size, letter in ((1e9, "bn"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:g}{letter}"
    return f"{value:g}"


def plot_relations(fishery: Fishery) -> Figure:
    """Return a figure of the four relations that drive the model, with a dot where the lake is today."""
    figure, (mortality, weight, larvae, predation) = panels(4, columns=2, height_in=2.8)
    older, spawners = fishery.predator_number.sum(), fishery.prey_number[1:].sum()
    mouths, times_today = older + fishery.stocked, np.linspace(0, 4, 101)
    today = times_today == 1

    def draw(ax: Axes, x: np.ndarray, y: np.ndarray, color: str = BLUE, label: str | None = None) -> None:
        """Draw one relation, with a dot at today's value."""
        ax.plot(x, y, color=color, label=label)
        ax.plot(x[today], y[today], "o", color=INK)

    each = times_today * fishery.larvae(spawners) / mouths
    draw(mortality, each, 100 * fishery.first_year_mortality.at(each))
    mortality.set(
        title="Deaths of stocked fish",
        xlabel="Larvae for each predator",
        ylabel="% in the first year",
        ylim=(0, 100),
    )
    each = times_today * fishery.prey_number.sum() / mouths
    draw(weight, each, fishery.weight_ratio.at(each))
    weight.set(
        title="Predators' weight at age", xlabel="Prey fish for each predator", ylabel="Times today's", ylim=0
    )
    stock = times_today * spawners
    low, high = (fishery.larvae(stock) * np.exp(z * fishery.larvae_log_sd) for z in (-1.96, 1.96))
    larvae.fill_between(stock, low, high, color=BLUE, alpha=0.2, linewidth=0)
    draw(larvae, stock, fishery.larvae(stock))
    larvae.set(
        title="Prey larvae, with 95% of years",
        xlabel="Number of spawning prey",
        ylabel="Number hatched",
        ylim=0,
    )
    by_age = 100 * fishery.prey_mortality(fishery.stocked, times_today * older).T
    curves, curve_of_age = np.unique(by_age, axis=0, return_inverse=True)
    for curve, color in colors(curve_of_age.tolist()).items():
        ages = ", ".join(map(str, np.flatnonzero(curve_of_age == curve)))
        draw(predation, times_today * older, curves[curve], color, f"to age {ages}")
    predation.set(title="Deaths of prey", xlabel=LABELS["older_predators"], ylabel="% of an age class")
    predation.legend(loc="lower right")
    _short_numbers(*figure.axes)
    return figure


def plot_curves(
    curves: pd.DataFrame, peaks: pd.DataFrame, current_rate: int, published: pd.DataFrame
) -> Figure:
    """Return a figure of legal and citation fish against the stocking rate, with the first model's band and
    peak.
    """
    figure, axes = panels(2, height_in=3.8)
    shades = colors(curves["model"])
    for ax, measure in zip(axes, CATCHES, strict=True):
        models = curves[curves["measure"] == measure].groupby("model", sort=False)
        for order, (model, curve) in enumerate(models):
            look = {"color": shades[model], "label": model}
            if order:
                ax.plot(
                    curve["stocked"], curve["median"], linewidth=1.4, linestyle=(0, (order + 1, 1.2)), **look
                )
                continue
            ax.plot(curve["stocked"], curve["median"], linewidth=2.6, **look)
            ax.fill_between(
                curve["stocked"], curve["p10"], curve["p90"], color=shades[model], alpha=0.18, lw=0
            )
            peak = peaks[(peaks["model"] == model) & (peaks["measure"] == measure)].iloc[0]
            ax.plot(peak["stocked"], peak["median"], "^", color=shades[model], markersize=9, label="its peak")
            ax.set_title(f"{LABELS[measure]}: most at {peak['stocked']:,} stocked")
        if len(theirs := published[published["column"] == measure].dropna(subset="stocked")):
            ax.plot(theirs["stocked"], theirs["published"], **PUBLISHED)
        ax.axvline(current_rate, color=GREY, linewidth=1, zorder=1)
        ax.annotate(" today", (current_rate, 0.02), xycoords=("data", "axes fraction"), color=GREY)
        ax.set(xlabel=_STOCKED, ylabel="Fish in the lake", xlim=0, ylim=0)
    _short_numbers(*axes)
    shared_legend(figure, columns=3)
    return figure


def plot_years(by_year: pd.DataFrame, summarized: range) -> Figure:
    """Return a figure of each measure's median by year and stocking rate, with the summarized
    years shaded.
    """
    measures = [measure for measure in LABELS if measure != "older_predators"]
    figure, axes = panels(len(measures), columns=2, sharex=True)
    shades = colors(by_year["stocked"], ordered=True)
    for ax, measure in zip(axes, measures, strict=True):
        ax.axvspan(summarized[0] - 0.3, summarized[-1] + 0.3, color=GREY, alpha=0.12, linewidth=0)
        for rate, rows in by_year[by_year["measure"] == measure].groupby("stocked"):
            ax.plot(rows["year"], rows["median"], color=shades[rate], label=f"{rate:,}")
            ax.fill_between(
                rows["year"], rows["p10"], rows["p90"], color=shades[rate], alpha=0.18, linewidth=0
            )
        unit, bottom = ("Times today's", None) if measure == "weight_ratio" else ("Number in the lake", 0)
        ax.set(title=LABELS[measure], ylabel=unit, ylim=bottom)
    figure.supxlabel("Year (1 is today)")
    _short_numbers(*axes)
    shared_legend(figure, title=_STOCKED, columns=6)
    return figure


def plot_distributions(runs: pd.DataFrame) -> Figure:
    """Return a figure with a panel for each measure, holding a histogram for each stocking rate."""
    rates = sorted(runs["stocked"].unique())
    figure, axes = panels(len(LABELS), columns=3, height_in=max(2.4, 0.25 * len(rates)), sharey=True)
    shades = colors(rates, ordered=True)
    for ax, (measure, label) in zip(axes, LABELS.items(), strict=True):
        low, high = runs[measure].agg(["min", "max"])
        margin = max(0.02 * (high - low), 1e-3 * high, 1e-3)
        edges = np.linspace(low - margin, high + margin, 71)
        for row, rate in enumerate(rates):
            counts, _ = np.histogram(runs.loc[runs["stocked"] == rate, measure], edges)
            ax.stairs(row + 0.85 * counts / counts.max(), edges, baseline=row, fill=True, color=shades[rate])
        ax.set_xlabel(label)
        ax.xaxis.set_major_locator(ticker.MaxNLocator(4, steps=[1, 2, 5, 10]))
    _short_numbers(*axes)
    axes[0].set_yticks(range(len(rates)), [f"{rate:,}" for rate in rates])
    figure.supylabel(_STOCKED)
    return figure


def plot_chances(chances: pd.DataFrame) -> Figure:
    """Return a figure of the chance of more than so many legal or citation fish, for each stocking rate."""
    figure, axes = panels(2, sharey=True)
    shades = colors(chances["stocked"], ordered=True)
    for ax, measure in zip(axes, CATCHES, strict=True):
        for rate, rows in chances[chances["measure"] == measure].groupby("stocked"):
            ax.plot(rows["fish"], rows["chance_percent"], color=shades[rate], label=f"{rate:,}")
        ax.set(xlabel=f"{LABELS[measure]} in the lake", xlim=0)
    axes[0].set_ylabel("Chance of more than this (%)")
    _short_numbers(*axes)
    shared_legend(figure, title=_STOCKED, columns=6)
    return figure
