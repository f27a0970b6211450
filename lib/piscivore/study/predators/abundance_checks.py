"""Numbers and deaths that would make a population's total wrong, unnoticed."""

import pandas as pd

from piscivore.files.problems import Problems
from piscivore.files.raw_cells.text import name_rows
from piscivore.settings.section import SELECTORS
from piscivore.settings.study import Study
from piscivore.study.predators.abundance import SPLIT, counted_numbers, start_numbers
from piscivore.study.predators.fish_sample import on_curve
from piscivore.study.predators.selection import Rows, choose, describe, matches


def check_numbers(study: Study, periods: pd.DataFrame, problems: Problems) -> None:
    """Check the numbers of one predator's periods."""
    name = periods["predator"].iloc[0]
    counts, survival = counted_numbers(study, name), study.predators[name].abundance.survival
    numbers = periods.join(
        start_numbers(study, periods)[["number", "end_number", "basis"]].rename(columns={"basis": "count"})
    )
    if counts is None:
        if survival:
            place = study.locate("predators", name, "abundance", "survival")
            problems.warn(*place, "There are no numbers for it to lower.", "Add abundance.numbers.")
        return
    _check_counts(counts, numbers, problems)
    _warn_of_fish_without_growth(counts, numbers, problems)
    _warn_of_steady_split(study, counts, numbers, problems)
    if survival:
        _warn_of_deathless(Rows(survival.read(), survival.label), numbers, problems)
        _warn_of_gaps(survival.label, numbers, problems)
    _warn_of_restarts(counts.label, numbers, problems)
    _warn_of_season_order(study, numbers, problems)


def _check_counts(counts: Rows, numbers: pd.DataFrame, problems: Problems) -> None:
    if (growing := counts.frame[counts.frame["end_number"] > counts.frame["number"]]).size:
        what = "More fish are left at the end than were there at the start."
        problems.warn(counts.label, Rows(growing, counts.label).place(), what, "Check both.")
    counted = numbers.groupby("cohort", sort=False)["number"].count()
    if not counted.any():
        what = f"None of its rows applies to a cohort of {numbers['predator'].iloc[0]}."
        problems.error(counts.label, "", what, "Spell cohorts, ages and years as in the weights.")
    elif (counted := counted.drop(numbers.loc[_too_young(counts, numbers), "cohort"].unique())).eq(0).any():
        what = f"No number applies to {', '.join(counted.index[counted == 0])}."
        problems.warn(counts.label, "", what, "Population totals leave them out.")


def _too_young(counts: Rows, numbers: pd.DataFrame) -> pd.Series:
    """The cohorts that an estimate leaves out on purpose, by its `from_age`."""
    return (numbers["age"].astype(float) < counts.frame["from_age"].astype(float).min()) & numbers[
        "number"
    ].isna()


def _warn_of_fish_without_growth(counts: Rows, numbers: pd.DataFrame, problems: Problems) -> None:
    """Counted fish eat, though no stanza says how much."""
    given = Rows(
        counts.frame[(counts.frame["basis"] == "given") & (counts.frame["number"] > 0)], counts.label
    )
    choice, rows, years = choose(given, numbers), given.frame, numbers["year"].dropna().unique()
    studied = rows["year"].isna() | rows["year"].isin(years)
    # A misspelt name is told elsewhere.
    named = rows["cohort"].isna() | rows["cohort"].isin(numbers["cohort"])
    lacking = ~choice.applies[choice.set_of_row] & studied & named
    which = [
        " ".join(filter(None, [f"age {row.age}" * pd.notna(row.age), f"in {row.year}" * pd.notna(row.year)]))
        for row in rows[lacking].itertuples()
    ]
    if lacking.any() and numbers["number"].count():
        some = ", ".join(list(dict.fromkeys(filter(None, which)))[:6])
        what = (
            "These fish are counted but have no growth, "
            f"so no total includes them{f' ({some})' * bool(some)}."
        )
        problems.warn(counts.label, name_rows(rows.index[lacking].tolist()), what, "Give their weights.")


