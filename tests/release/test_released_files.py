"""The release's study files and notebooks, unedited, on today's library; and its tables' columns."""

import json
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

from piscivore.present.page import Page
from piscivore.study.loading import load_study

# The heading of every table that the release wrote for each of its studies.
TABLES = json.loads(Path(__file__).with_name("tables.json").read_bytes())
STARTER, SURVEYS = "data/starter/study.yml", "tests/synthetic_lake/synthetic_lake.yml"
LAKE, WEB = "params/smith_mountain_lake.yml", "params/sf_estuary_food_web.yml"
QUICKLY = {
    "predators": "uncertainty: {draws: 40, sobol_samples: 16, workers: 1}",
    "stocking": "stocking: {replicates: 100}",
    "food_web": "food_web: {draws: 20}",
}


def lost_columns(folder, released):
    headings = {path.stem: path.read_text(encoding="utf-8").split("\n")[0] for path in folder.glob("*.csv")}
    lost = {
        name: set(was.split(",")) - set(headings.get(name, "").split(",")) for name, was in released.items()
    }
    return {name: columns for name, columns in lost.items() if columns}


def test_the_released_study_files_open(release):
    paths = [*(release / "params").rglob("*.yml"), release / STARTER, release / SURVEYS]
    assert len([load_study(path) for path in paths]) == 8


@pytest.mark.parametrize(
    ("study", "numbers"),
    [
        (STARTER, "01 02 03 04 05 07 08 09 fb4"),
        pytest.param(SURVEYS, "01 02 04 05 07", marks=pytest.mark.reports),
        pytest.param(LAKE, "02 04 05 06 07 09 10", marks=pytest.mark.reports),
        pytest.param("params/scenarios/sf_estuary_warmer.yml", "03 04 05 07 09", marks=pytest.mark.reports),
        pytest.param(WEB, "11", marks=pytest.mark.reports),
    ],
)
def test_the_released_notebooks_run(release, tmp_path, monkeypatch, study, numbers):
    # The figures are still built; only turning them into pictures, which is the slow part, is left out.
    monkeypatch.setattr(Page, "figure", lambda page, figure, *_, **__: plt.close(figure))
    monkeypatch.chdir(release)
    sections, quick = load_study(study), (release / study).with_name("quick.yml")
    fewer = [line for section, line in QUICKLY.items() if getattr(sections, section)]
    quick.write_text("\n".join([f"extends: {Path(study).name}", *fewer]), encoding="utf-8")
    for number in numbers.split():
        (notebook,) = (release / "notebooks").glob(f"{number}_*.ipynb")
        names, out = {}, tmp_path / number
        for cell in json.loads(notebook.read_bytes())["cells"]:
            if cell["cell_type"] == "code":
                exec("".join(cell["source"]), names)
            if "parameters" in cell["metadata"].get("tags", []):
                names |= {"study": str(quick), "output_dir": str(out)}
    assert list(tmp_path.glob("*/tables/*.csv"))


@pytest.mark.reports
@pytest.mark.parametrize("study", TABLES)
def test_the_released_tables_keep_their_columns(pytestconfig, study):
    folder = pytestconfig.rootpath / "reports" / study / "tables"
    if not folder.is_dir():
        pytest.skip("There are no reports to test: run `make test-reports`.")
    assert lost_columns(folder, TABLES[study]) == {}
