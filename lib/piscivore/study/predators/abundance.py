"""How many fish each cohort has on each day, from counts, estimates and survival."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.problems import InputError, Problem, did_you_mean
from piscivore.model.arrays import Floats
from piscivore.model.population import (
    SurvivalRegression,
    back_calculate,
    daily_mortality,
    fill_missing_years,
    regress_survival,
    survival_from_natural_mortality,
    survivors,
)
from piscivore.settings.abundance import ESTIMATES, BackCalculation, Regression
from piscivore.settings.section import SELECTORS, Edit
from piscivore.settings.study import Study
from piscivore.study.predators.fish_sample import on_curve, sample_fits, samples
from piscivore.study.predators.periods import KEY, LABELS, predator_periods
from piscivore.study.predators.recruits import cove_numbers
from piscivore.study.predators.selection import (
    Rows,
    choose,
    daily_values,
    describe,
    period_dates,
    positions_by_number,
)
from piscivore.study.predators.weight_at_age import mean_sizes, read_by_sex
from piscivore.study.surveys import survey_numbers

NOMINAL, NOMINAL_FISH = "for each 1,000", 1000
_LIMITS = ("", "lower_", "upper_")


def as_totals(study: Study, estimates: Rows) -> pd.DataFrame:
    """The rows with `number` and its limits for the whole water: in fish, or in grams where `is_biomass`."""
    names = [f"{limit}{name}" for name in ESTIMATES for limit in _LIMITS]
    frame = estimates.frame.reindex(columns=list(dict.fromkeys([*estimates.frame, *names])))
    frame["is_biomass"] = False
    for name, (kind, per_ha) in list(ESTIMATES.items())[1:]:
        its = frame["number"].isna() & frame[name].notna()
        if its.any() and per_ha and not study.area_ha:
            what, fix = "It is given for a hectare, and the water's area is not known.", "Set area_ha."
            raise InputError(Problem(estimates.label, f"row {its.idxmax()}", what, fix))
        times = (study.area_ha or 1 if per_ha else 1) * (1000 if kind == "biomass" else 1)
        for limit in _LIMITS if its.any() else ():
            frame.loc[its, f"{limit}number"] = times * frame[f"{limit}{name}"].fillna(frame[f"{limit}number"])
        frame.loc[its, "is_biomass"] = kind == "biomass"
    return frame


def is_nominal(study: Study, name: str) -> bool:
    """Return whether the predator's results are for each 1,000 fish, for lack of an estimate."""
    return lacks_estimate(study, name) and not has_own_numbers(study, name)


def has_own_numbers(study: Study, name: str) -> bool:
    """Return whether an analyst has given every cohort of the predator another number."""
    return "numbers" in study.edits and name in study.edits["numbers"].replaced


def lacks_estimate(study: Study, name: str) -> bool:
    """Return whether the predator's files give a sample's ages, and no estimate of its number."""
    predator, table = study.predators[name], study.predators[name].abundance.numbers
    if not on_curve(predator) or predator.coves or (predator.surveys and predator.surveys.gill_nets):
        return False
    return table is None or bool(table.read()[list(ESTIMATES)].isna().all(axis=None))


def per_unit(fish: Floats, weight_g: Floats, is_biomass: bool) -> Floats:
    """Each cohort's number for one fish, or one gram, of an estimate, from their relative numbers."""
    return fish / (fish * (weight_g if is_biomass else 1)).sum(axis=-1, keepdims=True)


def relative_numbers(study: Study, estimate: Rows, cohorts: pd.DataFrame, yearly_rate: Floats) -> Floats:
    """How an estimate is shared among the cohorts, each given by its first period.

    That is as the sampled fish are. Without a sample, it is as in a steady population that dies at these
    rates.
    """
    predator, row = study.predators[cohorts["predator"].iloc[0]], estimate.frame.iloc[0]
    sizes, from_length_mm = predator.weight_at_age, np.nan_to_num(row["from_length_mm"])
    if from_length_mm and not on_curve(predator):
        what, fix = "It takes a growth curve to tell which ages are so long.", "Give from_age instead."
        raise InputError(Problem(estimate.label, estimate.place(), what, fix))
    if len(cohorts) == 1:
        return np.ones(1)
    if on_curve(predator):
        caught = pd.concat(
            one.cohorts().assign(fish=one.fish_by_age(from_length_mm)) for one in samples(predator)
        )
        fish = cohorts[["cohort", "year"]].merge(caught, how="left")["fish"].to_numpy()
    elif sizes and sizes.fish:
        caught = mean_sizes(predator).groupby(["age", "sex"], dropna=False, as_index=False)["fish"].sum()
        fish = (
            cohorts[["age", "sex"]]
            .merge(caught.astype({"sex": "str"}), how="left")["fish"]
            .fillna(0)
            .to_numpy()
        )
    elif (
        cohorts["age"].notna().all()
        and cohorts["age"].is_unique
        and row.filter(["cohort", "age"]).isna().all()
    ):
        age = cohorts["age"].to_numpy(float)
        every, order = np.arange(age.min(), age.max()), np.argsort(age)
        deaths = np.cumsum([0, *np.interp(every, age[order], yearly_rate[order])])
        fish = np.exp(-deaths[(age - age.min()).astype(int)])
    else:
        what = f"One number applies to several cohorts, and would be counted for each: {describe(cohorts)}."
        raise InputError(Problem(estimate.label, estimate.place(), what, "Give a row to each cohort."))
    if not fish.sum() > 0:
        what, fix = "None of the sampled fish is so old or so long.", "Check from_age and from_length_mm."
        raise InputError(Problem(estimate.label, estimate.place(), what, fix))
    return fish


