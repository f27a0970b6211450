"""A setting that changes no result is told, by its line."""

import re
from pathlib import Path

import pytest

from piscivore.files.problems import Problems
from piscivore.shipped import DATA
from piscivore.study.alternatives import answer, changed_study
from piscivore.study.idle_settings import check_idle_settings
from piscivore.study.study_file import read_study

PARAMS = Path(__file__).parents[2] / "params"
CURVE = {"birthday": "1 May", "curve": {"l_infinity_mm": 600, "k_per_year": 0.2, "t0_years": 0}}
RELATION = {"a": 1e-5, "b": 3}
WAVE = {"mean_c": 15, "cos_c": -5, "sin_c": -2}
MEANS = {"stanzas": None, "weight_at_age": {"means": "means.csv"}}
SAMPLE = {"stanzas": None, "weight_at_age": {"fish": str(DATA / "net_survey" / "fish.csv")}}
STOMACHS = {"weighed": str(DATA / "net_survey" / "stomachs.csv")}
TABLES = {
    "means": "age,weight_g\n2,500\n3,900\n",
    "numbers": "cohort,number,end_number\nadult,100,70\n",
    "by_year": "year,age,number\n2021,2,100\n",
    "deaths": "survival\n0.5\n",
    "everyone": "temperature_c\n16\n",
    "nobody": "age,temperature_c\n30,16\n",
}
BACK = [{"age": 1, "from_age": 2, "survival": 0.5}]


def idle(warnings):
    found = [warning for warning in warnings if warning.what.startswith("This changes no result")]
    assert all(warning.place.startswith("line ") and warning.fix for warning in found)
    return [re.search("`(.*)`", warning.place)[1] for warning in found]


def error(name):
    return {"uncertainty": {"errors": {"mine": {"input": name, "cv": 0.1, "assumption": "A guess."}}}}


@pytest.mark.parametrize(
    ("bass", "setting"),
    [
        (SAMPLE | {"size_at_age": CURVE}, "size_at_age"),
        (MEANS | {"size_at_age": CURVE}, "size_at_age"),
        ({"length_weight": RELATION}, "length_weight"),
        (MEANS | {"length_weight": RELATION}, "length_weight"),
        (
            MEANS | {"weight_at_age": {"means": "means.csv", "legal_length_mm": 300}},
            "weight_at_age.legal_length_mm",
        ),
        ({"swap_sexes": True}, "swap_sexes"),
        ({"stages": [{"cohort": "adult"}]}, "stages[1]"),
        ({"groups": {"all": {}, "big": {"cohort": "adult"}}}, "groups.big"),
        ({"surveys": {"stomachs": STOMACHS}}, "surveys.stomachs"),
        ({"surveys": {"adult_length_mm": 300}}, "surveys.adult_length_mm"),
        ({"abundance": {"scale": 2}}, "abundance.scale"),
        ({"abundance": {"numbers": "numbers.csv", "survival": "deaths.csv"}}, "abundance.survival"),
        ({"body_energy": {"birthday": "1 May"}}, "body_energy.birthday"),
    ],
)
def test_a_predators_idle_setting_is_told_and_does_change_nothing(small_lake, bass, setting):
    study = small_lake(bass, TABLES)
    assert idle(study.warnings) == [f"predators.bass.{setting}"]
    removal = None
    for name in reversed(["predators", "bass", *setting.removesuffix("[1]").split(".")]):
        removal = {name: removal}
    assert answer(changed_study(study, removal)) == answer(study)


@pytest.mark.parametrize(
    ("settings", "setting"),
    [
        ({"temperature": {"readings": None, "curve": WAVE, "method": "cosine"}}, "temperature.method"),
        ({"temperature": {"occupied": "everyone.csv"}}, "temperature.readings"),
        ({"temperature": {"occupied": "nobody.csv"}}, "temperature.occupied"),
        ({"scenario": {"hold": "growth"}}, "scenario.hold"),
        ({"prey": {"typical": {"perch": "fish"}}}, "prey.typical.perch"),
        ({"prey": {"typical": {"shad": "fish"}}}, "prey.typical.shad"),
        ({"prey": {"energy_j_g": 4000}}, "prey.energy_j_g"),
        (error("survival"), "uncertainty.errors.mine"),
        (error("abundance"), "uncertainty.errors.mine"),
        (error("prey_supply"), "uncertainty.errors.mine"),
    ],
)
def test_a_studys_idle_setting_is_told(small_lake, settings, setting):
    assert idle(small_lake(tables=TABLES, **settings).warnings) == [setting]


