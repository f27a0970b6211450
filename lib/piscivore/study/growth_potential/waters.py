"""A study's sites, years, climates and fish as stanzas, and what becomes of the fish in each."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import TYPICAL_YEAR
from piscivore.model.budget import growth_at_start_weight_g, simulate
from piscivore.model.physiology import too_warm_to_feed_c
from piscivore.model.rates import FeedingBasis
from piscivore.model.stanzas import STARVED, Stanzas, WithinDay
from piscivore.settings.growth_potential import GrowthPotential, Season
from piscivore.study.calendar import DAY, YEAR, as_dates, day_of_typical_year, known_years
from piscivore.study.fish_and_food import FishAndFood
from piscivore.study.growth_potential.hot_water import HotWater, hottest_c
from piscivore.study.temperature_series import COLDEST_C, SiteTemperatures

PLACE = ["site", "depth_m"]
MEASURED, PROJECTED = "as measured", "projected"
RUN = [*PLACE, "year", "climate", "warming_c", "feeding", "p", "start_date", "end_date"]
_CELLS_IN_A_BLOCK = 500_000
_CURVES_P = (0.2, 0.4, 0.6, 0.8, 1.0)
_DAYS_BEFORE_MARCH = 59
_MORE_THAN_ANY_YEAR = 10_000
# One run alone is no comparison, so it counts for next to nothing.
_LONE_RUN_DISCOUNT = 0.999


def place_years(series: SiteTemperatures, season: Season | None) -> pd.DataFrame:
    """Return a row for each place and year that has temperatures, with its `start_date` and `end_date`.

    Without a `season`, a year runs from its first reading to its last. A season also takes in the days
    between two readings at its ends, unless those are far apart.
    """
    earliest, latest = series.places["first_date"].min(), series.places["last_date"].max()
    calendar = pd.date_range(earliest, latest)
    year = calendar.year.to_numpy()
    wanted = np.full(len(calendar), True)
    if season:
        start, end = (100 * edge.month + edge.day for edge in (season.start, season.end))
        day = np.asarray(100 * calendar.month + calendar.day)
        wanted = (start <= day) & (day <= end) if start <= end else (start <= day) | (day <= end)
        year = np.where(day < start, year - 1, year)
    elif earliest.year == TYPICAL_YEAR:
        year = np.full_like(year, TYPICAL_YEAR)  # numbered days are one series, however many
    rows = np.flatnonzero(~series.in_long_gap if season else series.measured)
    day = (series.dates(rows) - as_dates(earliest)).astype(np.int32)
    rows, day = rows[wanted[day]], day[wanted[day]]
    key = series.place[rows].astype(np.int64) * _MORE_THAN_ANY_YEAR + year[day]
    first, last = np.flatnonzero(np.diff(key, prepend=-1)), np.flatnonzero(np.diff(key, append=-1))
    years = series.places.loc[series.place[rows[first]], PLACE].reset_index(drop=True)
    new_years = (year[day[first]] - 1970).astype("datetime64[Y]")
    return years.assign(
        year=known_years(pd.DatetimeIndex(new_years)),
        start_date=series.dates(rows[first]),
        end_date=series.dates(rows[last]),
    )


def day_numbers(runs: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Return each run's first and last day, from 1 on 1 January of its year, as if there were no leap
    years.
    """
    first, last = (
        day_of_typical_year(as_dates(runs[edge])) + 365 * (runs[edge].dt.year.to_numpy() - _years(runs))
        for edge in ("start_date", "end_date")
    )
    return np.ceil(first).astype(int), np.floor(last).astype(int)


