"""From the section `growth_potential` to its waters, with what is wrong or doubtful on the way."""

from copy import copy

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import Table
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.text import tidy_name
from piscivore.settings.growth_potential import SITE_READINGS, Migration, Season
from piscivore.settings.study import Study
from piscivore.study import rules
from piscivore.study.calendar import as_dates
from piscivore.study.fish_and_food import fish_and_food
from piscivore.study.growth_potential.waters import PLACE, Waters, place_years
from piscivore.study.site_temperatures import site_readings
from piscivore.study.temperature_series import (
    SiteTemperatures,
    as_study_asks,
    fits_cosines,
    offset_c,
    place_names,
    warn_of_long_gaps,
)
from piscivore.study.work import check_grown_fish

_SECTION = "growth_potential"
_SAME_DEPTH_M = 0.01
_MOST_DEPTHS_LISTED = 30


def read_waters(study: Study, problems: Problems | None = None) -> Waters:
    """Return the temperatures and the fish of the study's `growth_potential`.

    Warnings are added to `problems`. Raises InputError if the section cannot be used.
    """
    problems = problems or Problems()
    settings = study.growth_potential
    table = _measured_table(study)
    if not settings or not table:
        fix = f"Add `{_SECTION}.temperatures`."
        raise InputError(
            Problem(*study.locate(_SECTION), "There are no temperatures to grow a fish in.", fix)
        )
    measured = _series(study, table, problems)
    projected = None
    if settings.projection:
        projected = _series(study, settings.projection, problems, measured.places)
    _check_work(study, [series for series in (measured, projected) if series])
    fish = fish_and_food(study, _SECTION, *_first_and_last_date(measured, projected), problems)
    return Waters(settings, fish, measured, projected, offset_c(study))


def check_growth_potential(study: Study, problems: Problems) -> None:
    """Add the warnings of the study's `growth_potential`, if it has one, to `problems`."""
    settings = study.growth_potential
    if not settings:
        return
    waters = read_waters(study, problems)
    if settings.average == "rates" and waters.measured.most_readings_in_a_day == 1:
        problems.warn(
            *study.locate(_SECTION, "average"), "No day has several readings, so it changes nothing."
        )
    if max(settings.p, default=0) > 1:
        problems.warn(*study.locate(_SECTION, "p"), rules.p_above_one("this fish", max(settings.p)))
    _apply_rules(study, waters, problems)


def _apply_rules(study: Study, waters: Waters, problems: Problems) -> None:
    """Put the fish of `waters` to the rules for any fish.

    Its end weight and its days of too warm water are what this question finds, so the report judges those.
    """
    start_g = waters.settings.start_weight_g
    first_date, last_date = _first_and_last_date(waters.measured, waters.projected)
    named = rules.Named(f"a fish of {start_g:,g} g", study.locate(_SECTION, "start_weight_g"))
    not_judged = np.array([np.nan])
    doubts = rules.doubts_about(
        waters.fish.stanzas(start_g, first_date, (last_date - first_date).days + 1, np.nan),
        lambda _: named,
        rules.places_in(study, _SECTION),
        start_weight_g=np.array([start_g]),
        end_weight_g=not_judged,
        warmest_c=not_judged,
    )
    rules.warn_of(doubts, problems)


def _check_work(study: Study, series: list[SiteTemperatures]) -> None:
    """Raise InputError if too much is asked of the measured series, and of the projected one after it."""
    settings = study.growth_potential
    assert settings is not None
    climates = len({0, *settings.warming_c})
    feedings = len(set(settings.p)) or 1
    fish = fish_days = 0
    for water, times in zip(series, (climates, 1), strict=False):
        years = place_years(water, settings.season)
        days = int(((years["end_date"] - years["start_date"]).dt.days + 1).sum())
        parts = water.most_readings_in_a_day if settings.average == "rates" else 1
        fish += len(years) * times * feedings
        fish_days += days * parts * times * feedings
    check_grown_fish(study.locate(_SECTION), climates, feedings, fish, fish_days)


def _measured_table(study: Study) -> Table | None:
    """Return the section's own table of temperatures, or else the study's readings, if there are either."""
    if study.growth_potential and study.growth_potential.temperatures:
        return study.growth_potential.temperatures
    if study.growth_potential and study.temperature and study.temperature.readings:
        return study.temperature.readings.holding(SITE_READINGS)
    return None


def _first_and_last_date(*series: SiteTemperatures | None) -> tuple[pd.Timestamp, pd.Timestamp]:
    """Return the first and the last date on which any of the series has a temperature."""
    places = pd.concat([water.places for water in series if water])
    return places["first_date"].min(), places["last_date"].max()


