"""Two studies in one folder of results, and inputs that change during a run. No kernel is started."""

import hashlib
import json
import os
import shutil
import socket
from pathlib import Path
from urllib.parse import quote

import pytest

from piscivore.run import pages
from piscivore.run.cli import main
from piscivore.run.kernels import Kernels
from report_examples import contents, write_notebook, write_study

pytestmark = pytest.mark.slow
FB4_EXAMPLE = Path(__file__).parents[2] / "data" / "fb4_example"


@pytest.fixture(autouse=True)
def meanwhile(tmp_path, monkeypatch):
    """What happens while a notebook runs. Each notebook writes a table with its study's folder."""
    events = []

    def execute(self, notebook, folder, ours=False):
        given = notebook.metadata.papermill["parameters"]
        name = notebook.cells[0].source.split()[2]
        tables = Path(given["output_dir"], "tables")
        tables.mkdir()
        (tables / f"{name}.csv").write_text(f"of\n{Path(given['study']).parent.name}\n", encoding="utf-8")
        for event in events:
            event()
        return notebook, ""

    monkeypatch.setattr(Kernels, "execute", execute)
    monkeypatch.setattr(
        pages, "files_as_read", lambda study, _: [p.read_bytes() for p in study.input_files][:0]
    )
    monkeypatch.chdir(tmp_path)
    return events


def study_in(folder, seed=1):
    write_study(Path(folder), "study", f"seed: {seed}\n")
    for name in ("20_a", "21_b"):
        write_notebook(Path(folder, "notebooks", f"{name}.ipynb"), "pass")
    return folder


def run(folder, only="a", out="reports"):
    return main(["run", f"{folder}/study.yml", "--out", out, "--only", only])


def found():
    """The study and the notebooks of each folder of results, which must be those that the index lists."""
    folders = {
        folder.name: {path.stem: path.read_text().split()[1] for path in folder.glob("tables/2*.csv")}
        for folder in Path("reports").iterdir()
        if folder.is_dir()
    }
    index = Path("reports/index.html").read_text(encoding="utf-8")
    assert index.count("Findings and assumptions") == len(folders)
    assert all(f'href="{quote(name)}/index.html"' in index for name in folders)
    return folders


def record():
    return json.loads(Path("reports/study/run.json").read_bytes())


def as_by_an_earlier_release():
    earlier = {name: value for name, value in record().items() if name != "study_file"}
    Path("reports/study/run.json").write_text(json.dumps(earlier), encoding="utf-8")


def damaged():
    Path("reports/study/run.json").write_text("{", encoding="utf-8")


@pytest.mark.parametrize("age", [lambda: None, as_by_an_earlier_release, damaged])
def test_another_studys_results_move_aside_whole_and_are_not_mixed_in(age, capsys):
    run(study_in("lake"))
    age()
    Path("reports/study/notes.txt").write_text("mine", encoding="utf-8")
    before = contents(Path("reports/study"))
    assert run(study_in("sites"), "b") == 0  # a copy, with the very same inputs
    assert contents(Path("reports/lake")) == before
    assert list(record()["notebooks"]) == ["b"] and not Path("reports/study/tables/20_a.csv").exists()
    assert f"They are now in {Path('reports/lake')}." in capsys.readouterr().out


def test_the_first_study_comes_back_with_its_own_notebooks_but_a_users_copy_is_left_alone():
    run(study_in("lake"))
    shutil.copytree("reports/study", "reports/as sent")
    sent = contents(Path("reports/as sent"))
    run(study_in("sites", 2))
    run("lake", "b")
    assert found() == {
        "study": {"20_a": "lake", "21_b": "lake"},
        "sites": {"20_a": "sites"},
        "as sent": {"20_a": "lake"},
    }
    assert contents(Path("reports/as sent")) == sent


def test_a_name_that_is_taken_gets_a_number():
    Path("reports").mkdir()
    Path("reports/Lake").write_text("mine", encoding="utf-8")
    for seed, folder in enumerate(["2023/lake", "2024/lake", "study", "last"]):
        run(study_in(folder, seed))
    names = {name: tables["20_a"] for name, tables in found().items()}
    assert names == {"lake-2": "lake", "lake-3": "lake", "study-2": "study", "study": "last"}
    assert json.loads(Path("reports/lake-3/run.json").read_bytes())["seed"] == 1


@pytest.mark.parametrize("age", [lambda: None, as_by_an_earlier_release])
def test_an_edited_or_a_moved_study_is_still_the_same(age):
    run(study_in("lake"))
    age()
    run(study_in("lake", 2), "b")
    age()
    Path("lake").rename("renamed")
    run("renamed", "b")
    assert found() == {"study": {"20_a": "lake", "21_b": "renamed"}}


def test_the_results_of_a_study_that_is_gone_are_kept():
    run(study_in("lake"))
    shutil.rmtree("lake")
    run(study_in("sites", 2))
    assert found() == {"lake": {"20_a": "lake"}, "study": {"20_a": "sites"}}


