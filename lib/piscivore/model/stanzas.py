"""The unit of work: cohorts, each over its own run of days, and what became of each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from piscivore.model.species import Species

Growth = Literal["ratio", "conserving"]
Columns = slice | np.ndarray

# Wide enough to spread NumPy's cost per call, narrow enough for a day's arrays to stay in the cache.
BLOCK = 4096
_MOST_DAYS_IN_A_BLOCK = 750 * BLOCK

# The floor of study files. At 1 C, T^FB and T^UB are 1, which leaves the species' own FA and UA. Below it a
# negative FB makes egestion soar: at p = 1 a species of FB4's table egests more than it eats at 0.5 C.
WASTE_FLOOR_C = 1.0


def block_size(days: int) -> int:
    """How many stanzas of this length to work on at once, so that memory stays bounded."""
    return max(1, min(BLOCK, _MOST_DAYS_IN_A_BLOCK // days))


class WithinDay(NamedTuple):
    """The temperatures met in each day, and the share of the day spent at each, as (days, n, parts)."""

    temperature_c: np.ndarray
    share: np.ndarray


class Stanzas:
    """A batch of n stanzas.

    A daily input is anything that broadcasts to (longest stanza, n): one number, (n,) for a value per
    stanza, (days, 1) for a series that all share, or (days, n). Days past a stanza's end are ignored.

    species: the parameter sets; `stage` says which of them applies, by day and stanza.
    predator_energy_j_g: at the start of each day, and at the end of the last, so it has one more row.
        None, or NaN in places, takes the species' own form.
    spawn_share, spawn_offset_g: a fish of W grams sheds max(0, share * W + offset) grams that day.
    growth: "ratio" divides the day's net energy by that day's energy density (Hanson et al. 1997);
        "conserving" carries body energy over, so a change of density changes the weight
        (Deslauriers et al. 2017). Only here is "ratio" the default: study files and `fit_fish` conserve.
    waste_floor_c: in colder water, egestion and excretion are those of this temperature; feeding and
        respiration keep the real one. With None, a day on which they are undefined fails as "too cold".
    within_day: with it, a day's rates are the mean of its parts' rates, not those of `temperature_c`.
    """

    def __init__(
        self,
        species: Species | Sequence[Species],
        start_weight_g: ArrayLike,
        days: ArrayLike,
        temperature_c: ArrayLike,
        prey_energy_j_g: ArrayLike,
        predator_energy_j_g: ArrayLike | None = None,
        stage: ArrayLike = 0,
        indigestible_share: ArrayLike = 0.0,
        spawn_share: ArrayLike = 0.0,
        spawn_offset_g: ArrayLike = 0.0,
        growth: Growth = "ratio",
        waste_floor_c: float | None = None,
        within_day: WithinDay | None = None,
    ) -> None:
        if growth not in ("ratio", "conserving"):
            raise ValueError(f"growth is 'ratio' or 'conserving', not {growth!r}.")
        self.growth = growth
        self.waste_floor_c = waste_floor_c
        self.within_day = within_day
        self.species = (species,) if isinstance(species, Species) else tuple(species)
        self.start_weight_g = np.atleast_1d(np.asarray(start_weight_g, dtype=float))
        self.days = self.each(days, "days").astype(int)
        if np.any(self.days < 1):
            raise ValueError("Every stanza needs at least one day.")
        self.longest = int(self.days.max(initial=1))
        self.temperature_c = self.daily(temperature_c, "temperature_c")
        self.prey_energy_j_g = self.daily(prey_energy_j_g, "prey_energy_j_g")
        own_form = np.nan if predator_energy_j_g is None else predator_energy_j_g
        self.predator_energy_j_g = self.daily(own_form, "predator_energy_j_g", extra_rows=1)
        self.stage = self.daily(stage, "stage", dtype=None)
        self.indigestible_share = self.daily(indigestible_share, "indigestible_share")
        self.spawn_share = self.daily(spawn_share, "spawn_share")
        self.spawn_offset_g = self.daily(spawn_offset_g, "spawn_offset_g")

    def __len__(self) -> int:
        return len(self.start_weight_g)

    def each(self, values: ArrayLike, name: str) -> np.ndarray:
        """`values` as one number for each stanza."""
        array = np.asarray(values, dtype=float)
        if array.shape not in ((), (1,), (len(self),)):
            raise ValueError(f"{name} has shape {array.shape}, but there are {len(self)} stanzas.")
        return np.broadcast_to(array, len(self))

    def daily(
        self, values: ArrayLike, name: str, extra_rows: int = 0, dtype: type | None = float
    ) -> np.ndarray:
        """`values` with two axes, days and stanzas. An axis along which nothing changes keeps length 1."""
        array: np.ndarray = np.atleast_2d(np.asarray(values, dtype=dtype))
        rows = self.longest + extra_rows
        if array.ndim > 2 or array.shape[1] not in (1, len(self)) or 1 != len(array) < rows:
            raise ValueError(
                f"{name} has shape {np.shape(values)}, which does not fit {rows} days by {len(self)} "
                "stanzas. Give a series of days as a column."
            )
        return array[: rows if array.strides[0] else 1, : None if array.strides[1] else 1]

    def running(self) -> np.ndarray:
        """(days, n): whether the day lies within the stanza."""
        return np.arange(self.longest)[:, None] < self.days

    def floored(self) -> np.ndarray:
        """(days, n): whether `waste_floor_c` changes the day's egestion or excretion."""
        if self.waste_floor_c is None:
            return np.zeros((self.longest, len(self)), dtype=bool)
        feels_cold = {
            number: (((s.egeq > 1) & (s.fb != 0)) | ((s.exeq > 1) & (s.ub != 0)),)
            for number, s in stages_in_use(self).items()
        }
        coldest_c = self.within_day.temperature_c.min(axis=2) if self.within_day else self.temperature_c
        cold = coldest_c < self.waste_floor_c
        return self.running() & cold & (by_stage(self.stage, feels_cold)[0] if feels_cold else False)

    def take(self, columns: Columns) -> "Stanzas":
        """Some of the stanzas, as a batch of their own."""
        days = self.days[columns]
        rows = int(days.max(initial=1))
        return Stanzas(
            [one.take(columns) for one in self.species],
            self.start_weight_g[columns],
            days,
            take_columns(self.temperature_c[:rows], columns),
            take_columns(self.prey_energy_j_g[:rows], columns),
            take_columns(self.predator_energy_j_g[: rows + 1], columns),
            take_columns(self.stage[:rows], columns),
            take_columns(self.indigestible_share[:rows], columns),
            take_columns(self.spawn_share[:rows], columns),
            take_columns(self.spawn_offset_g[:rows], columns),
            self.growth,
            self.waste_floor_c,
            self.within_day and WithinDay(*(parts[:rows, columns] for parts in self.within_day)),
        )

    def blocks(self) -> Iterator[Columns]:
        """The stanzas in blocks of bounded size; like lengths and stages go together, to waste no work."""
        count = -(-len(self) // block_size(self.longest))
        if count <= 1:
            yield from [slice(None)] * count
            return
        order = np.lexsort((np.broadcast_to(self.stage[0], len(self)), self.days))
        for block in np.array_split(order, count):
            block.sort()
            unbroken = block[-1] - block[0] + 1 == len(block)
            yield slice(block[0], block[-1] + 1) if unbroken else block


def take_columns(daily: np.ndarray, columns: Columns) -> np.ndarray:
    """Some stanzas of a daily input."""
    if daily.shape[1] == 1:
        return daily
    return daily[:, columns] if isinstance(columns, slice) else np.take(daily, columns, axis=1)


def by_stage(stage: np.ndarray, values: dict[int, tuple]) -> list[np.ndarray]:
    """From a tuple of values for each stage, the tuple that applies on each day of each stanza."""
    first, *others = values
    chosen = [np.atleast_2d(value) for value in values[first]]
    for other in others:
        here = stage == other
        for position, value in enumerate(values[other]):
            if not np.array_equal(chosen[position], np.atleast_2d(value)):
                chosen[position] = np.where(here, value, chosen[position])
    return chosen


def stages_in_use(stanzas: Stanzas) -> dict[int, Species]:
    """The parameter sets that apply on any day, by their number."""
    used = {number: one for number, one in enumerate(stanzas.species) if np.any(stanzas.stage == number)}
    unknown = (stanzas.stage < 0) | (stanzas.stage >= len(stanzas.species))
    if unknown.any() and np.any(unknown & stanzas.running()):
        raise ValueError(f"stage must lie between 0 and {len(stanzas.species) - 1}.")
    return used


MAX_P = 5.0

OK = "ok"
STARVED = "starved"
TOO_HIGH = "target too high"
TOO_LOW = "target too low"
SKIPPED_OVER = "target skipped"
TOO_COLD = "too cold"
CANNOT_FEED = "cannot feed"
UNDEFINED = "undefined"

_EXPLANATIONS = {
    OK: "",
    STARVED: "The fish starves on {day}: its body energy reaches zero.",
    TOO_HIGH: (
        f"No p up to {MAX_P:g} reaches the target; the most that the fish reaches is {{nearest:.6g}} g. "
        "Check the weights, the temperatures and the prey's energy density."
    ),
    TOO_LOW: (
        "The target is too low: on the least food that keeps it alive, the fish still reaches "
        "{nearest:.6g} g. Check the weights and the number of days."
    ),
    SKIPPED_OVER: (
        "No p gives the target exactly: the result jumps over it, to {nearest:.6g} g. "
        "Check that the species' two lines of energy density meet at their cutoff."
    ),
    TOO_COLD: (
        "The temperature is at or below 0 C on {day}, where this species' equations for egestion and "
        "excretion are undefined. Raise that temperature to just above 0."
    ),
    CANNOT_FEED: (
        "The fish is given a ration on {day}, when it is too warm for this species to feed, so p is "
        "undefined. Lower that temperature, or set that day's ration to 0."
    ),
    UNDEFINED: (
        "The model has no finite value on {day}. Look for a missing or impossible weight, target, "
        "temperature, energy density or species parameter."
    ),
}


@dataclass(frozen=True)
class Outcome:
    """For each stanza: `ok` or the cause of failure, the day of it (from 0), and the nearest result."""

    status: np.ndarray
    failed_day: np.ndarray
    nearest_g: np.ndarray

    @property
    def ok(self) -> np.ndarray:
        return self.status == OK

    def explain(self, stanza: int, first_day: int | date = 1) -> str:
        """Why a stanza failed, in plain words; empty if it did not. Days count from `first_day`."""
        passed = int(self.failed_day[stanza])
        if isinstance(first_day, date):
            day = f"{first_day + timedelta(days=passed):%Y-%m-%d}"
        else:
            day = f"day {first_day + passed}"
        return _EXPLANATIONS[self.status[stanza]].format(day=day, nearest=self.nearest_g[stanza])


def all_ok(stanzas: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The fields of an Outcome in which nothing has failed yet."""
    status = np.empty(stanzas, dtype=object)
    status.fill(OK)
    return status, np.full(stanzas, -1), np.full(stanzas, np.nan)
