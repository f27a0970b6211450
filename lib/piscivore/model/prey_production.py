"""The biomass that prey fish make and lose, and how much of it a predator can reach (Cyterski 1999).

In a steady population, one year class followed through life equals all its ages in one year.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike, NDArray

from piscivore.model.arrays import Floats
from piscivore.model.growth import length_from_weight, weight_from_length

YEAR_DAYS = 365
HATCH_INTERVAL_DAYS = 7


@dataclass(frozen=True)
class LifeHistory:
    """Hold the growth and mortality of a prey. Days count from its first hatch.

    Its yearly survey is on `survey_day`, and sees fish from `smallest_surveyed_mm` up.
    """

    hatch_shares: Floats
    """Of each weekly sub-cohort; they sum to 1."""
    hatch_length_mm: float
    growth_mm: Floats
    """On each day of the first growth season."""
    length_weight: Floats
    """Rows of (from this length in mm, a, b)."""
    mortality: Floats
    """Rows of (from this length in mm, instantaneous rate per day), for the first growth season."""
    survey_day: int
    smallest_surveyed_mm: float
    older_weight_g: Floats
    """At each survey after the first growth season."""
    older_survival: Floats
    """To each of those surveys, from the one before or from the end of the first growth season."""

    def weight_g(self, length_mm: Floats) -> Floats:
        """Return the weight (g) at each length (mm), by the relation for that length."""
        from_mm, a, b = self.length_weight.T
        piece = _piece(from_mm, length_mm)
        return weight_from_length(length_mm, a[piece], b[piece])

    def length_mm(self, weight_g: Floats) -> Floats:
        """Return the length (mm) at each weight (g), by the relation for that weight."""
        from_mm, a, b = self.length_weight.T
        piece = _piece(weight_from_length(from_mm, a, b), weight_g)
        return length_from_weight(weight_g, a[piece], b[piece])


def _piece(starts: Floats, values: Floats) -> NDArray[np.intp]:
    """Return the position of the piece that holds each value, given the pieces' rising `starts`.

    A value below them all is in the first.
    """
    return np.maximum(np.searchsorted(starts, values, side="right") - 1, 0)


def normal_hatch(weeks: int, peak_week: float, sd_weeks: float) -> Floats:
    """Return the share of a year class that hatches in each week, on a normal curve.

    Parameters
    ----------
    weeks : int
        How many weeks hatching lasts.
    peak_week, sd_weeks : float
        The curve's peak and SD (weeks). The first week is week 0.

    Returns
    -------
    array
        Shares that sum to 1.

    Examples
    --------
    >>> normal_hatch(2, peak_week=0.5, sd_weeks=1).tolist()
    [0.5, 0.5]
    """
    exponent = -0.5 * ((np.arange(weeks) - peak_week) / sd_weeks) ** 2
    height = np.exp(exponent - exponent.max())
    return height / height.sum()


def production(start_weight_g: ArrayLike, end_weight_g: ArrayLike, mean_biomass: ArrayLike) -> Floats:
    """Return the tissue grown in a period, ln(W2 / W1) x mean biomass (Ney 1990).

    Parameters
    ----------
    start_weight_g, end_weight_g : array
        One fish's weights W1 and W2 (g).
    mean_biomass : array
        The mean biomass over the period, in any unit.

    Returns
    -------
    array
        Production, in the unit of the biomass.

    Examples
    --------
    >>> round(float(production(10, 20, mean_biomass=100)), 1)  # 100 ln 2
    69.3
    """
    return np.multiply(np.log(np.divide(end_weight_g, start_weight_g)), mean_biomass)


def surplus_production(produced: ArrayLike, start_biomass: ArrayLike, end_biomass: ArrayLike) -> Floats:
    """Return the biomass that dies in a period, P - (B2 - B1) (Cyterski 1999, equation 1).

    Parameters
    ----------
    produced, start_biomass, end_biomass : array
        The production P, and the biomasses B1 and B2, all in one unit.

    Returns
    -------
    array
        Surplus production, in that unit.

    Examples
    --------
    >>> float(surplus_production(70, start_biomass=100, end_biomass=120))
    50.0
    """
    return np.subtract(produced, np.subtract(end_biomass, start_biomass))


def exponential_mean(start: ArrayLike, end: ArrayLike) -> Floats:
    """Return the mean over a period of something that changes exponentially (Ricker 1975).

    Parameters
    ----------
    start, end : array
        Its first and last values, above 0 and in any one unit.

    Returns
    -------
    array
        (end - start) / ln(end / start), in that unit.

    Examples
    --------
    >>> exponential_mean([100, 100], [200, 100]).round(1).tolist()
    [144.3, 100.0]
    """
    rate = np.log(np.divide(end, start))
    return np.multiply(start, np.divide(np.expm1(rate), rate, out=np.ones_like(rate), where=rate != 0))


def follow_year_class(life: LifeHistory) -> pd.DataFrame:
    """Return the fate of one larva a hectare, day by day through life (Cyterski 1999, chapter 1).

    Parameters
    ----------
    life : LifeHistory
        The prey's growth and mortality.

    Returns
    -------
    DataFrame
        A row for each `day`, and at `age` 0 for each weekly `subcohort` (later 0). It has the morning's
        `number_ha`, `length_mm`, `weight_g` and `biomass_kg_ha`, and the day's `production_kg_ha` and
        `surplus_production_kg_ha`.
    """
    young, number_ha, weight_g = _first_season(life)
    return pd.concat([young, _older_ages(life, number_ha, weight_g)], ignore_index=True)


def surveyed_biomass_kg_ha(daily: pd.DataFrame, life: LifeHistory) -> float:
    """Return the biomass of all ages that the yearly survey would see.

    Parameters
    ----------
    daily : DataFrame
        The result of `follow_year_class`.
    life : LifeHistory
        It gives the survey's day, and the smallest fish that it sees.

    Returns
    -------
    float
        The biomass (kg/ha).
    """
    seen = (daily["day"] % YEAR_DAYS == life.survey_day) & (daily["length_mm"] >= life.smallest_surveyed_mm)
    return float(daily.loc[seen, "biomass_kg_ha"].sum())


def _first_season(life: LifeHistory) -> tuple[pd.DataFrame, float, float]:
    """Return the first season's daily rows, and its survivors' number a hectare and mean weight (g)."""
    day = np.arange(life.growth_mm.size + 1)[:, None]
    hatch_day = HATCH_INTERVAL_DAYS * np.arange(life.hatch_shares.size)
    hatched = day >= hatch_day
    length_mm = life.hatch_length_mm + _sum_before(life.growth_mm[:, None] * hatched[:-1])
    from_mm, rates = life.mortality.T
    number_ha = life.hatch_shares * np.exp(-_sum_before((rates[_piece(from_mm, length_mm)] * hatched)[:-1]))
    weight_g = life.weight_g(length_mm)
    biomass = number_ha * weight_g / 1000

    rows = hatched[:-1] & (biomass[1:] > 0)
    start, end = biomass[:-1][rows], biomass[1:][rows]
    produced = production(weight_g[:-1][rows], weight_g[1:][rows], exponential_mean(start, end))
    day_of_row, subcohort = np.nonzero(rows)
    young = pd.DataFrame(
        {
            "age": 0,
            "subcohort": subcohort + 1,
            "day": day_of_row,
            "number_ha": number_ha[:-1][rows],
            "length_mm": length_mm[:-1][rows],
            "weight_g": weight_g[:-1][rows],
            "biomass_kg_ha": start,
            "production_kg_ha": produced,
            "surplus_production_kg_ha": surplus_production(produced, start, end),
        }
    )
    return young, float(number_ha[-1].sum()), float(np.average(weight_g[-1], weights=number_ha[-1]))


def _sum_before(by_day: Floats) -> Floats:
    """Return the total so far of (days, sub-cohorts) at the start of each day and the end of the last."""
    return np.vstack([np.zeros(by_day.shape[1]), by_day.cumsum(axis=0)])


def _older_ages(life: LifeHistory, first_number_ha: float, first_weight_g: float) -> pd.DataFrame:
    """Return the daily rows after the first season, from the number and weight of its survivors.

    Growth and mortality are exponential between surveys, and each interval's totals are spread evenly. An age
    runs from midway between two surveys to midway between the next two. Those alive at the last survey die in
    the rest of that age, so that all the biomass ever made is accounted for.
    """
    season_days = life.growth_mm.size
    first_survey = life.survey_day + (YEAR_DAYS if life.survey_day <= season_days else 0)
    surveys = first_survey + YEAR_DAYS * np.arange(life.older_weight_g.size)
    knots = np.r_[season_days, surveys]
    days = np.diff(knots)
    number_ha = first_number_ha * np.r_[1, life.older_survival].cumprod()
    weight_g = np.r_[first_weight_g, life.older_weight_g]
    biomass = number_ha * weight_g / 1000
    produced = production(weight_g[:-1], weight_g[1:], exponential_mean(biomass[:-1], biomass[1:]))
    surplus = surplus_production(produced, biomass[:-1], biomass[1:])

    last_days = YEAR_DAYS // 2 + 1
    day = np.arange(season_days, surveys[-1] + last_days)
    interval = np.searchsorted(knots, day, side="right") - 1
    not_yet_dead = 1 - np.maximum(day - surveys[-1], 0) / last_days
    daily_number_ha = np.exp(np.interp(day, knots, np.log(number_ha))) * not_yet_dead
    daily_weight_g = np.exp(np.interp(day, knots, np.log(weight_g)))
    return pd.DataFrame(
        {
            "age": 1 + np.searchsorted(surveys + last_days, day, side="right"),
            "subcohort": 0,
            "day": day,
            "number_ha": daily_number_ha,
            "length_mm": life.length_mm(daily_weight_g),
            "weight_g": daily_weight_g,
            "biomass_kg_ha": daily_number_ha * daily_weight_g / 1000,
            "production_kg_ha": np.r_[produced / days, 0][interval],
            "surplus_production_kg_ha": np.r_[surplus / days, biomass[-1] / last_days][interval],
        }
    )


def longest_prey_mm(
    predator_length_mm: ArrayLike, intercept: float, slope: float, quadratic: float, unit_mm: float = 1
) -> Floats:
    """Return the longest prey that a predator can swallow (Jenkins and Morais 1978).

    Parameters
    ----------
    predator_length_mm : array
        The predator's length (mm).
    intercept, slope, quadratic : float
        The coefficients of a quadratic in that length.
    unit_mm : float, default 1
        The coefficients are for both lengths in a unit of so many millimetres.

    Returns
    -------
    array
        The prey's length (mm), never below 0.

    Examples
    --------
    >>> longest_prey_mm([400], intercept=1, slope=0.25, quadratic=0, unit_mm=10).tolist()
    [110.0]
    """
    length = np.asarray(predator_length_mm, dtype=float) / unit_mm
    return np.maximum(intercept + slope * length + quadratic * length**2, 0) * unit_mm


def share_swallowed(
    gape_mm: ArrayLike, mean_mm: ArrayLike, sd_mm: ArrayLike, shortest_mm: float, longest_mm: float
) -> Floats:
    """Return the share of the prey, by number, that fit a predator's gape (Cyterski 1999, chapter 3).

    Parameters
    ----------
    gape_mm : array
        The longest prey (mm) that it can swallow.
    mean_mm, sd_mm : array
        The mean and SD (mm) of the prey's lengths, which are normal. The mean lies within the limits.
    shortest_mm, longest_mm : float
        The limits (mm) at which those lengths are cut off.

    Returns
    -------
    array
        The share of the prey within the limits that is no longer than the gape. With no spread it is 0 or 1.

    Examples
    --------
    >>> share_swallowed([70, 100, 130], 100, 10, shortest_mm=80, longest_mm=120).round(2).tolist()
    [0.0, 0.5, 1.0]
    """
    gape, mean = np.asarray(gape_mm, dtype=float), np.asarray(mean_mm, dtype=float)
    varies = np.asarray(sd_mm) > 0
    sd = np.where(varies, sd_mm, 1.0)
    too_short, under_gape, under_longest = (
        scipy.special.ndtr((mm - mean) / sd) for mm in (shortest_mm, gape, longest_mm)
    )
    share = np.clip((under_gape - too_short) / (under_longest - too_short), 0, 1)
    return np.where(varies, share, np.heaviside(gape - mean, 1))


def left_by_others(available: ArrayLike, apart: ArrayLike, eaten_by_others: ArrayLike) -> Floats:
    """Return the available supply that other predators leave for this one.

    They are taken to eat first from what it cannot reach, which is the most hopeful case.

    Parameters
    ----------
    available, apart : array
        The supply within its reach, and the supply that dies apart from it, in any one unit.
    eaten_by_others : array
        What other predators eat, in that unit.

    Returns
    -------
    array
        What is left, never below 0.

    Examples
    --------
    >>> float(left_by_others(available=100, apart=30, eaten_by_others=50))
    80.0
    """
    competing = np.maximum(np.subtract(eaten_by_others, apart), 0)
    return np.maximum(np.subtract(available, competing), 0)
