"""The manual's commands and examples are run as they are written, and its links lead somewhere."""

import re
import shlex
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest

from piscivore.files.problems import Problems
from piscivore.run.cli import _parse, main
from piscivore.study.loading import inspect_study
from results import run
from tools.manual_pictures import TUTORIAL, quotes_in, tutorial_results

ROOT = Path(__file__).parents[2]
PAGES = [
    ROOT / "README.md",
    ROOT / "CONTRIBUTING.md",
    *sorted(ROOT.glob("docs/**/*.md")),
    *(ROOT / name / "README.md" for name in ("data", "notebooks", "reports")),
]
BLOCKS = [
    (page.name, language, text)
    for page in PAGES
    for language, text in re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S)
]


def python_examples():
    """Each page's examples as one program, since they run one after another."""
    by_page = {}
    for page, language, text in BLOCKS:
        if language == "python":
            by_page[page] = by_page.get(page, "") + text
    return [pytest.param(text, id=page) for page, text in by_page.items()]


def blocks(language):
    return [pytest.param(text, id=page) for page, its_language, text in BLOCKS if its_language == language]


def commands(program):
    lines = [line for _, language, text in BLOCKS if language == "console" for line in text.splitlines()]
    return [
        words
        for words in dict.fromkeys(tuple(shlex.split(line, comments=True)) for line in lines)
        if program in (None, words[0])
    ]


# Made-up files stand in for the reader's own.
OWN_FILES = {
    "logger.csv": "net_survey/temperature.csv",
    "fish.csv": "net_survey/fish.csv",
    "stomachs.csv": "net_survey/stomachs.csv",
    "prey_stock.csv": "net_survey/prey_stock.csv",
    "options.csv": "net_survey/options.csv",
    "captures.csv": "tagged_bass/captures.csv",
    "streams.csv": "tagged_bass/temperatures.csv",
}


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A copy of the studies and of those files, with the starter study in `starter`."""
    folder = tmp_path_factory.mktemp("clone")
    for name in ("params", "data"):
        shutil.copytree(ROOT / name, folder / name)
    for name, example in OWN_FILES.items():
        shutil.copy(ROOT / "data" / example, folder / name)
    assert main(["init", str(folder / "starter")]) == 0
    for name, study in (("example", "net_survey"), ("tagged", "tagged_bass")):  # as docs/python.md asks
        assert main(["init", str(folder / name), "--example", study]) == 0
    return folder


def test_every_command_is_understood():
    assert all(_parse(words[1:]).command for words in commands("piscivore"))


@pytest.mark.reports
def test_the_commands_run(clone, monkeypatch):
    """All but those that reach the network, need what they would fetch, or wait for a browser."""
    monkeypatch.chdir(clone)
    for _, command, *rest in commands("piscivore"):
        if command == "init":
            shutil.rmtree(rest[0], ignore_errors=True)
        if command not in ("species", "app"):
            assert main([command, *rest]) == 0, rest
    for name, text in tutorial_results(clone).items():
        assert quotes_in(TUTORIAL)[name] == text, "Run `make pictures`."
    assert (pd.read_csv("fb4_results/summary.csv")["status"] == "ok").all()
    change = pd.read_csv("reports/sf_estuary_warmer/tables/scenario_population.csv")
    # Loboschefsky et al. (2012) put the base's adult peak at 30.49 million kg.
    assert change["base_consumption_kg"].max() == pytest.approx(30.49e6, rel=0.08)
    # With growth held, an adult's rise lies between nothing and that of its respiration, exp(2 RQ) = 1.164.
    assert change.query("group == 'adult'")["consumption_kg_change_percent"].between(0.1, 16.4).all()
    assert "Against the base study" in Path("reports/sf_estuary_warmer/index.html").read_text(
        encoding="utf-8"
    )


def test_every_block_is_of_a_kind_that_is_tested():
    assert {language for _, language, _ in BLOCKS} <= {"console", "python", "yaml", "text"}
    assert {words[0] for words in commands(None)} == {"make", "piscivore"}


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
def test_every_make_target_that_is_named_exists():
    text = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    targets = set(re.findall(r"(?:^|`)make ([\w-]+)", text, re.M))
    assert {"reports", "test", "bench"} <= targets
    run("make", "--dry-run", *targets, folder=ROOT)


@pytest.mark.parametrize("code", python_examples())
def test_python_examples_print_what_their_comments_say(clone, code):
    (clone / "example.py").write_text(code, encoding="utf-8")
    printed = run(sys.executable, "example.py", folder=clone)
    assert printed.strip()
    for promised in re.findall(r"^print\(.*\)  # (.*)$", code, re.M):
        assert promised in printed


@pytest.mark.parametrize("settings", blocks("yaml"))
def test_settings_lack_nothing_but_the_readers_own_files(clone, settings):
    folder = clone / ("params/scenarios" if "../" in settings else "starter")
    if not re.search("^(extends|format):", settings, re.M):
        base = "../params/sf_estuary_food_web.yml" if "food_web" in settings else "study.yml"
        settings = f"extends: {base}\n{settings}"
    (folder / "example.yml").write_text(settings, encoding="utf-8")
    problems = Problems()
    inspect_study(folder / "example.yml", problems)
    assert [str(error) for error in problems.errors if "no such file" not in error.what.lower()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_to_files_and_headings(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)$", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]
