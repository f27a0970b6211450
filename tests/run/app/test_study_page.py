"""A study's page, driven through its widgets. No browser is needed, and no run is started."""

import io
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

pytest.importorskip("ipywidgets", reason="needs the app extra")

from piscivore.run.app import file_box, folders, runs
from piscivore.run.app.form_editor import FormEditor
from piscivore.run.app.settings_editor import SettingsEditor
from piscivore.run.app.study_page import StudyPage
from piscivore.run.cli import main
from piscivore.shipped import DATA
from piscivore.study.loading import load_study
from piscivore.study.reading import weighing
from piscivore.study.reading.doubt import Doubt

pytestmark = pytest.mark.slow

TESTS = Path(__file__).parents[2]
SURVEY = DATA / "net_survey"
DAYS = pd.date_range("2021-05-01", periods=60)
LOGGER = pd.DataFrame({"date": DAYS, "temperature_c": 14 + np.linspace(0, 4, len(DAYS))})


@pytest.fixture(autouse=True)
def started(monkeypatch):
    """Gives the folders in which a run would have been started. No file is drawn, which is slow."""
    started = []
    monkeypatch.setattr(runs, "start_run", started.append)
    monkeypatch.setattr(file_box, "as_read", lambda table: None)
    return started


def opened(folder):
    page = StudyPage(folder, leave=None)
    page.catch_up()
    return page


def new_page(tmp_path, question, **numbers):
    page = opened(folders.new_study(tmp_path / "home", "Long Lake"))
    page.editor.question.value = question
    for option, text in numbers.items():
        page.editor.fish[0].numbers[option].value = text
    return page


def give(page, option, files, fish=0):
    box = page.editor.fish[fish].boxes[option]
    texts = {name: held.to_csv(index=False) for name, held in files.items() if isinstance(held, pd.DataFrame)}
    box.take(
        [(name, texts[name].encode() if name in texts else held.read_bytes()) for name, held in files.items()]
    )
    return box


def status(page):
    page.catch_up()
    return re.sub("<.*?>", "", page.panel.status.value)


def run(page):
    page.panel.press()
    assert status(page) == "Ready to run.", page.messages.value
    return load_study(page.folder / "study.yml")


def type_row(table, row, **cells):
    for name, text in cells.items():
        table.cells[row][name].value = text


@pytest.fixture
def page(tmp_path):
    page = new_page(tmp_path, "weight", weight="1,000", p="40%, 0.6")
    give(page, "temperature", {"my logger.csv": LOGGER})
    return page


def test_all_that_was_given_is_there_when_the_study_is_opened_again(page, started):
    page.editor.title.value = "Lac: #1"
    again = opened(page.folder)
    assert again.editor.fish[0].numbers["p"].value == "40%, 0.6"
    study = run(again)
    assert (study.title, study.growth_potential.start_weight_g) == ("Lac: #1", 1000)
    assert list(study.growth_potential.p) == [0.4, 0.6] and started == [page.folder]
    assert (page.folder / "uploads/temperature/my logger.csv").is_file()

    again.editor.fish[0].numbers["weight"].value = "50"
    page.editor.title.value = "Typed in a tab that has not caught up"
    page.catch_up()
    assert page.editor.fish[0].numbers["weight"].value == "50"


def test_run_says_why_it_does_not_run(page, started):
    page.editor.fish[0].numbers["p"].value = "0,4"
    page.panel.press()
    assert status(page).startswith("It was not run.") and not started
    assert "“p, one or several”: &#x27;0,4&#x27; could be one number or two" in page.messages.value


def two_doubts(given):
    """Ask which column it is, and only then which days, whatever the real witnesses would say."""
    if "temperature_c" not in given.table.columns:
        readings = [given.reading(f"the {name}", columns={"temperature_c": name}) for name in ("deep", "bay")]
        yield Doubt("is the water <b>deep</b> or bay?", tuple(readings))
    elif not given.table.where:
        days = {"May": DAYS[:31], "all": DAYS}
        readings = [
            given.reading(words, where={"date": list(kept.strftime("%Y-%m-%d"))})
            for words, kept in days.items()
        ]
        yield Doubt("which days count?", tuple(readings))


