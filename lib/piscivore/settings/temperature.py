"""The temperature section."""

import math
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from piscivore.files.checked_tables import Column, KnownLabels, Table, TableSpec
from piscivore.files.yaml_file import Section
from piscivore.model.stanzas import WASTE_FLOOR_C
from piscivore.settings.section import SELECTOR_COLUMNS, SELECTORS, TIME_COLUMNS, TIMES, one_of

WATER_C = (-2.0, 45.0)  # from freezing sea water to above what any fish survives
TEMPERATURE = Column(
    "temperature_c",
    "number",
    "The water's temperature.",
    blank_ok=True,
    plausible=(-2, 40),
    possible=WATER_C,
    also=(
        *("water temperature", "water temp", "temperature water", "temp water", "w temp", "wtmp", "t water"),
        *(
            "temperature",
            "temp",
            "*_00010_00003",
            "*_00011_00003",
            "*_00010",
            "*_00011",
            "*_00010_00000",
            "*_00010_00011",
        ),
        *("*mean*temp*", "*temp*mean", "*avg*temp*", "*temp*avg", "*average*temp*", "tmean", "wt", "tw", "t"),
        *(
            "wtr",
            "wtr *",
            "temp *",
            "temperature *",
            "w temp *",
            "* temp",
            "* temperature",
            "* temp *",
            "* temperature *",
        ),
    ),
    never=(
        *(
            "air",
            "airt*",
            "tair",
            "temp*air",
            "atemp*",
            "atm*",
            "ambient",
            "baro*",
            "dew*",
            "soil",
            "ground",
            "panel",
        ),
        *(
            "internal",
            "body",
            "max",
            "maximum",
            "min",
            "minimum",
            "range",
            "sd",
            "se",
            "flag*",
            "cd",
            "qc",
            "qual*",
        ),
    ),
)
SITE = Column(
    "site",
    "text",
    "The site.",
    required=False,
    also=(
        *("site name", "site id", "site no", "site code", "station", "station name", "station id", "stream"),
        *("stream name", "river", "lake", "lake name", "lake id", "dow", "waterbody", "location"),
    ),
)
DEPTH = Column(
    "depth_m", "number", "The depth below the surface.", required=False, minimum=0, also=("sample depth", "z")
)
OXYGEN = Column(
    "oxygen_mg_l",
    "number",
    "Dissolved oxygen.",
    required=False,
    plausible=(-1, 25),
    possible=(-1, 40),
    also=("dissolved oxygen", "do", "do conc", "do concentration", "do obs", "odo", "o2"),
    never=("sat*",),
)
# Columns that tell apart readings of one day which should perhaps not be averaged.
READING_LABELS = (
    KnownLabels(("depth", "station", "site", "location", "lake", "tank")),
    KnownLabels(
        ("year", "cohort", "age", "predator", "species"), other_way="give the table as `temperature.occupied`"
    ),
)
READINGS = TableSpec(
    "temperature readings",
    "Water temperatures, at any spacing. Readings on one day are averaged.",
    columns=(*TIME_COLUMNS, TEMPERATURE),
    averaged_by=TIMES,
    known_labels=READING_LABELS,
)
OCCUPIED = TableSpec(
    "occupied temperatures",
    "The temperature that particular cohorts live in.",
    columns=(
        *SELECTOR_COLUMNS,
        *TIME_COLUMNS,
        replace(TEMPERATURE, blank_ok=False),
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
    waste_floor_c: float = Field(WASTE_FLOOR_C, gt=0, le=10)
    """In colder water, egestion and excretion are taken at this temperature. Their equations grow without
    bound toward 0 C. Consumption and respiration use the water's own temperature."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        """Return the section, unless it has both `readings` and `curve`."""
        one_of(self, "readings", "curve", required=False)
        return self
