"""A design's input files: each is found, read once, and spread over the days."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, floor, inf
from pathlib import Path, PureWindowsPath
from unicodedata import normalize

import numpy as np

from piscivore.files.limits import MAX_STANZA_DAYS
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.reader import DaySeries, read_day_series

# Three shares of 0.333 are a whole diet.
_ROUNDING = 0.0015


def find_file(folder: Path, name: str) -> Path:
    """Return the path of `name` under the folder, whatever its slashes and its upper or lower case.

    If there is no such file, the result is the path that was meant.
    """
    path = folder / name.replace("\\", "/")
    if os.path.lexists(path):
        return path
    found = Path(path.anchor)
    for part in path.parts[len(found.parts) :]:
        found = _in_any_case(found, part)
    return found


def find_moved_file(folder: Path, name: str) -> Path | None:
    """Return the longest end of another computer's absolute path that exists under `folder`, or None."""
    written = PureWindowsPath(name)
    if written.anchor:
        for start in range(1, len(written.parts)):
            path = find_file(folder, "/".join(written.parts[start:]))
            if os.path.lexists(path):
                return path
    return None


def _in_any_case(folder: Path, name: str) -> Path:
    """Return the folder's only entry that has this name in any case, or else the path as it is written."""
    if os.path.lexists(folder / name):
        return folder / name
    try:
        alike = [path for path in folder.iterdir() if _folded(path.name) == _folded(name)]
    except OSError:
        alike = []
    return alike[0] if len(alike) == 1 else folder / name


def _folded(name: str) -> str:
    """Return a file name in a form that ignores case and the way its accents are encoded."""
    return normalize("NFC", name).casefold()


@dataclass(frozen=True)
class Kind:
    """A kind says how an input file is read, and between which limits its values must lie.

    A `single` input has one column of values. `held` values stay until the next listed day, and others are
    interpolated.
    """

    single: bool = False
    held: bool = False
    lowest: float = 0.0
    highest: float = inf


KINDS = {
    "T_File": Kind(single=True, lowest=-inf),
    "Diet_File": Kind(),
    "Prey_E_File": Kind(),
    "Indigest_Prey_File": Kind(highest=1),
    "Pred_E_File": Kind(single=True, lowest=1),
    "Mort_File": Kind(held=True, highest=1),
    "Reprod_File": Kind(single=True, held=True, highest=1),
    "Contam_Prey_C_File": Kind(),
    "Contam_assim_File": Kind(held=True, highest=1),
    "Contam_TE_File": Kind(held=True, highest=1),
    "Phos_Ae_File": Kind(highest=1),
    "Phos_Co_Pred_File": Kind(single=True, held=True, highest=1),
    "Phos_Co_Prey_File": Kind(held=True, highest=1),
    "Nit_Ae_File": Kind(highest=1),
    "Nit_Co_Pred_File": Kind(single=True, held=True, highest=1),
    "Nit_Co_Prey_File": Kind(held=True, highest=1),
    "fit.to.value": Kind(single=True),
}


@dataclass(frozen=True, eq=False)
class Input:
    """An input is one file spread over whole days.

    `values` has a row for each of `days`, and a column for each of `names`.
    """

    label: str
    kind: Kind
    names: tuple[str, ...]
    days: range
    values: np.ndarray
    warnings: tuple[Problem, ...] = ()

    def during(self, days: range) -> np.ndarray:
        """Return the rows of `values` for these days."""
        return self.values[days.start - self.days.start : days.stop - self.days.start]

    def check(self, days: range) -> None:
        """Raise InputError unless there is a usable value for each of these days."""
        if days.start < self.days.start or days.stop > self.days.stop:
            what = f"It covers days {self.days.start} to {self.days.stop - 1}, and the run goes beyond them."
            raise InputError(Problem(self.label, "", what, "Add the missing days, or shorten the run."))
        if not self._has_impossible_values:
            return
        wrong = np.argwhere(self._impossible(self.during(days)))
        if wrong.size:
            row, column = wrong[0]
            span = "or more" if self.kind.highest == inf else f"to {self.kind.highest:g}"
            place = f"day {days[row]}, column '{self.names[column]}'"
            what = f"The value is {self.during(days)[row, column]:g}."
            raise InputError(Problem(self.label, place, what, f"Give {self.kind.lowest:g} {span}."))

    @cached_property
    def _has_impossible_values(self) -> bool:
        """Return whether any value in the file lies outside the limits of its kind."""
        return bool(self._impossible(self.values).any())

    def _impossible(self, values: np.ndarray) -> np.ndarray:
        """Return whether each of these values lies outside the limits of this kind of input."""
        return (values < self.kind.lowest) | (values > self.kind.highest)


