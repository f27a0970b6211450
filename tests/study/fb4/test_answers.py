"""FB4's answers: v1.1.8 with its indigestible share and its bisection corrected, and one user's log."""

import pandas as pd
import pytest

from study.fb4.folders import CASES, SHARED, needs_fb4s_files, run_design

pytestmark = pytest.mark.filterwarnings("error")
# FB4 adds the product of two mortality rates to their sum, and we do not.
WIDER = {"final_number": 1e-3, "population_consumption_g": 1e-3}
OFFICIAL = {
    "Bluegill_1": 1,
    "Bluegill_2": 3,
    "Check_Trout": 8,
    "Example_1": 4,
    "Example_5": 4,
    "Examples_1-4": 12,
    "Test_96_Models": 96,
}


def assert_matches(design, answers, runs, out):
    status, summary = run_design(design, out)
    expected = pd.read_csv(answers)
    assert status == 0
    assert len(summary) == len(expected) == runs
    assert list(summary)[: expected.shape[1] + 1] == [*expected, "status"]
    for name, column in expected.items():
        given = column.dropna()
        assert summary[name][given.index].tolist() == pytest.approx(
            given.tolist(), rel=WIDER.get(name, 1e-4)
        ), name


def test_every_equation_fit_and_sub_model(tmp_path):
    assert_matches(CASES / "design.csv", CASES / "expected.csv", 76, tmp_path)


@needs_fb4s_files
@pytest.mark.parametrize(("name", "runs"), OFFICIAL.items())
def test_fb4s_example_designs(name, runs, tmp_path):
    folder, file = SHARED / "official", f"FB4_Design_{name}.csv"
    assert_matches(folder / file, folder / "expected" / file, runs, tmp_path)


@needs_fb4s_files
def test_the_kenai_river_folder_gives_its_authors_log(tmp_path):
    folder = SHARED / "users" / "kenai"
    status, summary = run_design(folder / "design_projected_old_parameters.csv", tmp_path)
    log = pd.read_csv(folder / "FB4_projected_models_old_parameters.csv")
    assert (status, len(summary)) == (0, 54)
    assert summary["consumption_g"].tolist() == pytest.approx(
        log["Total consumption (g)"].tolist(), abs=0.0005
    )
    assert summary["final_weight_g"].tolist() == pytest.approx(log["Final weight (g)"].tolist(), abs=0.0005)
    assert summary["warnings"].str.contains("shares sum to 0.9").sum() == 18
