"""How many predators there are."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from piscivore.files.checked_tables import Column, Table, TableSpec
from piscivore.files.section import Section
from piscivore.settings.choices import one_of
from piscivore.settings.section import Name
from piscivore.settings.selectors import SELECTOR_COLUMNS, SELECTORS, TIME_COLUMNS, TIMES

NUMBERS = TableSpec(
    "abundance",
    "The number of fish in each cohort. A year without a survey is filled from its neighbours.",
    columns=(
        *SELECTOR_COLUMNS,
        Column("number", "number", "The number alive on the first day.", minimum=0, blank_ok=True),
        Column("lower_number", "number", "Its lower confidence limit.", required=False, minimum=0),
        Column("upper_number", "number", "Its upper confidence limit.", required=False, minimum=0),
        Column(
            "end_number",
            "number",
            "The number left at the end, in place of a survival.",
            required=False,
            above=0,
        ),
    ),
    key=SELECTORS,
)
SURVIVAL = TableSpec(
    "survival",
    "Survival within the year, spread over the days at a constant rate. Causes multiply.",
    columns=(
        *SELECTOR_COLUMNS,
        *TIME_COLUMNS,
        Column("cause", "name", "A cause of death, such as `fishing`.", required=False),
        Column("survival", "number", "The share that escapes it.", above=0, maximum=1),
        Column("days", "number", "Over how many days; 365 where blank.", required=False, above=0),
    ),
    key=(*SELECTORS, *TIMES, "cause"),
)
YEAR = Column("year", "integer", "The year.")
NATURAL_MORTALITY = TableSpec(
    "natural mortality",
    "Yearly deaths from causes other than fishing.",
    columns=(
        YEAR,
        Column("mortality", "number", "The share that dies in the year.", minimum=0, maximum=0.9999),
    ),
    key=("year",),
)
OBSERVED_SURVIVAL = TableSpec(
    "observed survival",
    "Survival from the younger age to the older, by the young fish's year.",
    columns=(YEAR, Column("survival", "number", "The share that survived.", above=0, maximum=1)),
    key=("year",),
)
COVARIATES = TableSpec(
    "survival covariates",
    "A column for each yearly series.",
    columns=(YEAR,),
    key=("year",),
    keep_others=True,
)


class Regression(Section):
    """Survival predicted from yearly covariates, in the years in which it was not observed."""

    observed: Annotated[Table, OBSERVED_SURVIVAL]
    """The years in which survival is known."""
    covariates: Annotated[Table, COVARIATES]
    """The yearly series."""
    predictors: list[Name] = Field(min_length=1)
    """Which columns of `covariates` to use."""
    years_summed: int = Field(1, ge=1, le=20)
    """Each predictor is summed over this many years, starting with the young fish's."""


class BackCalculation(Section):
    """An uncounted age, from an older one. Give `survival`, `natural_mortality` or `regression`."""

    age: int = Field(ge=0)
    """The age to estimate."""
    from_age: int = Field(ge=1)
    """The age that was counted; its sexes are summed."""
    survival: float | None = Field(None, gt=0, le=1)
    """The share that lives from the one age to the other."""
    natural_mortality: Annotated[Table, NATURAL_MORTALITY] | None = None
    """Survival from yearly natural mortality."""
    regression: Regression | None = None
    """Survival from a regression on covariates."""

    @model_validator(mode="after")
    def _one_route(self) -> Self:
        one_of(self, "survival", "natural_mortality", "regression")
        if self.from_age <= self.age:
            raise ValueError("from_age is not above age. Name an older age that was counted.")
        return self


class Abundance(Section):
    """The predator's numbers. Without them, results are for one fish."""

    numbers: Annotated[Table, NUMBERS] | None = None
    """The number in each cohort."""
    survival: Annotated[Table, SURVIVAL] | None = None
    """Deaths within the year. Without it, the numbers hold all year."""
    back_calculate: list[BackCalculation] = []
    """Younger ages to estimate from older ones."""
    scale: float = Field(1, ge=0)
    """Multiplies every number, for a scenario."""
    assumption: str = ""
    """Shown beside the results where the numbers are assumed, not measured."""
