"""Sentences on which inputs move the results."""

import re
from collections.abc import Iterator

import pandas as pd

from piscivore.present.words.wording import capitalized, count, listed, number
from piscivore.settings.uncertainty import INPUTS
from piscivore.study.sensitivity.three_factors import varied_prey
from piscivore.study.sensitivity.variance import POPULATION
from piscivore.study.uncertainty.layout import COHORT_YEAR, Layout
from piscivore.study.uncertainty.settings import input_label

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
