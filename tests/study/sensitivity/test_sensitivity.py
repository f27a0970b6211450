from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from piscivore.model.changes import lognormal_sigma
from piscivore.shipped import PARAMS
from piscivore.study.loading import load_study
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.feeding import fit_schedule
from piscivore.study.sensitivity import every_input
from piscivore.study.sensitivity.every_input import change_each, factors_of
from piscivore.study.sensitivity.variance import fullest_years, variance_shares
from piscivore.study.uncertainty.layout import Layout
from uncertainty_examples import COUNTED, THREE_YEARS, every_kind_of_stanza, only, year_classes


def laid_out(lake):
    return Layout(lake, build_schedule(lake))


@pytest.fixture(scope="module")
def estuary():
    layout = laid_out(load_study(PARAMS / "sf_estuary.yml"))
    return layout, fit_schedule(layout.schedule)


def mean_response(estuary, changed, by):
    return every_input.response(*estuary, fit_schedule(changed)).groupby(by)["response_percent"].mean()


@pytest.mark.parametrize(("factor", "published"), [(0.9, -18), (1.1, 20.5)])
def test_p_moves_adult_consumption_as_in_table_3_of_loboschefsky_2012(estuary, factor, published):
    found = mean_response(estuary, every_input.with_p(estuary[1], factor), "group")
    assert found["adult"] == pytest.approx(published, abs=1.5)


@pytest.mark.parametrize(("factor", "published"), [(0.9, [-7.3, -8.0]), (1.1, [6.9, 7.7])])
def test_table_3_diets_of_subadults_follow_if_decapods_make_up_the_difference(estuary, factor, published):
    """The evidence for the note on these values in data/published."""
    schedule = estuary[0].schedule
    diet, fish = schedule.diet_share.copy(), schedule.prey.index("fish")
    diet[schedule.prey.index("decapods and isopods")] -= diet[fish] * (factor - 1)
    diet[fish] *= factor
    found = mean_response(estuary, replace(schedule, diet_share=diet), "cohort")
    assert found[["age 1", "age 2"]].tolist() == pytest.approx(published, abs=1.5)


def test_the_energy_ratio_acts_only_on_growth(small_lake):
    """Closed form: a fish that does not grow needs the same food whatever the ratio."""
    stanzas = "cohort,start_day,end_day,start_weight_g,end_weight_g\n"
    stanzas += "steady,1,60,2000,2000\ngrowing,1,60,2001,2400\n"
    layout = laid_out(small_lake(tables={"stanzas": stanzas}))
    changed = fit_schedule(every_input.with_energy_ratio(layout.schedule, 0.9))
    steady, growing = every_input.response(layout, fit_schedule(layout.schedule), changed)["response_percent"]
    assert steady == pytest.approx(0, abs=1e-6)
    assert 3 < growing < 100 / 9


@pytest.mark.parametrize("example", [every_kind_of_stanza, year_classes])
def test_p_times_one_changes_nothing(small_lake, example):
    layout = laid_out(example(small_lake))
    base = fit_schedule(layout.schedule)
    response = every_input.response(layout, base, fit_schedule(every_input.with_p(base, 1)))
    assert response["response_percent"].to_numpy() == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("fish", "varied", "of"),
    [
        (["crayfish"], ["crayfish"], "prey fish"),
        ([], ["shad"], "all prey"),
        (["shad", "crayfish"], ["shad"], "prey fish"),
    ],
)
def test_the_main_prey_is_varied_where_fish_cannot_be(small_lake, fish, varied, of):
    layout = laid_out(small_lake(prey={"fish": fish}))
    assert (every_input.varied_prey(layout), layout.headline("bass")) == ({"bass": varied}, of)


def test_responses_with_a_closed_form(small_lake):
    """With p fitted, consumption is inversely proportional to the prey's energy, and p makes up for CA."""
    layout = laid_out(year_classes(small_lake))
    by_cohort = every_input.over_years(change_each(layout, ["prey_energy", "ca", "ra", "oxycal"], [-10, 25]))
    response = by_cohort.pivot(
        index=["change_percent", "cohort"], columns="factor", values="response_percent"
    )
    assert response["prey_energy"].tolist() == pytest.approx([100 / 9] * 3 + [-20] * 3, abs=1e-3)
    assert response["ca"].to_numpy() == pytest.approx(0, abs=1e-3)
    assert response["ra"].to_numpy() == pytest.approx(response["oxycal"].to_numpy(), abs=1e-3)


def test_every_parameter_that_is_read_is_a_factor(small_lake):
    factors = set(factors_of(laid_out(small_lake())))
    assert {
        "ca",
        "cb",
        "cq",
        "cto",
        "ctm",
        "ctl",
        "ck1",
        "ck4",
        "ra",
        "rb",
        "rq",
        "rto",
        "sda",
        "fa",
        "ua",
    } < factors
    assert not {"act", "fg", "feeding"} & factors


def test_a_predator_has_no_rows_for_a_parameter_that_it_lacks(small_lake):
    other = {"species": "largemouth bass", "stanzas": "stanzas.csv", "diet": "diet.csv"}
    yearly = change_each(laid_out(small_lake(predators={"other": other})), ["ck1", "ra"], [10])
    assert yearly.groupby("factor")["predator"].agg(list).to_dict() == {
        "ck1": ["bass"],
        "ra": ["bass", "other"],
    }


def test_a_step_that_upturns_a_temperature_curve_spoils_its_whole_stanza(small_lake):
    yearly = change_each(laid_out(year_classes(small_lake)), ["ctm"], [-10, 10])
    assert yearly["response_percent"].isna().tolist() == (yearly["change_percent"] == 10).tolist()


def test_sobol_indices_of_a_study_match_a_closed_form(small_lake):
    """Consumption is the number over the prey's energy, times a constant: two lognormal factors."""
    tables = {
        "stanzas": THREE_YEARS,
        "numbers": "year,number\n2021,900\n2022,1000\n",
        "diet": "prey,share\nshad,1\n",
    }
    errors = only(abundance={"cv": 0.2, "drawn": "yearly"}, prey_energy={"cv": 0.1})
    layout = laid_out(small_lake(COUNTED, tables, uncertainty=errors))
    years = fullest_years(layout)
    assert years["year"].tolist() == [2022]
    indices = variance_shares(layout, years, 8000).set_index(["eater", "input"])["first_order"]
    variances = np.expm1(lognormal_sigma(np.array([0.2, 0.1])) ** 2)
    expected = variances / (np.prod(1 + variances) - 1)
    assert indices["the population"].to_numpy() == pytest.approx(expected, abs=0.03)
    assert indices["one fish (adult)"].to_numpy() == pytest.approx([0, 1], abs=0.03)


def test_one_year_of_a_study_eats_what_it_does_in_the_whole(small_lake):
    whole = laid_out(year_classes(small_lake))
    part = whole.part(whole.schedule.periods["year"] == 2002)
    eaten = [
        layout.group_years.assign(kg=layout.estimate.population_kg[0].sum(axis=1)).query("year == 2002")
        for layout in (whole, part)
    ]
    assert len(part.schedule.periods) < len(whole.schedule.periods) and len(eaten[0]) == 3
    pd.testing.assert_frame_equal(*(one.reset_index(drop=True) for one in eaten))


def test_no_errors_give_no_indices(small_lake):
    layout = laid_out(small_lake(uncertainty=only()))
    assert variance_shares(layout, fullest_years(layout), 16).empty
