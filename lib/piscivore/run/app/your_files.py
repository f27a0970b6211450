"""The tab that does what `init`, `check` and `run` do, for uploaded files."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import webbrowser
from argparse import ArgumentTypeError
from base64 import b64encode
from pathlib import Path
from typing import Any

import ipywidgets as w

from piscivore.analysis.new_study.draft import Draft, Request
from piscivore.analysis.new_study.examples import STUDY
from piscivore.analysis.new_study.folder import write_study
from piscivore.analysis.new_study.own_files import QUESTIONS, draft_study, read_alone
from piscivore.files.problems import Problems, condensed
from piscivore.run.app.file_box import FileBox
from piscivore.run.app.parts import SpeciesPicker, labelled, notices
from piscivore.run.cli import plain_number
from piscivore.study.loading import inspect_study

_ASKED = {
    "A population": "fish",
    "Tagged fish": "captures",
    "Growth potential": "weight",
    "An FB4 folder": "from_fb4",
}
_FILES = {
    "fish": ("Fish", "A row for each fish, with its length, and its weight and age where known."),
    "captures": ("Captures", "A row for each capture, with tag, date and weight, and the site if known."),
    "from_fb4": ("FB4 folder", "The folder as a zip file, or a design with the files that it names."),
    "temperature": ("Water temperatures", "As the logger or the agency saved them."),
    "diet": ("Diet (optional)", "Stomachs, or each prey's share. Without it there is one prey."),
    "prey_energy": ("Prey energy (optional)", "J/g for each prey. Without it, typical values are assumed."),
}
# Label, and what stands in the empty field.
_NUMBERS = {
    "number": ("Number of fish", "results for each 1,000"),
    "from_age": ("Youngest age in that number", "from the sample"),
    "mortality": ("Share that dies in a year", "from the catch curve"),
    "weight": ("Start weight (g)", "needed"),
    "p": ("p, one or several", "needed, as in 0.4 0.6"),
    "warming": ("Degrees of warming", "none; or as in 2 4"),
    "prey_energy": ("Prey energy (J/g), if one prey", "a typical value"),
    "body_energy": ("Body energy (J/g)", "the species' own"),
}
_FINISHED = re.compile(r"\[(\d+)/(\d+)\]")


class YourFiles(w.VBox):
    """Choose a question, give the files, see how they were read, and run the study."""

    def __init__(self) -> None:
        self._served = os.environ.get("PISCIVORE_APP")
        self._scratch = tempfile.TemporaryDirectory(prefix="piscivore-", dir=self._served)
        self._draft: Draft | None = None
        self.question = w.ToggleButtons(options=_ASKED)
        self.title = labelled(w.Text("My water", continuous_update=False), "Title of the report")
        self.species = SpeciesPicker()
        self.files = {
            role: FileBox(role, *words, Path(self._scratch.name), self._check)
            for role, words in _FILES.items()
        }
        self.numbers = {
            name: labelled(w.Text(placeholder=empty, continuous_update=False), label)
            for name, (label, empty) in _NUMBERS.items()
        }
        self.messages, self.outcome, self._open = w.HTML(), w.HTML(), w.VBox()
        self.run = w.Button(description="Run", button_style="primary")
        self._progress = w.FloatProgress(max=1, layout={"visibility": "hidden", "width": "25em"})
        self.run.on_click(self._run)
        for widget in (self.question, self.title, self.species.choice, *self.numbers.values()):
            widget.observe(self._check, "value")
        inputs = [self.question, self.title, self.species, *self.files.values(), *self.numbers.values()]
        super().__init__(
            [*inputs, self.messages, w.HBox([self.run, self._progress]), self.outcome, self._open]
        )
        self._check()

    def _check(self, _: object = None) -> None:
        question, problems = self.question.value, Problems()
        needs, takes = (question, *QUESTIONS[question].needs), (question, *QUESTIONS[question].takes)
        inputs: dict[str, w.DOMWidget] = {**self.files, **self.numbers, "species": self.species}
        for name, widget in inputs.items():
            widget.layout.display = None if name in takes else "none"
        self.run.disabled, self._draft, self.outcome.value, self._open.children = True, None, "", []
        self.messages.value = notices("Note", ["Reading. If this stays, `piscivore init` can tell you why."])
        boxes = [box for role, box in self.files.items() if role in takes]
        options = self._options(takes, problems)
        draft = Draft(Request(**options, layouts={box.path: box.chosen for box in boxes if box.path}))
        lacking = [(_FILES | _NUMBERS)[name][0] for name in needs if name not in options]
        if not lacking and not problems.errors:
            with problems.collecting(), tempfile.TemporaryDirectory(dir=self._scratch.name) as folder:
                draft_study(draft, self.title.value)
                write_study(Path(folder), draft.all_files())
                inspect_study(Path(folder) / STUDY, problems)
        ready = not (lacking or problems.errors or any(box.refused.errors for box in boxes))
        for box in boxes:
            self._show_beside(box, draft, problems)
        self.run.disabled, self._draft = not ready, draft
        self.messages.value = (
            notices("Note", [f"Still needed: {'; '.join(lacking)}."] if lacking else draft.notes)
            + notices("Problem", condensed(problems.errors))
            + notices("Warning", condensed(problems.warnings))
            + notices("Note", ["Mend the problems above, and it can run."] * (not ready and not lacking))
        )

    def _options(self, takes: tuple[str, ...], problems: Problems) -> dict[str, Any]:
        options: dict[str, Any] = {"species": self.species.choice.value}
        for name, field in self.numbers.items():
            if name in takes and (words := field.value.split()):
                try:
                    values = [int(word) if name == "from_age" else plain_number(word) for word in words]
                    (options[name],) = [values] if name in ("p", "warming") else values
                except (ValueError, ArgumentTypeError):
                    problems.error(
                        field.description, "", "This is not a plain number.", "Write it as in 25000 or 0.35."
                    )
        for role, box in self.files.items():
            if box.path and role in takes and options.setdefault(role, box.path) != box.path:
                problems.error(_FILES[role][0], "", "There is both a file and a number.", "Keep one.")
        return {name: value for name, value in options.items() if name in takes and value is not None}

    @staticmethod
    def _show_beside(box: FileBox, draft: Draft, problems: Problems) -> None:
        """Move the problems of this file out of `problems`, and into its box."""
        own, table, spec = Problems(), None, None
        if box.path:
            for found, kept in ((problems.errors, own.errors), (problems.warnings, own.warnings)):
                kept += [one for one in found if Path(one.file.partition(", sheet")[0]).name == box.path.name]
                found[:] = [one for one in found if one not in kept]
            if box.path not in draft.tables:
                read_alone(draft, box.role, own)
            table, spec = draft.tables.get(box.path, (None, None))
        box.show(table, spec, own)

    def _run(self, _: object) -> None:
        assert self._draft
        folder = Path(tempfile.mkdtemp(prefix="run_", dir=self._served or self._scratch.name)) / "study"
        write_study(folder, self._draft.all_files())
        self.run.disabled, self._progress.value, self._progress.layout.visibility = True, 0.03, None
        self.outcome.value = notices("Note", ["Running. It usually takes under a minute."])
        command = [sys.executable, "-X", "utf8", "-m", "piscivore", "run", str(STUDY)]
        said: list[str] = []
        with subprocess.Popen(
            command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
        ) as run:
            for line in run.stdout or ():
                if finished := _FINISHED.match(line):
                    self._progress.value = int(finished[1]) / (int(finished[2]) + 1)
                    said.clear()
                elif not line.startswith(("Writing the", "Open ")):
                    said.append(line)
        self.run.disabled, self._progress.layout.visibility = False, "hidden"
        self.outcome.value = notices("Problem", ["".join(said)] * bool(run.returncode)) + self._links(folder)

    def _links(self, folder: Path) -> str:
        packed = Path(shutil.make_archive(str(folder), "zip", folder.parent, folder.name))
        report, link = (
            folder / "reports" / "study" / "index.html",
            '<p><a style="color:#0072b2;font-weight:bold"',
        )
        if self._served:
            download = f"/results/{folder.parent.name}/study.zip"
            page = f"/results/{report.relative_to(self._served).as_posix()}"
            opening = f'{link} href="{page}" target="_blank">Open the report</a></p>'
        else:  # JupyterLab serves no file from outside its own folder
            download, opening = f"data:application/zip;base64,{b64encode(packed.read_bytes()).decode()}", ""
            self._open.children = [w.Button(description="Open the report", disabled=not report.is_file())]
            self._open.children[0].on_click(lambda _: webbrowser.open(report.as_uri()))
        return opening * report.is_file() + (
            f'{link} href="{download}" download="study.zip">Download the study folder</a>, with its report. '
            f"In it, <code>piscivore run {STUDY}</code> gives the same tables.</p>"
        )
