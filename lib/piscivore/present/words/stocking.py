"""Sentences computed from the curves of legal and citation fish against the stocking rate."""

import pandas as pd

from piscivore.present.page import Page
from piscivore.present.words.wording import number
from piscivore.settings.stocking import Stocking

_MOST_GAP = 0.05
_MEASURES = ("legal_fish", "citation_fish")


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
    """The fish that today's rate gives, the rates that give the most, and how flat that top is."""
    today = curves[curves["stocked"] == settings.current_rate]
    legal, trophies = (_row(today, "default", measure) for measure in _MEASURES)
    top = _row(peaks, "default", "legal_fish")
    first, last = settings.from_year - 1, settings.to_year - 1  # year 1 is today
    near = f" Rates from {top['near_from']:,} to {top['near_to']:,} come within 5% of the most legal fish."
    return (
        f"If {settings.current_rate:,} {settings.predator.name} a year are still stocked, then "
        f"{f'{first} to ' * (first < last)}{last} year{'s' * (last != 1)} from now the model's lake holds "
        f"{number(legal['median'])} of legal size ({_spread(legal)}) and {number(trophies['median'])} of "
        f"trophy size ({_spread(trophies)}). Of the rates tried, {best_rates(curves, peaks)}"
        + near
        * bool(top["median"] > 0 and top["near_from"] < top["near_to"])
    )


def best_rates(curves: pd.DataFrame, peaks: pd.DataFrame) -> str:
    """Where the default model's two curves peak, with the fish there in 8 years of 10."""
    tops = peaks.merge(curves[["model", "measure", "stocked", "p10", "p90"]])
    legal, citation = (
        f"{_rate(top)} stocked ({number(top['median'])} fish; {_spread(top)})"
        if top["median"] > 0
        else "no rate, since there are none"
        for top in (_row(tops, "default", measure) for measure in _MEASURES)
    )
    return f"legal fish peak at {legal}, and trophy fish at {citation}."


def other_models(peaks: pd.DataFrame) -> str:
    """Where legal fish peak under the two other assumptions, and where both kinds do in the long run."""
    thinner, uncontested, lasting = (
        _rate(_row(peaks, model, "legal_fish"))
        for model in ("fixed length", "absolute prey", "default, long run")
    )
    second = "or if" if thinner == uncontested else f"and at {uncontested} if"
    trophies = _rate(_row(peaks, "default, long run", "citation_fish"))
    return (
        f"Legal fish would peak at {thinner} if hungry fish were thinner but no shorter, {second} the "
        "predators did not compete for prey. With neither change, once today's fish have all died, the best "
        f"rates are {lasting} for legal fish and {trophies} for trophies."
    )


def _row(table: pd.DataFrame, model: str, measure: str) -> pd.Series:
    return table[(table["model"] == model) & (table["measure"] == measure)].iloc[0]


def _spread(row: pd.Series) -> str:
    return f"{number(row['p10'])} to {number(row['p90'])} in 8 years of 10"


def _rate(peak: pd.Series) -> str:
    if peak["median"] <= 0:
        return "no rate"
    return f"{peak['stocked']:,}{' or more' if peak['at_highest_rate'] else ''}"
