"""Figures of a predator's raw surveys, and of what is worked out from them."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from piscivore.model.survey_indices import density_from_catch
from piscivore.present.figures.style import BLUE, GREY, INK, ORANGE, colors, panels, shared_legend
from piscivore.study.surveys.gill_nets import Calibration


def habitat_figure(profiles: pd.DataFrame) -> Figure:
    """The temperature occupied in every profile, through the year, beside each cohort's optimum."""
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
    """The exponent of each year's length-weight fit."""
    figure, (ax,) = panels(height_in=2.8)
    ax.plot(fits["year"], fits["b"], "o-", color=BLUE, label="exponent b")
    ax.axhline(3, color=GREY, linestyle="--", linewidth=1.2, label="3: long fish as plump as short ones")
    ax.set(xlabel="Year", ylabel="Condition index, b")
    shared_legend(figure)
    return figure


def yearly_diet_figure(diets: pd.DataFrame) -> Figure:
    """One season's diet in each year, for each cohort."""
    cohorts = diets.groupby("cohort", sort=False)
    figure, axes = panels(cohorts.ngroups, sharex=True, sharey=True)
    for ax, (cohort, rows) in zip(axes, cohorts, strict=True):
        _stack_by_year(ax, 100 * rows.pivot(index="year", columns="prey", values="share"))
        ax.set(title=cohort, ylim=(0, 100))
    figure.supylabel("Share of the diet (%)")
    shared_legend(figure)
    return figure


def diet_check_figure(check: pd.DataFrame) -> Figure:
    """Each prey's share by measured weight and by the index from occurrence."""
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
    """The calibration of the gill nets, and the numbers by stage that follow from it."""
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
    below = parts.cumsum(axis=1) - parts
    for name, color in colors(parts.columns).items():
        ax.bar(parts.index.to_numpy(int), parts[name], bottom=below[name], color=color, label=name)
    ax.set_xlabel("Year")
