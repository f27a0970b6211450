from types import SimpleNamespace

import pandas as pd

from piscivore.present.words.stocking import against_today, best_rates, other_models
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
        "legal fish peak at 2,000 stocked (900 fish; 890 to 920 in 8 years of 10), "
        "and trophy fish at 1,000 stocked (50.0 fish; 40.0 to 70.0 in 8 years of 10)."
    )


def test_a_curve_that_is_still_rising_is_not_given_a_peak():
    same, apart = (other_models(peaks(curves(shape))) for shape in ([1, 2, 3], [1, 3, 2]))
    assert "at 3,000 or more if hungry fish were thinner but no shorter, or if" in same
    assert "no shorter, and at 2,000 if" in apart
    assert same.endswith("are 1,000 for legal fish and 2,000 for trophies.")


def test_the_best_rate_is_set_beside_todays_and_year_one_is_today():
    table = curves([1, 2, 3]).replace({"median": {700: 880}})
    settings = SimpleNamespace(
        current_rate=1000, from_year=5, to_year=8, predator=SimpleNamespace(name="pike")
    )
    said = against_today(settings, table, peaks(table))
    assert "4 to 7 years from now the model's lake holds 500 of legal size (490 to 520" in said
    assert said.endswith("Rates from 2,000 to 3,000 come within 5% of the most legal fish.")


def test_fish_that_no_rate_gives_have_no_best_rate():
    table = curves([1, 2, 3])
    table.loc[table["measure"] == "citation_fish", "median"] = 0
    assert best_rates(table, peaks(table)).endswith("trophy fish at no rate, since there are none.")
