"""What each cohort eats on each day, what that prey holds, and how many prey that is."""

import re
from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.problems import InputError, Problem, Problems, did_you_mean
from piscivore.model.energy_density import energy_from_dry_weight
from piscivore.settings.prey import Prey
from piscivore.settings.section import SELECTORS, TIMES
from piscivore.settings.study import Study
from piscivore.shipped import DATA
from piscivore.study.predators.periods import KEY
from piscivore.study.predators.selection import Rows, assign, daily_values, require
from piscivore.study.predators.stomachs import stomach_sample
from piscivore.study.surveys import survey_diet

ONE_PREY = "prey"
"""What a fish without a diet eats."""


@cache
def typical_prey() -> pd.DataFrame:
    """Published energy densities by name, with the `kind` of prey, other `words` for it, and the `source`."""
    return pd.read_csv(DATA / "typical_prey.csv", index_col="prey").fillna({"words": ""})


def likely_typical(prey: str) -> str | None:
    """The typical prey that a name suggests. Its last known word decides: `fish eggs` are eggs."""
    table = typical_prey()
    named = {word: name for name, words in table["words"].items() for word in [name, *words.split()]}
    words = re.findall(r"[^\W\d_]+", prey.lower())
    tried = [" ".join(words[first:]) for first in range(len(words))] + words[::-1]
    return next(
        (named[one] for word in tried for one in (word, word.removesuffix("s")) if one in named), None
    )


def measured_energy(study: Study) -> Rows:
    """The table `prey.energy`, with dry weights turned into J/g. It has no rows where there is none."""
    if not (study.prey and study.prey.energy):
        return Rows(pd.DataFrame(columns=["prey", "energy_j_g"]), study.label)
    frame, label = study.prey.energy.read(), study.prey.energy.label
    blank = frame["energy_j_g"].isna()
    for row in frame.index[blank & frame["dry_weight_percent"].isna()][:1]:
        what = "There is neither an energy density nor a dry weight."
        raise InputError(Problem(label, f"row {row}", what, "Fill one, or delete the row."))
    if blank.any():
        are_fish = frame["prey"].map(lambda prey: is_fish(study, prey)).to_numpy(bool)
        from_dry_j_g = energy_from_dry_weight(frame["dry_weight_percent"], are_fish)
        frame["energy_j_g"] = np.where(blank, from_dry_j_g, frame["energy_j_g"])
    return Rows(frame, label)


def is_fish(study: Study, prey: str) -> bool:
    return prey in study.prey_fish or typical_prey()["kind"].get(likely_typical(prey)) == "fish"


def assumed_energy(study: Study, prey: Iterable[str]) -> pd.DataFrame:
    """For each of these prey that takes a typical value: whose it is, the value and its source."""
    setting, table, measured = study.prey or Prey(), typical_prey(), set(measured_energy(study).frame["prey"])
    for name, typical in setting.typical.items():
        if typical not in table.index:
            what, fix = f"There is no typical value for '{typical}'.", did_you_mean(typical, table.index)
            raise InputError(Problem(*study.locate("prey", "typical", name), what, fix))
    by_name = {} if setting.energy_j_g else {name: name for name in table.index}
    taken = {one: (by_name | setting.typical).get(one) for one in prey if one not in measured}
    rows = pd.DataFrame([pair for pair in taken.items() if pair[1]], columns=["prey", "typical"])
    return rows.join(table[["energy_j_g", "source"]], on="typical")


def energy_rows(study: Study, prey: Iterable[str], problems: Problems | None = None) -> Rows:
    """The rows of `prey.energy`, and one for each other of these prey whose energy the study settles.

    What was assumed is told to `problems`.
    """
    prey, measured = sorted(set(prey)), measured_energy(study)
    assumed = assumed_energy(study, prey)
    if problems is not None and len(assumed):
        values = "; ".join(
            f"{row.prey} {row.energy_j_g:,} J/g (that of {row.typical}: {row.source})"
            for row in assumed.itertuples()
        )
        what = f"Prey energy is assumed, from other waters: {values}."
        problems.warn(*study.locate("prey"), what, "Give your own values in a table, prey.energy.")
    common_j_g = study.prey and study.prey.energy_j_g
    others = dict.fromkeys(prey if common_j_g else [], common_j_g)
    others |= dict(zip(assumed["prey"], assumed["energy_j_g"], strict=True))
    rows = [pair for pair in others.items() if pair[0] not in set(measured.frame["prey"])]
    if not rows:
        return measured
    added = pd.DataFrame(rows, columns=["prey", "energy_j_g"], index=[0] * len(rows))
    return Rows(pd.concat([measured.frame, added]) if len(measured.frame) else added, measured.label)


# Printed diets are rounded, so they seldom add up exactly.
SUM_TOLERANCE = 0.02


