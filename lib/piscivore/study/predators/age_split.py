"""How one estimate of a predator's number or biomass is split among the cohorts that it covers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from piscivore.files.problems import InputError, Problem
from piscivore.model.arrays import Floats
from piscivore.settings.predators import Predator
from piscivore.study.predators.fish_sample import Sample, samples
from piscivore.study.predators.selection import Rows, describe
from piscivore.study.predators.weight_at_age import mean_sizes


@dataclass(frozen=True)
class AgeSplit:
    """One predator's way to split its estimates. Its sample is read once, however many they are.

    In every method, `estimate` is one row of the abundance table, `cohorts` has the first period of each
    cohort that the row covers, and `yearly_rate` is each cohort's instantaneous mortality.
    """

    predator: Predator

    def shares(self, estimate: Rows, cohorts: pd.DataFrame, yearly_rate: Floats) -> Floats:
        """Return each cohort's number of fish for one fish of the estimate, or for one gram of a biomass."""
        is_biomass = estimate.frame["is_biomass"].iloc[0]
        fish = self.relative_numbers(estimate, cohorts, yearly_rate)
        return per_unit(fish, cohorts["start_weight_g"].to_numpy(), is_biomass)

    def relative_numbers(self, estimate: Rows, cohorts: pd.DataFrame, yearly_rate: Floats) -> Floats:
        """Return how many fish each cohort has beside the others, on any scale.

        The way to split is chosen here: as the sampled fish are, or without a sample as in a steady
        population. Raises InputError where neither can be had.
        """
        row = estimate.frame.iloc[0]
        from_length_mm = np.nan_to_num(row["from_length_mm"])
        if from_length_mm and not self._samples:
            what = "It takes a growth curve to tell which ages are so long."
            raise InputError(Problem(estimate.label, estimate.place(), what, "Give from_age instead."))
        if len(cohorts) == 1:
            return np.ones(1)

        sizes = self.predator.weight_at_age
        has_distinct_ages = cohorts["age"].notna().all() and cohorts["age"].is_unique
        names_no_cohort = row.filter(["cohort", "age"]).isna().all()
        if self._samples:
            fish = self._by_age_length_key(cohorts, from_length_mm)
        elif sizes and sizes.fish:
            fish = self._by_aged_fish(cohorts)
        elif has_distinct_ages and names_no_cohort:
            fish = steady_numbers(cohorts["age"].to_numpy(float), yearly_rate)
        else:
            what = (
                f"One number applies to several cohorts, and would be counted for each: {describe(cohorts)}."
            )
            raise InputError(Problem(estimate.label, estimate.place(), what, "Give a row to each cohort."))

        if not fish.sum() > 0:
            what = "None of the sampled fish is so old or so long."
            fix = "Check from_age and from_length_mm."
            raise InputError(Problem(estimate.label, estimate.place(), what, fix))
        return fish

    def _by_age_length_key(self, cohorts: pd.DataFrame, from_length_mm: float) -> Floats:
        """Return the measured fish of at least this length that the age-length key gives each cohort."""
        caught = pd.concat(
            sample.cohorts().assign(fish=sample.fish_by_age(from_length_mm)) for sample in self._samples
        )
        return cohorts[["cohort", "year"]].merge(caught, how="left")["fish"].to_numpy()

    def _by_aged_fish(self, cohorts: pd.DataFrame) -> Floats:
        """Return the sampled fish of each cohort's age and sex, all years together."""
        return cohorts[["age", "sex"]].merge(self._aged_fish, how="left")["fish"].fillna(0).to_numpy()

    @cached_property
    def _samples(self) -> list[Sample]:
        """Return the samples behind the predator's growth curves, which are none if it has no curve."""
        return samples(self.predator)

    @cached_property
    def _aged_fish(self) -> pd.DataFrame:
        """Return how many `fish` of each `age` and `sex` were sampled."""
        by_class = mean_sizes(self.predator).groupby(["age", "sex"], dropna=False, as_index=False)
        return by_class["fish"].sum().astype({"sex": "str"})


def steady_numbers(age: Floats, yearly_rate: Floats) -> Floats:
    """Return the fish of each age for one of the youngest, with even recruitment and these mortality rates.

    An age that is not listed dies at a rate between those of its neighbours.
    """
    order = np.argsort(age)
    rate_at_every_age = np.interp(np.arange(age.min(), age.max()), age[order], yearly_rate[order])
    deaths = np.cumsum([0, *rate_at_every_age])
    return np.exp(-deaths[(age - age.min()).astype(int)])


def per_unit(fish: Floats, weight_g: Floats, is_biomass: bool) -> Floats:
    """Return the relative numbers `fish`, scaled to add up to one fish, or to one gram if `is_biomass`.

    The cohorts lie along the last axis, and `weight_g` is the weight of one fish of each.
    """
    amount = fish * weight_g if is_biomass else fish
    return fish / amount.sum(axis=-1, keepdims=True)
