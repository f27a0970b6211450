"""What the table reader converts, warns of and refuses. Conversions are the units' definitions."""

import datetime as dt
import zipfile

import openpyxl
import pandas as pd
import pytest

from piscivore.files import limits
from piscivore.files.checked_tables import TYPICAL_YEAR, Column, TableSpec, read_table
from piscivore.files.problems import InputError, Problems
from piscivore.files.raw_cells.reader import read_day_series

FISH = TableSpec(
    "fish",
    "Weighed fish.",
    columns=(
        Column("cohort", "name", ""),
        Column("weight_g", "number", "", above=0, plausible=(0.01, 1e5)),
        Column("year", "integer", "", required=False),
        Column("sex", "name", "", required=False, choices=("female", "male")),
        Column("date", "date", "", required=False, yearless_ok=True),
        Column("caught", "date", "", required=False),
    ),
    key=("cohort", "year"),
)
ENERGY = TableSpec(
    "energy",
    "Energy densities.",
    columns=(
        Column("prey", "name", ""),
        Column("energy_j_g", "number", ""),
        Column("day", "integer", "", required=False),
    ),
    wide=("prey", "energy_j_g"),
)


@pytest.fixture
def read(tmp_path):
    """Return a function that reads text, bytes or a workbook, and keeps the warnings as `read.warnings`."""

    def read(content, spec=FISH, **settings):
        path = tmp_path / "fish.csv"
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        problems = Problems()
        frame = read_table(path, spec, problems, **settings)
        read.warnings = "\n".join(map(str, problems.warnings))
        return frame

    return read


