"""Numbers and population consumption. Expected values are closed forms."""

import numpy as np
import pandas as pd
import pytest

from piscivore.study.predators.abundance import regression_table, start_numbers
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.feeding import fit_schedule
from piscivore.study.predators.population import population_consumption, yearly_totals
from piscivore.study.predators.substances import substance_budgets

YEARS = range(2000, 2008)
# Every fish eats 10 g a day for 100 days: 1 kg.
STANZAS = pd.DataFrame(
    {
        "cohort": f"age {age}",
        "age": age,
        "year": year,
        "start_day": 1,
        "end_day": 100,
        "start_weight_g": 900,
        "ration_g": 10,
    }
    for age in (1, 3)
    for year in YEARS
)
AGE_3 = "year,age,number\n" + "".join(f"{year},3,1000\n" for year in YEARS)


@pytest.fixture
def counted(small_lake):
    def load(numbers=AGE_3, tables=None, **abundance):
        files = {"stanzas": STANZAS, "numbers": numbers} | (tables or {})
        return small_lake({"abundance": {"numbers": "numbers.csv", **abundance}}, files)

    return load


def numbers_at(lake, age):
    numbers = start_numbers(lake, build_schedule(lake).periods)
    return numbers[numbers["age"] == age].set_index("year")["number"].dropna().to_dict()


def eaten(lake):
    return population_consumption(lake, fit_schedule(build_schedule(lake)))


def test_a_missing_year_is_the_mean_of_its_neighbours_and_limits_carry_through(counted):
    lake = counted(
        "year,age,number,lower_number,upper_number\n2001,3,100,80,150\n2003,3,300,200,450\n", scale=0.5
    )
    totals = eaten(lake).groupby("year")[["consumption_kg", "lower_kg", "upper_kg"]].sum()
    assert totals.index.tolist() == [2001, 2002, 2003]
    assert totals.loc[2002].tolist() == pytest.approx([100, 70, 150])


def test_numbers_fall_daily_with_causes_that_multiply(counted):
    lake = counted(
        tables={"deaths": "cause,survival,days\nangling,0.8,100\nnatural,0.25,200\n"}, survival="deaths.csv"
    )
    daily = 0.4 ** (1 / 100)
    assert eaten(lake).query("year == 2000")["consumption_kg"].sum() == pytest.approx(
        10 * (1 - 0.4) / (1 - daily)
    )


def test_one_count_is_carried_through_the_seasons(small_lake):
    stanzas = (
        "cohort,season,start_day,end_day,start_weight_g,p\na,late,101,200,900,0.4\na,early,1,100,900,0.4\n"
    )
    tables = {"stanzas": stanzas, "numbers": "cohort,number,end_number\na,1000,250\n"}
    lake = small_lake({"abundance": {"numbers": "numbers.csv"}}, tables)
    numbers = start_numbers(lake, build_schedule(lake).periods)
    assert numbers[["number", "end_number"]].to_numpy() == pytest.approx(np.array([[1000, 500], [500, 250]]))


def test_young_fish_from_a_given_survival(counted):
    lake = counted(back_calculate=[{"age": 1, "from_age": 3, "survival": 0.1}])
    assert numbers_at(lake, 1) == pytest.approx(dict.fromkeys(range(2000, 2006), 10_000))
    assert yearly_totals(eaten(lake), [])["year"].tolist() == list(range(2000, 2006))


def test_young_fish_from_natural_mortality(counted):
    route = {"age": 1, "from_age": 3, "natural_mortality": "deaths.csv"}
    lake = counted(tables={"deaths": "year,mortality\n2000,0.5\n2002,0.7\n"}, back_calculate=[route])
    assert numbers_at(lake, 1) == pytest.approx({2000: 1000 / (0.5 * 0.4), 2001: 1000 / (0.4 * 0.3)})


def test_young_fish_from_a_regression_on_a_summed_covariate(counted):
    x2_km = pd.Series([60, 75, 82, 66, 70, 90, 58, 64], index=YEARS)
    survival = (0.6 - 0.002 * x2_km.rolling(3).sum().shift(-2)).dropna()
    tables = {
        "x2": x2_km.rename_axis("year").reset_index(name="x2_km"),
        "tags": survival[:4].rename_axis("year").reset_index(name="survival"),
    }
    regression = {"observed": "tags.csv", "covariates": "x2.csv", "predictors": ["x2_km"], "years_summed": 3}
    lake = counted(tables=tables, back_calculate=[{"age": 1, "from_age": 3, "regression": regression}])
    assert regression_table(lake)["coefficient"].tolist() == pytest.approx([0.6, -0.002])
    assert numbers_at(lake, 1) == pytest.approx((1000 / survival).to_dict())


def test_a_number_is_never_counted_for_two_cohorts(counted):
    lake = counted("year,number\n2001,500\n")
    assert start_numbers(lake, build_schedule(lake).periods)["number"].sum() == pytest.approx(500)
    assert "One estimate was split evenly" in str(lake.warnings)


def test_a_cohort_without_a_number_is_warned_of(counted):
    assert "No number applies to age 1" in str(counted().warnings)


@pytest.mark.parametrize("equation", [1, 2, 3])
def test_nutrients_and_contaminant_follow_what_is_eaten(small_lake, equation):
    contents = "prey,nitrogen_g_g,nitrogen_assimilation,contaminant_ug_g,contaminant_assimilation\n"
    tables = {
        "stanzas": STANZAS[:1],
        "contents": contents + "shad,0.02,0.8,0.4,0.5\ncrayfish,0.01,0.8,0,0.5\n",
    }
    bass = {"nitrogen_g_g": 0.025, "contaminant": {"equation": equation, "start_ug_g": 0.1}}
    lake = small_lake(bass, tables, prey={"contents": "contents.csv"})
    feeding = fit_schedule(build_schedule(lake))
    row, end_g = substance_budgets(lake, feeding).iloc[0], feeding.p_values()["end_weight_g"].item()
    assert row["nitrogen_excreted_g"] == pytest.approx(
        0.8 * (750 * 0.02 + 250 * 0.01) - 0.025 * (end_g - 900)
    )
    kept_ug = 0.1 * 900 + 750 * 0.4 * 0.5
    # Equation 1 keeps it all; 2 loses some; 3 gains more through the gills than it loses.
    assert np.sign(round(row["end_contaminant_ug_g"] * end_g - kept_ug, 6)) == {1: 0, 2: -1, 3: 1}[equation]
