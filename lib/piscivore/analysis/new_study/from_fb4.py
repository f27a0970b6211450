"""A study whose cohorts are the runs of an FB4 design or log, and which gives the same answers."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from piscivore.analysis.new_study.draft import Draft, Request
from piscivore.analysis.new_study.examples import STUDY
from piscivore.files.checked_tables import TYPICAL_YEAR
from piscivore.files.problems import InputError, Problem
from piscivore.files.raw_cells.text import tidy_name
from piscivore.model.species import PARAMETERS, Species
from piscivore.model.stanzas import WASTE_FLOOR_C
from piscivore.present.words.wording import count
from piscivore.study.fb4.batch import NUTRIENTS
from piscivore.study.fb4.checks import Design, Ready, load_design
from piscivore.study.fb4.results import Results
from piscivore.study.fb4.runs import by_problem, in_words
from piscivore.study.fb4.study_tables import cohort, diet_sums, first_day, stanza_row, study_tables
from piscivore.study.loading import load_study
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.feeding import fit_schedule
from piscivore.study.predators.population import population_consumption
from piscivore.study.predators.substances import substance_budgets
from piscivore.study.species import fish_name, species_table_text

_AGREEMENT = 1e-6
_MOST_NOTES = 15
_LOWEST_FLOOR_C = 1e-15


def draft_from_fb4(request: Request, draft: Draft) -> None:
    """Raises InputError if no run works. Those that fail are left out, and named."""
    assert request.from_fb4
    design = load_design(request.from_fb4)
    results = Results(design)
    summary = results.summary().query("status == 'ok'").set_index("run")
    failures = [in_words(*one) for one in (design.errors() | results.failures()).items()]
    if summary.empty:
        raise InputError(*(Problem(design.label, "", words, "") for words in failures[:_MOST_NOTES]))
    runs = [design.ready[number] for number in summary.index]
    draft.set("source", to=f"Fish Bioenergetics 4 inputs, from {design.label}")
    _add_settings(draft, runs, summary["start_weight_g"])
    _tell_of_runs(draft, design, runs)
    warnings = [in_words(*one) for one in (design.warnings() | results.cautions()).items()]
    for heading, lines in (("Left out", failures), ("Warning", warnings)):
        draft.notes += [f"{heading}: {line}" for line in lines[:_MOST_NOTES]]
        draft.notes += [f"{heading}: more, which `piscivore fb4` lists."] * (len(lines) > _MOST_NOTES)
    _compare(draft, runs, summary)


def _add_settings(draft: Draft, runs: list[Ready], start_weight_g: pd.Series) -> None:
    def file(name: str, table: pd.DataFrame) -> str:
        text = table.to_csv(index=False, lineterminator="\n", float_format="%.14g")
        return draft.add_file(f"{name}.csv", text.encode())

    tables = study_tables(runs)
    files = {name: file(name, table) for name, table in tables.items()}
    draft.set(
        "temperature",
        "occupied" if "cohort" in tables["temperature"] else "readings",
        to=files["temperature"],
    )
    coldest_c = min(min(one.series("T_File").min(), one.run.warmest_c) for one in runs)
    if coldest_c < WASTE_FLOOR_C and any(max(one.species.egeq, one.species.exeq) > 1 for one in runs):
        comment = f"FB4 has no floor; the usual {WASTE_FLOOR_C:g} C keeps egestion sane in freezing water"
        draft.set("temperature", "waste_floor_c", to=max(coldest_c, _LOWEST_FLOOR_C), comment=comment)
    draft.set("prey", "energy", to=files["prey_energy"])
    draft.set("prey", "fish", to=[], comment="list the prey that are fish, to have their total")
    if "prey_contents" in files:
        draft.set("prey", "contents", to=files["prey_contents"])

    species = _species_rows(runs)
    table = draft.add_file("species.csv", species_table_text(species.values()).encode())
    predators = _predators(runs)
    stanzas = [
        {"predator": name, **stanza_row(one.run, start_weight_g[one.run.number])}
        for name, its in predators.items()
        for one in its
    ]
    files["stanzas"] = file("stanzas", pd.DataFrame(stanzas).dropna(axis="columns", how="all"))
    numbers = [{"cohort": cohort(one.run), "number": one.run.start_number} for one in runs]
    files["numbers"] = file("numbers", pd.DataFrame(numbers))
    for name, its in predators.items():
        usual = species[its[0].run.number].name
        stages = [_stage(one, species[one.run.number].name, usual) for one in its]
        settings = {
            "species": usual,
            "species_table": table,
            "stages": [stage for stage in stages if len(stage) > 1],
            "stanzas": files["stanzas"],
            "diet": files["diet"],
            "feeding": any("fit.to.value" in one.inputs for one in its) and files["feeding"],
            "body_energy": "Pred_E_File" in its[0].inputs and {"table": files["body_energy"]},
            "spawning": [event for one in its for event in _spawning(one)],
            "abundance": {"numbers": files["numbers"]},
        }
        if "survival" in files and any(one.run.has_mortality for one in its):
            settings["abundance"] = {"numbers": files["numbers"], "survival": files["survival"]}
        draft.set(
            "predators", name, to={key: its for key, its in settings.items() if its} | _substances(its[0])
        )


def _species_rows(runs: list[Ready]) -> dict[int, Species]:
    """Each run's parameters, overrides and all, under a name that no other set has."""
    rows: dict[str, Species] = {}
    for one in runs:
        if (key := repr(one.species)) not in rows:
            changes = "".join(f", {name.upper()} = {value:g}" for name, value in one.species.overrides)
            name = one.species.name + changes
            taken = tidy_name(name) in {tidy_name(row.name) for row in rows.values()}
            unread: dict[str, Any] = dict.fromkeys(set(PARAMETERS) - set(one.species.parameters()), np.nan)
            rows[key] = replace(one.species, name=name + f" (run {one.run.number})" * taken, **unread)
    return {one.run.number: rows[repr(one.species)] for one in runs}


