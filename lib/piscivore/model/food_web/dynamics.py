"""A food web's series and links, and the terms and equation of its model.

The equation takes NumPy or JAX arrays, so that the fit and the forecast share it.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

SIGNS = {"positive": 1, "negative": -1, "unknown": 0}

Array = Any  # of NumPy or of JAX

GROUPS = ("autoregression", "links", "covariates")

# Priors: Mac Nally et al. (2010), Eq. 7 and p. 1423. A signed term is sign x (Weibull(2, 1) - WEIBULL_SHIFT).
WEIBULL_SHIFT = 0.55
UNSIGNED_SD = 1000**0.5
PROCESS_SD_LIMITS = (0.01, 10.0)


@dataclass(frozen=True)
class Web:
    """Hold a food web's yearly series, and the links that are expected between them.

    Each frame of series has a row for every year, without a gap, and NaN where nothing is known. A frame
    whose name ends in `_se` has standard errors, in the unit of its series. `lags` says on how many of its
    own past years each taxon depends.
    """

    abundance: pd.DataFrame
    """A column for each taxon, in any unit."""
    abundance_se: pd.DataFrame
    covariates: pd.DataFrame
    covariates_se: pd.DataFrame
    links: pd.DataFrame
    """`source` (a taxon or a covariate), `target` (a taxon) and the expected `sign`, one of SIGNS."""
    lags: Mapping[str, int]
    trends: Mapping[str, str]
    """The expected sign of the trend in each taxon's growth rate."""
    last_fitted_year: int
    """Later years are held back, to be forecast. They play no part in any scale below."""

    @property
    def taxa(self) -> list[str]:
        """Return the names of the taxa, in the order of their columns."""
        return list(self.abundance.columns)

    @property
    def fitted_years(self) -> pd.Index:
        """Return the years to which the model is fitted."""
        return self.abundance.loc[: self.last_fitted_year].index

    @property
    def forecast_years(self) -> pd.Index:
        """Return the later years, which are held back to be forecast."""
        return self.abundance.loc[self.last_fitted_year + 1 :].index

    @property
    def depth(self) -> int:
        """Return the most years that any taxon looks back."""
        return max(self.lags.values())

    def log_abundance(self) -> pd.DataFrame:
        """Return z = ln n by year and taxon. A zero catch has no logarithm, and counts as missing."""
        return np.log(self.abundance.where(self.abundance > 0))

    def log_centres(self) -> pd.Series:
        """Return each taxon's mean log abundance over the fitted years."""
        return self.log_abundance().loc[self.fitted_years].mean()

    def log_errors(self) -> pd.DataFrame:
        """Return SE(ln n) = SE(n) / n, by year and taxon (Mac Nally et al. 2010, p. 1422).

        A year without a standard error takes the taxon's median; a taxon without any is taken as exact.
        """
        errors = self.abundance_se / self.abundance.where(self.abundance > 0)
        return errors.fillna(errors.loc[self.fitted_years].median()).fillna(0.0)

    def standard_covariates(self) -> pd.DataFrame:
        """Return the covariates as (c - mean) / SD, with gaps filled (Mac Nally et al. 2010, p. 1423).

        A gap between fitted years is interpolated, and any other missing value is the mean. The filling sees
        the covariate alone, so the responses cannot bend it: the purpose of the paper's cut().
        """
        fitted = self.covariates.loc[self.fitted_years]
        known = self.covariates.fillna(fitted.interpolate(limit_area="inside"))
        return ((known - fitted.mean()) / fitted.std()).fillna(0.0)

    def standard_covariate_errors(self) -> pd.DataFrame:
        """Return the covariates' errors as zeta = SE / SD (Mac Nally et al. 2010, p. 1423).

        An error is zero if it was not given, or if the value was filled.
        """
        errors = self.covariates_se.where(self.covariates.notna())
        return (errors / self.covariates.loc[self.fitted_years].std()).fillna(0.0)

    def standard_time(self) -> pd.Series:
        """Return each year standardised like a covariate. The paper does not say how it scaled time."""
        years = self.abundance.index.to_series()
        return (years - years.loc[self.fitted_years].mean()) / years.loc[self.fitted_years].std()

    def coverage(self) -> pd.DataFrame:
        """Return a row for each series: its role, lags, span, gaps and range in the fitted years."""
        values = pd.concat([self.abundance.where(self.abundance > 0), self.covariates], axis=1).loc[
            self.fitted_years
        ]
        errors = pd.concat([self.abundance_se, self.covariates_se], axis=1).loc[self.fitted_years]
        columns = {
            "role": ["taxon" if name in self.taxa else "covariate" for name in values],
            "lags": pd.Series(self.lags).reindex(values.columns),
            "first": values.apply(pd.Series.first_valid_index),
            "last": values.apply(pd.Series.last_valid_index),
            "missing": values.isna().sum(),
            "least": values.min(),
            "greatest": values.max(),
            "has_errors": errors.notna().any(),
        }
        return pd.DataFrame(columns, values.columns).rename_axis("series").reset_index()

    def with_covariate(self, name: str, by_year: pd.Series, targets: list[str], sign: str) -> "Web":
        """Return this web with one more covariate, linked to each of `targets` with the expected `sign`."""
        links = pd.DataFrame({"source": name, "target": targets, "sign": sign})
        return replace(
            self,
            covariates=self.covariates.assign(**{name: by_year}),
            covariates_se=self.covariates_se.assign(**{name: np.nan}),
            links=pd.concat([self.links, links], ignore_index=True),
        )


