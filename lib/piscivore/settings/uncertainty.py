"""How far the inputs may be wrong."""

from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from piscivore.files.limits import MAX_DRAWS
from piscivore.files.problems import did_you_mean
from piscivore.files.yaml_file import Section
from piscivore.model.species import PARAMETERS
from piscivore.settings.section import Name, Selector, one_of

# The inputs that can have an error, besides the species' parameters, as the reports name them.
INPUTS = {
    "activity": "activity multiplier",
    "weight": "weights",
    "feeding": "given p or ration",
    "temperature": "temperature",
    "diet": "diet shares",
    "prey_energy": "prey energy density",
    "body_energy": "predator energy density",
    "abundance": "abundance",
    "survival": "survival to the counted age",
    "mortality": "mortality within the year",
    "model": "the model itself",
    "prey_supply": "prey standing stock",
    "other_predators": "other predators' demand",
}
BY_PREY = ("diet", "prey_energy", "prey_supply", "other_predators")
WHOLE_LAKE = ("prey_supply", "other_predators")
_LARGEST_CV = 2


class InputUncertainty(Selector):
    """The error of one input. Give `cv` or `sd`, and `source` or `assumption`. Errors of one input add up."""

    input: Name
    """A species parameter such as `ra`; or `activity`, `weight`, `temperature`, `diet`, `prey_energy`,
    `body_energy`, `feeding` (a given p, ration or consumption), `abundance`, `survival` (in a
    back-calculation), `mortality` (the rate within the year), `prey_supply`, `other_predators`, or `model`
    (all that is eaten, for the model's own error)."""
    cv: float | None = Field(None, ge=0)
    """The input is multiplied by a lognormal factor with a median of 1 and this coefficient of variation:
    0.1 is 10%. In a diet each prey has its own factor, and the shares are then made to add up to 1."""
    sd: float | None = Field(None, ge=0)
    """For temperature or a species parameter: a normal error with this SD, in the input's unit, is added."""
    drawn: Literal["once", "yearly"] = "once"
    """`once` in each draw, for a bias that all years share; or `yearly`, anew for each year (for `weight`,
    for each weight). Where the abundance table has confidence limits, they replace a yearly error."""
    predator: Name | None = None
    """Only this predator."""
    prey: Name | None = None
    """Only this prey, for `diet`, `prey_energy`, `prey_supply` and `other_predators`."""
    source: str = ""
    """Where the size of the error comes from."""
    assumption: str = ""
    """Why this size was assumed, where it has no source."""

    @field_validator("input")
    @classmethod
    def _known_input(cls, name: str) -> str:
        """Return an input's name with underscores for spaces. Raise ValueError if it is no input or
        parameter.
        """
        name = name.replace(" ", "_")
        if name not in (*INPUTS, *PARAMETERS):
            raise ValueError(f"'{name}' is not an input. {did_you_mean(name, (*INPUTS, *PARAMETERS))}")
        return name

    @model_validator(mode="after")
    def _one_size_and_one_reason(self) -> Self:
        """Return the error, if it has the one of `cv` and `sd` that suits its input, and one reason."""
        if (self.cv is None) == (self.sd is None):
            raise ValueError("An error needs one size. Give cv or sd; in a scenario, set the other to null.")
        if self.cv and self.cv > _LARGEST_CV:
            raise ValueError(
                f"A cv of {self.cv:g} is {self.cv:.0%}. Write {self.cv:g}% as {self.cv / 100:g}."
            )
        if self.input == "temperature" and self.cv:
            raise ValueError("Temperature has no natural zero, and so no cv. Give sd, in degrees C.")
        if self.input in INPUTS and self.input != "temperature" and self.sd:
            raise ValueError(f"The error of {self.input} is relative. Give cv: the SD over the mean.")
        one_of(self, "source", "assumption")
        return self

    @model_validator(mode="after")
    def _selectors_apply(self) -> Self:
        """Return the error, unless it is limited to a prey, fish or years by which its input does not
        differ.
        """
        if self.prey and self.input not in BY_PREY:
            raise ValueError(f"{self.input} does not differ by prey. Remove prey.")
        if self.input in WHOLE_LAKE and (self.selects_cohorts or self.predator or self.drawn == "yearly"):
            raise ValueError(f"{self.input} is one figure for the lake. Keep only cv, prey and the reason.")
        return self

    @property
    def selects_cohorts(self) -> bool:
        """Return whether the error is limited to some cohorts, by name, sex or age."""
        return any(getattr(self, name) is not None for name in Selector.model_fields)


class Uncertainty(Section):
    """The errors of the inputs, and how to draw them."""

    errors: dict[str, InputUncertainty] = {}
    """Each error, under a name of your choice."""
    defaults: bool = True
    """Give an assumed error, labelled as such, to each input that `errors` does not name. With `false`,
    those inputs are taken as exact."""
    draws: int = Field(1000, ge=40, le=MAX_DRAWS)
    """How many times the Monte Carlo runs the study."""
    sobol_samples: int = Field(256, ge=16, le=16_384)
    """The samples behind the Sobol indices. Four times as many halve the width of their limits."""
    workers: int | None = Field(None, ge=1, le=61)
    """How many processes run the draws. Unless given: the computer's cores, or one for a small study."""
    scheduler: str | None = None
    """The address of a Dask scheduler that you trust, to run the draws there. It needs the `dask` extra."""
