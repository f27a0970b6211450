"""The Run button, the progress of a run, and its result."""

from pathlib import Path

import ipywidgets as w

from piscivore.run.app import outcome
from piscivore.run.app.folders import REPORT
from piscivore.run.app.parts import button_after_typing, notices, show_if
from piscivore.run.app.runs import RunState, run_state, wish_run
from piscivore.run.app.wording import in_app_words
from piscivore.run.app.written import present_hash
from piscivore.run.record import RECORD, Record

_OUTDATED = "The study has been changed since this report was made. Press Run to bring it up to date."
_EARLIER = "This is the answer of the run before."
_SLIVER = 0.03  # shows that the run has begun


class RunPanel(w.VBox):
    """The button that runs a study, what keeps it from running, and the answer of its latest report."""

    def __init__(self, folder: Path) -> None:
        """Build the panel for the study in the folder."""
        self._folder = folder
        self._record: Record | None = None
        self._record_hash: str | None = "not read yet"
        self.run = button_after_typing("Run", self.press).add_class("piscivore-run")
        self._progress = w.FloatProgress(max=1, layout={"display": "none"})
        self.status = w.HTML().add_class("piscivore-status")
        self.notes, self.answer, self._figure, self.links = w.HTML(), w.HTML(), w.HTML(), w.HBox()
        top = w.HBox([self.run, self._progress, self.status])
        super().__init__([top, self.notes, self.answer, self.links, self._figure])

    def press(self) -> None:
        """Ask for a run, unless one is going on."""
        if not run_state(self._folder).is_running:
            wish_run(self._folder)

    def show(self, state: RunState, status: str, has_unwritten_changes: bool) -> None:
        """Show how the run stands, with `status` beside the button, and the latest report's answer."""
        self._read_report()
        self.run.disabled = state.is_running
        self._progress.value = max(state.share_done, _SLIVER)
        show_if(self._progress, state.is_running)
        self.status.value = status
        notes = notices("Problem", map(in_app_words, state.failures))
        if self._record and state.is_running:
            notes += notices("Note", [_EARLIER])
        elif self._record and (has_unwritten_changes or outcome.has_other_inputs(self._folder, self._record)):
            notes += notices("Warning", [_OUTDATED])
        self.notes.value = notes

    def _read_report(self) -> None:
        """Show the report's answer and links, if it is not the one that is shown."""
        record_hash = present_hash(self._folder / REPORT / RECORD)
        # A run moves its files into place one by one, so what it has written is read only once it has ended.
        is_unfinished = self.links.children and run_state(self._folder).is_running
        if record_hash == self._record_hash or is_unfinished:
            return
        self._record_hash, self._record = record_hash, Record.read(self._folder / REPORT)
        shown = outcome.answer_of(self._folder, self._record) if self._record else ("", "")
        self.answer.value, self._figure.value = shown
        self.links.children = outcome.links(self._folder) or [w.HTML()]
