"""The app's page, and its form for one fish."""

import warnings

import ipywidgets as w
from IPython.display import HTML, display

from piscivore.files.problems import InputError
from piscivore.present.figures.daily import curves_and_budget
from piscivore.present.words.wording import number
from piscivore.run.app.parts import SpeciesPicker, draw, labelled, notices
from piscivore.run.app.your_files import YourFiles
from piscivore.study.one_fish import fit_fish
from piscivore.study.species import daily_rates, find_species

# Label, first value, least and most.
_INPUTS = {
    "start_g": ("Start weight (g)", 500, 0.001, 1e6),
    "end_g": ("End weight (g)", 600, 0.001, 1e6),
    "days": ("Days", 90, 1, 3650),
    "temperature_c": ("Water temperature (°C)", 20, -2, 40),
    "prey_j_g": ("Prey energy (J/g wet weight)", 4500, 100, 30_000),
    "body_j_g": ("Body energy (J/g; 0: its own)", 0, 0, 20_000),
}


class OneFish(w.VBox):
    """Pick a species, give weights, days, temperature and prey energy, and see what the fish ate."""

    def __init__(self) -> None:
        self.species = SpeciesPicker()
        self.inputs = {
            name: labelled(
                (w.BoundedIntText if name == "days" else w.BoundedFloatText)(value, min=least, max=most),
                label,
            )
            for name, (label, value, least, most) in _INPUTS.items()
        }
        self.answer, self._figure = w.HTML(), w.HTML()
        super().__init__([self.species, *self.inputs.values(), self.answer, self._figure])
        for widget in (self.species.choice, *self.inputs.values()):
            widget.observe(self._fit, "value")
        self._fit()

    def _fit(self, _: object = None) -> None:
        if self.species.choice.value is None:  # the list is being renewed
            return
        start_g, end_g, days, temperature_c, prey_j_g, body_j_g = (one.value for one in self.inputs.values())
        try:
            species = find_species(self.species.choice.value)
            with warnings.catch_warnings(record=True) as doubts:
                warnings.simplefilter("always", UserWarning)
                fish = fit_fish(
                    species,
                    temperature_c=[temperature_c] * days,
                    start_weight_g=start_g,
                    end_weight_g=end_g,
                    prey_energy_j_g=prey_j_g,
                    predator_energy_j_g=body_j_g or None,
                )
        except InputError as error:
            self.answer.value = notices("Problem", (f"{one.what} {one.fix}" for one in error.problems))
            self._figure.value = ""
            return
        result = (
            f"It ate {number(fish.consumption_g)} g, or {number(fish.consumption_g / days)} g a day. "
            f"That is p = {fish.p:.3f}: {fish.p:.0%} of the most that it could eat."
        )
        too_much = ["That is more than such a fish is thought able to eat. Check the inputs."] * (fish.p > 1)
        self.answer.value = notices("Result", [result]) + notices(
            "Warning", [*too_much, *(one.message for one in doubts)]
        )
        rates = daily_rates(species, start_g, prey_j_g)
        figure = curves_and_budget(rates, temperature_c, fish.daily)
        draw(self._figure, figure, "Appetite and respiration against temperature, and where the energy went.")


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


def show_app() -> None:
    """Show the app's two tabs in a notebook."""
    tabs = w.Tab([OneFish(), YourFiles()], titles=["One fish", "Your files"])
    tabs.observe(lambda change: tabs.children[change["new"]].species.refresh(), "selected_index")
    display(HTML(_LOOK_AND_DROPS), tabs)
