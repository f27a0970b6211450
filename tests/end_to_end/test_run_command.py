"""`piscivore run` with real kernels, on notebooks of a few lines."""

import hashlib
import json
import os
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import psutil
import pytest

from piscivore import __version__
from piscivore.run.cli import main
from report_examples import contents, write_notebook, write_study

NAME = '<script>alert(2)</script> =SUM(A1) "; import os'
WITH_A_PAGE = f"""\
import pandas as pd
from piscivore.present.page import Page
page = Page(None, "mine", output_dir)
page.table("eaten", pd.DataFrame({{"prey": [{NAME!r}], "grams": [1.5]}}), "What was eaten.")
page.finding({NAME!r})
page.warning("The water is very warm.")
page.failure("Age 3 cannot be fitted.")
"""
# Tests that run as a shell's background job hand on an ignored Ctrl-C.
HEEDING_CTRL_C = """\
import runpy, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
runpy.run_module("piscivore", run_name="__main__")
"""
WITH_A_WORKER = """\
import multiprocessing, time
multiprocessing.get_context("spawn").Process(target=time.sleep, args=(600,)).start()
"""
# The smallest GIF, standing in for any pasted picture.
PASTED = "R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw=="


def writing(name, text="'a\\n1\\n'"):
    """A cell that writes a table, without the imports that a Page takes."""
    return f"""\
import pathlib, sys
tables = pathlib.Path(output_dir, "tables")
tables.mkdir(exist_ok=True)
(tables / "{name}.csv").write_text({text})"""


@pytest.fixture
def study(tmp_path):
    # Quotes and braces in a path must reach the notebook as they are.
    return write_study(tmp_path / "it's {a} lake é", more="seed: 7")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out {b}"


def arguments(study, out, **cells):
    for i, (name, cell) in enumerate(cells.items()):
        existing = study.parent.glob(f"notebooks/*_{name}.ipynb")
        write_notebook(next(existing, study.parent / "notebooks" / f"2{i}_{name}.ipynb"), cell)
    return ["run", str(study), "--out", str(out), "--only", *cells]


def read(path):
    return path.read_text(encoding="utf-8")


def test_failures_are_named_and_the_other_notebooks_carry_on(study, out, capsys):
    cells = {"broken": "1 / 0", "killed": "import os; os._exit(3)", "fit": WITH_A_PAGE, "good": writing("t")}
    assert main(arguments(study, out, **cells)) == 1
    said = capsys.readouterr()
    assert "20_broken failed:\n  ZeroDivisionError: division by zero" in said.err
    assert "21_killed failed:\n  Python stopped" in said.err
    assert "22_fit failed:\n  Age 3 cannot be fitted." in said.err
    assert "23_good done" in said.out and "[4/4]" in said.out
    assert "ZeroDivisionError" in read(out / "pond" / "20_broken.ipynb")
    assert (out / "pond" / "tables" / "t.csv").is_file()
    index = read(out / "pond" / "index.html")
    for text in ("division by zero", "&lt;script&gt;alert(2)", "very warm", "Costs $5", "tables/eaten.csv"):
        assert text in index
    assert ">1 assumption, 1 warning</a>" in index
    assert not [page for page in out.rglob("*.html") if "<script" in read(page)]


def test_only_keeps_the_other_outputs_and_the_record_tells_what_they_came_from(study, out, capsys):
    assert main(arguments(study, out, first=writing("old"), second=writing("kept"))) == 0
    (out / "pond" / "tables" / "notes.txt").write_text("mine", encoding="utf-8")
    (out / "pond" / "tables" / "kept.csv").write_bytes(b"saved from Excel \xe9")
    diet = study.with_name("diet.csv")
    diet.write_text("prey,share\nshad,1.0\n", encoding="utf-8")
    command = arguments(study, out, first=writing("new"))
    inputs = contents(study.parent)
    assert main(command) == 0
    tables = ["files_as_read.csv", "kept.csv", "new.csv", "notes.txt", "validation.csv"]
    assert sorted(contents(out / "pond" / "tables")) == tables
    assert "changed since these notebooks ran: 21_second." in read(out / "pond" / "index.html")
    assert "edited since they were computed: tables/kept.csv." in read(out / "pond" / "index.html")
    assert contents(study.parent) == inputs
    assert sorted(path.name for path in out.iterdir()) == [".piscivore-files.json", "index.html", "pond"]
    record = json.loads(read(out / "pond" / "run.json"))
    assert (record["piscivore_version"], record["seed"]) == (__version__, 7)
    assert record["input_sha256"]["diet.csv"] == hashlib.sha256(diet.read_bytes()).hexdigest()
    assert record["settings"]["predators"]["striped bass"]["diet"]["file"] == "diet.csv"

    assert main(arguments(study, out, first=writing("kept"))) == 1
    assert "Another notebook also writes tables/kept.csv" in capsys.readouterr().err


