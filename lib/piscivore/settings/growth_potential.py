"""The growth_potential section."""

from piscivore.files.checked_tables import Column, TableSpec
from piscivore.files.section import Section
from piscivore.settings.selectors import TIME_COLUMNS, TIMES
from piscivore.settings.temperature import READINGS

SITE_READINGS = TableSpec(
    "temperatures by site",
    "Water temperatures at any spacing: one series, a column for each site, or a row for each site and date. "
    "Profiles have a depth, or a column for each depth headed as `wtr_0.5` or `0.5 m`.",
    columns=(
        Column("site", "text", "The site.", required=False),
        Column("depth_m", "number", "The depth below the surface.", required=False, minimum=0),
        *TIME_COLUMNS,
        READINGS.column("temperature_c"),
        Column("oxygen_mg_l", "number", "Dissolved oxygen.", required=False, plausible=(-1, 25)),
    ),
    wide=("site", "temperature_c"),
    averaged_by=("site", "depth_m", *TIMES),
)


class GrowthPotential(Section):
    """Where and when a fish could grow."""
