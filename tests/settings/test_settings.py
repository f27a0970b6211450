"""YAML, and the errors in settings, against a small schema."""

from pathlib import Path
from typing import Annotated, Literal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import Field

from piscivore.files.checked_tables import Column, Table, TableSpec
from piscivore.files.problems import InputError, Problems, did_you_mean
from piscivore.files.yaml_file import Section, read_yaml
from piscivore.settings.schema_check import load_settings
from piscivore.settings.section import InputPath, MonthDay, Name

WEIGHTS = TableSpec("weights", "", (Column("weight_g", "number", ""),))


class Stage(Section):
    species: Name
    """The model to use."""
    growth: Literal["ratio", "conserving"] = "ratio"
    weights: float | Annotated[Table, WEIGHTS] = 1


class Lake(Section):
    title: str = ""
    area_ha: float = Field(1, gt=0)
    spawns: bool = False
    starts: MonthDay = MonthDay(1, 1)
    notes: InputPath | None = None
    stages: list[Stage] = Field(default_factory=list)
    named: dict[str, Stage] = Field(default_factory=dict)


@pytest.fixture
def load(tmp_path):
    """Return a function that loads YAML text as a `Lake`."""

    def load(text, encoding="utf-8"):
        (tmp_path / "lake.yml").write_bytes(text.encode(encoding))
        return load_settings(tmp_path / "lake.yml", Lake)

    return load


@pytest.mark.parametrize("text", ["no", "on", "1:30", "010", "2020", "2020-06-15", "0x1F", "1_000", "NA"])
def test_text_stays_text(load, text):
    assert load(f"title: {text}").title == text


def test_values_take_the_type_of_their_setting(load):
    lake = load("area_ha: 1e3\r\nspawns: yes\r\nstarts: 04-01\r\ntitle: Léman", encoding="utf-16")
    assert (lake.area_ha, lake.spawns, lake.starts, lake.title) == (1000, True, MonthDay(4, 1), "Léman")


def test_anchors_and_merges(load):
    lake = load("stages:\n- &a {species: Walleye, growth: conserving}\n- {<<: *a, species: pike}")
    assert [(stage.species, stage.growth) for stage in lake.stages] == [
        ("walleye", "conserving"),
        ("pike", "conserving"),
    ]


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("title: a\naera_ha: 3", "line 2.*no setting 'aera_ha'.*Did you mean 'area_ha'"),
        ("named:\n  a:\n    speceis: pike", "line 3, setting `named.a.speceis`.*Did you mean 'species'"),
        (
            "stages:\n- species: a\n- growth: ratio",
            r"line 3, setting `stages\[2\].species`.*missing.*model to use",
        ),
        ("stages:\n- {species: a, growth: rato}", "Did you mean 'ratio'"),
        ("stages:\n- {species: a, weights: {file: a.csv, shet: b}}", "Did you mean 'sheet'"),
        ("stages:\n- {species: a, weights: {file: a.csv, encoding: rot13}}", "not an encoding"),
        ("area_ha: 1,200", "'1,200' is not a number"),
        ("area_ha: .inf", "is not a number"),
        ("area_ha: true", "is not a number"),
        ("area_ha: -3", "must be above 0"),
        ("area_ha:", "has no value"),
        ("starts: 03/04", "as in 15 June"),
        ("starts: 02-29", "every year"),
        ("notes: lake.yaml", "no such file. Did you mean 'lake.yml'"),
        ("title: a\ntitle: b", "line 2: 'title' is already set in line 1"),
        ("named:\n\ta: 1", "line 2.*not tabs"),
        ("title: Lake: north", "line 1.*quotation marks"),
        ('title: "open\narea_ha: 3', "line 1.*Close the quotation marks"),
        ("stages: [a\ntitle: b", "line 1.*Close the bracket"),
        ("title: a\narea_ha:3\nspawns: no", "line 2.*space after the colon"),
        ('notes: "C:\\data\\x.csv"', "Write paths with /"),
        ("named:\n    a: 1\n  b: 2", "line 3.*indented alike"),
        ("# nothing", "empty"),
        ("- a", "not a list of settings"),
        ("title: !!python/object/apply:builtins.str [a]", "tag.*not allowed"),
        ("title: &a [*a]", "nested more than"),
        pytest.param("title: " + "[" * 100_000, "nested more than", id="deep"),
        pytest.param("title: " + "a" * 600_000, "the limit is", id="long"),
    ],
)
def test_a_slip_gives_one_error_with_its_line(load, text, error):
    with pytest.raises(InputError, match=error) as raised:
        load(text)
    assert len(raised.value.problems) == 1


def test_aliases_cannot_fill_the_memory(load):
    levels = [f"a{level + 1}: &a{level + 1} [{', '.join([f'*a{level}'] * 9)}]" for level in range(12)]
    with pytest.raises(InputError, match="aliases written out"):
        load("\n".join(["a0: &a0 x", *levels]))


PIECES = [
    *"\n\n:-[]{},&*!|>'\"#? \t",
    "  ",
    ": ",
    "<<",
    "a",
    "1",
    "stages",
    "named",
    "species",
    "weights",
    "file",
]


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(pieces=st.lists(st.sampled_from(PIECES)))
def test_no_text_gives_a_traceback(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "any.yml"
    path.write_text("stages: " + "".join(pieces), encoding="utf-8")
    try:
        assert isinstance(load_settings(path, Lake), Lake)
    except InputError as error:
        assert all(problem.file == "any.yml" for problem in error.problems)


def test_a_missing_file_is_an_input_error():
    with pytest.raises(InputError, match="no such file"):
        read_yaml(Path("nowhere", "x" * 20), Problems())


def test_a_name_that_was_cut_short_is_completed():
    choices = ["Brown Trout", "Brook Trout (juvenile & adult)"]
    assert did_you_mean("brook trout", choices) == "Did you mean 'Brook Trout (juvenile & adult)'?"
