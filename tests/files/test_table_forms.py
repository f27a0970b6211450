"""A table reads back the same in every form that people save it in. Expected values are those written."""

import csv
import datetime as dt
import io
import tempfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from piscivore.files.checked_tables import Column, TableSpec, read_table
from piscivore.files.problems import InputError, Problems
from piscivore.files.raw_cells.reader import read_day_series

SHARED = Path(__file__).parents[3] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs other people's files, in ../shared")
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=120)

FISH = TableSpec(
    "fish",
    "Weighed fish.",
    columns=(
        Column("cohort", "name", ""),
        Column("date", "date", ""),
        Column("weight_g", "number", "", above=0),
        Column("temperature_c", "number", "", blank_ok=True),
        Column("age", "integer", "", required=False),
    ),
    key=("cohort",),
)
DIET = TableSpec(
    "diet",
    "Shares of prey.",
    columns=(Column("age", "integer", ""), Column("prey", "name", ""), Column("share", "number", "")),
    key=("age", "prey"),
    wide=("prey", "share"),
)
READINGS = TableSpec(
    "temperature",
    "Readings.",
    columns=(
        Column("date", "date", "", required=False),
        Column("day", "integer", "", required=False),
        Column("temperature_c", "number", "", blank_ok=True),
    ),
)

