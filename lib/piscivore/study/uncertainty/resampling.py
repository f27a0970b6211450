"""Errors that are measured, by resampling the fish and the stomachs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from piscivore.model.arrays import Floats
from piscivore.model.changes import Error, Term
from piscivore.settings.study import Study
from piscivore.study.predators.abundance import counted_numbers, estimated_cohorts, per_unit
from piscivore.study.predators.feeding import Schedule
from piscivore.study.predators.fish_sample import Sample, samples
from piscivore.study.predators.selection import period_dates
from piscivore.study.predators.stomachs import stomach_sample

FISH, STOMACHS = "sample of fish", "sample of stomachs"
# Each draw takes one of so many.
RESAMPLES = 1000


def resampled_errors(study: Study, schedule: Schedule) -> Iterator[tuple[str, str, Error]]:
    """Each predator, what of it was sampled, and the error."""
    for number, name in enumerate(study.predators):
        its = np.flatnonzero(schedule.periods["predator"] == name)
        for at, (kind, terms) in enumerate({FISH: _of_fish, STOMACHS: _of_stomachs}.items()):
            random = np.random.default_rng([study.seed, number, at, RESAMPLES])
            if len(its) and (found := tuple(terms(study, schedule, its, random))):
                yield name, kind, Error(f"{kind} ({name})", 1, found)


def follows_sample(study: Study, predator: str, frame: str) -> bool:
    """Return whether a frame is still what the predator's sample gives, or that times one number.

    Only then does resampling say how far it may be wrong.
    """
    return frame not in study.edits or predator not in study.edits[frame].reshaped


def _term(name: str, factors: Floats, row: np.ndarray, its: np.ndarray, periods: int) -> Term:
    """`factors` is (..., rows, resamples), and `row` that of each of `its` periods. Others get 1."""
    rows = np.full(periods, -1)
    rows[its] = row
    padded = np.pad(factors, [(0, 0)] * (factors.ndim - 2) + [(0, 1), (0, 0)], constant_values=1)
    return Term(name, "resample", np.zeros(periods, int), padded, row=rows)


def _of_fish(
    study: Study, schedule: Schedule, its: np.ndarray, random: np.random.Generator
) -> Iterator[Term]:
    periods = schedule.periods
    name = periods["predator"].iloc[its[0]]
    if not (found := samples(study.predators[name])):
        return
    counts, first_age = counted_numbers(study, name), study.predators[name].abundance.catch_curve_from_age
    lengths_mm = sorted({0.0, *(counts.frame["from_length_mm"].dropna() if counts else ())})
    cohorts = pd.concat([one.cohorts() for one in found], ignore_index=True).reset_index()
    row = periods.iloc[its][["cohort", "year"]].merge(cohorts, how="left")["index"].to_numpy()
    # (quantities, its periods, the sample itself and then each resample)
    refits = np.concatenate([_refits(one, first_age, lengths_mm, random) for one in found], axis=1)[:, row]
    numbers = np.ones_like(refits[0])
    for count, members in estimated_cohorts(counts, periods, its) if counts else ():
        at, estimate = np.searchsorted(its, np.concatenate(members)), count.frame.iloc[0]
        fish = refits[3 + lengths_mm.index(np.nan_to_num(estimate["from_length_mm"])), at]
        fish = np.where(fish.any(axis=0) & (len(at) > 1), fish, 1)
        numbers[at] = per_unit(fish.T, refits[0, at].T, estimate["is_biomass"]).T
    changed: dict[str, Floats] = {}
    if follows_sample(study, name, "growth"):
        changed |= {"start_weight": refits[0], "end_weight": refits[1]}
    if first_age is not None:
        changed["mortality"] = refits[2]
    if follows_sample(study, name, "numbers"):
        changed["abundance"] = numbers
    for target, values in changed.items():
        factors = np.divide(
            values[:, 1:], values[:, :1], out=np.ones_like(values[:, 1:]), where=values[:, :1] > 0
        )
        yield _term(target, factors, np.arange(len(its)), its, len(periods))


def _refits(
    sample: Sample, first_age: int | None, lengths_mm: list[float], random: np.random.Generator
) -> Floats:
    """By age: the start and end weight, the mortality, and the fish from each length on."""
    found: list[list[Floats]] = []
    drawn = sample
    while len(found) <= RESAMPLES:
        try:
            ages = drawn.ages()
        except ValueError:  # a resample of a few fish may miss all but two ages
            drawn = sample.resampled(random)
            continue
        rate = 1.0 if first_age is None else -np.log(ages.survival(first_age))
        if np.isfinite(rate):
            longer = map(drawn.fish_by_age, lengths_mm[1:])
            found.append(
                [ages.weight_g(), ages.weight_g(1), np.full(len(ages.age), rate), ages.fish, *longer]
            )
        drawn = sample.resampled(random)
    return np.moveaxis(np.array(found), 0, -1)


def _of_stomachs(
    study: Study, schedule: Schedule, its: np.ndarray, random: np.random.Generator
) -> Iterator[Term]:
    periods = schedule.periods
    name = periods["predator"].iloc[its[0]]
    sample = stomach_sample(study, name)
    if sample is None or len(sample.prey) < 2 or not follows_sample(study, name, "diet"):
        return
    stomachs, shares = len(sample.contents), sample.shares()[..., None]
    drawn = np.stack(
        list(map(sample.shares, random.multinomial(stomachs, [1 / stomachs] * stomachs, RESAMPLES))), -1
    )
    moved = np.divide(
        drawn, shares, out=np.ones_like(drawn), where=(shares > 0) & drawn.any(axis=2, keepdims=True)
    )
    eaten = [prey in schedule.prey for prey in sample.prey]
    seasons = diet_seasons(study, periods).max() + 1
    factors = np.ones((max(seasons, len(moved)), len(schedule.prey), len(sample.sizes), RESAMPLES))
    factors[: len(moved), np.isin(schedule.prey, sample.prey)] = moved[:, :, eaten].swapaxes(1, 2)
    size = periods["age"].iloc[its].map(sample.size_of_age).fillna(0).to_numpy(int)
    yield _term("seasonal_diet", factors[:seasons], size, its, len(periods))


def diet_seasons(study: Study, periods: pd.DataFrame) -> np.ndarray:
    """By day and period: the season of stomachs whose diet holds; 0 where the diet has another source."""
    seasons = np.zeros((1, len(periods)), np.int8)
    for name in study.predators:
        if sample := stomach_sample(study, name):
            month = period_dates(periods).astype("datetime64[M]").astype(int) % 12
            seasons = np.where(periods["predator"] == name, sample.season_of_month()[month], seasons)
    return seasons
