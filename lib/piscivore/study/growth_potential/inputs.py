"""From the section `growth_potential` to its waters, with what is wrong or doubtful on the way."""

import pandas as pd

from piscivore.files.checked_tables import Table
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.text import tidy_name
from piscivore.settings.growth_potential import SITE_READINGS, Migration
from piscivore.settings.study import Study
from piscivore.study.fish_and_food import fish_and_food
from piscivore.study.growth_potential.waters import PLACE, Waters, place_years
from piscivore.study.site_temperatures import SiteTemperatures, place_names, site_readings, warn_of_long_gaps

_SECTION = "growth_potential"


def read_waters(study: Study, problems: Problems | None = None) -> Waters:
    """The temperatures and the fish of the study's `growth_potential`. Raises InputError."""
    settings, problems = study.growth_potential, problems or Problems()
    readings = study.temperature and study.temperature.readings
    table = settings and (settings.temperatures or (readings and readings.holding(SITE_READINGS)))
    if not settings or not table:
        fix = f"Add `{_SECTION}.temperatures`."
        raise InputError(
            Problem(*study.locate(_SECTION), "There are no temperatures to grow a fish in.", fix)
        )
    measured = _series(study, table, problems)
    projected = (
        _series(study, settings.projection, problems, measured.places) if settings.projection else None
    )
    dates = pd.concat([series.places for series in (measured, projected) if series])
    fish = fish_and_food(study, _SECTION, dates["first_date"].min(), dates["last_date"].max(), problems)
    return Waters(settings, fish, measured, projected, study.temperature.offset_c if study.temperature else 0)


def check_growth_potential(study: Study, problems: Problems) -> None:
    settings = study.growth_potential
    if not settings:
        return
    waters = read_waters(study, problems)
    if settings.average == "rates" and waters.measured.most_readings_in_a_day == 1:
        problems.warn(
            *study.locate(_SECTION, "average"), "No day has several readings, so it changes nothing."
        )
    if not settings.temperatures and study.temperature and study.temperature.method == "cosine":
        what = "Growth potential joins the readings by straight lines, and fits no cosine."
        problems.warn(*study.locate("temperature", "method"), what)
    if max(settings.p, default=0) > 1:
        what = "A p above 1 is more than this species ate in the laboratory, with all the food it wanted."
        problems.warn(*study.locate(_SECTION, "p"), what)


def _series(
    study: Study, table: Table, problems: Problems, measured: pd.DataFrame | None = None
) -> SiteTemperatures:
    """A table's daily temperatures. Those of a projection take the names of the `measured` places."""
    settings, readings = study.growth_potential, site_readings(table, problems)
    assert settings is not None
    if measured is not None:
        known = {tidy_name(site): site for site in measured["site"]}
        lone = len(known) == readings["site"].nunique() == 1
        readings["site"] = readings["site"].map(
            lambda site: measured["site"].iloc[0] if lone else known.get(tidy_name(site), site)
        )
    series = SiteTemperatures(readings)
    warn_of_long_gaps(series, table.label, problems)
    if settings.migration:
        series = _with_migrants(series, settings.migration, study)
    years = place_years(series, settings.season)
    if years.empty:
        what = f"{table.label} has no temperatures in this season."
        raise InputError(Problem(*study.locate(_SECTION, "season"), what, "Change it, or leave it out."))
    _warn_of_others(series.places, years, table, "have no temperatures in the season", problems)
    if measured is not None:
        _warn_of_others(series.places, measured, table, "were not measured, so are not compared", problems)
        _warn_of_others(measured, series.places, table, "have no projection", problems)
    return series


def _warn_of_others(
    places: pd.DataFrame, among: pd.DataFrame, table: Table, what: str, problems: Problems
) -> None:
    found = places[PLACE].merge(among[PLACE].drop_duplicates(), how="left", indicator=True)
    if others := place_names(places)[found["_merge"] != "both"].tolist():
        problems.warn(
            table.label, "", f"Of the sites or depths, {len(others):,} {what}, such as {others[0]}."
        )


def _with_migrants(series: SiteTemperatures, migration: Migration, study: Study) -> SiteTemperatures:
    """Each migrant is a site of its own, with two readings a day that weigh as their hours do."""
    hours = {"day": migration.day_hours, "night": 24 - migration.day_hours}
    depths_m = {"day": migration.day_depth_m, "night": migration.night_depth_m}
    stays = pd.concat(
        series.days_at((series.places["depth_m"] - depths_m[part]).abs() < 0.01).assign(weight=hours[part])
        for part in hours
    )
    stays = stays[stays.duplicated(["site", "date"], keep=False)]
    if stays.empty:
        measured = ", ".join(f"{depth:.4g}" for depth in sorted(set(series.places["depth_m"].dropna()))[:30])
        fix = f"Choose from the measured depths: {measured or 'there are none'}."
        raise InputError(Problem(*study.locate(_SECTION, "migration"), "No site has both depths.", fix))
    name = "{day:g} m by day, {night:g} m by night".format(**depths_m)
    stays = stays.assign(
        site=(stays["site"] + ", " + name).str.removeprefix(", "),
        depth_m=float("nan"),
        oxygen_mg_l=stays.groupby(["site", "date"])["oxygen_mg_l"].transform("min").to_numpy(),
    )
    return SiteTemperatures(pd.concat([series.readings.assign(weight=1.0), stays], ignore_index=True))
