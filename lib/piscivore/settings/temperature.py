"""The temperature section."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from piscivore.files.checked_tables import Column, Table, TableSpec
from piscivore.files.section import Section
from piscivore.settings.choices import one_of
from piscivore.settings.selectors import SELECTOR_COLUMNS, SELECTORS, TIME_COLUMNS, TIMES

READINGS = TableSpec(
    "temperature readings",
    "Water temperatures, at any spacing. Readings on one day are averaged.",
    columns=(
        *TIME_COLUMNS,
        Column("temperature_c", "number", "The temperature.", blank_ok=True, plausible=(-2, 40)),
    ),
    averaged_by=TIMES,
)
OCCUPIED = TableSpec(
    "occupied temperatures",
    "The temperature that particular cohorts live in.",
    columns=(
        *SELECTOR_COLUMNS,
        *TIME_COLUMNS,
        Column("temperature_c", "number", "The temperature.", plausible=(-2, 40)),
    ),
    key=(*SELECTORS, *TIMES),
)


class Curve(Section):
    """A known yearly curve: mean + cos_c x cos(w D) + sin_c x sin(w D), with D = 1 on 1 January."""

    mean_c: float
    """The mean of the year."""
    cos_c: float
    """The coefficient of the cosine."""
    sin_c: float
    """The coefficient of the sine."""
    radians_per_day: float = Field(2 * math.pi / 365, gt=0)
    """w; one turn a year unless given."""


class Temperature(Section):
    """The water's temperature, from `readings` or a `curve`, and where cohorts depart from it."""

    readings: Annotated[Table, READINGS] | None = None
    """Measured water temperatures."""
    method: Literal["interpolate", "cosine"] = "interpolate"
    """Join the readings by straight lines, or fit a cosine to each model year."""
    curve: Curve | None = None
    """In place of readings: a curve that was fitted elsewhere."""
    occupied: Annotated[Table, OCCUPIED] | None = None
    """Temperatures for particular cohorts, used in place of the water's."""
    offset_c: float = Field(0, ge=-30, le=30)
    """Degrees added to every temperature, for a scenario."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        one_of(self, "readings", "curve", required=False)
        return self
