"""A small table whose cells are typed on the page."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import ipywidgets as w

from piscivore.run.app.parts import button, on_change, small

_FEWEST_ROWS = 2


class TypedRows(w.VBox):
    """A grid of fields with a heading for each column, and a button that adds a row."""

    def __init__(
        self,
        headings: Mapping[str, str],
        rows: Sequence[Mapping[str, str]],
        changed: Callable[[list[dict[str, str]]], None],
    ) -> None:
        """Build the grid. `headings` is by column, and `changed` gets all the rows at each change."""
        self._headings, self._changed = headings, changed
        self._rows: list[dict[str, str]] = []
        self.cells: list[dict[str, w.Text]] = []
        columns = " ".join(["1.5em", "minmax(9em, 16em)", *["minmax(5.2em, 10em)"] * (len(headings) - 1)])
        top = [w.HTML(small(heading)) for heading in ("", *headings.values())]
        self._grid = w.GridBox(top, layout={"grid_template_columns": columns, "overflow": "auto"})
        super().__init__(
            [self._grid.add_class("piscivore-grid"), w.HBox([button("Add a row", self.add_row)])]
        )
        for row in [*rows, *[{}] * (_FEWEST_ROWS - len(rows))]:
            self.add_row(row)

    def add_row(self, row: Mapping[str, str] | None = None) -> None:
        """Add a row of fields, which are empty unless `row` has their texts."""
        texts = dict(row or {})
        self._rows.append(texts)
        cells = {}
        for name, heading in self._headings.items():
            field = w.Text(texts.get(name, ""), tooltip=f"{heading}, row {len(self._rows)}")
            cells[name] = on_change(field, partial(self._type, texts, name))
        self.cells.append(cells)
        self._grid.children += (w.HTML(small(str(len(self._rows)))), *cells.values())

    def _type(self, row: dict[str, str], name: str, text: str) -> None:
        """Keep a cell's new text, and pass on all the rows."""
        row[name] = text
        self._changed([dict(each) for each in self._rows])
