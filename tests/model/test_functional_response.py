"""Known curves are recovered from synthetic years: that of subadults in Vatland et al. (2008)."""

import numpy as np
import pytest
from scipy.optimize import curve_fit

from piscivore.model.functional_response import aicc, can_fit, fit_type_i, fit_type_ii, type_i, type_ii

PREY_KG = np.geomspace(200, 40_000, 19)
TRUTH = {"ceiling_g_day": 10.0382, "half_saturation_kg": 1475.8}


def noise(seed, sd=0.8):
    return np.random.default_rng(seed).normal(0, sd, PREY_KG.size)


def test_type_ii_is_half_its_ceiling_at_half_saturation():
    assert type_ii([0, 1475.8], **TRUTH) == pytest.approx([0, 10.0382 / 2])


def test_aicc_counts_the_variance_as_a_parameter():
    assert aicc(20, 10, 2) == pytest.approx(10 * np.log(2) + 6 + 24 / 6)


@pytest.mark.parametrize("unit", [1e-3, 1, 1e6])
def test_an_exact_curve_is_recovered_in_any_unit(unit):
    fit = fit_type_ii(PREY_KG * unit, type_ii(PREY_KG, **TRUTH)).parameters
    assert [one.value for one in fit.values()] == pytest.approx([10.0382, 1475.8 * unit], rel=1e-5)


def test_the_fit_agrees_with_scipy():
    intake = type_ii(PREY_KG, **TRUTH) + noise(1)
    expected, _ = curve_fit(type_ii, PREY_KG, intake, p0=[10, 1000])
    assert [one.value for one in fit_type_ii(PREY_KG, intake).parameters.values()] == pytest.approx(
        expected, rel=1e-4
    )


def test_the_limits_cover_the_truth_95_times_in_100():
    truth, covered = TRUTH | {"slope": 3e-4}, []
    for seed in range(400):
        curved = fit_type_ii(PREY_KG, type_ii(PREY_KG, **TRUTH) + noise(seed)).parameters
        straight = fit_type_i(PREY_KG, type_i(PREY_KG, truth["slope"]) + noise(seed)).parameters
        covered.append([one.lower < truth[name] < one.upper for name, one in (curved | straight).items()])
    # Three standard errors of a binomial share.
    assert np.mean(covered, axis=0) == pytest.approx([0.95] * 3, abs=0.033)


def test_aicc_prefers_the_true_form():
    curved, straight = type_ii(PREY_KG, **TRUTH) + noise(2), type_i(PREY_KG, 3e-4) + noise(2)
    assert fit_type_ii(PREY_KG, curved).aicc < fit_type_i(PREY_KG, curved).aicc - 10
    assert fit_type_i(PREY_KG, straight).aicc < fit_type_ii(PREY_KG, straight).aicc


def test_limits_that_the_data_do_not_set_are_left_open():
    straight = fit_type_ii(PREY_KG, type_i(PREY_KG, 3e-4) + noise(2)).parameters
    assert straight["ceiling_g_day"].upper == straight["half_saturation_kg"].upper == np.inf
    assert fit_type_ii(PREY_KG, 10 + noise(2)).parameters["half_saturation_kg"].lower == 0


def test_a_fit_needs_five_years_that_differ_and_some_intake():
    assert can_fit([0, 1, 2, 3, 4], [0, 1, 2, 3, 3])
    assert not can_fit([1, 2, 3, 4], [1, 2, 3, 3])
    assert not can_fit([0, 2, 2, 2, 2], [0, 1, 2, 3, 3])
    assert not can_fit([0, 1, 2, 3, 4], [0, 0, 0, 0, 0])
