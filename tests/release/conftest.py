"""The released commit, taken from the repository's history, so that nothing of it can have been edited."""

import io
import subprocess
import zipfile

import pytest

RELEASE = "a7cee7c"


@pytest.fixture(scope="session")
def release(tmp_path_factory, pytestconfig):
    parts = ["lib", "notebooks", "params", "data", "tests/synthetic_lake"]
    command = ["git", "archive", "--format=zip", "-0", RELEASE, *parts]
    try:
        packed = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"This needs git, and a clone with the commit {RELEASE} in its history.")
    folder = tmp_path_factory.mktemp("release")
    zipfile.ZipFile(io.BytesIO(packed)).extractall(folder)
    return folder
