"""The one-at-a-time analysis of Loboschefsky et al. (2012), Table 3: p, the diet and the energy ratio."""

from dataclasses import replace

import numpy as np
import pandas as pd

from piscivore.model.changes import scale_body_energy, scale_diet
from piscivore.study.predators.feeding import Feeding
from piscivore.study.predators.population import PREY_FISH
from piscivore.study.predators.schedule import Schedule
from piscivore.study.uncertainty.layout import Layout

COHORT = ["predator", "cohort", "age"]
STEP = ["factor", "change_percent"]


def with_p(feeding: Feeding, factor: float) -> Schedule:
    """Every day's p multiplied and held, so that growth follows it.

    A cohort that is never weighed starts from what it grew to in the year before. One that only misses a
    survey starts from its unchanged weight, or that year would count two years' change and the others one.
    """
    schedule, periods = feeding.schedule, feeding.schedule.periods
    weighed = (
        periods.assign(first=schedule.first_day == 0)
        .groupby(["predator", "cohort"])["first"]
        .transform("any")
    )
    in_order = periods.assign(starts=weighed).sort_values(["stanza", "start_date"])
    restarted = periods.assign(stanza=in_order["starts"].cumsum() - 1, start_weight_g=feeding.weight_g[0])
    return replace(schedule, periods=restarted).at_p(factor * schedule.by_period(feeding.budget.p))


def with_diet(layout: Layout, factor: float) -> Schedule:
    """The share of `varied_prey` multiplied, at the cost of the others. Debris, of 0 J/g, keeps its share."""
    schedule, names = layout.schedule, varied_prey(layout)
    varied = np.array([np.isin(schedule.prey, names[one]) for one in schedule.periods["predator"]]).T[:, None]
    fills = ~varied & (schedule.prey_energy_j_g > 0)
    return replace(schedule, diet_share=scale_diet(schedule.diet_share, varied, fills, factor))


def with_energy_ratio(schedule: Schedule, factor: float) -> Schedule:
    """The ratio of prey to predator energy density multiplied, where it turns spare food into growth.

    The paper's budget is in grams of prey, and the ratio multiplies only what is left after respiration
    (its equation 7). In a budget of joules, that is the same as dividing the predator's energy density.
    """
    species = tuple(scale_body_energy(one, 1 / factor) for one in schedule.species)
    return replace(schedule, species=species, body_energy_j_g=schedule.body_energy_j_g / factor)


def varied_prey(layout: Layout) -> dict[str, list[str]]:
    """For each predator: the prey fish; or its main prey, if it eats no named fish or nothing else."""
    schedule, varied = layout.schedule, {}
    prey, is_fish = np.array(schedule.prey), layout.ensemble.is_fish
    for name in layout.study.predators:
        eats = layout.prey_of(name)
        if (eats & is_fish).any() and (eats & ~is_fish).any():
            varied[name] = prey[eats & is_fish].tolist()
        else:
            its_days = schedule.running & (schedule.periods["predator"] == name).to_numpy()
            varied[name] = [schedule.prey[schedule.diet_share[:, its_days].sum(axis=1).argmax()]]
    return varied


def response(layout: Layout, base: Feeding, changed: Feeding) -> pd.DataFrame:
    """For each cohort and year, the percent change in what one fish eats of `Layout.headline`."""
    return responses(layout, _headline_g(layout, base), _headline_g(layout, changed))


def responses(layout: Layout, base_g: np.ndarray, changed_g: np.ndarray) -> pd.DataFrame:
    """The same from grams by cohort-year. It is blank where a fit failed, or nothing was eaten."""
    change = np.divide(changed_g - base_g, base_g, out=np.full(len(base_g), np.nan), where=base_g > 0)
    return layout.cohort_years.assign(response_percent=100 * change)


def over_years(yearly: pd.DataFrame) -> pd.DataFrame:
    """Each cohort's mean response to each step, its SD between years, and how many years had one."""
    by_cohort = yearly.groupby([*COHORT, *STEP], dropna=False, sort=False)["response_percent"]
    return by_cohort.agg(response_percent="mean", sd_percent="std", years="count").reset_index()


def _headline_g(layout: Layout, feeding: Feeding) -> np.ndarray:
    by_prey_g = feeding.prey_consumption_g.sum(axis=1)
    of_fish = [name for name in layout.study.predators if layout.headline(name) == PREY_FISH]
    counts = layout.ensemble.is_fish[:, None] | ~layout.schedule.periods["predator"].isin(of_fish).to_numpy()
    return np.bincount(layout.ensemble.cohort_year, (by_prey_g * counts).sum(axis=0))
