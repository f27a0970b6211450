"""Turn the downloads of USGS and the Water Quality Portal into plain tables of water temperature.

Three layouts are known: USGS's Water Data CSV and the Portal's results, which have a row for each value of
any parameter, and USGS's tab-separated (RDB) files, which have a column for each series. Each is first made
a list of `_Result`s, and one set of rules then chooses among those.
"""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

from piscivore.files.problems import InputError, Problems, first_few
from piscivore.files.raw_cells.numbers import as_number
from piscivore.files.raw_cells.text import (
    Cell,
    Sheet,
    as_text,
    header_key,
    is_missing,
    name_rows,
    quoted,
    refusal,
    tidy_name,
)

if TYPE_CHECKING:  # that package imports this module
    from piscivore.files.checked_tables.spec import TableSettings, TableSpec

_TEMPERATURE = "water temperature"
_OXYGEN = "dissolved oxygen"
_MEAN = "mean"  # a single reading counts as one too
_MAXIMUM = "maximum"
_MINIMUM = "minimum"
_MIDRANGE = "mean of the maximum and the minimum"

# USGS's parameter codes, each with what it measures and its unit. The last few only serve messages.
_PARAMETERS = {
    "00010": (_TEMPERATURE, "degC"),
    "00011": (_TEMPERATURE, "degF"),
    "00300": (_OXYGEN, "mg/l"),
    "00020": ("air temperature", ""),
    "00021": ("air temperature", ""),
    "00060": ("discharge", ""),
    "00065": ("gage height", ""),
    "00095": ("specific conductance", ""),
    "00400": ("pH", ""),
}
# The Portal's characteristics, as `header_key` gives them.
_CHARACTERISTICS = {
    "temperature_water": _TEMPERATURE,
    "temperature_water_deg_f": _TEMPERATURE,
    "dissolved_oxygen_do": _OXYGEN,
    "oxygen": _OXYGEN,
}
# USGS's statistic codes (00011 is an instantaneous value), and the Portal's words.
_STATISTICS = {
    **dict.fromkeys(["", "00000", "00003", "00011", "mean", "daily mean"], _MEAN),
    **dict.fromkeys(["00001", "maximum", "daily maximum"], _MAXIMUM),
    **dict.fromkeys(["00002", "minimum", "daily minimum"], _MINIMUM),
    "00008": "median",
}
_CELSIUS = ("degc", "deg_c", "c")
_FAHRENHEIT = ("degf", "deg_f", "f")
_MG_PER_L = ("mg_l", "ppm")
_METRES_IN = {"m": 1.0, "meters": 1.0, "cm": 0.01, "ft": 0.3048, "feet": 0.3048, "in": 0.0254}
_CODE_DIGITS = 5

_WATER_DATA_HEADINGS = frozenset({"parameter_code", "time", "value"})
_RDB_DATES = ("datetime", "date")
_RDB_SERIES = re.compile(r".*?_(?P<parameter>\d{5})(?:_(?P<statistic>\d{5}))?")


@dataclass(frozen=True)
class _PortalHeadings:
    """This holds the headings of one version of the Portal's results.

    `depths` has pairs of a depth and its unit: the result's own, and then that of the whole sample.
    """

    site: str
    date: str
    characteristic: str
    value: str
    unit: str
    statistic: str
    status: str
    activity: str
    medium: str
    submedium: str
    depths: tuple[tuple[str, str], ...]


