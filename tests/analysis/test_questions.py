"""The questions from Python. Expected tables are the notebooks', from the folder that `save` writes."""

import re
import tempfile
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
import pytest

import piscivore as pv
from notebook_runs import run_notebooks, tables
from piscivore.run.cli import main
from piscivore.shipped import DATA, PARAMS

BASS = "largemouth bass"
FISH = pd.read_csv(DATA / "net_survey" / "fish.csv")
LOGGER = pd.read_csv(DATA / "net_survey" / "temperature.csv")
CAPTURES = pd.read_csv(DATA / "tagged_bass" / "captures.csv", parse_dates=["date"])
SITES = pd.read_csv(DATA / "tagged_bass" / "temperatures.csv", index_col="date", parse_dates=True)

pytestmark = pytest.mark.filterwarnings("ignore:(What a population|How hard tagged|Where a fish)")


def lake(**changes):
    given = {"fish": FISH, "temperature": LOGGER, "number": 13_000, "from_age": 2, "mortality": 0.35}
    return pv.population(BASS, **given | changes)


def potential(**changes):
    return pv.growth_potential(BASS, **{"temperature": SITES, "weight": 20, "p": 0.4} | changes)


def test_a_population_writes_nothing_until_it_is_saved_and_is_then_the_same(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))  # any temporary file would raise
    bass = lake(diet=pd.read_csv(DATA / "net_survey" / "stomachs.csv"))
    eaten = bass.consumption()
    assert not list(tmp_path.iterdir())
    monkeypatch.undo()
    saved = tables(run_notebooks(bass.save(tmp_path / "lake"), [5]))
    pd.testing.assert_frame_equal(eaten, saved["population_consumption"])
    with pytest.raises(pv.InputError, match="already holds"):
        bass.save(tmp_path / "lake")


def test_frames_give_what_init_gives_of_their_files(tmp_path):
    files = ["--fish", DATA / "net_survey/fish.csv", "--temperature", DATA / "net_survey/temperature.csv"]
    numbers = ["--number", 13000, "--from-age", 2, "--mortality", 0.35]
    assert main(list(map(str, ["init", tmp_path, "--species", BASS, *files, *numbers]))) == 0
    pd.testing.assert_frame_equal(lake().consumption(), pv.open_study(tmp_path / "study.yml").consumption())


def test_tagged_fish_give_the_saved_study_s_groups(tmp_path):
    fish = pv.tagged(BASS, captures=CAPTURES, temperature=SITES, prey_energy=4200)
    saved = tables(run_notebooks(fish.save(tmp_path), [12]))
    pd.testing.assert_frame_equal(fish.groups(), saved["tagged_groups"])
    assert fish.intervals()["p"].equals(saved["tagged_intervals"]["p"])
    assert "the fish moved, and counts under the site" in repr(fish)
    with plt.rc_context():
        spring, *_ = fish.plot()
    assert spring.get_title("left") == "Spring"
    plt.close(spring.figure)


def test_growth_potential_gives_the_saved_study_s_growth(tmp_path):
    fish = potential(warming=2, temperature=DATA / "tagged_bass" / "temperatures.csv")
    saved = tables(run_notebooks(fish.save(tmp_path), [13]))
    pd.testing.assert_frame_equal(fish.growth(), saved["growth_potential"])
    pd.testing.assert_frame_equal(fish.growth(), potential(warming=[2]).growth())


def test_a_later_change_to_a_frame_does_not_reach_the_analysis():
    sites = SITES.copy()
    fish = potential(temperature=sites)
    sites += 5
    pd.testing.assert_frame_equal(fish.growth(), potential().growth())


def test_doubts_and_assumptions_are_one_warning_and_stay_in_sight():
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always")
        bass = lake(fish=FISH.rename(columns={"length_mm": "length", "weight_g": "weight"}))
    (warning,) = issued
    assert warning.filename == __file__
    for text in (str(warning.message), repr(bass)):
        assert "In the data frame `fish`, 'length' is in mm" in text
        assert "Prey energy is assumed" in text
    assert "'length' as length_mm (mm)" in repr(bass)


def test_names_stay_text_in_a_notebook():
    shown = potential(temperature=SITES.rename(columns={"Dam": "<b>Dam"}))._repr_html_()
    assert "&lt;b&gt;" in shown
    assert "<b>" not in shown


@pytest.mark.parametrize(
    ("ask", "changes", "message"),
    [
        (lake, {"mortality": 35}, "`mortality`: 35 is not from 0"),
        (lake, {"from_age": 2.5}, "`from_age`: 2.5 is not a whole number"),
        (lake, {"fish": FISH.drop(columns="age")}, "the data frame `fish`: It has no column 'age'"),
        (lake, {"fish": [1, 2]}, "`fish`: A value of type list is not a table"),
        (potential, {"weight": -1}, "`weight`: '-1' is out of range"),
        (potential, {"p": float("nan")}, "`p`: 'nan' is not a number"),
        (potential, {"temperature": "absent.csv"}, "`temperature` (absent.csv): There is no such file"),
    ],
)
def test_errors_name_keywords(ask, changes, message):
    with pytest.raises(pv.InputError, match=re.escape(message)):
        ask(**changes)


def test_a_study_on_disk_is_saved_with_its_own_notebooks_or_says_why_not(tmp_path):
    assert main(["init", str(tmp_path / "first")]) == 0
    edited = Path("notebooks", "02_growth.ipynb")
    (tmp_path / "first" / edited).write_bytes((tmp_path / "first" / edited).read_bytes() + b"\n")
    first = pv.open_study(tmp_path / "first" / "study.yml")
    second = pv.open_study(first.save(tmp_path / "second"))
    pd.testing.assert_frame_equal(first.consumption(), second.consumption())
    assert (tmp_path / "second" / edited).read_bytes() == (tmp_path / "first" / edited).read_bytes()
    with pytest.raises(pv.InputError, match="lies outside"):
        pv.open_study(PARAMS / "examples" / "net_survey.yml").save(tmp_path / "third")
    assert not (tmp_path / "third").exists()


def test_draws_in_memory_start_no_process_that_would_run_a_script_again():
    assert lake().study.uncertainty.workers == 1


def test_the_guide_s_examples_run(tmp_path, monkeypatch):
    guide = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"```python\n(.*?)```", guide, re.DOTALL))
    code = re.sub(r"(lake\.intervals|\.plot)\(\)", r"\1", code)  # draws and figures are slow
    monkeypatch.chdir(tmp_path)
    for arguments in re.findall(r"^piscivore (init .*)$", guide, re.MULTILINE):
        assert main(arguments.split()) == 0
    names = {}
    exec(code, names)
    assert names["tonnes"] == pytest.approx(lake().consumption()["consumption_kg"].sum() / 1000)
    assert names["fitted"].p.notna().all()
