"""How wide the interval of a mean year would be with only some of the errors."""

import numpy as np
import pandas as pd

from piscivore.model.intervals import interval
from piscivore.settings.uncertainty import INPUTS
from piscivore.study.uncertainty.draws import Draws, redrawn
from piscivore.study.uncertainty.mean_year import in_years, yearly_totals
from piscivore.study.uncertainty.resampling import FISH, STOMACHS

ESTIMATE, MEASURED, ASSUMED = "estimate of numbers", "all measured errors", "all assumed errors"
_DRAWS = 300


def error_sources(draws: Draws, covered: pd.DataFrame) -> pd.DataFrame:
    """For each predator and source of error, the 95% limits of the total with that source alone."""
    errors = draws.errors.table
    measured = errors["basis"].isin(["source", "measured"])
    sources = {
        **{name: errors["input"] == name for name in (FISH, STOMACHS)},
        ESTIMATE: errors["input"] == INPUTS["abundance"],
        MEASURED: measured,
        ASSUMED: ~measured,
    }
    if (sources[ESTIMATE] & measured).any():
        sources[ESTIMATE] &= measured
    rows = []
    for source, chosen in sources.items():
        if not chosen.any():
            continue
        alone = redrawn(
            draws.layout, draws.errors, min(len(draws), _DRAWS), only=set(errors.loc[chosen, "error"])
        )
        totals = in_years(yearly_totals(alone), covered).yearly_mean(["predator"])
        basis = "measured" if measured[chosen].all() else "assumed"
        for name, kg, *limits_kg in zip(
            totals.rows["predator"], totals.estimate, *interval(totals.values)[1:], strict=True
        ):
            rows.append([name, source, basis, *limits_kg, 50 * np.ptp(limits_kg) / kg if kg else np.nan])
    return pd.DataFrame(
        rows, columns=["predator", "source", "basis", "lower_kg", "upper_kg", "plus_minus_percent"]
    )
