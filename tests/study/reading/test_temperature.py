"""A table of water temperatures is read rightly, or asked about with an answer that makes it right.

The weights are those of each series given alone as `date,temperature_c`, which leaves nothing to misread.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from piscivore.analysis.new_study.asking import Questions, settled_draft
from piscivore.analysis.new_study.draft import Request
from piscivore.files.problems import InputError, Problems
from piscivore.study.answers import answer_of, questions
from piscivore.study.reading.weighing import find_doubts

CASES = Path(__file__).parents[2] / "field" / "reading"
REAL = Path(__file__).parents[4] / "shared" / "field" / "real"
DATES = pd.date_range("2021-01-01", "2021-12-31", freq="5D")
WATER_C = (14 - 10 * np.cos(2 * np.pi * (DATES.day_of_year.to_numpy() - 20) / 365)).round(1)
NOISE = np.random.default_rng(1).normal(size=len(DATES))


def drafted(source, settings=None, **options):
    options = {"weight": 100.0, "p": [0.5]} | options
    request = Request(species="largemouth bass", temperature=source, settings=settings or {}, **options)
    return settled_draft(request, "water").study()


def asked(source, **options):
    with pytest.raises(Questions) as raised:
        drafted(source, **options)
    (weighed,) = raised.value.doubts
    return weighed.doubt


def result(study):
    return answer_of(questions(study)[0])


def doubts_of(study):
    return [doubt for _, doubt in find_doubts(study, Problems())]


@pytest.fixture
def saved(tmp_path):
    def save(*tables, name="water"):
        path = tmp_path / f"{name}.csv"
        pd.concat(pd.DataFrame({"date": DATES} | table) for table in tables).to_csv(path, index=False)
        return path

    return save


@pytest.fixture
def clean_g(saved):
    return result(drafted(saved({"temperature_c": WATER_C}, name="clean"))).value


@pytest.fixture
def population(tmp_path):
    ages = np.repeat([1, 2, 3, 4], [16, 11, 8, 5])
    length_mm = 500 * (1 - np.exp(-0.3 * (ages + 0.3))) + 8 * NOISE[: len(ages)]
    fish = pd.DataFrame({"age": ages, "length_mm": length_mm, "weight_g": 6e-6 * length_mm**3.14}).round()
    fish.to_csv(tmp_path / "fish.csv", index=False)
    return {"fish": tmp_path / "fish.csv", "weight": None, "p": (), "mortality": 0.35}


@pytest.mark.parametrize(
    ("case", "weights_g"),
    [
        ("depth-heading", [51.7, 115.2, 346.7]),
        ("numbered-sites-averaged", [75.0, 158.8, 366.2]),
        ("statistics-as-sites", [105.3, 340.9]),
        ("second-temperature-file", [83.2, 340.9]),
    ],
)
def test_places_are_told_apart_without_a_question(case, weights_g):
    files = tuple(sorted((CASES / case).glob("*.csv")))
    study = drafted(files if len(files) > 1 else files[0])
    assert sorted(result(study).parts.values()) == pytest.approx(weights_g, abs=0.05)
    assert doubts_of(study) == []


def test_the_mean_is_read_beside_a_maximum_and_a_minimum():
    study = drafted(CASES / "plain-headings" / "water.csv")
    assert study.growth_potential.temperatures.taken()["temperature_c"].heading == "meanT"


def test_months_of_years_are_not_folded_into_one():
    path = CASES / "year-month-as-day" / "water.csv"
    as_years = asked(path).readings[0]
    readings = drafted(path, as_years.changes).growth_potential.temperatures.read()
    assert set(readings["date"].dt.year) == {2013, 2014, 2015}
    assert set(readings["site"]) == {"upper", "lower"}


def test_files_that_follow_one_another_are_one_series(saved, clean_g):
    halves = [slice(0, 37), slice(36, None)]
    files = [saved({"date": DATES[half], "temp": WATER_C[half]}, name=f"part{half.start}") for half in halves]
    assert result(drafted(tuple(files))).value == pytest.approx(clean_g)


@pytest.mark.parametrize(
    "columns",
    [
        {"temp": 27.5, "x": WATER_C},
        {"temp": WATER_C * 1.5 - 12 + 3 * NOISE, "x": WATER_C},
        {"temp": WATER_C * 1.2 + 0.6 * NOISE, "x": WATER_C},
        {"temp": 14 - 0.3 * WATER_C, "x": WATER_C},
        {"y": 30.24, "x": WATER_C},
        {"x": WATER_C, "y": 14 - 0.3 * WATER_C},
    ],
    ids=["latitude", "air", "maximum", "oxygen", "latitude as a site", "oxygen as a site"],
)
def test_the_likeliest_answer_is_the_water_and_not_a_decoy(saved, clean_g, columns):
    path = saved(columns)
    study = drafted(path, asked(path).readings[0].changes)
    assert result(study).value == pytest.approx(clean_g)


def test_statistics_under_unknown_headings_are_not_sites_in_silence(saved, clean_g):
    path = saved({"a": WATER_C - 2, "b": WATER_C, "c": WATER_C + 2})
    weights_g = [result(drafted(path, reading.changes)).value for reading in asked(path).readings]
    assert pytest.approx(clean_g) in weights_g


def test_a_minimum_and_a_maximum_give_their_midpoint(saved, clean_g):
    assert result(drafted(saved({"Tmin": WATER_C - 2, "Tmax": WATER_C + 2}))).value == pytest.approx(clean_g)


def test_a_file_without_water_is_an_error(saved):
    with pytest.raises(InputError, match="holds no water temperature"):
        drafted(saved({"y": 27.5, "code": 400}))


def test_fahrenheit_is_read_if_nothing_else_fits_and_asked_about_in_winter(saved, clean_g):
    assert result(drafted(saved({"temp": WATER_C * 1.8 + 32}))).value == pytest.approx(clean_g)
    winter = saved({"temp": 33 + WATER_C / 2.5})
    readings = drafted(winter, asked(winter).readings[0].changes).growth_potential.temperatures.read()
    assert readings["temperature_c"].max() == pytest.approx((33 + 24 / 2.5 - 32) / 1.8)


@pytest.mark.parametrize("later_days", [0, 2, 365], ids=["same days", "other days", "another year"])
def test_a_second_lake_under_any_heading_is_asked_about(saved, clean_g, later_days):
    other = {"date": DATES + pd.Timedelta(days=later_days), "temp": WATER_C * 0.6, "q": "b"}
    path = saved({"temp": WATER_C, "q": "a"}, other)
    alone = next(reading for reading in asked(path).readings if reading.words == "only 'a'")
    assert result(drafted(path, alone.changes)).value == pytest.approx(clean_g)


def test_depths_under_any_heading_are_offered_first(saved, clean_g):
    path = saved({"temp": WATER_C, "q": 1}, {"temp": WATER_C * 0.5, "q": 8})
    study = drafted(path, asked(path).readings[0].changes)
    assert set(study.growth_potential.temperatures.read()["depth_m"]) == {1, 8}
    assert result(study).value == pytest.approx(clean_g)


def test_a_population_is_given_the_first_lake_and_a_depth(saved, population):
    shares = {("Alder", 1): 1, ("Alder", 9): 0.5, ("Birch", 1): 0.7, ("Birch", 9): 0.4}
    path = saved(
        *({"lake": lake, "depth": m, "temp": WATER_C * share} for (lake, m), share in shares.items())
    )
    study = drafted(path, **population)
    assert list(study.temperature.readings.read()["temperature_c"]) == list(WATER_C)


def test_a_population_takes_a_lone_series_under_its_name(saved, population):
    study = drafted(saved({"Browns": WATER_C}), **population)
    assert list(study.temperature.readings.read()["temperature_c"]) == list(WATER_C)


def test_a_column_that_the_user_named_is_kept_with_a_warning(saved):
    chosen = {"growth_potential": {"temperatures": {"columns": {"temperature_c": "x"}}}}
    (doubt,) = doubts_of(drafted(saved({"x": 15 + 4 * NOISE}), chosen))
    assert "jumps about" in doubt.text
    assert doubt.readings == ()


@pytest.mark.skipif(not REAL.is_dir(), reason="needs other people's files, in ../shared")
@pytest.mark.parametrize(
    ("name", "heading", "sites", "depths"),
    [
        ("watershed_temperatures.csv", "Mean", 107, 0),
        ("trout_lakes_temperature.csv", "mean_temp", 3, 0),
        ("feeagh_profiles.csv", "Water_Temperature_celsius", 0, 13),
        ("kenai_temperature.csv", "daily_avg_temp", 10, 0),
        ("west_brook_temperature.csv", "daily_mean_temp", 1, 0),
        ("lake_oxygen.csv", "temp_F", 1, 3),
    ],
)
def test_real_files_need_no_question(name, heading, sites, depths):
    table = drafted(REAL / name).growth_potential.temperatures
    assert table.taken()["temperature_c"].heading == heading
    assert list(table.read()[["site", "depth_m"]].nunique()) == [sites, depths]


@pytest.mark.parametrize("every", ["D", "B", "7D", "SMS"])
@pytest.mark.parametrize("written", ["{0.day} {0:%B}", "{0:%d-%b}", "{0:%b} {0.day}"])
def test_days_of_a_typical_year_are_not_taken_for_years(tmp_path, every, written):
    dates = pd.date_range("2021-01-01", "2021-12-31", freq=every)
    water_c = (14 - 10 * np.cos(2 * np.pi * dates.day_of_year.to_numpy() / 365)).round(1)
    path = tmp_path / "water.csv"
    pd.DataFrame({"date": map(written.format, dates), "temperature_c": water_c}).to_csv(path, index=False)
    assert drafted(path).growth_potential.temperatures.date_order is None
