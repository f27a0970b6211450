"""The released commits, taken from the repository's history, so that nothing of them can have been edited."""

import io
import os
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path

import pytest

PARTS = ["lib", "notebooks", "params", "data", "docs", "tests/synthetic_lake"]


@pytest.fixture(scope="session")
def unpacked(tmp_path_factory, pytestconfig):
    """Gives the folder of a released commit, with or without its method notebooks."""

    @cache
    def unpack(commit, with_methods=True):
        command = ["git", "archive", "--format=zip", "-0", commit, *PARTS]
        try:
            packed = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, check=True)
        except (OSError, subprocess.CalledProcessError):
            pytest.skip(f"This needs git, and a clone with the commit {commit} in its history.")
        folder = tmp_path_factory.mktemp(f"release_{commit}_")
        archive = zipfile.ZipFile(io.BytesIO(packed.stdout))
        names = [name for name in archive.namelist() if with_methods or "notebooks/methods" not in name]
        archive.extractall(folder, names)
        return folder

    return unpack


@pytest.fixture(scope="session")
def run_in_release():
    """Runs a script of this folder on a release's own library, in a process of its own."""

    def run(release, script, *arguments):
        command = [sys.executable, Path(__file__).with_name(script), release, *arguments]
        environment = os.environ | {"PYTHONPATH": str(release / "lib")}
        done = subprocess.run(command, cwd=release, env=environment, capture_output=True, check=False)
        assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")

    return run
