"""FB4's log as a design: each row holds a run's settings, its files and its results."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path
from typing import get_args

import numpy as np

from piscivore.files.limits import MAX_TABLE_BYTES
from piscivore.files.problems import Problem, Problems
from piscivore.files.raw_cells.cells import Sheet
from piscivore.files.raw_cells.numbers import is_number
from piscivore.files.raw_cells.text import decode, header_key, is_file, read_bytes, refusal
from piscivore.study.fb4.design import runs_in
from piscivore.study.fb4.design_cells import DesignCells
from piscivore.study.fb4.runs import FitTo, Run
from piscivore.study.fb4.window import FILES

_NUTRIENTS = {
    f"{element}_{theirs}_File": f"{element}_{ours}_File"
    for element in ("Phos", "Nit")
    for theirs, ours in (("Ae", "Ae"), ("Conc_Pred", "Co_Pred"), ("Conc_Prey", "Co_Prey"))
}
# The parts of a row in FB4's order: its heading for each cell, and a design's or the summary's.
_SETTINGS = ("Initial_W", "fit.to", "fit.to.value", "First_day", "Last_day", "N_indiv", "Oxycal")
_RESULTS = {
    "p-value": "p",
    "Total consumption (g)": "consumption_g",
    "Final weight (g)": "final_weight_g",
    "Pop Number": "final_number",
    "Pop Biomass (g)": "",
    "Cum. Cons. Pop. (g)": "population_consumption_g",
    "Pred. Contam. Conc. (ug/g)": "contaminant_ug_g",
}
_INPUTS = {
    "T_File": "T_File",
    "Diet_prop_File": "Diet_File",
    "Prey_E_File": "Prey_E_File",
    "EGEQ": "",
    "Indigestible_Prey": "Indigest_Prey_File",
    "PREDEDEQ": "",
    "Predator_ED": "Pred_E_File",
    "calc.pop_mort": "calc.pop_mort",
    "Mortality_File": "Mort_File",
    "calc.spawn": "calc.spawn",
    "Reproduction_File": "Reprod_File",
    "calc.contaminant": "calc.contaminant",
    "Prey_conc_File": "Contam_Prey_C_File",
    "Contam_assim_File": "Contam_assim_File",
    "Contam_trans_eff_File": "Contam_TE_File",
    "Init_Pred-conc": "Init_pred_conc",
    "Contam_EQ": "contam_eq",
    "calc.nut": "calc.nut",
}
_LAST = ("Save_Daily_Output", "Daily_Output_File", "Use_Thermoregulation", "Thermoregulation_Temp")
_COLUMNS = {name: name for name in ("Species_Num", "Species_txt", "Run_Name", *_SETTINGS, *_LAST)}
_COLUMNS |= _INPUTS | _NUTRIENTS
# The log rounds to three decimals, and FB4 fits p less closely than it prints it.
_ROUNDING, _AGREEMENT = 0.0005, 0.001


def is_log(path: Path) -> bool:
    try:
        with path.open("rb") if is_file(path) else io.BytesIO() as file:
            return b"Diet_prop_File" in file.read(4096).replace(b"\0", b"")
    except OSError:
        return False


def read_log(path: Path, problems: Problems) -> list[Run]:
    """The logged runs, each with the results that FB4 gave."""
    text = decode(read_bytes(path, path.name, MAX_TABLE_BYTES), path.name, problems)
    separator = max(",;\t", key=text[:300].count)
    try:
        rows = dict(_rows(csv.reader(io.StringIO(text), delimiter=separator)))
    except csv.Error:
        raise refusal(path.name, "A quotation mark is never closed.", "Remove it.") from None
    if not rows:
        raise refusal(path.name, "The log holds no runs.", "Run one in FB4, or name a design.")

    def sheet(columns: dict[str, str]) -> Sheet:
        kept = {header_key(theirs): ours for theirs, ours in columns.items() if ours}
        cells = tuple([row.get(key, "") for row in rows.values()] for key in kept)
        return Sheet(path.name, tuple(kept.values()), cells, list(rows), separator)

    runs = runs_in(sheet(_COLUMNS), problems)
    results = DesignCells(sheet(_RESULTS), problems)
    logged = {name: results.unchecked_numbers(name) for name in results.sheet.header}
    for at, (run, row) in enumerate(zip(runs, rows.values(), strict=True)):
        run.logged = {name: float(values[at]) for name, values in logged.items()}
        if run.fit_to in ("Weight", "Consumption") and run.logged["p"] in (0, 5):
            run.logged = dict.fromkeys(logged, np.nan)  # FB4 found no p, and logged stand-ins
        if run.fit_to == "Ration":
            run.value /= 100  # the log has it 100 times too large
        if run.has_nutrients:
            run.files = {column: FILES[column] for column in _NUTRIENTS.values()} | run.files
        if row.get("values_from") == "User input":
            run.daily_file = ""  # the window showed its days
    return runs


def disagreement(run: Run, answers: dict[str, float]) -> Problem | None:
    """How our answers differ from those that were logged, if they do."""
    if np.isnan(answers["consumption_g"]):
        differences = ["FB4 had an answer"] * bool(np.isfinite(run.logged["consumption_g"]))
    else:
        differences = [
            f"{name} is {answers[name]:.6g} here and {logged:.6g} there"
            for name, logged in run.logged.items()
            if abs(answers[name] - logged) > _ROUNDING + _AGREEMENT * abs(logged)
        ]
    what = f"This differs from the log: {'; '.join(differences[:3])}."
    fix = "The input files or the species table may have changed since it was written."
    return Problem("", "", what, fix) if differences else None


def _rows(lines: Iterator[list[str]]) -> Iterator[tuple[int, dict[str, str]]]:
    """Each run's cells by heading. FB4 writes a header now and then, and not whenever its columns change."""
    header: list[str] = []
    for number, line in enumerate(lines, 1):
        cells = [cell.strip() for cell in line]
        while cells and not cells[-1]:
            cells.pop()
        if "Diet_prop_File" in cells:
            header = cells
        elif cells:
            headings = header if len(header) == len(cells) else _headings(cells) or header
            row = dict(zip(map(header_key, headings), cells, strict=False))
            if row.get("predator_ed", "").startswith("ED ="):
                del row["predator_ed"]
            yield number, row


def _headings(cells: list[str]) -> list[str]:
    """The headings of a row, from FB4's order alone. A comma in a name or a folder adds cells."""
    fit = next((at for at, cell in enumerate(cells) if cell in get_args(FitTo) and at >= 9), None)
    if fit is None:
        return []
    species = next((at for at in range(4, fit - 4) if cells[at].isdigit()), 4)
    headings = [""] * species + ["Species_Num", "Species_txt", "Values_from", "Run_Name"]
    headings += [""] * (fit - 1 - len(headings)) + [*_SETTINGS, *list(_RESULTS)[:-1]]
    # Then come as many more results as the sub-models and warnings made, up to the first file.
    more = next(
        (n for n, cell in enumerate(cells[len(headings) :]) if cell != "NA" and not is_number(cell)), 0
    )
    inputs = dict(zip(_INPUTS, cells[len(headings) + more :], strict=False))
    nutrients, contaminant = (inputs.get(switch) == "TRUE" for switch in ("calc.nut", "calc.contaminant"))
    results = [""] * (4 * nutrients) + ["", list(_RESULTS)[-1]] * contaminant + [""] * more
    return [*headings, *results[:more], *_INPUTS, *list(_NUTRIENTS) * nutrients, *_LAST]
