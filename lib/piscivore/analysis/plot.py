"""The one figure of a lake: what is eaten, with its limits."""

import math
from typing import TYPE_CHECKING

import matplotlib.pyplot as plt
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes

from piscivore.present.figures import style
from piscivore.present.words.wording import capitalized, mass_unit
from piscivore.study.predators.abundance import is_nominal
from piscivore.study.uncertainty.draws import TOTAL

if TYPE_CHECKING:
    from piscivore.analysis.lake import Lake

_MOST_BARS = 30


def plot_lake(lake: "Lake") -> Axes:
    """Return bars of each prey eaten in a mean year; or, without numbers of fish, of one fish's meals."""
    eaten = lake.table("mean_consumption")
    if eaten.empty:
        each_fish = lake.table("cohort_uncertainty")
        amounts_kg = {f"{name}_kg": each_fish[f"{name}_g"] / 1000 for name in ("estimate", "lower", "upper")}
        return _bars(each_fish.assign(**amounts_kg), "cohort", "Prey eaten by one fish")
    nominal = [name for name in lake.study.predators if is_nominal(lake.study, name)]
    eaten["predator"] = eaten["predator"].replace({name: f"{name} (1,000 fish)" for name in nominal})
    # The total of a predator with one prey would be the same bar again.
    has_one_prey = eaten.groupby("predator")["prey"].transform("size") == 2
    eaten = eaten[~(has_one_prey & (eaten["prey"] == TOTAL))]
    return _bars(eaten, "prey", "Prey eaten")


def _bars(table: pd.DataFrame, name: str, what: str) -> Axes:
    """Return a bar with limits for each row. Of very many rows it draws an even choice, and says so."""
    title = capitalized(", ".join(table["predator"].unique()))
    if len(table) > _MOST_BARS:
        step = math.ceil(len(table) / _MOST_BARS)
        title += f" (one row in {step} is drawn)"
        table = table.iloc[::step]
    labels = table[name]
    if table["predator"].nunique() > 1:
        labels = table["predator"] + ": " + labels
    scale, unit = mass_unit(table["estimate_kg"].max())
    estimate, lower, upper = (table[f"{part}_kg"] * scale for part in ("estimate", "lower", "upper"))
    plt.get_backend()  # if Jupyter's were first loaded inside the context, no later figure would show
    with plt.rc_context():
        style.use_style()
        figure, (ax,) = style.panels(height_in=1.5 + 0.32 * len(table))
        sns.barplot(x=estimate, y=labels, orient="h", color=style.SKY, errorbar=None, ax=ax)
        ax.hlines(range(len(table)), lower, upper, color=style.INK, linewidth=1.6)
        ax.set(
            title=title, xlabel=f"{what} in a mean year ({unit}), with 95% limits", ylabel="", xlim=(0, None)
        )
        style.tidy_ticks(figure)
    return ax
