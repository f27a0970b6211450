"""A schedule of all that the engine needs, and the tidy results of running it."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.model.budget import Budget, simulate
from piscivore.model.fitting import fit_p
from piscivore.model.species import Species
from piscivore.model.stanzas import OK, Growth, Outcome, Stanzas
from piscivore.study.calendar import as_dates
from piscivore.study.predators.periods import KEY, LABELS
from piscivore.study.predators.selection import period_dates

Daily = NDArray[np.float64]


@dataclass(frozen=True)
class Schedule:
    """This holds a study's periods and their daily inputs, as arrays of (days, periods) or (prey, days,
    periods).

    A period is one row of the result tables. Periods with the same `stanza` number follow one another and
    share one p. To ask "what if", change a field with `dataclasses.replace` and fit again.
    """

    periods: pd.DataFrame
    prey: tuple[str, ...]
    species: tuple[Species, ...]
    """The parameter sets; `periods["stage"]` says which is a period's."""
    temperature_c: Daily
    diet_share: Daily
    prey_energy_j_g: Daily
    indigestible_share: Daily
    body_energy_j_g: Daily
    """One more row than the others, for the end of the last day. NaN takes the species' own form."""
    spawn_share: Daily
    spawn_offset_g: Daily
    given: Daily
    """The p or ration of periods whose `basis` names one."""
    energy_to_weight: Growth
    waste_floor_c: float | None = None

    @property
    def diet_energy_j_g(self) -> Daily:
        """Return the diet's energy density by day and period (Loboschefsky et al. 2012, equation 5)."""
        return (self.diet_share * self.prey_energy_j_g).sum(axis=0)

    @cached_property
    def running(self) -> NDArray[np.bool_]:
        """Return whether each day lies within its period, as an array of (days, periods)."""
        return np.arange(len(self.temperature_c))[:, None] < self.periods["days"].to_numpy()

    @cached_property
    def stanza_table(self) -> pd.DataFrame:
        """Return a row for each stanza: the labels and start of its first period, and the targets of its
        last.
        """
        by_stanza = self.periods.sort_values("start_date", kind="stable").groupby("stanza")
        first, last = by_stanza.first(skipna=False), by_stanza.last(skipna=False)
        return first.assign(
            end_date=last["end_date"],
            end_weight_g=last["end_weight_g"],
            consumption_g=last["consumption_g"],
            days=by_stanza["days"].sum(),
        )

    @cached_property
    def first_day(self) -> NDArray[np.intp]:
        """Return the day of its stanza, from 0, on which each period starts."""
        in_order = self.periods.sort_values("start_date", kind="stable")
        return (in_order.groupby("stanza")["days"].cumsum() - in_order["days"]).sort_index().to_numpy()

    @cached_property
    def _origin(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Return two arrays of (days, stanzas): the day within a period, and the period, that each day is."""
        shape = self.stanza_table["days"].max() + 1, len(self.stanza_table)
        day, period = np.zeros(shape, np.intp), np.zeros(shape, np.intp)
        stanzas = self.periods["stanza"].to_numpy()
        days = self.periods["days"].to_numpy()
        for index in np.argsort(self.first_day, kind="stable"):
            first = self.first_day[index]
            stanza = stanzas[index]
            day[first:, stanza] = np.minimum(np.arange(shape[0] - first), days[index])
            period[first:, stanza] = index
        return day, period

    def by_stanza(self, daily: np.ndarray) -> np.ndarray:
        """Return an array of (..., days, periods) laid out as (..., days, stanzas)."""
        day, period = self._origin
        return daily[..., np.minimum(day, daily.shape[-2] - 1), period]

    def by_period(self, daily: Daily) -> Daily:
        """Return an array of (days, stanzas) laid out as (days, periods), with 0 past a period's end."""
        day = self.first_day + np.arange(len(self.running))[:, None]
        return np.where(
            self.running, daily[np.minimum(day, len(daily) - 1), self.periods["stanza"].to_numpy()], 0.0
        )

    def by_day(self, **columns: np.ndarray) -> pd.DataFrame:
        """Return arrays of (days, periods) as a table with a row a day. `day` counts within the model
        year.
        """
        period, day = np.nonzero(self.running.T)
        table = self.periods.loc[period, LABELS].reset_index(drop=True)
        dates = period_dates(self.periods)[day, period]
        return table.assign(
            date=dates,
            day=(dates - as_dates(self.periods["year_start"])[period]).astype(int) + 1,
            **{name: values[day, period] for name, values in columns.items()},
        )

    def stanzas(self) -> Stanzas:
        """Return the engine's inputs, with the periods of each stanza joined end to end."""
        return Stanzas(
            self.species,
            self.stanza_table["start_weight_g"],
            self.stanza_table["days"],
            temperature_c=self.by_stanza(self.temperature_c),
            prey_energy_j_g=self.by_stanza(self.diet_energy_j_g),
            predator_energy_j_g=self.by_stanza(self.body_energy_j_g),
            stage=self.by_stanza(self.periods["stage"].to_numpy()[None]),
            indigestible_share=self.by_stanza((self.diet_share * self.indigestible_share).sum(axis=0)),
            spawn_share=self.by_stanza(self.spawn_share),
            spawn_offset_g=self.by_stanza(self.spawn_offset_g),
            growth=self.energy_to_weight,
            waste_floor_c=self.waste_floor_c,
        )

    def part(self, keep: pd.Series) -> "Schedule":
        """Return the schedule of only those stanzas that have a period which `keep` marks True."""
        keep = self.periods["stanza"].isin(self.periods.loc[keep, "stanza"])
        periods = self.periods[keep].reset_index(drop=True)
        spare_days = self.periods["days"].max() - periods["days"].max()
        arrays: dict[str, Any] = {
            name: array[..., : array.shape[-2] - spare_days, keep.to_numpy()]
            for name, array in self.daily_inputs().items()
        }
        return replace(self, periods=periods.assign(stanza=pd.factorize(periods["stanza"])[0]), **arrays)

    def daily_inputs(self) -> dict[str, Daily]:
        """Return the fields that have a value for each day of each period, by name."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: array for name, array in values.items() if isinstance(array, np.ndarray)}

    def at_p(self, p: pd.Series | np.ndarray) -> "Schedule":
        """Return the schedule with p given instead of fitted: one value for each period, or for each day
        of each.
        """
        given = np.broadcast_to(np.asarray(p, dtype=float), self.given.shape)
        return replace(self, periods=self.periods.assign(basis="p"), given=given)

    def one_p_a_year(self) -> "Schedule":
        """Return the schedule with each cohort's seasons of a year joined into one stanza, where they
        meet.

        Only seasons that are fitted to an end weight are joined.
        """
        in_order = self.periods.sort_values("start_date", kind="stable")
        year = in_order.groupby(["predator", "cohort", "age", "year"], dropna=False)
        before = year[["end_date", "basis"]].shift()
        joins = (in_order["start_date"] - before["end_date"]).dt.days == 1
        joins &= (in_order["basis"] == "end_weight_g") & (before["basis"] == "end_weight_g")
        stanza = in_order["stanza"].mask(joins).groupby(year.ngroup()).ffill().sort_index()
        return replace(self, periods=self.periods.assign(stanza=pd.factorize(stanza)[0]))


@dataclass(frozen=True)
class Feeding:
    """This holds how one fish of each period fed and grew. The results of a stanza that failed are NaN."""

    schedule: Schedule
    budget: Budget
    outcomes: pd.DataFrame
    """The `status` and `explanation` of each stanza."""

    @cached_property
    def consumption_g(self) -> Daily:
        """Return the grams that one fish ate, by day and period."""
        return self.schedule.by_period(self.budget.consumption_g)

    @cached_property
    def weight_g(self) -> Daily:
        """Return the weight at the start of the day, by day and period."""
        return self.schedule.by_period(self.budget.weight_g)

    @property
    def prey_consumption_g(self) -> Daily:
        """Return the grams that one fish ate, by prey, day and period."""
        return self.schedule.diet_share * self.consumption_g

    def p_values(self) -> pd.DataFrame:
        """Return a row for each period, with its mean p, its weights and the status of its fit.

        Weights that were not given are the simulated ones.
        """
        periods = self.schedule.periods
        first_day = self.schedule.first_day
        stanza = periods["stanza"].to_numpy()
        days = periods["days"].to_numpy()
        outcomes = self.outcomes.loc[stanza].reset_index(drop=True)
        start_g = self.budget.weight_g[first_day, stanza]
        end_g = self.budget.weight_g[first_day + days, stanza]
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
        """Return the grams of each prey that one fish ate in each period, and on its average day."""
        eaten_g = self.prey_consumption_g.sum(axis=1)
        return self.by_prey(
            consumption_g=eaten_g, consumption_g_day=eaten_g / self.schedule.periods["days"].to_numpy()
        )

    def by_prey(self, **columns: Daily) -> pd.DataFrame:
        """Return arrays of (prey, periods) as a table with a row for each period and prey that its
        predator eats.
        """
        periods = self.schedule.periods
        prey = self.schedule.prey
        table = periods.loc[periods.index.repeat(len(prey)), LABELS].assign(
            prey=np.tile(prey, len(periods)), **{name: values.T.ravel() for name, values in columns.items()}
        )
        eaten = pd.Series(self.schedule.diet_share.any(axis=1).T.ravel(), table.index)
        keep = eaten.groupby([table["predator"], table["prey"]]).transform("any")
        return table.loc[keep.to_numpy(), [*KEY, "prey", *columns, "group", "sex"]].reset_index(drop=True)

    def totals(self, fish: list[str]) -> pd.DataFrame:
        """Return a row for each period, with all that one fish ate, its growth and its conversion
        efficiency.

        `fish` names the prey that are fish. If there are any, `fish_consumption_g` is their part.
        """
        schedule = self.schedule
        fitted = self.p_values()
        days = schedule.periods["days"]
        eaten_g = self.consumption_g.sum(axis=0)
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
        """Return a row for each day of each period, with every term of the energy budget in joules."""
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
        """Return a row for each stanza, with its growth to the observed end weight, or else the simulated
        one.
        """
        stanzas = self.schedule.stanza_table
        table = stanzas[[*LABELS, "days", "start_weight_g", "end_weight_g"]].copy()
        simulated = (stanzas["basis"] != "end_weight_g").to_numpy()
        table.loc[simulated, "end_weight_g"] = self.budget.end_weight_g[simulated]
        table["growth_g"] = table["end_weight_g"] - table["start_weight_g"]
        return table.assign(growth_g_day=table["growth_g"] / table["days"]).reset_index(drop=True)

    def stanza_means(self) -> pd.DataFrame:
        """Return each stanza's mean p, daily growth and temperature, under the labels of its first period."""
        table = self.schedule.stanza_table
        stanzas = self.budget.stanzas
        return table[[*LABELS, "start_weight_g"]].assign(
            p=self.budget.mean_p,
            growth_g_day=(self.budget.end_weight_g - stanzas.start_weight_g) / stanzas.days,
            temperature_c=(stanzas.temperature_c * stanzas.running()).sum(axis=0) / stanzas.days,
        )


def fit_schedule(schedule: Schedule) -> Feeding:
    """Return how the schedule's fish fed and grew, day by day, with each stanza's p fitted or as given."""
    stanzas = schedule.stanzas()
    table = schedule.stanza_table
    given = schedule.by_stanza(schedule.given)[: stanzas.longest]
    outcomes = pd.DataFrame({"status": OK, "explanation": ""}, index=table.index)
    daily_p = np.zeros(given.shape)
    for basis, rows in table.groupby("basis"):
        columns = rows.index.to_numpy()
        batch = stanzas.take(columns)
        outcome, daily_p[: batch.longest, columns] = _daily_p(batch, str(basis), rows, given[:, columns])
        for failed in np.flatnonzero(~outcome.ok).tolist():
            start = rows["start_date"].iloc[failed].date() if pd.notna(rows["year"].iloc[failed]) else 1
            outcomes.loc[columns[failed]] = outcome.status[failed], outcome.explain(failed, start)
            daily_p[:, columns[failed]] = np.nan
    return Feeding(schedule, simulate(stanzas, p=daily_p), outcomes)


def _daily_p(stanzas: Stanzas, basis: str, table: pd.DataFrame, given: Daily) -> tuple[Outcome, Daily]:
    """Return the outcome and the p of stanzas that share one `basis`.

    If the basis is a target, p is fitted to that column of `table`. Otherwise the fish are fed the amounts
    in `given`, an array of (days, stanzas), and p is what those come to on each day.
    """
    if basis in ("end_weight_g", "consumption_g"):
        fit = fit_p(stanzas, **{basis: table[basis].to_numpy()})
        return fit, fit.p
    amount: dict[str, Any] = {"ration_share": given / 100} if basis == "ration_percent" else {basis: given}
    budget = simulate(stanzas, **amount)
    return budget, budget.p
