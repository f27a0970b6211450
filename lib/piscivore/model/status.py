"""What became of each stanza, and how to say it."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

MAX_P = 5.0

OK = "ok"
STARVED = "starved"
TOO_HIGH = "target too high"
TOO_LOW = "target too low"
SKIPPED_OVER = "target skipped"
TOO_COLD = "too cold"
CANNOT_FEED = "cannot feed"
UNDEFINED = "undefined"

_EXPLANATIONS = {
    OK: "",
    STARVED: "The fish starves on {day}: its body energy reaches zero.",
    TOO_HIGH: (
        f"No p up to {MAX_P:g} reaches the target; the most that the fish reaches is {{nearest:.6g}} g. "
        "Check the weights, the temperatures and the prey's energy density."
    ),
    TOO_LOW: (
        "The target is too low: on the least food that keeps it alive, the fish still reaches "
        "{nearest:.6g} g. Check the weights and the number of days."
    ),
    SKIPPED_OVER: (
        "No p gives the target exactly: the result jumps over it, to {nearest:.6g} g. "
        "Check that the species' two lines of energy density meet at their cutoff."
    ),
    TOO_COLD: (
        "The temperature is at or below 0 C on {day}, where this species' equations for egestion and "
        "excretion are undefined. Raise that temperature to just above 0."
    ),
    CANNOT_FEED: (
        "The fish is given a ration on {day}, when it is too warm for this species to feed, so p is "
        "undefined. Lower that temperature, or set that day's ration to 0."
    ),
    UNDEFINED: (
        "The model has no finite value on {day}. Look for a missing or impossible weight, target, "
        "temperature, energy density or species parameter."
    ),
}


@dataclass(frozen=True)
class Outcome:
    """For each stanza: `ok` or the cause of failure, the day of it (from 0), and the nearest result."""

    status: np.ndarray
    failed_day: np.ndarray
    nearest_g: np.ndarray

    @property
    def ok(self) -> np.ndarray:
        return self.status == OK

    def explain(self, stanza: int, first_day: int | date = 1) -> str:
        """Why a stanza failed, in plain words; empty if it did not. Days count from `first_day`."""
        passed = int(self.failed_day[stanza])
        if isinstance(first_day, date):
            day = f"{first_day + timedelta(days=passed):%Y-%m-%d}"
        else:
            day = f"day {first_day + passed}"
        return _EXPLANATIONS[self.status[stanza]].format(day=day, nearest=self.nearest_g[stanza])


def all_ok(stanzas: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The fields of an Outcome in which nothing has failed yet."""
    status = np.empty(stanzas, dtype=object)
    status.fill(OK)
    return status, np.full(stanzas, -1), np.full(stanzas, np.nan)