COUNTS = ["number", "lower_number", "upper_number", "end_number"]
_KIND = ["is_biomass", "from_length_mm"]
SPLIT = "split"


def counted_numbers(study: Study, name: str) -> Rows | None:
    """The predator's abundance table with its gaps filled. `basis` says where each number came from."""
    predator = study.predators[name]
    table = predator.abundance.numbers
    frame = read_by_sex(predator, table) if table else survey_numbers(study, name)
    if frame is None and predator.coves:
        periods = predator_periods(study, name)
        frame = cove_numbers(study, periods, mortality_per_day(study, periods))
    label, nominal = table.label if table else study.label, lacks_estimate(study, name)
    if nominal:
        frame = (pd.DataFrame(index=[0]) if frame is None else frame).assign(number=float(NOMINAL_FISH))
    if frame is None:
        return None
    frame = as_totals(study, Rows(frame, label)).reindex(columns=[*SELECTORS, *COUNTS, *_KIND])
    frame = frame.dropna(subset="number").assign(basis=NOMINAL if nominal else "given")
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
    if older.empty or older["season"].nunique() > 1 or older["is_biomass"].any():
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
    young = young.assign(age=younger.age, basis="back-calculated", is_biomass=False).astype(
        {"year": "Int64", "age": "Int64"}
    )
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


def death_rates(study: Study, name: str) -> Rows | None:
    """The predator's table of survival, or its catch curves, with the instantaneous `rate` a day."""
    predator = study.predators[name]
    if table := predator.abundance.survival:
        frame = table.read()
        ways = pd.concat([frame["survival"], 1 - frame["mortality"], np.exp(-frame["z"])], axis=1)
        for row in frame.index[ways.isna().all(axis=1)][:1]:
            raise InputError(
                Problem(table.label, f"row {row}", "It gives no survival, mortality or z.", "Fill one.")
            )
        survival = ways.bfill(axis=1).iloc[:, 0]
        return Rows(frame.assign(rate=daily_mortality(survival, frame["days"].fillna(365))), table.label)
    if predator.abundance.catch_curve_from_age is None:
        return None
    fits = sample_fits(predator) if on_curve(predator) else pd.DataFrame({"survival": [np.nan]})
    if fits["survival"].isna().any():
        what = "A catch curve takes fish on a growth curve, with three or more ages from this one on."
        place = study.locate("predators", name, "abundance", "catch_curve_from_age")
        raise InputError(Problem(*place, what, "Name a younger age, or give abundance.survival instead."))
    return Rows(fits[["year", "sex"]].assign(rate=daily_mortality(fits["survival"], 365)), study.label)


