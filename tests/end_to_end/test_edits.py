"""An analyst's edits to the notebooks, through `piscivore run`, `--only` and plain papermill."""

import subprocess
import sys

import nbformat
import pandas as pd
import pytest

import piscivore as pv
from piscivore.run.cli import main

pytestmark = pytest.mark.reports

EDITS = {
    "01_temperature": 'temperature["temperature_c"] -= 3',
    "02_growth": 'growth["end_weight_g"] *= 1.1',
    "03_p_fitting": 'diet["prey"] = diet["prey"].replace({"crayfish": "insects", "insects": "crayfish"})',
    "05_population_scaling": 'numbers["number"] *= 2',
}
SAME_IN_FILES = {
    "temperature": lambda table: table.eval("temperature_c = temperature_c - 3"),
    "stanzas": lambda table: table.eval("end_weight_g = 1.1 * end_weight_g"),
    "diet": lambda table: table.rename(columns={"crayfish": "insects", "insects": "crayfish"}),
    "numbers": lambda table: table.eval("number = 2 * number").eval("end_number = 2 * end_number"),
}
# As a notebook of the release would be changed, in place and for itself alone.
OLD_COPY = """\
from piscivore import build_schedule, load_study
schedule = build_schedule(load_study(study))
schedule.temperature_c[:] = schedule.temperature_c.clip(max=4)
"""


def new_study(folder):
    assert main(["init", str(folder)]) == 0
    with (folder / "study.yml").open("a", encoding="utf-8") as file:
        file.write("\nuncertainty: {draws: 40, sobol_samples: 16, workers: 1}\n")
    return folder / "study.yml"


def edit(study, name):
    path = study.parent / "notebooks" / f"{name}.ipynb"
    notebook = nbformat.read(path, as_version=4)
    (place,) = [at for at, cell in enumerate(notebook.cells) if "hand-on" in cell.metadata.get("tags", [])]
    notebook.cells.insert(place, nbformat.v4.new_code_cell(EDITS[name]))
    nbformat.write(notebook, path)
    return path


def run(study, *only):
    """The text of the first page down to its findings, and the folder of tables."""
    options = ["--only", *only] if only else []
    assert main(["run", str(study), "--out", str(study.parent / "reports"), *options]) == 0
    report = study.parent / "reports" / "study"
    page = (report / "index.html").read_text(encoding="utf-8")
    return page.partition('<section id="')[0], report / "tables"


def test_edits_in_the_four_notebooks_give_the_report_of_those_changes_in_the_files(tmp_path):
    edited, in_files = new_study(tmp_path / "edited"), new_study(tmp_path / "in_files")
    for name in EDITS:
        edit(edited, name)
    for name, change in SAME_IN_FILES.items():
        path = in_files.parent / "data" / f"{name}.csv"
        change(pd.read_csv(path)).to_csv(path, index=False)
    (top, tables), (plain_top, expected) = run(edited), run(in_files)
    # The water's own readings, and the alternatives to what the files say, are not of the edited frames.
    of_the_files = {"validation.csv", "alternatives.csv", "files_as_read.csv"}
    names = {path.name for path in expected.glob("*.csv")} - of_the_files
    assert len(names) > 15
    for name in names:
        got, wanted = pd.read_csv(tables / name), pd.read_csv(expected / name)
        pd.testing.assert_frame_equal(got, wanted, rtol=1e-4, atol=1e-4, obj=name)
    assert top.count("The analyst changed") == 4
    assert "notice warning" not in top
    assert "The analyst changed" not in plain_top


def test_only_and_papermill_use_what_was_handed_on_until_the_inputs_change(tmp_path):
    study = new_study(tmp_path / "lake")
    before = pv.open_study(study).consumption()["consumption_kg"].sum()
    run(study, "population_scaling")
    command = [sys.executable, "-m", "papermill", edit(study, "01_temperature"), tmp_path / "ran.ipynb"]
    subprocess.run([*command, "-p", "study", study], check=True, capture_output=True)
    colder = pv.open_study(study).consumption()["consumption_kg"].sum()
    assert colder < 0.95 * before

    top, _ = run(study, "p_fitting")
    assert "The inputs have changed since these notebooks ran: 05_population_scaling." in top
    top, tables = run(study, "population_scaling")
    assert pd.read_csv(tables / "population_consumption.csv")["consumption_kg"].sum() == pytest.approx(colder)
    assert "The analyst changed the temperatures" in top
    assert "have changed since" not in top

    with study.open("a", encoding="utf-8") as file:
        file.write("seed: 2\n")
    top, tables = run(study, "population_scaling")
    assert pd.read_csv(tables / "population_consumption.csv")["consumption_kg"].sum() == pytest.approx(before)
    assert "was handed on before the inputs changed" in top


def test_a_change_in_place_in_an_old_copy_is_told_at_the_top(tmp_path):
    study = new_study(tmp_path / "lake")
    parameters = nbformat.v4.new_code_cell("study = ''\noutput_dir = None", metadata={"tags": ["parameters"]})
    notebook = nbformat.v4.new_notebook(cells=[parameters, nbformat.v4.new_code_cell(OLD_COPY)])
    nbformat.write(notebook, study.parent / "notebooks" / "01_temperature.ipynb")
    top, _ = run(study, "temperature")
    assert "do not rest on the same inputs" in top
    assert "01_temperature changed the temperatures for itself alone" in top


def test_a_saved_study_keeps_the_frames_that_were_changed_in_python(tmp_path):
    from piscivore.shipped import DATA

    files = {name: pd.read_csv(DATA / "net_survey" / f"{name}.csv") for name in ("fish", "temperature")}
    with pytest.warns(UserWarning):
        lake = pv.population("largemouth bass", **files)
    lake.hand_on(numbers=lake.numbers().assign(number=500.0))
    top, tables = run(lake.save(tmp_path / "saved"), "population_scaling")
    saved = pd.read_csv(tables / "population_consumption.csv")
    assert saved["consumption_kg"].to_numpy() == pytest.approx(lake.consumption()["consumption_kg"])
    assert "The analyst changed the numbers of fish" in top