def shared_days(runs: pd.DataFrame) -> tuple[int, int]:
    """Return the first and last day number of the stretch that compares the most runs over the most days."""
    (firsts, first), (lasts, last) = (np.unique(days, return_inverse=True) for days in day_numbers(runs))
    count = np.zeros((len(firsts), len(lasts)))
    np.add.at(count, (first, last), 1)
    covering = count.cumsum(axis=0)[:, ::-1].cumsum(axis=1)[:, ::-1]
    worth = np.maximum(covering - _LONE_RUN_DISCOUNT, 0) * (lasts - firsts[:, None] + 1)
    best_first, best_last = np.unravel_index(worth.argmax(), worth.shape)
    return int(firsts[best_first]), int(lasts[best_last])


def cut_to(runs: pd.DataFrame, first: int, last: int) -> pd.DataFrame:
    """Return the runs that cover the day numbers `first` to `last` of their year, cut to those dates."""
    run_first, run_last = day_numbers(runs)
    runs = runs[(run_first <= first) & (run_last >= last) & (first <= last)]

    def dates(day: int) -> np.ndarray:
        """Return the date of this day number in each run's year."""
        later, day = divmod(day - 1, 365)
        new_year = (_years(runs) + later - 1970).astype("datetime64[Y]")
        # From March on, days are counted back from the year's end, which steps over a leap day.
        if day < _DAYS_BEFORE_MARCH:
            return as_dates(new_year) + day * DAY
        return as_dates(new_year + YEAR) - (365 - day) * DAY

    return runs.assign(start_date=dates(first), end_date=dates(last))


def _years(runs: pd.DataFrame) -> np.ndarray:
    """Return each run's year, or the typical year where it has none."""
    return runs["year"].fillna(TYPICAL_YEAR).to_numpy(int)


@dataclass(frozen=True)
class Block:
    """This holds some runs side by side: their stanzas, and the `rows` of the series, by day and run."""

    runs: pd.DataFrame
    stanzas: Stanzas
    series: SiteTemperatures
    rows: np.ndarray

    def days_with(self, condition: np.ndarray) -> np.ndarray:
        """Return how many of each run's days meet a condition, which is an array of (days, runs)."""
        return (condition & (self.rows >= 0)).sum(axis=0)

    @property
    def oxygen_mg_l(self) -> np.ndarray:
        """Return the oxygen by day and run, which is NaN where none was measured."""
        oxygen = self.series.oxygen_mg_l
        return np.full(self.rows.shape, np.nan) if oxygen is None else oxygen[self.rows]


