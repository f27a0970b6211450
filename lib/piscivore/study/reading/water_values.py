"""What the values of a table of water temperatures show, whatever its headings say.

Each function takes columns of the same table, indexed alike. `days` counts days from any origin, and
`series` numbers the site or depth that each row is known to belong to.
"""

from enum import Enum

import numpy as np
import pandas as pd

from piscivore.settings.temperature import WATER_C

FREEZING_F = 31.5  # a logger under ice reads a little below 32
HOTTEST_F = 110
_MOST_OUT_OF_RANGE = 0.2  # the share of readings that may be a logger's faults
_MISSING_CODES = (-99.9, -99, -88, -9.99, 99, 99.9, 999, 999.9, 9999)
_LOWEST_NON_CODE = -100
_FEWEST_DAYS = 6  # fewer say nothing of a season
_SHORTEST_SEASON_DAYS = 120
_NEIGHBOUR_DAYS = 45
_FROST_SHARE = 0.02
# Noise departs from its neighbours' mean by 0.8 of its standard deviation, and a monthly cycle by 0.13.
_ROUGH_SHARE_OF_SD = 0.45
_LEAST_JUMP_C = 0.75
_AIR_DAILY_JUMP_C = 1.2  # water seldom departs by half of this from the mean of the days on either side
_CLOSE_CORRELATION = 0.9
_WARMEST_DAY_OF_YEAR = 205
_YEAR_DAYS = 365.25
_FEWEST_ROWS_A_LABEL = 3
_LEAST_RECURRENCE = 0.25
_LEAST_SWITCHING = 0.3
_LEAST_ZIGZAG_C = 0.25
_OTHER_WATER_C = 2
_MOST_WATERS_IN_TURN = 20
_DEEPEST_M = 700


class Fault(Enum):
    """This is a reason to doubt that a column is water temperature, worded to follow its heading."""

    EMPTY = "holds no numbers"
    RANGE = "lies outside the range of water"
    CONSTANT = "does not change with the season"
    AIR = "swings or freezes as air does"
    ROUGH = "jumps about from one reading to the next"
    FLICKER = "varies a little, and with no season"
    COUNTER = "only counts upward"


def without_codes(numbers: pd.Series) -> pd.Series:
    """Return the numbers with NaN for a logger's usual codes of no reading, such as -99."""
    return numbers.mask(numbers.isin(_MISSING_CODES) | (numbers < _LOWEST_NON_CODE))


def fits_fahrenheit(numbers: pd.Series) -> bool:
    """Return whether nearly all of the numbers lie where water does in degrees Fahrenheit."""
    known = numbers.dropna()
    return len(known) > 0 and known.between(FREEZING_F, HOTTEST_F).mean() > 1 - _FROST_SHARE


def fits_celsius(numbers: pd.Series) -> bool:
    """Return whether most of the numbers lie where water does in degrees Celsius."""
    return bool(numbers.dropna().between(*WATER_C).mean() >= 1 - _MOST_OUT_OF_RANGE)


def in_celsius(numbers: pd.Series) -> pd.Series:
    """Return the numbers converted from Fahrenheit if they look like it, and else as they are."""
    return (numbers - 32) / 1.8 if fits_fahrenheit(numbers) else numbers


def fault_as_water(numbers: pd.Series, days: pd.Series, series: pd.Series) -> Fault | None:
    """Return why a column's numbers do not look like water temperatures in C or F, or None if they do."""
    if numbers.isna().all():
        return Fault.EMPTY
    values_c = in_celsius(numbers)
    if not fits_celsius(values_c):
        return Fault.RANGE
    daily = _daily_means(values_c.where(values_c.between(-50, WATER_C[1])), days, series)
    if daily["day"].nunique() < _FEWEST_DAYS:
        return None
    by_series = daily.groupby("series")["value"]
    if (by_series.max() - by_series.min()).max() < 1e-9 and by_series.size().max() > 1:
        return Fault.CONSTANT
    if (daily["value"] < WATER_C[0]).mean() > _FROST_SHARE:
        return Fault.AIR
    return _fault_in_motion(daily)


def _daily_means(values: pd.Series, days: pd.Series, series: pd.Series) -> pd.DataFrame:
    """Return the mean `value` of each `series` on each `day`, in that order."""
    rows = pd.DataFrame({"series": series, "day": days, "value": values}).dropna()
    return rows.groupby(["series", "day"], as_index=False)["value"].mean()


