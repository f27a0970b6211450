"""Where a run's answer differs from FB4's on purpose, as far as its inputs show."""

import numpy as np

from piscivore.files.problems import Problem
from piscivore.model.population import daily_survival
from piscivore.study.fb4.inputs import Input
from piscivore.study.fb4.runs import Run

_FB4_FITS_TO_G = 0.0001


def changing_indigestible_share(share: Input, days: range) -> list[Problem]:
    """`share` is that of the whole diet."""
    lowest, highest = share.during(days).min(), share.during(days).max()
    if highest - lowest < 1e-9:
        return []
    what = (
        f"The diet's indigestible share runs from {lowest:.3g} to {highest:.3g}, and each day's was used. "
        "FB4 uses that of one day throughout, so its answer differs."
    )
    return [Problem(share.label, "", what, "")]


def two_causes_at_once(mortality: Input, days: range) -> list[Problem]:
    if len(mortality.names) != 2:
        return []
    with np.errstate(all="ignore"):
        natural, fishing = (np.log(daily_survival(cause)) for cause in mortality.during(days).T)
        fewer = -np.expm1(-np.nansum(natural * fishing))
    if not 0 < fewer < 1:
        return []
    what = (
        "The survivals from its two causes were multiplied. FB4 also subtracts the product of their daily "
        f"rates, and so leaves {100 * fewer:.2g}% fewer fish."
    )
    return [Problem(mortality.label, "", what, "")]


def extremes_of_weight(run: Run, start_weight_g: float) -> list[Problem]:
    found = []
    if run.fit_to in ("Weight", "Consumption") and run.value < 1000 * _FB4_FITS_TO_G:
        found.append("FB4 meets a target only to within 0.0001 g, so for one this small its p differs.")
    if run.gills and run.gills.fat_share(start_weight_g) < 0:
        found.append(
            "Contaminant model 3 leaves a fish of this weight no fat, which was held at 0 as in FB4 v1.1.8. "
            "A column Water_Share can give it some."
        )
    return [Problem("", "", what, "") for what in found]
