"""Expected values are closed forms."""

import numpy as np
import pytest
from scipy.stats import norm

from piscivore.model.stocking import Response, overlap, predation_mortality, share_over_size

NORMAL = norm.ppf((np.arange(20_000) + 0.5) / 20_000)


def test_a_response_runs_from_starved_to_sated():
    assert Response(0.6, 1.3, 125).at([0, 125, 1e9]).tolist() == pytest.approx([0.6, 1.3 - 0.7 / np.e, 1.3])


def test_predation_is_an_eighth_of_its_most_where_the_bracket_is_a_half():
    assert predation_mortality(1000, 0.4, np.log(2) / 1000) == pytest.approx(0.05)


def test_half_of_an_age_is_over_a_limit_at_its_mean_size():
    assert share_over_size([500, 575], 500, 0.15).tolist() == pytest.approx([0.5, norm.cdf(1)])


@pytest.mark.parametrize("apart", [0, 1, 3, 20])
def test_two_normal_curves_overlap_by_twice_the_tail_past_their_midpoint(apart):
    assert overlap(NORMAL, NORMAL + apart) == pytest.approx(2 * norm.cdf(-apart / 2), abs=0.01)


def test_overlap_allows_for_curves_that_cross_twice():
    crossing = np.sqrt(8 * np.log(2) / 3)
    expected = 2 * norm.cdf(-crossing) + 2 * norm.cdf(crossing / 2) - 1
    assert overlap(NORMAL, 2 * NORMAL) == pytest.approx(expected, abs=0.01)


def test_constants_overlap_wholly_or_not_at_all():
    assert (overlap([1, 1], [1, 1]), overlap([1, 1], [2, 2])) == (1, 0)
