"""A design file: FB4's columns, the few that Piscivore adds, and their cells as values."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from math import isnan
from pathlib import Path
from typing import Any, get_args

import numpy as np

from piscivore.files.limits import MAX_STANZA_DAYS
from piscivore.files.problems import Problem, Problems, did_you_mean
from piscivore.files.raw_cells.dates import TYPICAL_YEAR, date_readings, likely_orders
from piscivore.files.raw_cells.numbers import read_numbers
from piscivore.files.raw_cells.reader import read_sheet
from piscivore.files.raw_cells.text import Sheet, as_text, header_key, is_missing_name, quoted
from piscivore.model.substances import GillExchange
from piscivore.study.fb4.inputs import KINDS
from piscivore.study.fb4.runs import FitTo, Run
from piscivore.study.species import SETTINGS

_TRUE, _FALSE = ("true", "t", "yes", "1"), ("false", "f", "no", "0", "")


@dataclass(frozen=True)
class Rule:
    """Which numbers a column takes, as a test and in words."""

    holds: Callable[[np.ndarray], np.ndarray]
    wanted: str


ANY = Rule(np.isfinite, "a number")
ABOVE_ZERO = Rule(lambda x: x > 0, "a number above 0")
FROM_ZERO = Rule(lambda x: x >= 0, "a number from 0 up")
SHARE = Rule(lambda x: (x > 0) & (x < 1), "a share between 0 and 1")


class DesignCells:
    """Columns are named as FB4 names them. One that the design lacks is all NA."""

    def __init__(self, sheet: Sheet, problems: Problems) -> None:
        self.sheet = sheet
        self.errors: list[list[Problem]] = [[] for _ in sheet.rows]
        self._problems = problems
        self._texts: dict[str, np.ndarray] = {}
        self._doubts: dict[tuple[str, int], Problem] = {}
        self._position = {header_key(heading): at for at, heading in enumerate(sheet.header)}

    def __contains__(self, column: str) -> bool:
        return header_key(column) in self._position

    def text(self, column: str) -> np.ndarray:
        """The cells, with NA as an empty string."""
        if column not in self._texts:
            self._texts[column] = np.full(len(self.errors), "", dtype=object)
            if column in self:
                cells = self.sheet.columns[self._position[header_key(column)]]
                texts = {cell: "" if is_missing_name(cell) else as_text(cell) for cell in set(cells)}
                self._texts[column][:] = texts[cells[0]] if len(texts) == 1 else list(map(texts.get, cells))
        return self._texts[column]

    def filled(self, column: str) -> np.ndarray:
        return self.text(column) != ""

    def _each(self, column: str, meaning: Callable[[str], object]) -> np.ndarray:
        """What each cell means; a text that many rows share is looked at once."""
        texts = self.text(column).tolist()
        return np.array(list(map({text: meaning(text) for text in set(texts)}.get, texts)))

    def refuse(self, column: str, wrong: np.ndarray, wanted: str) -> None:
        """Charge each run marked `wrong` with its cell of this column."""
        if np.any(wrong):
            texts = self.text(column)
            for at in np.flatnonzero(wrong):
                what = f"{quoted(texts[at])} cannot be used." if texts[at] else "The value is missing."
                problem = Problem(self.sheet.label, f"column '{column}'", what, f"Give {wanted}.")
                self.errors[at].append(self._doubts.get((column, int(at)), problem))

    def unchecked_numbers(self, column: str) -> np.ndarray:
        """The cells as numbers; NaN for NA and for text."""
        if not self.filled(column).any():
            return np.full(len(self.errors), np.nan)
        found, position = Problems(warnings=self._problems.warnings), self._position[header_key(column)]
        values = read_numbers(self.sheet, position, found)
        if found.errors and np.isnan(values).all():  # the decimal mark is in doubt, but not in every cell
            point, comma = (read_numbers(self.sheet, position, Problems(), mark) for mark in ".,")
            values = np.where(point == comma, point, np.nan)
            for at in np.flatnonzero(np.abs(point - comma) > 0).tolist():
                what = f"{quoted(self.text(column)[at])} may be {point[at]:g} or {comma[at]:g}."
                fix = "Write it without a thousands separator, or with a number of decimals other than three."
                self._doubts[column, at] = Problem(
                    self.sheet.label, self.sheet.place(position, at), what, fix
                )
        # A ration is in percent and p is not, so a percent sign could mean either.
        values[[text[-1:] == "%" for text in self.text(column).tolist()]] = np.nan
        return values

    def numbers(
        self, column: str, rule: Rule, used: np.ndarray | bool = True, *, optional: bool = False
    ) -> np.ndarray:
        """The cells as numbers, checked in the runs that use them. NaN where NA or wrong."""
        values = self.unchecked_numbers(column)
        good = rule.holds(values)
        self.refuse(column, used & ~good & (self.filled(column) | (not optional)), rule.wanted)
        return np.where(good, values, np.nan)

    def flags(self, column: str) -> np.ndarray:
        self.refuse(
            column, self._each(column, lambda text: text.lower() not in _TRUE + _FALSE), "TRUE or FALSE"
        )
        return self._each(column, lambda text: text.lower() in _TRUE)

    def choices(self, column: str, choices: Sequence[str]) -> np.ndarray:
        """The cells in the spelling of `choices`; a wrong one is given the last."""
        position = {header_key(choice): at for at, choice in enumerate(choices)}
        chosen = self._each(column, lambda text: position.get(header_key(text), -1))
        self.refuse(column, chosen < 0, f"one of {', '.join(choices)}")
        return np.array(choices, dtype=object)[chosen]

    def dates(self, columns: Sequence[str]) -> list[np.ndarray]:
        """Dates as days of the calendar; NaN for other cells, and where day and month could swap."""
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
_ROW = Rule(lambda x: (x >= 1) & (x % 1 == 0), "a row of the species table, from 1")
_CONTAMINANT_MODEL = Rule(lambda x: np.isin(x, (1, 2, 3)), "1, 2 or 3")


def read_design(path: Path, problems: Problems) -> list[Run]:
    """The runs, each with the faults of its own cells. Raises InputError if the file is no design."""
    return runs_in(read_sheet(path, problems, recognise=_KEYS.__contains__), problems)


def runs_in(sheet: Sheet, problems: Problems) -> list[Run]:
    cells = DesignCells(sheet, problems)
    _check_header(cells, problems)
    columns = {
        "number": range(1, len(cells.errors) + 1),
        "name": cells.text("Run_Name"),
        "days": _days(cells),
        "errors": cells.errors,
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
    label, header = cells.sheet.label, cells.sheet.header
    missing = [column for column in _NEEDED if column not in cells]
    if "Species_Num" not in cells and "Species_txt" not in cells:
        missing.insert(0, "Species_Num")
    if "Diet_prop_File" in cells:
        problems.error(label, "", "This is a log of FB4 that is no longer a text file.", "Save it as CSV.")
    elif missing:
        what = f"The design lacks the column{'s' * (len(missing) > 1)} {', '.join(missing)}."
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
            problems.warn(label, f"column '{heading}'", "It is not used.", hint if hint.endswith("?") else "")
        elif counts[key] > 1:
            problems.error(label, f"column '{heading}'", "There are two columns of this name.", "Keep one.")
    problems.raise_errors()


def _species(cells: DesignCells) -> dict[str, Any]:
    cells.refuse("Species_Num", ~cells.filled("Species_Num") & ~cells.filled("Species_txt"), _ROW.wanted)
    overrides: list[tuple[tuple[str, float], ...]] = [()] * len(cells.errors)
    for column, setting in _OVERRIDES.items():
        if column in cells:
            for at, value in enumerate(cells.numbers(column, ANY, optional=True).tolist()):
                overrides[at] += () if isnan(value) else ((setting, value),)
    return {
        "species_number": cells.numbers("Species_Num", _ROW, optional=True),
        "species_name": cells.text("Species_txt"),
        "overrides": overrides,
        "oxycal": cells.numbers("Oxycal", ABOVE_ZERO, optional=True),
    }


def _start(cells: DesignCells) -> dict[str, Any]:
    first = np.arange(len(cells.errors)) == 0
    cells.refuse("Initial_W", first & ~cells.filled("Initial_W"), "grams: the first run has none above it")
    counted = cells.filled("N_indiv")
    return {
        "start_weight_g": cells.numbers("Initial_W", ABOVE_ZERO, optional=True),
        "start_number": np.where(counted, cells.numbers("N_indiv", FROM_ZERO, optional=True), 1.0),
        "takes_number_from_above": ~counted & ~first & ("N_indiv" in cells),
    }


def _days(cells: DesignCells) -> list[range]:
    """Each run's days; empty where they cannot be read. A date counts from the date in `Day_1`."""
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


