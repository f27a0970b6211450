"""Check every run of a design before any is run, and gather what each needs."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from math import isnan, nan
from pathlib import Path

import numpy as np

from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.text import quoted, tidy_name
from piscivore.model.population import daily_survival, numbers_alive
from piscivore.model.species import Species
from piscivore.study.fb4.design import read_design
from piscivore.study.fb4.finding import other_designs, refuse_zip
from piscivore.study.fb4.inputs import (
    KINDS,
    Folder,
    Input,
    diet_weighted,
    find_file,
    in_diet_order,
    only_prey,
    sum_warnings,
)
from piscivore.study.fb4.log import is_log, log_in, read_log
from piscivore.study.fb4.runs import Run, by_problem
from piscivore.study.species import SpeciesTable, species_warnings
from piscivore.study.species_cache import FETCH, fetched_table

_FB4_FITS_TO_G = 0.0001
SPECIES_FILE = "Parameters_official.csv"
_NUTRIENT_FILES = tuple(column for column in KINDS if column.startswith(("Nit_", "Phos_")))
_BY_PREY = {column for column, kind in KINDS.items() if not kind.single} - {"Diet_File", "Mort_File"}
_WARMEST_WATER_C = 45
# A target this many times FB4's tolerance is met closely enough for p to agree.
_SMALL_TARGET_G = 1000 * _FB4_FITS_TO_G


def changing_indigestible_share(share: Input, days: range) -> list[Problem]:
    """Return a warning if the whole diet's indigestible `share` changes during these days."""
    lowest, highest = share.during(days).min(), share.during(days).max()
    if highest - lowest < 1e-9:
        return []
    what = (
        f"The diet's indigestible share runs from {lowest:.3g} to {highest:.3g}, and each day's was used. "
        "FB4 uses that of one day throughout, so its answer differs."
    )
    return [Problem(share.label, "", what, "")]


def two_causes_at_once(mortality: Input, days: range) -> list[Problem]:
    """Return a warning if two causes of death act on the same days, where FB4 leaves fewer fish."""
    if len(mortality.names) != 2:
        return []
    with np.errstate(all="ignore"):
        natural, fishing = (np.log(daily_survival(cause)) for cause in mortality.during(days).T)
        fewer = -np.expm1(-np.nansum(natural * fishing))
    if not 0 < fewer < 1:
        return []
    what = (
        "The survivals from its two causes were multiplied. FB4 also subtracts the product of their daily "
        f"rates, and so leaves {100 * fewer:.2g}% fewer fish."
    )
    return [Problem(mortality.label, "", what, "")]


def extremes_of_weight(run: Run, start_weight_g: float) -> list[Problem]:
    """Return warnings for a target too small for FB4 to fit, and for a fish that is left with no fat."""
    found = []
    if run.fit_to in ("Weight", "Consumption") and run.value < _SMALL_TARGET_G:
        found.append("FB4 meets a target only to within 0.0001 g, so for one this small its p differs.")
    if run.gills and run.gills.fat_share(start_weight_g) < 0:
        found.append(
            "Contaminant model 3 leaves a fish of this weight no fat, which was held at 0 as in FB4 v1.1.8. "
            "A column Water_Share can give it some."
        )
    return [Problem("", "", what, "") for what in found]


@dataclass(frozen=True, slots=True)
class Ready:
    """A ready run has passed its checks, and holds all that the engine needs.

    `inputs` are named by the design's columns, with their prey in the diet's order. `prey_energy_j_g` and
    `indigestible_share` are those of the whole diet.
    """

    run: Run
    species: Species
    inputs: dict[str, Input]
    prey_energy_j_g: Input
    indigestible_share: Input | None
    alive: np.ndarray | None  # per fish at the start, by day; None without mortality

    def series(self, column: str) -> np.ndarray:
        """Return the input of this design column on the run's days, as (days,) or (days, prey or causes)."""
        values = self.inputs[column].during(self.run.days)
        return values[:, 0] if KINDS[column].single else values


@dataclass(frozen=True)
class Design:
    """A design holds the checked runs of one file.

    `ready` has the runs without errors, by number, and `paths` has the files that were read.
    """

    label: str
    runs: list[Run]
    ready: dict[int, Ready]
    general_warnings: list[Problem]
    paths: set[Path]

    def errors(self) -> dict[Problem, list[int]]:
        """Return each problem that keeps runs from running, with the numbers of those runs."""
        return by_problem((run.number, run.errors) for run in self.runs)

    def warnings(self) -> dict[Problem, list[int]]:
        """Return each warning with the numbers of its runs, or with none if it is about the design."""
        general: dict[Problem, list[int]] = {warning: [] for warning in self.general_warnings}
        return general | by_problem((run.number, run.warnings) for run in self.runs)


