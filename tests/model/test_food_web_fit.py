"""The sampler recovers a made-up web. Gompertz fits with the same draws share one compilation."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from model.web_examples import DENSITY_DEPENDENCE, LINKS, PROCESS_SD, simulate_web, true_links
from piscivore.model.food_web.fit import fit_web, sampler_installed
from piscivore.model.food_web.forecast import (
    covariates_beyond_fit,
    fit_submodels,
    forecast,
    partition,
    score_forecast,
)

pytestmark = pytest.mark.skipif(not sampler_installed(), reason="needs the foodweb extra")
DRAWS = 300


@pytest.fixture(scope="module")
def fits():
    return [fit_web(simulate_web(seed), draws=DRAWS, chains=2) for seed in range(4)]


@pytest.fixture(scope="module")
def links(fits):
    return pd.concat(fit.links().assign(truth=true_links(fit.web)) for fit in fits)


def test_the_intervals_cover_the_truth(links):
    # Of 24 honest 95% intervals, fewer than 20 cover the truth less than once in 100 times (binomial).
    assert links.truth.between(links.lower, links.upper).sum() >= 20
    assert (links["mean"] - links.truth).groupby(level=0).mean().abs().max() < 0.08


@pytest.mark.parametrize(("seed", "chains"), [(0, 4), (1, 1), (2, 1), (3, 1)])
def test_the_intervals_are_narrow(seed, chains):
    # The widest interval of web 0 converges to 0.393, and those of the others to about 0.38 or less. From n
    # draws such a width has a Monte Carlo error of 0.37 / sqrt(n), so these keep the bound three errors away.
    links = fit_web(simulate_web(seed), draws=7500, chains=chains).links()
    assert (links.upper - links.lower).max() < 0.4


def test_strong_links_are_found_and_false_expectations_are_not(links):
    assert links.supported[links.truth.abs() > 0.4].all()
    assert set(links.query("source == 'heat' and target == 'plankton'").evidence) == {"refuted"}
    assert links.supported[links.truth == 0].sum() <= 1


def test_density_dependence_and_process_noise_are_recovered(fits):
    lags = pd.concat(fit.table("autoregression") for fit in fits).groupby("lag")["mean"].mean()
    assert list(lags) == pytest.approx([DENSITY_DEPENDENCE, 0], abs=0.06)
    assert np.mean([fit.process_sd.mean() for fit in fits]) == pytest.approx(PROCESS_SD, abs=0.04)


def test_a_year_without_a_survey_gets_a_wider_interval(fits):
    perch = fits[0].abundance().query("taxon == 'perch'").set_index("year")
    width = np.log(perch.upper / perch.lower)
    assert width[[1950, 1951]].min() > width.drop([1950, 1951]).max()
    assert (
        perch.observed.dropna().between(perch.lower.drop([1950, 1951]), perch.upper.drop([1950, 1951])).all()
    )


def test_the_same_seed_gives_the_same_table(fits):
    assert fit_web(fits[0].web, draws=DRAWS, chains=2).links().equals(fits[0].links())


def test_a_term_that_is_left_out_follows_the_papers_prior(fits):
    null = fit_web(fits[0].web, draws=DRAWS, chains=4, groups=())
    signs = LINKS.sign.map({"positive": 1, "negative": -1}).to_numpy()
    draws = (null.coefficients[:, -len(LINKS) :] * signs)[:, ~np.isnan(signs)]
    assert null.links().empty
    assert stats.kstest(draws.ravel() + 0.55, stats.weibull_min(2).cdf).statistic < 0.03


def test_the_partition_credits_the_covariates_and_not_a_trend(fits):
    parts = dict(partition(fit_submodels(fits[0], seed=1)).to_numpy())
    assert sum(parts.values()) == pytest.approx(fits[0].r_squared())
    assert parts["covariates"] > parts["links"] > parts["trend"]


def test_without_the_trend_the_null_model_is_a_constant_and_explains_nothing(fits):
    web = fits[0].web
    rising = replace(web, abundance=web.abundance.mul(np.exp(2 * web.standard_time()), axis=0))
    null, trend = (fit_web(rising, draws=DRAWS, chains=1, groups=(), trend=kept) for kept in (False, True))
    assert set(null.terms.group) == {"growth"}
    assert null.r_squared() < 0.01 and trend.r_squared() > 0.5


@pytest.mark.parametrize(("column", "value"), [("r_hat", 1.02), ("r_hat", np.nan), ("ess", 150)])
def test_one_bad_diagnostic_ends_the_trust(fits, column, value):
    good = {"r_hat": 1.0, "ess": 900.0}
    fit = replace(
        fits[0],
        terms=fits[0].terms.assign(**good),
        process_noise=fits[0].process_noise.assign(**good),
        divergences=0,
    )
    assert fit.diagnostics()["trusted"]
    assert not replace(fit, divergences=1).diagnostics()["trusted"]
    fit.terms.loc[3, column] = value
    assert not fit.diagnostics()["trusted"]


def test_the_true_model_forecasts_better_than_last_year_with_honest_intervals(fits):
    scores = pd.concat(score_forecast(forecast(fit, seed=1)) for fit in fits)
    assert scores.skill.min() > 0
    assert (scores.skill > scores.blind_skill).all()
    assert scores.coverage.mean() == pytest.approx(0.95, abs=0.05)
    assert dict(scores[["taxon", "years_scored"]].to_numpy()) == {"plankton": 20, "perch": 18}


def test_a_forecast_knows_nothing_of_its_own_survey_nor_a_blind_one_of_its_year(fits):
    web = fits[0].web
    surveys, covariates = web.abundance.copy(), web.covariates.copy()
    surveys.loc[2005:] *= 9
    covariates.loc[2005:, "flow"] += 500

    def until_2005(changed):
        return forecast(replace(fits[0], web=changed), seed=1).query("year <= 2005")

    before, flooded = until_2005(web), replace(web, covariates=covariates)
    assert until_2005(replace(web, abundance=surveys)).forecast.equals(before.forecast)
    assert until_2005(flooded).blind_forecast.equals(before.blind_forecast)
    assert not until_2005(flooded).forecast.equals(before.forecast)
    assert covariates_beyond_fit(replace(fits[0], web=flooded))["flow"] >= 16


def test_a_ricker_web_whose_link_reverses_is_recovered_by_both_variants_together():
    web = simulate_web(1, ricker=True, flow_reverses_from=1976)
    fit = fit_web(web, draws=DRAWS // 2, chains=2, ricker=True, phase_two_from=1976)
    largest = fit.changes().loc[lambda changes: changes["mean"].abs().idxmax()]
    assert (largest.source, largest.target, largest.supported) == ("flow", "plankton", True)
    assert largest["mean"] == pytest.approx(-2 * true_links(web)[0], abs=3 * largest.sd)
    first = fit.table("autoregression").query("lag == 1").set_index("target")
    # The simulation's density is relative to its typical abundance, and the model's to the mean.
    truth = DENSITY_DEPENDENCE * web.abundance.loc[:2000].where(lambda n: n > 0).mean() / [2000, 5]
    assert ((first["mean"] - truth).abs() < 3 * first.sd).all()
    assert (first.upper < 0).all()
