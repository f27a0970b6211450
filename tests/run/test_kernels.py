"""A warm kernel saves the imports, and carries nothing from one notebook to the next."""

import ast

from nbformat.v4 import new_code_cell, new_notebook

from piscivore.run.cli import main
from piscivore.run.kernels import Kernels
from piscivore.run.plan import numbered_notebooks

LEAVING_TRACES = """\
import matplotlib.pyplot as plt
secret = 1
plt.rcParams["font.size"] = 99
plt.ioff()
plt.figure()"""
LOOKING = """\
import os, matplotlib.pyplot as plt
dict(
    process=os.getpid(), folder=os.getcwd(), secret="secret" in dir(), font=plt.rcParams["font.size"],
    figures=plt.get_fignums(), outputs=len(Out), environment=os.environ.get("SECRET"), cells=len(In),
)"""


def test_nothing_carries_over(tmp_path):
    with Kernels() as kernels:

        def run(code, ours):
            executed, error = kernels.execute(new_notebook(cells=[new_code_cell(code)]), tmp_path, ours)
            assert not error
            return executed.cells[0].outputs

        def look():
            (output,) = run(LOOKING, ours=True)
            return ast.literal_eval(output.data["text/plain"]) | {"count": output.execution_count}

        fresh = look()
        run(LEAVING_TRACES, ours=True)
        assert look() == fresh
        run(f"{LEAVING_TRACES}\nimport os; os.environ['SECRET'] = '1'; os.chdir('..')", ours=False)
        after_a_users = look()
    assert after_a_users.pop("process") != fresh.pop("process")
    assert after_a_users == fresh
    assert list(tmp_path.iterdir()) == []


def test_a_copy_counts_as_ours_until_its_code_is_edited(tmp_path):
    main(["init", str(tmp_path)])
    first, second, *_ = numbered_notebooks(tmp_path / "notebooks")
    first.path.write_bytes(first.path.read_bytes().replace(b"open_study(study)", b"open_study(study); x = 1"))
    assert (first.is_as_shipped(), second.is_as_shipped()) == (False, True)
