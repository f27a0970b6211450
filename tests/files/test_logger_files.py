"""Loggers' and agencies' files need no setting. Expected values are those written, or read by pandas."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from piscivore.files.checked_tables import open_table, read_table
from piscivore.files.problems import InputError, Problems
from piscivore.settings.growth_potential import SITE_READINGS
from piscivore.settings.temperature import READINGS
from piscivore.study.calendar import long_gap_days
from piscivore.study.one_series import one_depth

REAL = Path(__file__).parents[3] / "shared" / "field" / "real"
needs_real = pytest.mark.skipif(not REAL.is_dir(), reason="needs other people's files, in ../shared")
HOURS = pd.date_range("2021-06-03", "2021-06-06 18:00", freq="6h")


@pytest.fixture
def read(tmp_path):
    """Return a function that reads text as a table, and keeps the warnings as `read.warnings`."""

    def read(text, spec=READINGS, **settings):
        path = tmp_path / "t.txt"
        path.write_text(text, encoding="utf-8")
        problems = Problems()
        frame = read_table(path, spec, problems, **settings)
        read.warnings = "\n".join(map(str, problems.warnings))
        return frame

    return read


def logged(top, row):
    """Return a logger's file with `top` and a `row` every six hours, for water of 10 C, or 50 F."""
    rows = [
        time.strftime(row.format(n=n, unix=int(time.timestamp()), volts=3.47 + n % 2 / 100, flag="AP"[n > 5]))
        for n, time in enumerate(HOURS, 1)
    ]
    return "\n".join([top, *rows])


SERIAL = "(LGR S/N: 20312, SEN S/N: 20312)"
FORMS = {
    "HOBOware": (
        f'"Plot Title: dam"\n"#","Date Time, GMT-05:00","Temp, °F {SERIAL}","Coupler Attached {SERIAL}"',
        "{n},%m/%d/%y %I:%M:%S %p,50.000,",
    ),
    "HOBOware, time apart": (
        f'"#","Date","Time, GMT-05:00","Temp, °C {SERIAL}"',
        "{n},%y/%m/%d,%H:%M:%S,10.0",
    ),
    "HOBOware, by way of R": ("X.,Date.Time..GMT.05.00,Temp...F..LGR.S.N..20312.", "{n},%Y-%m-%d %H:%M,50"),
    "HOBO BoxCar": (
        "Date Time\tTemperature (*F) (1)\tTemperature (*C) (1)",
        "%m/%d/%y %H:%M:%S.0\t50.00\t10.00",
    ),
    "HOBOmobile": (
        'Serial Number:20312\n"Date Time, GMT -0500","Temp, (*F)",Host Connect',
        "%Y-%m-%d %H:%M:%S,50,",
    ),
    "HOBOconnect": (
        "#,Date-Time (CDT),Ch:1 - Temperature   (°C),Ch:2 - Light   (lux),End of File",
        "{n},%m/%d/%Y %H:%M:%S,10.00,{n}0.5,",
    ),
    "HOBOconnect 2": ("#,Date-Time (CDT),Temperature (°F) ,Started", "{n},%d.%m.%Y %H:%M:%S,50,"),
    "USGS, daily": (
        "#\n"
        + "# Temperature, water, degrees Celsius (Mean)\n" * 150
        + "agency_cd\tsite_no\tdatetime\t7_00010_00001\t7_00010_00001_cd\t9_00010_00003\t9_00010_00003_cd\n"
        + "5s\t15s\t20d\t14n\t10s\t14n\t10s",
        "USGS\t0533\t%Y-%m-%d\t14.0\tA\t10.0\tA",
    ),
    "USGS, instantaneous": (
        "#\nagency_cd\tsite_no\tdatetime\ttz_cd\t4_00060\t5_00010\t5_00010_cd\n5s\t15s\t20d\t6s\t14n\t14n\t10s",
        "USGS\t0533\t%Y-%m-%d %H:%M\tCDT\t1{n}\t10.0\t{flag}",
    ),
    "miniDOT": (
        "7450-1\nOS REV: 2.26 Sensor Cal: 1489\nTime (sec),  BV (Volts),  T (deg C),  DO (mg/l),  Q ()",
        "{unix},+{volts:.2f},+10.000,+8.{n},+0.99",
    ),
    "miniDOT, joined": (
        "MiniDOT Logger Concatenated Data File\nSensor: 7450-1\n\n"
        "  Unix Timestamp,  UTC_Date_&_Time,  Central Standard Time,  Battery,  Temperature, "
        " Dissolved Oxygen\n"
        "  (Second),  (none),  (none),  (Volt),  (deg C),  (mg/l)",
        "  {unix},  2021-01-01 00:00:00,  %Y-%m-%d %H:%M:%S,  {volts:.6f},  10.000000,  8.{n}",
    ),
    "thousandths of a second": ("timestamp,temp_c", "{unix}000,10"),
    "three columns": ("Day;Month;Year;Hour;Water temp [°C]", "%d;%b;%Y;%H;10,0"),
    "day of the year": ("year,doy,wtemp_c", "%Y,%j,10"),
    "spaces": ("# a buoy\nDateTime   wtr_1", "%Y-%m-%d %H:%M:%S    10.0  "),
    "spaces, time apart": ('"date" "time" "Water Temp (F)"', "%Y%m%d %H:%M 50"),
    "air first": ("Sample Date,Air Temp (C),AirTemp_F,WaterTemp_C", "%Y-%m-%d,25,77,10"),
    "air by its label": (
        'Date,"Temp, °C (S/N: 1, LBL: Air)","Temp, °C (S/N: 2, LBL: Pool)"',
        "%Y-%m-%d,25,10",
    ),
    "mean among extremes": ("date,max_temp_c,min_temp_c,mean_temp_c", "%Y-%m-%d,12,9,10"),
}


