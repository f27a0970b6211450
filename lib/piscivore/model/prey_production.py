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
    """Growth and mortality of a prey. Days count from its first hatch."""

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
        from_mm, a, b = self.length_weight.T
        piece = _piece(from_mm, length_mm)
        return weight_from_length(length_mm, a[piece], b[piece])

    def length_mm(self, weight_g: Floats) -> Floats:
        from_mm, a, b = self.length_weight.T
        piece = _piece(weight_from_length(from_mm, a, b), weight_g)
        return length_from_weight(weight_g, a[piece], b[piece])


def _piece(starts: Floats, values: Floats) -> NDArray[np.intp]:
    return np.maximum(np.searchsorted(starts, values, side="right") - 1, 0)


def normal_hatch(weeks: int, peak_week: float, sd_weeks: float) -> Floats:
    """The share that hatches in each week, on a normal curve. The first week is week 0."""
    exponent = -0.5 * ((np.arange(weeks) - peak_week) / sd_weeks) ** 2
    height = np.exp(exponent - exponent.max())
    return height / height.sum()


def production(start_weight_g: ArrayLike, end_weight_g: ArrayLike, mean_biomass: ArrayLike) -> Floats:
    """Tissue grown in a period, ln(W2 / W1) x mean biomass, in the unit of the biomass (Ney 1990)."""
    return np.multiply(np.log(np.divide(end_weight_g, start_weight_g)), mean_biomass)


def surplus_production(produced: ArrayLike, start_biomass: ArrayLike, end_biomass: ArrayLike) -> Floats:
    """Biomass that dies in a period, P - (B2 - B1), in their unit (Cyterski 1999, equation 1)."""
    return np.subtract(produced, np.subtract(end_biomass, start_biomass))


def exponential_mean(start: ArrayLike, end: ArrayLike) -> Floats:
    """The mean over a period of what changes exponentially between two values (Ricker 1975)."""
    rate = np.log(np.divide(end, start))
    return np.multiply(start, np.divide(np.expm1(rate), rate, out=np.ones_like(rate), where=rate != 0))


def follow_year_class(life: LifeHistory) -> pd.DataFrame:
    """The fate of one larva a hectare: a row for each day, and in the first season for each sub-cohort."""
    young, number_ha, weight_g = _first_season(life)
    return pd.concat([young, _older_ages(life, number_ha, weight_g)], ignore_index=True)


def surveyed_biomass_kg_ha(daily: pd.DataFrame, life: LifeHistory) -> float:
    """The biomass of all ages that the yearly survey would see."""
    seen = (daily["day"] % YEAR_DAYS == life.survey_day) & (daily["length_mm"] >= life.smallest_surveyed_mm)
    return float(daily.loc[seen, "biomass_kg_ha"].sum())


def _first_season(life: LifeHistory) -> tuple[pd.DataFrame, float, float]:
    """Its daily rows, and the number a hectare and mean weight of the survivors."""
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
    """The total so far at the start of each day, and at the end of the last."""
    return np.vstack([np.zeros(by_day.shape[1]), by_day.cumsum(axis=0)])


def _older_ages(life: LifeHistory, first_number_ha: float, first_weight_g: float) -> pd.DataFrame:
    """Exponential growth and mortality between surveys, with each interval's totals spread evenly.

    An age runs from midway between two surveys to midway between the next two. Those alive at the last
    survey die in the rest of that age, so that all the biomass ever made is accounted for.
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
    """The longest prey (mm) that a predator can swallow: a quadratic in its length (Jenkins and Morais 1978).

    The coefficients are for both lengths in a unit of `unit_mm` millimetres.
    """
    length = np.asarray(predator_length_mm, dtype=float) / unit_mm
    return np.maximum(intercept + slope * length + quadratic * length**2, 0) * unit_mm


def share_swallowed(
    gape_mm: ArrayLike, mean_mm: ArrayLike, sd_mm: ArrayLike, shortest_mm: float, longest_mm: float
) -> Floats:
    """Of the prey between `shortest_mm` and `longest_mm`, the share no longer than `gape_mm`.

    Lengths are normal, and their mean lies within the limits. With no spread the share is 0 or 1.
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
    """The available supply that other predators leave, in the unit of the arguments.

    They are taken to eat first from what dies `apart` from this predator, which is the most hopeful case.
    """
    competing = np.maximum(np.subtract(eaten_by_others, apart), 0)
    return np.maximum(np.subtract(available, competing), 0)
