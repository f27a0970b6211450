"""One run's table of days, with all that FB4's daily output has."""

import numpy as np
import pandas as pd

from piscivore.model.budget import Budget
from piscivore.study.fb4.checks import Ready
from piscivore.study.fb4.sub_models import sub_models
from piscivore.study.one_fish import daily_table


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
