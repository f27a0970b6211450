"""What `piscivore run` settles before any notebook starts."""

import subprocess
import sys

import pytest

from piscivore.run.cli import main
from piscivore.run.plan import plan_runs
from report_examples import write_notebook, write_study


@pytest.fixture
def refusal(tmp_path, capsys):
    def run(*arguments):
        assert main(["run", *map(str, arguments), "--out", str(tmp_path / "out")]) == 2
        assert not (tmp_path / "out").exists()
        return capsys.readouterr().err

    return run


def test_the_problems_of_every_study_are_listed_before_any_runs(tmp_path, refusal):
    studies = [write_study(tmp_path), write_study(tmp_path, "bad", "sead: 2"), tmp_path / "absent.yml"]
    said = refusal(*studies, "--only", "p_fiting")
    assert "Did you mean 'seed'?" in said and "absent.yml" in said and "Did you mean 'p_fitting'?" in said


def test_a_notebook_that_the_study_does_not_call_for(tmp_path, refusal):
    assert "`stocking` section" in refusal(write_study(tmp_path), "--only", "stocking")


def test_two_studies_cannot_share_a_folder(tmp_path, refusal):
    assert "same folder" in refusal(write_study(tmp_path / "a"), write_study(tmp_path / "b"))


@pytest.mark.parametrize(
    "text", ["{", "[]", '{"cells": [], "metadata": {}, "nbformat": 4, "nbformat_minor": 5}']
)
def test_a_users_notebook_that_cannot_take_the_study(tmp_path, refusal, text):
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "notebooks" / "02_growth.ipynb").write_text(text, encoding="utf-8")
    assert "02_growth.ipynb" in refusal(write_study(tmp_path), "--only", "growth")


def test_out_is_a_file(tmp_path, capsys):
    study = str(write_study(tmp_path))
    assert main(["run", study, "--out", study]) == 2
    assert "--out" in capsys.readouterr().err


def test_a_misspelt_option(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["run", "study.yml", "--olny", "growth"])
    assert "Did you mean '--only'?" in capsys.readouterr().err


def test_sections_choose_the_notebooks_and_the_users_copies_count(tmp_path):
    for stem in ("02_growth", "12_mine", "02_growth-Copy1", "scratch"):
        write_notebook(tmp_path / "notebooks" / f"{stem}.ipynb")
    [plan] = plan_runs([write_study(tmp_path)], [])
    assert [int(notebook.path.name[:2]) for notebook in plan.chosen] == [1, 2, 3, 4, 5, 7, 8, 9, 12]
    assert [n.name for n in plan.chosen if tmp_path in n.path.parents] == ["growth", "mine"]


def test_the_command_starts_without_the_heavy_libraries():
    code = "import sys, piscivore.run.cli; sys.exit(bool({'numpy', 'pydantic'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
