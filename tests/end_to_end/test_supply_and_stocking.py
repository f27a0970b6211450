import pytest

from results import result_table
from supply_examples import RAW_SUPPLY, RAW_SURVEYS, UNCOUPLED, write_study


def test_smith_mountain_lake_has_the_surplus_production_of_cyterski(report):
    surplus = result_table(report("smith_mountain_lake"), "prey_supply").groupby("prey")[
        "surplus_production_kg_ha"
    ]
    assert surplus.sum().to_dict() == pytest.approx({"alewife": 73, "gizzard shad": 146}, rel=0.05)


def test_smith_mountain_lake_has_the_best_stocking_rates_of_cyterski(report):
    fish = result_table(report("smith_mountain_lake"), "stocking").set_index("stocked")
    assert fish.index.tolist() == [50_000, 150_000, 300_000, 450_000, 600_000]
    assert fish[["legal_fish", "citation_fish"]].idxmax().tolist() == [300_000, 150_000]


def test_a_study_of_raw_prey_surveys_alone_runs_every_step(run_study, tmp_path):
    folder = run_study(write_study(tmp_path, "only_prey", RAW_SURVEYS, prey_supply=RAW_SUPPLY))
    assert result_table(folder, "acoustic_targets")["mean_weight_g"].tolist() == pytest.approx([10, 10])
    assert result_table(folder, "acoustic_species")["biomass_kg_ha"].sum() == pytest.approx(75)
    biomass = result_table(folder, "prey_supply").groupby("prey")["biomass_kg_ha"].sum()
    assert biomass.to_dict() == pytest.approx({"shad": 50, "smelt": 26.25})


def test_a_study_of_stocking_alone_runs(run_study, tmp_path):
    fish = result_table(run_study(write_study(tmp_path, "only_stocking", stocking=UNCOUPLED)), "stocking")
    assert fish["legal_fish"].tolist() == pytest.approx(fish["stocked"] * 0.5 * 0.6 * 0.4)
