"""A study of the user's own files: which question they ask, and who drafts it."""

from importlib import import_module
from typing import NamedTuple

from piscivore.analysis.new_study.draft import Draft
from piscivore.analysis.new_study.stomachs import holds_stomachs, stomach_layout
from piscivore.files.problems import Problems
from piscivore.settings.growth import FISH
from piscivore.settings.growth_potential import SITE_READINGS
from piscivore.settings.predators import DIET
from piscivore.settings.prey import ENERGY
from piscivore.settings.surveys import WEIGHED_STOMACHS
from piscivore.settings.tagged import CAPTURES


class Question(NamedTuple):
    """The module that drafts its study, the options that it needs, and all that it takes."""

    module: str
    needs: tuple[str, ...] = ()
    takes: tuple[str, ...] = ()


_FISH = ("species", "temperature", "diet", "prey_energy", "body_energy")
# By the option that asks each.
QUESTIONS = {
    "fish": Question("population", _FISH[:2], (*_FISH, "number", "from_age", "mortality")),
    "captures": Question("tagged", _FISH[:2], _FISH),
    "weight": Question("growth_potential", (*_FISH[:2], "p"), (*_FISH, "p", "warming")),
    "from_fb4": Question("from_fb4"),
}
_SPECS = {
    "temperature": SITE_READINGS,
    "fish": FISH,
    "captures": CAPTURES,
    "diet": DIET,
    "prey_energy": ENERGY,
}


def draft_study(draft: Draft, title: str) -> None:
    """Raises InputError where the options do not make one question, or no edit could mend the study."""
    module = QUESTIONS[_question(draft)].module
    draft.set("title", to=title, comment="the heading of the report")
    getattr(import_module(f"{__package__}.{module}"), f"draft_{module}")(draft.request, draft)


def read_alone(draft: Draft, option: str, problems: Problems) -> None:
    """Read an option's file before the others are given. What depends on them is told later."""
    path = getattr(draft.request, option)
    with problems.collecting():
        if option == "diet" and holds_stomachs(draft, path):
            draft.table(path, WEIGHED_STOMACHS, **stomach_layout(draft, path))
        elif option in _SPECS:
            draft.table(path, _SPECS[option])


def _question(draft: Draft) -> str:
    given = [name for name, value in vars(draft.request).items() if value not in (None, (), [], {})]
    asked, problems = [name for name in QUESTIONS if name in given], Problems()
    if len(asked) != 1:
        fix = (
            "Give one of --fish (what a population eats), --captures (how tagged fish fed), "
            "--weight (where a fish can grow) and --from-fb4."
        )
        problems.error("init", "", f"{'Two questions are' if asked else 'No question is'} asked.", fix)
        problems.raise_errors()
    question = asked[0]
    _, needs, takes = QUESTIONS[question]
    for name in needs:
        if name not in given:
            problems.error(draft.option(question), "", f"It needs {draft.option(name)} too.", "Add it.")
    for name in given:
        if name not in (question, "layouts", *takes):
            problems.error(
                draft.option(name), "", f"It does nothing with {draft.option(question)}.", "Leave it out."
            )
    problems.raise_errors()
    return question
