"""What lets one seaborn call draw any study: which columns go where, and the fitting of a grid to a page."""

import calendar
import math
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib import dates as mdates
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from piscivore.files.checked_tables import TYPICAL_YEAR
from piscivore.present.figures import cohorts, daily
from piscivore.present.figures.cohorts import MOST_BARS, MOST_NAMES
from piscivore.present.figures.style import BLUE, GREY, INK, PUBLISHED, WIDTH_IN, colors, shared_legend
from piscivore.present.words.wording import capitalized

Keywords = dict[str, Any]

# What an axis is called where seaborn has left it a column's name.
_AXIS_LABELS = {
    "year": "Year",
    "day": "Day of the model year",
    "date": "Date",
    "month": "",
    "cohort_number": "Cohort, in the order of the table",
    "start_weight_g": "Start weight (g)",
    "mean_weight_g": "Mean weight (g)",
}
# Seaborn titles a panel "column = value".
_PANEL_TITLES = ("panel = ", "predator = ")
_MOST_ROWS_IN_BARS = 100_000
_ROW_OF_NAMES_IN = 0.24


def for_lines(table: pd.DataFrame, year_starts: pd.Series) -> tuple[pd.DataFrame, Keywords]:
    """Return the table with its panels, and the keywords with which `seaborn.relplot` draws it.

    `year_starts` has the first date of each predator's model year.
    """
    table = table.reset_index(drop=True)
    # Where no fit succeeded a column is all blank, which seaborn refuses. It passes over infinities.
    blank = [name for name in table.select_dtypes(float) if table[name].isna().all()]
    table[blank] = math.inf
    layout: Keywords = {"col": "panel", "facet_kws": {"sharex": False, "sharey": False}}
    if "day" in table:
        titles = {
            name: f"{capitalized(str(name))}\n(day 1 is {start.day} {start:%B})"
            for name, start in year_starts.items()
        }
        drawn = table.assign(panel=table["predator"].map(titles), cohorts=daily.alike_cohorts(table))
        layout["facet_kws"]["sharey"] = True
        return drawn, layout | {"kind": "line", "x": "day"} | _hue("cohorts", colors(drawn["cohorts"]))
    if cohorts.has_years(table):
        drawn = table.assign(
            panel=cohorts.panel_titles(table, [*cohorts.panel_keys(table), "season"]),
            shade=cohorts.shade_names(table),
            year=table["year"].astype(float),
        )
        drawn["unbroken"] = _unbroken_years(drawn)
        layout["facet_kws"]["sharex"] = True
        layout |= {"kind": "line", "x": "year", "units": "unbroken", "estimator": None}
        layout |= {"linewidth": 1.3, "marker": ".", "markeredgewidth": 0}
        return drawn, layout | _hue("shade", cohorts.cohort_colors(drawn))
    drawn = table.assign(panel=cohorts.panel_titles(table, ["predator"]))
    layout |= {"kind": "scatter", "x": "cohort", "s": 45, "linewidth": 0}
    weights = [name for name in ("start_weight_g", "mean_weight_g") if name in table]
    if weights and table.groupby("predator")["cohort"].nunique().max() > 2 * MOST_NAMES:
        layout |= {"x": weights[0], "s": 14}
    if table["season"].isna().all():
        return drawn, layout
    drawn["season"] = drawn["season"].fillna("no season")
    return drawn, layout | _hue("season", colors(drawn["season"]))


def _unbroken_years(drawn: pd.DataFrame) -> pd.Series:
    """Return a number that the rows of one line share. A missing year starts a new line."""
    in_order = drawn.sort_values(["panel", "cohort", "year"])
    follows = in_order.groupby(["panel", "cohort"])["year"].diff() == 1
    return (~follows).cumsum()


