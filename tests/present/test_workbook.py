from datetime import date, datetime
from zipfile import ZipFile

import pandas as pd
from openpyxl import load_workbook

from piscivore.present.tables.csv_output import read_csv, write_csv
from piscivore.present.tables.workbook import write_workbook


def test_text_stays_text_numbers_stay_numbers_and_long_names_stay_apart(tmp_path):
    frame = pd.DataFrame({"=prey": ["=SUM(A1)", "a\x07b"], "grams": [1.5, None]})
    long = "consumption_by_predator_and_prey"
    write_workbook({f"{long}_1": frame, f"{long}_2": frame}, {f"{long}_1": "Eaten."}, tmp_path / "t.xlsx")
    contents, first, second = load_workbook(tmp_path / "t.xlsx")
    assert list(contents.values)[1] == (first.title, f"tables/{long}_1.csv", "Eaten.")
    assert contents["A3"].hyperlink.location == f"'{second.title}'!A1"
    assert first.auto_filter.ref == "A1:B3"
    assert first.title != second.title and len(second.title) <= 31
    assert list(first.values) == [("=prey", "grams"), ("=SUM(A1)", 1.5), ("ab", None)]
    assert first["A1"].data_type == first["A2"].data_type == "s"


def test_the_file_holds_no_time(tmp_path):
    write_workbook({}, {}, tmp_path / "t.xlsx")
    with ZipFile(tmp_path / "t.xlsx") as book:
        assert {entry.date_time[0] for entry in book.infolist()} == {1980}
        assert str(date.today().year).encode() not in book.read("docProps/core.xml")


def through_csv(frame, folder):
    """The sheet that a run makes of a notebook's table."""
    write_csv(frame, folder / "t.csv")
    write_workbook({"t": read_csv(folder / "t.csv")}, {}, folder / "t.xlsx")
    return load_workbook(folder / "t.xlsx")["t"]


def columns_of(sheet):
    return {heading: cells for heading, *cells in sheet.iter_cols(values_only=True)}


def test_identifiers_stay_as_given_under_any_heading(tmp_path):
    known = [
        "tag",
        "end_site",
        "cohort",
        "stomach",
        "name",
        "group",
        "option",
        "prey",
        "first",
        "second",
        "Fish ID",
    ]
    given = {heading: ["121", "7"] for heading in known} | {
        "site": ["2023-04-05", "=A1"],
        "net": ["00121", "12"],
        "chip": ["989.001004512301", "989.001004512302"],
        "serial": ["982000123456789012", "1"],
        "reach": ["1.10", "1.1"],
        "hex": ["12E3", "4"],
        "remark": ["#N/A", "@x"],
    }
    sheet = through_csv(pd.DataFrame(given), tmp_path)
    assert columns_of(sheet) == given
    assert {cell.data_type for row in sheet for cell in row} == {"s"}


def test_dates_are_dates_and_numbers_are_numbers(tmp_path):
    numbers = {
        "first": [1967, 2001],
        "p": [0.5, None],
        "g": [1.5e-10, 1e20],
        "eaten_by_predator": [100, -0.05],
    }
    dates = {"start_date": [date(2023, 4, 5), None], "at": [datetime(2023, 4, 5, 6, 30)] * 2}
    not_dates = {"before_excel": ["1850-01-01", "2023-13-45"]}
    sheet = through_csv(pd.DataFrame(numbers | dates | not_dates), tmp_path)
    assert columns_of(sheet) == numbers | dates | not_dates | {"start_date": [datetime(2023, 4, 5), None]}
    assert sheet["E2"].number_format == "yyyy-mm-dd"


def test_text_that_looks_like_the_workbooks_own_markup_stays_text(tmp_path):
    texts = ["<r><t>one</t></r>", "<r>&</r>", "{=1+1}", "http://example.org", "bell\a"]
    write_workbook({"t": pd.DataFrame({"site": texts, "note": texts})}, {}, tmp_path / "t.xlsx")
    rows = list(load_workbook(tmp_path / "t.xlsx")["t"].iter_rows(min_row=2, values_only=True))
    assert rows == [(text, text) for text in [*texts[:-1], "bell"]]
