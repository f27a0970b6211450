"""Made-up folders on which the first release went wrong. The expected values are those of FB4 v1.1.8."""

from pathlib import Path

import pandas as pd
import pytest

from piscivore import InputError, find_species, fit_fish
from study.fb4.folders import fit, run_design
from study.fb4.test_folders import CONTAMINANT, MORTALITY, saved_as

pytestmark = pytest.mark.filterwarnings("error")
FIELD = Path(__file__).parent / "field"


@pytest.fixture
def case(tmp_path):
    return lambda name, *options: run_design(FIELD / name / "design.csv", tmp_path, *options)[1]


@pytest.mark.parametrize(
    ("name", "column", "answers", "warned"),
    [
        ("mortality-last-day", "final_number", [864.238], ""),
        ("mortality-extra-column", "final_number", [800], "column 'total': It is not used"),
        ("unused-parameter-blank", "final_weight_g", [52.725, 54.259], "so it cannot run"),
        ("ration-on-a-hot-day", "final_weight_g", [45.970], "too warm for this species to feed"),
        ("zero-degrees", "final_weight_g", [50.649], ""),
        # FB4 has 52.643 g. This is its answer once it takes each day's share.
        ("indigestible-no-warning", "final_weight_g", [53.709], "FB4 uses that of one day"),
    ],
)
def test_fb4s_answer_with_a_warning_where_one_is_due(case, name, column, answers, warned):
    summary = case(name)
    assert summary[column].tolist() == pytest.approx(answers, abs=0.0005)
    assert all(warned in warnings if warned else not warnings for warnings in summary["warnings"])


@pytest.mark.parametrize(
    ("name", "fish", "eaten_g"),
    [
        ("fit-fish-default", {"start_weight_g": 300, "end_weight_g": 320}, 92.342),
        (
            "fit-fish-indigestible",
            {"start_weight_g": 50, "end_weight_g": 53, "indigestible_share": 0.15},
            14.875,
        ),
    ],
)
def test_fit_fish_gives_fb4s_answer(name, fish, eaten_g):
    species = find_species(1, FIELD / name / "Parameters_official.csv")
    fitted = fit_fish(species, temperature_c=[15] * 10, prey_energy_j_g=3500, **fish)
    assert fitted.consumption_g == pytest.approx(eaten_g, abs=0.001)


def test_fit_fish_has_the_floor_of_a_study_in_freezing_water():
    species = find_species(1, FIELD / "overfed-ration" / "Parameters_official.csv")
    fish = {
        "temperature_c": [-0.1] * 3 + [8] * 7,
        "start_weight_g": 50,
        "end_weight_g": 51,
        "prey_energy_j_g": 3500,
    }
    with pytest.warns(UserWarning, match="On 3 of the days it is below 1 C"):
        assert fit_fish(species, **fish).daily["end_weight_g"].iloc[-1] == pytest.approx(51)
    with pytest.raises(InputError, match="at or below 0 C"):
        fit_fish(species, **fish, waste_floor_c=None)


@pytest.mark.parametrize(
    "top", ["parameter,Test fish", ",Test fish", '"",V1\nSpecies,Test fish\nSource,Nobody']
)
def test_a_species_table_may_run_down_the_page(case, tmp_path, top):
    _, rows = (FIELD / "parameters-down-the-page" / "parameters.csv").read_text().split("\n", 1)
    (tmp_path / "down.csv").write_text(f"{top}\n{rows}")
    summary = case("parameters-down-the-page", "--species", tmp_path / "down.csv")
    assert summary.loc[0, ["species", "warnings"]].tolist() == ["Test fish", ""]
    assert summary["final_weight_g"][0] == pytest.approx(54.461, abs=0.0005)


def test_a_parameter_without_effect_is_a_warning(case):
    summary = case("activity-ignored")
    assert summary["final_weight_g"].nunique() == 1
    assert summary["warnings"][0] == ""
    assert "ACT and BACT have no effect" in summary["warnings"][1]


def test_egestion_above_the_meal_is_told(case):
    summary = case("overfed-ration")
    assert summary["status"].tolist() == ["ok", "starved"]
    assert "Egestion is 2.8 times the meal on day 1" in summary["warnings"][0]
    assert "times the meal" in summary["reason"][1]


