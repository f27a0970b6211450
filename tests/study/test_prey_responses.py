"""Intake of the main prey in studies shaped unlike Lake Powell. Expected values are closed forms."""

import pytest

from piscivore.study import responses
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.feeding import fit_schedule
from piscivore.study.surveys.gill_nets import prey_index

HEADER = "cohort,year,season,start_day,end_day,start_weight_g,ration_g\n"


def intake_of(lake):
    schedule = build_schedule(lake)
    return responses.daily_intake(fit_schedule(schedule).individual_consumption(), schedule.periods, "shad")


def test_seasons_are_pooled_by_their_days_in_a_study_without_years(small_lake):
    stanzas = HEADER + "adult,,spring,1,10,2000,40\nadult,,summer,11,40,2000,20\n"
    intake = intake_of(small_lake(tables={"stanzas": stanzas}, prey_surveys={"prey": "shad"}))
    assert intake["intake_g_day"].tolist() == pytest.approx([0.75 * 25])
    assert not intake["peak"].any()


def test_a_given_index_is_fitted_in_the_years_that_it_shares_with_the_stanzas(small_lake):
    prey_kg = {2001: 500, 2002: 4000, 2003: 1000, 2004: 9000, 2005: 250}
    tables = {
        "stanzas": HEADER
        + "".join(
            f"adult,{year},,1,5,2000,{40 * kg / (1000 + kg)}\n" for year, kg in (prey_kg | {2006: 1}).items()
        ),
        "index": "year,biomass_kg\n1999,7\n2006,\n"
        + "".join(f"{year},{kg}\n" for year, kg in prey_kg.items()),
    }
    lake = small_lake(tables=tables, prey_surveys={"prey": "shad", "biomass": "index.csv"})
    intake = intake_of(lake)
    points = responses.response_points(lake.prey_surveys, intake, prey_index(lake))
    best = responses.fit_responses(points).query("delta_aicc == 0")
    assert best["value"].tolist() == pytest.approx([0.75 * 40, 1000], rel=1e-5)
    assert intake.loc[intake["peak"], "year"].tolist() == [2002, 2004]
    assert responses.fit_responses(points.head(4)).empty


def test_published_curves_go_to_their_own_predator(small_lake):
    curves = "predator,cohort,ceiling_g_day,half_saturation_kg\nbass,adult,15,1000\npike,adult,99,1000\n"
    lake = small_lake(
        tables={"curves": curves}, prey_surveys={"prey": "shad", "published_responses": "curves.csv"}
    )
    summary = responses.intake_by_cohort(intake_of(lake))
    assert responses.published_responses(lake.prey_surveys, summary)["ceiling_g_day"].tolist() == [15]


def test_a_study_without_surveys_has_no_stage_growth_to_filter(small_lake):
    lake = small_lake()
    growth = responses.stage_growth(lake, build_schedule(lake).periods)
    assert growth.empty and growth["filled"].dtype == bool
