"""Sentences on the prey's production, and on what predators reach and eat of it."""

from collections.abc import Iterator

import pandas as pd

from piscivore.present.words.wording import listed, number
from piscivore.settings.prey_supply import PreySupply


def surplus_production(totals: pd.DataFrame) -> str:
    """Each prey's surplus production in its mean, poorest and best year."""
    surplus = totals.pivot(index="prey", columns="level", values="surplus_production_kg_ha")
    amounts = (
        f"{number(row.mean)} kg/ha of {row.Index}"
        + f" ({number(row.low)} in the poorest year, {number(row.high)} in the best)"
        * bool(row.high > row.low)
        for row in surplus.itertuples()
    )
    return (
        f"The prey that die in a mean year, which is the most that predators could take, come to "
        f"{listed(amounts)}. These have no interval: any error in the surveys passes straight into them."
    )


def assumed_hatch(settings: PreySupply) -> Iterator[str]:
    """The prey whose hatch is a curve, not a count."""
    if uncounted := [prey for prey, population in settings.populations.items() if population.hatch.curve]:
        yield f"The weekly hatch of {listed(uncounted)} follows a normal curve, for lack of counts."


def within_reach(balance: pd.DataFrame) -> Iterator[str]:
    """The share of each prey's surplus that adults can reach. Margins are told with their chances."""
    parts = [
        f"{name} can reach "
        + listed(
            f"{row.available_kg_ha / row.surplus_production_kg_ha:.0%} of the {row.prey}"
            for row in rows.itertuples()
        )
        for name, rows in balance.dropna(subset="available_kg_ha").groupby("predator", sort=False)
    ]
    if parts:
        yield (
            f"Of the prey that die each year, the oldest {'; the oldest '.join(parts)}. The rest are of the "
            "wrong size or in other water, by limits that are taken as exact. Whether that is enough is told "
            'with the chance of a shortfall, under "How much they eat".'
        )


def prey_eaten(use: pd.DataFrame) -> Iterator[str]:
    """How much of each prey's surplus production all predators eat."""
    for row in use.dropna().itertuples():
        yield (
            f"By the best estimates, predators eat {number(row.eaten_kg_ha, 2)} kg/ha of {row.prey}: "
            f"{row.ecotrophic_coefficient:.0%} of its surplus production."
        )


def prey_needed(needed: pd.DataFrame, more: float) -> Iterator[str]:
    """The prey that it would take if each predator in turn ate `more`, a share."""
    for name, rows in needed.groupby("predator", sort=False):
        short = [
            f"{row.more_prey_percent:.0f}% more {row.prey}"
            for row in rows.query("more_prey_percent > 0").itertuples()
        ]
        if short:
            yield f"By the best estimates, if {name} ate {more:.0%} more the lake would need {listed(short)}."
