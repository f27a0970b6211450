"""A schedule laid out for many runs at once. Each run, with its own changes to the inputs, is a variant."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np
import pandas as pd

from piscivore.model.changes import Changes
from piscivore.model.ensemble import Batch, Eaten, Ensemble
from piscivore.model.stanzas import BLOCK
from piscivore.settings.study import Study
from piscivore.study.predators.abundance import back_calculation_survival, numbers_alive, start_numbers
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.daily_arrays import compact, spread, stored
from piscivore.study.predators.feeding import Daily, Schedule
from piscivore.study.predators.periods import KEY, TARGETS
from piscivore.study.predators.population import ALL_PREY, PREY_FISH
from piscivore.study.predators.temperature import temperature_unknown
from piscivore.study.uncertainty.resampling import diet_seasons

COHORT_YEAR = ["predator", "cohort", "age", "year"]
GROUP_YEAR = ["predator", "group", "year"]
OF = (ALL_PREY, PREY_FISH)
# A block of variants is about a second's work.
_STANZA_DAYS_IN_A_BLOCK = 6_400_000
_MOST_VARIANTS = 350
# A batch's few hard fits cost much the same however wide it is, so it is as wide as memory allows: a daily
# array of it takes 26 MB, or 12 MB in a study that is large itself.
_CELLS_IN_A_BATCH, _CELLS_IN_A_LARGE_STUDY = 3_200_000, 1_500_000


@dataclass(frozen=True)
class HeldP(Ensemble):
    """This ensemble runs a scenario that feeds at the p of its base study.

    That p is a result of the base, and errs with the same inputs: a larger CA means a smaller p. So each
    variant fits the base again, and feeds at that p. Keeping one p would count CA's whole error as real.

    Positions are -1 for what the other study lacks.
    """

    base: Ensemble
    in_base: np.ndarray
    """For each period, the position of its twin in the base."""
    base_periods: np.ndarray
    """For each period of the base, its position here."""
    base_prey: np.ndarray
    """For each prey of the base, its position here."""

    def eat(self, changes: Changes) -> Eaten:
        """Return what is eaten in each variant, at the p that the base has under the same changes."""
        return super().eat(self._with_base_p(changes))

    def mean_p(self, changes: Changes) -> np.ndarray:
        """Return the mean p as (periods, variants), when each variant feeds at the p of its changed base."""
        return super().mean_p(self._with_base_p(changes))

    @cached_property
    def _estimated_p(self) -> np.ndarray:
        """Return the mean p of each period of the base when nothing is changed, as (periods, 1)."""
        return self.base.mean_p(Changes(1))

    def _with_base_p(self, changes: Changes) -> Changes:
        """Return the changes with `feeding` also multiplied by how far they move the base's p."""
        # A change in `feeding` is one in the held p, and so not for the base.
        factors = {
            name: self._for_base(change, 1) for name, change in changes.factors.items() if name != "feeding"
        }
        shifts = {name: self._for_base(change, 0) for name, change in changes.shifts.items()}
        p = self.base.mean_p(Changes(changes.variants, factors, shifts))
        moved = np.divide(p, self._estimated_p, out=np.ones_like(p), where=self._estimated_p > 0)
        feeding = changes.factors.get("feeding", 1) * moved[self.in_base]
        return Changes(changes.variants, changes.factors | {"feeding": feeding}, changes.shifts)

    def _for_base(self, change: np.ndarray, neutral: float) -> np.ndarray:
        """Return a change with its periods and prey in the base's order, and `neutral` for any we lack.

        `change` is (periods, variants), or (prey, periods, variants).
        """
        padded = np.pad(change, [(0, 1)] * (change.ndim - 1) + [(0, 0)], constant_values=neutral)
        # Position -1 picks the padding.
        if change.ndim >= 3:
            padded = padded[..., self.base_prey, :, :]
        return padded[..., self.base_periods, :]


