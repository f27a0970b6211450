"""What `init` and `check` make of a form: the study's files, its messages, and its questions."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from piscivore.analysis.new_study.adding import add_predator, request_within, study_to_add_to
from piscivore.analysis.new_study.asking import Questions, question_in_words, settled_draft
from piscivore.analysis.new_study.draft import Draft, Request, Source, paths_of
from piscivore.analysis.new_study.examples import STUDY, Files
from piscivore.analysis.new_study.folder import write_study
from piscivore.analysis.new_study.own_files import draft_study, read_alone
from piscivore.analysis.new_study.study_text import with_setting
from piscivore.files.checked_tables import Table, TableSpec
from piscivore.files.problems import InputError, Problem, Problems, condensed
from piscivore.questions import OPTIONS
from piscivore.run.app import controls, form_request
from piscivore.run.app.form import Choice, Form, Question, Slot
from piscivore.run.app.wording import in_app_words, problem_in_app_words
from piscivore.run.output_folder import files_under
from piscivore.study.loading import inspect_study
from piscivore.study.reading.doubt import Doubt, GivenTable, Reading
from piscivore.study.reading.weighing import find_doubts, named_file

_FB4_RUNS = Question(
    option="from_fb4",
    words="Are these runs separate, or all fish of one population?",
    choices=[
        Choice(words=words, changes={"fb4": {"one_population": is_one}})
        for words, is_one in (
            ("Separate, such as repeats, scenarios or different waters: give no total", False),
            ("One population, such as its age classes: add them up", True),
        )
    ],
)
_TOOK_ONE = ", which you can change"  # ends the note on a choice that `init` made among sites
# The tables that `init` makes of what was typed in a field, with the option of each.
_MADE_OF_FIELD = {"numbers.csv": "number", "mortality.csv": "mortality", "species.csv": "species"}


@dataclass
class Messages:
    """Errors and warnings, in the app's words."""

    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass
class BoxReview(Messages):
    """What belongs beside one box: its messages, its table as it was read, and the questions about it."""

    table: tuple[Table, TableSpec] | None = None
    questions: list[Question] = field(default_factory=list)


@dataclass
class Review(Messages):
    """What was found in a form. The messages here are those that are about no one box."""

    files: Files | None = None
    """The files of the study, if it could be drafted. Its check may still have found errors."""
    needed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    boxes: dict[Slot, BoxReview] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    """The user's name for each file, by the names that Piscivore's messages have for it."""

    @property
    def obstacle(self) -> str:
        """Return the sentence on what keeps the study from running, or "" if nothing does."""
        boxes = {controls.control_name(slot.option): box for slot, box in self.boxes.items() if box.errors}
        asked = [question for box in self.boxes.values() for question in box.questions]
        if boxes:
            return f"Mend the problems in {' and '.join(boxes)}, and it can run."
        if self.errors:
            return "Mend the problems below, and it can run."
        if self.needed:
            return f"Still needed: {'; '.join(self.needed)}."
        if any(question.chosen is None for question in asked):
            return "Answer each question above, and it can run."
        return ""


def review_form(form: Form, folder: Path) -> Review:
    """Return what is found in the form of the study in the folder. Nothing is written there."""
    with tempfile.TemporaryDirectory(prefix="piscivore-", ignore_cleanup_errors=True) as scratch:
        return _Reviewer(form, folder, Path(scratch)).review()


def with_title(files: Files, title: str) -> Files:
    """Return a study's files with this title, which is no part of a review since it changes nothing else."""
    text = with_setting(files[STUDY].decode(), ("title",), title, Draft(Request()))
    return files | {STUDY: text.encode()}


