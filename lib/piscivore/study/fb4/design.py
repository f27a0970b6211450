"""A design file: FB4's columns, the few that Piscivore adds, and their cells as values."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from math import isnan
from pathlib import Path
from typing import Any, get_args

import numpy as np

from piscivore.files.limits import MAX_STANZA_DAYS, bounds_of
from piscivore.files.problems import Problem, Problems, did_you_mean
from piscivore.files.raw_cells.dates import TYPICAL_YEAR, date_readings, likely_orders
from piscivore.files.raw_cells.numbers import read_numbers
from piscivore.files.raw_cells.reader import read_sheet
from piscivore.files.raw_cells.text import Sheet, as_text, header_key, is_missing_name, quoted
from piscivore.model.substances import GillExchange
from piscivore.study.fb4.inputs import KINDS
from piscivore.study.fb4.runs import FitTo, Run
from piscivore.study.species import SETTINGS

_TRUE = ("true", "t", "yes", "1")
_FALSE = ("false", "f", "no", "0", "")


@dataclass(frozen=True)
class Rule:
    """A rule says which numbers a column takes, as a test (`holds`) and in words (`wanted`)."""

    holds: Callable[[np.ndarray], np.ndarray]
    wanted: str


ANY = Rule(np.isfinite, "a number")
ABOVE_ZERO = Rule(lambda x: x > 0, "a number above 0")
FROM_ZERO = Rule(lambda x: x >= 0, "a number from 0 up")
SHARE = Rule(lambda x: (x > 0) & (x < 1), "a share between 0 and 1")
_ROW = Rule(lambda x: (x >= 1) & (x % 1 == 0), "a row of the species table, from 1")
_CONTAMINANT_MODEL = Rule(lambda x: np.isin(x, (1, 2, 3)), "1, 2 or 3")

_NEEDED = ("Initial_W", "fit.to", "fit.to.value", "First_day", "Last_day", "T_File", "Prey_E_File")
_FILES = tuple(column for column in KINDS if column.endswith("_File"))
_GILLS = {
    "Log_Kow": Rule(lambda x: np.abs(x) < 20, "the base-10 logarithm of Kow"),
    "Oxygen_Saturation": Rule(lambda x: (x > 0) & (x <= 2), "a share, such as 0.85"),
    "Dissolved_mg_L": FROM_ZERO,
    "Water_Share": SHARE,
}
_OVERRIDES = {f"Override_{setting.upper()}": setting for setting in SETTINGS}
FB4_COLUMNS = (
    *("NRun", "Run_Name", "Species_Num", "Species_txt", "Initial_W", "fit.to", "fit.to.value"),
    *("First_day", "Last_day", "N_indiv", "Oxycal", *_FILES),
    *("calc.pop_mort", "calc.spawn", "calc.nut", "calc.contaminant", "Init_pred_conc", "contam_eq"),
    *("FB4_Log_File", "Save_Daily_Output", "Daily_Output_File"),
    *("Use_Thermoregulation", "Thermoregulation_Temp"),
)
COLUMNS = (*FB4_COLUMNS, "Day_1", *_GILLS, *_OVERRIDES)
_KEYS = frozenset(map(header_key, COLUMNS))


class DesignCells:
    """The cells of a design are read by column, as arrays with a value for each run.

    Columns are named as FB4 names them, and one that the design lacks is all NA. `errors` gathers a list of
    problems for each run.
    """

    def __init__(self, sheet: Sheet, problems: Problems) -> None:
        """Start with no errors. Warnings about the sheet as a whole go to `problems`."""
        self.sheet = sheet
        self.errors: list[list[Problem]] = [[] for _ in sheet.rows]
        self._problems = problems
        self._texts: dict[str, np.ndarray] = {}
        self._doubts: dict[tuple[str, int], Problem] = {}
        self._position = {header_key(heading): position for position, heading in enumerate(sheet.header)}

    def __contains__(self, column: str) -> bool:
        """Return whether the design has this column."""
        return header_key(column) in self._position

    def text(self, column: str) -> np.ndarray:
        """Return the column's cells as text, with NA as an empty string."""
        if column not in self._texts:
            self._texts[column] = np.full(len(self.errors), "", dtype=object)
            if column in self:
                cells = self.sheet.columns[self._position[header_key(column)]]
                texts = {cell: "" if is_missing_name(cell) else as_text(cell) for cell in set(cells)}
                self._texts[column][:] = texts[cells[0]] if len(texts) == 1 else list(map(texts.get, cells))
        return self._texts[column]

    def filled(self, column: str) -> np.ndarray:
        """Return whether each run has something other than NA in this column."""
        return self.text(column) != ""

    def _each(self, column: str, meaning: Callable[[str], object]) -> np.ndarray:
        """Return `meaning(text)` for each cell of the column, calling it once for each distinct text."""
        texts = self.text(column).tolist()
        meanings = {text: meaning(text) for text in set(texts)}
        return np.array(list(map(meanings.get, texts)))

    def refuse(self, column: str, wrong: np.ndarray, wanted: str) -> None:
        """Add an error about this column to each run marked `wrong`, asking for what is `wanted`."""
        if np.any(wrong):
            texts = self.text(column)
            for row in np.flatnonzero(wrong):
                what = f"{quoted(texts[row])} cannot be used." if texts[row] else "The value is missing."
                problem = Problem(self.sheet.label, f"column '{column}'", what, f"Give {wanted}.")
                self.errors[row].append(self._doubts.get((column, int(row)), problem))

    def unchecked_numbers(self, column: str) -> np.ndarray:
        """Return the cells as numbers, with NaN for NA, text, percentages and a doubtful decimal mark."""
        if not self.filled(column).any():
            return np.full(len(self.errors), np.nan)
        found = Problems(warnings=self._problems.warnings)
        position = self._position[header_key(column)]
        values = read_numbers(self.sheet, position, found)
        if found.errors and np.isnan(values).all():  # the decimal mark is in doubt, but not in every cell
            point, comma = (read_numbers(self.sheet, position, Problems(), mark) for mark in ".,")
            values = np.where(point == comma, point, np.nan)
            for row in np.flatnonzero(np.abs(point - comma) > 0).tolist():
                what = f"{quoted(self.text(column)[row])} may be {point[row]:g} or {comma[row]:g}."
                fix = "Write it without a thousands separator, or with a number of decimals other than three."
                self._doubts[column, row] = Problem(
                    self.sheet.label, self.sheet.place(position, row), what, fix
                )
        # A ration is in percent and p is not, so a percent sign could mean either.
        values[[text[-1:] == "%" for text in self.text(column).tolist()]] = np.nan
        return values

    def numbers(
        self, column: str, rule: Rule, used: np.ndarray | bool = True, *, optional: bool = False
    ) -> np.ndarray:
        """Return the cells as numbers, with NaN where they are NA or break the rule.

        Each such cell is an error in the runs marked `used`, except that NA is allowed if it is `optional`.
        """
        values = self.unchecked_numbers(column)
        good = rule.holds(values)
        self.refuse(column, used & ~good & (self.filled(column) | (not optional)), rule.wanted)
        return np.where(good, values, np.nan)

    def flags(self, column: str) -> np.ndarray:
        """Return the cells as True or False. NA is False, and any other word adds an error to its run."""
        self.refuse(
            column, self._each(column, lambda text: text.lower() not in _TRUE + _FALSE), "TRUE or FALSE"
        )
        return self._each(column, lambda text: text.lower() in _TRUE)

    def choices(self, column: str, choices: Sequence[str]) -> np.ndarray:
        """Return the cells as `choices` spells them. A wrong one adds an error, and gets the last."""
        position = {header_key(choice): index for index, choice in enumerate(choices)}
        chosen = self._each(column, lambda text: position.get(header_key(text), -1))
        self.refuse(column, chosen < 0, f"one of {', '.join(choices)}")
        return np.array(choices, dtype=object)[chosen]

    def dates(self, columns: Sequence[str]) -> list[np.ndarray]:
        """Return each column's dates as day numbers (`date.toordinal`).

        A cell that is no date, has no year, or whose day and month could swap is NaN.
        """
        texts = [self.text(column) for column in columns]
        readings = {
            text: date_readings(text) for column in texts for text in set(column) if not text.isdigit()
        }
        orders = likely_orders(readings)
        ordinals = {}
        for text, meanings in readings.items():
            dates = {meanings[order] for order in orders if order in meanings}
            if len(dates) == 1 and min(dates).year != TYPICAL_YEAR:
                ordinals[text] = float(min(dates).toordinal())
        return [self._each(column, lambda text: ordinals.get(text, np.nan)) for column in columns]


