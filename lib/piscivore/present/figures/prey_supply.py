"""Figures of prey biomass, the first growth season and surplus production."""

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from piscivore.present.figures.style import BLUE, INK, ORANGE, PUBLISHED, colors, panels, shared_legend
from piscivore.present.words.wording import capitalized, number

_SHOWN_BIOMASS = 0.99


def plot_depth_profiles(profiles: pd.DataFrame) -> Figure:
    """A panel for each year, down to the depth that holds nearly all the biomass."""
    figure, axes = panels(profiles["year"].nunique(), columns=6, height_in=3.0, sharex=True, sharey=True)
    for ax, (year, layers) in zip(axes, profiles.groupby("year"), strict=True):
        for estimated, part in layers.groupby("estimated"):
            thickness_m = part["bottom_m"] - part["top_m"]
            color, label = (ORANGE, "estimated") if estimated else (BLUE, "given")
            density = part["biomass_kg_ha"] / thickness_m
            ax.barh(part["top_m"], density, thickness_m, align="edge", color=color, label=label)
        ax.set_title(f"{year}\n{number(layers['biomass_kg_ha'].sum())} kg/ha")
    by_depth = profiles.groupby("bottom_m")["biomass_kg_ha"].sum().cumsum()
    axes[0].set_ylim(by_depth.index[by_depth >= _SHOWN_BIOMASS * by_depth.iloc[-1]][0], 0)
    figure.supxlabel("Biomass (kg/ha in a metre of depth)")
    figure.supylabel("Depth (m)")
    if profiles["estimated"].any():
        shared_legend(figure)
    return figure


def plot_first_season(daily: pd.DataFrame) -> Figure:
    """A row for each prey: the number, length and biomass of age 0, and of each of its sub-cohorts."""
    young = daily[daily["age"] == 0]
    figure, axes = panels(3 * young["prey"].nunique(), columns=3, height_in=2.5)
    for row, (prey, own) in enumerate(young.groupby("prey", sort=False)):
        # Counted from the hatch, so that a season may run over the new year.
        own = own.assign(
            date=own["date"].iloc[0] + pd.to_timedelta(own["day"] - own["day"].iloc[0], unit="D")
        )
        numbers, lengths, biomass = axes[3 * row : 3 * row + 3]
        shades = list(colors(own["subcohort"], ordered=True).values())
        for ax, column, label in (
            (numbers, "number_ha", "Number (fish/ha)"),
            (biomass, "biomass_kg_ha", "Biomass (kg/ha)"),
        ):
            stacked = own.pivot(index="date", columns="subcohort", values=column).fillna(0)
            ax.stackplot(stacked.index, stacked.to_numpy().T, colors=shades, linewidth=0)
            ax.set_ylabel(label)
        for shade, (_, subcohort) in zip(shades, own.groupby("subcohort"), strict=True):
            lengths.plot(subcohort["date"], subcohort["length_mm"], color=shade, linewidth=0.8)
        mean = own.drop_duplicates("date")
        lengths.plot(mean["date"], mean["mean_length_mm"], color=INK, linewidth=2.2, label="mean")
        lengths.set(ylabel="Length (mm)", ylim=0)
        lengths.legend(loc="upper left")
        numbers.set_title(capitalized(str(prey)))
    for ax in axes:
        ax.xaxis.set_major_locator(dates.MonthLocator(interval=2))
        ax.xaxis.set_major_formatter(dates.DateFormatter("%b"))
    return figure


def plot_surplus_by_age(ages: pd.DataFrame, totals: pd.DataFrame, published: pd.DataFrame) -> Figure:
    """Surplus production with its range between years, beside the production of the same age."""
    figure, axes = panels(ages["prey"].nunique(), columns=2, height_in=3.4, sharey=True)
    published = published[(published["column"] == "surplus_production_kg_ha") & published["age"].notna()]
    for ax, (prey, own) in zip(axes, ages.groupby("prey", sort=False), strict=True):
        total = totals[totals["prey"] == prey].set_index("level")["surplus_production_kg_ha"]
        surplus, at = own["surplus_production_kg_ha"], own["age"] - 0.19
        ax.bar(at, surplus, 0.38, color=BLUE, label="surplus production")
        ax.bar(own["age"] + 0.19, own["production_kg_ha"], 0.38, color=ORANGE, label="production")
        if total["high"] > total["low"]:
            low, high = (surplus * total[level] / total["mean"] for level in ("low", "high"))
            ax.vlines(at, low, high, color=INK, linewidth=1, label="lowest to highest year")
        _mark_published(ax, published[published["prey"] == prey])
        ax.set(title=f"{capitalized(str(prey))}: {number(total['mean'])} kg/ha a year", xlabel="Age (years)")
        ax.set_xticks(own["age"])
        ax.grid(axis="x", visible=False)
    figure.supylabel("Biomass grown or lost (kg/ha a year)")
    shared_legend(figure)
    return figure


def _mark_published(ax: Axes, rows: pd.DataFrame) -> None:
    ages = pd.to_numeric(rows["age"], errors="coerce")
    if ages.notna().any():
        ax.plot(ages - 0.19, rows["published"], **{**PUBLISHED, "markerfacecolor": "white"})


def plot_surplus_by_size(sizes: pd.DataFrame) -> Figure:
    """Surplus production by length, stacked by age."""
    figure, axes = panels(sizes["prey"].nunique(), columns=2, sharey=True)
    shades = colors(np.unique(sizes["age"]))
    for ax, (prey, own) in zip(axes, sizes.groupby("prey", sort=False), strict=True):
        by_age = own.pivot(
            index=["from_mm", "to_mm"], columns="age", values="surplus_production_kg_ha"
        ).fillna(0)
        from_mm, to_mm = (by_age.index.get_level_values(level) for level in (0, 1))
        below = by_age.cumsum(axis=1) - by_age
        for age, heights in by_age.items():
            width_mm = 0.94 * (to_mm - from_mm)
            ax.bar(from_mm, heights, width_mm, below[age], align="edge", color=shades[age], label=str(age))
        ax.use_sticky_edges = False
        ax.set(title=capitalized(str(prey)), xlabel="Length (mm)", xlim=0)
    axes[0].set_ylim(0, 1.05 * sizes.groupby(["prey", "from_mm"])["surplus_production_kg_ha"].sum().max())
    figure.supylabel("Surplus production (kg/ha a year)")
    shared_legend(figure, title="Age (years)", columns=10)
    return figure