def test_kernels_run_in_this_environment_whatever_python3_is_registered(study, out, tmp_path, monkeypatch):
    other = tmp_path / "jupyter" / "kernels" / "python3"
    other.mkdir(parents=True)
    spec = {"argv": ["no-such-python", "{connection_file}"], "display_name": "x", "language": "python"}
    (other / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    monkeypatch.setenv("PATH", os.defpath)
    assert main(arguments(study, out, where=writing("t", "ascii([sys.prefix, study])"))) == 0
    assert read(out / "pond" / "tables" / "t.csv") == ascii([sys.prefix, str(study)])


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to a single process.")
def test_an_interrupted_run_leaves_the_previous_results_and_no_process(study, out, tmp_path):
    assert main(arguments(study, out, slow=writing("t"))) == 0
    before, started = contents(out), tmp_path / "started"
    waiting = WITH_A_WORKER + writing("t", repr("half"))
    waiting += f"\npathlib.Path({str(started)!r}).touch()\nwhile True: pass"
    command = [sys.executable, "-c", HEEDING_CTRL_C, *arguments(study, out, slow=waiting)]
    run = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    try:
        while not started.exists() and run.poll() is None:
            time.sleep(0.1)
        kernels = psutil.Process(run.pid).children(recursive=True)
        run.send_signal(signal.SIGINT)
        said = run.communicate(timeout=120)[1]
    finally:
        run.terminate()
    assert (run.returncode, said.strip()) == (130, "Interrupted. Earlier results are as they were.")
    assert contents(out) == before
    assert len(kernels) > 1
    assert not any(one.is_running() and one.status() != psutil.STATUS_ZOMBIE for one in kernels)


def test_the_same_inputs_give_the_same_tables_and_figures_byte_for_byte(report, out, pytestconfig):
    first = report("lake_powell")
    shutil.copytree(first, out / first.name)
    shutil.rmtree(out / first.name / "figures")
    study = pytestconfig.rootpath / "params" / "lake_powell.yml"
    assert main(["run", str(study), "--out", str(out), "--only", "uncertainty"]) == 0
    assert contents(out / first.name / "tables") == contents(first / "tables")
    assert (out / first.name / "tables.xlsx").read_bytes() == (first / "tables.xlsx").read_bytes()
    redrawn = contents(out / first.name / "figures")
    assert redrawn and redrawn.items() <= contents(first / "figures").items()


def test_a_notebook_shows_bad_input_without_a_traceback(study, out):
    assert main(arguments(study, out, lost="import piscivore\npiscivore.load_study('nowhere.yml')")) == 1
    cells = json.loads(read(out / "pond" / "20_lost.ipynb"))["cells"]
    [error] = [
        shown for cell in cells for shown in cell.get("outputs", []) if shown["output_type"] == "error"
    ]
    assert "nowhere.yml" in error["evalue"] and error["traceback"] == [error["evalue"]]


def test_a_users_own_pictures_and_expected_errors_reach_the_page(study, out):
    shown = """\
from IPython.display import HTML, SVG, display
display(SVG('<svg xmlns="http://www.w3.org/2000/svg"><circle r="4"/></svg>'))
display({"image/jpeg": "/9j/4AAQ", "text/plain": "A photograph"}, raw=True)
display({"application/vnd.plotly.v1+json": {}, "text/plain": "Figure()"}, raw=True)
display(HTML("<script>draw()</script>"))"""
    command = arguments(study, out, mine=shown)
    path = study.parent / "notebooks" / "20_mine.ipynb"
    notebook = nbformat.read(path, as_version=4)
    pasted = {"my map.gif": {"image/gif": PASTED}}
    notebook.cells += [
        nbformat.v4.new_code_cell("1 / 0", metadata={"tags": ["raises-exception"]}),
        nbformat.v4.new_markdown_cell("![map](<attachment:my map.gif>) ![net](net.png)", attachments=pasted),
    ]
    nbformat.write(notebook, path)
    assert main(command) == 0
    page = read(out / "pond" / "20_mine.html")
    for address in (
        "image/svg+xml;base64,PHN2Zy",
        "image/jpeg;base64,/9j/4AAQ",
        f"image/gif;base64,{PASTED}",
    ):
        assert f'src="data:{address}' in page
    assert page.count("needs Jupyter was left out") == 2 and page.count("A picture was left out") == 1
    assert "<script" not in page
