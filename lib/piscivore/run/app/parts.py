"""Small widgets that several parts of the page use."""

import threading
from base64 import b64encode
from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any

import ipywidgets as w
import pandas as pd
from matplotlib.figure import Figure

from piscivore.files.problems import InputError
from piscivore.present.figures.style import render_figure
from piscivore.run.app import controls
from piscivore.run.app.typed_numbers import as_typed
from piscivore.run.app.uploads import Upload
from piscivore.study.species import species_at_hand
from piscivore.study.species_cache import ADDRESS, fetch_table, fetched_table

# Matplotlib's settings are shared, and a study is checked in a thread of its own.
_DRAWING = threading.Lock()


def notices(kind: str, texts: Iterable[object]) -> str:
    """Return a paragraph of HTML for each text, in which the text stays text.

    `kind` heads each one, and is "Result", "Question", "Note", "Warning" or "Problem".
    """
    return "".join(
        f'<p class="mathjax_ignore piscivore-notice {kind}"><b>{kind}.</b> {escape(str(text))}</p>'
        for text in texts
    )


def small(text: str) -> str:
    """Return HTML that shows a text in small grey letters."""
    return f'<span class="mathjax_ignore piscivore-small">{escape(text)}</span>'


def picture(png: bytes, alt: str) -> str:
    """Return HTML that shows a PNG image, with `alt` for those who cannot see it."""
    return f'<img src="data:image/png;base64,{b64encode(png).decode()}" alt="{escape(alt)}">'


def drawn(draw: Callable[[], Figure | None], alt: str) -> str:
    """Return HTML that shows the figure that `draw` makes, or "" if it makes none."""
    with _DRAWING:
        figure = draw()
        return picture(render_figure(figure), alt) if figure else ""


def labelled(widget: w.DOMWidget, label: str) -> w.DOMWidget:
    """Return the widget with this label, at the width that lines it up with the others."""
    widget.description = label
    return widget.add_class("piscivore-labelled").add_class("mathjax_ignore")


def on_change(widget: w.DOMWidget, changed: Callable[[Any], object]) -> w.DOMWidget:
    """Return the widget, which from now on calls `changed` with each new value."""
    widget.observe(lambda change: changed(change["new"]), "value")
    return widget


def button(label: str, pressed: Callable[[], object], **looks: str) -> w.Button:
    """Return a button that calls `pressed`."""
    widget = w.Button(description=label, **looks)
    widget.on_click(lambda _: pressed())
    return widget


def button_after_typing(label: str, pressed: Callable[[], object]) -> w.Button:
    """Return a prominent button that calls `pressed` once all that was typed before the click has arrived."""
    # The browser holds back what is typed while the kernel is busy, and lets a click overtake it.
    # So a press counts only once it has been to the browser and back, behind all that was typed.
    sent, returned = w.IntText(), w.IntText()
    w.jsdlink((sent, "value"), (returned, "value"))
    on_change(returned, lambda _: pressed())

    def send() -> None:
        """Send the press to the browser."""
        sent.value += 1

    return button(label, send, button_style="primary")


def fold(title: str, children: Sequence[w.DOMWidget], is_open: bool = False) -> w.Accordion:
    """Return the widgets under a title that hides or shows them."""
    return w.Accordion([w.VBox(children)], titles=[title], selected_index=0 if is_open else None)


def show_if(widget: w.DOMWidget, is_shown: object) -> None:
    """Show the widget or hide it."""
    widget.layout.display = None if is_shown else "none"


class NumberField(w.HBox):
    """A field for a number or several, which says beside itself how it reads anything unusual."""

    def __init__(
        self, label: str, text: str, read: Callable[[str], float | list[float]], **looks: Any
    ) -> None:
        """Build the field with its first text. `read` raises ValueError for a text that it cannot read."""
        self._read = read
        self.text = on_change(labelled(w.Text(text, **looks), label), self._echo)
        self._reading = w.HTML()
        super().__init__([self.text, self._reading])
        self._echo(text)

    def _echo(self, text: str) -> None:
        """Show the number that a text with a comma, a percent sign or a space is read as."""
        try:
            plain = as_typed(self._read(text)) if text.strip() else ""
        except ValueError:
            self._reading.value = small("cannot be read")
            return
        is_unusual = any(mark in text.strip() for mark in ",%; '") and plain != text.strip()
        self._reading.value = small(f"read as {plain}") if is_unusual else ""


