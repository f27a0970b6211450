"""Run a checked design: a summary of all its runs, their cautions, and daily tables for any of them."""

from collections.abc import Iterable, Iterator, Sequence
from math import isnan

import numpy as np
import pandas as pd

from piscivore.files.problems import Problem
from piscivore.model import stanzas as status
from piscivore.model.budget import Budget, simulate
from piscivore.model.energy_density import NOTICEABLE_STEP, step_at_cutoff
from piscivore.model.fitting import fit_p
from piscivore.model.physiology import egestion_terms
from piscivore.model.stanzas import OK, STARVED, Outcome, Stanzas
from piscivore.model.substances import GillExchange
from piscivore.study.fb4.batch import NUTRIENTS, batches, build_stanzas, daily_p, feed, sub_models
from piscivore.study.fb4.checks import Design, Ready, extremes_of_weight
from piscivore.study.fb4.log import disagreement
from piscivore.study.fb4.runs import Run, by_problem, in_words
from piscivore.study.one_fish import daily_table
from piscivore.study.species import blank_parameters


def run_by_day(ready: Ready, budget: Budget, stanza: int) -> pd.DataFrame:
    """Amounts are one fish's unless named `population_`, and `specific_` rates are for a gram of it."""
    table = daily_table(budget, stanza, ready.run.days.start)
    day = {"run": ready.run.number, **{name: column.to_numpy() for name, column in table.items()}}
    day |= sub_models(ready, budget, stanza)
    day["p"] = np.where(np.isinf(day["p"]), np.nan, day["p"])
    weight_g, number = day["start_weight_g"], day["start_number"]
    gain_g, gain_j = day["end_weight_g"] - weight_g, day["growth_j"] + day["spawning_j"]
    deaths = number - day["end_number"]
    day |= {
        "end_predator_energy_j_g": budget.predator_energy_j_g[1 : len(table) + 1, stanza],
        "net_production_g": gain_g,
        "net_production_j": gain_j,
        "spawning_g": day["spawning_j"] / day["predator_energy_j_g"],
        "population_biomass_g": number * day["end_weight_g"],
        "deaths": deaths,
        "deaths_g": deaths * weight_g,
        "population_consumption_j": number * day["consumption_j"],
        "specific_consumption_g_g": day["consumption_g"] / weight_g,
        "specific_growth_g_g": gain_g / weight_g,
        "specific_growth_j_g": gain_j / weight_g,
    }
    for term in ("consumption", "egestion", "excretion", "digestion", "respiration"):
        day[f"specific_{term}_j_g"] = day[f"{term}_j"] / weight_g
    names = np.array(ready.inputs["Diet_File"].names)
    by_prey_j = day["consumption_g"][:, None] * ready.series("Diet_File") * ready.series("Prey_E_File")
    for prey in dict.fromkeys(names):
        day[f"consumption_{prey}_j"] = by_prey_j[:, names == prey].sum(axis=1)
        day[f"population_consumption_{prey}_g"] = number * day[f"eaten_{prey}_g"]
        day[f"population_consumption_{prey}_j"] = number * day[f"consumption_{prey}_j"]
    return pd.DataFrame(day)


_ABOVE_ONE = Problem(
    "",
    "",
    "p is above 1: the fish eats more than its species' maximum.",
    "Check the weights and prey energy.",
)
_WASTES_AWAY = Problem(
    "",
    "",
    "In these conditions the fish loses energy even at p = 1.",
    "Check the temperatures, the prey's energy density and the species' row of the table.",
)


_NO_P = Problem(
    "",
    "",
    "It eats its ration on a day too warm for this species to feed, as in FB4, so it has no p.",
    "Check the temperatures.",
)


def feeding_cautions(
    stanzas: Stanzas, p: np.ndarray, end_weight_g: np.ndarray
) -> Iterator[tuple[int, Problem]]:
    """Warnings about how much the fish must eat, each with the stanza that it concerns."""
    for at in np.flatnonzero(p > 1 + 1e-9).tolist():
        yield at, _NO_P if np.isinf(p[at]) else _ABOVE_ONE
    thriving = (end_weight_g > stanzas.start_weight_g) & (p <= 1)
    for at in _wasting_away(stanzas, np.flatnonzero(~thriving)).tolist():
        yield at, _WASTES_AWAY


def _wasting_away(stanzas: Stanzas, doubtful: np.ndarray) -> np.ndarray:
    if not doubtful.size:
        return doubtful
    full = simulate(stanzas.take(doubtful), p=1.0)
    gain_j = np.sum(full.energy_j["growth"] + full.energy_j["spawning"], axis=0)
    return doubtful[(full.status == status.STARVED) | (gain_j < 0)]


def egestion_cautions(
    batch: Sequence[Ready], stanzas: Stanzas, p: np.ndarray
) -> Iterator[tuple[int, Problem]]:
    """Warnings for the stanzas that egest more than they eat. `p` is by stanza, or by day and stanza."""
    species = stanzas.species[0]
    with np.errstate(all="ignore"):
        base, scale, rate = egestion_terms(species, stanzas.temperature_c, stanzas.indigestible_share)
        share = base + scale * np.exp(rate * p)
    if not np.any(share > 1):
        return
    share = np.where(stanzas.running() & (p > 0) & np.isfinite(share), share, 0)
    for at in np.flatnonzero(share.max(axis=0) > 1).tolist():
        worst, day = share[:, at].max(), batch[at].run.days[share[:, at].argmax()]
        what = f"Egestion is {worst:.2g} times the meal on day {day}, so eating costs energy, as in FB4."
        fix = "The egestion equation does not hold so far above p = 1, or so near 0 C: check both."
        yield at, Problem("", "", what, fix)


def step_cautions(batch: Sequence[Ready], budget: Budget) -> Iterator[tuple[int, Problem]]:
    """Warnings for the stanzas that reach a step between the two lines of energy density form 2."""
    species = budget.stanzas.species[0]
    reaches = (budget.weight_g.min(axis=0) <= species.cutoff) & (
        species.cutoff <= budget.weight_g.max(axis=0)
    )
    for at in np.flatnonzero(reaches & (np.abs(step_at_cutoff(species)) > NOTICEABLE_STEP)).tolist():
        one = batch[at].species
        what = (
            f"Its two lines of energy density are {abs(step_at_cutoff(one)):.1%} apart at {one.cutoff:g} g, "
            "which this fish reaches. Its energy was conserved there, so FB4's answer may differ."
        )
        yield at, Problem(one.name, "", what, "")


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