def for_bars(
    table: pd.DataFrame, value: str, x: str | None, prey_colors: dict[str, str]
) -> tuple[pd.DataFrame, Keywords]:
    """Return the table with its panels, and the keywords with which `seaborn.displot` stacks `value`."""
    if table.empty:  # seaborn draws no grid without a row
        return pd.DataFrame({"cohort": [""], "panel": "", value: 0.0}), {"x": "cohort", "col": "panel"}
    table = table.reset_index(drop=True)
    x = x or ("year" if cohorts.has_years(table) else "cohort")
    panel_keys = cohorts.panel_keys(table) if x == "year" else ["predator"]
    drawn = table.assign(panel=cohorts.panel_titles(table, panel_keys))
    drawn[value] = drawn[value].fillna(0)
    layout: Keywords = {"x": x, "col": "panel", "discrete": True, "common_bins": False, "shrink": 0.85}
    layout |= {"alpha": 1, "linewidth": 0, "facet_kws": {"sharex": x == "year", "sharey": False}}
    if drawn[x].nunique() > MOST_BARS:
        layout |= {"element": "step", "shrink": 1, "rasterized": True}
    if x == "cohort" and drawn["cohort"].nunique() > MOST_BARS:  # a tick for each name would take minutes
        by_predator = drawn.groupby("predator")["cohort"]
        drawn["cohort_number"] = by_predator.transform(lambda names: pd.factorize(names)[0] + 1)
        layout["x"] = "cohort_number"
    if x == "year":
        drawn["year"] = drawn["year"].astype(float)
    if x == "month":
        drawn["month"] = drawn["month"].map(dict(enumerate(calendar.month_abbr)))
    if "prey" in table:
        drawn["prey"] = cohorts.main_prey(table, value)
        if len(drawn) > _MOST_ROWS_IN_BARS:  # seaborn would copy them several times
            drawn = drawn.groupby(["panel", layout["x"], "prey"], as_index=False, sort=False)[[value]].sum()
        palette = {prey: prey_colors.get(prey, GREY) for prey in drawn["prey"].unique()}
        # With many prey the study's colours repeat, which one figure must not.
        if len(set(palette.values())) < len(palette):
            palette = colors(palette)
        return drawn, layout | {"hue": "prey", "palette": palette}
    drawn["shade"] = cohorts.shade_names(table)
    if x != "year" or drawn["shade"].nunique() > MOST_BARS:
        return drawn, layout | {"color": BLUE}
    return drawn, layout | _hue("shade", cohorts.cohort_colors(drawn))


def in_model_year(table: pd.DataFrame, year_starts: pd.Series) -> pd.DataFrame:
    """Return the rows in the order of their `month` in their predator's model year."""
    first_month = table["predator"].map({name: start.month for name, start in year_starts.items()})
    place = (table["month"] - first_month.fillna(1)) % 12
    return table.iloc[place.to_numpy().argsort(kind="stable")]


def _hue(column: str, palette: dict[str, str]) -> Keywords:
    """Return seaborn's keywords for colouring by a column, without a legend if it would have too
    many names.
    """
    return {"hue": column, "palette": palette, "legend": len(palette) <= MOST_NAMES}


def draw_published(grid: sns.FacetGrid, drawn: pd.DataFrame, layout: Keywords) -> None:
    """Draw the column `published` of the grid's rows as circles, each in its row's colour."""
    drawn = drawn.dropna(subset="published")
    for name, ax in (grid.axes_dict or {None: grid.axes.flat[0]}).items():
        rows = drawn if name is None else drawn[drawn[layout["col"]] == name]
        if rows.empty:
            continue
        edges = [INK] * len(rows)
        if layout.get("hue") and isinstance(layout.get("palette"), dict):
            edges = [layout["palette"].get(shade, INK) for shade in rows[layout["hue"]]]
        # A circle must show round a dot that agrees with it.
        size = 2.4 * layout["s"] if "s" in layout else 12
        ax.scatter(rows[layout["x"]], rows["published"], size, facecolors="none", edgecolors=edges, lw=0.7)
        ax.add_line(Line2D([], [], **PUBLISHED))


def fit_to_page(drawing: Any) -> None:
    """Name the axes that seaborn left with a column's name, and spread a grid of panels over the page."""
    figure = drawing.figure
    in_panels = isinstance(drawing, sns.FacetGrid) and _title(figure.axes[0]).startswith(_PANEL_TITLES)
    if in_panels:
        _spread_panels(drawing)
    for ax in figure.axes:
        _name_x_axis(ax)


