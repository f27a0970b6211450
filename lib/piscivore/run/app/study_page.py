"""One open study: its inputs, the checking of them, and its run.

The controls only save what is given, so that they answer at once. A thread does the slow work of checking.
"""

import threading
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as w

from piscivore.analysis.new_study.examples import STUDY
from piscivore.run.app import controls, runs
from piscivore.run.app.folders import in_short
from piscivore.run.app.form import KeptForm, read_form
from piscivore.run.app.form_editor import FormEditor
from piscivore.run.app.parts import button, fold, notices, show_if, small
from piscivore.run.app.review import Review
from piscivore.run.app.run_panel import RunPanel
from piscivore.run.app.settings_editor import SettingsEditor
from piscivore.run.app.written import SET_ASIDE, is_edited_by_hand, leave_to_hand, return_to_form
from piscivore.run.plan import numbered_notebooks

_LOOK_EVERY_S = 0.4
_RUNNING = "Running. This often takes a minute, and goes on if you leave the page."
_EDITED = (
    "This study's settings were edited beyond the form, so they are shown as they are. If you go back to the "
    f"form, the edited files are moved to a folder named '{SET_ASIDE}' in the study's."
)
_OWN_NOTEBOOKS = (
    "This study's notebooks are not those of this Piscivore: they were edited, or come from another version. "
    "They are kept as they are, and Run runs the code in them. Run a study only if you trust its author."
)


