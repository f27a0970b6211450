"""Sentences on how sure the results are, and on which inputs move them."""

import math
import re
from collections.abc import Iterator

import pandas as pd

from piscivore.present.page import Page
from piscivore.present.words.predators import change_a_decade, who
from piscivore.present.words.wording import capitalized, count, listed, number
from piscivore.settings.uncertainty import INPUTS
from piscivore.study.predators.selection import describe
from piscivore.study.sensitivity.every_input import varied_prey
from piscivore.study.sensitivity.variance import POPULATION
from piscivore.study.uncertainty.draws import LOST, SURVIVES, Draws, Quantities
from piscivore.study.uncertainty.errors import input_label
from piscivore.study.uncertainty.layout import COHORT_YEAR, Layout


def describe_margin(prey: str, margin_percent: float) -> str:
    """What follows "bass have", as in "23% more shad than they eat"."""
    if math.isnan(margin_percent):
        return f"an unknown margin of {prey}"
    if abs(margin_percent) < 0.5:
        return f"no {prey} to spare"
    return f"{abs(margin_percent):.0f}% {'more' if margin_percent > 0 else 'less'} {prey} than they eat"


_ASSUMED = "The ranking depends on errors that are assumed."
_MOST_TIED = 3
_PLAIN_INPUTS = {
    INPUTS["activity"]: "how active the fish are",
    INPUTS["feeding"]: "the feeding level or ration that was given",
    INPUTS["diet"]: "the diet",
    INPUTS["prey_energy"]: "the energy in the prey",
    INPUTS["body_energy"]: "the energy in the predators' bodies",
    INPUTS["abundance"]: "the number of fish",
    INPUTS["survival"]: "the survival of young fish",
    INPUTS["model"]: "the model itself",
}


def plain_input(label: str) -> str:
    """An input's label without a parameter's code or a modeller's word."""
    if code := re.fullmatch(r"[A-Z][A-Z\d_]+(?: \((.+)\))?", label):
        return f"the species' figure for {code[1]}" if code[1] else "one of the species' parameters"
    return _PLAIN_INPUTS.get(label, f"the {label}")


def is_assumed(errors: pd.DataFrame) -> pd.Series:
    """Which rows of a table of errors were neither measured nor taken from a source."""
    return ~errors["basis"].isin(["source", "measured"])


def what_is_varied(layout: Layout) -> Iterator[str]:
    """For each predator, the prey that the response is in, and those whose share is changed."""
    for predator, prey in varied_prey(layout).items():
        yield (
            f"For {predator}, the response is in {layout.headline(predator)} eaten, "
            f"and the diet changes in its share of {listed(prey)}."
        )


def lost_samples(indices: pd.DataFrame, samples: int) -> Iterator[str]:
    """How many Sobol samples a failed fit has spoiled."""
    if (lost := samples - indices["samples"].min()) > 0:
        yield f"A fit failed in {lost} of the {samples} samples, which are left out."


def strongest_factors(responses: pd.DataFrame) -> Iterator[str]:
    """The head of each predator's tornado."""
    for predator, rows in responses.dropna(subset="response_percent").groupby("predator", sort=False):
        largest = rows["response_percent"].abs().groupby(rows["input"], sort=False).max().head(3)
        parts = [f"{name}: up to {number(size, 2)}%" for name, size in largest.items()]
        yield f"What one {predator} eats moves most with these inputs. {capitalized('; '.join(parts))}."


def missing_responses(yearly: pd.DataFrame, layout: Layout) -> Iterator[str]:
    """The steps that left a cohort without a result, though it has one when nothing is changed."""
    has_result = layout.cohort_years[layout.headline_g(layout.estimate)[0] > 0]
    missing = yearly[yearly["response_percent"].isna()].merge(has_result[COHORT_YEAR])
    steps = missing.groupby(["factor", "change_percent"], sort=False).size()
    if len(steps):
        some = f" (in {{:,}} of {count(len(has_result), 'cohort-year')})"
        names = [
            f"{input_label(factor).split(' (')[0]} {step:+g}%{some.format(lost) * (lost < len(has_result))}"
            for (factor, step), lost in steps.items()
        ]
        yield (
            "Some steps have no result, because the fit fails or a temperature curve loses its shape: "
            f"{listed(names)}. Means are of the results that exist."
        )


