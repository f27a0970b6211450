"""The releases' study files and notebooks, unedited, on today's library; and their tables' columns."""

import json
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
import pytest

from piscivore import load_study
from piscivore.present.page import Page
from piscivore.run.cli import main
from release.init_studies import DESIGN, FLAGS, results
from release.promises import code_cells

FIRST, SECOND = "a7cee7c", "43cf79a"
# The heading of every table that either release wrote for each of its studies.
TABLES = json.loads(Path(__file__).with_name("tables.json").read_bytes())
STARTER, SURVEYS = "data/starter/study.yml", "tests/synthetic_lake/synthetic_lake.yml"
LAKE, WEB = "params/smith_mountain_lake.yml", "params/sf_estuary_food_web.yml"
WARMER = "params/scenarios/sf_estuary_warmer.yml"
QUICKLY = {
    "predators": "uncertainty: {draws: 40, sobol_samples: 16, workers: 1}",
    "stocking": "stocking: {replicates: 100}",
    "food_web": "food_web: {draws: 20}",
}


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.reports)


def headings_in(folder):
    return {path.stem: path.read_text(encoding="utf-8").split("\n")[0] for path in folder.glob("*.csv")}


def lost_columns(headings, released):
    lost = {
        name: set(was.split(",")) - set(headings.get(name, "").split(",")) for name, was in released.items()
    }
    return {name: columns for name, columns in lost.items() if columns}


@pytest.fixture
def run_notebooks(tmp_path, monkeypatch):
    """Runs some of a folder's notebooks on a study, with few draws, and gives their tables' headings."""
    # The figures are still built; only turning them into pictures, which is the slow part, is left out.
    monkeypatch.setattr(Page, "figure", lambda page, figure, *_, **__: plt.close(figure.figure))

    def run(folder, study, numbers):
        sections, quick = load_study(study), study.with_name("quick.yml")
        fewer = [line for section, line in QUICKLY.items() if getattr(sections, section)]
        quick.write_text("\n".join([f"extends: {study.name}", *fewer]), encoding="utf-8")
        monkeypatch.chdir(folder)  # as in JupyterLab
        for number in numbers.split():
            (notebook,) = folder.glob(f"{number}_*.ipynb")
            names = {}
            for cell in code_cells(notebook):
                exec("".join(cell["source"]), names)
                if "parameters" in cell["metadata"].get("tags", []):
                    names |= {"study": str(quick), "output_dir": str(tmp_path / "out")}
        return headings_in(tmp_path / "out" / "tables")

    return run


@pytest.mark.parametrize(("commit", "studies"), [(FIRST, 8), slow(SECOND, 13)])
def test_the_released_study_files_open(unpacked, commit, studies):
    release = unpacked(commit)
    paths = [*(release / "params").rglob("*.yml"), *release.glob(STARTER), *release.glob(SURVEYS)]
    assert len([load_study(path) for path in paths if path.name != "quick.yml"]) == studies


@pytest.mark.parametrize(
    ("study", "numbers"),
    [
        (STARTER, "01 02 03 04 05 07 08 09 fb4"),
        slow(SURVEYS, "01 02 04 05 07"),
        slow(LAKE, "02 04 05 06 07 09 10"),
        slow(WARMER, "03 04 05 07 09"),
        slow(WEB, "11"),
    ],
)
def test_the_first_release_s_notebooks_run(unpacked, run_notebooks, study, numbers):
    release = unpacked(FIRST)
    assert run_notebooks(release / "notebooks", release / study, numbers)


# Between them, these include every method notebook.
@pytest.mark.parametrize("own_methods", [True, False], ids=["own_methods", "todays_methods"])
@pytest.mark.parametrize(
    ("study", "numbers"),
    [
        ("params/examples/net_survey.yml", "01 02 03 04 05 07 09"),
        ("params/examples/tagged_bass.yml", "12"),
        ("params/examples/reservoir_depths.yml", "13"),
        slow(STARTER, "08 fb4"),
        slow("params/examples/synthetic_lake.yml", "01 02 03 04 05 07"),
        slow("params/examples/echo_survey.yml", "06"),
        slow("params/lake_powell.yml", "01 02 03 04 05 07 09"),
        slow(LAKE, "01 02 03 04 05 06 07 09 10"),
        slow(WARMER, "01 02 03 04 05 07"),
        slow(WEB, "11"),
    ],
)
def test_the_second_release_s_notebooks_run(unpacked, run_notebooks, study, numbers, own_methods):
    release = unpacked(SECOND, own_methods)
    assert (release / "notebooks" / "methods").is_dir() == own_methods
    written = run_notebooks(release / "notebooks", release / study, numbers)
    released = {name: was for name, was in TABLES[Path(study).stem].items() if name in written}
    assert released
    assert lost_columns(written, released) == {}


