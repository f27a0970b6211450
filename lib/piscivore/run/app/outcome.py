"""What the page shows of a study's report: its answer, its main figure, and the links to the rest."""

import os
import webbrowser
from contextlib import suppress
from html import escape
from pathlib import Path
from urllib.parse import quote

import ipywidgets as w

from piscivore.run.app.folders import REPORT
from piscivore.run.app.parts import button, picture
from piscivore.run.app.written import present_hash
from piscivore.run.record import Record
from piscivore.run.results import StudyResults

_MOST_SENTENCES = 3
_OPEN = "Open the report"


def is_served() -> bool:
    """Return whether `piscivore app` serves the page. In JupyterLab, nothing serves the studies' folder."""
    return "PISCIVORE_APP" in os.environ


def links(folder: Path) -> list[w.DOMWidget]:
    """Return the widgets that open a study's report, if it has one, and download the study."""
    report = folder / REPORT / "index.html"
    if not is_served():
        return [button(_OPEN, lambda: webbrowser.open(report.as_uri()))] if report.is_file() else []
    address = f"/studies/{quote(folder.name)}"
    opening = f'<a href="{address}/{REPORT.as_posix()}/index.html" target="_blank">{_OPEN}</a>'
    download = f'<a href="{address}.zip" download>Download the study</a>'
    return [w.HTML(f"{opening} {download}" if report.is_file() else download)]


def answer_of(folder: Path, record: Record) -> tuple[str, str]:
    """Return the HTML of the sentences with which a study's report opens, and that of its main figure."""
    sentences, figures = record.answer, ["answer"]
    if not sentences:  # as for separate runs of FB4, whose report opens with the notebooks' findings
        with suppress(OSError, ValueError, LookupError):
            results = StudyResults(folder / REPORT, record)
            chapters = [*results.openers, *results.conclusions]
            sentences = [text for chapter in chapters for text in chapter.findings][:_MOST_SENTENCES]
            figures = [figure["name"] for chapter in chapters for figure in chapter.main_figures]
    words = figure = ""
    if sentences:
        first, *rest = map(escape, sentences)
        words = f'<p class="mathjax_ignore piscivore-answer"><b>{first}</b> {" ".join(rest)}</p>'
    with suppress(OSError, IndexError):
        png = (folder / REPORT / "figures" / f"{figures[0]}.png").read_bytes()
        figure = picture(png, "The report's main figure.")
    return words, figure


def has_other_inputs(folder: Path, record: Record) -> bool:
    """Return whether any of the study's files has changed since its report was made."""
    return any(present_hash(folder / name) != sha256 for name, sha256 in record.input_sha256.items())
