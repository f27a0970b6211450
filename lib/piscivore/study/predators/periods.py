"""The periods of a study: one cohort over one run of days within one model year."""

import datetime as dt
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import TYPICAL_YEAR
from piscivore.files.limits import MAX_STANZA_DAYS
from piscivore.files.problems import InputError, Problem, Problems, did_you_mean
from piscivore.files.raw_cells.dates import spell
from piscivore.files.raw_cells.text import file_version
from piscivore.settings.section import MonthDay
from piscivore.settings.study import Study
from piscivore.study.calendar import known_years, model_year, next_on, year_starts
from piscivore.study.predators.selection import Rows, matches
from piscivore.study.predators.weight_at_age import (
    read_by_sex,
    size_table,
    yearly_stanzas,
)
from piscivore.study.surveys import survey_stanzas
from piscivore.study.work import check_cohort_days

KEY = ["predator", "cohort", "age", "year", "season"]
LABELS = [*KEY, "group", "sex"]
TARGETS = ["end_weight_g", "consumption_g"]
GIVEN = ["p", "ration_g", "ration_percent"]
WHOLE_POPULATION = "all ages"
# Yearly surveys fall on different dates, so a stanza is of several years only if it is nearer two than one.
_LONGEST_UNSPLIT_DAYS = 547


def predator_periods(study: Study, name: str) -> pd.DataFrame:
    """Return a row for each period of the named predator, youngest cohort first. Raises InputError.

    A row has the LABELS, dates, weights and amounts of its stanza, and the `file` and `row` that gave them.
    `basis` names the column of TARGETS or GIVEN that drives the stanza.
    """
    files = tuple(file_version(path) for path in study.input_files)
    edit = study.edits.get("growth")
    return _kept_periods(_PeriodsOf(id(study), name, files, edit.sha256 if edit else "", study)).copy()


@dataclass(frozen=True)
class _PeriodsOf:
    """A predator of one loaded study, which equals itself until a file or the handed-on growth changes."""

    study_id: int
    name: str
    files: Hashable
    growth_sha256: str
    study: Study = field(compare=False)


@lru_cache(maxsize=4)
def _kept_periods(of: _PeriodsOf) -> pd.DataFrame:
    """Return the predator's periods, which are made once however many checks and steps ask for them."""
    study, name = of.study, of.name
    predator = study.predators[name]
    starts = year_starts(study, name)
    rows = _stanza_rows(study, name)
    if predator.youngest_age is not None and "age" in rows.frame:
        is_younger = rows.frame["age"].astype(float) < predator.youngest_age
        if len(is_younger) and is_younger.all():
            place = study.locate("predators", name, "youngest_age")
            raise InputError(
                Problem(*place, "All the fish are younger than this.", "Lower it, or remove it.")
            )
        rows = Rows(rows.frame[~is_younger], rows.label)
    if rows.frame.empty:
        fix = "Give a start and an end weight: with weight_at_age, one age and the next age a year later."
        raise InputError(Problem(rows.label, "", "There is no growth to simulate.", fix))
    periods = _dated_stanzas(rows, name, starts, whole_years=bool(predator.weight_at_age))
    periods = _shared_days_once(periods)
    check_cohort_days(periods, _days_held(periods), rows.label)
    periods = _split_by_year(periods.assign(first_year_start=periods["year_start"]), starts)
    for group, selector in predator.groups.items():
        periods["group"] = periods["group"].mask(matches(periods, selector) & periods["group"].isna(), group)
    periods["group"] = periods["group"].fillna(
        WHOLE_POPULATION if periods["group"].isna().all() else periods["cohort"]
    )
    _refuse_twins(periods, rows.label)
    edit = study.edits.get("growth")
    if edit and name in edit.predators:
        periods = _with_weights(periods, edit.frame)
    return _in_order(periods)


