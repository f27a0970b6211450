"""Figures of how predators follow their main prey."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from piscivore.model.functional_response import type_i, type_ii
from piscivore.present.figures.style import BLUE, GREEN, GREY, INK, ORANGE, panels, shared_legend
from piscivore.present.words.wording import capitalized
from piscivore.study.responses import COHORT


def _title(row: pd.Series, table: pd.DataFrame) -> str:
    return f"{row['predator']}, {row['cohort']}" if table["predator"].nunique() > 1 else row["cohort"]


def _label_response(figure: Figure, prey: str) -> Figure:
    figure.supxlabel(f"Index of {prey} biomass (kg)")
    figure.supylabel(f"{capitalized(prey)} eaten (g/day)")
    for ax in figure.axes:
        ax.locator_params(axis="x", nbins=4)
        ax.set_xlim(left=0)
    figure.axes[0].set_ylim(bottom=0)
    shared_legend(figure)
    return figure


def published_response_figure(curves: pd.DataFrame, prey: str) -> Figure:
    """Each published curve, over the band between our lowest and highest year."""
    figure, axes = panels(len(curves), sharex=True, sharey=True, height_in=3.6)
    biomass_kg = np.linspace(0, 20 * curves["half_saturation_kg"].max(), 200)
    for ax, (_, curve) in zip(axes, curves.iterrows(), strict=True):
        ax.axhspan(
            curve["min_g_day"],
            curve["max_g_day"],
            color=BLUE,
            alpha=0.15,
            linewidth=0,
            label="our range of years",
        )
        ax.axhline(curve["mean_g_day"], color=BLUE, label="our mean")
        ax.plot(
            biomass_kg,
            type_ii(biomass_kg, curve["ceiling_g_day"], curve["half_saturation_kg"]),
            color=INK,
            label="published curve",
        )
        ax.axhline(curve["ceiling_g_day"], color=INK, linestyle="--", linewidth=1, label="its ceiling")
        ax.set(title=_title(curve, curves), xlim=(0, biomass_kg[-1]))
    return _label_response(figure, prey)


def fitted_response_figure(points: pd.DataFrame, fits: pd.DataFrame, prey: str) -> Figure:
    """Each cohort's years, with the type I and type II curves fitted to them."""
    cohorts, years = fits.groupby(COHORT, sort=False), points.groupby(COHORT)
    figure, axes = panels(cohorts.ngroups, sharex=True, sharey=True)
    biomass_kg = np.linspace(0, points["biomass_kg"].max(), 200)
    for ax, (keys, rows) in zip(axes, cohorts, strict=True):
        value = rows.set_index("parameter")["value"]
        ax.plot(
            "biomass_kg", "intake_g_day", "o", data=years.get_group(keys), color=INK, label="a year", zorder=3
        )
        ax.plot(biomass_kg, type_i(biomass_kg, value["slope"]), color=ORANGE, linestyle="--", label="type I")
        ax.plot(
            biomass_kg,
            type_ii(biomass_kg, value["ceiling_g_day"], value["half_saturation_kg"]),
            color=BLUE,
            label="type II",
        )
        ax.set_title(_title(rows.iloc[0], fits))
    return _label_response(figure, prey)


def condition_against_prey_figure(years: pd.DataFrame, slope: float, intercept: float, prey: str) -> Figure:
    """The condition index against prey biomass, with its least-squares line."""
    figure, (ax,) = panels(height_in=3.0)
    ends_kg = np.array([years["biomass_kg"].min(), years["biomass_kg"].max()])
    ax.plot(ends_kg, intercept + slope * ends_kg, color=GREY)
    ax.plot(years["biomass_kg"], years["b"], "o", color=BLUE)
    ax.set(xlabel=f"Index of {prey} biomass (kg)", ylabel="Condition index, b")
    return figure


def cycle_figure(
    biomass_kg: pd.Series, numbers: pd.Series, lags: pd.DataFrame, prey: str, predator: str
) -> Figure:
    """Prey and predator through the years, each over its own mean, and their correlation at each lag."""
    figure, (left, right) = panels(2, width_ratios=[2.4, 1])
    left.plot(biomass_kg / biomass_kg.mean(), "o-", color=GREEN, label=f"{prey} biomass")
    left.plot(numbers / numbers.mean(), "s-", color=BLUE, label=f"{predator} numbers")
    left.set(xlabel="Year", ylabel="Multiple of its own mean", ylim=(0, None))
    right.bar(lags["lag_years"], lags["r"], color=GREY)
    right.axhline(0, color=INK, linewidth=0.8)
    right.set(
        xlabel="Predator's lag (years)", ylabel="Correlation, r", ylim=(-1, 1), xticks=lags["lag_years"]
    )
    shared_legend(figure)
    return figure
