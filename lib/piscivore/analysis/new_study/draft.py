"""What a user asks of `init`, and the study that is drafted for it before anything is written."""

import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import ValidationError

from piscivore.analysis.new_study.examples import STUDY
from piscivore.files import limits
from piscivore.files.checked_tables import Table, TableSpec
from piscivore.files.data_frames import HeldFile, HeldFolder, held_file, hold
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.text import read_bytes, tidy_name
from piscivore.questions import flag
from piscivore.settings.study import Study
from piscivore.study.reading.answering import LISTS_THAT_ADD_UP, combined
from piscivore.study.study_file import merged, read_study

_OPENING = """\
# Written by `piscivore init`. Change what you like: paths are relative to this file, and # starts a comment.
#
#   piscivore check study.yml    lists every problem in the inputs
#   piscivore run study.yml      writes reports/study/index.html
"""
Source = Path | tuple[Path, ...]
"""One of the user's files, or several that are read as one table."""

# The option whose files each table's setting names, by the last name of that setting.
_OPTION_OF_SETTING = {
    "readings": "temperature",
    "temperatures": "temperature",
    "fish": "fish",
    "weighed": "diet",
    "diet": "diet",
    "captures": "captures",
    "energy": "prey_energy",
    "stocks": "prey_stock",
    "choices": "options",
}
ASSUMED = "Assumed: "
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".rdb", ".tab", ".wtr", ".xlsx", ".xlsm", ".xls", "")
_NOT_DATA = (".", "~$", "thumbs.db", "desktop.ini", "readme")
_LONGEST_FILE_STEM = 80
_LONGEST_LIST_ON_ONE_LINE = 60
_PLAIN_TEXT = re.compile(r"(?!null$)[^\W\d_](?:[\w ()/.&-]*[\w).])?", re.IGNORECASE)


