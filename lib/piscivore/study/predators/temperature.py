"""The temperature of the water, and the one that each cohort lives in."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.checked_tables import Table
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.text import name_rows
from piscivore.model.seasonal_curve import YEAR_DAYS, SeasonalCurve, usual_curve
from piscivore.model.temperature import FEWEST_READINGS, CosineFit, cosine_temperature, fit_cosine
from piscivore.settings.study import Study
from piscivore.study.calendar import (
    TYPICAL_NEW_YEAR,
    Dates,
    as_dates,
    date_in_words,
    day_of_typical_year,
    known_years,
    time_kind,
)
from piscivore.study.predators.periods import KEY
from piscivore.study.predators.selection import (
    Rows,
    assign,
    daily_values,
    describe,
    distinct_dates,
    matches,
    period_dates,
    timeline,
)
from piscivore.study.seasons import Filled, Seasons, check_against_readings, filled_days
from piscivore.study.surveys import survey_temperature
from piscivore.study.temperature_series import (
    TOO_FEW_FOR_A_COSINE,
    check_limits,
    daily_means,
    days_to_nearest,
    fits_cosines,
    held_above_freezing,
    offset_c,
    warn_of_far_days,
    warn_of_gaps,
)

_HALF_A_YEAR_DAYS = 183
_FILL_THE_GAP = (
    "Set temperature.winter_c to the coldest water of the year, and a seasonal curve fills those days. "
    "Or add readings, or simulate only the season that they cover, with a table of stanzas."
)


def daily_readings(study: Study) -> Rows | None:
    """Return `temperature.readings` as one mean a day, or None if the study has no readings.

    Each mean is indexed by its first row in the file.
    """
    if not study.temperature or not study.temperature.readings:
        return None
    return daily_readings_in(study.temperature.readings)


def daily_readings_in(table: Table) -> Rows:
    """Return a table of readings as one mean a day. Raises InputError if it has none, or they lack times."""
    frame = table.read().dropna(subset="temperature_c")
    kind = time_kind(frame)
    if frame.empty:
        raise InputError(Problem(table.label, "", "It holds no temperature.", "Add some readings."))
    if kind == "mixed":
        time = "date" if frame["date"].count() >= frame["day"].count() else "day"
        what = f"This temperature has no {time}, as the others have."
        fix = f"Fill it in, or set `fill_down: {time}` if it is that of the row above."
        raise InputError(Problem(table.label, name_rows(frame.index[frame[time].isna()].tolist()), what, fix))
    if kind == "constant" and len(frame) > 1:
        fix = "Fill the date column, or name yours under `columns:`."
        raise InputError(Problem(table.label, "", "Each temperature needs a date, or each a day.", fix))
    if kind == "constant":
        return Rows(frame, table.label)
    if kind == "day":
        return Rows(daily_means(frame, "day"), table.label)
    return Rows(daily_means(frame.assign(date=frame["date"].dt.normalize()), "date"), table.label)


def _readings_for(study: Study, periods: pd.DataFrame, problems: Problems) -> Rows | None:
    """Return the daily readings that serve these periods, or None if the study has none.

    For periods of no particular year, dated readings are averaged by day of the year, with a warning.
    """
    readings = daily_readings(study)
    if readings is None or periods["year"].notna().any() or time_kind(readings.frame) != "dated":
        return readings
    dates = readings.frame["date"]
    days = (day_of_typical_year(as_dates(dates)) - 1).astype(int)
    means = daily_means(readings.frame.assign(date=TYPICAL_NEW_YEAR + days), "date")
    what = (
        f"The fish are of no particular year, so the readings from {date_in_words(dates.min())} to "
        f"{date_in_words(dates.max())} stand for a typical one: each day of the year has their mean."
    )
    problems.warn(readings.label, "", what)
    return Rows(means, readings.label)


def yearly_cosines(
    readings: Rows, periods: pd.DataFrame
) -> dict[np.datetime64, tuple[CosineFit, pd.DataFrame]]:
    """Return the cosine of each model year that the periods touch, keyed by the year's first date.

    Each comes with the `day` and `temperature_c` that it was fitted to. Too few readings raise InputError.
    """
    line = timeline(readings, periods)
    problems = Problems()
    fits = {}
    for start, end in _model_years(periods):
        if line.kind == "yearly":
            day = (line.times - line.place(as_dates([start]), start)) % 365 + 1
        else:
            day = line.times - line.place(as_dates([start]), start) + 1
        year_days = int((end - start).astype(int))
        inside = (day >= 1) & (day <= year_days)
        if inside.sum() < FEWEST_READINGS:
            what = f"The model year from {date_in_words(start)} has readings on {inside.sum()} days."
            problems.error(readings.label, "", what, TOO_FEW_FOR_A_COSINE)
            continue
        used = pd.DataFrame(
            {"day": day[inside], "temperature_c": readings.frame["temperature_c"].to_numpy()[inside]}
        )
        fits[start] = fit_cosine(used["day"], used["temperature_c"], year_days), used
    problems.raise_errors()
    return fits


def _model_years(periods: pd.DataFrame) -> list[tuple[np.datetime64, np.datetime64]]:
    """Return the first date of each model year with a simulated day, paired with that of the next year."""
    years = set()
    for start, last_day in periods.groupby("year_start")["end_date"].max().items():
        while start <= last_day:
            following = start.replace(year=start.year + 1)
            years.add((np.datetime64(start, "D"), np.datetime64(following, "D")))
            start = following
    return sorted(years)


def water_temperature(study: Study, periods: pd.DataFrame, problems: Problems) -> NDArray[np.float64] | None:
    """Return the water's temperature (C) by day and period, before any offset; None if the study gives
    none.
    """
    distinct, like = distinct_dates(periods)
    dates = period_dates(distinct)
    if study.temperature and study.temperature.curve:
        day_of_year = (dates - dates.astype("datetime64[Y]")).astype(float) + 1
        return cosine_temperature(day_of_year, **study.temperature.curve.model_dump()).take(like, axis=1)
    if filled := _on_seasonal_curve(study, periods, problems):
        return filled.temperature_c
    readings = _readings_for(study, periods, problems)
    if readings is None:
        return None
    if not fits_cosines(study):
        _check_cover(readings, periods, problems, _seasons(study, readings, periods))
        return daily_values(readings, "temperature_c", periods)
    temperature_c = np.zeros(dates.shape)
    for start, (fit, used) in yearly_cosines(readings, periods).items():
        day = (dates - start).astype(float) + 1
        inside = (day >= 1) & (day <= fit.year_days)
        temperature_c[inside] = fit.on(day[inside])
        simulated = inside & _simulated(distinct)
        warn_of_far_days(
            readings.label,
            days_to_nearest(day[simulated], used["day"].to_numpy()),
            dates[simulated],
            problems,
        )
    return temperature_c.take(like, axis=1)


def _seasons(study: Study, readings: Rows, periods: pd.DataFrame) -> Seasons | None:
    """Return the readings by their day of the year, or None if they are one constant temperature."""
    assert study.temperature
    line = timeline(readings, periods)
    if line.kind == "constant":
        return None
    return Seasons.of(readings.frame, study.temperature.hemisphere, line.day_one(periods)[0])


def _on_seasonal_curve(study: Study, periods: pd.DataFrame, problems: Problems) -> Filled | None:
    """Return the water by day and period, with its gaps filled; None if the study has no seasonal curve."""
    water = study.temperature
    if water is None or water.winter_c is None:
        return None
    readings = _readings_for(study, periods, problems)
    if readings is None:
        if water.summer_c is None:
            return None
        curve = usual_curve(water.winter_c, water.summer_c, water.hemisphere == "south")
        day_of_year = day_of_typical_year(period_dates(periods))
        return Filled(curve.on(day_of_year), np.ones(day_of_year.shape))
    seasons = _seasons(study, readings, periods)
    filled = None
    if seasons:
        check_against_readings(study, seasons, readings.label, problems)
        filled = _between_readings(readings, seasons, seasons.curve(water.winter_c, water.summer_c), periods)
    if filled is None or not filled.unknown[_simulated(periods)].any():
        what = f"The winter of {water.winter_c:g} °C is not used, since {readings.label} leaves no long gap."
        problems.warn(*study.locate("temperature", "winter_c"), what, "Leave it out.")
    return filled


def _between_readings(
    readings: Rows, seasons: Seasons, curve: SeasonalCurve, periods: pd.DataFrame
) -> Filled:
    """Return the water by day and period: the readings, joined by straight lines or by the curve."""
    line = timeline(readings, periods)
    distinct, like = distinct_dates(periods)
    dates = period_dates(distinct)
    times, rows = line.times, np.arange(len(line.times))
    if line.kind == "yearly" or (line.kind == "day" and times.max() <= YEAR_DAYS + 1):
        times, rows = np.concatenate([times, times - YEAR_DAYS, times + YEAR_DAYS]), np.tile(rows, 3)
    times, first = np.unique(times, return_index=True)
    read_c = seasons.temperature_c[rows[first]]
    departures_c = read_c - curve.on(seasons.day[rows[first]])
    days = line.place(dates, line.day_one(distinct))
    temperature_c, unknown = filled_days(
        times, read_c, departures_c, days, curve.on(day_of_typical_year(dates))
    )
    # A cold spell at the last reading must not carry the water below the winter's own temperature.
    temperature_c = np.maximum(temperature_c, min(curve.winter_c, read_c.min()))
    return Filled(temperature_c.take(like, axis=1), unknown.take(like, axis=1))


def temperature_unknown(study: Study, periods: pd.DataFrame) -> NDArray[np.float64]:
    """Return each day's share of the seasonal curve's error, by day and period; 0 where it is not filled."""
    unknown = np.zeros(period_dates(periods).shape)
    if study.temperature is None or study.temperature.winter_c is None:
        return unknown
    in_water = ~_has_own_temperatures(study, periods)
    if in_water.any() and (filled := _on_seasonal_curve(study, periods[in_water], Problems())):
        unknown[: len(filled.unknown), in_water] = filled.unknown
    return unknown * _simulated(periods)


def seasons_read(study: Study, periods: pd.DataFrame) -> Seasons | None:
    """Return by day of the year the readings that these periods live at, or None if they live at none."""
    in_water = _in_open_water(study, periods)
    readings = None if in_water.empty else _readings_for(study, in_water, Problems())
    return None if readings is None else _seasons(study, readings, in_water)


def occupied_temperature(study: Study, periods: pd.DataFrame, problems: Problems) -> NDArray[np.float64]:
    """Return the temperature (C) that one predator's cohorts live in, by day and period.

    A cohort's own temperatures come before the water's. The offset, a stage's highest temperature and the
    limits of water are then applied, and last any temperatures that a workbook handed on.
    """
    name = periods["predator"].iloc[0]
    temperature_c = np.full(period_dates(periods).shape, np.nan)
    for rows in _cohort_temperatures(study, name):
        for part, positions in assign(rows, periods):
            _check_cover(part, periods.iloc[positions], problems)
        temperature_c = np.where(
            np.isnan(temperature_c), daily_values(rows, "temperature_c", periods), temperature_c
        )
    in_water = np.isnan(temperature_c[0])
    if in_water.any():
        water_c = water_temperature(study, periods[in_water], problems)
        if water_c is None:
            what = f"No temperature applies to {describe(periods[in_water])}."
            fix = "Add temperature.readings, or both winter_c and summer_c, or a curve."
            raise InputError(Problem(*study.locate("temperature"), what, fix))
        temperature_c[:, in_water] = 0
        temperature_c[: len(water_c), in_water] = water_c
    highest_c = np.full(len(periods), np.inf)
    for stage in study.predators[name].stages:
        if stage.max_temperature_c is not None:
            highest_c[matches(periods, stage)] = stage.max_temperature_c
    temperature_c = np.minimum(temperature_c + offset_c(study), highest_c)
    check_limits(temperature_c[_simulated(periods)], study, problems)
    temperature_c = held_above_freezing(temperature_c)
    edit = study.edits.get("temperature")
    if edit and name in edit.predators:
        temperature_c = _as_handed_on(temperature_c, edit.frame, periods)
    return temperature_c


def _as_handed_on(
    temperature_c: NDArray[np.float64], days: pd.DataFrame, periods: pd.DataFrame
) -> NDArray[np.float64]:
    """Return the temperatures with those of `days`, which has a row for each day of each period."""
    first_day = (periods["start_date"] - periods["year_start"]).dt.days + 1
    placed = days.merge(periods[KEY].assign(period=range(len(periods)), first_day=first_day))
    changed_c = temperature_c.copy()
    day = (placed["day"] - placed["first_day"]).to_numpy(int)
    changed_c[day, placed["period"]] = placed["temperature_c"]
    return changed_c


def _cohort_temperatures(study: Study, name: str) -> list[Rows]:
    """Return the named predator's own temperatures: the table `occupied`, and then its habitat survey."""
    found = []
    if study.temperature and study.temperature.occupied:
        table = study.temperature.occupied
        found.append(Rows(table.read().dropna(subset="temperature_c"), table.label))
    surveyed = survey_temperature(study, name)
    surveys = study.predators[name].surveys
    if surveyed is not None and surveys and surveys.habitat:
        found.append(Rows(surveyed, surveys.habitat.profiles.label))
    return found


