"""What all the lake's predators eat, and how much of the prey's production each cohort can reach."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.checked_tables import TYPICAL_YEAR
from piscivore.model.arrays import Floats
from piscivore.model.growth import length_from_weight
from piscivore.model.population import whole_lake_factor
from piscivore.model.prey_production import longest_prey_mm, share_swallowed
from piscivore.settings.availability import Availability, OtherPredator, PreySizes, Reach, Separation
from piscivore.settings.study import Study
from piscivore.study.calendar import as_dates, day_of_typical_year
from piscivore.study.predators.abundance import numbers_alive
from piscivore.study.predators.feeding import Feeding
from piscivore.study.predators.selection import Rows, assign, matches

COHORT = ["predator", "cohort", "age"]
UNIT_MM = {"mm": 1.0, "cm": 10.0, "in": 25.4}
STEPS = ["too_short_kg_ha", "too_long_kg_ha", "beyond_gape_kg_ha", "apart_kg_ha", "available_kg_ha"]
SHARES = ["gape_share", "given_share"]


def cohort_demand(population: pd.DataFrame) -> pd.DataFrame:
    """Return the kg/ha of each prey that each cohort eats in a year, as the mean of its years."""
    yearly = population.groupby([*COHORT, "prey", "year"], dropna=False, sort=False)["consumption_kg_ha"].sum(
        skipna=False
    )
    mean = yearly.groupby([*COHORT, "prey"], dropna=False, sort=False).mean(skipna=False)
    return mean.reset_index(name="demand_kg_ha")


def standing_stock_kg_ha(predator: OtherPredator) -> float:
    """Return an unmodelled predator's biomass per hectare of the whole lake, or NaN if none is given."""
    if predator.biomass_kg_ha is None:
        return np.nan
    if predator.coves:
        return predator.biomass_kg_ha * whole_lake_factor(**predator.coves.model_dump())
    return predator.biomass_kg_ha


def lake_demand(study: Study, population: pd.DataFrame) -> pd.DataFrame:
    """Return the yearly kg/ha that each predator eats of each prey: modelled ones, then `other_predators`."""
    modelled = (
        cohort_demand(population).groupby(["predator", "prey"], sort=False)["demand_kg_ha"].sum(skipna=False)
    )
    rows = [[*key, demand_kg_ha] for key, demand_kg_ha in modelled.items()]
    for name, other in study.other_predators.items():
        if other.yearly_ration is None:
            total_kg_ha = sum(
                share * modelled[like].sum(skipna=False) for like, share in other.eats_share_of.items()
            )
        else:
            total_kg_ha = standing_stock_kg_ha(other) * other.yearly_ration
        rows += [
            [name, prey, total_kg_ha * share / sum(other.diet.values())] for prey, share in other.diet.items()
        ]
    return pd.DataFrame(rows, columns=["predator", "prey", "demand_kg_ha"])


def predator_totals(study: Study, feeding: Feeding, demand: pd.DataFrame) -> pd.DataFrame:
    """Return each predator's mean biomass over the days simulated, all that it eats, and their ratio."""
    schedule = feeding.schedule
    daily_kg = feeding.weight_g * numbers_alive(study, schedule.periods) / 1000
    sums = []
    for positions, block in schedule.blocks():
        daily = block.by_day(kg=daily_kg[:, positions])
        days = daily.groupby(["predator", "year", daily["date"].dt.day_of_year], dropna=False)
        sums.append(days["kg"].sum(min_count=1))
    by_day = pd.concat(sums).groupby(["predator", "year", "date"], dropna=False).sum(min_count=1)
    biomass_kg_ha = dict(by_day.groupby("predator").mean() / study.area_ha)
    biomass_kg_ha |= {name: standing_stock_kg_ha(other) for name, other in study.other_predators.items()}
    totals = demand.groupby("predator", sort=False)["demand_kg_ha"].sum(skipna=False).reset_index()
    totals.insert(
        1, "method", np.where(totals["predator"].isin(study.predators), "energy budget", "given ration")
    )
    totals.insert(2, "biomass_kg_ha", totals["predator"].map(biomass_kg_ha))
    return totals.assign(yearly_ration=totals["demand_kg_ha"] / totals["biomass_kg_ha"])


