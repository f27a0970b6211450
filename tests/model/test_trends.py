"""Expected values are closed forms."""

import numpy as np
import pandas as pd
import pytest
import scipy

from piscivore.model.trends import (
    correlation,
    correlations,
    extremes,
    geometric_trends,
    linear_trends,
    yearly_slope,
)

TABLE = pd.DataFrame({"who": "a", "year": [2000, 2001, 2002, 2003], "value": [9.0, 11, 9, 11], "flat": 1.0})


def runs_of_years(seed, carry_over, series=400, years=36):
    noise = np.random.default_rng(seed).normal(size=(series, years + 50))
    return scipy.signal.lfilter([1], [1, -carry_over], noise)[:, 50:]


@pytest.mark.parametrize("carry_over", [0, 0.7])
def test_about_one_in_twenty_series_without_a_trend_is_said_to_have_one(carry_over):
    """Three binomial standard errors of 400 are 3.3%. At 0.7, least squares alone would find 40%."""
    years, first, second = np.arange(36.0), runs_of_years(0, carry_over), runs_of_years(1, carry_over)
    trends = [yearly_slope(years, years, one).probability < 0.05 for one in first]
    relations = [correlation(years, *pair)[1] < 0.05 for pair in zip(first, second, strict=True)]
    assert [np.mean(trends), np.mean(relations)] == pytest.approx([0.05, 0.05], abs=0.033)


def test_a_trend_is_the_least_squares_slope_and_a_clear_one_is_found():
    years = np.arange(1970, 2006)
    table = pd.DataFrame({"fish": "bass", "year": years, "kg": 100 + years - 1970 + runs_of_years(0, 0.5)[0]})
    (trend,) = linear_trends(table, "kg", ["fish"]).itertuples()
    assert trend.change_percent_decade == pytest.approx(
        1000 * np.polyfit(years, table["kg"], 1)[0] / table["kg"].mean()
    )
    assert trend.trend == "rising"


def test_an_index_that_halves_each_decade():
    table = pd.DataFrame({"prey": "smelt", "year": range(1970, 2000), "index": 0.5 ** (np.arange(30) / 10)})
    assert geometric_trends(table, "index", ["prey"])["change_percent_decade"].item() == pytest.approx(-50)


def test_a_series_that_does_not_vary_has_no_correlation():
    found = correlations(TABLE, "value", ["year", "flat"], ["who"])
    assert found["against"].tolist() == ["year"]
    assert found["r_squared"].item() == pytest.approx(0.2)


def test_extremes_name_their_years():
    row = extremes(TABLE.assign(eaten_g=[9, 12, 8, 11]), "eaten_g", ["who"]).iloc[0]
    assert row[["mean_g", "min_g", "year_of_min", "max_g", "year_of_max"]].tolist() == [10, 8, 2002, 12, 2001]
