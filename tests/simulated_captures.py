"""Made-up bass that feed at a known p. Run this file to write the example study's data again."""

import numpy as np
import pandas as pd

from piscivore.model.budget import simulate
from piscivore.model.stanzas import Stanzas
from piscivore.shipped import DATA
from piscivore.study.species import find_species

PREY_J_G = 4200
SURVEYS = pd.to_datetime(["2023-03-05", "2023-06-03", "2023-09-02", "2023-11-28"])
SITE_P = {"Creek arm": 0.40, "Dam": 0.32, "Marsh": 0.40}
SEASON_P = {"spring": 0.08, "summer": 0.0, "autumn": -0.05}
WARMER_C = {"Creek arm": 0.0, "Dam": -2.0, "Marsh": 1.5}
# The chance of a catch at each survey. The marsh is missed in spring, when all fish feed hardest.
CAUGHT = {"Creek arm": [0.8, 0.8, 0.6, 0.5], "Dam": [0.7, 0.7, 0.7, 0.7], "Marsh": [0, 0.8, 0.8, 0.8]}


def temperatures():
    dates = pd.date_range("2023-03-01", "2023-12-05", name="date")
    water_c = 18 - 10 * np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - 25) / 365)
    return pd.DataFrame({site: water_c + warmer for site, warmer in WARMER_C.items()}, dates).round(1)


def captures(seed, fish=150, fish_sd=0.03, interval_sd=0.03, weighing_share=0.02):
    """Each fish has a lasting knack, each interval some luck, and each weighing an error."""
    random, bass = np.random.default_rng(seed), find_species("largemouth bass")
    site = pd.Series(np.resize(list(SITE_P), fish))
    own_p = site.map(SITE_P) + random.normal(0, fish_sd, fish)
    weights_g = [random.lognormal(np.log(250), 0.5, fish)]
    for start, end, extra in zip(SURVEYS, SURVEYS[1:], SEASON_P.values(), strict=False):
        water_c = temperatures().loc[start:end, site].to_numpy()
        stanzas = Stanzas(bass, weights_g[-1], (end - start).days, water_c, PREY_J_G)
        weights_g.append(
            simulate(stanzas, p=own_p + extra + random.normal(0, interval_sd, fish)).end_weight_g
        )
    weighed_g = np.array(weights_g) * random.normal(1, weighing_share, (len(SURVEYS), fish))
    survey, one = np.nonzero(random.random(weighed_g.shape) < np.array(list(site.map(CAUGHT))).T)
    columns = {
        "date": SURVEYS[survey],
        "site": site.to_numpy()[one],
        "weight_g": weighed_g[survey, one].round(),
    }
    return pd.DataFrame({"tag": [f"B{number:03}" for number in one], **columns})


if __name__ == "__main__":
    example = captures(seed=3, fish=180)
    again = example.index[example["tag"].duplicated()]
    example.loc[again[[10, 90]], "weight_g"] = np.nan
    example.loc[again[(example.loc[again, "site"] == "Dam")][-1], "site"] = "Marsh"
    example.loc[again[-5], "weight_g"] *= 10
    untagged = (
        captures(seed=2, fish=240).query("site == 'Dam' and '2023-06' < date < '2023-10'").assign(tag="")
    )
    pd.concat([example, untagged]).to_csv(DATA / "tagged_bass/captures.csv", index=False, float_format="%.0f")
    temperatures().to_csv(DATA / "tagged_bass/temperatures.csv")
