"""The sentences about a food web's links."""

from math import log
from types import SimpleNamespace

import pandas as pd

from piscivore.present.words.food_web import cautions_in_words, effects_in_words, name_links, report_change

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
        "With river flow one standard deviation higher, there are 50% fewer yellow perch "
        "(95% interval 10% to 80%).",
        "With summer heat one standard deviation higher, there are 30% more yellow perch "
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