def _simulated(periods: pd.DataFrame) -> NDArray[np.bool_]:
    """Return whether each day lies within its period, as an array of (days, periods)."""
    return np.arange(periods["days"].max() + 1)[:, None] < periods["days"].to_numpy()


def _check_cover(
    rows: Rows, periods: pd.DataFrame, problems: Problems, seasons: Seasons | None = None
) -> None:
    """Report an error if the temperatures in `rows` do not span the periods, or else warn of long gaps.

    Temperatures are interpolated, never extrapolated. `seasons` is given for the water's own readings,
    whose gaps a seasonal curve could fill.
    """
    line = timeline(rows, periods)
    if line.kind == "constant":
        return
    distinct, like = distinct_dates(periods)
    dates = period_dates(distinct)
    simulated = _simulated(distinct)
    days = line.place(dates, line.day_one(distinct))
    times = np.sort(line.times)
    if line.kind == "yearly":
        times = np.concatenate([times - 365, times, times + 365])
        after = np.searchsorted(times, days)
        # Half a year between two readings is the time of year that was not sampled.
        outside = simulated & (times[after] - times[after - 1] > _HALF_A_YEAR_DAYS) & (times[after] != days)
    else:
        outside = simulated & ((days < times[0]) | (days > times[-1]))
    if outside.any():
        if line.kind == "yearly":
            gap = Seasons.of(rows.frame, None).gaps[0]
            missing = f"there is no reading {gap.in_words()}, and no straight line spans over half a year"
        else:
            sides = [outside & (days < times[0]), outside & (days > times[-1])]
            missing = " and ".join(_missing_in_words(dates[side]) for side in sides if side.any())
        what = f"The temperatures do not cover {describe(periods[outside.any(axis=0)[like]])}: {missing}."
        fix = _FILL_THE_GAP if seasons else "Add readings up to its first and last day, or shorten it."
        problems.error(rows.label, rows.place(), what, fix)
        return
    fix = ""
    if seasons and seasons.misses_winter:
        fix = (
            "A straight line stands in for those days, so the winter is never colder than "
            f"{seasons.temperature_c.min():.1f} °C. Set temperature.winter_c to the year's coldest water, "
            "and a seasonal curve fills them; alternatives.csv gives the answer with such a curve."
        )
    cycle_days = 365 if line.kind == "yearly" else np.inf
    warn_of_gaps(rows.label, times, days[simulated], dates[simulated], cycle_days, problems, fix)


