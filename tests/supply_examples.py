"""Made-up studies of prey supply and of stocking, simple enough to check by closed forms."""

import yaml

from piscivore.study.loading import load_study

SMELT = {
    "standing_stock": {"date": "1 Aug", "mean_kg_ha": 50},
    "hatch": {"first": "1 May", "length_mm": 5, "weekly": [1, 2, 1]},
    "growth": [{"mm_per_day": 0.5, "until": "1 Nov"}],
    "mortality": [{"per_day": 0.03}],
    "length_weight": [{"a": 1e-5, "b": 3}],
    "older": [{"age": 1, "weight_g": 20, "survival": 0.4}, {"age": 2, "weight_g": 30, "survival": 0.3}],
}
# Nothing here depends on anything else, so the numbers of fish have a closed form.
UNCOUPLED = {
    "current_rate": 1000,
    "rates": [0, 1000, 3000],
    "replicates": 20,
    "predator": {
        "name": "walleye",
        "ages": [
            {"age": 1, "number": 500, "weight_g": 270, "survival": 0.6},
            {"age": 2, "number": 300, "weight_g": 1250, "survival": 0.4},
        ],
        "length_weight": {"a": 1e-5, "b": 3},
        "first_year_mortality": {"starved": 0.5, "sated": 0.5, "larvae_per_predator": 100},
        "weight_ratio": {"starved": 1, "sated": 1, "prey_per_predator": 100},
        "legal": {"length_mm": 400, "cv": 0.01},
        "citation": {"weight_g": 1250, "cv": 0.01},
    },
    "prey": {
        "name": "smelt",
        "recruitment": {"productivity": 2, "spawners": 1e6, "log_sd": 0.2},
        "ages": [{"age": age, "number": 1e6, "base_mortality": 0} for age in (0, 1)],
    },
}
# By Love's equation -49.23 dB is 100 mm, and -29.23 dB is 1,000 mm; by TARGETS they weigh 10 g and 10 kg.
TARGETS = {"echoes": "echoes.csv", "length_weight": {"a": 1e-5, "b": 3}, "longest": [{"length_mm": 300}]}
RAW_SURVEYS = {
    "layers.csv": """year,transect,distance_km,top_m,bottom_m,number_ha
2020,dam,0,0,2,1000
2020,dam,0,2,10,4000
2020,river,10,2,10,8000
2021,middle,5,2,10,2000
""",
    "echoes.csv": """year,transect,depth_m,target_strength_db
2020,dam,1,-49.23
2020,dam,5,-49.23
2020,dam,5,-70
2020,river,5,-49.23
2020,river,5,-29.23
2021,middle,1,-49.23
""",
    "shares.csv": """top_m,distance_km,smelt,shad
0,0,0.8,0.2
0,10,0.2,0.8
6,,1,0
""",
    "coves.csv": """year,cove,species,weight_kg,area_ha,recovery
2020,north,shad,80,2,0.8
2020,south,perch,5,1,
2021,north,shad,90,2,0.6
""",
}
RAW_SUPPLY = {
    "acoustics": {"layers": "layers.csv", "targets": TARGETS, "species_shares": "shares.csv"},
    "coves": "coves.csv",
    "populations": {
        "smelt": SMELT | {"standing_stock": {"date": "1 Aug", "survey": "acoustics"}},
        "shad": SMELT | {"standing_stock": {"date": "1 Aug", "survey": "coves"}},
    },
}


def write_study(folder, name="lake", files=None, **sections):
    for file, text in (files or {}).items():
        (folder / file).write_text(text, encoding="utf-8")
    path = folder / f"{name}.yml"
    path.write_text(yaml.safe_dump({"format": 1, "title": "A made-up lake", **sections}), encoding="utf-8")
    return path


def smelt_lake(folder, **changes):
    return load_study(write_study(folder, prey_supply={"populations": {"smelt": SMELT | changes}}))


def surveyed_lake(folder, files=None, **acoustics):
    supply = RAW_SUPPLY | {"acoustics": RAW_SUPPLY["acoustics"] | acoustics}
    return load_study(write_study(folder, files=RAW_SURVEYS | (files or {}), prey_supply=supply))
