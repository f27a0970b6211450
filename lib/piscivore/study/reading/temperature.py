"""What a table of water temperatures means: what heading and values agree on, and what is left in doubt."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from piscivore.files.checked_tables import Table
from piscivore.files.checked_tables.frame import name_in
from piscivore.files.checked_tables.meaning import take_apart
from piscivore.files.limits import MAX_GAP_YEARS
from piscivore.files.problems import InputError, Problem, first_few
from piscivore.files.raw_cells.dates import stray_dates
from piscivore.files.raw_cells.first_look import dates_in
from piscivore.files.raw_cells.text import quoted
from piscivore.settings.temperature import WATER_C
from piscivore.study.reading import water_values
from piscivore.study.reading.answering import combined
from piscivore.study.reading.doubt import Doubt, GivenTable, Reading
from piscivore.study.reading.water_columns import (
    FILE,
    TemperatureRows,
    WaterColumns,
    names_a_place,
    says_site,
    says_temperature,
    statistic_in,
    words_in,
)
from piscivore.study.reading.water_values import Fault
from piscivore.study.site_temperatures import names_a_depth

Proposal = tuple[dict[str, Any], str]
"""Some settings of a table, and a clause that tells the user of them, which may be empty."""

_MOST_ANSWERS = 10
_MOST_POOLED_GROUPS = 6
_MOST_STATISTICS = 5
_NEARLY_COMPLETE_SHARE = 0.9
_SAME_WATER_C = 1.5
_LEAST_CORRELATION = 0.5  # sites of one region warm and cool together
_NEVER_WATER = (Fault.EMPTY, Fault.RANGE)
_DEPTH_UNITS = {"m": ("m", "meter", "meters", "metre", "metres"), "ft": ("ft", "feet", "foot")}
_LEAST_NUMBER_OF_A_DATE = 1000  # below a spreadsheet's serial days, and dates such as 20210501
_NUMBER_AND_MONTH = r"^(?:(\d\d?)[-/ ]([A-Za-z]{3,9})|([A-Za-z]{3,9})[-/ ](\d\d?))$"


def proposal(open_with: Callable[..., Table], with_sites: bool) -> tuple[dict[str, Any], list[str]]:
    """Return the table settings on which headings and values agree, and a clause that tells of each.

    `open_with` returns the user's table, as one of sites and depths, with the settings given as keywords.
    Without `with_sites`, as for the one water of a population, no column is proposed as the site.
    """
    layout: dict[str, Any] = {}
    clauses = []
    steps = [_proposed_date, _proposed_rows, _proposed_mean, _proposed_unit, _proposed_depth]
    if with_sites:
        steps.append(_proposed_site)
    try:
        columns = WaterColumns(open_with())
        for propose in steps:
            settings, clause = propose(columns)
            if settings:
                layout = combined(layout, settings)
                clauses.append(clause)
                columns = WaterColumns(open_with(**layout))
    except InputError:
        pass  # the study's check tells of a file in which no table can be made out
    return layout, [clause for clause in clauses if clause]


def _proposed_date(columns: WaterColumns) -> Proposal:
    """Return the setting that names the only column of dates, where no heading was known as the date's."""
    if {"date", "day"} & {*columns.taken, *columns.table.without} or len(columns.date_columns) != 1:
        return {}, ""
    return {"columns": {"date": columns.date_columns[0]}}, ""


def _proposed_rows(columns: WaterColumns) -> Proposal:
    """Return the settings that read only the temperatures, where each quantity has rows of its own."""
    if len(columns.temperature_rows) != 1:
        return {}, ""
    (rows,) = columns.temperature_rows
    return _settings_of(rows), f"the water's temperature is {_in_words(rows)}"


def _settings_of(rows: TemperatureRows) -> dict[str, Any]:
    """Return the table settings that read these rows alone."""
    settings: dict[str, Any] = {
        "where": {rows.label: [rows.name]},
        "columns": {"temperature_c": rows.heading},
    }
    if rows.unit:
        settings["units"] = {"temperature_c": rows.unit}
    return settings


def _in_words(rows: TemperatureRows) -> str:
    """Return where these rows have their numbers, as in "'Value' where 'Sensor' is 'Temp'"."""
    return f"{quoted(rows.heading)} where {quoted(rows.label)} is {quoted(rows.name)}"


