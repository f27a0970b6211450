"""Expected values are those of the known curve that the readings were made from."""

import numpy as np
import pytest

from piscivore.model.temperature import fit_cosine


def known(day, year_days=365):
    return 16.5 + 6.5 * np.cos(2 * np.pi * (day - 85) / year_days)


@pytest.mark.parametrize("year_days", [365, 366])
def test_irregular_readings_with_a_gap_give_back_the_curve(year_days):
    day = np.array([3, 11, 40, 41, 97, 250, 301, 360])
    fit = fit_cosine(day, known(day, year_days), year_days)
    assert (fit.mean_c, fit.amplitude_c, fit.warmest_day) == pytest.approx((16.5, 6.5, 85))
    assert (fit.r_squared, fit.rmse_c, fit.readings) == pytest.approx((1, 0, 8), abs=1e-9)
    assert fit.on(170) == pytest.approx(known(170, year_days))


def test_the_statistics_measure_what_a_cosine_cannot_follow():
    # A second harmonic of amplitude 2 is orthogonal to the curve, and has a variance of 2.
    day = np.arange(1, 366)
    fit = fit_cosine(day, known(day) + 2 * np.cos(4 * np.pi * day / 365), 365)
    assert fit.rmse_c == pytest.approx(2**0.5)
    assert fit.r_squared == pytest.approx(6.5**2 / (6.5**2 + 4))


def test_three_days_are_too_few():
    with pytest.raises(ValueError, match="at least 4 days"):
        fit_cosine([1, 1, 90, 200], [8, 9, 15, 22], 365)
