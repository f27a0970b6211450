"""Made-up bass whose consumption is known. Run this file to write the example study's data again."""

import numpy as np
import pandas as pd

from piscivore import Stanzas, find_species, fit_p, simulate
from piscivore.shipped import DATA

AGES, SURVIVAL, NUMBER = np.arange(1, 13), 0.65, 20_000
ENERGY_J_G = {"shad": 5100, "crayfish": 3800, "insects": 4000}
DIET = {"shad": 0.6, "crayfish": 0.3, "insects": 0.1}
SHARE = SURVIVAL**AGES / (SURVIVAL**AGES).sum()
DAYS = pd.date_range("2023-01-01", "2023-12-31", name="date")
WATER_C = pd.Series(
    16 - 10 * np.cos(2 * np.pi * (DAYS.day_of_year - 25) / 365), DAYS, name="temperature_c"
).round(1)


def length_mm(age):
    return 520 * (1 - np.exp(-0.28 * (age + 0.6)))


def weight_g(length):
    return 6e-6 * length**3.14


def true_consumption_kg():
    """By the engine alone, for fish that each keep their own size for their age."""
    z, density = np.polynomial.hermite_e.hermegauss(7)
    age, times = np.repeat(AGES, 7), np.tile(1 + 0.07 * z, len(AGES))
    prey_j_g = sum(DIET[prey] * ENERGY_J_G[prey] for prey in DIET)
    start_g, end_g = (weight_g(times * length_mm(age + on)) for on in (0, 1))
    stanzas = Stanzas(find_species("largemouth bass"), start_g, 365, WATER_C.to_numpy()[:, None], prey_j_g)
    meals_g = simulate(stanzas, p=fit_p(stanzas, end_weight_g=end_g).p).consumption_g
    fish = NUMBER * np.outer(SHARE, density / density.sum()).ravel()
    return float(SURVIVAL ** (np.arange(365) / 365) @ meals_g @ fish / 1000)


def net_catch(seed, fish, aged_in_a_class=None):
    """A random sample. As in the field, only the first few of each 25 mm may be aged and weighed."""
    random = np.random.default_rng(seed)
    age = random.choice(AGES, fish, p=SHARE)
    length = length_mm(age) * random.normal(1, 0.07, fish)
    weight = weight_g(length) * random.lognormal(0, 0.08, fish)
    catch = pd.DataFrame({"length_mm": length.round(), "weight_g": weight.round(), "age": age})
    catch.loc[catch.groupby(length // 25).cumcount() >= (aged_in_a_class or fish), ["weight_g", "age"]] = (
        np.nan
    )
    return catch.convert_dtypes()


def stomach_items(seed, stomachs, diet=lambda month, length: DIET):
    """A row for each item, and one for each empty stomach."""
    random, rows = np.random.default_rng(seed), []
    for stomach in range(1, stomachs + 1):
        month, length = random.choice([4, 5, 7, 8, 10]), round(random.uniform(180, 480))
        shares, labels = diet(month, length), [stomach, f"2023-{month:02}-15", length]
        prey = random.choice(list(shares), random.poisson(1.5), p=list(shares.values()))
        rows += [[*labels, one, round(random.lognormal(1, 0.6), 1)] for one in prey] or [
            [*labels, "empty", 0]
        ]
    return pd.DataFrame(rows, columns=["stomach", "date", "length_mm", "prey", "weight_g"])


def _shifting_diet(month, length):
    shad = 0.3 + (length - 180) / 800 + 0.2 * (month > 6)
    return {"shad": shad, "crayfish": 0.7 * (1 - shad), "insects": 0.3 * (1 - shad)}


if __name__ == "__main__":
    folder = DATA / "net_survey"
    folder.mkdir(exist_ok=True)
    net_catch(1, 600, aged_in_a_class=12).to_csv(folder / "fish.csv", index=False)
    stomach_items(1, 240, _shifting_diet).to_csv(folder / "stomachs.csv", index=False)
    WATER_C.iloc[[*range(0, 365, 7)]].rename(lambda day: f"{day.day} {day:%B}").to_csv(
        folder / "temperature.csv"
    )
    pd.Series(ENERGY_J_G, name="energy_j_g").rename_axis("prey").to_csv(folder / "prey_energy.csv")
    (folder / "numbers.csv").write_text("from_age,number,lower_number,upper_number\n2,13000,10500,16500\n")
