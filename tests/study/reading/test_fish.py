"""Tables of fish are read rightly, or asked about. The right totals are those of the cases' clean tables."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from piscivore.analysis.new_study.asking import Questions, settled_draft
from piscivore.analysis.new_study.draft import Request
from piscivore.files.problems import InputError, Problems
from piscivore.study.answers import answer
from piscivore.study.predators.fish_sample import left_out, sample_fits, samples
from piscivore.study.predators.strays import find_strays
from piscivore.study.reading.weighing import check_reading, find_doubts, weigh
from piscivore.study.study_file import changed_study

CASES = Path(__file__).parents[2] / "field" / "reading"
REAL = Path(__file__).parents[4] / "shared" / "field" / "real"
CLEAN_KG = 4117


def study_of(fish, settings=None, mortality=0.35, species="largemouth bass"):
    request = Request(
        species=species,
        temperature=CASES / "two-lakes-pooled" / "temp.csv",
        fish=CASES / fish / "fish.csv" if isinstance(fish, str) else fish,
        number=5000,
        from_age=1,
        mortality=mortality,
        settings=settings or {},
    )
    return settled_draft(request, "test").study()


def after_the_likeliest_answer(fish, question, **options):
    with pytest.raises(Questions, match=question) as asked:
        study_of(fish, **options)
    (weighed,) = asked.value.doubts
    return study_of(fish, weighed.doubt.readings[0].changes, **options)


def predator_of(study):
    return next(iter(study.predators.values()))


def doubts_of(study):
    return [doubt.text for _, doubt in find_doubts(study, Problems())]


@pytest.fixture
def clean():
    return pd.read_csv(CASES / "two-lakes-pooled" / "fish.csv").query("lake == 'North'").drop(columns="lake")


@pytest.fixture
def saved(tmp_path):
    def save(table):
        path = tmp_path / f"fish{len(list(tmp_path.iterdir()))}.csv"
        table.to_csv(path, index=False)
        return path

    return save


@pytest.mark.parametrize(
    ("case", "right_kg"),
    [
        ("pounds-read-as-kg", 3920),
        ("species-column-missed", CLEAN_KG),
        ("empty-length-column-chosen", CLEAN_KG),
    ],
)
def test_what_heading_and_values_agree_on_is_read_unasked(case, right_kg):
    assert answer(study_of(case)) == pytest.approx(right_kg, rel=0.001)


def test_tallies_are_asked_about():
    study = after_the_likeliest_answer("count-column-ignored", "is 'count' a count of fish")
    assert answer(study) == pytest.approx(2690, rel=0.001)


def test_a_row_for_each_annulus_is_asked_about():
    study = after_the_likeliest_answer("row-per-annulus", "same 'fish_id' one fish", mortality=None)
    assert answer(study) == pytest.approx(3921, rel=0.001)


def test_annuli_without_an_identifier_are_asked_about(saved):
    fish = saved(pd.read_csv(CASES / "row-per-annulus" / "fish.csv").drop(columns="fish_id"))
    study = after_the_likeliest_answer(fish, "a row for each annulus", mortality=None)
    assert answer(study) == pytest.approx(3921, rel=0.001)


def test_two_lakes_are_pooled_with_each_ones_answer():
    ((given, doubt),) = find_doubts(study_of("two-lakes-pooled"), Problems())
    assert doubt.pooled and "North" in doubt.readings[0].words
    assert weigh(given, doubt).answers[0].value == pytest.approx(CLEAN_KG, rel=0.001)


def test_years_that_differ_are_a_pooling_doubt(saved):
    lakes = pd.read_csv(CASES / "two-lakes-pooled" / "fish.csv")
    years = lakes.assign(year=np.where(lakes["lake"] == "North", 2021, 2022)).drop(columns="lake")
    assert doubts_of(study_of(saved(years))) == ["the rows of 2 values of 'year' are pooled."]


def test_the_advice_to_pool_lakes_does_not_ignore_maturity(saved):
    lakes = pd.read_csv(CASES / "two-lakes-pooled" / "fish.csv")
    fish = lakes.assign(mat=np.where(lakes["age"] > 2, "mature", "immature"))
    ((given, doubt),) = find_doubts(study_of(saved(fish)), Problems())
    assert doubt.pooled == given.reading("all of them together", ignore=["lake"])


@pytest.mark.parametrize(("coves", "is_cut_short"), [(3, False), (4, True)])
def test_a_warning_says_when_only_the_largest_groups_were_tried(saved, coves, is_cut_short):
    lakes = pd.read_csv(CASES / "two-lakes-pooled" / "fish.csv")
    fish = lakes.assign(lake=lakes["lake"] + " " + (lakes.index % coves).astype(str))
    problems = Problems()
    check_reading(study_of(saved(fish)), problems)
    (warning,) = problems.warnings
    assert ("Only the 6 groups with the most rows were tried." in warning.what) == is_cut_short


def test_sex_and_what_follows_size_or_age_are_no_doubt(clean, saved):
    fish = clean.assign(
        g=np.where(clean["length_mm"] > clean.groupby("age")["length_mm"].transform("median"), "F", "M"),
        size=np.where(clean["length_mm"] > 300, "quality", "stock"),
        hatched=2022 - clean["age"],
        crew=np.resize(["a", "b", "c"], len(clean)),
    )
    assert doubts_of(study_of(saved(fish))) == []


def test_species_codes_under_an_unknown_heading_are_asked_about(saved):
    fish = pd.read_csv(CASES / "species-column-missed" / "fish.csv").rename(columns={"specCode": "art"})
    study = after_the_likeliest_answer(saved(fish), "which rows are largemouth bass")
    assert answer(study) == pytest.approx(CLEAN_KG, rel=0.001)


@pytest.mark.parametrize(
    "disguise",
    [
        lambda fish: fish.set_axis(["alder", "lengde", "vekt"], axis=1).assign(lat=61.2),
        lambda fish: fish.rename(columns={"weight_g": "vekt"}).assign(weight=4.2),
        lambda fish: fish.rename(columns={"age": "alder"}).assign(age=np.resize([3, 1, 2], len(fish))),
    ],
)
def test_columns_under_unknown_or_misleading_headings_are_asked_about(disguise, clean, saved):
    study = after_the_likeliest_answer(saved(disguise(clean)), "which columns? hold")
    assert answer(study) == pytest.approx(CLEAN_KG, rel=0.001)


def test_two_ages_that_differ_are_weighed(clean, saved):
    with pytest.raises(Questions, match="'scale age' is the age"):
        study_of(saved(clean.assign(**{"scale age": clean["age"].clip(upper=3)})))


@pytest.mark.parametrize(("mm", "g"), [(10, 1), (10, 1000), (1, 1000), (25.4, 453.59237), (25.4, 1)])
def test_bare_headings_get_the_units_of_the_species_shape(mm, g, clean, saved):
    fish = pd.DataFrame({"age": clean["age"], "tl": clean["length_mm"] / mm, "wt": clean["weight_g"] / g})
    assert answer(study_of(saved(fish))) == pytest.approx(CLEAN_KG, rel=0.005)


def test_pounds_under_a_heading_of_kilograms_are_asked_about(clean, saved):
    fish = clean.assign(weight_kg=clean["weight_g"] / 453.59237).drop(columns="weight_g")
    assert answer(after_the_likeliest_answer(saved(fish), "pounds")) == pytest.approx(CLEAN_KG, rel=0.001)


@pytest.mark.parametrize(("case", "reason"), [("age-99", "an age"), ("length-typo", "a length")])
def test_a_stray_value_is_named_by_row_and_bends_no_curve(case, reason):
    predator = predator_of(study_of(case))
    ((why, rows),) = left_out(predator).items()
    assert why.startswith(reason) and rows == [3]
    # Without the slip, these fish give an L-infinity of 563 mm.
    assert sample_fits(predator)["l_infinity_mm"].item() == pytest.approx(563, rel=0.02)


@pytest.mark.parametrize(
    ("age", "length_mm", "weight_g", "stray"),
    [
        (33, 250, 225, "age"),
        (99, 450, 1320, "age"),
        (1, 1650, 63, "length"),
        (np.nan, 1650, 63, "length"),
        (np.nan, 1650, np.nan, "length"),
        (4, 35, 620, "length"),
        (17, 590, 3100, None),
        (np.nan, 640, np.nan, None),
        (0, 40, np.nan, None),
    ],
)
def test_only_the_wrong_value_is_a_stray(age, length_mm, weight_g, stray, clean):
    fish = pd.concat([clean, pd.DataFrame([[age, length_mm, weight_g]], [-1], clean.columns)])
    found = [marked.index[marked].tolist() for marked in find_strays(fish)]
    assert found == [[-1] if stray == name else [] for name in ("age", "length")]


@pytest.mark.skipif(not REAL.is_dir(), reason="Other people's files are not in the repository.")
def test_real_files():
    # Of the shipped species, striped bass are the nearest in shape to all of these.
    for name in ("lake_trout", "little_moose_lake_trout"):
        study = study_of(REAL / f"{name}.csv", species="striped bass adult")
        assert set(left_out(predator_of(study))) <= {"no length"}
    drum = predator_of(study_of(REAL / "black_drum.csv", species="striped bass adult"))
    assert drum.weight_at_age.fish.units == {"length_mm": "mm", "weight_g": "lb"}
    goldeye = after_the_likeliest_answer(REAL / "goldeye_annuli.csv", "annulus", species="striped bass adult")
    assert len(predator_of(goldeye).weight_at_age.fish.read()) == 152


def test_only_the_three_columns_whose_groups_differ_most_are_pooling_doubts(clean, saved):
    # Five crossed labels are simulated, each of which adds more to a fish's size than the one before.
    fish = pd.concat([clean] * 4, ignore_index=True)
    random = np.random.default_rng(0)
    for heading, times in {"crew": 1.04, "gear": 1.06, "shore": 1.1, "basin": 1.15, "lake": 1.22}.items():
        is_larger = random.random(len(fish)) < 0.5
        fish[heading] = np.where(is_larger, "x1", "x2")
        fish["length_mm"] *= np.where(is_larger, times, 1)
        fish["weight_g"] *= np.where(is_larger, times**3, 1)
    assert [text.split("'")[1] for text in doubts_of(study_of(saved(fish)))] == ["lake", "basin", "shore"]


def test_stages_sparse_codes_and_running_numbers_are_no_tallies(clean, saved):
    rows = np.arange(len(clean))
    fish = clean.assign(
        stage=pd.qcut(clean["length_mm"], [0, 0.6, 0.8, 0.9, 1], labels=False) + 1,
        score=np.where(rows % 4 == 0, np.resize([1, 1, 1, 1, 2, 1, 3], len(clean)), np.nan),
        serial=np.where(rows % 20 == 0, 1, rows + 1),
    )
    assert answer(study_of(saved(fish))) == pytest.approx(CLEAN_KG, rel=0.001)


def test_weights_that_are_partly_in_kilograms_are_still_offered(clean, saved):
    in_kg = np.arange(len(clean)) % 4 == 0
    fish = clean.assign(xq=clean["weight_g"] / np.where(in_kg, 1000, 1)).drop(columns="weight_g")
    study = after_the_likeliest_answer(saved(fish), "which column holds the weight")
    assert answer(study) == pytest.approx(CLEAN_KG, rel=0.02)
    assert [len(rows) for rows in left_out(predator_of(study)).values()] == [in_kg.sum()]


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_constant_weight_is_not_fitted(clean, saved):
    fish = saved(clean.assign(xq=clean["weight_g"], weight_g=1))
    study = after_the_likeliest_answer(fish, "does not rise as the cube")
    assert predator_of(study).weight_at_age.fish.columns["weight_g"] == "xq"
    setting = {"weight_at_age": {"fish": {"columns": {"weight_g": "weight_g"}}}}
    with pytest.raises(InputError, match="the same weight, 1 g"):
        sample_fits(predator_of(changed_study(study, {"predators": {"largemouth bass": setting}})))


def test_a_catch_curve_that_starts_before_the_youngest_fish_is_warned_of(clean, saved):
    fish = pd.concat([clean.query("age == 2").head(5), clean.query("age > 2")])
    setting = {"predators": {"largemouth bass": {"abundance": {"catch_curve_from_age": 1}}}}
    problems = Problems()
    samples(predator_of(study_of(saved(fish), setting, mortality=None)), problems)
    assert any("youngest fish are 2" in warning.what for warning in problems.warnings)