def _jumps(daily: pd.DataFrame) -> pd.Series:
    """Return how far each daily mean lies from the line between its neighbours, where those are near."""
    by_series = daily.groupby("series")
    days_before = by_series["day"].diff()
    days_after = -by_series["day"].diff(-1)
    above_last = by_series["value"].diff()
    above_next = by_series["value"].diff(-1)
    jumps = ((above_last * days_after + above_next * days_before) / (days_before + days_after)).abs()
    return jumps[(days_before <= _NEIGHBOUR_DAYS) & (days_after <= _NEIGHBOUR_DAYS)]


def _spread(daily: pd.DataFrame) -> float:
    """Return the standard deviation of the daily means about the mean of their own series."""
    return float((daily["value"] - daily.groupby("series")["value"].transform("mean")).std())


def _fault_in_motion(daily: pd.DataFrame) -> Fault | None:
    """Return what is unlike water in the way that the daily means move from one to the next, or None."""
    jumps = _jumps(daily)
    if len(jumps) < _FEWEST_DAYS:
        return None
    if jumps.median() > _ROUGH_SHARE_OF_SD * _spread(daily):
        return Fault.ROUGH if jumps.median() > _LEAST_JUMP_C else Fault.FLICKER
    steps = daily.groupby("series")[["day", "value"]].diff().dropna()
    if steps["day"].median() == 1 and jumps.median() > _AIR_DAILY_JUMP_C:
        return Fault.AIR
    rises = steps["value"]
    is_whole = (daily["value"] % 1 == 0).all()
    if is_whole and (rises >= 0).mean() > 0.9 and rises[rises > 0].nunique() == 1:
        return Fault.COUNTER
    return None


def is_rougher_copy(numbers: pd.Series, other: pd.Series, days: pd.Series, series: pd.Series) -> bool:
    """Return whether the numbers follow another column but far less smoothly, as air or a maximum does."""
    if not correlation(numbers, other) > _CLOSE_CORRELATION:
        return False
    first, second = (_daily_means(values, days, series) for values in (numbers, other))
    return bool(_jumps(first).median() * _spread(second) > 2 * _jumps(second).median() * _spread(first))


def is_warm_in_january(numbers: pd.Series, days: pd.Series) -> bool:
    """Return whether the numbers are high in the northern winter, as oxygen is, or a southern water.

    Here `days` counts from a 1 January.
    """
    known = numbers.notna() & days.notna()
    if not known.any() or np.ptp(days[known]) < _SHORTEST_SEASON_DAYS:
        return False
    summer = np.cos(2 * np.pi * (days - _WARMEST_DAY_OF_YEAR) / _YEAR_DAYS)
    return correlation(numbers, summer) < -0.5


def correlation(first: pd.Series, second: pd.Series) -> float:
    """Return the correlation of two columns over the rows that have both, or NaN if either is constant."""
    both = first.notna() & second.notna()
    if first[both].nunique() < 2 or second[both].nunique() < 2:
        return np.nan
    return float(first[both].corr(second[both]))


def never_cross(columns: pd.DataFrame) -> bool:
    """Return whether the columns keep one order on nearly every row, as a minimum and a maximum must."""
    ordered = columns[columns.mean().sort_values().index].dropna()
    crossed = (ordered.diff(axis=1) < 0).any(axis=1)
    return len(ordered) >= _FEWEST_DAYS and crossed.mean() < 0.01


def has_twins(columns: pd.DataFrame) -> bool:
    """Return whether two of the columns are nearly the same, as a mean and a median are."""
    ordered = columns[columns.mean().sort_values().index]
    return len(ordered) >= _FEWEST_DAYS and bool((ordered.diff(axis=1).abs().mean() < 0.25).any())


