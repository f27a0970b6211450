"""Remakes the pictures and the quoted outputs of the tutorial and the gallery: `make pictures`.

It runs the commands that those two pages show, in an empty folder. A quotation is whatever stands between
`<!-- quote: NAME -->` and `<!-- end -->`. The sentences around it are not remade, so reread them afterwards.
"""

import html
import io
import json
import re
import shlex
import shutil
import sys
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

import pandas as pd
from PIL import Image

from piscivore.present.words.wording import number
from piscivore.run import cli

ROOT = Path(__file__).parents[1]
TUTORIAL, GALLERY = ROOT / "docs" / "tutorial.md", ROOT / "docs" / "gallery.md"
PICTURES = ROOT / "docs" / "pictures"

_QUOTE = re.compile(r"(<!-- quote: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)
_FILES = Path("example/data/net_survey")
_WIDEST_PX, _COLOURS = 1200, 128

# Each picture that is a report's figure: the study's folder, and the figure's name there.
_FIGURES = {
    "tutorial-growth": ("bass_lake", "growth-curve"),
    "tutorial-p": ("bass_lake", "p_fitting-p"),
    "tutorial-options": ("bass_plans", "options-side_by_side"),
    "gallery-population": ("survey", "population_scaling-months"),
    "gallery-balance": ("survey", "availability-balance"),
    "gallery-options": ("survey", "options-years"),
    "gallery-tagged": ("tagged", "tagged_fish-p"),
    "gallery-growth": ("depths", "growth_potential-map"),
    "gallery-estuary": ("estuary", "uncertainty-population"),
}
# Each picture of a report's first page: the study's folder, and the element with which the picture ends.
_SCREENSHOTS = {
    "first-page": ("bass_plans", "#answer figure"),
    "tutorial-first-page": ("bass_lake", "#answer"),
    "gallery-fb4": ("fb4_runs", "#findings .table"),
}


def commands_of(page: Path) -> list[list[str]]:
    """Return the arguments of each `piscivore` command that stands on a line of its own in the page."""
    lines = re.findall(r"^piscivore (.*)$", page.read_text(encoding="utf-8"), re.MULTILINE)
    return [shlex.split(line) for line in lines]


def run_commands(commands: Iterable[Sequence[str]], folder: Path) -> dict[str, str]:
    """Run the commands in the folder, and return what each printed, by its first two arguments."""
    printed = {}
    for arguments in commands:
        terminal = io.StringIO()
        with chdir(folder), redirect_stdout(terminal), redirect_stderr(terminal):
            status = cli.main(arguments)
        if status:
            raise RuntimeError(f"piscivore {shlex.join(arguments)} failed:\n{terminal.getvalue()}")
        printed[" ".join(arguments[:2])] = terminal.getvalue().replace("\\", "/")
    return printed


def quotes_in(page: Path) -> dict[str, str]:
    """Return the quotations that the page has now, by name."""
    found = _QUOTE.finditer(page.read_text(encoding="utf-8"))
    return {quote[2]: quote[0].removeprefix(quote[1]).removesuffix(quote[3]).strip() for quote in found}


def tutorial_inputs(folder: Path, printed: dict[str, str]) -> dict[str, str]:
    """Return the tutorial's quotations of the example's files and of what `init` printed, by name."""
    files = folder / _FILES
    fish = pd.read_csv(files / "fish.csv", dtype=str)
    some_fish = pd.concat([fish.head(3), fish[fish["age"].isna()].head(2)])
    return {
        "temperature.csv": _table(pd.read_csv(files / "temperature.csv", dtype=str).head(3)),
        "fish.csv": _table(some_fish),
        "stomachs.csv": _table(pd.read_csv(files / "stomachs.csv", dtype=str).head(4)),
        "prey_stock.csv": _table(pd.read_csv(files / "prey_stock.csv", dtype=str)),
        "options.csv": _table(pd.read_csv(files / "options.csv", dtype=str)),
        "init": f"```text\n{printed['init bass_lake']}```",
    }


def tutorial_results(folder: Path) -> dict[str, str]:
    """Return the tutorial's quotations of its two reports, by name."""
    lake, plans = _report(folder, "bass_lake"), _report(folder, "bass_plans")
    return {
        "answer": _quoted(_answer(lake)),
        "p": _quoted([_finding(lake, "As a share of the most")]),
        "errors": _quoted([_finding(lake, "Measured errors")]),
        "changes": _table(_changes(lake)),
        "answer with options": _quoted(_answer(plans)),
        "long run": _table(_long_run(plans)),
    }


def gallery_results(folder: Path) -> dict[str, str]:
    """Return the gallery's quotations, by name."""
    how_much, balance, options = _answer(_report(folder, "survey"))
    return {
        "population": _quoted([how_much]),
        "balance": _quoted([balance]),
        "options": _quoted([options]),
        "tagged": _quoted(_answer(_report(folder, "tagged"))),
        "growth": _quoted(_answer(_report(folder, "depths"))),
        "fb4": _quoted([_finding(_report(folder, "fb4_runs"), "One striped bass eats")]),
        "estuary": _quoted(_answer(_report(folder, "estuary"))),
    }


def _report(folder: Path, study: str) -> Path:
    """Return the folder of a study's report."""
    return folder / study / "reports" / "study"


def _answer(report: Path) -> list[str]:
    """Return the sentences with which a report opens."""
    return json.loads((report / "run.json").read_text(encoding="utf-8"))["answer"]


def _first_page(report: Path) -> str:
    """Return the HTML of a report's first page."""
    return (report / "index.html").read_text(encoding="utf-8")


def _texts(tag: str, markup: str) -> list[str]:
    """Return the plain text of each element with this tag."""
    elements = re.findall(f"<{tag}>(.*?)</{tag}>", markup, re.DOTALL)
    return [html.unescape(re.sub("<.*?>", "", element)) for element in elements]


def _finding(report: Path, opening: str) -> str:
    """Return the first finding of a report that starts with these words."""
    for finding in _texts("p", _first_page(report).partition('<section id="findings">')[2]):
        if finding.startswith(opening):
            return finding
    raise LookupError(f"No finding in {report} starts with '{opening}'.")


def _changes(report: Path) -> pd.DataFrame:
    """Return a report's table of what could change its answer most."""
    table = _first_page(report).partition('<table class="brief changes">')[2].partition("</table>")[0]
    heading, *rows = table.split("</tr>")[:-1]
    return pd.DataFrame([_texts("td", row) for row in rows], columns=_texts("th", heading))


def _long_run(report: Path) -> pd.DataFrame:
    """Return each option's harvest and its pressure on the shad in the long run, rounded for reading."""
    summary = pd.read_csv(report / "tables" / "projection_summary.csv")
    balance = pd.read_csv(report / "tables" / "projection_long_run_balance.csv")
    rows = summary.merge(balance[balance["prey"] == "shad"], on="option")
    return pd.DataFrame(
        {
            "Option": rows["option"],
            "Bass in the lake": rows["number"].round(-2).map("{:,.0f}".format),
            "Bass harvested in a year": rows["harvest_number"].map(lambda fish: number(fish, 2)),
            "Share of the shad's production eaten": rows["share_of_production"].map("{:.0%}".format),
            "Chance that more is eaten than produced": rows["chance_over_1"].map("{:.0%}".format),
        }
    )


def _quoted(sentences: Iterable[str]) -> str:
    """Return the sentences as a Markdown quotation."""
    return "> " + " ".join(sentences)


def _table(frame: pd.DataFrame) -> str:
    """Return a frame of text as a Markdown table."""
    rows = [list(frame.columns), ["---"] * len(frame.columns), *frame.fillna("").to_numpy().tolist()]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def write_quotes(page: Path, quotes: dict[str, str]) -> None:
    """Put the quotations into the page, and say which of them changed."""
    for name, before in quotes_in(page).items():
        if before != quotes[name]:
            print(f"{page.name}: '{name}' has changed, so reread the sentences around it.")
    text = page.read_text(encoding="utf-8")
    text = _QUOTE.sub(lambda quote: f"{quote[1]}\n{quotes[quote[2]]}\n\n{quote[3]}", text)
    page.write_text(text, encoding="utf-8", newline="\n")


def write_pictures(folder: Path) -> None:
    """Write every picture from the reports in the folder."""
    from playwright.sync_api import sync_playwright  # the tests of the quotations do without it

    for name, (study, figure) in _FIGURES.items():
        _save((_report(folder, study) / "figures" / f"{figure}.png").read_bytes(), name)
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1000, "height": 2000}, device_scale_factor=1.2)
        for name, (study, last) in _SCREENSHOTS.items():
            page.goto((_report(folder, study) / "index.html").as_uri())
            bottom = page.locator(last).first.evaluate("element => element.getBoundingClientRect().bottom")
            _save(page.screenshot(clip={"x": 0, "y": 0, "width": 1000, "height": bottom + 16}), name)


def _save(png: bytes, name: str) -> None:
    """Write a picture into the manual, with a width and few enough colours to keep its file small."""
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.thumbnail((_WIDEST_PX, picture.height), Image.Resampling.LANCZOS)
    PICTURES.mkdir(exist_ok=True)
    picture.quantize(_COLOURS, Image.Quantize.FASTOCTREE).save(PICTURES / f"{name}.png", optimize=True)


def main() -> int:
    """Run the commands of both pages, remake their quotations and pictures, and return 0."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        shutil.copytree(ROOT / "data" / "fb4_example", folder / "data" / "fb4_example")
        print("Running the tutorial and the gallery, which takes a few minutes.", flush=True)
        printed = run_commands(commands_of(TUTORIAL) + commands_of(GALLERY), folder)
        write_quotes(TUTORIAL, tutorial_inputs(folder, printed) | tutorial_results(folder))
        write_quotes(GALLERY, gallery_results(folder))
        write_pictures(folder)
    return 0


if __name__ == "__main__":
    sys.exit(main())