@pytest.mark.parametrize("spec", [READINGS, SITE_READINGS], ids=["series", "sites"])
@pytest.mark.parametrize("form", FORMS)
def test_a_form_needs_no_setting(read, form, spec):
    frame = read(logged(*FORMS[form]), spec)
    assert list(frame["date"]) == list(HOURS.normalize())
    assert frame["temperature_c"].to_numpy() == pytest.approx(10)
    assert all("was read as 3 June 2021" in warning for warning in read.warnings.splitlines())


def test_a_loggers_workbook_is_read_from_its_sheet_of_readings(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["#", "Date-Time (CDT)", "Host Connected"])
    sheet = book.create_sheet("Data")
    sheet.append(["#", "Date-Time (CDT)", "Ch:1 - Temperature (°C)"])
    sheet.append([1, HOURS[0], 10])
    path = tmp_path / "t.xlsx"
    book.save(path)
    problems = Problems()
    assert read_table(path, READINGS, problems)["temperature_c"].item() == 10
    assert "Only 'Data'" in problems.warnings[0].what


@pytest.mark.parametrize("air", ["Air Temp (C)", "AirTemp", "temp_air", "ATemp", "Tair", "Dew Point Temp"])
@pytest.mark.parametrize("spec", [READINGS, SITE_READINGS], ids=["series", "sites"])
def test_air_is_neither_taken_nor_suggested(read, air, spec):
    with pytest.raises(InputError) as raised:
        read(f"date,{air}\n2021-06-03,25", spec)
    assert f"temperature_c: {air}" not in str(raised.value)


def test_water_goes_before_a_plain_temperature(read):
    assert read("date,Temperature (C),Water Temperature (C)\n2021-06-03,25,10")["temperature_c"].item() == 10
    assert "and not 'Temperature (C)'" in read.warnings


def test_air_that_a_setting_names_is_questioned(read):
    read("date,Air (C)\n2021-06-03,25", columns={"temperature_c": "Air (C)"})
    assert "its heading says 'air'" in read.warnings


@pytest.mark.parametrize(
    "code", ["999", "99.9", "-99.9", "-9.9", "-888.88", "6999", "Ice", "Eqp", "***", "#DIV/0!"]
)
def test_a_code_is_no_value(read, code):
    frame = read(f"day,temperature_c\n1,4\n2,{code}\n3,{code}\n4,5")
    assert list(frame["temperature_c"].dropna()) == [4, 5]
    (warning,) = read.warnings.splitlines()
    assert "rows 3, 4" in warning
    assert code in warning


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("day,temp\n1,34\n2,41\n3,68\n4,999", "from 34 to 68.*`units: {temperature_c: F}`"),
        ("day,temperature_c\n1,1O.5", "is not a number"),
        ("day,Surface temp,Bottom temp\n1,20,8", "2 columns could be 'temperature_c'"),
        ("day,Temp,Temp\n1,20,8", "2 columns are headed 'Temp'"),
        ("day temp oxygen\n1 8 9\n2 9", "row 3: Spaces separate the cells"),
        ("date,temp_c\n20/01/01,4\n20/01/31,5", "1 January 2020 or 20 January 2001.*`date_order: ymd`"),
        ("date,temp_c\n01/04/2020,4\n01/05/2020,5\n01/06/2020,6\n01/07/2020,7", "date_order"),
        ("year,month,day,temp_c\n2021,2,30,4", "'30 February 2021' is not a date"),
    ],
)
def test_a_doubt_is_refused(read, text, error):
    with pytest.raises(InputError, match=error):
        read(text)


