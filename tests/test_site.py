"""The manual's site works offline, and the check that ends `make docs` notices what would prevent that."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("sphinx")
DOCS = Path(__file__).parents[1] / "docs"
faults = runpy.run_path(str(DOCS / "site" / "offline.py"))["faults"]


@pytest.fixture
def site(tmp_path):
    folder = tmp_path / "site"
    (folder / "docs").mkdir(parents=True)
    (folder / "docs" / "a b.html").write_text('<h1 id="top">A</h1><link href="../style.css?v=1">')
    (folder / "style.css").write_text("p { background: url('data:image/png;base64,AAAA') }")
    (tmp_path / "beside.png").touch()
    return folder


def test_links_within_the_site_and_to_other_sites_are_no_fault(site):
    links = ["docs/a%20b.html#top", "#", "https://example.org/"]
    (site / "index.html").write_text("".join(f'<a href="{link}">a</a>' for link in links))
    assert list(faults(site)) == []


@pytest.mark.parametrize(
    ("file", "text", "words"),
    [
        ("index.html", '<script src="https://example.org/a.js"></script>', "from outside"),
        ("index.html", '<link rel="stylesheet" href="//example.org/a.css">', "from outside"),
        ("more.css", "@font-face { src: url(https://example.org/a.woff) }", "from outside"),
        ("more.css", '@import "https://example.org/a.css";', "from outside"),
        ("index.html", '<img src="absent.png">', "not in the site"),
        ("index.html", '<img src="../beside.png">', "not in the site"),
        ("index.html", '<a href="docs/a%20b.html#bottom">a</a>', "no such anchor"),
    ],
)
def test_each_kind_of_fault_is_named(site, file, text, words):
    (site / file).write_text(text)
    (fault,) = faults(site)
    assert fault.startswith(file) and words in fault


@pytest.mark.slow
def test_a_picture_from_outside_fails_the_build(tmp_path):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs" / "index.md").write_text("# Contents\n")
    (tmp_path / "README.md").write_text("# A\n\n![a](https://example.org/a.png)\n")
    command = [sys.executable, "-m", "sphinx", "--quiet", "--conf-dir", DOCS, tmp_path, tmp_path / "build"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 1 and "loads https://example.org/a.png from outside" in done.stderr
    assert done.stderr.count("from outside") == 2  # that picture, on the front page and its copy
