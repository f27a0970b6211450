import json
import os
import socket
import time
from pathlib import Path

import psutil
import pytest

from piscivore import InputError
from piscivore.run.output_folder import LEDGER, file_hash, install, workspace
from report_examples import contents


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def deliver(out, files, kept=()):
    with workspace(out) as draft:
        for name, text in files.items():
            (draft / name).parent.mkdir(exist_ok=True)
            (draft / name).write_bytes(text)
        install([(draft, out, kept)], draft)
    return {name: text for name, text in contents(out).items() if name != LEDGER}


def test_our_stale_files_go_and_the_users_stay(out):
    deliver(out, {"a.csv": b"1", "tables/old.csv": b"1", "tables/edited.csv": b"1", "figures/f.png": b"1"})
    (out / "tables/notes.txt").write_bytes(b"mine")
    (out / "tables/edited.csv").write_bytes(b"mine too")
    found = deliver(out, {"a.csv": b"2"})
    assert found == {"a.csv": b"2", "tables/notes.txt": b"mine", "tables/edited.csv": b"mine too"}
    assert not (out / "figures").exists()


def test_a_users_file_in_the_way_is_renamed_each_time(out):
    out.mkdir()
    for text in (b"first", b"second"):
        (out / "index.html").write_bytes(text)
        found = deliver(out, {"index.html": b"ours"})
    assert found == {"index.html": b"ours", "index.yours-1.html": b"first", "index.yours-2.html": b"second"}


def test_a_kept_file_is_untouched_and_still_ours(out):
    deliver(out, {"a.csv": b"1"})
    assert deliver(out, {"a.csv": b"a copy"}, kept={"a.csv"}) == {"a.csv": b"1"}
    assert deliver(out, {}) == {}


def test_a_ledger_cannot_reach_outside_its_folder(out, tmp_path):
    outside = tmp_path / "thesis.txt"
    outside.write_bytes(b"years of work")
    out.mkdir()
    listed = dict.fromkeys(["../thesis.txt", str(outside)], file_hash(outside))
    (out / LEDGER).write_text(json.dumps(listed), encoding="utf-8")
    deliver(out, {})
    assert outside.exists()


def left_by_a_killed_run(out, monkeypatch, computer):
    with monkeypatch.context() as patch:
        patch.setattr(socket, "gethostname", lambda: computer)
        patch.setattr(os, "getpid", lambda: 99999999)
        with workspace(out) as draft:
            pass
    draft.mkdir()
    return draft


def test_only_what_a_killed_run_of_this_computer_left_is_cleared(out, monkeypatch):
    theirs = left_by_a_killed_run(out, monkeypatch, "DESKTOP-AB12CD3")
    assert "DESKTOP" in theirs.name
    left_by_a_killed_run(out, monkeypatch, "DESKTOP-XY98ZW7")
    monkeypatch.setattr(socket, "gethostname", lambda: "DESKTOP-XY98ZW7")
    with workspace(out) as first, workspace(out) as second:
        assert set(out.iterdir()) == {first, second, theirs}


@pytest.mark.skipif(os.name == "nt", reason="Windows has no lock on a folder.")
def test_a_live_draft_is_safe_from_a_namesake_that_cannot_see_its_process(out, monkeypatch):
    with workspace(out) as live:
        monkeypatch.setattr(psutil, "pid_exists", lambda _: False)
        with workspace(out):
            assert live.is_dir()


def test_an_earlier_releases_draft_names_no_computer_so_it_is_cleared_only_after_a_week(out):
    live, dead = (out / f".piscivore-unfinished-99999999-{name}" for name in "ab")
    (live / "notebooks").mkdir(parents=True)
    dead.mkdir()
    for folder in (live, dead):
        os.utime(folder, (time.time() - 8 * 24 * 3600,) * 2)
    deliver(out, {})
    assert (live.exists(), dead.exists()) == (True, False)


@pytest.mark.parametrize("locked", ["a.csv", "daily/b.csv", "stale.csv", "z.csv"])
def test_a_file_that_is_open_in_excel_leaves_every_file_as_it_was(out, monkeypatch, locked):
    deliver(out, dict.fromkeys(["a.csv", "daily/b.csv", "stale.csv", "z.csv"], b"old"))
    (out / "new.csv").write_bytes(b"mine")
    before, real = contents(out), Path.replace

    def replace(source, target):
        if out / locked in (source, target):
            raise PermissionError(13, "It is being used by another process")
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(InputError, match="Close it") as raised:
        deliver(out, dict.fromkeys(["a.csv", "daily/b.csv", "new.csv", "z.csv"], b"new"))
    assert raised.value.problems[0].file == str(out / locked)
    assert contents(out) == before


def test_the_draft_folder_is_as_open_to_colleagues_as_any_other(out):
    with workspace(out) as draft:
        assert draft.stat().st_mode == out.stat().st_mode
