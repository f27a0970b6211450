"""`piscivore check` on the starter study, with the slips that people make."""

import shutil

import pytest

from piscivore.run.cli import main
from piscivore.shipped import DATA

# The file, the slip, and what must be said of it.
SLIPS = {
    "negative weight": ("data/stanzas.csv", ",40,", ",-40,", "stanzas.csv, row 2, column 'start_weight_g'"),
    "text in a number": (
        "data/numbers.csv",
        "6000",
        "many",
        "row 3, column 'number': 'many' is not a number",
    ),
    "duplicate row": (
        "data/diet.csv",
        "age 3,1 April",
        "age 3,1 April,45,25,30,0\nage 3,1 April",
        "rows 8, 9",
    ),
    "prey without energy": ("data/diet.csv", ",insects", ",grubs", "'grubs' has no energy density"),
    "diet that does not add up": ("data/diet.csv", "30,60,10", "30,30,10", "diet.csv, row 7"),
    "short temperatures": ("data/temperature.csv", "2024-11-15,11.5\n", "", "do not cover"),
    "misspelt species": ("study.yml", "species: largemouth", "species: largmouth", "mean 'largemouth bass'"),
    "misspelt setting": ("study.yml", "abundance:", "abundence:", "Did you mean 'abundance'"),
    "unit in a setting": ("study.yml", "area_ha: 400", "area_ha: 400 ha", "'400 ha' is not a number"),
}
OTHER_SLIPS = {
    "missing file": ("study.yml", "data/diet.csv", "data/diets.csv", "Did you mean 'diet.csv'"),
    "missing column": ("data/stanzas.csv", "start_weight_g", "start_wt", "Is it 'start_wt'"),
    "text in a diet": ("data/diet.csv", "45,25,30", "45,lots,30", "row 8, column 'gizzard shad'"),
    "long stanza": ("data/stanzas.csv", "2024-10-31,40", "2149-10-31,40", "the limit is 36,525"),
    "YAML slip": ("study.yml", "  energy:", "\tenergy:", "not tabs"),
    "loop": ("study.yml", "format: 1", "extends: study.yml", "in a loop"),
}


@pytest.fixture
def check(tmp_path, capsys):
    def check(*slips, command=("check",)):
        shutil.copytree(DATA / "starter", tmp_path, dirs_exist_ok=True)
        for file, right, wrong, *_ in slips:
            text = (tmp_path / file).read_text(encoding="utf-8")
            assert right in text
            (tmp_path / file).write_text(text.replace(right, wrong), encoding="utf-8")
        status = main([*command, str(tmp_path / "study.yml")])
        return status, "".join(capsys.readouterr())

    return check


def test_the_starter_has_no_problem(check):
    assert check() == (0, "study.yml is ready to run: no errors, no warnings.\n")


@pytest.mark.parametrize("name", SLIPS | OTHER_SLIPS)
def test_one_slip_gives_one_error(check, name):
    slip = (SLIPS | OTHER_SLIPS)[name]
    status, said = check(slip)
    assert (status, said.count("Error: ")) == (2, 1)
    assert slip[-1] in said


@pytest.mark.parametrize("command", ["check", "run"])
def test_all_problems_are_told_at_once(check, command, tmp_path):
    out = ["--out", str(tmp_path / "out")] if command == "run" else []
    status, said = check(*SLIPS.values(), command=(command, *out))
    assert status == 2
    assert [name for name, slip in SLIPS.items() if slip[-1] not in said] == []
    assert not (tmp_path / "out").exists()


def test_an_error_that_may_follow_from_another_says_so(check):
    _, said = check(("data/prey_energy.csv", "insects,3400", "grubs,high"), SLIPS["prey without energy"])
    assert "may only follow from the error in data/prey_energy.csv" in said


def test_implausible_values_are_warnings(check):
    status, said = check(("data/temperature.csv", "27.5", "70"), ("data/prey_energy.csv", "4200", "5"))
    assert status == 0
    assert "row 6, column 'temperature_c': '70' was taken to mean that there is no value" in said
    assert "row 2, column 'energy_j_g': 5 J/g" in said


def test_a_study_that_run_would_refuse_is_not_called_ready(tmp_path, capsys):
    study = tmp_path / "study.yml"
    study.write_text("format: 1\n", encoding="utf-8")
    assert main(["check", str(study)]) == 2
    assert "There is nothing to run." in capsys.readouterr().err
