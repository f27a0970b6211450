"""Species parameters by name: the ones we ship, the user's copy of FB4's table, or a table of their own."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from math import isfinite, nan
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from piscivore.files.problems import InputError, Problem, Problems, did_you_mean, first_few
from piscivore.files.raw_cells.numbers import read_numbers
from piscivore.files.raw_cells.reader import read_sheet
from piscivore.files.raw_cells.text import (
    Sheet,
    as_text,
    header_key,
    is_missing_name,
    tidy_name,
)
from piscivore.model.budget import simulate
from piscivore.model.species import EQUATIONS, PARAMETERS, Species, for_young
from piscivore.model.stanzas import WASTE_FLOOR_C, Stanzas
from piscivore.shipped import DATA
from piscivore.study.species_cache import FETCH, fetched_table
from piscivore.study.taxonomy import RANKS, Taxon, place_in_table, taxon_misspelt, taxon_named, taxon_of_row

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

SETTINGS = (*EQUATIONS, *PARAMETERS)
_STAGE = re.compile(r"\(.*| (age \d|adult)$")
_BORROWING = re.compile(r"(?P<fish>[^()]+?) +(?:as +(?P<row>.+)|\(as +(?P<bracketed>.+)\))", re.IGNORECASE)
_FOR_TINY_FISH = re.compile(r"\(\d g\)")
_MOST_RELATIVES_NAMED = 5
_MISSPELT_RATIO = 0.85
BORROWING_MEANS = (
    "Borrowing a row takes your fish to feed, breathe and respond to temperature as that fish does, while "
    "the sizes, growth and water stay yours."
)
_ABOVE_ZERO = ("ca", "ra", "ed", "oxycal")
_INSTEAD = dict.fromkeys(("act", "bact"), "Its activity multiplier is exp(RTO x speed): override RTO.") | {
    "ed": "Only PREDEDEQ 1 reads it, so override that with 1 too (in a design, the column Override_PREDEDEQ)."
}
_SHARES = ("sda", "fa", "ua")

Fault = tuple[str, str]
"""What is wrong, and how to mend it."""


def species_warnings(species: Species) -> list[Problem]:
    """Return a warning for each thing that is suspect or blank in parameters that can be run."""
    doubts = [Problem(species.name, "", what, fix) for what, fix in _doubts(species)]
    return doubts + blank_parameters(species)


def branches(species: Species) -> dict[str, list[str]]:
    """Return the parameters that only some days read, under words that say when they are read.

    The entries come in pairs, one for each side of a temperature or a weight.
    """
    found: dict[str, list[str]] = {}
    if species.swims and np.all(species.rtl > 0):
        found |= {"in water up to RTL": ["act", "bact"], "in water above RTL": ["rk1", "rk5"]}
    if species.prededeq == 2:
        found |= {"below its Cutoff": ["alpha1", "beta1"], "from its Cutoff up": ["alpha2", "beta2"]}
    return found


def blank_parameters(species: Species) -> list[Problem]:
    """Return a warning for blank parameters that stop only the runs which reach them."""
    found = []
    for when, names in branches(species).items():
        blank = [name for name in names if np.isnan(getattr(species, name)).any()]
        if blank:
            found.append(
                Problem(species.name, "", f"It has no {_listed(blank)}, so it cannot run {when}.", "")
            )
    return found


def _listed(names: list[str]) -> str:
    """Return the names in capitals as a list in words, such as "CA, CB and CQ"."""
    *others, last = (name.upper() for name in names)
    return f"{', '.join(others)} and {last}" if others else last


def _idle_parameters(species: Species) -> list[str]:
    """Return the parameters that have a value but that the species' equations do not read.

    0 and 1 do not count as values, since tables fill their gaps with them.
    """
    if any(name in EQUATIONS for name, _ in species.overrides):
        return []  # the user has put other equations in their place
    unread = [name for name in PARAMETERS if name not in (*species.parameters(), "ed")]
    return [name for name in unread if not np.isin(np.nan_to_num(getattr(species, name)), (0, 1)).all()]


def _doubts(species: Species) -> Iterator[Fault]:
    """Yield each doubt about the values of the parameters, with what to do about it."""
    if species.req == 2 and np.any((species.act <= 0) | (species.rtm <= 0)):
        yield (
            "With REQ 2 and an ACT or RTM of 0, the fish spends nothing on respiration.",
            "Check whether the row was meant for REQ 1.",
        )
    for letter, equation, slope in (("C", species.ceq, species.cq), ("R", species.req, species.rq)):
        if equation == 1 and np.any(slope > _STEEPEST_PER_C):
            yield (
                f"Its {letter}Q looks like a Q10, but {letter}EQ 1 takes it as an exponent, which gives "
                "impossible rates.",
                _SOURCE,
            )
    idle = _idle_parameters(species)
    if idle:
        fix = "Check the numbers of its equations."
        if species.req == 1 and {"act", "bact", "rk1", "rk4", "rk5"} & set(idle):
            fix = "With REQ 1 the activity multiplier is exp(RTO x speed); ACT sets the speed only up to RTL."
            if not species.swims:
                fix = f"RTO is 0, so swimming costs nothing. {fix}"
        verb = "have" if len(idle) > 1 else "has"
        yield f"{_listed(idle)} {verb} no effect with this species' equations.", fix
    for values, what, fix in _DOUBTFUL_ROWS:
        if all(np.all(getattr(species, name) == value) for name, value in values.items()):
            yield what, fix


class _Row(NamedTuple):
    """A named row of a species table."""

    table: "SpeciesTable"
    number: int
    name: str


class SpeciesTable:
    """A table in the layout of FB4's Parameters_official.csv. Its rows count from 1.

    It may also have a column for each species. Without a path it is the shipped one, and a name that it
    lacks is looked up in the fetched table of FB4.
    """

    def __init__(self, path: Path | str | None = None, label: str = "") -> None:
        """Read the table at `path`, or the shipped one. Messages call it `label`, or by its file name."""
        self.label = label or ("Piscivore's species table" if path is None else Path(path).name)
        self._is_shipped = path is None
        sheet = _read_species_sheet(Path(path or DATA / "species.csv"), self.label)
        position: dict[str, int] = {}
        for index, heading in enumerate(sheet.header):
            position.setdefault(header_key(heading), index)
        missing = [key for key in ("species", *EQUATIONS) if key not in position]
        if missing:
            what = f"This is not a species table: it has no column '{missing[0].upper()}'."
            raise self._error("", what, "Use the layout of FB4's Parameters_official.csv.")
        self._columns = {key: sheet.columns[index] for key, index in position.items()}
        self.names = [as_text(cell) for cell in self._columns["species"]]
        # A cell that is no number is NaN here, and a problem only if a species in use needs it.
        self._numbers = {
            key: read_numbers(sheet, position[key], Problems()) for key in SETTINGS if key in position
        }

    def text(self, row: int, heading: str) -> str:
        """Return a cell as it is written, or an empty text for NA and where there is no such column."""
        column = self._columns.get(header_key(heading))
        return "" if column is None or is_missing_name(column[row - 1]) else as_text(column[row - 1])

    def row_of(self, name: str | int) -> int:
        """Return the number of the row with this name or number, or raise InputError if there is none."""
        if isinstance(name, str):
            return self._search(name, [self])[1]
        if 1 <= name <= len(self.names) and self.names[name - 1]:
            return name
        last = max((row for row, name in enumerate(self.names, 1) if name), default=0)
        raise self._error("", f"There is no species in row {name}.", f"The rows run from 1 to {last}.")

    def locate(self, name: str | int) -> tuple["SpeciesTable", int]:
        """Return the table and the row that a name or number means, which may be in FB4's fetched table."""
        if isinstance(name, str) and self._is_shipped and tidy_name(name) not in self.names:
            return self._search(name, [self, *fetched_tables()])
        return self, self.row_of(name)

    def _search(self, name: str, tables: list["SpeciesTable"]) -> tuple["SpeciesTable", int]:
        """Return the table among `tables`, and the row, that a name means; or raise InputError.

        The name is tried as written, then without its punctuation, then as a fish without its life stage.
        """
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
        known = [
            _Row(table, row, text) for table in tables for row, text in enumerate(table.names, 1) if text
        ]
        stages = [row for row in known if header_key(fish_name(row.name)) == header_key(name)]
        if len(stages) == 1:
            table, number, row_name = stages[0]
            if not for_young(row_name, table.text(number, "LifeStage")):
                return table, number
        more = ""
        if self._is_shipped and len(tables) == 1:
            more = f" For the 105 models of Fish Bioenergetics 4, run {FETCH} once."
        if stages:
            fix = f"Choose {' or '.join(repr(row.name) for row in stages)}.{more}"
            taxon = taxon_named(name)
            if taxon and all(for_young(row.name, row.table.text(row.number, "LifeStage")) for row in stages):
                fix += f" There is no row for its adults. {_how_to_borrow(name, taxon, tables)}"
            raise self._error("", f"'{name}' does not say which life stage.", fix)
        fix = instead_of(name, tables)
        choices = f"Choose from: {first_few(sorted(row.name for row in known))}."
        if not self._is_shipped and not fix.endswith("?"):
            at_hand = instead_of(name)
            fix = f"{choices} Outside this table: {at_hand}" if at_hand else choices
        elif not fix and len(tables) == 1:
            fix = choices
        elif not fix:
            fix = (
                "`piscivore species WORD` searches those at hand. To borrow the row of a similar fish, give "
                f'the species as "{name} as ROW". {BORROWING_MEANS}'
            )
        # A row of its own in FB4's table would be better than any that can be borrowed.
        parts = (fix, more) if fix.endswith("?") else (more, fix)
        raise self._error("", f"There is no species '{name}'.", " ".join(map(str.strip, parts)).strip())

    def species(self, name: str | int, overrides: Mapping[str, float] | None = None) -> Species:
        """Return one row's parameters with the `overrides` in place. Raises InputError if they cannot run.

        A name such as "sauger as Walleye (adult)" gives that row under the name of the first fish.
        """
        if isinstance(name, str) and tidy_name(name) not in map(tidy_name, self.names):
            fish, lender = borrowing(name)
            if lender:
                lent = self.species(lender, overrides)
                return replace(lent, name=f"{fish} (as {lent.name})")
        table, row = self.locate(name)
        if table is not self:
            return table.species(row, overrides)
        place = f"species {row} ({self.names[row - 1]})"
        changes = {key.strip().lower(): float(value) for key, value in (overrides or {}).items()}
        unknown = [key for key in changes if key not in SETTINGS]
        if unknown:
            raise self._errors(
                place, [(f"'{key}' is not a parameter.", did_you_mean(key, SETTINGS)) for key in unknown]
            )
        values: dict[str, Any] = {key: float(column[row - 1]) for key, column in self._numbers.items()}
        values |= changes
        faults = list(_equation_faults(values))
        if faults:
            raise self._errors(place, faults)
        values |= {choice: int(values[choice]) for choice in EQUATIONS}
        source, stage = self.text(row, "Source"), self.text(row, "LifeStage")
        species = Species(name=self.names[row - 1], source=source, life_stage=stage, **values)
        faults = [*_parameter_faults(species, changes), *_shape_faults(species)]
        if faults:
            raise self._errors(place, faults)
        return replace(species, overrides=tuple(changes.items()))

    def _error(self, place: str, what: str, fix: str) -> InputError:
        """Return an InputError for one fault at this place in the table."""
        return self._errors(place, [(what, fix)])

    def _errors(self, place: str, faults: list[Fault]) -> InputError:
        """Return one InputError for all these faults at this place in the table."""
        return InputError(*(Problem(self.label, place, what, fix) for what, fix in faults))


