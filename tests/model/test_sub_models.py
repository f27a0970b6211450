"""Closed forms. FB4's answers for the same models are in tests/study/fb4/."""

import numpy as np
import pytest

from piscivore.model.population import daily_survival, numbers_alive
from piscivore.model.substances import GillExchange, body_burden_ug, nutrient_budget


def test_a_share_is_lost_over_each_stretch_of_equal_values():
    alive = numbers_alive(1000, daily_survival(np.array([0.3] * 4 + [0] * 2 + [0.3] * 10)))
    assert alive[[0, 2, 4, 6, 16]] == pytest.approx([1000, 1000 * 0.7**0.5, 700, 700, 490])


def test_a_nutrient_is_egested_grown_or_excreted():
    budget = nutrient_budget(
        np.array([[2.0, 1.0]]), np.array([0.02, 0.03]), np.array([0.8, 0.5]), np.array([100, 101]), 0.025
    )
    assert {term: grams[0] for term, grams in budget.items()} == pytest.approx(
        {"eaten": 0.07, "egested": 0.023, "growth": 0.025, "excreted": 0.022}
    )


def test_a_burden_approaches_gain_over_loss_geometrically():
    assert body_burden_ug(5, np.full(40, 2.0), 0.1) == pytest.approx(20 - 15 * 0.9 ** np.arange(41))


def test_gills_alone_balance_at_the_concentration_that_fb4s_equations_give():
    gills, day = GillExchange(log_kow=3, dissolved_mg_l=0.002), np.ones(1)
    uptake_ug, loss_share = gills.exchange(0.5 * day, 15 * day, 100 * day)
    fat = gills.fat_share(100)
    partition = 1000 * (fat + 0.035 * (0.272 - fat)) + 0.728
    assert uptake_ug / loss_share / 100 == pytest.approx(0.002 * 1000 * partition)


def test_fat_runs_out_near_48_kg():
    assert GillExchange().fat_share(47_000) > 0 > GillExchange().fat_share(49_000)
