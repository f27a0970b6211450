"""How many fish each cohort has on each day."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.problems import InputError, Problem, did_you_mean
from piscivore.model.population import (
    SurvivalRegression,
    back_calculate,
    daily_mortality,
    fill_missing_years,
    regress_survival,
    survival_from_natural_mortality,
    survivors,
)
from piscivore.settings.abundance import BackCalculation, Regression
from piscivore.settings.selectors import SELECTORS
from piscivore.settings.study import Study
from piscivore.study.predators.coves import cove_numbers
from piscivore.study.predators.periods import LABELS, predator_periods
from piscivore.study.predators.selection import Rows, assign, daily_values, describe, period_dates
from piscivore.study.predators.weight_at_age import read_by_sex
from piscivore.study.surveys import survey_numbers

COUNTS = ["number", "lower_number", "upper_number", "end_number"]


def counted_numbers(study: Study, name: str) -> Rows | None:
    """The predator's abundance table with its gaps filled. `basis` says where each number came from."""
    predator = study.predators[name]
    table = predator.abundance.numbers
    frame = read_by_sex(predator, table) if table else survey_numbers(study, name)
    if frame is None and predator.coves:
        periods = predator_periods(study, name)
        frame = cove_numbers(study, periods, mortality_per_day(study, periods))
    if frame is None:
        return None
    label = table.label if table else study.label
    frame = frame.reindex(columns=[*SELECTORS, *COUNTS]).dropna(subset="number").assign(basis="given")
    frame = frame[frame["predator"].isna() | (frame["predator"] == name)]
    for row in frame.index[
        (frame["lower_number"] > frame["number"]) | (frame["upper_number"] < frame["number"])
    ][:1]:
        raise InputError(
            Problem(label, f"row {row}", "The number lies outside its confidence limits.", "Check the three.")
        )
    series = Rows(frame.dropna(subset="year"), label).split(
        tuple(name for name in SELECTORS if name != "year")
    )
    frame = pd.concat([frame, *(_missing_years(rows.frame) for _, rows in series)])
    for younger in sorted(predator.abundance.back_calculate, key=lambda younger: -younger.age):
        frame = pd.concat([frame, _younger_fish(frame, younger, label)])
    return Rows(frame, label)


def _missing_years(counts: pd.DataFrame) -> pd.DataFrame:
    filled = counts.set_index("year")[COUNTS].apply(fill_missing_years).drop(counts["year"])
    rows = counts.iloc[[0] * len(filled)]
    return rows.assign(
        year=pd.array(filled.index, dtype="Int64"),
        basis="filled",
        **{name: filled[name].to_numpy() for name in COUNTS},
    )


def _younger_fish(counts: pd.DataFrame, younger: BackCalculation, label: str) -> pd.DataFrame:
    older = counts[(counts["age"] == younger.from_age).fillna(False) & counts["year"].notna()]
    if older.empty or older["season"].nunique() > 1:
        what = f"Back-calculating age {younger.age} needs one count a year of age {younger.from_age}."
        raise InputError(Problem(label, "", what, "Give those rows an age and a year, or change from_age."))
    years_apart = younger.from_age - younger.age
    older_by_year = older.groupby("year")[COUNTS[:3]].sum(skipna=False)
    survival = back_calculation_survival(younger, older_by_year.index - years_apart)
    young = (
        older_by_year.apply(back_calculate, args=(survival, years_apart)).rename_axis("year").reset_index()
    )
    # A year in which the younger age was counted keeps its count.
    young = young[~young["year"].isin(counts.loc[(counts["age"] == younger.age).fillna(False), "year"])]
    young = young.assign(age=younger.age, basis="back-calculated").astype({"year": "Int64", "age": "Int64"})
    return young.set_axis([older.index[0]] * len(young))


def back_calculation_survival(younger: BackCalculation, years: pd.Index) -> pd.Series:
    """Survival from the younger age to the counted one, by the young fish's year."""
    if younger.regression:
        return survival_regression(younger.regression).survival_by_year
    if younger.natural_mortality:
        mortality = younger.natural_mortality.read().set_index("year")["mortality"]
        return survival_from_natural_mortality(mortality, younger.from_age - younger.age)
    return pd.Series(younger.survival, index=years)


def survival_regression(setting: Regression) -> SurvivalRegression:
    covariates, label = setting.covariates.read().set_index("year").sort_index(), setting.covariates.label
    for name in set(setting.predictors) - set(covariates):
        raise InputError(
            Problem(label, "", f"It has no column '{name}'.", did_you_mean(name, covariates.columns))
        )
    observed = setting.observed.read().set_index("year")["survival"]
    try:
        fit = regress_survival(observed, covariates[setting.predictors], setting.years_summed)
    except ValueError as error:
        raise InputError(
            Problem(
                setting.observed.label,
                "",
                f"Survival cannot be regressed. {error}",
                "Add years, or drop a predictor.",
            )
        ) from error
    for year, survival in fit.survival_by_year[
        ~fit.survival_by_year.between(0, 1, inclusive="right")
    ].items():
        what = f"The regression predicts a survival of {survival:.2g} in {year}."
        raise InputError(
            Problem(label, "", what, "Leave that year out, or give its survival in the observed table.")
        )
    return fit