def load_design(path: Path | str, species: Path | str | None = None) -> Design:
    """Read and check a design, a log of FB4 or the folder that holds one, and all the files that it names.

    Raises InputError only if the design or the species table cannot be read.
    """
    problems = Problems()
    path = Path(path)
    if os.path.isdir(path):  # noqa: PTH112
        folder, path = path, log_in(path)
        if others := other_designs(folder, read=path):
            problems.warn(path.name, "", "Only the runs of this log were read.", others.strip())
    refuse_zip(path)
    runs = read_log(path, problems) if is_log(path) else read_design(path, problems)
    table = Path(species) if species else _species_file(path.parent, runs, problems)
    checker = _Checker(path.name, SpeciesTable(table), Folder(path.parent))
    ready = {}
    number_above = nan
    for run in runs:
        prepared, number_above = checker.prepare(run, number_above)
        if prepared:
            ready[run.number] = prepared
    paths = checker.folder.paths | {file.resolve() for file in (path, table) if file}
    return Design(path.name, runs, ready, problems.warnings, paths)


def _species_file(folder: Path, runs: list[Run], problems: Problems) -> Path | None:
    """Return the path of the species table in the folder, or else of FB4's published one.

    The result is None if the folder has none and every run names its species, so that the species at hand
    serve. Raises InputError if a run gives a row number and there is no table.
    """
    path = find_file(folder, SPECIES_FILE)
    if path.exists():
        return path
    if all(isnan(run.species_number) for run in runs):
        return None
    what = "The design's folder has no species table for Species_Num to point into."
    if fetched := fetched_table():
        problems.warn(SPECIES_FILE, "", what, "FB4's published table was used; --species names another.")
        return fetched
    fix = f"Copy your table there, name it with --species, or get FB4's with {FETCH}."
    raise InputError(Problem(SPECIES_FILE, "", what, fix))