def _title(ax: Axes) -> str:
    """Return a panel's title, whether it stands at the left or in the middle."""
    return ax.get_title("left") or ax.get_title()


def _spread_panels(grid: sns.FacetGrid) -> None:
    """Lay a row of panels out to the page's width, with plain titles and one legend above them."""
    figure, axes = grid.figure, list(grid.axes.flat)
    x_label, y_label = axes[-1].get_xlabel(), axes[0].get_ylabel()
    most_columns = 1 if x_label in ("cohort", "cohort_number", "month") else 3
    rows = math.ceil(len(axes) / most_columns)
    columns = math.ceil(len(axes) / rows)
    most_ticks = max(len(ax.get_yticks()) for ax in axes)
    height_in = max(3.8 if rows == 1 else 3.0, _ROW_OF_NAMES_IN * most_ticks)
    figure.set_size_inches(WIDTH_IN, rows * height_in)
    places = figure.add_gridspec(rows, columns)
    for index, ax in enumerate(axes):
        ax.set_subplotspec(places[index])
        ax.set_title(capitalized(_title(ax).partition(" = ")[2]))
        ax.set_xlabel(x_label, visible=True)
        ax.set_ylabel(y_label, visible=index % columns == 0)
        if not _has_values(ax):
            ax.text(0.5, 0.5, "No result: no fit succeeded", ha="center", color=GREY, transform=ax.transAxes)
            ax.set(yticks=[])
        elif x_label == "cohort" and ax.get_ylim()[0] > 0:
            ax.set_ylim(0, 1.05 * ax.get_ylim()[1])
    _one_scale_for_sexes(axes)
    _legend_above(figure, grid)
    figure.set_layout_engine("constrained")


def _has_values(ax: Axes) -> bool:
    """Return whether anything but zeros was drawn. An axis of names counts as something."""
    low, high = ax.dataLim.intervaly
    return ax.yaxis.units is not None or bool(math.isfinite(high) and (low != 0 or high != 0))


def _one_scale_for_sexes(axes: list[Axes]) -> None:
    """Give the panels whose titles differ only in the sex the same limits."""
    pairs: dict[tuple[str, ...], list[Axes]] = {}
    for ax in axes:
        parts = _title(ax).lower().split(", ")
        others = tuple(part for part in parts if part not in ("male", "female"))
        if len(others) < len(parts):
            pairs.setdefault(others, []).append(ax)
    for pair in pairs.values():
        limits = [limit for ax in pair for limit in ax.get_ylim()]
        for ax in pair:
            ax.set_ylim(min(limits), max(limits))


def _legend_above(figure: Figure, grid: sns.FacetGrid) -> None:
    """Move seaborn's legend from the side to the top, with the published values if any were drawn."""
    names = []
    if grid.legend is not None:
        names = [text.get_text() for text in grid.legend.get_texts()]
        figure.axes[0].legend(grid.legend.legend_handles, names)
        grid.legend.remove()
    shared_legend(figure, columns=7 if all(len(name) < 10 for name in names) else 4)


def _name_x_axis(ax: Axes) -> None:
    """Replace the column's name on the horizontal axis with a plain label, and set ticks that suit it."""
    column = ax.get_xlabel()
    if column == "cohort" and ax.xaxis.units is not None:
        names = [label.get_text() for label in ax.get_xticklabels()]
        ax.set_xticks([])
        cohorts.name_cohorts(ax, names)
    if column == "month":
        ax.grid(False, axis="x")
    # Dates that stand for any year are labelled without one.
    if column == "date" and ax.has_data() and mdates.num2date(ax.get_xlim()[0]).year <= TYPICAL_YEAR + 2:
        ax.xaxis.set_major_formatter(mdates.DateFormatter("%d %b"))
    if column == "date":
        ax.xaxis.set_major_locator(mdates.AutoDateLocator(minticks=3, maxticks=7))
    if column in _AXIS_LABELS:
        ax.set_xlabel(_AXIS_LABELS[column])
