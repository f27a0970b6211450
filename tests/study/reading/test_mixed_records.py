"""Files of buoys and sondes, which record much besides the water, give the temperatures that were written."""

import numpy as np
import pandas as pd
import pytest

from piscivore.analysis.new_study.asking import Questions, settled_draft
from piscivore.analysis.new_study.draft import Request
from piscivore.files.checked_tables import read_table
from piscivore.files.problems import Problems
from piscivore.settings.temperature import READINGS
from piscivore.study.answers import answer

DATES = pd.date_range("2021-01-01", "2021-12-31", freq="5D")
WATER_C = (14 - 10 * np.cos(2 * np.pi * (DATES.day_of_year.to_numpy() - 20) / 365)).round(1)


def end_weight_g(path):
    request = Request(species="largemouth bass", temperature=path, weight=100.0, p=[0.5])
    return answer(settled_draft(request, "water").study())


@pytest.fixture
def clean_g(tmp_path):
    path = tmp_path / "clean.csv"
    pd.DataFrame({"date": DATES, "temperature_c": WATER_C}).to_csv(path, index=False)
    return end_weight_g(path)


@pytest.fixture
def by_quantity(tmp_path):
    """Return a function that saves a row for each date and each (name, values, unit)."""

    def save(*quantities):
        frames = [
            pd.DataFrame({"Stamped": DATES, "What": name, "Got": values, "In": unit})
            for name, values, unit in quantities
        ]
        path = tmp_path / "sonde.csv"
        pd.concat(frames).sort_values("Stamped", kind="stable").to_csv(path, index=False)
        return path

    return save


@pytest.mark.parametrize(("values", "unit"), [(WATER_C, "°C"), (WATER_C * 1.8 + 32, "°F")])
def test_the_waters_rows_are_found_among_other_quantities(by_quantity, clean_g, values, unit):
    path = by_quantity(
        ("Battery", 12.1, "V"), ("Air temperature", WATER_C + 4, "°C"), ("Temperature", values, unit)
    )
    assert end_weight_g(path) == pytest.approx(clean_g)


def test_two_kinds_of_rows_of_temperatures_get_a_question(by_quantity):
    path = by_quantity(("Temperature", WATER_C + 6, "°C"), ("Water temperature", WATER_C, "°C"))
    with pytest.raises(Questions) as raised:
        end_weight_g(path)
    (weighed,) = raised.value.doubts
    assert {reading.words for reading in weighed.doubt.readings} == {
        "'Got' where 'What' is 'Temperature'",
        "'Got' where 'What' is 'Water temperature'",
    }


@pytest.mark.parametrize("units", ["", "#yr mo dy hr mn m/s degF\n"])
def test_a_header_behind_a_comment_mark_is_read_and_minutes_are_not_months(tmp_path, units):
    rows = [f"{date:%Y %m %d} 12 06 3.5 {50 if units else 10}\n" for date in DATES]
    path = tmp_path / "buoy.txt"
    path.write_text("# Moored buoy\n#YY MM DD hh mm GUST TEMP\n" + units + "".join(rows))
    frame = read_table(path, READINGS, Problems())
    assert list(frame["date"]) == list(DATES)
    assert frame["temperature_c"].to_numpy() == pytest.approx(10)


def test_a_measurement_with_a_note_among_its_numbers_labels_no_series(tmp_path):
    hours = pd.date_range("2021-03-01", periods=200, freq="6h")
    levels = [f"{1 + row % 37 / 100:.2f}" for row in range(len(hours))]
    levels[50] = "frozen"
    path = tmp_path / "gauge.csv"
    pd.DataFrame({"date": hours, "temperature_c": 4.0, "stage": levels}).to_csv(path, index=False)
    problems = Problems()
    read_table(path, READINGS, problems)
    assert not problems.warnings


def test_the_limits_of_water_are_told_in_the_files_own_unit(tmp_path):
    path = tmp_path / "gauge.csv"
    path.write_text("date,Temp (F)\n2021-01-01,33\n2021-01-02,20\n2021-01-03,34\n")
    problems = Problems()
    read_table(path, READINGS, problems)
    assert "Only 28.4 to 113 F is possible." in str(problems.warnings[0])