class Folder:
    """A folder reads the inputs beside a design, each only once. `paths` are the files that it has read."""

    def __init__(self, folder: Path) -> None:
        """Start with no file read."""
        self.paths: set[Path] = set()
        self._folder = folder
        self._series: dict[tuple[Path, bool], tuple[DaySeries, list[Problem]] | InputError] = {}
        self._inputs: dict[tuple[str, str], Input | InputError] = {}

    def input(self, column: str, name: str) -> Input:
        """Return the file `name` as this design column's input. Raises InputError if it is unreadable."""
        if (column, name) not in self._inputs:
            try:
                self._inputs[column, name] = self._read(column, name)
            except InputError as error:
                self._inputs[column, name] = error
        found = self._inputs[column, name]
        if isinstance(found, InputError):
            raise InputError(*found.problems)
        return found

    def _read(self, column: str, name: str) -> Input:
        """Find the file `name`, and return it as the input of this design column, with its warnings."""
        kind = KINDS[column]
        notes: list[Problem] = []
        series, warnings = self._day_series(self._find(name, notes), name, kind.single)
        if column == "Mort_File":
            series = _causes_of_death(series, notes)
        by_day = _by_day(series, kind)
        if column != "fit.to.value" and _misread_by_fb4(series):
            what = "Its days do not run in order from day 1. They were followed; FB4 misplaces the values."
            notes.append(Problem(name, "", what, ""))
        return replace(by_day, warnings=(*notes, *warnings))

    def _find(self, name: str, notes: list[Problem]) -> Path:
        """Return the path of the file `name`, and add to `notes` if it was found in another place."""
        path = find_file(self._folder, name)
        moved = None if os.path.lexists(path) else find_moved_file(self._folder, name)
        if moved is None:
            return path
        what = f"There is no such file; {moved.relative_to(self._folder).as_posix()} was used."
        notes.append(Problem(name, "", what, "Write paths relative to the design."))
        return moved

    def _day_series(self, path: Path, name: str, single: bool) -> tuple[DaySeries, list[Problem]]:
        """Return a file's listed days and values, and its warnings. Raises InputError if it is unreadable."""
        real_path = Path(os.path.realpath(path))
        key = (real_path, single)
        if key not in self._series:
            self.paths.add(real_path)
            problems = Problems()
            try:
                self._series[key] = read_day_series(path, problems, name, single), problems.warnings
            except InputError as error:
                self._series[key] = error
        found = self._series[key]
        if isinstance(found, InputError):
            raise found
        return found


def _causes_of_death(series: DaySeries, notes: list[Problem]) -> DaySeries:
    """Return only the columns `natural` and `fishing`, or all if there is neither, and say so in `notes`.

    A longer name that starts with one of those words counts too, as it does in R.
    """
    causes = []
    for cause in ("natural", "fishing"):
        alike = [column for column, name in enumerate(series.names) if name.startswith(cause)]
        if cause in series.names:
            causes.append(series.names.index(cause))
        elif alike:
            causes.append(alike[0])
    fix = "FB4's causes of death are the columns natural and fishing."
    if not causes:
        notes.append(Problem(series.label, "", "Each of its columns was taken as a cause of death.", fix))
        return series
    for column, name in enumerate(series.names):
        if column not in causes:
            notes.append(Problem(series.label, f"column '{name}'", "It is not used.", fix))
    return replace(
        series, names=tuple(series.names[column] for column in causes), values=series.values[:, causes]
    )


