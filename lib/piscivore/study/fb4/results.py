"""Run a checked design: a summary of all its runs, and daily tables for any of them."""

from collections.abc import Iterable
from math import isnan

import numpy as np
import pandas as pd

from piscivore.files.problems import Problem
from piscivore.model.contaminants import GillExchange
from piscivore.model.fitting import fit_p
from piscivore.model.stanzas import Stanzas
from piscivore.model.status import OK, STARVED, Outcome
from piscivore.study.fb4.batch import batches, build_stanzas, daily_p, feed
from piscivore.study.fb4.cautions import egestion_cautions, feeding_cautions, step_cautions
from piscivore.study.fb4.checks import Design, Ready
from piscivore.study.fb4.daily import run_by_day
from piscivore.study.fb4.differences import extremes_of_weight
from piscivore.study.fb4.log import disagreement
from piscivore.study.fb4.runs import Run, by_problem, in_words
from piscivore.study.fb4.sub_models import NUTRIENTS, sub_models
from piscivore.study.species_cautions import blank_parameters

BAD_INPUT, ABOVE_FAILED = "bad input", "run above failed"
_ANSWERS = (
    "p",
    "consumption_g",
    "final_weight_g",
    "final_number",
    "population_consumption_g",
    "nitrogen_excreted_g",
    "phosphorus_excreted_g",
    "contaminant_ug_g",
)
_NO_WEIGHT = Problem("", "", "Initial_W is NA, and the run above has no final weight.", "Mend that run.")


class Results:
    """Runs every run of a design that can be run. One that fails has a status and a reason."""

    def __init__(self, design: Design) -> None:
        self.design = design
        runs = design.runs
        self._answers = {name: np.full(len(runs), np.nan) for name in _ANSWERS}
        self._start_weight_g = np.array([run.start_weight_g for run in runs])
        self._status = [BAD_INPUT if run.errors else OK for run in runs]
        self._failures = {run.number: run.errors for run in runs if run.errors}
        self._cautions: dict[int, list[Problem]] = {}
        for wave in _waves(design):
            for batch in batches([ready for ready in wave if self._can_start(ready.run)]):
                self._run(batch)
        self._matches_log = [self._compare(run) for run in runs if run.logged]

    def failures(self) -> dict[Problem, list[int]]:
        """Why runs failed, after the checks had passed them, with the numbers of those runs."""
        return by_problem(sorted(item for item in self._failures.items() if item[0] in self.design.ready))

    def cautions(self) -> dict[Problem, list[int]]:
        """Warnings that the checks could not have given, with the numbers of their runs."""
        return by_problem(sorted(self._cautions.items()))

    def summary(self) -> pd.DataFrame:
        """A row for each run, in the design's order. The runs of a log have FB4's answers beside ours."""
        runs = self.design.runs
        ready = [self.design.ready.get(run.number) for run in runs]
        return pd.DataFrame(
            {
                "run": [run.number for run in runs],
                **self._answers,
                "status": self._status,
                **{f"logged_{name}": [run.logged[name] for run in runs] for name in runs[0].logged},
                **({"matches_log": pd.array(self._matches_log, "boolean")} if runs[0].logged else {}),
                "reason": [_sentences(self._failures.get(run.number, [])) for run in runs],
                "name": [run.name for run in runs],
                "species": [one.species.name if one else "" for one in ready],
                "overrides": [_overrides(run) for run in runs],
                "fit_to": [one.run.fit_to if one else "" for one in ready],
                "first_day": pd.array([run.days[0] if run.days else None for run in runs], dtype="Int64"),
                "last_day": pd.array([run.days[-1] if run.days else None for run in runs], dtype="Int64"),
                "start_weight_g": self._start_weight_g,
                "predator_energy_source": [_energy_source(one) if one else "" for one in ready],
                "warnings": [_sentences(run.warnings + self._cautions.get(run.number, [])) for run in runs],
            }
        )

    def daily(self, numbers: Iterable[int]) -> pd.DataFrame:
        """A row for each day of these runs. Runs that failed are left out."""
        chosen = [self.design.ready[number] for number in numbers if self._status[number - 1] == OK]
        tables = {}
        for batch in batches(chosen):
            rows = _rows(batch)
            budget = feed(batch, build_stanzas(batch, self._start_weight_g[rows]), self._answers["p"][rows])
            for at, ready in enumerate(batch):
                tables[ready.run.number] = run_by_day(ready, budget, at)
        return pd.concat([tables[number] for number in sorted(tables)] or [pd.DataFrame()], ignore_index=True)

    def _can_start(self, run: Run) -> bool:
        row = run.number - 1
        if isnan(run.start_weight_g):
            self._start_weight_g[row] = self._answers["final_weight_g"][row - 1]
            if self._status[row - 1] != OK:
                self._fail(run, ABOVE_FAILED, _NO_WEIGHT)
        if extremes := extremes_of_weight(run, self._start_weight_g[row]):
            self._cautions[run.number] = extremes
        return self._status[row] == OK

    def _fail(self, run: Run, status: str, why: Problem) -> None:
        if self._status[run.number - 1] == OK:
            self._status[run.number - 1], self._failures[run.number] = status, [why]

    def _compare(self, run: Run) -> bool | None:
        """Whether a logged run gave the log's answers; None where the log has none."""
        differs = disagreement(run, {name: values[run.number - 1] for name, values in self._answers.items()})
        if differs:
            self._cautions.setdefault(run.number, []).append(differs)
        return None if isnan(run.logged["consumption_g"]) else not differs

    def _run(self, batch: list[Ready]) -> None:
        stanzas = build_stanzas(batch, self._start_weight_g[_rows(batch)])
        values = np.array([ready.run.value for ready in batch])
        fit_to, on_lines = batch[0].run.fit_to, batch[0].species.prededeq == 2
        if fit_to in ("Weight", "Consumption"):
            fit = fit_p(stanzas, **{"end_weight_g" if fit_to == "Weight" else "consumption_g": values})
            self._note(batch, stanzas, fit, fit.p, fit.end_weight_g, fit.consumption_g)
            self._warn(batch, egestion_cautions(batch, stanzas, fit.p))
            if not on_lines and not any(ready.run.has_sub_models for ready in batch):
                return
            budget = feed(batch, stanzas, fit.p)
        else:
            budget = feed(batch, stanzas, values)
            eaten_g = budget.consumption_g.sum(axis=0)
            self._note(batch, stanzas, budget, budget.mean_p, budget.end_weight_g, eaten_g)
            for at, caution in egestion_cautions(batch, stanzas, daily_p(batch, budget)):
                self._warn(batch, [(at, caution)])
                if budget.status[at] == STARVED:
                    self._failures[batch[at].run.number].append(caution)
        if on_lines:
            self._warn(batch, step_cautions(batch, budget))
        for at in np.flatnonzero(budget.ok).tolist():
            if batch[at].run.has_sub_models:
                for name, value in _totals(sub_models(batch[at], budget, at)).items():
                    self._answers[name][batch[at].run.number - 1] = value

    def _note(
        self,
        batch: list[Ready],
        stanzas: Stanzas,
        outcome: Outcome,
        p: np.ndarray,
        end_weight_g: np.ndarray,
        eaten_g: np.ndarray,
    ) -> None:
        """Keep the answers that need no sub-model, the failures and the warnings."""
        answers, rows = self._answers, _rows(batch)
        number = np.where(outcome.ok, [ready.run.start_number for ready in batch], np.nan)
        answers["p"][rows], answers["final_weight_g"][rows] = np.where(np.isinf(p), np.nan, p), end_weight_g
        answers["consumption_g"][rows] = eaten_g
        answers["final_number"][rows], answers["population_consumption_g"][rows] = number, number * eaten_g
        for at in np.flatnonzero(~outcome.ok).tolist():
            run = batch[at].run
            self._fail(run, outcome.status[at], Problem("", "", outcome.explain(at, run.days.start), ""))
            if outcome.status[at] != STARVED:
                self._failures[run.number] += blank_parameters(batch[at].species)
        self._warn(batch, feeding_cautions(stanzas, p, end_weight_g))

    def _warn(self, batch: list[Ready], cautions: Iterable[tuple[int, Problem]]) -> None:
        for at, caution in cautions:
            self._cautions.setdefault(batch[at].run.number, []).append(caution)


