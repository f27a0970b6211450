"""One minimum for a length-weight fit. Expected values are those of the curve that made the weights."""

import numpy as np
import pandas as pd
import pytest

from piscivore import InputError
from piscivore.files.problems import Problems
from piscivore.study.length_weight import require_fit
from piscivore.study.predators.size_at_age import check_size_at_age


def test_fish_that_lack_a_length_or_a_weight_are_left_out_of_the_fit():
    fit = require_fit([100, 200, np.nan, 400], [10, 80, 5, np.nan], "fish.csv", "length_weight")
    assert (fit.a, fit.b, fit.n) == pytest.approx((1e-5, 3, 2))


@pytest.mark.parametrize(("length_mm", "weight_g"), [([100, 100], [10, 12]), ([100, 200], [80, 10])])
def test_fish_of_one_length_or_that_get_lighter_are_refused(length_mm, weight_g):
    with pytest.raises(InputError, match=r"fish\.csv: The table has 2 weighed fish\. It takes at least 10"):
        require_fit(length_mm, weight_g, "fish.csv", "length_weight")


@pytest.mark.parametrize(("weighed", "warnings"), [(9, 1), (10, 0)])
def test_year_classes_are_warned_of_under_ten_weighed_fish(small_lake, weighed, warnings):
    fish = pd.DataFrame({"age": np.repeat([1, 2, 3], 4), "length_mm": np.linspace(200, 420, 12)})
    fish["weight_g"] = (1e-5 * fish["length_mm"] ** 3).head(weighed)
    bass = {"stanzas": None, "abundance": {}, "weight_at_age": {"fish": "fish.csv"}}
    problems = Problems()
    check_size_at_age(small_lake(bass, {"fish": fish}), problems)
    assert [f"has {weighed} weighed fish" in str(warning) for warning in problems.warnings] == [
        True
    ] * warnings
