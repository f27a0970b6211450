"""Species parameters by name: the ones we ship, the user's copy of FB4's table, or a table of their own."""

import hashlib
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import isfinite, nan
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from piscivore.files.limits import MAX_TABLE_BYTES
from piscivore.files.problems import InputError, Problem, Problems, did_you_mean
from piscivore.files.raw_cells.numbers import read_numbers
from piscivore.files.raw_cells.reader import read_sheet
from piscivore.files.raw_cells.text import (
    Sheet,
    as_text,
    header_key,
    is_file,
    is_missing_name,
    read_bytes,
    refusal,
    tidy_name,
)
from piscivore.model.budget import simulate
from piscivore.model.species import EQUATIONS, PARAMETERS, Species, for_young
from piscivore.model.stanzas import WASTE_FLOOR_C, Stanzas
from piscivore.shipped import DATA

# The table has been the same since FB4 v1.1.0.
ADDRESS = (
    "https://raw.githubusercontent.com/jim-breck/FB4/f6725e484401e208333d086472a54fe511ff20ae/"
    "Parameters_official.csv"
)
SHA256 = "a64e2bc5f3953a7ba7b2f643aa725e01be0a53d052a353cb91c85bf9d391a68d"
FETCH = "`piscivore species fetch`"


def cache_path() -> Path:
    """Where the copy is kept: in $PISCIVORE_CACHE, or else in the user's cache."""
    from platformdirs import user_cache_dir

    folder = os.environ.get("PISCIVORE_CACHE") or user_cache_dir("piscivore", appauthor=False)
    return Path(folder).expanduser() / "Parameters_official.csv"


def fetched_table() -> Path | None:
    """The copy, if there is one that is still as it was fetched."""
    path = cache_path()
    return path if is_file(path) and _is_pinned(read_bytes(path, str(path), MAX_TABLE_BYTES)) else None


def fetch_table(source: str) -> None:
    """Fill the cache from a web address or a file. A failure leaves it as it was.

    Raises InputError for anything but the pinned table, and OSError if the address cannot be reached.
    """
    import pooch

    pooch.get_logger().setLevel("WARNING")
    other_table = refusal(
        source,
        "This is not FB4's table as it was published (its SHA-256 differs), so nothing was kept.",
        "Use a copy that no program has saved again. A study can name any other table as `species_table`.",
    )
    if re.match("https?://", source, re.IGNORECASE):
        download = pooch.HTTPDownloader(timeout=30)
    else:
        content = read_bytes(Path(source).expanduser(), source, MAX_TABLE_BYTES)
        if not _is_pinned(content):
            raise other_table

        def download(_source: str, target: str, _pooch: object) -> None:
            Path(target).write_bytes(content)

    path = cache_path()
    new_folders = [folder for folder in path.parents if not folder.exists()]
    try:
        pooch.retrieve(source, f"sha256:{SHA256}", path.name, path.parent, downloader=download)
        with suppress(OSError):
            path.chmod(0o644)  # a download starts out private, and a cache may be shared
    except OSError:
        raise  # a malformed address is a ValueError too
    except ValueError:
        raise other_table from None
    finally:
        for folder in new_folders:
            with suppress(OSError):
                folder.rmdir()  # only an empty one goes


def _is_pinned(content: bytes) -> bool:
    return hashlib.sha256(content).hexdigest() == SHA256


_SOURCE = "Check the row against its source before you rely on it."
# Rows of FB4's table, known by their values: a renamed copy is cautioned, and a mended one is not.
_DOUBTFUL_ROWS: tuple[tuple[dict[str, float], str, str], ...] = (
    (
        {"ra": 0.03, "rb": -0.21, "rq": 3.3},
        "Its RA is 0.03 where an older table has 0.009. That about trebles consumption, and the fish can "
        "waste away even at p = 1.",
        _SOURCE,
    ),
    (
        {"ra": 0.00085, "rb": -0.12},
        "FB4's notes suspect that its RA is too low, which would understate consumption.",
        _SOURCE,
    ),
    (
        {"ca": 0.5498, "ua": 0.026},
        "FB4's notes disagree on whether its excretion is the same as in its source.",
        _SOURCE,
    ),
    (
        {"ca": 0.3795, "ra": 0.00135},
        "By FB4's notes its CA is in dry weight of food, while prey energy is per gram of wet weight.",
        _SOURCE,
    ),
    (
        {"ca": 0.221, "ra": 0.00246},
        "By FB4's notes it needs a correction factor of its authors, which the row does not apply.",
        _SOURCE,
    ),
    ({"ra": 0.244, "cq": 1.95}, "It is meant only for water above 26 C.", "Colder water has its own row."),
    ({"ra": 0.244, "cq": 4.2}, "It is meant only for water up to 26 C.", "Warmer water has its own row."),
)
# As an exponent this would multiply a rate by 150 over 10 degrees. A Q10 is above 1, an exponent near 0.1.
_STEEPEST_PER_C = 0.5