def list_terms(web: Web, phase_two_from: int | None = None) -> pd.DataFrame:
    """Return a row for each coefficient of the model.

    Parameters
    ----------
    web : Web
        The taxa and links.
    phase_two_from : int, optional
        With it, each coefficient has a twin of phase 2: its change from that year on (Mac Nally et al. 2010,
        p. 1427).

    Returns
    -------
    DataFrame
        Each term's `group`, `source`, `target`, `lag` (years), expected `sign` and `phase`. `prior_sd` is the
        SD of its normal prior, which is used where the sign is unknown.
    """
    rows = []
    for taxon in web.taxa:
        rows.append(("growth", taxon, taxon, 0, "unknown", 1.0))
        rows.append(("trend", taxon, taxon, 0, web.trends[taxon], UNSIGNED_SD))
        rows += [("autoregression", taxon, taxon, lag + 1, "unknown", 1.0) for lag in range(web.lags[taxon])]
    for source, target, sign in web.links[["source", "target", "sign"]].to_numpy():
        group, lag = ("links", 1) if source in web.taxa else ("covariates", 0)
        rows.append((group, source, target, lag, sign, UNSIGNED_SD))
    terms = pd.DataFrame(rows, columns=["group", "source", "target", "lag", "sign", "prior_sd"]).assign(
        phase=1
    )
    if phase_two_from is None:
        return terms
    return pd.concat([terms, terms.assign(phase=2, sign="unknown", prior_sd=1.0)], ignore_index=True)


class Predictors(NamedTuple):
    """Say how the terms are put together, which is the same in every year."""

    predictor: Array
    """By term: the column of predictors that it multiplies."""
    acts_on: Array
    """(terms, taxa): 1 where the term acts on the taxon. A row of zeros leaves the term out."""
    carry_over: Array
    """1, or 0 where the autoregression is left out, and last year's abundance with it."""
    ricker_scale: Array
    """By taxon: its geometric over its arithmetic mean abundance. None under Gompertz dynamics."""


class Conditions(NamedTuple):
    """Hold what is given in each year: the standardised time, the covariates and the phase."""

    time: Array
    covariates: Array
    """(years, covariates), standardised."""
    in_phase_two: Array
    """1 or 0. None where the model has one phase."""