def _warn_of_steady_split(study: Study, counts: Rows, numbers: pd.DataFrame, problems: Problems) -> None:
    predator, split = study.predators[numbers["predator"].iloc[0]], numbers[numbers["count"] == SPLIT]
    if split.empty or on_curve(predator):
        return
    how = "as in a steady population with this survival" if predator.abundance.survival else "evenly"
    how = "as the sampled fish are" if predator.weight_at_age and predator.weight_at_age.fish else how
    what = (
        f"One estimate was split {how} among the ages that have growth, {split['age'].min()} to "
        f"{split['age'].max()}. That is an assumption."
    )
    problems.warn(counts.label, "", what, "If you know each age's number, give it a row.")


def _warn_of_deathless(survival: Rows, numbers: pd.DataFrame, problems: Problems) -> None:
    deathless = ((numbers["number"] > 0) & (numbers["end_number"] == numbers["number"])).to_numpy()
    for wanted, _ in survival.split(SELECTORS):
        deathless = deathless & ~matches(numbers, wanted)
    if deathless.any():
        what = f"No survival applies to {describe(numbers[deathless])}, so none of them die."
        problems.warn(survival.label, "", what, "Add rows for them, with a survival of 1 if that is meant.")


def _previous(numbers: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """For each period, the one before it among those that are alike in `by`."""
    return numbers.sort_values("start_date").groupby(by, dropna=False).shift().sort_index()


def _carried_on(numbers: pd.DataFrame, before: pd.DataFrame) -> pd.Series:
    """Whether a period starts with the survivors of one in which some died."""
    same = (numbers["number"] - before["end_number"]).abs() <= 1e-9 * numbers["number"]
    return same & (before["end_number"] < before["number"])


def _warn_of_gaps(label: str, numbers: pd.DataFrame, problems: Problems) -> None:
    before = _previous(numbers, ["cohort", "age", "year"])
    late = _carried_on(numbers, before) & ((numbers["start_date"] - before["end_date"]).dt.days > 1)
    if late.any():
        what = f"No stanza covers the days before {describe(numbers[late])}, and no fish die in them."
        problems.warn(label, "", what, "Close the gap, or give that season a number of its own.")


def _warn_of_restarts(label: str, numbers: pd.DataFrame, problems: Problems) -> None:
    """A number without a year holds in each year, which suits an age, but not fish that are followed."""
    before = _previous(numbers, ["cohort"])
    year_s_number = numbers.groupby(["cohort", "year"], dropna=False)["number"].transform("max")
    restarts = (numbers["start_weight_g"] == before["end_weight_g"]) & (
        before["end_number"] < before["number"]
    )
    restarts &= numbers["number"] == _previous(numbers.assign(number=year_s_number), ["cohort"])["number"]
    if restarts.any():
        what = f"The weight of {describe(numbers[restarts])} carries on, but its number starts afresh."
        fix = "Give each year its own number; or set year_starts, if the seasons make up one year."
        problems.warn(label, "", what, fix)


def _warn_of_season_order(study: Study, numbers: pd.DataFrame, problems: Problems) -> None:
    """A winter without a year comes first in a calendar year, though by its weights it comes last."""
    keys = ["cohort", "age", "year"]
    year = numbers.sort_values("start_date").groupby(keys, dropna=False)
    wraps = year["start_weight_g"].transform("first") == year["end_weight_g"].transform("last")
    before = _previous(numbers, keys)
    breaks = (
        wraps.sort_index()
        & _carried_on(numbers, before)
        & (numbers["start_weight_g"] != before["end_weight_g"])
    )
    if breaks.any():
        what = (
            f"By its weights, {describe(numbers[breaks])} begins the year, but its number is lowered first."
        )
        place = study.locate("predators", numbers["predator"].iloc[0], "stanzas")
        problems.warn(*place, what, "Set year_starts to that season's first day.")
