"""`piscivore init` writes a study that loads where it is, and overwrites nothing."""

from pathlib import Path

import nbformat
import pytest

from piscivore.analysis.new_study import folder
from piscivore.questions import SECTION_OF
from piscivore.run.cli import main
from piscivore.run.plan import notebooks_for
from piscivore.shipped import NOTEBOOKS, PARAMS
from piscivore.study.loading import load_study
from piscivore.study.published import read_published


def everything_in(home):
    return {path: path.read_bytes() for path in home.rglob("*") if path.is_file()}


def test_the_notebooks_are_cleared_and_open_the_new_study(tmp_path):
    assert main(["init", str(tmp_path / "my lake")]) == 0
    assert load_study(tmp_path / "my lake" / "study.yml").title == "Example Lake"
    copies = list((tmp_path / "my lake" / "notebooks").rglob("*.ipynb"))
    numbers = sorted(path.name[:2] for path in copies if path.parent.name == "notebooks")
    assert numbers == ["01", "02", "03", "04", "05", "07", "08", "09"]
    for path in copies:
        cells = nbformat.read(path, as_version=4).cells
        assert not any(cell.get("outputs") for cell in cells)
        (parameters,) = [cell for cell in cells if "parameters" in cell.metadata.get("tags", [])]
        assert 'study = "study.yml"' in parameters.source


def test_only_the_notebooks_that_a_study_calls_for_are_copied(tmp_path, capsys):
    assert main(["init", str(tmp_path), "--example", "tagged_bass"]) == 0
    assert [path.name for path in tmp_path.rglob("*.ipynb")] == ["12_tagged_fish.ipynb"]
    assert "start JupyterLab in that folder" in capsys.readouterr().out


def test_every_method_notebook_comes_with_some_section(tmp_path):
    text = "".join(f"{section}: {{a: 1}}\n" for section in set(SECTION_OF.values()))
    folder.write_study(tmp_path, {Path("study.yml"): text.encode()})
    copies = {path.name for path in tmp_path.glob("notebooks/methods/*.ipynb")}
    assert copies == {path.name for path in NOTEBOOKS.glob("methods/*.ipynb")}


@pytest.mark.parametrize("source", sorted(PARAMS.rglob("*.yml")), ids=lambda path: path.stem)
def test_an_example_brings_all_that_it_reads(tmp_path, source):
    assert main(["init", str(tmp_path), "--example", source.stem]) == 0
    study = load_study(tmp_path / "study.yml")
    assert all(path.is_relative_to(tmp_path) for path in [*study.input_files, *read_published(study).files])
    assert (tmp_path / "data" / "README.md").is_file()
    assert {notebook.path for notebook in notebooks_for(study)} == set(tmp_path.glob("notebooks/*.ipynb"))


@pytest.mark.parametrize("taken", ["study.yml", "data/diet.csv", "notebooks"])
def test_nothing_is_written_where_a_file_is_in_the_way(tmp_path, taken, capsys):
    (tmp_path / taken).parent.mkdir(exist_ok=True)
    (tmp_path / taken).write_bytes(b"mine")
    assert main(["init", str(tmp_path)]) == 2
    assert everything_in(tmp_path) == {tmp_path / taken: b"mine"}
    assert taken in capsys.readouterr().err


def test_a_failure_leaves_no_half_of_a_study(tmp_path, monkeypatch):
    real_open = Path.open

    def open_until_full(path, mode="r", *arguments, **options):
        if mode == "xb" and path.suffix == ".ipynb":
            raise OSError("No space left on device")
        return real_open(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", open_until_full)
    assert main(["init", str(tmp_path)]) == 1
    assert everything_in(tmp_path) == {}


def test_a_misspelt_example(tmp_path, capsys):
    assert main(["init", str(tmp_path / "new"), "--example", "lake_powel"]) == 2
    assert "Did you mean 'lake_powell'?" in capsys.readouterr().err
    assert not (tmp_path / "new").exists()
