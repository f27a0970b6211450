"""Species parameters by name: the ones we ship, or any row of a user's own FB4 table."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import isfinite, nan
from pathlib import Path
from typing import Any

from piscivore.files.problems import InputError, Problem, Problems, did_you_mean
from piscivore.files.raw_cells.cells import as_text
from piscivore.files.raw_cells.numbers import read_numbers
from piscivore.files.raw_cells.reader import read_sheet
from piscivore.files.raw_cells.text import header_key, tidy_name
from piscivore.model.species import EQUATIONS, PARAMETERS, Species
from piscivore.shipped import DATA

SETTINGS = (*EQUATIONS, *PARAMETERS)
_ABOVE_ZERO = ("ca", "ra", "ed", "oxycal")
_SHARES = ("sda", "fa", "ua")


class SpeciesTable:
    """A table in the layout of FB4's Parameters_official.csv. Its rows count from 1."""

    def __init__(self, path: Path | str | None = None) -> None:
        self.label = "Piscivore's species table" if path is None else Path(path).name
        # Its notes come in any code page, and no number depends on them: the reader's warnings are dropped.
        sheet = read_sheet(
            Path(path or DATA / "species.csv"),
            Problems(),
            label=self.label,
            recognise=SETTINGS.__contains__,
            keep_blank_rows=True,
        )
        position = {header_key(heading): at for at, heading in reversed(list(enumerate(sheet.header)))}
        if missing := [key for key in ("species", *EQUATIONS) if key not in position]:
            what = f"This is not a species table: it has no column '{missing[0].upper()}'."
            raise self._error("", what, "Use the layout of FB4's Parameters_official.csv.")
        self.names = [as_text(cell) for cell in sheet.columns[position["species"]]]
        self._sources = sheet.columns[position["source"]] if "source" in position else [""] * len(self.names)
        # A cell that is no number is NaN here, and a problem only if a species in use needs it.
        self._numbers = {
            key: read_numbers(sheet, position[key], Problems()) for key in SETTINGS if key in position
        }

    def row_of(self, name: str | int) -> int:
        """The number of the row with this name or number."""
        if isinstance(name, int):
            if 1 <= name <= len(self.names) and self.names[name - 1]:
                return name
            last = max((row for row, name in enumerate(self.names, 1) if name), default=0)
            raise self._error("", f"There is no species in row {name}.", f"The rows run from 1 to {last}.")
        rows = [row for row, known in enumerate(self.names, 1) if tidy_name(known) == tidy_name(name)]
        if not rows or not name.strip():
            raise self._error(
                "", f"There is no species '{name}'.", did_you_mean(name, filter(None, self.names))
            )
        if len(rows) > 1:
            listed = " and ".join(map(str, rows))
            raise self._error("", f"'{name}' names rows {listed}.", "Give the number of the row instead.")
        return rows[0]

    def species(self, name: str | int, overrides: Mapping[str, float] | None = None) -> Species:
        """The parameters of one row, with some of them overridden. Raises InputError if they cannot run."""
        row = self.row_of(name)
        place = f"species {row} ({self.names[row - 1]})"
        changes = {key.strip().lower(): float(value) for key, value in (overrides or {}).items()}
        if unknown := [key for key in changes if key not in SETTINGS]:
            raise self._errors(
                place, [(f"'{key}' is not a parameter.", did_you_mean(key, SETTINGS)) for key in unknown]
            )
        values: dict[str, Any] = {
            key: float(column[row - 1]) for key, column in self._numbers.items()
        } | changes
        if faults := list(_equation_faults(values)):
            raise self._errors(place, faults)
        values |= {choice: int(values[choice]) for choice in EQUATIONS}
        species = Species(name=self.names[row - 1], source=as_text(self._sources[row - 1]), **values)
        if faults := [*_parameter_faults(species, changes), *_shape_faults(species)]:
            raise self._errors(place, faults)
        return replace(species, overrides=tuple(changes.items()))

    def _error(self, place: str, what: str, fix: str) -> InputError:
        return self._errors(place, [(what, fix)])

    def _errors(self, place: str, faults: list[tuple[str, str]]) -> InputError:
        return InputError(*(Problem(self.label, place, what, fix) for what, fix in faults))


def find_species(
    name: str | int, table: Path | str | None = None, overrides: Mapping[str, float] | None = None
) -> Species:
    """A species by name or row number, from Piscivore's table or from an FB4 table of your own.

    `overrides` changes single parameters, such as {"ca": 0.35}, and is recorded in the result.
    """
    return SpeciesTable(table).species(name, overrides)


def species_warnings(species: Species) -> list[Problem]:
    """What is suspect in parameters that can be run."""
    if species.req == 2 and (species.act <= 0 or species.rtm <= 0):
        what = "With REQ 2 and an ACT or RTM of 0, the fish spends nothing on respiration."
        return [Problem(species.name, "", what, "Check whether the row was meant for REQ 1.")]
    return []


def _equation_faults(values: Mapping[str, float]) -> Iterator[tuple[str, str]]:
    for choice, numbers in EQUATIONS.items():
        value = values.get(choice, nan)
        if value not in numbers:
            found = f"is {value:g}" if isfinite(value) else "is missing, so this species cannot run"
            yield (
                f"{choice.upper()} {found}.",
                f"Give an equation from 1 to {max(numbers)} and its parameters.",
            )


def _parameter_faults(species: Species, changes: Mapping[str, float]) -> Iterator[tuple[str, str]]:
    read = species.parameters()
    for key in changes:
        if key not in read and key not in EQUATIONS:
            swimming = key in ("act", "bact")
            yield (
                f"Overriding {key.upper()} would change nothing: this species' equations do not use it.",
                "Its activity multiplier is exp(RTO x speed): override RTO." if swimming else "Remove it.",
            )
    for key, value in read.items():
        if not isfinite(value):
            # FB4 takes this energy density from a file; the table's cell is a hint, and may hold text.
            if key != "ed" or key in changes:
                yield f"{key.upper()} is not a number, and its equation needs it.", "Fill it in."
        elif key in _ABOVE_ZERO and value <= 0 and (key != "ed" or key in changes):
            yield f"{key.upper()} is {value:g}.", "It must be above 0."
        elif key in _SHARES and value < 0:
            yield f"{key.upper()} is {value:g}.", "It cannot be negative."


def _shape_faults(s: Species) -> Iterator[tuple[str, str]]:
    """Values for which a temperature curve has no shape."""
    if s.ceq == 2 and (s.cq <= 1 or s.cto >= s.ctm):
        yield "Consumption equation 2 is undefined.", "CQ must be above 1, and CTO below CTM."
    if s.ceq == 3 and (s.cq == s.cto or s.ctm == s.ctl or any(k <= 0 or k >= 1 for k in (s.ck1, s.ck4))):
        yield (
            "Consumption equation 3 is undefined.",
            "CK1 and CK4 must lie between 0 and 1; CQ must differ from CTO, and CTM from CTL.",
        )
    if s.req == 2 and s.rtm > 0 and (s.rq <= 1 or s.rto >= s.rtm):
        yield "Respiration equation 2 is undefined.", "RQ must be above 1, and RTO below RTM."
