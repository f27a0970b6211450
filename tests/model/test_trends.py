"""Expected values are closed forms."""

import pandas as pd
import pytest

from piscivore.model.trends import correlations, extremes, linear_trends

TABLE = pd.DataFrame({"who": "a", "year": [2000, 2001, 2002, 2003], "value": [9.0, 11, 9, 11], "flat": 1.0})


def test_a_trend_has_the_limits_of_students_t():
    # Slope 0.4, residual sum of squares 3.2, Sxx 5, and t = 4.3027 for 2 degrees of freedom.
    row = linear_trends(TABLE, "value", ["who"]).iloc[0]
    assert row["change_percent_decade"] == pytest.approx(40)
    assert row["upper_percent_decade"] == pytest.approx(100 * (0.4 + 4.3027 * (3.2 / 2 / 5) ** 0.5), rel=1e-4)
    assert row["trend"] == "no clear trend"


def test_a_series_that_does_not_vary_has_no_correlation():
    found = correlations(TABLE, "value", ["year", "flat"], ["who"])
    assert found["against"].tolist() == ["year"]
    assert found["r_squared"].item() == pytest.approx(0.2)


def test_extremes_name_their_years():
    row = extremes(TABLE.assign(eaten_g=[9, 12, 8, 11]), "eaten_g", ["who"]).iloc[0]
    assert row[["mean_g", "min_g", "year_of_min", "max_g", "year_of_max"]].tolist() == [10, 8, 2002, 12, 2001]
