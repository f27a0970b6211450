"""Other people's folders, and what is written from them."""

from pathlib import Path

import pandas as pd
import pytest

from piscivore.shipped import DATA
from piscivore.study.fb4.results import Results
from study.fb4.folders import CASES, fit, run_design

pytestmark = pytest.mark.filterwarnings("error")
MORTALITY = {"calc.pop_mort": "TRUE", "Mort_File": "inputs/mortality.csv"}
CONTAMINANT = {
    "calc.contaminant": "TRUE",
    "contam_eq": 3,
    "Init_pred_conc": 0.1,
    "Contam_Prey_C_File": "inputs/contaminant_prey.csv",
    "Contam_assim_File": "inputs/contaminant_assimilation.csv",
}


def saved_as(name):
    return {"Save_Daily_Output": "TRUE", "Daily_Output_File": name}


def test_paths_written_on_windows_are_found(folder):
    names = ["inputs/temperature_1.csv", ".\\INPUTS\\Temperature_1.CSV", "C:\\FB4\\inputs\\temperature_1.csv"]
    (folder.path / "Parameters_official.csv").rename(folder.path / "parameters_official.csv")
    summary = folder.run(*({"T_File": name} for name in names))
    assert summary["final_weight_g"].nunique(dropna=False) == 1
    assert "inputs/temperature_1.csv was used" in summary["warnings"][2]


def test_inputs_are_read_as_r_reads_them(folder):
    texts = [
        "day,temperature\n1,10\n365,20\n",
        '\ufeff"","Day","T","site"\r\n"1",1,10,weir\r\n"2",110,NA,weir\r\n"3",365,20,weir\r\n,,,\r\n',
        "day;temperature\r1;9,5\r1;10,5\r365;20,0\r",
    ]
    summary = folder.run(*({"T_File": folder.write(f"{at}.csv", text)} for at, text in enumerate(texts)))
    assert summary["final_weight_g"].tolist() == pytest.approx([summary["final_weight_g"][0]] * 3)


def test_each_file_is_read_once(tmp_path, monkeypatch):
    read, read_bytes = [], Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: read.append(path.name) or read_bytes(path))
    run_design(CASES / "design.csv", tmp_path)
    inputs = [path.name for path in CASES.rglob("*.csv") if path.name != "expected.csv"]
    assert sorted(name for name in read if name != "summary.csv") == sorted(inputs)


def test_na_continues_the_run_above_unless_that_failed(folder):
    follows = {"Initial_W": "NA", "N_indiv": "NA"}
    summary = folder.run({**MORTALITY, "N_indiv": 1000}, follows, fit("Weight", 1e7), follows, follows, {})
    assert summary["start_weight_g"][1] == summary["final_weight_g"][0]
    assert summary["final_number"][:2].tolist() == pytest.approx([750, 750])
    assert summary["status"][3:].tolist() == ["run above failed", "run above failed", "ok"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"Initial_W": "NA"}, "the first run has none above it"),
        ({"Initial_W": -5}, "'-5' cannot be used"),
        ({"N_indiv": "many"}, "'N_indiv'"),
        ({"Species_Num": "NA"}, "'Species_Num': The value is missing"),
        ({"Species_Num": "NA", "Species_txt": "Test fsh 12"}, "Did you mean 'Test fish 12'?"),
        ({"Last_day": 99}, "not before First_day"),
        ({"Last_day": 1e12}, "'Last_day'"),
        ({"First_day": 100.5}, "whole day"),
        ({"First_day": "2020-05-01"}, "'Day_1': The value is missing"),
        ({"First_day": "04/05/2020", "Last_day": "06/07/2020", "Day_1": "2020-01-01"}, "'04/05/2020'"),
        (fit("Ration", "2%"), "'2%' cannot be used"),
        (fit("Weight", 0), "above 0"),
        (fit("p-value", "NA"), "'fit.to.value': The value is missing"),
        ({"calc.spawn": "maybe"}, "TRUE or FALSE"),
        ({"calc.spawn": "TRUE"}, "'Reprod_File': No file is named"),
        ({"Use_Thermoregulation": "T"}, "'Thermoregulation_Temp'"),
        ({"Diet_File": "NA"}, "Several prey need a diet"),
        ({"T_File": "inputs"}, "not a file"),
        ({"T_File": "x" * 5000}, "xxx"),
        ({**MORTALITY, "Mort_File": "inputs/prey_energy.csv"}, "Give 0 to 1"),
        ({**CONTAMINANT, "contam_eq": 4}, "1, 2 or 3"),
    ],
)
def test_a_bad_cell_fails_only_its_run(folder, change, words):
    summary = folder.run(change, {})
    assert summary["status"].tolist() == ["bad input", "ok"]
    assert words in summary["reason"][0]


def test_an_undefined_day_is_named_as_the_design_numbers_it(folder):
    cold = folder.write("cold.csv", "day,temperature\n100,5\n120,-5\n200,5\n")
    hot = folder.write("hot.csv", "day,temperature\n100,20\n130,50\n")
    summary = folder.run(
        {"Species_Num": 2, "T_File": cold, **fit("Weight", 105)},
        {"Species_Num": 2, "T_File": hot, **fit("Ration", 1)},
    )
    assert summary["status"].tolist() == ["too cold", "cannot feed"]
    assert summary["reason"].str.contains("day 110").all()
    assert "degrees C" in summary["warnings"][1]


