"""Expected values are from Cyterski (1999), chapter 4, or closed forms for a made-up lake."""

from copy import deepcopy

import numpy as np
import pandas as pd
import pytest

from piscivore.files.problems import InputError
from piscivore.shipped import PARAMS
from piscivore.study import stocking
from piscivore.study.loading import load_study
from supply_examples import UNCOUPLED, write_study

YEARS = range(5, 9)


def trials_of(lake, seed=1):
    return stocking.Trials(stocking.build_fishery(lake.stocking), 200, seed)


def made_up_lake(folder, *setting, value=None):
    changed = place = deepcopy(UNCOUPLED)
    for step in setting[:-1]:
        place = place[step]
    if setting:
        place[setting[-1]] = value
    return load_study(write_study(folder, stocking=changed))


@pytest.fixture(scope="module")
def lake():
    return load_study(PARAMS / "smith_mountain_lake.yml")


def medians(lake, variant, seed=1):
    return trials_of(lake, seed).run(lake.stocking.rates, YEARS, variant).groupby("stocked").median()


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_legal_fish_peak_at_300_000_and_citation_fish_at_150_000(lake, seed):
    assert medians(lake, "default", seed)[stocking.CATCHES].idxmax().tolist() == [300_000, 150_000]


@pytest.mark.parametrize("variant", ["fixed length", "absolute prey"])
def test_both_variants_reverse_the_advice_on_legal_fish_but_not_on_citation_fish(lake, variant):
    fish = medians(lake, variant)
    assert fish["legal_fish"].is_monotonic_increasing
    assert fish.loc[600_000, "citation_fish"] < fish.loc[300_000, "citation_fish"] / 2


def test_the_relations_give_his_mortality_of_age_0_prey(lake):
    relations = stocking.relations_today(stocking.build_fishery(lake.stocking))
    percent = relations.query("relation == 'prey mortality to age 0 (%)'")["value"]
    assert percent.tolist() == pytest.approx([98.135, 98.360, 98.810, 99.035], abs=0.01)


def test_without_chance_the_current_rate_holds_todays_state(lake):
    fishery = stocking.build_fishery(lake.stocking)
    last = stocking.simulate_stocking(fishery, 300_000, np.zeros((50, 1)), stocking.VARIANTS["default"])
    assert last["older_predators"][-1, 0] == pytest.approx(182_000, rel=0.01)
    assert last["prey_number"][-1, 0] == pytest.approx(51e6, rel=0.01)


def test_a_rate_gives_the_same_runs_whatever_else_is_asked_for(lake):
    alone = trials_of(lake).run([450_000], YEARS)
    among = trials_of(lake).run([0, 450_000], range(1, 11)).query("stocked > 0 and 5 <= year <= 8")
    pd.testing.assert_frame_equal(alone, among.reset_index(drop=True))
    assert not alone.equals(trials_of(lake, seed=2).run([450_000], YEARS))


def test_a_new_rate_starts_in_year_2_and_fish_are_counted_at_the_years_end(tmp_path):
    # Age 2 is 500 mm and exactly the citation weight: all of it is legal, and half is a trophy.
    fish = trials_of(made_up_lake(tmp_path)).run([3000], range(1, 6)).groupby("year").median()
    survivors = np.array([1000, 1000, 1000, 3000, 3000]) * 0.5 * 0.6 * 0.4
    assert fish["legal_fish"].tolist() == pytest.approx(survivors)
    assert fish["citation_fish"].tolist() == pytest.approx(survivors / 2)


def test_the_chance_of_a_decline_is_measured_from_todays_rate(tmp_path):
    trials = trials_of(made_up_lake(tmp_path))
    runs = trials.run([600, 1000], YEARS)
    chances = stocking.chance_of_decline(runs, trials.run([1000], YEARS), [30, 50])
    assert chances.query("measure == 'legal_fish'")["chance_percent"].tolist() == [100, 0, 0, 0]


def test_a_curve_that_only_rises_is_marked_as_peaking_at_the_highest_rate(tmp_path):
    lake = made_up_lake(tmp_path)
    curve = trials_of(lake).curve(stocking.curve_rates(lake.stocking, steps=3), YEARS)
    peaks = stocking.peaks(curve.assign(model="default"))
    assert peaks[["stocked", "at_highest_rate"]].to_numpy().tolist() == [[3750, True]] * 2


def test_constants_that_do_not_hold_todays_state_get_a_warning(tmp_path):
    assert not made_up_lake(tmp_path).warnings
    (warning,) = made_up_lake(tmp_path, "current_rate", value=4000).warnings
    assert "gives 2,000 predators aged 1, not 500" in warning.what


@pytest.mark.parametrize(
    ("setting", "value", "message"),
    [
        (("rates",), [5, 5], "listed twice"),
        (("rates",), [-5], "rates"),
        (("years",), 6, "Years 5 to 8 are not among the 6"),
        (("predator", "ages", 1, "age"), 3, "every age from 1"),
        (("predator", "first_year_mortality", "sated"), 0.9, "Swap"),
        (("predator", "weight_ratio", "sated"), 0.9, "Swap"),
        (("prey", "ages", 0, "age"), 1, "every age from 0"),
        (("prey", "ages", 0, "base_mortality"), 80, "base_mortality"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, setting, value, message):
    with pytest.raises(InputError, match=f"lake.yml, .*{message}"):
        made_up_lake(tmp_path, *setting, value=value)
