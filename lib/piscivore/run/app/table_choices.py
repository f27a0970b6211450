"""The controls that say how a file is to be read: its columns, units and rows, and how it is written."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import ipywidgets as w

from piscivore.files.checked_tables import Column, Table, TableSpec
from piscivore.files.checked_tables.meaning import UNITS, unit_of
from piscivore.run.app.controls import DATE_ORDERS, NOT_IN_FILE, TABLE_CONTROLS
from piscivore.run.app.parts import labelled, on_change, small

_AS_FOUND = {
    "date_order": {words: order for order, words in DATE_ORDERS.items()},
    "decimal": {"point, as in 2.5": ".", "comma, as in 2,5": ","},
    "encoding": {name: name for name in ("utf-8", "cp1252", "cp1250", "cp1251", "mac-roman")},
}
_LISTS_OF_HEADINGS = ("ignore", "fill_down", "one_row_per")


class TableChoices(w.VBox):
    """The lists that choose each of a table's settings."""

    def __init__(
        self,
        table: Table,
        spec: TableSpec,
        layout: Mapping[str, Any],
        changed: Callable[[dict[str, Any]], None],
    ) -> None:
        """Build the lists for a table whose `layout` was chosen so far. `changed` gets each new layout."""
        self._layout, self._changed = dict(layout), changed
        self._table = table
        self._wide = spec.wide or ()
        self._headings = [heading for heading in dict.fromkeys(table.header()) if heading]
        rows = [self._column(column) for column in spec.columns if self._headings]
        rows.append(self._row_filter())
        for setting, choices in _AS_FOUND.items():
            choice = _list(choices, layout.get(setting), "as the file shows", partial(self._set, setting))
            rows.append(labelled(choice, TABLE_CONTROLS[setting]))
        for setting in _LISTS_OF_HEADINGS:
            chosen = [heading for heading in layout.get(setting, []) if heading in self._headings]
            several = w.SelectMultiple(options=self._headings, value=chosen, rows=3)
            rows.append(labelled(on_change(several, partial(self._set, setting)), TABLE_CONTROLS[setting]))
        super().__init__(
            [*rows, w.HTML(small("Hold Ctrl, or ⌘ on a Mac, to choose several or to undo one."))]
        )

    def _column(self, column: Column) -> w.HBox:
        """Return the lists that choose one of our columns among the file's headings, and its unit."""
        found = self._table.taken().get(column.name)
        choices = {heading: heading for heading in self._headings}
        if not column.required:
            choices[NOT_IN_FILE] = NOT_IN_FILE
        chosen = self._layout.get("columns", {}).get(column.name)
        if column.name in self._layout.get("without", []):
            chosen = NOT_IN_FILE
        unset = f"found: {found.heading}" if found else "(none found)"
        row = [labelled(_list(choices, chosen, unset, partial(self._set_column, column.name)), column.name)]
        row[0].tooltip = column.description
        unit = unit_of(column)
        # A file with a column for each site has no one column of temperatures, but they have a unit.
        if unit and (found or column.name in self._wide):
            symbols = {other.symbol: other.symbol for other in UNITS if other.quantity == unit.quantity}
            chosen = self._layout.get("units", {}).get(column.name)
            unset = f"found: {found.unit}" if found else "(find it)"
            units = _list(symbols, chosen, unset, partial(self._set_in, "units", column.name))
            row.append(units.add_class("piscivore-unit"))
        return w.HBox(row)

    def _row_filter(self) -> w.HBox:
        """Return the widgets that keep only the rows with a given value under one of the headings."""
        heading, kept = next(iter(self._layout.get("where", {}).items()), ("", ""))

        def choose(_: str) -> None:
            """Set the filter once both its column and its value are given, and else clear it."""
            self._set("where", {column.value: value.value} if column.value and value.value else {})

        column = _list({name: name for name in self._headings}, heading, "(keep all)", choose)
        value = w.Text(
            str(kept), description="is", continuous_update=False, style={"description_width": "2em"}
        )
        return w.HBox([labelled(column, TABLE_CONTROLS["where"]), on_change(value, choose)])

    def _set_column(self, name: str, heading: str) -> None:
        """Keep the choice of a heading for one of our columns, or that the file lacks it."""
        without = [other for other in self._layout.get("without", []) if other != name]
        self._layout["without"] = [*without, name] if heading == NOT_IN_FILE else without
        self._set_in("columns", name, "" if heading == NOT_IN_FILE else heading)

    def _set_in(self, setting: str, name: str, value: str) -> None:
        """Keep a choice for one column within a setting. An empty value clears it."""
        within = self._layout.get(setting, {}) | {name: value}
        self._set(setting, {key: choice for key, choice in within.items() if choice})

    def _set(self, setting: str, value: Any) -> None:
        """Keep a choice for a setting, and pass on the layout. An empty value clears it."""
        self._layout = {key: choice for key, choice in (self._layout | {setting: value}).items() if choice}
        self._changed(self._layout)


def _list(
    choices: Mapping[str, str], chosen: str | None, unset: str, changed: Callable[[str], None]
) -> w.Dropdown:
    """Return a drop-down list whose first entry leaves the choice to Piscivore, and shows as `unset`."""
    options = [("(find it)" if chosen else unset, ""), *choices.items()]
    if chosen and chosen not in choices.values():
        options.append((chosen, chosen))
    return on_change(w.Dropdown(options=options, value=chosen or ""), changed)  # None would show a blank
