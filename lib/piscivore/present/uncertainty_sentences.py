"""Sentences computed from the Monte Carlo and the sensitivity analyses."""

from collections.abc import Iterator

import pandas as pd

from piscivore.present.wording import capitalized, count, listed, number
from piscivore.study.predators.selection import describe
from piscivore.study.sensitivity.variance import POPULATION
from piscivore.study.uncertainty.draws import Draws
from piscivore.study.uncertainty.errors import StudyErrors
from piscivore.study.uncertainty.layout import COHORT_YEAR, Layout
from piscivore.study.uncertainty.quantities import LOST, SURVIVES

# A limit is known well enough when another seed would move it by less than this share of its interval.
ENOUGH_ERROR = 0.05


def basis_of_errors(table: pd.DataFrame) -> str | None:
    """How many of the errors are assumed, if any is."""
    assumed, defaults = (table["basis"] != "source").sum(), (table["basis"] == "default").sum()
    if not assumed:
        return None
    share = f"All {assumed}" if assumed == len(table) > 1 else f"{assumed} of the {len(table)}"
    text = f"{share} input errors behind the intervals are assumed, not measured"
    if defaults:
        which = "they" if defaults == assumed else f"{defaults} of them"
        text += f"; {which} are Piscivore's defaults, which uncertainty.errors in the study file replaces"
    return f"{text}. The intervals are only as good as these."


def cautions(errors: StudyErrors, periods: pd.DataFrame) -> Iterator[str]:
    """What may make the intervals narrower or wider than a reader expects."""
    if errors.unused:
        yield f"These errors apply to nothing in this study, and are left out: {listed(errors.unused)}."
    if len(held := periods[periods["basis"] == "p"]):
        yield (
            f"p is given, not fitted, for {describe(held)}. No observed growth reins in the errors there, "
            "so they add up over the days, and the intervals are wider than those of a fitted p."
        )


def failed_fits(draws: Draws) -> tuple[bool, str]:
    """Whether any fit failed, and how many."""
    failures = draws.failures()
    if failures.empty:
        return False, f"None of the {draws.fits:,} runs of a stanza failed."
    worst = failures.iloc[0]
    return True, (
        f"{failures['draws'].sum():,} of the {draws.fits:,} runs of a stanza failed, most often for "
        f"{describe(failures.head(1))}: {worst['status']}, in {number(worst['percent_of_draws'], 2)}% of draws. "
        "A result that needs a failed stanza leaves that draw out, and its column `draws` counts the rest. "
        "Extreme draws fail first, so such an interval is too narrow."
    )


def population_interval(means: pd.DataFrame) -> Iterator[str]:
    """Each group's consumption in a mean year, with its interval."""
    for predator, rows in means.dropna(subset="median_kg").groupby("predator", sort=False):
        parts = [
            f"{number(row.median_kg, 2)} kg ({number(row.lower_kg, 2)} to {number(row.upper_kg, 2)})"
            + (f" for {row.group} fish" if len(rows) > 1 else "")
            for row in rows.itertuples()
        ]
        when = " in a mean year" if rows["years"].max() > 1 else ""
        yield f"{capitalized(str(predator))} eat, of {rows['of'].iloc[0]}{when} and with 95% intervals, {listed(parts)}."


def one_fish_interval(intervals: pd.DataFrame) -> Iterator[str]:
    """How far the limits of one fish's consumption typically lie from the median."""
    for predator, rows in intervals[intervals["median_g"] > 0].groupby("predator", sort=False):
        below, above = (abs(rows[limit] / rows["median_g"] - 1).median() for limit in ("lower_g", "upper_g"))
        yield f"The 95% interval of what one {predator} eats typically runs from {below:.0%} below to {above:.0%} above."


def trend_verdicts(trends: pd.DataFrame) -> str:
    """Which trends survive the errors."""
    clear = trends[trends["verdict"].isin([SURVIVES, LOST])]
    if clear.empty:
        return "No series has a trend that stands clear of the scatter between years."
    lost = clear.loc[clear["verdict"] == LOST, "series"]
    text = f"Of {count(len(clear), 'trend')} in consumption, {len(clear) - len(lost)} cannot be put down to the errors"
    return (
        f"{text}; the errors could explain {'those' if len(lost) > 1 else 'that'} of {listed(lost)}."
        if len(lost)
        else f"{text}."
    )


