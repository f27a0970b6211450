"""`fit_fish` with dates and with many fish. The truth is the same fish given a plain value for each day."""

import doctest
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from piscivore import InputError, find_species, fit_fish

pytestmark = pytest.mark.filterwarnings("error")

DATES = pd.date_range("2021-01-01", periods=365)
YEAR = pd.Series(16.5 + 6.5 * np.cos(2 * np.pi * (np.arange(1, 366) - 85) / 365), DATES)
RAMP = pd.Series(np.linspace(10, 22, 61), DATES[:61])  # a straight line fills its gaps exactly


def fit(temperature_c=RAMP, **changes):
    fish = {"start_weight_g": 2000, "end_weight_g": 2200, "prey_energy_j_g": 4800} | changes
    return fit_fish("striped bass adult", temperature_c=temperature_c, **fish)


def test_the_example_in_the_docstring():
    (example,) = doctest.DocTestFinder().find(fit_fish, globs={"pd": pd, "fit_fish": fit_fish})
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted
    assert not outcome.failed


def test_a_year_read_every_second_day_is_a_year():
    sparse, whole = fit(YEAR[::2], end_weight_g=3200), fit(YEAR.to_numpy(), end_weight_g=3200)
    assert sparse.consumption_g == pytest.approx(whole.consumption_g, rel=1e-4)
    assert list(sparse.daily["date"]) == list(DATES)
    assert isinstance(sparse.p, float)
    assert not {"fish", "date"} & set(whole.daily)


def hourly():
    hours = pd.date_range(DATES[0], periods=61 * 24, freq="h")
    return pd.Series(RAMP.to_numpy().repeat(24) + 3 * np.sin(2 * np.pi * hours.hour / 24), hours)


@pytest.mark.parametrize(
    "readings",
    [
        hourly(),
        hourly().tz_localize("Etc/GMT+8"),
        hourly().set_axis(hourly().index.strftime("%Y-%m-%dT%H:%M-08:00")),
        RAMP.sample(frac=1, random_state=1),
        RAMP[::10],
        RAMP.mask(RAMP.index.day == 9),
        RAMP.astype("Float64").mask(RAMP.index.day == 9),
        RAMP[::2].set_axis(RAMP.index[::2].date),
        RAMP[::2].set_axis(RAMP.index[::2].strftime("%Y-%m-%d")),
        RAMP[::2].to_period("D"),
        RAMP.set_axis(range(100, 161)),
    ],
)
def test_readings_in_any_form_give_the_same_days(readings):
    fish = fit(readings)
    assert fish.daily["temperature_c"].to_numpy() == pytest.approx(RAMP.to_numpy())
    assert fish.consumption_g == pytest.approx(fit(RAMP.to_numpy()).consumption_g)


@pytest.mark.parametrize(
    ("readings", "words"),
    [
        (RAMP.drop(DATES[10:30]), "20 days between 2021-01-10 and 2021-01-31"),
        (RAMP.mask(RAMP.index < "2021-01-04"), "stands in for 3 of the 61 days"),
        (RAMP.set_axis(range(1, 123, 2)), r"\(1, 3, 5, ...\).* 61 days in a row"),
        (RAMP.set_axis(RAMP.index.strftime("%d/%m/%Y")), "neither dates nor consecutive"),
        (RAMP.set_axis(pd.MultiIndex.from_product([["dam"], RAMP.index])), "neither dates nor consecutive"),
    ],
)
def test_a_guess_about_the_days_is_told(readings, words):
    with pytest.warns(UserWarning, match=words):
        assert len(fit(readings).daily) == 61