def mortality_per_day(study: Study, periods: pd.DataFrame) -> NDArray[np.float64]:
    """The instantaneous rate from the survival tables, summed over causes, by day and period."""
    rate = np.zeros(period_dates(periods).shape)
    for name, predator in study.predators.items():
        table, its = predator.abundance.survival, (periods["predator"] == name).to_numpy()
        if table is None or not its.any():
            continue
        frame = table.read()
        frame["rate"] = daily_mortality(frame["survival"], frame["days"].fillna(365))
        for _, cause in Rows(frame, table.label).split(("cause",)):
            its_rate = np.nan_to_num(daily_values(cause, "rate", periods[its]))
            rate[: len(its_rate), its] += its_rate
    return rate[:-1]


def start_numbers(study: Study, periods: pd.DataFrame) -> pd.DataFrame:
    """Each period's number on its first day and after its last, with limits and basis. NaN where unknown."""
    return _follow_numbers(study, periods)[0]


def numbers_alive(study: Study, periods: pd.DataFrame) -> NDArray[np.float64]:
    """The number alive at the start of each day (rows) of each period (columns). NaN where unknown."""
    numbers, rate = _follow_numbers(study, periods)
    return survivors(numbers["number"], np.cumsum(rate, axis=0) - rate, 1)


def _follow_numbers(study: Study, periods: pd.DataFrame) -> tuple[pd.DataFrame, NDArray[np.float64]]:
    counts, basis = np.full((len(periods), len(COUNTS)), np.nan), np.full(len(periods), None)
    rate, days = mortality_per_day(study, periods), periods["days"].to_numpy()
    for name, predator in study.predators.items():
        its, rows = np.flatnonzero(periods["predator"] == name), counted_numbers(study, name)
        for part, positions in _assign_counts(rows, periods.iloc[its]) if rows else []:
            row = part.frame.iloc[0]
            given = [row[column] * predator.abundance.scale for column in COUNTS]
            for seasons in _cohort_years(part, periods, its[positions]):
                if given[0] > 0 and given[3] > 0:
                    rate[:, seasons] = daily_mortality(given[3] / given[0], days[seasons].sum())
                # One count serves the seasons of its year in turn, less those that died.
                deaths = np.array([rate[: days[season], season].sum() for season in seasons])
                counts[seasons] = survivors(given, (np.cumsum(deaths) - deaths)[:, None], 1)
                counts[seasons, 3] = survivors(counts[seasons, 0], deaths, 1)
                basis[seasons] = row["basis"]
    numbers = pd.DataFrame(counts, columns=COUNTS, index=periods.index).assign(basis=basis)
    return pd.concat([periods[LABELS], numbers], axis=1), rate


def _assign_counts(counts: Rows, periods: pd.DataFrame) -> list[tuple[Rows, NDArray[np.intp]]]:
    """As `assign`; but a later year of a long stanza that has no count goes on with the one before."""
    assigned, count = assign(counts, periods), pd.Series(np.nan, periods.index)
    for order, (_, positions) in enumerate(assigned):
        count.iloc[positions] = order
    carried = count[periods.sort_values("start_date").index].groupby(periods["stanza"]).ffill()
    count = count.mask(periods["year_start"] > periods["first_year_start"], carried)
    return [(part, np.flatnonzero(count == order)) for order, (part, _) in enumerate(assigned)]


def _cohort_years(count: Rows, periods: pd.DataFrame, positions: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    """The periods that one count applies to, as positions, in a list for each year that it starts."""
    if len(positions) == 1:
        return [positions]
    its = periods.iloc[positions].sort_values("start_date")
    years = [year for _, year in its.groupby(its.groupby("stanza")["year"].transform("min"), dropna=False)]
    for year in years:
        if len(cohorts := year.drop_duplicates("stanza").drop_duplicates(["cohort", "age"])) > 1:
            what = (
                f"One number applies to several cohorts, and would be counted for each: {describe(cohorts)}."
            )
            raise InputError(Problem(count.label, count.place(), what, "Give a row to each cohort."))
    return [year.index.to_numpy() for year in years]


def regression_table(study: Study) -> pd.DataFrame:
    """A row for each term of each regression of survival."""
    rows = []
    for name, predator in study.predators.items():
        for younger in predator.abundance.back_calculate:
            if younger.regression:
                fit = survival_regression(younger.regression)
                terms = {"intercept": fit.intercept, **fit.slopes}
                rows += [[name, younger.age, term, value, fit.r_squared] for term, value in terms.items()]
    return pd.DataFrame(rows, columns=["predator", "age", "term", "coefficient", "r_squared"])
