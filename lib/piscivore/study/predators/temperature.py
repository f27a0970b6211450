"""The temperature of the water, and the one that each cohort lives in."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.text import name_rows
from piscivore.model.temperature import FEWEST_READINGS, CosineFit, cosine_temperature, fit_cosine
from piscivore.settings.study import Study
from piscivore.study.calendar import (
    TYPICAL_NEW_YEAR,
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
    matches,
    period_dates,
    timeline,
)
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


def daily_readings(study: Study) -> Rows | None:
    """Return `temperature.readings` as one mean a day, or None if the study has no readings.

    Each mean is indexed by its first row in the file.
    """
    if not study.temperature or not study.temperature.readings:
        return None
    table = study.temperature.readings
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
    dates = period_dates(periods)
    if study.temperature and study.temperature.curve:
        day_of_year = (dates - dates.astype("datetime64[Y]")).astype(float) + 1
        return cosine_temperature(day_of_year, **study.temperature.curve.model_dump())
    readings = _readings_for(study, periods, problems)
    if readings is None:
        return None
    if not fits_cosines(study):
        _check_cover(readings, periods, problems)
        return daily_values(readings, "temperature_c", periods)
    temperature_c = np.zeros(dates.shape)
    for start, (fit, used) in yearly_cosines(readings, periods).items():
        day = (dates - start).astype(float) + 1
        inside = (day >= 1) & (day <= fit.year_days)
        temperature_c[inside] = fit.on(day[inside])
        simulated = inside & _simulated(periods)
        warn_of_far_days(
            readings.label,
            days_to_nearest(day[simulated], used["day"].to_numpy()),
            dates[simulated],
            problems,
        )
    return temperature_c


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
            raise InputError(
                Problem(*study.locate("temperature"), what, "Add temperature.readings, or a curve.")
            )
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


def _check_cover(rows: Rows, periods: pd.DataFrame, problems: Problems) -> None:
    """Report an error if the temperatures in `rows` do not span the periods, or else warn of long gaps.

    Temperatures are interpolated, never extrapolated.
    """
    line = timeline(rows, periods)
    dates = period_dates(periods)
    simulated = _simulated(periods)
    if line.kind == "constant":
        return
    days = line.place(dates, line.day_one(periods))
    times = np.sort(line.times)
    if line.kind == "yearly":
        times = np.concatenate([times - 365, times, times + 365])
        after = np.searchsorted(times, days)
        # Half a year between two readings is the time of year that was not sampled.
        outside = simulated & (times[after] - times[after - 1] > _HALF_A_YEAR_DAYS) & (times[after] != days)
    else:
        outside = simulated & ((days < times[0]) | (days > times[-1]))
    if outside.any():
        first, last = date_in_words(dates[outside].min()), date_in_words(dates[outside].max())
        gap = f"{first} is missing" if first == last else f"days are missing from {first} to {last}"
        who = describe(periods[outside.any(axis=0)])
        what = f"The temperatures do not cover {who}: {gap}."
        problems.error(
            rows.label, rows.place(), what, "Add readings up to its first and last day, or shorten it."
        )
    else:
        cycle_days = 365 if line.kind == "yearly" else np.inf
        warn_of_gaps(rows.label, times, days[simulated], dates[simulated], cycle_days, problems)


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
    """Return the water's temperature on each simulated date, and the readings that fall on those dates."""
    in_water = _in_open_water(study, periods)
    nothing = pd.DataFrame(columns=["date", "temperature_c"])
    water_c = None if in_water.empty else water_temperature(study, in_water, Problems())
    if water_c is None:
        return nothing, nothing
    dates = period_dates(in_water)
    simulated = _simulated(in_water)
    readings = _readings_for(study, in_water, Problems())
    water = pd.DataFrame({"date": dates[simulated], "temperature_c": water_c[simulated]})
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
    has_own = np.zeros(len(periods), dtype=bool)
    for name in study.predators:
        of_predator = np.flatnonzero(periods["predator"] == name)
        for rows in _cohort_temperatures(study, name):
            for _, positions in assign(rows, periods.iloc[of_predator]):
                has_own[of_predator[positions]] = True
    return periods[~has_own]
