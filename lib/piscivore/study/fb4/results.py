"""Run a checked design: a summary of all its runs, their cautions, and daily tables for any of them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import isnan

import numpy as np
import pandas as pd

from piscivore.files.problems import Problem
from piscivore.model.budget import Budget, simulate
from piscivore.model.energy_density import NOTICEABLE_STEP, step_at_cutoff
from piscivore.model.fitting import fit_p
from piscivore.model.physiology import Powers, egestion_terms
from piscivore.model.stanzas import OK, STARVED, Outcome, Stanzas
from piscivore.model.substances import GillExchange
from piscivore.study.fb4.batch import NUTRIENTS, batches, build_stanzas, daily_p, feed, sub_models
from piscivore.study.fb4.checks import Design, Ready, extremes_of_weight
from piscivore.study.fb4.log import disagreement
from piscivore.study.fb4.runs import Run, by_problem, in_words, with_own_columns
from piscivore.study.one_fish import daily_table
from piscivore.study.rules import P_ABOVE_ONE_NOTE, p_above_one
from piscivore.study.species import blank_parameters

_ABOVE_ONE = Problem(
    "",
    "",
    P_ABOVE_ONE_NOTE,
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


def run_by_day(ready: Ready, budget: Budget, stanza: int) -> pd.DataFrame:
    """Return a row for each day of the run that is at position `stanza` in the budget.

    Amounts are one fish's unless named `population_`, and `specific_` rates are for a gram of it.
    """
    table = daily_table(budget, stanza, ready.run.days.start)
    day = {"run": ready.run.number, **{name: column.to_numpy() for name, column in table.items()}}
    day |= sub_models(ready, budget, stanza)
    day["p"] = np.where(np.isinf(day["p"]), np.nan, day["p"])
    weight_g = day["start_weight_g"]
    number = day["start_number"]
    gain_g = day["end_weight_g"] - weight_g
    gain_j = day["growth_j"] + day["spawning_j"]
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


def feeding_cautions(
    stanzas: Stanzas, p: np.ndarray, end_weight_g: np.ndarray
) -> Iterator[tuple[int, Problem]]:
    """Yield a stanza's position and a warning where p is above 1, or the fish wastes away even at p = 1."""
    for stanza in np.flatnonzero(p > 1 + 1e-9).tolist():
        yield stanza, _NO_P if np.isinf(p[stanza]) else _ABOVE_ONE
    thriving = (end_weight_g > stanzas.start_weight_g) & (p <= 1)
    for stanza in _wasting_away(stanzas, np.flatnonzero(~thriving)).tolist():
        yield stanza, _WASTES_AWAY


def _wasting_away(stanzas: Stanzas, doubtful: np.ndarray) -> np.ndarray:
    """Return those of the `doubtful` positions whose stanzas starve or lose energy at p = 1."""
    if not doubtful.size:
        return doubtful
    full = simulate(stanzas.take(doubtful), p=1.0)
    gain_j = np.sum(full.energy_j["growth"] + full.energy_j["spawning"], axis=0)
    return doubtful[(full.status == STARVED) | (gain_j < 0)]


def egestion_cautions(
    batch: Sequence[Ready], stanzas: Stanzas, p: np.ndarray
) -> Iterator[tuple[int, Problem]]:
    """Yield the position of each stanza that egests more than it eats, and a warning.

    `p` is by stanza, or by day and stanza.
    """
    species = stanzas.species[0]
    with np.errstate(all="ignore"):
        base, scale, rate = egestion_terms(species, Powers(stanzas.temperature_c), stanzas.indigestible_share)
        share = base + scale * np.exp(rate * p)
    if not np.any(share > 1):
        return
    share = np.where(stanzas.running() & (p > 0) & np.isfinite(share), share, 0)
    for stanza in np.flatnonzero(share.max(axis=0) > 1).tolist():
        worst, day = share[:, stanza].max(), batch[stanza].run.days[share[:, stanza].argmax()]
        what = f"Egestion is {worst:.2g} times the meal on day {day}, so eating costs energy, as in FB4."
        fix = "The egestion equation does not hold so far above p = 1, or so near 0 C: check both."
        yield stanza, Problem("", "", what, fix)


def step_cautions(batch: Sequence[Ready], budget: Budget) -> Iterator[tuple[int, Problem]]:
    """Yield the position of each stanza that reaches a step in its energy density, and a warning.

    The step is where the two lines of energy density form 2 fail to meet.
    """
    species = budget.stanzas.species[0]
    reaches = (budget.weight_g.min(axis=0) <= species.cutoff) & (
        species.cutoff <= budget.weight_g.max(axis=0)
    )
    for stanza in np.flatnonzero(reaches & (np.abs(step_at_cutoff(species)) > NOTICEABLE_STEP)).tolist():
        fish = batch[stanza].species
        step = abs(step_at_cutoff(fish))
        what = (
            f"Its two lines of energy density are {step:.1%} apart at {fish.cutoff:g} g, "
            "which this fish reaches. Its energy was conserved there, so FB4's answer may differ."
        )
        yield stanza, Problem(fish.name, "", what, "")


