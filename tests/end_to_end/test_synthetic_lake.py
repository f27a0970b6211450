"""The notebooks take the synthetic lake from raw surveys back to the values that made them."""

import pandas as pd
import pytest

from results import result_table
from synthetic_lake import make_data as truth


@pytest.fixture(scope="module")
def table(run_study):
    with_surveys = (
        "temperature",
        "growth",
        "p_fitting",
        "individual_consumption",
        "population_scaling",
        "availability",
    )
    folder = run_study(truth.STUDY, *with_surveys)
    return lambda name: result_table(folder, name)


def test_the_script_makes_the_tables_that_are_kept():
    for name, made in truth.make_tables().items():
        kept = pd.read_csv(truth.DATA / f"{name}.csv", dtype={"stomach": made.dtypes.get("stomach")})
        pd.testing.assert_frame_equal(kept, made, check_dtype=False, rtol=0.005)


def test_cohorts_live_at_the_temperatures_of_the_profiles(table):
    for cohort, rows in table("occupied_from_profiles").groupby("cohort"):
        assert rows["temperature_c"].tolist() == pytest.approx(truth.occupied_c(cohort) * 16)
    assert table("temperature_occupied").query("cohort == 'adult'")["max_c"].tolist() == pytest.approx(
        [19] * 16
    )


def test_every_stage_is_fitted_in_every_year_and_the_thin_one_is_marked(table):
    assert table("p_values")["status"].tolist() == ["ok"] * 48
    assert table("stage_growth").query("filled")[["cohort", "year"]].to_numpy().tolist() == [
        ["adult", truth.THIN_YEAR]
    ]


def test_the_diet_from_occurrence_is_the_true_one(table):
    spring = table("seasonal_diets").query("season == 'spring' and prey == 'shad'")
    assert spring["share"].tolist() == pytest.approx(
        [truth.expected_diet(truth.SPRING_OCCURRENCE)[0]] * 3, rel=0.1
    )
    assert table("diet_agreement")["overlap"].item() > 0.99


def test_the_population_is_scaled_by_the_gill_net_index(table):
    numbers = table("abundance").groupby("year")["number"].sum()
    assert numbers.mean() == pytest.approx(truth.predator_number(truth.YEARS[1:]).mean(), rel=0.1)
    assert numbers.tolist() == pytest.approx(table("predator_index").groupby("year")["number"].sum().tolist())


@pytest.mark.parametrize("cohort", truth.RESPONSES)
def test_the_functional_response_comes_back_through_growth_diet_and_temperature(table, cohort):
    fits = table("functional_responses").query("cohort == @cohort").set_index("parameter")
    assert fits.loc[["ceiling_g_day", "half_saturation_kg"], "value"].tolist() == pytest.approx(
        truth.RESPONSES[cohort], rel=0.1
    )
    assert fits.loc["slope", "delta_aicc"] > 10


def test_condition_and_numbers_follow_the_prey(table):
    assert table("condition_against_prey")["slope_per_kg"].item() == pytest.approx(truth.B_PER_KG, rel=0.1)
    assert table("predator_lag").set_index("lag_years")["r"].idxmax() == truth.LAG_YEARS
