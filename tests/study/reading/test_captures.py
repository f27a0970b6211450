"""Reading captures. A right p is that of an independent script, or of the same fish in a plain table."""

from pathlib import Path

import pandas as pd
import pytest

import simulated_captures as truth
from piscivore import InputError, load_study
from piscivore.analysis.new_study.asking import Questions, settled_draft
from piscivore.analysis.new_study.draft import Request
from piscivore.files.problems import Problems
from piscivore.study.answers import answer
from piscivore.study.reading.answering import combined
from piscivore.study.reading.weighing import find_doubts
from piscivore.study.tagged.intervals import pair_captures, read_captures

CASES = Path(__file__).parents[2] / "field" / "reading"
REAL = Path(__file__).parents[4] / "shared" / "field" / "real"
CLEAN = truth.captures(seed=0, fish=45)


def drafted(captures, water, settings=None):
    request = Request("largemouth bass", water, prey_energy=4000, captures=captures, settings=settings or {})
    return settled_draft(request, "Tags")


def case(name):
    return drafted(CASES / name / "captures.csv", CASES / name / "water.csv")


@pytest.fixture
def first_answers(tmp_path):
    """Return the study after the first answer to every question, and the questions."""

    def settle(captures, water=None):
        captures.to_csv(tmp_path / "captures.csv", index=False)
        (truth.temperatures() if water is None else water).to_csv(tmp_path / "water.csv")
        settings, asked = {}, []
        for _ in range(4):
            try:
                return drafted(tmp_path / "captures.csv", tmp_path / "water.csv", settings).study(), asked
            except Questions as questions:
                for weighed in questions.doubts:
                    asked.append(weighed.question)
                    settings = combined(settings, weighed.doubt.readings[0].changes)
        pytest.fail(f"The answers settle nothing: {asked}")

    return settle


def intervals(study):
    pairs = pair_captures(study, read_captures(study))
    return sorted(pairs[["site", "start_date", "days", "start_weight_g", "end_weight_g"]].to_numpy().tolist())


@pytest.mark.parametrize("name", ["pair-per-row", "plain-headings"])
def test_plain_files_are_read_unasked(name):
    study = case(name).study()
    assert len(intervals(study)) == 10
    assert answer(study) == pytest.approx(0.411, abs=0.001)


@pytest.mark.skipif(not REAL.is_dir(), reason="The real files are not here.")
def test_west_brook_is_neither_pooled_nor_asked_about_its_columns():
    water, captures = REAL / "west_brook_temperature.csv", REAL / "west_brook_captures.csv"
    units = {"tagged": {"captures": {"units": {"length_mm": "mm", "weight_g": "g"}}}}
    study = drafted(captures, water, units).study()
    assert study.tagged.captures.taken()["tag"].heading == "tag"
    # The bundled species are not trout, so only the unit may be doubted, by the fish's shape.
    assert all("unit" in doubt.text for _, doubt in find_doubts(study, Problems()))


def test_rounded_tags_are_an_error():
    held = case("tags-rounded-by-excel").held()
    with pytest.raises(InputError, match="spreadsheet"):
        load_study(held.path / "study.yml")


@pytest.mark.parametrize(
    "headings",
    [{"tag": "v1"}, {"date": "v2"}, {"site": "v3"}, {"weight_g": "v4"}, {"tag": "v1", "net": "tag"}],
    ids=str,
)
def test_unknown_and_misleading_headings_are_asked_about(first_answers, headings):
    clean, asked = first_answers(CLEAN)
    assert not asked
    with_decoys = CLEAN.assign(net=CLEAN.index % 4 + 1, north=44 + CLEAN.index % 17 / 1000)
    study, asked = first_answers(with_decoys.rename(columns=headings))
    assert asked
    assert intervals(study) == intervals(clean)


def test_a_pair_under_unknown_headings_needs_no_tag(first_answers):
    pairs = pd.read_csv(CASES / "pair-per-row/captures.csv").iloc[:, 1:].set_axis(list("pqrs"), axis=1)
    study, asked = first_answers(pairs, pd.read_csv(CASES / "pair-per-row/water.csv", index_col=0))
    assert "a mark and its recapture" in asked[0]
    assert answer(study) == pytest.approx(0.411, abs=0.001)


def test_a_code_for_no_tag_is_never_one_fish(first_answers):
    study, _ = first_answers(CLEAN.assign(tag=CLEAN["tag"].mask(CLEAN["tag"] < "B012", "999")))
    assert set(read_captures(study)["tag"].dropna()) == set(CLEAN["tag"][CLEAN["tag"] >= "B012"])


@pytest.mark.parametrize("prefix", ["", "other "])
def test_a_second_lake_is_told_as_pooling(first_answers, prefix):
    slower = CLEAN.assign(tag=prefix + CLEAN["tag"], weight_g=(CLEAN["weight_g"] ** 0.5 * 15).round(), v9=2)
    study, _ = first_answers(pd.concat([CLEAN.assign(v9=1), slower]))
    assert any("'v9' are pooled" in doubt.text for _, doubt in find_doubts(study, Problems()))


def test_a_site_that_matches_no_logger_keeps_its_name(first_answers):
    clean, _ = first_answers(CLEAN)
    study, _ = first_answers(CLEAN, truth.temperatures().rename(columns={"Dam": "Dam wall"}))
    assert study.tagged.loggers == {"Dam": "Dam wall"}
    assert intervals(study) == intervals(clean)
    assert answer(study) == pytest.approx(answer(clean))


def test_a_logger_that_is_not_there_is_an_error():
    folder = CASES / "pair-per-row"
    draft = drafted(folder / "captures.csv", folder / "water.csv", {"tagged": {"loggers": {"all": "Weir"}}})
    held = draft.held()
    with pytest.raises(InputError, match="no series 'Weir'"):
        load_study(held.path / "study.yml")