class Results:
    """The results hold the answers of every run of a design. One that fails has a status and a reason."""

    def __init__(self, design: Design) -> None:
        """Run every run of the design that passed its checks, and compare logged runs with their log."""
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
        """Return each reason why runs failed after passing the checks, with the numbers of those runs."""
        return by_problem(sorted(item for item in self._failures.items() if item[0] in self.design.ready))

    def cautions(self) -> dict[Problem, list[int]]:
        """Return each warning that arose only in running, with the numbers of its runs."""
        cautions = {}
        for caution, numbers in by_problem(sorted(self._cautions.items())).items():
            if caution == _ABOVE_ONE:
                # One sentence serves all these runs, where each run's own p would make thousands.
                highest_p = self._answers["p"][np.array(numbers) - 1].max()
                caution = replace(caution, what=p_above_one("the fish", highest_p))
            cautions[caution] = numbers
        return cautions

    def summary(self, **more: Sequence[object]) -> pd.DataFrame:
        """Return a row for each run, in the design's order, which ends with the design's own columns.

        A log's runs have FB4's answers beside ours. `more` are further columns, with a value for each run.
        """
        runs = self.design.runs
        ready = [self.design.ready.get(run.number) for run in runs]
        table = pd.DataFrame(
            {
                "run": [run.number for run in runs],
                **self._answers,
                "status": self._status,
                **{f"logged_{name}": [run.logged[name] for run in runs] for name in runs[0].logged},
                **({"matches_log": pd.array(self._matches_log, "boolean")} if runs[0].logged else {}),
                "reason": [_sentences(self._failures.get(run.number, [])) for run in runs],
                "name": [run.name for run in runs],
                "species": [prepared.species.name if prepared else "" for prepared in ready],
                "overrides": [_overrides(run) for run in runs],
                "fit_to": [prepared.run.fit_to if prepared else "" for prepared in ready],
                "first_day": pd.array([run.days[0] if run.days else None for run in runs], dtype="Int64"),
                "last_day": pd.array([run.days[-1] if run.days else None for run in runs], dtype="Int64"),
                "start_weight_g": self._start_weight_g,
                "predator_energy_source": [
                    _energy_source(prepared) if prepared else "" for prepared in ready
                ],
                "warnings": [_sentences(run.warnings + self._cautions.get(run.number, [])) for run in runs],
                **more,
            }
        )
        own = {heading: [run.own_cells[heading] for run in runs] for heading in runs[0].own_cells}
        return with_own_columns(table, own)

    def daily(self, numbers: Iterable[int]) -> pd.DataFrame:
        """Return a row for each day of the runs with these numbers. Runs that failed are left out."""
        chosen = [self.design.ready[number] for number in numbers if self._status[number - 1] == OK]
        tables = {}
        for batch in batches(chosen):
            rows = _rows(batch)
            budget = feed(batch, build_stanzas(batch, self._start_weight_g[rows]), self._answers["p"][rows])
            for stanza, ready in enumerate(batch):
                tables[ready.run.number] = run_by_day(ready, budget, stanza)
        return pd.concat([tables[number] for number in sorted(tables)] or [pd.DataFrame()], ignore_index=True)

    def _can_start(self, run: Run) -> bool:
        """Return whether the run can start, after giving it the final weight of the run above if it needs it.

        It also records the run's failure, or the warnings about its weight.
        """
        row = run.number - 1
        if isnan(run.start_weight_g):
            self._start_weight_g[row] = self._answers["final_weight_g"][row - 1]
            if self._status[row - 1] != OK:
                self._fail(run, ABOVE_FAILED, _NO_WEIGHT)
        if extremes := extremes_of_weight(run, self._start_weight_g[row]):
            self._cautions[run.number] = extremes
        return self._status[row] == OK

    def _fail(self, run: Run, status: str, why: Problem) -> None:
        """Record the run's status and the reason for it, unless it has failed already."""
        if self._status[run.number - 1] == OK:
            self._status[run.number - 1] = status
            self._failures[run.number] = [why]

    def _compare(self, run: Run) -> bool | None:
        """Return whether a run gave its log's answers (None if the log has none), and warn if not."""
        differs = disagreement(run, {name: values[run.number - 1] for name, values in self._answers.items()})
        if differs:
            self._cautions.setdefault(run.number, []).append(differs)
        return None if isnan(run.logged["consumption_g"]) else not differs

    def _run(self, batch: list[Ready]) -> None:
        """Fit or feed one batch, and record its answers, failures and warnings."""
        stanzas = build_stanzas(batch, self._start_weight_g[_rows(batch)])
        values = np.array([ready.run.value for ready in batch])
        fit_to = batch[0].run.fit_to
        has_two_energy_lines = batch[0].species.prededeq == 2
        if fit_to in ("Weight", "Consumption"):
            target = "end_weight_g" if fit_to == "Weight" else "consumption_g"
            fit = fit_p(stanzas, **{target: values})
            self._note(batch, stanzas, fit, fit.p, fit.end_weight_g, fit.consumption_g)
            self._warn(batch, egestion_cautions(batch, stanzas, fit.p))
            if not has_two_energy_lines and not any(ready.run.has_sub_models for ready in batch):
                return
            budget = feed(batch, stanzas, fit.p)
        else:
            budget = feed(batch, stanzas, values)
            eaten_g = budget.consumption_g.sum(axis=0)
            self._note(batch, stanzas, budget, budget.mean_p, budget.end_weight_g, eaten_g)
            for stanza, caution in egestion_cautions(batch, stanzas, daily_p(batch, budget)):
                self._warn(batch, [(stanza, caution)])
                if budget.status[stanza] == STARVED:
                    self._failures[batch[stanza].run.number].append(caution)
        if has_two_energy_lines:
            self._warn(batch, step_cautions(batch, budget))
        for stanza in np.flatnonzero(budget.ok).tolist():
            if batch[stanza].run.has_sub_models:
                for name, value in _totals(sub_models(batch[stanza], budget, stanza)).items():
                    self._answers[name][batch[stanza].run.number - 1] = value

    def _note(
        self,
        batch: list[Ready],
        stanzas: Stanzas,
        outcome: Outcome,
        p: np.ndarray,
        end_weight_g: np.ndarray,
        eaten_g: np.ndarray,
    ) -> None:
        """Record the batch's answers that need no sub-model, its failures, and its warnings about feeding."""
        answers = self._answers
        rows = _rows(batch)
        number = np.where(outcome.ok, [ready.run.start_number for ready in batch], np.nan)
        answers["p"][rows] = np.where(np.isinf(p), np.nan, p)
        answers["final_weight_g"][rows] = end_weight_g
        answers["consumption_g"][rows] = eaten_g
        answers["final_number"][rows] = number
        answers["population_consumption_g"][rows] = number * eaten_g
        for stanza in np.flatnonzero(~outcome.ok).tolist():
            run = batch[stanza].run
            self._fail(
                run, outcome.status[stanza], Problem("", "", outcome.explain(stanza, run.days.start), "")
            )
            if outcome.status[stanza] != STARVED:
                self._failures[run.number] += blank_parameters(batch[stanza].species)
        self._warn(batch, feeding_cautions(stanzas, p, end_weight_g))

    def _warn(self, batch: list[Ready], cautions: Iterable[tuple[int, Problem]]) -> None:
        """Record warnings, each given with the position of its run in the batch."""
        for stanza, caution in cautions:
            self._cautions.setdefault(batch[stanza].run.number, []).append(caution)


