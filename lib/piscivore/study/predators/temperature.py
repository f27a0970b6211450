"""The temperature of the water, and the one that each cohort lives in."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.checked_tables import TYPICAL_YEAR
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.text import name_rows
from piscivore.model.temperature import FEWEST_READINGS, CosineFit, cosine_temperature, fit_cosine
from piscivore.settings.study import Study
from piscivore.settings.temperature import WATER_C
from piscivore.study.calendar import (
    Dates,
    as_dates,
    day_of_typical_year,
    known_years,
    long_gap_days,
    time_kind,
)
from piscivore.study.predators.periods import KEY
from piscivore.study.predators.selection import (
    Rows,
    assign,
    daily_values,
    date_in_words,
    describe,
    matches,
    period_dates,
    timeline,
)
from piscivore.study.surveys import survey_temperature

# A cosine bridges gaps, but a day farther than this from any reading could be in another season.
FARTHEST_FROM_READING_DAYS = 46


def daily_readings(study: Study) -> Rows | None:
    """The readings, averaged to one a day and indexed by their first row in the file."""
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
    time = "day" if kind == "day" else "date"
    days = frame["day"] if kind == "day" else frame["date"].dt.normalize()
    means = (
        frame.assign(row=frame.index)
        .groupby(days)
        .agg(row=("row", "min"), temperature_c=("temperature_c", "mean"))
    )
    return Rows(means.rename_axis(time).reset_index().set_index("row"), table.label)


def _readings_for(study: Study, periods: pd.DataFrame, problems: Problems) -> Rows | None:
    """The daily readings; for periods of no particular year, their mean on each day of the year."""
    readings = daily_readings(study)
    if readings is None or periods["year"].notna().any() or time_kind(readings.frame) != "dated":
        return readings
    dates = readings.frame["date"]
    days = (day_of_typical_year(as_dates(dates)) - 1).astype(int)
    typical = readings.frame.assign(date=np.datetime64(f"{TYPICAL_YEAR}-01-01") + days).reset_index()
    means = typical.groupby("date", as_index=False).agg({"row": "min", "temperature_c": "mean"})
    what = (
        f"The fish are of no particular year, so the readings from {date_in_words(dates.min())} to "
        f"{date_in_words(dates.max())} stand for a typical one: each day of the year has their mean."
    )
    problems.warn(readings.label, "", what)
    return Rows(means.set_index("row"), readings.label)


def yearly_cosines(
    readings: Rows, periods: pd.DataFrame
) -> dict[np.datetime64, tuple[CosineFit, pd.DataFrame]]:
    """The cosine of each model year that the periods touch, by its first day, with the readings behind it."""
    line, problems, fits = timeline(readings, periods), Problems(), {}
    for start, end in _model_years(periods):
        if line.kind == "yearly":
            day = (line.times - line.place(as_dates([start]), start)) % 365 + 1
        else:
            day = line.times - line.place(as_dates([start]), start) + 1
        year_days = int((end - start).astype(int))
        inside = (day >= 1) & (day <= year_days)
        if inside.sum() < FEWEST_READINGS:
            what = f"The model year from {date_in_words(start)} has readings on {inside.sum()} days."
            fix = f"A cosine needs {FEWEST_READINGS}: add readings, or set temperature.method to interpolate."
            problems.error(readings.label, "", what, fix)
            continue
        used = pd.DataFrame(
            {"day": day[inside], "temperature_c": readings.frame["temperature_c"].to_numpy()[inside]}
        )
        fits[start] = fit_cosine(used["day"], used["temperature_c"], year_days), used
    problems.raise_errors()
    return fits


def _model_years(periods: pd.DataFrame) -> list[tuple[np.datetime64, np.datetime64]]:
    """The first day of each model year with a simulated day, and the first day of the next."""
    years = set()
    for start, last_day in periods.groupby("year_start")["end_date"].max().items():
        while start <= last_day:
            following = start.replace(year=start.year + 1)
            years.add((np.datetime64(start, "D"), np.datetime64(following, "D")))
            start = following
    return sorted(years)


def water_temperature(study: Study, periods: pd.DataFrame, problems: Problems) -> NDArray[np.float64] | None:
    """The water's temperature (C) on `period_dates`, before any offset; None where the study gives none."""
    dates = period_dates(periods)
    if study.temperature and study.temperature.curve:
        day_of_year = (dates - dates.astype("datetime64[Y]")).astype(float) + 1
        return cosine_temperature(day_of_year, **study.temperature.curve.model_dump())
    readings = _readings_for(study, periods, problems)
    if readings is None or study.temperature is None:
        return None
    if study.temperature.method == "interpolate":
        _check_cover(readings, periods, problems)
        return daily_values(readings, "temperature_c", periods)
    temperature_c = np.zeros(dates.shape)
    for start, (fit, used) in yearly_cosines(readings, periods).items():
        day = (dates - start).astype(float) + 1
        inside = (day >= 1) & (day <= fit.year_days)
        temperature_c[inside] = fit.on(day[inside])
        simulated = inside & _simulated(periods)
        _warn_of_far_days(
            readings.label,
            _days_to_nearest(day[simulated], used["day"].to_numpy()),
            dates[simulated],
            problems,
        )
    return temperature_c


def occupied_temperature(study: Study, periods: pd.DataFrame, problems: Problems) -> NDArray[np.float64]:
    """The temperature (C) that one predator's cohorts live in, on `period_dates`."""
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
    offset_c = study.temperature.offset_c if study.temperature else 0
    temperature_c = _possible(np.minimum(temperature_c + offset_c, highest_c), study, periods, problems)
    if (edit := study.edits.get("temperature")) and name in edit.predators:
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