_PORTAL_VERSIONS = (
    _PortalHeadings(
        site="MonitoringLocationIdentifier",
        date="ActivityStartDate",
        characteristic="CharacteristicName",
        value="ResultMeasureValue",
        unit="ResultMeasure/MeasureUnitCode",
        statistic="StatisticalBaseCode",
        status="ResultStatusIdentifier",
        activity="ActivityTypeCode",
        medium="ActivityMediaName",
        submedium="ActivityMediaSubdivisionName",
        depths=(
            ("ResultDepthHeightMeasure/MeasureValue", "ResultDepthHeightMeasure/MeasureUnitCode"),
            ("ActivityDepthHeightMeasure/MeasureValue", "ActivityDepthHeightMeasure/MeasureUnitCode"),
        ),
    ),
    _PortalHeadings(
        site="Location_Identifier",
        date="Activity_StartDate",
        characteristic="Result_Characteristic",
        value="Result_Measure",
        unit="Result_MeasureUnit",
        statistic="Result_StatisticalBase",
        status="Result_MeasureStatusIdentifier",
        activity="Activity_TypeCode",
        medium="Activity_Media",
        submedium="Activity_MediaSubdivisionName",
        depths=(
            ("ResultDepthHeight_Measure", "ResultDepthHeight_MeasureUnit"),
            ("Activity_DepthHeightMeasure", "Activity_DepthHeightMeasureUnit"),
        ),
    ),
)
_SITE_HEADINGS = ("monitoring_location_id", "site_no", *(version.site for version in _PORTAL_VERSIONS))

_number = lru_cache(maxsize=4096)(as_number)  # readings repeat, and parsing is slow


class _Occasion(NamedTuple):
    """This says where and when a value was measured. The date may have a time; the depth may be blank."""

    site: str
    date: str
    depth_m: Cell = ""


class _Result(NamedTuple):
    """This is one value in an agency's file, at a row's `position` in the sheet, counted from 0.

    `quantity` is `_TEMPERATURE`, `_OXYGEN`, or words for anything else. `series` names the sensor's record.
    """

    position: int
    occasion: _Occasion
    quantity: str
    statistic: str
    value: float
    unit: str
    series: str = ""


def is_agency_header(headings: Iterable[str]) -> bool:
    """Return whether these are the headings of a download from USGS or the Water Quality Portal."""
    keys = set(map(header_key, headings))
    return keys >= _WATER_DATA_HEADINGS or _is_rdb(keys) or _portal_version(keys) is not None


def as_plain_sheet(sheet: Sheet, spec: TableSpec, layout: TableSettings, problems: Problems) -> Sheet:
    """Return an agency's download as a plain table of water temperatures, and any other sheet as it is.

    The columns are `date` and `temperature_c`; `site`, `depth_m`, `oxygen_mg_l` and `series` where the file
    has them; and those of the file that the settings name. Rows keep their numbers. What is left out or
    averaged gets a warning. A sheet whose settings name its temperatures is left as it is.

    Raises InputError if the download holds no water temperature.
    """
    our_names = {column.name for column in spec.columns}
    is_named = "temperature_c" in layout.columns or "temperature_c" in layout.mean_of
    if is_named or not our_names >= {"date", "temperature_c"} or not sheet.rows:
        return sheet
    if not is_agency_header(sheet.header) or _is_plain_rdb(sheet, layout):
        return sheet
    selected = _selected(sheet, layout)
    results = _results_in(selected, layout, problems)

    temperatures = [result for result in results if result.quantity == _TEMPERATURE]
    if not temperatures:
        raise _no_temperature(sheet.label, results)
    if "temperature_c" not in layout.units:
        temperatures = [_in_celsius(result, selected) for result in temperatures]
    temperatures = _best_statistics(temperatures, selected, problems)

    oxygen = []
    if "oxygen_mg_l" in our_names:
        occasions = {result.occasion for result in temperatures}
        oxygen = [result for result in results if result.quantity == _OXYGEN and result.occasion in occasions]
    _warn_of_other_rows(results, oxygen, selected, problems)
    return _plain_sheet(temperatures, _best_statistics(oxygen, selected, problems), selected, layout)


def _is_rdb(keys: Collection[str]) -> bool:
    """Return whether the keys of a file's headings are those of USGS's tab-separated series."""
    return "agency_cd" in keys and any(date in keys for date in _RDB_DATES)


def _portal_version(keys: Collection[str]) -> _PortalHeadings | None:
    """Return the version of the Portal's results that the keys of a file's headings show, or None."""
    for version in _PORTAL_VERSIONS:
        if all(header_key(name) in keys for name in (version.date, version.characteristic, version.value)):
            return version
    return None


