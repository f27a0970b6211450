"""A predator population's consumption by year, as a covariate of the food web."""

import pandas as pd

from piscivore.files.problems import InputError, Problem, Problems, did_you_mean
from piscivore.files.raw_cells.text import quoted
from piscivore.settings.food_web import WebConsumption
from piscivore.settings.study import Study
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.checks import check_predators
from piscivore.study.predators.feeding import fit_schedule
from piscivore.study.predators.population import population_consumption
from piscivore.study.study_file import read_study
from piscivore.study.survey_checks import check_surveys


def consumption_by_cohort(study: Study, settings: WebConsumption) -> pd.DataFrame:
    """Kilograms of the named prey eaten, with a row for each year and a column for each cohort.

    Only cohorts that have an abundance in every year are kept: the others would put a false step in the
    total. A year in which a fit failed is blank.
    """

    def refusal(setting: str, what: str, fix: str) -> InputError:
        return InputError(Problem(*study.locate("food_web", "consumption", setting), what, fix))

    source = _source_study(study, settings)
    if settings.predator not in source.predators:
        fix = (
            did_you_mean(settings.predator, source.predators)
            if source.predators
            else "Set `study` to one that has."
        )
        raise refusal("predator", f"{source.label} has no predator {quoted(settings.predator)}.", fix)
    eaten = population_consumption(source, fit_schedule(build_schedule(source)))
    eaten = eaten[eaten.predator == settings.predator].dropna(subset="year")
    years = eaten.groupby("cohort").year.transform("nunique")
    lasting = eaten[years == eaten.year.nunique()]
    if lasting.empty:
        what = f"In {source.label}, no cohort of this predator has an abundance in every year."
        raise refusal("predator", what, "Give its stanzas and its numbers the same run of years.")
    for prey in settings.prey:
        if prey not in set(lasting.prey):
            raise refusal(
                "prey", f"The predator does not eat {quoted(prey)}.", did_you_mean(prey, lasting.prey)
            )
    chosen = lasting[lasting.prey.isin(settings.prey)].astype({"year": int})
    return chosen.groupby(["year", "cohort"]).consumption_kg.sum(skipna=False).unstack()


def _source_study(study: Study, settings: WebConsumption) -> Study:
    """Another study is checked only for what its predators need: its own food web may name this one."""
    if settings.study is None or settings.study.samefile(study.path):
        return study
    problems = Problems()
    source = read_study(settings.study, (check_predators, check_surveys), problems)
    problems.raise_errors()
    assert source is not None
    return source
