"""The unit of work: cohorts, each over its own run of days, and what became of each."""

import math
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
BLOCK = 12_000
_MOST_DAYS_IN_A_BLOCK = 4_000_000

# The floor of study files. At 1 C, T^FB and T^UB are 1, which leaves the species' own FA and UA. Below it a
# negative FB makes egestion soar: at p = 1 a species of FB4's table egests more than it eats at 0.5 C.
WASTE_FLOOR_C = 1.0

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


def block_size(days: int) -> int:
    """Return how many stanzas of so many days to work on at once, so that memory stays bounded."""
    return max(1, min(BLOCK, _MOST_DAYS_IN_A_BLOCK // days))


class WithinDay(NamedTuple):
    """Hold the temperatures that a fish meets within each day.

    Attributes
    ----------
    temperature_c : array of (days, n, parts)
        The temperature (C) of each part of the day.
    share : array of (days, n, parts)
        The share of the day spent in each part.
    """

    temperature_c: np.ndarray
    share: np.ndarray


class Stanzas:
    """Hold a batch of n stanzas, each of them one fish over its own run of days.

    A stanza may be a year of a cohort, the time between two captures, or a draw of a Monte Carlo. `simulate`
    and `fit_p` work on all of a batch at once.

    A daily input is anything that broadcasts to (longest stanza, n): one number, (n,) for a value per stanza,
    (days, 1) for a series that all share, or (days, n). Days past a stanza's end are ignored.

    Parameters
    ----------
    species : Species or sequence of Species
        The sets of parameters. `stage` says which of them applies.
    start_weight_g : float or array of (n,)
        Each fish's wet weight (g) on its first morning. Its length sets n.
    days : int or array of (n,)
        How many days each stanza lasts, from 1 up.
    temperature_c : daily input
        The temperature (C) that the fish occupies.
    prey_energy_j_g : daily input
        The energy density of the diet (J/g of wet weight).
    predator_energy_j_g : daily input, optional
        The fish's own energy density (J/g) at the start of each day and the end of the last, so a series has
        one more row. None, or NaN in places, takes the species' own form.
    stage : daily input of int, default 0
        The position in `species` of the parameters that apply.
    indigestible_share : daily input, default 0
        The share of the diet that cannot be digested. Only egestion equation 3 reads it.
    spawn_share, spawn_offset_g : daily input, default 0
        On each day a fish of W grams sheds max(0, share * W + offset) grams.
    growth : {"ratio", "conserving"}, default "ratio"
        "ratio" divides the day's net energy by that day's energy density (Hanson et al. 1997). "conserving"
        carries body energy over, so a change of density changes the weight (Deslauriers et al. 2017). Only
        here is "ratio" the default: study files and `fit_fish` conserve.
    waste_floor_c : float, optional
        In colder water, egestion and excretion are those of this temperature (C); feeding and respiration
        keep the real one. With None, a day on which they are undefined fails as "too cold".
    within_day : WithinDay, optional
        With it, a day's rates are the mean of its parts' rates, not those of `temperature_c`.

    Attributes
    ----------
    longest : int
        The days of the longest stanza. The arguments are attributes too, each daily input with two axes.

    Raises
    ------
    ValueError
        If an input's shape does not fit, a stanza has no day, or `growth` is neither of its choices.

    Examples
    --------
    Two fish share three days of warming water, and the second is followed for only two of them.

    >>> from piscivore import Species, Stanzas
    >>> toy = Species(name="toy", ceq=1, ca=0.1, cb=0, cq=0, req=1, ra=0.005, rb=0, rq=0, rto=0,
    ...               oxycal=10_000, sda=0, egeq=1, fa=0.2, exeq=1, ua=0, ed=5000)
    >>> pair = Stanzas(toy, start_weight_g=[100, 200], days=[3, 2], temperature_c=[[10], [11], [12]],
    ...                prey_energy_j_g=4000)
    >>> len(pair), pair.longest
    (2, 3)
    >>> pair.running().tolist()
    [[True, True], [True, True], [True, False]]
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
        """Check the inputs' shapes, and keep each daily one with axes of days and stanzas."""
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
        """Return the number of stanzas."""
        return len(self.start_weight_g)

    def each(self, values: ArrayLike, name: str) -> np.ndarray:
        """Return `values` as one number for each stanza. An error about their shape calls them `name`."""
        array = np.asarray(values, dtype=float)
        if array.shape not in ((), (1,), (len(self),)):
            raise ValueError(f"{name} has shape {array.shape}, but there are {len(self)} stanzas.")
        return np.broadcast_to(array, len(self))

    def daily(
        self, values: ArrayLike, name: str, extra_rows: int = 0, dtype: type | None = float
    ) -> np.ndarray:
        """Return a daily input with two axes, days and stanzas.

        Parameters
        ----------
        values : daily input
            An axis that they lack, or along which they are only broadcast, keeps length 1.
        name : str
            What an error about their shape calls them.
        extra_rows : int, default 0
            How many rows a series needs beyond the days of the longest stanza.
        dtype : type or None, default float
            The type of the result. None keeps that of the values.
        """
        array: np.ndarray = np.atleast_2d(np.asarray(values, dtype=dtype))
        rows = self.longest + extra_rows
        too_short = len(array) != 1 and len(array) < rows
        if array.ndim > 2 or array.shape[1] not in (1, len(self)) or too_short:
            raise ValueError(
                f"{name} has shape {np.shape(values)}, which does not fit {rows} days by {len(self)} "
                "stanzas. Give a series of days as a column."
            )
        # A stride of 0 marks an axis that was only broadcast.
        kept_rows = rows if array.strides[0] else 1
        kept_columns = None if array.strides[1] else 1
        return array[:kept_rows, :kept_columns]

    def running(self) -> np.ndarray:
        """Return whether each day lies within each stanza, as (days, n)."""
        return np.arange(self.longest)[:, None] < self.days

    def floored(self) -> np.ndarray:
        """Return whether `waste_floor_c` changes each day's egestion or excretion, as (days, n)."""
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
        """Return the stanzas at these positions, as a batch of their own."""
        days = self.days[columns]
        rows = int(days.max(initial=1))
        within_day = None
        if self.within_day:
            within_day = WithinDay(*(parts[:rows, columns] for parts in self.within_day))
        return Stanzas(
            [species.take(columns) for species in self.species],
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
            within_day,
        )

    def blocks(self) -> Iterator[Columns]:
        """Yield the positions of the stanzas, in blocks of bounded size.

        Like lengths and stages go together, to waste no work.
        """
        count = math.ceil(len(self) / block_size(self.longest))
        if count == 0:
            return
        if count == 1:
            yield slice(None)
            return
        order = np.lexsort((np.broadcast_to(self.stage[0], len(self)), self.days))
        for block in np.array_split(order, count):
            block.sort()
            unbroken = block[-1] - block[0] + 1 == len(block)
            yield slice(block[0], block[-1] + 1) if unbroken else block


def take_columns(daily: np.ndarray, columns: Columns) -> np.ndarray:
    """Return some stanzas of a daily input. One that all stanzas share is returned whole."""
    if daily.shape[1] == 1:
        return daily
    return daily[:, columns] if isinstance(columns, slice) else np.take(daily, columns, axis=1)


def by_stage(stage: np.ndarray, values: dict[int, tuple]) -> list[np.ndarray]:
    """Return the values that apply on each day of each stanza, given those of each stage.

    Parameters
    ----------
    stage : array of (days, n)
        The number of the stage that applies.
    values : dict
        For each stage's number, a tuple of numbers or daily arrays. All tuples have the same order.

    Returns
    -------
    list of array
        For each place in the tuples, an array that broadcasts to (days, n).
    """
    first, *others = values
    chosen = [np.atleast_2d(value) for value in values[first]]
    for other in others:
        here = stage == other
        for position, value in enumerate(values[other]):
            if not np.array_equal(chosen[position], np.atleast_2d(value)):
                chosen[position] = np.where(here, value, chosen[position])
    return chosen


def stages_in_use(stanzas: Stanzas) -> dict[int, Species]:
    """Return the parameter sets that apply on any day, by their position in `stanzas.species`."""
    used = {
        number: species for number, species in enumerate(stanzas.species) if np.any(stanzas.stage == number)
    }
    unknown = (stanzas.stage < 0) | (stanzas.stage >= len(stanzas.species))
    if unknown.any() and np.any(unknown & stanzas.running()):
        raise ValueError(f"stage must lie between 0 and {len(stanzas.species) - 1}.")
    return used


@dataclass(frozen=True)
class Outcome:
    """Say of each stanza whether it succeeded, and if not, why.

    Attributes
    ----------
    status : array of str
        "ok", or the cause of failure, which `explain` puts into a sentence.
    failed_day : array of int
        The day of the failure, counted from 0; -1 where there is no such day.
    nearest_g : array
        Where a fit missed its target, the nearest weight or consumption (g) that it reached; else NaN.
    """

    status: np.ndarray
    failed_day: np.ndarray
    nearest_g: np.ndarray

    @property
    def ok(self) -> np.ndarray:
        """Return whether each stanza succeeded."""
        return self.status == OK

    def explain(self, stanza: int, first_day: int | date = 1) -> str:
        """Return why the stanza at this position failed, in plain words, or "" if it did not.

        The sentence counts days from `first_day`, which is a day's number or a date.
        """
        passed = int(self.failed_day[stanza])
        if isinstance(first_day, date):
            day = f"{first_day + timedelta(days=passed):%Y-%m-%d}"
        else:
            day = f"day {first_day + passed}"
        return _EXPLANATIONS[self.status[stanza]].format(day=day, nearest=self.nearest_g[stanza])


def all_ok(stanzas: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the three fields of an Outcome for so many stanzas, none of which has failed yet."""
    status = np.empty(stanzas, dtype=object)
    status.fill(OK)
    return status, np.full(stanzas, -1), np.full(stanzas, np.nan)
