"""A made-up food web whose true coefficients are known. It is simulated without the code under test."""

import numpy as np
import pandas as pd

from piscivore.model.food_web.dynamics import Web

LINKS = pd.DataFrame(
    [
        ("flow", "plankton", "positive", 0.6),
        ("plankton", "perch", "positive", 0.5),
        ("perch", "plankton", "negative", -0.3),
        ("heat", "perch", "unknown", -0.5),
        ("flow", "perch", "negative", 0.0),
        ("heat", "plankton", "positive", -0.3),
    ],
    columns=["source", "target", "sign", "truth"],
)
FIRST_YEAR, LAST_FITTED_YEAR, LAST_YEAR = 1941, 2000, 2020
DENSITY_DEPENDENCE, PROCESS_SD, SURVEY_ERROR, HEAT_ERROR = -0.6, 0.3, 0.15, 0.3
TYPICAL = {"plankton": 2000.0, "perch": 5.0}


def simulate_web(seed, ricker=False, flow_reverses_from=np.inf):
    random = np.random.default_rng(seed)
    years = pd.RangeIndex(FIRST_YEAR, LAST_YEAR + 1, name="year")
    true = pd.DataFrame(random.normal(size=(len(years), 2)), years, ["flow", "heat"])
    state, states = dict.fromkeys(TYPICAL, 0.0), []
    for year, conditions in true.iterrows():
        sources = state | conditions.to_dict()
        sources["flow"] *= -1 if year >= flow_reverses_from else 1
        crowding = {taxon: np.expm1(x) if ricker else x for taxon, x in state.items()}
        state = {
            t: x + DENSITY_DEPENDENCE * crowding[t] + random.normal(0, PROCESS_SD) for t, x in state.items()
        }
        for link in LINKS.itertuples():
            state[link.target] += link.truth * sources[link.source]
        states.append(state)
    surveys = np.exp(pd.DataFrame(states, years) + random.normal(0, SURVEY_ERROR, (len(years), 2))) * TYPICAL
    surveys.loc[[1950, 1951, 2010], "perch"] = np.nan
    surveys.loc[1970, "plankton"] = 0.0
    measured = true.assign(heat=true.heat + random.normal(0, HEAT_ERROR, len(years)))
    return Web(
        abundance=surveys,
        abundance_se=surveys * SURVEY_ERROR,
        covariates=measured * 10 + 50,
        covariates_se=pd.DataFrame({"flow": np.nan, "heat": 10 * HEAT_ERROR}, years),
        links=LINKS.drop(columns="truth"),
        lags={"plankton": 1, "perch": 2},
        trends={"plankton": "unknown", "perch": "negative"},
        last_fitted_year=LAST_FITTED_YEAR,
    )


def true_links(web):
    """On the model's scale, where a covariate's effect is for one SD of its measured values."""
    sd = web.covariates.loc[web.fitted_years].std() / 10
    return LINKS.truth * LINKS.source.map(sd).fillna(1.0)
