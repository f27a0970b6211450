"""The sentences about a food web's links."""

from types import SimpleNamespace

import pandas as pd

from piscivore.present.food_web import name_links, report_change

LABELS = {"flow": "river flow", "heat": "summer heat", "shad": "shad", "perch": "yellow perch"}
LINKS = pd.DataFrame({"source": ["flow", "heat", "shad"], "target": "perch"})


def fit_with(supported, r_squared):
    return SimpleNamespace(links=lambda: LINKS.assign(supported=supported), r_squared=lambda: r_squared)


def test_a_link_is_named_with_its_effect():
    link = LINKS.head(1).assign(mean=0.304, lower=-0.05, upper=0.7)
    said = name_links(link, LABELS, effects=True)
    assert said == "river flow on yellow perch (+0.30, 95% interval -0.05 to +0.70)"
    assert name_links(link.head(0), LABELS) == "none"


def test_a_variant_is_told_by_the_links_that_it_loses_and_gains():
    said = []
    main, variant = fit_with([True, True, False], 0.8), fit_with([True, False, True], 0.7)
    report_change(SimpleNamespace(say=said.append), main, variant, LABELS)
    assert said == [
        "r² is 0.70, against 0.80 in the main fit. Of the main fit's 2 supported links, this one supports 1. "
        "Lost: summer heat on yellow perch. Gained: shad on yellow perch."
    ]
