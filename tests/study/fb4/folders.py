"""Small FB4 folders for tests to change and run."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from piscivore.run.cli import main

CASES = Path(__file__).parent / "cases"
SHARED = Path(__file__).resolve().parents[4] / "shared" / "fb4"
needs_fb4s_files = pytest.mark.skipif(
    not SHARED.is_dir(), reason="FB4's own files are not distributed with us"
)

_TEXTS = ("reason", "warnings", "overrides")
RUN = {
    "Species_Num": 1,
    "Initial_W": 100,
    "fit.to": "p-value",
    "fit.to.value": 0.5,
    "First_day": 100,
    "Last_day": 129,
    "N_indiv": 1,
    "T_File": "inputs/temperature_1.csv",
    "Diet_File": "inputs/diet.csv",
    "Prey_E_File": "inputs/prey_energy.csv",
    "Indigest_Prey_File": "inputs/indigestible.csv",
    "Pred_E_File": "inputs/predator_energy.csv",
}


def fit(to, value):
    return {"fit.to": to, "fit.to.value": value}


def run_design(design, out, *options):
    """The exit status and the summary."""
    status = main(["fb4", str(design), "--out", str(out), *map(str, options)])
    if status >= 2:
        return status, None
    summary = pd.read_csv(out / "summary.csv", dtype=dict.fromkeys(_TEXTS, str))
    return status, summary.fillna(dict.fromkeys(_TEXTS, ""))


class Folder:
    """A copy of the reference cases' species and inputs."""

    def __init__(self, root):
        self.path, self.out = shutil.copytree(CASES, root / "fb4"), root / "out"
        self.design = self.path / "design.csv"

    def write(self, name, text):
        (self.path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return name

    def run(self, *changes):
        """Run a design with a row for each of these changes to RUN, and give its summary."""
        pd.DataFrame([RUN | change for change in changes], dtype=object).to_csv(
            self.design, index=False, na_rep="NA"
        )
        self.exit_status, summary = run_design(self.design, self.out)
        return summary

    def daily(self, name):
        return pd.read_csv(self.out / "daily" / name)
