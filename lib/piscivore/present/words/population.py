"""Sentences on what the whole population eats, and on which fish, years and days that covers."""

from collections.abc import Iterable, Iterator, Mapping

import pandas as pd

from piscivore.model.trends import extremes
from piscivore.present.words.wording import capitalized, count, listed, number
from piscivore.settings.study import Study
from piscivore.study.predators.abundance import NOMINAL, is_nominal
from piscivore.study.predators.periods import KEY, WHOLE_POPULATION
from piscivore.study.predators.population import comparable_years, coverage
from piscivore.study.predators.selection import describe
from piscivore.study.surveys.gill_nets import Calibration

_MOST_LISTED = 4


def who(predator: str, group: str) -> str:
    """A group of a predator, as in adult striped bass."""
    return predator if group == WHOLE_POPULATION else f"{group} {predator}"


def span(days: float) -> str:
    """A year, or in so many days."""
    return "a year" if 360 <= days <= 366 else f"in {count(round(days), 'day')}"


def spans(days: pd.Series) -> str:
    """How long a total runs whose cohorts and years were simulated for so many days each."""
    fewest, most = span(days.min()), span(days.max())
    if fewest == most:
        return most
    each = f"{days.min():.0f} to {days.max():.0f} days"
    return f"a year (cohorts are followed for {each})" if span(days.median()) == "a year" else f"in {each}"


def cohorts_in_words(cohorts: Iterable[str]) -> str:
    """All of a few, or the first and last of many."""
    names = list(dict.fromkeys(cohorts))
    return (
        listed(names)
        if len(names) <= _MOST_LISTED
        else f"{len(names)} cohorts from {names[0]} to {names[-1]}"
    )


def years_in_words(years: Iterable[int]) -> str:
    """1990 to 1995, 1998 and 1999."""
    runs: list[list[int]] = []
    for year in sorted(set(years)):
        if not runs or runs[-1][-1] != year - 1:
            runs.append([])
        runs[-1].append(year)
    return listed(part for run in runs for part in (run if len(run) < 3 else [f"{run[0]} to {run[-1]}"]))


_GROUP = ["predator", "group"]


def assumptions(study: Study) -> list[str]:
    """What is assumed of the study's numbers and diets."""
    predators = study.predators.values()
    given = [text for one in predators for text in (one.abundance.assumption, one.diet_assumption) if text]
    return given + [
        f"There is no estimate of how many {name} there are, "
        "so every total is for 1,000 fish of the sample's ages."
        for name in study.predators
        if is_nominal(study, name)
    ]


def deathless(numbers: pd.DataFrame) -> Iterator[str]:
    """The predators of which none die."""
    for name, rows in numbers.groupby("predator", sort=False):
        if (rows["end_number"] == rows["number"]).all():
            yield f"No {name} are taken to die within a year or season, so their totals are upper bounds."


def caveat(study: Study) -> str:
    """The end of a caption, where a figure rests on such assumptions."""
    if any(is_nominal(study, name) for name in study.predators):
        return " Where there is no estimate of numbers, amounts are for 1,000 fish."
    return " Some inputs are assumed, and listed with the results." if assumptions(study) else ""


def totals(
    study: Study, population: pd.DataFrame, numbers: pd.DataFrame, periods: pd.DataFrame
) -> Iterator[str]:
    """What each group eats in its whole years, largest first. `periods` has the days simulated."""
    years = coverage(population).query("compared").dropna(subset="consumption_kg")
    whole = population.merge(years[[*_GROUP, "year"]])
    simulated = periods.merge(whole[[name for name in [*KEY, "group"] if name in periods]].drop_duplicates())
    days = simulated.groupby([name for name in [*_GROUP, "cohort", "year"] if name in periods], dropna=False)
    at_start = numbers.drop_duplicates(["predator", "cohort", "year"]).merge(years[[*_GROUP, "year"]])
    for row in extremes(years, "consumption_kg", _GROUP).sort_values("mean_kg", ascending=False).itertuples():
        its_years, its, counts, its_days = (
            table[(table["predator"] == row.predator) & (table["group"] == row.group)]
            for table in (years, whole, at_start, days["days"].sum().reset_index())
        )
        sentence = (
            f"{who(row.predator, row.group)} eat {number(row.mean_kg)} kg of prey {spans(its_days['days'])}"
        )
        if len(dated := its_years["year"].dropna()):
            sentence += f", {'as the mean of' if len(dated) > 1 else 'in'} {years_in_words(dated)}"
        if number(row.max_kg) != number(row.min_kg):
            sentence += (
                f" (lowest {number(row.min_kg)} in {row.year_of_min}, "
                f"highest {number(row.max_kg)} in {row.year_of_max})"
            )
        if list(its["cohort"].unique()) != [row.group]:
            one_year = its.merge(its_years[["year"]].head(1))
            rolling = one_year["cohort"].nunique() < its["cohort"].nunique()
            names = "age " + one_year["age"].astype(str) if rolling else one_year["cohort"]
            sentence += f". That covers {cohorts_in_words(names)}"
        by_prey, predator = its.groupby("prey")["consumption_kg"].sum(), study.predators[row.predator]
        if by_prey.sum() > 0 and not predator.diet_assumption:
            main = by_prey.index[by_prey > 0.999 * by_prey.max()]
            share = f"{by_prey.max() / by_prey.sum():.0%}{' each' * (len(main) > 1)}"
            sentence += f". The main prey {'are' if len(main) > 1 else 'is'} {listed(main)} ({share})"
        if (worked_back := counts["basis"] == "back-calculated").any():
            some = "Their numbers are" if worked_back.all() else "Some of their numbers are"
            sentence += f". {some} worked back from older fish, not counted"
        elif (counts["basis"] == NOMINAL).any():
            sentence = f"for each 1,000 fish, {sentence}"
        elif predator.abundance.assumption and not predator.abundance.back_calculate:
            sentence = f"an assumed {number(counts['number'].sum() / len(its_years))} {sentence}"
        yield f"{capitalized(sentence)}."


