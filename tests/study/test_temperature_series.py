"""One temperature series for every question. The expected p is that of the same fish as a predator."""

import numpy as np
import pandas as pd
import pytest
import yaml

from piscivore import InputError, build_schedule, fit_schedule, load_study
from piscivore.files.problems import Problems
from piscivore.study.growth_potential.inputs import read_waters
from piscivore.study.tagged.intervals import daily_water, fit_intervals, pair_captures, read_captures

# Monthly, from 15 February 2023 to 15 December 2024, and far enough from a cosine for the methods to differ.
DATES = pd.date_range("2023-02-01", "2024-12-01", freq="MS") + pd.Timedelta(days=14)
WATER_C = 14 - 11 * np.cos(2 * np.pi * (DATES.day_of_year - 20) / 365) + 2 * (DATES.month % 3)


def study_of(folder, temperature, first="2023-06-01", last="2023-09-01", readings=None, **settings):
    if readings is None:
        readings = pd.DataFrame({"date": DATES, "temperature_c": WATER_C})
    readings.to_csv(folder / "water.csv", index=False)
    (folder / "captures.csv").write_text(f"tag,date,weight_g\na,{first},200\na,{last},230\n")
    day_before = (pd.Timestamp(last) - pd.Timedelta(days=1)).date()
    stanza = f"cohort,start_date,end_date,start_weight_g,end_weight_g\na,{first},{day_before},200,230\n"
    (folder / "stanzas.csv").write_text(stanza)
    study = {
        "format": 1,
        "prey": {"energy_j_g": 4200},
        "temperature": {"readings": "water.csv", **temperature},
        "predators": {"largemouth bass": {"stanzas": "stanzas.csv"}},
        "tagged": {"species": "largemouth bass", "captures": "captures.csv"},
    }
    (folder / "study.yml").write_text(yaml.safe_dump(study | settings))
    return load_study(folder / "study.yml")


def tagged_p(study):
    return fit_intervals(study, pair_captures(study, read_captures(study)))["p"].item()


@pytest.mark.parametrize(
    ("temperature", "case"),
    [
        ({"method": "cosine"}, {}),
        ({"method": "cosine"}, {"first": "2023-01-10", "last": "2023-06-01"}),  # before the first reading
        ({"method": "cosine"}, {"first": "2023-10-01", "last": "2024-05-01"}),  # into a leap year
        ({"method": "cosine"}, {"year_starts": "1 July"}),
        ({"method": "cosine", "offset_c": 2}, {}),
        ({"offset_c": -9}, {"first": "2023-10-01", "last": "2024-08-01"}),  # held at freezing
        ({"waste_floor_c": 10}, {"first": "2023-10-01", "last": "2024-05-01"}),
    ],
)
def test_a_tagged_fish_gets_the_p_of_the_same_fish_as_a_predator(tmp_path, temperature, case):
    study = study_of(tmp_path, temperature, **case)
    as_predator = fit_schedule(build_schedule(study)).p_values()["p"].item()
    assert tagged_p(study) == pytest.approx(as_predator, rel=1e-7)


def test_a_fish_that_feeds_at_the_tagged_p_grows_as_the_tagged_fish_did_under_a_cosine(tmp_path):
    p = tagged_p(study_of(tmp_path, {"method": "cosine"}))
    season = {"start": "1 June", "end": "31 August"}
    potential = {"species": "largemouth bass", "start_weight_g": 200, "p": p, "season": season}
    waters = read_waters(study_of(tmp_path, {"method": "cosine"}, growth_potential=potential))
    grown = waters.grow(waters.runs().query("year == 2023"))
    assert grown["end_weight_g"].item() == pytest.approx(230, rel=1e-6)


def test_each_site_gets_its_own_cosine_and_a_sparse_site_is_named(tmp_path):
    def wave(dates):
        return 15 - 10 * np.cos(2 * np.pi * dates.day_of_year / 365)

    sites = pd.DataFrame({"date": DATES[:11], "Dam": wave(DATES[:11]), "Marsh": wave(DATES[:11]) + 3})
    sites["Creek"] = sites["Dam"].iloc[[4, 7]]
    sites.to_csv(tmp_path / "sites.csv", index=False)
    captures = "tag,date,site,weight_g\na,2023-06-01,Dam,200\na,2023-09-01,Dam,230\n"
    (tmp_path / "at_dam.csv").write_text(captures)
    tagged = {"species": "largemouth bass", "captures": "at_dam.csv", "temperatures": "sites.csv"}
    problems = Problems()
    water = daily_water(study_of(tmp_path, {"method": "cosine"}, tagged=tagged), problems)
    # The readings lie on a cosine, so the fit is that cosine.
    true_c = wave(pd.date_range("2023-01-01", "2023-12-31")).to_numpy()
    found_c = water.on(water.find(["Dam", "Marsh"]), "2023-01-01", 365)
    assert found_c == pytest.approx(np.column_stack([true_c, true_c + 3]))
    assert "At Creek, the model year from 1 January 2023 has readings on 2 days" in problems.warnings[0].what


@pytest.mark.parametrize(
    ("temperature", "rows", "message"),
    [({"method": "cosine"}, [3, 5, 8], "A cosine needs 4"), ({"offset_c": 25}, range(11), "no fish lives")],
)
def test_tagged_fish_are_refused_the_water_that_predators_are(tmp_path, temperature, rows, message):
    readings = pd.DataFrame({"date": DATES, "temperature_c": WATER_C}).iloc[list(rows)]
    with pytest.raises(InputError, match=message):
        study_of(tmp_path, temperature, readings=readings, predators={})
