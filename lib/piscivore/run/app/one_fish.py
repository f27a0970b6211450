"""The form that tells at once what one fish ate."""

import warnings
from functools import partial
from typing import NamedTuple

import ipywidgets as w

from piscivore.files.problems import InputError, Problems
from piscivore.model.species import Species
from piscivore.present.figures.daily import curves_and_budget
from piscivore.present.words.wording import number
from piscivore.run.app.address import Address
from piscivore.run.app.parts import NumberField, SpeciesPicker, drawn, notices, on_change
from piscivore.run.app.typed_numbers import read_number, read_whole_number
from piscivore.run.app.wording import in_app_words
from piscivore.study.one_fish import FittedFish, fit_fish
from piscivore.study.species import daily_rates, find_species


class _Input(NamedTuple):
    """A field of the form: its label, the text that it starts with, and its limits."""

    label: str
    first: str
    least: float
    most: float


_INPUTS = {
    "start_g": _Input("Start weight (g)", "500", 0.001, 1e6),
    "end_g": _Input("End weight (g)", "600", 0.001, 1e6),
    "days": _Input("Days", "90", 1, 3650),
    "temperature_c": _Input("Water temperature (°C)", "20", -2, 40),
    "prey_j_g": _Input("Prey energy (J/g wet weight)", "4500", 100, 30_000),
    "body_j_g": _Input("Body energy (J/g)", "", 100, 20_000),
}


class OneFish(w.VBox):
    """A form that takes a species, weights, days, temperature and prey energy, and shows what a fish ate."""

    def __init__(self, address: Address | None = None) -> None:
        """Lay out the form, and answer for the values that it starts with. `address` keeps them."""
        self._address = address or Address()
        species = self._address.get("species", "largemouth bass")
        self.species = SpeciesPicker(species, partial(self._change, "species"))
        fields = []
        self.inputs = {}
        for name, given in _INPUTS.items():
            text = self._address.get(name, given.first)
            fields.append(NumberField(given.label, text, partial(_read, name), continuous_update=False))
            self.inputs[name] = on_change(fields[-1].text, partial(self._change, name))
        self.inputs["body_j_g"].placeholder = "the species' own"
        self.answer = w.HTML()
        self._figure = w.HTML()
        super().__init__([self.species, *fields, self.answer, self._figure])
        self._show()

    def _change(self, name: str, text: str) -> None:
        """Keep a new value in the address, and answer again."""
        self._address.put(name, text)
        self._show()

    def _given(self) -> dict[str, float]:
        """Return each field's number, with 0 for no body energy. Raises InputError for any that is unfit."""
        problems, given = Problems(), {"body_j_g": 0.0}
        for name, field in self.inputs.items():
            try:
                if field.value.strip() or name not in given:
                    given[name] = _read(name, field.value)
            except ValueError as error:
                problems.error("", "", f"“{field.description}”: {error}", "")
        problems.raise_errors()
        return given

    def _show(self) -> None:
        """Show the result, the warnings and the figure for the form's values, or why there is no result."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                given = self._given()
                species = find_species(self.species.choice.value)
                fish = _fit(species, given)
            except InputError as error:
                # A doubt, such as an energy in calories, is often the cause.
                faults = [_in_words(f"{fault.what} {fault.fix}") for fault in error.problems]
                self.answer.value = notices("Problem", faults) + _doubts(caught)
                self._figure.value = ""
                return
        daily_g = fish.consumption_g / given["days"]
        result = (
            f"It ate {number(fish.consumption_g)} g, or {number(daily_g)} g a day. "
            f"That is p = {fish.p:.3f}: {fish.p:.0%} of the most that it could eat."
        )
        self.answer.value = notices("Result", [result]) + _doubts(caught)
        rates = daily_rates(species, given["start_g"], given["prey_j_g"])
        self._figure.value = drawn(
            partial(curves_and_budget, rates, given["temperature_c"], fish.daily),
            "Appetite and respiration against temperature, and where the energy went.",
        )


def _read(name: str, text: str) -> float:
    """Return the number in a field's text. Raises ValueError if it is none, or is outside the limits."""
    value = read_whole_number(text, name) if name == "days" else read_number(text, name)
    limits = _INPUTS[name]
    if not limits.least <= value <= limits.most:
        raise ValueError(f"Give a number from {limits.least:g} to {limits.most:,.0f}.")
    return value


def _in_words(message: str) -> str:
    """Return a message of `fit_fish` with this form's fields in place of its keywords."""
    for keyword, name in (("predator_energy_j_g", "body_j_g"), ("prey_energy_j_g", "prey_j_g")):
        message = message.replace(f"`{keyword}`", keyword).replace(keyword, f"“{_INPUTS[name].label}”")
    return in_app_words(message.strip())


def _doubts(caught: list[warnings.WarningMessage]) -> str:
    """Return the HTML of the warnings that a fit gave."""
    return notices("Warning", [_in_words(str(doubt.message)) for doubt in caught])


def _fit(species: Species, given: dict[str, float]) -> FittedFish:
    """Return the fit of one fish to the form's values, which are `given` under the names of `_INPUTS`."""
    return fit_fish(
        species,
        temperature_c=[given["temperature_c"]] * int(given["days"]),
        start_weight_g=given["start_g"],
        end_weight_g=given["end_g"],
        prey_energy_j_g=given["prey_j_g"],
        predator_energy_j_g=given["body_j_g"] or None,
    )
