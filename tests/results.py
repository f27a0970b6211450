"""Running a command as a user does, and reading what it wrote."""

import subprocess

import pandas as pd


def run(*command, folder=None, environment=None):
    """What the command printed. It must succeed."""
    done = subprocess.run(
        command,
        cwd=folder,
        env=environment,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout


def result_table(folder, name):
    return pd.read_csv(folder / "tables" / f"{name}.csv")
