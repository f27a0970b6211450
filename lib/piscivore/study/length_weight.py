"""The relation of weight to length, fitted to whichever fish of a table were both weighed and measured."""

import numpy as np
from numpy.typing import ArrayLike

from piscivore.files.problems import InputError, Problem, Problems
from piscivore.model.growth import LengthWeightFit, fit_length_weight

FEWEST_WEIGHED = 10
"""With fewer fish, one of them can decide the exponent.

A fit that is resampled, or compared between years, is not made of fewer. Any other is made with a warning.
"""
_HIGHEST_EXPONENT = 6  # as for a relation that a study gives


def count_weighed(length_mm: ArrayLike, weight_g: ArrayLike) -> int:
    """Return how many fish have both a length and a weight. A blank is NaN."""
    return int(_has_both(length_mm, weight_g).sum())


def fit_weighed(length_mm: ArrayLike, weight_g: ArrayLike) -> LengthWeightFit:
    """Return weight = a x length^b, fitted to the fish that have both. A blank is NaN.

    Raises ValueError unless those fish are of two or more lengths.
    """
    both = _has_both(length_mm, weight_g)
    return fit_length_weight(np.asarray(length_mm, float)[both], np.asarray(weight_g, float)[both])


def require_fit(length_mm: ArrayLike, weight_g: ArrayLike, label: str, setting: str) -> LengthWeightFit:
    """Return the fit to the weighed fish of the table `label`, or raise InputError if no fish could have it.

    `setting` is where the study file can give a relation instead.
    """
    problem = too_few_weighed(count_weighed(length_mm, weight_g), label, setting)
    try:
        fit = fit_weighed(length_mm, weight_g)
    except ValueError as error:
        raise InputError(problem) from error
    weights_are_equal = np.isnan(fit.r_squared)
    if weights_are_equal or not (fit.a > 0 and 0 < fit.b <= _HIGHEST_EXPONENT):
        raise InputError(problem)
    return fit


def warn_if_few(
    length_mm: ArrayLike, weight_g: ArrayLike, label: str, setting: str, problems: Problems
) -> None:
    """Warn if fewer than `FEWEST_WEIGHED` fish of the table `label` have both a length and a weight."""
    weighed = count_weighed(length_mm, weight_g)
    if weighed < FEWEST_WEIGHED:
        problem = too_few_weighed(weighed, label, setting)
        problems.warn(problem.file, problem.place, problem.what, problem.fix)


def too_few_weighed(weighed: int, label: str, setting: str, which: str = "The table") -> Problem:
    """Return the message that the `weighed` fish of the table `label` are too few or too alike for a fit.

    `setting` is where the study file can give a relation instead, and `which` begins the sentence.
    """
    what = (
        f"{which} has {weighed:,} weighed fish. It takes at least {FEWEST_WEIGHED}, from short and light "
        "to long and heavy, to turn lengths into weights reliably."
    )
    fix = f"Add weights, or give a published fit for grams and mm (its a and b) as {setting}."
    return Problem(label, "", what, fix)


def _has_both(length_mm: ArrayLike, weight_g: ArrayLike) -> np.ndarray:
    """Return, for each fish, whether neither its length nor its weight is NaN."""
    return ~np.isnan(np.asarray(length_mm, float)) & ~np.isnan(np.asarray(weight_g, float))