def read_design(path: Path, problems: Problems) -> list[Run]:
    """Return a design's runs, each with the faults of its cells. Raises InputError if it is no design."""
    return runs_in(read_sheet(path, problems, recognise=_KEYS.__contains__), problems)


def runs_in(sheet: Sheet, problems: Problems) -> list[Run]:
    """Return a run for each row of the sheet. Raises InputError if its header is not a design's."""
    cells = DesignCells(sheet, problems)
    _check_header(cells, problems)
    columns = {
        "number": range(1, len(cells.errors) + 1),
        "name": cells.text("Run_Name"),
        "days": _days(cells),
        "errors": cells.errors,
        "own_cells": _own_cells(sheet),
        **_species(cells),
        **_start(cells),
        **_feeding(cells),
        **_switches(cells),
        **_contaminant(cells),
    }
    ordered = [columns[field.name] for field in fields(Run) if field.name in columns]
    lists = [column.tolist() if isinstance(column, np.ndarray) else column for column in ordered]
    return [Run(*row) for row in zip(*lists, strict=True)]


def _check_header(cells: DesignCells, problems: Problems) -> None:
    """Raise InputError for missing or repeated columns or for no runs, and warn of misspelt columns."""
    label, header = cells.sheet.label, cells.sheet.header
    missing = [column for column in _NEEDED if column not in cells]
    if "Species_Num" not in cells and "Species_txt" not in cells:
        missing.insert(0, "Species_Num")
    if "Diet_prop_File" in cells:
        problems.error(label, "", "This is a log of FB4 that is no longer a text file.", "Save it as CSV.")
    elif missing:
        noun = "columns" if len(missing) > 1 else "column"
        what = f"The design lacks the {noun} {', '.join(missing)}."
        problems.error(
            label, "", what, "Check that this is an FB4 design file, and the spelling of its header."
        )
    elif not cells.errors:
        problems.error(label, "", "The design has no runs.", "Add a row for each run.")
    counts = Counter(map(header_key, header))
    for heading in header:
        key = header_key(heading)
        if key not in _KEYS:
            hint = did_you_mean(f"Override_{key}" if key in SETTINGS else heading, COLUMNS)
            if hint.endswith("?"):
                problems.warn(
                    label, f"column '{heading}'", "It is not used, only copied to the results.", hint
                )
        elif counts[key] > 1:
            problems.error(label, f"column '{heading}'", "There are two columns of this name.", "Keep one.")
    problems.raise_errors()


