"""Yearly length-weight fits, and the growth of each stage, from surveyed fish."""

from dataclasses import asdict

import pandas as pd

from piscivore.files.checked_tables import TYPICAL_YEAR
from piscivore.files.problems import InputError, Problem
from piscivore.model.growth import (
    ADULT,
    SUBADULT,
    YOUNG,
    annual_growth,
    day_reaching_length,
    fill_thin_years,
    life_stage,
    season_weights,
    weight_from_length,
)
from piscivore.settings.study import Study
from piscivore.settings.surveys import PredatorSurveys, StageGrowth
from piscivore.study.calendar import next_on, year_starts
from piscivore.study.length_weight import FEWEST_WEIGHED, fit_weighed, too_few_weighed
from piscivore.study.surveys.settings import adult_length_mm, setting_problem, surveys_of

# Sizes with a smaller standard deviation are all the same, but for rounding.
_LEAST_SPREAD = 1e-9
FIT_COLUMNS = ["year", "a", "b", "r_squared", "n"]
WEIGHTS = ["start_weight_g", "end_weight_g"]


def yearly_length_weight(surveys: PredatorSurveys) -> pd.DataFrame:
    """Return `a`, `b`, `r_squared` and `n` for each year that has a given fit or enough weighed fish.

    They describe weight (g) = a x length (mm)^b. A given fit takes the place of that year's fish.
    """
    fits = []
    if surveys.length_weight:
        fits = surveys.length_weight.read()[FIT_COLUMNS].to_dict("records")
    if surveys.fish:
        fish = surveys.fish.read().dropna(subset="weight_g")
        sizes = fish[["length_mm", "weight_g"]].to_numpy()
        for year, rows in fish.groupby("year").indices.items():
            if len(rows) >= FEWEST_WEIGHED and sizes[rows].std(axis=0).min() > _LEAST_SPREAD:
                length_mm, weight_g = sizes[rows].T
                fits.append({"year": year, **asdict(fit_weighed(length_mm, weight_g))})
    frame = pd.DataFrame(fits, columns=FIT_COLUMNS)
    frame = frame.astype({"year": int, "a": float, "b": float, "n": "Int64"})
    return frame.drop_duplicates("year").sort_values("year", ignore_index=True)


def _weights_at(length_mm: pd.Series, year: pd.Series, fits: pd.DataFrame) -> pd.Series:
    """Return the weight (g) at each length, by the fit of its year or of the nearest year that has one."""
    fit = fits.set_index("year").reindex(year.to_numpy(int), method="nearest")
    return pd.Series(weight_from_length(length_mm, fit["a"], fit["b"]), index=length_mm.index)


def age_classes(study: Study, name: str) -> pd.DataFrame | None:
    """Return the number `n`, mean size, stage and past year's growth of each age with enough fish, by year.

    The result is None if the predator's surveys have no setting `growth`.
    """
    surveys = surveys_of(study, name)
    if surveys.growth is None:
        return None
    if surveys.fish is None:
        raise InputError(
            setting_problem(
                study, name, "fish", "It is missing, and `growth` needs it.", "Add the aged fish."
            )
        )
    fish = surveys.fish.read()
    fits = yearly_length_weight(surveys)
    if fits.empty:
        weighed = max(fish.groupby("year")["weight_g"].count(), default=0)
        which = "The year with the most"
        raise InputError(too_few_weighed(weighed, surveys.fish.label, "surveys.length_weight", which))
    fish = fish.dropna(subset="age")
    fish["weight_g"] = fish["weight_g"].fillna(_weights_at(fish["length_mm"], fish["year"], fits))
    means = fish.groupby(["year", "age"]).agg(
        n=("age", "size"), length_mm=("length_mm", "mean"), weight_g=("weight_g", "mean")
    )
    means = means[means["n"] >= surveys.growth.fewest_fish]
    means = means.assign(growth_g=annual_growth(means["weight_g"])).reset_index()
    if means["growth_g"].isna().all():
        what = f"No year class has {surveys.growth.fewest_fish} aged fish in two years running."
        raise InputError(
            Problem(surveys.fish.label, "column age", what, "Add ages, or lower growth.fewest_fish.")
        )
    return means.assign(
        cohort=life_stage(means["age"] == 0, means["length_mm"], adult_length_mm(study, name))
    )


def _older_stage(classes: pd.DataFrame, growth: StageGrowth) -> pd.DataFrame:
    """Return one stage's weight at the start and end of each year's season, from its `age_classes`."""
    weights = {
        year: season_weights(ages["weight_g"], ages["growth_g"], ages["n"], growth.seasonal_share)
        for year, ages in classes.groupby("year")
    }
    by_year = pd.DataFrame.from_dict(weights, orient="index", columns=WEIGHTS)
    return fill_thin_years(by_year).assign(start_day=1.0)


def _young(classes: pd.DataFrame, growth: StageGrowth, fits: pd.DataFrame) -> pd.DataFrame:
    """Return age 0's start and end weight in each year in which it outgrew its start length.

    `start_day` is the day of the season on which it reaches that length.
    """
    first = growth.season_starts.in_year(TYPICAL_YEAR)
    days = (next_on(growth.season_ends.month, growth.season_ends.day, first) - first).days + 1
    sizes = fill_thin_years(classes.set_index("year")[["length_mm", "weight_g"]])
    sizes = sizes[sizes["length_mm"] > growth.young_start_length_mm]
    start_mm = pd.Series(growth.young_start_length_mm, index=sizes.index)
    start_day = day_reaching_length(growth.young_start_length_mm, sizes["length_mm"], days)
    return sizes[["filled"]].assign(
        start_weight_g=_weights_at(start_mm, sizes.index.to_series(), fits),
        end_weight_g=sizes["weight_g"],
        start_day=start_day.round().clip(min=1),
    )


def survey_stanzas(study: Study, name: str) -> pd.DataFrame | None:
    """Return the dates and weights of each stage in each year, or None if the surveys give no growth.

    `filled` marks the years that had too few fish, and take their weights from the years on either side.
    """
    surveys = surveys_of(study, name)
    classes = age_classes(study, name)
    if surveys.growth is None or classes is None:
        return None
    growth = surveys.growth
    grown = classes.dropna(subset="growth_g")
    young = classes[classes["age"] == 0]
    stages = {}
    if len(young):
        stages[YOUNG] = _young(young, growth, yearly_length_weight(surveys))
    for stage in (SUBADULT, ADULT):
        if (grown["cohort"] == stage).any():
            stages[stage] = _older_stage(grown[grown["cohort"] == stage], growth)
    rows = pd.concat(stages, names=["cohort", "year"]).reset_index()
    # Age 0 needs no earlier survey, but alone it would pass for the whole population of its year.
    rows = rows[rows["year"].between(grown["year"].min(), grown["year"].max())].reset_index(drop=True)

    starts = year_starts(study, name)
    first = growth.season_starts
    last = growth.season_ends
    opening = [next_on(first.month, first.day, starts.in_year(int(year))) for year in rows["year"]]
    rows["start_date"] = pd.to_datetime(opening) + pd.to_timedelta(rows["start_day"].to_numpy() - 1, unit="D")
    rows["end_date"] = pd.to_datetime([next_on(last.month, last.day, day) for day in opening])
    return rows[["cohort", "year", "start_date", "end_date", *WEIGHTS, "filled"]]