def _predators(runs: list[Ready]) -> dict[str, list[Ready]]:
    """The runs of one fish are one predator, unless they differ in what a predator has only one of."""
    alike: dict[tuple[str, bool, str], list[Ready]] = {}
    for one in runs:
        key = fish_name(one.species.name), "Pred_E_File" in one.inputs, str(_substances(one))
        alike.setdefault(key, []).append(one)
    predators: dict[str, list[Ready]] = {}
    for (name, _, _), its in alike.items():
        predators[f"{name} of run {its[0].run.number}" if name in predators else name] = its
    return predators


def _stage(ready: Ready, species: str, usual: str) -> dict[str, Any]:
    stage: dict[str, Any] = {"cohort": cohort(ready.run)} | ({"species": species} if species != usual else {})
    return stage | ({"max_temperature_c": ready.run.warmest_c} if ready.run.warmest_c < np.inf else {})


def _spawning(ready: Ready) -> Iterator[dict[str, Any]]:
    shares = ready.series("Reprod_File") if ready.run.spawns else np.zeros(0)
    days = {
        f"{date(TYPICAL_YEAR, 1, 1) + timedelta(first_day(ready.run) + at - 1):%d %B}": shares[at]
        for at in np.flatnonzero(shares).tolist()
    }
    return ({"cohort": cohort(ready.run), "date": day, "share": share} for day, share in days.items())


def _substances(ready: Ready) -> dict[str, Any]:
    run, settings = ready.run, dict[str, Any]()
    for nutrient, prefix in NUTRIENTS.items() if run.has_nutrients else ():
        settings[f"{nutrient}_g_g"] = round(float(ready.series(f"{prefix}_Co_Pred_File").mean()), 12)
    if run.contaminant_model:
        constants = {"constants": asdict(run.gills)} if run.gills else {}
        settings["contaminant"] = {
            "equation": run.contaminant_model,
            "start_ug_g": run.start_contaminant_ug_g,
        } | constants
    return settings


