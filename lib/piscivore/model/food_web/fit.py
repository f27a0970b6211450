"""Fit a food web, and read the posterior as tables."""

from collections.abc import Collection
from dataclasses import dataclass
from importlib.util import find_spec

import numpy as np
import pandas as pd

from piscivore.model.food_web.dynamics import (
    GROUPS,
    SIGNS,
    Conditions,
    Predictors,
    Web,
    build_design,
    expected_log_abundance,
    list_terms,
    yearly_conditions,
)
from piscivore.model.food_web.evidence import weigh_evidence

# The usual bounds for trusting a sample.
MAX_R_HAT = 1.01
MIN_ESS_PER_CHAIN = 100
INTERVAL = (0.025, 0.975)
# A free state moves by about this much. It only sets the sampler's scale, not the answer.
_FREE_STATE_SPREAD = 0.5
# Nor do these: about the SD of a signed term's prior, and a usual process SD.
_SIGNED_SD, _PROCESS_SD = 0.5, 0.5


def sampler_installed() -> bool:
    """Return whether the packages of the `foodweb` extra are there."""
    return all(find_spec(package) for package in ("numpyro", "jax", "arviz"))


@dataclass(frozen=True)
class WebFit:
    """Hold the posterior of a food web, as `fit_web` returns it, and read it as tables."""

    web: Web
    design: Predictors
    phase_two_from: int | None
    terms: pd.DataFrame
    """Each term of the model with its posterior, its odds and its diagnostics."""
    process_noise: pd.DataFrame
    """Each taxon's process SD, with its diagnostics."""
    coefficients: np.ndarray
    """(draws of all chains, terms). A term that the model leaves out holds draws from its prior."""
    process_sd: np.ndarray
    """(draws of all chains, taxa)."""
    states: np.ndarray
    """(draws of all chains, years before the first + fitted years, taxa): log abundance less its centre."""
    expected: pd.DataFrame
    """The posterior mean of mu by year and taxon, on the same scale."""
    chains: int
    divergences: int

    def table(self, *groups: str) -> pd.DataFrame:
        """Return the terms of these groups, in the first phase if there are two."""
        chosen = self.terms[self.terms.group.isin(groups) & (self.terms.phase == 1)]
        return chosen.drop(columns="phase").reset_index(drop=True)

    def changes(self) -> pd.DataFrame:
        """Return how each term changes in the second phase, the clearest first."""
        changes = self.terms[self.terms.phase == 2].sort_values("odds_ratio", ascending=False, kind="stable")
        return changes.drop(
            columns=["phase", "sign", "prior_odds", "posterior_odds", "at_least_weak"]
        ).reset_index(drop=True)

    def links(self) -> pd.DataFrame:
        """Return the posterior and the evidence of each expected link, from taxa and from covariates."""
        return self.table("links", "covariates").drop(columns=["group", "lag"])

    def diagnostics(self, max_r_hat: float = MAX_R_HAT) -> dict[str, float]:
        """Return the sampler's worst diagnostics, and whether they are good enough to trust.

        They are the number of `divergences`, and the `largest_r_hat` and `least_ess` (effective sample size)
        of any coefficient or process SD.
        """
        both = pd.concat([self.terms, self.process_noise])
        r_hat, ess = both.r_hat.max(skipna=False), both.ess.min(skipna=False)
        trusted = bool(
            self.divergences == 0 and r_hat <= max_r_hat and ess >= MIN_ESS_PER_CHAIN * self.chains
        )
        return {"divergences": self.divergences, "largest_r_hat": r_hat, "least_ess": ess, "trusted": trusted}

    def summary(self) -> pd.DataFrame:
        """Return one row that holds both kinds of r squared, and the diagnostics."""
        r_squared = {"r_squared": self.r_squared(), "r_squared_pooled": self.r_squared(centred=False)}
        return pd.DataFrame([r_squared | self.diagnostics()])

    def abundance(self) -> pd.DataFrame:
        """Return the survey, the true state with its 95% interval, and mu, by taxon and year.

        All are in the series' own units.
        """
        web, centres = self.web, self.web.log_centres()
        states = self.states[:, web.depth :] + centres.to_numpy()
        median, lower, upper = np.quantile(states, [0.5, *INTERVAL], axis=0)
        observed = web.log_abundance().loc[web.fitted_years]
        logs = {"observed": observed, "state": median, "lower": lower, "upper": upper}
        return by_taxon_and_year(web.taxa, web.fitted_years, logs | {"expected": self.expected + centres})

    def r_squared(self, centred: bool = True) -> float:
        """Return the squared correlation of z and mu over all taxa and years.

        This is the measure of Mac Nally et al. (2010), p. 1423. Unless each taxon is `centred`, differences
        between taxa in their mere units count as explained.
        """
        observed = self.web.log_abundance().loc[self.web.fitted_years].to_numpy()
        centres, seen = self.web.log_centres().to_numpy(), ~np.isnan(observed)
        expected = self.expected.to_numpy()
        z, mu = (observed - centres, expected) if centred else (observed, expected + centres)
        return float(np.corrcoef(z[seen], mu[seen])[0, 1] ** 2)


def by_taxon_and_year(taxa: list[str], years: pd.Index, logs: dict[str, np.ndarray]) -> pd.DataFrame:
    """Return one tidy table of abundance, from named (years, taxa) arrays of its logarithm."""
    index = pd.MultiIndex.from_product([taxa, years], names=["taxon", "year"])
    columns = {name: np.exp(np.asarray(values)).T.ravel() for name, values in logs.items()}
    return pd.DataFrame(columns, index).reset_index()


