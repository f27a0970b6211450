"""Raw acoustic and cove surveys of a made-up lake. Expected values are closed forms."""

import pytest

from piscivore.files.problems import InputError
from piscivore.study.loading import load_study
from piscivore.study.supply import acoustics as sonar
from piscivore.study.supply.prey_supply import build_supply, cove_biomass
from supply_examples import RAW_SUPPLY, RAW_SURVEYS, SMELT, surveyed_lake, write_study


@pytest.fixture(scope="module")
def lake(tmp_path_factory):
    return surveyed_lake(tmp_path_factory.mktemp("surveys"))


def whole_layers(lake):
    acoustics = lake.prey_supply.acoustics
    return sonar.add_surface(sonar.weighed_layers(acoustics), acoustics.surface_years)


def test_counts_are_weighed_by_their_own_targets_without_noise_or_large_fish(lake):
    # Half of the river's count is too long to be prey. 2021 has no target in its layer, so borrows.
    layers = sonar.weighed_layers(lake.prey_supply.acoustics)
    assert layers["biomass_kg_ha"].tolist() == pytest.approx([10, 40, 40, 20])


def test_the_weight_at_the_mean_strength_is_under_the_mean_weight(tmp_path):
    targets = {"echoes": "echoes.csv", "length_weight": {"a": 1e-5, "b": 3}}
    targets = surveyed_lake(tmp_path, targets=targets).prey_supply.acoustics.targets
    first = sonar.summarize_targets(sonar.sized_targets(targets), targets).iloc[0]
    assert first["mean_weight_g"] == pytest.approx((3 * 10 + 10_000) / 4)
    assert first["weight_at_mean_strength_g"] == pytest.approx((10**3 * 10_000) ** (1 / 4))


def test_a_missing_surface_is_estimated_from_transects_that_have_one(lake):
    years = sonar.yearly_biomass(sonar.depth_profiles(whole_layers(lake)), surface_m=2)
    assert years["surface_kg_ha"].tolist() == pytest.approx([10, 5])
    assert years["biomass_kg_ha"].tolist() == pytest.approx([50, 25])


@pytest.mark.parametrize(("surface_years", "ratio"), [([2018], 0.1), ([2019], 0.5), ([], 0.3)])
def test_surface_years_choose_whose_ratio_is_borrowed(tmp_path, surface_years, ratio):
    layers = "year,distance_km,top_m,bottom_m,biomass_kg_ha\n2018,0,0,1,1\n2018,0,1,9,10\n"
    layers += "2019,0,0,1,5\n2019,0,1,9,10\n2020,0,1,9,100\n"
    lake = surveyed_lake(tmp_path, {"layers.csv": layers}, surface_years=surface_years)
    assert whole_layers(lake).query("estimated")["biomass_kg_ha"].tolist() == pytest.approx([100 * ratio])


def test_a_surface_that_cannot_be_estimated_gets_a_warning(tmp_path):
    layers = RAW_SURVEYS["layers.csv"].replace("2020,dam,0,0,2,1000\n", "")
    (warning,) = surveyed_lake(tmp_path, {"layers.csv": layers}).warnings
    assert "surface is missing in 2020, 2021" in warning.what


def test_species_are_split_by_place_and_depth(lake):
    # Half of each deep layer lies below 6 m, where all is smelt. Midway along, half of the rest is.
    split = sonar.split_between_species(whole_layers(lake), lake.prey_supply.acoustics.species_shares)
    smelt_2020, smelt_2021 = (0.8 * 30 + 20 + 0.2 * 30 + 20) / 2, 0.5 * 15 + 10
    assert split.set_index(["year", "species"])["biomass_kg_ha"].to_dict() == pytest.approx(
        {
            (2020, "smelt"): smelt_2020,
            (2020, "shad"): 50 - smelt_2020,
            (2021, "smelt"): smelt_2021,
            (2021, "shad"): 25 - smelt_2021,
        }
    )


def test_coves_allow_for_area_recovery_and_coves_without_the_species(lake):
    shad = cove_biomass(lake.prey_supply.coves).query("species == 'shad'")
    assert shad["biomass_kg_ha"].tolist() == pytest.approx([(80 / 2 / 0.8 + 0) / 2, 90 / 2 / 0.6])


def test_each_prey_takes_its_years_from_its_own_survey(lake):
    stocks = build_supply(lake).standing_stock[["low_kg_ha", "mean_kg_ha", "high_kg_ha", "se_kg_ha"]]
    assert stocks.loc["smelt"].tolist() == pytest.approx([17.5, 26.25, 35, 8.75])
    assert stocks.loc["shad"].tolist() == pytest.approx([25, 50, 75, 25])


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("layers.csv", "dam,0,2,10", "dam,0,1,10", "layers.csv, row 3: The layer overlaps"),
        ("layers.csv", "dam,0,2,10", "dam,0,12,10", "layers.csv, row 3: `bottom_m` is not below"),
        ("layers.csv", ",8000", ",", "layers.csv, row 4: It is empty"),
        ("layers.csv", "river", "", "layers.csv, row 4: It has no transect"),
        ("layers.csv", "river,10", "river,", "some acoustic layers have no place"),
        ("echoes.csv", "2021", "2022", "echoes.csv, year 2021: No target"),
        ("shares.csv", "0.8,0.2", "0.8,0.5", "shares.csv, row 2: The shares .* add up to 1.3"),
        ("shares.csv", "0,10,", "0,,", "shares.csv, row 3: It has no place"),
        ("shares.csv", "\n0,", "\n1,", "No share holds at the surface"),
        ("coves.csv", "80,2", "80,", "coves.csv, row 2: It has no biomass"),
        ("coves.csv", "south", "", "coves.csv, row 3: It has no cove"),
        ("coves.csv", "shad", "shads", "'shad' is not in that survey. Did you mean 'shads'"),
    ],
)
def test_a_fault_in_a_survey_is_named_with_its_place(tmp_path, file, old, new, message):
    with pytest.raises(InputError, match=message):
        surveyed_lake(tmp_path, {file: RAW_SURVEYS[file].replace(old, new)})


@pytest.mark.parametrize(
    ("acoustics", "message"),
    [
        ({"targets": None}, "A count needs the weight"),
        ({"species_shares": None}, "Add `prey_supply.acoustics.species_shares`"),
        ({"surface_years": [2021]}, "No layer of 2021 starts at 0 m"),
    ],
)
def test_a_step_that_lacks_its_table_says_so(tmp_path, acoustics, message):
    with pytest.raises(InputError, match=message):
        surveyed_lake(tmp_path, **acoustics)


def test_a_fault_in_one_survey_does_not_hide_one_in_the_other(tmp_path):
    files = RAW_SURVEYS | {
        "coves.csv": RAW_SURVEYS["coves.csv"].replace("80,2", "80,"),
        "shares.csv": RAW_SURVEYS["shares.csv"].replace("0.8,0.2", "0.8,0.5"),
    }
    with pytest.raises(InputError) as caught:
        load_study(
            write_study(tmp_path, files=files, prey_supply=RAW_SUPPLY | {"populations": {"smelt": SMELT}})
        )
    assert {problem.file for problem in caught.value.problems} == {"coves.csv", "shares.csv"}
