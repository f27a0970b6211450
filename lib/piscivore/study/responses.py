"""How predators follow their main prey: intake, growth and numbers."""

from dataclasses import astuple

import numpy as np
import pandas as pd

from piscivore.model.functional_response import can_fit, fit_type_i, fit_type_ii
from piscivore.model.trends import correlations, is_peak, lagged_correlations
from piscivore.settings.study import Study
from piscivore.settings.surveys import PreySurveys
from piscivore.study.predators.abundance import start_numbers
from piscivore.study.predators.population import comparable_years
from piscivore.study.surveys.growth import survey_stanzas, yearly_length_weight
from piscivore.study.surveys.settings import predators_with, surveys_of

COHORT = ["predator", "cohort"]
FITS = {"type I": fit_type_i, "type II": fit_type_ii}


def daily_intake(consumption: pd.DataFrame, periods: pd.DataFrame, prey: str) -> pd.DataFrame:
    """Return the grams of one prey that one fish eats on a mean day, by cohort and year, with `peak` years.

    `consumption` is the table of individual consumption. A year with a failed fit is left out.
    """
    keys = [*COHORT, "year"]
    eaten = consumption[consumption["prey"] == prey].groupby(keys, sort=False, dropna=False)["consumption_g"]
    days = periods.groupby(keys, dropna=False)["days"].sum().reset_index()
    intake = eaten.sum(skipna=False).dropna().reset_index().merge(days, on=keys)
    intake["intake_g_day"] = intake["consumption_g"] / intake["days"]
    return with_peaks(intake, "consumption_g")


def with_peaks(table: pd.DataFrame, value: str) -> pd.DataFrame:
    """Return the table with `peak` true where a cohort's `value` is above that of both adjacent years."""
    by_cohort = table.sort_values("year").reset_index(names="row").groupby(COHORT)
    marks = [is_peak(rows[value]).set_axis(rows["row"]) for _, rows in by_cohort]
    return table.assign(peak=pd.concat(marks) if marks else False)


def intake_by_cohort(intake: pd.DataFrame) -> pd.DataFrame:
    """Return each cohort's mean, least and greatest daily intake over the years of `daily_intake`.

    `percent_of_highest` sets its mean yearly total against that of the predator's hungriest cohort.
    """
    summary = intake.groupby(COHORT, sort=False).agg(
        mean_g_day=("intake_g_day", "mean"),
        min_g_day=("intake_g_day", "min"),
        max_g_day=("intake_g_day", "max"),
        mean_consumption_g=("consumption_g", "mean"),
    )
    highest_g = summary.groupby("predator")["mean_consumption_g"].transform("max")
    return summary.assign(percent_of_highest=100 * summary["mean_consumption_g"] / highest_g).reset_index()


def published_responses(surveys: PreySurveys, summary: pd.DataFrame) -> pd.DataFrame:
    """Return the published response curves, each joined to its cohort's row of `intake_by_cohort`."""
    if surveys.published_responses is None:
        return pd.DataFrame()
    curves = summary.merge(surveys.published_responses.read(), on="cohort", suffixes=("", "_named"))
    named = curves.pop("predator_named")
    return curves[named.isna() | (named == curves["predator"])]


def response_points(surveys: PreySurveys, intake: pd.DataFrame, index: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of `intake` with that year's prey biomass from `index`, for the chosen cohorts."""
    chosen = intake[intake["cohort"].isin(surveys.cohorts)] if surveys.cohorts else intake
    return chosen.merge(index[["year", "biomass_kg"]], on="year")


def fit_responses(points: pd.DataFrame) -> pd.DataFrame:
    """Return type I and type II fits of intake to prey biomass, with 95% limits and AICc.

    There is a row for each cohort, type and parameter. A cohort whose points allow no fit is left out.
    """
    rows = []
    for keys, years in points.groupby(COHORT, sort=False):
        if not can_fit(years["biomass_kg"], years["intake_g_day"]):
            continue
        fits = {response: fit(years["biomass_kg"], years["intake_g_day"]) for response, fit in FITS.items()}
        best = min(fit.aicc for fit in fits.values())
        for response, fit in fits.items():
            for parameter, estimate in fit.parameters.items():
                rows.append(
                    [*keys, response, parameter, *astuple(estimate), len(years), fit.aicc, fit.aicc - best]
                )
    return pd.DataFrame(
        rows, columns=[*COHORT, "response", "parameter", "value", "lower", "upper", "n", "aicc", "delta_aicc"]
    )


def yearly_numbers(study: Study, periods: pd.DataFrame, name: str) -> pd.Series:
    """Return the predator's number at the start of each year in which all its cohorts have one."""
    counted = periods.assign(number=start_numbers(study, periods)["number"].to_numpy())
    counted = counted[counted["predator"] == name].dropna(subset=["year", "number"])
    first = counted.sort_values("start_date").drop_duplicates(["cohort", "year"])
    return comparable_years(first, ["predator"]).groupby("year")["number"].sum()


def yearly_condition(study: Study, index: pd.DataFrame) -> pd.DataFrame:
    """Return each predator's yearly length-weight exponent `b`, beside the prey biomass in `index`."""
    fits = [yearly_length_weight(surveys_of(study, name)).assign(predator=name) for name in study.predators]
    return pd.concat(fits).merge(index, on="year")[["predator", "year", "b", "biomass_kg"]]


def condition_lines(condition: pd.DataFrame) -> pd.DataFrame:
    """Return the least-squares line of `b` on prey biomass, for each predator with three or more years."""
    rows = []
    for row in correlations(condition, "b", ["biomass_kg"], ["predator"]).itertuples():
        years = condition[condition["predator"] == row.predator].dropna()
        slope, intercept = np.polyfit(years["biomass_kg"], years["b"], 1)
        adjusted = 1 - (1 - row.r_squared) * (row.n - 1) / (row.n - 2)
        rows.append([row.predator, row.n, intercept, slope, adjusted, row.probability])
    columns = ["predator", "n", "intercept", "slope_per_kg", "adjusted_r_squared", "probability"]
    return pd.DataFrame(rows, columns=columns)


def lags_behind(biomass_kg: pd.Series, numbers: dict[str, pd.Series]) -> pd.DataFrame:
    """Return the correlation of each predator's yearly numbers with the prey's biomass, at each lag."""
    lags = {name: lagged_correlations(biomass_kg, by_year) for name, by_year in numbers.items()}
    return pd.concat(lags, names=["predator"]).droplevel(1).reset_index()


def stage_growth(study: Study, periods: pd.DataFrame) -> pd.DataFrame:
    """Return the yearly growth (g) of each cohort of the surveyed predators.

    `peak` marks the years above both neighbours, and `filled` those that had too few fish of their own.
    """
    keys = [*COHORT, "year"]
    surveyed = periods[periods["predator"].isin(predators_with(study, "growth", "length_weight"))]
    gains = surveyed.assign(growth_g=surveyed["end_weight_g"] - surveyed["start_weight_g"])
    growth = gains.groupby(keys, sort=False)["growth_g"].sum(skipna=False).dropna().reset_index()
    filled = []
    for name, predator in study.predators.items():
        if predator.stanzas or predator.weight_at_age:
            continue
        stanzas = survey_stanzas(study, name)
        if stanzas is not None:
            filled += [(name, row.cohort, row.year) for row in stanzas[stanzas["filled"]].itertuples()]
    return with_peaks(growth, "growth_g").assign(filled=pd.MultiIndex.from_frame(growth[keys]).isin(filled))
