"""The questions about what a file means, each with its answers as radio buttons."""

from collections.abc import Callable, Sequence
from functools import partial

import ipywidgets as w

from piscivore.run.app.form import Question
from piscivore.run.app.parts import notices, on_change

_MOST_BUTTONS = 8


class QuestionBox(w.VBox):
    """A box that asks what only the user can settle, and keeps each answer in view, to be changed."""

    def __init__(self, answered: Callable[[Question, int], None]) -> None:
        """Build the empty box. `answered` is called with a question and the place of the chosen answer."""
        super().__init__()
        self._answered = answered
        self._shown: dict[str, tuple[Question, w.HTML, w.DOMWidget]] = {}

    @property
    def choices(self) -> list[w.DOMWidget]:
        """Return the widget with the answers of each question that is shown."""
        return [choice for _, _, choice in self._shown.values()]

    def show(self, answered: Sequence[Question], asked: Sequence[Question]) -> None:
        """Show the answered questions, and under them those others that are asked now."""
        shown = {}
        for question in (*answered, *asked):
            if question.words in shown:
                continue
            before = self._shown.get(question.words)
            # Widgets that stay as they are keep the focus, and a click that is under way.
            if before and before[0].choices == question.choices and before[2].value == question.chosen:
                shown[question.words] = before
            else:
                shown[question.words] = self._widgets(question)
        self._shown = shown
        self.children = [widget for _, words, choice in shown.values() for widget in (words, choice)]

    def _widgets(self, question: Question) -> tuple[Question, w.HTML, w.DOMWidget]:
        """Return a question with the widgets that ask it."""
        options = [(choice.words, place) for place, choice in enumerate(question.choices)]
        kind = w.RadioButtons if len(options) <= _MOST_BUTTONS else w.Dropdown
        choice = kind(options=options, value=question.chosen).add_class("mathjax_ignore")
        on_change(choice, partial(self._answered, question))
        return question, w.HTML(notices("Question", [question.words])), choice
