"""Fetching and searching species. The table is a made-up one, unless a test asks for FB4's own."""

import hashlib
import threading
from functools import partial
from http.server import BaseHTTPRequestHandler, HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest

from piscivore import InputError, find_species, fit_fish
from piscivore.run.cli import main
from piscivore.study import species_cache
from piscivore.study.loading import load_study
from piscivore.study.species import SpeciesTable, species_at_hand, species_table_text

OFFICIAL = Path(__file__).parents[3] / "shared" / "fb4" / "official" / "Parameters_official.csv"
_ROW = "Nobody 2000,2,0.3,-0.3,2.5,22,30,2,0.01,-0.2,2,27,33,1,0.15,1,0.15,1,0.08,1,4500"
TABLE = (
    "Species,LifeStage,Source,CEQ,CA,CB,CQ,CTO,CTM,REQ,RA,RB,RQ,RTO,RTM,ACT,SDA,EGEQ,FA,EXEQ,UA,PREDEDEQ,ED\n"
    f"Pike (adult),adult,{_ROW}\nPike (juvenile),juvenile,{_ROW}\nChar (adult),adult,{_ROW}\n"
    f"Smelt (larvae),larvae,{_ROW}\nLargemouth bass,adult,{_ROW}\n"
).encode()


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("PISCIVORE_CACHE", str(tmp_path / "new" / "cache"))
    return tmp_path / "new"


@pytest.fixture
def table(tmp_path, monkeypatch, cache):
    monkeypatch.setattr(species_cache, "SHA256", hashlib.sha256(TABLE).hexdigest())
    (tmp_path / "altered.csv").write_bytes(TABLE.replace(b"0.01", b"0.02"))
    (tmp_path / "table.csv").write_bytes(TABLE)
    return tmp_path / "table.csv"


@pytest.fixture
def server(table, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=table.parent)) as serving:
        threading.Thread(target=serving.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{serving.server_port}"
        serving.shutdown()


def fetch(source):
    return main(["species", "fetch", "--from", str(source)])


@pytest.fixture
def fetched(table):
    assert fetch(table) == 0


@pytest.fixture
def official(cache):
    if not OFFICIAL.exists():
        pytest.skip("FB4's own table is not beside the repository")
    assert fetch(OFFICIAL) == 0


def test_a_missing_species_names_the_command(cache):
    with pytest.raises(InputError, match="piscivore species fetch"):
        find_species("pike (adult)")
    assert not cache.exists()


def test_the_table_is_downloaded_once(server, capsys):
    assert fetch(f"{server}/table.csv") == fetch(f"{server}/table.csv") == 0
    assert capsys.readouterr().err.count("GET /table.csv") == 1
    assert find_species("pike (adult)").ca == 0.3


@pytest.mark.parametrize(("name", "status"), [("altered.csv", 2), ("absent.csv", 1)])
def test_an_altered_or_failed_download_leaves_nothing(server, cache, capsys, name, status):
    assert fetch(f"{server}/{name}") == status
    assert "nothing was kept" in capsys.readouterr().err
    assert not cache.exists()


@pytest.mark.parametrize(
    ("answers", "status"),
    [
        ([503, 200], 0),
        ([429, "hung up", 200], 0),
        (["cut short", 200], 0),
        ([500, 502, 504], 1),
        ([404], 1),
    ],
)
def test_only_a_passing_failure_is_tried_again_and_not_for_ever(table, cache, monkeypatch, answers, status):
    left = [*answers, 200]

    class Unsteady(BaseHTTPRequestHandler):
        def do_GET(self):
            answer = left.pop(0)
            if answer != "hung up":
                self.send_response(200 if answer == "cut short" else answer)
                self.send_header("Content-Length", str(len(TABLE)))
                self.end_headers()
                self.wfile.write(TABLE[:50] if answer == "cut short" else TABLE)

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(species_cache, "_WAITS_S", (0, 0))
    with HTTPServer(("127.0.0.1", 0), Unsteady) as serving:
        threading.Thread(target=serving.serve_forever, args=(0.01,), daemon=True).start()
        found = fetch(f"http://127.0.0.1:{serving.server_port}/table.csv")
        serving.shutdown()
    assert (found, left) == (status, [200])
    assert [path.read_bytes() for path in cache.glob("cache/*")] == ([] if status else [TABLE])


def test_another_file_is_refused_and_the_copy_stays(fetched, table):
    assert fetch(table.with_name("altered.csv")) == 2
    assert find_species("pike (adult)").ra == 0.01


def test_a_copy_that_was_edited_is_not_used_and_is_fetched_again(fetched, table):
    species_cache.cache_path().write_bytes(TABLE.replace(b"0.01", b"0.02"))
    with pytest.raises(InputError, match="piscivore species fetch"):
        find_species("pike (adult)")
    assert fetch(table) == 0
    assert find_species("pike (adult)").ra == 0.01


def test_shipped_names_and_numbers_mean_what_they_meant(fetched):
    assert (find_species("Largemouth bass").ca, find_species(1).name) == (0.33, "striped bass age 0")


def test_a_life_stage_is_never_guessed(fetched):
    assert [find_species(name).name for name in ("pike adult", "char")] == ["Pike (adult)", "Char (adult)"]
    with pytest.raises(InputError, match=r"'Pike \(adult\)' or 'Pike \(juvenile\)'"):
        find_species("pike")
    with pytest.raises(InputError, match=r"Choose 'Smelt \(larvae\)'"):
        find_species("smelt")


def test_a_search_lists_life_stage_and_source(fetched, capsys):
    assert main(["species", "pike"]) == 0
    listed = capsys.readouterr().out
    assert "life stage: juvenile; Nobody 2000" in listed
    assert "Char" not in listed


def test_a_study_takes_a_fetched_name_and_its_copy_needs_no_cache(fetched, small_lake, tmp_path):
    small_lake({"species": "pike (adult)"})
    copied = species_table_text(["pike (adult)", "char"])
    original = find_species("char")
    species_cache.cache_path().unlink()
    with pytest.raises(InputError, match="piscivore species fetch"):
        load_study(tmp_path / "study.yml")
    small_lake({"species": "pike (adult)", "species_table": "rows.csv"}, {"rows": copied})
    assert find_species("char", tmp_path / "rows.csv").parameters() == original.parameters()


def test_all_rows_of_fb4_but_lingcod_work_by_name(official):
    names, at_hand = SpeciesTable(OFFICIAL).names, SpeciesTable()
    assert len(names) == 105
    assert all(at_hand.species(name).name == name for name in names if name != "Lingcod")


def test_the_doubtful_rows_of_fb4_are_cautioned(official):
    listed = species_at_hand().query("not shipped").reset_index()
    doubted = listed["cautions"].str.replace("It has no energy density.*", "", regex=True) != ""
    assert (listed.index[doubted] + 1).tolist() == [4, 27, 28, 29, 30, 41, 44, 66, 67, 72, 73, 74, 77, 85]
    with pytest.warns(UserWarning, match="RA is too low"):
        fit_fish(
            "lake whitefish",
            temperature_c=[10] * 30,
            start_weight_g=500,
            end_weight_g=520,
            prey_energy_j_g=3500,
        )
