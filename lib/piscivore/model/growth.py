"""Length, weight and age: growth curves, and what a sample of fish says of growth and survival."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike, NDArray

from piscivore.model.arrays import Floats
from piscivore.model.population import fill_missing_years


def weight_from_length(length_mm: ArrayLike, a: ArrayLike, b: ArrayLike) -> Floats:
    """Weight (g) as a x length^b, the length in mm (Le Cren 1951)."""
    return np.asarray(a, dtype=float) * np.asarray(length_mm, dtype=float) ** np.asarray(b, dtype=float)


def length_from_weight(weight_g: ArrayLike, a: ArrayLike, b: ArrayLike) -> Floats:
    """The length (mm) at which `weight_from_length` gives this weight (g)."""
    return np.divide(weight_g, a) ** np.divide(1.0, b)


@dataclass(frozen=True)
class LengthWeightFit:
    a: float
    b: float
    r_squared: float
    n: int


def fit_length_weight(length_mm: ArrayLike, weight_g: ArrayLike) -> LengthWeightFit:
    """Fit weight = a x length^b by least squares on the logarithms."""
    log_length, log_weight = np.log(np.asarray(length_mm, float)), np.log(np.asarray(weight_g, float))
    if np.unique(log_length).size < 2:
        raise ValueError("A length-weight fit needs fish of at least two different lengths.")
    b, log_a = np.polyfit(log_length, log_weight, 1)
    r_squared = 1 - np.var(log_weight - log_a - b * log_length) / np.var(log_weight)
    return LengthWeightFit(float(np.exp(log_a)), float(b), float(r_squared), log_length.size)


@dataclass(frozen=True)
class TruncatedNormal:
    """The whole normal distribution behind a sample that lacks everything under a cut-off."""

    mean: float
    sd: float
    unseen_share: float


def fit_truncated_normal(sample: ArrayLike, cut_off: float) -> TruncatedNormal:
    """Maximum likelihood for a normal sample seen only from `cut_off` up (Cohen 1950).

    The estimate matches the sample's mean and variance, which leaves one unknown: how many standard
    deviations the cut-off lies from the mean.
    """
    norm = scipy.stats.norm
    above = np.asarray(sample, dtype=float) - cut_off
    if np.unique(above).size < 3 or above.min() < 0:
        raise ValueError("It needs at least three different sizes, none under the cut-off.")

    def mean_above(z: float) -> float:
        return float(np.exp(norm.logpdf(z) - norm.logsf(z)) - z)

    def spread_mismatch(z: float) -> float:
        variance = 1 - mean_above(z) * (mean_above(z) + z)
        return variance / mean_above(z) ** 2 - float(above.var() / above.mean() ** 2)

    highest_z = float(norm.ppf(0.9))
    if spread_mismatch(highest_z) < 0:
        raise ValueError("Over nine in ten fish seem to lie under the cut-off, too many to infer the rest.")
    z = scipy.optimize.brentq(spread_mismatch, -2 * above.mean() / above.std(), highest_z)
    sd = float(above.mean()) / mean_above(z)
    return TruncatedNormal(cut_off - z * sd, sd, float(norm.cdf(z)))


def mean_weight_of_normal_lengths(mean_mm: float, sd_mm: float, a: float, b: float) -> float:
    """Mean weight (g) of fish with normally distributed lengths: more than the weight at the mean length."""
    z, density = np.polynomial.hermite_e.hermegauss(21)
    return float(np.average(weight_from_length(np.maximum(mean_mm + sd_mm * z, 0), a, b), weights=density))


def von_bertalanffy_mm(
    age_years: ArrayLike,
    l_infinity_mm: float,
    k_per_year: float,
    t0_years: float,
    offset_years: ArrayLike = 0,
) -> Floats:
    """Length (mm) as L_inf (1 - exp(-K (t - t0 + S))) (Moreau 1987).

    S is how far, in years, the season has put the fish ahead of steady growth.
    """
    grown_years = np.asarray(age_years, dtype=float) - t0_years + np.asarray(offset_years, dtype=float)
    return l_infinity_mm * (1 - np.exp(-k_per_year * grown_years))


@dataclass(frozen=True)
class GrowthCurve:
    """A von Bertalanffy curve, with S at some times of the year and straight lines between them."""

    l_infinity_mm: float
    k_per_year: float
    t0_years: float
    offset_years_by_phase: dict[float, float]
    """S by the share of a year that has passed since the birthday."""

    def length_mm(self, age_years: ArrayLike) -> Floats:
        offsets = self.offset_years_by_phase or {0.0: 0.0}
        offset_years = np.interp(
            np.asarray(age_years, float), list(offsets), list(offsets.values()), period=1
        )
        return von_bertalanffy_mm(age_years, self.l_infinity_mm, self.k_per_year, self.t0_years, offset_years)


def fit_growth_curve(
    age_years: ArrayLike, length_mm: ArrayLike, offset_years_by_phase: dict[float, float]
) -> GrowthCurve:
    """Fit L_inf, K and t0 by least squares, with S as given.

    Where no S is given and fish were measured in three or more months of the year, S is fitted too,
    as a sine wave (Somers 1988).
    """
    age, length = np.asarray(age_years, dtype=float), np.asarray(length_mm, dtype=float)
    fits_wave = not offset_years_by_phase and np.unique(np.round(age * 12) % 12).size >= 3
    start = [1.2 * length.max(), 1 / age.max(), 0.0, *([0.0, 0.0] if fits_wave else [])]
    if np.unique(age).size <= len(start):
        raise ValueError(f"It needs lengths at {len(start) + 1} or more different ages.")

    def curve(values: Floats) -> GrowthCurve:
        offsets = _sine_wave(*values[3:]) if fits_wave else offset_years_by_phase
        return GrowthCurve(float(values[0]), float(values[1]), float(values[2]), offsets)

    result = scipy.optimize.least_squares(
        lambda values: curve(values).length_mm(age) - length, start, x_scale="jac"
    )
    fitted = curve(result.x)
    rises = np.cov(age, length)[0, 1] > 0 and fitted.k_per_year > 0
    if not (result.success and rises and 0 < fitted.l_infinity_mm < 5 * length.max()):
        raise ValueError("These lengths do not rise and level off with age.")
    return fitted


def _sine_wave(sin_years: float, cos_years: float) -> dict[float, float]:
    phase = np.arange(365) / 365
    offset_years = sin_years * np.sin(2 * np.pi * phase) + cos_years * np.cos(2 * np.pi * phase)
    return dict(zip(phase.tolist(), offset_years.tolist(), strict=True))


# From a straight line to a fish that is grown in a year, in steps that move no fitted length by 0.1%.
_K_PER_YEAR = np.geomspace(0.002, 4, 500)[:, None]


def key_weights(length_class: np.ndarray, is_aged: np.ndarray) -> Floats:
    """How many of the measured fish each aged one stands for: the age-length key (Fridriksson 1934).

    A length class in which none was aged shares the ages of the nearest in which some were.
    """
    measured = np.bincount(length_class)
    aged = np.bincount(length_class[is_aged], minlength=len(measured))
    keyed = np.flatnonzero(aged)
    nearest = keyed[np.abs(np.arange(len(measured))[:, None] - keyed).argmin(axis=1)]
    stands_for = np.bincount(nearest, measured, len(measured)) / np.maximum(aged, 1)
    return stands_for[length_class[is_aged]]


def fit_length_at_age(age_years: Floats, length_mm: Floats, fish: Floats) -> GrowthCurve:
    """The von Bertalanffy curve through mean lengths at age, by least squares weighted by `fish`.

    At a given K the curve is a straight line in exp(-K age). So every K is tried, and no fit can go astray.
    """
    x = np.exp(-_K_PER_YEAR * (age_years - age_years.min()))
    share = fish / fish.sum()
    mean_x, mean_mm = (x * share).sum(axis=1), (length_mm * share).sum()
    x = x - mean_x[:, None]
    covariance, variance = (x * share * length_mm).sum(axis=1), (x * x * share).sum(axis=1)
    if len(age_years) < 3 or covariance.min() >= 0:
        raise ValueError("It takes three or more ages, and lengths that rise with age.")
    best = (covariance / np.sqrt(variance)).argmin()
    k_per_year, to_grow_mm = float(_K_PER_YEAR[best, 0]), -covariance[best] / variance[best]
    l_infinity_mm = float(mean_mm + to_grow_mm * mean_x[best])
    t0_years = float(age_years.min() + np.log(to_grow_mm / l_infinity_mm) / k_per_year)
    return GrowthCurve(l_infinity_mm, k_per_year, t0_years, {})


def catch_curve_survival(fish_by_age: Floats) -> float:
    """Yearly survival from the catch by age, from the first fully caught (Chapman and Robson 1960)."""
    years = fish_by_age @ np.arange(len(fish_by_age))
    return float(years / (fish_by_age.sum() + years - 1)) if years > 0 else np.nan


YOUNG, SUBADULT, ADULT = STAGES = ("age 0", "subadult", "adult")


def life_stage(is_young: ArrayLike, length_mm: ArrayLike, adult_length_mm: float) -> NDArray[np.str_]:
    """Young of the year, and then subadult or adult by length."""
    older = np.where(np.asarray(length_mm, dtype=float) >= adult_length_mm, ADULT, SUBADULT)
    return np.where(np.asarray(is_young, dtype=bool), YOUNG, older)


def annual_growth(weight_g: pd.Series) -> pd.Series:
    """G(t, x) = M(t, x) - M(t - 1, x - 1), in g, from mean weights indexed by year t and age x."""
    a_year_before = [(year - 1, age - 1) for year, age in weight_g.index]
    return weight_g - weight_g.reindex(a_year_before).to_numpy()


def season_weights(
    weight_g: ArrayLike, annual_growth_g: ArrayLike, abundance: ArrayLike, seasonal_share: float
) -> tuple[float, float]:
    """A stage's weight (g) at the start and end of a growing season that ends with the survey.

    Its age classes count by their abundance, and `seasonal_share` of a year's growth falls in the season.
    """
    end_g, growth_g = np.average(np.array([weight_g, annual_growth_g]), axis=1, weights=np.asarray(abundance))
    return float(end_g - seasonal_share * growth_g), float(end_g)


def fill_thin_years(by_year: pd.DataFrame) -> pd.DataFrame:
    """Give each year that had too few fish the values on a line between its neighbours, and mark it."""
    filled = by_year.apply(fill_missing_years)
    return filled.assign(filled=~filled.index.isin(by_year.index))


def day_reaching_length(length_mm: float, end_length_mm: ArrayLike, season_days: int) -> Floats:
    """The day of the season on which young fish reach a length, growing evenly from nothing at its start.

    Vatland et al. (2008) do not print their rule; this one comes close to their Table 1.
    """
    return season_days * length_mm / np.asarray(end_length_mm, dtype=float)
