"""What can be said of captures and their temperatures before anything is fitted."""

from dataclasses import astuple

import numpy as np
import pandas as pd

from piscivore.files.problems import Problems, did_you_mean
from piscivore.settings.study import Study
from piscivore.settings.tagged import SEASONS
from piscivore.study.site_temperatures import SiteTemperatures
from piscivore.study.species import species_warnings
from piscivore.study.tagged.intervals import (
    ALL,
    daily_water,
    fish_of,
    pair_captures,
    places_of,
    read_captures,
    temperature_table,
)


def check_tagged(study: Study, problems: Problems) -> None:
    if study.tagged is None:
        return
    captures, label = read_captures(study), study.tagged.captures.label
    pairs = pair_captures(study, captures)
    if captures["weight_g"].isna().all():
        fix = (
            "Name its column, as in `columns: {weight_g: your heading}`. To use lengths, set "
            "tagged.weights_from_length: true, and tagged.length_weight: {a: ..., b: ...}."
        )
        return problems.error(label, "", "No fish has a weight.", fix)
    if not (pairs["days"] > 0).any():
        what = "No fish was weighed on two dates, and no site has two samples of three fish, a week apart."
        fix = "Growth needs one or the other. Name the tags' column, as in `columns: {tag: your heading}`."
        return problems.error(label, "", what, fix)
    if pairs["tag"].isna().all() and captures["tag"].notna().any():
        what = "No tagged fish was weighed twice, so all are taken as samples of untagged fish."
        problems.warn(label, "", what, "If some were, name the tags' column under `columns`.")
    with problems.collecting():
        for warning in species_warnings(fish_of(study, pairs, problems).species):
            problems.warn(*astuple(warning))
    water = daily_water(study)
    _check_cover(temperature_table(study).label, water, pairs, problems)
    months = water.dates(np.arange(len(water.place))).astype("datetime64[M]").astype(int) % 12 + 1
    by_month = pd.Series(water.temperature_c).groupby(months).mean()
    if study.tagged.seasons == SEASONS and by_month.get(1, np.nan) > by_month.get(7, np.nan) + 2:
        what = "The water is warmer in January than in July, and the seasons are named as in the north."
        fix = "Set `seasons: {autumn: 1 March, winter: 1 June, spring: 1 September, summer: 1 December}`."
        problems.warn(*study.locate("tagged"), what, fix)


def _check_cover(label: str, water: SiteTemperatures, pairs: pd.DataFrame, problems: Problems) -> None:
    sites = pairs["site"].unique()
    unknown = sites[water.find(sites) < 0]
    tell = problems.error if len(unknown) == len(sites) else problems.warn
    if list(unknown) == [ALL]:
        fix = "Give the captures a site column, or choose one series with the table's `where` or `columns`."
        tell(label, "", "It holds several sites, and the captures name none.", fix)
    elif len(unknown):
        more = f", nor for {len(unknown) - 1:,} more" * (len(unknown) > 1)
        nearest = did_you_mean(unknown[0], water.places["site"])
        fix = f"Name sites alike in both tables, or use `relabel`. {nearest}"
        tell(label, "", f"It has no temperatures for the site '{unknown[0]}'{more}.", fix)
    if len(unknown) < len(sites) and (places_of(water, pairs) < 0).all():
        has = water.places["first_date"].min(), water.places["last_date"].max()
        needs = pairs["start_date"].min(), pairs["end_date"].max()
        what = "No interval lies within its site's temperatures, which run from {:%Y-%m-%d} to {:%Y-%m-%d}."
        fix = "The captures run from {:%Y-%m-%d} to {:%Y-%m-%d}: add readings, or check the dates."
        problems.error(label, "", what.format(*has), fix.format(*needs))
    if water.places["site"].duplicated().any():
        what = "It holds several depths, and the fish are given the shallowest."
        problems.warn(label, "", what, "Choose theirs with the table's `where` or `columns`.")
