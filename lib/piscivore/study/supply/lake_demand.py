"""What all the lake's predators eat in a year, by the hectare."""

import numpy as np
import pandas as pd

from piscivore.model.population import whole_lake_factor
from piscivore.settings.other_predators import OtherPredator
from piscivore.settings.study import Study
from piscivore.study.predators.abundance import numbers_alive
from piscivore.study.predators.feeding import Feeding

COHORT = ["predator", "cohort", "age"]


def cohort_demand(population: pd.DataFrame) -> pd.DataFrame:
    """Each cohort's yearly consumption of each prey; the mean of its years, where it has several."""
    yearly = population.groupby([*COHORT, "prey", "year"], dropna=False, sort=False)["consumption_kg_ha"].sum(
        skipna=False
    )
    mean = yearly.groupby([*COHORT, "prey"], dropna=False, sort=False).mean(skipna=False)
    return mean.reset_index(name="demand_kg_ha")


def standing_stock_kg_ha(predator: OtherPredator) -> float:
    """Biomass over the whole lake; NaN where none is given."""
    if predator.biomass_kg_ha is None:
        return np.nan
    return predator.biomass_kg_ha * (
        whole_lake_factor(**predator.coves.model_dump()) if predator.coves else 1
    )


def lake_demand(study: Study, population: pd.DataFrame) -> pd.DataFrame:
    """A row for each predator and prey: the modelled predators, then the `other_predators`."""
    modelled = (
        cohort_demand(population).groupby(["predator", "prey"], sort=False)["demand_kg_ha"].sum(skipna=False)
    )
    rows = [[*key, demand_kg_ha] for key, demand_kg_ha in modelled.items()]
    for name, other in study.other_predators.items():
        if other.yearly_ration is None:
            total_kg_ha = sum(
                share * modelled[like].sum(skipna=False) for like, share in other.eats_share_of.items()
            )
        else:
            total_kg_ha = standing_stock_kg_ha(other) * other.yearly_ration
        rows += [
            [name, prey, total_kg_ha * share / sum(other.diet.values())] for prey, share in other.diet.items()
        ]
    return pd.DataFrame(rows, columns=["predator", "prey", "demand_kg_ha"])


def predator_totals(study: Study, feeding: Feeding, demand: pd.DataFrame) -> pd.DataFrame:
    """Each predator's mean biomass over the days simulated, all that it eats, and their ratio."""
    schedule = feeding.schedule
    daily = schedule.by_day(kg=feeding.weight_g * numbers_alive(study, schedule.periods) / 1000)
    by_day = daily.groupby(["predator", "year", daily["date"].dt.day_of_year], dropna=False)["kg"].sum(
        min_count=1
    )
    biomass_kg_ha = dict(by_day.groupby("predator").mean() / study.area_ha)
    biomass_kg_ha |= {name: standing_stock_kg_ha(other) for name, other in study.other_predators.items()}
    totals = demand.groupby("predator", sort=False)["demand_kg_ha"].sum(skipna=False).reset_index()
    totals.insert(
        1, "method", np.where(totals["predator"].isin(study.predators), "energy budget", "given ration")
    )
    totals.insert(2, "biomass_kg_ha", totals["predator"].map(biomass_kg_ha))
    return totals.assign(yearly_ration=totals["demand_kg_ha"] / totals["biomass_kg_ha"])


def counted_predators(study: Study) -> list[str]:
    """The modelled predators whose settings give them numbers."""
    return [
        name
        for name, one in study.predators.items()
        if one.abundance.numbers or one.surveys or (one.coves and one.coves.densities)
    ]
