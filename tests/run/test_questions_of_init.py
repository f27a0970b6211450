"""How `init` and Python ask about a file, and what becomes of the answer.

The right totals are those of the same fish in a clean table, as each case's own test gives them.
"""

import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

import piscivore as pv
from piscivore.run import init_command
from piscivore.run.cli import main
from piscivore.study.answers import answer

CASES = Path(__file__).parents[1] / "field" / "reading"
TALLIED_KG = 2690


def command(case, folder):
    files = ["--temperature", CASES / case / "temp.csv", "--fish", CASES / case / "fish.csv"]
    numbers = ["--number", 5000, "--from-age", 1, "--mortality", 0.35]
    return [str(word) for word in ("init", folder, "--species", "largemouth bass", *files, *numbers)]


def test_without_a_terminal_nothing_is_written_and_each_answer_works(tmp_path, capsys):
    assert main(command("count-column-ignored", tmp_path / "asked")) == 2
    said = capsys.readouterr().err
    assert not (tmp_path / "asked").exists()
    assert said.startswith("Question: In fish.csv,")
    totals_kg = []
    for number, flags in enumerate(re.findall(r"(?m)^  \S.*?(--set .*)$", said)):
        assert main([*command("count-column-ignored", tmp_path / str(number)), *shlex.split(flags)]) == 0
        study = pv.load_study(tmp_path / str(number) / "study.yml")
        assert not [warning for warning in study.warnings if "count" in warning.what]
        totals_kg.append(answer(study))
    assert totals_kg == pytest.approx([TALLIED_KG, 4090], rel=0.005)


def test_at_a_terminal_it_is_a_numbered_choice(tmp_path, monkeypatch, capsys):
    typed = iter(["7", "", "1"])
    monkeypatch.setattr(init_command, "_is_terminal", lambda: True)
    monkeypatch.setattr("builtins.input", lambda _: next(typed))
    assert main(command("count-column-ignored", tmp_path / "lake")) == 0
    assert "\n  2. " in capsys.readouterr().out
    assert answer(pv.load_study(tmp_path / "lake" / "study.yml")) == pytest.approx(TALLIED_KG, rel=0.005)


def test_in_a_written_study_a_doubt_is_a_warning_whose_advice_settles_it(tmp_path):
    setting = "predators.largemouth bass.weight_at_age.fish.count=count"
    assert main([*command("count-column-ignored", tmp_path), "--set", setting]) == 0
    path = tmp_path / "study.yml"
    path.write_text(path.read_text(encoding="utf-8").replace("count: count", "source: x"), encoding="utf-8")
    (warning,) = [warning for warning in pv.load_study(path).warnings if "count" in warning.what]
    assert "2,690" in warning.what
    assert "`count: count`" in warning.fix


def test_python_asks_with_an_input_error_and_takes_the_answer_as_a_keyword():
    tables = {
        "fish": pd.read_csv(CASES / "count-column-ignored" / "fish.csv"),
        "temperature": CASES / "count-column-ignored" / "temp.csv",
    }
    numbers = {"number": 5000, "from_age": 1, "mortality": 0.35}
    with pytest.raises(pv.InputError, match="Question: In the data frame `fish`") as asked:
        pv.population("largemouth bass", **tables, **numbers)
    chosen = eval(f"dict({re.search('set=.*', str(asked.value))[0]})")
    with pytest.warns(UserWarning):
        lake = pv.population("largemouth bass", **tables, **numbers, **chosen)
    assert lake.consumption()["consumption_kg"].sum() == pytest.approx(TALLIED_KG, rel=0.005)


def test_pooled_lakes_are_warned_of_and_listed_among_the_alternatives(tmp_path, capsys):
    assert main(command("two-lakes-pooled", tmp_path)) == 0
    assert "4,120 kg a year with only 'North'" in capsys.readouterr().out
    pooling = pv.open_study(tmp_path / "study.yml").alternatives().query("topic == 'pooling'")
    assert pooling.set_index("alternative")["value"]["only 'North'"] == pytest.approx(4117, rel=0.002)


def test_a_folder_is_its_tables_and_nothing_in_it_is_passed_over(tmp_path, capsys):
    loggers = shutil.copytree(CASES / "second-temperature-file", tmp_path / "loggers")
    fish = ["--species", "largemouth bass", "--weight", "100", "--p", "0.5", "--temperature", str(loggers)]
    assert main(["init", str(tmp_path / "sites"), *fish]) == 0
    assert len(pv.load_study(tmp_path / "sites" / "study.yml").growth_potential.temperatures.paths) == 2
    (loggers / "third.hobo").write_bytes(b"\0")
    assert main(["init", str(tmp_path / "more"), *fish]) == 2
    assert "third.hobo" in capsys.readouterr().err


def test_a_setting_that_does_not_exist_writes_nothing(tmp_path, capsys):
    assert main([*command("age-99", tmp_path / "lake"), "--set", "area_h=30"]) == 2
    assert "Did you mean 'area_ha'?" in capsys.readouterr().err
    assert not (tmp_path / "lake").exists()