def worth_measuring(indices: pd.DataFrame, errors: pd.DataFrame) -> Iterator[str]:
    """For each predator, the input with the largest total index: for its population, then for a fish."""
    if indices["total"].isna().all():
        yield "The inputs cannot be ranked: no error moves the result, or too few fits succeeded."
    for _, its in indices.dropna(subset="total").groupby("predator", sort=False):
        (_, rows), *others = its.groupby("eater", sort=False)
        parts = [f"To know {_what_is_eaten(rows)}, the input most worth measuring better is {_best(rows)}."]
        parts += [f"For {name} it is {_best(other)}." for name, other in others]
        if is_assumed(errors).any():
            parts.append(_ASSUMED)
        yield " ".join(parts)


def best_to_measure(indices: pd.DataFrame, errors: pd.DataFrame) -> Iterator[str]:
    """The same for a first page: in plain words, and without the indices."""
    parts = []
    for _, its in indices.dropna(subset="total").groupby("predator", sort=False):
        rows = its[its["eater"] == its["eater"].iloc[0]].sort_values("total", ascending=False, kind="stable")
        leading = rows[rows["total_upper"] >= rows["total_lower"].iloc[0]]
        best = list(dict.fromkeys(map(plain_input, leading["input"])))
        tie = f"{listed(best[:_MOST_TIED])}{', among others' * (len(best) > _MOST_TIED)} (too close to rank)"
        parts.append(
            f"The doubt about {_what_is_eaten(rows)} comes most from {tie if best[1:] else best[0]}."
        )
    if parts:
        yield " ".join([*parts, _ASSUMED] if is_assumed(errors).any() else parts)


def _what_is_eaten(indices: pd.DataFrame) -> str:
    predator, eater, of, year = indices[["predator", "eater", "of", "year"]].iloc[0]
    subject = f"the {predator} population" if eater == POPULATION else eater.replace("fish", predator, 1)
    return f"the {of.removeprefix('all ')} that {subject} eats{'' if pd.isna(year) else f' in {year}'}"


def _best(indices: pd.DataFrame) -> str:
    """The input with the largest total index, and the runner-up if their limits overlap."""
    first, *others = indices.sort_values("total", ascending=False, kind="stable").itertuples()
    total, lower, upper = (min(max(one, 0), 1) for one in (first.total, first.total_lower, first.total_upper))
    text = f"{first.input}, with {total:.0%} of the variance ({lower:.0%} to {upper:.0%})"
    close = others and others[0].total_upper > first.total_lower
    return f"{text}, too close to rank above {others[0].input}" if close else text


# A limit is known well enough when another seed would move it by less than this share of its interval.
ENOUGH_ERROR = 0.05
_MOST_NAMED, _TRENDS_NAMED = 4, 2


def basis_of_errors(table: pd.DataFrame) -> str | None:
    """How many of the errors are assumed, if any is."""
    assumed, defaults = is_assumed(table).sum(), (table["basis"] == "default").sum()
    if not assumed:
        return None
    text = f"The intervals rest on {count(len(table), 'input error')}, "
    text += "assumed and not measured." if assumed == len(table) else f"{assumed} of them assumed."
    if defaults:
        which = "They are" if defaults == len(table) else f"{defaults} of them are"
        text += f" {which} Piscivore's defaults: give your own under uncertainty.errors in the study file."
    return text


def taken_as_exact(draws: Draws) -> Iterator[str]:
    """The inputs that have no error."""
    if draws.errors.exact:
        yield f"Taken as exact: {listed(draws.errors.exact)}."


