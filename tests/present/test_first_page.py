"""The top of a report. The tables are made up, so that each expected sentence follows from them by hand."""

import re
from types import SimpleNamespace

import matplotlib.pyplot as plt
import pandas as pd
import pytest

from piscivore import load_study
from piscivore.present.first_page import summary_of
from piscivore.present.first_page.summary import fraction
from piscivore.run import pages
from piscivore.shipped import DATA

EXAMPLES = DATA.parent / "params" / "examples"
BASS = "largemouth bass"
PERIOD = {
    "predator": BASS,
    "cohort": ["age 2", "age 3"],
    "age": [2, 3],
    "year": float("nan"),
    "season": float("nan"),
}


@pytest.fixture(scope="module")
def study():
    return load_study(EXAMPLES / "net_survey_options.yml")


@pytest.fixture
def tables():
    eaten = {"prey": ["total", "perch", "crayfish"], "estimate_kg": [16_200, 12_150, 4050]}
    eaten |= {"predator": BASS, "lower_kg": [11_000, 8000, 700], "upper_kg": [24_000, 19_000, 6000]}
    one_fish = {"of": "all prey", "estimate_g": [1200, 2500], "lower_g": [900, 1900], "upper_g": [1600, 3300]}
    alternatives = {"topic": ["spawning", "ages", "ages", "diet", "mortality"], "predator": BASS}
    alternatives |= {"taken": ["a", "b", "b", "c", "d"], "alternative": list("vwxyz")}
    alternatives |= {
        "value": [17_000, 21_060, 15_000, 16_210, 14_580],
        "change_percent": [5, 30, -7, 0.1, -10],
    }
    yield {
        "p_values": pd.DataFrame(PERIOD | {"p": 0.4}),
        "individual_totals": pd.DataFrame(PERIOD | {"days": 365}),
        "individual_uncertainty": pd.DataFrame(PERIOD | one_fish),
        "abundance": pd.DataFrame(PERIOD | {"number": [6000, 4000], "basis": "split"}),
        "mean_consumption": pd.DataFrame(eaten),
        "uncertainty": pd.DataFrame(eaten).assign(year=float("nan")),
        "alternatives": pd.DataFrame(alternatives),
    }
    plt.close("all")


def balance(share, chance):
    limits = {"lower_share_of_production": share / 2, "upper_share_of_production": 2 * share}
    row = {
        "prey": "perch",
        "eaten_kg": 12_150,
        "share_of_production": share,
        "chance_over_1": chance,
    } | limits
    return pd.DataFrame([row | {"eaten_outside_kg": float("nan")}])


def options():
    return pd.DataFrame({"option": ["no change", "remove a fifth"], "long_run_change_percent": [0, -34]})


def test_the_answer_says_how_much_whether_the_prey_can_bear_it_and_what_an_option_does(study, tables):
    tables |= {"prey_balance": balance(0.4, 0.01), "projection_summary": options()}
    assert summary_of(study, tables).answer == [
        "Largemouth bass of ages 2 and 3 eat about 16 tonnes of prey a year (likely 11 to 24), three "
        "quarters of it perch.",
        "They take 40% of what the perch produce (likely 20% to 80%), so the perch can probably bear it.",
        "In the long run 'remove a fifth' would cut what is eaten by a third, if growth and breeding stay as "
        "they are.",
    ]


def test_a_share_over_one_is_no_reassurance(study, tables):
    answer = summary_of(study, tables | {"prey_balance": balance(2.4, 0.99)}).answer
    assert answer[1].endswith("so either the perch are being run down or an input is wrong.")


def test_a_mark_of_production_is_said_to_lack_the_error_that_the_sentence_holds(study, tables):
    assert "mark" not in summary_of(study, tables).figure_caption
    summary = summary_of(study, tables | {"prey_balance": balance(0.6, 0.1)})
    assert summary.figure_caption.endswith("its own error is not drawn.")


def test_all_masses_are_in_one_unit(study, tables):
    summary = summary_of(study, tables)
    assert summary.table.iloc[-1].tolist() == ["crayfish", "4.0", "0.70 to 6.0", "25%"]
    assert not re.search(r"\d kg\b(?!/ha)", " ".join([*summary.answer, summary.table_caption]))


def test_the_three_largest_changes_are_of_different_assumptions_and_the_largest_has_its_remedy(study, tables):
    summary = summary_of(study, tables)
    changes = [(change.instead, change.outcome) for change in summary.largest_changes]
    assert changes == [("w", "21 tonnes (30% more)"), ("z", "15 tonnes (10% less)"), ("v", "5% more")]
    assert "surveying again" in summary.next_step


def test_a_total_for_each_thousand_fish_never_passes_for_the_lake_s(study, tables):
    tables["abundance"]["basis"] = "for each 1,000"
    summary = summary_of(study, tables | {"projection_summary": options()})
    assert summary.answer[0].startswith("Each 1,000 largemouth bass of ages 2 and 3 eat")
    assert "no total for the whole water" in summary.answer[1] and len(summary.answer) == 3
    assert "kg/ha" not in summary.table_caption


