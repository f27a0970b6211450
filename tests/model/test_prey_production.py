"""Expected values are closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from piscivore.model.prey_production import LifeHistory, exponential_mean, follow_year_class, normal_hatch

ONE_HATCH = LifeHistory(
    hatch_shares=np.array([1.0]),
    hatch_length_mm=10,
    growth_mm=np.full(100, 1.0),
    length_weight=np.array([[0, 1e-5, 3]]),
    mortality=np.array([[0, 0.02]]),
    survey_day=50,
    smallest_surveyed_mm=0,
    older_weight_g=np.array([20.0, 40.0]),
    older_survival=np.array([0.5, 0.25]),
)


def test_first_season_surplus_is_the_integral_of_deaths_times_weight():
    def antiderivative(day, m=0.02):
        length = 10 + day
        return -1e-5 * np.exp(-m * day) * (length**3 + 3 * length**2 / m + 6 * length / m**2 + 6 / m**3)

    young = follow_year_class(ONE_HATCH).query("age == 0")
    expected_g = antiderivative(100) - antiderivative(0)
    assert 1000 * young["surplus_production_kg_ha"].sum() == pytest.approx(expected_g, rel=1e-3)


def test_mortality_and_weight_change_at_their_lengths():
    life = replace(
        ONE_HATCH,
        mortality=np.array([[0, 0.1], [30, 0.01]]),
        length_weight=np.array([[0, 1e-6, 3], [50, 1e-5, 3]]),
    )
    days = follow_year_class(life).set_index("day")
    assert days.loc[100, "number_ha"] == pytest.approx(np.exp(-0.1 * 20 - 0.01 * 80))
    assert days.loc[[39, 40], "weight_g"].tolist() == pytest.approx([1e-6 * 49**3, 1e-5 * 50**3])


def test_a_sub_cohort_neither_grows_nor_dies_before_it_hatches():
    daily = follow_year_class(replace(ONE_HATCH, hatch_shares=np.array([0.25, 0, 0.75])))
    last = daily[daily["subcohort"] == 3].iloc[0]
    assert last[["day", "length_mm", "number_ha"]].tolist() == [14, 10, 0.75]
    assert 2 not in daily["subcohort"].to_numpy()


def test_surplus_between_surveys_is_mortality_times_mean_biomass_split_between_two_ages():
    daily = follow_year_class(ONE_HATCH)
    start_kg = np.exp(-2) * 0.5 * 20 / 1000
    mortality, growth = np.log(4), np.log(2)
    expected = mortality * start_kg * np.expm1(growth - mortality) / (growth - mortality)
    by_age = daily[daily["day"].between(415, 779)].groupby("age")["surplus_production_kg_ha"].sum()
    assert by_age.to_dict() == pytest.approx({1: expected / 2, 2: expected / 2}, rel=0.005)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(
    weeks=st.integers(1, 12),
    sd_weeks=st.floats(0.01, 5),
    per_day=st.floats(0, 0.2),
    survival=st.floats(0.01, 1),
    survey_day=st.integers(0, 364),
)
def test_all_that_is_hatched_or_grown_dies_in_the_end(weeks, sd_weeks, per_day, survival, survey_day):
    life = replace(
        ONE_HATCH,
        hatch_shares=normal_hatch(weeks, 4, sd_weeks),
        mortality=np.array([[0, per_day]]),
        older_survival=np.full(2, survival),
        survey_day=survey_day,
    )
    daily = follow_year_class(life)
    hatched_kg = 1e-5 * 10**3 / 1000
    surplus = daily["surplus_production_kg_ha"]
    assert surplus.sum() == pytest.approx(daily["production_kg_ha"].sum() + hatched_kg)
    assert surplus.min() > -1e-15


def test_the_exponential_mean_of_a_constant_is_that_constant():
    assert exponential_mean([3.0, 1.0], [3.0, np.e]).tolist() == pytest.approx([3, np.e - 1])
