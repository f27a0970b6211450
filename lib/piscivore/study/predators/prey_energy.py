"""The energy density of each prey: as measured, from its dry weight, or a typical value."""

import re
from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd

from piscivore.files.problems import InputError, Problem, Problems, did_you_mean
from piscivore.model.body_energy import energy_from_dry_weight
from piscivore.settings.prey import Prey
from piscivore.settings.study import Study
from piscivore.shipped import DATA
from piscivore.study.predators.selection import Rows

ONE_PREY = "prey"
"""What a fish without a diet eats."""


@cache
def typical_prey() -> pd.DataFrame:
    """Published energy densities by name, with the `kind` of prey, other `words` for it, and the `source`."""
    return pd.read_csv(DATA / "typical_prey.csv", index_col="prey").fillna({"words": ""})


def likely_typical(prey: str) -> str | None:
    """The typical prey that a name suggests. Its last known word decides: `fish eggs` are eggs."""
    table = typical_prey()
    named = {word: name for name, words in table["words"].items() for word in [name, *words.split()]}
    words = re.findall(r"[^\W\d_]+", prey.lower())
    tried = [" ".join(words[first:]) for first in range(len(words))] + words[::-1]
    return next(
        (named[one] for word in tried for one in (word, word.removesuffix("s")) if one in named), None
    )


def measured_energy(study: Study) -> Rows:
    """The table `prey.energy`, with dry weights turned into J/g. It has no rows where there is none."""
    if not (study.prey and study.prey.energy):
        return Rows(pd.DataFrame(columns=["prey", "energy_j_g"]), study.label)
    frame, label = study.prey.energy.read(), study.prey.energy.label
    blank = frame["energy_j_g"].isna()
    for row in frame.index[blank & frame["dry_weight_percent"].isna()][:1]:
        what = "There is neither an energy density nor a dry weight."
        raise InputError(Problem(label, f"row {row}", what, "Fill one, or delete the row."))
    if blank.any():
        are_fish = frame["prey"].map(lambda prey: is_fish(study, prey)).to_numpy(bool)
        from_dry_j_g = energy_from_dry_weight(frame["dry_weight_percent"], are_fish)
        frame["energy_j_g"] = np.where(blank, from_dry_j_g, frame["energy_j_g"])
    return Rows(frame, label)


def is_fish(study: Study, prey: str) -> bool:
    return prey in study.prey_fish or typical_prey()["kind"].get(likely_typical(prey)) == "fish"


def assumed_energy(study: Study, prey: Iterable[str]) -> pd.DataFrame:
    """For each of these prey that takes a typical value: whose it is, the value and its source."""
    setting, table, measured = study.prey or Prey(), typical_prey(), set(measured_energy(study).frame["prey"])
    for name, typical in setting.typical.items():
        if typical not in table.index:
            what, fix = f"There is no typical value for '{typical}'.", did_you_mean(typical, table.index)
            raise InputError(Problem(*study.locate("prey", "typical", name), what, fix))
    by_name = {} if setting.energy_j_g else {name: name for name in table.index}
    taken = {one: (by_name | setting.typical).get(one) for one in prey if one not in measured}
    rows = pd.DataFrame([pair for pair in taken.items() if pair[1]], columns=["prey", "typical"])
    return rows.join(table[["energy_j_g", "source"]], on="typical")


def energy_rows(study: Study, prey: Iterable[str], problems: Problems | None = None) -> Rows:
    """The rows of `prey.energy`, and one for each other of these prey whose energy the study settles.

    What was assumed is told to `problems`.
    """
    prey, measured = sorted(set(prey)), measured_energy(study)
    assumed = assumed_energy(study, prey)
    if problems is not None and len(assumed):
        values = "; ".join(
            f"{row.prey} {row.energy_j_g:,} J/g (that of {row.typical}: {row.source})"
            for row in assumed.itertuples()
        )
        what = f"Prey energy is assumed, from other waters: {values}."
        problems.warn(*study.locate("prey"), what, "Give your own values in a table, prey.energy.")
    common_j_g = study.prey and study.prey.energy_j_g
    others = dict.fromkeys(prey if common_j_g else [], common_j_g)
    others |= dict(zip(assumed["prey"], assumed["energy_j_g"], strict=True))
    rows = [pair for pair in others.items() if pair[0] not in set(measured.frame["prey"])]
    if not rows:
        return measured
    added = pd.DataFrame(rows, columns=["prey", "energy_j_g"], index=[0] * len(rows))
    return Rows(pd.concat([measured.frame, added]) if len(measured.frame) else added, measured.label)
