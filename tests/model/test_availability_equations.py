"""Gape, shares swallowed, competition and coves, against Cyterski (1999) and closed forms."""

import numpy as np
import pytest

from piscivore.model.population import whole_lake_factor
from piscivore.model.prey_production import left_by_others, longest_prey_mm, share_swallowed


def test_a_gape_equation_in_inches_gives_millimetres():
    # A bass of 10 inches swallows a shad of 1.1 + 1.7 + 1.4 inches.
    assert longest_prey_mm(254, 1.1, 0.17, 0.014, unit_mm=25.4) == pytest.approx(4.2 * 25.4)


def test_shares_follow_the_normal_distribution():
    shares = share_swallowed([80, 100, 120], 100, 20, 0, np.inf)
    assert shares == pytest.approx([0.158655, 0.5, 0.841345], abs=1e-6)


def test_shares_are_of_the_lengths_that_are_taken():
    shares = share_swallowed([30, 40, 100, 160, np.inf], 100, 30, 40, 160)
    assert shares == pytest.approx([0, 0, 0.5, 1, 1])


def test_prey_of_one_length_all_fit_or_none():
    assert share_swallowed([99, 100, np.inf], 100, 0, 0, np.inf).tolist() == [0, 1, 1]


def test_supply_left_as_in_the_four_sums_of_chapter_3():
    left = left_by_others(available=[60, 53, 12, 85], apart=[9, 32, 58, 0], eaten_by_others=[21, 50, 59, 62])
    assert left.tolist() == [48, 35, 11, 23]


def test_others_neither_add_to_the_supply_nor_take_more_than_there_is():
    assert left_by_others(10, 5, [2, 100]).tolist() == [10, 0]


def test_crappie_in_the_whole_lake_as_in_table_2_7():
    assert 10.0 * whole_lake_factor(0.25, 2) == 17.5
