"""The app's box for one file: its upload, and how it was read."""

import re
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from html import escape
from io import BytesIO
from pathlib import Path, PureWindowsPath
from typing import Any

import ipywidgets as w

from piscivore.files import limits
from piscivore.files.checked_tables import Table, TableSpec
from piscivore.files.checked_tables.meaning import UNITS, unit_of
from piscivore.files.problems import InputError, Problems, condensed
from piscivore.files.raw_cells.text import refusal
from piscivore.present.figures.daily import as_read
from piscivore.run.app.parts import draw, labelled, notices

Upload = tuple[str, bytes]
_SUFFIXES = (".csv", ".tsv", ".txt", ".wtr", ".rdb", ".dat", ".xlsx", ".xlsm", ".xls")
_MOST_FILES = 2000


def save_table(upload: Upload, folder: Path, role: str) -> Path:
    """As `role`, with only the kind of file taken from the upload's name."""
    name, content = upload
    _refuse_too_large(name, len(content))
    suffix = PureWindowsPath(name).suffix.lower()
    path = folder / f"{role}{suffix if suffix in _SUFFIXES else '.txt'}"
    path.write_bytes(content)
    return path


def save_folder(uploads: Sequence[Upload], folder: Path) -> Path:
    """The tables of an FB4 folder, zipped or loose. They name one another, so their plain letters stay."""
    saved: list[Path] = []
    for name, content in (table for upload in uploads for table in _tables_in(*upload)):
        parts = [re.sub(r"[^\w &(),+.-]", "_", part).strip(". ")[:100] for part in re.split(r"[\\/]", name)]
        path = folder.joinpath(
            *(part for part in parts[-6:] if part and not PureWindowsPath(part).is_reserved())
        )
        if path.exists():
            raise refusal(name, "Two of the files have this name.", "Leave one out.")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        saved.append(path)
    if not saved:
        raise refusal(uploads[0][0], "There is no table in it.", "Give the FB4 folder as a zip file.")
    designs = [path for path in saved if "design" in path.name.lower()]
    logs = [path for path in saved if path.name.lower() == "fb4_log_file.csv"]
    return (logs or designs or [folder])[0]


def _tables_in(name: str, content: bytes) -> Iterator[Upload]:
    _refuse_too_large(name, len(content))
    if not name.lower().endswith(".zip"):
        yield name, content
        return
    try:
        with zipfile.ZipFile(BytesIO(content)) as packed:
            tables = [one for one in packed.infolist() if one.filename.lower().endswith(_SUFFIXES)]
            _refuse_too_large(f"{name}, unpacked", sum(one.file_size for one in tables))
            if len(tables) > _MOST_FILES:
                raise refusal(name, f"It holds over {_MOST_FILES:,} tables.", "Leave out what is not needed.")
            yield from ((one.filename, packed.read(one)) for one in tables if "__MACOSX" not in one.filename)
    except (zipfile.BadZipFile, RuntimeError, NotImplementedError):
        raise refusal(
            name, "This zip file cannot be opened.", "Zip the folder again, with no password."
        ) from None


def _refuse_too_large(name: str, size_bytes: int) -> None:
    if size_bytes > limits.MAX_TABLE_BYTES:
        what = f"It has {size_bytes / 1e6:,.1f} MB; the limit is {limits.MAX_TABLE_BYTES / 1e6:g} MB."
        raise refusal(name, what, "Check that it is the right file, or leave out what is not needed.")


_DATE_ORDERS = {"day, month, year": "dmy", "month, day, year": "mdy", "year, month, day": "ymd"}


