"""`piscivore init` on a user's own files."""

from pathlib import Path

import pytest

import simulated_population as truth
from notebook_runs import run_notebooks, tables, texts
from piscivore import load_study
from piscivore.run.cli import main
from piscivore.shipped import DATA
from piscivore.study.predators.fish_sample import sample_fits

SHARED = Path(__file__).parents[3] / "shared"
REAL = SHARED / "field" / "real"
needs_real_files = pytest.mark.skipif(
    not REAL.is_dir(), reason="other people's files, which are not ours to ship"
)


def init(folder, *options, species="largemouth bass", water=DATA / "net_survey/temperature.csv"):
    return main(
        ["init", str(folder / "lake"), "--species", species, "--temperature", *map(str, (water, *options))]
    )


@pytest.fixture
def fb4_species(tmp_path, monkeypatch):
    monkeypatch.setenv("PISCIVORE_CACHE", str(tmp_path / "cache"))
    assert main(["species", "fetch", "--from", str(SHARED / "fb4/official/Parameters_official.csv")]) == 0


@pytest.mark.parametrize(("mm", "g"), [(1, 1), (10, 1), (1, 1000), (10, 1000), (25.4, 453.59237), (25.4, 1)])
def test_bare_headings_get_the_units_that_give_a_fishs_shape(tmp_path, mm, g):
    catch = truth.net_catch(0, 200)
    catch.assign(TL=catch["length_mm"] / mm, Wt=catch["weight_g"] / g)[["TL", "Wt", "age"]].to_csv(
        tmp_path / "fish.csv"
    )
    assert init(tmp_path, "--fish", tmp_path / "fish.csv") == 0
    fit = sample_fits(load_study(tmp_path / "lake/study.yml").predators["largemouth bass"]).iloc[0]
    assert fit["l_infinity_mm"] == pytest.approx(520, rel=0.1)
    assert fit["a"] * 300 ** fit["b"] == pytest.approx(truth.weight_g(300), rel=0.03)


def test_the_options_reach_the_answer(tmp_path):
    files = "--fish", DATA / "net_survey/fish.csv", "--diet", DATA / "net_survey/stomachs.csv"
    assert init(tmp_path, *files, "--number", 9000, "--from-age", 3, "--mortality", 0.35) == 0
    numbers = tables(run_notebooks(tmp_path / "lake/study.yml", [5]))["abundance"]
    assert (numbers["age"].min(), *numbers[["number", "end_number"]].sum()) == pytest.approx((3, 9000, 5850))


def test_a_percentage_is_no_mortality(tmp_path, capsys):
    assert init(tmp_path, "--fish", DATA / "net_survey/fish.csv", "--mortality", 35) == 2
    assert "35% is 0.35" in capsys.readouterr().err and not (tmp_path / "lake").exists()


@needs_real_files
def test_lake_trout_reach_an_answer(tmp_path, fb4_species):
    files = "--fish", REAL / "lake_trout.csv", "--diet", REAL / "trout_stomachs.txt"
    assert init(tmp_path, *files, species="lake trout", water=REAL / "sparkling.wtr") == 0
    shown = run_notebooks(tmp_path / "lake/study.yml", [2, 4, 5])
    assert "The diet of lake trout comes from 327 stomachs" in " ".join(texts(shown, "finding"))
    assert set(tables(shown)["population_consumption"]["prey"]) == {"fish", "mysis", "oi"}
    assert not texts(shown, "failure")


@needs_real_files
def test_ruffe_are_told_why_they_cannot(tmp_path, fb4_species, capsys):
    assert init(tmp_path, "--fish", REAL / "ruffe.csv", species="ruffe", water=REAL / "sparkling.wtr") == 2
    assert "too few aged fish: 12 of 738" in capsys.readouterr().err