def _missing_in_words(dates: Dates) -> str:
    """Return a clause that names the first and the last of these missing dates."""
    first, last = date_in_words(dates.min()), date_in_words(dates.max())
    return f"{first} is missing" if first == last else f"days are missing from {first} to {last}"


def cosine_table(study: Study, periods: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each model year's cosine and how well it fits; no rows if the study fits none."""
    in_water = _in_open_water(study, periods)
    readings = _readings_for(study, in_water, Problems())
    if not (readings and fits_cosines(study)) or in_water.empty:
        return pd.DataFrame()
    statistics = ["mean_c", "amplitude_c", "warmest_day", "r_squared", "rmse_c", "readings"]
    fits = yearly_cosines(readings, in_water)
    table = pd.DataFrame([{name: getattr(fit, name) for name in statistics} for fit, _ in fits.values()])
    table.insert(0, "year", known_years(pd.DatetimeIndex(list(fits))))
    return table


def water_by_date(study: Study, periods: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the water's temperature on each simulated date, and the readings that fall on those dates.

    The water's column `filled` says whether the date is on the seasonal curve.
    """
    in_water, _ = distinct_dates(_in_open_water(study, periods))
    nothing = pd.DataFrame(columns=["date", "temperature_c"])
    water_c = None if in_water.empty else water_temperature(study, in_water, Problems())
    if water_c is None:
        return nothing, nothing
    dates = period_dates(in_water)
    simulated = _simulated(in_water)
    readings = _readings_for(study, in_water, Problems())
    water = pd.DataFrame({"date": dates[simulated], "temperature_c": water_c[simulated]})
    water["filled"] = temperature_unknown(study, in_water)[simulated] > 0
    water = water.drop_duplicates("date").sort_values("date")
    if readings is None:
        return water, nothing
    line = timeline(readings, in_water)
    read_c = pd.Series(readings.frame["temperature_c"].to_numpy(), index=line.times)
    times = line.place(dates, line.day_one(in_water))[simulated]
    placed = pd.DataFrame({"date": dates[simulated], "temperature_c": read_c.reindex(times).to_numpy()})
    return water, placed.dropna().drop_duplicates("date")


def _in_open_water(study: Study, periods: pd.DataFrame) -> pd.DataFrame:
    """Return the periods that have no temperatures of their own, and so live at the water's."""
    return periods[~_has_own_temperatures(study, periods)]


def _has_own_temperatures(study: Study, periods: pd.DataFrame) -> NDArray[np.bool_]:
    """Return whether each period has temperatures of its own, from `occupied` or a habitat survey."""
    has_own = np.zeros(len(periods), dtype=bool)
    for name in study.predators:
        of_predator = np.flatnonzero(periods["predator"] == name)
        for rows in _cohort_temperatures(study, name):
            for _, positions in assign(rows, periods.iloc[of_predator]):
                has_own[of_predator[positions]] = True
    return has_own