def mortality_per_day(study: Study, periods: pd.DataFrame) -> NDArray[np.float64]:
    """The instantaneous rate from the survival tables, summed over causes, by day and period."""
    rate = np.zeros(period_dates(periods).shape)
    for name in study.predators:
        deaths, its = death_rates(study, name), (periods["predator"] == name).to_numpy()
        if deaths is None or not its.any():
            continue
        for _, cause in deaths.split(("cause",)):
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
        if rows is None:
            continue
        # Most counts are of one period, and there may be tens of thousands.
        row_of = _count_of_period(rows, periods.iloc[its])
        plain = (~rows.frame["is_biomass"].astype(bool) & rows.frame["from_length_mm"].isna()).to_numpy()
        lone = (row_of >= 0) & plain[row_of] & (np.bincount(row_of + 1)[row_of + 1] == 1)
        at, own = its[lone], rows.frame.iloc[row_of[lone]]
        counts[at], basis[at] = own[COUNTS].to_numpy(float) * predator.abundance.scale, own["basis"]
        ends = at[(counts[at, 0] > 0) & (counts[at, 3] > 0)]
        rate[:, ends] = daily_mortality(counts[ends, 3] / counts[ends, 0], days[ends])
        counts[at, 3] = survivors(
            counts[at, 0], rate[:, at].sum(axis=0, where=np.arange(len(rate))[:, None] < days[at]), 1
        )
        for part, cohorts in estimated_cohorts(rows, periods, its[~lone]):
            row = part.frame.iloc[0]
            for seasons, share in zip(cohorts, _shares(study, part, periods, cohorts, rate), strict=True):
                given = [row[column] * predator.abundance.scale * share for column in COUNTS]
                if row["is_biomass"]:
                    given[3] *= np.nan if cohorts[1:] else 1 / share  # what is left is a number of fish
                if given[0] > 0 and given[3] > 0:
                    rate[:, seasons] = daily_mortality(given[3] / given[0], days[seasons].sum())
                # One count serves the seasons of its year in turn, less those that died.
                deaths = np.array([rate[: days[season], season].sum() for season in seasons])
                counts[seasons] = survivors(given, (np.cumsum(deaths) - deaths)[:, None], 1)
                counts[seasons, 3] = survivors(counts[seasons, 0], deaths, 1)
                basis[seasons] = SPLIT if cohorts[1:] and row["basis"] != NOMINAL else row["basis"]
    numbers = pd.DataFrame(counts, columns=COUNTS, index=periods.index).assign(basis=basis)
    numbers = pd.concat([periods[LABELS], numbers], axis=1)
    if edit := study.edits.get("numbers"):
        deaths = rate.sum(axis=0, where=np.arange(len(rate))[:, None] < days)
        numbers = _as_handed_on(numbers, edit, deaths)
    return numbers, rate


def _as_handed_on(numbers: pd.DataFrame, edit: Edit, deaths: NDArray[np.float64]) -> pd.DataFrame:
    """Return the numbers with the edited ones in their place. Limits keep their proportion to the number.

    `deaths` is the instantaneous mortality over each whole period.
    """
    number = numbers[KEY].merge(edit.frame, how="left")["number"].set_axis(numbers.index)
    times = number / numbers["number"].where(numbers["number"] > 0)
    no_longer_nominal = (numbers["basis"] == NOMINAL) & numbers["predator"].isin(edit.replaced)
    basis = numbers["basis"].mask(no_longer_nominal, SPLIT)
    return numbers.assign(
        number=number,
        lower_number=numbers["lower_number"] * times,
        upper_number=numbers["upper_number"] * times,
        end_number=survivors(number.to_numpy(), deaths, 1),
        basis=basis.mask(basis.isna() & number.notna(), "given"),
    )


def _count_of_period(counts: Rows, periods: pd.DataFrame) -> NDArray[np.intp]:
    """The position of each period's count, or -1. A long stanza's later year keeps the count before."""
    choice = choose(counts, periods)
    first_row = np.unique(choice.set_of_row, return_index=True)[1]
    count = pd.Series(np.append(first_row, np.nan)[choice.set_of_period], periods.index)
    carried = count[periods.sort_values("start_date").index].groupby(periods["stanza"]).ffill()
    return (
        count.mask(periods["year_start"] > periods["first_year_start"], carried).fillna(-1).to_numpy(np.intp)
    )


def estimated_cohorts(
    counts: Rows, periods: pd.DataFrame, its: NDArray[np.intp]
) -> Iterator[tuple[Rows, list[NDArray[np.intp]]]]:
    """Each count in each year that it starts, with the positions of the periods of each cohort in it."""
    own = periods.iloc[its]
    for row, positions in positions_by_number(_count_of_period(counts, own)).items() if len(its) else ():
        part = Rows(counts.frame.iloc[[row]], counts.label)
        rows = own.iloc[positions].assign(position=its[positions]).sort_values("start_date", kind="stable")
        first = rows.groupby("stanza")[["year", "cohort", "age"]].transform("first")
        for _, year in rows.groupby(first["year"], dropna=False):
            cohorts = year.groupby([first["cohort"], first["age"]], dropna=False)["position"]
            yield part, [seasons.to_numpy() for _, seasons in cohorts]


def _shares(
    study: Study,
    count: Rows,
    periods: pd.DataFrame,
    cohorts: list[NDArray[np.intp]],
    rate: NDArray[np.float64],
) -> NDArray[np.float64]:
    """What each cohort's number is of the count."""
    is_biomass, from_length_mm = (count.frame[name].iloc[0] for name in _KIND)
    if len(cohorts) == 1 and not is_biomass and pd.isna(from_length_mm):
        return np.ones(1)
    first = [seasons[0] for seasons in cohorts]
    fish = relative_numbers(study, count, periods.iloc[first], 365 * rate[0, first])
    return per_unit(fish, periods["start_weight_g"].to_numpy()[first], is_biomass)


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
