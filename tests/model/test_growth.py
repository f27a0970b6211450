import numpy as np
import pytest
from scipy import stats

from piscivore.model.growth import (
    fit_length_weight,
    fit_truncated_normal,
    mean_weight_of_normal_lengths,
    weight_from_length,
)


def test_length_gives_the_weight_of_table_a2():
    # Loboschefsky et al., report, Tables A1 and A2: age 3 in 1969.
    assert weight_from_length(435, 6.6e-6, 3.12) == pytest.approx(1126.2, abs=0.05)


def test_a_known_relation_is_recovered():
    length_mm = np.array([120, 300, 410, 655])
    fit = fit_length_weight(length_mm, 1e-5 * length_mm**3.05)
    assert (fit.a, fit.b, fit.r_squared, fit.n) == pytest.approx((1e-5, 3.05, 1, 4))


@pytest.mark.parametrize("unseen_share", [1e-9, 1 / 6, 0.5, 0.8])
def test_the_mean_behind_a_legal_size_is_recovered(unseen_share):
    # Evenly spaced quantiles of a known normal stand in for a sample.
    whole = stats.norm(420, 40)
    sample = whole.ppf(unseen_share + (1 - unseen_share) * (np.arange(20_000) + 0.5) / 20_000)
    fit = fit_truncated_normal(sample, whole.ppf(unseen_share))
    assert (fit.mean, fit.sd) == pytest.approx((420, 40), rel=2e-3)
    assert fit.unseen_share == pytest.approx(unseen_share, abs=2e-3)


def test_a_sample_that_is_only_a_tail_is_refused():
    with pytest.raises(ValueError, match="nine in ten"):
        fit_truncated_normal(420 + stats.expon(scale=10).ppf(np.linspace(0.001, 0.999, 500)), 420)


def test_the_mean_weight_is_the_third_moment_for_a_cube_law():
    assert mean_weight_of_normal_lengths(400, 40, 1e-5, 3) == pytest.approx(1e-5 * (400**3 + 3 * 400 * 40**2))