def test_prey_energy_is_taken_on_the_dates_of_the_temperatures():
    energy = pd.Series(4000.0 + 10 * np.arange(-30, 91), pd.date_range("2020-12-02", periods=121))
    fish = fit(prey_energy_j_g=energy[::-15])
    assert fish.daily["prey_energy_j_g"].to_numpy() == pytest.approx(4000 + 10 * np.arange(61))
    with pytest.warns(UserWarning, match="prey_energy_j_g has values only .* 30 of the 61 days"):
        fit(prey_energy_j_g=energy[:"2021-01-31"])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"temperature_c": RAMP * np.nan}, "no value from 2021-01-01"),
        ({"temperature_c": RAMP.set_axis([pd.NaT, *DATES[1:61]])}, "Value 1 has no date"),
        ({"temperature_c": RAMP[::31].to_period("M")}, "longer than a day"),
        ({"temperature_c": pd.Series(["18", "dry"], DATES[:2])}, "Not all of it is numbers"),
        ({"temperature_c": RAMP[::-1], "prey_energy_j_g": [4800] * 61}, "out of order"),
        ({"temperature_c": [18] * 61, "prey_energy_j_g": YEAR * 300}, "with dates too"),
        ({"prey_energy_j_g": YEAR[100:] * 300}, "no value from 2021-01-01 to 2021-03-02"),
        ({"start_weight_g": [1, 2, 3], "end_weight_g": [2, 3]}, "one for each fish"),
        ({"start_weight_g": pd.Series({"a": 1}), "end_weight_g": pd.Series({"b": 2})}, "labels"),
        ({"start_weight_g": []}, "No fish"),
        ({"start_weight_g": [1900, 2000], "predator_energy_j_g": [6000, 7000]}, "not one number"),
    ],
)
def test_what_cannot_be_used_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        fit(**change)


def test_many_fish_are_each_as_if_alone_and_matched_by_label():
    start_g, end_g = pd.Series({"b": 1500, "a": 2000}), pd.Series({"a": 2200, "b": 1450})
    both = fit(start_weight_g=start_g, end_weight_g=end_g)
    assert list(both.p.index) == list(both.consumption_g.index) == ["b", "a"]
    for tag, days in both.daily.groupby("fish"):
        alone = fit(start_weight_g=start_g[tag], end_weight_g=end_g[tag])
        assert (both.p[tag], both.consumption_g[tag]) == pytest.approx((alone.p, alone.consumption_g))
        pd.testing.assert_frame_equal(days.drop(columns="fish").reset_index(drop=True), alone.daily)
    assert len(both.daily) == 2 * 61


@pytest.mark.parametrize("end_g", [[2100, 2200], [2200]])
def test_one_weight_serves_every_fish(end_g):
    fish = fit(end_weight_g=end_g)
    assert isinstance(fish.p, np.ndarray)
    assert fish.p[-1] == pytest.approx(fit().p)
    assert list(fish.daily["fish"].unique()) == list(range(len(end_g)))


def test_a_fish_that_cannot_be_fitted_loses_no_other():
    with pytest.warns(UserWarning, match="has no result") as told:
        fish = fit(end_weight_g=pd.Series({"lost": np.nan, "giant": 1e7, "sound": 2200}))
    assert [str(warning.message).split()[1] for warning in told] == ["lost", "giant"]
    assert fish.p.to_numpy() == pytest.approx([np.nan, np.nan, fit().p], nan_ok=True)
    assert fish.consumption_g.isna().tolist() == [True, True, False]
    assert set(fish.daily["fish"]) == {"sound"}


def test_when_no_fish_can_be_fitted_the_days_are_empty():
    with pytest.warns(UserWarning, match="No p up to 5"):
        fish = fit(end_weight_g=[1e7, 1e8])
    assert np.isnan(fish.p).all()
    assert fish.daily.empty
    assert "consumption_g" in fish.daily


def test_cold_days_are_counted_once_for_all_fish():
    with pytest.warns(UserWarning, match="On 3 of the days"):
        fit_fish(
            replace(find_species("largemouth bass"), egeq=2, fa=0.212, fb=-0.222, fg=0.631),
            temperature_c=[0.5] * 3 + [10] * 30,
            start_weight_g=[500, 600],
            end_weight_g=[510, 610],
            prey_energy_j_g=4800,
        )