class StudyPage(w.VBox):
    """The page of one study, which follows its folder: changes that are made elsewhere show up here."""

    def __init__(self, folder: Path, leave: Callable[[], None]) -> None:
        """Build the page of the study in the folder. `leave` goes back to the list of studies."""
        self.folder = folder
        self._kept = KeptForm(folder)
        self._closed = threading.Event()
        self._wants_every_setting = False
        self._last_seen: Any = None
        self._reviewed: tuple[Any, Review] | None = None
        self._fault = ""
        self.panel = RunPanel(folder)
        self.about, self.messages, self.notes, self._editing = w.HTML(), w.HTML(), w.HTML(), w.VBox()
        self._notes = fold("What was read and assumed", [self.notes])
        self.every_setting = button(controls.EVERY_SETTING, self._ask_for_every_setting)
        self.to_form = button("Go back to the form", self._return_to_form)
        top = w.HBox(
            [button("All studies", leave, icon="arrow-left"), w.HTML(small(f"Kept in {in_short(folder)}"))]
        )
        bottom = w.HBox([self.every_setting])
        super().__init__(
            [
                top,
                self.about,
                w.HBox([self.to_form]),
                self._editing,
                self.panel,
                self.messages,
                self._notes,
                bottom,
            ]
        )
        self._open_editor()
        self._show_run(runs.run_state(folder))

    def follow(self) -> None:
        """Keep the page up to date in a thread, until `stop` is called."""
        threading.Thread(target=self._keep_up, daemon=True).start()

    def stop(self) -> None:
        """Let the thread end, once it has started any run that was asked for."""
        self._closed.set()

    def catch_up(self, waits_for_typing: bool = False) -> None:
        """Check the study if it has changed, start a run if one was asked for, and show how all stands."""
        if runs.run_state(self.folder).is_running:
            runs.take_wish(self.folder)  # the second click of a double click
        # The wish is looked for first, so that the inputs have all that was given before it, on any page.
        is_wished = runs.is_wished(self.folder)
        is_by_hand = is_edited_by_hand(self.folder)
        if self._kept.take_changes_from_elsewhere() or is_by_hand != isinstance(self.editor, SettingsEditor):
            self._open_editor()
        inputs = self.editor.inputs()
        is_settled = inputs == self._last_seen or is_wished or not waits_for_typing
        self._last_seen = inputs
        if not self._review_of(inputs) and is_settled:
            self._show_run(runs.run_state(self.folder))
            self._check(inputs)
        if review := self._review_of(self.editor.inputs()):
            self._act_on_wishes(is_wished, review)
        self._show_run(runs.run_state(self.folder))

    def _keep_up(self) -> None:
        """Catch up again and again. An error is shown, since nobody would see it in this thread."""
        while not self._closed.is_set() or runs.is_wished(self.folder):
            try:
                self.catch_up(waits_for_typing=True)
            except Exception as error:
                runs.take_wish(self.folder)
                self._fault = f"Piscivore could not go on: {error}"
                self.panel.status.value = escape(self._fault)
            self._closed.wait(_LOOK_EVERY_S)

    def _open_editor(self) -> None:
        """Show the form, or the study's own settings if those are not what the form wrote."""
        is_by_hand = is_edited_by_hand(self.folder)
        has_form = read_form(self.folder) is not None
        self.editor: Any = SettingsEditor(self.folder) if is_by_hand else FormEditor(self._kept)
        self._editing.children = [self.editor]
        self._reviewed = None
        self._about = [_EDITED] if is_by_hand and has_form else []
        self.about.value = notices("Note", self._about)
        show_if(self.to_form, is_by_hand and has_form)
        show_if(self.every_setting, not is_by_hand)
        show_if(self._notes, False)

    def _review_of(self, inputs: Any) -> Review | None:
        """Return the last review if it was of these inputs."""
        return self._reviewed[1] if self._reviewed and self._reviewed[0] == inputs else None

    def _check(self, inputs: Any) -> None:
        """Review the inputs, and show what was found unless they have been changed meanwhile."""
        try:
            review = self.editor.review(inputs)
        except Exception as error:  # the page must stay usable, so that the input can be taken back
            review = Review(errors=[f"Piscivore met an error of its own in checking this study: {error!r}"])
        if inputs != self.editor.inputs():
            return
        self._reviewed, self._fault = (inputs, review), ""
        self.editor.show(review)
        notebooks = numbered_notebooks(self.folder / "notebooks")
        own_code = [] if all(notebook.is_as_shipped() for notebook in notebooks) else [_OWN_NOTEBOOKS]
        self.about.value = notices("Note", self._about) + notices("Warning", own_code)
        self.messages.value = notices("Problem", review.errors) + notices("Warning", review.warnings)
        self.notes.value = notices("Note", review.notes)
        show_if(self._notes, review.notes)

    def _act_on_wishes(self, is_wished: bool, review: Review) -> None:
        """Start the run or show every setting, if that was asked for and the reviewed study allows it."""
        assert self._reviewed
        inputs, is_running = self._reviewed[0], runs.run_state(self.folder).is_running
        if is_wished and runs.take_wish(self.folder) and not is_running:
            self._fault = f"It was not run. {review.obstacle}" if review.obstacle else ""
            if not review.obstacle and is_edited_by_hand(self.folder) == isinstance(
                self.editor, SettingsEditor
            ):
                self.editor.write(inputs, review)
                runs.start_run(self.folder)
        elif self._wants_every_setting and not is_running:
            self._wants_every_setting = False
            if review.files:
                self.editor.write(inputs, review)
                leave_to_hand(self.folder)
            else:
                self._fault = f"There are no settings to edit yet. {review.obstacle}"

    def _show_run(self, state: runs.RunState) -> None:
        """Show the run's progress or its result, and beside the button what the study is waiting for."""
        review = self._review_of(self._last_seen)
        if self._kept.fault:
            status = self._kept.fault
        elif state.is_running:
            status = _RUNNING
        elif review is None:
            status = "Checking, and then running…" if runs.is_wished(self.folder) else "Checking…"
        else:
            status = self._fault or review.obstacle or "Ready to run."
        words = f'<span class="mathjax_ignore">{escape(status)}</span>'
        self.panel.show(state, words, (self.folder / STUDY).is_file() and self.editor.has_unwritten_changes())
        self.every_setting.disabled = self.to_form.disabled = state.is_running

    def _ask_for_every_setting(self) -> None:
        """Have the form's study written as soon as it is checked, and then shown with all its settings."""
        self._wants_every_setting = True

    def _return_to_form(self) -> None:
        """Move the files that were edited by hand aside, after which the form is shown again."""
        return_to_form(self.folder)