def species_warnings(species: Species) -> list[Problem]:
    """What is suspect in parameters that can be run."""
    return [Problem(species.name, "", what, fix) for what, fix in _doubts(species)] + blank_parameters(
        species
    )


def branches(s: Species) -> dict[str, list[str]]:
    """The parameters that only some days read, by when they do. A run may never reach one of a pair."""
    found: dict[str, list[str]] = {}
    if s.swims and np.all(s.rtl > 0):
        found |= {"in water up to RTL": ["act", "bact"], "in water above RTL": ["rk1", "rk5"]}
    if s.prededeq == 2:
        found |= {"below its Cutoff": ["alpha1", "beta1"], "from its Cutoff up": ["alpha2", "beta2"]}
    return found


def blank_parameters(species: Species) -> list[Problem]:
    """Blanks that stop only the runs which reach them."""
    return [
        Problem(species.name, "", f"It has no {_listed(blank)}, so it cannot run {when}.", "")
        for when, names in branches(species).items()
        if (blank := [name for name in names if np.isnan(getattr(species, name)).any()])
    ]


def _listed(names: list[str]) -> str:
    return " and ".join(", ".join(names).upper().rsplit(", ", 1))


def _idle_parameters(s: Species) -> list[str]:
    """Those that were given a value, and that its equations do not read. Tables fill gaps with 0 and 1."""
    if any(name in EQUATIONS for name, _ in s.overrides):
        return []  # the user has put other equations in their place
    unread = [name for name in PARAMETERS if name not in (*s.parameters(), "ed")]
    return [name for name in unread if not np.isin(np.nan_to_num(getattr(s, name)), (0, 1)).all()]


def _doubts(s: Species) -> Iterator[tuple[str, str]]:
    if s.req == 2 and np.any((s.act <= 0) | (s.rtm <= 0)):
        yield (
            "With REQ 2 and an ACT or RTM of 0, the fish spends nothing on respiration.",
            "Check whether the row was meant for REQ 1.",
        )
    for letter, equation, slope in (("C", s.ceq, s.cq), ("R", s.req, s.rq)):
        if equation == 1 and np.any(slope > _STEEPEST_PER_C):
            yield (
                f"Its {letter}Q looks like a Q10, but {letter}EQ 1 takes it as an exponent, which gives "
                "impossible rates.",
                _SOURCE,
            )
    if idle := _idle_parameters(s):
        fix = "Check the numbers of its equations."
        if s.req == 1 and {"act", "bact", "rk1", "rk4", "rk5"} & set(idle):
            fix = "With REQ 1 the activity multiplier is exp(RTO x speed); ACT sets the speed only up to RTL."
            fix = f"RTO is 0, so swimming costs nothing. {fix}" if not s.swims else fix
        yield f"{_listed(idle)} {'have' if idle[1:] else 'has'} no effect with this species' equations.", fix
    for values, what, fix in _DOUBTFUL_ROWS:
        if all(np.all(getattr(s, name) == value) for name, value in values.items()):
            yield what, fix


SETTINGS = (*EQUATIONS, *PARAMETERS)
_STAGE = re.compile(r"\(.*| (age \d|adult)$")
_ABOVE_ZERO = ("ca", "ra", "ed", "oxycal")
_INSTEAD = dict.fromkeys(("act", "bact"), "Its activity multiplier is exp(RTO x speed): override RTO.") | {
    "ed": "Only PREDEDEQ 1 reads it, so override that with 1 too (in a design, the column Override_PREDEDEQ)."
}
_SHARES = ("sda", "fa", "ua")


