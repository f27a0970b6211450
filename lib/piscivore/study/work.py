"""Refusing a study that asks for more work than files/limits.py allows, before any large array is made."""

import pandas as pd

from piscivore.files import limits
from piscivore.files.problems import InputError, Problem
from piscivore.files.raw_cells.dates import spell, stray_dates
from piscivore.files.raw_cells.text import name_rows
from piscivore.settings.study import Study
from piscivore.study.calendar import as_dates


def refuse_over(limit: int, amount: int, place: tuple[str, str], what: str, fix: str) -> None:
    """Raise InputError if an amount is over its limit. `what` starts the sentence, and holds the amount."""
    if amount > limit:
        raise InputError(Problem(*place, f"{what}, and the limit is {limit:,}.", fix))


def check_site_days(readings: pd.DataFrame, rows: pd.Index, label: str) -> None:
    """Raise InputError if the readings span too many days, or if one stray date adds a great many.

    `readings` has site, depth_m and date, and `rows` the row of each in the file `label`.
    """
    site_days = _site_days(readings)
    if site_days <= limits.MAX_STRAY_SITE_DAYS:
        return
    dates = as_dates(readings["date"])
    stray = stray_dates(dates, gap_years=1)
    if len(set(dates[stray].tolist())) == 1:
        added = site_days - _site_days(readings[~stray])
        place = label, name_rows(rows[stray].unique().tolist())
        what = (
            f"{spell(dates[stray][0].item())} is far from all the other dates. It adds {added:,} days "
            "without a reading to the sites and depths"
        )
        refuse_over(limits.MAX_STRAY_SITE_DAYS, added, place, what, "Correct its year, or leave it out.")
    what = (
        f"Its dates run from {spell(dates.min().item())} to {spell(dates.max().item())}. At all its sites "
        f"and depths, that is {site_days:,} days"
    )
    fix = "Check those two dates. If they are right, share the sites or the years among several studies."
    refuse_over(limits.MAX_SITE_DAYS, site_days, (label, ""), what, fix)


def _site_days(readings: pd.DataFrame) -> int:
    """Return the days from the first reading to the last, summed over the sites and depths."""
    dates = readings.groupby(["site", "depth_m"], dropna=False, observed=True)["date"]
    return int(((dates.max() - dates.min()).dt.days + 1).sum())


def check_grown_fish(place: tuple[str, str], climates: int, feedings: int, fish: int, fish_days: int) -> None:
    """Raise InputError if growth potential is asked for too many scenarios, fish or days.

    `climates` counts the water as measured too. `fish` and `fish_days` are of all sites, years and scenarios.
    """
    scenarios = climates * feedings
    what = f"The climates ({climates:,}) times the values of p ({feedings:,}) make {scenarios:,} scenarios"
    refuse_over(limits.MAX_SCENARIOS, scenarios, place, what, "Give fewer warmings, or fewer values of p.")
    fix = "Give fewer warmings or values of p, or share the sites among several studies."
    what = f"With a fish for each site, year, climate and p, there are {fish:,} fish"
    refuse_over(limits.MAX_GROWN_FISH, fish, place, what, fix)
    what = f"With a fish for each site, year, climate and p, there are {fish_days:,} fish-days"
    refuse_over(limits.MAX_GROWN_DAYS, fish_days, place, what, fix)


def check_cohort_days(periods: pd.DataFrame, cohort_days: int, label: str) -> None:
    """Raise InputError if a predator's periods, from the file `label`, take too many days in all."""
    longest = periods.loc[periods["days"].idxmax()]
    what = (
        f"The longest stanza, in row {longest['row']}, lasts {longest['days']:,} days. All of them take "
        f"{cohort_days:,} days"
    )
    fix = "Check that row's last day. If it is right, share the cohorts among several studies."
    refuse_over(limits.MAX_COHORT_DAYS, cohort_days, (label, ""), what, fix)


def check_drawn_days(study: Study, cohort_days: int) -> None:
    """Raise InputError if the study's draws or Sobol samples would repeat its `cohort_days` too often."""
    for setting in ("draws", "sobol_samples"):
        times = getattr(study.uncertainty, setting)
        what = (
            f"The cohorts' {cohort_days:,} days, {times:,} times over, make {cohort_days * times:,} fish-days"
        )
        fix = f"Lower `uncertainty.{setting}`, or share the cohorts among several studies."
        place = study.locate("uncertainty", setting)
        refuse_over(limits.MAX_DRAWN_DAYS, cohort_days * times, place, what, fix)