@pytest.mark.parametrize("spelling", ["%y/%m/%d", "%y-%m-%d", "%d/%m/%y", "%m/%d/%y"])
@pytest.mark.parametrize(("start", "days"), [("2018-05-24", 100), ("2009-01-01", 4000)])
def test_daily_dates_of_two_digits_are_read_in_their_order(read, spelling, start, days):
    dates = pd.date_range(start, periods=days)
    assert list(read("\n".join(["date,temp_c", *dates.strftime(f"{spelling},9")]))["date"]) == list(dates)


@pytest.mark.parametrize(
    ("heading", "labels", "hours"),
    [
        ("lakename", "North South", "00:00 00:00"),
        ("Gewässer", "Nord Süd", "09:00 14:00"),
        ("logger", "20312 20313", "09:00 14:00"),
        ("z", "0.25 4.75", "00:00 00:00"),
    ],
)
def test_any_column_that_tells_a_days_readings_apart_is_named(read, heading, labels, hours):
    places = list(zip(labels.split(), hours.split(), strict=True))
    rows = [f"{day}{hour[:2]},{label},2021-06-0{day} {hour},9" for day in (1, 2, 3) for label, hour in places]
    text = "\n".join([f"id,{heading},date,temperature_c", *rows])
    read(text)
    (warning,) = read.warnings.splitlines()
    assert f"column '{heading}'" in warning
    assert len(read(text, where={heading: places[0][0]})) == 3
    assert read.warnings == ""


def test_a_wide_table_keeps_its_names_and_leaves_the_air(read):
    frame = read("date,Pond F,Lake,Temple Fork,Air\n2021-06-03,10,11,Ice,25", SITE_READINGS)
    assert frame[["site", "temperature_c"]].to_numpy().tolist() == [["pond f", 10], ["lake", 11]]
    assert "column 'Air': It was not taken" in read.warnings


def test_a_gap_is_long_for_its_series():
    assert list(long_gap_days([1, 7, 30])) == [7, 28, 92]


@pytest.mark.parametrize(
    ("text", "preferred_c", "chosen_c"),
    [
        ("date,temp_c\n2021-06-03,9", None, 9),
        ("date,wtr_1,wtr_2\n2021-06-03,8,9\n2021-06-04,,9", 8, 9),
        ("date,wtr_0,wtr_5.5,wtr_9\n2021-06-03,20,12,5", 11, 12),
        ("date,Depth (ft),temp_c\n2021-06-03,30.0,5\n2021-06-03,3.0,20", None, 20),
        ("date,depth,temp_c,DO\n2021-06-03,1,20,8\n2021-06-03,5,15,7\n2021-06-03,9,11,1", 11, 15),
    ],
)
def test_one_depth_is_chosen(tmp_path, text, preferred_c, chosen_c):
    path = tmp_path / "t.csv"
    path.write_text(text, encoding="utf-8")
    settings, assumed = one_depth(open_table(path, SITE_READINGS, units={"depth_m": "m"}), preferred_c)
    assert set(read_table(path, READINGS, **settings)["temperature_c"]) == {chosen_c}
    assert bool(assumed) == (text.partition("\n")[0].count(",") > 1)


@needs_real
@pytest.mark.parametrize(
    ("name", "skipped", "dates", "spelling", "column"),
    [
        ("hobo_air_and_water.csv", 1, 0, "%Y/%m/%d %H:%M:%S", 2),
        ("hobo_year_first.csv", 1, 0, "%y/%m/%d %H:%M:%S", 1),
        ("west_brook_temperature.csv", 0, 1, "%Y-%m-%d", 2),
    ],
)
def test_real_loggers_as_they_are(name, skipped, dates, spelling, column):
    expected, frame = pd.read_csv(REAL / name, skiprows=skipped), read_table(REAL / name, READINGS)
    assert list(frame["date"]) == list(
        pd.to_datetime(expected.iloc[:, dates], format=spelling).dt.normalize()
    )
    assert frame["temperature_c"].to_numpy() == pytest.approx(
        expected.iloc[:, column].to_numpy(), nan_ok=True
    )


@needs_real
@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("sparkling.wtr", {"columns": {"temperature_c": "wtr_11"}}),
        ("lake_oxygen.csv", {"where": {"SiteID": ["TestLake"], "Depth": ["3"]}}),
    ],
)
def test_real_files_of_several_series_give_one(name, settings):
    assert one_depth(open_table(REAL / name, SITE_READINGS))[0] == settings
    problems = Problems()
    assert open_table(REAL / name, READINGS, **settings).read(problems)["temperature_c"].count() >= 200
    assert problems.warnings == []
