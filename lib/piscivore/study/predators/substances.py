"""Nitrogen, phosphorus and contaminant that pass through a study's predators."""

from dataclasses import fields

import numpy as np
import pandas as pd

from piscivore.files.problems import Problems, did_you_mean
from piscivore.model.substances import GillExchange, contaminant_ug, nutrient_budget
from piscivore.settings.predators import Contaminant, Predator
from piscivore.settings.study import Study
from piscivore.study.predators.diet import prey_property
from piscivore.study.predators.feeding import Daily, Feeding, Schedule
from piscivore.study.predators.periods import LABELS
from piscivore.study.predators.selection import Rows


def tracked(predator: Predator) -> dict[str, tuple[str, str]]:
    """Return each substance that a predator tracks, with its columns of content and of assimilation.

    The columns are those of the table `prey.contents`.
    """
    columns = {}
    if predator.nitrogen_g_g is not None:
        columns["nitrogen"] = ("nitrogen_g_g", "nitrogen_assimilation")
    if predator.phosphorus_g_g is not None:
        columns["phosphorus"] = ("phosphorus_g_g", "phosphorus_assimilation")
    if predator.contaminant:
        columns["contaminant"] = ("contaminant_ug_g", "contaminant_assimilation")
    return columns


def check_substances(study: Study, schedule: Schedule, problems: Problems) -> None:
    """Add to `problems` the prey contents that are missing, and the faults of a contaminant's constants."""
    known = [field.name for field in fields(GillExchange)]
    for name, predator in study.predators.items():
        for columns in tracked(predator).values():
            _prey_contents(study, schedule, name, columns, problems)
        setting = predator.contaminant
        if not setting:
            continue
        place = study.locate("predators", name, "contaminant")
        unknown = sorted(set(setting.constants) - set(known))
        for constant in unknown:
            problems.error(
                *place, f"'{constant}' is not one of its constants.", did_you_mean(constant, known)
            )
        if setting.equation == 3 and not unknown:
            heaviest_g = schedule.periods.loc[schedule.periods["predator"] == name, "start_weight_g"].max()
            if GillExchange(**setting.constants).fat_share(heaviest_g) < 0:
                what = f"Equation 3 leaves a fish of {heaviest_g:,.0f} g with no fat; it was held at 0."
                problems.warn(*place, what, "Lower its constant water_share, or use another equation.")


def substance_budgets(study: Study, feeding: Feeding) -> pd.DataFrame:
    """Return one fish's flows of each nutrient (g), and its final contaminant (µg/g), in each period.

    Only predators that track a substance have rows.
    """
    schedule = feeding.schedule
    problems = Problems()
    tables = []
    stanzas = schedule.periods["stanza"].to_numpy()
    eaten_g = np.stack([schedule.by_stanza(share)[:-1] for share in schedule.diet_share], axis=-1)
    eaten_g = eaten_g * feeding.budget.consumption_g[..., None]
    for name, predator in study.predators.items():
        table = schedule.periods[LABELS].copy()
        for substance, columns in tracked(predator).items():
            content, assimilation = _prey_contents(study, schedule, name, columns, problems)
            if substance == "contaminant" and predator.contaminant:
                gain_ug = (eaten_g * content * assimilation).sum(axis=-1)
                ug_g = _burden_ug(predator.contaminant, feeding, gain_ug) / feeding.budget.weight_g
                end_day = schedule.first_day + schedule.periods["days"].to_numpy()
                table["end_contaminant_ug_g"] = ug_g[end_day, stanzas]
                continue
            body_g_g = getattr(predator, f"{substance}_g_g")
            flows = nutrient_budget(eaten_g, content, assimilation, feeding.budget.weight_g, body_g_g)
            for flow, grams in flows.items():
                table[f"{substance}_{flow}_g"] = schedule.by_period(grams).sum(axis=0)
        if tracked(predator):
            tables.append(table[table["predator"] == name])
    return pd.concat(tables) if tables else pd.DataFrame()


def _prey_contents(
    study: Study, schedule: Schedule, name: str, columns: tuple[str, str], problems: Problems
) -> list[Daily]:
    """Return two columns of `prey.contents` for one predator's prey, each as (days, stanzas, prey).

    `name` is the predator's. Without that table the list is empty.
    Whatever is missing is an error in `problems`.
    """
    table = study.prey.contents if study.prey else None
    if table is None:
        what = f"It needs the prey's {' and '.join(columns)}."
        problems.error(*study.locate("predators", name), what, "Add a prey.contents table.")
        return []
    rows = Rows(table.read(), table.label)
    shares = schedule.diet_share * (schedule.periods["predator"] == name).to_numpy()
    by_period = [
        prey_property(rows, column, schedule.prey, shares, schedule.periods, problems) for column in columns
    ]
    contents = []
    for values in by_period:
        by_stanza = [schedule.by_stanza(of_prey[:-1])[:-1] for of_prey in values]
        contents.append(np.stack(by_stanza, axis=-1))
    return contents


def _burden_ug(setting: Contaminant, feeding: Feeding, gain_ug: Daily) -> Daily:
    """Return the contaminant (µg) in one fish by day and stanza, from its daily gain by food, `gain_ug`."""
    budget = feeding.budget
    schedule = feeding.schedule
    oxycal = np.array([species.oxycal for species in schedule.species])[budget.stanzas.stage]
    return contaminant_ug(
        setting.equation,
        setting.start_ug_g,
        gain_ug,
        weight_g=budget.weight_g[:-1],
        temperature_c=schedule.by_stanza(schedule.temperature_c)[:-1],
        oxygen_g=(budget.energy_j["respiration"] + budget.energy_j["digestion"]) / oxycal,
        gills=GillExchange(**setting.constants),
    )