def _proposed_mean(columns: WaterColumns) -> Proposal:
    """Return the settings that read the mean, where the columns are statistics of one series."""
    table, taken = columns.table, columns.temperature
    if "temperature_c" in table.columns or table.mean_of or not any(map(statistic_in, columns.unused)):
        return {}, ""
    means, lows, highs = (columns.with_statistic(name) for name in ("mean", "min", "max"))
    if taken is not None:
        return _mean_for_spot_reading(columns, means) if lows and highs else ({}, "")
    if any(statistic_in(heading) is None and names_a_place(heading) for heading in columns.candidates):
        return {}, ""
    if len(means) == 1 and not columns.is_warm_in_january(means[0]):
        mean = columns.numbers(means[0])
        is_between = all((columns.numbers(low) > mean).mean() < 0.05 for low in lows)
        is_between &= all((columns.numbers(high) < mean).mean() < 0.05 for high in highs)
        if is_between and all(map(statistic_in, columns.candidates)):
            return {"columns": {"temperature_c": means[0]}}, f"{quoted(means[0])} is the water's temperature"
    if not means and len(lows) == len(highs) == 1 and len(columns.candidates) == 2:
        clause = f"the water's temperature is midway between {quoted(lows[0])} and {quoted(highs[0])}"
        return {"mean_of": {"temperature_c": [*lows, *highs]}}, clause
    return {}, ""


def _mean_for_spot_reading(columns: WaterColumns, means: list[str]) -> Proposal:
    """Return the setting that reads a daily mean in place of the single reading that was taken beside it."""
    taken = columns.temperature
    if taken not in columns.cells or len(means) != 1 or not says_temperature(means[0]):
        return {}, ""
    assert taken is not None
    gap_c = (columns.numbers(taken) - columns.numbers(means[0])).abs().median()
    is_daily = pd.concat([columns.days, columns.numbers(means[0])], axis=1).duplicated().mean() < 0.5
    if statistic_in(taken) or not gap_c < _SAME_WATER_C or not is_daily:
        return {}, ""
    clause = f"the water's temperature is the daily mean, {quoted(means[0])}, and not {quoted(taken)}"
    return {"columns": {"temperature_c": means[0]}}, clause


def _proposed_unit(columns: WaterColumns) -> Proposal:
    """Return the setting of Fahrenheit, where no unit is shown and the numbers can only be in that."""
    headings = _temperature_headings(columns)
    if "temperature_c" in columns.table.units or not headings:
        return {}, ""
    numbers = pd.concat([columns.numbers(heading) for heading in headings])
    is_named = columns.temperature is not None or all(map(names_a_place, headings))
    if not is_named or any(take_apart(heading).unit for heading in headings):
        return {}, ""
    if water_values.fits_fahrenheit(numbers) and not water_values.fits_celsius(numbers):
        clause = f"the temperatures, {numbers.min():g} to {numbers.max():g}, are in Fahrenheit"
        return {"units": {"temperature_c": "F"}}, clause
    return {}, ""


def _proposed_depth(columns: WaterColumns) -> Proposal:
    """Return the settings that read a label as the depth, where its heading and its numbers say so."""
    if "depth_m" in (*columns.taken, *columns.table.without):
        return {}, ""
    for label in columns.labels:
        if "depth" in label.lower() and water_values.could_be_depths(columns.numbers(label)):
            units = [unit for unit, words in _DEPTH_UNITS.items() if words_in(label).intersection(words)]
            settings = {"columns": {"depth_m": label}} | ({"units": {"depth_m": units[0]}} if units else {})
            return settings, f"{quoted(label)} is the depth"
    return {}, ""


def _proposed_site(columns: WaterColumns) -> Proposal:
    """Return the setting that reads a label as the site, where its heading says so or it is the file."""
    if columns.temperature is None or "site" in (*columns.taken, *columns.table.without):
        return {}, ""
    for label in columns.labels:
        if label == FILE:
            return {"columns": {"site": FILE}}, "each file is a site, since their days overlap"
        if says_site(label):
            return {"columns": {"site": label}}, f"each value of {quoted(label)} is a site"
    return {}, ""


def lone_column(table: Table) -> str | None:
    """Return the heading of a wide table's only series, if its values leave no doubt that it is water."""
    try:
        columns = WaterColumns(table)
    except InputError:
        return None
    if columns.is_wide and len(columns.read_as_sites) == 1 and not _why_not_sites(columns):
        return columns.read_as_sites[0]
    return None


