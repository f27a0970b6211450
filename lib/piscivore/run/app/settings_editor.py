"""A study as its own files give it: one from the command line, or one that was edited by hand.

Each control changes one setting or one table in place, so that all else stays as its author wrote it.
"""

import csv
import io
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as w

from piscivore.analysis.new_study.draft import Draft, Request
from piscivore.analysis.new_study.examples import STUDY
from piscivore.analysis.new_study.study_text import Setting, with_setting
from piscivore.files import limits
from piscivore.files.problems import InputError, Problems, condensed
from piscivore.files.raw_cells.text import decode, is_file, read_bytes
from piscivore.files.yaml_file import read_yaml
from piscivore.present.tables.csv_output import write_text
from piscivore.run.app import controls
from piscivore.run.app.parts import FilePicker, NumberField, fold, labelled, on_change, small
from piscivore.run.app.review import Review
from piscivore.run.app.typed_numbers import as_typed, read_number, read_numbers
from piscivore.run.app.typed_table import TypedRows
from piscivore.run.app.uploads import Upload, save_files
from piscivore.run.app.wording import ALL_SETTINGS, problem_beside_settings, setting_in_words
from piscivore.run.app.written import present_hash
from piscivore.run.output_folder import free_folder, is_inside
from piscivore.study.loading import inspect_study

_MOST_FIELDS_IN_SIGHT = 12
_MOST_TYPED_ROWS, _MOST_TYPED_COLUMNS, _MOST_TYPED_BYTES = 8, 8, 2000
_NOT_FOR_FIELDS = ("format", "published", "uncertainty", "seed", "extends", "assumptions")

Inputs = tuple[tuple[str | None, ...], tuple[str, ...]]
"""The hash of the study file and of each of its tables, and why any typed text could not be saved."""


class SettingsEditor(w.VBox):
    """The title, the numbers and the tables of a study file, and under a fold its whole text."""

    def __init__(self, folder: Path) -> None:
        """Build the controls for the study in the folder."""
        self._folder = folder
        self._lock = threading.RLock()  # the checker must not take our own writing for another's
        self._faults: dict[str, str] = {}
        self._tables: list[str] = []
        self.fields: dict[Setting, w.Text] = {}
        self.typed: dict[str, TypedRows] = {}
        self.boxes: dict[Setting, FilePicker] = {}
        self._controls = w.VBox()
        self.text = on_change(w.Textarea(rows=24).add_class("mathjax_ignore"), self._type_text)
        super().__init__([self._controls, fold(ALL_SETTINGS, [self.text])])
        self._load()

    def inputs(self) -> Inputs:
        """Return all that a review depends on. Files that were changed elsewhere are first shown anew."""
        with self._lock:
            if self._hashes() != self._seen:
                self._load()
            return self._seen, tuple(self._faults.values())

    def review(self, inputs: Inputs) -> Review:
        """Return what `piscivore check` finds in the study."""
        problems = Problems()
        inspect_study(self._folder / STUDY, problems)
        errors = [*inputs[1], *map(problem_beside_settings, condensed(problems.errors))]
        return Review(errors, list(map(problem_beside_settings, condensed(problems.warnings))))

    def show(self, review: Review) -> None:
        """Do nothing, since all of this study's messages stand under the Run button."""

    def write(self, inputs: Inputs, review: Review) -> None:
        """Do nothing, since each change was written at once."""

    def has_unwritten_changes(self) -> bool:
        """Return False, since each change was written at once."""
        return False

    def _hashes(self) -> tuple[str | None, ...]:
        """Return the hash of the study file and of each table that it names."""
        paths = [self._folder / STUDY, *(self._folder / table for table in self._tables)]
        return tuple(map(present_hash, paths))

    def _load(self) -> None:
        """Show the study's files as they are now."""
        self._written = ""
        with suppress(InputError):  # the review tells of it
            content = read_bytes(self._folder / STUDY, STUDY.name, limits.MAX_YAML_BYTES)
            self._written = decode(content, STUDY.name, Problems()).replace("\r\n", "\n")
        self.text.value = self._written
        self.text.disabled = not self._written  # what cannot be shown must not be typed over
        self._lay_out()

    def _lay_out(self) -> None:
        """Build a control for the title, for each table, and for each setting that is a number."""
        self._faults, self._tables, self.fields, self.typed, self.boxes = {}, [], {}, {}, {}
        try:
            settings = read_yaml(self._folder / STUDY, Problems()).settings
        except InputError:
            self._controls.children = []
        else:
            title = labelled(w.Text(str(settings.get("title", ""))), controls.TITLE)
            self.fields["title",] = on_change(title, partial(self._set, ("title",)))
            leaves = [leaf for leaf in _leaves(settings, ()) if leaf[0][0] not in (*_NOT_FOR_FIELDS, "title")]
            numbers = [self._field(setting, value) for setting, value in leaves if _is_numbers(value)]
            tables = [self._box(setting, value) for setting, value in leaves if self._names_tables(value)]
            if len(numbers) > _MOST_FIELDS_IN_SIGHT:
                numbers = [fold("The study's numbers", numbers)]
            if len(tables) > _MOST_FIELDS_IN_SIGHT:
                tables = [fold("The study's tables", tables)]
            self._controls.children = [title, *numbers, *tables]
        self._seen = self._hashes()

    def _names_tables(self, value: Any) -> bool:
        """Return whether a setting's value is the path of a table, or a list of such."""
        names = _as_list(value)
        return bool(names) and all(
            isinstance(name, str) and not name.endswith(".yml") and is_file(self._folder / name)
            for name in names
        )

    def _field(self, setting: Setting, value: Any) -> NumberField:
        """Return the field for a setting that is a number or a list of them."""
        read = partial(read_numbers if isinstance(value, list) else read_number, name=setting[-1])
        field = NumberField(setting_in_words(setting), as_typed(value), read)
        self.fields[setting] = on_change(field.text, partial(self._type_number, setting, read))
        return field

    def _box(self, setting: Setting, value: str | list[str]) -> FilePicker:
        """Return the box that shows a table, takes another in its place, and lets a small one be typed."""
        names = [str(name) for name in _as_list(value)]
        self._tables += names
        heading = f"<b>{escape(setting_in_words(setting))}.</b> {small(', '.join(names))}"
        heading = f'<span class="mathjax_ignore">{heading}</span>'
        box = self.boxes[setting] = FilePicker(heading, "Replace", True, partial(self._replace, setting))
        rows = _small_table(self._folder / names[0]) if len(names) == 1 and is_inside(names[0]) else []
        if rows and names[0] not in self.typed:
            headings = {heading: heading for heading in rows[0]}
            self.typed[names[0]] = TypedRows(headings, rows, partial(self._type_rows, names[0], rows))
            box.body.children = [self.typed[names[0]]]
        return box

    def _type_number(self, setting: Setting, read: Callable[[str], Any], text: str) -> None:
        """Write what was typed for a setting, or keep why it cannot be read."""
        label = setting_in_words(setting)
        try:
            value = read(text)
        except ValueError as error:
            self._faults[label] = f"“{label}”: {error}"
        else:
            self._faults.pop(label, None)
            self._set(setting, value)

    def _type_rows(self, name: str, before: list[dict[str, str]], rows: list[dict[str, str]]) -> None:
        """Write a small table as it was typed. A column that had only numbers is read as numbers."""
        headings = list(before[0])
        of_numbers = [heading for heading in headings if _are_numbers([row[heading] for row in before])]
        text = io.StringIO()
        writer = csv.DictWriter(text, headings, lineterminator="\n")
        writer.writeheader()
        try:
            for row in filter(lambda row: any(row.values()), rows):
                typed = [heading for heading in of_numbers if row.get(heading, "").strip()]
                writer.writerow(row | {heading: _plain(row[heading], heading) for heading in typed})
        except ValueError as error:
            self._faults[name] = f"{name}: {error}"
        else:
            self._faults.pop(name, None)
            self._save(name, text.getvalue())

    def _replace(self, setting: Setting, uploads: list[Upload]) -> None:
        """Save uploads in a new folder, and name them in a setting. The tables that it named stay."""
        (self._folder / "uploads").mkdir(exist_ok=True)
        folder = free_folder(self._folder / "uploads", "new")
        paths = [f"uploads/{folder.name}/{name}" for name in save_files(uploads, folder)]
        with self._lock:
            self._set(setting, paths if len(paths) > 1 else paths[0])
            self._lay_out()

    def _set(self, setting: Setting, value: Any) -> None:
        """Change one setting in the text of the study file."""
        # A list would be taken to carry on from one that is written as lines.
        whole = tuple(value) if isinstance(value, list) else value
        text = with_setting(self._written.removesuffix("\n") + "\n", setting, whole, Draft(Request()))
        if self._save(STUDY.name, text):
            self._written = text
            self.text.value = text

    def _type_text(self, text: str) -> None:
        """Write the study file as it was typed, and show its settings in the other controls."""
        with self._lock:
            if text != self._written and self._save(STUDY.name, text):
                self._written = text
                self._lay_out()

    def _save(self, name: str, text: str) -> bool:
        """Write a file unless the study was just changed elsewhere, and return whether it was written."""
        with self._lock:
            if self._hashes() != self._seen:
                return False  # the page is about to show that change, which must not be written over
            try:
                write_text(text, self._folder / name)
            except OSError as error:
                self._faults["saving"] = f"Your last change could not be saved in {name}: {error.strerror}."
                return False
            self._faults.pop("saving", None)
            self._seen = self._hashes()
            return True


