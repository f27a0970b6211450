"""A table drawn as it was read, so that a wrong column or unit shows at a glance."""

import pandas as pd
from matplotlib.figure import Figure

from piscivore.present.figures.style import BLUE, panels, use_style

_LABELS = {
    "date": "Date",
    "day": "Day",
    "age": "Age",
    "temperature_c": "Temperature (°C)",
    "length_mm": "Length (mm)",
    "weight_g": "Weight (g)",
    "energy_j_g": "Energy (J/g)",
}
_PAIRS = [
    ("date", "temperature_c"),
    ("day", "temperature_c"),
    ("age", "length_mm"),
    ("length_mm", "weight_g"),
    ("date", "weight_g"),
]
_MOST_POINTS, _MOST_BARS = 20_000, 12


def as_read(frame: pd.DataFrame) -> Figure | None:
    """Each pair of columns that tells of the table's kind; None if it has no such pair."""
    filled = {name for name in frame if frame[name].notna().any()}
    pairs = [pair for pair in _PAIRS if filled >= set(pair)][:2]
    amount = next((name for name in ("energy_j_g", "share", "amount") if filled >= {"prey", name}), None)
    if not pairs and not amount:
        return None
    use_style()
    figure, axes = panels(1 if amount else len(pairs), height_in=2.4)
    if amount:
        means = frame.groupby("prey")[amount].mean().nlargest(_MOST_BARS)[::-1]
        axes[0].barh(means.index, means, color=BLUE)
        axes[0].set(xlabel=_LABELS.get(amount, f"Mean {amount}"))
        return figure
    drawn = frame.iloc[:: 1 + len(frame) // _MOST_POINTS]
    for panel, (x, y) in zip(axes, pairs, strict=True):
        points = drawn.dropna(subset=[x, y])
        panel.plot(points[x], points[y], ".", color=BLUE, alpha=0.5, markersize=3 if len(points) > 500 else 6)
        panel.set(xlabel=_LABELS[x], ylabel=_LABELS[y])
    return figure
