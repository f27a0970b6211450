"""The site's navigation, made from plain lists of links, so that no page needs markup that GitHub lacks."""

import posixpath
import re
import shutil
from pathlib import Path

from sphinx.application import Sphinx

CONTENTS = "docs/index"
STUDY_FILE = "docs/study-file"  # the pages of settings stand under it


def listed_links(text: str) -> list[tuple[str, str]]:
    """Return the words and the path of each link to a page that is a whole item of a list."""
    return re.findall(r"^- \[(.+)\]\((\S+)\.md\)$", text, re.MULTILINE)


def toctree(links: list[tuple[str, str]], caption: str = "") -> str:
    """Return the directive that puts these links, which start from docs/, into the navigation."""
    options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
    entries = [f"{words} <{posixpath.normpath(posixpath.join('/docs', path))}>" for words, path in links]
    return "\n".join(["\n\n```{toctree}", *options, "", *entries, "```\n"])


def add_navigation(app: Sphinx, page: str, source: list[str]) -> None:
    """Add the groups of the contents to the front page, and the pages of settings to the study file's."""
    if page == app.config.root_doc:
        contents = Path(app.srcdir, f"{CONTENTS}.md").read_text(encoding="utf-8")
        for group in contents.split("\n## ")[1:]:
            source[0] += toctree(listed_links(group), caption=group.splitlines()[0])
    elif page == STUDY_FILE:
        source[0] += toctree([link for link in listed_links(source[0]) if link[1].startswith("settings/")])
    elif page == CONTENTS:
        source[0] = "---\norphan: true\n---\n" + source[0]


def write_index(app: Sphinx, error: Exception | None) -> None:
    """Copy the front page to index.html, which is where a web server and a reader look for it."""
    if error is None:
        shutil.copy(app.outdir / f"{app.config.root_doc}.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    """Connect these steps to the build."""
    app.connect("source-read", add_navigation)
    app.connect("build-finished", write_index)
