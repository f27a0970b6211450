"""Occupied temperatures from profiles of temperature and oxygen."""

import pandas as pd

from piscivore.files.problems import InputError, Problem
from piscivore.model.temperature import occupied_temperature
from piscivore.settings.study import Study
from piscivore.settings.surveys import Habitat
from piscivore.study.surveys.settings import surveys_of

READINGS = ["depth_m", "temperature_c", "oxygen_mg_l"]


def profile_temperatures(habitat: Habitat) -> pd.DataFrame:
    """Return the temperature that each cohort occupies in each profile, and whether it had `enough_oxygen`.

    That is true if any depth had enough. Each row is indexed by its profile's first row in the table.
    """
    readings = habitat.profiles.read().dropna(subset=READINGS)
    if readings.empty:
        what = "No reading has both a temperature and oxygen."
        fix = "Fill both columns."
        raise InputError(Problem(habitat.profiles.label, "", what, fix))
    values = readings[READINGS].to_numpy(float)
    rows = []
    for (date, site), positions in readings.groupby(["date", "site"], dropna=False).indices.items():
        depth_m, temperature_c, oxygen_mg_l = values[positions].T
        enough_oxygen = oxygen_mg_l.max() >= habitat.min_oxygen_mg_l
        for cohort, optimum_c in habitat.optimum_c.items():
            occupied_c = occupied_temperature(
                depth_m, temperature_c, oxygen_mg_l, optimum_c, habitat.min_oxygen_mg_l
            )
            rows.append(
                (readings.index[positions[0]], cohort, date, site, optimum_c, occupied_c, enough_oxygen)
            )
    columns = ["row", "cohort", "date", "site", "optimum_c", "temperature_c", "enough_oxygen"]
    return (
        pd.DataFrame(rows, columns=columns)
        .sort_values(["date", "site"], kind="stable")
        .set_index("row")
        .rename_axis(None)
    )


def survey_temperature(study: Study, name: str) -> pd.DataFrame | None:
    """Return each cohort's `temperature_c` by `date` as the mean of the sites, or None without profiles.

    Each row is indexed by a row of the profiles, for messages to cite.
    """
    habitat = surveys_of(study, name).habitat
    if habitat is None:
        return None
    by_day = profile_temperatures(habitat).reset_index(names="row").groupby(["cohort", "date"], sort=False)
    return (
        by_day.agg({"row": "min", "temperature_c": "mean"}).reset_index().set_index("row").rename_axis(None)
    )
