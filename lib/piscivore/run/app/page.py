"""The app's page, and its form for one fish."""

import warnings
from typing import NamedTuple

import ipywidgets as widgets
from IPython.display import HTML, display

from piscivore.files.problems import InputError
from piscivore.model.species import Species
from piscivore.present.figures.daily import curves_and_budget
from piscivore.present.words.wording import number
from piscivore.run.app.parts import SpeciesPicker, draw, labelled, notices
from piscivore.run.app.your_files import YourFiles
from piscivore.study.one_fish import FittedFish, fit_fish
from piscivore.study.species import daily_rates, find_species


class _Input(NamedTuple):
    """A box of the form: its label, the value that it starts with, and its limits."""

    label: str
    first: float
    least: float
    most: float


_INPUTS = {
    "start_g": _Input("Start weight (g)", 500, 0.001, 1e6),
    "end_g": _Input("End weight (g)", 600, 0.001, 1e6),
    "days": _Input("Days", 90, 1, 3650),
    "temperature_c": _Input("Water temperature (°C)", 20, -2, 40),
    "prey_j_g": _Input("Prey energy (J/g wet weight)", 4500, 100, 30_000),
    "body_j_g": _Input("Body energy (J/g; 0: its own)", 0, 0, 20_000),
}

# The upload widget takes files only from its dialog, so a dropped file is put in that dialog's place.
_LOOK_AND_DROPS = """\
<style>#rendered_cells { max-width: 62em; margin: auto } .piscivore-file p { line-height: 1.45 }</style>
<script>
for (const kind of ["dragover", "drop"]) document.addEventListener(kind, event => {
  const button = event.target.closest?.(".piscivore-file")?.querySelector(".widget-upload");
  if (!button) return;
  event.preventDefault();
  if (kind === "dragover") return;
  HTMLInputElement.prototype.click = function () {
    this.files = event.dataTransfer.files;
    this.dispatchEvent(new Event("change"));
  };
  try { button.click() } finally { delete HTMLInputElement.prototype.click }
});
</script>"""


class OneFish(widgets.VBox):
    """A form that takes a species, weights, days, temperature and prey energy, and shows what a fish ate."""

    def __init__(self) -> None:
        """Lay out the form, and answer for the values that it starts with."""
        self.species = SpeciesPicker()
        self.inputs = {}
        for name, box in _INPUTS.items():
            kind = widgets.BoundedIntText if name == "days" else widgets.BoundedFloatText
            self.inputs[name] = labelled(kind(box.first, min=box.least, max=box.most), box.label)
        self.answer = widgets.HTML()
        self._figure = widgets.HTML()
        super().__init__([self.species, *self.inputs.values(), self.answer, self._figure])
        for widget in (self.species.choice, *self.inputs.values()):
            widget.observe(self._show, "value")
        self._show()

    def _show(self, _change: object = None) -> None:
        """Show the result, the warnings and the figure for the form's values, or why there is no result."""
        if self.species.choice.value is None:  # the list is being renewed
            return
        given = {name: widget.value for name, widget in self.inputs.items()}
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                species = find_species(self.species.choice.value)
                fish = _fit(species, given)
            except InputError as error:
                # A doubt, such as an energy in calories, is often the cause.
                faults = notices("Problem", (f"{fault.what} {fault.fix}" for fault in error.problems))
                self.answer.value = faults + notices("Warning", [doubt.message for doubt in caught])
                self._figure.value = ""
                return
        daily_g = fish.consumption_g / given["days"]
        result = (
            f"It ate {number(fish.consumption_g)} g, or {number(daily_g)} g a day. "
            f"That is p = {fish.p:.3f}: {fish.p:.0%} of the most that it could eat."
        )
        doubts = notices("Warning", [doubt.message for doubt in caught])
        self.answer.value = notices("Result", [result]) + doubts
        rates = daily_rates(species, given["start_g"], given["prey_j_g"])
        figure = curves_and_budget(rates, given["temperature_c"], fish.daily)
        draw(self._figure, figure, "Appetite and respiration against temperature, and where the energy went.")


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


def show_app() -> None:
    """Show the app's two tabs in a notebook."""
    tabs = widgets.Tab([OneFish(), YourFiles()], titles=["One fish", "Your files"])
    tabs.observe(lambda change: tabs.children[change["new"]].species.refresh(), "selected_index")
    display(HTML(_LOOK_AND_DROPS), tabs)
