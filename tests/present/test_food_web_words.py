"""The sentences about a food web's links."""

from math import log
from types import SimpleNamespace

import numpy as np
import pandas as pd

from piscivore.present.words.food_web import (
    cautions_in_words,
    effects_in_words,
    forecast_finding,
    links_finding,
    name_links,
    report_change,
)

LABELS = {"flow": "river flow", "heat": "summer heat", "shad": "shad", "perch": "yellow perch"}
LINKS = pd.DataFrame({"source": ["flow", "heat", "shad"], "target": "perch"})


def fit_with(supported, r_squared):
    return SimpleNamespace(links=lambda: LINKS.assign(supported=supported), r_squared=lambda: r_squared)


def test_an_effect_on_ln_abundance_is_told_as_a_percent_change():
    # Closed form: a covariate multiplies abundance by exp(effect), and a taxon that doubles by 2 ** effect.
    links = LINKS.assign(
        mean=[log(0.5), log(1.3), 1], lower=[log(0.2), log(0.9), 0.5], upper=[log(0.9), log(2), 2]
    )
    assert effects_in_words(links, LABELS, taxa=["shad", "perch"]) == [
        "With river flow higher by its usual swing between years, there are 50% fewer yellow perch "
        "(95% interval 10% to 80%).",
        "With summer heat higher by its usual swing between years, there are 30% more yellow perch "
        "(95% interval 10% fewer to 100% more).",
        "A year after shad double, there are 100% more yellow perch (95% interval 41% to 300%).",
    ]


def test_no_links_are_named_as_none():
    assert name_links(LINKS.head(0), LABELS) == "none"


def test_series_with_the_same_caution_share_a_warning():
    said = cautions_in_words({"flow": "Short.", "shad": "Noisy.", "heat": "Short."}, LABELS)
    assert said == [
        "Read with caution the links of each of these: river flow; summer heat. Short.",
        "Read with caution the links of shad. Noisy.",
    ]


def test_a_variant_is_told_by_the_links_that_it_loses_and_gains():
    said = []
    main, variant = fit_with([True, True, False], 0.8), fit_with([True, False, True], 0.7)
    report_change(SimpleNamespace(say=said.append), main, variant, LABELS)
    assert said == [
        "r² is 0.70, against 0.80 in the main fit. Of the main fit's 2 supported links, this one supports 1. "
        "Lost: summer heat on yellow perch. Gained: shad on yellow perch."
    ]


def fit_of(evidence, trusted=True):
    links = LINKS.assign(
        evidence=evidence, odds_ratio=[50, 4, 0.05], mean=0.3, lower=[0.1, -0.1, -0.1], upper=0.5
    )
    covariates = pd.DataFrame({"heat": [np.nan, 1, 2]}, [1990, 1991, 1992])
    return SimpleNamespace(
        links=lambda: links.assign(supported=links.evidence.str.endswith("support")),
        diagnostics=lambda: {"trusted": trusted},
        web=SimpleNamespace(fitted_years=covariates.index, covariates=covariates, taxa=["shad", "perch"]),
    )


def test_the_finding_counts_the_refuted_links_and_the_sure_ones_beside_the_supported():
    fit = fit_of(["strong support", "substantial support", "refuted"])
    said = links_finding(fit, LABELS)
    assert said.startswith("Of 3 expected links, the surveys of 1990-1992 support 2 and speak against 1.")
    assert "for 1 of the supported links the 95% interval" in said
    assert links_finding(fit, LABELS, source="heat").startswith(
        "Of 1 expected link from summer heat, the surveys of 1991-1992 support 1 and speak against none."
    )


def test_a_fit_that_did_not_converge_says_so_first():
    said = links_finding(fit_of(["probably no effect"] * 3, trusted=False), LABELS)
    assert (
        said.startswith("The fit did not settle") and "support none" in said and "may still be real" in said
    )


def test_a_narrow_win_of_the_forecast_is_not_called_clear():
    # Last year misses by a factor of e. Shad gain 0.75 every year; perch gain 1, 1, 1 and -1.25: t = 0.78.
    misses = np.exp([0.5, 0.5, 0.5, 0.5, 0, 0, 0, 1.5])
    forecasts = pd.DataFrame({"taxon": np.repeat(["shad", "perch"], 4), "year": [2001, 2002, 2003, 2004] * 2})
    forecasts = forecasts.assign(
        observed=1, last_year=np.e, forecast=9, blind_forecast=misses, lower=0, upper=9
    )
    said = forecast_finding(forecasts, LABELS)
    assert (
        "2 of 2 populations (shad and yellow perch), and by more than chance would explain for shad." in said
    )
    assert "a factor of 1.6 to 2.1" in said and said.endswith("it wins for none.")
    assert "cannot be tested" in forecast_finding(forecasts.assign(observed=np.nan), LABELS)