def _texts(sheet: Sheet, *headings: str) -> list[str]:
    """Return as text the column with the first of these headings that the sheet has, or else blanks.

    NA and its like, which R writes, are blank too.
    """
    keys = list(map(header_key, sheet.header))
    for key in map(header_key, headings):
        if key in keys:
            cells = sheet.columns[keys.index(key)]
            texts = {cell: "" if is_missing(cell) else as_text(cell) for cell in set(cells)}
            return [texts[cell] for cell in cells]
    return [""] * len(sheet.rows)


def _selected(sheet: Sheet, layout: TableSettings) -> Sheet:
    """Return the rows that the setting `where` asks for by site, or by the file's own headings.

    They are chosen before any are averaged. A choice that fits no row is left for the table to report.
    """
    for name, wanted in layout.where.items():
        heading = layout.columns.get(name, name)
        texts = _texts(sheet, *_SITE_HEADINGS) if heading == "site" else _texts(sheet, heading)
        names = set(map(tidy_name, wanted))
        numbers = [number for number in map(_number, wanted) if not math.isnan(number)]
        fitting = {text for text in set(texts) if tidy_name(text) in names or _number(text) in numbers}
        if fitting:
            sheet = sheet.keep([position for position, text in enumerate(texts) if text in fitting])
    return sheet


def _results_in(sheet: Sheet, layout: TableSettings, problems: Problems) -> list[_Result]:
    """Return the values in an agency's sheet, whichever of the three layouts it has."""
    keys = set(map(header_key, sheet.header))
    version = _portal_version(keys)
    if version:
        results = list(_portal_results(sheet, version))
        _warn_of_missing_depths(sheet, results, problems)
        return results
    if keys >= _WATER_DATA_HEADINGS:
        _warn_of_utc(sheet, problems)
        return list(_water_data_results(sheet))
    results = list(_rdb_results(sheet, layout))
    _refuse_rival_series(sheet, results)
    return results


@lru_cache
def _code(text: str) -> str:
    """Return a code of USGS's with the leading zeros that a spreadsheet drops, and other text tidied."""
    return text.zfill(_CODE_DIGITS) if text.isdigit() else tidy_name(text)


@lru_cache
def _statistic(text: str) -> str:
    """Return the name of the statistic that a code of USGS's, or the Portal's words, stand for."""
    return _STATISTICS.get(_code(text), f"statistic {text}")


@lru_cache
def _parameter(text: str) -> tuple[str, str]:
    """Return the quantity and the unit that a parameter code of USGS's stands for."""
    return _PARAMETERS.get(_code(text), (f"parameter {_code(text)}", ""))


def _unless_blank(quantity: str, value: float) -> str:
    """Return the quantity, or words that set it aside if it is one of ours and its value is no number."""
    if math.isnan(value) and quantity in (_TEMPERATURE, _OXYGEN):
        return f"{quantity} without a number"
    return quantity


def _water_data_results(sheet: Sheet) -> Iterator[_Result]:
    """Yield a result for each row of a Water Data CSV, daily or continuous."""
    headings = (
        "monitoring_location_id", "time", "parameter_code", "statistic_id", "value", "unit_of_measure",
        "time_series_id",
    )  # fmt: skip
    rows = zip(*(_texts(sheet, heading) for heading in headings), strict=True)
    for position, (site, time, parameter, statistic, text, unit, series) in enumerate(rows):
        quantity, usual_unit = _parameter(parameter)
        value = _number(text)
        quantity = _unless_blank(quantity, value)
        occasion = _Occasion(site, time)
        yield _Result(position, occasion, quantity, _statistic(statistic), value, unit or usual_unit, series)


def _warn_of_utc(sheet: Sheet, problems: Problems) -> None:
    """Warn if a Water Data CSV has times in UTC, since its days are then not the local ones."""
    if _texts(sheet, "time")[0].endswith(("+00:00", "Z")):
        what = "The times are in UTC, so each day's mean runs from midnight UTC, and not from local midnight."
        problems.warn(sheet.label, "column 'time'", what, "USGS's daily values avoid this.")


