"""Downloads from USGS and the Water Quality Portal. The inputs are made up; the answers are closed forms."""

import pytest

from piscivore.files.checked_tables import read_table
from piscivore.files.problems import InputError, Problems
from piscivore.settings.growth_potential import SITE_READINGS
from piscivore.settings.surveys import PROFILES
from piscivore.settings.temperature import READINGS

WATER_DATA = (
    "x,y,time_series_id,monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure"
)
LEGACY = (
    "MonitoringLocationIdentifier,ActivityStartDate,CharacteristicName,ResultMeasureValue,"
    "ResultMeasure/MeasureUnitCode,ActivityDepthHeightMeasure/MeasureValue,"
    "ActivityDepthHeightMeasure/MeasureUnitCode,ResultStatusIdentifier,ActivityMediaName"
)
WQX_3 = (
    "Location_Identifier,Activity_StartDate,Result_Characteristic,Result_Measure,Result_MeasureUnit,"
    "ResultDepthHeight_Measure,ResultDepthHeight_MeasureUnit,Result_MeasureStatusIdentifier,Activity_Media"
)
PORTAL_ROWS = """
L-1,2021-06-01,"Temperature, water",68,deg F,0,ft,Final,Water
L-1,2021-06-01,"Temperature, air",31,deg C,,,Final,Air
L-1,2021-06-01,"Temperature, water",12,deg C,10,ft,Final,Water
L-1,2021-06-01,Dissolved oxygen (DO),6,mg/L,10,ft,Final,Water
L-1,2021-06-01,Dissolved oxygen (DO),55,%,10,ft,Final,Water
L-1,2021-06-01,Oxygen,9,mg/l,0,m,Final,Water
L-1,2021-06-02,"Temperature, water",39,deg C,0,m,Rejected,Water
"""


@pytest.fixture
def read(tmp_path):
    """Return a function that reads a text as a table, and gives its frame and its warnings."""

    def read_text(text, spec=SITE_READINGS, **settings):
        path = tmp_path / "download.txt"
        path.write_text(text)
        problems = Problems()
        frame = read_table(path, spec, problems, **settings)
        return frame, "\n".join(map(str, problems.warnings))

    return read_text


def water_data(*rows):
    """Return a Water Data CSV of one site from rows of parameter, statistic, time, value and unit."""
    lines = [f"-97.7,30.2,ts_{row.split(',')[1]},USGS-01,{row}" for row in rows]
    return "\n".join([WATER_DATA, *lines])


def rdb(site, series, *rows):
    """Return one site's block of an RDB file. Spaces part the series, and the cells of each row."""
    header = ["agency_cd", "site_no", "datetime", *series.split()]
    lines = ["\t".join(["USGS", site, *row.split(" ")]) for row in rows]
    return "\n".join([f"# Site {site}", "\t".join(header), "\t".join(["5s"] * len(header)), *lines, ""])


DAILY = water_data(
    "00010,00001,2023-06-01,25,degC",
    "00010,00002,2023-06-01,19,degC",
    "00010,00003,2023-06-01,21,degC",
    "00060,00003,2023-06-01,900,ft^3/s",
    "00300,00003,2023-06-01,8.5,mg/l",
    "00010,00001,2023-06-02,26,degC",
    "00010,00002,2023-06-02,20,degC",
    "00010,00001,2023-06-03,30,degC",
    "00011,00003,2023-06-04,68,degF",
)


@pytest.mark.parametrize("spec", [READINGS, SITE_READINGS], ids=["series", "sites"])
def test_daily_values_give_the_mean_or_else_that_of_the_extremes(read, spec):
    frame, warnings = read(DAILY, spec)
    assert frame["temperature_c"].to_dict() == pytest.approx({4: 21, 7: 23, 10: 20})
    assert "row 7: There is no daily mean of water temperature" in warnings
    assert "row 9: These days have only the maximum" in warnings
    assert "They hold: discharge" in warnings


def test_site_and_oxygen_are_read_beside_the_temperature(read):
    frame, _ = read(DAILY)
    assert set(frame["site"]) == {"USGS-01"}
    assert frame["oxygen_mg_l"].dropna().to_dict() == {4: 8.5}


def test_continuous_values_are_read_and_their_utc_is_told(read):
    rows = [f"00010,00011,2023-06-01 {hour}:00:00+00:00,{hour},degC" for hour in (10, 11)]
    frame, warnings = read(water_data(*rows))
    assert list(frame["temperature_c"]) == [10, 11]
    assert "UTC" in warnings


def test_codes_that_a_spreadsheet_has_shortened_are_known(read):
    frame, warnings = read(water_data("10,3,2023-06-01,21,degC", "10,1,2023-06-01,25,degC"))
    assert list(frame["temperature_c"]) == [21]
    assert not warnings