def _own_cells(sheet: Sheet) -> list[dict[str, str]]:
    """Return each run's text in the columns that are the user's own, by heading.

    A heading that is blank or repeated gets its column's number.
    """
    own: dict[str, list[str]] = {}
    for number, (heading, cells) in enumerate(zip(sheet.header, sheet.columns, strict=True), 1):
        if header_key(heading) not in _KEYS and (heading or any(cell != "" for cell in cells)):
            name = heading if heading and heading not in own else f"{heading} column {number}".strip()
            own[name] = list(map(as_text, cells))
    return [{name: texts[row] for name, texts in own.items()} for row in range(len(sheet.rows))]


def _species(cells: DesignCells) -> dict[str, Any]:
    """Return the fields of `Run` that choose and change the species, each with a value for every run."""
    cells.refuse("Species_Num", ~cells.filled("Species_Num") & ~cells.filled("Species_txt"), _ROW.wanted)
    overrides: list[tuple[tuple[str, float], ...]] = [()] * len(cells.errors)
    for column, setting in _OVERRIDES.items():
        if column in cells:
            for row, value in enumerate(cells.numbers(column, ANY, optional=True).tolist()):
                if not isnan(value):
                    overrides[row] += ((setting, value),)
    return {
        "species_number": cells.numbers("Species_Num", _ROW, optional=True),
        "species_name": cells.text("Species_txt"),
        "overrides": overrides,
        "oxycal": cells.numbers("Oxycal", ABOVE_ZERO, optional=True),
    }


def _start(cells: DesignCells) -> dict[str, Any]:
    """Return the fields of `Run` for the starting weight and number, each with a value for every run."""
    first = np.arange(len(cells.errors)) == 0
    cells.refuse("Initial_W", first & ~cells.filled("Initial_W"), "grams: the first run has none above it")
    counted = cells.filled("N_indiv")
    _refuse_unreal(cells, "Initial_W", "start_weight_g")
    _refuse_unreal(cells, "N_indiv", "start_number")
    return {
        "start_weight_g": cells.numbers("Initial_W", ABOVE_ZERO, optional=True),
        "start_number": np.where(counted, cells.numbers("N_indiv", FROM_ZERO, optional=True), 1.0),
        "takes_number_from_above": ~counted & ~first & ("N_indiv" in cells),
    }