def _leaves(section: Mapping[Any, Any], around: Setting) -> Iterator[tuple[Setting, Any]]:
    """Yield each setting that is no section, with its value."""
    for name, value in section.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, (*around, str(name)))
        else:
            yield (*around, str(name)), value


def _as_list(value: Any) -> list[Any]:
    """Return a list as it is, and any other value in a list of its own."""
    return value if isinstance(value, list) else [value]


def _is_numbers(value: Any) -> bool:
    """Return whether a setting's value is a number, or a list of one or more."""
    values = _as_list(value)
    return bool(values) and all(
        isinstance(item, int | float) and not isinstance(item, bool) for item in values
    )


def _are_numbers(cells: list[str]) -> bool:
    """Return whether a column has a number in each cell that is not blank, and has at least one."""
    try:
        return bool([float(cell) for cell in cells if cell])
    except ValueError:
        return False


def _plain(text: str, heading: str) -> str:
    """Return a typed number as a file has it. One that is plain already keeps its zeros, as a tag must."""
    return text if _are_numbers([text]) else as_typed(read_number(text, heading))


def _small_table(path: Path) -> list[dict[str, str]]:
    """Return the rows of a plain CSV file that is small enough to be typed, and else none."""
    try:
        text = read_bytes(path, path.name, _MOST_TYPED_BYTES).decode("utf-8-sig")
        headings, *rows = csv.reader(io.StringIO(text))
    except (ValueError, csv.Error):
        return []
    is_plain = len(set(headings)) == len(headings) and not set(text) & set(";\t#")
    is_small = len(rows) <= _MOST_TYPED_ROWS and len(headings) <= _MOST_TYPED_COLUMNS
    if not (is_plain and is_small and all(len(row) == len(headings) for row in rows)):
        return []
    return [dict(zip(headings, row, strict=True)) for row in rows]