def _rdb_results(sheet: Sheet, layout: TableSettings) -> Iterator[_Result]:
    """Yield a result for each filled cell of each series in an RDB file, but for those under `ignore`."""
    ignored = set(map(header_key, layout.ignore))
    occasions = list(map(_Occasion, _texts(sheet, "site_no"), _texts(sheet, *_RDB_DATES)))
    for heading, cells in zip(sheet.header, sheet.columns, strict=True):
        codes = _RDB_SERIES.fullmatch(heading)
        if codes is None or header_key(heading) in ignored:
            continue
        quantity, unit = _parameter(codes["parameter"])
        statistic = _statistic(codes["statistic"] or "")
        for position, cell in enumerate(cells):
            if cell != "":
                value = _number(cell)
                measured = _unless_blank(quantity, value)
                yield _Result(position, occasions[position], measured, statistic, value, unit, heading)


def _is_plain_rdb(sheet: Sheet, layout: TableSettings) -> bool:
    """Return whether a sheet is an RDB file that can be read as it stands.

    That is so if one column has every site's mean temperature, if no series is coded, or if its owner has
    headed a column of temperatures in words. All rows count, so that `where` never changes the headings.
    """
    if not _is_rdb(set(map(header_key, sheet.header))):
        return False
    results = list(_rdb_results(sheet, layout))
    if not results or any("temp" in heading.lower() for heading in sheet.header):
        return True
    sites = set()
    sites_by_series = defaultdict(set)
    for result in results:
        if result.quantity == _TEMPERATURE:
            sites.add(result.occasion.site)
            if result.statistic == _MEAN:
                sites_by_series[result.series].add(result.occasion.site)
    return sites in sites_by_series.values()


def _refuse_rival_series(sheet: Sheet, results: list[_Result]) -> None:
    """Raise InputError if a row of an RDB file has the same statistic of temperature from two sensors."""
    first_series: dict[tuple[int, str], str] = {}
    for result in results:
        if result.quantity != _TEMPERATURE:
            continue
        first = first_series.setdefault((result.position, result.statistic), result.series)
        if first != result.series:
            what = (
                f"Site {quoted(result.occasion.site)} has two series of water temperature, "
                f"{quoted(first)} and {quoted(result.series)}."
            )
            fix = "The notes above its header describe each. Name the unwanted columns under `ignore`."
            raise refusal(sheet.label, what, fix, name_rows([sheet.rows[result.position]]))


def _portal_results(sheet: Sheet, version: _PortalHeadings) -> Iterator[_Result]:
    """Yield a result for each row of the Water Quality Portal's results."""
    headings = (version.site, version.date, version.characteristic, version.statistic, version.value)
    rows = zip(*(_texts(sheet, heading) for heading in (*headings, version.unit)), strict=True)
    objections = _portal_objections(sheet, version)
    depths = [(_texts(sheet, depth), _texts(sheet, unit)) for depth, unit in version.depths]
    for position, (site, date, characteristic, statistic, text, unit) in enumerate(rows):
        value = _number(text)
        quantity = _CHARACTERISTICS.get(header_key(characteristic), quoted(characteristic))
        quantity = _unless_blank(quantity, value)
        if quantity == _OXYGEN and header_key(unit) not in _MG_PER_L:
            quantity = f"{_OXYGEN} in {quoted(unit)}"
        if quantity in (_TEMPERATURE, _OXYGEN) and objections[position]:
            quantity = f"{quantity} marked {quoted(objections[position])}"
        depth_m = _depth_m(depths, position, sheet) if quantity in (_TEMPERATURE, _OXYGEN) else ""
        yield _Result(position, _Occasion(site, date, depth_m), quantity, _statistic(statistic), value, unit)