def _days(cells: DesignCells) -> list[range]:
    """Return each run's days, which are empty if they cannot be read. A date counts from `Day_1`."""
    day_1, *dates = cells.dates(("Day_1", "First_day", "Last_day"))
    bounds = []
    for column, date in zip(("First_day", "Last_day"), dates, strict=True):
        dated = np.isfinite(date)
        cells.refuse("Day_1", dated & np.isnan(day_1), "the date of the inputs' day 1, such as 2020-06-15")
        day = np.where(dated, date - day_1 + 1, cells.unchecked_numbers(column))
        good = (day >= 0) & (day <= MAX_STANZA_DAYS) & (day % 1 == 0)
        cells.refuse(column, ~good & dated & np.isfinite(day_1), "a date within 100 years after Day_1")
        cells.refuse(
            column, ~good & ~dated, f"a whole day up to {MAX_STANZA_DAYS:,}, or a date such as 2020-06-15"
        )
        bounds.append(np.where(good, day, np.nan))
    first, last = bounds
    cells.refuse("Last_day", last < first, "a day that is not before First_day")
    return [
        range(int(start), int(end) + 1) if start <= end else range(0)
        for start, end in zip(first.tolist(), last.tolist(), strict=True)
    ]


def _refuse_unreal(cells: DesignCells, column: str, quantity: str, used: np.ndarray | bool = True) -> None:
    """Add an error to each `used` run whose number in a column is beyond the bounds of `quantity`."""
    bounds = bounds_of(quantity)
    values = cells.unchecked_numbers(column)
    wanted = f"a number from {bounds.smallest:g} to {bounds.largest:,g}"
    cells.refuse(column, used & (values > 0) & bounds.broken_by(values), wanted)


def _feeding(cells: DesignCells) -> dict[str, Any]:
    """Return the fields of `Run` for what is fitted or fed and for the input files, for every run."""
    fit_to = cells.choices("fit.to", get_args(FitTo))
    value = cells.unchecked_numbers("fit.to.value")
    texts = cells.text("fit.to.value")
    by_weight = fit_to == "Weight"
    # A p or a ration may be the name of a file that gives it by day.
    by_day = np.isnan(value) & ~by_weight & (fit_to != "Consumption")
    by_day[by_day] = [any(map(str.isalpha, text)) for text in texts[by_day]]
    cells.refuse("fit.to.value", by_weight & ~(value > 0), ABOVE_ZERO.wanted)
    cells.refuse("fit.to.value", ~by_weight & ~by_day & ~(value >= 0), FROM_ZERO.wanted)
    _refuse_unreal(cells, "fit.to.value", "end_weight_g", by_weight)
    _refuse_unreal(cells, "fit.to.value", "consumption_g", ~by_weight)
    named = {column: cells.text(column) for column in _FILES if column in cells}
    named["fit.to.value"] = np.where(by_day, texts, "")
    # Runs that name the same files share one dictionary of them.
    rows = list(zip(*(names.tolist() for names in named.values()), strict=True))
    files = {
        row: {column: name for column, name in zip(named, row, strict=True) if name} for row in set(rows)
    }
    return {"fit_to": fit_to, "value": value, "files": [files[row] for row in rows]}


def _switches(cells: DesignCells) -> dict[str, Any]:
    """Return the fields of `Run` that the design's TRUE or FALSE columns switch on, for every run."""
    regulates = cells.flags("Use_Thermoregulation")
    saved = cells.flags("Save_Daily_Output")
    return {
        "warmest_c": np.where(regulates, cells.numbers("Thermoregulation_Temp", ANY, regulates), np.inf),
        "has_mortality": cells.flags("calc.pop_mort"),
        "spawns": cells.flags("calc.spawn"),
        "has_nutrients": cells.flags("calc.nut"),
        "daily_file": np.where(saved, cells.text("Daily_Output_File"), np.array(None)),
    }


def _contaminant(cells: DesignCells) -> dict[str, Any]:
    """Return the fields of `Run` for the contaminant, for every run. Model 0 means that there is none."""
    on = cells.flags("calc.contaminant")
    model = np.where(on, np.nan_to_num(cells.numbers("contam_eq", _CONTAMINANT_MODEL, on)), 0).astype(int)
    settings = {
        column.lower(): cells.numbers(column, rule, model == 3, optional=True)
        for column, rule in _GILLS.items()
    }
    gills: list[GillExchange | None] = [None] * len(model)
    for row in np.flatnonzero(model == 3):
        gills[row] = GillExchange(
            **{name: values[row] for name, values in settings.items() if not isnan(values[row])}
        )
    return {
        "contaminant_model": model,
        "start_contaminant_ug_g": cells.numbers("Init_pred_conc", FROM_ZERO, on),
        "gills": gills,
    }
