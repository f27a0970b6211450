"""A data frame is read as its CSV file is. Expected values are the frames' own."""

import gc
import pickle

import numpy as np
import pandas as pd
import pytest

from piscivore.files.checked_tables import open_table, read_table
from piscivore.files.checked_tables.table import forget_tables
from piscivore.files.data_frames import frame_as_csv
from piscivore.files.problems import InputError, Problems
from piscivore.files.raw_cells.text import is_file
from piscivore.settings.prey import ENERGY
from piscivore.settings.temperature import READINGS
from piscivore.shipped import PARAMS
from piscivore.study.study_file import read_study

DAYS = pd.date_range("2020-06-01", periods=3)


@pytest.mark.parametrize(
    "index",
    [
        DAYS,
        DAYS.rename("Date"),
        DAYS.to_period("D"),
        pd.Index(DAYS.date),
        (DAYS + pd.Timedelta(hours=23)).tz_localize("America/Chicago"),  # the next day in UTC
    ],
)
def test_a_series_keeps_its_days_and_its_decimals(index):
    problems = Problems()
    read = read_table(pd.Series([1.234, 2.345, 3.456], index, name="temperature_c"), READINGS, problems)
    assert read["date"].tolist() == DAYS.tolist()
    assert read["temperature_c"].tolist() == [1.234, 2.345, 3.456]
    assert not problems.warnings


def test_numbers_keep_every_digit():
    energy = np.random.default_rng(1).uniform(2000, 8000, 200)
    frame = pd.DataFrame({"prey": [f"prey {n}" for n in range(200)], "energy_j_g": energy})
    assert read_table(frame, ENERGY)["energy_j_g"].tolist() == energy.tolist()


def test_each_kind_of_column_is_written_plainly():
    frame = pd.DataFrame(
        {
            "tag": [985121012345678.0, np.nan],
            "age": pd.array([None, 3], dtype="Int64"),
            "site": pd.Categorical(["Dam, east", None]),
            "date": [pd.NaT, pd.Timestamp("2020-06-01")],
            "share": np.array([0.1, 0.25], dtype="float32"),
        }
    )
    assert frame_as_csv(frame).decode().splitlines() == [
        "tag,age,site,date,share",
        '985121012345678,,"Dam, east",,0.1',
        ",3,,2020-06-01,0.25",
    ]


def test_an_index_that_is_also_a_column_is_written_once():
    frame = pd.DataFrame({"prey": ["shad"], "energy_j_g": [5000]})
    assert frame_as_csv(frame.set_index("prey", drop=False)) == frame_as_csv(frame.set_index("prey"))


@pytest.mark.parametrize(
    ("index", "label", "row"), [([10, 20, 30], "`energy`", 20), ([5, 5, 1], "`energy` (rows as in .iloc)", 1)]
)
def test_an_error_is_the_file_s_and_names_a_row_that_can_be_found(tmp_path, index, label, row):
    frame = pd.DataFrame({"prey": ["shad", "perch", "smelt"], "energy_j_g": [5000, "lots", 4000]}, index)
    (tmp_path / "energy.csv").write_bytes(frame_as_csv(frame))
    with pytest.raises(InputError) as of_file:
        read_table(tmp_path / "energy.csv", ENERGY)
    with pytest.raises(InputError) as of_frame:
        read_table(frame, ENERGY, label="`energy`")
    (expected,), (problem,) = of_file.value.problems, of_frame.value.problems
    assert (problem.what, problem.fix) == (expected.what, expected.fix)
    assert (problem.file, problem.place) == (label, f"row {row}, column 'energy_j_g'")


def test_a_frame_is_held_only_as_long_as_its_table_and_travels_with_it():
    table = open_table(pd.DataFrame({"prey": ["shad"], "energy_j_g": [5001]}), ENERGY)
    path, sent = table.path, pickle.dumps(table)
    del table
    gc.collect()
    forget_tables()
    assert not is_file(path)
    assert pickle.loads(sent).read()["energy_j_g"].tolist() == [5001]


def test_a_study_can_be_read_with_changed_settings():
    changes = {"tagged": {"weighing_error_percent": 3, "covariates": None}}
    problems = Problems()
    study = read_study(PARAMS / "examples" / "tagged_bass.yml", [], problems, changes)
    assert not problems.errors
    assert (study.tagged.weighing_error_percent, list(study.tagged.covariates)) == (3, [])
    assert study.tagged.species == "largemouth bass"
