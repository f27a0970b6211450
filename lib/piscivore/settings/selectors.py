"""Saying which fish a table's row, or a setting, is about."""

from pydantic import Field

from piscivore.files.checked_tables import Column
from piscivore.files.section import Section
from piscivore.settings.section import Name

SELECTOR_COLUMNS = (
    Column("predator", "name", "The predator that the row is about.", required=False),
    Column("group", "name", "The group of cohorts.", required=False),
    Column("cohort", "name", "The cohort.", required=False),
    Column("sex", "name", "The sex.", required=False),
    Column("season", "name", "The season.", required=False),
    Column("age", "integer", "The age, in years.", required=False, minimum=0),
    Column("from_age", "integer", "The youngest age.", required=False, minimum=0),
    Column("to_age", "integer", "The oldest age.", required=False, minimum=0),
    Column("year", "integer", "The year in which the model year starts.", required=False),
    Column("from_year", "integer", "The first year.", required=False),
    Column("to_year", "integer", "The last year.", required=False),
)
TIME_COLUMNS = (
    Column(
        "date", "date", "The date. Without a year it repeats every year.", required=False, yearless_ok=True
    ),
    Column("day", "integer", "In place of a date: the day of the model year, from 1.", required=False),
)
SELECTORS = tuple(column.name for column in SELECTOR_COLUMNS)
TIMES = tuple(column.name for column in TIME_COLUMNS)


class Selector(Section):
    """Which cohorts a setting is for. What is left out matches all."""

    cohort: Name | None = None
    """Only this cohort."""
    sex: Name | None = None
    """Only this sex."""
    from_age: int | None = Field(None, ge=0)
    """From this age up."""
    to_age: int | None = Field(None, ge=0)
    """Up to and including this age."""