def _portal_objections(sheet: Sheet, version: _PortalHeadings) -> list[str]:
    """Return for each row the Portal's words that show it is no sound reading of open water, or a blank."""

    def objection(status: str, activity: str, medium: str, submedium: str) -> str:
        """Return whichever of a row's four labels tells against it, or a blank."""
        if status.lower() == "rejected":
            return status
        if activity.lower().startswith("quality control") and "replicate" not in activity.lower():
            return activity
        if medium.lower() not in ("", "water"):
            return medium
        if submedium.lower() in ("groundwater", "ground water"):
            return submedium
        return ""

    headings = (version.status, version.activity, version.medium, version.submedium)
    return list(map(objection, *(_texts(sheet, heading) for heading in headings)))


def _depth_m(depths: list[tuple[list[str], list[str]]], position: int, sheet: Sheet) -> Cell:
    """Return a row's depth in metres from the first of the pairs of columns (depth, unit) that has one.

    It is blank if none has. Raises InputError for a depth that is no number or has no known unit.
    """
    for texts, units in depths:
        if not texts[position]:
            continue
        depth_m = _number(texts[position]) * _METRES_IN.get(header_key(units[position]), math.nan)
        if math.isnan(depth_m):
            what = f"The depth {quoted(texts[position])}, in {quoted(units[position])}, cannot be read."
            fix = "Give it as a number, with the unit m, cm, ft or in."
            raise refusal(sheet.label, what, fix, name_rows([sheet.rows[position]]))
        return round(depth_m, 4)
    return ""


def _warn_of_missing_depths(sheet: Sheet, results: list[_Result], problems: Problems) -> None:
    """Warn where a site has several temperatures on one day and no depth, since they may be a profile.

    The Portal's narrow results lack the depth of the sample, which is where many agencies put it.
    """
    without_depth = [
        result
        for result in results
        if result.quantity == _TEMPERATURE and result.statistic == _MEAN and result.occasion.depth_m == ""
    ]
    groups = _by_occasion(without_depth).values()
    positions = [result.position for group in groups if len(group) > 1 for result in group]
    if positions:
        what = "These temperatures have no depth, and those of one site and day count as the same water."
        fix = "If they are profiles, download the Portal's physical and chemical results, which have depths."
        problems.warn(sheet.label, _rows_at(sheet, positions), what, fix)


def _no_temperature(label: str, results: list[_Result]) -> InputError:
    """Return the error for a download without water temperatures, which says what it does hold."""
    held = first_few(list(dict.fromkeys(result.quantity for result in results)))
    fix = "Download USGS's parameter 00010, or the Water Quality Portal's 'Temperature, water'."
    return refusal(label, f"The file has no water temperature to read. It holds: {held}.", fix)


def _in_celsius(result: _Result, sheet: Sheet) -> _Result:
    """Return a temperature in degrees Celsius. Raise InputError if its unit is neither that nor F."""
    unit = header_key(result.unit)
    if unit in _CELSIUS:
        return result
    if unit in _FAHRENHEIT:
        return result._replace(value=(result.value - 32) / 1.8)
    what = f"The unit of this water temperature is {quoted(result.unit)}, and not deg C or deg F."
    fix = "Correct it, or give the unit of all the temperatures, as in `units: {temperature_c: C}`."
    raise refusal(sheet.label, what, fix, name_rows([sheet.rows[result.position]]))


def _by_occasion(results: Iterable[_Result]) -> dict[_Occasion, list[_Result]]:
    """Return the results grouped by where and when they were measured."""
    groups = defaultdict(list)
    for result in results:
        groups[result.occasion].append(result)
    return groups


def _best_of_occasion(results: list[_Result]) -> list[_Result]:
    """Return an occasion's means, or else the mean of its two extremes, or else its first statistic."""
    means = [result for result in results if result.statistic == _MEAN]
    if means:
        return means
    maxima = [result.value for result in results if result.statistic == _MAXIMUM]
    minima = [result.value for result in results if result.statistic == _MINIMUM]
    if maxima and minima:
        midrange = (fmean(maxima) + fmean(minima)) / 2
        return [results[0]._replace(statistic=_MIDRANGE, value=midrange, series=_MIDRANGE)]
    medians = [result for result in results if result.statistic == "median"]
    return medians or results[:1]


