"""Whether a notebook that someone changed still worked from the inputs that all the others use."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from piscivore.settings.study import Study
from piscivore.study.predators.abundance import start_numbers
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.edits import FRAMES, make_frame
from piscivore.study.predators.feeding import fit_schedule
from piscivore.study.predators.population import population_consumption
from piscivore.study.predators.schedule import Schedule

_MODEL, _RESULTS = "the model's other inputs", "its results"
# The attributes by which the shipped notebooks' variables lead to a schedule.
_WAYS_TO_A_SCHEDULE = {
    "schedule": (),
    "feeding": ("schedule",),
    "layout": ("schedule",),
    "draws": ("layout", "schedule"),
    "lake": ("schedule",),
}


def departures(study: Study, variables: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]) -> list[str]:
    """Return the inputs in which a notebook that has run departs from the study and what was handed on.

    `variables` are those that the notebook left behind, and `tables` those that it wrote. Each name returned
    is that of one of the four frames, or a few words for anything else.
    """
    schedule = build_schedule(study)
    found = [name for own in _schedules(variables) for name in _in_schedule(own, schedule)]
    if hasattr(variables.get("lake"), "hand_on"):
        found += _in_frames(variables, study, schedule)
    found += _in_tables(tables, study, schedule)
    named = list(dict.fromkeys(found))
    return [name for name in named if name != _RESULTS] or named


def _schedules(variables: Mapping[str, Any]) -> Iterator[Schedule]:
    for name, attributes in _WAYS_TO_A_SCHEDULE.items():
        value = variables.get(name)
        for attribute in attributes:
            value = getattr(value, attribute, None)
        if isinstance(value, Schedule):
            yield value


def _in_schedule(own: Schedule, shared: Schedule) -> Iterator[str]:
    weights = ["start_weight_g", "end_weight_g"]
    if not _same(own.periods[weights], shared.periods[weights]):
        yield "growth"
    for name, values in shared.daily_inputs().items():
        if not _same(getattr(own, name), values):
            yield {"temperature_c": "temperature", "diet_share": "diet"}.get(name, _MODEL)
    if [species.parameters() for species in own.species] != [
        species.parameters() for species in shared.species
    ]:
        yield _MODEL


def _in_frames(variables: Mapping[str, Any], study: Study, schedule: Schedule) -> Iterator[str]:
    """Yield each frame that was changed below the cell that handed it on, or was never handed on."""
    for name, frame in FRAMES.items():
        own, values = variables.get(name), list(frame.values)
        if not isinstance(own, pd.DataFrame) or not set(values) <= set(own):
            continue
        shared = make_frame(name, study, schedule)
        if name == "diet":
            # Shares may have been given in percent, and are made to add up to 1 when they are handed on.
            handed = study.edits[name].frame if name in study.edits else shared
            same = any(_same_values(own[values], other[values]) for other in (shared, handed))
        else:
            same = _same_values(own[values], shared[values])
        if not same:
            yield name


def _in_tables(tables: Mapping[str, pd.DataFrame], study: Study, schedule: Schedule) -> Iterator[str]:
    feeding, days = fit_schedule(schedule), schedule.periods["days"]
    expected = [
        (
            "temperature_occupied",
            "mean_c",
            (schedule.temperature_c * schedule.running).sum(0) / days,
            "temperature",
        ),
        ("growth", "start_weight_g", feeding.growth()["start_weight_g"], "growth"),
        ("growth", "end_weight_g", feeding.growth()["end_weight_g"], "growth"),
        ("abundance", "number", start_numbers(study, schedule.periods)["number"], "numbers"),
        ("p_values", "p", feeding.p_values()["p"], _RESULTS),
        (
            "individual_consumption",
            "consumption_g",
            feeding.individual_consumption()["consumption_g"],
            _RESULTS,
        ),
        (
            "population_consumption",
            "consumption_kg",
            population_consumption(study, feeding)["consumption_kg"],
            _RESULTS,
        ),
    ]
    for table, column, values, name in expected:
        if column in tables.get(table, ()) and not _same_values(tables[table][column], values):
            yield name


def _same(own: Any, shared: Any) -> bool:
    own, shared = np.asarray(own, float), np.asarray(shared, float)
    return own.shape == shared.shape and np.allclose(own, shared, rtol=1e-7, atol=1e-9, equal_nan=True)


def _same_values(own: Any, shared: Any) -> bool:
    """Return whether two columns or frames hold the same numbers, in any order and apart from blanks."""
    own, shared = (pd.to_numeric(np.ravel(values), errors="coerce").astype(float) for values in (own, shared))
    return _same(np.sort(own[~np.isnan(own)]), np.sort(shared[~np.isnan(shared)]))