def doubts(given: GivenTable) -> Iterator[Doubt]:
    """Yield what the table's headings and values leave in doubt.

    Raises InputError if the file holds nothing that could be the water's temperature.
    """
    try:
        columns = WaterColumns(given.table)
    except InputError:
        return  # reading the table tells of this
    if not columns.is_sample:
        yield from _doubts_of(given, columns)
    elif next(_doubts_of(given, columns), None):
        # The answers to a question must cover all the columns.
        yield from _doubts_of(given, WaterColumns(given.table, every_column=True))


def _doubts_of(given: GivenTable, columns: WaterColumns) -> Iterator[Doubt]:
    """Yield what these columns of the table leave in doubt."""
    if columns.cells.empty:
        return
    about_dates = list(_date_doubts(given, columns))
    yield from about_dates
    if about_dates or not {"date", "day"} & set(columns.taken):
        return  # the other witnesses need each reading's day
    if columns.temperature_rows:
        offered = columns.temperature_rows[:_MOST_ANSWERS]
        readings = tuple(given.reading(_in_words(rows), **_settings_of(rows)) for rows in offered)
        yield Doubt("each quantity has rows of its own. Which is the water's temperature?", readings)
        return
    if columns.is_wide and _has_wrong_year(columns):
        return  # reading the table tells of this, and it comes before any question about the sites
    if columns.temperature is None:
        about_column = list(_unknown_column_doubts(given, columns))
    else:
        about_column = list(_taken_column_doubts(given, columns))
    yield from about_column
    if not any(doubt.readings for doubt in about_column):
        yield from _unit_doubts(given, columns)
        yield from _label_doubts(given, columns)


def _has_wrong_year(columns: WaterColumns) -> bool:
    """Return whether a date is far from the others, or shows a year and cannot be read as others can."""
    if columns.taken.get("date") not in columns.cells:
        return False
    written = columns.cells[columns.taken["date"]]
    days = dates_in(written).to_numpy("datetime64[D]")
    is_unread = pd.isna(days)
    is_mistyped = is_unread & written.str.contains(r"\b\d{4}\b").to_numpy()
    return bool(stray_dates(days, MAX_GAP_YEARS).any() or (is_mistyped.any() and not is_unread.all()))


def _is_one_series(given: GivenTable) -> bool:
    """Return whether the table is the water of a population, which has no sites or depths."""
    return given.setting[-1] == "readings"


def _temperature_headings(columns: WaterColumns) -> list[str]:
    """Return the headings of the file's columns that are read as temperatures."""
    if columns.table.mean_of.get("temperature_c"):
        headings = columns.table.mean_of["temperature_c"]
    elif columns.temperature is not None:
        headings = [columns.temperature]
    else:
        headings = columns.read_as_sites if columns.is_wide else []
    return [heading for heading in headings if heading in columns.cells]


def _listed(headings: list[str]) -> str:
    """Return the first few of some headings, each in quotation marks."""
    return first_few([quoted(heading) for heading in headings])


def _date_doubts(given: GivenTable, columns: WaterColumns) -> Iterator[Doubt]:
    """Yield a doubt if the column of dates is not known, or its dates may fold many years into one."""
    heading = columns.taken.get("date")
    if "day" in columns.taken or "date" in given.table.without:
        return
    is_unknown = heading is None or columns.days.nunique() <= 1 < len(columns.cells)
    if heading is not None and heading in columns.cells and columns.holds_numbers(heading):
        is_unknown |= bool((columns.numbers(heading) < _LEAST_NUMBER_OF_A_DATE).any())
    if is_unknown and columns.date_columns and "date" not in given.table.columns:
        dated = list(columns.date_columns)
        if heading and columns.days.notna().any():
            dated.append(heading)
        readings = [given.reading(quoted(name), columns={"date": name}) for name in dated]
        yield Doubt("which column holds the date of each reading?", tuple(readings))
    elif heading in columns.cells and given.table.date_order is None:
        written = columns.cells[heading].drop_duplicates()
        if written.str.len().max() > len("13-September"):
            return
        parts = written.str.extract(_NUMBER_AND_MONTH).dropna(how="all")
        if parts.empty or not water_values.may_be_years(
            parts[0].fillna(parts[3]).astype(int), parts[1].fillna(parts[2])
        ):
            return
        as_year, as_day = ("ym", "dmy") if parts[0].notna().any() else ("my", "mdy")
        yield Doubt(
            f"is the number in a date such as {quoted(written[parts.index[0]])} a year or a day?",
            (
                given.reading("a year, with a reading for each month", date_order=as_year),
                given.reading("a day, in one typical year", date_order=as_day),
            ),
        )


