"""A stanza of several years has a row for each model year. Expected values are closed forms."""

import numpy as np
import pytest

from piscivore.study.predators.abundance import start_numbers
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.feeding import fit_schedule

# 184 days of 2019, the 366 of 2020, and 50 of 2021.
DATED = "cohort,age,year,start_day,end_day,start_weight_g,{}\na,3,2019,182,781,2000,{}\n"
FITTED = DATED.format("end_weight_g", 4000)


@pytest.mark.parametrize("target", [("end_weight_g", 4000), ("consumption_g", 20_000), ("ration_g", 30)])
def test_its_years_add_up_to_the_same_stanza_without_a_year(small_lake, target):
    def fitted(stanzas):
        tables = {"stanzas": stanzas, "temperature": "day,temperature_c\n1,10\n800,22\n"}
        return fit_schedule(build_schedule(small_lake(tables=tables)))

    split, whole = (fitted(DATED.replace("2019", year).format(*target)) for year in ("2019", ""))
    rows = split.p_values()
    assert rows[["year", "age", "days"]].to_numpy().tolist() == [
        [2019, 3, 184],
        [2020, 4, 366],
        [2021, 5, 50],
    ]
    weights_g = whole.budget.weight_g[[0, 184, 550, 600], 0]
    assert [*rows["start_weight_g"], rows["end_weight_g"].iloc[-1]] == pytest.approx(weights_g)
    assert split.consumption_g.sum() == pytest.approx(whole.consumption_g.sum())


def test_the_days_of_one_year_repeat_in_each(small_lake):
    lake = small_lake(tables={"stanzas": FITTED, "temperature": "day,temperature_c\n1,10\n366,22\n"})
    assert build_schedule(lake).temperature_c[0] == pytest.approx([10 + 12 * 181 / 365, 10, 10])


@pytest.mark.parametrize("selector", [("cohort", "a"), ("age", 3), ("year", 2019)])
def test_one_count_carries_on_through_its_years(small_lake, selector):
    tables = {"stanzas": FITTED, "n": "{},number,end_number\n{},1000,100\n".format(*selector)}
    lake = small_lake({"abundance": {"numbers": "n.csv"}}, tables)
    numbers = start_numbers(lake, build_schedule(lake).periods)["number"]
    assert numbers.to_numpy() == pytest.approx(1000 * 0.1 ** (np.array([0, 184, 550]) / 600))
    assert lake.warnings == []


def test_a_later_count_takes_over(small_lake):
    lake = small_lake(
        {"abundance": {"numbers": "n.csv"}}, {"stanzas": FITTED, "n": "age,number\n3,900\n4,500\n"}
    )
    assert start_numbers(lake, build_schedule(lake).periods)["number"].tolist() == [900, 500, 500]


@pytest.mark.parametrize(("days", "years"), [("150,520", [2019]), ("400,1000", [2020, 2021])])
def test_a_late_survey_or_a_late_start_adds_no_row(small_lake, days, years):
    lake = small_lake(tables={"stanzas": FITTED.replace("182,781", days)})
    rows = fit_schedule(build_schedule(lake)).p_values()
    assert rows["year"].tolist() == years
    assert (rows["start_weight_g"].iloc[0], rows["end_weight_g"].iloc[-1]) == (2000, 4000)