NAMES = ["âge 1", "größe", "age 2, female", 'the "big" ones', "a;b", "=sum(a1)", "<script>", "na", "#3"]
fish = st.lists(
    st.fixed_dictionaries(
        {
            "cohort": st.sampled_from(NAMES),
            "date": st.dates(dt.date(1955, 1, 1), dt.date(2045, 1, 1)),
            "weight_g": st.integers(1, 10**9).map(lambda hundredths: hundredths / 100),
            "temperature_c": st.none() | st.integers(-20, 350).map(lambda tenths: tenths / 10),
            "age": st.none() | st.integers(0, 30),
        }
    ),
    min_size=1,
    max_size=5,
    unique_by=lambda row: row["cohort"],
)
DATE_FORMATS = {
    "%Y-%m-%d": None, "%Y/%m/%d": None, "%Y%m%d": None, "%Y-%m-%dT14:30:00Z": None, "%d-%b-%Y": None,
    "%d-%b-%y": None, "%B %d, %Y": None, "%A, %d %B %Y": None, "%d%b%Y": None,
    "%m/%d/%Y": "mdy", "%m/%d/%y 02:30:00 PM": "mdy", "%d/%m/%Y 14:30": "dmy", "%d.%m.%Y": "dmy",
}  # fmt: skip
HEADINGS = [
    ["cohort", "date", "weight_g", "temperature_c", "age"],
    [" COHORT ", "Date", "Weight (g)", "Temperature °C", "Age "],
    ["Cohort", "DateTime", "weight.g", "Temperature [deg C]", "AGE"],
]
forms = st.fixed_dictionaries(
    {
        "separator": st.sampled_from(",;\t"),
        "marks": st.sampled_from([(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\xa0")]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "date_format": st.sampled_from(list(DATE_FORMATS)),
        "missing": st.sampled_from(["", "NA", "n/a", "#N/A", "NaN", "-", ".", "NULL"]),
        "headings": st.sampled_from(HEADINGS),
        "order": st.permutations(range(6)),
        "title": st.sampled_from(
            [[], [["Lake survey"], []], [["Lake, north arm", "2020"], ["Date", "today"]]]
        ),
        "empty_rows": st.booleans(),
        "empty_columns": st.integers(0, 2),
        "shout": st.booleans(),
    }
)


def laid_out(rows, form, spell):
    """Return the header and the rows, with a column of remarks, in the form's order and with its clutter."""
    body = [[*(spell(name, value) for name, value in row.items()), "fine; calm"] for row in rows]
    lines = list(form["title"])
    for line in [[*form["headings"], "Remarks"], *body]:
        lines.append([line[at] for at in form["order"]] + [""] * form["empty_columns"])
        if form["empty_rows"]:
            lines.append([""] * len(line))
    return lines


def spelled(name, value, form):
    """Return a value of the column `name` as the form writes it."""
    if value is None:
        return form["missing"]
    if name == "date":
        return value.strftime(form["date_format"])
    if name == "cohort":
        return f" {value.title()} " if form["shout"] else value
    decimal, thousands = form["marks"]
    return f"{value:,}".translate({ord("."): decimal, ord(","): thousands})


def write_text(path, lines, form):
    """Write the lines as a text file, with the form's separator, quoting and line ends."""
    text = io.StringIO()
    csv.writer(
        text, delimiter=form["separator"], lineterminator=form["line_end"], quoting=form["quoting"]
    ).writerows(lines)
    path.write_bytes(text.getvalue().encode(form["encoding"]))


def assert_holds(frame, rows):
    """Assert that a frame holds exactly these rows, with None for a blank."""
    frame = frame.assign(date=frame["date"].dt.date).astype(object)
    found = frame.where(frame.notna(), None).to_dict("records")
    assert found == rows


@seeded
@given(fish, forms)
def test_a_text_file_reads_back_the_same(rows, form):
    rows = [{column.name: row[column.name] for column in FISH.columns} for row in rows]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "fish.csv"
        write_text(path, laid_out(rows, form, lambda name, value: spelled(name, value, form)), form)
        assert_holds(read_table(path, FISH, date_order=DATE_FORMATS[form["date_format"]]), rows)


@settings(seeded, max_examples=30)
@given(fish, forms, st.booleans())
def test_a_workbook_reads_back_the_same(rows, form, as_text):
    rows = [{column.name: row[column.name] for column in FISH.columns} for row in rows]
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Fish 2020")
    for line in laid_out(rows, form, lambda name, value: spelled(name, value, form) if as_text else value):
        sheet.append([f" {cell}" if str(cell).startswith("=") else cell for cell in line])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "fish.xlsx"
        book.save(path)
        frame = read_table(path, FISH, sheet="fish 2020", date_order=DATE_FORMATS[form["date_format"]])
    assert_holds(frame, rows)


@settings(seeded, max_examples=50)
@given(st.lists(st.dates(dt.date(2000, 1, 1), dt.date(2030, 1, 1)), min_size=1, max_size=3), st.booleans())
def test_without_a_setting_dates_are_right_or_refused(dates, day_first):
    lines = [date.strftime("%d/%m/%Y,9" if day_first else "%m/%d/%Y,9") for date in dates]
    tells = any(date.day > 12 for date in dates) or all(date.day == date.month for date in dates)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "t.csv"
        path.write_text("\n".join(["date,temperature_c", *lines]), encoding="utf-8")
        if tells:
            assert list(read_table(path, READINGS)["date"].dt.date) == dates
        else:
            with pytest.raises(InputError, match="date_order"):
                read_table(path, READINGS)


@settings(seeded, max_examples=25)
@given(st.lists(st.lists(st.integers(0, 100), min_size=3, max_size=3), min_size=1, max_size=3), st.booleans())
def test_a_wide_diet_equals_the_long_one(percents, signs):
    prey = ["gizzard shad", "écrevisse", "other"]
    long = [
        f"{age},{name},{cell / 100}"
        for age, row in enumerate(percents)
        for name, cell in zip(prey, row, strict=True)
    ]
    wide = [
        ",".join([str(age), *(f"{cell}%" if signs else str(cell / 100) for cell in row), "1", "ok"])
        for age, row in enumerate(percents)
    ]
    with tempfile.TemporaryDirectory() as folder:
        frames = []
        for name, lines in {
            "long": ["age,prey,share", *long],
            "wide": ["Age,Gizzard  Shad,ÉCREVISSE,other,Total,Notes", *wide],
        }.items():
            path = Path(folder) / name
            path.write_text("\n".join(lines), encoding="utf-8")
            frames.append(read_table(path, DIET).reset_index(drop=True))
    pd.testing.assert_frame_equal(*frames)


@seeded
@given(
    st.lists(st.sampled_from([*'",;\t\n\r.-%#/ é\0', "1", "234", "NA", "Jun", "e9", "date", "temperature_c"]))
)
def test_no_text_gives_a_traceback(pieces):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "t.csv"
        for start in ("", "date,day,temperature_c\n"):
            path.write_text(start + "".join(pieces), encoding="utf-8")
            try:
                assert list(read_table(path, READINGS)) == ["date", "day", "temperature_c"]
            except InputError as error:
                assert all(problem.file == "t.csv" and problem.fix for problem in error.problems)


def test_ten_years_of_a_logger(tmp_path):
    hours = pd.date_range("2010-01-01", "2019-12-31 23:00", freq="h")
    lines = [f"{number},{text},50.0" for number, text in enumerate(hours.strftime("%m/%d/%y %I:%M:%S %p"))]
    heading = "Temp, °F (LGR S/N: 123)"
    top = ['"Plot Title: dam"', f'"#","Date Time, GMT-07:00","{heading}"']
    path = tmp_path / "logger.csv"
    path.write_text("\n".join(top + lines), encoding="utf-8")
    frame = read_table(path, READINGS, columns={"date": "Date Time, GMT-07:00", "temperature_c": heading})
    assert (frame["date"].to_numpy() == hours.normalize()).all()
    assert frame["temperature_c"].to_numpy() == pytest.approx(10)


def test_a_series_is_sorted_by_its_first_column(tmp_path):
    path = tmp_path / "diet.csv"
    path.write_bytes(b"Lake survey;2020\rJulian; Shad ;Other\r60;0,5;NA\r1;0,25;0,75\r;;\r")
    series = read_day_series(path, Problems())
    assert (series.names, list(series.days), list(series.rows)) == (("shad", "other"), [1, 60], [4, 3])
    assert series.values[0].tolist() == [0.25, 0.75]
    assert pd.isna(series.values[1, 1])


@needs_shared
def test_the_estuary_stations_as_they_are():
    path = SHARED / "estuary" / "station_temperature.csv"
    expected = pd.read_csv(path, parse_dates=["date"], dtype={"station": str})
    frame = read_table(path, READINGS)
    assert list(frame["date"]) == list(expected["date"])
    assert list(frame["temperature_c"]) == list(expected["temperature_c"])
    assert len(read_table(path, READINGS, where={"station": "d12"})) == (expected["station"] == "D12").sum()


@needs_shared
def test_the_brook_charr_files_as_they_are():
    folder = SHARED / "fb4" / "users" / "brook_charr"
    problems = Problems()
    assert list(read_table(folder / "Temperature_T15.csv", READINGS, problems)["temperature_c"][:2]) == [
        9.7,
        9.8,
    ]
    assert "C was assumed" in problems.warnings[0].what
    assert read_day_series(folder / "Ration_T3.csv", problems).values[0, 0] == 1.114
    french = {"cohort": "ID", "date": "date_initiale", "weight_g": "masse_init_kg", "temperature_c": "bassin"}
    weights = read_table(folder / "R_wetmass_tanks_3_15.csv", FISH, columns=french)
    assert (len(weights), weights["weight_g"].iloc[0]) == (29, pytest.approx(74))