class _Reviewer:
    """This drafts a form's study in a scratch folder, one predator after another, as `init` would."""

    def __init__(self, form: Form, folder: Path, scratch: Path) -> None:
        """Start with nothing found."""
        self._form, self._folder, self._scratch = form, folder, scratch
        self._trial = scratch / "study"
        self._review = Review()
        self._problems = Problems()
        self._slots_of_label: dict[str, list[Slot]] = {}
        self._drafts: dict[int, Draft] = {}

    def review(self) -> Review:
        """Return all that is found."""
        is_whole = True
        for key in form_request.fish_keys(self._form):
            faults = Problems()
            request = form_request.request_of(self._form, key, self._folder, self._scratch, faults)
            needed = [] if faults.errors else form_request.still_needed(self._form, key, request)
            self._review.needed += [self._about(key, name) for name in needed]
            draft = None
            if is_whole and not needed and not faults.errors:
                with faults.collecting():
                    draft = self._write(key, request)
            if draft is None:
                is_whole = False
                self._show_files(key, _as_far_as_read(request))
            self._problems.errors += faults.errors
        if is_whole:
            inspect_study(self._trial / STUDY, self._problems)
            self._review.files = {
                Path(name): (self._trial / name).read_bytes() for name in files_under(self._trial)
            }
        self._hand_out_problems()
        return self._review

    def _write(self, key: int, request: Request) -> Draft | None:
        """Write one fish into the trial study, and return its draft; or None if questions come first."""
        study = study_to_add_to(self._trial) if key else None
        if study:
            request = request_within(study, request)
        try:
            draft = settled_draft(request, "study")
        except Questions as questions:
            self._note_names(key, _as_far_as_read(request))
            for weighed in questions.doubts:
                self._ask(key, weighed.given, question_in_words(weighed), weighed.doubt.readings)
            return None
        self._show_files(key, draft)
        self._offer_choices(key, request, draft)
        self._drafts[key] = draft
        # The report lists the assumptions too.
        if assumptions := draft.settings.get("assumptions"):
            assumptions[:] = [self._in_words(text) for text in assumptions]
        if study:
            add_predator(study, draft)
        else:
            write_study(self._trial, draft.all_files(), more_notebooks=draft.more_notebooks)
        self._review.notes += [self._about(key, self._in_words(note)) for note in draft.notes]
        return draft

    def _about(self, key: int, text: str) -> str:
        """Return a message with the name of its predator, if that is not the first."""
        fish = self._form.fish[key]
        return f"({fish.own_name.strip() or fish.species}) {text}" if key else text

    def _in_words(self, text: str) -> str:
        """Return a message in the app's words."""
        return in_app_words(text, self._review.names)

    def _box(self, slot: Slot) -> BoxReview:
        """Return what has been found of a box so far."""
        return self._review.boxes.setdefault(slot, BoxReview())

    def _sources(self, key: int, request: Request) -> Iterator[tuple[Slot, Source]]:
        """Yield the slot and the files of each option of a fish's request that has files."""
        for slot in form_request.slots_of(self._form, key):
            source = getattr(request, slot.option)
            if OPTIONS[slot.option].file_box and isinstance(source, Path | tuple):
                yield slot, source

    def _show_files(self, key: int, draft: Draft) -> None:
        """Give each box of a fish its table as the draft reads it. One that the draft lacks is read alone."""
        for slot, source in self._sources(key, draft.request):
            if source not in draft.tables:
                read_alone(draft, slot.option, self._problems)
            self._box(slot).table = draft.tables.get(source)
            # How any other table is to be read is known only once the whole study can be drafted.
            if slot.option in controls.TYPED_TABLES and source in draft.tables:
                with self._problems.collecting():
                    draft.tables[source][0].read()
        self._note_names(key, draft)

    def _note_names(self, key: int, draft: Draft) -> None:
        """Note the user's name and the box of each file, under each name that a message may give it."""
        names = self._review.names
        for name, option in _MADE_OF_FIELD.items():
            names.setdefault(f"{draft.request.data_folder}/{name}", controls.control_name(option))
        for slot, source in self._sources(key, draft.request):
            for path in filter(Path.is_file, paths_of(source)):
                content = path.read_bytes()
                copies = [copy.as_posix() for copy, held in draft.files.items() if held == content]
                is_typed = path.parent == self._scratch
                for label in {
                    str(path),
                    path.name,
                    *copies,
                    *(copy.removeprefix("data/") for copy in copies),
                }:
                    names[label] = f"“{controls.TYPED_TABLES[slot.option].name}”" if is_typed else path.name
                    self._slots_of_label.setdefault(label, []).append(slot)
        names[str(Slot(0, "from_fb4").folder(self._folder))] = controls.control_name("from_fb4")

    def _slot_of(self, label: str) -> Slot | None:
        """Return the box of the table that a message calls so. One workbook may lie in several boxes."""
        first_file = re.split(r" \+ | and \d+ more", label)[0]
        name, _, sheet = first_file.partition(", sheet ")
        slots = self._slots_of_label.get(name, [])
        on_sheet = [slot for slot in slots if self._form.box(slot).layout.get("sheet", "") == sheet[1:-1]]
        return next(iter(on_sheet or slots), None)

    def _ask(
        self,
        key: int,
        given: GivenTable,
        words: str,
        readings: tuple[Reading, ...],
        chosen: int | None = None,
    ) -> None:
        """Put a question beside the box of the table that it is about."""
        slot = self._slot_of(given.table.label)
        if slot is None or slot.fish != key:
            slot = Slot(key, "fish" if self._form.question == "fish" else "temperature")
        choices = [Choice(words=reading.words, changes=dict(reading.changes)) for reading in readings]
        question = Question(option=slot.option, words=self._in_words(words), choices=choices, chosen=chosen)
        self._box(slot).questions.append(question)

    def _offer_choices(self, key: int, request: Request, draft: Draft) -> None:
        """Offer the choices that `init` makes without asking: among sites, and of FB4's runs."""
        if runs := draft.settings.get("fb4"):
            question = _FB4_RUNS.model_copy(update={"chosen": int(runs["one_population"])})
            self._box(Slot(key, "from_fb4")).questions.append(question)
            return
        choices = " ".join(note for note in draft.notes if _TOOK_ONE in note)
        if not choices:
            return
        for given, doubt in _doubts(_as_far_as_read(request)):
            is_taken = [f"took {reading.words}{_TOOK_ONE}" in choices for reading in doubt.readings]
            if doubt.is_choice and any(is_taken):
                words = f"In {named_file(given)}, {doubt.text}"
                self._ask(key, given, words, doubt.readings, is_taken.index(True))

    @cached_property
    def _poolings(self) -> list[tuple[int, GivenTable, Doubt]]:
        """Return each doubt about pooled rows, with the key of its fish and its table."""
        doubts = [(key, *found) for key, draft in self._drafts.items() for found in _doubts(draft)]
        return [(key, given, doubt) for key, given, doubt in doubts if doubt.pooled]

    def _offer_groups(self, warning: Problem) -> Problem:
        """Return a warning, and if it is that groups are pooled, offer them as choices and advise so."""
        if "If you mean to pool them" not in warning.fix:
            return warning
        for key, given, doubt in self._poolings:
            if doubt.pooled and warning.file == given.table.label and doubt.text[1:] in warning.what:
                words = f"In {named_file(given)}, {doubt.text} Which do you want?"
                self._ask(key, given, words, (doubt.pooled, *doubt.readings), chosen=0)
                return replace(warning, fix="Choose above.")
        return warning

    def _hand_out_problems(self) -> None:
        """Word each error and warning, and put it beside its box if it has one."""
        self._problems.warnings = list(map(self._offer_groups, self._problems.warnings))
        self._review.names[str(self._trial / STUDY)] = "The study without the last predator"
        for kind in ("errors", "warnings"):
            for problem in condensed(getattr(self._problems, kind)):
                slot = self._slot_of(problem.file)
                if slot and not self._form.box(slot).names:
                    problem = _of_typed_table(problem, slot.option)
                words = problem_in_app_words(problem, self._review.names)
                messages = getattr(self._box(slot) if slot else self._review, kind)
                if words not in messages:
                    messages.append(words)