def _as_temperature(given: GivenTable, columns: WaterColumns, heading: str) -> Reading:
    """Return the reading that takes one column for the temperature, in words that show its range."""
    numbers = columns.numbers(heading)
    words = f"{quoted(heading)} ({numbers.min():.3g} to {numbers.max():.3g})"
    return given.reading(words, columns={"temperature_c": heading})


def _taken_column_doubts(given: GivenTable, columns: WaterColumns) -> Iterator[Doubt]:
    """Yield a doubt if the values of the column that is read as the temperature do not look like it."""
    heading = columns.temperature
    if heading is None or heading not in columns.cells or columns.days.isna().all():
        return
    fault = columns.fault(heading)
    is_plain_fault = fault in (Fault.AIR, Fault.ROUGH)
    if "temperature_c" in given.table.columns or given.table.mean_of:
        if fault and is_plain_fault:
            yield Doubt(f"{quoted(heading)} is read as the water's temperature, but it {fault.value}.", ())
        return
    if fault:
        why = fault.value
        rivals = columns.candidates
    elif columns.is_warm_in_january(heading):
        why = "is highest in the northern winter"
        rivals = [name for name in columns.candidates if not columns.is_warm_in_january(name)]
    elif rivals := columns.smoother_than(heading):
        why = f"follows {quoted(rivals[0])} roughly, as the air or a daily maximum follows the water"
    else:
        return
    # A tank or a spring may be as steady as its heading says, and the reader tells of impossible numbers.
    if (
        not rivals
        and not is_plain_fault
        and (not fault or fault in _NEVER_WATER or says_temperature(heading))
    ):
        return
    offered = rivals[:_MOST_ANSWERS] + ([] if fault in _NEVER_WATER else [heading])
    yield Doubt(
        f"{quoted(heading)} {why}. Which column is the water's temperature?",
        tuple(_as_temperature(given, columns, name) for name in offered),
    )


def _unlike_the_rest(columns: WaterColumns) -> dict[str, str]:
    """Return, by heading, why each of a wide table's columns may not be the temperature of a site."""
    odd = {}
    headings = columns.read_as_sites
    for heading in headings:
        fault = columns.fault(heading)
        is_steady_place = fault in (Fault.CONSTANT, Fault.FLICKER, Fault.COUNTER) and names_a_place(heading)
        if heading in columns.labels:
            odd[heading] = "labels the rows"
        elif fault and fault != Fault.EMPTY and not is_steady_place:
            odd[heading] = fault.value
    plausible = set(headings) - set(odd)
    sound = [heading for heading in columns.candidates if heading in plausible]
    for heading in sound[1:]:
        if names_a_place(heading):
            continue
        if water_values.correlation(columns.numbers(sound[0]), columns.numbers(heading)) < _LEAST_CORRELATION:
            odd[heading] = f"does not warm and cool with {quoted(sound[0])}"
    return odd


def _why_not_sites(columns: WaterColumns) -> str:
    """Return what speaks against reading each column of a wide table as a site, or '' if nothing does."""
    headings = columns.read_as_sites
    if columns.table.relabel.get("site") or (headings and all(map(names_a_depth, headings))):
        return ""
    if not headings:
        return "no column is headed as the water's temperature"
    if odd := _unlike_the_rest(columns):
        heading = next(iter(odd))
        return f"{quoted(heading)} {odd[heading]}"
    if statistics := [name for name in headings if statistic_in(name) and not names_a_place(name)]:
        return f"{quoted(statistics[0])} is headed as a statistic"
    if 2 * sum(map(names_a_place, headings)) >= len(headings):
        return ""
    if len(headings) == 1:
        is_sure = not columns.labels and not columns.is_warm_in_january(headings[0])
        return "" if is_sure else f"{quoted(headings[0])} is not headed as a temperature"
    numbers = pd.DataFrame({heading: columns.numbers(heading) for heading in headings})
    are_few = len(headings) <= _MOST_STATISTICS
    if are_few and (water_values.never_cross(numbers) or water_values.has_twins(numbers)):
        return f"{_listed(headings)} move together as the statistics of one series do"
    return ""


def _are_capture_sites(given: GivenTable, headings: list[str]) -> bool:
    """Return whether tagged fish were caught at sites of which these headings are the names."""
    if given.setting[0] != "tagged" or given.study.tagged is None:
        return False
    try:
        sites = given.study.tagged.captures.read()["site"].dropna().unique()
    except InputError:
        return False
    return not set(map(name_in, headings)).isdisjoint(map(name_in, sites))


