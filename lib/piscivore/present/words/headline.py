"""The sentences that open a report: how much is eaten, by which fish, and how sure that is."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from piscivore.present.words.population import cohorts_in_words, spans, years_in_words
from piscivore.present.words.uncertainty import is_assumed, plain_input
from piscivore.present.words.wording import capitalized, count, listed, number
from piscivore.settings.uncertainty import INPUTS
from piscivore.study.predators.abundance import NOMINAL
from piscivore.study.predators.feeding import Feeding
from piscivore.study.predators.periods import KEY
from piscivore.study.uncertainty.draws import Draws

_MOST_PREY = 6
_INTERVAL = "95% interval "


def population(draws: Draws, covered: pd.DataFrame, eaten: pd.DataFrame) -> Iterator[str]:
    """For each predator with numbers: its total, which fish and years that covers, and each prey's share."""
    study = draws.layout.study
    for name, rows in eaten.groupby("predator", sort=False):
        predator, periods = study.predators[str(name)], covered[covered["predator"] == name]
        total = rows.iloc[0]
        kg = total[["estimate_kg", "lower_kg", "upper_kg"]].to_numpy(float)
        starts = periods.sort_values("start_date").drop_duplicates(["cohort", "year"])
        fish = number(round(starts["number"].sum() / total["years"]))
        exact = INPUTS["abundance"] in draws.errors.exact
        nominal = exact and predator.abundance.assumption and not predator.abundance.back_calculate
        who = f"an assumed {fish} {name}" if nominal else name
        if (periods["basis"] == NOMINAL).all():
            who, nominal = f"each {fish} {name}", True
        amount, limits = _weight(*kg)
        text = f"{who} eat {amount} of prey {_how_long(periods)}{_aside(limits, _INTERVAL)}"
        if study.area_ha and not nominal:
            text += f", or {number(kg[0] / study.area_ha)} kg/ha{_aside(_limits(*kg[1:] / study.area_ha))}"
        parts = [
            f"{capitalized(text)}.",
            f"That covers {_fish(periods)}{f' ({fish} fish at the start)' * (not nominal)}{_when(periods)}.",
            _left_out(draws.layout.schedule.periods, periods),
            _shares(rows.iloc[1:], bool(predator.diet_assumption)),
            "There is no interval, because a fit failed." if pd.isna(kg[1]) else "",
            "The numbers of fish are taken as exact." if exact else "",
        ]
        if len(worked_back := periods[periods["basis"] == "back-calculated"]):
            parts.append(f"The numbers of {_fish(worked_back)} are worked back from older fish, not counted.")
        yield " ".join(filter(None, parts))


def one_fish(feeding: Feeding, covered: pd.DataFrame, by_cohort: pd.DataFrame) -> Iterator[str]:
    """The cohorts that eat least and most: by the fish, or by the 1,000 where a predator has no total."""
    periods = feeding.schedule.periods[feeding.p_values()["p"].notna()]
    for name in feeding.schedule.periods["predator"].unique():
        rows = by_cohort[by_cohort["predator"] == name].sort_values("estimate_g", kind="stable")
        if rows.empty:
            yield f"There is no estimate of what {name} eat: no cohort could be fitted for all of its days."
            continue
        counted, its = name in set(covered["predator"]), periods[periods["predator"] == name]
        ends = list(rows.iloc[[0, -1]].drop_duplicates("cohort").itertuples())
        amounts = [
            _cohorts_meal(row, its[its["cohort"] == row.cohort], 1 if counted else 1000, place == 0)
            for place, row in enumerate(ends)
        ]
        eats = f"{'from ' * (len(ends) > 1)}{' to '.join(amounts)}"
        means = ", as the mean of the years studied" if any(row.years > 1 for row in ends) else ""
        if counted:
            yield f"One {name} eats {eats}{means}."
            continue
        meals = feeding.individual_consumption().query("predator == @name and cohort == @ends[-1].cohort")
        by_prey = meals.groupby("prey")["consumption_g"].sum().sort_values(ascending=False)
        shares = (100 * by_prey[by_prey > 0] / by_prey.sum()).reset_index(name="percent")
        diet = f" The diet of {ends[-1].cohort} is {_percents(shares)}." if len(shares) > 1 else ""
        yield (
            f"Each 1,000 {name}, if all survive, eat {eats}{means}.{diet} "
            "There is no total for the population: that takes a number of these fish."
        )


def what_intervals_hold(errors: pd.DataFrame) -> str:
    """Which of the errors behind the intervals were measured, and whether the others are assumed."""
    if errors.empty:
        return "These figures have no intervals, because the study gives its inputs no errors."
    assumed = is_assumed(errors)
    measured = listed(dict.fromkeys(map(plain_input, errors.loc[~assumed, "input"])))
    if assumed.all():
        text = "The intervals rest on errors that are all assumed, not measured."
    elif assumed.any():
        text = (
            f"The intervals hold measured or published errors for {measured}; their other errors are assumed."
        )
    else:
        text = f"The intervals hold only measured or published errors, for {measured}."
    of_model = (errors["input"] == INPUTS.get("model")).any()
    return text + ("" if of_model else " They take the model itself to be right.")


