"""Runs of the real studies, shared by every test so that each study runs only once.

With PISCIVORE_REPORTS set to a folder, such as `reports` after `make reports`, the studies found there are
used as they are, and the others are run into it.
"""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

PARAMS = Path(__file__).parents[2] / "params"
LONGEST_WAIT_S = 1800


@contextmanager
def one_worker_at_a_time(folder):
    lock = folder / "running"
    for _ in range(LONGEST_WAIT_S):
        try:
            lock.mkdir()
            break
        except FileExistsError:
            time.sleep(1)
    else:
        pytest.fail(f"Another worker has held {lock} for too long.")
    try:
        yield
    finally:
        lock.rmdir()


@pytest.fixture(scope="session")
def report(tmp_path_factory):
    """`report("lake_powell")`, or the path of a study file, gives the folder of that study's results."""
    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        shared = shared.parent
    out = Path(os.environ.get("PISCIVORE_REPORTS") or shared / "reports").resolve()

    def results_of(study):
        path = study if isinstance(study, Path) else PARAMS / f"{study}.yml"
        folder, failure = out / path.stem, shared / f"{path.stem}.failed"
        with one_worker_at_a_time(shared):
            if not failure.exists() and not (folder / "run.json").exists():
                command = [sys.executable, "-m", "piscivore", "run", str(path), "--out", str(out)]
                run = subprocess.run(command, capture_output=True, check=False)
                if run.returncode:
                    failure.write_bytes(run.stdout + run.stderr)
        if failure.exists():
            pytest.fail(failure.read_text(encoding="utf-8", errors="replace"), pytrace=False)
        return folder

    return results_of
