from zipfile import ZipFile

import pandas as pd
from openpyxl import load_workbook

from piscivore.present.tables.csv_output import write_workbook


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
        assert b"W3CDTF" not in book.read("docProps/core.xml")
