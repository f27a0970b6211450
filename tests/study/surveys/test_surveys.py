"""Each survey method recovers the known values behind the synthetic lake, and bad surveys are explained.

Tolerances are about three standard errors of the noise that make_data.py adds.
"""

import shutil

import numpy as np
import pandas as pd
import pytest

from piscivore.files.problems import InputError, Problems
from piscivore.settings.schema_check import load_settings
from piscivore.settings.study import Study
from piscivore.study.loading import load_study
from piscivore.study.predators.build import build_schedule
from piscivore.study.survey_checks import check_surveys
from piscivore.study.surveys import survey_diet, survey_numbers, survey_stanzas, survey_temperature
from piscivore.study.surveys.diet import diet_check, occurrence_weights, unsampled_seasons
from piscivore.study.surveys.gill_nets import calibrate, prey_index
from piscivore.study.surveys.growth import yearly_length_weight
from synthetic_lake import make_data as truth


@pytest.fixture(scope="module")
def lake():
    return load_study(truth.STUDY)


@pytest.fixture(scope="module")
def surveys(lake):
    return lake.predators["bass"].surveys


@pytest.fixture
def changed(tmp_path):
    """The synthetic lake, unchecked, with some tables passed through a function and some text replaced."""

    def change(*replacements, **edits):
        shutil.copytree(truth.DATA, tmp_path / "data")
        for name, edit in edits.items():
            path = tmp_path / "data" / f"{name}.csv"
            edit(pd.read_csv(path)).to_csv(path, index=False)
        text = (truth.STUDY).read_text(encoding="utf-8").replace("../../data/synthetic_lake", "data")
        for old, new in replacements:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "lake.yml").write_text(text, encoding="utf-8")
        return load_settings(tmp_path / "lake.yml", Study)

    return change


def test_profiles_give_the_occupied_temperatures(lake):
    for cohort, rows in survey_temperature(lake, "bass").groupby("cohort"):
        assert rows["temperature_c"].tolist() == pytest.approx(truth.occupied_c(cohort) * 16)


def test_weighed_stomachs_give_the_prey_weights_and_pass_the_check(lake, surveys):
    assert occurrence_weights(surveys.stomachs).to_dict() == pytest.approx(truth.OCCURRENCE_G, rel=0.12)
    assert diet_check(lake, "bass")["difference"].abs().max() < 0.01


def test_the_check_finds_prey_weights_that_change_between_years(changed):
    def heavier_in_2016(rows):
        rows["shad"] *= np.where(rows["date"] > "2016", 5, 1)
        return rows.query("date > '2016' or stomach < 15")

    check = diet_check(changed(weighed_stomachs=heavier_in_2016), "bass").set_index("prey")
    assert check.loc["shad", "upper"] < 0


def test_diets_run_from_the_pooled_spring_to_each_autumn(lake):
    schedule = build_schedule(lake)
    adults = schedule.periods.query("cohort == 'adult'")
    shad = schedule.diet_share[schedule.prey.index("shad")][:, adults.index]
    autumn = [truth.expected_diet(truth.autumn_occurrence(year))[0] for year in adults["year"]]
    assert shad[0] == pytest.approx(shad[0, 0])
    assert shad[0, 0] == pytest.approx(truth.expected_diet(truth.SPRING_OCCURRENCE)[0], abs=0.11)
    assert shad[184].mean() == pytest.approx(np.mean(autumn), abs=0.045)
    assert np.corrcoef(shad[184], autumn)[0, 1] > 0.5
    assert shad[92] == pytest.approx((shad[0] + shad[184]) / 2)


def test_a_year_without_stomachs_takes_the_mean_of_all_years_and_is_named(changed):
    lake = changed(scored_stomachs=lambda rows: rows[rows["date"] != "2004-11-10"])
    years = survey_diet(lake, "bass").query("cohort == 'adult'")["year"]
    assert years.isna().any() and 2004 not in set(years.dropna())
    periods = survey_stanzas(lake, "bass").assign(predator="bass")
    assert unsampled_seasons(lake, "bass", periods) == {
        (stage, "autumn"): [2004] for stage in truth.STAGE_SHARES
    }


def test_a_season_can_serve_one_cohort(changed):
    diet = survey_diet(changed(("pool_years: true", "pool_years: true, cohorts: [age 0]")), "bass")
    assert set(diet.loc[diet["date"].dt.month == 5, "cohort"]) == {"age 0"}


def test_each_year_has_its_own_exponent(surveys):
    fits = yearly_length_weight(surveys)
    assert fits["b"].to_numpy() == pytest.approx(truth.condition(truth.YEARS), abs=0.045)


def test_stages_weigh_their_ages_by_number_and_thin_years_are_filled(changed):
    # Adults of 2002: 6 grew by 500 g to 1,500 and 12 by 200 g to 2,200. Too few were aged in 2003 and 2004.
    rows = [
        (2001, 1, 400, 1000, 5),
        (2001, 2, 500, 2000, 5),
        (2002, 2, 500, 1500, 6),
        (2002, 3, 600, 2200, 12),
    ]
    rows += [(2003, 3, 600, 9999, 4), (2004, 1, 400, 1000, 5), (2005, 2, 500, 900, 5)]
    fish = pd.DataFrame(
        [row[:4] for row in rows for _ in range(row[4])], columns=["year", "age", "length_mm", "weight_g"]
    )
    adults = survey_stanzas(changed(fish=lambda _: fish), "bass").set_index("year")
    assert adults["filled"].to_dict() == {2002: False, 2003: True, 2004: True, 2005: False}
    assert adults["end_weight_g"].tolist() == pytest.approx(np.linspace(5900 / 3, 900, 4))
    assert adults["start_weight_g"].tolist() == pytest.approx(np.linspace(5900 / 3 - 0.8 * 300, 980, 4))