def _best_statistics(results: list[_Result], sheet: Sheet, problems: Problems) -> list[_Result]:
    """Return the results of one quantity that best stand for each occasion, and warn of any that is no mean.

    A lone extreme is used only at a site that has nothing better. At another it is left out.
    """
    central = (_MEAN, _MIDRANGE, "median")
    best = [result for group in _by_occasion(results).values() for result in _best_of_occasion(group)]
    sound_sites = {result.occasion.site for result in best if result.statistic in central}
    kept = []
    positions_by_message = defaultdict(list)
    for result in best:
        if result.statistic == _MEAN:
            kept.append(result)
            continue
        if result.statistic in central:
            kept.append(result)
            what = f"There is no daily mean of {result.quantity}, so the {result.statistic} was used."
        elif result.occasion.site in sound_sites:
            what = f"These days have only the {result.statistic} of {result.quantity}, and were left out."
        else:
            kept.append(result)
            what = (
                f"The {result.quantity} that was used is the daily {result.statistic}, and not the mean. "
                "The results are biased by the difference."
            )
        positions_by_message[what].append(result.position)
    for what, positions in positions_by_message.items():
        fix = "If the agency has the daily mean (USGS's statistic 00003), download that."
        problems.warn(sheet.label, _rows_at(sheet, positions), what, fix)
    return sorted(kept, key=lambda result: result.position)


def _rows_at(sheet: Sheet, positions: Iterable[int]) -> str:
    """Return the numbers of the rows at these positions, in order, for a message."""
    return name_rows([sheet.rows[position] for position in sorted(set(positions))])


def _warn_of_other_rows(
    results: list[_Result], oxygen: list[_Result], sheet: Sheet, problems: Problems
) -> None:
    """Warn of the rows that hold neither a water temperature nor any of the `oxygen` that is read."""
    used = {result.position for result in results if result.quantity == _TEMPERATURE}
    used.update(result.position for result in oxygen)
    others = [result for result in results if result.position not in used]
    if others:
        held = first_few(list(dict.fromkeys(result.quantity for result in others)))
        place = _rows_at(sheet, (result.position for result in others))
        problems.warn(sheet.label, place, f"These rows were left out. They hold: {held}.")


def _has_rival_series(temperatures: list[_Result]) -> bool:
    """Return whether two series give a temperature for the same occasion, as sensors at two depths do."""
    occasions = {result.occasion for result in temperatures}
    return len({(result.occasion, result.series) for result in temperatures}) > len(occasions)


def _plain_sheet(
    temperatures: list[_Result], oxygen: list[_Result], sheet: Sheet, layout: TableSettings
) -> Sheet:
    """Return a sheet with a row for each temperature, beside the mean oxygen of the same occasion."""
    oxygen_mg_l = {
        occasion: fmean(result.value for result in group) for occasion, group in _by_occasion(oxygen).items()
    }
    plain: dict[str, Sequence[Cell]] = {
        "site": [result.occasion.site for result in temperatures],
        "date": [result.occasion.date for result in temperatures],
        "depth_m": [result.occasion.depth_m for result in temperatures],
        "temperature_c": [result.value for result in temperatures],
        "oxygen_mg_l": [oxygen_mg_l.get(result.occasion, "") for result in temperatures],
    }
    if _has_rival_series(temperatures):
        plain["series"] = [result.series for result in temperatures]
    columns = {
        name: cells
        for name, cells in plain.items()
        if name not in layout.columns and (name == "date" or any(cell != "" for cell in cells))
    }

    positions = [result.position for result in temperatures]
    named = {*layout.columns.values(), *layout.where, *layout.ignore, *layout.fill_down, *layout.one_row_per}
    carried = set(map(header_key, named)) - set(columns)
    for heading, cells in zip(sheet.header, sheet.columns, strict=True):
        if header_key(heading) in carried:
            columns[heading] = [cells[position] for position in positions]
    return replace(
        sheet,
        header=tuple(columns),
        columns=tuple(columns.values()),
        rows=[sheet.rows[position] for position in positions],
        separator="",  # as in a workbook, numbers are no longer text
        merged={},
    )
