"""One fish, or many that share their water and food, fitted without any file."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any
from warnings import warn

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from piscivore.files.problems import InputError, Problem
from piscivore.model.budget import Budget, simulate
from piscivore.model.fitting import Fit, fit_p
from piscivore.model.species import Species
from piscivore.model.stanzas import WASTE_FLOOR_C, Growth, Stanzas
from piscivore.settings.temperature import READINGS
from piscivore.study import rules
from piscivore.study.calendar import long_gap_days
from piscivore.study.species import find_species


@dataclass(frozen=True)
class FittedFish:
    """The results of `fit_fish`: numbers for one fish, and arrays or Series, as the weights were, for many.

    Attributes
    ----------
    p : float, array or Series
        The share of its maximum consumption that the fish ate.
    consumption_g : float, array or Series
        The grams that it ate in all.
    daily : DataFrame
        A row a day, with its `date` if the temperatures had dates. For many fish, it has the days of each
        that was fitted, and `fish` is its label in the Series or its place in the array, from 0.
    """

    p: Any
    consumption_g: Any
    daily: pd.DataFrame = field(repr=False)


def fit_fish(
    species: str | Species,
    *,
    temperature_c: ArrayLike,
    start_weight_g: ArrayLike,
    end_weight_g: ArrayLike,
    prey_energy_j_g: ArrayLike,
    predator_energy_j_g: float | None = None,
    growth: Growth = "conserving",
    indigestible_share: ArrayLike = 0.0,
    waste_floor_c: float | None = WASTE_FLOOR_C,
) -> FittedFish:
    """Find how much a fish, or each of many, ate to grow from one weight to another.

    Parameters
    ----------
    species : str or Species
        A name that `piscivore species` lists, or your own parameters.
    temperature_c : array or Series
        Degrees Celsius: a value for each day, or a Series with dates as its index. The fish then grows from
        the first date to the last, both included. Readings are averaged by day, and a straight line fills
        the blanks and the days between them.
    start_weight_g, end_weight_g : float, array or Series
        Grams: one number, or one for each fish. Two Series are matched by their labels.
    prey_energy_j_g : float, array or Series
        Joules in a gram of prey: one number, one for each day, or a Series with dates.
    predator_energy_j_g : float, optional
        Joules in a gram of the fish. It is the species' own unless given.
    growth : {"conserving", "ratio"}
        Whether body energy is carried from day to day, as in a study file, or each day's net energy is
        divided by that day's energy density.
    indigestible_share : float, array or Series
        The share of the prey, from 0 to 1, that cannot be digested; given as `prey_energy_j_g` is. Only
        egestion equation 3 reads it.
    waste_floor_c : float or None
        In colder water, egestion and excretion are those of this temperature.

    Returns
    -------
    FittedFish
        `p`, `consumption_g` and the table `daily`.

    Raises
    ------
    InputError
        If an input cannot be used, or no p fits a lone fish.

    Warns
    -----
    UserWarning
        Of each doubt, such as a long gap between readings, an energy that seems to be in another unit, or
        a p above 1. One of many fish that cannot be fitted is named in a warning, and its results are NaN.

    Examples
    --------
    >>> weekly = pd.Series([18.0, 20.0, 23.0], pd.date_range("2024-06-01", periods=3, freq="7D"))
    >>> fish = fit_fish(
    ...     "largemouth bass",
    ...     temperature_c=weekly,
    ...     start_weight_g=pd.Series({"A17": 500, "B02": 800}),
    ...     end_weight_g=pd.Series({"A17": 520, "B02": 815}),
    ...     prey_energy_j_g=4200,
    ... )
    >>> fish.consumption_g.round().to_dict()
    {'A17': 94.0, 'B02': 108.0}
    >>> len(fish.daily)  # two fish, 15 days
    30
    """
    doubts: list[str] = []
    days = _Days(temperature_c, doubts)
    prey_energy = days.column("prey_energy_j_g", prey_energy_j_g)
    indigestible = days.column("indigestible_share", indigestible_share)
    if not np.all((indigestible >= 0) & (indigestible <= 1)):
        raise _error("indigestible_share", "This is not a share.", "Give 0 to 1, such as 0.1 for 10%.")
    many = np.ndim(start_weight_g) > 0 or np.ndim(end_weight_g) > 0
    weights = _weights(start_weight_g, end_weight_g)
    usable = (weights > 0) & (weights < np.inf)
    if not many:
        for name, weight_g in (("start_weight_g", start_weight_g), ("end_weight_g", end_weight_g)):
            if not usable[name].all():
                raise _error(name, f"The weight is {weight_g!s}.", "Give grams above 0.")
    if many and predator_energy_j_g is not None and np.ndim(predator_energy_j_g) > 0:
        raise _error("predator_energy_j_g", "This is not one number.", "Give one for all the fish.")
    species = species if isinstance(species, Species) else find_species(species)
    if predator_energy_j_g is None and species.prededeq == 1 and not species.ed > 0:
        raise _error("predator_energy_j_g", f"{species.name} has no energy density of its own.", "Give one.")
    weighed = usable.all(axis="columns").to_numpy()
    if not weighed.any():
        raise _error("", "No fish has two weights above 0.", "Give each a start and an end weight in grams.")
    stanzas = Stanzas(
        species,
        weights["start_weight_g"][weighed],
        len(days.temperature_c),
        days.temperature_c[:, None],
        prey_energy,
        predator_energy_j_g,
        indigestible_share=indigestible,
        growth=growth,
        waste_floor_c=waste_floor_c,
    )
    end_g = weights["end_weight_g"][weighed].to_numpy()
    name_fish = partial(_name_fish, weights.index[weighed] if many else None)
    for doubt in [*doubts, *_doubts(stanzas, end_g, name_fish)]:
        warn(doubt, stacklevel=2)
    fit = fit_p(stanzas, end_weight_g=end_g)
    if not many and not fit.ok[0]:
        raise _error("", fit.explain(0, days.first), "")
    for failure in _failures(weights, weighed, fit, days.first):
        warn(failure, stacklevel=2)
    overfed = fit.p > 1
    if overfed.any():
        too_high = rules.p_above_one(name_fish(overfed).who, fit.p[overfed].max())
        warn(f"{too_high} Check the weights, the temperatures and the prey's energy density.", stacklevel=2)

    daily = _days_of_all(simulate(stanzas, p=np.nan_to_num(fit.p)), days, weights.index[weighed])
    daily = daily[fit.ok.repeat(stanzas.longest)].reset_index(drop=True)
    if not many:
        return FittedFish(float(fit.p[0]), float(fit.consumption_g[0]), daily.drop(columns="fish"))
    found = pd.DataFrame(np.nan, weights.index, ["p", "consumption_g"])
    found.loc[weighed] = np.column_stack([fit.p, fit.consumption_g])
    if isinstance(start_weight_g, pd.Series) or isinstance(end_weight_g, pd.Series):
        return FittedFish(found["p"], found["consumption_g"], daily)
    return FittedFish(found["p"].to_numpy(copy=True), found["consumption_g"].to_numpy(copy=True), daily)


class _Days:
    """The days of a fit, which its temperatures set. What is doubtful about an input is added to `doubts`."""

    def __init__(self, temperature_c: ArrayLike, doubts: list[str]) -> None:
        """Take the days from `temperature_c`: from its dates if it has them, or else one for each value."""
        self._doubts = doubts
        readings = _dated("temperature_c", temperature_c)
        self._reordered = readings is not None and not readings.index.is_monotonic_increasing
        self.dates: pd.DatetimeIndex | None = None
        self.first: int | date = 1
        if readings is None:
            self.temperature_c = self._in_order("temperature_c", temperature_c)
        else:
            self.dates = _span(readings)
            self.first = self.dates[0].date()
            self.temperature_c = self._on_dates("temperature_c", readings, self.dates)
        if self.temperature_c.ndim != 1 or not self.temperature_c.size:
            raise _error("temperature_c", "This is not a series.", "Give a value a day, such as [18] * 90.")

    def column(self, argument: str, values: ArrayLike) -> np.ndarray:
        """Return the `values` of the input `argument` as a column, with one row or a row for each day."""
        days = len(self.temperature_c)
        readings = _dated(argument, values)
        if readings is None:
            array = self._in_order(argument, values)
            if array.ndim and self._reordered:
                what = "It has no dates, and those of temperature_c are out of order."
                raise _error(argument, what, "Give it as a Series with dates.")
        elif self.dates is not None:
            array = self._on_dates(argument, readings, self.dates)
        elif len(_span(readings)) == days:
            array = self._on_dates(argument, readings, _span(readings))
        else:
            what = f"Its dates span {len(_span(readings))} days, and temperature_c has {days} without dates."
            raise _error(argument, what, "Give temperature_c as a Series with dates too.")
        if array.shape not in ((), (days,)):
            raise _error(argument, "Its length is wrong.", f"Give one value, or {days}.")
        return array.reshape(-1, 1)

    def _in_order(self, argument: str, values: ArrayLike) -> np.ndarray:
        """Return undated values as numbers, noting a doubt if their index suggests that they skip days."""
        if isinstance(values, pd.Series) and not _counts_by_one(values.index):
            labels = ", ".join(map(str, values.index[:3]))
            self._doubts.append(
                f"The index of {argument} ({labels}, ...) is neither dates nor consecutive numbers. Its "
                f"{len(values):,} values are taken as {len(values):,} days in a row. If they are, give "
                ".to_numpy(); if not, make their dates the index, with pd.to_datetime."
            )
        return _numbers(argument, values)

    def _on_dates(self, argument: str, readings: pd.Series, dates: pd.DatetimeIndex) -> np.ndarray:
        """Return the daily means of the readings on these dates, with straight lines between them."""
        means = readings.groupby(pd.DatetimeIndex(readings.index).normalize()).mean().dropna()
        read = pd.DatetimeIndex(means.index)
        if means.empty or read[-1] < dates[0] or read[0] > dates[-1]:
            what = f"It has no value from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}."
            raise _error(argument, what, "Check its dates and its values.")
        day = (read - dates[0]).days.to_numpy()
        outside = max(day[0], 0) + max(len(dates) - 1 - day[-1], 0)
        if outside:
            self._doubts.append(
                f"{argument} has values only from {read[0]:%Y-%m-%d} to {read[-1]:%Y-%m-%d}. "
                f"The nearest one stands in for {outside:,} of the {len(dates):,} days."
            )
        if len(day) > 1:
            steps = np.diff(day)
            long = (steps > long_gap_days(np.median(steps))) & (day[1:] > 0) & (day[:-1] < len(dates) - 1)
            self._doubts += [
                f"{argument} has no value in the {steps[gap] - 1} days between {read[gap]:%Y-%m-%d} and "
                f"{read[gap + 1]:%Y-%m-%d}. The straight line across this gap is a guess."
                for gap in np.flatnonzero(long)
            ]
        return np.interp(np.arange(len(dates)), day, means.to_numpy())


def _dated(argument: str, values: ArrayLike) -> pd.Series | None:
    """Return a Series' numbers by their local time, or None if the values have no dates."""
    if not isinstance(values, pd.Series) or values.empty:
        return None
    index = values.index
    if isinstance(index, pd.PeriodIndex):
        if (index.end_time - index.start_time).max() > pd.Timedelta(days=1):
            what = "Its index is of periods longer than a day."
            raise _error(argument, what, "Give each value the date that it stands for.")
        index = index.to_timestamp()
    # Of dates written as text, only those that start with the year can be read in just one way.
    as_text = index.dropna().to_flat_index().astype(str) if index.dtype.kind == "O" else pd.Index([])
    if len(as_text) and as_text.str.match(r"\d{4}-\d\d-\d\d").all():
        clock_times = index.astype(str).str.replace(r"(Z|[+-]\d\d:\d\d)$", "", regex=True)
        index = pd.to_datetime(clock_times, format="ISO8601", errors="coerce")
    if not isinstance(index, pd.DatetimeIndex):
        return None
    if index.hasnans:
        what = f"Value {np.argmax(index.isna()) + 1} has no date that can be read."
        raise _error(argument, what, "Give it one, or leave it out.")
    return pd.Series(_numbers(argument, values), index.tz_localize(None))