def cautions(draws: Draws) -> Iterator[str]:
    """What may make the intervals narrower or wider than a reader expects."""
    periods = draws.layout.schedule.periods
    if draws.errors.unused:
        yield f"These errors apply to nothing in this study, and are left out: {listed(draws.errors.unused)}."
    if draws.layout.study.scenario.hold != "p" and len(held := periods[periods["basis"] == "p"]):
        yield (
            f"The feeding level is given, not fitted to growth, for {describe(held)}. Its intervals let the "
            "fish grow as they will, and so cannot be compared with those of fish whose growth is known."
        )


def failed_fits(draws: Draws) -> tuple[bool, str]:
    """Whether any fit failed, and how many."""
    failures = draws.failures()
    if failures.empty:
        return False, f"None of the {draws.fits:,} fits failed."
    worst = failures.iloc[0]
    bias = " Extreme draws fail first, so such an interval is too narrow."
    return True, (
        f"{failures['draws'].sum():,} of the {draws.fits:,} fits behind the intervals failed, most often for "
        f"{describe(failures.head(1))}: {worst['status']}, in {number(worst['percent_of_draws'], 2)}% of "
        "the random draws. A result that needs a failed fit leaves that draw out."
        f"{bias if (failures['percent_of_draws'] < 100).any() else ''}"
    )


def tell_failed_fits(page: Page, draws: Draws) -> None:
    """Put `failed_fits` on the page, as a warning if any did."""
    failed, sentence = failed_fits(draws)
    (page.warning if failed else page.say)(sentence)


def population_interval(draws: Draws, groups: Quantities) -> Iterator[str]:
    """Each group's consumption in a mean year, with its interval; the largest first."""
    means = groups.yearly_mean(["predator", "group", "of"]).intervals().dropna(subset="median_kg")
    for predator, rows in means.groupby("predator", sort=False):
        largest = rows.sort_values("estimate_kg", ascending=False).head(_MOST_NAMED)
        amounts = [
            f"{who(row.predator, row.group)} eat {number(row.estimate_kg)} kg "
            f"{'(' if place else f'of {row.of} (95% interval '}"
            f"{number(row.lower_kg, 2)} to {number(row.upper_kg, 2)})"
            for place, row in enumerate(largest.itertuples())
        ]
        parts = [
            capitalized(f"{'in a mean year, ' if (largest['years'] > 1).any() else ''}{listed(amounts)}.")
        ]
        if INPUTS["abundance"] in draws.errors.exact:
            assumed = draws.layout.study.predators[str(predator)].abundance.assumption
            parts.append(f"The numbers of fish are {'assumed, and ' if assumed else ''}taken as exact.")
        yield " ".join(parts)


def assumed_errors(table: pd.DataFrame) -> str:
    """What to add to a sentence that gives an interval; empty if every error has a source."""
    assumed = is_assumed(table).sum()
    which = "The" if assumed == len(table) else f"{assumed} of the {len(table)}"
    return (
        f" {which} errors behind these intervals {'is' if assumed == 1 < len(table) else 'are'} assumed."
        if assumed
        else ""
    )


def one_fish_interval(intervals: pd.DataFrame) -> Iterator[str]:
    """How far the limits of one fish's consumption typically lie from the median."""
    for predator, rows in intervals[intervals["median_g"] > 0].groupby("predator", sort=False):
        below, above = (abs(rows[limit] / rows["median_g"] - 1).median() for limit in ("lower_g", "upper_g"))
        yield (
            f"The 95% interval of what one {predator} eats typically runs from {below:.0%} below the median "
            f"to {above:.0%} above it."
        )


def named_series(of_groups: pd.DataFrame, of_one_fish: pd.DataFrame) -> pd.DataFrame:
    """The trends of groups and then of single fish in one table, each with its `series` in words."""
    names = [f"all {who(row.predator, row.group)}" for row in of_groups.itertuples()]
    names += [f"one {row.cohort} {row.predator}" for row in of_one_fish.itertuples()]
    trends = pd.concat([of_groups.drop(columns="group"), of_one_fish.drop(columns="cohort")])
    trends.insert(0, "series", names)
    return trends.reset_index(drop=True)


