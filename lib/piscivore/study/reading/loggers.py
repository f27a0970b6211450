"""Which series of temperatures belongs to each site at which fish were caught."""

from collections.abc import Iterator
from difflib import SequenceMatcher

import pandas as pd

from piscivore.files.problems import InputError, Problems, first_few
from piscivore.files.raw_cells.text import quoted, tidy_name
from piscivore.settings.study import Study
from piscivore.study.reading.doubt import Doubt, GivenTable, Reading
from piscivore.study.site_temperatures import site_readings
from piscivore.study.tagged.intervals import ALL, pair_captures, read_captures, settings_of, temperature_table

_MOST_SITES_ASKED = 4
_MOST_OFFERED = 6


def mean_by_logger(study: Study) -> dict[str, float]:
    """Return the mean reading of each series of the tagged fish's temperatures, in C, by its name.

    It is empty if they cannot be read, which their own checks tell.
    """
    try:
        readings = site_readings(temperature_table(study), Problems())
    except InputError:
        return {}
    means = readings.groupby("site", observed=True)["temperature_c"].mean()
    return {str(name): mean_c for name, mean_c in means.items()}


def logger_doubts(given: GivenTable) -> Iterator[Doubt]:
    """Yield the doubts about the sites of capture that match no logger, by name or by `tagged.loggers`."""
    mean_c = mean_by_logger(given.study)
    chosen = set(map(tidy_name, settings_of(given.study).loggers))
    if not mean_c or ALL in chosen:
        return
    try:
        captures = read_captures(given.study)
    except InputError:
        return
    sites = list(captures["site"].value_counts().index)
    known = chosen | set(map(tidy_name, mean_c))
    unmatched = [site for site in sites if tidy_name(site) not in known]
    some_match = len(unmatched) < len(sites)
    if not unmatched:
        return
    if len(mean_c) == 1:
        if some_match:
            yield _borrowed(next(iter(mean_c)), unmatched)
        return
    mean_c = {name: mean_c[name] for name in _covering(given.study, captures)} or mean_c
    if len(unmatched) > _MOST_SITES_ASKED or unmatched == [ALL]:
        yield _for_all(unmatched, mean_c, some_match)
    else:
        yield from (_for_site(site, mean_c, some_match) for site in unmatched)


def _covering(study: Study, captures: pd.DataFrame) -> list[str]:
    """Return the loggers whose readings span at least one interval between these captures."""
    pairs = pair_captures(study, captures)
    readings = site_readings(temperature_table(study), Problems())
    spans = readings.groupby("site", observed=True)["date"].agg(["min", "max"])
    last_days = pairs["end_date"] - pd.Timedelta(days=1)
    return [
        str(name)
        for name, first, last in spans.itertuples()
        if ((pairs["start_date"] >= first) & (last_days <= last)).any()
    ]


def _reading(words: str, site: str, logger: str | None) -> Reading:
    """Return the reading that gives a site this logger, or with None leaves its fish out."""
    return Reading(words, {"tagged": {"loggers": {site: logger}}})


def _borrowed(logger: str, unmatched: list[str]) -> Doubt:
    """Return the doubt that the only series, which is named for one site, serves the `unmatched` too."""
    others = first_few([quoted(site) for site in unmatched])
    text = f"the fish of {others} are given the temperatures of {quoted(logger)}, and pooled with its fish."
    alone = Reading(f"{logger} alone", {"tagged": {"loggers": dict.fromkeys(unmatched)}})
    return Doubt(text, (alone,), pooled=_reading("one series serves every site", ALL, logger))


def _for_site(site: str, mean_c: dict[str, float], some_match: bool) -> Doubt:
    """Return the question of one site's logger. Those whose names are most like its own come first."""

    def unlikeness(logger: str) -> float:
        """Return how little a logger's name is like the site's, from 0 to 1."""
        return 1 - SequenceMatcher(None, tidy_name(site), tidy_name(logger)).ratio()

    loggers = sorted(mean_c, key=unlikeness)
    text = f"the site {quoted(site)} matches no series of the temperatures. Which is its water?"
    if len(loggers) > _MOST_OFFERED:
        loggers = list(dict.fromkeys([*loggers[: _MOST_OFFERED - 3], *_spanning(mean_c)]))
        text += " Any other series can be named in the same way."
    readings = [_reading(quoted(logger), site, logger) for logger in loggers]
    if some_match:
        readings.append(_reading("none: leave its fish out", site, None))
    return Doubt(text, tuple(readings))


def _for_all(unmatched: list[str], mean_c: dict[str, float], some_match: bool) -> Doubt:
    """Return one question for many sites, or for captures that name none: which series serves them all."""
    text = "no site is named, and the temperatures have several series. Which is the fish's water?"
    if unmatched != [ALL]:
        text = (
            f"{len(unmatched):,} sites match no series of the temperatures: "
            f"{first_few([quoted(site) for site in unmatched])}. Which series is to serve them all? To give "
            "each its own, set tagged.loggers to {SITE: SERIES, SITE: SERIES, ...} instead."
        )
    loggers = list(mean_c)
    if len(loggers) > _MOST_OFFERED:
        loggers = _spanning(mean_c)
        text += " Those below are the middle one, the coldest and the warmest; any other can be named."
    readings = [_reading(f"{quoted(name)} (mean {mean_c[name]:.1f} C)", ALL, name) for name in loggers]
    if some_match:
        readings.append(_reading("none: leave their fish out", ALL, None))
    return Doubt(text, tuple(readings))


def _spanning(mean_c: dict[str, float]) -> list[str]:
    """Return the middle, the coldest and the warmest logger, which show how much the choice can matter."""
    by_warmth = sorted(mean_c, key=mean_c.__getitem__)
    return [by_warmth[len(by_warmth) // 2], by_warmth[0], by_warmth[-1]]
