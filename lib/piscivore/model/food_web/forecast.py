"""What a fitted web forecasts, and how much of the fit each group of terms explains."""

from collections.abc import Mapping
from itertools import combinations
from statistics import fmean

import numpy as np
import pandas as pd

from piscivore.model.food_web.dynamics import GROUPS, expected_log_abundance, yearly_conditions
from piscivore.model.food_web.fit import INTERVAL, WebFit, by_taxon_and_year, fit_web


def update_state(
    expected: np.ndarray, process_sd: np.ndarray, observed: np.ndarray, error: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The Kalman update: a normal state's mean and SD once it is observed; unchanged where it is not."""
    gain = np.where(np.isnan(observed), 0.0, process_sd**2 / (process_sd**2 + error**2))
    return expected + gain * np.nan_to_num(observed - expected), process_sd * np.sqrt(1 - gain)


def forecast(fit: WebFit, seed: int) -> pd.DataFrame:
    """By taxon and later year, in the series' own units. Each survey updates the state, never a coefficient.

    `forecast` is given the year's own covariates, and `lower` and `upper` bound 95% of the surveys that it
    expects. `blind_forecast` is given last year's covariates, and so knows nothing of its year.
    """
    web, random = fit.web, np.random.default_rng(seed)
    logs, errors, centres = web.log_abundance(), web.log_errors(), web.log_centres().to_numpy()
    typical_error = errors.loc[web.fitted_years].median().to_numpy()
    past = [fit.states[:, [-lag]] for lag in range(1, web.depth + 1)]
    process_sd = fit.process_sd[:, None]
    rows = []
    for year in web.forecast_years:
        given = yearly_conditions(web, pd.Index([year]), fit.phase_two_from)
        stale = given._replace(covariates=yearly_conditions(web, pd.Index([year - 1]), None).covariates)
        expected = expected_log_abundance(fit.design, fit.coefficients, past, given)
        blind = expected_log_abundance(fit.design, fit.coefficients, past, stale)
        surveys = random.normal(expected, np.hypot(process_sd, typical_error))
        rows.append(
            np.vstack([expected.mean(axis=0), *np.quantile(surveys, INTERVAL, axis=0), blind.mean(axis=0)])
        )
        observed, error = logs.loc[year].to_numpy() - centres, errors.loc[year].to_numpy()
        past = [random.normal(*update_state(expected, process_sd, observed, error)), *past[:-1]]
    names = ("forecast", "lower", "upper", "blind_forecast")
    columns = dict(zip(names, np.stack(rows, axis=1) + centres, strict=True))
    years = web.forecast_years
    known = {"observed": logs.loc[years], "last_year": logs.shift().loc[years]}
    return by_taxon_and_year(web.taxa, years, known | columns)


def score_forecast(forecasts: pd.DataFrame) -> pd.DataFrame:
    """By taxon: root mean squared errors in ln abundance, where a year and the one before have a catch.

    Skill is 1 - MSE / MSE of "same as last year": above 0, the model did better. `coverage` is the share of
    those surveys that fell inside the 95% interval.
    """
    scored = forecasts.dropna(subset=["observed", "last_year"])
    guesses = scored[["forecast", "blind_forecast", "last_year"]]
    mse = (np.log(guesses.div(scored.observed, axis=0)) ** 2).groupby(scored.taxon, sort=False).mean()
    inside = scored.observed.between(scored.lower, scored.upper).groupby(scored.taxon, sort=False)
    scores = np.sqrt(mse).add_prefix("rmse_").rename_axis("taxon")
    scores.insert(0, "years_scored", inside.size())
    return scores.assign(
        skill=1 - mse.forecast / mse.last_year,
        blind_skill=1 - mse.blind_forecast / mse.last_year,
        coverage=inside.mean(),
    ).reset_index()


def clear_wins(forecasts: pd.DataFrame) -> list[str]:
    """The taxa whose blind forecast beats "same as last year" in a paired t test of the squared errors."""
    from scipy import stats

    scored = forecasts.dropna(subset=["observed", "last_year"])
    errors = np.log(scored[["last_year", "blind_forecast"]].div(scored.observed, axis=0)) ** 2
    gains = (errors.last_year - errors.blind_forecast).groupby(scored.taxon, sort=False)
    clear = gains.mean() > gains.sem() * stats.t.ppf(INTERVAL[1], gains.size() - 1)
    return list(clear.index[clear])


def covariates_beyond_fit(fit: WebFit) -> pd.Series:
    """For each covariate that leaves its fitted range in the forecast years: in how many of them."""
    web = fit.web
    fitted, later = web.covariates.loc[web.fitted_years], web.covariates.loc[web.forecast_years]
    years = (later.gt(fitted.max()) | later.lt(fitted.min())).sum()
    return years[years > 0].sort_values(ascending=False, kind="stable")


# r squared rests on posterior means alone, which one chain settles, and a looser bound than intervals need.
_MAX_R_HAT = 1.05


def fit_submodels(full: WebFit, seed: int, trend: bool = True) -> pd.DataFrame:
    """r squared and diagnostics of the eight models that keep some of the three groups of terms.

    All keep the trend in each growth rate, or none does. They share the main fit's compilation.
    """
    draws = len(full.coefficients) // full.chains
    rows = []
    for size in range(len(GROUPS) + 1):
        for groups in combinations(GROUPS, size):
            fit = full
            if groups != GROUPS or not trend:
                fit = fit_web(full.web, draws=draws, seed=seed, chains=1, groups=groups, trend=trend)
            kept = {group: group in groups for group in GROUPS}
            rows.append(kept | {"r_squared": fit.r_squared()} | fit.diagnostics(_MAX_R_HAT))
    return pd.DataFrame(rows)


def independent_share(r_squared: Mapping[frozenset[str], float], group: str) -> float:
    """Hierarchical partitioning (Chevan and Sutherland 1991), as Mac Nally et al. (2010) use it.

    What adding the group gains, averaged over the models of each size without it, and then over sizes.
    """
    gains: dict[int, list[float]] = {}
    for without, value in r_squared.items():
        if group not in without:
            gains.setdefault(len(without), []).append(r_squared[without | {group}] - value)
    return fmean(map(fmean, gains.values()))


def partition(submodels: pd.DataFrame, null: str = "trend") -> pd.DataFrame:
    """The full model's r squared in four parts: that with no group, named `null`, and each group's."""
    r_squared = {
        frozenset(group for group in GROUPS if row[group]): row["r_squared"]
        for _, row in submodels.iterrows()
    }
    shares = {null: r_squared[frozenset()]} | {group: independent_share(r_squared, group) for group in GROUPS}
    return pd.DataFrame(shares.items(), columns=["part", "r_squared"])
