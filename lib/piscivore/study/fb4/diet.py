"""Set the prey of an input beside those of the diet."""

from dataclasses import replace

import numpy as np

from piscivore.files.problems import InputError, Problem
from piscivore.study.fb4.inputs import KINDS, Input

# Three shares of 0.333 are a whole diet.
_ROUNDING = 0.0015


def only_prey(prey_energy: Input) -> Input:
    """The diet of a design that names none: all of it is the one prey."""
    ones = np.ones_like(prey_energy.values)
    return Input(prey_energy.label, KINDS["Diet_File"], prey_energy.names, prey_energy.days, ones)


def in_diet_order(table: Input, diet: Input) -> Input:
    """The table with a column for each prey of the diet: by name if it has them all, else by position."""
    prey, names = diet.names, table.names
    if names == prey:
        return table
    if len(names) < len(prey):
        what = f"It has {len(names)} prey, and the diet ({diet.label}) has {len(prey)}."
        raise InputError(Problem(table.label, "", what, f"Give it the columns {', '.join(prey)}."))
    if len(set(prey)) == len(prey) and all(names.count(name) == 1 for name in prey):
        order = [names.index(name) for name in prey]
        what = f"Its prey were matched to those of {diet.label} by name; FB4 would match them by position."
        notes = [Problem(table.label, "", what, "")] if order != list(range(len(prey))) else []
    else:
        order = list(range(len(prey)))
        pairs = ", ".join(
            f"'{its}' for '{ours}'" for its, ours in zip(names, prey, strict=False) if its != ours
        )
        what = f"Its prey are not named as in {diet.label}, and were matched by position: {pairs}."
        notes = [Problem(table.label, "", what, "Give them the same names.")] if pairs else []
    return replace(table, names=prey, values=table.values[:, order], warnings=(*table.warnings, *notes))


def diet_weighted(table: Input, diet: Input) -> Input:
    """The sum over prey of share times value, on the days that both cover. The table is in diet order."""
    days = range(max(table.days.start, diet.days.start), min(table.days.stop, diet.days.stop))
    return replace(table, days=days, values=np.sum(table.during(days) * diet.during(days), axis=1))


def sum_warnings(diet: Input, days: range) -> list[Problem]:
    sums = diet.during(days).sum(axis=1)
    worst = np.abs(sums - 1).argmax()
    if abs(sums[worst] - 1) <= _ROUNDING:
        return []
    what = f"The diet shares sum to {sums[worst]:.4g}, and were used as they are, as FB4 does."
    return [Problem(diet.label, f"day {days[worst]}", what, "Make each day's shares sum to 1.")]
