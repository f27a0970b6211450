"""Seasonal diets by weight from stomachs scored for presence."""

import pandas as pd

from piscivore.files.checked_tables import TYPICAL_YEAR, Table
from piscivore.files.problems import InputError, Problem, Problems, did_you_mean
from piscivore.model.growth import STAGES, SUBADULT, YOUNG, life_stage
from piscivore.model.stomachs import (
    compare_shares,
    shares_by_weight,
    shares_from_occurrence,
    weight_per_occurrence,
)
from piscivore.settings.study import Study
from piscivore.settings.surveys import Stomachs
from piscivore.study.calendar import model_year, year_starts
from piscivore.study.surveys.settings import adult_length_mm, setting_problem, surveys_of

STOMACH = ["date", "stomach"]


def _contents(table: Table, column: str) -> pd.DataFrame:
    """Return the sums of `column`, with a row for each stomach that held food and a column for each prey."""
    rows = table.read()
    if not (rows[column] > 0).any():
        what = "Every stomach is empty."
        fix = "Give the prey that were found a value above 0."
        raise InputError(Problem(table.label, f"column {column}", what, fix))
    rows = rows[rows[column] > 0]
    incomplete = rows[[*STOMACH, "prey"]].isna().any(axis=1)
    if incomplete.any():
        row = incomplete.idxmax()
        what = "The date, the stomach or the prey is missing."
        fix = "Fill it in."
        raise InputError(Problem(table.label, f"row {row}", what, fix))
    return rows.groupby([*STOMACH, "prey"])[column].sum().unstack(fill_value=0.0)


def occurrence_weights(stomachs: Stomachs) -> pd.Series:
    """Return the mean weight (g) of each prey in a stomach that holds it, as given or as weighed."""
    if stomachs.occurrence_weights:
        return stomachs.occurrence_weights.read().set_index("prey")["weight_g"]
    assert stomachs.weighed, "the schema asks for one of the two"
    return weight_per_occurrence(_contents(stomachs.weighed, "weight_g")).rename("weight_g")


def _require_weights(table: Table, column: str, weights_g: pd.Series) -> None:
    """Raise InputError for each prey that `column` finds in a stomach, and that `weights_g` does not list."""
    rows = table.read()
    problems = Problems()
    lacks_weight = (rows[column] > 0) & ~rows["prey"].isin(weights_g.index)
    for row, prey in rows.loc[lacks_weight, "prey"].drop_duplicates().items():
        fix = f"Add it to the table of prey weights. {did_you_mean(prey, weights_g.index)}"
        problems.error(table.label, f"row {row}", f"The weight of '{prey}' in a stomach is not known.", fix)
    problems.raise_errors()


def _stomach_labels(study: Study, name: str, scored: Table) -> pd.DataFrame:
    """Return the `cohort`, model `year` and `month` of each scored stomach that held food.

    A fish that only its length makes a subadult is listed twice, since it stands for age 0 too.
    """
    rows = scored.read()
    fish = (
        rows[rows["present"] > 0]
        .reset_index(names="row")
        .groupby(STOMACH)[["row", "length_mm", "cohort"]]
        .first()
    )
    by_length = fish["cohort"].isna()
    unplaced_rows = fish.loc[by_length & fish["length_mm"].isna(), "row"]
    if len(unplaced_rows):
        row = unplaced_rows.iloc[0]
        what = "This stomach's fish has no length and no cohort."
        raise InputError(Problem(scored.label, f"row {row}", what, "Give one."))
    if by_length.any():
        stage = life_stage(False, fish["length_mm"], adult_length_mm(study, name))
        fish["cohort"] = fish["cohort"].astype("str").mask(by_length, stage)
    fish = pd.concat([fish[by_length & (fish["cohort"] == SUBADULT)].assign(cohort=YOUNG), fish])
    starts = year_starts(study, name)
    dates = fish.index.get_level_values("date")
    return fish[["cohort"]].assign(year=[model_year(date, starts) for date in dates], month=dates.month)