def fit_web(
    web: Web,
    *,
    draws: int = 1000,
    seed: int = 1,
    chains: int = 4,
    groups: Collection[str] = GROUPS,
    ricker: bool = False,
    phase_two_from: int | None = None,
    trend: bool = True,
) -> WebFit:
    """Return a sample of a food web's posterior (Mac Nally et al. 2010, Eqs. 6 and 7).

    It needs the `foodweb` extra.

    Parameters
    ----------
    web : Web
        The series and the expected links.
    draws : int, default 1000
        The draws that each chain keeps. It first warms up for a third as many.
    seed, chains : int
        The seed of the random numbers, and the number of chains.
    groups : collection of str
        Those of GROUPS that the model keeps; by default all.
    ricker : bool, default False
        Whether density dependence has the Ricker form, in place of the Gompertz.
    phase_two_from : int, optional
        The year from which every coefficient may have another value.
    trend : bool, default True
        Without it, each taxon's growth rate is a constant.

    Returns
    -------
    WebFit
        The draws, with each term's interval, evidence and diagnostics.
    """
    from piscivore.model.food_web import sampler  # here, because it needs the extra

    terms = list_terms(web, phase_two_from)
    years = web.fitted_years
    design = build_design(web, terms, groups, ricker, trend)
    errors = web.standard_covariate_errors().loc[years].to_numpy(float)
    anchor, spread, anchored = _anchor_states(web, ricker)
    given = yearly_conditions(web, years, phase_two_from)
    inputs = sampler.Inputs(
        anchor,
        spread,
        anchored,
        given,
        covariate_errors=errors if errors.any() else None,
        sign=terms.sign.map(SIGNS).to_numpy(float),
        prior_sd=terms.prior_sd.to_numpy(),
        axes=_uncorrelated_axes(terms, design, anchor, given),
    )
    found = sampler.sample(inputs, design, chains, draws, seed)
    pooled = {name: np.concatenate(found[name]) for name in ("coefficients", "process_sd", "states")}
    kept = design.acts_on.any(axis=1)
    terms = terms[kept].drop(columns="prior_sd").reset_index(drop=True)
    terms = terms.assign(**_summary(pooled["coefficients"][:, kept]))
    terms = terms.join(weigh_evidence(pooled["coefficients"][:, kept], terms.sign))
    noise = pd.DataFrame({"taxon": web.taxa, **_summary(pooled["process_sd"])})
    return WebFit(
        web,
        design,
        phase_two_from,
        terms=terms.assign(**sampler.diagnose(found["coefficients"][..., kept])),
        process_noise=noise.assign(**sampler.diagnose(found["process_sd"])),
        expected=pd.DataFrame(found["expected"].mean(axis=0), years, web.taxa),
        chains=chains,
        divergences=int(found["diverging"].sum()),
        **pooled,
    )


def _anchor_states(web: Web, ricker: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return where each state is anchored, how far it strays, and whether the anchor is information.

    Each is (years before the first + fitted years, taxa).

    The lags reach back before the first year. Those states get a normal prior at the taxon's first
    observation, as wide as its whole series. The Ricker form takes their exponential, which the sampler
    cannot follow so far, and so there they are only as wide as the first year's own state.
    """
    observed = (web.log_abundance() - web.log_centres()).loc[web.fitted_years]
    anchor = observed.interpolate(limit_direction="both")
    spread = web.log_errors().loc[web.fitted_years].where(observed.notna(), _FREE_STATE_SPREAD)
    before = (web.depth, len(web.taxa))
    return (
        np.vstack([np.broadcast_to(anchor.iloc[0], before), anchor]),
        np.vstack([np.broadcast_to(spread.iloc[0] if ricker else observed.std(), before), spread]),
        np.vstack([np.ones(before, bool), observed.notna()]),
    )


def _uncorrelated_axes(
    terms: pd.DataFrame, design: Predictors, states: np.ndarray, given: Conditions
) -> np.ndarray:
    """Return a square root of the coefficients' covariance in a plain regression on the surveys.

    Along these axes the posterior is nearly round, so that the sampler needs far fewer steps.
    """
    sign = terms.sign.map(SIGNS).to_numpy(float)
    depth = len(states) - len(given.time)
    past = [states[depth - lag : -lag] for lag in range(1, depth + 1)]
    # Each term alone, in the direction in which the sampler takes it, and then none.
    alone = np.eye(len(terms) + 1, len(terms)) * np.where(sign == 0, 1, sign)
    means = expected_log_abundance(design, alone, past, given)
    slopes = (means[:-1] - means[-1]).reshape(len(terms), -1) / _PROCESS_SD
    prior = np.diag(np.where(sign == 0, terms.prior_sd, _SIGNED_SD) ** -2.0)
    return np.linalg.cholesky(np.linalg.inv(slopes @ slopes.T + prior))


def _summary(draws: np.ndarray) -> dict[str, np.ndarray]:
    """Return the mean, SD and 95% limits of each column of the draws."""
    lower, upper = np.quantile(draws, INTERVAL, axis=0)
    return {"mean": draws.mean(axis=0), "sd": draws.std(axis=0, ddof=1), "lower": lower, "upper": upper}
