"""A wheel, installed in a new virtual environment far from the checkout, gives a working `init` and `run`."""

import os
import site
import sys
import sysconfig
import venv
from functools import partial
from pathlib import Path

import pandas as pd

import results

REPOSITORY = Path(__file__).parents[2]
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
run = partial(results.run, environment=ENVIRONMENT)


def new_environment(folder):
    """It borrows this one's libraries, to need no network, but not the .pth file that leads here."""
    venv.create(folder)
    paths = sysconfig.get_paths("venv", vars={"base": folder, "platbase": folder})
    Path(paths["purelib"], "borrowed.pth").write_text("\n".join(site.getsitepackages()), encoding="utf-8")
    return Path(paths["scripts"])


def test_init_and_run_from_a_wheel(tmp_path):
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, folder=REPOSITORY)
    (wheel,) = tmp_path.glob("*.whl")
    scripts = new_environment(tmp_path / "environment")
    python, piscivore = scripts / "python", scripts / "piscivore"
    run(
        python,
        "-m",
        "pip",
        "install",
        "--no-index",
        "--no-deps",
        "--ignore-installed",
        wheel,
        folder=tmp_path,
    )
    shipped = run(python, "-c", "from piscivore.shipped import DATA; print(DATA)", folder=tmp_path)
    assert Path(shipped.strip()).is_relative_to(tmp_path)

    run(piscivore, "init", "my lake", folder=tmp_path)
    run(
        piscivore,
        "run",
        "study.yml",
        "--only",
        "p_fitting",
        "population_scaling",
        folder=tmp_path / "my lake",
    )
    results = tmp_path / "my lake" / "reports" / "study"
    assert "Example Lake" in (results / "index.html").read_text(encoding="utf-8")
    assert list(pd.read_csv(results / "tables" / "p_values.csv")["status"]) == ["ok"] * 3
    assert pd.read_csv(results / "tables" / "population_consumption.csv")["consumption_kg"].sum() > 0

    run(piscivore, "init", "example", "--example", "sf_estuary_report", folder=tmp_path)
    assert "ready to run" in run(piscivore, "check", "study.yml", folder=tmp_path / "example")
