"""The app's questions about what a file means, each with its answers as radio buttons."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets as w

from piscivore.analysis.new_study.asking import question_in_words
from piscivore.run.app.parts import notices
from piscivore.study.reading.answering import combined
from piscivore.study.reading.weighing import Weighed


@dataclass(frozen=True)
class _Asked:
    """This is one question on the page. `turn` counts the times that questions were added before it."""

    doubt: Weighed
    turn: int
    words: w.HTML
    buttons: w.RadioButtons


class QuestionBox(w.VBox):
    """A box that asks what only the user can settle, and keeps each answer in view, to be changed."""

    def __init__(self, answered: Callable[[], None]) -> None:
        """Build the empty box. `answered` is called after each choice."""
        super().__init__()
        self._answered = answered
        self._asked: list[_Asked] = []

    def settings(self) -> dict[str, Any]:
        """Return the nested settings of the study file that the chosen answers stand for."""
        settings: dict[str, Any] = {}
        for asked in self._asked:
            if asked.buttons.index is not None:
                settings = combined(settings, asked.doubt.doubt.readings[asked.buttons.index].changes)
        return settings

    def ask(self, doubts: Sequence[Weighed]) -> None:
        """Show the answered questions, and under them these doubts, which are all that are still open."""
        turns = {asked.doubt.question: asked.turn for asked in self._asked}
        next_turn = max(turns.values(), default=-1) + 1
        answered = [asked for asked in self._asked if asked.buttons.index is not None]
        added = [self._question(doubt, turns.get(doubt.question, next_turn)) for doubt in doubts]
        self._show(answered + added)

    def forget(self) -> None:
        """Take away every question and its answer."""
        self._show([])

    def _question(self, doubt: Weighed, turn: int) -> _Asked:
        """Return the widgets that ask about a doubt. No answer is chosen beforehand."""
        options = [(reading.words, place) for place, reading in enumerate(doubt.doubt.readings)]
        buttons = w.RadioButtons(options=options, value=None, layout={"width": "auto"})
        buttons.add_class("mathjax_ignore")

        def choose(_: object) -> None:
            """Drop the questions that were asked later, as they may rest on another answer to this one."""
            self._show([asked for asked in self._asked if asked.turn <= turn])
            self._answered()

        buttons.observe(choose, "index")
        return _Asked(doubt, turn, w.HTML(notices("Question", [question_in_words(doubt)])), buttons)

    def _show(self, questions: list[_Asked]) -> None:
        """Make these the box's questions."""
        self._asked = questions
        self.children = [widget for asked in questions for widget in (asked.words, asked.buttons)]
