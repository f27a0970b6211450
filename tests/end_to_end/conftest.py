"""Results to test: those that `make reports` wrote, and runs of the tests' own small studies."""

import sys
from pathlib import Path

import pytest

import results

REPORTS = Path(__file__).parents[2] / "reports"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "report" in getattr(item, "fixturenames", ()):
            item.add_marker("reports")


@pytest.fixture(scope="session")
def report():
    """`report("lake_powell")` gives the folder that `make reports` wrote for that study."""
    if not (REPORTS / "index.html").exists():
        pytest.skip("There are no reports to test: run `make test-reports`.")
    return lambda study: REPORTS / study


@pytest.fixture(scope="session")
def run_study(tmp_path_factory):
    """Runs a study file, or only some of its notebooks, and gives the folder of its results."""

    def run(path, *only):
        out = tmp_path_factory.mktemp("out")
        chosen = ["--only", *only] if only else []
        results.run(sys.executable, "-m", "piscivore", "run", path, "--out", out, *chosen)
        return out / path.stem

    return run
