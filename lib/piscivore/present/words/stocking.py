"""Sentences computed from the curves of legal and citation fish against the stocking rate."""

import pandas as pd

from piscivore.present.words.wording import number


def best_rates(curves: pd.DataFrame, peaks: pd.DataFrame) -> str:
    """Where the default model's two curves peak, with the fish there in 80% of the runs."""
    tops = peaks.merge(curves[["model", "measure", "stocked", "p10", "p90"]])
    legal, citation = (
        f"{_rate(top)} stocked ({number(top['median'])} fish; {number(top['p10'])} to "
        f"{number(top['p90'])} in 80% of runs)"
        for top in (_peak(tops, "default", "legal_fish"), _peak(tops, "default", "citation_fish"))
    )
    return f"legal fish peak at {legal}, and trophy fish at {citation}."


def other_models(peaks: pd.DataFrame) -> str:
    """Where legal fish peak under the two other assumptions, and where both kinds do in the long run."""
    thinner, uncontested, lasting = (
        _rate(_peak(peaks, model, "legal_fish"))
        for model in ("fixed length", "absolute prey", "default, long run")
    )
    second = "or if" if thinner == uncontested else f"and at {uncontested} if"
    trophies = _rate(_peak(peaks, "default, long run", "citation_fish"))
    return (
        f"Legal fish would peak at {thinner} if hungry fish were thinner but no shorter, {second} the "
        f"predators did not compete for prey. With neither change, the long-run peaks are at {lasting} for "
        f"legal fish and {trophies} for trophies."
    )


def _peak(peaks: pd.DataFrame, model: str, measure: str) -> pd.Series:
    return peaks[(peaks["model"] == model) & (peaks["measure"] == measure)].iloc[0]


def _rate(peak: pd.Series) -> str:
    return f"{peak['stocked']:,}{' or more' if peak['at_highest_rate'] else ''}"
