"""Coves, recruits, numbers of prey and other predators on made-up lakes, against closed forms."""

import pytest

from piscivore.files.problems import InputError
from piscivore.study.predators.abundance import mortality_per_day, start_numbers
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.diet import prey_eaten
from piscivore.study.predators.feeding import fit_schedule
from piscivore.study.predators.population import population_consumption
from piscivore.study.predators.recruits import numbers_from_recruits
from piscivore.study.predators.scenario import with_alternative_species
from piscivore.study.supply.availability import lake_demand, predator_totals

# Each fish is fed 10 g a day, three quarters of it shad.
STANZAS = "cohort,age,start_date,end_date,start_weight_g,ration_g\n" + "".join(
    f"age {age},{age},1-Jan,31-Dec,{100 * age},10\n" for age in (1, 2, 3)
)
TABLES = {
    "stanzas": STANZAS,
    "survival": "survival\n0.5\n",
    "numbers": "age,number\n1,1000\n2,700\n3,300\n",
    "coves": "year,cove,age,number_per_ha\n2020,a,1,10\n2020,b,1,30\n2021,a,1,60\n2020,a,2,8\n",
    "weights": "prey,size_class,share,weight_g\nshad,young,0.2,2\nshad,old,0.8,20\n",
}
COUNTED = {"abundance": {"numbers": "numbers.csv"}}
COVES = {
    "densities": "coves.csv",
    "littoral_share": 0.2,
    "open_water_factors": {1: 0.5, 2: 1},
    "date": "15-Mar",
}
CATFISH = {"biomass_kg_ha": 10, "yearly_ration": 3, "diet": {"shad": 0.4, "other": 0.6}}


def fed(lake):
    feeding = fit_schedule(build_schedule(lake))
    return feeding, population_consumption(lake, feeding)


def test_cove_counts_become_numbers_at_every_age(small_lake):
    lake = small_lake({"coves": COVES, "abundance": {"survival": "survival.csv"}}, TABLES, area_ha=100)
    numbers = start_numbers(lake, build_schedule(lake).periods)["number"]
    # The years average 20 and 60 a hectare, and 15 March is 73 days, a fifth of a year, from the start.
    age_1, age_2 = 40 * (0.2 + 0.8 * 0.5) * 100 / 0.5**0.2, 8 * 100 / 0.5**0.2
    assert numbers.tolist() == pytest.approx([age_1, age_2, age_2 * 0.5])


def test_dated_stanzas_take_the_coves_of_their_own_year(small_lake):
    stanzas = "cohort,age,start_date,end_date,start_weight_g,p\n" + "".join(
        f"young,1,{year}-05-01,{year}-08-01,100,0.5\n" for year in (2020, 2021)
    )
    lake = small_lake({"coves": COVES}, TABLES | {"stanzas": stanzas}, area_ha=100)
    numbers = start_numbers(lake, build_schedule(lake).periods)["number"]
    assert numbers.tolist() == pytest.approx([20 * 0.6 * 100, 60 * 0.6 * 100])


@pytest.mark.parametrize(("last_day", "carried"), [("31-Dec", [1000, 500, 250]), ("30-Sep", [1000])])
def test_recruits_are_carried_only_through_ages_without_a_gap(small_lake, last_day, carried):
    bass = {"abundance": {"numbers": "numbers.csv", "survival": "survival.csv"}}
    lake = small_lake(bass, TABLES | {"stanzas": STANZAS.replace("31-Dec", last_day)})
    periods = build_schedule(lake).periods
    table = numbers_from_recruits(
        periods, start_numbers(lake, periods)["number"], mortality_per_day(lake, periods)
    )
    assert table["carried_number"].tolist() == pytest.approx(carried)


def test_grams_become_numbers_of_prey(small_lake):
    lake = small_lake(COUNTED, TABLES, prey={"weights": "weights.csv"})
    feeding, population = fed(lake)
    age_1 = prey_eaten(lake, feeding.individual_consumption(), population).query("age == 1")
    shad_g = 7.5 * 365
    assert age_1["number_per_fish"].tolist() == pytest.approx([shad_g * 0.2 / 2, shad_g * 0.8 / 20])
    assert age_1["number"].tolist() == pytest.approx(1000 * age_1["number_per_fish"])


def test_other_predators_eat_their_ration_or_their_share(small_lake):
    others = {
        "catfish": CATFISH | {"coves": {"littoral_share": 0.25, "open_water_factor": 2}},
        "pike": {"eats_share_of": {"bass": 0.1}, "diet": {"shad": 1}},
    }
    lake = small_lake(COUNTED, TABLES, area_ha=100, other_predators=others)
    feeding, population = fed(lake)
    demand = lake_demand(lake, population)
    bass_kg_ha = 2000 * 3.65 / 100
    shad = demand.query("prey == 'shad'").set_index("predator")["demand_kg_ha"]
    assert shad.to_dict() == pytest.approx(
        {"bass": 0.75 * bass_kg_ha, "catfish": 21, "pike": 0.1 * bass_kg_ha}
    )
    totals = predator_totals(lake, feeding, demand).set_index("predator")
    mean_kg = feeding.weight_g.mean(axis=0) @ [1000, 700, 300] / 1000
    assert totals.loc["bass", "biomass_kg_ha"] == pytest.approx(mean_kg / 100)
    assert totals.loc["catfish", "yearly_ration"] == pytest.approx(3)


def test_the_alternative_species_eats_what_it_would_as_the_species(small_lake):
    lake = small_lake({"alternative_species": "largemouth bass"})
    either = with_alternative_species(lake, fit_schedule(build_schedule(lake))).iloc[0]
    swapped = fit_schedule(build_schedule(small_lake({"species": "largemouth bass"}, name="swapped")))
    assert either["alternative_consumption_g"] == pytest.approx(swapped.consumption_g.sum())
    assert either["alternative_consumption_g"] != pytest.approx(either["consumption_g"], rel=0.01)


@pytest.mark.parametrize(
    ("bass", "settings", "message"),
    [
        ({}, {"other_predators": {"catfish": CATFISH | {"diet": {"shad": 0.4}}}}, "adds up to 0.4"),
        ({}, {"other_predators": {"catfish": CATFISH | {"diet": {"shadd": 1}}}}, "Did you mean 'shad'"),
        ({}, {"other_predators": {"catfish": CATFISH | {"yearly_ration": None}}}, "with yearly_ration"),
        ({}, {"other_predators": {"bass": CATFISH}}, "would count twice"),
        (
            {},
            {"other_predators": {"pike": {"eats_share_of": {"bas": 1}, "diet": {"shad": 1}}}},
            "mean 'bass'",
        ),
        ({}, {"other_predators": {"catfish": CATFISH}, "area_ha": None}, "Set area_ha"),
        ({"coves": COVES}, {"area_ha": None}, "without the lake's area"),
        ({"size_at_age": {"birthday": "1-May"}}, {}, "Give lengths, a curve, or both"),
        ({"alternative_species": "largemouth bas"}, {}, "Did you mean 'largemouth bass'"),
    ],
)
def test_slips_are_explained(small_lake, bass, settings, message):
    with pytest.raises(InputError, match=message):
        small_lake(COUNTED | bass, TABLES, **{"area_ha": 100} | settings)


def test_size_classes_must_add_up(small_lake):
    weights = {"weights": "prey,size_class,weight_g\nshad,young,2\nshad,old,20\n"}
    with pytest.raises(InputError, match=r"weights\.csv, rows 2 to 3.*add up to 2"):
        small_lake(tables=weights, prey={"weights": "weights.csv"})