def _unknown_column_doubts(given: GivenTable, columns: WaterColumns) -> Iterator[Doubt]:
    """Yield a doubt if no one column is the temperature, unless the columns are plainly sites or depths.

    Raises InputError if no column could be the temperature.
    """
    headings = columns.read_as_sites
    if not columns.is_wide:
        why = "no column is headed as the water's temperature"
    elif _are_capture_sites(given, headings):
        return
    else:
        why = _why_not_sites(columns)
    if not why and not _is_one_series(given):
        return
    unlikely = (*_NEVER_WATER, Fault.CONSTANT, Fault.COUNTER)
    possible = columns.candidates or [
        name for name in columns.measures if columns.fault(name) not in unlikely
    ]
    if not why:
        possible = _complete_first({name: columns.numbers(name).count() for name in possible or headings})
    if not possible:
        if columns.measures:
            raise _no_temperature(given, columns)
        return
    odd = _unlike_the_rest(columns) if columns.is_wide else {}
    sites = [heading for heading in headings if heading in possible and heading not in odd]
    readings = [_as_temperature(given, columns, heading) for heading in possible[:_MOST_ANSWERS]]
    if len(sites) > 1:
        mean = given.reading(f"the mean of {_listed(sites)}", mean_of={"temperature_c": sites})
        readings.append(mean)
    if columns.is_wide and not _is_one_series(given):
        if len(sites) > 1:
            place = len(readings) if any(map(statistic_in, sites)) else 0
            readings.insert(place, _as_sites(given, sites, headings))
        steady = [name for name in headings if columns.fault(name) not in _NEVER_WATER]
        steady = [name for name in steady if name not in columns.labels]
        if len(steady) > max(len(sites), 1):
            readings.append(_as_sites(given, steady, headings))
    if why:
        yield Doubt(f"{why}. Which column should be read?", tuple(readings))
    else:
        text = f"{len(headings)} columns hold temperatures. Which do the fish live in?"
        yield Doubt(text, tuple(readings), is_choice=True)


def _as_sites(given: GivenTable, sites: list[str], headings: list[str]) -> Reading:
    """Return the reading that names each of these columns as a site, and ignores the other `headings`."""
    settings: dict[str, Any] = {"relabel": {"site": {name_in(site): name_in(site) for site in sites}}}
    if others := [heading for heading in headings if heading not in sites]:
        settings["ignore"] = others
    return given.reading(f"each of {_listed(sites)}, as a site", **settings)


def _no_temperature(given: GivenTable, columns: WaterColumns) -> InputError:
    """Return the error for a file of which no column could be the water's temperature."""
    faults = {heading: columns.fault(heading) for heading in columns.measures}
    reasons = [f"{quoted(heading)} {fault.value}" for heading, fault in faults.items() if fault]
    what = f"It holds no water temperature: {'; '.join(reasons[:_MOST_STATISTICS])}."
    fix = "Give a file that has it, or name its column with the setting `columns: {temperature_c: ...}`."
    return InputError(Problem(given.table.label, "", what, fix))


def _unit_doubts(given: GivenTable, columns: WaterColumns) -> Iterator[Doubt]:
    """Yield a doubt if the temperatures look like Fahrenheit and are read as Celsius, or the reverse."""
    for heading in _temperature_headings(columns):
        numbers = columns.numbers(heading)
        shown = take_apart(heading).unit
        unit = given.table.units.get("temperature_c") or (shown.symbol if shown else "C")
        as_f = given.reading("Fahrenheit", units={"temperature_c": "F"})
        as_c = given.reading("Celsius", units={"temperature_c": "C"})
        is_read_as_f = bool(re.search("f", unit, re.IGNORECASE))
        if is_read_as_f and numbers.median() < water_values.FREEZING_F - 2:
            readings: tuple[Reading, ...] = (as_c,)
        elif not is_read_as_f and water_values.fits_fahrenheit(numbers):
            readings = (as_f, as_c) if numbers.max() <= WATER_C[1] else (as_f,)
        else:
            continue
        runs = f"{quoted(heading)} runs from {numbers.min():g} to {numbers.max():g}"
        if "temperature_c" in given.table.units:
            yield Doubt(f"{runs}, which is unlikely for water in degrees {unit}.", ())
        else:
            units = " or in ".join(reading.words for reading in readings)
            yield Doubt(f"{runs}. Is that in {units}?", readings)
        return


