"""Several files, counts, second records, months and empty columns. Expected values are worked by hand."""

import numpy as np
import pandas as pd
import pytest

from piscivore.files.checked_tables import (
    Column,
    TableSpec,
    could_be_year_and_month,
    dates_in,
    numbers_in,
    open_table,
)
from piscivore.files.problems import InputError, Problems
from piscivore.files.raw_cells.text import name_rows
from piscivore.study.reading import columns
from piscivore.study.reading.doubt import GivenTable

FISH = TableSpec(
    "fish",
    "",
    (
        Column("age", "integer", ""),
        Column("length_mm", "number", "", required=False, also=("len",)),
        Column("year", "integer", "", required=False),
    ),
)
WATER = TableSpec(
    "readings",
    "",
    (
        Column("date", "date", "", yearless_ok=True),
        Column("temperature_c", "number", "", blank_ok=True, also=("temp",)),
        Column("site", "name", "", required=False),
    ),
)
CAPTURES = TableSpec(
    "captures",
    "",
    (
        Column("tag", "text", "", identifier=True),
        Column("date", "date", ""),
        Column("weight_g", "number", ""),
    ),
    key=("tag", "date"),
)


@pytest.fixture
def table(tmp_path):
    def write(spec, *texts, **settings):
        paths = [tmp_path / f"{name}.csv" for name in "abcd"[: len(texts)]]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        return open_table(paths, spec, **settings)

    return write


def warnings_of(table):
    problems = Problems()
    table.read(problems)
    return "\n".join(map(str, problems.warnings))


def days(table):
    return table.read()["date"].dt.strftime("%Y-%m-%d").tolist()


def test_loggers_with_their_own_serial_numbers_are_one_table(table):
    loggers = table(
        WATER,
        'date,"Probe, °C (LGR S/N: 111)"\n2020-06-01,10\n',
        'date,"Probe, °C (LGR S/N: 222)"\n2020-06-01,20\n',
        columns={"site": "file", "temperature_c": "Probe, °C (LGR S/N: 111)"},
    )
    frame = loggers.read()
    assert frame[["site", "temperature_c"]].to_numpy().tolist() == [["a", 10], ["b", 20]]
    assert [path.name for path in loggers.paths] == ["a.csv", "b.csv"]
    assert loggers.cells().index.equals(frame.index)
    assert name_rows(frame.index.tolist()) == "rows 2, 2 of file 2"


def test_each_file_has_its_own_units_and_can_be_chosen(table):
    texts = ("age,length_mm\n1,100\n", "age,length_cm\n2,20\n")
    assert table(FISH, *texts).read()["length_mm"].tolist() == [100, 200]
    assert table(FISH, *texts, where={"file": "b"}).read()["age"].tolist() == [2]


def test_an_error_names_its_own_file_and_row(table):
    with pytest.raises(InputError, match=r"^b\.csv, row 3, column 'age'"):
        table(FISH, "age\n1\n", "age\n1\nold\n").read()


def test_a_row_in_two_files_is_told(table):
    overlapping = table(WATER, "date,temp\n2020-06-01,1\n2020-06-02,2\n", "date,temp\n2020-06-02,2\n")
    assert "b.csv, row 2: These rows are in a.csv too" in warnings_of(overlapping)
    text = "tag,date,weight_g\nA,2020-06-01,5\n"
    assert len(table(CAPTURES, text, text).read()) == 1
    with pytest.raises(InputError, match="same tag and date"):
        table(CAPTURES, text, text.replace(",5", ",66")).read()


def test_a_tally_is_expanded_and_accounted_for(table):
    text = "age,n,lake,crew,note,x\n1,2,A,p,,1\n2,0,A,p,,1\n3,1,A,q,,1\n4,9,B,q,,1\n"
    tally = table(FISH, text, count="n", where={"lake": "A"}, ignore="x")
    assert list(tally.read()["age"].items()) == [(2, 1), (2, 1), (4, 3)]
    account = tally.account()
    assert (account.rows_in_file, account.rows_used, account.records) == (4, 2, 3)
    assert account.left_out == {"not chosen by the setting `where`": 1, "with a count of 0": 1}
    assert account.uses["lake"] == "selected by: A"
    assert columns.unused(tally) == ["crew"]


@pytest.mark.parametrize(
    ("count", "fault"), [("1e9", "the limit is"), ("1.5", "whole number"), ("-1", "too low"), ("", "missing")]
)
def test_a_count_must_be_one(table, count, fault):
    with pytest.raises(InputError, match=fault):
        table(FISH, f"age,n\n1,{count}\n", count="n").read()


def test_one_row_is_kept_for_each_fish_and_unnamed_fish_stay(table):
    annuli = table(FISH, "id,age\nx,2\nx,2\ny,1\n,3\n,3\n", one_row_per="id")
    assert annuli.read().index.tolist() == [2, 4, 5, 6]


def test_a_recapture_on_the_row_has_the_unit_and_date_order_of_the_marking(table):
    text = "tag,date,weight_kg,again,w2\nA,25/03/2020,1,04/05/2020,2\nB,26/03/2020,3,,\n"
    captures = table(CAPTURES, text, second_columns={"date": "again", "weight_g": "w2"})
    assert days(captures) == ["2020-03-25", "2020-05-04", "2020-03-26"]
    assert list(captures.read()["weight_g"].items()) == [(2, 1000), (2, 2000), (3, 3000)]


