"""A study of the user's own files: which question they ask, and what every question needs."""

from importlib import import_module

from piscivore.files.problems import Problems
from piscivore.run.new_study.draft import Draft, Request

_FISH = ("species", "temperature", "diet", "prey_energy", "body_energy")
# The option that asks each question: the module that drafts it, what it needs, and what else it takes.
_QUESTIONS = {
    "fish": ("population", _FISH[:2], (*_FISH, "number", "from_age", "mortality")),
    "captures": ("tagged", _FISH[:2], _FISH),
    "weight": ("growth_potential", (*_FISH[:2], "p"), (*_FISH, "p", "warming")),
    "from_fb4": ("from_fb4", (), ()),
}


def draft_study(request: Request, title: str) -> Draft:
    """Raises InputError where the options do not make one question, or no edit could mend the study."""
    module = _QUESTIONS[_question(request)][0]
    draft = Draft(request)
    draft.set("title", to=title, comment="the heading of the report")
    getattr(import_module(f"{__package__}.{module}"), f"draft_{module}")(request, draft)
    return draft


def _question(request: Request) -> str:
    given = [name for name, value in vars(request).items() if value not in (None, (), [], {})]
    asked, problems = [name for name in _QUESTIONS if name in given], Problems()
    if len(asked) != 1:
        fix = (
            "Give one of --fish (what a population eats), --captures (how tagged fish fed), "
            "--weight (where a fish can grow) and --from-fb4."
        )
        problems.error("init", "", f"{'Two questions are' if asked else 'No question is'} asked.", fix)
        problems.raise_errors()
    question = asked[0]
    _, needs, takes = _QUESTIONS[question]
    for name in needs:
        if name not in given:
            problems.error(_flag(question), "", f"It needs {_flag(name)} too.", "Add it.")
    for name in given:
        if name not in (question, "layouts", *takes):
            problems.error(_flag(name), "", f"It does nothing with {_flag(question)}.", "Leave it out.")
    problems.raise_errors()
    return question


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
