"""Checks of the raw surveys against the rest of a study."""

from collections.abc import Iterator
from functools import cache

from piscivore.files.problems import Problems, did_you_mean
from piscivore.settings.study import Study
from piscivore.settings.surveys import Habitat, PreySurveys, Stomachs
from piscivore.study.predators.diet import prey_names
from piscivore.study.predators.periods import predator_periods
from piscivore.study.surveys.diet import diet_check, seasonal_diets
from piscivore.study.surveys.gill_nets import predator_index, prey_index
from piscivore.study.surveys.growth import survey_stanzas
from piscivore.study.surveys.habitat import profile_temperatures
from piscivore.study.surveys.settings import predators_with, surveys_of


def check_surveys(study: Study, problems: Problems) -> None:
    """Work out all that the study's surveys give, and add the errors and warnings to `problems`."""
    for name in predators_with(study, "growth", "stomachs", "gill_nets"):
        for work_out in (survey_stanzas, seasonal_diets, diet_check, predator_index):
            with problems.collecting():
                work_out(study, name)
    for name in study.predators:
        surveys = surveys_of(study, name)
        if surveys.habitat:
            with problems.collecting():
                _check_oxygen(surveys.habitat, problems)
        if surveys.stomachs:
            with problems.collecting():
                _check_seasons(study, name, surveys.stomachs, problems)
    if study.prey_surveys:
        with problems.collecting():
            prey_index(study)
        with problems.collecting():
            _check_prey(study, study.prey_surveys, problems)
    with problems.collecting():
        _check_cohorts(study, problems)


def _named_cohorts(study: Study) -> Iterator[tuple[str, list[str], tuple[str, ...]]]:
    """Yield each cohort that a survey setting names, the predators that may have it, and the setting."""
    for name in study.predators:
        surveys = surveys_of(study, name)
        place = "predators", name, "surveys"
        if surveys.habitat:
            for cohort in surveys.habitat.optimum_c:
                yield cohort, [name], (*place, "habitat", "optimum_c")
        if surveys.stomachs:
            for season, setting in surveys.stomachs.seasons.items():
                for cohort in setting.cohorts:
                    yield cohort, [name], (*place, "stomachs", "seasons", season)
    if study.prey_surveys and study.predators:
        for cohort in study.prey_surveys.cohorts:
            yield cohort, list(study.predators), ("prey_surveys", "cohorts")
        if study.prey_surveys.published_responses:
            for cohort in study.prey_surveys.published_responses.read()["cohort"]:
                yield cohort, list(study.predators), ("prey_surveys", "published_responses")


def _check_cohorts(study: Study, problems: Problems) -> None:
    """Add an error for each cohort that a survey setting names and no predator has."""
    cohorts_of = cache(lambda name: set(predator_periods(study, name)["cohort"]))
    for cohort, predators, setting in _named_cohorts(study):
        known = set().union(*map(cohorts_of, predators))
        if cohort not in known:
            problems.error(
                *study.locate(*setting), f"There is no cohort '{cohort}'.", did_you_mean(cohort, known)
            )


def _check_oxygen(habitat: Habitat, problems: Problems) -> None:
    """Warn of profiles in which no depth has enough oxygen for the fish."""
    profiles = profile_temperatures(habitat)
    rows = profiles.index[~profiles["enough_oxygen"]].unique()
    if len(rows):
        what = f"No depth has enough oxygen in {len(rows)} of the profiles, first in this one."
        problems.warn(habitat.profiles.label, f"row {rows[0]}", what, "The fish are put where there is most.")


def _check_seasons(study: Study, name: str, stomachs: Stomachs, problems: Problems) -> None:
    """Check that the seasons of a predator's scored stomachs have distinct dates, and miss no stomach."""
    if stomachs.scored is None:
        return
    seasons = stomachs.seasons.values()
    if len({season.date for season in seasons}) < len(seasons):
        place = study.locate("predators", name, "surveys", "stomachs", "seasons")
        problems.error(*place, "Two seasons have the same date.", "Give each its own.")
    dates = stomachs.scored.read()["date"]
    unused = dates[~dates.dt.month.isin([month for season in seasons for month in season.months])]
    if len(unused):
        what = (
            f"Stomachs from {', '.join(unused.dt.month_name().unique())} fall in no season, and are left out."
        )
        problems.warn(stomachs.scored.label, f"row {unused.index[0]}", what, "Add those months to a season.")


def _check_prey(study: Study, surveys: PreySurveys, problems: Problems) -> None:
    """Add an error if the prey surveys have no predator, or name a prey that the study lacks."""
    if not study.predators:
        what = "There is no predator to set the prey against."
        problems.error(*study.locate("prey_surveys"), what, "Add one, or remove this section.")
    elif study.prey:
        known = prey_names(study)
        if surveys.prey not in known:
            what = f"There is no prey '{surveys.prey}'."
            problems.error(*study.locate("prey_surveys", "prey"), what, did_you_mean(surveys.prey, known))