def test_a_mean_of_columns_needs_them_all(table):
    text = "date,high (F),low (C)\n2020-06-01,68,10\n2020-06-02,68,\n"
    extremes = table(WATER, text, mean_of={"temperature_c": ["high (F)", "low (C)"]})
    np.testing.assert_allclose(extremes.read()["temperature_c"], [15, np.nan])
    assert "row 3: One of the columns" in warnings_of(extremes)


def test_without_keeps_a_heading_from_being_read(table):
    assert table(FISH, "age,year\n1,2\n", without="year").read()["year"].isna().all()
    with pytest.raises(InputError, match="needs the column 'age'"):
        table(FISH, "age,year\n1,2\n", without="age").read()


@pytest.mark.parametrize(
    ("heading", "cell", "order"),
    [
        ("date", "2013-01", None),
        ("date", "Jan 2013", None),
        ("date", "1/2013", None),
        ("year,month", "2013,1", None),
        ("date", "13-Jan", "ym"),
        ("date", "Jan-13", "ym"),
        ("date", "01/13", "my"),
        ("date", "201301", "ym"),
    ],
)
def test_a_month_is_read_as_its_fifteenth(table, heading, cell, order):
    monthly = table(WATER, f"{heading},temperature_c\n{cell},4\n", date_order=order)
    assert days(monthly) == ["2013-01-15"]
    assert ("no day" in warnings_of(monthly)) == (order is None)


def test_days_that_could_be_years_are_recognised():
    assert could_be_year_and_month(pd.Series(["13-Jan", "13-Feb", "14-Jan", ""]))
    assert not could_be_year_and_month(pd.Series(["13-Jan", "5-Feb"]))
    assert not could_be_year_and_month(pd.Series(["Jan 2013"]))
    assert not could_be_year_and_month(pd.Series([f"{day:02}-Jan" for day in range(1, 32)]))


def test_an_empty_column_is_not_chosen_nor_a_word_suggested_as_a_year(table):
    fish = table(FISH, "age,Length.mmFL,Length.In,Gear\n1,146,,net\n")
    assert fish.read()["length_mm"].tolist() == [146]
    assert "Gear" not in warnings_of(fish)


def test_the_only_dates_are_taken_if_their_heading_says_date(table):
    assert days(table(WATER, "START_DATE,temp\n2020-06-01,4\n")) == ["2020-06-01"]
    for text in ("START_DATE,END_DATE,temp\n2020-06-01,2020-06-09,4\n", "updated,temp\n2020-06-01,4\n"):
        with pytest.raises(InputError, match="'date' is missing"):
            table(WATER, text).read()


@pytest.mark.parametrize("tag", ["9.82E+14", "982000000000000"])
def test_rounded_tags_are_refused(table, tag):
    text = "tag,date,weight_g\n{0},2020-06-01,5\n{0},2020-07-01,6\n"
    with pytest.raises(InputError, match="a spreadsheet has rounded"):
        table(CAPTURES, text.format(tag)).read()
    assert len(table(CAPTURES, text.format("982000123456700")).read()) == 2


@pytest.mark.parametrize("start", [b"CDF\x01", b"\x89HDF\r\n\x1a\n"])
def test_netcdf_is_named(tmp_path, start):
    (tmp_path / "lake.nc").write_bytes(start + bytes(40))
    with pytest.raises(InputError, match=r"NetCDF.*as CSV"):
        open_table(tmp_path / "lake.nc", WATER).read()


def test_cells_are_given_though_the_table_cannot_be_read(table):
    cells = table(WATER, "when;x;lake\n25.3.2020;1,5;A\n4.5.2020;-999;A\n;2;B\n", where={"lake": "a"}).cells()
    np.testing.assert_allclose(numbers_in(cells["x"]), [1.5, np.nan])
    assert dates_in(cells["when"]).dt.month.tolist() == [3, 5]


def test_columns_are_known_by_their_values():
    random = np.random.default_rng(1)
    cells = pd.DataFrame(
        {
            "lake": random.choice([2301, 4410], 600),
            "gear": random.choice(["net", "trap"], 600),
            "length": random.normal(300, 40, 600).round().astype(int),
            "fish": np.repeat(np.arange(1000, 1200), 3),
            "tally": random.geometric(0.1, 600),
        }
    ).astype(str)
    assert {"lake", "gear"} <= set(columns.label_columns(cells, cells)) <= {"lake", "gear", "fish"}
    assert columns.identifier_columns(cells, cells) == ["fish"]
    assert columns.count_columns(cells, cells) == ["tally"]


def test_either_answer_settles_a_doubt_of_pooling(table):
    text = "age,lake,code\n" + "1,Erie,7\n" * 9 + "2,Huron,8\n" * 6

    def doubts(differ=True, **settings):
        given = GivenTable(None, ("fish",), table(FISH, text, **settings))
        return list(columns.pooling_doubts(given, lambda groups: differ))

    [doubt] = doubts()
    assert [reading.words for reading in doubt.readings] == ["only 'Erie'", "only 'Huron'"]
    for reading in (*doubt.readings, doubt.pooled):
        assert not doubts(**reading.changes["fish"])
    assert not doubts(differ=False)
