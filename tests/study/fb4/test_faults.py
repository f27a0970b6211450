"""Where FB4 lets its users down, and what happens here instead."""

import subprocess
import sys
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from study.fb4.folders import RUN, SHARED, fit, needs_fb4s_files, run_design

pytestmark = pytest.mark.filterwarnings("error")
DAILY = {"Save_Daily_Output": "TRUE", "Daily_Output_File": "daily.csv"}
OFFICIAL = SHARED / "official"


def test_the_indigestible_share_is_that_of_each_day(folder):
    diet = folder.write("d.csv", "day,plankton,crayfish,shad\n100,1,0,0\n129,0,1,0\n")
    shell = folder.write("i.csv", "day,plankton,crayfish,shad\n1,0,0.4,0\n365,0,0.4,0\n")
    folder.run({"Species_Num": 3, "Diet_File": diet, "Indigest_Prey_File": shell, **DAILY})
    daily, share = folder.daily("daily.csv"), np.linspace(0, 0.4, 30)
    plain = 0.2072 * daily["temperature_c"] ** -0.204 * np.exp(0.6132 * 0.5)
    expected = (plain - 0.1) / 0.9 * (1 - share) + share
    assert (daily["egestion_j"] / daily["consumption_j"]).tolist() == pytest.approx(expected.tolist())


def test_100_kg_fits_as_well_as_a_larva_and_a_failed_fit_stops_no_other(folder):
    summary = folder.run(
        {"Initial_W": 1e5, **fit("Weight", 101_000)},
        fit("Weight", 1e7),
        {"Initial_W": 0.01, **fit("Weight", 0.03)},
    )
    assert summary["status"].tolist() == ["ok", "target too high", "ok"]
    assert summary["final_weight_g"][[0, 2]].tolist() == pytest.approx([101_000, 0.03], rel=1e-8)
    assert summary.loc[1, "p":"contaminant_ug_g"].isna().all()
    assert "No p up to 5" in summary["reason"][1]
    assert folder.exit_status == 1


def test_the_species_number_decides_and_a_different_name_is_reported(folder):
    summary = folder.run({"Species_txt": "Test fish 4"}, {"Species_txt": " test FISH 1"})
    assert summary["species"].tolist() == ["Test fish 1"] * 2
    assert "'Test fish 4', but Species_Num 1 is 'Test fish 1'" in summary["warnings"][0]
    assert summary["warnings"][1] == ""


def test_an_input_is_read_by_its_day_column(folder):
    folder.run({"T_File": folder.write("t.csv", "day,temperature\n140,15\n90,10\n"), **DAILY})
    assert folder.daily("daily.csv")["temperature_c"].tolist() == pytest.approx(11 + 0.1 * np.arange(30))


def test_every_problem_is_listed_at_once_and_the_rest_still_run(folder, capsys):
    short = folder.write("short.csv", "day,temperature\n1,10\n120,15\n")
    summary = folder.run(
        {"T_File": short, "Prey_E_File": "inputs/prey_enrgy.csv", "Initial_W": "heavy"},
        {},
        {"Species_Num": 99, "fit.to": "Length"},
    )
    told = capsys.readouterr().err
    assert summary["status"].tolist() == ["bad input", "ok", "bad input"]
    for words in ("covers days 1 to 120", "Did you mean 'prey_energy.csv'?", "'heavy'", "row 99", "'Length'"):
        assert words in told
        assert words in " ".join(summary["reason"])
    assert folder.exit_status == 1


@needs_fb4s_files
def test_fb4s_thermoregulation_example_names_its_missing_file(tmp_path):
    status, summary = run_design(OFFICIAL / "FB4_Design_Bluegill_Thermoregulation.csv", tmp_path)
    assert status == 1
    assert summary["reason"].str.contains("Prey_E_3000inv_4500fish.csv: There is no such file").all()


def test_prey_are_matched_by_name_or_else_by_position_with_a_warning(folder):
    tables = [
        "day,plankton,crayfish,shad\n1,2000,3000,6000\n365,2000,3000,6000\n",
        "day,Shad,plankton,crayfish\n1,6000,2000,3000\n365,6000,2000,3000\n",
        "day,perch,shad,plankton,crayfish\n1,9,6000,2000,3000\n365,9,6000,2000,3000\n",
        "day,zooplankton,crayfish,shad\n1,2000,3000,6000\n365,2000,3000,6000\n",
        "day,plankton,crayfish\n1,2000,3000\n365,2000,3000\n",
    ]
    summary = folder.run(
        *({"Prey_E_File": folder.write(f"{at}.csv", text)} for at, text in enumerate(tables))
    )
    assert summary["final_weight_g"][:4].nunique(dropna=False) == 1
    assert summary["warnings"][0] == ""
    assert "by name" in summary["warnings"][1]
    assert "by position: 'zooplankton' for 'plankton'" in summary["warnings"][3]
    assert "It has 2 prey" in summary["reason"][4]


def test_a_diet_that_does_not_sum_to_one_is_used_as_it_is_with_a_warning(folder):
    diet = folder.write("d.csv", "day,a,b\n1,0.5,0.4\n365,0.5,0.4\n")
    energy = folder.write("e.csv", "day,a,b\n1,4000,5000\n365,4000,5000\n")
    summary = folder.run({"Diet_File": diet, "Prey_E_File": energy, **DAILY})
    assert "sum to 0.9" in summary["warnings"][0]
    assert folder.daily("daily.csv")["prey_energy_j_g"].tolist() == pytest.approx([4000] * 30)


