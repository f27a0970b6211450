"""Where a predator's start and end weights come from."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from piscivore.files.checked_tables import Column, Table, TableSpec
from piscivore.files.section import Section
from piscivore.settings.choices import one_of

FISH_WEIGHT_G = (0.0001, 500_000)
AGE = Column("age", "integer", "The age, in years.", minimum=0)
YEAR = Column(
    "year", "integer", "The year in which the model year starts.", required=False, minimum=1850, maximum=2200
)
PREDATOR = Column("predator", "name", "The predator, where one table serves several.", required=False)
SEX = Column("sex", "name", "The sex; blank for both.", required=False)


def _weight(name: str, meaning: str, required: bool = False) -> Column:
    return Column(name, "number", meaning, required=required, above=0, plausible=FISH_WEIGHT_G)


FEEDING_COLUMNS = (
    Column(
        "p",
        "number",
        "A fixed proportion of maximum consumption.",
        required=False,
        minimum=0,
        plausible=(0, 5),
    ),
    Column("ration_g", "number", "A fixed ration, in grams a day.", required=False, minimum=0),
    Column(
        "ration_percent",
        "number",
        "A fixed ration, in percent of body weight a day.",
        required=False,
        minimum=0,
    ),
)
STANZAS = TableSpec(
    "stanzas",
    "A row for each cohort and run of days. Give dates or days, and one of `end_weight_g`, `consumption_g`, "
    "`p`, `ration_g` and `ration_percent`, unless the predator's `feeding` table covers the row.",
    columns=(
        PREDATOR,
        Column("cohort", "name", "A label for the fish, such as `age 3`."),
        Column("age", "integer", "The age, in years.", required=False, minimum=0),
        SEX,
        Column("group", "name", "Cohorts of one group are summed and correlated together.", required=False),
        YEAR,
        Column("season", "name", "A label, where a cohort has several rows in a year.", required=False),
        Column(
            "start_date", "date", "The first day; the year may be left out.", required=False, yearless_ok=True
        ),
        Column("end_date", "date", "The last day, which is simulated too.", required=False, yearless_ok=True),
        Column(
            "start_day",
            "integer",
            "The first day, counted from `year_starts`.",
            required=False,
            minimum=1,
            maximum=732,
        ),
        Column("end_day", "integer", "The last day, counted likewise.", required=False, minimum=1),
        _weight("start_weight_g", "The weight at the start of the first day.", required=True),
        _weight("end_weight_g", "The weight at the end of the last day, to fit p to."),
        Column(
            "consumption_g", "number", "The total that one fish ate, to fit p to.", required=False, above=0
        ),
        *FEEDING_COLUMNS,
    ),
    key=("predator", "cohort", "year", "season", "start_date", "start_day"),
)
MEANS = TableSpec(
    "mean size at age",
    "The mean weight, or length, of each age at the start of each model year.",
    columns=(
        YEAR,
        AGE,
        SEX,
        _weight("weight_g", "The mean weight; from the length where blank."),
        Column("length_mm", "number", "The mean length.", required=False, above=0),
        Column(
            "growth_g", "number", "The coming year's growth, used where no later weight is.", required=False
        ),
        Column(
            "basis",
            "name",
            "`estimated` marks a size that was not surveyed.",
            required=False,
            choices=("surveyed", "estimated"),
        ),
    ),
    key=("year", "age", "sex"),
)
FISH = TableSpec(
    "aged fish",
    "One row for each fish that was aged and measured at the start of a model year.",
    columns=(
        YEAR,
        AGE,
        SEX,
        Column("length_mm", "number", "The length.", above=0),
        _weight("weight_g", "The weight, for fitting length to weight."),
    ),
)


class LengthWeight(Section):
    """Weight (g) = a x length (mm) to the power b."""

    a: float = Field(gt=0)
    """The coefficient."""
    b: float = Field(gt=0, le=6)
    """The exponent."""


class WeightAtAge(Section):
    """Yearly stanzas that follow each year class from one age to the next. Give `means` or `fish`."""

    means: Annotated[Table, MEANS] | None = None
    """Mean sizes by year, age and sex."""
    fish: Annotated[Table, FISH] | None = None
    """The lengths of single fish."""
    legal_length_mm: float | None = Field(None, gt=0)
    """The size under which the survey kept no `fish`; the means are corrected for the missing ones."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        one_of(self, "means", "fish")
        return self