def build_design(
    web: Web, terms: pd.DataFrame, groups: Collection[str], ricker: bool, trend: bool = True
) -> Predictors:
    """Return the design of a model that keeps the growth rate and some groups of terms.

    Parameters
    ----------
    web : Web
        The series.
    terms : DataFrame
        The result of `list_terms`.
    groups : collection of str
        Those of GROUPS to keep.
    ricker : bool
        Whether density dependence has the Ricker form, in place of the Gompertz.
    trend : bool, default True
        Whether each growth rate keeps its trend.

    Returns
    -------
    Predictors
        What each term multiplies, and the taxon on which it acts.
    """
    # In the order in which expected_log_abundance joins them.
    columns = [("growth", "", 0), ("trend", "", 0)]
    columns += [("covariates", name, 0) for name in web.covariates]
    columns += [("links", taxon, 1) for taxon in web.taxa]
    columns += [("autoregression", taxon, lag + 1) for lag in range(web.depth) for taxon in web.taxa]
    sources = terms.source.where(terms.group.isin(GROUPS), "")
    place = np.array([columns.index(key) for key in zip(terms.group, sources, terms.lag, strict=True)])
    kept_groups = ["growth", *groups]
    if trend:
        kept_groups.append("trend")
    kept = terms.group.isin(kept_groups).to_numpy(float)
    mean_abundance = np.exp(web.log_abundance().loc[web.fitted_years]).mean()
    return Predictors(
        predictor=place + len(columns) * (terms.phase.to_numpy() - 1),
        acts_on=np.equal.outer(terms.target.to_numpy(), np.array(web.taxa)) * kept[:, None],
        carry_over=np.array(float("autoregression" in groups)),
        ricker_scale=(np.exp(web.log_centres()) / mean_abundance).to_numpy() if ricker else None,
    )


def yearly_conditions(web: Web, years: pd.Index, phase_two_from: int | None) -> Conditions:
    """Return the time, covariates and phase of these years. `phase_two_from` is a year, or None."""
    return Conditions(
        time=web.standard_time().loc[years].to_numpy(),
        covariates=web.standard_covariates().loc[years].to_numpy(float),
        in_phase_two=None if phase_two_from is None else (years >= phase_two_from).astype(float),
    )


def expected_log_abundance(
    design: Predictors, coefficients: Array, past: list[Array], given: Conditions
) -> Array:
    """Return the process mean of Mac Nally et al. (2010), Eq. 6.

    mu = x[t-1] + gamma0 + gamma1 t + sum(delta x[t-l]) + sum(beta x_other[t-1]) + sum(alpha u[t])

    The Ricker form puts n / mean(n) - 1 in place of x in the delta terms; the paper does not print its own.

    Parameters
    ----------
    design : Predictors
        How the terms are put together.
    coefficients : array of (..., terms)
        Their values.
    past : list of array
        `past[l - 1]` is x[t-l], shaped like the result.
    given : Conditions
        The time, covariates and phase of each year.

    Returns
    -------
    array of (..., years, taxa)
        mu, in log abundance less each taxon's centre.
    """
    xp = coefficients.__array_namespace__()
    crowding = past if design.ricker_scale is None else [design.ricker_scale * xp.exp(x) - 1 for x in past]
    outside = xp.concat([xp.ones_like(given.time)[:, None], given.time[:, None], given.covariates], axis=1)
    outside = xp.broadcast_to(outside, (*past[0].shape[:-1], outside.shape[1]))
    predictors = xp.concat([outside, past[0], *crowding], axis=-1)
    if given.in_phase_two is not None:
        predictors = xp.concat([predictors, predictors * given.in_phase_two[:, None]], axis=-1)
    by_term = predictors[..., design.predictor] * coefficients[..., None, :]
    return design.carry_over * past[0] + by_term @ design.acts_on
