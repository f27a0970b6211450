"""The Monte Carlo, and its results as tidy tables."""

from collections.abc import Collection
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from piscivore.files.problems import InputError, Problem
from piscivore.model.ensemble import Eaten
from piscivore.model.intervals import interval, percent_per_decade, simulation_error
from piscivore.model.trends import linear_trends
from piscivore.settings.study import Study
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.periods import KEY
from piscivore.study.predators.population import ALL_PREY, PREY_FISH, complete_years
from piscivore.study.uncertainty.errors import StudyErrors, study_errors
from piscivore.study.uncertainty.layout import GROUP_YEAR, OF, Layout
from piscivore.study.uncertainty.workers import Progress, run_blocks, terminal_progress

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


TOTAL = "total"
_MOST_KEPT_VALUES = 100_000_000


@dataclass(frozen=True)
class Draws:
    """What one fish and the population ate in every draw."""

    layout: Layout
    errors: StudyErrors
    eaten: Eaten

    def __len__(self) -> int:
        return len(self.eaten.one_fish_g)

    def one_fish(self) -> Quantities:
        """Grams eaten by one fish of each cohort in each year, `of` all prey and of prey fish."""
        rows = self.layout.cohort_years.merge(pd.DataFrame({"of": OF}), how="cross")
        eat_fish = [name for name in self.layout.study.predators if self.layout.headline(name) == PREY_FISH]
        both = Quantities(rows, *self._columns("one_fish_g"), "g")
        return both.where((rows["of"] == ALL_PREY) | rows["predator"].isin(eat_fish))

    def population(self) -> Quantities:
        """Kilograms of each prey, and in total, eaten in each year by the cohorts that have a number."""
        by_prey = self._by_group_and_prey()
        both = by_prey.beside(by_prey.assign(prey=TOTAL))
        return both.summed(["predator", "year", "prey"]).by_year()

    def groups(self) -> Quantities:
        """Kilograms eaten by each group, `of` all prey and of prey fish, in years with all its cohorts."""
        counted = self.layout.numbers.dropna(subset="number")
        whole = complete_years(counted, ["predator", "group"])[GROUP_YEAR].drop_duplicates()
        by_prey = self._by_group_and_prey()
        by_prey = by_prey.where(by_prey.rows.merge(whole, how="left", indicator=True)["_merge"] == "both")
        fish = by_prey.where(by_prey.rows["prey"].isin(self.layout.study.prey_fish))
        both = by_prey.assign(of=ALL_PREY).beside(fish.assign(of=PREY_FISH))
        return both.summed(["predator", "group", "of", "year"]).by_year()

    def failures(self) -> pd.DataFrame:
        """How often each stanza failed, by cause, the commonest first."""
        found = sorted(self.eaten.failures.items(), key=lambda item: (-item[1], item[0]))
        table = self.layout.schedule.periods.loc[[period for (period, _), _ in found], KEY]
        table = table.assign(status=[cause for (_, cause), _ in found], draws=[count for _, count in found])
        return table.assign(percent_of_draws=100 * table["draws"] / len(self)).reset_index(drop=True)

    def headline(self, quantities: Quantities) -> Quantities:
        """Of the rows `of` all prey and of prey fish, those of each predator's `Layout.headline`."""
        headline = {name: self.layout.headline(name) for name in self.layout.study.predators}
        return quantities.where(quantities.rows["of"] == quantities.rows["predator"].map(headline))

    @property
    def counted(self) -> bool:
        """Whether any cohort has a number."""
        return not self.layout.group_years.empty

    @property
    def fits(self) -> int:
        return len(self) * len(self.layout.schedule.stanza_table)

    def _columns(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        estimate, draws = getattr(self.layout.estimate, name), getattr(self.eaten, name)
        return estimate.ravel(), draws.reshape(len(self), estimate.size)

    def _by_group_and_prey(self) -> Quantities:
        layout = self.layout
        rows = layout.group_years.merge(pd.DataFrame({"prey": layout.schedule.prey}), how="cross")
        eats = {name: layout.prey_of(name) for name in rows["predator"].unique()}
        eaten = np.array([eats[name] for name in layout.group_years["predator"]], dtype=bool).ravel()
        return Quantities(rows, *self._columns("population_kg"), "kg").where(eaten)


def run_draws(
    study: Study,
    draws: int | None = None,
    executor: Executor | None = None,
    progress: Progress = terminal_progress,
) -> Draws:
    """Run the whole study `draws` times, each with drawn inputs and with p fitted again.

    The draws run on `executor` if one is given, and else where the study's settings say. The result depends
    on the study's seed, and on nothing about the workers. A script that uses local workers must start them
    under `if __name__ == "__main__":`.
    """
    layout = Layout(study, build_schedule(study))
    return redrawn(
        layout, study_errors(layout), study.uncertainty.draws if draws is None else draws, executor, progress
    )


def redrawn(
    layout: Layout,
    errors: StudyErrors,
    draws: int,
    executor: Executor | None = None,
    progress: Progress = terminal_progress,
    only: Collection[str] | None = None,
) -> Draws:
    """As `run_draws`. With `only`, just the errors of those names are drawn."""
    study, ensemble, every = layout.study, layout.ensemble, range(draws)
    most = _MOST_KEPT_VALUES // (layout.estimate.one_fish_g.size + layout.estimate.population_kg.size)
    if not 0 < len(every) <= most:
        what = f"This study can keep the results of 1 to {most:,} draws, not of {every.stop:,}."
        raise InputError(Problem(*study.locate("uncertainty", "draws"), what, "Change the number of draws."))
    blocks = [every[first : first + ensemble.block] for first in every[:: ensemble.block]]
    drawn = [error for error in errors.errors if only is None or error.name in only]
    run = partial(ensemble.draw, drawn, study.seed)
    return Draws(layout, errors, run_blocks(study, run, blocks, executor, progress))
