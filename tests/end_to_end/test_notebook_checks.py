"""The committed notebooks, and the proof that nbval's check of them can fail."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from report_examples import write_notebook
from tools.maintain import executed_notebooks, refresh_notebooks

ROOT = Path(__file__).parents[2]
NBVAL = ["--nbval", "--nbval-current-env", "--nbval-sanitize-with", str(ROOT / "tests/nbval_sanitize.cfg")]


@pytest.mark.parametrize("path", executed_notebooks(ROOT / "notebooks"), ids=lambda path: path.stem)
def test_each_is_committed_executed_small_and_clean(path):
    """nbval passes a notebook that was never executed."""
    notebook = nbformat.read(path, as_version=4)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert path.stat().st_size < 400_000
    assert notebook.metadata.kernelspec.name == "python3" and "papermill" not in notebook.metadata


def test_a_changed_constant_turns_a_notebook_test_red(tmp_path):
    for folder in ("lib", "params", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    notebook = shutil.copy(ROOT / "notebooks" / "03_p_fitting.ipynb", tmp_path)
    species = tmp_path / "data" / "species.csv"
    # The largemouth bass's RA (Rice et al. 1983), one per cent higher.
    text, changes = re.subn(r"\b0\.008352\b", "0.008436", species.read_text(encoding="utf-8"))
    species.write_text(text, encoding="utf-8")
    command = [sys.executable, "-m", "pytest", *NBVAL, "--color=no", notebook]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(tmp_path / "lib"))
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=False)
    assert changes and run.returncode == 1
    # Not only the table that prints the constant: the results that follow from it differ too.
    assert "Cell outputs differ" in run.stdout and int(re.findall(r"(\d+) failed", run.stdout)[-1]) > 1


def test_refreshing_saves_outputs_without_times_and_leaves_a_failed_notebook_alone(tmp_path):
    good, bad = tmp_path / "good.ipynb", tmp_path / "bad.ipynb"
    write_notebook(good, "6 * 7")
    write_notebook(bad, "1 / 0")
    before = bad.read_bytes()
    assert refresh_notebooks([good, bad]) == 1
    cells = nbformat.read(good, as_version=4).cells
    assert cells[-1].outputs[0].data["text/plain"] == "42"
    assert [cell.metadata for cell in cells] == [{}, {"tags": ["parameters"]}, {}]
    assert bad.read_bytes() == before