def seasonal_diets(study: Study, name: str) -> pd.DataFrame | None:
    """Return the mean share of each prey by cohort, season and year, or None without scored stomachs.

    A row with a blank year is the mean of the stomachs of all years.
    """
    stomachs = surveys_of(study, name).stomachs
    if stomachs is None or stomachs.scored is None:
        return None
    weights_g = occurrence_weights(stomachs)
    _require_weights(stomachs.scored, "present", weights_g)
    shares = shares_from_occurrence(_contents(stomachs.scored, "present"), weights_g)
    labels = _stomach_labels(study, name, stomachs.scored)
    diets = []
    for season, setting in stomachs.seasons.items():
        sample = labels[labels["month"].isin(setting.months)]
        if setting.cohorts:
            sample = sample[sample["cohort"].isin(setting.cohorts)]
        if sample.empty:
            what = f"No stomach with food falls in {season}."
            fix = "Check its months and cohorts, or remove it."
            raise InputError(setting_problem(study, name, f"stomachs.seasons.{season}", what, fix))
        all_years = sample.assign(year=float("nan"))
        sample = all_years if setting.pool_years else pd.concat([all_years, sample])
        groups = shares.loc[sample.index].groupby(
            [sample["cohort"].to_numpy(), sample["year"].to_numpy()], dropna=False
        )
        means = (
            groups.mean().set_index(groups.size(), append=True).rename_axis(["cohort", "year", "stomachs"])
        )
        assert setting.date, "the schema asks for it"
        date = pd.Timestamp(setting.date.in_year(TYPICAL_YEAR))
        diets.append(means.stack().reset_index(name="share").assign(season=season, date=date))
    columns = ["cohort", "year", "season", "date", "stomachs", "prey", "share"]
    table = pd.concat(diets)[columns].astype({"year": "Int64"})
    return table.sort_values("cohort", key=pd.Index(STAGES).get_indexer, kind="stable", ignore_index=True)


def survey_diet(study: Study, name: str) -> pd.DataFrame | None:
    """Return a diet table from the predator's scored stomachs, or None if it has none.

    The columns are `cohort`, `year`, `date`, `prey` and `share`. A season without stomachs takes the mean
    of all years.
    """
    diets = seasonal_diets(study, name)
    if diets is None:
        return None
    yearly = diets[diets["year"].notna()]
    pooled = diets[diets["year"].isna()]
    borrowed = yearly[["cohort", "year"]].drop_duplicates().merge(pooled.drop(columns="year"), on="cohort")
    rows = pd.concat([yearly, borrowed, pooled], ignore_index=True).drop_duplicates(
        ["cohort", "year", "season", "prey"]
    )
    return rows[["cohort", "year", "date", "prey", "share"]]


def diet_check(study: Study, name: str) -> pd.DataFrame | None:
    """Return each prey's share by measured weight and by the index of occurrence, in the same stomachs.

    Without both weighed and scored stomachs it is the study's table `diet_check`, or else None.

    The index of a year's stomachs uses the prey weights of the other years, where there are any: it is
    their change from year to year that could bias it.
    """
    surveys = surveys_of(study, name)
    if not (surveys.stomachs and surveys.stomachs.scored and surveys.stomachs.weighed):
        if not surveys.diet_check:
            return None
        given = surveys.diet_check.read()
        return given.assign(difference=given["index_share"] - given["share"])
    contents_g = _contents(surveys.stomachs.weighed, "weight_g")
    weights_g = occurrence_weights(surveys.stomachs)
    _require_weights(surveys.stomachs.weighed, "weight_g", weights_g)
    years = contents_g.index.get_level_values("date").year
    index = []
    for year in years.unique():
        others_g = weight_per_occurrence(contents_g[years != year]).combine_first(weights_g)
        used_g = weights_g if surveys.stomachs.occurrence_weights else others_g
        index.append(shares_from_occurrence(contents_g[years == year], used_g))
    return compare_shares(shares_by_weight(contents_g), pd.concat(index)).reset_index()


def unsampled_seasons(study: Study, name: str, periods: pd.DataFrame) -> dict[tuple[str, str], list[int]]:
    """Return, by cohort and season, the simulated years that lack stomachs and take the mean of all years."""
    stomachs = surveys_of(study, name).stomachs
    diets = seasonal_diets(study, name)
    if stomachs is None or diets is None or study.predators[name].diet:
        return {}
    simulated = periods[periods["predator"] == name].dropna(subset="year")
    gaps = {}
    for (cohort, season), rows in diets.groupby(["cohort", "season"], sort=False):
        years = set(simulated.loc[simulated["cohort"] == cohort, "year"]) - set(rows["year"].dropna())
        if years and not stomachs.seasons[season].pool_years:
            gaps[cohort, season] = sorted(years)
    return gaps
