"""The report's account of the user's files, on a simulated sample whose slips are known."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from piscivore.present.figures.as_read import as_read
from piscivore.present.report.files_as_read import as_table, files_as_read
from piscivore.run.pages import write_page
from piscivore.study.loading import load_study

STUDY = """\
format: 1
title: Pond
temperature:
  readings: {file: logger.csv, columns: {temperature_c: probe}, units: {temperature_c: F}}
prey:
  energy: energy.csv
predators:
  largemouth bass:
    diet: diet.csv
    weight_at_age:
      growth: curve
      fish: {file: my fish.csv, where: {lake: north}}
"""
FISH, SOUTHERN = 200, 30
# Row 1 of a file is its header.
UNMEASURED_ROW, AGE_99_ROW = 7, 12


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pond")
    random = np.random.default_rng(1)
    age = random.integers(1, 7, FISH)
    length_mm = 550 * (1 - np.exp(-0.3 * age)) * random.normal(1, 0.05, FISH)
    fish = pd.DataFrame({"age": age, "length_mm": length_mm, "weight_g": 1.3e-5 * length_mm**3})
    fish["lake"] = ["north"] * (FISH - SOUTHERN) + ["south"] * SOUTHERN
    fish["<b>crew</b>"] = "Ann"
    fish.loc[UNMEASURED_ROW - 2, "length_mm"] = np.nan
    fish.loc[AGE_99_ROW - 2, "age"] = 99
    fish.to_csv(folder / "my fish.csv", index=False)
    days = pd.date_range("2021-01-01", "2021-12-31")
    probe = 60 - 18 * np.cos(2 * np.pi * (days.day_of_year - 20) / 365)
    pd.DataFrame({"date": days, "probe": probe}).to_csv(folder / "logger.csv", index=False)
    (folder / "energy.csv").write_text("prey,energy_j_g\nshad,5000\n", encoding="utf-8")
    (folder / "diet.csv").write_text("prey,share\nshad,1\n", encoding="utf-8")
    (folder / "study.yml").write_text(STUDY, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def files(folder):
    return files_as_read(load_study(folder / "study.yml"), folder)


def test_the_table_accounts_for_every_column_and_every_row(files):
    table = as_table(files)
    uses = table.dropna(subset="column").set_index("column")["use"]
    assert uses["probe"] == "read as temperature_c (F)"
    assert uses["<b>crew</b>"] == "not used"
    rows = table[table["file"] == "my fish.csv"].dropna(subset="rows").set_index("use")
    assert rows.loc["kept", "rows"] == FISH - SOUTHERN - 1
    assert rows.filter(like="left out", axis=0)["rows"].tolist() == [SOUTHERN, 1]
    assert rows.loc["left out: fish with no length", "row_numbers"] == f"row {UNMEASURED_ROW}"
    assert rows.filter(like="used in part", axis=0)["row_numbers"].tolist() == [f"row {AGE_99_ROW}"]


def test_the_page_draws_the_large_files_and_keeps_headings_as_text(files, folder):
    write_page("files_as_read.html", folder / "part.html", files=files, for_excel={})
    page = (folder / "part.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;crew" in page and "<b>crew" not in page
    assert "169 of 200 rows kept" in page
    drawn = {file.name: file.picture.path for file in files if file.picture}
    assert set(drawn) == {"logger.csv", "my fish.csv"}
    assert all((folder / path).is_file() and f'src="{path}" alt="' in page for path in drawn.values())


def drawn_points(frame, strays=()):
    figure = as_read(frame, strays)
    plt.close(figure)
    return {line.get_label().strip(): list(line.get_ydata()) for line in figure.axes[0].lines}


def test_strays_are_marked_and_sites_are_told_apart():
    fish = pd.DataFrame({"age": [1, 2, 3], "length_mm": [100, 2000, 300]}, index=[2, 3, 4])
    assert drawn_points(fish, [3])["left out, in whole or in part"] == [2000]
    water = pd.DataFrame({"date": pd.Timestamp("2021-05-01"), "site": ["a", "b"], "temperature_c": [5, 9]})
    assert drawn_points(water) == {"a": [5], "b": [9]}


def test_one_wild_value_is_drawn_however_long_the_file():
    water = pd.DataFrame({"date": pd.date_range("2000-01-01", periods=200_000, freq="h"), "temperature_c": 9})
    water.loc[123_457, "temperature_c"] = 44
    (shown,) = drawn_points(water).values()
    assert 44 in shown and len(shown) < 25_000
