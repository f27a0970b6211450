"""A manifest of published results: a YAML file that a study's `published` setting lists."""

import re
from datetime import date
from typing import Literal, get_args

from pydantic import Field, field_validator

from piscivore.files.yaml_file import Section
from piscivore.settings.section import InputPath

Key = str | bool | float | date
Evidence = Literal["independent", "derived", "input"]
EVIDENCE = get_args(Evidence)


class Comparison(Section):
    """One published value, or a table of them, and the result that it is set against."""

    quantity: str
    """What the value is, with its unit."""
    source: str
    """Where it is printed: author, year, and table or page."""
    published: float | None = None
    """The value, when there is only one."""
    values: InputPath | None = None
    """A table of values, relative to the manifest: a column `published`, and key columns of the result
    table. A blank key matches every row, and `3|4` either. A column named after one of these settings
    overrides it for its row; a key with such a name is written `where.source`."""
    table: str = ""
    """The result table that holds our value."""
    column: str = ""
    """Its column."""
    where: dict[str, Key | list[Key]] = {}
    """Only the rows with these values."""
    per: list[str] = []
    """Sum the rows for each value of these columns first: `[year]` makes `mean` a mean yearly total."""
    statistic: Literal["sum", "mean", "median", "min", "max", "sd"] = "sum"
    """How the matching rows become one value."""
    scale: float = Field(1.0, gt=0)
    """Our value times this is in the published unit."""
    tolerance: float | str = "5%"
    """The largest difference that still counts as reproduced: a percentage, or in the published unit."""
    rounding: float = Field(0.0, ge=0)
    """Half the last printed digit. The tolerance is never below it."""
    note: str = ""
    """The reason, for values that differ; for calibrated ones, what was tuned."""
    calibrated: bool = False
    """Whether an input was tuned to this value, so that a match proves nothing."""
    evidence: Evidence = "independent"
    """What a match is worth. `independent`: a test of the model. `derived`: a sum, split, rescaling or other
    view of values that are compared elsewhere. `input`: arithmetic on the inputs."""
    needs: str = ""
    """What a run must have switched on or installed to give this result, where not every run does."""
    not_computable: str = ""
    """The input that was never printed, if the value cannot be computed."""

    @field_validator("tolerance")
    @classmethod
    def _number_or_percentage(cls, given: float | str) -> float | str:
        """Return a tolerance as a float, or as text such as "5%". Raise ValueError if it is neither."""
        text = str(given).strip()
        if not re.fullmatch(r"(\d+\.?\d*|\.\d+)(e[+-]?\d+)? ?%?", text):
            raise ValueError(f"'{text}' is not a tolerance. Write a number or a percentage, such as 5%.")
        return text if text.endswith("%") else float(text)

    @property
    def absolute_tolerance(self) -> float:
        """Return the tolerance in the published unit, which is never less than `rounding`."""
        if isinstance(self.tolerance, str):
            share = float(self.tolerance.removesuffix("%")) / 100
            return max(share * abs(self.published or 0.0), self.rounding)
        return max(self.tolerance, self.rounding)


class Erratum(Section):
    """A mistake found in a publication."""

    source: str
    """Where it is printed."""
    what: str
    """What is wrong, and what is right."""


class Manifest(Section):
    """The published results of one source."""

    comparisons: list[Comparison] = []
    """The values to compare with."""
    errata: list[Erratum] = []
    """The mistakes found in the source."""
