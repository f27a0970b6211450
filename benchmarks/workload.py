"""The fish that the benchmark fits: adult striped bass over 365 days, with seeded random weights."""

import shutil
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from piscivore.model.stanzas import Stanzas
from piscivore.shipped import DATA
from piscivore.study.fb4.design import FB4_COLUMNS
from piscivore.study.species import SpeciesTable, find_species

BASS = find_species("striped bass adult")
PREY_J_G = 4800.0
DAYS = np.arange(1, 366)
TEMPERATURE_FILES = 100


@dataclass(frozen=True)
class Fish:
    start_g: np.ndarray
    end_g: np.ndarray
    temperature_c: np.ndarray

    def stanzas(self) -> Stanzas:
        return Stanzas(BASS, self.start_g, len(DAYS), self.temperature_c, PREY_J_G)


def draw_fish(count: int, own_temperatures: bool = True) -> Fish:
    """Fish of 0.5 to 8 kg that gain 10 to 80%, in a seasonal cycle moved by up to 2 degrees."""
    start_g, gain, offset_c = np.random.default_rng(0).uniform((500, 1.1, -2), (8000, 1.8, 2), (count, 3)).T
    cycle_c = 16.5 + 6.5 * np.cos(2 * np.pi * (DAYS[:, None] - 85) / 365)
    return Fish(start_g, start_g * gain, cycle_c + offset_c if own_temperatures else cycle_c)


def write_design(folder: Path, count: int) -> tuple[Path, Fish]:
    """An FB4 folder with all 38 columns of a design, whose runs share 100 files of daily temperatures."""
    fish, lake = draw_fish(count, own_temperatures=False), np.arange(count) % TEMPERATURE_FILES
    temperature_c = draw_fish(TEMPERATURE_FILES).temperature_c
    inputs = {f"temperature_{at}.csv": {"temperature": daily} for at, daily in enumerate(temperature_c.T)}
    inputs["diet.csv"] = {"shad": 0.7, "alewife": 0.3}
    inputs["prey_energy.csv"] = {"shad": PREY_J_G, "alewife": PREY_J_G}
    inputs["predator_energy.csv"] = {"predator": BASS.ed}
    for name, columns in inputs.items():
        pd.DataFrame({"day": DAYS, **columns}).to_csv(folder / name, index=False)
    shutil.copy(DATA / "species.csv", folder / "Parameters_official.csv")
    used = {
        "NRun": np.arange(count) + 1,
        "Run_Name": [f"fish {at + 1}" for at in range(count)],
        "Species_Num": SpeciesTable().row_of(BASS.name),
        "Species_txt": BASS.name,
        "Initial_W": fish.start_g,
        "fit.to": "Weight",
        "fit.to.value": fish.end_g,
        "First_day": DAYS[0],
        "Last_day": DAYS[-1],
        "N_indiv": 1,
        "Oxycal": BASS.oxycal,
        "T_File": [f"temperature_{at}.csv" for at in lake],
        "Diet_File": "diet.csv",
        "Prey_E_File": "prey_energy.csv",
        "Pred_E_File": "predator_energy.csv",
    }
    pd.DataFrame(used).reindex(columns=FB4_COLUMNS).to_csv(folder / "design.csv", index=False, na_rep="NA")
    return folder / "design.csv", replace(fish, temperature_c=temperature_c[:, lake])
