"""Sentences on a scenario against its base study."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from piscivore.present.words.predators import mass, more_or_less
from piscivore.present.words.scope import span, who
from piscivore.present.words.wording import count
from piscivore.study.predators.periods import KEY

NOTHING_SHARED = "The base study has no result for the same fish over the same days, so nothing is compared."


def one_fish(
    change: pd.DataFrame, base: pd.DataFrame, changed: pd.DataFrame, base_title: str
) -> Iterator[str]:
    """How one fish eats and grows, in the rows of `change`. The others list each study's periods.

    What was held is read from the results, since a study that gives p holds it whatever its settings say.
    """
    values = [f"{study}{name}" for study in ("base_", "") for name in ("consumption_g", "growth_g")]
    compared = change.dropna(subset=values)
    if compared.empty:
        yield NOTHING_SHARED
    for name, rows in compared.groupby("predator", sort=False):
        mean = rows.groupby(["cohort", "year"], dropna=False)[[*values, "days"]].sum().mean()
        eats = _eats(mean["base_consumption_g"], mean["consumption_g"])
        if np.isclose(mean["growth_g"], mean["base_growth_g"], rtol=1e-3, atol=1e-6):
            outcome = f"growing just as much, the average {name} {eats}"
        else:
            same_p = np.allclose(rows["p"], rows["base_p"], rtol=1e-6)
            outcome = (
                f"{'feeding just as hard, ' * same_p}the average {name} {eats}. "
                f"It {_gains(mean['growth_g'])} {span(mean['days'])}, "
                f"where in the base study it {_gains(mean['base_growth_g'])}"
            )
        yield (
            f"Against the base study ({base_title}), {outcome}.{_left_out(rows, base, changed, ['predator'])}"
        )


def population(
    base: pd.DataFrame, changed: pd.DataFrame, shared: pd.DataFrame, base_title: str
) -> Iterator[str]:
    """How each group's total differs between two tables of population consumption, in `shared` periods."""
    before, after = (
        table.groupby(KEY, dropna=False)["consumption_kg"].sum(skipna=False).reset_index(name=name)
        for name, table in (("before", base), ("after", changed))
    )
    compared = shared.merge(before).merge(after).dropna(subset=["before", "after"])
    if compared.empty:
        yield NOTHING_SHARED
    for (name, group), rows in compared.groupby(["predator", "group"], sort=False):
        eat = _eats(1000 * rows["before"].sum(), 1000 * rows["after"].sum()).replace("eats", "eat", 1)
        left_out = _left_out(rows, base, changed, ["predator", "group"])
        yield f"Against the base study ({base_title}), {who(name, group)} together {eat}.{left_out}"


def _eats(before_g: float, after_g: float) -> str:
    if before_g > 0:
        return f"eats {more_or_less(100 * (after_g / before_g - 1))}"
    return f"eats {mass(after_g)}, against nothing"


def _gains(growth_g: float) -> str:
    return f"{'loses' if growth_g < 0 else 'gains'} {mass(abs(growth_g))}"


def _left_out(compared: pd.DataFrame, base: pd.DataFrame, changed: pd.DataFrame, by: list[str]) -> str:
    either = pd.concat([changed, base]).drop_duplicates(KEY).merge(compared[by].drop_duplicates())
    if len(either) <= len(compared):
        return ""
    return (
        f" That covers only the {count(len(compared), 'period')} of {len(either):,} (each a cohort's year or "
        "season) for which both studies have a result."
    )