def _waves(design: Design) -> list[list[Ready]]:
    """Return the ready runs in groups to be run in turn.

    A run that starts at the final weight of the run above comes one group after it.
    """
    waves: dict[int, list[Ready]] = {}
    depth = 0
    for run in design.runs:
        depth = depth + 1 if isnan(run.start_weight_g) else 0
        if run.number in design.ready:
            waves.setdefault(depth, []).append(design.ready[run.number])
    return [waves[depth] for depth in sorted(waves)]


def _rows(batch: list[Ready]) -> np.ndarray:
    """Return the position of each of these runs in its design, counted from 0."""
    return np.array([ready.run.number - 1 for ready in batch])


def _totals(daily: dict[str, np.ndarray]) -> dict[str, float]:
    """Return the summary's answers that come from a run's daily `sub_models` columns."""
    summed = ("population_consumption_g", *(f"{nutrient}_excreted_g" for nutrient in NUTRIENTS))
    totals = {name: daily[name].sum() for name in summed if name in daily}
    if "contaminant_ug_g" in daily:
        totals["contaminant_ug_g"] = daily["contaminant_ug_g"][-1]
    return totals | {"final_number": daily["end_number"][-1]}


def _sentences(problems: list[Problem]) -> str:
    """Return the problems as one text, with each said once."""
    return " ".join(map(in_words, dict.fromkeys(problems))) if problems else ""


def _overrides(run: Run) -> str:
    """Return the parameters that the run changes, as text such as 'CA = 0.3; RA = 0.01'."""
    changed = [(name.upper(), value) for name, value in run.overrides]
    if run.gills:
        changed += [
            (name, value) for name, value in vars(run.gills).items() if value != getattr(GillExchange, name)
        ]
    return "; ".join(f"{name} = {value:.12g}" for name, value in changed)


def _energy_source(ready: Ready) -> str:
    """Return where the run's predator energy density comes from: a file, a constant or an equation."""
    if "Pred_E_File" in ready.inputs:
        return ready.inputs["Pred_E_File"].label
    form = ready.species.prededeq
    return f"ED = {ready.species.ed:g} J/g" if form == 1 else f"equation of weight (PREDEDEQ {form})"
