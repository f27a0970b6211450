"""Remake the screenshots of docs/app.md, by using the app in Chromium: `python -m tools.app_pictures`.

They show the made-up survey in data/net_survey. The app gets a home folder of its own, so that no picture has
a path of this computer.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from io import BytesIO
from pathlib import Path

import pandas as pd
from PIL import Image
from playwright.sync_api import Locator, Page, sync_playwright

ROOT = Path(__file__).parents[1]
SURVEY = ROOT / "data" / "net_survey"
PICTURES = ROOT / "docs" / "pictures" / "app"
_MOST_BYTES = 120_000
_MARGIN_PX = 6
_COLORS = 256


def main() -> None:
    """Start the app, make a study in it, and save the pictures."""
    PICTURES.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home, sync_playwright() as driver:
        command = [sys.executable, "-m", "piscivore", "app", "--no-browser", "--port", "0"]
        command += ["--folder", str(Path(home, "Piscivore"))]
        environment = os.environ | {"HOME": str(Path(home).resolve())}
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                (address,) = re.findall(r"http\S+", server.stdout.readline())
                browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
                tab = browser.new_page(viewport={"width": 1000, "height": 3200})
                tab.set_default_timeout(300_000)
                tab.goto(address)
                make_study(tab)
            finally:
                server.terminate()


def make_study(tab: Page) -> None:
    """Take the survey from its files to its answer, and save a picture of each step."""
    tab.get_by_label("Title of a new study").fill("Example Lake")
    press(tab, "Start")
    # A count beside each fish is something that the app must ask about.
    fish = pd.read_csv(SURVEY / "fish.csv")
    tally = fish.assign(length_mm=(fish["length_mm"] / 25).round() * 25).groupby(["age", "length_mm"])
    counted = tally["weight_g"].agg(weight_g="mean", count="size").round().reset_index()
    upload(tab, "fish", "gill nets.csv", counted.to_csv(index=False).encode())
    for box, name in (("temperature", "temperature.csv"), ("diet", "stomachs.csv")):
        upload(tab, box, name, (SURVEY / name).read_bytes())
    fields = {
        "Number of fish": "13,000",
        "Youngest age in that number": "2",
        "Share that dies in a year": "35%",
        "Area (ha)": "400",
    }
    for label, text in fields.items():
        tab.get_by_label(label).fill(text)
    tab.get_by_text("Answer each question above").wait_for()
    save(tab, "question", tab.get_by_role("button", name="All studies"), tab.locator(".piscivore-fish"))
    tab.get_by_role("radio").first.check()

    tab.get_by_text("The prey", exact=True).click()
    type_rows(tab, "prey_stock", [["shad", "45", "", "", "", "1.3"]])
    tab.get_by_text("The prey", exact=True).click()
    tab.get_by_text("Options for a manager").click()
    type_rows(
        tab, "options", [["remove a third", "33%", "2"], ["stock half again", "", "", "", "", "", "1.5"]]
    )
    press(tab, "Run")
    tab.get_by_role("link", name="Open the report").wait_for()
    tab.get_by_text("Ready to run.").wait_for()
    save(tab, "options", tab.get_by_text("Number of fish").first, tab.get_by_role("button", name="Add a row"))
    save(tab, "answer", tab.locator(".piscivore-run"), tab.get_by_alt_text("The report's main figure."))

    press(tab, "All studies")
    tab.get_by_text("Your studies").wait_for()
    save(tab, "studies", tab.locator(".piscivore"), tab.locator(".piscivore"))


def press(tab: Page, label: str) -> None:
    """Press the button with this label."""
    tab.get_by_role("button", name=label).click()


def upload(tab: Page, box: str, name: str, content: bytes) -> None:
    """Give a file to the box of an option, and wait until it is there."""
    with tab.expect_file_chooser() as chooser:
        tab.locator(f".piscivore-{box} .piscivore-choose").click()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})
    tab.get_by_text(name, exact=True).wait_for()


def type_rows(tab: Page, table: str, rows: list[list[str]]) -> None:
    """Type the first cells of each of a table's two rows."""
    cells = tab.locator(f".piscivore-typed-{table} input")
    for row_number, row in enumerate(rows):
        for column, text in enumerate(row):
            cells.nth(row_number * cells.count() // 2 + column).fill(text)


def save(tab: Page, name: str, first: Locator, last: Locator) -> None:
    """Save a picture of the app from one element down to another. Raises ValueError if it is too large."""
    tab.evaluate("document.activeElement.blur()")
    tab.mouse.move(0, 0)
    app, top, bottom = (part.bounding_box() for part in (tab.locator(".piscivore"), first, last))
    assert app and top and bottom
    start, end = top["y"] - _MARGIN_PX, bottom["y"] + bottom["height"] + _MARGIN_PX
    png = tab.screenshot(clip={"x": app["x"], "y": start, "width": app["width"], "height": end - start})
    path = PICTURES / f"{name}.png"
    Image.open(BytesIO(png)).convert("RGB").quantize(_COLORS, Image.Quantize.MAXCOVERAGE).save(
        path, optimize=True
    )
    if path.stat().st_size > _MOST_BYTES:
        raise ValueError(f"{path.name} has over {_MOST_BYTES:,} bytes.")


if __name__ == "__main__":
    main()