class FilePicker(w.VBox):
    """A box on which files can be dropped, with a heading and a button that chooses them."""

    def __init__(
        self, heading: str, label: str, takes_several: bool, receive: Callable[[list[Upload]], None]
    ) -> None:
        """Build the box. `heading` is HTML. `receive` may raise InputError, which the box then shows."""
        self._receive = receive
        # page.js opens the dialog, checks the files' size, and hands them to the hidden widget.
        choose = w.Button(description=label, icon="upload").add_class("piscivore-choose")
        if takes_several:
            choose.add_class("piscivore-several")
        self._upload = w.FileUpload(multiple=True, layout={"display": "none"})
        on_change(self._upload, self._take)
        self.refusal = w.HTML()
        self.body = w.VBox()
        top = w.HBox([w.HTML(heading).add_class("piscivore-file-heading"), choose, self._upload])
        too_large = w.HTML('<p class="mathjax_ignore piscivore-refusal" role="alert"></p>')
        super().__init__([top, too_large, self.refusal, self.body])
        self.add_class("piscivore-file")

    def take(self, uploads: list[Upload]) -> None:
        """Pass on what was uploaded, and show the reason if it is refused."""
        self.refusal.value = ""
        try:
            self._receive(uploads)
        except InputError as error:
            self.refusal.value = notices("Problem", error.problems)
        except OSError as error:
            self.refusal.value = notices("Problem", [f"It could not be saved: {error.strerror}."])

    def _take(self, files: Sequence[Any]) -> None:
        """Take the files out of the hidden widget, which would keep them in memory."""
        if files:
            self._upload.value = ()
            self.take([(file.name, file.content.tobytes()) for file in files])


class SpeciesPicker(w.VBox):
    """A list of the species at hand, the source and cautions of the chosen one, and a way to get more."""

    def __init__(self, chosen: str, changed: Callable[[str], None]) -> None:
        """Build the list and the button that fetches FB4's species. `changed` is called with each choice."""
        self._changed = changed
        self._chosen = chosen
        self.choice = labelled(w.Dropdown(), controls.SPECIES)
        self._about = w.HTML()
        self._fetch = button(controls.FETCH, self._fetch_more)
        super().__init__([w.HBox([self.choice, self._fetch]), self._about])
        self.refresh()

    def refresh(self) -> None:
        """List the species that are at hand now, and keep the choice."""
        self._known: pd.DataFrame = species_at_hand().drop_duplicates("name").set_index("name")
        names = sorted({*self._known.index, self._chosen}, key=str.lower)
        if list(self.choice.options) != names:
            if self.choice.options:
                self.choice.unobserve(self._choose, "value")  # a new list starts at its first entry
            self.choice.options = names
            self.choice.value = self._chosen
            self.choice.observe(self._choose, "value")
        show_if(self._fetch, not fetched_table())
        self._describe()

    def _choose(self, change: dict[str, Any]) -> None:
        """Keep the user's choice, and pass it on."""
        self._chosen = change["new"]
        self._describe()
        self._changed(self._chosen)

    def _describe(self) -> None:
        """Show the life stage, source and cautions of the chosen species, if it is at hand."""
        self._about.value = ""
        if self._chosen in self._known.index:
            row = self._known.loc[self._chosen]
            about = f"Life stage: {row['life_stage'] or 'not stated'}. Source: {row['source']}"
            self._about.value = small(about) + notices("Warning", filter(None, [row["cautions"]]))

    def _fetch_more(self) -> None:
        """Fetch FB4's table and list its species, or show why that failed."""
        self._about.value = notices("Note", [f"Fetching {ADDRESS}"])
        try:
            fetch_table(ADDRESS)
        except (OSError, InputError):
            fault = (
                f"The table could not be fetched from {ADDRESS}. Check the connection and try again. "
                "The manual's page on species tells how to add the table without a connection."
            )
            self._about.value = notices("Problem", [fault])
        else:
            self.refresh()
