"""Checks of the raw surveys against the rest of a study."""

from collections.abc import Iterable

from piscivore.study.predators.periods import predator_periods
from piscivore.study.problems import InputError, Problems, did_you_mean
from piscivore.study.schema.study import Study
from piscivore.study.schema.surveys import Habitat, PreySurveys, Stomachs
from piscivore.study.surveys.diet import diet_check, seasonal_diets
from piscivore.study.surveys.gill_nets import predator_index
from piscivore.study.surveys.growth import survey_stanzas
from piscivore.study.surveys.habitat import profile_temperatures
from piscivore.study.surveys.prey import prey_index
from piscivore.study.surveys.settings import predators_with, surveys_of


def check_surveys(study: Study, problems: Problems) -> None:
    for name in predators_with(study, "growth", "stomachs", "gill_nets"):
        for work_out in (survey_stanzas, seasonal_diets, diet_check, predator_index):
            with problems.collecting():
                work_out(study, name)
    for name in study.predators:
        surveys, place = surveys_of(study, name), ("predators", name, "surveys")
        if surveys.habitat:
            _check_cohorts(
                study, [name], surveys.habitat.optimum_c, (*place, "habitat", "optimum_c"), problems
            )
            with problems.collecting():
                _check_oxygen(surveys.habitat, problems)
        if surveys.stomachs:
            named = [cohort for season in surveys.stomachs.seasons.values() for cohort in season.cohorts]
            _check_cohorts(study, [name], named, (*place, "stomachs", "seasons"), problems)
            with problems.collecting():
                _check_seasons(study, surveys.stomachs, (*place, "stomachs", "seasons"), problems)
    if study.prey_surveys:
        with problems.collecting():
            _check_prey(study, study.prey_surveys, problems)


def _check_cohorts(
    study: Study, predators: Iterable[str], named: Iterable[str], place: tuple[str, ...], problems: Problems
) -> None:
    try:
        known = (
            {cohort for name in predators for cohort in predator_periods(study, name)["cohort"]}
            if named
            else set()
        )
    except InputError:
        return  # the check of the predators reports it
    for cohort in sorted(set(named) - known):
        problems.error(*study.locate(*place), f"There is no cohort '{cohort}'.", did_you_mean(cohort, known))


def _check_oxygen(habitat: Habitat, problems: Problems) -> None:
    profiles = profile_temperatures(habitat)
    rows = profiles.index[~profiles["enough_oxygen"]].unique()
    if len(rows):
        what = f"No depth has enough oxygen in {len(rows)} of the profiles, first in this one."
        problems.warn(habitat.profiles.label, f"row {rows[0]}", what, "The fish are put where there is most.")


def _check_seasons(study: Study, stomachs: Stomachs, place: tuple[str, ...], problems: Problems) -> None:
    seasons = stomachs.seasons.values()
    if len({(season.date.month, season.date.day) for season in seasons}) < len(seasons):
        problems.error(*study.locate(*place), "Two seasons have the same date.", "Give each its own.")
    dates = stomachs.scored.read()["date"]
    unused = dates[~dates.dt.month.isin([month for season in seasons for month in season.months])]
    if len(unused):
        what = (
            f"Stomachs from {', '.join(unused.dt.month_name().unique())} fall in no season, and are left out."
        )
        problems.warn(stomachs.scored.label, f"row {unused.index[0]}", what, "Add those months to a season.")


def _check_prey(study: Study, surveys: PreySurveys, problems: Problems) -> None:
    if not study.predators:
        problems.error(
            *study.locate("prey_surveys"),
            "There is no predator to set the prey against.",
            "Add one, or remove this section.",
        )
        return
    _check_cohorts(study, study.predators, surveys.cohorts, ("prey_surveys", "cohorts"), problems)
    if surveys.published_responses:
        named = list(surveys.published_responses.read()["cohort"])
        _check_cohorts(study, study.predators, named, ("prey_surveys", "published_responses"), problems)
    known = set(study.prey.energy.read()["prey"]) if study.prey else {surveys.prey}
    if surveys.prey not in known:
        problems.error(
            *study.locate("prey_surveys", "prey"),
            f"There is no prey '{surveys.prey}'.",
            did_you_mean(surveys.prey, known),
        )
    prey_index(study)
