"""How a study's results differ from those of the study that it extends."""

import pandas as pd

from piscivore.study.predators.periods import KEY, LABELS


def difference(base: pd.DataFrame, changed: pd.DataFrame, by: list[str], values: list[str]) -> pd.DataFrame:
    """For rows in both tables: each value in the base, in this study, and the change in percent."""
    both = base[[*by, *values]].merge(changed[[*by, *values]], on=by, suffixes=("_base", ""))
    table = both[by].copy()
    for value in values:
        before, after = both[f"{value}_base"], both[value]
        table[f"base_{value}"], table[value] = before, after
        table[f"{value}_change_percent"] = 100 * (after - before) / before.abs().where(before != 0)
    return table


def shared_periods(base: pd.DataFrame, changed: pd.DataFrame) -> pd.DataFrame:
    """The labels and `days` of the periods that both tables have, and that are as long in both."""
    return changed[[*LABELS, "days"]].merge(base[[*KEY, "days"]])
