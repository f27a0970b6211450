"""The app asks about a file in words, and drafts the study with the answers. No browser is needed."""

import numpy as np
import pandas as pd
import pytest

widgets = pytest.importorskip("ipywidgets", reason="needs the app extra")

from piscivore.run.app.your_files import YourFiles  # noqa: E402
from piscivore.study.reading import weighing  # noqa: E402
from piscivore.study.reading.doubt import Doubt  # noqa: E402

DAYS = pd.date_range("2021-05-01", periods=60)
WARMING = np.linspace(0, 4, len(DAYS))
LOGGER = pd.DataFrame({"date": DAYS, "temperature_c": 14 + WARMING, "deep": 5 + WARMING, "bay": 22 + WARMING})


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


def upload(form, table):
    content = memoryview(table.to_csv(index=False).encode())
    file = {"name": "mine.csv", "type": "", "size": len(content), "content": content}
    form.files["temperature"]._receive({"new": [widgets.widget_upload.Bunch(file)]})


def buttons(form):
    return [child for child in form.doubts.children if isinstance(child, widgets.RadioButtons)]


@pytest.fixture
def form(monkeypatch):
    for setting in ("readings", "temperatures"):
        monkeypatch.setitem(weighing._FINDERS, setting, two_doubts)
    form = YourFiles()
    form.question.label = "Growth potential"
    form.numbers["weight"].value = "100"
    form.numbers["p"].value = "0.5"
    upload(form, LOGGER)
    return form


def test_it_runs_only_once_each_question_is_answered_and_keeps_the_answers(form):
    (column,) = buttons(form)
    assert [words for words, _ in column.options] == ["the deep", "the bay"]
    assert column.value is None and form.run.disabled
    asked = form.doubts.children[0].value
    assert "&lt;b&gt;deep" in asked and "--set" not in asked + form.messages.value

    column.label = "the bay"
    assert len(buttons(form)) == 2 and form.run.disabled
    buttons(form)[1].label = "May"
    assert not form.run.disabled
    study_file = form._draft.study_file()
    assert "temperature_c: bay" in study_file
    assert "2021-05-31" in study_file and "2021-06-01" not in study_file


def test_another_answer_or_another_file_takes_back_what_rested_on_the_last(form):
    buttons(form)[0].label = "the bay"
    buttons(form)[1].label = "May"
    buttons(form)[0].label = "the deep"
    assert [choice.label for choice in buttons(form)] == ["the deep", None]
    assert form.run.disabled

    upload(form, LOGGER.head(50))
    assert [choice.label for choice in buttons(form)] == [None]
