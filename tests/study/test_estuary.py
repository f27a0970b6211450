"""Both editions of Loboschefsky et al. against their printed results."""

from functools import cache

import pandas as pd
import pytest

from piscivore import build_schedule, fit_schedule, load_study, population_consumption
from piscivore.shipped import DATA, PARAMS


@cache
def fitted(study):
    lake = load_study(PARAMS / f"{study}.yml")
    return lake, fit_schedule(build_schedule(lake))


def printed(name):
    return pd.read_csv(DATA / "published" / "sf_estuary_report" / f"table_{name}.csv")


def adult_totals_kg(study):
    return population_consumption(*fitted(study)).query("age >= 3").groupby("year")["consumption_kg"].sum()


def test_adult_consumption_follows_table_a6():
    both = fitted("sf_estuary_report")[1].totals([]).merge(printed("a6_adults"))
    assert len(both) == 288
    assert (both["consumption_g"] / 1000 / both["published"] - 1).abs().median() < 0.06


def test_adult_totals_follow_table_a8():
    published = printed("a8_totals").set_index("year")["published"]
    assert adult_totals_kg("sf_estuary_report").corr(published) > 0.98


def test_the_adult_peak_of_2012():
    totals_kg = adult_totals_kg("sf_estuary")
    assert totals_kg.idxmax() == 1972
    assert totals_kg.max() == pytest.approx(30.49e6, rel=0.08)


@pytest.mark.parametrize(("study", "larger"), [("sf_estuary", "female"), ("sf_estuary_report", "male")])
def test_the_editions_label_the_sexes_in_opposite_ways(study, larger):
    assert fitted(study)[1].p_values().groupby("sex")["start_weight_g"].mean().idxmax() == larger
