"""What a fitted web forecasts, and how much of the fit each group of terms explains."""

from collections.abc import Mapping
from itertools import combinations
from statistics import fmean

import numpy as np
import pandas as pd

from piscivore.model.food_web.dynamics import GROUPS, expected_log_abundance, yearly_conditions
from piscivore.model.food_web.fit import INTERVAL, WebFit, by_taxon_and_year, fit_web

# r squared rests on posterior means alone, which one chain settles, and a looser bound than intervals need.
_MAX_R_HAT = 1.05


def update_state(
    expected: np.ndarray, process_sd: np.ndarray, observed: np.ndarray, error: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean and SD of a normal state once it has been observed: the Kalman update.

    Parameters
    ----------
    expected, process_sd : array
        Its mean and SD beforehand, in log abundance.
    observed, error : array
        The survey and its standard error, on that scale. NaN leaves the state unchanged.

    Returns
    -------
    mean, sd : array
        Its mean and SD afterwards.

    Examples
    --------
    >>> mean, sd = update_state(np.zeros(1), np.array([3.0]), np.array([1.0]), np.array([4.0]))
    >>> mean.round(2).tolist(), sd.round(2).tolist()  # 9 / 25, and 3 x 4 / 5
    ([0.36], [2.4])
    """
    gain = np.where(np.isnan(observed), 0.0, process_sd**2 / (process_sd**2 + error**2))
    return expected + gain * np.nan_to_num(observed - expected), process_sd * np.sqrt(1 - gain)


def forecast(fit: WebFit, seed: int) -> pd.DataFrame:
    """Return a forecast of each year that was held back, made one year ahead.

    Each survey updates the state, never a coefficient.

    Parameters
    ----------
    fit : WebFit
        The fit to the earlier years.
    seed : int
        The seed of the random numbers.

    Returns
    -------
    DataFrame
        By taxon and year, in the series' own units: the surveys `observed` and of `last_year`; the
        `forecast`, which is given the year's own covariates; `lower` and `upper`, which bound 95% of the
        surveys that it expects; and the `blind_forecast`, which is given last year's covariates, and so knows
        nothing of its year.
    """
    web = fit.web
    random = np.random.default_rng(seed)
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
    """Return how well each taxon was forecast, in the years that have a catch and follow one.

    Parameters
    ----------
    forecasts : DataFrame
        The result of `forecast`.

    Returns
    -------
    DataFrame
        By taxon: root mean squared errors in ln abundance; `skill` and `blind_skill`, which are 1 - MSE / MSE
        of "same as last year", and above 0 if the model did better; and `coverage`, the share of the surveys
        that fell inside the 95% interval.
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
    """Return the taxa whose blind forecast beats "same as last year" in a paired t test.

    The test compares the squared errors, in ln abundance, of a table from `forecast`.
    """
    from scipy import stats

    scored = forecasts.dropna(subset=["observed", "last_year"])
    errors = np.log(scored[["last_year", "blind_forecast"]].div(scored.observed, axis=0)) ** 2
    gains = (errors.last_year - errors.blind_forecast).groupby(scored.taxon, sort=False)
    clear = gains.mean() > gains.sem() * stats.t.ppf(INTERVAL[1], gains.size() - 1)
    return list(clear.index[clear])


def covariates_beyond_fit(fit: WebFit) -> pd.Series:
    """Return in how many forecast years each covariate leaves its fitted range, if it ever does."""
    web = fit.web
    fitted, later = web.covariates.loc[web.fitted_years], web.covariates.loc[web.forecast_years]
    years = (later.gt(fitted.max()) | later.lt(fitted.min())).sum()
    return years[years > 0].sort_values(ascending=False, kind="stable")


def fit_submodels(full: WebFit, seed: int, trend: bool = True) -> pd.DataFrame:
    """Return r squared and diagnostics of the eight models that keep some of the groups of terms.

    Parameters
    ----------
    full : WebFit
        The fit with all three groups. The others take its draws a chain, and share its compilation.
    seed : int
        The seed of the random numbers.
    trend : bool, default True
        Whether all keep the trend in each growth rate, or none does.

    Returns
    -------
    DataFrame
        A row for each model: whether it keeps each of GROUPS, its `r_squared`, and its diagnostics.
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
    """Return the part of r squared that is due to one group of terms (Chevan and Sutherland 1991).

    This is hierarchical partitioning, as Mac Nally et al. (2010) use it.

    Parameters
    ----------
    r_squared : mapping
        The r squared of every model, by the set of groups that it keeps.
    group : str
        The group.

    Returns
    -------
    float
        What adding the group gains, averaged over the models of each size without it, and then over sizes.

    Examples
    --------
    >>> fits = {frozenset(): 0, frozenset("a"): 0.5, frozenset("b"): 0.25, frozenset("ab"): 0.5}
    >>> independent_share(fits, "a")  # the mean of 0.5 and 0.25
    0.375
    """
    gains: dict[int, list[float]] = {}
    for without, value in r_squared.items():
        if group not in without:
            gains.setdefault(len(without), []).append(r_squared[without | {group}] - value)
    return fmean(map(fmean, gains.values()))


def partition(submodels: pd.DataFrame, null: str = "trend") -> pd.DataFrame:
    """Return the full model's r squared in four parts: that with no group, and each group's.

    Parameters
    ----------
    submodels : DataFrame
        The result of `fit_submodels`.
    null : str, default "trend"
        What to call the part of the model with no group.

    Returns
    -------
    DataFrame
        Each `part` and its `r_squared`.
    """
    r_squared = {
        frozenset(group for group in GROUPS if row[group]): row["r_squared"]
        for _, row in submodels.iterrows()
    }
    shares = {null: r_squared[frozenset()]} | {group: independent_share(r_squared, group) for group in GROUPS}
    return pd.DataFrame(shares.items(), columns=["part", "r_squared"])