def test_the_source_of_the_predators_energy_is_said(folder):
    summary = folder.run({}, {"Species_Num": 2}, {"Override_ED": 5000}, {"Pred_E_File": "NA"})
    assert summary["predator_energy_source"][:3].tolist() == [
        "inputs/predator_energy.csv",
        "equation of weight (PREDEDEQ 2)",
        "ED = 5000 J/g",
    ]
    assert summary["warnings"].str.contains("The file was not used").tolist() == [False, True, True, False]
    assert "'Pred_E_File': No file is named" in summary["reason"][3]


def test_species_that_cannot_run_or_waste_away_are_reported(folder):
    table = pd.read_csv(folder.path / "Parameters_official.csv", dtype=str)
    table.loc[0, "CEQ":"CK4"] = None
    table.loc[3, "RA"] = "0.02"
    table.loc[6, "ACT"] = "0"
    table.loc[4] = " "
    folder.write("Parameters_official.csv", table.to_csv(index=False, lineterminator="\r") + ",, ,\r")
    summary = folder.run(*({"Species_Num": row} for row in (1, 4, 5, 6, 7)))
    assert "CEQ is missing" in summary["reason"][0]
    assert "even at p = 1" in summary["warnings"][1]
    assert "no species in row 5" in summary["reason"][2]
    assert summary["species"][3] == "Test fish 6"
    assert "nothing on respiration" in summary["warnings"][4]


@needs_fb4s_files
def test_the_faulty_rows_of_fb4s_own_table_are_reported(folder):
    folder.write("Parameters_official.csv", (OFFICIAL / "Parameters_official.csv").read_bytes())
    summary = folder.run(*({"Species_Num": row} for row in (44, 27, 28, 29, 30, 74)))
    assert "(Lingcod): CEQ is missing" in summary["reason"][0]
    assert summary["warnings"][1:].str.contains("even at p = 1").all()


def test_a_batch_runs_from_a_script(folder):
    pd.DataFrame([RUN]).to_csv(folder.design, index=False)
    command = [sys.executable, "-m", "piscivore", "fb4", folder.design, "--out", folder.out]
    assert subprocess.run(command, capture_output=True).returncode == 0
    assert pd.read_csv(folder.out / "summary.csv")["status"].tolist() == ["ok"]


@pytest.mark.parametrize("kind", ["p-value", "Ration", "Ration_prey"])
def test_p_or_a_ration_can_be_given_by_day(folder, kind):
    by_day = folder.write("by day.csv", "day,value\n100,0.2\n114,0.2\n115,0.9\n129,0.9\n")
    summary = folder.run(
        fit(kind, by_day),
        {**fit(kind, 0.2), "Last_day": 114},
        {**fit(kind, 0.9), "First_day": 115, "Initial_W": "NA"},
    )
    assert summary["final_weight_g"][0] == pytest.approx(summary["final_weight_g"][2], rel=1e-10)
    assert summary["consumption_g"][0] == pytest.approx(summary["consumption_g"][1:].sum(), rel=1e-10)


@needs_fb4s_files
@pytest.mark.parametrize("tank", [3, 15])
def test_the_brook_charr_tanks_eat_their_daily_rations(tank, tmp_path):
    inputs = SHARED / "users" / "brook_charr"
    files = {"fit.to.value": "Ration", "T_File": "Temperature", "Pred_E_File": "Pred_E"}
    run = {column: inputs / f"{name}_T{tank}.csv" for column, name in files.items()}
    run |= {"Species_Num": 15, "Initial_W": 90, "fit.to": "Ration_prey", "First_day": 1, "Last_day": 60}
    pd.DataFrame([run | {"Prey_E_File": inputs / "Prey_E.csv"}]).to_csv(tmp_path / "design.csv", index=False)
    status, summary = run_design(
        tmp_path / "design.csv", tmp_path, "--species", OFFICIAL / "Parameters_official.csv"
    )
    assert status == 0
    assert summary["consumption_g"][0] == pytest.approx(pd.read_csv(run["fit.to.value"])["ration"].sum())


def test_one_parameter_is_overridden_for_one_run_and_recorded(folder):
    summary = folder.run({}, {"Override_CA": 2 * 0.07897, "fit.to.value": 0.25}, {"Override_CTO": 20})
    assert summary["final_weight_g"][1] == pytest.approx(summary["final_weight_g"][0], rel=1e-10)
    assert summary["overrides"].tolist() == ["", "CA = 0.15794", "CTO = 20"]
    assert "would change nothing" in summary["reason"][2]


def test_hundreds_of_tagged_fish_each_have_their_dates_and_status(folder):
    random, new_year = np.random.default_rng(0), date(2020, 1, 1)
    first = random.integers(60, 150, 300)
    last, start_g, p = (
        first + random.integers(5, 90, 300),
        random.uniform(20, 900, 300),
        random.uniform(0.3, 0.9, 300),
    )
    known = [
        {"First_day": a, "Last_day": b, "Initial_W": g, "fit.to.value": x}
        for a, b, g, x in zip(first, last, start_g, p, strict=True)
    ]
    tagged = [
        {
            **fish,
            **fit("Weight", end_g),
            **{end: new_year + timedelta(int(fish[end]) - 1) for end in ("First_day", "Last_day")},
            "Day_1": new_year,
            "N_indiv": "NA",
        }
        for fish, end_g in zip(known, folder.run(*known)["final_weight_g"], strict=True)
    ]
    tagged[7]["fit.to.value"] = 1e7
    tagged[8]["Last_day"] = "2020-02-30"
    summary = folder.run(*tagged)
    assert summary["status"][[7, 8]].tolist() == ["target too high", "bad input"]
    assert summary["p"].drop([7, 8]).tolist() == pytest.approx(np.delete(p, [7, 8]), rel=1e-6)