def _label_doubts(given: GivenTable, columns: WaterColumns) -> Iterator[Doubt]:
    """Yield a doubt if series that a column tells apart would be averaged or joined into one."""
    site = columns.taken.get("site")
    if _is_one_series(given) and given.study.predators and site in columns.cells:
        assert site is not None
        is_chosen = site in given.table.where
        if not is_chosen and columns.cells[site].nunique() > 1:
            yield replace(_which_water(given, columns, site), is_choice=True)
            return
    for label in columns.labels:
        has_site = site is not None or columns.is_wide
        is_depth = "depth_m" not in columns.taken and columns.looks_like_depth(label)
        if has_site and not is_depth:
            yield _pooling(given, columns, label)
        elif _is_one_series(given):
            yield _which_water(given, columns, label)
        else:
            yield _site_or_depth(given, columns, label)


def _complete_first(readings: dict[str, int]) -> list[str]:
    """Return the names of some series, given how many readings each has.

    Those that are nearly complete come first, in the file's order, and then the others from the fullest.
    """
    nearly_all = _NEARLY_COMPLETE_SHARE * max(readings.values(), default=0)
    return sorted(readings, key=lambda name: -min(readings[name], nearly_all))


def _each_alone(given: GivenTable, columns: WaterColumns, label: str, most: int) -> list[Reading]:
    """Return a reading for each of a label's largest groups, among them the coldest and the warmest."""
    labels = columns.cells[label]
    values = _complete_first(
        columns.days.groupby(labels, sort=False).nunique().drop("", errors="ignore").to_dict()
    )
    if len(values) > most and columns.temperature in columns.cells:
        assert columns.temperature is not None
        means = columns.numbers(columns.temperature).groupby(labels).mean()[values].dropna()
        extremes = [means.idxmin(), means.idxmax()]
        values = [value for value in values if value not in extremes][: most - 2] + extremes
    return [given.reading(f"only {quoted(value)}", where={label: [value]}) for value in values[:most]]


def _averaged(given: GivenTable, columns: WaterColumns, label: str) -> Reading:
    """Return the reading by which a user says that a label's groups are meant to be averaged."""
    return given.reading("the mean of them all", ignore=columns.alike_to(label))


def _counted(columns: WaterColumns, label: str) -> str:
    """Return a label's groups in words, as in "3 values of 'lake'" or "2 files"."""
    groups = columns.cells[label].nunique()
    return f"{groups:,} files" if label == FILE else f"{groups:,} values of {quoted(label)}"


def _pooling(given: GivenTable, columns: WaterColumns, label: str) -> Doubt:
    """Return the doubt about a label whose groups lie within one site, so that their mean may be meant."""
    return Doubt(
        f"the readings of {_counted(columns, label)} are averaged.",
        tuple(_each_alone(given, columns, label, _MOST_POOLED_GROUPS)),
        pooled=_averaged(given, columns, label),
    )


def _which_water(given: GivenTable, columns: WaterColumns, label: str) -> Doubt:
    """Return the question of which of a label's groups is the water that a population lives in."""
    text = f"there are readings for {_counted(columns, label)}. Which do the fish live in?"
    if columns.cells[label].nunique() > _MOST_ANSWERS:
        text += " Any that is not listed can be named in the same way."
    readings = _each_alone(given, columns, label, _MOST_ANSWERS)
    return Doubt(text, (*readings, _averaged(given, columns, label)))


def _site_or_depth(given: GivenTable, columns: WaterColumns, label: str) -> Doubt:
    """Return the question of whether a label's groups are sites, depths, or parts of one series."""
    readings = []
    if "site" not in columns.taken:
        readings.append(given.reading("sites", columns={"site": label}))
    is_numeric = columns.holds_numbers(label) and water_values.could_be_depths(columns.numbers(label))
    if is_numeric and "depth_m" not in columns.taken:
        depths = [
            given.reading(f"depths in {name}", columns={"depth_m": label}, units={"depth_m": unit})
            for name, unit in (("metres", "m"), ("feet", "ft"))
        ]
        readings = depths + readings if columns.looks_like_depth(label) else readings + depths
    elif columns.cells[label].nunique() <= _MOST_STATISTICS:
        readings += _each_alone(given, columns, label, _MOST_STATISTICS)  # they may be different quantities
    readings.append(_averaged(given, columns, label))
    return Doubt(f"there are readings for {_counted(columns, label)}. What are these?", tuple(readings))
