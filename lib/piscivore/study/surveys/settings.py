"""Finding a predator's surveys in a study, and the volume of water that each applies to."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import Table
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.model.survey_indices import occupied_volume
from piscivore.settings.study import Study
from piscivore.settings.surveys import PredatorSurveys


def surveys_of(study: Study, name: str) -> PredatorSurveys:
    """Return the predator's survey settings, which are all unset if it has no surveys."""
    return study.predators[name].surveys or PredatorSurveys()


def predators_with(study: Study, *settings: str) -> list[str]:
    """Return the names of the predators whose surveys have any of these settings."""
    return [
        name for name in study.predators if any(getattr(surveys_of(study, name), key) for key in settings)
    ]


def setting_problem(study: Study, name: str, setting: str, what: str, fix: str) -> Problem:
    """Return a problem placed at a setting of the predator's surveys, such as `stomachs.seasons.spring`."""
    return Problem(*study.locate("predators", name, "surveys", *setting.split(".")), what, fix)


def adult_length_mm(study: Study, name: str) -> float:
    """Return the length (mm) from which the predator is adult, or raise InputError if it is not given."""
    length_mm = surveys_of(study, name).adult_length_mm
    if length_mm is None:
        what = "It is missing, and fish are put into stages by it."
        fix = "Give the length at maturity, in mm."
        raise InputError(setting_problem(study, name, "adult_length_mm", what, fix))
    return length_mm


def yearly_volume(table: Table, years: pd.Index, relative_density: Mapping[float, float]) -> pd.Series:
    """Return the volume (m3) that fish occupy in each of these years, from a table of depth layers.

    `relative_density` maps the lower depth (m) of each band of water to the weight that its volume gets. A
    year without layers of its own takes those with a blank year.
    """
    rows = table.read().sort_values("from_depth_m")
    problems = Problems()
    volumes_m3 = []
    deepest_m = max(relative_density)
    for year in years:
        layers = rows[(rows["year"] == year).fillna(False)]
        if layers.empty:
            layers = rows[rows["year"].isna()]
        top = layers["from_depth_m"].to_numpy()
        bottom = layers["to_depth_m"].to_numpy()
        if layers.empty:
            problems.error(
                table.label, "", f"It has no volumes for {year}.", "Add them, or rows with a blank year."
            )
        elif not np.allclose(top, [0, *bottom[:-1]]) or (bottom <= top).any() or bottom[-1] < deepest_m:
            what = f"The layers do not run from 0 to {deepest_m:g} m without a gap or an overlap."
            problems.error(
                table.label, f"row {layers.index[0]}", what, "Start each layer where the one above ends."
            )
        else:
            volumes_m3.append(occupied_volume(top, bottom, layers["volume_m3"], relative_density))
    problems.raise_errors()
    return pd.Series(volumes_m3, index=years)
