"""Folders that were used through FB4's window."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from piscivore.run.cli import main
from study.fb4.folders import CASES, SHARED, needs_fb4s_files, run_design

pytestmark = pytest.mark.filterwarnings("error")
LOG = "FB4_Log_File.csv"


@pytest.fixture
def window(tmp_path):
    return shutil.copytree(Path(__file__).parent / "field" / "gui-folder", tmp_path / "FB4 folder")


@pytest.mark.parametrize("named", ["", LOG])
def test_a_folder_or_its_log_gives_the_logged_answer(window, tmp_path, named):
    status, summary = run_design(window / named, tmp_path / "out")
    run = summary.iloc[0]
    assert (status, run["matches_log"], run["warnings"], run["logged_consumption_g"]) == (0, True, "", 20.923)
    assert run[["consumption_g", "p"]].tolist() == pytest.approx([20.923, 0.629673], rel=1e-4)
    assert len(pd.read_csv(tmp_path / "out" / run["daily_file"])) == 10


def test_inputs_that_changed_since_are_suspected(window, tmp_path):
    (window / "Main Inputs" / "Pred_E.csv").write_text("day,predator\n1,4500\n10,4500\n")
    status, summary = run_design(window, tmp_path / "out")
    assert (status, summary["matches_log"][0]) == (0, False)
    assert "consumption_g is 17.6488" in summary["warnings"][0]
    assert "may have changed" in summary["warnings"][0]


def logged(run, answer):
    """A design's row as FB4 logs it: its columns depend on the sub-models that are on."""
    nutrients, contaminant = run["calc.nut"] == "TRUE", run["calc.contaminant"] == "TRUE"
    value = float(run["fit.to.value"]) * (100 if run["fit.to"] == "Ration" else 1)
    return [
        *("Mon Jan 1 2024", "v1.1.8", "C:/Work, old/FB4", LOG, run["Species_Num"], run["Species_txt"]),
        *("design.csv", "a name, with a comma", run["Initial_W"], run["fit.to"], value),
        *run[["First_day", "Last_day", "N_indiv", "Oxycal"]],
        *answer[["p", "consumption_g", "final_weight_g", "final_number"]],
        *(0, answer["population_consumption_g"], *[0.001] * 4 * nutrients),
        *([1, answer["contaminant_ug_g"]] * contaminant),
        *(0.5, 0, *run[["T_File", "Diet_File", "Prey_E_File"]], 1, run["Indigest_Prey_File"], 1),
        "ED = a+b*W" if run["Pred_E_File"] == "NA" else run["Pred_E_File"],
        *run[["calc.pop_mort", "Mort_File", "calc.spawn", "Reprod_File", "calc.contaminant"]],
        *run[["Contam_Prey_C_File", "Contam_assim_File", "Contam_TE_File", "Init_pred_conc", "contam_eq"]],
        run["calc.nut"],
        *(
            run[f"{one}_{part}_File"]
            for one in ("Phos", "Nit") * nutrients
            for part in ("Ae", "Co_Pred", "Co_Prey")
        ),
        *("FALSE", "NA", *run.reindex(["Use_Thermoregulation", "Thermoregulation_Temp"]).dropna()),
    ]


def test_a_log_of_every_fit_and_sub_model_is_run_again(window, folder):
    design = pd.read_csv(CASES / "design.csv", dtype=str, keep_default_na=False)
    answers = pd.read_csv(CASES / "expected.csv")
    for start, end in (("Initial_W", "final_weight_g"), ("N_indiv", "final_number")):
        design[start] = design[start].mask(design[start] == "NA", answers[end].shift().astype(str))
    header = (window / LOG).read_text().splitlines()[0]
    rows = [
        ",".join(map(str, logged(design.loc[at], answers.loc[at].astype(object).fillna("NA"))))
        for at in design.index
    ]
    folder.write(LOG, "\n".join([header, *rows[:40], header, *rows[40:]]))
    status, summary = run_design(folder.path, folder.out)
    assert (status, summary["matches_log"].sum()) == (0, 76)
    for name in ("nitrogen_excreted_g", "contaminant_ug_g"):
        assert summary[name].tolist() == pytest.approx(answers[name].tolist(), rel=1e-4, nan_ok=True)
    assert summary["logged_contaminant_ug_g"].count() == answers["contaminant_ug_g"].count()


@needs_fb4s_files
def test_the_kenai_river_log_is_matched(tmp_path):
    _, summary = run_design(SHARED / "users" / "kenai" / "FB4_projected_models_old_parameters.csv", tmp_path)
    assert summary["matches_log"].sum() == 54


def test_without_a_log_a_design_is_written_that_runs_once_it_is_filled_in(window, tmp_path, capsys):
    (window / LOG).unlink()
    command, design = ["fb4", str(window), "--out", str(tmp_path / "out")], tmp_path / "out" / "design.csv"
    assert main(command) == 0
    cells = {"Species_txt": "Test fish", "Initial_W": 50, "fit.to": "Weight", "fit.to.value": 55}
    cells |= {"First_day": 1, "Last_day": 10}
    told = capsys.readouterr().out
    assert all(f"{column}:" in told for column in cells)
    pd.read_csv(design).assign(**cells).to_csv(design, index=False)
    assert main(command) == 2
    assert run_design(design, design.parent)[1]["consumption_g"][0] == pytest.approx(20.923, rel=1e-4)


def test_a_folder_that_is_not_fb4s_is_refused_and_its_designs_are_named(folder, capsys):
    assert run_design(folder.path, folder.out)[0] == 2
    assert "design.csv" in capsys.readouterr().err
    assert not folder.out.exists()