def test_a_caveat_is_kept_where_three_sentences_are_already_taken(study, tables):
    assumed = study.predators[BASS].model_copy(update={"diet_assumption": "It is from another lake."})
    tables |= {"prey_balance": balance(0.4, 0.01), "projection_summary": options()}
    answer = summary_of(study.model_copy(update={"predators": {BASS: assumed}}), tables).answer
    assert len(answer) == 3 and answer[0].endswith(", but the diet is assumed, not measured.")


def test_several_predators_are_added_up_and_an_alternative_moves_their_total(study, tables):
    for name in ("p_values", "individual_totals", "abundance", "mean_consumption"):
        tables[name] = pd.concat([tables[name], tables[name].assign(predator="pike")], ignore_index=True)
    both = {
        "prey": ["total"] * 3 + ["perch", "crayfish"],
        "estimate_kg": [32_400, 16_200, 16_200, 24_300, 8100],
    }
    who = ["all predators", BASS, "pike", "all predators", "all predators"]
    tables["who_eats"] = pd.DataFrame(both).assign(predator=who, lower_kg=1000, upper_kg=50_000)
    two = study.model_copy(update={"predators": dict.fromkeys([BASS, "pike"], study.predators[BASS])})
    summary = summary_of(two, tables)
    assert summary.answer[0].startswith("Largemouth bass and pike together eat about 32 tonnes")
    assert summary.table["Prey"].tolist()[-2:] == ["by largemouth bass", "by pike"]
    assert summary.largest_changes[0].outcome == "37 tonnes (15% more)"


def test_without_numbers_the_answer_is_for_one_fish(study, tables):
    one_fish = {name: tables[name] for name in ("p_values", "individual_totals", "individual_uncertainty")}
    answer = summary_of(study, one_fish).answer
    assert answer[0] == "One largemouth bass eats from about 1.2 kg of prey (age 2) to 2.5 kg (age 3) a year."


def test_lacking_or_altered_tables_leave_the_page_to_the_notebooks(study, tables, capsys):
    assert summary_of(study, {"p_values": tables["p_values"]}) is None
    altered = tables | {"mean_consumption": pd.DataFrame({"mine": [1]})}
    assert pages._summary(SimpleNamespace(study=study), altered) is None
    assert "could not be summed up" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("differs", "p_value", "sentence"),
    [
        (True, 0.01, "They fed clearly harder at Dam than at Marsh."),
        (False, 0.4, "Feeding did not clearly differ by site."),
        (
            False,
            float("nan"),
            "Whether the sites differ cannot be told, since each was sampled too few times.",
        ),
    ],
)
def test_tagged_fish_claim_only_the_differences_that_were_found(differs, p_value, sentence):
    means = {"site": ["all", "Dam", "Marsh"], "season": "all", "p": [0.45, 0.5, 0.4], "fish": [60, 30, 30]}
    pair = {"compared": "sites", "within": "all", "first": "Dam", "second": "Marsh", "difference": 0.1}
    tables = {
        "tagged_groups": pd.DataFrame(means).eval("lower = p - 0.05").eval("upper = p + 0.05"),
        "tagged_differences": pd.DataFrame([pair | {"differs": differs, "p_value": p_value}]),
        "tagged_intervals": pd.DataFrame([{"tag": "a", "status": "ok", "site": "Dam", "end_site": "Dam"}]),
    }
    summary = summary_of(load_study(EXAMPLES / "tagged_bass.yml"), tables)
    plt.close("all")
    first = "The tagged largemouth bass ate about 45% of the most that they could (likely 40% to 50%)."
    assert summary.answer == [first, sentence]


def test_a_share_is_a_fraction_only_where_it_is_near_one():
    assert [fraction(share) for share in (0.51, 0.58, 0.002)] == ["half", "58%", "under 1%"]


def test_growth_potential_names_the_best_depth_over_the_years_and_what_was_left_out():
    warmer = ["as measured"] * 3 + ["2 °C warmer"] * 3
    places = {"rank": [1, 2, None] * 2, "site": None, "depth_m": [10, 1, 20] * 2, "climate": warmer}
    places |= {"feeding": "p = 0.5", "years": 5, "years_best": [4, 1, 0] * 2}
    places |= {"end_weight_g": [520, 400, 600, 480, 0, 550], "lowest_g": 300, "highest_g": 600}
    tables = {
        "growth_over_years": pd.DataFrame(places),
        "growth_ranking": pd.DataFrame([{"rank": 1, "start_date": "2020-05-01", "end_date": "2020-08-28"}]),
        "growth_potential": pd.DataFrame({"days_low_oxygen": [float("nan")]}),
    }
    study = load_study(EXAMPLES / "reservoir_depths.yml")
    fish = study.growth_potential.model_copy(update={"start_weight_g": 100})
    first, warming, caveat = summary_of(study.model_copy(update={"growth_potential": fish}), tables).answer
    plt.close("all")
    assert first.endswith(
        "best at a depth of 10 m, where it would weigh about 520 g after 120 days; that is the best place "
        "in 4 of 5 years."
    )
    assert warming.endswith("still do best at a depth of 10 m (480 g), and would starve at a depth of 1 m.")
    assert caveat.endswith("leaves out 1 of the 3 places and oxygen.")