def _dated_stanzas(rows: Rows, name: str, starts: MonthDay, whole_years: bool) -> pd.DataFrame:
    """Return the stanzas of the predator `name` with their dates, model year, number and `basis`.

    Model years begin on `starts`. With `whole_years`, each stanza lasts its model year. Raises InputError.
    """
    numbers = ["start_day", "end_day", "start_weight_g", *TARGETS, *GIVEN]
    frame = rows.frame.reindex(columns=[*LABELS, "stanza", "start_date", "end_date", *numbers])
    frame = frame.astype(
        dict.fromkeys(numbers, float)
        | dict.fromkeys(["cohort", "season", "group", "sex"], "str")
        | {"age": "Int64", "year": "Int64"}
    )
    problems = Problems()
    spans = []
    for row in frame.itertuples():
        try:
            spans.append(_whole_year(row, starts) if whole_years else _span(row, starts))
        except ValueError as error:
            problems.error(rows.label, f"row {row.Index}", *error.args)
    filled = frame[[*TARGETS, *GIVEN]].notna()
    for row in frame.index[filled.sum(axis=1) > 1]:
        problems.error(
            rows.label,
            f"row {row}",
            f"It gives {' and '.join(filled.columns[filled.loc[row]])}.",
            "Keep one of them.",
        )
    problems.raise_errors()

    start, end, year_start = (pd.to_datetime(list(dates)).as_unit("s") for dates in zip(*spans, strict=True))
    periods = frame.drop(columns=["start_day", "end_day"]).assign(
        predator=name, start_date=start, end_date=end, year_start=year_start, days=(end - start).days + 1
    )
    periods["year"] = known_years(year_start)
    periods["row"], periods["file"] = frame.index, rows.label
    periods["basis"] = filled.idxmax(axis=1).where(filled.any(axis=1)).to_numpy()
    periods = periods.reset_index(drop=True)
    periods["stanza"] = periods["stanza"].fillna(periods.index.to_series())
    periods["basis"] = periods.groupby("stanza")["basis"].transform("last")
    return periods


def _with_weights(periods: pd.DataFrame, growth: pd.DataFrame) -> pd.DataFrame:
    """Return the periods with the weights of `growth`, which has each stanza under its first period."""
    by_stanza = periods.sort_values("start_date", kind="stable").groupby("stanza")
    first, last = by_stanza.head(1), by_stanza.tail(1)
    weights = first[["stanza", *KEY]].merge(growth, how="left").set_index("stanza")
    periods = periods.copy()
    periods.loc[first.index, "start_weight_g"] = first["stanza"].map(weights["start_weight_g"])
    periods.loc[last.index, "end_weight_g"] = last["stanza"].map(weights["end_weight_g"])
    return periods


def _stanza_rows(study: Study, name: str) -> Rows:
    """Return the named predator's stanzas as given: by its table, its weights at age, or else its surveys."""
    predator = study.predators[name]
    if predator.stanzas:
        frame = read_by_sex(predator, predator.stanzas)
        label = predator.stanzas.label
        named = frame["predator"].dropna()
        if len(named) == len(frame) and name not in set(named):
            fix = f"Name the predator alike here and in the study file. {did_you_mean(name, named)}"
            raise InputError(Problem(label, "column predator", f"It has no row for {name}.", fix))
        return Rows(frame.drop(named.index[named != name]), label)
    if predator.weight_at_age:
        return Rows(yearly_stanzas(predator), size_table(predator.weight_at_age).label)
    surveyed = survey_stanzas(study, name)
    if surveyed is None:
        fix = "Add a stanzas table, or weight_at_age."
        raise InputError(Problem(*study.locate("predators", name), "It has no weights.", fix))
    return Rows(surveyed, study.label)


def _year_start(row: Any, starts: MonthDay) -> dt.date:
    """Return the first date of a stanza row's model year, which is the typical year if the row names none."""
    return starts.in_year(TYPICAL_YEAR if pd.isna(row.year) else int(row.year))


def _whole_year(row: Any, starts: MonthDay) -> tuple[dt.date, dt.date, dt.date]:
    """Return the first and last date of a row's model year, and the first again, in the form of `_span`."""
    start = _year_start(row, starts)
    return start, starts.in_year(start.year + 1) - dt.timedelta(1), start


def _span(row: Any, starts: MonthDay) -> tuple[dt.date, dt.date, dt.date]:
    """Return a stanza row's first date, its last date, and the first date of its model year.

    A fault raises a ValueError whose two arguments are what is wrong and how to mend it.
    """
    year_start = _year_start(row, starts)
    if pd.notna(row.start_date) and pd.notna(row.end_date):
        start, end = row.start_date.date(), row.end_date.date()
        if start.year == TYPICAL_YEAR:
            start = next_on(start.month, start.day, year_start)
        else:
            year_start = starts.in_year(model_year(start, starts))
        if end.year == TYPICAL_YEAR:
            end = next_on(end.month, end.day, start)
        days = (end - start).days + 1
    elif pd.notna(row.start_day) and pd.notna(row.end_day):
        start = year_start + dt.timedelta(row.start_day - 1)
        days = int(row.end_day - row.start_day) + 1
    else:
        raise ValueError(
            "Its first or last day is missing.", "Give start_date and end_date, or start_day and end_day."
        )
    if days < 1:
        raise ValueError("It ends before it starts.", "Check its dates.")
    if days > MAX_STANZA_DAYS:
        until = f", until {spell(row.end_date.date())}" if pd.notna(row.end_date) else ""
        what = f"It lasts {days:,} days{until}, and the limit is {MAX_STANZA_DAYS:,}."
        raise ValueError(what, "Check its dates, or split it.")
    if pd.notna(row.year) and row.year != year_start.year:
        what = f"Its year is {row.year}, but it starts in the model year {year_start.year}."
        raise ValueError(what, "Leave the year blank, or set year_starts.")
    return start, start + dt.timedelta(days - 1), year_start


