"""A yearly index of the main prey, from trawls."""

import pandas as pd

from piscivore.files.problems import InputError, Problem
from piscivore.model.survey_indices import trawl_density
from piscivore.settings.prey_surveys import Trawls
from piscivore.settings.study import Study
from piscivore.study.surveys.volumes import yearly_volume


def prey_index(study: Study) -> pd.DataFrame | None:
    """`year` and `biomass_kg`; from trawls, also the steps on the way."""
    surveys = study.prey_surveys
    if surveys and surveys.biomass:
        return surveys.biomass.read().dropna(subset="biomass_kg").sort_values("year", ignore_index=True)
    return _trawl_index(surveys.trawls) if surveys and surveys.trawls else None


def _trawl_index(trawls: Trawls) -> pd.DataFrame:
    tows = trawls.tows.read()
    tows["fish_per_m3"] = trawl_density(tows["number"], tows["filtered_m3"])
    index = (
        tows.groupby(["year", "site"], dropna=False)["fish_per_m3"].mean().groupby("year").mean().to_frame()
    )
    index["volume_m3"] = yearly_volume(trawls.volumes, index.index, trawls.relative_density)
    index["number"] = index["fish_per_m3"] * index["volume_m3"]
    index["biomass_kg"] = (
        index["number"] * (trawls.mean_weight_g or _mean_weight_g(tows, trawls.tows.label)) / 1000
    )
    return index.reset_index()


def _mean_weight_g(tows: pd.DataFrame, label: str) -> float:
    """One weight for all years, since few surveys weigh every year's catch (Vatland et al. 2008)."""
    weighed = tows[tows["mean_weight_g"].notna() & (tows["number"] > 0)]
    if weighed.empty:
        fix = "Fill it for some tows, or set prey_surveys.trawls.mean_weight_g."
        raise InputError(Problem(label, "column mean_weight_g", "No catch was weighed.", fix))
    totals = (
        weighed.assign(catch_g=weighed["number"] * weighed["mean_weight_g"])
        .groupby("year")[["catch_g", "number"]]
        .sum()
    )
    return float((totals["catch_g"] / totals["number"]).mean())