def _read_species_sheet(path: Path, label: str) -> Sheet:
    """Return a species table's cells with a row for each species, whichever way the file runs."""
    # Its notes come in any code page, and no number depends on them: the reader's warnings are dropped.
    read = partial(read_sheet, path, Problems(), label=label, recognise=SETTINGS.__contains__)
    sheet = read(keep_blank_rows=True)
    if set(EQUATIONS) <= set(map(header_key, sheet.header)) or not _runs_down(sheet):
        return sheet
    sheet = read(turned=True)
    if "species" in map(header_key, sheet.header):
        return sheet
    # Without that heading, the names are in the file's first row that has no blank.
    names = next((index for index, cells in enumerate(sheet.columns) if all(cells)), 0)
    return replace(sheet, header=(*sheet.header[:names], "Species", *sheet.header[names + 1 :]))


def _runs_down(sheet: Sheet) -> bool:
    """Return whether the parameters are named in the first column, with a column for each species."""
    return sum(header_key(as_text(cell)) in SETTINGS for cell in sheet.columns[0]) > len(EQUATIONS)


def fish_name(name: str) -> str:
    """Return the name of a row without its life stage."""
    return tidy_name(_STAGE.sub("", name)) or tidy_name(name)


def borrowing(name: str) -> tuple[str, str | None]:
    """Return the fish that a name means and the row that it borrows, which is None for an ordinary name.

    Examples
    --------
    >>> borrowing("sauger as Walleye (adult)"), borrowing("sauger (as Zander)"), borrowing("sauger")
    (('sauger', 'Walleye (adult)'), ('sauger', 'Zander'), ('sauger', None))
    """
    parts = _BORROWING.fullmatch(name.strip())
    return (parts["fish"], parts["row"] or parts["bracketed"]) if parts else (name, None)


