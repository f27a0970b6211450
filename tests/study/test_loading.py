"""Finding a study file, `extends:`, and the format's version."""

import pickle
import shutil
from pathlib import Path

import pytest

from piscivore.files.problems import InputError
from piscivore.shipped import DATA
from piscivore.study.loading import load_study


@pytest.fixture
def lake(tmp_path):
    return Path(shutil.copytree(DATA / "starter", tmp_path / "lake"))


def write(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def test_mappings_merge_lists_replace_and_null_removes(lake):
    changes = "prey: {fish: [bluegill]}\npredators: {Largemouth Bass: {abundance: null}}\narea_ha:"
    study = load_study(write(lake / "less.yml", f"extends: study.yml\n{changes}"))
    predator = study.predators["largemouth bass"]
    assert (study.prey.fish, study.area_ha, predator.abundance.numbers) == (["bluegill"], None, None)
    assert predator.diet.path == study.base.predators["largemouth bass"].diet.path
    assert (study.title, study.base.title, study.base.area_ha) == ("less", "Example Lake", 400)


def test_each_path_starts_from_the_file_that_says_it(lake):
    own = write(lake / "warm" / "readings.csv", "date,temperature_c\n2024-04-01,20\n2024-10-31,20")
    study = load_study(
        write(lake / "warm" / "warm.yml", "extends: ../study.yml\ntemperature: {readings: readings.csv}")
    )
    assert {own, lake / "study.yml", lake / "data" / "diet.csv"} < set(study.input_files)
    assert lake / "data" / "temperature.csv" not in study.input_files


def test_a_table_given_as_a_path_merges_with_settings(lake):
    study = load_study(
        write(lake / "cal.yml", "extends: study.yml\nprey: {energy: {units: {energy_j_g: cal/g}}}")
    )
    assert study.prey.energy.read()["energy_j_g"].iloc[0] == pytest.approx(4200 * 4.184)


def test_an_error_names_the_file_in_which_it_is_written(lake):
    write(lake / "shared.yml", "extends: study.yml\n\nsead: 3")
    with pytest.raises(InputError, match=r"^shared\.yml, line 3.*Did you mean 'seed'"):
        load_study(write(lake / "top.yml", "extends: shared.yml"))


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("extends: b.yml", r"loop: a\.yml extends b\.yml extends a\.yml"),
        ("extends: studdy.yml", r"line 1.*Did you mean 'study\.yml'"),
        ("extends: " + "x" * 300, "no such file"),
        ("extends: study.yml\nprey: {energy: " + "x" * 300 + "}", "no such file"),
        ("extends: [study.yml]", "Name one study file"),
        ("format: 1\nextend: study.yml", "Did you mean 'extends'"),
        ("format: 2\nnew_thing: 1", "^[^\n]*Install a newer Piscivore.$"),
        ("title: A lake", "Add the line `format: 1`"),
        ("extends: study.yml\ntemperature: {area_ha: 3}", "indent it less"),
        ("extends: study.yml\noffset_c: 3", "belongs under `temperature`"),
    ],
)
def test_refusals(lake, text, error):
    write(lake / "b.yml", "extends: a.yml")
    with pytest.raises(InputError, match=error):
        load_study(write(lake / "a.yml", text))


def test_a_notebook_finds_the_study_from_its_own_folder(lake, monkeypatch):
    (lake / "notebooks").mkdir()
    monkeypatch.chdir(lake / "notebooks")
    assert load_study("study.yml").path == lake / "study.yml"


def test_a_study_pickles(lake):
    study = load_study(write(lake / "same.yml", "extends: study.yml"))
    copy = pickle.loads(pickle.dumps(study))
    assert (copy, copy.base.name) == (study, "study")
    assert copy.prey.energy.read().equals(study.prey.energy.read())


def test_a_table_is_read_again_once_it_is_saved(lake):
    energy = load_study(lake / "study.yml").prey.energy
    write(energy.path, "prey,energy_j_g\nbluegill,4321")
    assert list(energy.read()["energy_j_g"]) == [4321]