def _span(readings: pd.Series) -> pd.DatetimeIndex:
    """Return every date from the first reading to the last."""
    return pd.date_range(readings.index.min(), readings.index.max(), normalize=True)


def _counts_by_one(index: pd.Index) -> bool:
    """Return whether an index is of consecutive numbers, or too short to tell."""
    return len(index) < 2 or (index.dtype.kind in "iuf" and bool(np.all(np.diff(index) == 1)))


def _numbers(argument: str, values: ArrayLike) -> np.ndarray:
    """Return the values as an array of floats, or raise an InputError that names the `argument`."""
    try:
        if isinstance(values, pd.Series):
            return values.to_numpy(dtype=float, na_value=np.nan)
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise _error(argument, f"Not all of it is numbers ({error}).", "Give numbers alone.") from None


def _weights(start_weight_g: ArrayLike, end_weight_g: ArrayLike) -> pd.DataFrame:
    """Return a row for each fish with its two weights, under the labels of a Series if one was given."""
    labels = [given.index for given in (start_weight_g, end_weight_g) if isinstance(given, pd.Series)]
    if isinstance(end_weight_g, pd.Series) and not labels[0].equals(end_weight_g.index):
        if not (labels[0].is_unique and labels[1].is_unique and set(labels[0]) == set(labels[1])):
            what = "Its labels are not those of start_weight_g, each once."
            raise _error("end_weight_g", what, "Label both alike, or give .to_numpy() to pair them in order.")
        end_weight_g = end_weight_g.reindex(labels[0])
    start_g, end_g = _numbers("start_weight_g", start_weight_g), _numbers("end_weight_g", end_weight_g)
    if max(start_g.ndim, end_g.ndim) > 1 or (start_g.ndim and end_g.ndim and start_g.size != end_g.size):
        what = f"The start weights have the shape {start_g.shape}, and the end weights {end_g.shape}."
        raise _error("", what, "Give one number, or one for each fish.")
    start_g, end_g = np.broadcast_arrays(np.atleast_1d(start_g), end_g)
    return pd.DataFrame({"start_weight_g": start_g, "end_weight_g": end_g}, labels[0] if labels else None)