class Relative(NamedTuple):
    """A row that can be run, its fish, and the lowest rank that this shares with another fish, if any."""

    species: Species
    taxon: Taxon
    rank: str | None

    @property
    def is_for_young(self) -> bool:
        """Return whether the row is confined to young or tiny fish."""
        return self.species.is_for_young or bool(_FOR_TINY_FISH.search(self.species.name))

    @property
    def has_caution(self) -> bool:
        """Return whether anything is suspect or blank in the row."""
        return bool(species_warnings(self.species))


def relatives(taxon: Taxon, tables: list[SpeciesTable] | None = None) -> list[Relative]:
    """Return the rows of a fish and of its relatives, the nearest first, then those of other piscivores.

    Within a rank, rows without a caution come first, and then those of fish that feed as this one does.
    `tables` are those at hand unless given.
    """
    found = []
    for table in tables or [SpeciesTable(), *fetched_tables()]:
        for number, name in enumerate(table.names, 1):
            other = taxon_of_row(name) or taxon_named(table.text(number, "Sci_Name"))
            if other and (taxon.shared_rank(other) or other.kind == taxon.kind == "piscivore"):
                with suppress(InputError):
                    found.append(Relative(table.species(number), other, taxon.shared_rank(other)))
    return sorted(
        found,
        key=lambda relative: (
            (*RANKS, None).index(relative.rank),
            relative.has_caution,
            relative.taxon.kind != taxon.kind,
            place_in_table(relative.taxon),
        ),
    )


