"""The manual's generated pages are true to the code."""

import re
import runpy
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("script", ["update_settings.py", "update_api.py", "update_glossary.py"])
def test_the_generated_pages_are_up_to_date(script):
    for path, expected in runpy.run_path(str(DOCS / script))["updated_pages"]().items():
        assert path.read_text(encoding="utf-8").splitlines() == expected.splitlines(), "Run: make manual"


def test_every_setting_and_column_is_explained():
    text = "".join(page.read_text(encoding="utf-8") for page in DOCS.glob("settings/*.md"))
    assert "`readings`" in text and re.findall(r"(?m)^\| `.*\|  \|$", text) == []


def test_every_public_function_is_explained():
    text = "".join(page.read_text(encoding="utf-8") for page in DOCS.glob("api*.md"))
    assert "- `population(" in text and re.findall(r"(?m)^- `\w+\(.*\)`$", text) == []
