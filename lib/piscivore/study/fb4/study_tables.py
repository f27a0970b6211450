"""The inputs of FB4 runs as the tables of a study, in which each run is a cohort."""

from collections.abc import Callable, Hashable, Sequence

import numpy as np
import pandas as pd

from piscivore.files.raw_cells.text import tidy_name
from piscivore.model.population import stretch_days
from piscivore.study.fb4.batch import NUTRIENTS, to_the_morning_after
from piscivore.study.fb4.checks import Ready
from piscivore.study.fb4.runs import Run

_BASIS = {
    "Weight": "end_weight_g",
    "Consumption": "consumption_g",
    "p-value": "p",
    "Ration": "ration_percent",
    "Ration_prey": "ration_g",
}
_LATEST_START_DAY = 732
_LONGEST_RUN_NAME = 60
# For each prey or cause of death, if the table has them: its columns, with a value a day.
Series = dict[str, dict[str, np.ndarray]]


def cohort(run: Run) -> str:
    """Return the name of the cohort that stands for this run, such as 'run 3: spring'."""
    name = "" if run.name == "User run" else run.name[:_LONGEST_RUN_NAME]
    return tidy_name(f"run {run.number}: {name}").removesuffix(":")


def first_day(run: Run) -> int:
    """Return the run's first day in a study, with whole years taken off if it is not in the first two."""
    return run.days.start if 1 <= run.days.start <= _LATEST_START_DAY else (run.days.start - 1) % 365 + 1


def stanza_row(run: Run, start_weight_g: float) -> dict[str, object]:
    """Return the run as a row of a study's table of stanzas."""
    days = {"start_day": first_day(run), "end_day": first_day(run) + len(run.days) - 1}
    return {"cohort": cohort(run), **days, "start_weight_g": start_weight_g, _BASIS[run.fit_to]: run.value}


def study_tables(runs: Sequence[Ready]) -> dict[str, pd.DataFrame]:
    """Return the runs' inputs as tables by day, by file name. A table that no run needs is left out."""
    kinds = {
        "temperature": (_temperature, ""),
        "diet": (_diet, "prey"),
        "prey_energy": (_prey_energy, "prey"),
        "prey_contents": (_prey_contents, "prey"),
        "body_energy": (_body_energy, ""),
        "feeding": (_feeding, ""),
        "survival": (_survival, "cause"),
    }
    tables = {name: _table(runs, series, by, name == "temperature") for name, (series, by) in kinds.items()}
    return {name: table for name, table in tables.items() if len(table)}


def diet_sums(ready: Ready) -> np.ndarray:
    """Return the sum of the run's diet shares on each day, as exactly 1 where only rounding differs.

    FB4 uses shares that miss 1 as they are. A study rescales them, which the prey must make up for.
    """
    sums = ready.series("Diet_File").sum(axis=1)
    return np.where(np.abs(sums - 1) < 1e-12, 1, sums)


def _table(
    runs: Sequence[Ready], series: Callable[[Ready], Series], by: str, every_day: bool
) -> pd.DataFrame:
    """Return one table of what `series` gives for each run, with a `cohort` column unless all runs agree.

    `by` names the column for the prey or cause, if there is one. Without `every_day`, days that interpolation
    gives back are left out.
    """
    alike: dict[Hashable, list[Ready]] = {}
    for ready in runs:
        values = [
            (name, column, daily.tobytes())
            for name, columns in series(ready).items()
            for column, daily in columns.items()
        ]
        alike.setdefault((first_day(ready.run), *values), []).append(ready)
    parts = []
    for same in alike.values():
        for name, columns in series(same[0]).items():
            part = pd.DataFrame(columns)
            kept = part if every_day else part[_corners(part.to_numpy())]
            labels: dict[str, object] = {"day": kept.index + first_day(same[0].run)}
            if by:
                labels[by] = name
            part = pd.DataFrame(labels, kept.index).join(kept)
            if len(alike) == 1:
                parts.append(part)
            else:
                parts += [part.assign(cohort=cohort(ready.run)) for ready in same]
    table = pd.concat(parts) if parts else pd.DataFrame()
    return table[sorted(table, key=lambda column: column != "cohort")]


