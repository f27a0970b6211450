"""Makes the SYNTHETIC surveys in data/synthetic_lake/ from known values. None is from a real lake.

Run it with: python tests/synthetic_lake/make_data.py
"""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from piscivore.model.budget import simulate
from piscivore.model.fitting import fit_p
from piscivore.model.stanzas import Stanzas
from piscivore.study.species import find_species

DATA = Path(__file__).parents[2] / "data" / "synthetic_lake"
STUDY = Path(__file__).parents[2] / "params" / "examples" / "synthetic_lake.yml"

SEED = 1
YEARS = np.arange(2000, 2017)  # the first gives only the weights from which growth starts
SITES = {"north": 0.5, "middle": 1.0, "south": 1.5}  # density over the lake's mean
SEASON_DAYS, SEASONAL_SHARE = 185, 0.8

# The prey cycles, and the predator's numbers and condition follow it.
LAG_YEARS = 1
B_WITHOUT_PREY, B_PER_KG = 2.7, 1.5e-5
PREY_WEIGHT_G, FILTERED_M3 = 0.5, 7000
STAGE_SHARES = {"age 0": 0.3, "subadult": 0.5, "adult": 0.2}
FISH_PER_M3_PER_CATCH = 1e-5
SELECTIVITY = {200: 0.4, 330: 1.0, 560: 0.7}  # a length for each stage

RESPONSES = {"subadult": (10.0, 800.0), "adult": (28.0, 700.0)}  # ceiling (g/day), half-saturation (kg)
OCCURRENCE_G = {"shad": 6.0, "crayfish": 8.0, "zooplankton": 0.8}
ENERGY_J_G = {"shad": 5500, "crayfish": 4000, "zooplankton": 2300}
SPRING_OCCURRENCE = (0.7, 0.1, 0.5)

# Water cools by 0.5 C a metre, and has 4 mg/L of oxygen at a depth that is shallowest in late summer.
PROFILES = {"05-15": (20, 30), "07-01": (26, 25), "08-15": (28, 18), "10-01": (24, 14), "11-15": (17, 30)}
OPTIMUM_C = {"age 0": 19, "subadult": 18, "adult": 15}

AGED = {0: 10, 1: 15, 2: 16, 3: 8}  # fish of each age in a survey
THIN_YEAR = 2005  # too few adults were aged


def prey_kg(year):
    return 4000 * np.exp(1.6 * np.sin(2 * np.pi * (year - 2000) / 5.5))


def predator_number(year):
    return 200_000 + 20 * prey_kg(year - LAG_YEARS)


def condition(year):
    return B_WITHOUT_PREY + B_PER_KG * prey_kg(year)


def young_weight_g(year):
    return 80 + prey_kg(year) / 400


def layer_m3(year):
    """Of 0-10 m; the next two layers hold 0.8 and 0.6 of it."""
    return 1e9 * (1 + 0.2 * np.cos(year / 3))


def occupied_c(cohort):
    """On each date of PROFILES."""
    return [np.clip(OPTIMUM_C[cohort], top_c - 0.5 * limit_m, top_c) for top_c, limit_m in PROFILES.values()]


def autumn_occurrence(year):
    return (0.6 + 0.38 * prey_kg(year) / (2000 + prey_kg(year)), 0.1, 0.3)


def expected_diet(occurrence):
    """The mean share of each prey over all the stomachs that these chances of presence can give."""
    present = np.array(list(product([0, 1], repeat=3))[1:])
    chance = np.where(present, occurrence, 1 - np.array(occurrence)).prod(axis=1)
    grams = present * list(OCCURRENCE_G.values())
    return np.average(grams / grams.sum(axis=1, keepdims=True), axis=0, weights=chance)


def yearly_growth_g(cohort, year, weight_before_g):
    """The growth at which the stage eats just as much shad as its functional response says."""
    days = np.arange(SEASON_DAYS)
    sampled = (pd.to_datetime([f"{year}-{day}" for day in PROFILES]) - pd.Timestamp(year, 5, 15)).days
    temperature_c = np.interp(days, sampled, occupied_c(cohort))
    diet = np.linspace(expected_diet(SPRING_OCCURRENCE), expected_diet(autumn_occurrence(year)), SEASON_DAYS)
    energy_j_g = diet @ list(ENERGY_J_G.values())
    ceiling, half = RESPONSES[cohort]

    def surplus_g_day(growth_g):
        end_g = weight_before_g + growth_g
        start_g = np.array([end_g - SEASONAL_SHARE * growth_g])
        fish = Stanzas(
            find_species("striped bass adult"),
            start_g,
            SEASON_DAYS,
            temperature_c[:, None],
            energy_j_g[:, None],
        )
        eaten_g = simulate(fish, p=fit_p(fish, end_weight_g=np.array([end_g])).p).consumption_g[:, 0]
        return (eaten_g * diet[:, 0]).mean() - ceiling * prey_kg(year) / (half + prey_kg(year))

    return brentq(surplus_g_day, 0, 2000, xtol=0.01)


