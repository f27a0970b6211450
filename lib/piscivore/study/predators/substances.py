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
    """The substances that a predator tracks, each with its two columns in the table of prey contents."""
    settings = {"nitrogen": predator.nitrogen_g_g, "phosphorus": predator.phosphorus_g_g}
    columns = {
        name: (f"{name}_g_g", f"{name}_assimilation") for name, share in settings.items() if share is not None
    }
    if predator.contaminant:
        columns["contaminant"] = "contaminant_ug_g", "contaminant_assimilation"
    return columns


def check_substances(study: Study, schedule: Schedule, problems: Problems) -> None:
    known = [field.name for field in fields(GillExchange)]
    for name, predator in study.predators.items():
        for columns in tracked(predator).values():
            _prey_contents(study, schedule, name, columns, problems)
        setting, place = predator.contaminant, study.locate("predators", name, "contaminant")
        unknown = sorted(set(setting.constants) - set(known)) if setting else []
        for constant in unknown:
            problems.error(
                *place, f"'{constant}' is not one of its constants.", did_you_mean(constant, known)
            )
        if setting and setting.equation == 3 and not unknown:
            heaviest_g = schedule.periods.loc[schedule.periods["predator"] == name, "start_weight_g"].max()
            if GillExchange(**setting.constants).fat_share(heaviest_g) < 0:
                what = f"Equation 3 leaves a fish of {heaviest_g:,.0f} g with no fat; it was held at 0."
                problems.warn(*place, what, "Lower its constant water_share, or use another equation.")


def substance_budgets(study: Study, feeding: Feeding) -> pd.DataFrame:
    """For each period of predators that track any: grams of each nutrient, and the final concentration."""
    schedule, problems, tables = feeding.schedule, Problems(), []
    stanzas = schedule.periods["stanza"].to_numpy()
    eaten_g = np.stack([schedule.by_stanza(one)[:-1] for one in schedule.diet_share], axis=-1)
    eaten_g = eaten_g * feeding.budget.consumption_g[..., None]
    for name, predator in study.predators.items():
        table = schedule.periods[LABELS].copy()
        for substance, columns in tracked(predator).items():
            content, assimilation = _prey_contents(study, schedule, name, columns, problems)
            if substance == "contaminant" and predator.contaminant:
                gain_ug = (eaten_g * content * assimilation).sum(axis=-1)
                ug_g = _burden_ug(predator.contaminant, feeding, gain_ug) / feeding.budget.weight_g
                table["end_contaminant_ug_g"] = ug_g[
                    schedule.first_day + schedule.periods["days"].to_numpy(), stanzas
                ]
                continue
            flows = nutrient_budget(
                eaten_g, content, assimilation, feeding.budget.weight_g, getattr(predator, columns[0])
            )
            for flow, grams in flows.items():
                table[f"{substance}_{flow}_g"] = schedule.by_period(grams).sum(axis=0)
        if tracked(predator):
            tables.append(table[table["predator"] == name])
    return pd.concat(tables) if tables else pd.DataFrame()


def _prey_contents(
    study: Study, schedule: Schedule, name: str, columns: tuple[str, str], problems: Problems
) -> list[Daily]:
    """Two columns of the prey's contents, by day, stanza and prey."""
    table = study.prey.contents if study.prey else None
    if table is None:
        what = f"It needs the prey's {' and '.join(columns)}."
        problems.error(*study.locate("predators", name), what, "Add a prey.contents table.")
        return []
    rows, shares = (
        Rows(table.read(), table.label),
        schedule.diet_share * (schedule.periods["predator"] == name).to_numpy(),
    )
    by_period = [
        prey_property(rows, column, schedule.prey, shares, schedule.periods, problems) for column in columns
    ]
    return [np.stack([schedule.by_stanza(one[:-1])[:-1] for one in values], axis=-1) for values in by_period]


def _burden_ug(setting: Contaminant, feeding: Feeding, gain_ug: Daily) -> Daily:
    budget, schedule = feeding.budget, feeding.schedule
    oxycal = np.array([one.oxycal for one in schedule.species])[budget.stanzas.stage]
    return contaminant_ug(
        setting.equation,
        setting.start_ug_g,
        gain_ug,
        weight_g=budget.weight_g[:-1],
        temperature_c=schedule.by_stanza(schedule.temperature_c)[:-1],
        oxygen_g=(budget.energy_j["respiration"] + budget.energy_j["digestion"]) / oxycal,
        gills=GillExchange(**setting.constants),
    )