def _as_far_as_read(request: Request) -> Draft:
    """Return a draft of the request as far as it gets. It is never run, and only shows how files are read."""
    draft = Draft(request)
    with suppress(InputError):
        draft_study(draft, "study")
        draft.apply_chosen()
    return draft


def _doubts(draft: Draft) -> list[tuple[GivenTable, Doubt]]:
    """Return the doubts about a draft's files, or none if it is no study yet."""
    try:
        return find_doubts(draft.study(), Problems())
    except InputError:
        return []


def _of_typed_table(problem: Problem, option: str) -> Problem:
    """Return a problem of a typed table with the rows and the headings that the page has."""
    # In the file, the headings are row 1.
    place = re.sub(r"\b\d+\b", lambda row: str(int(row[0]) - 1), problem.place)
    place, what, fix = (_with_headings(text, option) for text in (place, problem.what, problem.fix))
    return replace(problem, place=place.removeprefix("row 0").strip(", "), what=what, fix=fix)


def _with_headings(text: str, option: str) -> str:
    """Return a text in which each column of a typed table has its heading on the page."""
    for name, heading in controls.TYPED_TABLES[option].headings.items():
        text = re.sub(rf"['`]{name}['`]|\b{name}\b(?= must)", f"“{heading}”", text)
    return text