class SpeciesTable:
    """A table in the layout of FB4's Parameters_official.csv. Its rows count from 1.

    It may also have a column for each species. Without a path it is the shipped one, and a name that it
    lacks is looked up in the fetched table of FB4.
    """

    def __init__(self, path: Path | str | None = None, label: str = "") -> None:
        self.label = label or ("Piscivore's species table" if path is None else Path(path).name)
        self._is_shipped = path is None
        # Its notes come in any code page, and no number depends on them: the reader's warnings are dropped.
        read = partial(read_sheet, Path(path or DATA / "species.csv"), Problems(), label=self.label)
        sheet = read(recognise=SETTINGS.__contains__, keep_blank_rows=True)
        if not set(EQUATIONS) <= set(map(header_key, sheet.header)) and _runs_down(sheet):
            sheet = read(recognise=SETTINGS.__contains__, turned=True)
            if "species" not in map(header_key, sheet.header):  # then the top row has the names
                top = next((at for at, cells in enumerate(sheet.columns) if all(cells)), 0)
                sheet = replace(sheet, header=(*sheet.header[:top], "Species", *sheet.header[top + 1 :]))
        position = {header_key(heading): at for at, heading in reversed(list(enumerate(sheet.header)))}
        if missing := [key for key in ("species", *EQUATIONS) if key not in position]:
            what = f"This is not a species table: it has no column '{missing[0].upper()}'."
            raise self._error("", what, "Use the layout of FB4's Parameters_official.csv.")
        self._columns = {key: sheet.columns[at] for key, at in position.items()}
        self.names = [as_text(cell) for cell in self._columns["species"]]
        # A cell that is no number is NaN here, and a problem only if a species in use needs it.
        self._numbers = {
            key: read_numbers(sheet, position[key], Problems()) for key in SETTINGS if key in position
        }

    def text(self, row: int, heading: str) -> str:
        """A cell as it is written; empty for NA, and where there is no such column."""
        column = self._columns.get(header_key(heading))
        return "" if column is None or is_missing_name(column[row - 1]) else as_text(column[row - 1])

    def row_of(self, name: str | int) -> int:
        """The number of the row with this name or number."""
        if isinstance(name, str):
            return self._search(name, [self])[1]
        if 1 <= name <= len(self.names) and self.names[name - 1]:
            return name
        last = max((row for row, name in enumerate(self.names, 1) if name), default=0)
        raise self._error("", f"There is no species in row {name}.", f"The rows run from 1 to {last}.")

    def locate(self, name: str | int) -> tuple["SpeciesTable", int]:
        """The table and the row that a name or number means."""
        if isinstance(name, str) and self._is_shipped and tidy_name(name) not in self.names:
            return self._search(name, [self, *fetched_tables()])
        return self, self.row_of(name)

    def _search(self, name: str, tables: list["SpeciesTable"]) -> tuple["SpeciesTable", int]:
        """By the name as written, then without its punctuation, then by the fish without its life stage."""
        for plain in (tidy_name, header_key):
            for table in tables:
                rows = [row for row, known in enumerate(table.names, 1) if plain(known) == plain(name) != ""]
                if len(rows) == 1:
                    return table, rows[0]
                if rows and plain is tidy_name:
                    listed = " and ".join(map(str, rows))
                    raise self._error(
                        "", f"'{name}' names rows {listed}.", "Give the number of the row instead."
                    )
        known = [(table, row, its) for table in tables for row, its in enumerate(table.names, 1) if its]
        stages = [one for one in known if header_key(fish_name(one[2])) == header_key(name)]
        if len(stages) == 1 and not for_young(stages[0][2], stages[0][0].text(stages[0][1], "LifeStage")):
            return stages[0][:2]
        more = ""
        if self._is_shipped and len(tables) == 1:
            more = f" For the 105 models of Fish Bioenergetics 4, run {FETCH} once."
        if stages:
            fix = f"Choose {' or '.join(repr(its) for _, _, its in stages)}."
            raise self._error("", f"'{name}' does not say which life stage.", fix + more)
        names = [its for _, _, its in known]
        near = did_you_mean(name, names)
        if not near.endswith("?") and len(tables) > 1:
            near = did_you_mean(name, map(fish_name, names))
            near = near if near.endswith("?") else "`piscivore species WORD` searches those at hand."
        raise self._error("", f"There is no species '{name}'.", near + more)

    def species(self, name: str | int, overrides: Mapping[str, float] | None = None) -> Species:
        """The parameters of one row, with some of them overridden. Raises InputError if they cannot run."""
        table, row = self.locate(name)
        if table is not self:
            return table.species(row, overrides)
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
        source, stage = self.text(row, "Source"), self.text(row, "LifeStage")
        species = Species(name=self.names[row - 1], source=source, life_stage=stage, **values)
        if faults := [*_parameter_faults(species, changes), *_shape_faults(species)]:
            raise self._errors(place, faults)
        return replace(species, overrides=tuple(changes.items()))

    def _error(self, place: str, what: str, fix: str) -> InputError:
        return self._errors(place, [(what, fix)])

    def _errors(self, place: str, faults: list[tuple[str, str]]) -> InputError:
        return InputError(*(Problem(self.label, place, what, fix) for what, fix in faults))


