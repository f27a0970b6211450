"""What each cohort eats on each day, and what that prey holds."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.problems import InputError, Problem, Problems, did_you_mean
from piscivore.settings.selectors import SELECTORS, TIMES
from piscivore.settings.study import Study
from piscivore.study.predators.prey_energy import ONE_PREY, energy_rows, likely_typical, measured_energy
from piscivore.study.predators.selection import Rows, daily_values, require
from piscivore.study.predators.stomachs import stomach_sample
from piscivore.study.surveys import survey_diet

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