def _waves(design: Design) -> list[list[Ready]]:
    """Runs that can go together: one that starts at the final weight of another comes a wave after it."""
    waves: dict[int, list[Ready]] = {}
    depth = 0
    for run in design.runs:
        depth = depth + 1 if isnan(run.start_weight_g) else 0
        if run.number in design.ready:
            waves.setdefault(depth, []).append(design.ready[run.number])
    return [waves[depth] for depth in sorted(waves)]


def _rows(batch: list[Ready]) -> np.ndarray:
    return np.array([ready.run.number - 1 for ready in batch])


def _totals(daily: dict[str, np.ndarray]) -> dict[str, float]:
    summed = ("population_consumption_g", *(f"{nutrient}_excreted_g" for nutrient in NUTRIENTS))
    totals = {name: daily[name].sum() for name in summed if name in daily}
    if "contaminant_ug_g" in daily:
        totals["contaminant_ug_g"] = daily["contaminant_ug_g"][-1]
    return totals | {"final_number": daily["end_number"][-1]}


def _sentences(problems: list[Problem]) -> str:
    return " ".join(map(in_words, dict.fromkeys(problems))) if problems else ""


def _overrides(run: Run) -> str:
    changed = [(name.upper(), value) for name, value in run.overrides]
    if run.gills:
        changed += [
            (name, value) for name, value in vars(run.gills).items() if value != getattr(GillExchange, name)
        ]
    return "; ".join(f"{name} = {value:.12g}" for name, value in changed)


def _energy_source(ready: Ready) -> str:
    if "Pred_E_File" in ready.inputs:
        return ready.inputs["Pred_E_File"].label
    form = ready.species.prededeq
    return f"ED = {ready.species.ed:g} J/g" if form == 1 else f"equation of weight (PREDEDEQ {form})"
