import pandas as pd

from piscivore.present.words.stocking import best_rates, other_models
from piscivore.study.stocking import peaks


def curves(absolute_prey):
    shapes = {
        "default": ([500, 900, 700], [50, 30, 20]),
        "fixed length": ([500, 900, 990], [50, 30, 20]),
        "absolute prey": (absolute_prey, [50, 30, 20]),
        "default, long run": ([900, 800, 700], [30, 50, 20]),
    }
    rows = [
        (model, measure, stocked, fish, fish - 10, fish + 20)
        for model, both in shapes.items()
        for measure, medians in zip(("legal_fish", "citation_fish"), both, strict=True)
        for stocked, fish in zip((1000, 2000, 3000), medians, strict=True)
    ]
    return pd.DataFrame(rows, columns=["model", "measure", "stocked", "median", "p10", "p90"])


def test_each_peak_comes_with_the_spread_of_the_runs():
    table = curves([1, 2, 3])
    assert best_rates(table, peaks(table)) == (
        "legal fish peak at 2,000 stocked (900 fish; 890 to 920 in 80% of runs), "
        "and trophy fish at 1,000 stocked (50.0 fish; 40.0 to 70.0 in 80% of runs)."
    )


def test_a_curve_that_is_still_rising_is_not_given_a_peak():
    same, apart = (other_models(peaks(curves(shape))) for shape in ([1, 2, 3], [1, 3, 2]))
    assert "at 3,000 or more if hungry fish were thinner but no shorter, or if" in same
    assert "no shorter, and at 2,000 if" in apart
    assert same.endswith("at 1,000 for legal fish and 2,000 for trophies.")