def counted_predators(study: Study) -> list[str]:
    """Return the names of the modelled predators whose settings give them numbers."""
    return [
        name
        for name, predator in study.predators.items()
        if predator.abundance.numbers or predator.surveys or (predator.coves and predator.coves.densities)
    ]


def behavioural_limits(settings: Availability, supply_daily: pd.DataFrame) -> pd.DataFrame:
    """Return the kg/ha of each prey that die on each day of its life: too short, too long, or `taken`.

    `length_mm` and `sd_mm` describe those of a size that predators take.
    """
    parts = []
    for prey, rows in supply_daily.groupby("prey", sort=False):
        sizes = settings.prey.get(str(prey), PreySizes())
        surplus = rows["surplus_production_kg_ha"]
        length = rows["length_mm"]
        too_short = length < sizes.shortest_mm
        too_long = length > (sizes.longest_mm or np.inf)
        taken = surplus * ~(too_short | too_long)
        parts.append(
            rows[["prey", "day"]].assign(
                prey_age=rows["age"],
                day_of_year=rows["date"].dt.day_of_year,
                too_short_kg_ha=surplus * too_short,
                too_long_kg_ha=surplus * too_long,
                taken_kg_ha=taken,
                # These two are weighted by what is taken, and divided by its sum below.
                length_mm=taken * length,
                sd_mm=taken * length * rows["length_sd_mm"] / rows["mean_length_mm"],
            )
        )
    days = (
        pd.concat(parts).groupby(["prey", "prey_age", "day", "day_of_year"], sort=False).sum().reset_index()
    )
    days[["length_mm", "sd_mm"]] = days[["length_mm", "sd_mm"]].div(days["taken_kg_ha"], axis=0)
    return days


def cohort_weights(feeding: Feeding) -> pd.DataFrame:
    """Return each cohort's weight on each day of the year on which it is simulated, averaged over years."""
    daily = feeding.schedule.by_day(weight_g=feeding.weight_g)
    daily["day_of_year"] = day_of_typical_year(as_dates(daily["date"])).astype(int)
    # A cohort that is followed for more than a year meets each day's prey once.
    daily = daily.drop_duplicates([*COHORT, "year", "day_of_year"])
    by_day = daily.groupby([*COHORT, "sex", "day_of_year"], dropna=False, sort=False)
    return by_day["weight_g"].mean(skipna=False).reset_index()


def gape_mm(study: Study, predator: str, prey: str, weight_g: Floats) -> Floats:
    """Return the longest of this prey that a predator of each weight can swallow, which may be infinite."""
    gape = reach_of(study, predator).gape.get(prey)
    relation = study.predators[predator].length_weight
    if gape is None or relation is None:
        return np.full(len(weight_g), np.inf)
    length_mm = length_from_weight(weight_g, relation.a, relation.b)
    return longest_prey_mm(length_mm, gape.intercept, gape.slope, gape.quadratic, UNIT_MM[gape.unit])


def cohort_limits(study: Study, prey_days: pd.DataFrame, weights: pd.DataFrame) -> pd.DataFrame:
    """Return the surplus production of each prey and age, split into `STEPS` for each predator cohort.

    `prey_days` comes from `behavioural_limits`, and `weights` from `cohort_weights`. Each limit acts on what
    the one before left, so nothing is taken off twice.
    """
    by_prey = [days for _, days in prey_days.groupby("prey", sort=False)]
    cohorts = [cohort for _, cohort in weights.groupby(COHORT, dropna=False, sort=False)]
    labels = pd.concat([cohort[COHORT].iloc[:1] for cohort in cohorts])
    daily = labels.merge(pd.concat(by_prey)[["prey", "prey_age", *STEPS[:2], "taken_kg_ha"]], how="cross")
    steps = [_daily_steps(study, cohort, days) for cohort in cohorts for days in by_prey]
    daily[[*STEPS[2:], *SHARES]] = np.concatenate(steps)
    table = daily.groupby([*COHORT, "prey", "prey_age"], dropna=False, sort=False).sum(skipna=False)
    table[SHARES] = table[SHARES].div(table.pop("taken_kg_ha"), axis=0)
    return table.reset_index()


