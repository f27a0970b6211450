"""Each interval between two weighings as a stanza: its p, what it ate, and how well they are known."""

import numpy as np
import pandas as pd
import scipy

from piscivore.files.checked_tables import Table
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.model import status
from piscivore.model.budget import simulate
from piscivore.model.fitting import fit_p
from piscivore.model.stanzas import Stanzas, block_size
from piscivore.settings.growth_potential import SITE_READINGS
from piscivore.settings.study import Study
from piscivore.study.calendar import as_dates
from piscivore.study.fish_and_food import FishAndFood, fish_and_food
from piscivore.study.site_temperatures import SiteTemperatures, site_temperatures
from piscivore.study.tagged.captures import MOVED, SAME_DAY, settings_of

NO_TEMPERATURE, IMPOSSIBLE_GAIN, IMPOSSIBLE_LOSS = "no temperature", "impossible gain", "impossible loss"
_IMPOSSIBLE = {status.TOO_HIGH: IMPOSSIBLE_GAIN, status.TOO_LOW: IMPOSSIBLE_LOSS}
_NUDGE = 1e-5
_FITTED = ["p", "p_se", "consumption_g", "ration_percent", "temperature_c", "gap_days", "floored_days", "df"]
_LEADING = ["tag", "site", "season", "start_date", "end_date", "days", "start_weight_g", "end_weight_g"]
_LEADING += ["p", "lower", "upper", "p_se", "consumption_g", "ration_percent", "growth_g_day", "status"]


def temperature_table(study: Study) -> Table:
    readings = study.temperature and study.temperature.readings
    if table := settings_of(study).temperatures or (readings and readings.holding(SITE_READINGS)):
        return table
    fix = "Give `temperatures`: a table with one series, or one for each site."
    raise InputError(Problem(*study.locate("tagged"), "It has no measured temperatures.", fix))


def daily_water(study: Study) -> SiteTemperatures:
    """Its warning of gaps anywhere in the file is dropped: each interval counts its own days in them."""
    return site_temperatures(temperature_table(study))


def fish_of(study: Study, pairs: pd.DataFrame, problems: Problems | None = None) -> FishAndFood:
    """The species and its food, over the dates of these intervals."""
    return fish_and_food(study, "tagged", pairs["start_date"].min(), pairs["end_date"].max(), problems)


def places_of(water: SiteTemperatures, pairs: pd.DataFrame) -> np.ndarray:
    """Each interval's place among the temperatures; -1 unless they reach from its first day to its last."""
    place, first = water.find(pairs["site"]), as_dates(pairs["start_date"])
    last = first + (pairs["days"].to_numpy(int) - 1).clip(0)
    return np.where(np.isnan(water.on(place, first, 1) + water.on(place, last, 1))[0], -1, place)


def fit_intervals(study: Study, pairs: pd.DataFrame) -> pd.DataFrame:
    """The intervals with p, its standard error and 95% limits, consumption, ration and growth.

    The error is that of the two weights alone. Only intervals whose `status` is `ok` enter a mean.
    A fish that moved is fitted at its first site's temperatures.
    """
    water = daily_water(study)
    fish, place = fish_of(study, pairs), places_of(water, pairs)
    offset_c = study.temperature.offset_c if study.temperature else 0
    fitted = pd.DataFrame(np.nan, pairs.index, _FITTED).assign(fit=NO_TEMPERATURE)
    runs = pairs.assign(place=place)[(place >= 0) & (pairs["days"] > 0)].sort_values("days")
    size = block_size(runs["days"].to_numpy().max(initial=1))
    for first in range(0, len(runs), size):
        block = runs.iloc[first : first + size]
        when = block["place"], block["start_date"], block["days"]
        temperature_c = np.nan_to_num(water.on(*when)) + offset_c
        found = _fit(fish.stanzas(block["start_weight_g"], *when[1:], temperature_c), block)
        found["gap_days"] = np.nansum(water.on(*when, water.in_long_gap), axis=0)
        fitted.loc[block.index] = found[fitted.columns]

    table = pairs.join(fitted)
    table["fit"] = (
        table["fit"].replace(_IMPOSSIBLE).mask(2 * table["gap_days"] > table["days"], NO_TEMPERATURE)
    )
    table.loc[table["fit"] != status.OK, _FITTED[:4]] = np.nan
    # A misread tag or a slipped decimal point can be fitted too, and one such p would move a mean.
    usual = table.groupby("season", observed=True)["p"].transform("median")
    wild = table["p"] - 2 * table["p_se"] > np.maximum(3 * usual, 1)
    flagged = table["status"].isin([MOVED, SAME_DAY])
    table["status"] = table["status"].where(flagged, table["fit"].mask(wild, IMPOSSIBLE_GAIN))
    reach = scipy.special.stdtrit(table["df"], 0.975) * table["p_se"]
    days = table["days"].where(table["days"] > 0)
    table = table.assign(
        lower=table["p"] - reach,
        upper=table["p"] + reach,
        growth_g_day=(table["end_weight_g"] - table["start_weight_g"]) / days,
        growth_percent_day=100 * np.log(table["end_weight_g"] / table["start_weight_g"]) / days,
    )
    return table[[*_LEADING, *table.columns.drop([*_LEADING, "fit"])]]


def _fit(stanzas: Stanzas, pairs: pd.DataFrame) -> pd.DataFrame:
    fit = fit_p(stanzas, end_weight_g=pairs["end_weight_g"])
    p = np.nan_to_num(fit.p)
    budget, fed_more = simulate(stanzas, p=p), simulate(stanzas, p=p + _NUDGE).end_weight_g
    heavier = stanzas.take(slice(None))
    heavier.start_weight_g = stanzas.start_weight_g * (1 + _NUDGE)
    carried = (simulate(heavier, p=p).end_weight_g - budget.end_weight_g) / (_NUDGE * stanzas.start_weight_g)
    # The two weights' errors, as variances of the end weight; their degrees of freedom are Welch's.
    start, end = (pairs["start_error_g"] * carried) ** 2, pairs["end_error_g"] ** 2
    df = (start + end) ** 2 / (start**2 / (pairs["start_fish"] - 1) + end**2 / (pairs["end_fish"] - 1))
    columns = {
        "p": fit.p,
        "p_se": np.sqrt(start + end) * _NUDGE / np.abs(fed_more - budget.end_weight_g),
        "df": df.where(pairs["tag"].isna(), np.inf),
        "consumption_g": fit.consumption_g,
        "ration_percent": 100 * (budget.consumption_g / budget.weight_g[:-1]).sum(axis=0) / stanzas.days,
        "temperature_c": (stanzas.temperature_c * stanzas.running()).sum(axis=0) / stanzas.days,
        "floored_days": stanzas.floored().sum(axis=0).astype(float),
        "fit": fit.status,
    }
    return pd.DataFrame(columns, index=pairs.index)


def growth_curves(study: Study, intervals: pd.DataFrame, p: list[float]) -> pd.DataFrame:
    """The growth of a fish of the intervals' median weight at each p, over the temperatures they span."""
    weight_g = np.sqrt(intervals["start_weight_g"] * intervals["end_weight_g"]).median()
    warmest_c = np.nan_to_num(intervals["temperature_c"].max(), nan=20)
    temperature_c = np.linspace(np.fmax(intervals["temperature_c"].min() - 3, 0), warmest_c + 3, 100)
    return fish_of(study, intervals).growth_curves(weight_g, p, temperature_c)
