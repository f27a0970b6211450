"""Published values against ours."""

from collections.abc import Mapping
from textwrap import fill

import pandas as pd
from matplotlib.figure import Figure

from piscivore.present.comparison import CALIBRATED, DIFFERS, REPRODUCED
from piscivore.present.style import BLUE, GREY, ORANGE, SKY, panels, shared_legend

_MARKS = ((REPRODUCED, BLUE, "o"), (CALIBRATED, SKY, "s"), (DIFFERS, ORANGE, "x"))


def published_against_computed(validations: Mapping[str, pd.DataFrame]) -> Figure:
    """A panel for each study's validation table. Sizes are drawn, since the axes are logarithmic."""
    figure, axes = panels(len(validations), height_in=3.0)
    for ax, (title, validation) in zip(axes, validations.items(), strict=True):
        rows = validation[validation["published"] * validation["computed"] > 0]
        sizes = rows[["published", "computed"]].abs()
        for status, color, marker in _MARKS:
            own = sizes[rows["status"] == status]
            if len(own):
                ax.plot(own["published"], own["computed"], marker, color=color, ms=3, alpha=0.7, label=status)
        limits = (sizes.min().min() / 3, sizes.max().max() * 3) if len(sizes) else (0.1, 10)
        ax.plot(limits, limits, color=GREY, linewidth=0.8, zorder=1, label="equal")
        ax.set(xscale="log", yscale="log", xlim=limits, ylim=limits)
        ax.set_title(fill(title, 28), fontsize=9)
        ax.locator_params(numticks=4)
    figure.supxlabel("Published value (in its own unit)")
    figure.supylabel("Our value (in the same unit)")
    shared_legend(figure)
    return figure
