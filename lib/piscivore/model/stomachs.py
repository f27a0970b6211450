"""Diet by weight from stomach contents. Each frame has a row for a stomach and a column for a prey."""

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike


def weight_per_occurrence(contents_g: pd.DataFrame) -> pd.Series:
    """Return the mean weight of each prey in the stomachs that hold it (Vatland et al. 2008, Table 4).

    Parameters
    ----------
    contents_g : DataFrame
        Grams, by stomach and prey.

    Returns
    -------
    Series
        Grams, by prey. A prey that no stomach holds is left out.

    Examples
    --------
    >>> weight_per_occurrence(pd.DataFrame({"shad": [2, 0, 4]})).to_dict()
    {'shad': 3.0}
    """
    return contents_g.where(contents_g > 0).mean().dropna()


def shares_by_weight(contents_g: pd.DataFrame) -> pd.DataFrame:
    """Return each prey's share of each stomach's contents.

    Parameters
    ----------
    contents_g : DataFrame
        Grams, by stomach and prey.

    Returns
    -------
    DataFrame
        Shares that sum to 1 in each row. Empty stomachs are left out.

    Examples
    --------
    >>> shares_by_weight(pd.DataFrame({"shad": [3, 0], "crayfish": [1, 0]})).to_dict("records")
    [{'shad': 0.75, 'crayfish': 0.25}]
    """
    total_g = contents_g.sum(axis=1)
    return contents_g[total_g > 0].div(total_g[total_g > 0], axis=0)


def shares_from_occurrence(present: pd.DataFrame, occurrence_g: pd.Series) -> pd.DataFrame:
    """Return the index of share by weight, o w / sum(o w), in each stomach (Vatland et al. 2008).

    Parameters
    ----------
    present : DataFrame
        By stomach and prey. o is 1 where the value is above 0, and 0 elsewhere.
    occurrence_g : Series
        Each prey's mean weight w (g) when present. A prey that it lacks weighs 0.

    Returns
    -------
    DataFrame
        Shares that sum to 1 in each row. Stomachs that weigh nothing are left out.
    """
    return shares_by_weight((present > 0) * occurrence_g.reindex(present.columns, fill_value=0.0))


def compare_shares(weighed: pd.DataFrame, index: pd.DataFrame) -> pd.DataFrame:
    """Return how far the index of each prey's share lies from its weighed share.

    Parameters
    ----------
    weighed, index : DataFrame
        Shares by stomach and prey, of the same stomachs.

    Returns
    -------
    DataFrame
        By prey: the mean `share` and `index_share`, and the `difference` of index minus weighed, with its
        `lower` and `upper` 95% limits, paired by stomach.
    """
    difference = index - weighed
    margin = scipy.stats.t.ppf(0.975, len(difference) - 1) * difference.sem()
    return pd.DataFrame(
        {
            "share": weighed.mean(),
            "index_share": index.mean(),
            "difference": difference.mean(),
            "lower": difference.mean() - margin,
            "upper": difference.mean() + margin,
        }
    )


def diet_overlap(share: ArrayLike, other_share: ArrayLike) -> float:
    """Return the part that two diets have in common (Schoener 1970).

    Parameters
    ----------
    share, other_share : array
        Each prey's share of either diet, in the same order.

    Returns
    -------
    float
        1 - sum(abs(p - q)) / 2, from 0 to 1.

    Examples
    --------
    >>> diet_overlap([0.75, 0.25], [0.5, 0.5])
    0.75
    """
    return float(1 - np.abs(np.subtract(share, other_share)).sum() / 2)


def chi_square_of_shares(share: ArrayLike, expected_share: ArrayLike) -> float:
    """Return Pearson's sum taken over the shares of two diets, as by Vatland et al. (2008).

    It knows nothing of the number of stomachs, so it measures a distance and is no test.

    Parameters
    ----------
    share, expected_share : array
        Each prey's observed and expected share, in the same order.

    Returns
    -------
    float
        The sum of (observed - expected)^2 / expected, over the prey whose expected share is above 0.

    Examples
    --------
    >>> chi_square_of_shares([0.75, 0.25], [0.5, 0.5])
    0.25
    """
    observed, expected = np.asarray(share, dtype=float), np.asarray(expected_share, dtype=float)
    eaten = expected > 0
    return float(((observed - expected)[eaten] ** 2 / expected[eaten]).sum())
