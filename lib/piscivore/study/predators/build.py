"""From a study's settings and tables to its schedule."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from piscivore.files.problems import InputError, Problem, Problems
from piscivore.settings.study import Study
from piscivore.study.fish_and_food import body_and_food
from piscivore.study.predators import diet, physiology
from piscivore.study.predators.daily_arrays import compact, side_by_side
from piscivore.study.predators.feeding import Daily, Schedule, fit_schedule
from piscivore.study.predators.periods import GIVEN, KEY, predator_periods
from piscivore.study.predators.selection import Rows, daily_values, describe
from piscivore.study.predators.temperature import occupied_temperature
from piscivore.study.temperature_series import waste_floor_c


def build_schedule(study: Study, problems: Problems | None = None) -> Schedule:
    """Return the periods of all the study's predators, with their daily inputs.

    All errors are raised together as an InputError. Warnings are added to `problems`.
    """
    if not study.predators:
        what = "This analysis needs a predator, and the study has none."
        fix = "Add a predators section."
        raise InputError(Problem(study.label, "", what, fix))
    found = Problems()
    diets = {name: _attempt(found, diet.diet_rows, study, name) for name in study.predators}
    prey = tuple(sorted({eaten for rows in diets.values() if rows for eaten in rows.frame["prey"]}))
    parts = []
    for name in study.predators:
        periods = _attempt(found, predator_periods, study, name)
        if periods is None:
            physiology.check_species_names(study, name, found)
        else:
            parts.append(_daily_inputs(study, periods, diets[name], prey, found))
    if problems is not None:
        problems.warnings += [warning for warning in found.warnings if warning not in problems.warnings]
    found.raise_errors()

    periods = pd.concat([part.pop("periods") for part in parts], ignore_index=True)
    periods["stanza"] = periods.groupby(["predator", "stanza"], sort=False).ngroup()
    stages = [stage for part in parts for stage in part.pop("species")]
    periods["stage"] = pd.factorize(np.array([id(stage) for stage in stages]))[0]
    species = tuple({id(stage): stage for stage in stages}.values())
    longest = periods["days"].max()
    daily = {}
    for name in list(parts[0]):
        # The last day's growth needs the body's energy of the next morning.
        days = longest + 1 if name == "body_energy_j_g" else longest
        daily[name] = side_by_side([part.pop(name) for part in parts], days)
    schedule = Schedule(
        periods,
        prey,
        species,
        energy_to_weight=study.energy_to_weight,
        waste_floor_c=waste_floor_c(study),
        **daily,
    )
    return _at_base_p(study, schedule) if study.scenario.hold == "p" else schedule


def _attempt(problems: Problems, step: Callable[..., Any], *arguments: Any) -> Any:
    """Return `step(*arguments)`, or None if it raises an InputError, whose errors then go to `problems`."""
    with problems.collecting():
        return step(*arguments)
    return None


def _daily_inputs(
    study: Study, periods: pd.DataFrame, diets: Rows | None, prey: tuple[str, ...], problems: Problems
) -> dict[str, Any]:
    """Return one predator's part of each field of a Schedule, by the field's name.

    `species` has an entry for each period. Fields may be missing if `problems` has gained an error.
    """
    name = periods["predator"].iloc[0]
    inputs = {
        "species": _attempt(problems, physiology.life_stages, study, periods),
        "temperature_c": _attempt(problems, occupied_temperature, study, periods, problems),
    }
    spawning = map(compact, physiology.spawning(study.predators[name], periods))
    inputs["spawn_share"], inputs["spawn_offset_g"] = spawning
    with problems.collecting():
        inputs["periods"], inputs["given"] = _given_feeding(study, periods)
    kind = physiology.predator_kind(study, name)
    daily = body_and_food(study, kind, inputs["species"] or [], diets, prey, periods, problems)
    if daily is not None:
        inputs |= daily._asdict()
    return inputs


def _given_feeding(study: Study, periods: pd.DataFrame) -> tuple[pd.DataFrame, Daily]:
    """Return one predator's periods with every `basis` filled, and the given p or ration by day and
    period.

    A period whose stanza gives no target or amount takes its amount from the predator's `feeding` table.
    """
    table = study.predators[periods["predator"].iloc[0]].feeding
    given = np.tile(periods[GIVEN].sum(axis=1).to_numpy(), (periods["days"].max() + 1, 1))
    basis = periods["basis"].astype(object)
    if table:
        rows = Rows(table.read(), table.label)
        for column in GIVEN:
            daily = daily_values(rows, column, periods)
            takes = periods["basis"].isna().to_numpy() & ~np.isnan(daily[0])
            if basis[takes].notna().any():
                what = f"It gives more than one of {', '.join(GIVEN)} for {describe(periods[takes])}."
                raise InputError(Problem(table.label, "", what, "Keep one."))
            given[:, takes] = daily[:, takes]
            basis[takes] = column
    if basis.isna().any():
        fix = "Give end_weight_g; or one of consumption_g, p, ration_g and ration_percent."
        raise InputError(
            *(
                Problem(row.file, f"row {row.row}", "There is nothing to fit p to.", fix)
                for row in periods[basis.isna()].itertuples()
            )
        )
    return periods.assign(basis=basis, fed_by_table=periods["basis"].isna()), compact(given)


def _at_base_p(study: Study, schedule: Schedule) -> Schedule:
    """Return the schedule with each period held at the p that it has in the study that this one extends."""
    if study.base is None or not study.base.predators:
        what = "There is no base study to take p from."
        fix = "Name one with `extends:`, or hold growth."
        raise InputError(Problem(*study.locate("scenario", "hold"), what, fix))
    base = fit_schedule(build_schedule(study.base)).p_values()
    p = schedule.periods[KEY].merge(base[[*KEY, "p"]], how="left")["p"]
    if p.isna().any():
        what = f"The base study has no p for {describe(schedule.periods[p.isna()])}."
        raise InputError(
            Problem(
                *study.locate("scenario", "hold"), what, "Keep the base's cohorts and years, or hold growth."
            )
        )
    return schedule.at_p(p)