def workbook(*rows, formats=()):
    """Return a workbook of these rows, with number formats for some cells."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, number_format in dict(formats).items():
        book.active[cell].number_format = number_format
    return book


@pytest.mark.parametrize(
    ("name", "heading", "unit", "given", "expected"),
    [
        ("temperature_c", "Temperature (°F)", "F", 50, 10),
        ("weight_g", "weight_kg", "kg", 1.5, 1500),
        ("weight_g", "Weight, lbs", "pounds", 2, 907.18474),
        ("number_kg", "number_g", "g", 250, 0.25),
        ("length_mm", "length_cm", "cm", 2.5, 25),
        ("length_mm", "Length (in)", "inches", 10, 254),
        ("energy_j_g", "Energy (cal/g)", "calories", 1000, 4184),
        ("energy_j_g", "energy_kj_g", "kJ/g", 5.2, 5200),
        ("biomass_kg_ha", "biomass (lb/acre)", "lb/acre", 1, 1.120851),
    ],
)
def test_units_are_converted(read, name, heading, unit, given, expected):
    spec = TableSpec("one", "", (Column(name, "number", ""),))
    assert read(f'"{heading}"\n{given}', spec)[name].item() == pytest.approx(expected)
    assert read(f"{name}\n{given}", spec, units={name: unit})[name].item() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "settings", "weight_g"),
    [
        ("cohort;weight_g\na;1,234\nb;2,5", {}, 1.234),
        ("cohort;weight_g\na;1.234\nb;2,5", {}, 1234),
        ("cohort;weight_g;depth\na;1.234;0,5", {}, 1234),
        ("cohort;weight_g\na;1,234", {"decimal": "."}, 1234),
        ("cohort;weight_g\na;1,234", {"decimal": ","}, 1.234),
        ("cohort,weight_g\na,1.234", {}, 1.234),
        ('cohort,weight_g\na,"1,234"\nb,"2,5"', {}, 1.234),
        ("cohort,weight\n,(kg)\na,2", {}, 2000),
        ("sep=;\ncohort;weight_g\na;2", {}, 2),
        ("# from the 2020 survey\n# of fish,cohort,weight_g\n3,a,2\n# end", {}, 2),
        ("cohort,weight_g\na,2\ncohort,weight_g\nb,3", {}, 2),
        ("cohort,site,weight_g\na,N,oops\na,NA,2\nb,7,3", {"where": {"site": ["na", 7]}}, 2),
    ],
)
def test_what_the_file_shows_needs_no_warning(read, text, settings, weight_g):
    assert read(text, **settings)["weight_g"].iloc[0] == pytest.approx(weight_g)
    assert read.warnings == ""


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ('cohort,weight_g\na,"1,234"', "'1,234' was read as 1234"),
        ("cohort\tweight_g\na\t1.234", "'1.234' was read as 1.234"),
        ("cohort,weight\na,2", "g was assumed"),
        ("cohort,weight_g\na,2e6", "row 2, column 'weight_g': 2e+06 g is outside the plausible"),
        ("cohort,weight_g,yeer\na,2,2020", "'yeer' is not read as 'year'"),
        ("cohort,weight_g,year\na,2,-999", "-999 was taken to mean that there is no value"),
        ("cohort,weight_g,date\na,2,6/15/68", "was read as 15 June 1968"),
        ("cohort,weight_g,date\na,2,43997", "was read as 15 June 2020"),
        ("cohort,weight_g,date\na,2,Jun-20", "was read as 20 June."),
        ("cohort,weight_g\nâge,2".encode("cp1252"), "Windows-1252, which gives 'âge'"),
    ],
)
def test_no_guess_is_silent(read, content, warning):
    read(content)
    assert warning in read.warnings


@pytest.mark.parametrize(
    ("content", "settings", "error"),
    [
        ("cohort;weight_g\na;1,234", {}, "may be 1234 or 1.234.*`decimal"),
        ("cohort;weight_g\na;1.234", {}, "may be 1.234 or 1234.*`decimal"),
        ("cohort;weight_g\na;1,5\nb;2.5\nc;3.5", {}, "row 2.*one decimal mark"),
        ("cohort,weight_g\na,1,234", {}, "row 2: There are more cells"),
        ("cohort,weight_g,date\na,2,03/04/2020", {}, "3 April 2020 or 4 March 2020.*`date_order: dmy`"),
        ("cohort,weight_g,date\na,2,13/04/2020\nb,2,04/13/2020", {}, "is not a date in the order"),
        ("cohort,weight_g,date\na,2,2021-02-29", {}, "'2021-02-29' is not a date"),
        ("cohort,weight_g,caught\na,2,15-Jun", {}, "shows no year"),
        ("cohort,weight_g\na,1e999", {}, "is not a number"),
        ("cohort,weight_g,year\na,2,2020.5", {}, "not a whole number"),
        ("cohort,weight_g,sex\na,2,F", {}, "female or male.*`relabel`"),
        ("cohort,wieght_g\na,2", {}, "'weight_g' is missing. Is it 'wieght_g'"),
        ("cohort,weight_g,Weight (g)\na,2,3", {}, "2 columns are headed"),
        ('cohort,weight_g\n"a,2\nb,3\n', {}, "row 2: A quotation mark"),
        ("cohort,weight_g\n", {}, "no rows"),
        ("", {}, "empty"),
        ("cohort,mass\na,2", {"columns": {"weight_g": "mas"}}, "Did you mean 'mass'"),
        ("cohort,weight_g\na,2", {"units": {"weight": "kg"}}, "Did you mean 'weight_g'"),
        ("cohort,weight_g\na,2", {"units": {"weight_g": "cm"}}, "not a unit.*kg"),
        ("cohort,weight_g\nadult,2", {"where": {"cohort": "adults"}}, "Did you mean 'adult'"),
        ("cohort,weight_g\na,2", {"sheet": "fish"}, "not a workbook"),
        ("cohort,weight_g\nâgé,2\n".encode() + b"\xe9,3", {}, "line 3: This line is in another encoding"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", {}, "old .xls"),
        (b"PK\x03\x04 cut short", {}, "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR and more of a picture", {}, "not a text file"),
        (workbook(["cohort", "weight_g"], ["a", "=1+1"]), {}, "row 2.*never calculated"),
        (workbook(["cohort", "weight_g"], ["a", 2]), {"sheet": "Sheet1"}, "Did you mean 'Sheet'"),
    ],
)
def test_refusals_name_the_cause(read, content, settings, error):
    with pytest.raises(InputError, match=error):
        read(content, **settings)


def test_all_errors_come_at_once_with_the_rows_of_the_file(read):
    with pytest.raises(InputError) as raised:
        read("Title\n\ncohort,weight_g,year\na,12 g,\nb,-3,\n\nc,,\nd,4,\nD,5,\nd,6,last\n")
    assert [(problem.place, problem.what) for problem in raised.value.problems] == [
        ("row 4, column 'weight_g'", "'12 g' is not a number."),
        ("row 7, column 'weight_g'", "The value is missing."),
        ("row 5, column 'weight_g'", "'-3' is too low."),
        ("row 10, column 'year'", "'last' is not a number."),
        ("rows 8, 9", "These rows have the same cohort."),
    ]


def test_a_thousand_alike_errors_are_a_short_list(read):
    with pytest.raises(InputError, match=r"and 995 more.*first of 1,000") as raised:
        read("cohort,weight_g\n" + "".join(f"{number},heavy\n" for number in range(1000)))
    assert len(raised.value.problems) == 1


def test_na_is_a_name_only_where_a_name_is_needed(read):
    frame = read("cohort,weight_g,sex\nNA,2,NA\nb,3,F", relabel={"sex": {"f": "Female"}})
    assert list(frame["cohort"]) == ["na", "b"]
    assert list(frame["sex"].fillna("")) == ["", "female"]


def test_one_column_shows_the_order_of_dates_for_all(read):
    assert read("cohort,weight_g,date,caught\na,2,03/04/2020,25/10/2020")["date"].item().month == 4


@pytest.mark.parametrize("text", ["06-05", "5-Jun", "June 5th", "5 June"])
def test_a_date_without_a_year(read, text):
    assert read(f"cohort,weight_g,date\na,2,{text}")["date"].item() == pd.Timestamp(TYPICAL_YEAR, 6, 5)


def test_a_workbook_is_read_as_it_is_shown(read):
    day = dt.datetime(2024, 6, 15)
    book = workbook(["cohort", "weight_g", "date", "caught"], [3, 1.234, day, day], formats={"C2": "d-mmm"})
    assert list(read(book).iloc[0].dropna()) == ["3", 1.234, day.replace(year=TYPICAL_YEAR), day]
    spec = TableSpec("two", "", (Column("share", "number", ""), Column("loss_percent", "number", "")))
    book = workbook(["share", "loss_percent"], [0.35, 0.35], formats={"A2": "0%", "B2": "0%"})
    assert list(read(book, spec).iloc[0]) == [0.35, 35]


def test_a_formula_gives_its_saved_value(read, tmp_path):
    workbook(["cohort", "weight_g"], ["a", "=1+1"]).save(tmp_path / "new.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "new.xlsx") as new,
        zipfile.ZipFile(tmp_path / "saved.xlsx", "w") as saved,
    ):
        for name in new.namelist():
            saved.writestr(
                name, new.read(name).replace(b"<v />", b"<v>2</v>").replace(b"<v></v>", b"<v>2</v>")
            )
    assert read_table(tmp_path / "saved.xlsx", FISH)["weight_g"].item() == 2


def test_several_sheets_need_a_name(read):
    book = workbook(["cohort", "weight_g"], ["a", 2])
    book.create_sheet("Unused")
    assert len(read(book)) == 1
    book.create_sheet("2021").append(["cohort", "weight_g"])
    with pytest.raises(InputError, match=r"Sheet, 2021.*`sheet`"):
        read(book)


def test_wide_columns_carry_their_own_units(read):
    frame = read("day,Shad (cal/g),Bugs (J/g),n\n1,1000,3000,12\n9,,3100,8", ENERGY, ignore="n")
    assert frame.reset_index().to_numpy().tolist() == [
        [2, "shad", 4184, 1],
        [2, "bugs", 3000, 1],
        [3, "bugs", 3100, 9],
    ]


def test_a_wide_column_of_mostly_text_is_not_dropped_in_silence(read):
    assert set(read("day,shad,bugs\n1,5000,?!\n2,5100,low\n3,5200,3000", ENERGY)["prey"]) == {"shad"}
    assert "column 'bugs': It holds more text than numbers" in read.warnings


def test_other_columns_are_kept_as_numbers(read):
    spec = TableSpec("series", "", (Column("year", "integer", ""),), keep_others=True)
    assert read("Year,Delta Smelt,notes\n2020,1.5,dry", spec).to_dict("list") == {
        "year": [2020],
        "delta_smelt": [1.5],
    }


def test_a_series_refuses_text_and_a_missing_day(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("day,temperature\n1,9\n1,8\n,7\n4,warm", encoding="utf-8")
    with pytest.raises(InputError) as raised:
        read_day_series(path, Problems())
    assert sorted(problem.place[:5] for problem in raised.value.problems) == ["row 4", "row 5"]


def test_a_series_averages_the_readings_of_a_day(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("day,temperature,site\n1,9,dam\n2,5,dam\n1,8,cove\n1,,bay", encoding="utf-8")
    problems = Problems()
    assert read_day_series(path, problems, first_only=True).values.tolist() == [[8.5], [5]]
    assert problems.warnings[0].place == "rows 4, 5, column 'day'"


@pytest.mark.parametrize(
    ("limit", "kind"),
    [
        ("MAX_TABLE_BYTES", "text"),
        ("MAX_TABLE_ROWS", "text"),
        ("MAX_TABLE_COLUMNS", "text"),
        ("MAX_TABLE_CELLS", "text"),
        ("MAX_TABLE_CELLS", "workbook"),
        ("MAX_UNPACKED_WORKBOOK_BYTES", "workbook"),
    ],
)
def test_limits_are_kept(read, monkeypatch, limit, kind):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=r"limit|over"):
        read("cohort,weight_g\na,2\n" if kind == "text" else workbook(["cohort", "weight_g"], ["a", 2]))