def test_age_0_starts_at_100_mm_on_the_day_that_it_reaches_them(lake):
    young = survey_stanzas(lake, "bass").query("cohort == 'age 0'")
    years, b = young["year"].to_numpy(int), truth.condition(young["year"].to_numpy(int))
    end_mm = 400 * (truth.young_weight_g(years) / 750) ** (1 / b)
    days = (young["end_date"] - young["start_date"]).dt.days + 1
    assert years.tolist() == list(range(2001, 2017))
    assert days.to_numpy() == pytest.approx(186 - 185 * 100 / end_mm, abs=3)
    assert young["start_weight_g"].to_numpy() == pytest.approx(750 * 0.25**b, rel=0.07)


def test_trawls_give_the_prey_biomass(lake):
    index = prey_index(lake)
    assert index["biomass_kg"].to_numpy() == pytest.approx(truth.prey_kg(truth.YEARS[1:]), rel=0.05, abs=600)


def test_a_site_with_more_tows_counts_no_more(lake, changed):
    doubled = changed(tows=lambda rows: pd.concat([rows, rows.query("site == 'south'")]))
    assert prey_index(doubled)["number"].tolist() == pytest.approx(prey_index(lake)["number"].tolist())


def test_gill_nets_give_the_numbers_of_each_stage(lake, surveys):
    assert calibrate(surveys.gill_nets).slope == pytest.approx(truth.FISH_PER_M3_PER_CATCH, rel=0.1)
    numbers = survey_numbers(lake, "bass")
    by_year, by_stage = (numbers.groupby(key)["number"].sum() for key in ("year", "cohort"))
    assert by_year.to_numpy() == pytest.approx(truth.predator_number(truth.YEARS[1:]), rel=0.15)
    assert (by_stage / by_stage.sum()).to_dict() == pytest.approx(truth.STAGE_SHARES, abs=0.015)


def test_a_known_age_overrules_the_length(changed):
    numbers = survey_numbers(changed(net_catch=lambda rows: rows.assign(age=1)), "bass")
    assert numbers.query("cohort == 'age 0'")["number"].max() == 0


@pytest.mark.parametrize(
    ("work_out", "table", "edit", "message"),
    [
        (survey_temperature, "profiles", lambda t: t.assign(oxygen_mg_l=None), "No reading has both"),
        (
            survey_diet,
            "scored_stomachs",
            lambda t: t.rename(columns={"shad": "shads"}),
            "row 2.*Did you mean 'shad'",
        ),
        (survey_diet, "scored_stomachs", lambda t: t.drop(columns="length_mm"), "no length and no cohort"),
        (
            survey_diet,
            "scored_stomachs",
            lambda t: t[t["date"].str.contains("-11-")],
            "No stomach .* in spring",
        ),
        (
            survey_stanzas,
            "fish",
            lambda t: t.drop(columns="weight_g"),
            "has 0 weighed fish. It takes at least 10",
        ),
        (survey_stanzas, "fish", lambda t: t.query("year % 2 == 0"), "two years running"),
        (
            survey_numbers,
            "net_effort",
            lambda t: t.iloc[1:],
            "net_catch.csv, row 2: No nets .* 2001 at 'north'",
        ),
        (survey_numbers, "acoustics", lambda t: t.head(2), "needs 3 or more densities"),
        (
            survey_numbers,
            "acoustics",
            lambda t: t.assign(fish_per_m3=1e-8 / t["fish_per_m3"]),
            "does not rise",
        ),
        (survey_numbers, "volumes", lambda t: t.query("year != 2007"), "no volumes for 2007"),
        (survey_numbers, "volumes", lambda t: t.query("from_depth_m != 10"), "without a gap"),
        (
            lambda lake, _: prey_index(lake),
            "tows",
            lambda t: t.drop(columns="mean_weight_g"),
            "No catch was weighed",
        ),
    ],
)
def test_a_survey_that_cannot_be_used_says_why(changed, work_out, table, edit, message):
    with pytest.raises(InputError, match=message):
        work_out(changed(**{table: edit}), "bass")


def test_the_check_lists_every_slip_in_the_settings(changed):
    slips = ("adult: 15", "adults: 15"), ("prey: shad", "prey: shd"), ("date: 15-Nov", "date: 15-May")
    lake = changed(
        *slips,
        ("min_oxygen_mg_l: 4", "min_oxygen_mg_l: 8"),
        scored_stomachs=lambda rows: rows.replace("2004-11-10", "2004-09-10"),
    )
    problems = Problems()
    check_surveys(lake, problems)
    errors, warnings = (" ".join(map(str, found)) for found in (problems.errors, problems.warnings))
    assert all(text in errors for text in ("Did you mean 'adult'", "Did you mean 'shad'", "the same date"))
    assert all(text in warnings for text in ("in 32 of the profiles", "September fall in no season"))
