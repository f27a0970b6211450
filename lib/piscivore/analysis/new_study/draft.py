"""What a user asks of `init`, and the study that is drafted for it before anything is written."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from piscivore.analysis.new_study.examples import STUDY
from piscivore.files import limits
from piscivore.files.checked_tables import Table, TableSpec, open_table
from piscivore.files.problems import InputError
from piscivore.files.raw_cells.text import read_bytes
from piscivore.questions import flag

_OPENING = """\
# Written by `piscivore init`. Change what you like: paths are relative to this file, and # starts a comment.
#
#   piscivore check study.yml    lists every problem in the inputs
#   piscivore run study.yml      writes reports/study/index.html
"""
ASSUMED = "Assumed: "
_LONGEST_FILE_STEM = 80
_LONGEST_LIST_ON_ONE_LINE = 60
_PLAIN_TEXT = re.compile(r"(?!null$)[^\W\d_](?:[\w ()/.&-]*[\w).])?", re.IGNORECASE)


@dataclass(frozen=True)
class Request:
    """The values of the options of `piscivore init`, with a field for each of `questions.OPTIONS`."""

    species: str | None = None
    temperature: Path | None = None
    diet: Path | None = None
    prey_energy: Path | float | None = None
    body_energy: float | None = None
    fish: Path | None = None
    number: float | None = None
    from_age: int | None = None
    mortality: float | None = None
    captures: Path | None = None
    weight: float | None = None
    p: Sequence[float] = ()
    warming: Sequence[float] = ()
    from_fb4: Path | None = None
    layouts: Mapping[Path, Mapping[str, Any]] = field(default_factory=dict)
    """For some files, settings such as `columns` and `units` that the user has chosen."""


@dataclass
class Draft:
    """A study file with its comments, the files beside it, and what to tell the user of them."""

    request: Request
    settings: dict[str, Any] = field(default_factory=lambda: {"format": 1})
    files: dict[Path, bytes] = field(default_factory=dict)
    tables: dict[Path, tuple[Table, TableSpec]] = field(default_factory=dict)
    """The user's files, as they were last read."""
    notes: list[str] = field(default_factory=list)
    from_python: bool = False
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

    def assume(self, text: str) -> None:
        """Tell of an assumption now, and list it with the results."""
        self.settings.setdefault("assumptions", []).append(text)
        self.notes.append(ASSUMED + text)

    def add_file(self, name: str, content: bytes) -> str:
        """Put a file into data/, and return the path by which the study file names it."""
        plain = Path(re.sub(r"[^\w.-]+", "_", name).strip("._") or "table.csv")
        taken = {path.as_posix().lower(): held for path, held in self.files.items()}
        stem = plain.stem[:_LONGEST_FILE_STEM]
        path = f"data/{stem}{plain.suffix}"
        copy_number = 1
        while taken.get(path.lower(), content) != content:  # another file has this name
            copy_number += 1
            path = f"data/{stem}_{copy_number}{plain.suffix}"
        self.files[Path(path)] = content
        return path

    def read(self, path: Path, spec: TableSpec, **layout: Any) -> pd.DataFrame | None:
        """Return the user's file as a table of this kind, or None where it is not one. Nothing is copied."""
        try:
            return self.open(path, spec, **layout).read()
        except InputError:
            return None

    def table(self, path: Path, spec: TableSpec, **layout: Any) -> str | dict[str, Any]:
        """Copy the user's file, and return the setting that names it. Its faults are told by the check."""
        file = self.add_file(path.name, read_bytes(path, str(path), limits.MAX_TABLE_BYTES))
        table = self.open(path, spec, **layout)
        self.tables[path] = table, spec
        written = table.model_dump(exclude_defaults=True) | {"file": file}
        return written if len(written) > 1 else file

    def columns_taken(self) -> Iterator[str]:
        """Yield a sentence for each of the user's files that says what its columns were taken to be."""
        for path, (table, _) in self.tables.items():
            if table.taken():
                yield f"{path.name}: read {table.columns_in_words()}."

    def all_files(self) -> dict[Path, bytes]:
        """Return the content of the study file and of each file beside it, by its path in the folder."""
        return self.files | {STUDY: self.study_file().encode()}

    def study_file(self) -> str:
        """Return the text of the study file, which starts with its format and its title."""
        first = {name: self.settings[name] for name in ("format", "title") if name in self.settings}
        return _OPENING + "".join(self._lines(first | self.settings, ()))

    def open(self, path: Path, spec: TableSpec, **layout: Any) -> Table:
        """Return the user's file as a Table with this layout, over which their own choices are laid."""
        for name, chosen in self.request.layouts.get(path, {}).items():
            layout[name] = {**layout.get(name, {}), **chosen} if isinstance(chosen, Mapping) else chosen
        return open_table(path, spec, **layout)

    def _lines(self, section: Mapping[str, Any], around: tuple[str, ...]) -> Iterator[str]:
        """Yield the YAML lines of a section, with comments. `around` names the sections that hold it."""
        indent = "  " * len(around)
        for name, value in section.items():
            comment = " ".join(self._comments.get((*around, name), "").split())
            before = indent if around else "\n"  # a blank line sets off each section at the top
            start = f"{before}{_flow(name)}:"
            end = f"  # {comment}\n" if comment else "\n"
            if isinstance(value, Mapping) and value:
                yield start + end
                yield from self._lines(value, (*around, name))
            elif isinstance(value, list | tuple) and len(_flow(value)) > _LONGEST_LIST_ON_ONE_LINE:
                yield start + end
                yield from (f"{indent}  - {_flow(item)}\n" for item in value)
            else:
                yield f"{start} {_flow(value)}{end}"


def _flow(value: Any) -> str:
    """Return the value as YAML on one line. Text is quoted unless it can only be read as that text."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_flow(name)}: {_flow(item)}" for name, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_flow, value))}]"
    if isinstance(value, str):
        text = "".join(letter if letter.isprintable() else " " for letter in value)
        return text if _PLAIN_TEXT.fullmatch(text) else json.dumps(text, ensure_ascii=False)
    if hasattr(value, "item"):  # a NumPy number
        value = value.item()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return json.dumps(value)
