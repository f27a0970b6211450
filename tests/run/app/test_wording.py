"""Messages on the form name its controls and the user's files, and never a flag or a line of YAML."""

import ast
import re
from pathlib import Path

import pytest

import piscivore
from piscivore.files.problems import Problem
from piscivore.questions import OPTIONS, flag
from piscivore.run.app import controls
from piscivore.run.app.wording import in_app_words, problem_in_app_words

# Wider than the app's own pattern, which could not catch what it overlooks.
NOT_FOR_THE_PAGE = re.compile(r"`|(?<!\w)--\w|\.yml|\{\w+:|\b[a-z_]{4,}\.(?!csv|xlsx|json)[a-z]+_?[a-z]{2,}")
LIBRARY = Path(piscivore.__file__).parent


def sentences_in(path):
    """Yield each text of a module that ends as a sentence does, with X for what is filled in."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    passed_over = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr):  # a docstring
            passed_over.add(node.value)
        parts = node.values if isinstance(node, ast.JoinedStr) else [node]
        if node not in passed_over and isinstance(node, ast.JoinedStr | ast.Constant):
            passed_over.update(parts)
            text = "".join(str(part.value) if isinstance(part, ast.Constant) else "X" for part in parts)
            if text.endswith(".") and " " in text:
                yield text


def test_no_message_of_the_readers_or_the_checks_reaches_the_form_with_jargon():
    folders = ("analysis/new_study", "files", "study")
    messages = [
        text for name in folders for path in (LIBRARY / name).rglob("*.py") for text in sentences_in(path)
    ]
    with_jargon = list(filter(NOT_FOR_THE_PAGE.search, messages))
    assert len(with_jargon) > 100
    assert list(filter(NOT_FOR_THE_PAGE.search, map(in_app_words, with_jargon))) == []


@pytest.mark.parametrize("option", OPTIONS)
def test_each_option_has_a_place_on_the_form_and_its_flag_names_that(option):
    folded = [name for names in controls.FOLDS.values() for name in names]
    assert option in ("species", *controls.IN_SIGHT, *folded)
    assert in_app_words(f"Give {flag(option)}.") == f"Give {controls.control_name(option)}."


@pytest.mark.parametrize(
    ("message", "on_the_page"),
    [
        ("There is no --number, so it is 1.", "Nothing is given for “Number of fish”, so it is 1."),
        (
            "If they are Fahrenheit, give the table the setting `units: {temperature_c: F}`.",
            "If they are Fahrenheit, choose “F” for temperature_c under “Columns and units”.",
        ),
        ("Say which to read with the table's setting `sheet`.", "Choose one under “Sheet”."),
        ("Give your own in a table, prey.energy.", "Give your own as “Prey energy” (under “The prey”)."),
        (
            "Set `tagged.use_moved_fish: true` to count them.",
            "Set “use moved fish” to “true” to count them (under “Edit every setting”).",
        ),
        ("'--number' and 'prey.kind' are no numbers.", "'--number' and 'prey.kind' are no numbers."),
    ],
)
def test_advice_names_the_control_that_follows_it(message, on_the_page):
    assert in_app_words(message) == on_the_page


def test_a_problem_names_the_users_own_file_or_the_control():
    names = {"data/prey._x.csv": "prey. --x.csv"}
    assert (
        problem_in_app_words(Problem("data/prey._x.csv", "row 2", "Bad.", ""), names)
        == "prey. --x.csv, row 2: Bad."
    )
    of_setting = Problem("study.yml", "line 9, setting `growth_potential.p[2]`", "Too low.", "")
    assert problem_in_app_words(of_setting) == "“p, one or several”: Too low."