@dataclass(frozen=True)
class Waters:
    """This holds the temperatures and the fish of a study's `growth_potential`.

    A run is one fish at one place, in one year and climate, on one p or ration.
    """

    settings: GrowthPotential
    fish: FishAndFood
    measured: SiteTemperatures
    projected: SiteTemperatures | None = None
    offset_c: float = 0.0

    @cached_property
    def too_warm_c(self) -> float:
        """Return the temperature from which the species does not feed; infinite if its equations have
        none.
        """
        return min(too_warm_to_feed_c(self.fish.species), self.hot_water.fasts_c)

    @cached_property
    def hot_water(self) -> HotWater:
        """Return the limits that keep hot water from looking kinder than warm water."""
        return HotWater.of(self.fish.species, self.settings.too_warm_c)

    def days_above(self, runs: pd.DataFrame, limit_c: float) -> int:
        """Return on how many days of all these runs the fish meets water above a temperature."""
        if limit_c == np.inf:
            return 0
        return sum(
            int(block.days_with(hottest_c(block.stanzas) > limit_c).sum()) for block in self.blocks(runs)
        )

    @property
    def has_profiles(self) -> bool:
        """Return whether any site has several depths."""
        return bool(self.measured.places.groupby("site")["depth_m"].count().max() > 1)

    def runs(self) -> pd.DataFrame:
        """Return a row for each run: its site and depth, year, climate, feeding and dates."""
        settings = self.settings
        warming_c = sorted(set(settings.warming_c) - {0})
        names = [f"{abs(by_c):g} °C {'warmer' if by_c > 0 else 'cooler'}" for by_c in warming_c]
        climates = pd.DataFrame({"climate": [MEASURED, *names], "warming_c": [0.0, *warming_c]})
        runs = place_years(self.measured, settings.season).merge(climates, how="cross")
        if self.projected:
            later = place_years(self.projected, settings.season).assign(climate=PROJECTED, warming_c=np.nan)
            runs = pd.concat([runs, later], ignore_index=True)
        return runs.merge(self._feedings(), how="cross")[RUN]

    def _feedings(self) -> pd.DataFrame:
        """Return a row for each way of feeding, with its name as `feeding` and its `p` (NaN for a ration)."""
        settings = self.settings
        if settings.p:
            each_p = list(dict.fromkeys(settings.p))
            return pd.DataFrame({"feeding": [f"p = {p:g}" for p in each_p], "p": each_p})
        if settings.ration_g:
            ration = f"{settings.ration_g:g} g"
        else:
            ration = f"{settings.ration_percent or 0:g}% of its weight"
        return pd.DataFrame({"feeding": [f"{ration} a day"], "p": [np.nan]})

    def grow(self, runs: pd.DataFrame) -> pd.DataFrame:
        """Return the runs, with each fish's end weight, consumption and status, and its days counted by
        kind.
        """
        grown = pd.concat(map(self._grown, self.blocks(runs)))
        return runs[RUN].join(grown)

    def daily_growth(self, runs: pd.DataFrame) -> pd.DataFrame:
        """Return a row for each day of each run, with what a fish of the start weight would gain, in % of
        it.
        """
        days = []
        for block in self.blocks(runs):
            gain_g = growth_at_start_weight_g(block.stanzas, *self._feeding(block.runs))
            run, day = np.nonzero(block.rows.T >= 0)
            daily = {
                "date": block.series.dates(block.rows[day, run]),
                "temperature_c": block.stanzas.temperature_c[day, run],
                "oxygen_mg_l": block.oxygen_mg_l[day, run],
                "in_long_gap": block.series.in_long_gap[block.rows[day, run]],
                "growth_percent": 100 * gain_g[day, run] / self.settings.start_weight_g,
            }
            days.append(block.runs.filter([*RUN[:-2], "name"]).iloc[run].assign(**daily))
        return pd.concat(days).sort_index(kind="stable").reset_index(drop=True)

    def thermal_curves(self) -> pd.DataFrame:
        """Return a day's growth (%) at the start weight, by temperature and feeding, on the first day's
        diet.
        """
        occurring_c = self.measured.temperature_c + self.offset_c
        highest_c = max(
            occurring_c.max() + max([0, *self.settings.warming_c]),
            self.projected.temperature_c.max() + self.offset_c if self.projected else 0,
            np.nan_to_num(self.too_warm_c, posinf=0),
        )
        temperature_c = np.linspace(min(occurring_c.min(), 0), highest_c + 1, 200)
        first = self.runs().drop_duplicates("feeding")
        start_g = np.full(len(temperature_c), self.settings.start_weight_g)
        stanzas = self.fish.stanzas(start_g, first["start_date"].iloc[0], 1, temperature_c)
        stanzas = self.hot_water.applied_to(stanzas)
        feedings: dict[str, Any] = {f"p = {p:g}": ("p", p) for p in sorted({*_CURVES_P, *self.settings.p})}
        feedings.setdefault(first["feeding"].iloc[0], self._feeding(first.iloc[:1]))
        curves = {
            name: 100 * growth_at_start_weight_g(stanzas, *feeding)[0] / start_g
            for name, feeding in feedings.items()
        }
        wide = pd.DataFrame({"temperature_c": temperature_c, **curves})
        return wide.melt("temperature_c", var_name="feeding", value_name="growth_percent")

    def blocks(self, runs: pd.DataFrame) -> Iterator[Block]:
        """Yield the runs as blocks of stanzas, each small enough to keep memory bounded."""
        is_projected = runs["climate"] == PROJECTED
        measured = runs[~is_projected]
        if len(measured):
            yield from self._blocks_in(self.measured, measured, measured["warming_c"].to_numpy())
        if self.projected is not None and is_projected.any():
            yield from self._blocks_in(self.projected, runs[is_projected], np.zeros(is_projected.sum()))

    def _blocks_in(
        self, series: SiteTemperatures, runs: pd.DataFrame, warming_c: np.ndarray
    ) -> Iterator[Block]:
        """Yield the blocks of runs that lie in one series, with the offset and each run's warming added."""
        place = runs[PLACE].merge(series.places[PLACE].reset_index(), how="left")["index"].to_numpy()
        first = as_dates(runs["start_date"])
        days = (as_dates(runs["end_date"]) - first).astype(int) + 1
        added_c = self.offset_c + warming_c
        # The water is held at freezing after the offset, and a run's warming is counted from there.
        lowest_c = COLDEST_C + warming_c
        parts = series.most_readings_in_a_day if self.settings.average == "rates" else 1
        width = max(1, _CELLS_IN_A_BLOCK // (days.max() * parts))
        for start in range(0, len(runs), width):
            chosen = slice(start, start + width)
            rows = series.rows(place[chosen], first[chosen], days[chosen])
            start_g = np.full(rows.shape[1], self.settings.start_weight_g)
            temperature_c = np.maximum(series.temperature_c[rows] + added_c[chosen], lowest_c[chosen])
            stanzas = self.fish.stanzas(start_g, first[chosen], days[chosen], temperature_c)
            if parts > 1:
                read_c, share = series.within_days(rows)
                read_c = np.maximum(read_c + added_c[chosen, None], lowest_c[chosen, None])
                stanzas.within_day = WithinDay(read_c, share)
            yield Block(runs.iloc[chosen], self.hot_water.applied_to(stanzas), series, rows)

    def _feeding(self, runs: pd.DataFrame) -> tuple[FeedingBasis, Any]:
        """Return how these runs are fed: the engine's name for the amount, and the amount."""
        if self.settings.ration_percent:
            return "ration_share", self.settings.ration_percent / 100
        if self.settings.ration_g:
            return "ration_g", self.settings.ration_g
        return "p", runs["p"].to_numpy()

    def _grown(self, block: Block) -> pd.DataFrame:
        """Return a row for each run of the block, with the columns that `grow` adds."""
        stanzas = block.stanzas
        feeding, amount = self._feeding(block.runs)
        budget = simulate(stanzas, **{str(feeding): amount}, capped=True)
        gain_g = np.diff(budget.weight_g, axis=0)
        starved = budget.status == STARVED
        starved_on = as_dates(block.runs["start_date"]) + budget.failed_day
        columns = {
            "days": stanzas.days,
            "start_weight_g": stanzas.start_weight_g,
            "end_weight_g": budget.end_weight_g,
            "consumption_g": np.where(budget.ok | starved, np.nansum(budget.consumption_g, axis=0), np.nan),
            "status": budget.status,
            "starved_on": np.where(starved, starved_on, np.datetime64("NaT", "D")),
            "mean_temperature_c": stanzas.temperature_c.mean(axis=0, where=block.rows >= 0),
            "days_growing": block.days_with(gain_g > 0),
            "days_losing": block.days_with(gain_g < 0),
            "days_too_warm": block.days_with(stanzas.temperature_c >= self.too_warm_c),
            "days_low_oxygen": block.days_with(block.oxygen_mg_l < self.settings.min_oxygen_mg_l),
            "days_at_waste_floor": stanzas.floored().sum(axis=0),
            "days_filled_in": block.days_with(~block.series.measured[block.rows]),
            "days_in_long_gaps": block.days_with(block.series.in_long_gap[block.rows]),
        }
        if block.series.oxygen_mg_l is None:
            columns["days_low_oxygen"] = np.full(len(stanzas), np.nan)
        if feeding != "p":
            columns |= {"mean_p": budget.mean_p, "days_ration_capped": block.days_with(budget.p >= 1)}
        return pd.DataFrame(columns, index=block.runs.index)
