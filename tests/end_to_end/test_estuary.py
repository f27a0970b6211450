"""Both editions of Loboschefsky et al. against their printed results."""

import pandas as pd
import pytest

from piscivore.shipped import DATA


def table(folder, name):
    return pd.read_csv(folder / "tables" / f"{name}.csv")


def printed(name):
    return pd.read_csv(DATA / "published" / "sf_estuary_report" / f"table_{name}.csv")


def adult_totals_kg(folder):
    return table(folder, "population_consumption").query("age >= 3").groupby("year")["consumption_kg"].sum()


def test_adult_consumption_follows_table_a6(report):
    eaten = table(report("sf_estuary_report"), "individual_consumption")
    both = (
        eaten.groupby(["year", "age", "sex"], as_index=False)["consumption_g"]
        .sum()
        .merge(printed("a6_adults"))
    )
    assert len(both) == 288
    assert (both["consumption_g"] / 1000 / both["published"] - 1).abs().median() < 0.06


def test_adult_totals_follow_table_a8(report):
    published = printed("a8_totals").set_index("year")["published"]
    assert adult_totals_kg(report("sf_estuary_report")).corr(published) > 0.98


def test_ages_1_and_2_are_compared_with_table_a6(report):
    validation = table(report("sf_estuary_report"), "validation")
    assert validation.loc[validation["source"].str.endswith("Table A6"), "computed"].count() == 288 + 2 * 23


def test_the_adult_peak_of_2012(report):
    totals_kg = adult_totals_kg(report("sf_estuary"))
    assert totals_kg.idxmax() == 1972
    assert totals_kg.max() == pytest.approx(30.49e6, rel=0.08)


def test_the_editions_label_the_sexes_in_opposite_ways(report):
    for study, larger in (("sf_estuary", "female"), ("sf_estuary_report", "male")):
        assert table(report(study), "p_values").groupby("sex")["start_weight_g"].mean().idxmax() == larger