def _series(
    study: Study, table: Table, problems: Problems, measured: pd.DataFrame | None = None
) -> SiteTemperatures:
    """Return a table's daily temperatures, with those of a migrating fish if the study has one.

    For a projection, `measured` holds the measured places, whose names its sites take.
    """
    settings = study.growth_potential
    assert settings is not None
    readings = site_readings(table, problems)
    if measured is not None:
        readings["site"] = _spelt_as(readings["site"], measured["site"])
    series = SiteTemperatures(readings)
    if not fits_cosines(study):
        _warn_of_simulated_gaps(series, settings.season, table.label, problems)
    if settings.migration:
        series = _with_migrants(series, settings.migration, study)
    series = as_study_asks(series, study, table.label, problems)
    years = place_years(series, settings.season)
    if years.empty:
        what = f"{table.label} has no temperatures in this season."
        raise InputError(Problem(*study.locate(_SECTION, "season"), what, "Change it, or leave it out."))
    _warn_of_others(series.places, years, table, "have no temperatures in the season", problems)
    if measured is not None:
        _warn_of_others(series.places, measured, table, "were not measured, so are not compared", problems)
        _warn_of_others(measured, series.places, table, "have no projection", problems)
    return series


def _warn_of_simulated_gaps(
    series: SiteTemperatures, season: Season | None, label: str, problems: Problems
) -> None:
    """Warn of the long gaps that a fish is grown through. A winter between two summers' runs is not one."""
    if not series.in_long_gap.any():
        return
    years = place_years(series, season)
    place = years[PLACE].merge(series.places[PLACE].reset_index(), how="left")["index"].to_numpy()
    runs_begun = np.zeros(len(series.place) + 1, np.int8)
    runs_begun[series.row_of(place, as_dates(years["start_date"]))] += 1
    runs_begun[series.row_of(place, as_dates(years["end_date"])) + 1] -= 1
    simulated = copy(series)
    simulated.in_long_gap = series.in_long_gap & (runs_begun.cumsum(dtype=np.int8)[:-1] > 0)
    warn_of_long_gaps(simulated, label, problems)


def _spelt_as(sites: pd.Series, measured_sites: pd.Series) -> pd.Series:
    """Return `sites` in the spelling of `measured_sites`. If each holds one site, it is the same site."""
    known = {tidy_name(site): site for site in measured_sites}
    if len(known) == sites.nunique() == 1:
        return sites.map(lambda _: measured_sites.iloc[0])
    return sites.map(lambda site: known.get(tidy_name(site), site))


def _warn_of_others(
    places: pd.DataFrame, among: pd.DataFrame, table: Table, what: str, problems: Problems
) -> None:
    """Warn of the `places` that are not `among` the others; `what` says what that means for them."""
    found = places[PLACE].merge(among[PLACE].drop_duplicates(), how="left", indicator=True)
    others = place_names(places)[found["_merge"] != "both"].tolist()
    if others:
        problems.warn(
            table.label, "", f"Of the sites or depths, {len(others):,} {what}, such as {others[0]}."
        )


def _with_migrants(series: SiteTemperatures, migration: Migration, study: Study) -> SiteTemperatures:
    """Return the series with a further site for the migrating fish of each site that has both depths.

    That site has two readings a day, which are weighted by the hours spent at each depth.
    """
    hours = {"day": migration.day_hours, "night": 24 - migration.day_hours}
    depths_m = {"day": migration.day_depth_m, "night": migration.night_depth_m}
    stays = pd.concat(
        series.days_at((series.places["depth_m"] - depths_m[part]).abs() < _SAME_DEPTH_M).assign(
            weight=hours[part]
        )
        for part in hours
    )
    stays = stays[stays.duplicated(["site", "date"], keep=False)]
    if stays.empty:
        measured_m = sorted(set(series.places["depth_m"].dropna()))[:_MOST_DEPTHS_LISTED]
        measured = ", ".join(f"{depth:.4g}" for depth in measured_m)
        fix = f"Choose from the measured depths: {measured or 'there are none'}."
        raise InputError(Problem(*study.locate(_SECTION, "migration"), "No site has both depths.", fix))
    name = "{day:g} m by day, {night:g} m by night".format(**depths_m)
    stays = stays.assign(
        site=(stays["site"] + ", " + name).str.removeprefix(", "),
        depth_m=float("nan"),
        oxygen_mg_l=stays.groupby(["site", "date"])["oxygen_mg_l"].transform("min").to_numpy(),
    )
    return SiteTemperatures(pd.concat([series.readings.assign(weight=1.0), stays], ignore_index=True))