@pytest.mark.reports
@pytest.mark.parametrize("study", TABLES)
def test_the_released_tables_keep_their_columns(pytestconfig, study):
    folder = pytestconfig.rootpath / "reports" / study / "tables"
    if not folder.is_dir():
        pytest.skip(
            "There is no report of this study to test: `make test-reports` writes the published ones."
        )
    assert lost_columns(headings_in(folder), TABLES[study]) == {}


@pytest.fixture(scope="module")
def written_by_init(unpacked, run_in_release, tmp_path_factory):
    """A folder with the studies that the release's `init` wrote, and the release's results for each."""
    folder = tmp_path_factory.mktemp("init")
    run_in_release(unpacked(SECOND), "init_studies.py", folder)
    return folder


def assert_same_table(today, released):
    """Every released column has the released values, but for the rounding of a fit."""
    was = pd.read_csv(released)
    assert len(was)
    # A weight that was 399.9999999 may now be 400, which is read as a whole number.
    now = pd.read_csv(today)[was.columns]
    whole = now.select_dtypes("integer").columns.intersection(was.select_dtypes("float").columns)
    pd.testing.assert_frame_equal(now.astype(dict.fromkeys(whole, float)), was, rtol=1e-6, obj=released.name)


def assert_same_groups(today, was):
    """The release took no account of catches, so its means of tagged fish need only lie within its limits."""
    counts = ["site", "season", "fish", "intervals"]
    assert today[counts].to_numpy().tolist() == was[counts].to_numpy().tolist()
    assert today["p"].between(was["lower"], was["upper"]).all()


@pytest.mark.parametrize("name", FLAGS)
def test_a_study_that_init_wrote_gives_the_released_numbers(written_by_init, tmp_path, name):
    study = written_by_init / name / "study.yml"
    assert main(["check", str(study)]) == 0
    for table, frame in results(study).items():
        frame.to_csv(tmp_path / "today.csv", index=False)
        released = written_by_init / f"{name}-{table}.csv"
        if table == "groups":
            assert_same_groups(frame, pd.read_csv(released))
        else:
            assert_same_table(tmp_path / "today.csv", released)


def test_an_fb4_design_gives_the_released_summary_and_days(unpacked, written_by_init, tmp_path):
    assert main(["fb4", str(unpacked(SECOND) / DESIGN), "--out", str(tmp_path)]) == 0
    released = written_by_init / "fb4"
    for file in ["summary.csv", *pd.read_csv(released / "summary.csv")["daily_file"].dropna()]:
        assert_same_table(tmp_path / file, released / file)


def test_a_method_notebook_that_init_copied_is_the_one_that_runs(written_by_init, run_notebooks, tmp_path):
    folder = shutil.copytree(written_by_init / "starter", tmp_path / "starter")
    method = folder / "notebooks" / "methods" / "water.ipynb"
    notebook = json.loads(method.read_bytes())
    source = "page.table('my_water', water, 'A table of my own.')"
    notebook["cells"].append({"cell_type": "code", "metadata": {}, "source": source})
    method.write_text(json.dumps(notebook), encoding="utf-8")
    assert "my_water" in run_notebooks(folder / "notebooks", folder / "study.yml", "01")


@pytest.mark.reports
def test_the_starter_that_init_wrote_runs_whole_with_its_own_notebooks(written_by_init, tmp_path):
    assert main(["run", str(written_by_init / "starter" / "study.yml"), "--out", str(tmp_path)]) == 0
    assert lost_columns(headings_in(tmp_path / "study" / "tables"), TABLES["study"]) == {}
