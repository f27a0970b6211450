"""The one look of every figure, and the saving of a figure as files."""

import math
import warnings
from collections.abc import Hashable, Iterable
from io import BytesIO
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from PIL import Image

from piscivore.settings.study import Study
from piscivore.study.predators.diet import prey_names

# Okabe and Ito (2008): told apart under every common kind of colour blindness.
BLUE, ORANGE, GREEN, VERMILION = "#0072b2", "#e69f00", "#009e73", "#d55e00"
PURPLE, SKY, YELLOW = "#cc79a7", "#56b4e9", "#f0e442"
INK, GREY, LIGHT_GREY = "#22303a", "#7b8790", "#e4e8eb"
PALETTE = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, INK, GREY)
# Grey is kept for "the rest". The later ones are Paul Tol's indigo, olive, wine and teal.
_PREY_PALETTE = (*PALETTE[:6], YELLOW, "#332288", "#999933", "#882255", "#44aa99", INK)

WIDTH_IN = 8.0
_LETTERS_ACROSS, _HANDLE_LETTERS = 100, 9  # of a legend, as a rough measure of width
# Published values look the same everywhere: ax.plot(x, y, **PUBLISHED).
PUBLISHED: dict[str, Any] = {
    "linestyle": "none",
    "marker": "o",
    "markersize": 4.5,
    "markerfacecolor": "none",
    "markeredgecolor": INK,
    "markeredgewidth": 0.9,
    "label": "published",
    "zorder": 5,
}

_SETTINGS: dict[Any, Any] = {
    "figure.figsize": (WIDTH_IN, 4.0),
    "figure.constrained_layout.use": True,
    "figure.constrained_layout.hspace": 0.06,
    "figure.labelsize": 10.5,
    "figure.facecolor": "white",
    "font.size": 10.5,
    "text.color": INK,
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 12),
    "grid.color": LIGHT_GREY,
    "grid.linewidth": 0.7,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "xtick.labelsize": 9.5,
    "ytick.labelsize": 9.5,
    "lines.linewidth": 1.8,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "legend.title_fontsize": 9.5,
    "date.converter": "concise",
    "image.cmap": "viridis",
    "svg.hashsalt": "piscivore",  # the same figure gives the same file
}
DPI = 160
# What each figure may take of a notebook, and a reserve: eight, as base64, leave it under 400 KB.
INLINE_BYTES, RESERVE_BYTES = 26_000, 32_000
_INLINE_WIDTHS_PX = (1100, 900, 760, 620)


def use_style() -> None:
    """Give every figure from here on the project's look."""
    mpl.rcParams.update(_SETTINGS)
    # A seaborn grid lays itself out, and matplotlib would remark on that in the report.
    warnings.filterwarnings("ignore", "The figure layout has changed to tight")


def panels(n: int = 1, columns: int = 3, height_in: float = 0, **shared: Any) -> tuple[Figure, list[Axes]]:
    """Return a page-wide figure and its `n` panels, in rows of at most `columns` that are each `height_in`
    high.

    Without a height, one is chosen to suit the number of panels. Other keywords go to `pyplot.subplots`.
    """
    n = max(n, 1)
    rows = math.ceil(n / columns)
    columns = math.ceil(n / rows)
    height_in = height_in or _row_height_in(n, rows)
    figure, grid = plt.subplots(rows, columns, figsize=(WIDTH_IN, rows * height_in), squeeze=False, **shared)
    axes = list(grid.flat)
    for spare in range(n, len(axes)):
        axes[spare].remove()
        axes[spare - columns].tick_params(labelbottom=True)
    return figure, axes[:n]


def _row_height_in(panel_count: int, rows: int) -> float:
    """Return the height of a row of panels, which is less the more there are."""
    if panel_count == 1:
        return 3.8
    return 3.2 if rows == 1 else 2.4


def colors(names: Iterable[Hashable], ordered: bool = False) -> dict[Any, str]:
    """Return a colour for each name. Names that are `ordered`, or more than eight, run from dark to light."""
    unique = list(dict.fromkeys(names))
    if not ordered and len(unique) <= len(PALETTE):
        return dict(zip(unique, PALETTE, strict=False))
    shades, last = mpl.colormaps["viridis"], max(len(unique) - 1, 1)
    return {name: to_hex(shades(0.88 * i / last)) for i, name in enumerate(unique)}


def prey_colors(study: Study) -> dict[str, str]:
    """Return the colour of each of a study's prey, which is the same in every figure."""
    others = sorted(prey_names(study))
    borrowed = [prey for other in study.other_predators.values() for prey in other.diet]
    return dict(zip(dict.fromkeys([*study.prey_fish, *others, *borrowed]), cycle(_PREY_PALETTE)))


