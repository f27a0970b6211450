"""Expected values are closed forms, unless a test names a table of Vatland et al. (2008)."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from piscivore.model.growth import (
    annual_growth,
    day_reaching_length,
    fill_thin_years,
    life_stage,
    season_weights,
    weight_from_length,
)
from piscivore.model.stomachs import (
    chi_square_of_shares,
    compare_shares,
    diet_overlap,
    shares_by_weight,
    shares_from_occurrence,
    weight_per_occurrence,
)
from piscivore.model.survey_indices import corrected_catch, density_from_catch, occupied_volume
from piscivore.model.temperature import occupied_temperature
from piscivore.model.trends import is_peak, lagged_correlations

DATA = Path(__file__).parents[2] / "data" / "lake_powell"


@pytest.mark.parametrize(
    ("oxygen_mg_l", "optimum_c", "expected_c"),
    [
        ([8, 8, 8], 18, 18),  # between two readings
        ([8, 8, 8], 30, 26),
        ([8, 8, 8], 5, 10),
        ([8, 6, 2], 12, 15),  # oxygen runs out halfway from 20 to 10 C
        ([8, 0, 8], 20.5, 23),  # a layer without oxygen; its upper edge is nearer the optimum
        ([8, 0, 8], 17, 15),
        ([4, 3, 2], 15, 26),
        ([1, 3, 2], 15, 20),  # too little everywhere: the most oxygen
    ],
)
def test_fish_take_the_temperature_nearest_their_optimum_with_enough_oxygen(
    oxygen_mg_l, optimum_c, expected_c
):
    depth_m, temperature_c, shuffled = np.array([0, 10, 20]), np.array([26, 20, 10]), [2, 0, 1]
    profile = depth_m[shuffled], temperature_c[shuffled], np.array(oxygen_mg_l)[shuffled]
    assert occupied_temperature(*profile, optimum_c, 4) == pytest.approx(expected_c)


def test_a_profile_of_one_reading_gives_that_reading():
    assert occupied_temperature([3], [22], [7], 15, 4) == 22


def test_the_index_weighs_each_prey_present_and_skips_empty_stomachs():
    present = pd.DataFrame({"shad": [1, 0, 0], "zooplankton": [3, 1, 0]})
    shares = shares_from_occurrence(present, pd.Series({"zooplankton": 1.0, "shad": 4.0, "crayfish": 8.0}))
    assert shares.to_numpy().tolist() == [[0.8, 0.2], [0, 1]]


def test_weight_per_occurrence_counts_only_the_stomachs_that_hold_the_prey():
    contents_g = pd.DataFrame({"shad": [4.0, 0, 8], "crayfish": [0.0, 0, 0]})
    assert weight_per_occurrence(contents_g).to_dict() == {"shad": 6}


@pytest.mark.parametrize(("assumed_shad_g", "biased"), [(5.0, False), (15.0, True)])
def test_the_check_finds_a_wrong_prey_weight(assumed_shad_g, biased):
    rng = np.random.default_rng(1)
    contents_g = pd.DataFrame(rng.gamma(20, 5 / 20, (200, 2)), columns=["shad", "crayfish"])
    index = shares_from_occurrence(contents_g, pd.Series({"shad": assumed_shad_g, "crayfish": 5.0}))
    shad = compare_shares(shares_by_weight(contents_g), index).loc["shad"]
    assert (not shad["lower"] < 0 < shad["upper"]) == biased
    assert shad["difference"] == pytest.approx(assumed_shad_g / (assumed_shad_g + 5) - 0.5, abs=0.02)


def test_distances_between_diets():
    assert diet_overlap([0.6, 0.4, 0], [0.5, 0.5, 0]) == pytest.approx(0.9)
    assert chi_square_of_shares([0.6, 0.4, 0], [0.5, 0.5, 0]) == pytest.approx(0.04)


def test_growth_follows_a_year_class():
    growth_g = annual_growth(
        pd.Series({(2000, 1): 100.0, (2001, 1): 150.0, (2001, 2): 400.0, (2003, 3): 900.0})
    )
    assert growth_g.dropna().to_dict() == {(2001, 2): 300}


def test_a_stage_weighs_its_ages_by_abundance_and_takes_the_seasonal_share():
    assert season_weights([1000, 2000], [400, -400], [3, 1], 0.8) == pytest.approx((1250 - 0.8 * 200, 1250))


def test_stages_split_at_the_adult_length():
    assert life_stage([True, False, False], [600, 499, 500], 500).tolist() == ["age 0", "subadult", "adult"]


@pytest.mark.parametrize("year", [1990, 2001])
def test_a_thin_year_is_filled_as_in_table_6(year):
    stanzas = pd.read_csv(DATA / "stanzas.csv").query("cohort == 'adult'").set_index("year")
    weights = stanzas[["start_weight_g", "end_weight_g"]]
    filled = fill_thin_years(weights.drop(year))
    assert filled.index[filled.pop("filled")].tolist() == [year]
    assert filled.loc[year].tolist() == pytest.approx(weights.loc[year].tolist(), abs=0.06)


def test_tables_3_and_6_give_the_start_weights_and_days_of_age_0():
    young = (
        pd.read_csv(DATA / "stanzas.csv")
        .query("cohort == 'age 0'")
        .merge(pd.read_csv(DATA / "length_weight.csv"))
    )
    # b is printed to 0.005, which is 2.3% of the weight at 100 mm; a and the weight are rounded too.
    assert weight_from_length(100, young["a"], young["b"]) == pytest.approx(
        young["start_weight_g"].to_numpy(), rel=0.03
    )
    day = day_reaching_length(100, (young["end_weight_g"] / young["a"]) ** (1 / young["b"]), 185)
    assert np.median(np.abs(day / young["start_day"] - 1)) < 0.05


def test_volume_is_weighted_by_depth_and_cut_layers_are_shared_out():
    layers = [0, 5, 15], [5, 15, 35], [100, 160, 200]
    assert occupied_volume(*layers, {20: 0.1, 10: 1}) == pytest.approx(100 + 80 + 0.1 * (80 + 50))


def test_a_fish_counts_one_over_its_selectivity():
    assert corrected_catch([1, 3, 2], [50, 200, 900], [100, 300], [0.5, 1]) == pytest.approx([2, 4, 2])


def test_density_is_never_negative():
    assert density_from_catch([0, 2], 0.0281, -2e-5) == pytest.approx([0, 0.05618])


def test_peaks_pass_over_gaps_and_may_lie_at_the_ends():
    assert is_peak(pd.Series([5, 1, np.nan, 3, 2, 2, 4])).tolist() == [
        True,
        False,
        False,
        True,
        False,
        False,
        True,
    ]


@pytest.mark.parametrize("lag_years", [0, 1, 2, 3])
def test_the_lag_is_recovered_across_missing_years(lag_years):
    years = np.arange(1985, 2005)
    prey = pd.Series(np.sin(years), index=years).drop([1990, 1991])
    predator = pd.Series(3 + 2 * np.sin(years - lag_years), index=years).drop(1999)
    r = lagged_correlations(prey, predator).set_index("lag_years")["r"]
    assert (r.idxmax(), r.max()) == (lag_years, pytest.approx(1))
