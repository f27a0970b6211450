"""Everything that the engine needs, laid out by day and period."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.model.species import Species
from piscivore.model.stanzas import Growth, Stanzas
from piscivore.study.calendar import as_dates
from piscivore.study.predators.periods import LABELS
from piscivore.study.predators.selection import period_dates

Daily = NDArray[np.float64]


@dataclass(frozen=True)
class Schedule:
    """A study's periods and their daily inputs, as arrays of (days, periods) or (prey, days, periods).

    A period is one row of the result tables. Periods with the same `stanza` number follow one another
    and share one p. To ask "what if", change a field with `dataclasses.replace` and fit again.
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
        """The diet-weighted energy density of the prey (Loboschefsky et al. 2012, equation 5)."""
        return (self.diet_share * self.prey_energy_j_g).sum(axis=0)

    @cached_property
    def running(self) -> NDArray[np.bool_]:
        """Whether a day lies within its period."""
        return np.arange(len(self.temperature_c))[:, None] < self.periods["days"].to_numpy()

    @cached_property
    def stanza_table(self) -> pd.DataFrame:
        """A row for each stanza: the labels and start of its first period, and the targets of its last."""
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
        """The day of its stanza, from 0, on which each period starts."""
        in_order = self.periods.sort_values("start_date", kind="stable")
        return (in_order.groupby("stanza")["days"].cumsum() - in_order["days"]).sort_index().to_numpy()

    @cached_property
    def _origin(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """For each day of each stanza, the day and the period that it comes from."""
        shape = self.stanza_table["days"].max() + 1, len(self.stanza_table)
        day, period = np.zeros(shape, np.intp), np.zeros(shape, np.intp)
        stanzas, days = self.periods["stanza"].to_numpy(), self.periods["days"].to_numpy()
        for index in np.argsort(self.first_day, kind="stable"):
            first, stanza = self.first_day[index], stanzas[index]
            day[first:, stanza] = np.minimum(np.arange(shape[0] - first), days[index])
            period[first:, stanza] = index
        return day, period

    def by_stanza(self, daily: np.ndarray) -> np.ndarray:
        """An array of (..., days, periods) laid out as (..., days, stanzas)."""
        day, period = self._origin
        return daily[..., np.minimum(day, daily.shape[-2] - 1), period]

    def by_period(self, daily: Daily) -> Daily:
        """An array of (days, stanzas) laid out as (days, periods), with 0 past a period's end."""
        day = self.first_day + np.arange(len(self.running))[:, None]
        return np.where(
            self.running, daily[np.minimum(day, len(daily) - 1), self.periods["stanza"].to_numpy()], 0.0
        )

    def by_day(self, **columns: np.ndarray) -> pd.DataFrame:
        """Arrays of (days, periods) as a table with a row a day. `day` counts within the model year."""
        period, day = np.nonzero(self.running.T)
        table = self.periods.loc[period, LABELS].reset_index(drop=True)
        dates = period_dates(self.periods)[day, period]
        return table.assign(
            date=dates,
            day=(dates - as_dates(self.periods["year_start"])[period]).astype(int) + 1,
            **{name: values[day, period] for name, values in columns.items()},
        )

    def stanzas(self) -> Stanzas:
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
        """The stanzas that hold these periods."""
        keep = self.periods["stanza"].isin(self.periods.loc[keep, "stanza"])
        periods = self.periods[keep].reset_index(drop=True)
        spare_days = self.periods["days"].max() - periods["days"].max()
        arrays: dict[str, Any] = {
            name: array[..., : array.shape[-2] - spare_days, keep.to_numpy()]
            for name, array in self.daily_inputs().items()
        }
        return replace(self, periods=periods.assign(stanza=pd.factorize(periods["stanza"])[0]), **arrays)

    def daily_inputs(self) -> dict[str, Daily]:
        """The fields that have a value for each day of each period."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: array for name, array in values.items() if isinstance(array, np.ndarray)}

    def at_p(self, p: pd.Series | np.ndarray) -> "Schedule":
        """The same schedule with p held at a value for each period, or for each day of each, not fitted."""
        given = np.broadcast_to(np.asarray(p, dtype=float), self.given.shape)
        return replace(self, periods=self.periods.assign(basis="p"), given=given)

    def one_p_a_year(self) -> "Schedule":
        """The same schedule with each cohort's seasons joined into one stanza where they meet."""
        in_order = self.periods.sort_values("start_date", kind="stable")
        year = in_order.groupby(["predator", "cohort", "age", "year"], dropna=False)
        before = year[["end_date", "basis"]].shift()
        joins = (in_order["start_date"] - before["end_date"]).dt.days == 1
        joins &= (in_order["basis"] == "end_weight_g") & (before["basis"] == "end_weight_g")
        stanza = in_order["stanza"].mask(joins).groupby(year.ngroup()).ffill().sort_index()
        return replace(self, periods=self.periods.assign(stanza=pd.factorize(stanza)[0]))
