"""Diet by weight from stomach contents. Each frame has a row for a stomach and a column for a prey."""

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike


def weight_per_occurrence(contents_g: pd.DataFrame) -> pd.Series:
    """The mean weight (g) of each prey in the stomachs that hold it (Vatland et al. 2008, Table 4)."""
    return contents_g.where(contents_g > 0).mean().dropna()


def shares_by_weight(contents_g: pd.DataFrame) -> pd.DataFrame:
    """Each prey's share of each stomach's contents. Empty stomachs are left out."""
    total_g = contents_g.sum(axis=1)
    return contents_g[total_g > 0].div(total_g[total_g > 0], axis=0)


def shares_from_occurrence(present: pd.DataFrame, occurrence_g: pd.Series) -> pd.DataFrame:
    """The index of share by weight, o w / sum(o w), in each stomach (Vatland et al. 2008).

    o is 1 where the prey is present and 0 where it is not; w is its mean weight (g) when present.
    """
    return shares_by_weight((present > 0) * occurrence_g.reindex(present.columns, fill_value=0.0))


def compare_shares(weighed: pd.DataFrame, index: pd.DataFrame) -> pd.DataFrame:
    """For each prey, both mean shares and the 95% limits of index minus weighed, paired by stomach."""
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
    """The part that two diets have in common, from 0 to 1 (Schoener 1970)."""
    return float(1 - np.abs(np.subtract(share, other_share)).sum() / 2)


def chi_square_of_shares(share: ArrayLike, expected_share: ArrayLike) -> float:
    """Pearson's sum taken over shares, as by Vatland et al. (2008).

    It knows nothing of the number of stomachs, so it measures a distance and is no test.
    """
    observed, expected = np.asarray(share, dtype=float), np.asarray(expected_share, dtype=float)
    eaten = expected > 0
    return float(((observed - expected)[eaten] ** 2 / expected[eaten]).sum())