def test_a_p_above_one_and_a_step_in_energy_density_are_warnings(folder):
    stepped = {"Species_Num": 2, "Initial_W": 650, "Override_ALPHA2": 5760, **fit("Weight", 680)}
    summary = folder.run(fit("Weight", 300), stepped)
    assert folder.exit_status == 0
    assert "p is above 1" in summary["warnings"][0]
    assert "apart at 656 g" in summary["warnings"][1]


def test_the_constants_of_gill_exchange_are_settings(folder):
    clean = {**CONTAMINANT, "Dissolved_mg_L": 0, "Log_Kow": 15, "Init_pred_conc": 2, **fit("p-value", 0)}
    summary = folder.run(clean)
    assert summary["contaminant_ug_g"][0] == pytest.approx(2 * 100 / summary["final_weight_g"][0])
    assert summary["overrides"][0] == "log_kow = 15; dissolved_mg_l = 0"


def test_a_column_that_is_not_used_is_reported(folder, capsys):
    folder.run({"CA": 0.3})
    assert "Did you mean 'Override_CA'?" in capsys.readouterr().err


def test_daily_tables_stay_inside_the_output_folder_and_add_up(folder):
    before = set(folder.path.parent.rglob("*"))
    names = ["../../away.csv", "C:\\logs\\Away.csv", "summary.csv", "NA"]
    summary = folder.run(*({**MORTALITY, "N_indiv": 50, **saved_as(name)} for name in names), {})
    written = {
        path.relative_to(folder.out).as_posix() for path in set(folder.path.parent.rglob("*.csv")) - before
    }
    assert written == {"summary.csv", "daily/away.csv", "daily/summary.csv", "daily/run_4.csv"}
    totals = folder.daily("away.csv").groupby("run").sum()
    for column in ("consumption_g", "population_consumption_g"):
        assert totals[column].tolist() == pytest.approx(summary[column][:2].tolist())
    assert totals.filter(like="eaten_").sum(axis=1).tolist() == pytest.approx(
        totals["consumption_g"].tolist()
    )


def test_a_rerun_removes_its_outdated_daily_tables_and_nothing_else(folder):
    folder.run(saved_as("old.csv"))
    (folder.out / "daily" / "mine.csv").write_text("kept", encoding="utf-8")
    folder.run(saved_as("new.csv"))
    assert sorted(path.name for path in (folder.out / "daily").iterdir()) == ["mine.csv", "new.csv"]


def test_an_interruption_leaves_the_earlier_results_whole(folder, monkeypatch):
    def contents():
        return {path: path.is_file() and path.read_bytes() for path in folder.out.rglob("*")}

    def interrupt_the_second(results, numbers):
        if numbers == [2]:
            raise KeyboardInterrupt
        return pd.DataFrame({"changed": [1]})

    folder.run(saved_as("a.csv"), saved_as("b.csv"))
    before = contents()
    monkeypatch.setattr(Results, "daily", interrupt_the_second)
    folder.run(saved_as("a.csv"), saved_as("b.csv"))
    assert folder.exit_status == 130
    assert contents() == before


def test_a_name_that_looks_like_a_formula_stays_text(folder):
    assert folder.run({"Run_Name": "=1+1"})["name"][0] == "'=1+1"


@pytest.mark.parametrize(
    ("file", "content"),
    [
        ("design.csv", None),
        ("design.csv", ""),
        ("design.csv", "day,temperature\n1,5\n"),
        ("Parameters_official.csv", None),
        ("Parameters_official.csv", "day,temperature\n1,5\n"),
    ],
)
def test_an_unreadable_design_or_species_table_exits_2_and_writes_nothing(folder, file, content, capsys):
    (folder.path / file).unlink()
    if content is not None:
        folder.write(file, content)
    assert run_design(folder.design, folder.out)[0] == 2
    assert file in capsys.readouterr().err
    assert not folder.out.exists()


def test_a_result_never_overwrites_an_input(folder):
    design = folder.design.rename(folder.path / "summary.csv")
    assert run_design(design, folder.path)[0] == 2
    assert design.read_bytes() == (CASES / "design.csv").read_bytes()


def test_the_example_runs_on_our_own_species_without_a_warning(tmp_path):
    status, summary = run_design(DATA / "fb4_example" / "design.csv", tmp_path)
    assert status == 0
    assert set(summary["warnings"]) == {""}


@pytest.mark.parametrize("locked", ["summary.csv", "b.csv"])
def test_a_file_open_in_excel_is_named_and_the_earlier_results_stay_whole(
    folder, monkeypatch, capsys, locked
):
    def contents():
        return {path: path.read_bytes() for path in folder.out.rglob("*.csv")}

    def replace_unless_open(source, target, replace=Path.replace):
        if source.name == locked and not any(part.startswith(".") for part in source.parts[-4:]):
            raise PermissionError(13, "The file is in use", str(source))
        return replace(source, target)

    folder.run(saved_as("a.csv"), saved_as("b.csv"))
    before = contents()
    monkeypatch.setattr(Path, "replace", replace_unless_open)
    folder.run(saved_as("a.csv") | {"Initial_W": 200}, saved_as("b.csv"))
    assert folder.exit_status == 2
    assert locked in capsys.readouterr().err
    assert contents() == before


def test_a_table_that_excel_would_garble_has_a_copy_until_it_no_longer_would(folder):
    folder.run({"Run_Name": "Omble \u00e0 tache"})
    assert (folder.out / "for_excel" / "summary.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    folder.run({})
    assert not (folder.out / "for_excel" / "summary.csv").exists()
