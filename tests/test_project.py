"""The files that describe the environment agree with one another."""

import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import piscivore

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
REQUIRED = [
    *PROJECT["dependencies"],
    *(one for extra in PROJECT["optional-dependencies"].values() for one in extra),
]


def test_the_conda_environment_asks_for_the_versions_of_pyproject():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    python, *packages, pip, from_pip = listed
    assert python == f"python{PROJECT['requires-python']}"
    assert set(packages) <= set(REQUIRED)
    names = {Requirement(package).name for package in packages}
    assert names >= {"jupyterlab", "papermill", "pandas", "numpy", "scipy", "seaborn", "nbval"}
    assert (pip, from_pip) == ("pip", {"pip": ["-e .[app,foodweb]"]})


def test_every_requirement_is_pinned_to_a_version_that_it_allows():
    lines = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pins = [line for line in lines if not line.startswith("#")]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins)
    versions = {canonicalize_name(pin.split("==")[0]): pin.split("==")[1] for pin in pins}
    for requirement in map(Requirement, REQUIRED):
        assert versions[canonicalize_name(requirement.name)] in requirement.specifier


def test_the_package_has_the_version_and_the_names_that_it_declares():
    assert piscivore.__version__ == PROJECT["version"]
    assert all(getattr(piscivore, name) for name in piscivore.__all__)


def test_no_code_knows_a_study_by_name():
    studies = "|".join(path.stem for path in (ROOT / "params").glob("*.yml"))
    sources = (ROOT / "lib").rglob("*.py")
    assert [path.name for path in sources if re.search(studies, path.read_text(encoding="utf-8"))] == []


def test_the_library_imports_only_what_pyproject_declares():
    # pydantic brings its own core, and NumPyro brings JAX.
    provided = {"piscivore", "pydantic_core", "jax", "distributed", *sys.stdlib_module_names}
    extras = PROJECT["optional-dependencies"]
    declared = {
        canonicalize_name(Requirement(one).name)
        for one in PROJECT["dependencies"] + extras["foodweb"] + extras["dask"] + extras["app"]
    }
    text = "\n".join(path.read_text(encoding="utf-8") for path in (ROOT / "lib").rglob("*.py"))
    imported = set(
        re.findall(r"^\s*(?:import (\w+)[\w.]*(?: as \w+)?$|from (\w+)[\w.]* import )", text, re.MULTILINE)
    )
    distributions = packages_distributions()
    for module in {plain or dotted for plain, dotted in imported} - provided:
        assert declared & set(map(canonicalize_name, distributions[module])), module
