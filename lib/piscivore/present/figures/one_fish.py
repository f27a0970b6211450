"""One fish's curves against temperature, and its energy budget."""

import pandas as pd
from matplotlib.figure import Figure

from piscivore.present.figures.style import BLUE, GREY, ORANGE, panels, use_style

_TERMS = ["growth", "respiration", "digestion", "egestion", "excretion"]


def curves_and_budget(rates: pd.DataFrame, temperature_c: float, daily: pd.DataFrame) -> Figure:
    use_style()
    figure, (curves, budget) = panels(2)
    curves.plot(
        rates["temperature_c"], rates["consumption_j"] / 1000, color=BLUE, label="the most it can eat"
    )
    curves.plot(rates["temperature_c"], rates["respiration_j"] / 1000, color=ORANGE, label="respiration")
    curves.axvline(temperature_c, ymax=0.78, color=GREY, linestyle=":")
    curves.set(title="At its start weight", xlabel="Temperature (°C)", ylabel="Energy (kJ a day)")
    curves.set_ylim(0, 1.35 * rates["consumption_j"].max() / 1000)
    curves.legend(loc="upper left")
    spent_kj = [daily[f"{term}_j"].sum() / 1000 for term in _TERMS]
    bars = budget.barh(_TERMS, spent_kj, color=BLUE)
    eaten_kj = daily["consumption_j"].sum() / 1000
    budget.bar_label(bars, [f"{kj / eaten_kj:.0%}" if eaten_kj else "" for kj in spent_kj], padding=3)
    budget.set(title="Where the energy went", xlabel="Energy over all the days (kJ)")
    budget.margins(x=0.18)
    budget.invert_yaxis()
    budget.grid(axis="y", visible=False)
    return figure