def _daily_steps(study: Study, cohort: pd.DataFrame, days: pd.DataFrame) -> Floats:
    """Return how one prey's kg/ha divide for one cohort, with a row for each of the prey's `days`.

    The five columns are what is beyond the gape, apart from the cohort and available to it, and then what the
    gape and the table of given shares would each let it swallow.
    """
    settings = study.availability
    assert settings is not None
    first_day = cohort.iloc[:1]
    predator = cohort["predator"].iloc[0]
    prey = days["prey"].iloc[0]
    sizes = settings.prey.get(prey, PreySizes())
    # On days when the cohort is not simulated it meets no prey, and has the size of its first day.
    weight_g = np.full(366, cohort["weight_g"].iloc[0])
    weight_g[cohort["day_of_year"]] = cohort["weight_g"]
    apart = ~np.isin(days["day_of_year"], cohort["day_of_year"])
    for separation in reach_of(study, predator).apart:
        if separation.prey == prey and matches(first_day, separation)[0]:
            apart |= _is_apart(separation, days)

    limit_mm = gape_mm(study, predator, prey, weight_g[days["day_of_year"]])
    share = share_swallowed(
        limit_mm, days["length_mm"], days["sd_mm"], sizes.shortest_mm, sizes.longest_mm or np.inf
    )
    taken = days["taken_kg_ha"].to_numpy()
    by_gape = np.where(taken > 0, taken * share, 0)
    as_given = taken * _given_shares(settings, first_day, prey, days["prey_age"])
    # Where the table of shares is silent, the gape decides.
    swallowed = by_gape if settings.morphology == "gape" else np.where(np.isnan(as_given), by_gape, as_given)
    return np.column_stack([taken - swallowed, swallowed * apart, swallowed * ~apart, by_gape, as_given])


def reach_of(study: Study, predator: str) -> Reach:
    """Return the limits on which prey this predator can reach, which are empty if none are given."""
    return study.availability.predators.get(predator, Reach()) if study.availability else Reach()


def _is_apart(separation: Separation, days: pd.DataFrame) -> NDArray[np.bool_]:
    """Return whether each of a prey's `days` falls in the season and the prey ages of this separation."""
    first, last = (
        day.in_year(TYPICAL_YEAR).timetuple().tm_yday for day in (separation.start, separation.end)
    )
    in_season = (days["day_of_year"].to_numpy() - first) % 365 <= (last - first) % 365
    return in_season & np.isin(days["prey_age"], separation.prey_ages or days["prey_age"])


def _given_shares(settings: Availability, cohort: pd.DataFrame, prey: str, prey_age: pd.Series) -> Floats:
    """Return the table's share that the cohort can swallow at each `prey_age`, or NaN where it gives none."""
    table = settings.swallowed_shares
    matched = []
    if table:
        frame = table.read()
        matched = [rows for rows, _ in assign(Rows(frame[frame["prey"] == prey], table.label), cohort)]
    if not matched:
        return np.full(len(prey_age), np.nan)
    shares = matched[0].frame.astype({"prey_age": int}).set_index("prey_age")["share"].sort_index()
    return shares.reindex(prey_age, method="ffill").to_numpy(float)


def availability_by_cohort(limits: pd.DataFrame, population: pd.DataFrame) -> pd.DataFrame:
    """Return `limits` summed over the prey's ages, with each cohort's demand for each prey beside them.

    Cohorts share the same prey, so never sum `available_kg_ha` over them.
    """
    table = limits.groupby([*COHORT, "prey"], dropna=False, sort=False)[STEPS].sum(skipna=False)
    table.insert(0, "surplus_production_kg_ha", table.sum(axis=1, skipna=False))
    demand = cohort_demand(population)
    # A cohort with a number eats none of a prey that is not in its diet. One without has no known demand.
    every_prey = demand[COHORT].drop_duplicates().merge(limits[["prey"]].drop_duplicates(), how="cross")
    demand = pd.concat([demand, every_prey.assign(demand_kg_ha=0.0)]).drop_duplicates([*COHORT, "prey"])
    return table.reset_index().merge(demand, how="left")
