"""The app in headless Chromium. The tests follow one study in their order, with one server and one run."""

import os
import re
import subprocess
import sys
import zipfile
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import pandas as pd
import psutil
import pytest

from piscivore.files.limits import MAX_TABLE_BYTES
from report_examples import contents
from results import run

pytest.importorskip("voila", reason="needs the app extra")
pytestmark = pytest.mark.reports  # with the other tests in a browser

# Two columns that could be the water's, so that the app must ask.
DAYS = pd.date_range("2021-05-01", periods=60)
LOGGER = pd.DataFrame({"date": DAYS, "probe 1": [12, 13, 14] * 20, "probe 2": [22, 23, 24, 25] * 15})
DROP = """([name, text, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text, new Uint8Array(bytes)], name));
    document.querySelector(".piscivore-temperature")
        .dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""
# All in one turn of the browser, so that the clicks come while most of the number is still held back.
TYPE_AND_CLICK_TWICE = """field => {
    for (const text of ["2", "25", "250"]) {
        field.value = text;
        field.dispatchEvent(new Event("input", {bubbles: true}));
    }
    document.querySelector(".piscivore-run").click();
    document.querySelector(".piscivore-run").click();
}"""


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    home = tmp_path_factory.mktemp("studies")
    command = [sys.executable, "-m", "piscivore", "app", "--no-browser", "--port", "0", "--folder", home]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            server.address = re.search(r"http\S+", server.stdout.readline())[0]
            server.study = home / "Long Lake"
            yield server
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def tab(app, browser):
    tab = browser.new_context().new_page()
    tab.set_default_timeout(180_000)
    tab.asked = []
    tab.on("request", lambda request: tab.asked.append(request.url))
    tab.goto(app.address)
    return tab


def press(tab, label):
    tab.get_by_role("button", name=label).click()


def wait_until(tab, condition):
    for _ in range(1800):
        if condition():
            return
        tab.wait_for_timeout(100)
    pytest.fail("It never came true.")


def answer_without_token(address, **headers):
    try:
        return build_opener(ProxyHandler({})).open(Request(address, headers=headers)).url
    except HTTPError as error:
        return error.code


@pytest.fixture(scope="module")
def answered(app, tab):
    """Starts a study, gives it a bad file and then a doubtful one, and answers the question about that."""
    tab.get_by_label("Title of a new study").fill("Long Lake")
    press(tab, "Start")
    press(tab, "Growth potential")
    tab.get_by_label("Start weight (g)").fill("100")
    tab.get_by_label("p, one or several").fill("0.4, 0.6")
    box = tab.locator(".piscivore-temperature")
    with tab.expect_file_chooser() as chooser:
        box.get_by_role("button", name="Add files").click()
    bad = "date,temperature_c\n2021-05-01,20\n<b>June</b>,21\n"
    chooser.value.set_files({"name": "bad &amp; old.csv", "mimeType": "text/csv", "buffer": bad.encode()})
    box.get_by_text(re.compile("Problem. bad &amp; old.csv, row 3.*<b>June</b>")).wait_for()
    press(tab, "Remove")
    box.get_by_text("Problem.").wait_for(state="detached")

    tab.evaluate(DROP, ["my logger.csv", LOGGER.to_csv(index=False), 0])
    box.get_by_text(re.compile("Question. In my logger.csv, .*Which column")).wait_for()
    tab.get_by_text("Answer each question above").wait_for()
    box.get_by_role("radio", name="'probe 2' (").check()
    tab.get_by_text("Ready to run.").wait_for()
    return box


@pytest.fixture(scope="module")
def finished(app, tab, answered):
    """Runs the study with three slips and a reload, and gives the ids of the runs that were seen."""
    runs = set()

    def is_reported():
        process = app.study / "app/run/process.txt"
        if process.exists():
            runs.update(process.read_text().split())
        return tab.get_by_role("link", name="Open the report").count()

    tab.get_by_label("Start weight (g)").evaluate(TYPE_AND_CLICK_TWICE)
    wait_until(tab, lambda: is_reported() or runs)
    tab.get_by_label("Title of the report").fill("Long Lake, north")
    wait_until(tab, lambda: "north" in (app.study / "app/form.json").read_text(encoding="utf-8"))
    tab.reload()
    wait_until(tab, is_reported)
    tab.get_by_text("Ready to run.").wait_for()
    is_reported()
    return runs


def test_a_question_is_answered_beside_its_file_and_the_answer_outlasts_a_reload(app, tab, finished):
    assert tab.get_by_role("radio", name="'probe 2' (").is_checked()
    assert tab.get_by_label("p, one or several").input_value() == "0.4, 0.6"
    assert "temperature_c: probe 2" in (app.study / "study.yml").read_text(encoding="utf-8")


def test_a_number_that_is_typed_just_before_run_is_the_one_that_is_run(tab, finished):
    assert "largemouth bass of 250 g" in tab.locator(".piscivore-answer").inner_text()
    assert tab.get_by_alt_text("The report's main figure.").evaluate("image => image.decode().then(() => 1)")


def test_a_double_click_runs_once(app, finished):
    assert len(finished) == 1 and not (app.study / "app/run/wanted").exists()


def test_a_title_that_is_corrected_during_a_run_keeps_the_link_to_the_report(app, tab, finished):
    assert tab.get_by_label("Title of the report").input_value() == "Long Lake, north"
    tab.get_by_text("changed since this report was made").wait_for()
    with tab.expect_popup() as popup:
        tab.get_by_role("link", name="Open the report").click()
    popup.value.get_by_text("A largemouth bass of 250 g").first.wait_for()
    popup.value.wait_for_load_state()
    assert popup.value.evaluate("[...document.images].every(image => image.naturalWidth)")
    assert "/login" in answer_without_token(popup.value.url)
    popup.value.close()


def test_a_file_above_the_limit_is_refused_in_words(tab, answered):
    tab.evaluate(DROP, ["all years.csv", "1", MAX_TABLE_BYTES])
    answered.get_by_text("all years.csv has 251 MB; the limit is 250 MB.").wait_for()


def test_a_downloaded_study_is_reopened_and_gives_the_same_tables_by_command(tab, finished, tmp_path):
    with tab.expect_download() as download:
        tab.get_by_role("link", name="Download the study").click()
    assert "/login" in answer_without_token(download.value.url)
    download.value.save_as(tmp_path / "sent.zip")
    press(tab, "All studies")
    tab.locator(".piscivore-listed", has_text=re.compile("Long Lake, north.*of 250 g", re.DOTALL)).wait_for()
    with tab.expect_file_chooser() as chooser:
        press(tab, "Choose a zip file")
    chooser.value.set_files(tmp_path / "sent.zip")
    tab.get_by_text(f"{os.sep}Long Lake-2").wait_for()
    tab.get_by_text("Ready to run.").wait_for()
    assert tab.get_by_label("Start weight (g)").input_value() == "250"

    zipfile.ZipFile(tmp_path / "sent.zip").extractall(tmp_path)
    study = tmp_path / "Long Lake"
    run(sys.executable, "-m", "piscivore", "run", "study.yml", "--out", "again", folder=study)
    tables = contents(study / "reports/study/tables")
    assert "growth_potential.csv" in tables and tables == contents(study / "again/study/tables")


def test_one_fish_changes_at_once(tab):
    tab.get_by_role("tab", name="One fish").click()
    tab.get_by_text("It ate").wait_for()
    tab.get_by_label("End weight (g)").fill("1")
    tab.keyboard.press("Enter")
    tab.get_by_text("Problem.").wait_for()
    assert tab.get_by_text("It ate").count() == 0


def test_only_this_computer_with_the_token_is_served_and_no_kernel_is_left_over(app, tab):
    home = app.address.partition("?")[0]
    assert [url for url in tab.asked if url.startswith("http") and not url.startswith(home)] == []
    assert "/login" in answer_without_token(home)
    assert answer_without_token(app.address, Host="elsewhere.invalid") == 403
    server = psutil.Process(app.pid)
    assert {link.laddr.ip for link in server.net_connections() if link.status == "LISTEN"} == {"127.0.0.1"}
    wait_until(tab, lambda: len(server.children()) == 1)


def test_the_page_says_so_when_the_server_has_stopped(app, tab):
    assert tab.get_by_text("Piscivore has stopped").count() == 0
    app.terminate()
    tab.get_by_text("Piscivore has stopped").wait_for()
    assert app.wait() == 0
