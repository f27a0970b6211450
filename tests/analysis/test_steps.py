"""A step in an input, or the end of the model year, is no finding. The series are simulated truths."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import piscivore as pv
from piscivore.analysis import steps
from piscivore.model.steps import apart_from_steps, step_years
from piscivore.model.trends import linear_trends
from piscivore.present.figures.layouts import in_model_year
from piscivore.present.words.population import model_year
from piscivore.present.words.predators import trends_in_words

YEARS = np.arange(1980, 2004)


def series(step=0.0, slope=0.0):
    noise = np.random.default_rng(1).normal(0, 1, len(YEARS))
    return pd.Series(100 + step * (YEARS >= 1990) + slope * (YEARS - 1992) + noise, YEARS)


@pytest.mark.parametrize(
    ("values", "years"),
    [
        ([1, 1, 2, 2], [2]),
        ([1, 1, 1.5, 2, 2], [2, 3]),
        ([1, 1.001, 1, 2, 2.001], [3]),
        ([1, 1, 1, 1], []),
        ([0, 0, 0], []),
        ([1, 2, 3, 4], []),
        ([1, 1, 1, 2], []),
        ([1, 1, 1.01, 1.01], []),
        ([1], []),
    ],
)
def test_an_input_steps_only_if_it_is_constant_before_and_after(values, years):
    assert step_years(pd.Series(values, dtype=float)) == years


def test_a_step_that_moves_nothing_takes_no_trend_away():
    assert apart_from_steps(series(slope=2), [1990]) is None


@pytest.mark.parametrize(
    ("slope", "rest"),
    [(0, "and has no clear trend apart from that"), (2, "and apart from that rises by")],
)
def test_a_step_is_told_with_any_real_trend_beside_it(slope, rest):
    diet_j_g = np.where(YEARS < 1990, 5000, 3500)
    inputs = pd.DataFrame({"predator": "bass", "cohort": "a", "season": None, "year": YEARS})
    step, trend, percent = steps._mark(series(40, slope), inputs.assign(diet_j_g=diet_j_g))
    # The mean is 122, and the noise gives the percent a standard error of 0.5.
    assert percent == pytest.approx(1000 * slope / 122, abs=1.5)
    row = {"step": step, "trend_apart_from_step": trend, "apart_from_step_percent_decade": percent}
    text = trends_in_words(pd.DataFrame([row | {"group": "adults", "trend": "rising"}]), "group")
    assert text.startswith(f"rises for adults with a step in the inputs (the diet in 1990), {rest}")


def test_the_estuarys_age_1_follows_its_diet_table_and_the_older_fish_do_not(capsys):
    # Table 2 of Loboschefsky et al. (2012) gives age 1 a diet of 2.5% fish until 1989, and 12.2% after.
    lake = pv.open_study(Path(__file__).parents[2] / "params" / "sf_estuary.yml")
    totals = lake.table("individual_totals").assign(of="prey fish")
    trends = linear_trends(totals, "fish_consumption_g", ["predator", "cohort", "of"])
    page = lake.page("individual_trends")
    page._is_in_method = True
    page.table("individual_trends", trends, "Trends.")
    assert (trends["trend"] == "falling").any()
    assert trends.set_index("cohort")["step"].dropna().to_dict() == {"age 1": "the diet in 1990"}
    assert "by one age 1 striped bass rises with a step" in capsys.readouterr().out

    # Every kind of table finds its own series, whichever way it names it.
    inputs = steps._inputs(lake)
    row = {"predator": "striped bass", "of": "prey fish"}
    for name, who in [
        ("p_trends", {"group": "adult"}),
        ("population_trends", {"group": "adult"}),
        ("trend_uncertainty", {"series": "all adult striped bass"}),
        ("trend_uncertainty", {"series": "one age 3 male striped bass"}),
    ]:
        assert len(steps._series(lake, name, pd.Series(row | who), inputs)[0]) == 36


def test_each_predators_months_start_with_its_own_year():
    starts = pd.Series({"bass": pd.Timestamp("2001-04-01"), "pike": pd.Timestamp("2001-07-15")})
    table = pd.DataFrame({"predator": ["bass", "pike"]}).merge(pd.Series(range(1, 13), name="month"), "cross")
    months = in_model_year(table, starts).groupby("predator")["month"]
    assert (months.first().tolist(), months.last().tolist()) == ([4, 7], [3, 6])
    assert "on 1 April for bass and on 15 July for pike" in model_year(starts)
    assert "between March and April" in model_year(starts[["bass"]])