def odd_years(population: pd.DataFrame) -> Iterator[str]:
    """The years whose total covers other cohorts than the rest, and those in which a fit failed."""
    for names, years in coverage(population).groupby(_GROUP, sort=False):
        odd, parts = years[~years["compared"]], []
        for (lacks, adds), rows in odd.groupby(["lacks", "adds"], sort=False):
            differences = {"without": lacks, "with the extra": adds}
            how = " and ".join(
                f"{word} {cohorts_in_words(cohorts.split('; '))}"
                for word, cohorts in differences.items()
                if cohorts
            )
            parts.append(f"{_amounts(rows, len(odd) == len(years))}, {how}")
        if len(odd) == len(years):
            yield (
                f"No year covers every cohort of {who(*names)}, so the years cannot be compared. "
                f"They ate {'; '.join(parts)}. These partial totals have no interval."
            )
        elif parts:
            yield (
                f"For {who(*names)}, {count(len(odd), 'year covers', 'years cover')} other cohorts than the "
                f"rest, and {'is' if len(odd) == 1 else 'are'} left out of means and trends: "
                f"{'; '.join(parts)}."
            )
    failed = population[population["consumption_kg"].isna()].drop_duplicates(KEY)
    if len(failed):
        others_kg = population.merge(failed[["predator", "year"]].drop_duplicates())["consumption_kg"].sum()
        rest = f" The fits that succeeded then come to {number(others_kg)} kg." if others_kg > 0 else ""
        yield f"There is no total for a year in which a fit failed: {describe(failed)}.{rest}"


def _amounts(years: pd.DataFrame, each: bool) -> str:
    if not each and years["year"].notna().all():
        return years_in_words(years["year"])
    return listed(
        f"{'an unknown amount' if pd.isna(kg) else f'{number(kg)} kg'} in "
        f"{'the typical year' if pd.isna(year) else year}"
        for year, kg in zip(years["year"], years["consumption_kg"], strict=True)
    )


def survival_alone(carried: pd.DataFrame) -> Iterator[str]:
    """How far the recruits' survivors lie from the numbers given."""
    for name, rows in carried[carried["given_number"] > 0].groupby("predator", sort=False):
        percent = 100 * ((rows["carried_number"] / rows["given_number"]).median() - 1)
        yield f"Survival alone puts the numbers of {name} a median of {percent:+.0f}% from those given."


def prey_numbers(heads: pd.DataFrame, population: pd.DataFrame, periods: pd.DataFrame) -> Iterator[str]:
    """How many of each prey the counted cohorts eat, in the years that have them all."""
    whole = comparable_years(population, ["predator"])[KEY].drop_duplicates()
    yearly = (
        heads.merge(whole).groupby(["predator", "prey", "year"], dropna=False)["number"].sum(skipna=False)
    )
    days = periods.merge(whole).groupby(["predator", "cohort", "year"], dropna=False)["days"].sum()
    for name, means in yearly.groupby(["predator", "prey"]).mean().dropna().groupby("predator"):
        eaten = listed(f"{number(mean, 2)} {prey}" for (_, prey), mean in means.items())
        yield f"The {name} that have a number eat {eaten} {spans(days[name])}."


def all_predators(study: Study, eaters: pd.DataFrame) -> Iterator[str]:
    """What the modelled and the other predators eat together, if the study has others."""
    all_kg_ha = eaters["demand_kg_ha"].sum(skipna=False)
    if study.other_predators and all_kg_ha > 0:
        rough = eaters.loc[eaters["predator"].isin(study.other_predators), "demand_kg_ha"].sum() / all_kg_ha
        yield (
            f"With {listed(study.other_predators)}, the predators together eat about {number(all_kg_ha, 2)} "
            f"kg/ha a year. That has no interval: {rough:.0%} of it rests on rations that are assumed."
        )


def net_calibrations(lines: Mapping[str, Calibration]) -> Iterator[str]:
    """What each predator's line between gill nets and acoustics says."""
    for name, line in lines.items():
        yield (
            f"For {name}, one more fish per net and night means {number(1000 * line.slope)} more in 1,000 m³ "
            f"(r² = {line.r_squared:.2f}, from {count(len(line.pairs), 'survey')})."
        )