def test_two_sensors_at_a_site_are_not_averaged_in_silence(read):
    rows = [
        f",,{series},USGS-01,00010,00003,2023-06-0{day},{value + day},degC"
        for day in range(1, 6)
        for series, value in (("top", 20), ("bottom", 8))
    ]
    text = "\n".join([WATER_DATA, *rows])
    assert "series" in read(text)[1]
    assert list(read(text, where={"series": "bottom"})[0]["temperature_c"]) == [9, 10, 11, 12, 13]


def test_settings_by_the_files_own_headings_hold(read):
    where = {"parameter_code": "00010", "statistic_id": "00002"}
    named, _ = read(DAILY, READINGS, columns={"date": "time", "temperature_c": "value"}, where=where)
    chosen, warnings = read(DAILY, READINGS, columns={"date": "time"}, where=where)
    assert list(named["temperature_c"]) == list(chosen["temperature_c"]) == [19, 20]
    assert "is the daily minimum, and not the mean" in warnings


def test_each_site_of_an_rdb_file_is_read_under_its_own_header(read):
    text = (
        rdb("01", "7_00010_00003 7_00010_00003_cd", "2023-06-01 20 A", "2023-06-02 Eqp P")
        + rdb("02", "3_00060_00003 4_00010_00001 5_00010_00002 6_00300_00003", "2023-06-01 900 18 12 7")
        + rdb("03", "8_00060_00003", "2023-06-01 30")
    )
    frame, warnings = read(text)
    assert frame["temperature_c"].to_dict() == {4: 20, 9: 15}
    assert list(frame["site"]) == ["01", "02"]
    assert frame.loc[9, "oxygen_mg_l"] == 7
    assert "rows 5, 13: These rows were left out" in warnings
    assert list(read(text, READINGS, where={"site_no": "02"})[0]["temperature_c"]) == [15]


def test_a_maximum_alone_is_called_one(read):
    frame, warnings = read(rdb("01", "4_00010_00001", "2023-06-01 18"))
    assert list(frame["temperature_c"]) == [18]
    assert "is the daily maximum, and not the mean" in warnings


def test_two_sensors_in_an_rdb_file_need_a_choice(read):
    text = rdb("01", "1_00010 2_00010", "2023-06-01 20 8") + rdb("02", "3_00010", "2023-06-01 15")
    with pytest.raises(InputError, match="'1_00010' and '2_00010'"):
        read(text)
    assert list(read(text, ignore=["1_00010"])[0]["temperature_c"]) == [8, 15]


@pytest.mark.parametrize("spec", [SITE_READINGS, PROFILES], ids=["sites", "profiles"])
@pytest.mark.parametrize("header", [LEGACY, WQX_3], ids=["legacy", "WQX 3"])
def test_the_portal_gives_a_profile(read, header, spec):
    frame, warnings = read(header + PORTAL_ROWS, spec)
    assert list(frame.index) == [2, 4]
    assert list(frame["depth_m"]) == [0, 3.048]
    assert list(frame["temperature_c"]) == pytest.approx([20, 12])
    assert list(frame["oxygen_mg_l"]) == [9, 6]
    assert "rows 3, 6, 8: These rows were left out. They hold: 'Temperature, air'" in warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f'{LEGACY}\nL,2021-06-01,pH,7,,,,,\nL,2021-06-01,"Temperature, air",9,deg C,,,,', "'pH', 'Temp"),
        (water_data("00020,00003,2023-06-01,21,degC"), "It holds: air temperature"),
        (rdb("01", "8_00060_00003", "2023-06-01 30"), "It holds: discharge"),
        (f'{LEGACY}\nL,2021-06-01,"Temperature, water",9,,,,,', "row 2: The unit"),
        (f'{LEGACY}\nL,2021-06-01,"Temperature, water",9,deg C,3,,,', "row 2: The depth"),
    ],
    ids=["portal", "water data", "rdb", "no unit", "no unit of depth"],
)
def test_a_download_that_gives_no_temperature_says_why(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_profile_without_its_depths_is_told(read):
    rows = [f'L,2021-06-01,"Temperature, water",{value},deg C,,,,' for value in (22, 8)]
    assert "rows 2, 3: These temperatures have no depth" in read("\n".join([LEGACY, *rows]))[1]


def test_a_fault_at_a_site_that_is_not_chosen_stops_nothing(read):
    rows = ['A,2021-06-01,"Temperature, water",22,deg C,,,,', 'B,2021-06-01,"Temperature, water",9,,,,,']
    frame, _ = read("\n".join([LEGACY, *rows]), where={"site": "A"})
    assert list(frame["temperature_c"]) == [22]


@pytest.mark.parametrize("heading", ["site", "site_no"])
def test_one_site_of_an_rdb_file_can_be_chosen(read, heading):
    text = rdb("01", "1_00010_00003", "2023-06-01 20") + rdb("02", "3_00010_00003", "2023-06-01 15")
    assert list(read(text, READINGS, where={heading: "02"})[0]["temperature_c"]) == [15]
