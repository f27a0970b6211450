"""Figures of raw surveys: the predators' sizes and catches, and how they follow their main prey."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from piscivore.model.functional_response import type_i, type_ii
from piscivore.model.growth import weight_from_length
from piscivore.model.survey_indices import density_from_catch
from piscivore.present.figures.style import BLUE, GREEN, GREY, INK, ORANGE, colors, panels, shared_legend
from piscivore.present.words.wording import capitalized
from piscivore.settings.study import Study
from piscivore.study.predators.size_at_age import growth_curves
from piscivore.study.responses import COHORT
from piscivore.study.surveys.gill_nets import Calibration

CURVE_COLORS = {"given": BLUE, "fitted": ORANGE}


def habitat_figure(profiles: pd.DataFrame) -> Figure:
    """Return a figure of the temperature occupied in every profile through the year, and each cohort's
    optimum.
    """
    cohorts = profiles.groupby("cohort", sort=False)
    figure, axes = panels(cohorts.ngroups, sharex=True, sharey=True)
    for ax, (cohort, rows) in zip(axes, cohorts, strict=True):
        month = rows["date"].dt.month + (rows["date"].dt.day - 1) / 31
        ax.axhline(rows["optimum_c"].iloc[0], color=GREY, linestyle="--", linewidth=1.2, label="optimum")
        ax.plot(
            month,
            rows["temperature_c"],
            "o",
            color=BLUE,
            alpha=0.45,
            markeredgewidth=0,
            label="occupied, in one profile",
        )
        ax.set_xticks([1, 4, 7, 10], ["Jan", "Apr", "Jul", "Oct"])
        ax.set(title=cohort, xlim=(1, 13))
    figure.supylabel("Temperature (°C)")
    shared_legend(figure)
    return figure


def condition_figure(fits: pd.DataFrame) -> Figure:
    """Return a figure of the exponent of each year's length-weight fit."""
    figure, (ax,) = panels(height_in=2.8)
    ax.plot(fits["year"], fits["b"], "o-", color=BLUE, label="exponent b")
    ax.axhline(3, color=GREY, linestyle="--", linewidth=1.2, label="3: long fish as plump as short ones")
    ax.set(xlabel="Year", ylabel="Condition index, b")
    shared_legend(figure)
    return figure


def yearly_diet_figure(diets: pd.DataFrame) -> Figure:
    """Return a figure of one season's diet in each year, with a panel for each cohort."""
    cohorts = diets.groupby("cohort", sort=False)
    figure, axes = panels(cohorts.ngroups, sharex=True, sharey=True)
    for ax, (cohort, rows) in zip(axes, cohorts, strict=True):
        _stack_by_year(ax, 100 * rows.pivot(index="year", columns="prey", values="share"))
        ax.set(title=cohort, ylim=(0, 100))
    figure.supylabel("Share of the diet (%)")
    shared_legend(figure)
    return figure


def diet_check_figure(check: pd.DataFrame) -> Figure:
    """Return a figure of each prey's share by measured weight, beside its share by the index
    from occurrence.
    """
    figure, (ax,) = panels(height_in=1.2 + 0.35 * len(check))
    check, rows = check.sort_values("share"), np.arange(len(check))
    for column, label, shift, color in (
        ("share", "weighed", 0.2, BLUE),
        ("index_share", "from occurrence", -0.2, ORANGE),
    ):
        bars = ax.barh(rows + shift, 100 * check[column], height=0.4, color=color, label=label)
        ax.bar_label(bars, fmt="%.1f", padding=3, fontsize=8.5)
    ax.set_yticks(rows, check["prey"])
    ax.set_xlabel("Share of the diet by wet weight (%)")
    ax.grid(axis="y", visible=False)
    ax.margins(x=0.08)
    shared_legend(figure)
    return figure


def predator_index_figure(line: Calibration, index: pd.DataFrame) -> Figure:
    """Return a figure of the gill nets' calibration against acoustics, and of the numbers that follow from
    it.
    """
    figure, (left, right) = panels(2)
    catch = np.linspace(0, max(line.pairs["catch_per_net"].max(), index["catch_per_net"].max()))
    left.plot(catch, 1000 * density_from_catch(catch, line.slope, line.intercept), color=GREY)
    left.plot(line.pairs["catch_per_net"], 1000 * line.pairs["fish_per_m3"], "o", color=INK)
    left.set(
        title="Calibration",
        xlabel="Corrected catch (fish per net and night)",
        ylabel="Acoustics (fish per 1,000 m³)",
    )
    _stack_by_year(right, index.pivot_table("number", "year", "cohort", sort=False))
    right.set(title="Index of abundance", ylabel="Number of fish")
    shared_legend(figure)
    return figure


