"""How often a trend or a correlation is claimed where there is none."""

from collections.abc import Iterator

import numpy as np
import scipy
from measuring import Row

from piscivore.model.trends import correlation, yearly_slope

SERIES = 1000


def trend_rows() -> Iterator[Row]:
    for count in (10, 20, 36):
        for carry_over in (0, 0.4, 0.7, 0.85):
            noise = np.random.default_rng(0).normal(size=(2, SERIES, count + 50))
            years, (first, second) = (
                np.arange(float(count)),
                scipy.signal.lfilter([1], [1, -carry_over], noise)[..., 50:],
            )
            trends = np.mean([yearly_slope(years, years, one).probability < 0.05 for one in first])
            pairs = np.mean([correlation(years, *pair)[1] < 0.05 for pair in zip(first, second, strict=True)])
            yield Row(
                f"{count} years, carry-over {carry_over}: false trends; correlations",
                f"{trends:.1%}; {pairs:.1%}",
            )
