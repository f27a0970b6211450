from pathlib import Path

import numpy as np
import pytest

from piscivore.files.problems import InputError
from piscivore.study.one_fish import fit_fish
from piscivore.study.species import SpeciesTable, find_species

FB4_TABLE = Path(__file__).parent / "fb4" / "cases" / "Parameters_official.csv"


def test_every_shipped_species_can_run_and_has_a_source():
    table = SpeciesTable()
    assert all(table.species(name).source for name in table.names)


def test_striped_bass_are_those_of_loboschefsky_2012_table_1():
    stages = [find_species(f"Striped Bass {stage}") for stage in ("age 1", "age 2", "adult")]
    assert [(s.cq, s.cto, s.ctm, s.ctl, s.ck1, s.ck4) for s in stages] == [
        (6.6, 19, 28, 30, 0.262, 0.85),
        (6.6, 18, 29, 32, 0.255, 0.9),
        (7.4, 15, 28, 30, 0.323, 0.85),
    ]
    assert np.exp([s.rto for s in stages]) == pytest.approx(1.649, abs=0.0005)


def test_a_users_table_gives_a_species_by_name_or_row():
    assert find_species("test fish 3", FB4_TABLE).parameters() == find_species(3, FB4_TABLE).parameters()
    assert find_species(3, FB4_TABLE).ck1 == 0.3651


def test_an_override_is_applied_and_recorded():
    species = find_species("largemouth bass", overrides={"CA": 0.4})
    assert (species.ca, species.overrides) == (0.4, (("ca", 0.4),))


@pytest.mark.parametrize(
    ("name", "overrides", "words"),
    [
        ("largemouth bas", {}, "Did you mean 'largemouth bass'?"),
        (0, {}, "from 1 to 6"),
        ("largemouth bass", {"sdaa": 0.1}, "Did you mean 'sda'?"),
        ("largemouth bass", {"act": 2}, "override RTO"),
        ("largemouth bass", {"ra": -1}, "above 0"),
        ("largemouth bass", {"ceq": 5}, "from 1 to 4"),
        ("largemouth bass", {"egeq": 2}, "FB is not a number"),
        ("largemouth bass", {"cto": 40}, "CTO below CTM"),
    ],
)
def test_a_wrong_name_or_override_says_how_to_mend_it(name, overrides, words):
    with pytest.raises(InputError) as error:
        find_species(name, overrides=overrides)
    assert words in str(error.value)


def test_one_fish_is_fitted_without_a_file():
    """The expected values come from an independent implementation."""
    temperature_c = 16.5 + 6.5 * np.cos(2 * np.pi * (np.arange(1, 366) - 85) / 365)
    fish = fit_fish(
        "striped bass adult",
        temperature_c=temperature_c,
        start_weight_g=2000,
        end_weight_g=3200,
        prey_energy_j_g=4800,
    )
    assert (round(fish.p, 4), round(fish.consumption_g)) == (0.3957, 12941)
    assert fish.daily["consumption_g"].sum() == pytest.approx(fish.consumption_g)
    assert fish.daily.iloc[-1][["day", "end_weight_g"]].tolist() == pytest.approx([365, 3200])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"temperature_c": 18}, "a value a day"),
        ({"prey_energy_j_g": [4000, 5000]}, "one value, or 30"),
        ({"start_weight_g": 0}, "above 0"),
        ({"end_weight_g": 1e6}, "No p up to 5"),
    ],
)
def test_one_fish_that_cannot_be_fitted_says_why(change, words):
    fish = {"temperature_c": [18] * 30, "start_weight_g": 500, "end_weight_g": 550, "prey_energy_j_g": 4800}
    with pytest.raises(InputError, match=words):
        fit_fish("largemouth bass", **fish | change)