def _corners(values: np.ndarray) -> np.ndarray:
    """Return whether each row of (days, columns) is an end or a bend, which interpolation would miss."""
    kept = np.ones(len(values), dtype=bool)
    kept[1:-1] = np.any(np.abs(np.diff(values, 2, axis=0)) > 1e-13 * np.abs(values).max(axis=0), axis=1)
    return kept


def _by_prey(ready: Ready, **columns: np.ndarray) -> Series:
    """Return columns of (days, prey) split by prey. Prey that share a name get their position after it."""
    if not columns:
        return {}
    names = ready.inputs["Diet_File"].names
    by_prey = {}
    for position, name in enumerate(names):
        label = f"{name} ({position + 1})" if names.count(name) > 1 else name
        by_prey[label] = {column: values[:, position] for column, values in columns.items()}
    return by_prey


def _in_whole_diet(ready: Ready, column: str) -> np.ndarray:
    """Return an input by day and prey, scaled to make up for diet shares that a study rescales to 1."""
    return ready.series(column) * diet_sums(ready)[:, None]


def _temperature(ready: Ready) -> Series:
    """Return the run's temperature on each day."""
    return {"": {"temperature_c": ready.series("T_File")}}


def _diet(ready: Ready) -> Series:
    """Return each prey's daily share, rescaled to sum to 1. A day with no diet gets equal shares."""
    shares = ready.series("Diet_File") + (diet_sums(ready) == 0)[:, None]
    return _by_prey(ready, share=shares / shares.sum(axis=1, keepdims=True))


def _prey_energy(ready: Ready) -> Series:
    """Return each prey's daily energy density, and its indigestible share if the run uses one."""
    files = {"energy_j_g": "Prey_E_File", "indigestible_share": "Indigest_Prey_File"}
    return _by_prey(
        ready, **{name: _in_whole_diet(ready, file) for name, file in files.items() if file in ready.inputs}
    )


def _prey_contents(ready: Ready) -> Series:
    """Return each prey's daily nutrients and contaminant, and their assimilation, if the run follows them."""
    columns = {}
    if ready.run.has_nutrients:
        for nutrient, prefix in NUTRIENTS.items():
            columns[f"{nutrient}_g_g"] = _in_whole_diet(ready, f"{prefix}_Co_Prey_File")
            columns[f"{nutrient}_assimilation"] = ready.series(f"{prefix}_Ae_File")
    if model := ready.run.contaminant_model:
        columns["contaminant_ug_g"] = _in_whole_diet(ready, "Contam_Prey_C_File")
        columns["contaminant_assimilation"] = ready.series(
            "Contam_TE_File" if model == 1 else "Contam_assim_File"
        )
    return _by_prey(ready, **columns)


def _body_energy(ready: Ready) -> Series:
    """Return the predator's energy density on each day and the morning after, if a file gives it."""
    file = ready.inputs.get("Pred_E_File")
    return {"": {"energy_j_g": to_the_morning_after(file, ready.run.days).ravel()}} if file else {}


def _feeding(ready: Ready) -> Series:
    """Return the run's p or ration on each day, if a file gives it."""
    by_day = "fit.to.value" in ready.inputs
    return {"": {_BASIS[ready.run.fit_to]: ready.series("fit.to.value")}} if by_day else {}


def _survival(ready: Ready) -> Series:
    """Return, for each cause that kills any fish, each day's survival and the days that it is spread over."""
    if not ready.run.has_mortality:
        return {}
    causes = zip(ready.inputs["Mort_File"].names, ready.series("Mort_File").T, strict=True)
    # A study takes no survival of 0.
    return {
        cause: {"survival": np.maximum(1 - lost, 1e-300), "days": stretch_days(lost)}
        for cause, lost in causes
        if lost.any()
    }