@dataclass(frozen=True)
class Request:
    """The values of the options of `piscivore init`, with a field for each of `questions.OPTIONS`."""

    species: str | None = None
    temperature: Source | None = None
    diet: Source | None = None
    prey_energy: Path | float | None = None
    body_energy: float | None = None
    fish: Source | None = None
    number: float | None = None
    from_age: int | None = None
    mortality: float | None = None
    from_length: float | None = None
    area: float | None = None
    growth: Sequence[float] = ()
    length_weight: Sequence[float] = ()
    spawning: float | None = None
    winter: float | None = None
    summer: float | None = None
    prey_stock: Path | None = None
    options: Path | None = None
    captures: Source | None = None
    weight: float | None = None
    p: Sequence[float] = ()
    warming: Sequence[float] = ()
    from_fb4: Path | None = None
    layouts: Mapping[Path, Mapping[str, Any]] = field(default_factory=dict)
    """For some files, settings such as `columns` and `units` that the user has chosen."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """Nested settings of the study file that the user has chosen, as with `--set`."""
    water: Mapping[str, Any] | None = None
    """The temperature section of a study that the predator is added to, if that water serves it."""
    data_folder: str = "data"
    """Where the user's files are copied to, within the study's folder."""

    def chosen_for(self, source: Source) -> dict[str, Any]:
        """Return the settings, such as `columns` and `units`, that the user has chosen for these files."""
        chosen = dict(self.layouts.get(source, {})) if isinstance(source, Path) else {}
        for option, settings in _table_settings(self.settings):
            if getattr(self, option) == source:
                chosen = combined(chosen, settings)
        return chosen


@dataclass
class Draft:
    """A study file with its comments, the files beside it, and what to tell the user of them."""

    request: Request
    settings: dict[str, Any] = field(default_factory=lambda: {"format": 1})
    files: dict[Path, bytes] = field(default_factory=dict)
    tables: dict[Source, tuple[Table, TableSpec]] = field(default_factory=dict)
    """The user's files, as they were last read."""
    notes: list[str] = field(default_factory=list)
    from_python: bool = False
    more_notebooks: tuple[str, ...] = ()
    """The unnumbered notebooks to copy into the study's folder."""
    predator: str | None = None
    """The name of the predator that is drafted from a table of fish."""
    _suggested: dict[tuple[str, ...], Any] = field(default_factory=dict)
    _originals: dict[Path, Path] = field(default_factory=dict)
    _comments: dict[tuple[str, ...], str] = field(default_factory=dict)

    def option(self, name: str) -> str:
        """Return an option's name as the user wrote it: a flag of `init`, or a keyword in Python."""
        return f"`{name}`" if self.from_python else flag(name)

    def set(self, *setting: str, to: Any, comment: str = "") -> None:
        """Give a setting its value, as in `set("predators", name, "diet", to="data/diet.csv")`.

        The study file has the settings in the order in which they were set, each with its comment.
        """
        section = self.settings
        for name in setting[:-1]:
            section = section.setdefault(name, {})
        section[setting[-1]] = to
        self._comments[setting] = comment

    def suggest(self, *setting: str, to: Any, comment: str) -> None:
        """Write a setting as a comment at the end of its section, for the user to switch on."""
        self._suggested[setting] = to
        self._comments[setting] = comment

    def is_chosen(self, *setting: str) -> bool:
        """Return whether the user has chosen a value for this setting, as with `--set`."""
        *section, name = setting
        return any(tidy_name(str(key)) == tidy_name(name) for key in self.chosen_under(*section))

    def chosen_under(self, *section: str) -> dict[str, Any]:
        """Return the settings that the user has chosen in this section, however its name was capitalized."""
        chosen: Any = self.request.settings
        for name in section:
            within = chosen.items() if isinstance(chosen, Mapping) else ()
            chosen = next((value for key, value in within if tidy_name(str(key)) == tidy_name(name)), {})
        return dict(chosen) if isinstance(chosen, Mapping) else {}

    def assume(self, text: str) -> None:
        """Tell of an assumption now, and list it with the results."""
        self.settings.setdefault("assumptions", []).append(text)
        self.notes.append(ASSUMED + text)

    def add_file(self, name: str, content: bytes) -> str:
        """Put a file into the folder of data, and return the path by which the study file names it."""
        plain = Path(re.sub(r"[^\w.-]+", "_", name).strip("._") or "table.csv")
        taken = {path.as_posix().lower(): held for path, held in self.files.items()}
        stem = plain.stem[:_LONGEST_FILE_STEM]
        path = f"{self.request.data_folder}/{stem}{plain.suffix}"
        copy_number = 1
        while taken.get(path.lower(), content) != content:  # another file has this name
            copy_number += 1
            path = f"{self.request.data_folder}/{stem}_{copy_number}{plain.suffix}"
        self.files[Path(path)] = content
        return path

    def name_of(self, source: Source) -> str:
        """Return the name of the user's file or data frame, or of the first of several with their number."""
        first, *others = paths_of(source)
        held = held_file(first)
        name = held.label.partition(" (")[0] if held and held.label else first.name
        return f"{name} and {len(others)} more" if others else name

    def read(self, source: Source, spec: TableSpec, **layout: Any) -> pd.DataFrame | None:
        """Return the user's files as a table of this kind, or None where they are none. Nothing is copied."""
        try:
            return self.open(source, spec, **layout).read()
        except InputError:
            return None

    def table(self, source: Source, spec: TableSpec, **layout: Any) -> str | dict[str, Any]:
        """Copy the user's files, and return the setting that names them. The check tells of their faults."""
        copies = []
        for path in paths_of(source):
            copies.append(self.add_file(path.name, read_bytes(path, str(path), limits.MAX_TABLE_BYTES)))
            self._originals[Path(copies[-1])] = path
        table = self.open(source, spec, **layout)
        self.tables[source] = table, spec
        written = table.model_dump(exclude_defaults=True)
        if len(copies) > 1:
            return written | {"file": copies}
        return written | {"file": copies[0]} if len(written) > 1 else copies[0]

    def columns_taken(self) -> Iterator[str]:
        """Yield a sentence for each of the user's tables that says what its columns were taken to be."""
        for source, (table, _) in self.tables.items():
            if table.taken():
                yield f"{self.name_of(source)}: read {table.columns_in_words()}."

    def apply_chosen(self) -> None:
        """Lay the settings that the user chose over the drafted ones."""
        self.settings = _laid_over(self.settings, self.request.settings)

    def held(self, labels: Mapping[str, str] | None = None) -> HeldFolder:
        """Return the study's folder in memory, in which a data frame keeps the name that the user knows.

        `labels` gives messages other names for some of the files that the draft made.
        """
        files = {}
        for path, content in self.all_files().items():
            original = held_file(self._originals[path]) if path in self._originals else None
            files[path] = original or HeldFile(content, (labels or {}).get(path.name))
        return hold(files)

    def study(self) -> Study:
        """Return the drafted study from memory, without the checks across its tables.

        Raises InputError if its settings are not valid. A table with errors raises them when it is read.
        """
        folder, problems = self.held(), Problems()
        study = read_study(folder.path / STUDY, (), problems)
        wrong_settings = [error for error in problems.errors if error.file == STUDY.name]
        if study is None or wrong_settings:
            raise InputError(*(wrong_settings or problems.errors))
        return study

    def all_files(self) -> dict[Path, bytes]:
        """Return the content of the study file and of each file beside it, by its path in the folder."""
        return self.files | {STUDY: self.study_file().encode()}

    def study_file(self) -> str:
        """Return the text of the study file, which starts with its format and its title."""
        first = {name: self.settings[name] for name in ("format", "title") if name in self.settings}
        return _OPENING + "".join(self.lines(first | self.settings, ()))

    def open(self, source: Source, spec: TableSpec, **layout: Any) -> Table:
        """Return the user's files as a Table with this layout, over which their own choices are laid."""
        files = source if isinstance(source, Path) else [str(path) for path in source]
        settings = _laid_over(layout, self.request.chosen_for(source))
        try:
            return Table.model_validate(settings | {"file": files}).holding(spec)
        except ValidationError as error:
            first = error.errors()[0]
            what = (
                f"The setting `{first['loc'][0]}` of {self.name_of(source)} cannot be used: {first['msg']}."
            )
            raise InputError(Problem(self.option("set"), "", what, "Check its name and its value.")) from None

    def lines(self, section: Mapping[str, Any], around: tuple[str, ...]) -> Iterator[str]:
        """Yield the YAML lines of a section, with comments. `around` names the sections that hold it."""
        indent = "  " * len(around)
        for name, value in section.items():
            comment = " ".join(self._comments.get((*around, name), "").split())
            before = indent if around else "\n"  # a blank line sets off each section at the top
            start = f"{before}{as_yaml(name)}:"
            end = f"  # {comment}\n" if comment else "\n"
            if isinstance(value, Mapping) and value:
                yield start + end
                yield from self.lines(value, (*around, name))
            elif isinstance(value, list | tuple) and len(as_yaml(value)) > _LONGEST_LIST_ON_ONE_LINE:
                yield start + end
                yield from (f"{indent}  - {as_yaml(item)}\n" for item in value)
            else:
                yield f"{start} {as_yaml(value)}{end}"
        for setting, value in self._suggested.items():
            if setting[:-1] == around and setting[-1] not in section:
                comment = " ".join(self._comments[setting].split())
                yield f"{indent}# {setting[-1]}: {as_yaml(value)}  # {comment}\n"


