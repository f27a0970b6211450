"""The food web without its sampler. Expected values are closed forms, or from Mac Nally et al. (2010)."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from model.web_examples import simulate_web
from piscivore.model.food_web.dynamics import (
    GROUPS,
    build_design,
    expected_log_abundance,
    list_terms,
    yearly_conditions,
)
from piscivore.model.food_web.evidence import (
    count_evidence,
    evidence_class,
    signed_prior_odds,
    weigh_evidence,
)
from piscivore.model.food_web.forecast import independent_share, partition, score_forecast, update_state

WEB = simulate_web(1)


def test_a_zero_catch_is_missing_and_errors_are_relative():
    assert np.isnan(WEB.log_abundance().loc[1970, "plankton"])
    assert WEB.log_errors().to_numpy() == pytest.approx(0.15)


def test_a_taxon_without_standard_errors_is_exact():
    web = replace(WEB, abundance_se=WEB.abundance_se.assign(perch=np.nan))
    assert (web.log_errors().perch == 0).all()


def test_covariates_are_standardised_with_their_errors():
    fitted = WEB.standard_covariates().loc[:2000]
    assert fitted.mean().to_numpy() == pytest.approx(0, abs=1e-12)
    assert fitted.std().to_numpy() == pytest.approx(1)
    errors = WEB.standard_covariate_errors().loc[1960]
    assert errors.to_dict() == pytest.approx({"flow": 0, "heat": 3 / WEB.covariates.heat.loc[:2000].std()})


def test_a_gap_is_interpolated_and_the_ends_take_the_mean():
    flow = WEB.covariates.flow.mask(WEB.covariates.index.isin([1941, 1960, 2000, 2005]))
    filled = replace(WEB, covariates=WEB.covariates.assign(flow=flow)).standard_covariates().flow
    assert filled[1960] == pytest.approx((filled[1959] + filled[1961]) / 2)
    assert list(filled[[1941, 2000, 2005]]) == [0, 0, 0]


def test_held_back_years_change_nothing_that_is_fitted():
    factor = pd.Series(np.where(WEB.abundance.index > 2000, 50, 1), WEB.abundance.index)
    changed = replace(
        WEB, abundance=WEB.abundance.mul(factor, axis=0), covariates=WEB.covariates.mul(factor, axis=0)
    )
    assert changed.log_centres().equals(WEB.log_centres())
    assert changed.standard_covariates().loc[:2000].equals(WEB.standard_covariates().loc[:2000])


def perch_mean(year, groups=GROUPS, ricker=False, phase_two_from=None):
    """mu of perch, each coefficient being its number in the list of terms; and what it is made of."""
    terms = list_terms(WEB, phase_two_from)
    values = np.arange(1.0, len(terms) + 1)
    named = {
        (t.group, t.source, t.lag, t.phase): values[t.Index]
        for t in terms.itertuples()
        if t.target == "perch"
    }
    past = [np.array([[0.2, -0.4]]), np.array([[0.7, 0.9]])]
    given = yearly_conditions(WEB, pd.Index([year]), phase_two_from)
    return expected_log_abundance(build_design(WEB, terms, groups, ricker), values, past, given)[0, 1], named


def perch_terms(named, year, phase=1):
    u = WEB.standard_covariates().loc[year]
    return {
        "gamma": named["growth", "perch", 0, phase]
        + named["trend", "perch", 0, phase] * WEB.standard_time()[year],
        "delta": named["autoregression", "perch", 1, phase] * -0.4
        + named["autoregression", "perch", 2, phase] * 0.9,
        "beta": named["links", "plankton", 1, phase] * 0.2,
        "alpha": sum(named["covariates", name, 0, phase] * u[name] for name in ("flow", "heat")),
    }


def test_equation_6():
    mean, named = perch_mean(1990)
    assert mean == pytest.approx(-0.4 + sum(perch_terms(named, 1990).values()))


def test_without_the_autoregression_last_year_does_not_carry_over():
    mean, named = perch_mean(1990, groups=["covariates"])
    terms = perch_terms(named, 1990)
    assert mean == pytest.approx(terms["gamma"] + terms["alpha"])


def test_the_ricker_form_changes_only_density_dependence():
    mean, named = perch_mean(1990, ricker=True)
    perch = WEB.abundance.perch.loc[:2000].dropna()
    density = stats.gmean(perch) * np.exp([-0.4, 0.9]) / perch.mean() - 1
    delta = density @ [named["autoregression", "perch", lag, 1] for lag in (1, 2)]
    assert mean == pytest.approx(-0.4 + sum((perch_terms(named, 1990) | {"delta": delta}).values()))


@pytest.mark.parametrize(("year", "phases"), [(1989, [1]), (1990, [1, 2])])
def test_the_second_phase_adds_its_changes_from_its_first_year(year, phases):
    mean, named = perch_mean(year, phase_two_from=1990)
    assert mean == pytest.approx(
        -0.4 + sum(sum(perch_terms(named, year, phase).values()) for phase in phases)
    )


def test_a_covariate_can_be_added_for_some_years():
    web = WEB.with_covariate("eaten", pd.Series([1.0, 2.0, 3.0], [1950, 1951, 1952]), ["perch"], "negative")
    assert list(web.standard_covariates().eaten.loc[1949:1953]) == [0, -1, 0, 1, 0]
    assert list(list_terms(web).iloc[-1][["group", "source", "target", "sign"]]) == [
        "covariates",
        "eaten",
        "perch",
        "negative",
    ]


def test_the_prior_odds_are_those_of_the_shifted_weibull():
    weibull = stats.weibull_min(2)
    assert signed_prior_odds() == pytest.approx(weibull.sf(0.55) / weibull.cdf(0.55))
    assert round(signed_prior_odds()) == 3  # p. 1423


@pytest.mark.parametrize(
    ("ratio", "signed", "name"),
    [
        (10, True, "strong support"),
        (3.2, True, "substantial support"),
        (3.1, True, "weak support"),
        (0.9, True, "weak contradiction"),
        (0.3, True, "probably no effect"),
        (0.09, True, "refuted"),
        (9.9, False, "no clear sign"),
        (10, False, "strong support"),
    ],
)
def test_the_classes_of_page_1423(ratio, signed, name):
    assert evidence_class(ratio, signed) == name


def test_odds_follow_the_expected_sign_and_stay_finite():
    mostly_negative = np.r_[np.ones(100), -np.ones(800)]
    draws = np.column_stack([mostly_negative] * 3 + [np.ones(900)])
    signs = pd.Series(["negative", "positive", "unknown", "positive"], name="sign")
    found = weigh_evidence(draws, signs)
    assert list(found.posterior_odds) == pytest.approx([8, 1 / 8, 8, 1801], rel=0.005)
    assert list(found.odds_ratio) == pytest.approx([8 / 2.83, 1 / 8 / 2.83, 8, 1801 / 2.83], rel=0.005)
    assert list(found.supported) == [False, False, False, True]
    assert list(found.at_least_weak) == [True, False, False, True]
    assert list(count_evidence(found.join(signs)).links) == [1, 0, 1, 0, 0, 1, 0, 1]


def test_two_groups_split_what_they_explain_jointly():
    r_squared = {frozenset(): 0.0, frozenset("a"): 0.5, frozenset("b"): 0.3, frozenset("ab"): 0.6}
    assert [independent_share(r_squared, group) for group in "ab"] == pytest.approx([0.4, 0.2])


def test_the_partition_weighs_sizes_of_model_equally_and_adds_up():
    # Only all three together explain 0.3: a third each. A plain mean over models would give a quarter.
    kept = pd.MultiIndex.from_product([[False, True]] * 3, names=GROUPS).to_frame(index=False)
    parts = partition(kept.assign(r_squared=0.2 + 0.3 * kept.all(axis=1) + 0.1 * kept.links))
    assert dict(parts.to_numpy()) == pytest.approx(
        {"trend": 0.2, "autoregression": 0.1, "links": 0.2, "covariates": 0.1}
    )


def test_a_survey_pulls_the_state_by_its_precision():
    mean, sd = update_state(np.zeros(3), np.ones(3), np.array([2, 2, np.nan]), np.array([1, 0, 1]))
    assert list(mean) == [1, 2, 0]
    assert list(sd) == pytest.approx([0.5**0.5, 0, 1])


def test_scores_pass_over_years_that_lack_a_catch_or_follow_one():
    logs = {
        "observed": [0, 0, np.nan, 9],
        "last_year": [2, -2, 0, np.nan],
        "forecast": [1, -1, 0, 0],
        "blind_forecast": [4, 4, 0, 0],
        "lower": [0.5, -3, -1, -1],
        "upper": [2, 1, 1, 1],
    }
    score = score_forecast(np.exp(pd.DataFrame(logs)).assign(taxon="perch")).iloc[0].drop("taxon")
    expected = {"years_scored": 2, "rmse_forecast": 1, "rmse_blind_forecast": 4, "rmse_last_year": 2}
    assert score.to_dict() == pytest.approx(expected | {"skill": 0.75, "blind_skill": -3, "coverage": 0.5})
