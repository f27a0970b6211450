"""The estuary's tables, checked by the arithmetic that links them in the report of Loboschefsky et al."""

import pandas as pd
import pytest

from piscivore.model.growth import weight_from_length
from piscivore.shipped import DATA

COHORT = ["year", "age", "sex"]


def inputs(name):
    return pd.read_csv(DATA / "sf_estuary" / f"{name}.csv")


def printed(name):
    table = pd.read_csv(DATA / "published" / "sf_estuary_report" / f"table_{name}.csv")
    return table.set_index([column for column in COHORT if column in table])["published"].sort_index()


@pytest.fixture
def numbers():
    return pd.concat(
        [inputs("abundance").set_index(COHORT)["number"], printed("a3_filled_years")]
    ).sort_index()


def test_table_a1_gives_table_a2():
    sizes = inputs("weight_at_age")
    # Lengths are rounded to 0.1 mm and weights to 0.1 g.
    assert weight_from_length(10 * sizes["length_cm"], 6.6e-6, 3.12) == pytest.approx(
        sizes["weight_g"], rel=0.004
    )


def test_table_a2_gives_table_a4_between_surveyed_years():
    sizes = inputs("weight_at_age").query("basis == 'surveyed' and age >= 3")
    pairs = sizes.merge(
        sizes.assign(year=sizes["year"] - 1, age=sizes["age"] - 1), on=COHORT, suffixes=("", "_next")
    )
    assert len(pairs) == 28 * 6
    off = pairs[(pairs["weight_g_next"] - pairs["weight_g"] - pairs["growth_g"]).abs() > 0.5]
    # The report itself disagrees here, by 1%. The stanzas follow the weights.
    assert off[["year", "age"]].to_numpy().tolist() == [[1993, 5], [1993, 5]]


def test_table_a3_adds_up(numbers):
    totals = inputs("abundance_totals_as_printed")["thousands"]
    assert numbers.groupby("year").sum().to_numpy() / 1000 == pytest.approx(totals, abs=0.045)


@pytest.mark.parametrize(("one_fish", "population"), [("a6", "a8"), ("a7", "a9")])
def test_numbers_times_one_fish_give_the_population(numbers, one_fish, population):
    cohorts = printed(f"{population}_cohorts")
    assert (numbers * printed(f"{one_fish}_adults") / 1e6).to_numpy() == pytest.approx(
        cohorts.to_numpy(), abs=0.009
    )
    assert cohorts.groupby("year").sum().to_numpy() == pytest.approx(
        printed(f"{population}_totals").to_numpy(), abs=0.045
    )


def test_the_diets_of_2012_give_the_mean_energies_of_its_table_2():
    energy_j_g = inputs("prey_energy_2012").set_index("prey")["energy_j_g"]
    mean_j_g = inputs("diet_2012")[energy_j_g.index] @ energy_j_g / 100
    assert mean_j_g.tolist() == pytest.approx(
        [4799, 3164, 4432, 4791, 3083, 4336, 4793, 3083, 4336, 4785], abs=1
    )


def test_the_first_diet_of_the_report_holds_more_energy_than_in_2012():
    diet = inputs("diet_report_1969_as_printed")
    assert diet["share"].sum() == pytest.approx(100)
    assert diet["share"] @ diet["energy_j_g"] / 100 == pytest.approx(5291, abs=1)


def test_table_a7_takes_the_share_of_mysids_at_age_1():
    ratio = (printed("a7_age_1") / printed("a6_age_1")).droplevel("age")
    assert (ratio[1981], ratio[2003]) == pytest.approx((0.959, 0.585), abs=0.005)
