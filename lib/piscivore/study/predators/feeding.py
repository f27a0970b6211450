"""A schedule run through the engine, and its results as tidy tables."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from piscivore.model.budget import Budget, simulate
from piscivore.model.fitting import fit_p
from piscivore.model.stanzas import Stanzas
from piscivore.model.status import OK, Outcome
from piscivore.study.predators.periods import KEY, LABELS
from piscivore.study.predators.schedule import Daily, Schedule


@dataclass(frozen=True)
class Feeding:
    """How one fish of each period fed and grew. The results of a stanza that failed are NaN."""

    schedule: Schedule
    budget: Budget
    outcomes: pd.DataFrame
    """The `status` and `explanation` of each stanza."""

    @cached_property
    def consumption_g(self) -> Daily:
        """Grams eaten, by day and period."""
        return self.schedule.by_period(self.budget.consumption_g)

    @cached_property
    def weight_g(self) -> Daily:
        """The weight at the start of the day, by day and period."""
        return self.schedule.by_period(self.budget.weight_g)

    @property
    def prey_consumption_g(self) -> Daily:
        """Grams eaten, by prey, day and period."""
        return self.schedule.diet_share * self.consumption_g

    def p_values(self) -> pd.DataFrame:
        """A row for each period. Weights that were not given are the simulated ones."""
        periods, first_day = self.schedule.periods, self.schedule.first_day
        stanza, days = periods["stanza"].to_numpy(), periods["days"].to_numpy()
        outcomes = self.outcomes.loc[stanza].reset_index(drop=True)
        start_g, end_g = (
            self.budget.weight_g[first_day, stanza],
            self.budget.weight_g[first_day + days, stanza],
        )
        # A target that was met is shown as it was given, without the last digits of the fit.
        met = np.isclose(end_g, periods["end_weight_g"], rtol=1e-8, atol=0)
        p = self.schedule.by_period(self.budget.p).sum(axis=0) / days
        table = periods[KEY].assign(
            start_weight_g=start_g,
            end_weight_g=np.where((outcomes["status"] == OK) & ~met, end_g, periods["end_weight_g"]),
            p=p,
            status=outcomes["status"],
            note=outcomes["explanation"].mask(
                p > 1, "p is above 1: more than this fish is thought able to eat."
            ),
        )
        return table.join(periods[["group", "sex", "days"]])

    def individual_consumption(self) -> pd.DataFrame:
        """Grams of each prey eaten by one fish in each period, and on its average day."""
        eaten_g = self.prey_consumption_g.sum(axis=1)
        return self.by_prey(
            consumption_g=eaten_g, consumption_g_day=eaten_g / self.schedule.periods["days"].to_numpy()
        )

    def by_prey(self, **columns: Daily) -> pd.DataFrame:
        """Arrays of (prey, periods) as a table with a row for each period and each prey of its predator."""
        periods, prey = self.schedule.periods, self.schedule.prey
        table = periods.loc[periods.index.repeat(len(prey)), LABELS].assign(
            prey=np.tile(prey, len(periods)), **{name: values.T.ravel() for name, values in columns.items()}
        )
        eaten = pd.Series(self.schedule.diet_share.any(axis=1).T.ravel(), table.index)
        keep = eaten.groupby([table["predator"], table["prey"]]).transform("any")
        return table.loc[keep.to_numpy(), [*KEY, "prey", *columns, "group", "sex"]].reset_index(drop=True)

    def totals(self, fish: list[str]) -> pd.DataFrame:
        """A row for each period: all that one fish ate, how much of it was `fish`, and what became of it."""
        schedule, fitted = self.schedule, self.p_values()
        days, eaten_g = schedule.periods["days"], self.consumption_g.sum(axis=0)
        table = schedule.periods[[*LABELS, "days"]].assign(
            p=fitted["p"],
            temperature_c=(schedule.temperature_c * schedule.running).sum(axis=0) / days,
            mean_weight_g=self.weight_g.sum(axis=0) / days,
            growth_g=fitted["end_weight_g"] - fitted["start_weight_g"],
            consumption_g=eaten_g,
            consumption_g_day=eaten_g / days,
        )
        table["conversion_efficiency"] = table["growth_g"] / table["consumption_g"].where(eaten_g > 0)
        if fish:
            table["fish_consumption_g"] = self.prey_consumption_g[np.isin(schedule.prey, fish)].sum(
                axis=(0, 1)
            )
        return table

    def daily(self) -> pd.DataFrame:
        """A row for each day of each period, with every term of the energy budget in joules."""
        schedule = self.schedule
        return schedule.by_day(
            temperature_c=schedule.temperature_c,
            prey_energy_j_g=schedule.diet_energy_j_g,
            predator_energy_j_g=schedule.by_period(self.budget.predator_energy_j_g),
            weight_g=self.weight_g,
            p=schedule.by_period(self.budget.p),
            consumption_g=self.consumption_g,
            **{f"{term}_j": schedule.by_period(joules) for term, joules in self.budget.energy_j.items()},
        )

    def growth(self) -> pd.DataFrame:
        """A row for each stanza. Its end weight is the one observed, or else the one that feeding gave."""
        stanzas = self.schedule.stanza_table
        table = stanzas[[*LABELS, "days", "start_weight_g", "end_weight_g"]].copy()
        simulated = (stanzas["basis"] != "end_weight_g").to_numpy()
        table.loc[simulated, "end_weight_g"] = self.budget.end_weight_g[simulated]
        table["growth_g"] = table["end_weight_g"] - table["start_weight_g"]
        return table.assign(growth_g_day=table["growth_g"] / table["days"]).reset_index(drop=True)

    def stanza_means(self) -> pd.DataFrame:
        """A row for each stanza, under the labels of its first period."""
        table, stanzas = self.schedule.stanza_table, self.budget.stanzas
        return table[[*LABELS, "start_weight_g"]].assign(
            p=self.budget.mean_p,
            growth_g_day=(self.budget.end_weight_g - stanzas.start_weight_g) / stanzas.days,
            temperature_c=(stanzas.temperature_c * stanzas.running()).sum(axis=0) / stanzas.days,
        )


def fit_schedule(schedule: Schedule) -> Feeding:
    """Find each stanza's p, or take the one given, and run it day by day."""
    stanzas, table = schedule.stanzas(), schedule.stanza_table
    given = schedule.by_stanza(schedule.given)[: stanzas.longest]
    outcomes = pd.DataFrame({"status": OK, "explanation": ""}, index=table.index)
    daily_p = np.zeros(given.shape)
    for basis, its in table.groupby("basis"):
        columns = its.index.to_numpy()
        batch = stanzas.take(columns)
        outcome, daily_p[: batch.longest, columns] = _daily_p(batch, str(basis), its, given[:, columns])
        for failed in np.flatnonzero(~outcome.ok).tolist():
            start = its["start_date"].iloc[failed].date() if pd.notna(its["year"].iloc[failed]) else 1
            outcomes.loc[columns[failed]] = outcome.status[failed], outcome.explain(failed, start)
            daily_p[:, columns[failed]] = np.nan
    return Feeding(schedule, simulate(stanzas, p=daily_p), outcomes)


def _daily_p(stanzas: Stanzas, basis: str, table: pd.DataFrame, given: Daily) -> tuple[Outcome, Daily]:
    if basis in ("end_weight_g", "consumption_g"):
        fit = fit_p(stanzas, **{basis: table[basis].to_numpy()})
        return fit, fit.p
    amount: dict[str, Any] = {"ration_share": given / 100} if basis == "ration_percent" else {basis: given}
    budget = simulate(stanzas, **amount)
    return budget, budget.p
