"""Odds, and the classes of evidence of Mac Nally et al. (2010), p. 1423."""

import numpy as np
import pandas as pd

from piscivore.model.food_web.dynamics import SIGNS, WEIBULL_SHIFT

SUBSTANTIAL = 3.2
STRONG = 10.0
# The least odds ratio of each class, for a term with an expected sign.
CLASSES = {
    "strong support": STRONG,
    "substantial support": SUBSTANTIAL,
    "weak support": 1.0,
    "weak contradiction": 1 / SUBSTANTIAL,
    "probably no effect": 1 / STRONG,
    "refuted": 0.0,
}


def signed_prior_odds() -> float:
    """The odds that Weibull(2, 1) exceeds its shift: 2.83, which the paper rounds to 3.

    Unrounded, a term about which the data say nothing has an odds ratio of exactly 1.
    """
    chance = np.exp(-(WEIBULL_SHIFT**2))
    return float(chance / (1 - chance))


def posterior_odds(draws: np.ndarray, sign: np.ndarray) -> np.ndarray:
    """For (draws, terms): the odds of the expected sign, or of the likelier one where `sign` is 0.

    Half a draw is added to each side, so that the odds stay finite when all draws agree.
    """
    positive = ((draws > 0).sum(axis=0) + 0.5) / ((draws <= 0).sum(axis=0) + 0.5)
    return np.where(sign == 0, np.maximum(positive, 1 / positive), positive**sign)


def evidence_class(odds_ratio: float, signed: bool) -> str:
    if not signed:
        return "strong support" if odds_ratio >= STRONG else "no clear sign"
    return next(name for name, least in CLASSES.items() if odds_ratio >= least)


def weigh_evidence(draws: np.ndarray, signs: pd.Series) -> pd.DataFrame:
    """For (draws, terms) and each term's expected sign: its odds and its class."""
    sign = signs.map(SIGNS).to_numpy(float)
    prior, posterior = np.where(sign == 0, 1.0, signed_prior_odds()), posterior_odds(draws, sign)
    ratio = posterior / prior
    classes = [evidence_class(one, signed) for one, signed in zip(ratio, sign != 0, strict=True)]
    columns = {"prior_odds": prior, "posterior_odds": posterior, "odds_ratio": ratio, "evidence": classes}
    supported = ratio >= np.where(sign == 0, STRONG, SUBSTANTIAL)
    return pd.DataFrame(columns, signs.index).assign(
        supported=supported, at_least_weak=supported | ((sign != 0) & (ratio >= 1))
    )


def count_evidence(links: pd.DataFrame) -> pd.DataFrame:
    """How many links of known and of unknown sign fall in each class, empty classes included."""
    rows = [("known", name) for name in CLASSES] + [
        ("unknown", "strong support"),
        ("unknown", "no clear sign"),
    ]
    found = list(zip(np.where(links.sign == "unknown", "unknown", "known"), links.evidence, strict=True))
    return pd.DataFrame([(*row, found.count(row)) for row in rows], columns=["sign", "evidence", "links"])
