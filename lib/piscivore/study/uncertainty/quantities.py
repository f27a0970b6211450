"""Labelled results with a value in every draw: their intervals, trends and convergence."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from piscivore.model.intervals import interval, percent_per_decade, simulation_error
from piscivore.model.trends import linear_trends

SURVIVES, LOST, NO_TREND = "survives", "lost in the errors", "no clear trend"


@dataclass(frozen=True)
class Quantities:
    """A row of labels for each quantity, its point estimate, and its values as (draws, quantities)."""

    rows: pd.DataFrame
    estimate: np.ndarray
    values: np.ndarray
    unit: str

    def where(self, keep: pd.Series | np.ndarray) -> "Quantities":
        return self._take(np.flatnonzero(keep))

    def by_year(self) -> "Quantities":
        """Each predator's rows in order of year, with the predators as they came."""
        ordered = self.rows.assign(predator=pd.factorize(self.rows["predator"])[0])
        return self._take(ordered.sort_values(["predator", "year"], kind="stable").index.to_numpy())

    def assign(self, **labels: str) -> "Quantities":
        return replace(self, rows=self.rows.assign(**labels))

    def beside(self, other: "Quantities") -> "Quantities":
        rows = pd.concat([self.rows, other.rows], ignore_index=True)
        estimate, values = np.r_[self.estimate, other.estimate], np.hstack([self.values, other.values])
        return Quantities(rows, estimate, values, self.unit)

    def summed(self, by: list[str]) -> "Quantities":
        """Sums within each draw, since the limits of a sum are not the sum of the limits."""
        row = self.rows.groupby(by, dropna=False, sort=False).ngroup().to_numpy()
        rows = self.rows[by].drop_duplicates(ignore_index=True)
        estimate, values = np.zeros(len(rows)), np.zeros((len(rows), len(self.values)), self.values.dtype)
        np.add.at(estimate, row, self.estimate)
        np.add.at(values, row, self.values.T)
        return Quantities(rows, estimate, values.T, self.unit)

    def yearly_mean(self, by: list[str]) -> "Quantities":
        """Means within each draw, over the years that have a point estimate."""
        known = self.where(np.isfinite(self.estimate))
        total = known.summed(by)
        years = known.rows.groupby(by, dropna=False, sort=False).size().to_numpy()
        return Quantities(
            total.rows.assign(years=years), total.estimate / years, total.values / years, self.unit
        )

    def intervals(self) -> pd.DataFrame:
        """The median, the 95% limits and the point estimate. `draws` counts those in which no fit failed."""
        columns = zip(
            ("median", "lower", "upper", "estimate"), (*interval(self.values), self.estimate), strict=True
        )
        table = self.rows.assign(**{f"{name}_{self.unit}": _rounded(values) for name, values in columns})
        return table.assign(draws=np.isfinite(self.values).sum(axis=0))

    def trends(self, by: list[str]) -> pd.DataFrame:
        """For each series of years: the point estimates' trend, with limits that hold two independent things.

        They are the scatter between years, and the spread of the slope among the draws.
        """
        known = self.where(np.isfinite(self.estimate) & self.rows["year"].notna())
        points = linear_trends(known.rows.assign(value=known.estimate.astype(float)), "value", by)
        spreads = []
        for series in range(len(points)):
            columns = known.rows.reset_index().merge(points.loc[[series], by].astype(known.rows[by].dtypes))
            slopes = percent_per_decade(columns["year"].to_numpy(float), known.values[:, columns["index"]])
            spreads.append([np.ptp(interval(slopes)[1:]) / 2, np.isfinite(slopes).sum()])
        of_inputs, draws = np.reshape(spreads, (-1, 2)).T
        change = points["change_percent_decade"].to_numpy(float)
        margin = np.hypot(points["upper_percent_decade"].to_numpy(float) - change, of_inputs)
        holds = np.abs(change) > margin
        return points[[*by, "years"]].assign(
            trend=points["trend"].where(holds, NO_TREND),
            change_percent_decade=change,
            lower_percent_decade=change - margin,
            upper_percent_decade=change + margin,
            verdict=np.select([points["trend"] == NO_TREND, holds], [NO_TREND, SURVIVES], LOST),
            draws=draws.astype(int),
        )

    def convergence(self, steps: int = 25) -> pd.DataFrame:
        """The intervals as they stood after ever more draws."""
        counts = np.unique(np.linspace(0, len(self.values), steps + 1)[1:].round().astype(int).clip(min=1))
        return pd.concat(
            [
                replace(self, values=self.values[:count]).intervals().assign(after_draws=count)
                for count in counts
            ],
            ignore_index=True,
        )

    def simulation_error(self) -> float:
        """How far another seed would move a limit (root mean square), as a share of its interval's width."""
        errors = simulation_error(self.values)
        return float(np.sqrt(np.mean(errors[errors > 0] ** 2))) if (errors > 0).any() else 0.0

    def _take(self, columns: np.ndarray) -> "Quantities":
        rows = self.rows.iloc[columns].reset_index(drop=True)
        return Quantities(rows, self.estimate[columns], self.values[:, columns], self.unit)


def _rounded(values: np.ndarray) -> np.ndarray:
    """To the seven digits that the draws keep."""
    return np.array([float(f"{value:.7g}") for value in values])
