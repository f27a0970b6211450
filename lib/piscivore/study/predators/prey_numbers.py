"""From grams of prey to numbers of prey."""

import pandas as pd

from piscivore.files.problems import Problems, did_you_mean
from piscivore.settings.selectors import SELECTORS
from piscivore.settings.study import Study
from piscivore.study.predators.diet import SUM_TOLERANCE, prey_names
from piscivore.study.predators.periods import KEY
from piscivore.study.predators.selection import Rows, assign


def prey_eaten(study: Study, individual: pd.DataFrame, population: pd.DataFrame) -> pd.DataFrame:
    """How many prey of each size class one fish eats in each period, and how many its whole cohort eats."""
    assert study.prey and study.prey.weights
    eaten = individual.merge(population[[*KEY, "prey", "consumption_kg"]], how="left")
    parts = []
    for wanted, weights in Rows(study.prey.weights.read(), study.prey.weights.label).split(("prey",)):
        its = eaten[eaten["prey"] == wanted["prey"]]
        for classes, positions in assign(weights, its):
            share = classes.frame["share"].fillna(1)
            per_g = classes.frame[["size_class"]].assign(
                per_g=share / share.sum() / classes.frame["weight_g"]
            )
            parts.append(its.iloc[positions].reset_index(names="order").merge(per_g, how="cross"))
    columns = [*KEY, "prey", "size_class", "number_per_fish", "number"]
    if not parts:
        return pd.DataFrame(columns=columns)
    table = pd.concat(parts).sort_values("order", kind="stable", ignore_index=True)
    table["number_per_fish"] = table["consumption_g"] * table["per_g"]
    table["number"] = table["consumption_kg"] * 1000 * table["per_g"]
    return table[columns]


def check_prey_weights(study: Study, problems: Problems) -> None:
    if study.prey is None or study.prey.weights is None:
        return
    weights, known = study.prey.weights, prey_names(study)
    for wanted, classes in Rows(weights.read(), weights.label).split((*SELECTORS, "prey")):
        if wanted["prey"] not in known:
            what = f"'{wanted['prey']}' is not a prey of this study."
            problems.error(weights.label, classes.place(), what, did_you_mean(wanted["prey"], known))
        total = classes.frame["share"].fillna(1).sum()
        if abs(total - 1) > SUM_TOLERANCE + 1e-9:
            what = f"The size classes of {wanted['prey']} add up to {total:.4g}."
            problems.error(weights.label, classes.place(), what, "Make their shares add up to 1.")