def _stack_by_year(ax: Axes, parts: pd.DataFrame) -> None:
    """Draw a bar for each year in the frame's index, stacked from its columns."""
    below = parts.cumsum(axis=1) - parts
    for name, color in colors(parts.columns).items():
        ax.bar(parts.index.to_numpy(int), parts[name], bottom=below[name], color=color, label=name)
    ax.set_xlabel("Year")


def plot_size_at_age(study: Study, curve_weights: pd.DataFrame) -> Figure:
    """Return a figure of each predator's growth curves, as length and as weight against age."""
    predators = curve_weights.groupby("predator", sort=False)
    figure, axes = panels(2 * len(predators), columns=2, height_in=2.8)
    for (name, ends), length_axes, weight_axes in zip(predators, axes[::2], axes[1::2], strict=True):
        _draw_predator(study, str(name), ends, length_axes, weight_axes)
    shared_legend(figure)
    return figure


def _draw_predator(study: Study, name: str, ends: pd.DataFrame, length_axes: Axes, weight_axes: Axes) -> None:
    """Draw one predator's curves, with its measured lengths and the end weights of its stanzas."""
    setting, relation = study.predators[name].size_at_age, study.predators[name].length_weight
    lengths = setting.lengths.read() if setting and setting.lengths else pd.DataFrame(columns=["age_years"])
    ages = pd.concat([ends["age_years"], lengths["age_years"].astype(float)]).dropna()
    youngest, oldest = (ages.min(), ages.max()) if ages.nunique() > 1 else (0, 10)
    age_years = np.linspace(youngest, oldest, 500)
    for kind, curve in growth_curves(study, name).items():
        length_mm, color = np.maximum(curve.length_mm(age_years), 0), CURVE_COLORS[kind]
        length_axes.plot(age_years, length_mm, label=f"{kind} curve", color=color, lw=1.4)
        if relation:
            weight_axes.plot(
                age_years, weight_from_length(length_mm, relation.a, relation.b), color=color, lw=1.4
            )
    if len(lengths):
        length_axes.plot(
            lengths["age_years"], lengths["length_mm"], "s", color=INK, ms=4, label="measured length"
        )
    weight_axes.plot(ends["age_years"], ends["stanza_weight_g"], "+", color=INK, label="end of a stanza")
    length_axes.set(title=capitalized(name), xlabel="Age (years)", ylabel="Length (mm)", ylim=0)
    weight_axes.set(xlabel="Age (years)", ylabel="Weight (g)", ylim=0)


def _title(row: pd.Series, table: pd.DataFrame) -> str:
    """Return the row's cohort as a panel's title, with its predator if the table has several."""
    return f"{row['predator']}, {row['cohort']}" if table["predator"].nunique() > 1 else row["cohort"]


def _label_response(figure: Figure, prey: str) -> Figure:
    """Label the axes of a figure of intake against the prey's biomass, and return the figure."""
    figure.supxlabel(f"Index of {prey} biomass (kg)")
    figure.supylabel(f"{capitalized(prey)} eaten (g/day)")
    for ax in figure.axes:
        ax.locator_params(axis="x", nbins=4)
        ax.set_xlim(left=0)
    figure.axes[0].set_ylim(bottom=0)
    shared_legend(figure)
    return figure


def published_response_figure(curves: pd.DataFrame, prey: str) -> Figure:
    """Return a figure of each published functional response, over the band of our lowest to highest year."""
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
    """Return a figure of each cohort's yearly intake against prey biomass, with its type I and type II
    curves.
    """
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
    """Return a figure of the yearly condition index against prey biomass, with its least-squares line."""
    figure, (ax,) = panels(height_in=3.0)
    ends_kg = np.array([years["biomass_kg"].min(), years["biomass_kg"].max()])
    ax.plot(ends_kg, intercept + slope * ends_kg, color=GREY)
    ax.plot(years["biomass_kg"], years["b"], "o", color=BLUE)
    ax.set(xlabel=f"Index of {prey} biomass (kg)", ylabel="Condition index, b")
    return figure


def cycle_figure(
    biomass_kg: pd.Series, numbers: pd.Series, lags: pd.DataFrame, prey: str, predator: str
) -> Figure:
    """Return a figure of prey and predator through the years, and of their correlation at each lag."""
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
