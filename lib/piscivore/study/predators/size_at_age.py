"""A predator's growth curves, and the weights that they give on the dates of its stanzas."""

import datetime as dt

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import TYPICAL_YEAR
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.model.growth import GrowthCurve, fit_growth_curve, weight_from_length
from piscivore.settings.study import Study
from piscivore.study.calendar import next_on
from piscivore.study.predators.periods import KEY
from piscivore.study.predators.weight_at_age import warn_of_few_weighed


def growth_curves(study: Study, name: str) -> dict[str, GrowthCurve]:
    """Return the predator's growth curves under the keys `given` and `fitted`, as far as it has them."""
    setting = study.predators[name].size_at_age
    assert setting is not None
    birthday = setting.birthday.in_year(TYPICAL_YEAR)
    offsets = {}
    for season in setting.seasons:
        days_since_birthday = (season.date.in_year(TYPICAL_YEAR) - birthday).days % 365
        offsets[days_since_birthday / 365] = season.years
    curves = {}
    if setting.curve:
        curves["given"] = GrowthCurve(**setting.curve.model_dump(), offset_years_by_phase=offsets)
    if setting.lengths:
        lengths = setting.lengths.read()
        try:
            curves["fitted"] = fit_growth_curve(lengths["age_years"], lengths["length_mm"], offsets)
        except ValueError as error:
            what = f"No growth curve can be fitted. {error}"
            fix = "Add older fish, or give size_at_age.curve alone."
            raise InputError(Problem(setting.lengths.label, "", what, fix)) from error
    return curves


def curve_parameters(study: Study) -> pd.DataFrame:
    """Return a row for each growth curve of each predator, with how far it lies from the measured lengths."""
    rows = []
    for name, predator in study.predators.items():
        if predator.size_at_age is None:
            continue
        for kind, curve in growth_curves(study, name).items():
            error_mm = np.nan
            if predator.size_at_age.lengths:
                lengths = predator.size_at_age.lengths.read()
                residual_mm = curve.length_mm(lengths["age_years"]) - lengths["length_mm"]
                error_mm = np.sqrt(np.mean(residual_mm**2))
            rows.append([name, kind, curve.l_infinity_mm, curve.k_per_year, curve.t0_years, error_mm])
    return pd.DataFrame(
        rows, columns=["predator", "curve", "l_infinity_mm", "k_per_year", "t0_years", "rms_error_mm"]
    )


def curve_weights(study: Study, periods: pd.DataFrame) -> pd.DataFrame:
    """Return each curve's length and weight at the end of each period, beside the study's own end weight."""
    parts = []
    for name, rows in periods.groupby("predator", sort=False):
        predator = study.predators[str(name)]
        if predator.size_at_age is None:
            continue
        birthday = predator.size_at_age.birthday
        relation = predator.length_weight
        birthdays = [next_on(birthday.month, birthday.day, start.date()) for start in rows["year_start"]]
        since_birthday = rows["end_date"] + dt.timedelta(1) - pd.to_datetime(birthdays)
        age_years = rows["age"].astype(float) + since_birthday.dt.days / 365
        for kind, curve in growth_curves(study, str(name)).items():
            length_mm = np.maximum(curve.length_mm(age_years), 0)
            weight_g = weight_from_length(length_mm, relation.a, relation.b) if relation else np.nan
            columns = {"age_years": age_years, "length_mm": length_mm, "curve_weight_g": weight_g}
            parts.append(rows[KEY].assign(curve=kind, **columns, stanza_weight_g=rows["end_weight_g"]))
    return pd.concat(parts, ignore_index=True)


def check_size_at_age(study: Study, problems: Problems) -> None:
    """Add to `problems` the faults of each predator's `size_at_age`, and warn of few weighed fish."""
    for name, predator in study.predators.items():
        with Problems().collecting():  # a faulty table of sizes is reported where it is used
            warn_of_few_weighed(predator, problems)
        setting = predator.size_at_age
        if setting is None:
            continue
        place = ("predators", name, "size_at_age")
        if not setting.curve and not setting.lengths:
            problems.error(
                *study.locate(*place), "It has nothing to draw.", "Give lengths, a curve, or both."
            )
        if len({season.date for season in setting.seasons}) < len(setting.seasons):
            problems.error(*study.locate(*place, "seasons"), "A date is listed twice.", "Keep one.")
        with problems.collecting():
            growth_curves(study, name)