def _name_fish(labels: pd.Index | None, chosen: np.ndarray) -> rules.Named:
    """Return the first of the `chosen` fish by its label, with a count of the rest. A lone fish has none."""
    if labels is None:
        return rules.Named("this fish", ("", ""))
    others = f" and {chosen.sum() - 1:,} more" if chosen.sum() > 1 else ""
    return rules.Named(f"fish {labels[chosen][0]}{others}", ("", ""))


def _doubts(stanzas: Stanzas, end_weight_g: np.ndarray, name_fish: rules.Namer) -> Iterator[str]:
    """Yield, in words, what is doubtful about these fish before they are fitted."""
    temperature_c = stanzas.temperature_c[:, 0]
    doubts = [
        *rules.doubts_about(
            stanzas,
            name_fish,
            rules.Places(),
            start_weight_g=stanzas.start_weight_g,
            end_weight_g=end_weight_g,
            warmest_c=np.full(len(stanzas), temperature_c.max()),
        ),
        *rules.implausible(
            temperature_c, READINGS.column("temperature_c").plausible, "C", ("temperature_c", "")
        ),
        *rules.waste_floor(stanzas),
    ]
    for doubt in doubts:
        yield str(doubt) if doubt.file else f"{doubt.what} {doubt.fix}".strip()
    species = stanzas.species[0]
    if species.egeq != 3 and stanzas.indigestible_share.any():
        yield f"indigestible_share has no effect: {species.name} has egestion equation {species.egeq}, not 3."


