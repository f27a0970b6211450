"""Published values against ours."""

from collections.abc import Mapping
from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from piscivore.present.figures.style import BLUE, GREY, ORANGE, SKY, panels, shared_legend
from piscivore.present.tables.comparison import CALIBRATED, DIFFERS, REPRODUCED

_MARKS = ((REPRODUCED, BLUE, "o"), (CALIBRATED, SKY, "s"), (DIFFERS, ORANGE, "x"))
_WIDEST_PERCENT = 40


def published_against_computed(validations: Mapping[str, pd.DataFrame]) -> Figure:
    """Return a figure with a panel for each study's validation table, and one of all differences.

    Values are drawn by their size, since the axes are logarithmic.
    """
    figure, (*axes, last) = panels(len(validations) + 1, height_in=3.1)
    for ax, (title, validation) in zip(axes, validations.items(), strict=True):
        rows = validation[validation["published"] * validation["computed"] > 0]
        sizes = rows[["published", "computed"]].abs()
        for status, color, marker in _MARKS:
            marked = sizes[rows["status"] == status]
            if len(marked):
                ax.plot(
                    marked["published"],
                    marked["computed"],
                    marker,
                    color=color,
                    ms=3,
                    alpha=0.6,
                    label=status,
                )
        limits = (sizes.min().min() / 3, sizes.max().max() * 3) if len(sizes) else (0.1, 10)
        ax.plot(limits, limits, color=GREY, linewidth=0.8, zorder=1, label="equal")
        ax.set(xlabel="Published value", ylabel="Our value")
        ax.set(xscale="log", yscale="log", xlim=limits, ylim=limits)
        ax.set_title(fill(title, 26), fontsize=9)
        ax.locator_params(numticks=4)
    _differences(last, pd.concat(validations.values(), ignore_index=True))
    shared_legend(figure)
    return figure


def _differences(ax: Axes, validation: pd.DataFrame) -> None:
    """Draw a histogram of our values minus the published ones, in percent, stacked by status."""
    rows = validation[validation["computed"].notna() & (validation["published"] != 0)]
    percent = 100 * (rows["computed"] - rows["published"]) / rows["published"].abs()
    ax.hist(
        [
            percent[rows["status"] == status].clip(-_WIDEST_PERCENT, _WIDEST_PERCENT)
            for status, _, _ in _MARKS
        ],
        bins=np.arange(-_WIDEST_PERCENT - 1, _WIDEST_PERCENT + 2, 2).tolist(),
        color=[color for _, color, _ in _MARKS],
        stacked=True,
    )
    ax.set(xlabel="Ours minus published (%)", ylabel="Values")
    ax.set_title("All studies", fontsize=9)
