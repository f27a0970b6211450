"""A schedule of all that the engine needs, and the tidy results of running it."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.model.budget import Budget, simulate
from piscivore.model.fitting import fit_p
from piscivore.model.species import Species
from piscivore.model.stanzas import OK, Growth, Outcome, Stanzas, all_ok
from piscivore.study.calendar import as_dates
from piscivore.study.predators import daily_arrays
from piscivore.study.predators.daily_arrays import compact, of_periods, spread, stored
from piscivore.study.predators.periods import KEY, LABELS

Daily = NDArray[np.float64]


@dataclass(frozen=True)
class Schedule:
    """This holds a study's periods and their daily inputs, as arrays of (days, periods) or (prey, days,
    periods).

    A period is one row of the result tables. Periods with the same `stanza` number follow one another and
    share one p. To ask "what if", change a field with `dataclasses.replace` and fit again. In a very large
    study the arrays may be read-only, since they keep only once what all days or periods share.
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
        return self._diet_mean(self.prey_energy_j_g)

    def _diet_mean(self, of_prey: Daily) -> Daily:
        """Return a property of the prey by day and period, with each prey weighted by its share."""
        shares, values = stored(self.diet_share), stored(of_prey)
        mean = shares[0] * values[0]
        for share, value in zip(shares[1:], values[1:], strict=True):
            mean += share * value
        return compact(spread(mean, self.diet_share.shape[1:]))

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
    def _origin(self) -> tuple[np.ndarray, np.ndarray]:
        """Return two arrays of (days, stanzas): the day within a period, and the period, that each day is."""
        shape = self.stanza_table["days"].max() + 1, len(self.stanza_table)
        day, period = np.zeros(shape, np.int32), np.zeros(shape, np.int32)
        stanzas = self.periods["stanza"].to_numpy()
        days = self.periods["days"].to_numpy()
        for index in np.argsort(self.first_day, kind="stable"):
            first = self.first_day[index]
            stanza = stanzas[index]
            day[first:, stanza] = np.minimum(np.arange(shape[0] - first), days[index])
            period[first:, stanza] = index
        return compact(day), compact(period)

    def by_stanza(self, daily: np.ndarray, stanzas: np.ndarray | None = None) -> np.ndarray:
        """Return an array of (..., days, periods) laid out as (..., days, stanzas), for all or `stanzas`."""
        day, period = (places if stanzas is None else of_periods(places, stanzas) for places in self._origin)
        kept = stored(daily)
        rows = np.minimum(stored(day), kept.shape[-2] - 1) if kept.shape[-2] > 1 else np.zeros((1, 1), int)
        columns = stored(period) if kept.shape[-1] > 1 else np.zeros((1, 1), int)
        return spread(kept[..., rows, columns], (*daily.shape[:-2], *day.shape))

    def by_period(self, daily: Daily) -> Daily:
        """Return an array of (days, stanzas) laid out as (days, periods), with 0 past a period's end."""
        stanzas = self.periods["stanza"].to_numpy()
        if np.array_equal(stanzas, np.arange(len(stanzas))):  # each period is a stanza of its own
            own_days = daily[: len(self.running)]
            return own_days if self.running.all() else np.where(self.running, own_days, 0.0)
        day = self.first_day + np.arange(len(self.running))[:, None]
        return np.where(self.running, daily[np.minimum(day, len(daily) - 1), stanzas], 0.0)

    def by_day(self, **columns: np.ndarray) -> pd.DataFrame:
        """Return arrays of (days, periods) as a table with a row a day. `day` counts within the model
        year.
        """
        period, day = np.nonzero(self.running.T)
        table = self.periods[LABELS].take(period).reset_index(drop=True)
        first_day = (self.periods["start_date"] - self.periods["year_start"]).dt.days.to_numpy() + 1
        table["date"] = as_dates(self.periods["start_date"])[period] + day
        table["day"] = first_day[period] + day
        for name, values in columns.items():
            table[name] = values[day, period]
        return table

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
            indigestible_share=self.by_stanza(self._diet_mean(self.indigestible_share)),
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
            name: of_periods(array[..., : array.shape[-2] - spare_days, :], np.flatnonzero(keep))
            for name, array in self.daily_inputs().items()
        }
        return replace(self, periods=periods.assign(stanza=pd.factorize(periods["stanza"])[0]), **arrays)

    def blocks(self) -> Iterator[tuple[NDArray[np.intp], "Schedule"]]:
        """Yield the schedule in parts of bounded size, each after the positions of its periods.

        A stanza is never split, and a small schedule is its own one part.
        """
        count = ceil(self.running.size / daily_arrays.LARGE_CELLS)
        if count == 1:
            yield np.arange(len(self.periods)), self
            return
        block = self.periods["stanza"] * count // len(self.stanza_table)
        for number in np.unique(block):
            yield np.flatnonzero(block == number), self.part(block == number)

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

    def eaten_by_prey_g(self, alive: Daily | None = None) -> Daily:
        """Return the grams eaten in all by prey and period: by one fish, or by those `alive` on each day."""
        totals_g = []
        for share in self.schedule.diet_share:
            daily_g = share * self.consumption_g
            if alive is not None:
                daily_g *= alive
            totals_g.append(daily_g.sum(axis=0))
        return np.array(totals_g)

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
        eaten_g = self.eaten_by_prey_g()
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
            table["fish_consumption_g"] = self.eaten_by_prey_g()[np.isin(schedule.prey, fish)].sum(axis=0)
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
        batch = stanzas if len(columns) == len(stanzas) else stanzas.take(columns)
        outcome, daily_p[: batch.longest, columns] = _daily_p(
            batch, str(basis), rows, of_periods(given, columns)
        )
        for failed in np.flatnonzero(~outcome.ok).tolist():
            start = rows["start_date"].iloc[failed].date() if pd.notna(rows["year"].iloc[failed]) else 1
            outcomes.loc[columns[failed]] = outcome.status[failed], outcome.explain(failed, start)
            daily_p[:, columns[failed]] = np.nan
    return Feeding(schedule, _simulated(stanzas, compact(daily_p)), outcomes)


def _simulated(stanzas: Stanzas, p: Daily) -> Budget:
    """Return the budget of stanzas that feed at this daily p. Very many are run a block at a time."""
    if p.size < daily_arrays.LARGE_CELLS:
        return simulate(stanzas, p=p)
    status, failed_day, nearest_g = all_ok(len(stanzas))
    weight_g, energy_j_g = (np.empty((len(p) + 1, len(stanzas))) for _ in range(2))
    eaten_g, fed_p = (np.empty((len(p), len(stanzas))) for _ in range(2))
    for columns in stanzas.blocks():
        block = simulate(stanzas.take(columns), p=p[:, columns])
        status[columns], failed_day[columns] = block.status, block.failed_day
        days = block.stanzas.longest
        for whole, state in ((weight_g, block.weight_g), (energy_j_g, block.predator_energy_j_g)):
            whole[:days, columns], whole[days:, columns] = state[:-1], state[-1]
        for whole, flow in ((eaten_g, block.consumption_g), (fed_p, block.p)):
            # Past its end a flow is 0, but that of a stanza that failed stays NaN.
            whole[:days, columns], whole[days:, columns] = flow, np.where(block.ok, 0, np.nan)
    return Budget(
        status, failed_day, nearest_g, stanzas, weight_g, eaten_g, compact(fed_p), compact(energy_j_g)
    )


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
