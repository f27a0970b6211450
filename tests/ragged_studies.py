"""Made-up studies with every kind of gap that a user's may have, each from a seed."""

import random

import pandas as pd
import yaml

from simulated_population import net_catch, stomach_items

SEASONAL = "date,temperature_c\n1 January,{}\n1 April,10\n1 July,23\n1 October,16\n31 December,{}\n"
SPANS = [[(None, 1, 365)], [(None, 100, 160)], [(None, 200, 200)], [("early", 1, 180), ("late", 181, 365)]]


def write_ragged_study(folder, seed):
    """The study file, which may be a scenario that covers only part of its base."""
    rng = random.Random(seed)
    years = rng.choice([[None], [2020], [2020, 2021], [2019, 2020, 2021], [2016, 2017, 2018, 2020, 2021]])
    winter_c = rng.choice([0, 5, 5])
    files = {
        "water.csv": rng.choice([SEASONAL.format(winter_c, winter_c), "temperature_c\n18\n"]),
        "energy.csv": "prey,energy_j_g\nshad,5000\ncrayfish,3000\n",
        "diet.csv": "prey,share\n" + rng.choice(["shad,0.7\ncrayfish,0.3\n", "shad,1\n", "crayfish,1\n"]),
    }
    names = ["bass", "other bass"][: rng.choice([1, 1, 1, 2])]
    study = {
        "format": 1,
        "temperature": {"readings": "water.csv"},
        "prey": {"energy": "energy.csv", "fish": rng.choice([[], ["shad"], ["shad"]])},
        "predators": {name: _predator(rng, name, years, files) for name in names},
        "uncertainty": {"draws": 40, "sobol_samples": 16, "workers": 1},
    }
    if rng.random() < 0.4:
        study["area_ha"] = 400
    if years[0] and rng.random() < 0.3:
        study["prey"]["indices"] = "indices.csv"
        rows = (f"{year},shad,{rng.choice([0, 5, 9, 20])}\n" for year in years[rng.choice([0, 0, -1]) :])
        files["indices.csv"] = "year,prey,index\n" + "".join(rows)
    files["study.yml"] = yaml.safe_dump(study)
    if rng.random() < 0.35:
        files["scenario.yml"] = yaml.safe_dump(_scenario(rng, study, files))
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        text = content if isinstance(content, str) else content.convert_dtypes().to_csv(index=False)
        (folder / name).write_text(text, encoding="utf-8")
    return folder / ("scenario.yml" if "scenario.yml" in files else "study.yml")


def _predator(rng, name, years, files):
    ages, gaps = range(1, rng.choice([2, 3, 3, 5])), rng.choice([0, 0.15, 0.35])
    predator = {"species": "largemouth bass", "diet": "diet.csv"}
    if rng.random() < 0.2:
        return _surveyed(rng, name, predator, files)
    if rng.random() < 0.25:
        rows = [
            {"year": year, "age": age, "weight_g": round(200 * age * rng.uniform(0.8, 1.2))}
            for year in ([*years, years[-1] + 1] if years[0] else years)
            for age in [*ages, ages[-1] + 1]
        ]
        predator["weight_at_age"] = {"means": f"{name} sizes.csv"}
    else:
        spans, usual = rng.choice(SPANS), rng.choice(["end", "end", "end", "p", "ration_percent"])
        rows = [
            {"cohort": f"age {age}", "age": age, "year": year, "season": season}
            | {"start_day": first, "end_day": last}
            | _feeding(rng, 200 * age, last - first + 1, rng.choice([usual] * 9 + ["p", "consumption_g"]))
            for year in years
            for age in ages
            for season, first, last in spans
        ]
        predator["stanzas"] = f"{name} sizes.csv"
    files[f"{name} sizes.csv"] = pd.DataFrame([row for row in rows if rng.random() >= gaps] or rows[:1])
    if rng.random() < 0.75:
        by_year = years if rng.random() < 0.5 else [None]
        counts = [{"age": age, "year": year} for age in ages for year in by_year]
        counts = [row for row in counts if rng.random() >= gaps] or counts[:1]
        sizes = [rng.choice([0, *range(500, 5000, 500)]) for _ in counts]
        files[f"{name} numbers.csv"] = pd.DataFrame(counts).assign(number=sizes)
        predator["abundance"] = {"numbers": f"{name} numbers.csv"}
        if rng.random() < 0.4:
            files["survival.csv"], predator["abundance"]["survival"] = "survival\n0.6\n", "survival.csv"
    if rng.random() < 0.25:
        predator["groups"] = {"young": {"to_age": 1}, "adult": {"from_age": 2}}
    if rng.random() < 0.1:
        predator["alternative_species"] = "largemouth bass 1999"
    return predator


def _surveyed(rng, name, predator, files):
    """A predator known from a net survey, and perhaps from a few stomachs."""
    fish = rng.choice([25, 60, 300])
    catch = net_catch(rng.randrange(1000), fish, rng.choice([None, 4]))
    files[f"{name} fish.csv"] = catch.assign(sex=[rng.choice("fm") for _ in range(fish)])
    separate = ["sex"] * (fish > 100 and rng.random() < 0.5)
    predator["weight_at_age"] = {"fish": f"{name} fish.csv", "growth": "curve", "separate": separate}
    predator["abundance"] = rng.choice([{}, {"catch_curve_from_age": 1}])
    if estimate := rng.choice(
        ["", "number\n900", "from_age,number\n3,900", "from_length_mm,biomass_kg\n300,50"]
    ):
        files[f"{name} numbers.csv"], predator["abundance"]["numbers"] = estimate, f"{name} numbers.csv"
    if rng.random() < 0.6:
        items = stomach_items(rng.randrange(1000), rng.choice([5, 40, 150]))
        files[f"{name} stomachs.csv"] = items.drop(columns=rng.choice([[], ["date"], ["length_mm"]]))
        predator |= {"diet": None, "surveys": {"stomachs": {"weighed": f"{name} stomachs.csv"}}}
    return predator


def _feeding(rng, weight_g, days, basis):
    start_g = round(weight_g * rng.uniform(0.9, 1.1))
    if basis == "end":  # now and then a loss, no change, or more than any fish can gain
        yearly_gain = rng.choice([-0.1, 0, 60, *[rng.uniform(0.1, 0.6)] * 14])
        return {"start_weight_g": start_g, "end_weight_g": round(start_g * (1 + yearly_gain * days / 365), 2)}
    given = {"p": rng.choice([0.15, 0.3, 0.45]), "ration_percent": rng.choice([0, 1, 1.5, 1.5])}
    return {"start_weight_g": start_g, basis: given.get(basis, 0.01 * start_g * days)}


def _scenario(rng, study, files):
    scenario = {"extends": "study.yml", "temperature": {"offset_c": rng.choice([0, 2])}}
    scenario["scenario"] = {"hold": rng.choice(["growth", "growth", "p"])}
    if "stanzas" in study["predators"]["bass"] and rng.random() < 0.7:
        sizes = files["bass sizes.csv"]
        files["part.csv"] = sizes.iloc[sorted(rng.sample(range(len(sizes)), (len(sizes) + 1) // 2))]
        scenario["predators"] = {"bass": {"stanzas": "part.csv"}}
    return scenario
