"""A design's input files, each read once and spread over the days."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, floor, inf
from pathlib import Path

import numpy as np

from piscivore.files.limits import MAX_STANZA_DAYS
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.series import DaySeries, read_day_series
from piscivore.study.fb4.paths import find_file, find_moved_file


@dataclass(frozen=True)
class Kind:
    """How a kind of input is read. `held` values stay until the next listed day; others are interpolated."""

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
    """One file as one kind of input. `values` has a row for each of `days`, and a column for each name."""

    label: str
    kind: Kind
    names: tuple[str, ...]
    days: range
    values: np.ndarray
    warnings: tuple[Problem, ...] = ()

    def during(self, days: range) -> np.ndarray:
        return self.values[days.start - self.days.start : days.stop - self.days.start]

    def check(self, days: range) -> None:
        """Raise InputError unless there is a usable value for each of these days."""
        if days.start < self.days.start or days.stop > self.days.stop:
            what = f"It covers days {self.days.start} to {self.days.stop - 1}, and the run goes beyond them."
            raise InputError(Problem(self.label, "", what, "Add the missing days, or shorten the run."))
        if self._has_impossible_values and (wrong := np.argwhere(self._impossible(self.during(days)))).size:
            at, column = wrong[0]
            span = "or more" if self.kind.highest == inf else f"to {self.kind.highest:g}"
            place = f"day {days[at]}, column '{self.names[column]}'"
            what = f"The value is {self.during(days)[at, column]:g}."
            raise InputError(Problem(self.label, place, what, f"Give {self.kind.lowest:g} {span}."))

    @cached_property
    def _has_impossible_values(self) -> bool:
        return bool(self._impossible(self.values).any())

    def _impossible(self, values: np.ndarray) -> np.ndarray:
        return (values < self.kind.lowest) | (values > self.kind.highest)


class Folder:
    """The inputs beside a design. `paths` are the files that have been read."""

    def __init__(self, folder: Path) -> None:
        self.paths: set[Path] = set()
        self._folder = folder
        self._series: dict[tuple[Path, bool], tuple[DaySeries, list[Problem]] | InputError] = {}
        self._inputs: dict[tuple[str, str], Input | InputError] = {}

    def input(self, column: str, name: str) -> Input:
        """The file that a design's column names. Raises InputError if it cannot be read."""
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
        kind, path, notes = KINDS[column], find_file(self._folder, name), []
        if not os.path.lexists(path) and (moved := find_moved_file(self._folder, name)):
            path, what = (
                moved,
                f"There is no such file; {moved.relative_to(self._folder).as_posix()} was used.",
            )
            notes.append(Problem(name, "", what, "Write paths relative to the design."))
        key = (Path(os.path.realpath(path)), kind.single)
        if key not in self._series:
            self.paths.add(key[0])
            problems = Problems()
            try:
                self._series[key] = read_day_series(path, problems, name, kind.single), problems.warnings
            except InputError as error:
                self._series[key] = error
        found = self._series[key]
        if isinstance(found, InputError):
            raise found
        series = _causes_of_death(found[0], notes) if column == "Mort_File" else found[0]
        by_day = _by_day(series, kind)
        if column != "fit.to.value" and _misread_by_fb4(series):
            what = "Its days do not run in order from day 1. They were followed; FB4 misplaces the values."
            notes.append(Problem(name, "", what, ""))
        return replace(by_day, warnings=(*notes, *found[1]))


def _causes_of_death(series: DaySeries, notes: list[Problem]) -> DaySeries:
    """The columns `natural` and `fishing`, which R also finds by the start of a longer name."""
    causes = []
    for cause in ("natural", "fishing"):
        alike = [at for at, name in enumerate(series.names) if name.startswith(cause)]
        causes += sorted(alike, key=lambda at: series.names[at] != cause)[:1]
    fix = "FB4's causes of death are the columns natural and fishing."
    if not causes:
        notes.append(Problem(series.label, "", "Each of its columns was taken as a cause of death.", fix))
        return series
    for at, name in enumerate(series.names):
        if at not in causes:
            notes.append(Problem(series.label, f"column '{name}'", "It is not used.", fix))
    return replace(series, names=tuple(series.names[at] for at in causes), values=series.values[:, causes])


def _misread_by_fb4(series: DaySeries) -> bool:
    """FB4 spreads a column evenly over the days from 1 to the day of the file's last row."""
    last_day = series.days[series.rows.argmax()]
    for values in series.values.T:
        days = series.days[~np.isnan(values)]
        if (days[0], days[-1]) != (1, last_day) and np.nanmin(values) < np.nanmax(values):
            return True
    return False


def _by_day(series: DaySeries, kind: Kind) -> Input:
    """A value for every whole day that all columns cover. A blank cell is a day that is not listed."""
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
