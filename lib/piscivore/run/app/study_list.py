"""The list of a user's studies, with the ways to start one or to bring one in."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from html import escape
from pathlib import Path

import ipywidgets as w

from piscivore.run.app import folders, outcome
from piscivore.run.app.address import Address
from piscivore.run.app.parts import (
    FilePicker,
    button,
    button_after_typing,
    labelled,
    notices,
    on_change,
    small,
)
from piscivore.run.app.runs import run_state
from piscivore.run.app.study_page import StudyPage
from piscivore.run.app.uploads import Upload
from piscivore.run.record import Record

_UNTITLED = "My water"


class Studies(w.VBox):
    """The list of the studies in a folder, or the one study that is open."""

    def __init__(self, home: Path, address: Address) -> None:
        """Show the study that the address names, or else the list of those in `home`."""
        super().__init__()
        self._home, self._address = home, address
        self.page: StudyPage | None = None
        if folder := folders.study_named(home, address.get("study")):
            self.open_study(folder)
        else:
            self.show_list()

    def open_study(self, folder: Path) -> None:
        """Show the study in this folder."""
        self._close_study()
        self.page = StudyPage(folder, self.show_list)
        self._address.put("study", folder.name)
        self.children = [self.page]
        self.page.follow()

    def show_list(self) -> None:
        """Show the list of studies."""
        self._close_study()
        self._address.put("study", "")
        title = labelled(w.Text(self._address.get("new"), placeholder=_UNTITLED), "Title of a new study")
        on_change(title, partial(self._address.put, "new"))
        faults = w.HTML()
        start = button_after_typing("Start", partial(self._start, title, faults))
        heading = (
            "<b>A study from elsewhere.</b> One that was downloaded, or any study's folder as a zip file."
        )
        self.bring = FilePicker(heading, "Choose a zip file", False, self._bring).add_class("piscivore-study")
        rows = [_row(folder, partial(self.open_study, folder)) for folder in folders.studies_in(self._home)]
        where = small(f"Each study is a folder in {folders.in_short(self._home)}, and is saved as you work.")
        listed = [w.HTML("<h3>Your studies</h3>"), *rows] if rows else []
        self.children = [w.HBox([title, start]), faults, *listed, self.bring, w.HTML(where)]

    def _close_study(self) -> None:
        """Stop following the open study, if there is one. Its run goes on."""
        if self.page:
            self.page.stop()
        self.page = None

    def _start(self, title: w.Text, faults: w.HTML) -> None:
        """Start a study with the title that was typed, or show in `faults` why that failed."""
        if self.page:  # the second click of a double click
            return
        try:
            folder = folders.new_study(self._home, title.value.strip() or _UNTITLED)
        except OSError as error:
            faults.value = notices("Problem", [f"No folder could be made in {self._home}: {error.strerror}."])
            return
        self._address.put("new", "")
        self.open_study(folder)

    def _bring(self, uploads: list[Upload]) -> None:
        """Unpack each zipped study, and open the last."""
        unpacked = [folders.unpack_study(upload, self._home) for upload in uploads]
        self.open_study(unpacked[-1])


def _row(folder: Path, open_study: Callable[[], None]) -> w.VBox:
    """Return a study's entry in the list: its title, its answer, and the ways to open it."""
    title, record = folders.title_of(folder), Record.read(folder / folders.REPORT)
    about = [] if title == folder.name else [f"In the folder {folder.name}."]
    if run_state(folder).is_running:
        about.append("Running now.")
    else:
        about.append(f"Run on {_day(record.run_at)}." if record else "Not run yet.")
    answer = escape(" ".join(record.answer[:1])) if record else ""
    words = f'<p class="mathjax_ignore"><b>{escape(title)}</b> {small(" ".join(about))}<br>{answer}</p>'
    ways = w.HBox([button("Open", open_study), *outcome.links(folder)])
    return w.VBox([w.HTML(words), ways]).add_class("piscivore-listed")


def _day(moment: str) -> str:
    """Return the day of a moment in ISO form, as in "5 March 2024", or the text itself if it is none."""
    try:
        day = datetime.fromisoformat(moment)
    except ValueError:
        return moment
    return f"{day.day} {day:%B %Y}"