def test_an_age_that_is_worked_back_needs_a_cohort(small_lake):
    study = small_lake(
        {"abundance": {"numbers": "by_year.csv", "back_calculate": BACK}},
        TABLES
        | {"stanzas": "cohort,age,start_date,end_date,start_weight_g,p\na,2,2021-05-01,2021-06-01,900,0.4\n"},
    )
    assert idle(study.warnings) == ["predators.bass.abundance.back_calculate[1]"]


def test_a_curve_beside_stanzas_is_a_comparison(small_lake):
    assert idle(small_lake({"size_at_age": CURVE, "length_weight": RELATION}).warnings) == []


def check(path):
    problems = Problems()
    study = read_study(path, [check_idle_settings], problems)
    problems.raise_errors()
    return idle(study.warnings)


LAKE, TAGGED = DATA / "synthetic_lake", DATA / "tagged_bass"
FISH_TABLE = DATA / "net_survey" / "numbers.csv"


@pytest.mark.parametrize(
    ("base", "lines", "settings"),
    [
        (
            "examples/tagged_bass",
            "area_ha: 5\nuncertainty: {draws: 50}\nscenario: {hold: p}\n"
            "temperature: {curve: {mean_c: 15, cos_c: 1, sin_c: 1}}\n"
            "tagged: {length_weight: {a: 0.00001, b: 3}, body_energy: {birthday: 1 May}}",
            "area_ha uncertainty scenario.hold temperature.curve tagged.length_weight "
            "tagged.body_energy.birthday",
        ),
        (
            "examples/tagged_bass",
            f"temperature: {{readings: '{DATA / 'net_survey' / 'temperature.csv'}'}}\n"
            f"prey: {{contents: '{LAKE / 'prey_contents.csv'}'}}",
            "temperature.readings prey.contents",
        ),
        (
            "examples/reservoir_depths",
            f"growth_potential: {{temperatures: '{TAGGED / 'temperatures.csv'}'}}",
            "growth_potential.min_oxygen_mg_l",
        ),
        (
            "examples/synthetic_lake",
            f"predators: {{bass: {{stanzas: '{DATA / 'lake_powell' / 'stanzas.csv'}', "
            f"abundance: {{numbers: '{FISH_TABLE}'}}, contaminant: {{constants: {{water_share: 0.7}}}}}}}}",
            "predators.bass.surveys.growth predators.bass.surveys.gill_nets "
            "predators.bass.contaminant.constants",
        ),
        (
            "examples/net_survey",
            "predators: {largemouth bass: {surveys: {stomachs: "
            "{seasons: {a: {months: [5], pool_years: true}}}}}}",
            "surveys.stomachs.seasons.a.pool_years",
        ),
        ("sf_estuary_food_web", "food_web: {variants: []}", "food_web.phase_two_from food_web.consumption"),
    ],
)
def test_settings_that_other_kinds_of_study_ignore_are_told(tmp_path, base, lines, settings):
    (tmp_path / "study.yml").write_text(f"extends: '{PARAMS / base}.yml'\n{lines}\n", encoding="utf-8")
    found = [setting.removeprefix("predators.largemouth bass.") for setting in check(tmp_path / "study.yml")]
    assert sorted(found) == sorted(settings.split())


def test_cove_counts_beside_numbers_are_told(small_lake, tmp_path):
    small_lake({"abundance": {"numbers": "numbers.csv"}}, TABLES | {"coves": "age,number_ha\n2,10\n"})
    coves = "{littoral_share: 0.2, open_water_factors: {2: 1}, date: 1 May, densities: coves.csv}"
    (tmp_path / "more.yml").write_text(f"extends: study.yml\npredators: {{bass: {{coves: {coves}}}}}\n")
    assert check(tmp_path / "more.yml") == ["predators.bass.coves.densities"]


@pytest.mark.parametrize("path", sorted(PARAMS.rglob("*.yml")), ids=lambda path: path.stem)
def test_no_shipped_study_is_warned(path):
    assert check(path) == []
