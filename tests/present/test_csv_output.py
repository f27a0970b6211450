import pandas as pd
import pytest

from piscivore.present.tables.csv_output import read_csv, write_csv, write_excel_copies


@pytest.mark.parametrize("dtype", ["str", "category", object])
@pytest.mark.parametrize("name", ["=SUM(A1)", "+cmd|x", "-2+3", "@import", "\t=1", " =1"])
def test_a_formula_stays_text_and_reads_back_as_it_was(tmp_path, name, dtype):
    write_csv(pd.DataFrame({name: pd.Series([name], dtype=dtype)}), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text(encoding="utf-8") == f"'{name}\n'{name}\n"
    assert read_csv(tmp_path / "t.csv").to_dict("list") == {name: [name]}


def test_bytes_are_plain_and_keep_enough_digits(tmp_path):
    frame = pd.DataFrame(
        {
            "year": [1972.0, None],
            "p": [0.123456789012345, -0.0],
            "noise": [0.1 + 0.2, -1.5],
            "sign": ["+", "-10%"],
            "prey": ["éperlan", "NA"],
        }
    )
    write_csv(frame, tmp_path / "new" / "t.csv")
    expected = "year,p,noise,sign,prey\n1972,0.123456789012,0.3,+,éperlan\n,0,-1.5,-10%,NA\n"
    assert (tmp_path / "new" / "t.csv").read_bytes() == expected.encode()
    assert read_csv(tmp_path / "new" / "t.csv")["prey"].tolist() == ["éperlan", "NA"]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    write_csv(pd.DataFrame({"a": [1]}), tmp_path / "t.csv")
    with pytest.raises(UnicodeEncodeError):
        write_csv(pd.DataFrame({"a": ["\ud800"]}, dtype=object), tmp_path / "t.csv")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"a\n1\n"]


def test_excel_gets_a_marked_copy_and_the_table_stays_plain_utf8(tmp_path):
    write_csv(pd.DataFrame({"note": ["above 30 °C"]}), tmp_path / "tables" / "warm.csv")
    write_csv(pd.DataFrame({"note": ["fine"]}), tmp_path / "tables" / "plain.csv")
    assert write_excel_copies(tmp_path) == {"tables/warm.csv": "for_excel/warm.csv"}
    assert (tmp_path / "tables" / "warm.csv").read_bytes() == "note\nabove 30 °C\n".encode()
    assert (tmp_path / "for_excel" / "warm.csv").read_bytes() == "note\nabove 30 °C\n".encode("utf-8-sig")


def test_a_table_written_in_pieces_has_the_bytes_of_one_written_whole(tmp_path, monkeypatch):
    frame = pd.DataFrame({"name": ["a", "=b", None, "d", "e"], "value": [1 / 3, None, -0.0, 2, 3]})
    write_csv(frame, tmp_path / "whole.csv")
    monkeypatch.setattr("piscivore.present.tables.csv_output._ROWS_AT_ONCE", 2)
    write_csv(frame, tmp_path / "pieces.csv")
    assert (tmp_path / "pieces.csv").read_bytes() == (tmp_path / "whole.csv").read_bytes()