def test_answers_are_kept_and_another_answer_or_file_takes_back_what_rested_on_them(page, monkeypatch):
    monkeypatch.setitem(weighing._FINDERS, "temperatures", two_doubts)
    page.editor.fish[0].numbers["weight"].value = "100"
    page.editor.fish[0].numbers["p"].value = "0.5"
    logger = LOGGER.assign(deep=LOGGER["temperature_c"] - 9, bay=LOGGER["temperature_c"] + 8)
    asked = give(page, "temperature", {"my logger.csv": logger}).questions
    assert status(page).startswith("Answer each question")
    assert "In my logger.csv, is the water &lt;b&gt;deep" in asked.children[0].value
    for place, answer in enumerate(("the bay", "May")):
        asked.choices[place].label = answer
        page.catch_up()
    table = run(opened(page.folder)).growth_potential.temperatures
    assert table.columns == {"temperature_c": "bay"} and len(table.read()) == 31

    asked.choices[0].label = "the deep"
    page.catch_up()
    assert [choice.label for choice in asked.choices] == ["the deep", None]
    give(page, "temperature", {"my logger.csv": logger.head(50)})
    page.catch_up()
    assert [choice.label for choice in asked.choices] == [None]


def test_the_sheet_is_chosen_beside_the_workbook(tmp_path):
    page, workbook = new_page(tmp_path, "weight", weight="100", p="0.5"), io.BytesIO()
    with pd.ExcelWriter(workbook) as writer:
        LOGGER.to_excel(writer, sheet_name="North & south", index=False)
        LOGGER.head(40).to_excel(writer, sheet_name="Bay", index=False)
    box = page.editor.fish[0].boxes["temperature"]
    box.take([("both lakes.xlsx", workbook.getvalue())])
    assert status(page).startswith("Mend the problems in “Water temperatures”")
    assert "both lakes.xlsx: The workbook has several sheets" in box.messages.value
    assert [sheet for _, sheet in box.which.children[0].options] == ["", "North & south", "Bay"]
    box.which.children[0].value = "Bay"
    assert len(run(page).growth_potential.temperatures.read()) == 40


def test_a_unit_that_is_chosen_holds_for_all_the_files_of_a_box(page):
    box = give(page, "temperature", {"my logger.csv": LOGGER[:30].assign(temperature_c=50)})
    give(page, "temperature", {"later.csv": LOGGER[30:].assign(temperature_c=68)})
    page.catch_up()
    rows = box.mend.children[0].children[0].children
    next(row for row in rows if row.children[0].description == "temperature_c").children[1].value = "F"
    assert set(run(page).growth_potential.temperatures.read()["temperature_c"].round()) == {10, 20}


def test_a_unit_can_be_chosen_for_a_file_with_a_column_for_each_site(page):
    sites = pd.DataFrame({"date": DAYS, "Bay": 34 + np.linspace(0, 2, 60), "Dam": 33 + np.linspace(0, 2, 60)})
    box = give(page, "temperature", {"my logger.csv": sites})
    page.catch_up()
    rows = box.mend.children[0].children[0].children
    next(row for row in rows if row.children[0].description == "temperature_c").children[1].value = "F"
    assert run(page).growth_potential.temperatures.read()["temperature_c"].max() < 3


def test_two_predators_with_typed_prey_and_options_make_one_study(tmp_path):
    page = new_page(tmp_path, "fish", number="13,000", from_age="2", mortality="35%", area="400", summer="27")
    give(page, "fish", {"fish.csv": SURVEY / "fish.csv"})
    give(page, "diet", {"diet.csv": pd.DataFrame({"prey": ["shad"], "share": [1]})})
    page.editor.add_predator()
    second = page.editor.fish[1]
    second.species.choice.value = "striped bass adult"
    for option, text in {"number": "500", "mortality": "0,4", "from_age": "2"}.items():
        second.numbers[option].value = text
    give(page, "fish", {"fish.csv": SURVEY / "fish.csv"}, fish=1)
    give(page, "diet", {"diet.csv": pd.DataFrame({"prey": ["crayfish"], "share": [1]})}, fish=1)
    tables = page.editor.fish[0].typed
    type_row(tables["prey_stock"], 0, prey="crayfish", biomass_kg="4,800", pb="1,3")
    type_row(tables["options"], 1, option="a fifth, from 2", removal="20%", from_age="2")
    study = run(page)
    assert list(study.predators) == ["largemouth bass", "striped bass"] and study.area_ha == 400
    assert study.prey_stock.stocks.read()[["biomass_kg", "pb"]].to_numpy().tolist() == [[4800, 1.3]]
    assert study.options.choices.read()[["option", "removal"]].to_numpy().tolist() == [
        ["a fifth, from 2", 0.2]
    ]
    assert not re.search("`|--|data/", page.notes.value + page.messages.value + " ".join(study.assumptions))


def test_a_fault_in_a_typed_table_is_told_by_its_row_and_heading(tmp_path):
    page = new_page(tmp_path, "fish")
    type_row(page.editor.fish[0].typed["options"], 1, option="all", removal="20")
    page.catch_up()
    assert (
        "“Table of options”, row 2, column “Share removed”"
        in page.editor.fish[0].boxes["options"].messages.value
    )


