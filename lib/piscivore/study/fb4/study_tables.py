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
# For each prey or cause of death, if the table has them: its columns, with a value a day.
Series = dict[str, dict[str, np.ndarray]]


def cohort(run: Run) -> str:
    name = "" if run.name == "User run" else run.name[:60]
    return tidy_name(f"run {run.number}: {name}").removesuffix(":")


def first_day(run: Run) -> int:
    """A study's stanzas start within two years, so whole years are taken off a later day."""
    return run.days.start if 1 <= run.days.start <= _LATEST_START_DAY else (run.days.start - 1) % 365 + 1


def stanza_row(run: Run, start_weight_g: float) -> dict[str, object]:
    days = {"start_day": first_day(run), "end_day": first_day(run) + len(run.days) - 1}
    return {"cohort": cohort(run), **days, "start_weight_g": start_weight_g, _BASIS[run.fit_to]: run.value}


def study_tables(runs: Sequence[Ready]) -> dict[str, pd.DataFrame]:
    """The tables by day, each under the name of its file. One that no run needs is left out."""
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
    """FB4 uses shares that miss 1 as they are. A study rescales them, which the prey must make up for."""
    sums = ready.series("Diet_File").sum(axis=1)
    return np.where(np.abs(sums - 1) < 1e-12, 1, sums)


def _table(
    runs: Sequence[Ready], series: Callable[[Ready], Series], by: str, every_day: bool
) -> pd.DataFrame:
    """A run's rows are marked with its cohort, unless all runs have the same."""
    alike: dict[Hashable, list[Ready]] = {}
    for ready in runs:
        values = [
            (name, column, its.tobytes())
            for name, one in series(ready).items()
            for column, its in one.items()
        ]
        alike.setdefault((first_day(ready.run), *values), []).append(ready)
    parts = []
    for same in alike.values():
        for name, columns in series(same[0]).items():
            part = pd.DataFrame(columns)
            kept = part if every_day else part[_corners(part.to_numpy())]
            labels = {"day": kept.index + first_day(same[0].run), **({by: name} if by else {})}
            part = pd.DataFrame(labels, kept.index).join(kept)
            parts += [part] if len(alike) == 1 else [part.assign(cohort=cohort(one.run)) for one in same]
    table = pd.concat(parts) if parts else pd.DataFrame()
    return table[sorted(table, key=lambda column: column != "cohort")]


def _corners(values: np.ndarray) -> np.ndarray:
    """The days that straight lines between the others would not give back."""
    kept = np.ones(len(values), dtype=bool)
    kept[1:-1] = np.any(np.abs(np.diff(values, 2, axis=0)) > 1e-13 * np.abs(values).max(axis=0), axis=1)
    return kept


def _by_prey(ready: Ready, **columns: np.ndarray) -> Series:
    names = ready.inputs["Diet_File"].names
    return {
        f"{name} ({at + 1})" if names.count(name) > 1 else name: {
            key: its[:, at] for key, its in columns.items()
        }
        for at, name in enumerate(names)
        if columns
    }


def _in_whole_diet(ready: Ready, column: str) -> np.ndarray:
    return ready.series(column) * diet_sums(ready)[:, None]


def _temperature(ready: Ready) -> Series:
    return {"": {"temperature_c": ready.series("T_File")}}


def _diet(ready: Ready) -> Series:
    shares = ready.series("Diet_File") + (diet_sums(ready) == 0)[:, None]
    return _by_prey(ready, share=shares / shares.sum(axis=1, keepdims=True))


def _prey_energy(ready: Ready) -> Series:
    files = {"energy_j_g": "Prey_E_File", "indigestible_share": "Indigest_Prey_File"}
    return _by_prey(
        ready, **{name: _in_whole_diet(ready, file) for name, file in files.items() if file in ready.inputs}
    )


def _prey_contents(ready: Ready) -> Series:
    columns = {}
    for nutrient, prefix in NUTRIENTS.items() if ready.run.has_nutrients else ():
        columns[f"{nutrient}_g_g"] = _in_whole_diet(ready, f"{prefix}_Co_Prey_File")
        columns[f"{nutrient}_assimilation"] = ready.series(f"{prefix}_Ae_File")
    if model := ready.run.contaminant_model:
        columns["contaminant_ug_g"] = _in_whole_diet(ready, "Contam_Prey_C_File")
        columns["contaminant_assimilation"] = ready.series(
            "Contam_TE_File" if model == 1 else "Contam_assim_File"
        )
    return _by_prey(ready, **columns)


def _body_energy(ready: Ready) -> Series:
    file = ready.inputs.get("Pred_E_File")
    return {"": {"energy_j_g": to_the_morning_after(file, ready.run.days).ravel()}} if file else {}


def _feeding(ready: Ready) -> Series:
    by_day = "fit.to.value" in ready.inputs
    return {"": {_BASIS[ready.run.fit_to]: ready.series("fit.to.value")}} if by_day else {}


def _survival(ready: Ready) -> Series:
    if not ready.run.has_mortality:
        return {}
    causes = zip(ready.inputs["Mort_File"].names, ready.series("Mort_File").T, strict=True)
    # A study takes no survival of 0.
    return {
        cause: {"survival": np.maximum(1 - lost, 1e-300), "days": stretch_days(lost)}
        for cause, lost in causes
        if lost.any()
    }