def splitting_score(labels: pd.Series, moments: pd.Series, is_text: bool) -> float:
    """Return how well a column tells apart the rows of one moment, from 0 if it is no label of theirs.

    `labels` numbers the column's values, and `moments` the rows that share a time and a known series. A
    label comes back time after time, which a second measurement, such as oxygen, does not.
    """
    shared = moments.duplicated(keep=False)
    if not shared.any():
        return 0
    pairs = pd.DataFrame({"moment": moments[shared], "label": labels[shared]}).drop_duplicates()
    labels_at_a_moment = pairs.groupby("moment").size()
    if (labels_at_a_moment > 1).mean() < 0.5 or len(labels_at_a_moment) < _FEWEST_ROWS_A_LABEL:
        return 0
    moments_of_label = pairs.groupby("label")["moment"].transform("size")
    recurrence = moments_of_label.mean() / len(labels_at_a_moment)
    if moments_of_label.median() < _FEWEST_ROWS_A_LABEL or (not is_text and recurrence < _LEAST_RECURRENCE):
        return 0
    return float(labels_at_a_moment.mean())


def takes_turns(labels: pd.Series, values_c: pd.Series, series: pd.Series) -> bool:
    """Return whether a column's values alternate in time, and explain a zigzag in the temperatures.

    So it is with two lakes that are visited on different days. The rows must be in the order of time.
    """
    if len(labels) < 4 * labels.nunique():
        return False
    if (labels.groupby(series).diff().dropna() != 0).mean() < _LEAST_SWITCHING:
        return False
    by_series = values_c.groupby(series)
    zigzag = (values_c - (by_series.shift(1) + by_series.shift(-1)) / 2).dropna()
    explained = zigzag.groupby(labels).transform("mean")
    return bool(explained.std() > _LEAST_ZIGZAG_C and explained.var() > zigzag.var() / 2)


def differ_in_the_same_months(labels: pd.Series, values_c: pd.Series, days: pd.Series) -> bool:
    """Return whether a column's groups are far apart in the same months, as one lake after another is."""
    if not 1 < labels.nunique() <= _MOST_WATERS_IN_TURN:
        return False
    month = (days % _YEAR_DAYS // (_YEAR_DAYS / 12)).rename("month")
    means_c = values_c.groupby([month, labels]).mean().unstack()
    shared = means_c[means_c.count(axis=1) > 1]
    if len(shared) < max(3, 0.6 * len(means_c)):
        return False
    warmer_c = shared.sub(shared.mean(axis=1), axis=0).mean()
    return bool(warmer_c.max() - warmer_c.min() > _OTHER_WATER_C)


def could_be_depths(numbers: pd.Series) -> bool:
    """Return whether the numbers lie where depths do, in metres or feet."""
    known = numbers.dropna()
    return len(known) > 0 and bool(known.between(0, _DEEPEST_M).all())


def cools_downward(depths: pd.Series, values_c: pd.Series, days: pd.Series) -> bool:
    """Return whether a day's water is mostly colder where the numbers in `depths` are greater."""
    warmer_c = values_c - values_c.groupby(days).transform("mean")
    deeper = depths - depths.groupby(days).transform("mean")
    return could_be_depths(depths) and correlation(deeper, warmer_c) < -0.3


def spans_overlap(labels: pd.Series, days: pd.Series) -> bool:
    """Return whether the labels' days overlap by more than the change from one logger to the next."""
    spans = days.groupby(labels).agg(["min", "max"]).dropna().sort_values("min")
    reached = spans["max"].cummax().shift(1)
    shared_days = np.minimum(reached, spans["max"]) - spans["min"]
    return bool((shared_days > 0.1 * (spans["max"] - spans["min"]) + 1).any())


def may_be_years(numbers: pd.Series, months: pd.Series) -> bool:
    """Return whether the numbers in dates such as 13-Jan are likelier to be years than days.

    Years follow one another, each with many months. Days would fill a month before the next began, and
    weekly visits would fall on other days in each month.
    """
    pairs = pd.DataFrame({"number": numbers, "month": months}).drop_duplicates()
    numbers_in_a_month = pairs.groupby("month").size()
    if len(numbers_in_a_month) < 3 or numbers_in_a_month.median() < 2:
        return False
    is_unbroken = np.ptp(pairs["number"]) + 1 == pairs["number"].nunique()
    recur_in_most_months = len(pairs) > pairs["number"].nunique() * len(numbers_in_a_month) / 2
    are_few_and_recur = pairs["number"].nunique() < 28 and recur_in_most_months
    return bool(is_unbroken and (pairs["number"].is_monotonic_increasing or are_few_and_recur))
