"""How much of each prey the surveys found."""

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import Table
from piscivore.files.problems import InputError, Problem, Problems, did_you_mean
from piscivore.settings.prey_supply import PreySupply
from piscivore.settings.study import Study
from piscivore.study.supply.acoustics import add_surface, split_between_species, weighed_layers


def cove_biomass(coves: Table) -> pd.DataFrame:
    """Each species' biomass by year: the mean of the coves, after the fish that were not recovered."""
    rows = coves.read().fillna({"cove": "", "recovery": 1})
    found = rows["biomass_kg_ha"].fillna(rows["weight_kg"] / rows["area_ha"])
    unnamed = rows["cove"] == ""
    problems = Problems()
    for row in rows.index[found.isna()]:
        fix = "Give `biomass_kg_ha`, or `weight_kg` and `area_ha`."
        problems.error(coves.label, f"row {row}", "It has no biomass.", fix)
    for row in rows.index[unnamed & ~unnamed.groupby(rows["year"]).transform("all")]:
        problems.error(
            coves.label, f"row {row}", "It has no cove, but others of its year have.", "Name its cove."
        )
    problems.raise_errors()
    rows["biomass_kg_ha"] = found / rows["recovery"]
    by_cove = rows.pivot_table("biomass_kg_ha", ["year", "cove"], "species", fill_value=0)
    return by_cove.groupby("year").mean().stack().rename("biomass_kg_ha").reset_index()


def across_years(biomass: pd.DataFrame, by: str) -> pd.DataFrame:
    """The lowest, mean and highest of yearly biomasses, and the standard error of the mean."""
    return biomass.groupby(by, sort=False)["biomass_kg_ha"].agg(
        low_kg_ha="min", mean_kg_ha="mean", high_kg_ha="max", se_kg_ha="sem", years="count"
    )


def surveyed_years(settings: PreySupply) -> dict[str, pd.DataFrame]:
    """For each survey that tells species apart: year, species and biomass."""
    surveys, problems = {}, Problems()
    if settings.coves:
        with problems.collecting():
            surveys["coves"] = cove_biomass(settings.coves)
    if (acoustics := settings.acoustics) and acoustics.species_shares:
        with problems.collecting():
            layers = add_surface(weighed_layers(acoustics), acoustics.surface_years)
            surveys["acoustics"] = split_between_species(layers, acoustics.species_shares)
    problems.raise_errors()
    return surveys


def standing_stocks(study: Study, settings: PreySupply) -> pd.DataFrame:
    """A row for each prey: its biomass in the lowest, the mean and the highest year, and where it is from."""
    surveys = {name: across_years(years, "species") for name, years in surveyed_years(settings).items()}
    rows, problems = {}, Problems()
    for prey, population in settings.populations.items():
        stock = population.standing_stock
        if stock.survey:
            with problems.collecting():
                rows[prey] = {**_from_survey(surveys, stock.survey, prey, study), "source": stock.survey}
        else:
            rows[prey] = {
                "low_kg_ha": stock.mean_kg_ha if stock.low_kg_ha is None else stock.low_kg_ha,
                "mean_kg_ha": stock.mean_kg_ha,
                "high_kg_ha": stock.high_kg_ha or stock.mean_kg_ha,
                "se_kg_ha": np.nan if stock.se_kg_ha is None else stock.se_kg_ha,
                "years": np.nan,
                "source": "study file",
            }
    problems.raise_errors()
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("prey").astype({"years": "Int64"})


def _from_survey(surveys: dict[str, pd.DataFrame], survey: str, prey: str, study: Study) -> pd.Series:
    if survey not in surveys:
        setting = "coves" if survey == "coves" else "acoustics.species_shares"
        what, fix = f"There is no biomass by species from {survey}.", f"Add `prey_supply.{setting}`."
    elif prey not in surveys[survey].index:
        what, fix = f"'{prey}' is not in that survey.", did_you_mean(prey, surveys[survey].index)
    elif surveys[survey].loc[prey, "mean_kg_ha"] == 0:
        what, fix = f"That survey found no {prey}.", "Give `mean_kg_ha` from another source."
    else:
        return surveys[survey].loc[prey]
    raise InputError(Problem(*locate_prey(study, prey, "standing_stock", "survey"), what, fix))


def locate_prey(study: Study, prey: str, *setting: str) -> tuple[str, str]:
    """The file and the place of one prey's setting."""
    return study.locate("prey_supply", "populations", prey, *setting)