def _runs_down(sheet: Sheet) -> bool:
    """Whether the parameters are named in the first column, with a column for each species."""
    return sum(header_key(as_text(cell)) in SETTINGS for cell in sheet.columns[0]) > len(EQUATIONS)


def fish_name(name: str) -> str:
    """The name of a row without its life stage."""
    return tidy_name(_STAGE.sub("", name)) or tidy_name(name)


def fetched_tables() -> list[SpeciesTable]:
    """FB4's table, if the user has fetched it."""
    path = fetched_table()
    return [SpeciesTable(path, "FB4's species table")] if path else []


def find_species(
    name: str | int, table: Path | str | None = None, overrides: Mapping[str, float] | None = None
) -> Species:
    """A species by name or row number, from those that `piscivore species` lists or from your own `table`.

    Without a `table`, a number is a row of Piscivore's own. `overrides` changes single parameters, such as
    {"ca": 0.35}, and is recorded in the result.
    """
    return SpeciesTable(table).species(name, overrides)


def species_table_text(species: Iterable[str | int | Species]) -> str:
    """A species table of these rows alone, as CSV, for a study to keep beside it."""
    rows = [
        {"Species": one.name, "LifeStage": one.life_stage, "Source": one.source}
        | {key.upper(): getattr(one, key) for key in SETTINGS}
        for one in (given if isinstance(given, Species) else find_species(given) for given in species)
    ]
    table = pd.DataFrame(rows).drop_duplicates().dropna(axis="columns", how="all")
    return table.to_csv(index=False, lineterminator="\n")


def species_at_hand(word: str = "") -> pd.DataFrame:
    """The shipped and the fetched species whose name, family or life stage holds each of these words.

    The columns are `name`, `scientific_name`, `life_stage`, `source`, `shipped` and `cautions`.
    """
    shipped, rows = SpeciesTable(), []
    for table in (shipped, *fetched_tables()):
        for row, name in enumerate(table.names, 1):
            about = [table.text(row, heading) for heading in ("Sci_Name", "LifeStage", "Source")]
            searched = header_key(" ".join([name, *about[:2], table.text(row, "Family")]))
            if all(part in searched for part in header_key(word).split("_")):
                rows.append([name, *about, table is shipped, " ".join(_cautions(table, row))])
    return pd.DataFrame(
        rows, columns=["name", "scientific_name", "life_stage", "source", "shipped", "cautions"]
    )


def _cautions(table: SpeciesTable, row: int) -> Iterator[str]:
    try:
        species = table.species(row)
    except InputError as error:
        yield error.problems[0].what
        return
    yield from (warning.what for warning in species_warnings(species))
    if species.prededeq == 1 and not species.ed > 0:
        hint = f" (the table says: {table.text(row, 'ED')})" * bool(table.text(row, "ED"))
        yield f"It has no energy density of its own, so you must give one{hint}."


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
            what = f"Overriding {key.upper()} would change nothing: this species' equations do not use it."
            yield what, _INSTEAD.get(key, "Remove it.")
    # FB4 takes ED from a file; the table's cell is a hint, and may hold text.
    may_lack, pairs = {"ed"} - set(changes), list(branches(species).values())
    for one, other in zip(pairs[::2], pairs[1::2], strict=True):
        if any(all(isfinite(read[key]) for key in branch) for branch in (one, other)):
            may_lack |= {*one, *other} - set(changes)
    for key, value in read.items():
        if not isfinite(value):
            if key not in may_lack:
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


def daily_rates(species: Species, weight_g: float, prey_energy_j_g: float) -> pd.DataFrame:
    """The joules that one fish can eat in a day, and respires, from 0 to 40 C; blank where it cannot live."""
    temperature_c = np.linspace(0, 40, 161)
    weights_g = np.full(temperature_c.shape, weight_g)
    # Neither rate depends on the body's energy density, so the prey's stands in for it.
    energy_j_g = prey_energy_j_g, prey_energy_j_g
    stanzas = Stanzas(species, weights_g, 1, temperature_c[None], *energy_j_g, waste_floor_c=WASTE_FLOOR_C)
    joules = simulate(stanzas, p=1).energy_j
    rates = {f"{term}_j": joules[term][0] for term in ("consumption", "respiration")}
    return pd.DataFrame({"temperature_c": temperature_c, **rates})