def trend_verdicts(trends: pd.DataFrame) -> str:
    """The first trends that survive the errors, with their size, and how the others fare."""
    survivors, lost = (trends[trends["verdict"] == verdict] for verdict in (SURVIVES, LOST))
    if trends.empty:
        return ""
    if survivors.empty:
        first = trends.iloc[0]
        return (
            "No trend in consumption stands clear of the scatter between years and the inputs' errors. "
            f"That of {first['of']} by {first['series']} changed by {change_a_decade(first)}."
        )
    # Where the numbers of fish never change, a group's trend is that of one of its fish, listed after it.
    distinct = survivors[~survivors["change_percent_decade"].round(3).duplicated(keep="last")]
    parts = [_trend(row) for _, row in distinct.head(_TRENDS_NAMED).iterrows()]
    if len(trends) > len(parts):
        parts.append(
            f"In all, a trend holds for {len(survivors)} of the {len(trends)} series tested, despite the "
            "scatter between years and the inputs' errors; about 1 in 20 would by chance."
        )
    if len(lost):
        others = f" and {count(len(lost) - 1, 'other')}" if len(lost) > 1 else ""
        parts.append(f"The errors alone could explain the trend for {lost['series'].iloc[0]}{others}.")
    return " ".join(parts)


def _trend(row: pd.Series) -> str:
    least, most = sorted(abs(row[f"{limit}_percent_decade"]) for limit in ("lower", "upper"))
    return (
        f"Consumption of {row['of']} by {row['series']} {'rose' if row['trend'] == 'rising' else 'fell'} by "
        f"{number(abs(row['change_percent_decade']), 2)}% a decade "
        f"(95% interval {number(least, 2)}% to {number(most, 2)}%)."
    )


def enough_draws(error: float, draws: int) -> tuple[bool, str]:
    """Whether the draws suffice, given `Quantities.simulation_error`."""
    if error == 0:
        return True, "No interval has any width, so more draws would change nothing."
    text = f"With {draws:,} draws, another seed would move a limit by about {error:.1%} of its interval."
    if error <= ENOUGH_ERROR:
        return True, f"{text} That is under {ENOUGH_ERROR:.0%}, so the draws are enough."
    needed = float(f"{1.2 * draws * (error / ENOUGH_ERROR) ** 2:.2g}")
    return False, f"{text} To bring that under {ENOUGH_ERROR:.0%}, set uncertainty.draws to {needed:.0f}."


def tell_enough_draws(page: Page, error: float, draws: int) -> None:
    """Put `enough_draws` on the page, as a warning if they are not."""
    enough, sentence = enough_draws(error, draws)
    (page.say if enough else page.warning)(sentence)


def shortfall_chances(chances: pd.DataFrame) -> Iterator[str]:
    """For each predator and prey, the margin of supply over demand, with the chance that there is none."""
    for predator, rows in chances.dropna(subset="chance_shared_percent").groupby("predator", sort=False):
        parts = []
        for prey, its in rows.groupby("prey", sort=False):
            years = its.set_index("prey_year")
            chance, mean = years["chance_shared_percent"].map(_chance), years.loc["mean"]
            margin = describe_margin(str(prey), mean["median_margin_percent"])
            limits = f"{mean['lower_margin_percent']:+.0f}% to {mean['upper_margin_percent']:+.0f}%"
            parts.append(
                f"{margin} (median; 95% interval {limits}): the chance of a shortfall is {chance['mean']}, "
                f"and {chance['poor']} in a poor year"
            )
        yield (
            "In a mean year, after other predators have eaten, "
            f"{predator} can reach {'. They can reach '.join(parts)}."
        )


def _chance(percent: float) -> str:
    return "under 1%" if percent < 1 else "over 99%" if percent > 99 else f"{percent:.0f}%"
