"""The part of the form that is about one fish or one predator: its species, its files and its numbers."""

from functools import partial

import ipywidgets as w

from piscivore.questions import OPTIONS
from piscivore.run.app import controls
from piscivore.run.app.file_box import FileBox
from piscivore.run.app.form import KeptForm, Slot
from piscivore.run.app.parts import NumberField, SpeciesPicker, fold, labelled, on_change, small
from piscivore.run.app.review import BoxReview, Review
from piscivore.run.app.typed_table import TypedRows

_SHARED_WATER = "Without temperatures of its own, it lives in the water of the first predator."


class FishInputs(w.VBox):
    """The usual inputs of the form's question for one fish, and the others under folds."""

    def __init__(self, kept: KeptForm, key: int) -> None:
        """Build the inputs of the fish with this key, with what has been given so far."""
        self._kept, self._key = kept, key
        self.boxes: dict[str, FileBox] = {}
        self.numbers: dict[str, w.Text] = {}
        self.typed: dict[str, TypedRows] = {}
        self.species: SpeciesPicker | None = None
        fish = kept.form.fish[key]
        options = controls.options_of(kept.form.question, key)
        children: list[w.DOMWidget] = []
        if "species" in options:
            self.species = SpeciesPicker(fish.species, partial(self._set_species, "species"))
            children.append(self.species)
        if key:
            children.append(w.HTML(small(_SHARED_WATER)))
        children += [widget for name in controls.IN_SIGHT if name in options for widget in self._inputs(name)]
        for title, folded in controls.FOLDS.items():
            names = [name for name in folded if name in options]
            widgets = [widget for name in names for widget in self._inputs(name)]
            is_used = any(map(self._is_given, names))
            if title == controls.MORE_ON_FISH and self.species:
                own_name = w.Text(fish.own_name, placeholder="the species itself")
                on_change(own_name, partial(self._set_species, "own_name"))
                widgets.append(labelled(own_name, controls.OWN_NAME))
                is_used = is_used or bool(fish.own_name)
            if title == controls.THE_PREY and "prey_stock" in options:
                widgets += self._table(controls.PREY_WEIGHTS, controls.PREY_WEIGHTS_TABLE)
                is_used = is_used or self._is_given(controls.PREY_WEIGHTS)
            if widgets:
                children.append(fold(title, widgets, is_open=is_used))
        super().__init__(children)

    def show(self, review: Review) -> None:
        """Show beside each box what was found of it."""
        for option, box in self.boxes.items():
            box.show(review.boxes.get(Slot(self._key, option), BoxReview()))

    def _inputs(self, option: str) -> list[w.DOMWidget]:
        """Return the widgets that take an option: its field, its table to type, and its box for files."""
        widgets = []
        if words := OPTIONS[option].number_field:
            text = self._kept.form.fish[self._key].numbers.get(option, "")
            field = NumberField(
                words[0], text, partial(controls.read_field, option=option), placeholder=words[1]
            )
            self.numbers[option] = on_change(field.text, partial(self._set_number, option))
            widgets.append(field)
        if table := controls.TYPED_TABLES.get(option):
            widgets += self._table(option, table)
        if OPTIONS[option].file_box:
            self.boxes[option] = FileBox(self._kept, Slot(self._key, option))
            widgets.append(self.boxes[option])
        return widgets

    def _table(self, name: str, table: controls.TypedTable) -> list[w.DOMWidget]:
        """Return the heading and the grid of a table that is typed."""
        rows = self._kept.form.typed.get(name, [])
        self.typed[name] = TypedRows(table.headings, rows, partial(self._set_rows, name))
        heading = w.HTML(f"<p><b>{table.name}.</b> {table.hint}</p>")
        return [heading, self.typed[name].add_class(f"piscivore-typed-{name}")]

    def _is_given(self, option: str) -> bool:
        """Return whether anything has been typed or uploaded for an option."""
        form = self._kept.form
        cells = [text for row in form.typed.get(option, []) for text in row.values()]
        return any(
            [*cells, form.fish[self._key].numbers.get(option), *form.box(Slot(self._key, option)).names]
        )

    def _set_species(self, field: str, text: str) -> None:
        """Keep the species or the fish's own name, and take back the answers, which rested on the last."""
        with self._kept.changing() as form:
            setattr(form.fish[self._key], field, text)
            form.fish[self._key].answers = []

    def _set_number(self, option: str, text: str) -> None:
        """Keep the text of an option's field."""
        with self._kept.changing() as form:
            form.fish[self._key].numbers[option] = text

    def _set_rows(self, option: str, rows: list[dict[str, str]]) -> None:
        """Keep the rows of an option's typed table."""
        with self._kept.changing() as form:
            form.typed[option] = rows
