"""A predator's growth curve."""

from typing import Annotated

from pydantic import Field

from piscivore.files.checked_tables import Column, Table, TableSpec
from piscivore.files.section import Section
from piscivore.settings.section import MonthDay

LENGTHS = TableSpec(
    "lengths at age",
    "Lengths of single fish, or means. Every row weighs the same in the fit.",
    columns=(
        Column(
            "age_years",
            "number",
            "The age, with the fraction of a year since the birthday.",
            above=0,
            maximum=200,
        ),
        Column("length_mm", "number", "The length.", above=0),
    ),
)


class VonBertalanffy(Section):
    """Length = L_inf x (1 - exp(-K x (age - t0 + S)))."""

    l_infinity_mm: float = Field(gt=0)
    """L_inf, the length that old fish approach."""
    k_per_year: float = Field(gt=0, le=20)
    """K, how fast they approach it."""
    t0_years: float = Field(ge=-20, le=20)
    """t0, the age at which the curve gives no length."""


class SeasonalOffset(Section):
    """S on one date. Between dates it follows a straight line."""

    date: MonthDay
    """The date."""
    years: float = Field(ge=-1, le=1)
    """How far ahead of steady growth the fish are then; negative where they lag."""


class SizeAtAge(Section):
    """A seasonal von Bertalanffy curve. Give `lengths` to fit it, a known `curve`, or both."""

    birthday: MonthDay
    """The date from which age counts. A cohort turns its `age` on this date within the model year."""
    lengths: Annotated[Table, LENGTHS] | None = None
    """Measured lengths at age."""
    curve: VonBertalanffy | None = None
    """A curve that was fitted elsewhere."""
    seasons: list[SeasonalOffset] = []
    """S through the year. Without it, a sine wave is fitted to `lengths` from three or more months."""
