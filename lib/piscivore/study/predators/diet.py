"""What each cohort eats on each day, and what that prey holds."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.problems import InputError, Problem, Problems, did_you_mean
from piscivore.settings.selectors import SELECTORS, TIMES
from piscivore.settings.study import Study
from piscivore.study.predators.selection import Rows, daily_values, require
from piscivore.study.surveys import survey_diet

# Printed diets are rounded, so they seldom add up exactly.
SUM_TOLERANCE = 0.02


def diet_rows(study: Study, name: str) -> Rows:
    """The predator's diets as shares that sum to 1, with a row for every prey in every diet."""
    table = study.predators[name].diet
    frame = table.read() if table else survey_diet(study, name)
    if frame is None:
        raise InputError(Problem(*study.locate("predators", name), "It has no diet.", "Add a diet table."))
    label = table.label if table else study.label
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


def _check_energy_is_known(study: Study, diet: Rows, problems: Problems) -> None:
    if study.prey is None:
        problems.error(
            *study.locate("prey"), "The prey have no energy densities.", "Add a prey.energy table."
        )
        return
    with problems.collecting():
        known = set(study.prey.energy.read()["prey"])
        for row, prey in diet.frame["prey"].drop_duplicates().items():
            if prey not in known:
                fix = f"Add it to {study.prey.energy.label}, or mend its name. {did_you_mean(prey, known)}"
                problems.error(diet.label, f"row {row}, column prey", f"'{prey}' has no energy density.", fix)


def check_fish_names(study: Study, problems: Problems) -> None:
    """A misspelt name in `prey.fish` would leave that prey out of the totals unnoticed."""
    if study.prey:
        known = set(study.prey.energy.read()["prey"])
        for name in sorted(set(study.prey.fish) - known):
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
