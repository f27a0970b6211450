"""Expected values are closed forms."""

import numpy as np
import pytest
from scipy.stats import lognorm, norm

from piscivore.model.changes import lognormal_sigma, scale_diet
from piscivore.model.intervals import interval, percent_per_decade, simulation_error


def test_an_interval_passes_over_failed_draws():
    draws = np.column_stack([np.r_[np.linspace(0, 100, 201), np.nan], np.full(202, np.nan)])
    found = interval(draws)
    assert found[:, 0] == pytest.approx([50, 2.5, 97.5])
    assert np.isnan(found[:, 1]).all()


@pytest.mark.parametrize("count", [40, 2000])
def test_the_simulation_error_is_that_of_a_normal_quantile(count):
    draws = np.random.default_rng(0).standard_normal((count, 200))
    expected = np.sqrt(0.025 * 0.975 / count) / norm.pdf(1.96) / (2 * 1.96)
    assert simulation_error(draws).mean() == pytest.approx(expected, rel=0.1)


def test_a_slope_is_in_percent_of_the_mean_per_decade():
    years = np.array([2000.0, 2010, 2020])
    assert percent_per_decade(years, np.array([[90, 100, 110], [6, 4, 2]])) == pytest.approx([10, -50])


def test_a_lognormal_factor_has_the_cv_asked_for():
    factor = lognorm(lognormal_sigma(0.6))
    assert factor.std() / factor.mean() == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("diet", "factor", "expected"),
    [
        ([0.5, 0.3, 0.1, 0.1], 0.8, [0.4, 0.375, 0.125, 0.1]),
        ([0.85, 0.04, 0.01, 0.1], 1.1, [0.9, 0, 0, 0.1]),
        ([1, 0, 0, 0], 0.9, [1, 0, 0, 0]),
        ([0, 1, 0, 0], 1.1, [0, 1, 0, 0]),
    ],
)
def test_a_scaled_diet_still_adds_up_and_keeps_its_debris(diet, factor, expected):
    fish, others = np.array([[1, 0, 0, 0], [0, 1, 1, 0]], dtype=bool)[..., None]
    assert scale_diet(np.array(diet, dtype=float)[:, None], fish, others, factor)[:, 0] == pytest.approx(
        expected
    )