def _cohorts_meal(row: Any, periods: pd.DataFrame, fish: int, first: bool) -> str:
    amount, limits = _weight(*(grams * fish / 1000 for grams in (row.estimate_g, row.lower_g, row.upper_g)))
    days = periods.groupby("year", dropna=False)["days"].sum().nlargest(row.years)
    interval = f"; {_INTERVAL * first}{limits}" if limits else ""
    return f"{amount}{' of prey' * first} {spans(days)} ({row.cohort}{interval})"


def _weight(kg: float, lower_kg: float, upper_kg: float) -> tuple[str, str]:
    """An amount with its unit, and its limits in that unit."""
    scale, unit = (1e-3, "tonnes") if kg >= 1000 else (1, "kg") if kg >= 1 else (1e3, "g")
    return f"{number(kg * scale)} {unit}", _limits(lower_kg * scale, upper_kg * scale)


def _limits(lower: float, upper: float) -> str:
    """Empty where there are none, or they do not differ. Close ones get a third digit."""
    digits = 2 if upper > 1.25 * lower else 3
    ends = number(lower, digits), number(upper, digits)
    return "" if ends[0] == ends[1] else " to ".join(ends)


def _aside(text: str, lead: str = "") -> str:
    return f" ({lead}{text})" if text else ""


def _how_long(periods: pd.DataFrame) -> str:
    """A year, or else the days from the first cohort's start to the last one's end."""
    days = periods.groupby(["year", "cohort"], dropna=False)["days"].sum()
    longest = days.groupby("year", dropna=False).max()
    if longest.min() >= 360:
        return "a year"
    ends = periods["start_date"] + pd.to_timedelta(periods["days"], unit="D")
    years = periods.assign(end=ends).groupby("year", dropna=False)
    return spans((years["end"].max() - years["start_date"].min()).dt.days.clip(upper=366))


def _fish(periods: pd.DataFrame) -> str:
    """By their ages if all have one, and else by their cohorts' names."""
    if periods["age"].isna().any():
        return cohorts_in_words(periods["cohort"])
    return f"age{'s' * (periods['age'].nunique() > 1)} {years_in_words(periods['age'])}"


def _when(periods: pd.DataFrame) -> str:
    years = periods["year"].dropna().unique()
    return f", {'as the mean of' if len(years) > 1 else 'in'} {years_in_words(years)}" if len(years) else ""


def _left_out(every: pd.DataFrame, covered: pd.DataFrame) -> str:
    """The cohorts and years that the study has and the total lacks, and those that it has only in part."""
    every = every[every["predator"] == covered["predator"].iloc[0]]
    rest = every.merge(covered[KEY], how="left", indicator=True).query("_merge == 'left_only'")
    in_these = rest.merge(covered[["year"]].drop_duplicates(), how="left", on="year", indicator="then")
    then, other_years = (in_these[in_these["then"] == side] for side in ("both", "left_only"))
    days = covered.groupby(["cohort", "year"], dropna=False, sort=False)["days"].sum()
    short = days[days < 0.9 * days.groupby("year", dropna=False).transform("max")]
    parts = []
    if len(short):
        names = cohorts_in_words(short.index.get_level_values("cohort"))
        parts.append(f"It follows {names} for only part of that time.")
    if len(then) and then["age"].astype(float).max(skipna=False) < covered["age"].astype(float).min():
        parts.append("Younger fish are left out.")
    elif len(then):
        parts.append(f"It lacks {cohorts_in_words(then['cohort'])} where they have no number or no fit.")
    if years := other_years["year"].nunique(dropna=False):
        parts.append(f"It leaves out {count(years, 'year')} with results for other sets of fish, or none.")
    return " ".join(parts)


def _shares(by_prey: pd.DataFrame, assumed: bool) -> str:
    if len(by_prey) < 2:
        return "".join(f"All of it is taken to be {prey}." for prey in by_prey["prey"] if prey != "prey")
    return f"{'On the assumed diet' if assumed else 'By weight'}, it is {_percents(by_prey)}."


def _percents(shares: pd.DataFrame) -> str:
    """Each prey's share, with its limits if the table has them. Of many prey, the least go together."""
    shares = shares.reindex(columns=["prey", "percent", "lower_percent", "upper_percent"])
    named = len(shares) if len(shares) <= _MOST_PREY else _MOST_PREY - 1
    parts = []
    for row in shares.head(named).itertuples():
        lower, upper = f"{row.lower_percent:.0f}", f"{row.upper_percent:.0f}"
        limits = f" ({lower} to {upper}%)" if lower != upper and row.percent >= 0.5 else ""
        parts.append(f"{_percent(row.percent)} {row.prey}{limits}")
    if len(rest := shares.iloc[named:]):
        parts.append(f"{_percent(rest['percent'].sum())} of {len(rest)} other kinds")
    return listed(parts)


def _percent(percent: float) -> str:
    return "under 1%" if percent < 0.5 else f"{percent:.0f}%"
