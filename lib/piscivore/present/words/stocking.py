"""Sentences computed from the curves of legal and citation fish against the stocking rate."""

import pandas as pd

from piscivore.present.page import Page
from piscivore.present.words.wording import limits, number
from piscivore.settings.stocking import Stocking

_MOST_GAP = 0.05


def report_halves(page: Page, gap: float) -> None:
    """Say by what share the medians of two halves of the runs differ, and warn if more runs are needed."""
    page.say(
        f"Two halves of the runs give medians of legal and citation fish within {gap:.1%} of each other."
    )
    if gap > _MOST_GAP:
        page.warning(
            f"The medians still move by over {_MOST_GAP:.0%} between halves of the runs. "
            "Raise stocking.replicates."
        )


def against_today(settings: Stocking, curves: pd.DataFrame, peaks: pd.DataFrame) -> str:
    """Return a paragraph on the fish that today's rate gives, and on the rates that give the most.

    `curves` has the fish for each model, measure and number stocked, and `peaks` the top of each curve.
    """
    today = curves[curves["stocked"] == settings.current_rate]
    legal = _row(today, "default", "legal_fish")
    trophies = _row(today, "default", "citation_fish")
    text = (
        f"If {settings.current_rate:,} {settings.predator.name} a year are still stocked, then "
        f"{_years_ahead(settings)} from now the model's lake holds "
        f"{number(legal['median'])} of legal size ({_spread(legal)}) and {number(trophies['median'])} of "
        f"trophy size ({_spread(trophies)}). Of the rates tried, {best_rates(curves, peaks)}"
    )
    top = _row(peaks, "default", "legal_fish")
    if top["median"] > 0 and top["near_from"] < top["near_to"]:
        rates = limits(top["near_from"], top["near_to"], ",")
        text += f" Rates from {rates} come within 5% of the most legal fish."
    return text


def best_rates(curves: pd.DataFrame, peaks: pd.DataFrame) -> str:
    """Return the end of a sentence on the rates at which the default model's legal and trophy fish peak."""
    tops = peaks.merge(curves[["model", "measure", "stocked", "p10", "p90"]])
    legal = _peak(_row(tops, "default", "legal_fish"))
    trophies = _peak(_row(tops, "default", "citation_fish"))
    return f"legal fish peak at {legal}, and trophy fish at {trophies}."


def other_models(peaks: pd.DataFrame) -> str:
    """Return sentences on where legal fish peak in the two other models, and both kinds in the long run."""
    thinner = _rate(_row(peaks, "fixed length", "legal_fish"))
    uncontested = _rate(_row(peaks, "absolute prey", "legal_fish"))
    lasting = _rate(_row(peaks, "default, long run", "legal_fish"))
    trophies = _rate(_row(peaks, "default, long run", "citation_fish"))
    second = "or if" if thinner == uncontested else f"and at {uncontested} if"
    return (
        f"Legal fish would peak at {thinner} if hungry fish were thinner but no shorter, {second} the "
        "predators did not compete for prey. With neither change, once today's fish have all died, the best "
        f"rates are {lasting} for legal fish and {trophies} for trophies."
    )


def _years_ahead(settings: Stocking) -> str:
    """Return how far ahead the years that are judged lie, as in "5 to 9 years" or "1 year"."""
    first, last = settings.from_year - 1, settings.to_year - 1  # year 1 is today
    years = f"{first} to {last}" if first < last else f"{last}"
    return f"{years} year" if last == 1 else f"{years} years"


def _peak(top: pd.Series) -> str:
    """Return the rate at a curve's peak in words, with the fish that it gives and their spread."""
    if top["median"] > 0:
        return f"{_rate(top)} stocked ({number(top['median'])} fish; {_spread(top)})"
    return "no rate, since there are none"


def _row(table: pd.DataFrame, model: str, measure: str) -> pd.Series:
    """Return the first row of `table` for a model and a measure, such as "default" and "legal_fish"."""
    return table[(table["model"] == model) & (table["measure"] == measure)].iloc[0]


def _spread(row: pd.Series) -> str:
    """Return a row's 10th and 90th percentiles in words, as in "120 to 340 in 8 years of 10"."""
    return f"{limits(row['p10'], row['p90'], number)} in 8 years of 10"


def _rate(peak: pd.Series) -> str:
    """Return the number stocked at a peak as text, with "or more" if no higher rate was tried."""
    if peak["median"] <= 0:
        return "no rate"
    if peak["at_highest_rate"]:
        return f"{peak['stocked']:,} or more"
    return f"{peak['stocked']:,}"