def _shared_days_once(periods: pd.DataFrame) -> pd.DataFrame:
    """Return the periods, with each one that starts on its cohort's previous last day starting a day
    later.

    The day of a weighing that ends one stanza and starts the next is thus simulated once.
    """
    before = periods.sort_values("start_date").groupby("cohort").shift().sort_index()
    same_year = (periods["year_start"] == before["year_start"]) & (
        periods["age"].fillna(-1) == before["age"].fillna(-1)
    )
    shared = (periods["start_date"] == before["end_date"]) & (periods["days"] > 1) & (before["days"] > 1)
    shared = (shared & (same_year | (periods["start_weight_g"] == before["end_weight_g"]))).to_numpy(bool)
    start = periods["start_date"] + shared.astype("timedelta64[D]")
    return periods.assign(start_date=start, days=periods["days"] - shared, starts_a_day_late=shared)


def _days_held(periods: pd.DataFrame) -> int:
    """Return about how many days the periods' arrays hold, in which each is as long as the longest."""
    unsplit_days = periods["days"].where(periods["year"].isna(), 0)
    return int(periods["days"].clip(lower=unsplit_days.max()).sum())


def _split_by_year(periods: pd.DataFrame, starts: MonthDay) -> pd.DataFrame:
    """Return the periods, with each stanza of several years cut into a period for each model year.

    Each piece is a year older than the one before, and all keep the stanza's number, so they share one p.
    """
    long = (periods["days"] > _LONGEST_UNSPLIT_DAYS) & periods["year"].notna()
    if not long.any():
        return periods
    years = periods["end_date"].map(lambda end: model_year(end, starts)) - periods["year"] + 1
    whole = periods.loc[periods.index[long].repeat(years[long].astype(int))]
    later = whole.groupby(level=0).cumcount().to_numpy()
    whole = whole.reset_index(drop=True)
    first = _first_dates(whole["year"] + later, starts)
    following = _first_dates(whole["year"] + later + 1, starts)
    start = whole["start_date"].clip(first)
    end = whole["end_date"].clip(upper=following - np.timedelta64(1, "D"))
    pieces = whole.assign(
        year=whole["year"] + later,
        age=whole["age"] + later,
        year_start=first,
        start_date=start,
        end_date=end,
        days=(end - start).dt.days + 1,
        start_weight_g=whole["start_weight_g"].where(start == whole["start_date"]),
        **{target: whole[target].where(end == whole["end_date"]) for target in TARGETS},
    )
    return pd.concat([periods[~long], pieces[pieces["days"] > 0]], ignore_index=True)


def _first_dates(years: pd.Series, starts: MonthDay) -> pd.Series:
    """Return the date on which each of these model years begins."""
    return pd.to_datetime(pd.Series([starts.in_year(year) for year in years])).dt.as_unit("s")


def _refuse_twins(periods: pd.DataFrame, label: str) -> None:
    """Raise an InputError, citing the table `label`, if two periods share a KEY or a cohort's seasons
    overlap.

    Results are told apart by KEY, and days that a cohort lives twice would be counted twice.
    """
    problems = Problems()
    for twin in periods[periods.duplicated(KEY)].itertuples():
        what = f"'{twin.cohort}' already has a row for this year and season."
        problems.error(label, f"row {twin.row}", what, "Tell them apart in a season column, or delete one.")
    ordered = periods.drop_duplicates(KEY).sort_values("start_date")
    last_end = ordered.groupby(["cohort", "age", "year"], dropna=False)["end_date"].shift()
    for twin in ordered[ordered["start_date"] <= last_end].itertuples():
        what = f"It overlaps the previous season of '{twin.cohort}'; first and last days are both simulated."
        problems.error(label, f"row {twin.row}", what, "Start it on the day after that season ends.")
    problems.raise_errors()


def _in_order(periods: pd.DataFrame) -> pd.DataFrame:
    """Return the periods with the youngest, then the lightest, cohort first, whatever the file's order."""
    size_g = periods.groupby("cohort")["start_weight_g"].transform("median").fillna(np.inf)
    by_name = periods["sex"].notna()
    ordered = periods.assign(size_g=size_g.mask(by_name, 0)).sort_values(
        ["age", "size_g", "cohort", "start_date"]
    )
    return ordered.drop(columns="size_g").reset_index(drop=True)
