"""The one figure that a study's first page opens with, without its interval."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from piscivore.files.problems import InputError, Problem
from piscivore.settings.study import Study
from piscivore.study.growth_potential.all_years import over_years
from piscivore.study.growth_potential.comparison import ranking
from piscivore.study.growth_potential.inputs import read_waters
from piscivore.study.growth_potential.waters import MEASURED, PROJECTED
from piscivore.study.predators.abundance import NOMINAL, is_nominal, numbers_alive, start_numbers
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.feeding import fit_schedule
from piscivore.study.tagged.groups import fit_groups
from piscivore.study.tagged.intervals import fit_intervals, pair_captures, read_captures
from piscivore.study.temperature_series import place_names
from piscivore.study.uncertainty.mean_year import periods_in_mean_year

_NEARLY_A_YEAR_DAYS = 360


@dataclass(frozen=True)
class Answer:
    """A figure, NaN where nothing could be fitted, and its unit in words."""

    value: float
    unit: str
    unfitted: frozenset[str] = frozenset()
    """The cohorts, each with its year, that the figure lacks because no feeding gives their growth."""
    cohort: str | None = None
    """The cohort, where the figure is for one fish."""
    parts: dict[str, float] = field(default_factory=dict)
    """The same figure for each prey, or for each place."""


def answer(study: Study, predator: str | None = None) -> float:
    """Return the figure that the study's first page opens with.

    Parameters
    ----------
    study : Study
        A study of predators, of tagged fish or of growth potential; the first of these that it has counts.
    predator : str, optional
        Whose figure is wanted. The first predator's unless given.

    Returns
    -------
    float
        Kilograms of all prey in the mean year (for one fish of the cohort that eats most, where there are
        no numbers), the mean p of tagged fish, or the end weight in g at the best place. NaN if no fit
        succeeded.
    """
    if not (found := questions(study)):
        fix = "Add predators, tagged or growth_potential."
        raise InputError(Problem(study.label, "", "It asks nothing that has a single answer.", fix))
    return answer_of(found[0] if predator is None else only_predator(study, predator)).value


def questions(study: Study) -> list[Study]:
    """Return the study cut down to each thing that has an answer: each predator, and each other section."""
    found = [only_predator(study, name) for name in study.predators]
    if study.tagged:
        found.append(study.model_copy(update={"predators": {}, "growth_potential": None}))
    if study.growth_potential:
        found.append(study.model_copy(update={"predators": {}, "tagged": None}))
    return found


def only_predator(study: Study, name: str) -> Study:
    """Return the study without its other predators, tagged fish and growth potential."""
    predators = {name: study.predators[name]}
    return study.model_copy(update={"predators": predators, "tagged": None, "growth_potential": None})


def answer_of(question: Study, cohort: str | None = None) -> Answer:
    """Return the answer to one of `questions`. A figure for one fish is for `cohort`, if that is given."""
    if question.predators:
        return _prey_eaten(question, cohort)
    if question.tagged:
        return _mean_p(question)
    return _end_weight(question)


def _prey_eaten(study: Study, cohort: str | None) -> Answer:
    """Return the kilograms that a study's one predator eats in a mean year, or what one fish eats if none is
    counted.
    """
    schedule = build_schedule(study)
    alive = numbers_alive(study, schedule.periods)
    one_fish_g, eaten_g = np.empty((2, len(schedule.periods)))
    by_prey_g = np.empty((len(schedule.prey), len(schedule.periods)))
    for positions, block in schedule.blocks():
        feeding = fit_schedule(block)
        in_block = alive[: len(block.running)].take(positions, axis=1)
        one_fish_g[positions] = feeding.consumption_g.sum(axis=0)
        eaten_g[positions] = (feeding.consumption_g * in_block).sum(axis=0)
        by_prey_g[:, positions] = feeding.eaten_by_prey_g(in_block)
    periods = schedule.periods.assign(number=alive[0], one_fish_kg=one_fish_g / 1000, eaten_kg=eaten_g / 1000)
    failed = periods["one_fish_kg"].isna()
    periods["fitted"] = ~failed.groupby([periods["cohort"], periods["year"]], dropna=False).transform("any")
    covered = periods_in_mean_year(periods.dropna(subset="number"))
    if covered.empty:
        return _one_fish(periods, cohort)
    unit = _kg_in(covered)
    (name,) = study.predators
    if is_nominal(study, name) and start_numbers(study, periods)["basis"].dropna().eq(NOMINAL).all():
        unit += " for each 1,000 fish"
    years = covered["year"].nunique(dropna=False)
    by_prey_kg = by_prey_g[:, covered.index].sum(axis=1) / 1000 / years
    return Answer(
        float(covered["eaten_kg"].sum() / years),
        unit,
        _unfitted(periods.dropna(subset="number")),
        parts=dict(zip(schedule.prey, by_prey_kg.tolist(), strict=True)),
    )


def _one_fish(periods: pd.DataFrame, cohort: str | None) -> Answer:
    """Return the kilograms that one fish of `cohort` eats in a mean year; by default, of the cohort that eats
    most.
    """
    yearly_kg = periods[periods["fitted"]].groupby(["cohort", "year"], dropna=False)["one_fish_kg"].sum()
    mean_kg = yearly_kg.groupby("cohort").mean()
    if mean_kg.empty:
        return Answer(float("nan"), "kg", _unfitted(periods))
    cohort = cohort if cohort in set(periods["cohort"]) else str(mean_kg.idxmax())
    of_cohort = periods[periods["cohort"] == cohort]
    unit = f"{_kg_in(of_cohort)} for one fish ({cohort})"
    return Answer(float(mean_kg.get(cohort, float("nan"))), unit, _unfitted(of_cohort), cohort)


def _kg_in(periods: pd.DataFrame) -> str:
    """Return the unit of a total over these periods: a year's kilograms, or those of the days studied."""
    days = periods.groupby(["year", "cohort"], dropna=False)["days"].sum()
    return "kg a year" if days.max() >= _NEARLY_A_YEAR_DAYS else "kg over the days studied"


def _unfitted(periods: pd.DataFrame) -> frozenset[str]:
    """Return the name and year of each cohort among these periods whose fit failed."""
    failed = periods[~periods["fitted"]]
    return frozenset(
        cohort if pd.isna(year) else f"{cohort} in {year}"
        for cohort, year in zip(failed["cohort"], failed["year"], strict=True)
    )


def _mean_p(study: Study) -> Answer:
    """Return the mean p of all the study's tagged fish."""
    model = fit_groups(study, fit_intervals(study, pair_captures(study, read_captures(study))))
    if not len(model.rows):
        return Answer(float("nan"), "mean p")
    by_site = model.means().drop_duplicates("site").set_index("site")["p"]  # each site's first row is its all
    parts = by_site[model.rows["site"].unique()].to_dict()
    return Answer(float(by_site.iloc[0]), "mean p", parts=parts)


def _end_weight(study: Study) -> Answer:
    """Return the mean end weight over the years at the best place, as measured and at the first feeding."""
    waters = read_waters(study)
    runs = waters.runs()
    # A projection is kept because it may shorten the dates over which places are compared.
    runs = runs[(runs["feeding"] == runs["feeding"].iloc[0]) & runs["climate"].isin([MEASURED, PROJECTED])]
    places = over_years(ranking(waters, waters.grow(runs)))
    measured = places[places["climate"] == MEASURED]
    end_g = measured["end_weight_g"]
    by_place = dict(zip(place_names(measured), end_g.fillna(0), strict=True)) if len(measured) > 1 else {}
    return Answer(float(end_g.iloc[0]), "g at the end", parts=by_place)