def shared_legend(figure: Figure, title: str | None = None, columns: int = 4) -> None:
    """Replace the panels' legends with one above them, clear of the data."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        if legend := axes.get_legend():
            handles = [*handles, *filter(None, legend.legend_handles)]
            labels = [*labels, *(text.get_text() for text in legend.get_texts())]
            legend.remove()
        for label, handle in zip(labels, handles, strict=False):
            entries.setdefault(label, handle)
    if entries:
        fit_one_row = sum(len(label) + _HANDLE_LETTERS for label in entries) <= _LETTERS_ACROSS
        rows = 1 if fit_one_row and columns > 1 else math.ceil(len(entries) / columns)
        columns = math.ceil(len(entries) / rows)
        figure.legend(entries.values(), entries, loc="outside upper center", ncols=columns, title=title)


def tidy_ticks(figure: Figure) -> None:
    """Give automatic ticks whole years and ages, and thousands separators in large numbers."""
    for axes in figure.axes:
        for axis, shared_label in ((axes.xaxis, figure.get_supxlabel()), (axes.yaxis, "")):
            if isinstance(axis.get_major_formatter(), ticker.LogFormatter):
                _plain_log_ticks(axis)
            if isinstance(axis.get_minor_formatter(), ticker.LogFormatter):
                axis.set_minor_formatter(ticker.NullFormatter())
            if type(axis.get_major_formatter()) is not ticker.ScalarFormatter:
                continue
            low, high = sorted(axis.get_view_interval())
            label = (axis.get_label_text() or shared_label).lower()
            whole = label.startswith(("year", "age")) or 1850 < low < high < 2200
            if whole and type(axis.get_major_locator()) is ticker.AutoLocator:
                locator = ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
                axis.set_major_locator(locator)
            elif not whole and max(-low, high) >= 5000:
                axis.set_major_formatter(_plain_number)


def _plain_number(value: float, _position: float = 0) -> str:
    """Return a tick's label, with thousands separators where the number is large."""
    return f"{value + 0.0:,.0f}" if 1000 <= abs(value) < 1e10 else f"{value + 0.0:g}"


def _power_of_ten(value: float, _position: float) -> str:
    """Return a tick's label as 10 with a raised exponent."""
    raised = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    return "10" + str(round(math.log10(value))).translate(raised)


def _plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers, since Matplotlib's own labels need TeX, which is switched
    off.
    """
    axis.set_major_formatter(_plain_number)
    if type(axis.get_major_locator()) is ticker.LogLocator:
        low, high = sorted(axis.get_view_interval())
        if high < 300 * low:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 60 * low else (1, 3)))
        elif high > 1e5 * low and not 1e-4 < low < high < 3e5:
            axis.set_major_formatter(_power_of_ten)
        axis.set_minor_locator(ticker.NullLocator())  # they say little, and are slow to draw


def render_figure(figure: Figure, stem: Path | None = None) -> bytes:
    """Close the figure and return it as a PNG. With a `stem`, also save it as stem.png and stem.svg."""
    plt.close(figure)
    tidy_ticks(figure)
    figure.set_dpi(DPI)
    if layout := figure.get_layout_engine():
        layout.execute(figure)
    box = figure.get_tightbbox().padded(0.08)
    png = BytesIO()
    # Laying out is the slow part, and each save would do it again, after a draw of its own.
    with plt.rc_context({"figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)
        figure.savefig(png, format="png", dpi=DPI, bbox_inches=box, metadata={"Software": None})
        if stem is not None:
            stem.parent.mkdir(parents=True, exist_ok=True)
            stem.with_name(f"{stem.name}.png").write_bytes(png.getvalue())
            figure.set_layout_engine(None)
            anonymous = {"Date": None, "Creator": None}
            figure.savefig(stem.with_name(f"{stem.name}.svg"), dpi=DPI, bbox_inches=box, metadata=anonymous)
    return png.getvalue()


def png_size(png: bytes) -> tuple[int, int]:
    """Return the width and the height of a PNG, in pixels."""
    return Image.open(BytesIO(png)).size


def shrink(png: bytes, allowance_bytes: int) -> bytes:
    """Return the widest copy of a PNG, in few colours, that fits the allowance; or else the narrowest."""
    full = Image.open(BytesIO(png)).convert("RGB")
    for width in _INLINE_WIDTHS_PX:
        image = full.copy()
        image.thumbnail((width, full.height), Image.Resampling.HAMMING)
        small = BytesIO()
        _few_colors(image).save(small, format="png")
        if small.tell() <= allowance_bytes:
            break
    return small.getvalue()


def _few_colors(image: Image.Image) -> Image.Image:
    """Return the image in 64 colours, with a pure white background."""
    reduced = image.quantize(64, Image.Quantize.FASTOCTREE)
    # Averaging leaves the background a shade off white, which shows against the page.
    reduced.putpalette([255 if level > 250 else level for level in reduced.getpalette() or []])
    return reduced
