"""What follows from one run's daily budget: its population, nutrients and contaminant."""

import numpy as np

from piscivore.model.budget import Budget
from piscivore.model.contaminants import contaminant_ug
from piscivore.model.nutrients import nutrient_budget
from piscivore.study.fb4.checks import Ready

NUTRIENTS = {"nitrogen": "Nit", "phosphorus": "Phos"}


def sub_models(ready: Ready, budget: Budget, stanza: int) -> dict[str, np.ndarray]:
    """Columns of the run's daily table: the population, each prey, and what the design switches on."""
    run, days = ready.run, len(ready.run.days)
    consumption_g, weight_g = budget.consumption_g[:days, stanza], budget.weight_g[: days + 1, stanza]
    eaten_g = consumption_g[:, None] * ready.series("Diet_File")
    number = run.start_number * (np.ones(days + 1) if ready.alive is None else ready.alive)
    columns = {
        "start_number": number[:-1],
        "end_number": number[1:],
        "population_consumption_g": number[:-1] * consumption_g,
    }
    for prey, grams in zip(ready.inputs["Diet_File"].names, eaten_g.T, strict=True):
        columns[f"eaten_{prey}_g"] = columns.get(f"eaten_{prey}_g", 0) + grams
    for nutrient, prefix in NUTRIENTS.items() if run.has_nutrients else ():
        in_prey, assimilation, in_predator = (
            ready.series(f"{prefix}_{part}_File") for part in ("Co_Prey", "Ae", "Co_Pred")
        )
        terms = nutrient_budget(eaten_g, in_prey, assimilation, weight_g, in_predator)
        columns |= {f"{nutrient}_{term}_g": grams for term, grams in terms.items()}
    if run.contaminant_model:
        burden_ug = _burden_ug(ready, budget, stanza, eaten_g, weight_g[:-1])[1:]
        columns |= {"contaminant_ug": burden_ug, "contaminant_ug_g": burden_ug / weight_g[1:]}
    return columns


def _burden_ug(
    ready: Ready, budget: Budget, stanza: int, eaten_g: np.ndarray, weight_g: np.ndarray
) -> np.ndarray:
    run, days = ready.run, len(weight_g)
    retained = ready.series("Contam_TE_File" if run.contaminant_model == 1 else "Contam_assim_File")
    burnt_j = budget.energy_j["respiration"][:days, stanza] + budget.energy_j["digestion"][:days, stanza]
    return contaminant_ug(
        run.contaminant_model,
        run.start_contaminant_ug_g,
        np.sum(eaten_g * ready.series("Contam_Prey_C_File") * retained, axis=1),
        weight_g=weight_g,
        temperature_c=np.minimum(ready.series("T_File"), run.warmest_c),
        oxygen_g=burnt_j / ready.species.oxycal,
        gills=run.gills,
    )