@dataclass(frozen=True)
class Layout:
    """A layout holds a study's schedule, the rows of its results, and the ensemble that computes them."""

    study: Study
    schedule: Schedule

    @cached_property
    def numbers(self) -> pd.DataFrame:
        """Return a row for each period with its number of fish, and where that number was counted.

        `counted_age` and `counted_year` are those of the count that it was back-calculated from, and
        `survival` is the share that lived until then. For other periods they are its own age and year, and 1.
        """
        numbers = start_numbers(self.study, self.schedule.periods)
        numbers = numbers.assign(survival=1.0, counted_age=numbers["age"], counted_year=numbers["year"])
        for name, predator in self.study.predators.items():
            for younger in sorted(predator.abundance.back_calculate, key=lambda younger: younger.age):
                # An age may be back-calculated from one that was back-calculated itself.
                from_older = (numbers["predator"] == name) & (numbers["basis"] == "back-calculated")
                from_older &= (numbers["counted_age"] == younger.age).fillna(False)
                years = numbers.loc[from_older, "counted_year"]
                survival = back_calculation_survival(younger, pd.Index(years.unique()))
                numbers.loc[from_older, "survival"] *= survival.reindex(years).fillna(1).to_numpy(float)
                numbers.loc[from_older, "counted_year"] += younger.from_age - younger.age
                numbers.loc[from_older, "counted_age"] = younger.from_age
        return numbers

    @cached_property
    def alive(self) -> Daily:
        """Return the fish alive by day and period, with 0 where a cohort has no number."""
        return np.nan_to_num(numbers_alive(self.study, self.schedule.periods))

    @property
    def mortality_so_far(self) -> Daily:
        """Return the instantaneous mortality since the cohort's year began, by day and period."""
        periods, numbers = self.schedule.periods, self.numbers
        left = np.divide(self.alive, self.alive[0], out=np.ones_like(self.alive), where=self.alive > 0)
        whole = -np.log((numbers["end_number"] / numbers["number"]).fillna(1).clip(lower=1e-300))
        in_order = periods.assign(whole=whole).sort_values("start_date", kind="stable")
        before = in_order.groupby(COHORT_YEAR, dropna=False)["whole"].cumsum() - in_order["whole"]
        return before.sort_index().to_numpy() - np.log(left)

    @cached_property
    def temperature_unknown(self) -> Daily:
        """Return each day's share of the seasonal curve's error, by day and period."""
        return compact(temperature_unknown(self.study, self.schedule.periods))

    @cached_property
    def cohort_years(self) -> pd.DataFrame:
        """Return a row of labels for each cohort in each year, in the order of `Eaten.one_fish_g`."""
        periods = self.schedule.periods
        return periods.drop_duplicates(COHORT_YEAR)[[*COHORT_YEAR, "group", "sex"]].reset_index(drop=True)

    @cached_property
    def group_years(self) -> pd.DataFrame:
        """Return a row for each group and year with any number, in the order of `Eaten.population_kg`."""
        return self.numbers.dropna(subset="number")[GROUP_YEAR].drop_duplicates(ignore_index=True)

    @cached_property
    def ensemble(self) -> Ensemble:
        """Return the ensemble that runs many variants of this schedule at once."""
        schedule = self.schedule
        days = schedule.stanza_table["days"]
        fitting = min(_STANZA_DAYS_IN_A_BLOCK // days.sum(), _batch_cells(days) // days.max())
        block = int(np.clip(fitting, 1, _MOST_VARIANTS))
        counted = self.numbers["number"].notna()
        ensemble = Ensemble(
            batches=tuple(_batches(self, block)),
            is_fish=np.isin(schedule.prey, self.study.prey_fish),
            cohort_year=_row_in(self.cohort_years[COHORT_YEAR], schedule.periods),
            group_year=np.where(counted, _row_in(self.group_years, schedule.periods), -1),
            back_survival=self.numbers["survival"].to_numpy(),
            block=block,
        )
        return _with_base(self, ensemble) if self.study.scenario.hold == "p" else ensemble

    @cached_property
    def estimate(self) -> Eaten:
        """Return what is eaten in the one variant in which nothing is changed."""
        return self.ensemble.eat(Changes(1))

    def prey_of(self, predator: str) -> np.ndarray:
        """Return whether the predator ever eats each of the schedule's prey."""
        of_predator = (self.schedule.periods["predator"] == predator).to_numpy()
        return (stored(self.schedule.diet_share).any(axis=1) & of_predator).any(axis=1)

    def headline(self, predator: str) -> str:
        """Return 'prey fish' if this predator eats any that the study names, and otherwise 'all prey'."""
        return PREY_FISH if (self.prey_of(predator) & self.ensemble.is_fish).any() else ALL_PREY

    def headline_g(self, eaten: Eaten) -> np.ndarray:
        """Return the grams of its predator's headline prey that one fish ate, as (variants, cohort-years)."""
        of = {name: OF.index(self.headline(name)) for name in self.cohort_years["predator"].unique()}
        column = self.cohort_years["predator"].map(of).to_numpy()
        return eaten.one_fish_g[:, np.arange(len(column)), column].astype(float)

    def part(self, keep: pd.Series) -> "Layout":
        """Return the layout of only the stanzas that hold a period for which `keep` is true."""
        return self if keep.all() else Layout(self.study, self.schedule.part(keep))


def _with_base(layout: Layout, ensemble: Ensemble) -> HeldP:
    """Return the scenario's ensemble joined to that of the matching stanzas of its base study."""
    assert layout.study.base is not None
    periods = layout.schedule.periods
    prey = pd.Index(layout.schedule.prey)
    whole = Layout(layout.study.base, build_schedule(layout.study.base))
    base = whole.part(pd.Series(_row_in(periods[KEY], whole.schedule.periods) >= 0))
    return HeldP(
        **vars(ensemble),
        base=base.ensemble,
        in_base=_row_in(base.schedule.periods[KEY], periods),
        base_periods=_row_in(periods[KEY], base.schedule.periods),
        base_prey=prey.get_indexer(pd.Index(base.schedule.prey)),
    )


def _row_in(rows: pd.DataFrame, periods: pd.DataFrame) -> np.ndarray:
    """Return, for each period, the position of the one of `rows` that has its labels, or -1 if none has."""
    found = periods[list(rows)].merge(rows.reset_index(names="position"), how="left")
    return found["position"].fillna(-1).to_numpy(int)


def _batch_cells(days: pd.Series) -> int:
    """Return how many stanza-days a batch may hold, over all its variants, given the days of every stanza."""
    return _CELLS_IN_A_LARGE_STUDY if days.sum() > _CELLS_IN_A_LARGE_STUDY else _CELLS_IN_A_BATCH


def _batches(layout: Layout, variants: int) -> Iterator[Batch]:
    """Yield the schedule's stanzas in batches that are small enough to run `variants` times at once.

    Stanzas of one basis, and of like length and stage, go together, so that the engine wastes no work. A leg
    is a period's position within its stanza.
    """
    schedule = layout.schedule
    in_order = schedule.periods.sort_values("start_date", kind="stable")
    periods_of = in_order.groupby("stanza").groups
    leg = in_order.groupby("stanza").cumcount().sort_index().to_numpy()
    table = schedule.stanza_table.assign(legs=in_order.groupby("stanza").size())
    daily = schedule.daily_inputs() | {
        "leg": leg[None],
        "stage": schedule.periods["stage"].to_numpy()[None],
        "temperature_unknown": layout.temperature_unknown,
        "alive": layout.alive,
        "mortality_so_far": layout.mortality_so_far,
        "diet_season": diet_seasons(layout.study, schedule.periods),
    }
    daily = {name.replace("given", "amount"): values for name, values in daily.items()}
    for _, alike in table.sort_values("days", kind="stable").groupby(["basis", "legs", "stage"]):
        width = max(1, min(BLOCK, _batch_cells(table["days"]) // alike["days"].max()) // variants)
        for stanzas in np.array_split(alike.index, ceil(len(alike) / width)):
            periods = np.array([periods_of[stanza] for stanza in stanzas]).T
            yield _batch(schedule, table.loc[stanzas], periods, daily)


def _batch(
    schedule: Schedule, table: pd.DataFrame, periods: np.ndarray, daily: dict[str, np.ndarray]
) -> Batch:
    """Return one batch of the stanzas in `table`, which are rows of the schedule's stanza table.

    `periods` gives their periods as (legs, stanzas), and `daily` has each input by day and period.
    """
    days = table["days"].to_numpy()
    basis = table["basis"].iloc[0]
    arrays = {}
    for name, values in daily.items():
        # The body's energy density is also needed on the morning after the last day.
        days_used = days + 1 if name == "body_energy_j_g" else days
        arrays[name] = _shortest(
            schedule.by_stanza(values, table.index.to_numpy())[..., : days.max() + 1, :], days_used
        )
    if basis in TARGETS:
        arrays["amount"] = table[basis].to_numpy(float)[None]
    elif basis == "ration_percent":
        basis = "ration_share"
        arrays["amount"] = arrays["amount"] / 100
    # Number each pair of a leg and a stage that occurs, since each gets a species of its own.
    pairs = arrays["leg"] * len(schedule.species) + arrays["stage"]
    used = np.unique(pairs)
    arrays["stage"] = np.searchsorted(used, pairs).astype(np.int16)
    legs, stages = np.divmod(used, len(schedule.species))
    return Batch(
        periods=periods,
        species=tuple((int(leg), schedule.species[stage]) for leg, stage in zip(legs, stages, strict=True)),
        start_weight_g=table["start_weight_g"].to_numpy(float),
        days=days,
        basis=basis,
        growth=schedule.energy_to_weight,
        waste_floor_c=schedule.waste_floor_c,
        **arrays,
    )


def _shortest(daily: np.ndarray, days: np.ndarray) -> np.ndarray:
    """Return an input of (..., days, stanzas), cut to its first day if no stanza's value ever changes.

    Only each stanza's own `days` count. The engine is much faster with a constant input.
    """
    kept = stored(daily)
    first = kept[..., :1, :]
    over = np.arange(kept.shape[-2])[:, None] >= days
    unchanged = (kept == first) | (np.isnan(kept) & np.isnan(first)) | over
    if unchanged.all():
        return daily[..., :1, :].copy()
    return spread(np.ascontiguousarray(kept), daily.shape)