class FileBox(w.VBox):
    """`role` is the option of `init` that the file is for. `changed` is called after each change."""

    def __init__(self, role: str, title: str, hint: str, folder: Path, changed: Callable[[], None]) -> None:
        self.role, self._folder, self._changed = role, folder, changed
        self.path: Path | None = None
        self.refused = Problems()
        self.chosen: dict[str, Any] = {}
        self._drawn: object = None
        self.upload = w.FileUpload(
            description="Choose or drop", multiple=role == "from_fb4", layout={"width": "13em"}
        )
        self.upload.observe(self._receive, "value")
        self._remove = w.Button(description="Remove", layout={"display": "none"})
        self._remove.on_click(self._forget)
        self._name, self.messages, self._figure = w.HTML(), w.HTML(), w.HTML()
        self.mend = w.Accordion([w.VBox()], titles=["Columns and units"], layout={"display": "none"})
        heading = w.HTML(f"<b>{title}.</b> {hint}")
        super().__init__(
            [heading, w.HBox([self.upload, self._remove, self._name]), self.messages, self._figure, self.mend]
        )
        self.layout = {"border": "1px dashed #7b8790", "padding": ".5em 1em", "margin": ".4em 0"}
        self.add_class("piscivore-file").add_class(f"piscivore-{role}")

    def show(self, table: Table | None, spec: TableSpec | None, problems: Problems) -> None:
        errors = [*self.refused.errors, *problems.errors]
        self.messages.value = notices("Problem", condensed(errors))
        self.messages.value += notices("Warning", condensed(problems.warnings))
        if table and spec and self._drawn != (table.path, table.model_dump_json(), spec):
            self._drawn, figure = (table.path, table.model_dump_json(), spec), None
            with suppress(InputError):
                figure = as_read(table.read())
            draw(self._figure, figure, "The file as it was read.")
            self.mend.children[0].children = self._lists(table, spec)
            self.mend.layout.display = None
        if errors and table:
            self.mend.selected_index = 0

    def _lists(self, table: Table, spec: TableSpec) -> list[w.DOMWidget]:
        taken, headings, rows = table.taken(), [one for one in dict.fromkeys(table.header()) if one], []
        for column in spec.columns:
            found = taken.get(column.name)
            row = [
                labelled(
                    self._list(("columns", column.name), headings, found.heading if found else None),
                    column.name,
                )
            ]
            if (unit := unit_of(column)) and found:
                units = [one.symbol for one in UNITS if one.quantity == unit.quantity]
                row.append(self._list(("units", column.name), units, found.unit))
            rows.append(w.HBox(row))
        order = labelled(
            self._list(("date_order", ""), _DATE_ORDERS, None, "as the dates show"), "Order of dates"
        )
        [(heading, kept)] = self.chosen.get("where", {}).items() or [("", "")]
        by = labelled(
            w.Dropdown(options=[("(keep all)", ""), *zip(headings, headings, strict=True)], value=heading),
            "Keep the rows whose",
        )
        value = w.Text(kept, description="is", continuous_update=False)
        for widget in (by, value):
            widget.observe(
                lambda _: self._choose(
                    "where", "", {by.value: value.value} if by.value and value.value else {}
                ),
                "value",
            )
        return [*rows, order, w.HBox([by, value])]

    def _list(
        self, setting: tuple[str, str], choices: Any, found: str | None, unset: str = "(none found)"
    ) -> w.Dropdown:
        options = dict(choices) if isinstance(choices, dict) else dict(zip(choices, choices, strict=True))
        group, name = setting
        chosen = self.chosen.get(group, {}).get(name) if name else self.chosen.get(group)
        first = (f"found: {found}" if found and not chosen else "(find it)" if chosen else unset, "")
        choice = w.Dropdown(options=[first, *options.items()], value=chosen or "")  # None would show a blank
        choice.observe(lambda change: self._choose(group, name, change["new"]), "value")
        return choice

    def _choose(self, group: str, name: str, value: Any) -> None:
        if name:
            value = {one: its for one, its in (self.chosen.get(group, {}) | {name: value}).items() if its}
        self.chosen = {one: its for one, its in (self.chosen | {group: value}).items() if its}
        self._changed()

    def _receive(self, change: dict[str, Any]) -> None:
        if uploads := [(one.name, one.content.tobytes()) for one in change["new"]]:
            folder, path, refused = Path(tempfile.mkdtemp(dir=self._folder)), None, Problems()
            with refused.collecting():
                is_folder = self.role == "from_fb4"
                path = (
                    save_folder(uploads, folder) if is_folder else save_table(uploads[0], folder, self.role)
                )
            self._set_file(path, ", ".join(name for name, _ in uploads), refused)

    def _forget(self, _: object) -> None:
        self.upload.value = ()
        self._set_file(None, "")

    def _set_file(self, path: Path | None, name: str, refused: Problems | None = None) -> None:
        self.path, self.chosen, self.refused, self._drawn = path, {}, refused or Problems(), None
        self._name.value = f'<span class="mathjax_ignore">{escape(name)}</span>'
        self._figure.value, self.mend.layout.display = "", "none"
        self._remove.layout.display = None if name else "none"
        self._changed()
