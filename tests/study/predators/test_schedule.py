"""Study files become the right daily inputs. Expected values are closed forms unless a source is named."""

import numpy as np
import pandas as pd
import pytest

from piscivore.files.problems import InputError
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.feeding import fit_schedule

HEADER = "cohort,start_date,end_date,start_weight_g,end_weight_g\n"


def fitted(lake):
    return fit_schedule(build_schedule(lake))


@pytest.mark.parametrize("method", ["interpolate", "cosine"])
def test_a_study_file_gives_the_check_case(small_lake, method):
    # The check case of an independent model: p = 0.3957, and 12,941 g eaten.
    day = np.arange(1, 366)
    readings = pd.DataFrame({"day": day, "temperature_c": 16.5 + 6.5 * np.cos(2 * np.pi * (day - 85) / 365)})
    tables = {
        "temperature": readings if method == "interpolate" else readings[::29],
        "stanzas": "cohort,start_day,end_day,start_weight_g,end_weight_g\nadult,1,365,2000,3200\n",
        "energy": "prey,energy_j_g\nshad,5400\ncrayfish,3000\n",
    }
    feeding = fitted(small_lake(tables=tables, temperature={"method": method}))
    assert feeding.p_values()["p"].item() == pytest.approx(0.3957, abs=5e-5)
    eaten_g = feeding.individual_consumption().set_index("prey")["consumption_g"]
    assert eaten_g.to_dict() == pytest.approx({"shad": 0.75 * 12_941, "crayfish": 0.25 * 12_941}, abs=0.5)


def test_a_missing_weight_makes_one_stanza_of_two_years_with_a_row_and_a_stage_for_each(small_lake):
    sizes = "year,age,sex,weight_g\n1999,1,,50\n2001,3,male,1000\n2001,3,female,1200\n"
    stages = [
        {"to_age": 1, "species": "striped bass age 1"},
        {"from_age": 2, "species": "striped bass age 2"},
    ]
    bass = {"stanzas": None, "weight_at_age": {"means": "sizes.csv"}, "stages": stages}
    feeding = fitted(small_lake(bass, {"sizes": sizes}))
    rows, stanzas = feeding.p_values(), feeding.schedule.stanzas()
    assert rows[["age", "year", "days"]].to_numpy().tolist() == [[1, 1999, 365], [2, 2000, 366]]
    assert rows["p"][0] == pytest.approx(rows["p"][1])
    assert rows["end_weight_g"].tolist() == pytest.approx([rows["start_weight_g"][1], 1100], rel=1e-8)
    assert [stanzas.species[stanzas.stage[day, 0]].name[-5:] for day in (364, 365)] == ["age 1", "age 2"]


def test_raw_lengths_are_corrected_for_the_legal_size(small_lake):
    rng = np.random.default_rng(1)
    fish = pd.concat(
        pd.DataFrame({"age": age, "length_mm": rng.normal(mean, 30, 6000)})
        for age, mean in [(3, 420), (4, 520)]
    )
    bass = {
        "stanzas": None,
        "weight_at_age": {"fish": "fish.csv", "legal_length_mm": 420},
        "length_weight": {"a": 1e-5, "b": 3},
    }
    row = fitted(small_lake(bass, {"fish": fish[fish["length_mm"] >= 420].round(1)})).p_values().iloc[0]
    # Uncorrected, age 3 would be 17% heavier.
    assert row["start_weight_g"] == pytest.approx(1e-5 * (420**3 + 3 * 420 * 30**2), rel=0.04)
    assert row["end_weight_g"] == pytest.approx(1e-5 * (520**3 + 3 * 520 * 30**2), rel=0.01)


def test_the_most_specific_diet_wins_and_is_interpolated_round_the_year(small_lake):
    tables = {
        "stanzas": HEADER + "adult,2021-12-22,2022-01-11,2000,2010\nyoung,2021-12-22,2022-01-11,200,210\n",
        "diet": "cohort,date,shad,crayfish\n,,50,50\nadult,22 Dec,100,\nadult,11 Jan,0,100\n",
    }
    schedule = build_schedule(small_lake(tables=tables))
    shad = pd.DataFrame(schedule.diet_share[schedule.prey.index("shad")], columns=schedule.periods["cohort"])
    assert shad["adult"].to_numpy() == pytest.approx(np.linspace(1, 0, 21))
    assert (shad["young"] == 0.5).all()


