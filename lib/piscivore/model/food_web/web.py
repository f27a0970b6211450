"""A food web's yearly series and expected links, and the scales on which they are modelled."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

SIGNS = {"positive": 1, "negative": -1, "unknown": 0}


@dataclass(frozen=True)
class Web:
    """Each frame of series has a row for every year, without a gap, and NaN where nothing is known."""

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
        return list(self.abundance.columns)

    @property
    def fitted_years(self) -> pd.Index:
        return self.abundance.loc[: self.last_fitted_year].index

    @property
    def forecast_years(self) -> pd.Index:
        return self.abundance.loc[self.last_fitted_year + 1 :].index

    @property
    def depth(self) -> int:
        """The most years that any taxon looks back."""
        return max(self.lags.values())

    def log_abundance(self) -> pd.DataFrame:
        """z = ln n. A zero catch has no logarithm, and counts as missing."""
        return np.log(self.abundance.where(self.abundance > 0))

    def log_centres(self) -> pd.Series:
        return self.log_abundance().loc[self.fitted_years].mean()

    def log_errors(self) -> pd.DataFrame:
        """SE(ln n) = SE(n) / n (Mac Nally et al. 2010, p. 1422).

        A year without a standard error takes the taxon's median; a taxon without any is taken as exact.
        """
        errors = self.abundance_se / self.abundance.where(self.abundance > 0)
        return errors.fillna(errors.loc[self.fitted_years].median()).fillna(0.0)

    def standard_covariates(self) -> pd.DataFrame:
        """c' = (c - mean) / SD (Mac Nally et al. 2010, p. 1423), with missing values filled.

        A gap between fitted years is interpolated, and any other missing value is the mean. The filling
        sees the covariate alone, so the responses cannot bend it: the purpose of the paper's cut().
        """
        fitted = self.covariates.loc[self.fitted_years]
        known = self.covariates.fillna(fitted.interpolate(limit_area="inside"))
        return ((known - fitted.mean()) / fitted.std()).fillna(0.0)

    def standard_covariate_errors(self) -> pd.DataFrame:
        """zeta = SE / SD (Mac Nally et al. 2010, p. 1423); zero if not given, or the value is filled."""
        errors = self.covariates_se.where(self.covariates.notna())
        return (errors / self.covariates.loc[self.fitted_years].std()).fillna(0.0)

    def standard_time(self) -> pd.Series:
        """The year, standardised like a covariate. The paper does not say how it scaled time."""
        years = self.abundance.index.to_series()
        return (years - years.loc[self.fitted_years].mean()) / years.loc[self.fitted_years].std()

    def coverage(self) -> pd.DataFrame:
        """For each series: its role, and how many of the fitted years it has."""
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
        """This web with one more covariate, linked to each of `targets`."""
        links = pd.DataFrame({"source": name, "target": targets, "sign": sign})
        return replace(
            self,
            covariates=self.covariates.assign(**{name: by_year}),
            covariates_se=self.covariates_se.assign(**{name: np.nan}),
            links=pd.concat([self.links, links], ignore_index=True),
        )
