"""Which runs are added up, the table of runs, own columns, and the rows of fits that FB4 failed."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import piscivore as pv
from piscivore.analysis.new_study.draft import Draft, Request
from piscivore.analysis.new_study.fb4_runs import add_runs
from piscivore.present.tables.csv_output import write_csv
from piscivore.present.words.fb4 import about_runs
from piscivore.run.cli import main
from piscivore.run.results import StudyResults
from piscivore.study.fb4.checks import load_design
from piscivore.study.fb4.results import Results
from piscivore.study.fb4.table_of_runs import table_of_runs
from study.fb4.folders import fit, run_design
from study.fb4.test_folders import MORTALITY

LOG = "FB4_Log_File.csv"
FB4_ATE_G = 20.923  # by one of the 1,000 fish in the log of gui-folder
RESULTS = "0.629673,20.923,55.000,1000.000,55000.070,20922.923,0.664,0.000"


@pytest.fixture
def window(tmp_path):
    return shutil.copytree(Path(__file__).parent / "field" / "gui-folder", tmp_path / "FB4")


def study_of(design, tmp_path, *options):
    assert main(["init", str(tmp_path / "study"), "--from-fb4", str(design), *options]) == 0
    return pv.open_study(tmp_path / "study" / "study.yml")


def test_a_run_logged_three_times_is_added_up_only_if_the_user_says_so(window, tmp_path):
    header, row = (window / LOG).read_text().splitlines()
    (window / LOG).write_text("\n".join([header, row, row, row.replace("20.923", "25.000")]))
    lake = study_of(window, tmp_path)
    assert lake.consumption().empty and lake.table("population_biomass").empty
    runs = table_of_runs(lake.study, lake.feeding)
    assert runs["population_consumption_g"].tolist() == pytest.approx([1000 * FB4_ATE_G] * 3, rel=1e-4)
    assert runs["logged_consumption_g"].tolist() == [FB4_ATE_G, FB4_ATE_G, 25]
    said = " ".join(about_runs(lake.study, runs))
    assert "none are added up" in said and "It differs for run 3." in said

    together = study_of(window, tmp_path / "one", "--set", "fb4.one_population=true")
    assert together.consumption()["consumption_kg"].sum() == pytest.approx(3 * FB4_ATE_G, rel=1e-4)

    # Releases wrote no section `fb4`, and added up the runs.
    path = tmp_path / "study" / "study.yml"
    sections = path.read_text().split("\n\n")
    path.write_text("\n\n".join(text for text in sections if not text.startswith("fb4:")))
    assert pv.open_study(path).consumption()["consumption_kg"].sum() == pytest.approx(3 * FB4_ATE_G, rel=1e-4)


@pytest.mark.parametrize(
    ("rows", "is_chain"),
    [
        ([{}, {"Initial_W": "NA"}], True),
        ([fit("Weight", 110.04), {"Initial_W": 110}], True),
        ([fit("Weight", 100), fit("Weight", 100)], False),
        ([{}, {"N_indiv": "NA"}], False),
        ([{}, {"Initial_W": "NA"}, {}, {"Initial_W": "NA"}], False),
    ],
    ids=["NA", "typed in", "repeat without growth", "no number", "two chains"],
)
def test_only_a_chain_is_one_population(folder, rows, is_chain):
    folder.run(*rows)
    draft, design = Draft(Request()), load_design(folder.design)
    add_runs(draft, design, Results(design).summary().set_index("run"))
    assert draft.settings["fb4"]["one_population"] == is_chain


def test_own_columns_stay_text_and_each_run_keeps_its_deaths(folder, tmp_path):
    own = [{"site": "007", "p": "1.50", "Stream": "Ash, Upper"}, {"site": "1e3", "p": "", "Stream": "none"}]
    summary = folder.run(own[0] | MORTALITY | {"N_indiv": 500}, own[1] | MORTALITY)
    expected = {"site": ["007", "1e3"], "design_p": ["1.50", ""], "Stream": ["Ash, Upper", "none"]}
    written = pd.read_csv(folder.out / "summary.csv", dtype=str, keep_default_na=False)
    assert written[list(expected)].to_dict("list") == expected
    lake = study_of(folder.design, tmp_path)
    runs = table_of_runs(lake.study, lake.feeding)
    assert runs[list(expected)].fillna("").to_dict("list") == expected
    write_csv(runs, tmp_path / "tables" / "fb4_runs.csv")
    for_workbook = StudyResults(tmp_path, record=None).table("fb4_runs")
    assert for_workbook[list(expected)].fillna("").to_dict("list") == expected
    eaten_g = summary["population_consumption_g"]
    assert eaten_g[0] < 500 * summary["consumption_g"][0]
    assert runs["population_consumption_g"].tolist() == pytest.approx(eaten_g.tolist(), rel=1e-6)


@pytest.mark.parametrize("more_headings", ["", ",Use_Thermoregulation,Thermoregulation_Temp"])
@pytest.mark.parametrize("imbalance", ["Inf", "NaN", "12.5"])
def test_a_fit_that_fb4_failed_is_run_and_has_no_logged_answer(window, tmp_path, more_headings, imbalance):
    header, row = (window / LOG).read_text().splitlines()
    failed = row.replace(RESULTS, f"5.000,0.000,50.000,0.000,0.000,0.000,0.050,{imbalance},9000.000,5.000")
    (window / LOG).write_text("\n".join([header + more_headings, failed, row]))
    status, summary = run_design(window, tmp_path / "out")
    assert status == 0 and summary["p"].tolist() == pytest.approx([0.629673] * 2, rel=1e-4)
    assert summary["logged_p"].isna().tolist() == [True, False]
    assert "FB4's fit failed" in summary["warnings"][0]


def test_the_other_designs_of_a_folder_or_a_zip_are_listed(window, tmp_path, capsys):
    shutil.copy(window / LOG, window / "last spring.csv")
    assert run_design(window, tmp_path / "out")[0] == 0
    assert "also holds last spring.csv, which" in capsys.readouterr().err
    assert run_design(shutil.make_archive(tmp_path / "packed", "zip", window), tmp_path / "out")[0] == 2
    assert f"{LOG}, last spring.csv." in capsys.readouterr().err