def test_a_ceiling_applies_after_the_offset(small_lake):
    tables = {"temperature": "date,temperature_c\n2021-05-01,10\n2021-08-08,29.8\n"}
    lake = small_lake({"stages": [{"max_temperature_c": 20}]}, tables, temperature={"offset_c": 2})
    assert build_schedule(lake).temperature_c[:, 0] == pytest.approx(
        np.minimum(12 + 0.2 * np.arange(100), 20)
    )


def test_spawning_takes_the_gonads_of_one_sex_on_its_day(small_lake):
    stanzas = (
        "sex,"
        + HEADER
        + "".join(f"{sex},{sex},2021-04-01,2021-05-31,3000,2900\n" for sex in ("female", "male"))
    )
    spawning = [{"date": "30 April", "sex": "female", "share": 0.111, "offset_g": -72.04}]
    days = fitted(small_lake({"spawning": spawning}, {"stanzas": stanzas})).daily()
    (day,) = days[days["spawning_j"] > 0].itertuples()
    assert (day.sex, day.date) == ("female", pd.Timestamp("2021-04-30"))
    assert day.spawning_j / day.predator_energy_j_g == pytest.approx(0.111 * day.weight_g - 72.04)


def test_body_energy_follows_age_in_days_from_the_birthday(small_lake):
    pieces = [
        {"from_age_days": 365, "level_j_g": 5659.5, "per_year_j_g": 123},
        {"from_age_days": 691, "level_j_g": 6860, "sin_j_g": 928, "cos_j_g": -402},
    ]
    stanzas = "age," + HEADER + "1,young,2021-04-01,2022-03-31,50,300\n"
    lake = small_lake(
        {"body_energy": {"by_age": pieces, "birthday": "1 May"}}, {"stanzas": stanzas}, year_starts="1 April"
    )
    energy_j_g = build_schedule(lake).body_energy_j_g[:, 0]
    # Loboschefsky et al. (2012), equations 3 and 4; on 1 April the fish is 335 days old.
    assert energy_j_g[30] == pytest.approx(5659.5 + 123)
    angle = 2 * np.pi * 691 / 365
    assert energy_j_g[691 - 335] == pytest.approx(6860 + 928 * np.sin(angle) - 402 * np.cos(angle))


def test_body_energy_from_the_diet_is_the_preys_mean(small_lake):
    assert build_schedule(small_lake({"body_energy": {"from_diet": True}})).body_energy_j_g == pytest.approx(
        4500
    )


def test_every_way_of_feeding_runs_in_one_study(small_lake):
    ways = [{"consumption_g": 3000}, {"p": 0.4}, {"ration_g": 25}, {"ration_percent": 1}, {}]
    stanzas = pd.DataFrame(ways).assign(cohort=list("abcde"), start_day=1, end_day=100, start_weight_g=2000)
    tables = {"stanzas": stanzas, "feeding": "day,ration_g\n1,10\n100,30\n"}
    feeding = fitted(small_lake({"feeding": "feeding.csv"}, tables))
    totals = feeding.totals([]).set_index("cohort")
    expected_g = {"a": 3000, "c": 2500, "d": totals["mean_weight_g"]["d"], "e": 2000}
    assert totals["consumption_g"].drop("b").to_dict() == pytest.approx(expected_g)
    assert totals["p"]["b"] == pytest.approx(0.4)


def test_a_stanza_that_cannot_be_fitted_says_why_and_stops_no_other(small_lake):
    stanzas = HEADER + "giant,2021-05-01,2021-05-10,20,9000\nglutton,2021-05-01,2021-05-30,2000,4000\n"
    giant, glutton = fitted(small_lake(tables={"stanzas": stanzas})).p_values().itertuples()
    assert (giant.status, giant.end_weight_g) == ("target too high", 9000)
    assert np.isnan(giant.p) and "No p up to 5" in giant.note
    assert glutton.status == "ok" and glutton.p > 1 and "above 1" in glutton.note


def test_one_p_a_year_joins_the_seasons(small_lake):
    seasons = (
        "season," + HEADER + "summer,adult,1 May,31 Oct,2000,2600\nwinter,adult,1 Nov,30 Apr,2600,2550\n"
    )
    joined = build_schedule(small_lake(tables={"stanzas": seasons}, year_starts="1 May")).one_p_a_year()
    whole = fitted(small_lake(tables={"stanzas": HEADER + "adult,1 May,30 Apr,2000,2550\n"}))
    assert fit_schedule(joined).consumption_g.sum() == pytest.approx(whole.consumption_g.sum())
    assert joined.periods["year"].isna().all()