def _tell_of_runs(draft: Draft, design: Design, runs: list[Ready]) -> None:
    """List with the results what the study's numbers cover, and what it could not take over."""
    draft.assume(
        "Day 1 of the inputs is 1 January; if it is another date, set year_starts and move any spawning."
    )
    if len(runs) > 1:
        draft.assume(
            f"Each run of {design.label} is a cohort, and totals add up all {len(runs):,} as fish of one "
            "water in one year. Runs that are alternatives should be deleted from data/stanzas.csv."
        )
    kept = {one.run.number for one in runs}
    left_out = [
        (run.number, ["It failed, and is not in this study."])
        for run in design.runs
        if run.number not in kept
    ]
    found = [*left_out, *((one.run.number, _not_carried(one)) for one in runs)]
    for problem, numbers in by_problem(
        (n, [Problem("", "", it, "") for it in its]) for n, its in found
    ).items():
        draft.assume(in_words(problem, numbers))


def _not_carried(ready: Ready) -> Iterator[str]:
    run = ready.run
    if np.isnan(run.start_weight_g) or run.takes_number_from_above:
        yield "What it took from the run above is now fixed, and will not follow a change to that run."
    if np.any(diet_sums(ready) != 1):
        yield (
            "Its diet shares do not sum to 1. They were rescaled, and the prey's energy and contents were "
            "multiplied by their sum: total consumption is FB4's, and that of each prey is not."
        )
    for nutrient, prefix in NUTRIENTS.items() if run.has_nutrients else ():
        if np.ptp(ready.series(f"{prefix}_Co_Pred_File")):
            yield f"The predator's {nutrient} changes by day. A study takes one value: the mean."
    if run.spawns and len(run.days) > 365:
        yield "In a study each day of spawning comes back every year."


def _compare(draft: Draft, runs: list[Ready], summary: pd.DataFrame) -> None:
    """Run the draft, and say whether it gives the runs' answers."""
    with TemporaryDirectory() as folder:
        for name, content in draft.all_files().items():
            Path(folder, name).parent.mkdir(exist_ok=True)
            Path(folder, name).write_bytes(content)
        try:
            answers = study_answers(Path(folder, STUDY)).reindex([cohort(one.run) for one in runs])
        except InputError:
            return  # the check that follows tells why
    expected = summary[answers.columns]
    off = ~np.isclose(answers, expected, rtol=_AGREEMENT, atol=1e-12) & expected.notna()
    for names, its in summary.groupby(off.apply(lambda row: ", ".join(row.index[row]), axis=1)):
        if names:
            what = f"The study does not give the same {names} as `piscivore fb4`."
            draft.assume(in_words(Problem("", "", what, ""), its.index.tolist()))
        else:
            draft.notes.append(
                f"The study gives the answers of `piscivore fb4` for {count(len(its), 'run')}."
            )


def study_answers(path: Path) -> pd.DataFrame:
    """A study's results by cohort, under the names of the summary of `piscivore fb4`."""
    study = load_study(path)
    feeding = fit_schedule(build_schedule(study))
    fitted = feeding.p_values().assign(consumption_g=feeding.consumption_g.sum(axis=0)).set_index("cohort")
    answers = fitted[["p", "consumption_g"]].assign(final_weight_g=fitted["end_weight_g"])
    eaten_kg = population_consumption(study, feeding).groupby("cohort")["consumption_kg"].sum()
    answers["population_consumption_g"] = 1000 * eaten_kg
    substances = substance_budgets(study, feeding).rename(
        columns={"end_contaminant_ug_g": "contaminant_ug_g"}
    )
    names = ["cohort", "contaminant_ug_g", *(f"{nutrient}_excreted_g" for nutrient in NUTRIENTS)]
    return answers.join(substances.reindex(columns=names).set_index("cohort"))
