from dataclasses import replace

import numpy as np
import pytest

from piscivore.files.problems import InputError
from piscivore.shipped import PARAMS
from piscivore.study.loading import load_study
from piscivore.study.supply.prey_supply import build_supply, life_histories
from supply_examples import SMELT, smelt_lake

SURPLUS = "surplus_production_kg_ha"


@pytest.fixture(scope="module")
def lake():
    return load_study(PARAMS / "smith_mountain_lake.yml")


def mean_surplus(supply):
    return supply.by_age().groupby("prey")[SURPLUS].sum().to_dict()


def test_surplus_production_is_within_5_percent_of_cyterski(lake):
    assert mean_surplus(build_supply(lake)) == pytest.approx({"alewife": 73, "gizzard shad": 146}, rel=0.05)


def test_those_totals_do_not_rest_on_the_calibrated_hatch(lake):
    even = {
        prey: replace(life, hatch_shares=np.full(12, 1 / 12)) for prey, life in life_histories(lake).items()
    }
    assert mean_surplus(build_supply(lake, even)) == pytest.approx(mean_surplus(build_supply(lake)), rel=0.02)


def test_low_and_high_years_are_those_of_cyterski_chapter_1(lake):
    assert build_supply(lake).totals()[SURPLUS].tolist() == pytest.approx(
        [55, 73, 102, 82, 146, 307], rel=0.05
    )


def test_sizes_and_ages_divide_the_same_total(lake):
    supply = build_supply(lake)
    assert supply.by_size(20).groupby("prey")[SURPLUS].sum().to_dict() == pytest.approx(mean_surplus(supply))


@pytest.mark.parametrize(
    ("date", "ages"), [("1 May", [0, 1, 2]), ("1 Aug", [0, 1, 2]), ("1 Nov", [0, 1, 2]), ("1 Mar", [1, 2])]
)
def test_the_ages_add_up_to_the_standing_stock_whenever_it_is_surveyed(tmp_path, date, ages):
    supply = build_supply(smelt_lake(tmp_path, standing_stock={"date": date, "mean_kg_ha": 50}))
    surveyed = supply.by_age().dropna()
    assert surveyed["age"].tolist() == ages
    assert surveyed["biomass_kg_ha"].sum() == pytest.approx(50)


def test_fish_too_small_for_the_survey_come_on_top_of_it(tmp_path):
    # After 92 days the three hatches are 51, 47.5 and 44 mm long.
    supply = build_supply(smelt_lake(tmp_path, standing_stock=SMELT["standing_stock"] | {"smallest_mm": 45}))
    numbers = np.array([1, 2, 1]) / 4 * np.exp(-0.03 * np.array([92, 85, 78]))
    missed_kg_ha = supply.larvae_ha["smelt"] * numbers[2] * 1e-5 * 44**3 / 1000
    assert supply.by_age()["biomass_kg_ha"].sum() == pytest.approx(50 + missed_kg_ha)
    assert supply.too_small()["percent_of_number"].item() == pytest.approx(100 * numbers[2] / numbers.sum())


def test_a_season_may_run_over_the_new_year(tmp_path):
    southern = smelt_lake(
        tmp_path,
        standing_stock={"date": "1 Feb", "mean_kg_ha": 50},
        hatch=SMELT["hatch"] | {"first": "1 Nov"},
        growth=[{"mm_per_day": 0.5, "until": "4 May"}],
    )
    assert mean_surplus(build_supply(southern)) == pytest.approx(
        mean_surplus(build_supply(smelt_lake(tmp_path)))
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"standing_stock": {"date": "1 Aug"}}, "It has no biomass"),
        ({"standing_stock": {"date": "1 Aug", "survey": "coves"}}, "Add `prey_supply.coves`"),
        ({"standing_stock": SMELT["standing_stock"] | {"survey": "coves"}}, "Keep one"),
        ({"standing_stock": SMELT["standing_stock"] | {"low_kg_ha": 60}}, "not between"),
        ({"standing_stock": SMELT["standing_stock"] | {"smallest_mm": 900}}, "No fish is this long"),
        ({"hatch": SMELT["hatch"] | {"weekly": []}}, "either `weekly` or `curve`"),
        ({"hatch": SMELT["hatch"] | {"weekly": [0]}}, "Nothing hatches"),
        ({"hatch": SMELT["hatch"] | {"weekly": [1] * 30}}, "after the growth season"),
        ({"growth": SMELT["growth"] * 2}, "dates in order"),
        ({"mortality": [{"from_mm": 30, "per_day": 0.01}]}, "leaves lengths out"),
        ({"older": SMELT["older"][1:]}, "every age from 1"),
    ],
)
def test_a_fault_in_a_population_is_named_with_its_place(tmp_path, changes, message):
    with pytest.raises(InputError, match=f"lake.yml, .*smelt.*{message}"):
        smelt_lake(tmp_path, **changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"length_weight": [{"a": 0.01, "b": 3}]}, "The fish shrink"),
        ({"mortality": [{"per_day": 0.7}]}, "too much"),
    ],
)
def test_a_likely_slip_of_units_gets_a_warning(tmp_path, changes, message):
    assert not smelt_lake(tmp_path).warnings
    assert message in str(smelt_lake(tmp_path, **changes).warnings)