def diet_rows(study: Study, name: str) -> Rows:
    """The predator's diets as shares that sum to 1, with a row for every prey in every diet."""
    table = study.predators[name].diet
    frame, label = (table.read(), table.label) if table else (survey_diet(study, name), study.label)
    if stomachs := stomach_sample(study, name):
        frame, label = stomachs.diet(), stomachs.label
    if (edit := study.edits.get("diet")) and name in edit.predators:
        frame, label = edit.frame, edit.label
    if frame is None:
        frame = pd.DataFrame({"prey": [_only_prey(study, name)], "share": 1.0})
    if "predator" in frame:
        frame = frame[frame["predator"].isna() | (frame["predator"] == name)]
    frame = frame.assign(share=frame["share"].fillna(0))
    prey = sorted(frame.loc[frame["share"] > 0, "prey"].unique())
    problems, diets = Problems(), []
    for _, diet in Rows(frame, label).split((*SELECTORS, *TIMES)):
        total = diet.frame["share"].sum()
        if min(abs(total - 1), abs(total / 100 - 1)) > SUM_TOLERANCE + 1e-9:
            fix = "Make each diet's shares add up to 1, or to 100 percent."
            problems.error(label, diet.place(), f"The diet adds up to {total:.4g}.", fix)
            continue
        shares = diet.frame.set_index("prey")["share"].reindex(prey, fill_value=0) / total
        diets.append(diet.frame.iloc[[0] * len(prey)].assign(prey=prey, share=shares.to_numpy()))
    _check_energy_is_known(study, Rows(frame[frame["share"] > 0], label), problems)
    if frame.empty:
        problems.error(label, "", f"It has no row for {name}.", "Add its diet, or check the predator column.")
    problems.raise_errors()
    return Rows(pd.concat(diets), label)


def _named_prey(study: Study) -> set[str]:
    return {*measured_energy(study).frame["prey"], *(study.prey.typical if study.prey else ())}


def _only_prey(study: Study, name: str) -> str:
    named = _named_prey(study) or ({ONE_PREY} if study.prey and study.prey.energy_j_g else set())
    if len(named) != 1:
        fix = "Add a diet table" + ("." if named else "; or, for one prey, set prey.energy_j_g.")
        raise InputError(Problem(*study.locate("predators", name), "It has no diet.", fix))
    return named.pop()


def prey_names(study: Study) -> set[str]:
    """Every prey that has an energy density: by its table, or in a predator's diet by another way."""
    names = _named_prey(study)
    for name in study.predators:
        with Problems().collecting():  # a faulty diet is told where it is used
            names |= set(energy_rows(study, _eaten(study, name)).frame["prey"])
    return names


def _eaten(study: Study, name: str) -> set[str]:
    table = study.predators[name].diet
    eaten = set((table.read() if table else diet_rows(study, name).frame)["prey"])
    if edit := study.edits.get("diet"):
        eaten |= set(edit.frame["prey"])
    return eaten


def _check_energy_is_known(study: Study, diet: Rows, problems: Problems) -> None:
    with problems.collecting():
        known, table = set(energy_rows(study, diet.frame["prey"]).frame["prey"]), measured_energy(study)
        for row, prey in diet.frame["prey"].drop_duplicates().items():
            if prey not in known:
                fix = "Give it one in a table, prey.energy."
                if len(table.frame):
                    fix = f"Add it to {table.label}, or mend its name. {did_you_mean(prey, known)}"
                if typical := likely_typical(prey):
                    fix += f" To assume a typical value, set `typical: {{{prey}: {typical}}}` under prey."
                problems.error(diet.label, f"row {row}, column prey", f"'{prey}' has no energy density.", fix)


def check_fish_names(study: Study, problems: Problems) -> None:
    """A misspelt name in `prey.fish` would leave that prey out of the totals unnoticed."""
    known = prey_names(study) if study.prey_fish else set()
    for name in sorted(set(study.prey_fish) - known):
        problems.error(
            *study.locate("prey", "fish"), f"'{name}' is not one of the prey.", did_you_mean(name, known)
        )


def by_prey(rows: Rows, column: str, prey: tuple[str, ...], periods: pd.DataFrame) -> NDArray[np.float64]:
    """A column by prey, day and period; NaN where no row applies."""
    return np.stack(
        [
            daily_values(Rows(rows.frame[rows.frame["prey"] == one], rows.label), column, periods)
            for one in prey
        ]
    )


def daily_shares(
    diet: Rows, prey: tuple[str, ...], periods: pd.DataFrame, problems: Problems
) -> NDArray[np.float64]:
    shares = by_prey(diet, "share", prey, periods)
    require(np.fmax.reduce(shares), periods, diet.label, "diet", problems)
    return np.nan_to_num(shares)


def prey_property(
    rows: Rows,
    column: str,
    prey: tuple[str, ...],
    shares: NDArray[np.float64],
    periods: pd.DataFrame,
    problems: Problems,
) -> NDArray[np.float64]:
    """A property of each prey by day and period. It is needed only where the prey is eaten."""
    values = by_prey(rows, column, prey, periods)
    for one, its_values, its_shares in zip(prey, values, shares, strict=True):
        require(
            np.where(its_shares.any(axis=0), its_values, 0),
            periods,
            rows.label,
            f"{column} of '{one}'",
            problems,
        )
    return np.nan_to_num(values)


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
