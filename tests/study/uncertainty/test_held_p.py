"""A scenario that holds p takes, in each draw, the p that its base has in that draw."""

import pytest

from piscivore.study.uncertainty.draws import run_draws
from uncertainty_examples import HEADER, THREE_YEARS, every_kind_of_stanza, only, year_classes

HOLD_P = {"extends": "base.yml", "scenario": {"hold": "p"}}


def one_fish_g(lake):
    return run_draws(lake, 8).one_fish().values


def test_with_nothing_changed_every_draw_is_the_base_s(small_lake):
    base = year_classes(small_lake, name="base")
    assert one_fish_g(year_classes(small_lake, **HOLD_P)) == pytest.approx(one_fish_g(base), rel=1e-5)


def test_an_error_in_ca_is_made_up_for_by_p(small_lake):
    # Only the product of p and CA enters the budget of a striped bass.
    errors = only(ca={"cv": 0.3, "cohort": "fitted"})
    every_kind_of_stanza(small_lake, name="base")
    eaten = run_draws(every_kind_of_stanza(small_lake, uncertainty=errors, **HOLD_P), 8).one_fish()
    assert eaten.values / eaten.estimate == pytest.approx(1, rel=1e-5)


def test_the_scenario_may_have_fewer_years_and_other_prey(small_lake):
    energy = "prey,energy_j_g\nshad,5000\ncrayfish,3000\nalewife,4500\n"
    fewer = HEADER + THREE_YEARS.splitlines()[2]
    tables = {"stanzas": THREE_YEARS, "fewer": fewer, "other": "alewife,shad\n1,0\n", "energy": energy}
    small_lake(tables=tables, name="base")
    changes = {"stanzas": "fewer.csv", "diet": "other.csv"}
    errors = only(ca={"cv": 0.3}, diet={"cv": 0.3})
    eaten = run_draws(small_lake(changes, tables, uncertainty=errors, **HOLD_P), 8).one_fish()
    # The base's diet, which holds none of the scenario's prey, has no error here.
    assert eaten.values / eaten.estimate == pytest.approx(1, rel=1e-5)
