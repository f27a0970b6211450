"""From a study's settings and tables to its schedule."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from piscivore.files.problems import InputError, Problem, Problems
from piscivore.model.stanzas import WASTE_FLOOR_C
from piscivore.settings.study import Study
from piscivore.study.predators import diet, physiology
from piscivore.study.predators.diet import energy_rows
from piscivore.study.predators.feeding import Daily, Schedule, fit_schedule
from piscivore.study.predators.periods import GIVEN, KEY, predator_periods
from piscivore.study.predators.selection import Rows, daily_values, describe
from piscivore.study.predators.temperature import occupied_temperature


def build_schedule(study: Study, problems: Problems | None = None) -> Schedule:
    """The periods of all the study's predators, with their daily inputs. Warnings are added to `problems`."""
    if not study.predators:
        what, fix = "This analysis needs a predator, and the study has none.", "Add a predators section."
        raise InputError(Problem(study.label, "", what, fix))
    found = Problems()
    diets = {name: _attempt(found, diet.diet_rows, study, name) for name in study.predators}
    prey = tuple(sorted({one for rows in diets.values() if rows for one in rows.frame["prey"]}))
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
    stages = [one for part in parts for one in part.pop("species")]
    periods["stage"] = pd.factorize(np.array([id(one) for one in stages]))[0]
    longest = periods["days"].max()
    daily = {
        name: _side_by_side([part[name] for part in parts], longest + (name == "body_energy_j_g"))
        for name in parts[0]
    }
    species = tuple({id(one): one for one in stages}.values())
    floor_c = study.temperature.waste_floor_c if study.temperature else WASTE_FLOOR_C
    schedule = Schedule(
        periods, prey, species, energy_to_weight=study.energy_to_weight, waste_floor_c=floor_c, **daily
    )
    return _at_base_p(study, schedule) if study.scenario.hold == "p" else schedule


def _attempt(problems: Problems, step: Callable[..., Any], *arguments: Any) -> Any:
    """The step's result; or None, with its errors kept, so that the other steps are still checked."""
    with problems.collecting():
        return step(*arguments)
    return None


def _daily_inputs(
    study: Study, periods: pd.DataFrame, diets: Rows | None, prey: tuple[str, ...], problems: Problems
) -> dict[str, Any]:
    """One predator's share of a Schedule's fields. It is whole unless `problems` has gained an error."""
    predator = study.predators[periods["predator"].iloc[0]]
    inputs = {
        "species": _attempt(problems, physiology.life_stages, study, periods),
        "temperature_c": _attempt(problems, occupied_temperature, study, periods, problems),
        "body_energy_j_g": _attempt(problems, physiology.body_energy, study, periods, problems),
    }
    inputs["spawn_share"], inputs["spawn_offset_g"] = physiology.spawning(predator, periods)
    if inputs["species"] and predator.body_energy is None:
        physiology.check_own_energy(study, periods, inputs["species"], problems)
    with problems.collecting():
        inputs["periods"], inputs["given"] = _given_feeding(study, periods)
    if diets:
        with problems.collecting():
            energy = energy_rows(study, prey, problems)
            shares = inputs["diet_share"] = diet.daily_shares(diets, prey, periods, problems)
            inputs["prey_energy_j_g"] = diet.prey_property(
                energy, "energy_j_g", prey, shares, periods, problems
            )
            inputs["indigestible_share"] = np.nan_to_num(
                diet.by_prey(energy, "indigestible_share", prey, periods)
            )
            if predator.body_energy and predator.body_energy.from_diet:
                inputs["body_energy_j_g"] = physiology.energy_from_diet(diets, energy, periods)
    return inputs


def _given_feeding(study: Study, periods: pd.DataFrame) -> tuple[pd.DataFrame, Daily]:
    """The periods with every `basis` filled, and the p or ration of those that are not fitted."""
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
            given[:, takes], basis[takes] = daily[:, takes], column
    if basis.isna().any():
        fix = "Give end_weight_g; or one of consumption_g, p, ration_g and ration_percent."
        raise InputError(
            *(
                Problem(row.file, f"row {row.row}", "There is nothing to fit p to.", fix)
                for row in periods[basis.isna()].itertuples()
            )
        )
    return periods.assign(basis=basis, fed_by_table=periods["basis"].isna()), given


def _side_by_side(parts: list[Daily], days: int) -> Daily:
    """Predators' arrays joined along the periods, each cut or lengthened to the same days."""
    return np.concatenate([np.take(part, range(days), axis=-2, mode="clip") for part in parts], axis=-1)


def _at_base_p(study: Study, schedule: Schedule) -> Schedule:
    """A scenario that holds p: each period feeds as its twin in the base study did."""
    if study.base is None or not study.base.predators:
        what, fix = "There is no base study to take p from.", "Name one with `extends:`, or hold growth."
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
