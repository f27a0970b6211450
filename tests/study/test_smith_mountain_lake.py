"""Demand and availability in Smith Mountain Lake, against Cyterski (1999)."""

from pathlib import Path

import pandas as pd
import pytest
import yaml

from piscivore.files.problems import InputError
from piscivore.study.loading import load_study
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.feeding import fit_schedule
from piscivore.study.predators.population import population_consumption
from piscivore.study.predators.size_at_age import curve_weights
from piscivore.study.supply import availability
from piscivore.study.supply.availability import lake_demand
from piscivore.study.supply.prey_supply import build_supply
from piscivore.study.supply.supply_and_demand import (
    available_to_adults,
    in_poor_and_good_years,
    prey_for_more_demand,
    prey_use,
)

ROOT = Path(__file__).parents[2]
STUDY = ROOT / "params" / "smith_mountain_lake.yml"
PAIRS = [(bass, prey) for bass in ("striped bass", "largemouth bass") for prey in ("alewife", "gizzard shad")]


def published(name):
    return pd.read_csv(ROOT / "data" / "published" / "smith_mountain_lake" / f"{name}.csv")


def changed(tmp_path, **settings):
    path = tmp_path / "changed.yml"
    path.write_text(yaml.safe_dump({"extends": str(STUDY), "availability": settings}), encoding="utf-8")
    return load_study(path)


def limits_of(lake, feeding):
    prey_days = availability.behavioural_limits(lake.availability, build_supply(lake).daily)
    return availability.cohort_limits(lake, prey_days, availability.cohort_weights(feeding))


@pytest.fixture(scope="module")
def lake():
    return load_study(STUDY)


@pytest.fixture(scope="module")
def feeding(lake):
    return fit_schedule(build_schedule(lake))


@pytest.fixture(scope="module")
def demand(lake, feeding):
    return lake_demand(lake, population_consumption(lake, feeding))


@pytest.fixture(scope="module")
def balance(lake, feeding):
    return available_to_adults(lake, feeding)


def test_every_stanza_fits_without_a_warning(lake, feeding):
    assert feeding.p_values()["status"].tolist() == ["ok"] * 68
    assert not lake.warnings


def test_striped_bass_aged_2_to_10_as_in_tables_2_12_and_2_13(feeding):
    printed = pd.concat([published("table_2_12_totals"), published("table_2_13_totals")])
    both = feeding.totals([]).merge(printed).query("age >= 2")
    assert len(both) == 36
    assert both["consumption_g"].tolist() == pytest.approx(both["published"].tolist(), rel=0.03)


def test_largemouth_bass_aged_2_to_10_as_in_table_2_11(feeding):
    both = feeding.totals([]).merge(published("table_2_11_totals")).query("age >= 2")
    years = both.groupby("age")[["consumption_g", "published"]].sum()
    assert len(years) == 9
    assert years["consumption_g"].tolist() == pytest.approx(years["published"].tolist(), rel=0.05)


def test_lake_totals_as_in_table_2_19(demand):
    eaten = demand.set_index(["predator", "prey"])["demand_kg_ha"]
    assert eaten[PAIRS].tolist() == pytest.approx([46.4, 27.2, 8.6, 14.9], rel=0.05)
    assert eaten.sum() == pytest.approx(295, rel=0.05)


def test_the_growth_curves_give_the_weights_of_tables_a3_and_a4(lake, feeding):
    weights = curve_weights(lake, feeding.schedule.periods).query("curve == 'given' and age >= 2")
    assert len(weights) == 54
    assert weights["curve_weight_g"].tolist() == pytest.approx(weights["stanza_weight_g"].tolist(), rel=0.01)


def test_available_to_adults_as_in_tables_3_6_to_3_9(balance):
    available = balance.set_index(["predator", "prey"])["available_kg_ha"]
    assert available[PAIRS].tolist() == pytest.approx([60, 53, 12, 85], rel=0.15)


def test_no_limit_takes_anything_off_twice(lake, feeding):
    limits = limits_of(lake, feeding)
    surplus = build_supply(lake).by_age().set_index(["prey", "age"])["surplus_production_kg_ha"]
    expected = surplus[list(zip(limits["prey"], limits["prey_age"], strict=True))]
    assert limits[availability.STEPS].sum(axis=1).tolist() == pytest.approx(expected.tolist())
    assert limits[availability.STEPS].min().min() >= 0


def test_with_no_limits_adults_reach_all_surplus_production(tmp_path, feeding):
    free = available_to_adults(changed(tmp_path, prey=None, predators=None), feeding)
    assert free["available_kg_ha"].tolist() == pytest.approx([73, 146] * 2, rel=0.05)
    assert free["available_kg_ha"].tolist() == pytest.approx(free["surplus_production_kg_ha"].tolist())


def test_his_shares_give_his_supply_to_young_bass_in_table_3_7(tmp_path, feeding):
    limits = limits_of(changed(tmp_path, morphology="swallowed_shares"), feeding)
    shad = limits.query("predator == 'largemouth bass' and prey == 'gizzard shad'")
    by_age = shad.groupby("age")["available_kg_ha"].sum()
    assert by_age[[0, 1, 2, 3]].tolist() == pytest.approx([3, 27, 56, 85], rel=0.15)


def test_poor_and_good_years_follow_the_surveys_of_table_1_2(lake, balance):
    years = in_poor_and_good_years(balance, build_supply(lake).standing_stock)
    poor, mean, good = years.query("predator == 'striped bass' and prey == 'alewife'")["supply_to_demand"]
    assert (poor / mean, good / mean) == pytest.approx((28 / 37, 52 / 37))


def test_half_as_much_demand_again_needs_91_kg_ha_as_in_chapter_4(lake, balance, demand):
    use = prey_use(availability.behavioural_limits(lake.availability, build_supply(lake).daily), demand)
    needed = prey_for_more_demand(balance, use, 0.5).query("predator == 'striped bass'")
    assert needed["needed_kg_ha"].tolist() == pytest.approx([91, 91], rel=0.05)


def test_every_slip_in_the_availability_section_is_listed(tmp_path):
    apart = [{"prey": "alewife", "cohort": "age 0 smal", "start": "1-Jun", "end": "1-Jul"}]
    with pytest.raises(InputError) as raised:
        changed(
            tmp_path,
            prey={"alewive": {}, "alewife": {"shortest_mm": 200}},
            predators={"stripped bass": {}, "striped bass": {"apart": apart}},
            swallowed_shares=None,
            morphology="swallowed_shares",
        )
    for fix in (
        "mean 'alewife'",
        "not above",
        "mean 'striped bass'",
        "mean 'age 0 small'",
        "no table of shares",
    ):
        assert fix in str(raised.value)
