"""The manual's pages on a user's own study are true to the schema."""

import re
import runpy
import shutil
from pathlib import Path

import pytest

from piscivore.shipped import DATA
from piscivore.study.loading import load_study

DOCS = Path(__file__).parents[2] / "docs"
PAGES = ["study-file.md", "your-own-lake.md"]


def read(page):
    return (DOCS / page).read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", re.sub(r"(?s)```.*?```", "", read(page)))
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_reference_is_up_to_date():
    expected = runpy.run_path(str(DOCS / "update_study_file.py"))["updated_page"]()
    assert read("study-file.md").splitlines() == expected.splitlines(), (
        "Run: python docs/update_study_file.py"
    )


def test_every_setting_and_column_is_explained():
    assert re.findall(r"(?m)^\| `.*\|  \|$", read("study-file.md")) == []


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_to_one_heading(page):
    links = re.findall(r"\]\(([\w-]+\.md)?#([^)]+)\)", read(page))
    found = {target: anchors(target or page) for target in {target for target, _ in links}}
    assert links
    assert [link for link in links if found[link[0]].count(link[1]) != 1] == []


@pytest.mark.parametrize("page", PAGES)
def test_the_whole_studies_shown_load(page, tmp_path):
    shutil.copytree(DATA / "starter", tmp_path, dirs_exist_ok=True)
    shown = re.findall(r"(?s)```yaml\n((?:format|extends):.*?)```", read(page))
    assert shown
    for text in shown:
        (tmp_path / "shown.yml").write_text(text, encoding="utf-8")
        assert load_study(tmp_path / "shown.yml").predators