def test_a_scenario_holds_growth_or_p(small_lake):
    base = fitted(small_lake(name="base")).p_values().iloc[0]
    warmer = {"extends": "base.yml", "temperature": {"offset_c": 2}}
    same_growth = fitted(small_lake(**warmer)).p_values().iloc[0]
    same_p = fitted(small_lake(**warmer, scenario={"hold": "p"})).p_values().iloc[0]
    assert same_growth["end_weight_g"] == pytest.approx(base["end_weight_g"]) and same_growth["p"] > base["p"]
    assert same_p["p"] == pytest.approx(base["p"]) and same_p["end_weight_g"] < base["end_weight_g"]


def test_the_order_of_rows_changes_nothing(small_lake):
    rows = [
        f"{name},{year}-05-01,{year}-08-08,{grams},{grams + 50}\n"
        for name, grams in [("b", 90), ("a", 900)]
        for year in (2020, 2021)
    ]
    forward, backward = (
        fitted(small_lake(tables={"stanzas": HEADER + "".join(order)})) for order in (rows, rows[::-1])
    )
    pd.testing.assert_frame_equal(forward.p_values(), backward.p_values())


def test_all_problems_are_told_at_once(small_lake):
    tables = {
        "temperature": "date,temperature_c\n2021-05-01,15\n2021-07-01,22\n",
        "diet": "prey,share\nshad,0.5\ncrawfish,0.25\n",
    }
    with pytest.raises(InputError) as raised:
        small_lake({"species": "striped bas adult"}, tables)
    for words in (
        "adds up to 0.75",
        "Did you mean 'crayfish'",
        "2 July 2021 to 8 August 2021",
        "'striped bass adult'",
    ):
        assert words in str(raised.value)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"stanzas": HEADER + "adult,2021-05-01,2021-04-01,20,30\n"}, "row 2: It ends before it starts"),
        ({"stanzas": HEADER + "adult,2021-05-01,2199-04-01,20,30\n"}, "the limit is"),
        ({"stanzas": HEADER + "adult,2021-05-01,2021-06-01,20,\n"}, "nothing to fit p to"),
        ({"stanzas": "p," + HEADER + "1,adult,2021-05-01,2021-06-01,20,30\n"}, "end_weight_g and p"),
        ({"stanzas": HEADER + "a,2021-05-01,2021-06-01,2,3\na,2021-07-01,2021-08-01,3,4\n"}, "season column"),
        ({"stanzas": "season," + HEADER + "x,a,1 May,1 Jun,2,3\ny,a,31 May,1 Jul,3,4\n"}, "overlaps"),
        ({"diet": "cohort,prey,share\nyoung,shad,1\n"}, "No diet applies to bass, adult"),
        ({"diet": "cohort,year,prey,share\nadult,,shad,1\n,2021,crayfish,1\n"}, "apply equally"),
        ({"temperature": "date,temperature_c\n1 May,12\n1 Jul,20\n"}, "do not cover"),
        ({"temperature": "temperature_c\n12\n20\n"}, "needs a date"),
    ],
)
def test_a_slip_is_named(small_lake, tables, words):
    with pytest.raises(InputError, match=words):
        small_lake(tables=tables)


def test_a_diet_within_rounding_of_one_is_rescaled(small_lake):
    schedule = build_schedule(small_lake(tables={"diet": "prey,share\nshad,0.74\ncrayfish,0.24\n"}))
    assert schedule.diet_share[:, 0, 0] == pytest.approx([0.24 / 0.98, 0.74 / 0.98])


@pytest.mark.parametrize(("last_day", "next_morning_j_g"), [(10, 5100), (11, 5110), (12, 5100)])
def test_body_energy_keeps_its_slope_for_the_morning_after_its_table(small_lake, last_day, next_morning_j_g):
    # FB4 does so too. A stanza that runs on past the table has a level density by its end.
    tables = {
        "stanzas": f"cohort,start_day,end_day,start_weight_g,p\nadult,1,{last_day},2000,0.4\n",
        "body": "day,energy_j_g\n1,5000\n11,5100\n",
    }
    schedule = build_schedule(small_lake({"body_energy": {"table": "body.csv"}}, tables))
    assert schedule.body_energy_j_g[last_day, 0] == pytest.approx(next_morning_j_g)