def enough_draws(error: float, draws: int) -> tuple[bool, str]:
    """Whether the draws suffice, given `Quantities.simulation_error`."""
    text = (
        f"With {draws:,} draws, another seed would move a limit by about {error:.1%} of its interval's width"
    )
    if error <= ENOUGH_ERROR:
        return True, f"{text}. That is under {ENOUGH_ERROR:.0%}, so the draws are enough."
    needed = number(1.1 * draws * (error / ENOUGH_ERROR) ** 2, 2)
    return False, f"{text}. To bring that under {ENOUGH_ERROR:.0%}, set uncertainty.draws to about {needed}."


def shortfall_chances(chances: pd.DataFrame) -> Iterator[str]:
    """For each predator, the prey that is likeliest to run short."""
    for predator, rows in chances.dropna(subset="chance_shared_percent").groupby("predator", sort=False):
        prey = rows.groupby("prey", sort=False)["chance_shared_percent"].sum().idxmax()
        years = rows[rows["prey"] == prey].set_index("prey_year")
        shared, alone = years["chance_shared_percent"], years["chance_alone_percent"]
        yield (
            f"The chance that {predator} demand more {prey} than they can reach is {_chance(alone['mean'])} in a mean "
            f"prey year and {_chance(alone['poor'])} in a poor one; once the other predators have eaten, it is "
            f"{_chance(shared['mean'])} and {_chance(shared['poor'])}."
        )


def _chance(percent: float) -> str:
    return "under 1%" if percent < 1 else "over 99%" if percent > 99 else f"{percent:.0f}%"


def strongest_factors(responses: pd.DataFrame) -> Iterator[str]:
    """The head of each predator's tornado."""
    for predator, rows in responses.dropna(subset="response_percent").groupby("predator", sort=False):
        largest = rows["response_percent"].abs().groupby(rows["input"], sort=False).max().head(3)
        parts = [f"{name} (up to {number(size, 2)}%)" for name, size in largest.items()]
        yield f"What one {predator} eats is moved most by {listed(parts)}."


def missing_responses(yearly: pd.DataFrame, layout: Layout) -> Iterator[str]:
    """The steps that left a cohort without a result, though it has one when nothing is changed."""
    has_result = layout.cohort_years[layout.headline_g(layout.estimate)[0] > 0]
    missing = yearly[yearly["response_percent"].isna()].merge(has_result[COHORT_YEAR])
    steps = missing.groupby(["factor", "change_percent"], sort=False).size()
    if len(steps):
        names = [
            f"{str(factor).replace('_', ' ')} {step:+g}% ({lost:,})" for (factor, step), lost in steps.items()
        ]
        yield (
            f"Some steps give no result for some of the {count(len(has_result), 'cohort-year')}, because the fit failed "
            f"or a temperature curve would lose its shape: {listed(names)}. The means are of the others."
        )


def worth_measuring(indices: pd.DataFrame, errors: pd.DataFrame) -> Iterator[str]:
    """For each predator, the input with the largest total index, and whether the runner-up is as large."""
    for predator, its in indices.dropna(subset="total").groupby("predator", sort=False):
        parts = []
        for eater, rows in its.sort_values("total", ascending=False, kind="stable").groupby("eater"):
            first, second = rows.iloc[0], rows.iloc[min(1, len(rows) - 1)]
            total, lower, upper = first[["total", "total_lower", "total_upper"]].astype(float).clip(0, 1)
            text = f"{first['input']}, with {total:.0%} of the variance ({lower:.0%} to {upper:.0%})"
            if len(rows) > 1 and second["total_upper"] > first["total_lower"]:
                text += f", though {second['input']} is too close to rank below it"
            parts.append((str(eater), text, first["input"]))
        (eater, text, best), *others = sorted(parts, key=lambda part: part[0] != POPULATION)
        year = "" if pd.isna(its["year"].iloc[0]) else f" in {its['year'].iloc[0]}"
        who = f"the {predator} population" if eater == POPULATION else eater.replace("fish", str(predator), 1)
        sentence = f"To know what {who} eats{year}, the input most worth measuring better is {text}."
        sentence += "".join(f" For {eater} it is {text}." for eater, text, _ in others)
        assumed = (errors.loc[errors["input"] == best, "basis"] != "source").all()
        yield sentence + (" This rests on assumed errors." if assumed else "")
