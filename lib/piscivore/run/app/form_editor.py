"""The form of a study: its title, its question, and the inputs of each fish."""

import shutil
from functools import partial

import ipywidgets as w

from piscivore.questions import INITS
from piscivore.run.app import controls
from piscivore.run.app.fish_inputs import FishInputs
from piscivore.run.app.form import Fish, Form, KeptForm, Slot
from piscivore.run.app.form_request import fish_keys
from piscivore.run.app.parts import button, labelled, on_change
from piscivore.run.app.review import Review, review_form, with_title
from piscivore.run.app.written import last_written, write_from_form


class FormEditor(w.VBox):
    """A study as a form, from which its study file is written as `piscivore init` would write it."""

    def __init__(self, kept: KeptForm) -> None:
        """Build the form, with what has been given so far."""
        self._kept = kept
        self.title = on_change(labelled(w.Text(kept.form.title), controls.TITLE), self._set_title)
        questions = [(question.button, option) for option, question in INITS.items()]
        self.question = on_change(w.ToggleButtons(options=questions, value=kept.form.question), self._ask)
        self.fish: dict[int, FishInputs] = {}
        self._inputs = w.VBox()
        super().__init__([self.title, self.question, self._inputs])
        self._lay_out()

    def inputs(self) -> Form:
        """Return all that a review depends on, which is the form without its title."""
        return self._kept.form.model_copy(update={"title": ""})

    def review(self, inputs: Form) -> Review:
        """Return what is found in these inputs."""
        return review_form(inputs, self._kept.folder)

    def show(self, review: Review) -> None:
        """Show beside each box what was found of it."""
        for fish in list(self.fish.values()):
            fish.show(review)

    def write(self, inputs: Form, review: Review) -> None:
        """Write the study that was reviewed into its folder."""
        assert review.files
        form = inputs.model_copy(update={"title": self._kept.form.title})
        title = form.title.strip() or self._kept.folder.name
        write_from_form(self._kept.folder, with_title(review.files, title), form)

    def has_unwritten_changes(self) -> bool:
        """Return whether the form has been changed since its study was last written."""
        return last_written(self._kept.folder).form != self._kept.form

    def add_predator(self) -> None:
        """Add the inputs of another predator."""
        with self._kept.changing() as form:
            form.fish[max(form.fish) + 1] = Fish()
        self._lay_out()

    def remove_predator(self, key: int) -> None:
        """Take away a predator other than the first, and the copies of its files."""
        with self._kept.changing() as form:
            fish = form.fish.pop(key, Fish())
        for option in controls.options_of("fish", key):
            if option in fish.boxes:
                shutil.rmtree(Slot(key, option).folder(self._kept.folder), ignore_errors=True)
        self._lay_out()

    def _lay_out(self) -> None:
        """Show the inputs of each fish that the question uses. Those that are shown already stay."""
        form = self._kept.form
        self.fish = {key: self.fish.get(key) or FishInputs(self._kept, key) for key in fish_keys(form)}
        children: list[w.DOMWidget] = []
        for place, (key, inputs) in enumerate(self.fish.items(), 1):
            if key:
                remove = button("Remove this predator", partial(self.remove_predator, key))
                children.append(
                    w.HBox([w.HTML(f"<h3>Predator {place}</h3>"), remove]).add_class("piscivore-listed")
                )
            children.append(inputs)
        if form.question == "fish":
            children.append(w.HBox([button(controls.ADD_PREDATOR, self.add_predator)]))
        self._inputs.children = children

    def _set_title(self, title: str) -> None:
        """Keep the title."""
        with self._kept.changing() as form:
            form.title = title

    def _ask(self, question: str) -> None:
        """Change the question. The files and the numbers stay, and the answers about them are taken back."""
        with self._kept.changing() as form:
            form.question = question  # type: ignore[assignment]
            form.fish[0].answers = []
        self.fish = {}
        self._lay_out()
