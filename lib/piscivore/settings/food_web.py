"""The food web section: yearly series, and the links expected among them."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from piscivore.files.checked_tables import Column, Table, TableSpec
from piscivore.files.raw_cells.text import header_key
from piscivore.files.yaml_file import Section
from piscivore.settings.section import InputPath, Name

Sign = Literal["positive", "negative", "unknown"]
SeriesName = Annotated[str, AfterValidator(header_key)]
"""A column of the series, in any case and with spaces or underscores."""

SERIES = TableSpec(
    "yearly series",
    "A row for each year and a column for each taxon and covariate, blank where there was no survey. A "
    "column with the same name and `_se` at its end holds the standard errors. Give taxa as abundances, not "
    "logarithms.",
    columns=(Column("year", "integer", "The year.", minimum=1, maximum=3000),),
    key=("year",),
    keep_others=True,
)
LINKS = TableSpec(
    "expected links",
    "The effects to estimate. Any link that is not listed is taken to be absent.",
    columns=(
        Column(
            "source", "name", "A column of the series. A taxon acts a year later; a covariate, the same year."
        ),
        Column("target", "name", "The column of the taxon that it acts on."),
        Column(
            "sign", "name", "The direction expected beforehand.", choices=("positive", "negative", "unknown")
        ),
    ),
    key=("source", "target"),
)


class Taxon(Section):
    """How one taxon's abundance is modelled."""

    lags: int = Field(1, ge=1, le=10)
    """How many past years of its own abundance act on it."""
    trend: Sign = "unknown"
    """The direction in which its growth rate is expected to have moved."""
    skip_years: list[int] = []
    """Years whose survey is to count as missing."""


class WebConsumption(Section):
    """A predator population's yearly consumption, computed by the engine, as one more covariate."""

    study: InputPath | None = None
    """The study file that describes the predator, if it is not this one."""
    predator: Name
    """The predator. Only its cohorts that have an abundance in every year are counted."""
    prey: list[Name] = Field(min_length=1)
    """The prey in its diet to add up."""
    targets: list[SeriesName] = Field(min_length=1)
    """The taxa that this consumption is expected to lower."""


class FoodWeb(Section):
    """A multivariate autoregressive model of yearly abundances. Fitting it needs the `foodweb` extra."""

    series: Annotated[Table, SERIES]
    """The taxa and covariates, by year."""
    links: Annotated[Table, LINKS]
    """Which series is expected to act on which taxon."""
    taxa: dict[SeriesName, Taxon] = {}
    """The series that are modelled, by column. Every target of a link is one, listed here or not."""
    last_fitted_year: int | None = None
    """The years after this one are held back and forecast. Unless it is given, all are fitted."""
    labels: dict[SeriesName, str] = {}
    """What to call a column in figures and sentences."""
    cautions: dict[SeriesName, str] = {}
    """Why a series is doubtful. The sentence is shown as a warning."""
    draws: int = Field(1000, ge=20, le=20_000)
    """Draws kept from each of four chains. Raise it if the diagnostics ask for more."""
    variants: list[Literal["partition", "ricker", "two_phase", "consumption"]] = []
    """Further fits to run. Each takes one to two times as long as the main one."""
    phase_two_from: int | None = None
    """For `two_phase`: the first year in which the coefficients may differ."""
    consumption: WebConsumption | None = None
    """For `consumption`: whose, of what, and on which taxa."""

    def label(self, column: str) -> str:
        """Return the name that reports give a series: its entry in `labels`, or else its column's name in
        words.
        """
        return self.labels.get(column, column.replace("_", " "))