def instead_of(name: str, tables: list[SpeciesTable] | None = None) -> str:
    """Return sentences on the rows that could serve for a name which has none, or "" if it is unknown.

    `tables` are those at hand unless given.
    """
    tables = tables or [SpeciesTable(), *fetched_tables()]
    rows = [row for table in tables for row in table.names if row]
    taxon = taxon_named(name)
    if taxon is None:
        starting_so = [row for row in rows if row.lower().startswith(f"{name.lower()} ")]
        if starting_so:
            return _did_you_mean_rows(starting_so)
    meant = taxon or taxon_misspelt(name)
    if meant is None:
        near = get_close_matches(tidy_name(name), map(tidy_name, rows), n=1, cutoff=_MISSPELT_RATIO)
        return _did_you_mean_rows([row for row in rows if tidy_name(row) in near]) if near else ""
    own = [row for row in rows if (other := taxon_of_row(row)) and meant.shared_rank(other) == "species"]
    if own:
        near = get_close_matches(tidy_name(name), map(tidy_name, own), n=1, cutoff=_MISSPELT_RATIO)
        return _did_you_mean_rows([row for row in own if tidy_name(row) in near] or own)
    if taxon is None:
        return f"Did you mean {meant.name}? It has no row either. {_how_to_borrow(meant.name, meant, tables)}"
    return _how_to_borrow(name, taxon, tables)


def _did_you_mean_rows(rows: list[str]) -> str:
    """Return the question whether one of these rows was meant."""
    return f"Did you mean {' or '.join(map(repr, rows[:_MOST_RELATIVES_NAMED]))}?"


