"""The tutorial quotes what Piscivore prints today, and the pictures of the manual are fit to show.

What the tutorial quotes from its reports is checked in test_docs.py, which runs them anyway.
"""

import re

import pytest

from piscivore.run.cli import _parse
from piscivore.study.answers import answer
from piscivore.study.loading import load_study
from tools import manual_pictures as manual

PAGES = [manual.ROOT / "README.md", manual.TUTORIAL, manual.GALLERY]


def test_the_tutorial_quotes_its_files_its_first_study_and_that_studys_total(tmp_path):
    printed = manual.run_commands(manual.commands_of(manual.TUTORIAL)[:2], tmp_path)
    quoted = manual.quotes_in(manual.TUTORIAL)
    for name, text in manual.tutorial_inputs(tmp_path, printed).items():
        assert quoted[name] == text, "Run `make pictures`."
    tonnes = answer(load_study(tmp_path / "bass_lake" / "study.yml")) / 1000
    assert f"about {tonnes:.0f} tonnes" in quoted["answer"]


def test_the_gallery_runs_the_studies_that_it_writes_and_they_ship():
    options = [_parse(arguments) for arguments in manual.commands_of(manual.GALLERY)]
    shipped = {path.stem for path in (manual.ROOT / "params").rglob("*.yml")}
    assert options
    for init, run in zip(options[::2], options[1::2], strict=True):
        assert init.example in shipped or (manual.ROOT / init.from_fb4).is_file()
        assert run.studies == [init.folder / "study.yml"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_picture_is_small_and_described(page):
    pictures = re.findall(r"!\[(.*?)\]\((.*?)\)", page.read_text(encoding="utf-8"))
    assert pictures
    for description, path in pictures:
        assert description
        assert (page.parent / path).stat().st_size < 120_000
