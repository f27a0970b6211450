"""Widgets that both tabs use."""

from base64 import b64encode
from collections.abc import Iterable
from html import escape

import ipywidgets as w
import pandas as pd
from matplotlib.figure import Figure

from piscivore.files.problems import InputError
from piscivore.present.figures.style import BLUE, GREY, ORANGE, VERMILION, render_figure
from piscivore.study.species import species_at_hand
from piscivore.study.species_cache import ADDRESS, fetch_table, fetched_table

_COLORS = {"Result": BLUE, "Question": BLUE, "Note": GREY, "Warning": ORANGE, "Problem": VERMILION}
_FETCH_FILE = "Without a connection, run: piscivore species fetch --from Parameters_official.csv"


def notices(kind: str, texts: Iterable[object]) -> str:
    """Return a paragraph of HTML for each text, in which the text stays text.

    `kind` heads each one, and is "Result", "Question", "Note", "Warning" or "Problem".
    """
    look = f"border-left:4px solid {_COLORS[kind]};padding:.2em .8em;margin:.4em 0;line-height:1.45"
    return "".join(
        f'<p class="mathjax_ignore" style="{look}"><b>{kind}.</b> {escape(str(text))}</p>' for text in texts
    )


def labelled(widget: w.DOMWidget, label: str) -> w.DOMWidget:
    """Return the widget with this label, at the width that lines it up with the others."""
    widget.description = label
    widget.style.description_width = "17em"
    widget.layout.width = "34em"
    return widget


def draw(box: w.HTML, figure: Figure | None, alt: str) -> None:
    """Show the figure in the box, with `alt` for those who cannot see it. None empties the box."""
    if figure is None:
        box.value = ""
        return
    png = b64encode(render_figure(figure)).decode()
    look = "width:100%;max-width:760px"
    box.value = f'<img src="data:image/png;base64,{png}" alt="{escape(alt)}" style="{look}">'


class SpeciesPicker(w.VBox):
    """A list of the species at hand, the source and cautions of the chosen one, and a way to get more."""

    def __init__(self) -> None:
        """Build the list and the button that fetches FB4's species."""
        self.choice = labelled(w.Dropdown(), "Species")
        self._about = w.HTML()
        self._fetch = w.Button(description="Fetch the 105 models of FB4", layout={"width": "17em"})
        self._fetch.on_click(self._fetch_more)
        self.choice.observe(self._describe, "value")
        super().__init__([w.HBox([self.choice, self._fetch]), self._about])
        self.refresh()

    def refresh(self) -> None:
        """List the species that are at hand now, and keep the choice."""
        self._known: pd.DataFrame = species_at_hand().drop_duplicates("name").set_index("name")
        chosen = self.choice.value or "largemouth bass"
        names = sorted(self._known.index, key=str.lower)
        if list(self.choice.options) != names:
            self.choice.options = names
            self.choice.value = chosen
        self._fetch.layout.display = "none" if fetched_table() else None
        self._describe()

    def _describe(self, _: object = None) -> None:
        """Show the life stage, source and cautions of the chosen species."""
        if self.choice.value:
            row = self._known.loc[self.choice.value]
            about = f"Life stage: {row['life_stage'] or 'not stated'}. Source: {row['source']}"
            self._about.value = notices("Note", [about]) + notices("Warning", filter(None, [row["cautions"]]))

    def _fetch_more(self, _: object) -> None:
        """Fetch FB4's table and list its species, or show why that failed."""
        self._about.value = notices("Note", [f"Fetching {ADDRESS}"])
        try:
            fetch_table(ADDRESS)
        except (OSError, InputError) as error:
            self._about.value = notices("Problem", [f"It could not be fetched ({error}). {_FETCH_FILE}"])
        else:
            self.refresh()