class _Checker:
    """A checker prepares a design's runs, working only once on each species and file that they share."""

    def __init__(self, label: str, table: SpeciesTable, folder: Folder) -> None:
        """Start with nothing remembered. `label` is the design's name in messages."""
        self.folder = folder
        self._label = label
        self._table = table
        self._species_for = cache(self._find_species)
        self._in_diet_order = cache(in_diet_order)
        self._weighted = cache(diet_weighted)
        self._only_prey = cache(only_prey)
        self._sum_warnings = cache(sum_warnings)
        self._alive = cache(_alive)
        self._too_warm = cache(_too_warm)
        self._changing_share = cache(changing_indigestible_share)
        self._two_causes = cache(two_causes_at_once)

    def prepare(self, run: Run, number_above: float) -> tuple[Ready | None, float]:
        """Return the run made ready (None if it has errors), and the number of fish alive at its end.

        Its errors and warnings are added to `run`. `number_above` is the final number of the run above.
        """
        species = self._species(run)
        inputs = self._inputs(run, species)
        if run.takes_number_from_above:
            run.start_number = number_above
            if isnan(number_above):
                run.errors.append(
                    self._problem("N_indiv", "The run above has no final number.", "Mend that run.")
                )
        alive = None
        surviving = nan if run.has_mortality else 1.0
        if "Mort_File" in inputs and run.days:
            alive = self._alive(inputs["Mort_File"], run.days)
            surviving = alive[-1]
            run.warnings += self._two_causes(inputs["Mort_File"], run.days)
        if species is None or run.errors:
            return None, run.start_number * surviving
        diet = inputs["Diet_File"]
        indigestible = inputs.get("Indigest_Prey_File")
        run.warnings += self._sum_warnings(diet, run.days) + self._too_warm(inputs["T_File"])
        energy = self._weighted(inputs["Prey_E_File"], diet)
        if indigestible:
            indigestible = self._weighted(indigestible, diet)
            run.warnings += self._changing_share(indigestible, run.days)
        return Ready(run, species, inputs, energy, indigestible, alive), run.start_number * surviving

    def _species(self, run: Run) -> Species | None:
        """Return the run's species, or None if it has no usable one, and add any problems to the run."""
        number = 0 if isnan(run.species_number) else int(run.species_number)
        if not number and not run.species_name:
            return None
        oxycal = None if isnan(run.oxycal) else run.oxycal
        try:
            species, warnings = self._species_for(number, run.species_name, run.overrides, oxycal)
        except InputError as error:
            run.errors += error.problems
            return None
        run.warnings += warnings
        return species

    def _find_species(
        self, number: int, name: str, overrides: tuple[tuple[str, float], ...], oxycal: float | None
    ) -> tuple[Species, list[Problem]]:
        """Return the species of this row `number` (or of this `name`, if it is 0), overridden, and its
        warnings.
        """
        species = self._table.species(number or name, dict(overrides))
        if oxycal and "oxycal" not in dict(overrides):
            species = replace(species, oxycal=oxycal)
        warnings = species_warnings(species)
        if name and tidy_name(name) != tidy_name(species.name):
            what = f"It says {quoted(name)}, but Species_Num {number} is '{species.name}', which is used."
            warnings.append(self._problem("Species_txt", what, "Make the number and the name agree."))
        return species, warnings

    def _inputs(self, run: Run, species: Species | None) -> dict[str, Input]:
        """Return the sound inputs that the run needs, by design column, and add any problems to the run."""
        inputs: dict[str, Input] = {}
        for column in self._needed(run, species):
            try:
                if column not in run.files:
                    raise InputError(self._problem(column, "No file is named.", "This run needs one."))
                found = self.folder.input(column, run.files[column])
                if column in _BY_PREY:
                    found = self._matched(run, found, inputs)
                if run.days:
                    found.check(run.days)
            except InputError as error:
                run.errors += error.problems
            else:
                inputs[column] = found
                run.warnings += found.warnings
        return inputs

    def _matched(self, run: Run, table: Input, inputs: dict[str, Input]) -> Input:
        """Return a table by prey with its columns in the order of the run's diet.

        If the run names no diet and the table has one prey, a diet of that prey is added to `inputs`.
        """
        if "Diet_File" not in inputs and "Diet_File" not in run.files:
            if len(table.names) > 1:
                raise InputError(self._problem("Diet_File", "No file is named.", "Several prey need a diet."))
            inputs["Diet_File"] = self._only_prey(table)
        return self._in_diet_order(table, inputs["Diet_File"]) if "Diet_File" in inputs else table

    def _needed(self, run: Run, species: Species | None) -> Iterator[str]:
        """Yield the design columns whose files this run needs, with the diet first."""
        yield from (column for column in ("Diet_File", "fit.to.value") if column in run.files)
        yield from ("T_File", "Prey_E_File")
        if species and species.egeq == 3:
            yield "Indigest_Prey_File"
        if species and self._takes_energy_file(run, species):
            yield "Pred_E_File"
        if run.has_mortality:
            yield "Mort_File"
        if run.spawns:
            yield "Reprod_File"
        if run.has_nutrients:
            yield from _NUTRIENT_FILES
        if run.contaminant_model:
            yield "Contam_Prey_C_File"
            yield "Contam_TE_File" if run.contaminant_model == 1 else "Contam_assim_File"

    def _takes_energy_file(self, run: Run, species: Species) -> bool:
        """Return whether the predator's energy density is read from a file, and warn of a named file that is
        not.

        An override of ED comes first, then the file, then the species table's ED.
        """
        named = "Pred_E_File" in run.files
        overridden = any(name == "ed" for name, _ in run.overrides)
        if species.prededeq == 1 and not overridden:
            return named or not species.ed > 0
        if named:
            source = "Override_ED" if overridden else "the species' equation of weight (PREDEDEQ 2 or 3)"
            what = f"The file was not used: the predator's energy density comes from {source}."
            fix = "To use it, " + ("remove that" if overridden else "write 1 in a column Override_PREDEDEQ")
            run.warnings.append(
                self._problem("Pred_E_File", what, f"{fix}; otherwise write NA for the file.")
            )
        return False

    def _problem(self, column: str, what: str, fix: str) -> Problem:
        """Return a problem that lies in this column of the design."""
        return Problem(self._label, f"column '{column}'", what, fix)


def _alive(mortality: Input, days: range) -> np.ndarray:
    """Return the share of the starting fish still alive on each of these days and after the last."""
    return numbers_alive(1.0, np.prod([daily_survival(cause) for cause in mortality.during(days).T], axis=0))


def _too_warm(temperature: Input) -> list[Problem]:
    """Return a warning if the temperatures are too high to be in degrees C."""
    warmest = temperature.values.max()
    if warmest > _WARMEST_WATER_C:
        what = f"The temperature reaches {warmest:g}."
        return [Problem(temperature.label, "", what, "It must be in degrees C.")]
    return []
