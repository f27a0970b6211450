"""The seasons that a series of temperatures missed, and the curve that fills them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from piscivore.files.problems import Problems
from piscivore.model.arrays import Floats
from piscivore.model.seasonal_curve import (
    YEAR_DAYS,
    SeasonalCurve,
    fit_seasonal_curve,
    likely_winter_c,
    looks_southern,
    share_unknown,
    spell_left,
    usual_warmest_day,
)
from piscivore.settings.study import Study
from piscivore.study.calendar import (
    DAY,
    TYPICAL_NEW_YEAR,
    Timeline,
    date_in_words,
    day_of_typical_year,
    long_gap_days,
)

# Over a shorter gap, a straight line is within about half a degree of any seasonal curve.
_SHORTEST_FILLED_GAP_DAYS = 45
_NEAR_A_READING_DAYS = 15
_CONTRADICTS_C = 1


class Gap(NamedTuple):
    """A run of days of the year without readings, from 1 on 1 January. `last` may pass the year's end."""

    first: int
    last: int

    @property
    def days(self) -> int:
        """Return how many days the gap has."""
        return self.last - self.first + 1

    def in_words(self) -> str:
        """Return the gap as in 'from 25 October to 19 April'."""
        first, last = (date_in_words(TYPICAL_NEW_YEAR + (day - 1) % YEAR_DAYS * DAY) for day in self)
        return f"from {first} to {last}"


@dataclass(frozen=True)
class Seasons:
    """Hold daily readings by their day of the year, whichever year they are of.

    `hemisphere` is `north` or `south`, or None to go by the readings.
    """

    day: Floats
    temperature_c: Floats
    hemisphere: str | None = None

    @classmethod
    def of(
        cls, readings: pd.DataFrame, hemisphere: str | None, day_one: np.datetime64 = TYPICAL_NEW_YEAR
    ) -> "Seasons":
        """Return the seasons of a table of daily readings. Numbered days count from 1 on `day_one`."""
        day = day_of_typical_year(Timeline(readings).dates(day_one))
        return cls(day, readings["temperature_c"].to_numpy(float), hemisphere)

    @cached_property
    def southern(self) -> bool:
        """Return whether summer is in January."""
        if self.hemisphere:
            return self.hemisphere == "south"
        return looks_southern(self.day, self.temperature_c)

    @cached_property
    def gaps(self) -> list[Gap]:
        """Return the times of year that no year's readings cover and a curve would fill, longest first."""
        days = np.unique(self.day.astype(int))
        following = np.append(days[1:], days[0] + YEAR_DAYS)
        is_long = following - days > _longest_line_days(days)
        found = [Gap(int(a) + 1, int(b) - 1) for a, b in zip(days[is_long], following[is_long], strict=True)]
        return sorted(found, key=lambda gap: -gap.days)

    @property
    def misses_summer(self) -> bool:
        """Return whether the time at which water is usually warmest lies well within a gap."""
        return self._misses(usual_warmest_day(self.southern))

    @property
    def misses_winter(self) -> bool:
        """Return whether the time at which water is usually coldest lies well within a gap."""
        return self._misses(usual_warmest_day(not self.southern))

    def _misses(self, day: float) -> bool:
        """Return whether this day of the year lies well within a gap."""
        return any(
            _NEAR_A_READING_DAYS <= (day - gap.first) % YEAR_DAYS < gap.days - _NEAR_A_READING_DAYS
            for gap in self.gaps
        )

    def likely_winter_c(self) -> float:
        """Return the coldest water (C): a guess in whole degrees, or the coldest reading if it saw winter."""
        coldest_c = max(float(np.floor(10 * self.temperature_c.min()) / 10), 0.0)
        if not self.misses_winter:
            return coldest_c
        return min(float(round(likely_winter_c(self.day, self.temperature_c, self.southern))), coldest_c)

    def curve(self, winter_c: float, summer_c: float | None = None) -> SeasonalCurve:
        """Return the curve that fits the readings. `summer_c` counts only if they miss the summer."""
        summer_c = summer_c if self.misses_summer else None
        return fit_seasonal_curve(self.day, self.temperature_c, winter_c, summer_c, self.southern)


class Filled(NamedTuple):
    """The temperature (C) of some days, and each one's share of the curve's error: 0 unless it is filled."""

    temperature_c: Floats
    unknown: Floats


def filled_days(times: Floats, read_c: Floats, departures_c: Floats, days: Floats, curve_c: Floats) -> Filled:
    """Return the temperature on `days`: on straight lines between near readings, and else on the curve.

    The readings `read_c` are at the sorted `times`, and lie `departures_c` above the curve, which is
    `curve_c` on `days`. The curve meets the readings at both ends of a gap, and their departures fade.
    """
    padded = np.concatenate([[-np.inf], times, [np.inf]])
    departures_c = np.pad(departures_c, 1)
    after = np.searchsorted(padded, days)
    since, until = days - padded[after - 1], padded[after] - days
    is_filled = (since + until > _longest_line_days(times)) & (until > 0)
    joined_c = curve_c + departures_c[after - 1] * spell_left(since) + departures_c[after] * spell_left(until)
    return Filled(
        np.where(is_filled, joined_c, np.interp(days, times, read_c)),
        np.where(is_filled, share_unknown(np.minimum(since, until)), 0.0),
    )


def _longest_line_days(times: np.ndarray) -> float:
    """Return the longest gap (days) that a straight line spans, among readings at these sorted times."""
    usual_days = np.median(np.diff(times)) if len(times) > 1 else 1
    return max(float(long_gap_days(usual_days)), _SHORTEST_FILLED_GAP_DAYS)


def check_against_readings(study: Study, seasons: Seasons, label: str, problems: Problems) -> None:
    """Report a winter or a summer that the readings of the table `label` contradict, or leave idle."""
    water = study.temperature
    assert water is not None
    assert water.winter_c is not None
    coldest_c, warmest_c = seasons.temperature_c.min(), seasons.temperature_c.max()
    winter, summer = study.locate("temperature", "winter_c"), study.locate("temperature", "summer_c")
    given = f"The winter is given as {water.winter_c:g} °C, but {label}"
    fix = "Give the coldest water of the year, in Celsius."
    if water.winter_c > warmest_c + _CONTRADICTS_C:
        problems.error(*winter, f"{given} never reads above {warmest_c:.1f} °C.", fix)
    elif water.winter_c > coldest_c + _CONTRADICTS_C:
        problems.warn(*winter, f"{given} reads as low as {coldest_c:.1f} °C. The readings are kept.", fix)
    elif not seasons.misses_winter and water.winter_c < coldest_c - _CONTRADICTS_C:
        what = f"{given} covers the winter and never reads below {coldest_c:.1f} °C. The readings are kept."
        problems.warn(*winter, what, fix)
    if water.summer_c is None:
        return
    given = f"The summer is given as {water.summer_c:g} °C, but {label}"
    if not seasons.misses_summer:
        what = f"{given} covers the summer, with up to {warmest_c:.1f} °C. The readings are used instead."
        problems.warn(*summer, what, "Leave it out.")
    elif water.summer_c < warmest_c - _CONTRADICTS_C:
        what = f"{given} reads as high as {warmest_c:.1f} °C. The readings are kept."
        problems.warn(*summer, what, "Give the warmest water of the year, in Celsius.")