def test_a_study_that_another_run_finished_meanwhile_is_kept(meanwhile):
    run(study_in("lake"), out="elsewhere")
    meanwhile.append(lambda: Path("elsewhere/study").rename("reports/study"))
    run(study_in("sites", 2))
    assert found() == {"lake": {"20_a": "lake"}, "study": {"20_a": "sites"}}


@pytest.mark.parametrize("locked", ["study", "lake"])
def test_a_folder_that_cannot_move_leaves_everything_as_it_was(monkeypatch, capsys, locked):
    run(study_in("lake"))
    run(study_in("sites", 2))
    before, real = contents(Path("reports")), Path.replace

    def replace(source, target):
        if source == Path("reports", locked):
            raise PermissionError(13, "It is being used by another process")
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    assert run("lake", "b") == 2
    assert contents(Path("reports")) == before
    assert "cannot be moved" in capsys.readouterr().err


def test_a_study_is_never_moved_with_its_results(capsys):
    assert run(study_in("study"), out=".") == 0
    assert run(study_in("lake", 2), out=".") == 2
    assert Path("study/study.yml").is_file() and "study.yml is there too" in capsys.readouterr().err


def test_another_designs_results_move_aside_and_the_same_designs_are_replaced(capsys):
    header, row, *_ = (FB4_EXAMPLE / "design.csv").read_text(encoding="utf-8").splitlines()
    for folder, rows in (("spring", [row]), ("spring", [row] * 2), ("autumn", [row])):
        shutil.copytree(FB4_EXAMPLE, folder, dirs_exist_ok=True)
        Path(folder, "design.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
        before = contents(Path("out"))
        assert main(["fb4", f"{folder}/design.csv", "--out", "out"]) == 0
    assert "daily/cohort.csv" in before and contents(Path("out/spring")) == before
    assert capsys.readouterr().out.count("They are now in") == 1


def append(path):
    path.write_bytes(path.read_bytes() + b"\n")


def replace_unseen(path):
    """Other content, with the same size and time."""
    saved = path.stat()
    path.write_bytes(path.read_bytes().replace(b"4800", b"4900"))
    os.utime(path, ns=(saved.st_atime_ns, saved.st_mtime_ns))


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("study.yml", append),
        ("energy.csv", replace_unseen),
        ("energy.csv", Path.unlink),
        ("notebooks/20_a.ipynb", Path.unlink),
    ],
)
def test_a_change_during_the_run_is_told_everywhere(meanwhile, capsys, name, change):
    path = Path(study_in("lake"), name)
    at_start = hashlib.sha256(path.read_bytes()).hexdigest()
    meanwhile.append(lambda: change(path))
    assert run("lake") == 0
    at_end = hashlib.sha256(path.read_bytes()).hexdigest() if path.exists() else None
    assert record()["changed_during_run"] == {name: {"sha256_at_start": at_start, "sha256_at_end": at_end}}
    assert at_start not in record()["input_sha256"].values()
    said = [Path("reports/study", page).read_text(encoding="utf-8") for page in ("index.html", "20_a.html")]
    assert all(f"While this study ran, {name}" in text for text in [*said, capsys.readouterr().err])
    assert "inputs changed during the run" in Path("reports/index.html").read_text(encoding="utf-8")


def test_saving_the_same_content_is_no_change_and_mixed_results_stay_marked(meanwhile, capsys):
    energy = Path(study_in("lake"), "energy.csv")
    meanwhile[:] = [lambda: append(energy)]
    run("lake")
    capsys.readouterr()
    meanwhile[:] = [lambda: energy.write_bytes(energy.read_bytes())]
    run("lake", "b")
    assert record()["changed_during_run"] == {} and "While" not in capsys.readouterr().err
    assert "since these notebooks ran: 20_a." in Path("reports/study/index.html").read_text(encoding="utf-8")


def test_a_change_that_is_undone_before_the_end_still_counts(meanwhile, monkeypatch):
    energy = Path(study_in("lake"), "energy.csv")
    original = energy.read_bytes()
    meanwhile.append(lambda: append(energy))
    monkeypatch.setattr(Kernels, "stop", lambda _: energy.write_bytes(original))
    run("lake")
    assert list(record()["changed_during_run"]) == ["energy.csv"]


def test_a_frame_that_is_handed_on_during_the_run_is_not_overwritten(meanwhile):
    frame = Path(study_in("lake"), "handed_on/study/diet.csv")
    frame.parent.mkdir(parents=True)
    meanwhile.append(lambda: frame.write_bytes(b"from Jupyter"))
    run("lake")
    assert frame.read_bytes() == b"from Jupyter"
    assert list(record()["changed_during_run"]) == ["handed_on/study/diet.csv"]


def test_no_path_in_a_draft_is_much_longer_than_the_longest_result(monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "a-very-long-name.fisheries.example" * 2)
    moved, real = [], Path.replace

    def replace(source, target):
        moved.extend([source, target])
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    for folder in (study_in("lake"), study_in("pond", 2), "lake"):
        run(folder)
    final = max(len(str(path.resolve())) for path in Path("reports").rglob("*"))
    assert final < max(len(str(path.resolve())) for path in moved) <= final + 32
