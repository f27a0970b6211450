"""The seasonal von Bertalanffy curve, against Cyterski (1999) and known curves."""

import numpy as np
import pytest

from piscivore.model.growth import GrowthCurve, fit_growth_curve, von_bertalanffy_mm, weight_from_length


def test_largemouth_bass_weights_of_table_a3():
    length_mm = von_bertalanffy_mm([2.38, 2.84, 5.38], 660, 0.22, -0.45, [0.22, -0.27, 0.22])
    assert weight_from_length(length_mm, 0.0000017, 3.356) == pytest.approx([447, 434, 1762], rel=0.01)


def test_a_known_curve_is_recovered_with_its_seasons_given():
    true = GrowthCurve(900, 0.25, -0.3, {0.2: -0.1, 0.7: 0.15})
    ages = np.arange(0.7, 8, 0.5)
    fit = fit_growth_curve(ages, true.length_mm(ages), true.offset_years_by_phase)
    assert (fit.l_infinity_mm, fit.k_per_year, fit.t0_years) == pytest.approx((900, 0.25, -0.3))


def test_a_known_sine_wave_is_recovered_from_monthly_samples():
    ages = np.arange(6, 80) / 12
    length_mm = von_bertalanffy_mm(ages, 500, 0.4, -0.2, 0.12 * np.sin(2 * np.pi * (ages - 0.1)))
    fit = fit_growth_curve(ages, length_mm, {})
    assert (fit.l_infinity_mm, fit.k_per_year, fit.t0_years) == pytest.approx((500, 0.4, -0.2), rel=1e-3)
    assert max(fit.offset_years_by_phase.values()) == pytest.approx(0.12, rel=1e-3)


def test_one_sample_a_year_gets_no_seasons():
    ages = np.arange(1.5, 8)
    assert fit_growth_curve(ages, von_bertalanffy_mm(ages, 500, 0.4, 0), {}).offset_years_by_phase == {}


@pytest.mark.parametrize(
    ("length_mm", "reason"),
    [
        ([100, 200, 250], "4 or more"),
        ([100, 200, 300, 400, 500], "level off"),
        ([500, 400, 300, 200], "level off"),
    ],
)
def test_lengths_that_fix_no_curve_are_refused(length_mm, reason):
    with pytest.raises(ValueError, match=reason):
        fit_growth_curve(np.arange(len(length_mm)) + 1, length_mm, {})
