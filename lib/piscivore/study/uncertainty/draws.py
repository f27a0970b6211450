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
from piscivore.study.uncertainty.shared_draws import shared
from piscivore.study.uncertainty.workers import Progress, run_blocks, terminal_progress

SURVIVES, LOST, NO_TREND = "survives", "lost in the errors", "no clear trend"
TOTAL = "total"
_MOST_KEPT_VALUES = 100_000_000


@dataclass(frozen=True)
class Quantities:
    """Quantities are results of a study, each with its point estimate and its value in every draw.

    `rows` has a row of labels for each quantity, `values` is (draws, quantities), and `unit` is g or kg.
    """

    rows: pd.DataFrame
    estimate: np.ndarray
    values: np.ndarray
    unit: str

    def where(self, keep: pd.Series | np.ndarray) -> "Quantities":
        """Return the quantities for which `keep` is true."""
        return self._take(np.flatnonzero(keep))

    def by_year(self) -> "Quantities":
        """Return the quantities with each predator's in order of year, and the predators as they came."""
        ordered = self.rows.assign(predator=pd.factorize(self.rows["predator"])[0])
        return self._take(ordered.sort_values(["predator", "year"], kind="stable").index.to_numpy())

    def assign(self, **labels: str) -> "Quantities":
        """Return the same quantities with these label columns added or replaced."""
        return replace(self, rows=self.rows.assign(**labels))

    def beside(self, other: "Quantities") -> "Quantities":
        """Return these quantities followed by `other`, which must come from the same draws."""
        rows = pd.concat([self.rows, other.rows], ignore_index=True)
        estimate = np.r_[self.estimate, other.estimate]
        values = np.hstack([self.values, other.values])
        return Quantities(rows, estimate, values, self.unit)

    def summed(self, by: list[str]) -> "Quantities":
        """Return the sum of the quantities that share the labels `by`.

        They are summed within each draw, since the limits of a sum are not the sum of the limits.
        """
        row = self.rows.groupby(by, dropna=False, sort=False).ngroup().to_numpy()
        rows = self.rows[by].drop_duplicates(ignore_index=True)
        estimate = np.zeros(len(rows))
        values = np.zeros((len(rows), len(self.values)), self.values.dtype)
        np.add.at(estimate, row, self.estimate)
        np.add.at(values, row, self.values.T)
        return Quantities(rows, estimate, values.T, self.unit)

    def yearly_mean(self, by: list[str]) -> "Quantities":
        """Return the mean over years of the quantities that share the labels `by`, within each draw.

        Only years with a point estimate count, and the new label `years` says how many they are.
        """
        known = self.where(np.isfinite(self.estimate))
        total = known.summed(by)
        years = known.rows.groupby(by, dropna=False, sort=False).size().to_numpy()
        return Quantities(
            total.rows.assign(years=years), total.estimate / years, total.values / years, self.unit
        )

    def intervals(self) -> pd.DataFrame:
        """Return a row for each quantity, with its median, 95% limits and point estimate.

        The column `draws` counts the draws in which none of its fits failed.
        """
        median, lower, upper = interval(self.values)
        columns = {"median": median, "lower": lower, "upper": upper, "estimate": self.estimate}
        table = self.rows.assign(
            **{f"{name}_{self.unit}": _rounded(values) for name, values in columns.items()}
        )
        return table.assign(draws=np.isfinite(self.values).sum(axis=0))

    def trends(self, by: list[str]) -> pd.DataFrame:
        """Return the trend, in percent a decade, of each series of years that shares the labels `by`.

        Its limits combine two independent things: the scatter between years, and the spread of the slope
        among the draws. `verdict` says whether a trend in the point estimates survives them.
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
        """Return `intervals` as they stood at `steps` even stages of the run, marked by `after_draws`."""
        counts = np.unique(np.linspace(0, len(self.values), steps + 1)[1:].round().astype(int).clip(min=1))
        return pd.concat(
            [
                replace(self, values=self.values[:count]).intervals().assign(after_draws=count)
                for count in counts
            ],
            ignore_index=True,
        )

    def simulation_error(self) -> float:
        """Return how far another seed would move a limit, as a share of its interval's width.

        It is the root mean square over the quantities that vary.
        """
        errors = simulation_error(self.values)
        return float(np.sqrt(np.mean(errors[errors > 0] ** 2))) if (errors > 0).any() else 0.0

    def _take(self, columns: np.ndarray) -> "Quantities":
        """Return the quantities at these positions, in this order."""
        rows = self.rows.iloc[columns].reset_index(drop=True)
        return Quantities(rows, self.estimate[columns], self.values[:, columns], self.unit)


def _rounded(values: np.ndarray) -> np.ndarray:
    """Return the values rounded to the seven significant digits that the draws keep."""
    return np.array([float(f"{value:.7g}") for value in values])


@dataclass(frozen=True)
class Draws:
    """The draws hold what one fish and the population ate in every run of a study with drawn inputs."""

    layout: Layout
    errors: StudyErrors
    eaten: Eaten

    def __len__(self) -> int:
        """Return the number of draws."""
        return len(self.eaten.one_fish_g)

    def one_fish(self) -> Quantities:
        """Return the grams that one fish of each cohort eats in each year, `of` all prey and prey fish."""
        rows = self.layout.cohort_years.merge(pd.DataFrame({"of": OF}), how="cross")
        eat_fish = [name for name in self.layout.study.predators if self.layout.headline(name) == PREY_FISH]
        both = Quantities(rows, *self._columns("one_fish_g"), "g")
        return both.where((rows["of"] == ALL_PREY) | rows["predator"].isin(eat_fish))

    def population(self) -> Quantities:
        """Return the kg of each prey, and in `total`, that each predator's counted cohorts eat by year."""
        by_prey = self._by_group_and_prey()
        both = by_prey.beside(by_prey.assign(prey=TOTAL))
        return both.summed(["predator", "year", "prey"]).by_year()

    def groups(self) -> Quantities:
        """Return the kg that each group eats, `of` all prey and prey fish, in years with all its cohorts."""
        counted = self.layout.numbers.dropna(subset="number")
        whole = complete_years(counted, ["predator", "group"])[GROUP_YEAR].drop_duplicates()
        by_prey = self._by_group_and_prey()
        by_prey = by_prey.where(by_prey.rows.merge(whole, how="left", indicator=True)["_merge"] == "both")
        fish = by_prey.where(by_prey.rows["prey"].isin(self.layout.study.prey_fish))
        both = by_prey.assign(of=ALL_PREY).beside(fish.assign(of=PREY_FISH))
        return both.summed(["predator", "group", "of", "year"]).by_year()

    def failures(self) -> pd.DataFrame:
        """Return a row for each stanza and cause of failure, with how many draws had it, commonest first."""
        found = sorted(self.eaten.failures.items(), key=lambda item: (-item[1], item[0]))
        table = self.layout.schedule.periods.loc[[period for (period, _), _ in found], KEY]
        table = table.assign(status=[cause for (_, cause), _ in found], draws=[count for _, count in found])
        return table.assign(percent_of_draws=100 * table["draws"] / len(self)).reset_index(drop=True)

    def headline(self, quantities: Quantities) -> Quantities:
        """Return only the quantities `of` prey fish, or of all prey for a predator that eats no prey fish."""
        headline = {name: self.layout.headline(name) for name in self.layout.study.predators}
        return quantities.where(quantities.rows["of"] == quantities.rows["predator"].map(headline))

    @property
    def counted(self) -> bool:
        """Return whether any cohort has a number."""
        return not self.layout.group_years.empty

    @property
    def fits(self) -> int:
        """Return the number of stanzas that were run, over all draws."""
        return len(self) * len(self.layout.schedule.stanza_table)

    def _columns(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """Return the field `name` of `Eaten`, flattened: its point estimates, and its (draws, quantities)."""
        estimate, draws = getattr(self.layout.estimate, name), getattr(self.eaten, name)
        return estimate.ravel(), draws.reshape(len(self), estimate.size)

    def _by_group_and_prey(self) -> Quantities:
        """Return the kg that each group eats in each year of each prey in its predator's diet."""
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
    """Run a study's predators many times, each time with drawn inputs and with p fitted again.

    Parameters
    ----------
    study : Study
        A study with predators. Its `uncertainty` section says how far each input may err.
    draws : int, optional
        The number of runs. The default is the study's `uncertainty.draws`.
    executor : concurrent.futures.Executor, optional
        Where the draws run. By default they run where the study's settings say.
    progress : callable, optional
        Takes the blocks of draws as they finish and the number of blocks, and yields the same blocks.
        The default shows a bar on a terminal.

    Returns
    -------
    Draws
        What was eaten in every draw. Its `one_fish()` is in grams for each cohort and year, and its
        `population()` and `groups()` are in kilograms for each year. Each has `intervals()`, which gives
        a table of medians and 95% limits.

    Raises
    ------
    InputError
        If there are no draws or too many to keep, or if the study's Dask scheduler cannot be used.

    Notes
    -----
    This is a Monte Carlo simulation. The result depends on the study's seed, and on nothing about the
    workers. A script that uses local workers must start them under `if __name__ == "__main__":`.
    """
    return draws_of(Layout(study, build_schedule(study)), draws, executor, progress)


def draws_of(
    layout: Layout,
    draws: int | None = None,
    executor: Executor | None = None,
    progress: Progress = terminal_progress,
) -> Draws:
    """Return what `run_draws` does, for a study that is already laid out."""
    if draws is None:
        draws = layout.study.uncertainty.draws
    return redrawn(layout, study_errors(layout), draws, executor, progress)


def redrawn(
    layout: Layout,
    errors: StudyErrors,
    draws: int,
    executor: Executor | None = None,
    progress: Progress = terminal_progress,
    only: Collection[str] | None = None,
) -> Draws:
    """Return `draws` runs of a study that is already laid out, each with its `errors` drawn anew.

    With `only`, just the errors of those names are drawn. `executor` and `progress` are passed to
    `run_blocks`. Raises InputError if there are no draws, or too many to keep.
    """
    study = layout.study
    ensemble = layout.ensemble
    every = range(draws)
    most = _MOST_KEPT_VALUES // (layout.estimate.one_fish_g.size + layout.estimate.population_kg.size)
    if not 0 < len(every) <= most:
        what = f"This study can keep the results of 1 to {most:,} draws, not of {every.stop:,}."
        raise InputError(Problem(*study.locate("uncertainty", "draws"), what, "Change the number of draws."))
    blocks = [every[first : first + ensemble.block] for first in every[:: ensemble.block]]
    drawn = [error for error in errors.errors if only is None or error.name in only]
    run = partial(ensemble.draw, drawn, study.seed)
    draw = partial(run_blocks, study, run, blocks, executor, progress)
    return Draws(
        layout, errors, shared((ensemble, drawn, study.seed, draws), draw) if only is None else draw()
    )
