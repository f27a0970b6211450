"""A study of the user's own files: which question they ask, and who drafts it."""

from piscivore.analysis.new_study.draft import Draft
from piscivore.analysis.new_study.stomachs import holds_stomachs, stomach_layout
from piscivore.files.limits import CHECK_THE_NUMBER, bounds_of
from piscivore.files.problems import Problems
from piscivore.files.yaml_file import numbers_in
from piscivore.questions import INITS, OPTIONS, Init, flag, imported
from piscivore.settings.surveys import WEIGHED_STOMACHS

# The quantity whose physical bounds an option has, where its own name does not say it.
_QUANTITY_OF_OPTION = {
    "weight": "start_weight_g",
    "from_length": "from_length_mm",
    "area": "area_ha",
    "prey_energy": "energy_j_g",
    "body_energy": "energy_j_g",
    "winter": "winter_c",
    "summer": "summer_c",
    "warming": "warming_c",
}


def draft_study(draft: Draft, title: str) -> Init:
    """Fill in the draft of the study that its request asks for, and return the question that was asked.

    Raises InputError where the options do not make one question, or no edit could mend the study.
    """
    question = _question(draft)
    _check_bounds(draft)
    draft.set("title", to=title, comment="the heading of the report")
    imported(question.drafter)(draft)
    return question


def read_alone(draft: Draft, option: str, problems: Problems) -> None:
    """Read one option's files into the draft, without the others, and add their faults to `problems`."""
    source = getattr(draft.request, option)
    with problems.collecting():
        if option == "diet" and holds_stomachs(draft, source):
            draft.table(source, WEIGHED_STOMACHS, **stomach_layout(draft, source))
        elif OPTIONS[option].table:
            draft.table(source, imported(OPTIONS[option].table))


def _question(draft: Draft) -> Init:
    """Return the one question that the request asks. Raises InputError if an option is lacking or idle."""
    given = [
        name for name, value in vars(draft.request).items() if name in OPTIONS and value not in (None, (), [])
    ]
    asked = [name for name in INITS if name in given]
    problems = Problems()
    if len(asked) != 1:
        what = "Two questions are asked." if asked else "No question is asked."
        problems.error("init", "", what, _how_to_ask())
        problems.raise_errors()
    question = INITS[asked[0]]
    asking_option = draft.option(asked[0])
    for name in question.needs:
        if name not in given:
            problems.error(asking_option, "", f"It needs {draft.option(name)} too.", "Add it.")
    for name in given:
        if name not in question.takes:
            problems.error(draft.option(name), "", f"It does nothing with {asking_option}.", "Leave it out.")
    problems.raise_errors()
    return question


def _check_bounds(draft: Draft) -> None:
    """Raise InputError, with the first such number of each option, if one is too large or too small."""
    problems = Problems()
    for name in OPTIONS:
        value = getattr(draft.request, name)
        bounds = bounds_of(_QUANTITY_OF_OPTION.get(name, name))
        numbers = numbers_in(list(value) if isinstance(value, tuple) else value)
        unreal = next(filter(bounds.broken_by, numbers), None)
        if unreal is not None:
            problems.error(draft.option(name), "", f"{unreal:g} {bounds.fault(unreal)}", CHECK_THE_NUMBER)
    problems.raise_errors()


def _how_to_ask() -> str:
    """Return the sentence that lists the flag of each question."""
    flags = [f"{flag(name)} ({init.about})" if init.about else flag(name) for name, init in INITS.items()]
    return f"Give one of {', '.join(flags[:-1])} and {flags[-1]}."
