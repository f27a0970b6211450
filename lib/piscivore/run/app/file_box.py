"""The box for one option's files: their upload, the questions about them, and how they were read."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from html import escape
from typing import Any

import ipywidgets as w

from piscivore.files.checked_tables import Table, TableSpec
from piscivore.files.problems import InputError
from piscivore.files.raw_cells.text import refusal
from piscivore.present.figures.as_read import as_read
from piscivore.questions import OPTIONS
from piscivore.run.app import controls
from piscivore.run.app.form import Box, KeptForm, Question, Slot
from piscivore.run.app.form_request import designs_in, paths_in
from piscivore.run.app.parts import FilePicker, button, drawn, fold, labelled, notices, on_change, show_if
from piscivore.run.app.questions import QuestionBox
from piscivore.run.app.review import BoxReview
from piscivore.run.app.table_choices import TableChoices
from piscivore.run.app.uploads import Upload, save_files, sheets_of, tables_among

_MOST_FILES_LISTED = 6


class FileBox(FilePicker):
    """A box that takes one option's files, asks about them, and shows how they were read."""

    def __init__(self, kept: KeptForm, slot: Slot) -> None:
        """Build the box for a slot of the form, with the files that it has."""
        self._kept, self._slot = kept, slot
        option = OPTIONS[slot.option]
        assert option.file_box
        self._takes_several = option.kind == "files" or slot.option == "from_fb4"
        label = "Add files" if self._takes_several else "Choose a file"
        super().__init__("<b>{}.</b> {}".format(*option.file_box), label, self._takes_several, self._save)
        self.add_class(f"piscivore-{slot.option}")
        self._files, self.which = w.VBox(), w.VBox()
        self.questions = QuestionBox(self._answer)
        self.messages, self._figure = w.HTML(), w.HTML()
        self.mend = fold(controls.HOW_TO_READ, [])
        self._drawn: object = None
        self.body.children = [self._files, self.which, self.questions, self.messages, self._figure, self.mend]
        self._list_files()

    def show(self, review: BoxReview) -> None:
        """Show the box's questions and problems, and draw its table again if it now reads differently."""
        self.questions.show(self._answers(), review.questions)
        self.messages.value = notices("Problem", review.errors) + notices("Warning", review.warnings)
        box = self._kept.form.box(self._slot)
        if review.table and box.names:
            self._show_table(*review.table, box)
            if any(controls.HOW_TO_READ in error for error in review.errors):
                self.mend.selected_index = 0

    def _show_table(self, table: Table, spec: TableSpec, box: Box) -> None:
        """Draw the table and its choices, unless they are drawn already."""
        state = (table.sources(), table.model_dump_json(), spec)
        if state == self._drawn:
            return
        self._drawn = state
        figure = ""
        with suppress(InputError):
            figure = drawn(partial(as_read, table.read()), "The file as it was read.")
        self._figure.value = figure
        self.mend.children[0].children = [TableChoices(table, spec, box.layout, self._set_layout)]
        show_if(self.mend, True)

    def _answers(self) -> list[Question]:
        """Return the questions about this box that the user has answered."""
        fish = self._kept.form.fish.get(self._slot.fish)
        return [answer for answer in fish.answers if answer.option == self._slot.option] if fish else []

    def _answer(self, question: Question, chosen: int) -> None:
        """Keep the user's answer to a question."""
        with self._kept.changing() as form:
            form.fish[self._slot.fish].answer(question, chosen)

    @contextmanager
    def _changing(self) -> Iterator[Box]:
        """Give the box to be changed, and take back the answers, which were about it as it was."""
        with self._kept.changing() as form:
            fish = form.fish[self._slot.fish]
            yield fish.boxes.setdefault(self._slot.option, Box())
            fish.forget_answers(self._slot.option)
        self.questions.show([], [])

    def _save(self, uploads: list[Upload]) -> None:
        """Save uploads in the study's folder, beside the box's files or in their place."""
        is_zip = any(name.lower().endswith(".zip") for name, _ in uploads)
        tables = tables_among(uploads)
        if len(tables) > 1 and not self._takes_several:
            raise refusal(tables[1][0], "This box takes one file.", "Put all the rows into one.")
        names = save_files(tables, self._slot.folder(self._kept.folder))
        is_whole = not self._takes_several or (is_zip and self._slot.option == "from_fb4")
        earlier = [] if is_whole else self._kept.form.box(self._slot).names
        # Windows and macOS take two names that differ only in case for one file.
        new = {name.casefold() for name in names}
        self._keep_files([*(name for name in earlier if name.casefold() not in new), *names])

    def _remove(self, names: list[str]) -> None:
        """Take these files out of the box."""
        self._keep_files([name for name in self._kept.form.box(self._slot).names if name not in names])

    def _keep_files(self, names: list[str]) -> None:
        """Make these the box's files, and delete the copies of any others. Choices go with the last file."""
        with self._changing() as box:
            kept = {name.casefold() for name in names}
            gone = [name for name in box.names if name.casefold() not in kept]
            if gone == box.names:
                box.layout = {}
            box.names = names
            box.design = box.design if box.design in names else None
        for name in gone:
            (self._slot.folder(self._kept.folder) / name).unlink(missing_ok=True)
        self._list_files()

    def _list_files(self) -> None:
        """Show the names of the box's files, and clear all that was shown of the last ones."""
        names = self._kept.form.box(self._slot).names
        groups = {name: [name] for name in names}
        if len(names) > _MOST_FILES_LISTED or (len(names) > 1 and self._slot.option == "from_fb4"):
            more = " and more" if len(names) > _MOST_FILES_LISTED else ""
            groups = {f"{len(names):,} files: {', '.join(names[:_MOST_FILES_LISTED])}{more}": names}
        self._files.children = [
            w.HBox(
                [
                    w.HTML(f'<span class="mathjax_ignore">{escape(words)}</span>'),
                    button("Remove", partial(self._remove, group)),
                ]
            )
            for words, group in groups.items()
        ]
        self.which.children = (
            self._design_choice() if self._slot.option == "from_fb4" else self._sheet_choice()
        )
        self.questions.show(self._answers(), [])
        self._drawn = None
        self.messages.value = self._figure.value = ""
        show_if(self.mend, False)

    def _sheet_choice(self) -> list[w.DOMWidget]:
        """Return the list of a workbook's sheets to choose from, if it has several."""
        paths = paths_in(self._kept.form, self._slot, self._kept.folder)
        chosen = self._kept.form.box(self._slot).layout.get("sheet", "")
        sheets = list(dict.fromkeys([*(sheet for path in paths for sheet in sheets_of(path)), chosen]))
        options = [("(choose one)", ""), *((sheet, sheet) for sheet in sheets if sheet)]
        if len(options) <= 2 and not chosen:
            return []
        choice = on_change(w.Dropdown(options=options, value=chosen), self._set_sheet)
        return [labelled(choice, controls.TABLE_CONTROLS["sheet"])]

    def _design_choice(self) -> list[w.DOMWidget]:
        """Return the widgets that ask which of the designs and logs is meant, if there are several."""
        folder = self._slot.folder(self._kept.folder)
        designs = designs_in(paths_in(self._kept.form, self._slot, self._kept.folder))
        if len(designs) < 2:
            return []
        names = [path.relative_to(folder).as_posix() for path in designs]
        chosen = self._kept.form.box(self._slot).design
        buttons = w.RadioButtons(options=names, value=chosen if chosen in names else None)
        words = f"There are {len(names):,} designs and logs here. Which one holds the runs that you want?"
        on_change(buttons.add_class("mathjax_ignore"), self._set_design)
        return [w.HTML(notices("Question", [words])), buttons]

    def _set_design(self, name: str) -> None:
        """Keep the choice of a design or a log."""
        with self._changing() as box:
            box.design = name

    def _set_sheet(self, sheet: str) -> None:
        """Keep the choice of a sheet, and drop what was chosen for the columns of the last one."""
        self._set_layout({"sheet": sheet} if sheet else {})

    def _set_layout(self, layout: dict[str, Any]) -> None:
        """Keep the settings by which the box's files are read."""
        with self._changing() as box:
            box.layout = dict(layout)