def _how_to_borrow(name: str, taxon: Taxon, tables: list[SpeciesTable]) -> str:
    """Return sentences that list the nearest rows for grown fish, and say how to borrow one."""
    one_of_each: dict[str, Relative] = {}
    for relative in relatives(taxon, tables):
        if not relative.is_for_young:
            # Beyond its own family, one fish of each family is enough.
            is_near = relative.rank in RANKS[:-1]
            one_of_each.setdefault(relative.taxon.name if is_near else relative.taxon.family, relative)
    related = [relative for relative in one_of_each.values() if relative.rank][:_MOST_RELATIVES_NAMED]
    if not related:
        unrelated = [repr(relative.species.name) for relative in one_of_each.values()][:_MOST_RELATIVES_NAMED]
        examples = f" Unrelated fish that eat fish include {', '.join(unrelated)}." if unrelated else ""
        return (
            f"No row at hand is of a grown fish of its order, {taxon.order}. You may borrow that of a fish "
            f'of similar habits and temperatures, by giving the species as "{name} as ROW".{examples} '
            f"{BORROWING_MEANS}"
        )
    ranks = []
    for rank, group in zip(RANKS, (taxon.name, taxon.genus, taxon.family, taxon.order), strict=True):
        rows = [repr(relative.species.name) for relative in related if relative.rank == rank]
        if rows:
            ranks.append(f"in its {rank} ({group}), {', '.join(rows)}")
    return (
        f"The nearest relatives with a row are: {'; '.join(ranks)}. {BORROWING_MEANS} To borrow one and keep "
        f'your fish\'s name, give the species as "{name} as {related[0].species.name}".'
    )


def stand_in(
    species: Species, has_body_energy: bool, tables: list[SpeciesTable] | None = None
) -> Species | None:
    """Return the nearest other row that could serve for the same fish, or None if there is none.

    It is of the fish's family, or of its order if `species` is itself borrowed. It has other parameters, no
    caution, and an energy density unless the study `has_body_energy`. `tables` default to those at hand.
    """
    taxon = taxon_of_row(species.name)
    if taxon is None:
        return None
    ranks = RANKS if borrowing(species.name)[1] else RANKS[:-1]
    for relative in relatives(taxon, tables):
        other = relative.species
        if (
            relative.rank in ranks
            and (species.is_for_young or not relative.is_for_young)
            and (has_body_energy or has_own_energy(other))
            and (other.ca, other.ra, other.rq) != (species.ca, species.ra, species.rq)
            and not relative.has_caution
        ):
            return other
    return None


def has_own_energy(species: Species) -> bool:
    """Return whether a row gives the energy density of the fish's body."""
    return species.prededeq != 1 or bool(species.ed > 0)


def fetched_tables() -> list[SpeciesTable]:
    """Return a list that holds FB4's table if the user has fetched it, and is empty otherwise."""
    path = fetched_table()
    return [SpeciesTable(path, "FB4's species table")] if path else []


def find_species(
    name: str | int, table: Path | str | None = None, overrides: Mapping[str, float] | None = None
) -> Species:
    """Return the parameters of a species.

    Parameters
    ----------
    name : str or int
        A name that `piscivore species` lists, or one in your own `table`. A number is a row of the table,
        from 1; without a `table`, it is a row of Piscivore's own. A fish that has no row may borrow one,
        as in "spotted bass as largemouth bass".
    table : str or Path, optional
        Your own table, in the layout of FB4's Parameters_official.csv.
    overrides : mapping, optional
        Single parameters to change, such as {"ca": 0.35}. They are recorded in the result.

    Returns
    -------
    Species
        The parameters, in the units of Fish Bioenergetics 4 (Deslauriers et al. 2017).

    Raises
    ------
    InputError
        If there is no such species, or its parameters cannot be run.

    Examples
    --------
    >>> find_species("largemouth bass", overrides={"ca": 0.35}).overrides
    (('ca', 0.35),)
    """
    return SpeciesTable(table).species(name, overrides)


def species_table_text(species: Iterable[str | int | Species]) -> str:
    """Return a species table of these rows alone, as CSV, for a study to keep beside it."""
    rows = []
    for given in species:
        found = given if isinstance(given, Species) else find_species(given)
        about = {"Species": found.name, "LifeStage": found.life_stage, "Source": found.source}
        rows.append(about | {key.upper(): getattr(found, key) for key in SETTINGS})
    table = pd.DataFrame(rows).drop_duplicates().dropna(axis="columns", how="all")
    return table.to_csv(index=False, lineterminator="\n")


