"""What one predator species eats in different studies, at the same weight and at the same age."""

from collections.abc import Mapping
from itertools import cycle, pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from piscivore.present.figures.style import colors, panels, shared_legend
from piscivore.present.words.wording import number

_NEEDED = ["predator", "age", "days", "mean_weight_g", "consumption_g"]
_CLASS_EDGES_G = (0, 1, 3, 10, 30, 100, 300, 1000, 2000, 4000, 8000, 16000, np.inf)


def shared_predators(totals: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Return the stanzas of each predator that two or more studies have, given each study's
    individual_totals.
    """
    usable = [
        frame[_NEEDED].assign(study=study).query("consumption_g > 0 and mean_weight_g > 0 and days > 0")
        for study, frame in totals.items()
        if set(_NEEDED) <= set(frame.columns)
    ]
    predators = pd.concat(usable, ignore_index=True).groupby("predator") if usable else ()
    return {str(name): stanzas for name, stanzas in predators if stanzas["study"].nunique() > 1}


def by_weight(stanzas: pd.DataFrame) -> pd.DataFrame:
    """Return one fish's mean weight and daily consumption, for each study and weight class."""
    pairs = pairwise(_CLASS_EDGES_G)
    labels = [f"{low:,} to {high:,} g" if high < np.inf else f"over {low:,} g" for low, high in pairs]
    classes = pd.cut(stanzas["mean_weight_g"], _CLASS_EDGES_G, labels=labels)
    return _per_day(stanzas.assign(weight=classes), "weight")


def by_age(stanzas: pd.DataFrame) -> pd.DataFrame:
    """Return one fish's mean weight and daily consumption for each study and age, without cohorts of
    no age.
    """
    return _per_day(stanzas.dropna(subset="age"), "age")


def side_by_side(means: pd.DataFrame, key: str) -> pd.DataFrame:
    """Return a table of grams a day and their share of body weight, with a row for each `key` and a column a
    study.
    """
    grams, percent = means["consumption_g_day"], 100 * means["consumption_g_day"] / means["mean_weight_g"]
    cells = grams.map(number) + " g (" + percent.map("{:.1f}".format) + "%)"
    table = means.assign(cell=cells).pivot(index=key, columns="study", values="cell").sort_index()
    return table[means["study"].unique()].rename_axis(columns=None).reset_index()


def at_common_weight(means: pd.DataFrame) -> str:
    """Return a sentence on the heaviest weight class that most studies have, or "" if they share none."""
    studies = means.groupby("weight", observed=True).size()
    if studies.max() < 2:
        return ""
    weight = studies.index[studies == studies.max()][-1]
    rows = means[means["weight"] == weight]
    percent = (100 * rows["consumption_g_day"] / rows["mean_weight_g"]).set_axis(rows["study"])
    return (
        f"A fish of {weight} eats from {percent.min():.1f}% of its weight a day ({percent.idxmin()}) "
        f"to {percent.max():.1f}% ({percent.idxmax()})."
    )


def consumption_against_weight(stanzas: pd.DataFrame) -> Figure:
    """Return a figure of what one fish eats a day against its weight, in grams and as a share of
    that weight.
    """
    figure, (amount, share) = panels(2, height_in=3.9, sharex=True)
    means = by_weight(stanzas)
    # Two editions of one study nearly coincide; dashes let the lower line show through.
    for (study, color), marks in zip(colors(stanzas["study"]).items(), cycle(("o-", "s-", "^:", "D--"))):
        rows, mean = stanzas[stanzas["study"] == study], means[means["study"] == study]
        dots: dict[str, Any] = {"color": color, "s": 9, "alpha": 0.35, "linewidths": 0}
        grams, line = rows["consumption_g"] / rows["days"], mean["consumption_g_day"]
        amount.scatter(rows["mean_weight_g"], grams, **dots)
        share.scatter(rows["mean_weight_g"], 100 * grams / rows["mean_weight_g"], **dots)
        amount.plot(mean["mean_weight_g"], line, marks, color=color, label=study)
        share.plot(mean["mean_weight_g"], 100 * line / mean["mean_weight_g"], marks, color=color)
    amount.set(xscale="log", yscale="log", ylabel="Eaten by one fish (g a day)")
    share.set(yscale="log", ylabel="Eaten (% of its weight a day)")
    figure.supxlabel("Mean weight of the fish (g)")
    shared_legend(figure, columns=2 if stanzas["study"].str.len().max() <= 45 else 1)
    return figure


def _per_day(stanzas: pd.DataFrame, key: str) -> pd.DataFrame:
    """Return the mean weight and daily consumption for each study and `key`, with each stanza counted by its
    days.
    """
    weighted = stanzas.assign(gram_days=stanzas["mean_weight_g"] * stanzas["days"])
    groups = weighted.groupby(["study", key], observed=True)
    sums = groups[["days", "gram_days", "consumption_g"]].sum()
    means = {
        "stanzas": groups.size(),
        "mean_stanza_days": groups["days"].mean(),
        "mean_weight_g": sums["gram_days"] / sums["days"],
        "consumption_g_day": sums["consumption_g"] / sums["days"],
    }
    return pd.DataFrame(means).reset_index()