def _feeding(cells: DesignCells) -> dict[str, Any]:
    fit_to = cells.choices("fit.to", get_args(FitTo))
    value, texts = cells.unchecked_numbers("fit.to.value"), cells.text("fit.to.value")
    by_weight = fit_to == "Weight"
    by_day = np.isnan(value) & ~by_weight & (fit_to != "Consumption")
    by_day[by_day] = [any(map(str.isalpha, text)) for text in texts[by_day]]
    cells.refuse("fit.to.value", by_weight & ~(value > 0), ABOVE_ZERO.wanted)
    cells.refuse("fit.to.value", ~by_weight & ~by_day & ~(value >= 0), FROM_ZERO.wanted)
    named = {column: cells.text(column) for column in _FILES if column in cells}
    named["fit.to.value"] = np.where(by_day, texts, "")
    rows = list(zip(*(names.tolist() for names in named.values()), strict=True))
    files = {
        row: {column: name for column, name in zip(named, row, strict=True) if name} for row in set(rows)
    }
    return {"fit_to": fit_to, "value": value, "files": [files[row] for row in rows]}


def _switches(cells: DesignCells) -> dict[str, Any]:
    regulates, saved = cells.flags("Use_Thermoregulation"), cells.flags("Save_Daily_Output")
    return {
        "warmest_c": np.where(regulates, cells.numbers("Thermoregulation_Temp", ANY, regulates), np.inf),
        "has_mortality": cells.flags("calc.pop_mort"),
        "spawns": cells.flags("calc.spawn"),
        "has_nutrients": cells.flags("calc.nut"),
        "daily_file": np.where(saved, cells.text("Daily_Output_File"), np.array(None)),
    }


def _contaminant(cells: DesignCells) -> dict[str, Any]:
    on = cells.flags("calc.contaminant")
    model = np.where(on, np.nan_to_num(cells.numbers("contam_eq", _CONTAMINANT_MODEL, on)), 0).astype(int)
    settings = {
        column.lower(): cells.numbers(column, rule, model == 3, optional=True)
        for column, rule in _GILLS.items()
    }
    gills: list[GillExchange | None] = [None] * len(model)
    for at in np.flatnonzero(model == 3):
        gills[at] = GillExchange(
            **{name: values[at] for name, values in settings.items() if not isnan(values[at])}
        )
    return {
        "contaminant_model": model,
        "start_contaminant_ug_g": cells.numbers("Init_pred_conc", FROM_ZERO, on),
        "gills": gills,
    }
