"""What follows from one run's daily budget: its population, nutrients and contaminant."""

import numpy as np

from piscivore.model.arrays import Number
from piscivore.model.budget import Budget
from piscivore.model.contaminants import body_burden_ug, contaminant_flows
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
        uptake_ug, loss_share = _contaminant_flows(ready, budget, stanza, eaten_g, weight_g[:-1])
        burden_ug = body_burden_ug(run.start_contaminant_ug_g * weight_g[0], uptake_ug, loss_share)
        columns |= {
            "contaminant_ug": burden_ug[1:],
            "contaminant_ug_g": burden_ug[1:] / weight_g[1:],
            "contaminant_uptake_ug": uptake_ug,
            "contaminant_loss_ug": burden_ug[:-1] * loss_share,
        }
    return columns


def _contaminant_flows(
    ready: Ready, budget: Budget, stanza: int, eaten_g: np.ndarray, weight_g: np.ndarray
) -> tuple[np.ndarray, Number]:
    run, days = ready.run, len(weight_g)
    retained = ready.series("Contam_TE_File" if run.contaminant_model == 1 else "Contam_assim_File")
    burnt_j = budget.energy_j["respiration"][:days, stanza] + budget.energy_j["digestion"][:days, stanza]
    return contaminant_flows(
        run.contaminant_model,
        np.sum(eaten_g * ready.series("Contam_Prey_C_File") * retained, axis=1),
        weight_g=weight_g,
        temperature_c=np.minimum(ready.series("T_File"), run.warmest_c),
        oxygen_g=burnt_j / ready.species.oxycal,
        gills=run.gills,
    )
