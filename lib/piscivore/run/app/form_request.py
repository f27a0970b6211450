"""From what was given on the form to the request that `piscivore init` would have been given."""

import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from pathlib import Path
from typing import Any

from piscivore.analysis.new_study.draft import Request, Source
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.text import tidy_name
from piscivore.present.tables.csv_output import write_text
from piscivore.questions import INITS, OPTIONS, imported
from piscivore.run.app import controls
from piscivore.run.app.form import Form, Slot
from piscivore.run.app.typed_numbers import as_typed, read_number
from piscivore.study.fb4.finding import designs_among
from piscivore.study.reading.answering import combined


@dataclass(frozen=True)
class FormRequest(Request):
    """A request in which the columns and units that were chosen in a box hold for all of its files."""

    box_layouts: Mapping[Source, Mapping[str, Any]] = field(default_factory=dict)

    def chosen_for(self, source: Source) -> dict[str, Any]:
        """Return the settings that were chosen in the box of these files, and by answers about them."""
        return combined(self.box_layouts.get(source, {}), super().chosen_for(source))


def fish_keys(form: Form) -> list[int]:
    """Return the keys of the fish that the form's question uses. Only a population has more than one."""
    return sorted(form.fish) if form.question == "fish" else [0]


def slots_of(form: Form, key: int) -> list[Slot]:
    """Return the slots whose values go into one fish's request.

    The prey's stock and the options go with the last predator, since they may speak of any of them.
    """
    slots = [Slot(key, name) for name in controls.options_of(form.question, key)]
    slots = [slot for slot in slots if slot.option not in controls.TYPED_TABLES]
    if form.question == "fish" and key == max(form.fish):
        slots += [Slot(0, name) for name in controls.TYPED_TABLES]
    return slots


def paths_in(form: Form, slot: Slot, folder: Path) -> list[Path]:
    """Return the paths of the files in a box of the study in the folder."""
    return [slot.folder(folder) / name for name in form.box(slot).names]


def designs_in(paths: list[Path]) -> list[Path]:
    """Return the designs and logs among FB4's files; or else those named so, whose faults are then told."""
    return designs_among(paths) or [path for path in paths if "design" in path.name.lower()]


def request_of(form: Form, key: int, folder: Path, scratch: Path, problems: Problems) -> FormRequest:
    """Return the request for one fish of the form, with typed tables saved in `scratch`.

    What cannot be read is left out of it, and added to `problems`.
    """
    fish = form.fish[key]
    values: dict[str, Any] = {}
    layouts = {}
    for slot in slots_of(form, key):
        source, typed = _source(form, slot, folder), _typed(form, slot, scratch, problems)
        if source and typed is not None:
            what = "There is both a file and something typed."
            problems.error(controls.control_name(slot.option), "", what, "Keep one of them.")
        if source:
            values[slot.option] = source
            layouts[source] = form.box(slot).layout
        elif typed is not None:
            values[slot.option] = typed
    if "species" in INITS[form.question].takes:
        own_name = fish.own_name.strip()
        values["species"] = f"{own_name} as {fish.species}" if own_name else fish.species
    answers = [answer.choices[answer.chosen].changes for answer in fish.answers if answer.chosen is not None]
    if form.question == "fish":
        answers += _prey_weights(form.typed.get(controls.PREY_WEIGHTS, []), problems)
    return FormRequest(**values, box_layouts=layouts, settings=reduce(combined, answers, {}))


def still_needed(form: Form, key: int, request: Request) -> list[str]:
    """Return the name of each control that must still be filled in for one fish."""
    needs = [form.question, *INITS[form.question].needs]
    lacking = [name for name in needs if getattr(request, name) in (None, ())]
    needed = [controls.control_name(name) for name in lacking]
    if form.box(Slot(key, "from_fb4")).names and lacking == ["from_fb4"]:
        needed = ["the choice of a design or a log"]
    if form.question == "fish" and key == 0 and not request.temperature and request.summer is None:
        needed.append(f"{controls.control_name('temperature')}, or else {controls.control_name('summer')}")
    return needed


def _source(form: Form, slot: Slot, folder: Path) -> Source | None:
    """Return the file or the files of a box, or None if it has none or it is unknown which is meant."""
    paths = paths_in(form, slot, folder)
    if paths and slot.option == "from_fb4":
        designs, chosen = designs_in(paths), form.box(slot).design
        if len(designs) > 1:
            return slot.folder(folder) / chosen if chosen else None
        return designs[0] if designs else slot.folder(folder)
    return paths[0] if len(paths) == 1 else tuple(paths) or None


def _typed(form: Form, slot: Slot, scratch: Path, problems: Problems) -> float | list[float] | Path | None:
    """Return what was typed for an option: its numbers, or its table as a file. It is None if nothing was."""
    if slot.option in controls.TYPED_TABLES:
        return _typed_table(form.typed.get(slot.option, []), slot.option, scratch, problems)
    text = form.fish[slot.fish].numbers.get(slot.option, "")
    if not text.strip():
        return None
    try:
        return controls.read_field(text, slot.option)
    except ValueError as error:
        problems.error(f"“{controls.field_label(slot.option)}”", "", str(error), "")
        return None


def _prey_weights(rows: list[dict[str, str]], problems: Problems) -> list[dict[str, Any]]:
    """Return the settings that each row of the typed weights of prey stands for."""
    table = controls.PREY_WEIGHTS_TABLE
    settings: list[dict[str, Any]] = []
    for row_number, row in enumerate(rows, 1):
        cells = {name: text.strip() for name, text in row.items() if text.strip()}
        prey, place = tidy_name(cells.pop("prey", "")), f"row {row_number}"
        try:
            given = {name: read_number(text, name) for name, text in cells.items()}
        except ValueError as error:
            problems.error(f"“{table.name}”", place, str(error), "")
            continue
        if bool(prey) != bool(given) or ("a" in given) != ("b" in given):
            fix = "Give a prey, and its weight or both a and b."
            problems.error(f"“{table.name}”", place, "The row is not complete.", fix)
            continue
        if "weight_g" in given:
            settings.append({"prey": {"weight_g": {prey: given.pop("weight_g")}}})
        if given:
            settings.append({"prey": {"length_weight": {prey: given}}})
    return settings


def _typed_table(rows: list[dict[str, str]], option: str, scratch: Path, problems: Problems) -> Path | None:
    """Save a typed table as a CSV file in `scratch`, and return its path; or None if it is empty."""
    table, spec = controls.TYPED_TABLES[option], imported(OPTIONS[option].table)
    used = [name for name in table.headings if any(row.get(name, "").strip() for row in rows)]
    if not used:
        return None
    columns = list(dict.fromkeys([next(iter(table.headings)), *used]))
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    for row_number, row in enumerate(rows, 1):
        cells = {name: row[name].strip() for name in columns if row.get(name, "").strip()}
        for name in [name for name in cells if spec.column(name).kind in ("number", "integer")]:
            try:
                cells[name] = as_typed(read_number(cells[name], name))
            except ValueError as error:
                problems.error(
                    f"“{table.name}”", f"row {row_number}, “{table.headings[name]}”", str(error), ""
                )
        writer.writerow(cells)
    path = scratch / f"typed_{option}.csv"
    write_text(text.getvalue(), path)
    return path
