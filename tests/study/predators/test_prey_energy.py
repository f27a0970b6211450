"""Energy densities that are not given in J/g for each prey."""

import pytest

from piscivore.files.problems import InputError
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.diet import likely_typical, typical_prey
from piscivore.study.uncertainty.errors import error_settings


def energies(study):
    schedule = build_schedule(study)
    return dict(zip(schedule.prey, schedule.prey_energy_j_g[:, 0, 0], strict=True))


def test_a_fish_without_a_diet_eats_one_prey(small_lake):
    study = small_lake({"diet": None}, prey={"energy": None, "fish": None, "energy_j_g": 4500})
    assert energies(study) == {"prey": 4500}
    assert not study.warnings


def test_a_prey_without_a_value_takes_the_typical_one_as_an_assumption_with_a_wider_error(small_lake):
    study = small_lake(tables={"energy": "prey,energy_j_g\nshad,5000\n"})
    # Cyterski (1999), Table 2.4
    assert energies(study) == {"shad": 5000, "crayfish": pytest.approx(923 * 4.184, abs=0.5)}
    assert "assumed" in study.warnings[0].what and "crayfish 3,862 J/g" in study.warnings[0].what
    assert {one.prey: one.cv for one in error_settings(study).values() if one.prey} == {"crayfish": 0.25}


def test_another_name_is_suggested_but_never_guessed(small_lake):
    with pytest.raises(InputError, match=r"typical: \{shad: gizzard shad\}"):
        small_lake(prey={"energy": None})
    # Vatland et al. (2008), Table 2
    assert energies(small_lake(prey={"energy": None, "typical": {"shad": "threadfin shad"}}))["shad"] == 5536
    with pytest.raises(InputError, match="Did you mean 'mysids'"):
        small_lake(prey={"typical": {"shad": "mysid"}})


def test_names_suggest_their_kind():
    names = ["Yellow perch", "fish eggs", "rusty crayfish", "vol.mysis", "young threadfin shad", "xyz"]
    typical = ["fish", "salmon eggs", "crayfish", "mysids", "threadfin shad", None]
    assert [likely_typical(name) for name in names] == typical
    assert typical_prey()["source"].notna().all()