def species_at_hand(word: str = "") -> pd.DataFrame:
    """Return the shipped and fetched species whose names, family or life stage hold every word given.

    The columns are `name`, `scientific_name`, `life_stage`, `source`, `shipped` and `cautions`.
    """
    shipped = SpeciesTable()
    rows = []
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
    """Yield a sentence for each thing to know before using a row, or for why it cannot be used."""
    try:
        species = table.species(row)
    except InputError as error:
        yield error.problems[0].what
        return
    yield from (warning.what for warning in species_warnings(species))
    if not has_own_energy(species):
        cell = table.text(row, "ED")
        hint = f" (the table says: {cell})" if cell else ""
        yield f"It has no energy density of its own, so you must give one{hint}."


def _equation_faults(values: Mapping[str, float]) -> Iterator[Fault]:
    """Yield a fault for each choice of equation among a row's `values` that is missing or unknown."""
    for choice, numbers in EQUATIONS.items():
        value = values.get(choice, nan)
        if value not in numbers:
            found = f"is {value:g}" if isfinite(value) else "is missing, so this species cannot run"
            yield (
                f"{choice.upper()} {found}.",
                f"Give an equation from 1 to {max(numbers)} and its parameters.",
            )


def _parameter_faults(species: Species, changes: Mapping[str, float]) -> Iterator[Fault]:
    """Yield a fault for each needed parameter that is blank or out of range, and each idle override."""
    read = species.parameters()
    for key in changes:
        if key not in read and key not in EQUATIONS:
            what = f"Overriding {key.upper()} would change nothing: this species' equations do not use it."
            yield what, _INSTEAD.get(key, "Remove it.")
    # FB4 takes ED from a file; the table's cell is a hint, and may hold text.
    may_lack = {"ed"} - set(changes)
    # A run may never reach one of a pair of branches, so one whole branch is enough.
    sides = list(branches(species).values())
    for lower, upper in zip(sides[::2], sides[1::2], strict=True):
        if any(all(isfinite(read[key]) for key in side) for side in (lower, upper)):
            may_lack |= {*lower, *upper} - set(changes)
    for key, value in read.items():
        if not isfinite(value):
            if key not in may_lack:
                yield f"{key.upper()} is not a number, and its equation needs it.", "Fill it in."
        elif key in _ABOVE_ZERO and value <= 0 and (key != "ed" or key in changes):
            yield f"{key.upper()} is {value:g}.", "It must be above 0."
        elif key in _SHARES and value < 0:
            yield f"{key.upper()} is {value:g}.", "It cannot be negative."


def _shape_faults(species: Species) -> Iterator[Fault]:
    """Yield a fault for each temperature curve that these parameters leave undefined."""
    if species.ceq == 2 and (species.cq <= 1 or species.cto >= species.ctm):
        yield "Consumption equation 2 is undefined.", "CQ must be above 1, and CTO below CTM."
    if species.ceq == 3 and (
        species.cq == species.cto
        or species.ctm == species.ctl
        or any(k <= 0 or k >= 1 for k in (species.ck1, species.ck4))
    ):
        yield (
            "Consumption equation 3 is undefined.",
            "CK1 and CK4 must lie between 0 and 1; CQ must differ from CTO, and CTM from CTL.",
        )
    if species.req == 2 and species.rtm > 0 and (species.rq <= 1 or species.rto >= species.rtm):
        yield "Respiration equation 2 is undefined.", "RQ must be above 1, and RTO below RTM."


def daily_rates(species: Species, weight_g: float, prey_energy_j_g: float) -> pd.DataFrame:
    """Return the joules that one fish can eat, and respires, in a day at temperatures from 0 to 40 C.

    The columns are `temperature_c`, `consumption_j` and `respiration_j`; NaN is where it cannot live.
    """
    temperature_c = np.linspace(0, 40, 161)
    weights_g = np.full(temperature_c.shape, weight_g)
    # Neither rate depends on the body's energy density, so the prey's stands in for it.
    energy_j_g = prey_energy_j_g, prey_energy_j_g
    stanzas = Stanzas(species, weights_g, 1, temperature_c[None], *energy_j_g, waste_floor_c=WASTE_FLOOR_C)
    joules = simulate(stanzas, p=1).energy_j
    rates = {f"{term}_j": joules[term][0] for term in ("consumption", "respiration")}
    return pd.DataFrame({"temperature_c": temperature_c, **rates})