def _misread_by_fb4(series: DaySeries) -> bool:
    """Return whether FB4 would put this file's values on the wrong days.

    FB4 spreads a column evenly over the days from 1 to the day of the file's last row.
    """
    last_day = series.days[series.rows.argmax()]
    for values in series.values.T:
        days = series.days[~np.isnan(values)]
        if (days[0], days[-1]) != (1, last_day) and np.nanmin(values) < np.nanmax(values):
            return True
    return False


def _by_day(series: DaySeries, kind: Kind) -> Input:
    """Return the series with a value for every whole day that all its columns cover.

    A blank cell is a day that is not listed. Raises InputError if no day is covered.
    """
    listed = []
    for name, values in zip(series.names, series.values.T, strict=True):
        filled = ~np.isnan(values)
        if not filled.any():
            raise InputError(Problem(series.label, f"column '{name}'", "It has no values.", "Fill it in."))
        listed.append((series.days[filled], values[filled]))
    first, last = max(days[0] for days, _ in listed), min(days[-1] for days, _ in listed)
    if first > MAX_STANZA_DAYS or last < 0 or ceil(first) > last:
        what = f"No whole day from 0 to {MAX_STANZA_DAYS:,} has a value in every column."
        raise InputError(Problem(series.label, "", what, "Number the days as the design does."))
    covered = range(max(ceil(first), 0), min(floor(last), MAX_STANZA_DAYS + 1) + 1)
    each = np.arange(covered.start, covered.stop)
    columns = [
        values[np.searchsorted(days, each, side="right") - 1] if kind.held else np.interp(each, days, values)
        for days, values in listed
    ]
    return Input(series.label, kind, series.names, covered, np.column_stack(columns))


def only_prey(prey_energy: Input) -> Input:
    """Return a diet made wholly of the one prey in `prey_energy`, for a design that names no diet."""
    ones = np.ones_like(prey_energy.values)
    return Input(prey_energy.label, KINDS["Diet_File"], prey_energy.names, prey_energy.days, ones)


def in_diet_order(table: Input, diet: Input) -> Input:
    """Return the table with a column for each prey of the diet, matched by name or else by position."""
    prey, names = diet.names, table.names
    if names == prey:
        return table
    if len(names) < len(prey):
        what = f"It has {len(names)} prey, and the diet ({diet.label}) has {len(prey)}."
        raise InputError(Problem(table.label, "", what, f"Give it the columns {', '.join(prey)}."))
    if len(set(prey)) == len(prey) and all(names.count(name) == 1 for name in prey):
        order = [names.index(name) for name in prey]
        what = f"Its prey were matched to those of {diet.label} by name; FB4 would match them by position."
        notes = [Problem(table.label, "", what, "")] if order != list(range(len(prey))) else []
    else:
        order = list(range(len(prey)))
        pairs = ", ".join(
            f"'{in_table}' for '{in_diet}'"
            for in_table, in_diet in zip(names, prey, strict=False)
            if in_table != in_diet
        )
        what = f"Its prey are not named as in {diet.label}, and were matched by position: {pairs}."
        notes = [Problem(table.label, "", what, "Give them the same names.")] if pairs else []
    return replace(table, names=prey, values=table.values[:, order], warnings=(*table.warnings, *notes))


def diet_weighted(table: Input, diet: Input) -> Input:
    """Return the sum over prey of diet share times the table's value, on each day that both cover.

    The table's columns must be in the diet's order.
    """
    days = range(max(table.days.start, diet.days.start), min(table.days.stop, diet.days.stop))
    return replace(table, days=days, values=np.sum(table.during(days) * diet.during(days), axis=1))


def sum_warnings(diet: Input, days: range) -> list[Problem]:
    """Return a warning, naming the worst day, if the diet's shares do not sum to 1 on these days."""
    sums = diet.during(days).sum(axis=1)
    worst = np.abs(sums - 1).argmax()
    if abs(sums[worst] - 1) <= _ROUNDING:
        return []
    what = f"The diet shares sum to {sums[worst]:.4g}, and were used as they are, as FB4 does."
    return [Problem(diet.label, f"day {days[worst]}", what, "Make each day's shares sum to 1.")]
