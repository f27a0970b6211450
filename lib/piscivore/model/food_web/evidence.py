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
    """Return the prior odds that a term has its expected sign: that Weibull(2, 1) exceeds its shift.

    Mac Nally et al. (2010) round them to 3. Unrounded, a term about which the data say nothing has an odds
    ratio of exactly 1.

    Examples
    --------
    >>> round(signed_prior_odds(), 2)
    2.83
    """
    chance = np.exp(-(WEIBULL_SHIFT**2))
    return float(chance / (1 - chance))


def posterior_odds(draws: np.ndarray, sign: np.ndarray) -> np.ndarray:
    """Return the posterior odds that each term has its expected sign.

    Parameters
    ----------
    draws : array of (draws, terms)
        The sampled coefficients.
    sign : array of (terms,)
        The expected sign: 1, -1, or 0 for whichever is likelier.

    Returns
    -------
    array of (terms,)
        The odds. Half a draw is added to each side, so that they stay finite when all draws agree.

    Examples
    --------
    >>> posterior_odds(np.array([[0.2], [0.4], [0.1]]), np.array([1])).tolist()  # 3.5 to 0.5
    [7.0]
    """
    positive = ((draws > 0).sum(axis=0) + 0.5) / ((draws <= 0).sum(axis=0) + 0.5)
    return np.where(sign == 0, np.maximum(positive, 1 / positive), positive**sign)


def evidence_class(odds_ratio: float, signed: bool) -> str:
    """Return the name of the class of evidence for a term (Mac Nally et al. 2010, p. 1423).

    Parameters
    ----------
    odds_ratio : float
        Its posterior odds over its prior odds.
    signed : bool
        Whether it has an expected sign.

    Returns
    -------
    str
        One of CLASSES if it has, and otherwise "strong support" or "no clear sign".

    Examples
    --------
    >>> evidence_class(5, signed=True), evidence_class(5, signed=False)
    ('substantial support', 'no clear sign')
    """
    if not signed:
        return "strong support" if odds_ratio >= STRONG else "no clear sign"
    return next(name for name, least in CLASSES.items() if odds_ratio >= least)


def weigh_evidence(draws: np.ndarray, signs: pd.Series) -> pd.DataFrame:
    """Return the odds and the class of evidence of each term (Mac Nally et al. 2010, p. 1423).

    Parameters
    ----------
    draws : array of (draws, terms)
        The sampled coefficients.
    signs : Series
        Each term's expected sign: "positive", "negative" or "unknown".

    Returns
    -------
    DataFrame
        On the index of `signs`: `prior_odds`, `posterior_odds`, `odds_ratio`, `evidence`, and whether the
        term is `supported`, or has support that is `at_least_weak`.
    """
    sign = signs.map(SIGNS).to_numpy(float)
    prior = np.where(sign == 0, 1.0, signed_prior_odds())
    posterior = posterior_odds(draws, sign)
    ratio = posterior / prior
    classes = [
        evidence_class(odds_ratio, signed) for odds_ratio, signed in zip(ratio, sign != 0, strict=True)
    ]
    columns = {"prior_odds": prior, "posterior_odds": posterior, "odds_ratio": ratio, "evidence": classes}
    supported = ratio >= np.where(sign == 0, STRONG, SUBSTANTIAL)
    return pd.DataFrame(columns, signs.index).assign(
        supported=supported, at_least_weak=supported | ((sign != 0) & (ratio >= 1))
    )


def count_evidence(links: pd.DataFrame) -> pd.DataFrame:
    """Return how many links of known and of unknown sign fall in each class, empty ones included."""
    rows = [("known", name) for name in CLASSES] + [
        ("unknown", "strong support"),
        ("unknown", "no clear sign"),
    ]
    found = list(zip(np.where(links.sign == "unknown", "unknown", "known"), links.evidence, strict=True))
    return pd.DataFrame([(*row, found.count(row)) for row in rows], columns=["sign", "evidence", "links"])