def _possible(
    temperature_c: NDArray[np.float64], study: Study, periods: pd.DataFrame, problems: Problems
) -> NDArray[np.float64]:
    """A curve or an offset can leave the range of water, as no reading can."""
    (coldest_c, hottest_c), simulated_c = WATER_C, temperature_c[_simulated(periods)]
    if simulated_c.max() > hottest_c:
        what = f"The water would reach {simulated_c.max():.0f} C, and no fish lives above {hottest_c:g} C."
        problems.error(
            *study.locate("temperature"), what, "Check the curve and the offset: both are in Celsius."
        )
    if simulated_c.min() < coldest_c:
        what = f"The curve or the offset takes the water below {coldest_c:g} C, where even the sea freezes."
        problems.warn(*study.locate("temperature"), f"{what} It was held there.")
    return np.maximum(temperature_c, coldest_c)


def _cohort_temperatures(study: Study, name: str) -> list[Rows]:
    table, surveyed = study.temperature and study.temperature.occupied, survey_temperature(study, name)
    found, surveys = (
        [Rows(table.read().dropna(subset="temperature_c"), table.label)] if table else [],
        study.predators[name].surveys,
    )
    if surveyed is not None and surveys and surveys.habitat:
        found.append(Rows(surveyed, surveys.habitat.profiles.label))
    return found


def _simulated(periods: pd.DataFrame) -> NDArray[np.bool_]:
    return np.arange(periods["days"].max() + 1)[:, None] < periods["days"].to_numpy()


def _days_to_nearest(days: NDArray[np.float64], reading_days: NDArray[np.float64]) -> NDArray[np.float64]:
    edges = np.concatenate([[-np.inf], np.sort(reading_days), [np.inf]])
    after = np.searchsorted(edges, days)
    return np.minimum(edges[after] - days, days - edges[after - 1])


def _check_cover(rows: Rows, periods: pd.DataFrame, problems: Problems) -> None:
    """Temperatures are interpolated, never extrapolated."""
    line, dates, simulated = timeline(rows, periods), period_dates(periods), _simulated(periods)
    if line.kind == "constant":
        return
    days, times = line.place(dates, line.day_one(periods)), np.sort(line.times)
    if line.kind == "yearly":
        times = np.concatenate([times - 365, times, times + 365])
        after = np.searchsorted(times, days)
        # Half a year between two readings is the time of year that was not sampled.
        outside = simulated & (times[after] - times[after - 1] > 183) & (times[after] != days)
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
        _warn_of_gaps(rows.label, times, days[simulated], dates[simulated], cycle_days, problems)


def _warn_of_gaps(
    label: str,
    times: NDArray[np.float64],
    days: NDArray[np.float64],
    dates: Dates,
    cycle_days: float,
    problems: Problems,
) -> None:
    """Tell of the gaps between the sorted `times` that are long for this series, and hold one of `days`."""
    if len(times) < 2:
        return
    after = np.searchsorted(times, days).clip(1, len(times) - 1)
    gap_days = np.where(np.isin(days, times), 0, times[after] - times[after - 1])
    usual_days = np.median(np.diff(times))
    if (long := gap_days > long_gap_days(usual_days)).any():
        at = gap_days.argmax()
        first, last = (date_in_words(dates[at] + int(times[after[at] - back] - days[at])) for back in (1, 0))
        usual = f", where the usual step is {usual_days:.0f}" if gap_days[at] > 2 * usual_days else ""
        what = f"There is no reading between {first} and {last}: {gap_days[at]:.0f} days{usual}."
        if (count := len(np.unique(times[after[long]] % cycle_days))) > 1:
            what += f" That is the longest of {count} such gaps."
        problems.warn(
            label, "", what, "A straight line stands in for those days; add readings if you have any."
        )


def _warn_of_far_days(label: str, days_away: NDArray[np.float64], dates: Dates, problems: Problems) -> None:
    if days_away.size and days_away.max() > FARTHEST_FROM_READING_DAYS:
        loneliest = date_in_words(dates[days_away.argmax()])
        what = f"{loneliest} is {days_away.max():.0f} days from the nearest reading."
        problems.warn(label, "", what, "The temperature around it is a guess; add readings if you have any.")


def cosine_table(study: Study, periods: pd.DataFrame) -> pd.DataFrame:
    """A row for each fitted model year; none where the study fits no cosine."""
    in_water = _in_open_water(study, periods)
    readings = _readings_for(study, in_water, Problems())
    if not (readings and study.temperature and study.temperature.method == "cosine") or in_water.empty:
        return pd.DataFrame()
    statistics = ["mean_c", "amplitude_c", "warmest_day", "r_squared", "rmse_c", "readings"]
    fits = yearly_cosines(readings, in_water)
    table = pd.DataFrame([{name: getattr(fit, name) for name in statistics} for fit, _ in fits.values()])
    table.insert(0, "year", known_years(pd.DatetimeIndex(list(fits))))
    return table


def water_by_date(study: Study, periods: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The water's temperature on each simulated date, and the readings that fall on those dates."""
    in_water, nothing = _in_open_water(study, periods), pd.DataFrame(columns=["date", "temperature_c"])
    water_c = None if in_water.empty else water_temperature(study, in_water, Problems())
    if water_c is None:
        return nothing, nothing
    dates, simulated = period_dates(in_water), _simulated(in_water)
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
    """The periods that have no temperatures of their own."""
    own = np.zeros(len(periods), dtype=bool)
    for name in study.predators:
        its = np.flatnonzero(periods["predator"] == name)
        for rows in _cohort_temperatures(study, name):
            for _, positions in assign(rows, periods.iloc[its]):
                own[its[positions]] = True
    return periods[~own]
