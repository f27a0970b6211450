"""Growth curves beside measured lengths and the stanzas' weights."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from piscivore.model.growth import weight_from_length
from piscivore.present.figures.style import BLUE, INK, ORANGE, panels, shared_legend
from piscivore.present.words.wording import capitalized
from piscivore.settings.study import Study
from piscivore.study.predators.size_at_age import growth_curves

CURVE_COLORS = {"given": BLUE, "fitted": ORANGE}


def plot_size_at_age(study: Study, curve_weights: pd.DataFrame) -> Figure:
    """For each predator, a panel of length against age and one of weight."""
    predators = curve_weights.groupby("predator", sort=False)
    figure, axes = panels(2 * len(predators), columns=2, height_in=2.8)
    for (name, ends), length_axes, weight_axes in zip(predators, axes[::2], axes[1::2], strict=True):
        _draw_predator(study, str(name), ends, length_axes, weight_axes)
    shared_legend(figure)
    return figure


def _draw_predator(study: Study, name: str, ends: pd.DataFrame, length_axes: Axes, weight_axes: Axes) -> None:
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
