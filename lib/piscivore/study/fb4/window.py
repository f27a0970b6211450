"""A folder that was used through FB4's window, which reads fixed files and keeps a log."""

import os
from pathlib import Path

import pandas as pd

from piscivore.files.problems import InputError, Problem
from piscivore.files.raw_cells.text import is_file
from piscivore.study.fb4.paths import find_file

LOG = "FB4_Log_File.csv"
FILES = {
    "T_File": "Main Inputs/Temperature.csv",
    "Diet_File": "Main Inputs/Diet_prop.csv",
    "Prey_E_File": "Main Inputs/Prey_E.csv",
    "Indigest_Prey_File": "Main Inputs/Indigestible_Prey.csv",
    "Pred_E_File": "Main Inputs/Pred_E.csv",
    "Mort_File": "Sub-Models/Mortality/Mortality.csv",
    "Reprod_File": "Sub-Models/Reproduction/Reproduction.csv",
    "Contam_Prey_C_File": "Sub-Models/Contaminant Accumulation/Contaminant Concentration.csv",
    "Contam_assim_File": "Sub-Models/Contaminant Accumulation/Contaminant Assimilation.csv",
    "Contam_TE_File": "Sub-Models/Contaminant Accumulation/Transfer Efficiency.csv",
} | {
    f"{element}_{column}_File": f"Sub-Models/Nutrient Regeneration/{element}_{file}.csv"
    for element in ("Phos", "Nit")
    for column, file in (("Ae", "Ae"), ("Co_Pred", "Conc_Pred"), ("Co_Prey", "Conc_Prey"))
}
TO_FILL = {
    "Species_txt": "the species, as the species table names it (or its row in Species_Num)",
    "Initial_W": "the weight at the start, in grams",
    "fit.to": "Weight, Consumption, p-value, Ration (percent of body weight) or Ration_prey (grams)",
    "fit.to.value": "the final weight, total consumption, p or daily ration",
    "First_day": "the first day to simulate",
    "Last_day": "the last",
}


def lacks_log(folder: Path) -> bool:
    return not os.path.lexists(find_file(folder, LOG))


def log_in(folder: Path) -> Path:
    """The folder's log. Raises InputError if it has none."""
    if lacks_log(folder):
        if is_file(find_file(folder, FILES["T_File"])):
            fix = "`piscivore fb4 FOLDER --out DIR` writes a design for it; fill that in and name it."
        else:
            fix = f"It has no {FILES['T_File']} either. Name FB4's own folder, a design or a log."
        raise InputError(Problem(str(folder), "", f"There is no {LOG}.", f"{fix}{other_designs(folder)}"))
    return find_file(folder, LOG)


def other_designs(folder: Path) -> str:
    """A sentence that names the files in the folder that look like designs or logs, if there are any."""
    names = sorted(path.name for path in folder.glob("*.csv") if {"design", "log"} & _words(path.stem))
    return f" The folder also holds {', '.join(names[:8])}, which can be named instead." * bool(names)


def _words(name: str) -> set[str]:
    return set(name.lower().replace("_", " ").split())


def blank_design(folder: Path, out: Path) -> pd.DataFrame:
    """A design of one run on the window's files, to be kept in `out`. The cells of TO_FILL are blank."""
    found = {column: find_file(folder, name) for column, name in FILES.items()}
    if not is_file(found["T_File"]):
        log_in(folder)
    row = {
        "Run_Name": "Run 1",
        "Species_Num": "",
        **dict.fromkeys(TO_FILL, ""),
        "N_indiv": 1,
        "Oxycal": 13560,
    }
    row |= dict.fromkeys(("calc.pop_mort", "calc.spawn", "calc.nut", "calc.contaminant"), "FALSE")
    row |= {"Init_pred_conc": "NA", "contam_eq": "NA", "Save_Daily_Output": "TRUE"}
    row |= {column: _seen_from(out, path) if is_file(path) else "NA" for column, path in found.items()}
    return pd.DataFrame([row])


def _seen_from(out: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), out.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()
