"""Growth of life stages, from mean sizes at age in a yearly survey (Vatland et al. 2008)."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from piscivore.model.arrays import Floats
from piscivore.model.population import fill_missing_years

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