def true_weights_g():
    """The mean autumn weight by year (rows) and age (columns). Age 1 is subadult; 2 and 3 are adult."""
    weights = {2000: [100.0, 450.0, 1500.0, 2400.0]}
    for year in map(int, YEARS[1:]):
        young, yearling, two, _ = weights[year - 1]
        adult_g = yearly_growth_g("adult", year, np.average([yearling, two], weights=[AGED[2], AGED[3]]))
        subadult_g = yearly_growth_g("subadult", year, young)
        weights[year] = [young_weight_g(year), young + subadult_g, yearling + adult_g, two + adult_g]
    return pd.DataFrame.from_dict(weights, orient="index")


def fish_rows(rng):
    for (year, age), mean_g in true_weights_g().stack().items():
        for number in range(2 if year == THIN_YEAR and age >= 2 else AGED[age]):
            weight_g = mean_g * rng.normal(1, 0.04)
            length_mm = 400 * (weight_g / 750) ** (1 / condition(year)) * rng.normal(1, 0.01)
            yield year, age, round(length_mm), round(weight_g, 1) if number % 4 else None


def profile_rows(_):
    for year, (day, (top_c, limit_m)), depth_m in product(YEARS[1:], PROFILES.items(), range(0, 31, 10)):
        yield f"{year}-{day}", depth_m, top_c - 0.5 * depth_m, round(4 + 0.2 * (limit_m - depth_m), 1)


def scored_rows(rng):
    for year, length_mm in product(YEARS[1:], (330, 560)):
        for day, occurrence, stomachs in (
            ("05-20", SPRING_OCCURRENCE, 8),
            ("11-10", autumn_occurrence(year), 30),
        ):
            for number in range(stomachs):
                yield (
                    f"{year}-{day}",
                    f"{length_mm}-{number}",
                    length_mm,
                    *(rng.random(3) < occurrence).astype(int),
                )


def weighed_rows(rng):
    for year, number in product(YEARS[-2:], range(100)):
        grams = rng.gamma(10, np.array(list(OCCURRENCE_G.values())) / 10) * (rng.random(3) < (0.7, 0.3, 0.5))
        yield f"{year}-08-01", number, *grams.round(2)


def volume_rows(_):
    for year, (top_m, share) in product(YEARS[1:], {0: 1, 10: 0.8, 20: 0.6}.items()):
        yield year, top_m, top_m + 10, round(share * layer_m3(year))


def tow_rows(rng):
    for year, (site, relative), _ in product(YEARS[1:], SITES.items(), range(4)):
        fish_per_m3 = 1000 * prey_kg(year) / PREY_WEIGHT_G / (layer_m3(year) * (1 + 0.1 * 0.8))
        weight_g = round(rng.normal(PREY_WEIGHT_G, 0.03), 2) if year % 2 else None
        yield year, site, rng.poisson(fish_per_m3 * relative * FILTERED_M3), FILTERED_M3, weight_g


def predators_per_m3(year, site):
    return predator_number(year) / (1.8 * layer_m3(year)) * SITES[site]


def catch_rows(rng):
    for year, site in product(YEARS[1:], SITES):
        for share, (length_mm, selectivity) in zip(STAGE_SHARES.values(), SELECTIVITY.items(), strict=True):
            per_net = predators_per_m3(year, site) / FISH_PER_M3_PER_CATCH * share * selectivity
            yield year, site, length_mm, rng.poisson(20 * per_net)


def acoustic_rows(rng):
    for year, site in product((2003, 2005, 2008, 2011), SITES):
        yield year, site, round(predators_per_m3(year, site) * rng.normal(1, 0.05), 7)


TABLES = {
    "fish": ("year,age,length_mm,weight_g", fish_rows),
    "profiles": ("date,depth_m,temperature_c,oxygen_mg_l", profile_rows),
    "scored_stomachs": ("date,stomach,length_mm,shad,crayfish,zooplankton", scored_rows),
    "weighed_stomachs": ("date,stomach,shad,crayfish,zooplankton", weighed_rows),
    "volumes": ("year,from_depth_m,to_depth_m,volume_m3", volume_rows),
    "tows": ("year,site,number,filtered_m3,mean_weight_g", tow_rows),
    "net_catch": ("year,site,length_mm,number", catch_rows),
    "net_effort": ("year,site,net_nights", lambda _: product(YEARS[1:], SITES, [20])),
    "selectivity": ("length_mm,selectivity", lambda _: SELECTIVITY.items()),
    "acoustics": ("year,site,fish_per_m3", acoustic_rows),
    "prey_energy": ("prey,energy_j_g", lambda _: ENERGY_J_G.items()),
}


def make_tables():
    rng = np.random.default_rng(SEED)
    return {
        name: pd.DataFrame(rows(rng), columns=header.split(",")) for name, (header, rows) in TABLES.items()
    }


if __name__ == "__main__":
    for name, table in make_tables().items():
        table.to_csv(DATA / f"{name}.csv", index=False, lineterminator="\n")