def paths_of(source: Source) -> tuple[Path, ...]:
    """Return the one file or the several of a source."""
    return (source,) if isinstance(source, Path) else source


def source_of(paths: Sequence[Path]) -> Source:
    """Return the files that these paths name, with each folder replaced by the tables in it.

    Raises InputError for a folder without tables, and for a file that is named twice.
    """
    files: list[Path] = []
    for path in paths:
        files += _tables_in(path) if os.path.isdir(path) else [path]  # noqa: PTH112
    for place, path in enumerate(files):
        if os.path.realpath(path) in map(os.path.realpath, files[:place]):
            raise InputError(Problem(str(path), "", "This file is given twice.", "Give it once."))
    return files[0] if len(files) == 1 else tuple(files)


def _tables_in(folder: Path) -> list[Path]:
    """Return a folder's files by name, but for hidden ones and Excel's locks.

    Raises InputError if it has none, or holds something that is no table, so that nothing is passed over.
    """
    entries = sorted(path for path in folder.iterdir() if not path.name.lower().startswith(_NOT_DATA))
    others = [path.name for path in entries if path.is_dir() or path.suffix.lower() not in _TABLE_SUFFIXES]
    if others:
        what = f"Not all that this folder holds is a table: {', '.join(others[:5])}."
        raise InputError(Problem(str(folder), "", what, "Move that out, or name the files one by one."))
    if not entries:
        raise InputError(Problem(str(folder), "", "This folder is empty.", "Name one that holds the files."))
    return entries


def _table_settings(settings: Mapping[str, Any]) -> Iterator[tuple[str, Mapping[str, Any]]]:
    """Yield the option and the chosen settings of each table that these nested settings speak of."""
    for name, value in settings.items():
        if not isinstance(value, Mapping):
            continue
        if name in _OPTION_OF_SETTING and "file" not in value:
            yield _OPTION_OF_SETTING[name], value
        else:
            yield from _table_settings(value)


def _laid_over(drafted: Mapping[str, Any], chosen: Mapping[str, Any]) -> dict[str, Any]:
    """Return drafted settings with chosen ones over them, as `extends` would, but adding to `ignore`."""
    settings = merged(dict(drafted), dict(chosen))
    for name, value in chosen.items():
        before = drafted.get(name)
        if isinstance(value, Mapping) and isinstance(before, Mapping):
            settings[name] = _laid_over(before, value)
        elif name in LISTS_THAT_ADD_UP and before and value:
            settings[name] = combined({name: before}, {name: value})[name]
    return settings


def as_yaml(value: Any) -> str:
    """Return the value as YAML on one line. Text is quoted unless it can only be read as that text."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{as_yaml(name)}: {as_yaml(item)}" for name, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_yaml, value))}]"
    if isinstance(value, str):
        text = "".join(letter if letter.isprintable() else " " for letter in value)
        return text if _PLAIN_TEXT.fullmatch(text) else json.dumps(text, ensure_ascii=False)
    if hasattr(value, "item"):  # a NumPy number
        value = value.item()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return json.dumps(value)