def test_the_advice_on_an_unused_energy_file_works(case):
    summary = case("own-energy-file-advice")
    assert "Override_PREDEDEQ" in summary["warnings"][0]
    assert "Override_PREDEDEQ" in summary["reason"][1]
    assert summary.loc[2, ["predator_energy_source", "warnings"]].tolist() == ["pred.csv", ""]


def test_a_doubtful_number_fails_only_its_run(case):
    summary = case("doubtful-number")
    assert summary["status"].tolist() == ["bad input", "ok"]
    assert "row 2, column 'fit.to.value': '1.300' may be 1.3 or 1300" in summary["reason"][0]


def test_a_blank_that_a_run_reaches_is_named_and_one_beyond_its_target_does_no_harm(folder):
    table = FIELD / "unused-parameter-blank" / "Parameters_official.csv"
    folder.write(table.name, table.read_bytes())
    hot = folder.write("hot.csv", "day,temperature\n1,26\n365,26\n")
    summary = folder.run({"T_File": hot}, {"Species_Num": 2, "Initial_W": 9900, **fit("Weight", 9990)})
    assert summary["status"].tolist() == ["undefined", "ok"]
    assert "no RK5, so it cannot run in water above RTL" in summary["reason"][0]


def test_above_48_kg_the_fat_is_held_at_zero(folder):
    """By FB4's equations, on a first day without food or chemical in the water."""
    starts = {"Initial_W": 60_000, "Dissolved_mg_L": 0, **fit("p-value", 0), **saved_as("a.csv")}
    assert "held at 0" in folder.run(CONTAMINANT | starts)["warnings"][0]
    day, kow, water_g = folder.daily("a.csv").iloc[0], 10**5.17, 0.728 * 60_000
    lean = (10**-0.8068 * water_g**1.075 + 10**-1.6765 * water_g**1.0384) / 60_000
    oxygen = day["specific_respiration_j_g"] / 13560
    k1 = 1000 * oxygen / ((14.04 - 0.24 * day["temperature_c"]) * 0.85) / (1.85 + 155 / kow)
    assert day["contaminant_loss_ug"] == pytest.approx(6000 * k1 / (0.035 * lean * kow + 0.728))


@pytest.mark.parametrize(
    ("column", "text", "words"),
    [
        (
            "Mort_File",
            "day,natural,fishing\n1,0.5,0.5\n365,0.5,0.5\n",
            "leaves 1.6% fewer fish",
        ),  # ln(2)^2 / 30
        ("Mort_File", "day,deaths\n1,0.5\n365,0.5\n", "taken as a cause of death"),
        ("T_File", "day,temperature\n90,10\n140,15\n", "FB4 misplaces the values"),
    ],
)
def test_each_difference_from_fb4_is_a_warning_of_its_run(folder, column, text, words):
    warnings = folder.run(MORTALITY | {column: folder.write("own.csv", text)}, {})["warnings"]
    assert words in warnings[0]
    assert warnings[1] == ""


def test_the_daily_table_balances(folder):
    summary = folder.run(MORTALITY | CONTAMINANT | {"N_indiv": 500, **saved_as("a.csv")}).iloc[0]
    daily = folder.daily("a.csv")
    total = daily.sum()
    assert 10 + total["contaminant_uptake_ug"] - total["contaminant_loss_ug"] == pytest.approx(
        daily["contaminant_ug"].iloc[-1]
    )
    assert total["deaths"] == pytest.approx(500 - summary["final_number"])
    assert total["net_production_g"] == pytest.approx(summary["final_weight_g"] - 100)
    for name in ("consumption_{}j", "population_consumption_{}g", "population_consumption_{}j"):
        by_prey = sum(total[name.format(f"{prey}_")] for prey in ("plankton", "crayfish", "shad"))
        assert by_prey == pytest.approx(total[name.format("")])
    spent = daily[
        [f"specific_{term}_j_g" for term in ("egestion", "excretion", "digestion", "respiration", "growth")]
    ]
    pd.testing.assert_series_equal(spent.sum(axis=1), daily["specific_consumption_j_g"], check_names=False)