def test_prey_that_were_only_counted_get_their_weights_in_a_table(tmp_path):
    page = new_page(tmp_path, "fish", mortality="0.35", summer="27")
    give(page, "fish", {"fish.csv": SURVEY / "fish.csv"})
    stomachs = pd.DataFrame(
        {"stomach": range(40), "prey": ["shad", "crayfish"] * 20, "count": [1, 2, 1, 3] * 10}
    )
    box = give(page, "diet", {"stomachs.csv": stomachs})
    page.catch_up()
    assert re.search("Type these in “Weights of prey”.*crayfish.*shad", box.messages.value)
    for row, (prey, weight) in enumerate({"Shad": "4,5", "crayfish": "3"}.items()):
        type_row(page.editor.fish[0].typed["prey_weights"], row, prey=prey, weight_g=weight)
    assert run(page).prey.weight_g == {"shad": 4.5, "crayfish": 3}


def test_the_app_asks_which_log_is_meant_and_whether_to_add_up_its_runs(tmp_path):
    folder = shutil.copytree(TESTS / "study/fb4/field/gui-folder", tmp_path / "FB4")
    header, row = (folder / "FB4_Log_File.csv").read_text().splitlines()
    (folder / "twice.csv").write_text("\n".join([header, row, row]))
    page = new_page(tmp_path, "from_fb4")
    box = give(page, "from_fb4", {"FB4.zip": Path(shutil.make_archive(tmp_path / "FB4", "zip", folder))})
    which = box.which.children[1]
    assert status(page).startswith("Still needed") and which.options == ("FB4_Log_File.csv", "twice.csv")
    which.value = "twice.csv"
    assert run(page).has_separate_runs
    box.questions.choices[0].value = 1
    assert not run(page).has_separate_runs


def test_a_study_file_that_was_edited_by_hand_is_never_written_over(page):
    run(page)
    path = page.folder / "study.yml"
    path.write_text(path.read_text() + "seed: 77  # mine\n")
    page.catch_up()
    assert isinstance(page.editor, SettingsEditor) and "edited beyond the form" in page.about.value
    page.editor.fields["growth_potential", "start_weight_g"].value = "2,000"
    study = run(page)
    assert (study.seed, study.growth_potential.start_weight_g) == (77, 2000)

    page.to_form.click()
    assert run(page).growth_potential.start_weight_g == 1000 and isinstance(page.editor, FormEditor)
    assert "seed: 77  # mine" in (page.folder / "edited by hand" / "study.yml").read_text()


def test_a_notebook_that_was_edited_by_hand_stays_and_is_told_of(page):
    run(page)
    (notebook,) = (page.folder / "notebooks").glob("*growth_potential.ipynb")
    edited = notebook.read_text(encoding="utf-8").replace("import ", "import os; import ", 1)
    notebook.write_text(edited, encoding="utf-8")
    page.editor.fish[0].numbers["weight"].value = "20"
    assert run(page).growth_potential.start_weight_g == 20
    assert notebook.read_text(encoding="utf-8") == edited and "Run runs the code in them" in page.about.value


def test_every_setting_can_be_edited(page):
    page.every_setting.click()
    page.catch_up()
    page.catch_up()
    page.editor.text.value += "seed: [\n"
    assert status(page).startswith("Mend the problems")
    page.editor.text.value = page.editor.text.value.replace("seed: [", "seed: 5")
    assert run(page).seed == 5


def test_a_study_from_the_command_line_is_opened_changed_and_run(tmp_path):
    assert main(["init", str(tmp_path / "lake")]) == 0
    before = (tmp_path / "lake" / "study.yml").read_text(encoding="utf-8")
    packed = Path(shutil.make_archive(tmp_path / "sent", "zip", tmp_path, "lake"))
    page = opened(folders.unpack_study((packed.name, packed.read_bytes()), tmp_path / "home"))
    page.editor.fields["title",].value = "Ours"
    type_row(page.editor.typed["data/numbers.csv"], 0, number="7,500")
    warm = pd.read_csv(page.folder / "data/temperature.csv").assign(temperature_c=21)
    page.editor.boxes["temperature", "readings"].take([("warm year.csv", warm.to_csv(index=False).encode())])
    study = run(page)
    (predator,) = study.predators.values()
    assert study.title == "Ours" and predator.abundance.numbers.read()["number"].iloc[0] == 7500
    assert set(study.temperature.readings.read()["temperature_c"]) == {21}
    after = (page.folder / "study.yml").read_text(encoding="utf-8")
    assert re.findall("#.*", after) == re.findall("#.*", before)
