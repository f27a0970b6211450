"""An estimate of density or biomass, or one for several ages, as the number of each cohort."""

import numpy as np
import pandas as pd

from piscivore.files.problems import InputError, Problem
from piscivore.model.arrays import Floats
from piscivore.settings.abundance import ESTIMATES
from piscivore.settings.study import Study
from piscivore.study.predators.fish_sample import on_curve, samples
from piscivore.study.predators.selection import Rows, describe
from piscivore.study.predators.weight_at_age import mean_sizes

NOMINAL, NOMINAL_FISH = "for each 1,000", 1000
_LIMITS = ("", "lower_", "upper_")


def as_totals(study: Study, estimates: Rows) -> pd.DataFrame:
    """The rows with `number` and its limits for the whole water: in fish, or in grams where `is_biomass`."""
    names = [f"{limit}{name}" for name in ESTIMATES for limit in _LIMITS]
    frame = estimates.frame.reindex(columns=list(dict.fromkeys([*estimates.frame, *names])))
    frame["is_biomass"] = False
    for name, (kind, per_ha) in list(ESTIMATES.items())[1:]:
        its = frame["number"].isna() & frame[name].notna()
        if its.any() and per_ha and not study.area_ha:
            what, fix = "It is given for a hectare, and the water's area is not known.", "Set area_ha."
            raise InputError(Problem(estimates.label, f"row {its.idxmax()}", what, fix))
        times = (study.area_ha or 1 if per_ha else 1) * (1000 if kind == "biomass" else 1)
        for limit in _LIMITS if its.any() else ():
            frame.loc[its, f"{limit}number"] = times * frame[f"{limit}{name}"].fillna(frame[f"{limit}number"])
        frame.loc[its, "is_biomass"] = kind == "biomass"
    return frame


def is_nominal(study: Study, name: str) -> bool:
    """Return whether the predator's results are for each 1,000 fish, for lack of an estimate."""
    return lacks_estimate(study, name) and not has_own_numbers(study, name)


def has_own_numbers(study: Study, name: str) -> bool:
    """Return whether an analyst has given every cohort of the predator another number."""
    return "numbers" in study.edits and name in study.edits["numbers"].replaced


def lacks_estimate(study: Study, name: str) -> bool:
    """Return whether the predator's files give a sample's ages, and no estimate of its number."""
    predator, table = study.predators[name], study.predators[name].abundance.numbers
    if not on_curve(predator) or predator.coves or (predator.surveys and predator.surveys.gill_nets):
        return False
    return table is None or bool(table.read()[list(ESTIMATES)].isna().all(axis=None))


def per_unit(fish: Floats, weight_g: Floats, is_biomass: bool) -> Floats:
    """Each cohort's number for one fish, or one gram, of an estimate, from their relative numbers."""
    return fish / (fish * (weight_g if is_biomass else 1)).sum(axis=-1, keepdims=True)


def relative_numbers(study: Study, estimate: Rows, cohorts: pd.DataFrame, yearly_rate: Floats) -> Floats:
    """How an estimate is shared among the cohorts, each given by its first period.

    That is as the sampled fish are. Without a sample, it is as in a steady population that dies at these
    rates.
    """
    predator, row = study.predators[cohorts["predator"].iloc[0]], estimate.frame.iloc[0]
    sizes, from_length_mm = predator.weight_at_age, np.nan_to_num(row["from_length_mm"])
    if from_length_mm and not on_curve(predator):
        what, fix = "It takes a growth curve to tell which ages are so long.", "Give from_age instead."
        raise InputError(Problem(estimate.label, estimate.place(), what, fix))
    if len(cohorts) == 1:
        return np.ones(1)
    if on_curve(predator):
        caught = pd.concat(
            one.cohorts().assign(fish=one.fish_by_age(from_length_mm)) for one in samples(predator)
        )
        fish = cohorts[["cohort", "year"]].merge(caught, how="left")["fish"].to_numpy()
    elif sizes and sizes.fish:
        caught = mean_sizes(predator).groupby(["age", "sex"], dropna=False, as_index=False)["fish"].sum()
        fish = (
            cohorts[["age", "sex"]]
            .merge(caught.astype({"sex": "str"}), how="left")["fish"]
            .fillna(0)
            .to_numpy()
        )
    elif (
        cohorts["age"].notna().all()
        and cohorts["age"].is_unique
        and row.filter(["cohort", "age"]).isna().all()
    ):
        age = cohorts["age"].to_numpy(float)
        every, order = np.arange(age.min(), age.max()), np.argsort(age)
        deaths = np.cumsum([0, *np.interp(every, age[order], yearly_rate[order])])
        fish = np.exp(-deaths[(age - age.min()).astype(int)])
    else:
        what = f"One number applies to several cohorts, and would be counted for each: {describe(cohorts)}."
        raise InputError(Problem(estimate.label, estimate.place(), what, "Give a row to each cohort."))
    if not fish.sum() > 0:
        what, fix = "None of the sampled fish is so old or so long.", "Check from_age and from_length_mm."
        raise InputError(Problem(estimate.label, estimate.place(), what, fix))
    return fish
