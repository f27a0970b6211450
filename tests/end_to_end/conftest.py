"""Results to test: those that `make reports` wrote, and runs of the tests' own small studies."""

import os
import shutil
import sys
from importlib.util import find_spec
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


def _without_browser(reason):
    """Skips the test, but fails it in CI on Linux, where a skip would hide that no page was ever opened."""
    if sys.platform == "linux" and os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


@pytest.fixture(scope="module")
def browser():
    if find_spec("playwright") is None:
        _without_browser("Playwright is not installed.")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        names = ("chromium", "chromium-browser", "google-chrome", driver.chromium.executable_path)
        program = next(filter(None, map(shutil.which, names)), None)
        if program is None:
            _without_browser("There is no Chromium: run `playwright install chromium`.")
        yield driver.chromium.launch(executable_path=program)