def _failures(weights: pd.DataFrame, weighed: np.ndarray, fit: Fit, first_day: int | date) -> Iterator[str]:
    """Yield a sentence for each fish with no result. `fit` holds only the fish that were `weighed`."""
    for fish, start_g, end_g in weights[~weighed].itertuples():
        yield f"Fish {fish} has no result. Its weights, {start_g:g} and {end_g:g} g, must both be above 0."
    fitted = weights.index[weighed]
    for stanza in np.flatnonzero(~fit.ok).tolist():
        yield f"Fish {fitted[stanza]} has no result. {fit.explain(stanza, first_day)}"


def _daily_columns(budget: Budget) -> dict[str, np.ndarray]:
    """Return the columns of the daily table by name, each as an array of (days, stanzas)."""
    stanzas = budget.stanzas
    columns = {
        "temperature_c": stanzas.temperature_c,
        "start_weight_g": budget.weight_g[:-1],
        "end_weight_g": budget.weight_g[1:],
        "p": budget.p,
        "consumption_g": budget.consumption_g,
        "prey_energy_j_g": stanzas.prey_energy_j_g,
        "predator_energy_j_g": budget.predator_energy_j_g[:-1],
        **{f"{term}_j": joules for term, joules in budget.energy_j.items()},
    }
    return {name: np.broadcast_to(daily, budget.p.shape) for name, daily in columns.items()}


def daily_table(budget: Budget, stanza: int, first_day: int = 1) -> pd.DataFrame:
    """Return one stanza of a budget, a row a day. The energy terms are joules for the whole fish."""
    days = int(budget.stanzas.days[stanza])
    columns = {name: daily[:days, stanza] for name, daily in _daily_columns(budget).items()}
    return pd.DataFrame({"day": first_day + np.arange(days), **columns})


def _days_of_all(budget: Budget, days: _Days, fish: pd.Index) -> pd.DataFrame:
    """Return the days of one fish after another. All the stanzas are equally long."""
    length = len(days.temperature_c)
    keys = {"fish": fish.to_flat_index().repeat(length), "day": np.tile(np.arange(length) + 1, len(fish))}
    if days.dates is not None:
        keys["date"] = np.tile(days.dates, len(fish))
    return pd.DataFrame(keys | {name: daily.T.ravel() for name, daily in _daily_columns(budget).items()})


def _error(argument: str, what: str, fix: str) -> InputError:
    """Return the InputError for a fault in this argument of `fit_fish`."""
    return InputError(Problem("fit_fish", argument, what, fix))
