"""The steps from an acoustic survey to the biomass of each prey."""

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import Table
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.model.growth import weight_from_length
from piscivore.model.survey_indices import biomass_between, length_from_target_strength, share_of_layer
from piscivore.settings.prey_supply import Acoustics, Targets
from piscivore.study.predators.diet import SUM_TOLERANCE

_TRANSECT = ["year", "transect"]


def sized_targets(targets: Targets) -> pd.DataFrame:
    """Return a row for each echo over the threshold, with its length, weight and whether it could be prey."""
    echoes = targets.echoes.read().fillna({"transect": ""})
    echoes = echoes[echoes["target_strength_db"] >= targets.weakest_db]
    length_mm, weight_g = _size(echoes["target_strength_db"], targets)
    longest_mm = np.full(len(echoes), np.inf)
    for limit in sorted(targets.longest, key=lambda limit: limit.top_m):
        longest_mm[echoes["depth_m"].to_numpy() >= limit.top_m] = limit.length_mm
    return echoes.assign(length_mm=length_mm, weight_g=weight_g, is_prey=length_mm <= longest_mm)


def summarize_targets(sized: pd.DataFrame, targets: Targets) -> pd.DataFrame:
    """Return each year's count and mean size of prey targets, and the weight at their mean strength."""
    prey = sized[sized["is_prey"]].groupby("year")
    years = sized.groupby("year")["is_prey"].agg(targets="size", prey_targets="sum")
    years[["mean_length_mm", "mean_weight_g"]] = prey[["length_mm", "weight_g"]].mean()
    _, weight_g = _size(prey["target_strength_db"].mean().reindex(years.index), targets)
    return years.assign(weight_at_mean_strength_g=weight_g).reset_index()


def _size(strength_db: pd.Series, targets: Targets) -> tuple[np.ndarray, np.ndarray]:
    """Return the length in mm and the weight in g of fish with these target strengths."""
    length_mm = length_from_target_strength(strength_db, targets.intercept_db, targets.slope_db)
    return length_mm, weight_from_length(length_mm, targets.length_weight.a, targets.length_weight.b)


def weighed_layers(acoustics: Acoustics) -> pd.DataFrame:
    """Return the survey's layers, each with its given biomass or its count times its targets' weight."""
    layers = acoustics.layers.read().fillna({"transect": ""})
    _check_layers(layers, acoustics)
    counted = layers[layers["biomass_kg_ha"].isna()]
    if acoustics.targets is None or counted.empty:
        return layers
    targets = sized_targets(acoustics.targets)
    # A target too long to be a prey was counted too, so it stays in the mean with no weight.
    targets["prey_g"] = targets["weight_g"] * targets["is_prey"]
    for (year, top_m, bottom_m), alike in counted.groupby(["year", "top_m", "bottom_m"]):
        of_year = targets[targets["year"] == year]
        if of_year.empty and alike["number_ha"].any():
            what = "No target is over the threshold."
            fix = "Add that year's targets, or lower `weakest_db`."
            raise InputError(Problem(acoustics.targets.echoes.label, f"year {year}", what, fix))
        mean_g = _mean_weight_g(of_year, top_m, bottom_m, alike["transect"])
        layers.loc[alike.index, "biomass_kg_ha"] = alike["number_ha"] * mean_g.fillna(0) / 1000
    return layers


def _mean_weight_g(targets: pd.DataFrame, top_m: float, bottom_m: float, transects: pd.Series) -> pd.Series:
    """Return the mean grams of prey per target between these depths, for each of `transects`.

    A transect without targets there takes the mean of all at that depth, or else of all `targets`.
    """
    at_depth = targets[targets["depth_m"].between(top_m, bottom_m, inclusive="left")]
    on_transect = transects.map(at_depth.groupby("transect")["prey_g"].mean()).astype(float)
    return on_transect.fillna(at_depth["prey_g"].mean()).fillna(targets["prey_g"].mean())


def _check_layers(layers: pd.DataFrame, acoustics: Acoustics) -> None:
    """Raise InputError for layers that are upside down, overlap, cannot be weighed or lack a transect."""
    above = layers.sort_values("top_m").groupby(_TRANSECT)["bottom_m"].shift().reindex(layers.index)
    unweighed = layers["biomass_kg_ha"].isna()
    unnamed = layers["transect"] == ""
    faults = (
        (layers["bottom_m"] <= layers["top_m"], "`bottom_m` is not below `top_m`.", "Depths count downward."),
        (layers["top_m"] < above, "The layer overlaps the one above.", "Correct its depths."),
        (unweighed & layers["number_ha"].isna(), "It is empty.", "Give `biomass_kg_ha` or `number_ha`."),
        (
            unweighed & layers["number_ha"].notna() & (acoustics.targets is None),
            "A count needs the weight of the fish.",
            "Add `prey_supply.acoustics.targets`, or give `biomass_kg_ha`.",
        ),
        (
            unnamed & ~unnamed.groupby(layers["year"]).transform("all"),
            "It has no transect, but others of its year have.",
            "Name its transect.",
        ),
    )
    problems = Problems()
    for faulty, what, fix in faults:
        for row in layers.index[faulty]:
            problems.error(acoustics.layers.label, f"row {row}", what, fix)
    problems.raise_errors()


def add_surface(layers: pd.DataFrame, surface_years: list[int]) -> pd.DataFrame:
    """Return the layers with a top one added, marked `estimated`, where a transect misses the surface.

    Its biomass is the transect's times the ratio of surface to deeper biomass on transects that do reach it:
    those of the same year, or else of `surface_years`. With no such transect, nothing is added.
    """
    by_transect = layers.groupby(_TRANSECT)
    complete = layers[by_transect["top_m"].transform("min") == 0]
    lenders = complete[complete["year"].isin(surface_years)] if surface_years else complete
    tops = by_transect.agg(
        distance_km=("distance_km", "mean"), bottom_m=("top_m", "min"), biomass_kg_ha=("biomass_kg_ha", "sum")
    ).reset_index()
    added = []
    for (year, blind_m), alike in tops[tops["bottom_m"] > 0].groupby(["year", "bottom_m"]):
        same_year = complete[complete["year"] == year]
        reference = lenders if same_year.empty else same_year
        deeper = _between(reference, blind_m)
        if deeper:
            ratio = _between(reference, 0, blind_m) / deeper
            added.append(
                alike.assign(top_m=0.0, biomass_kg_ha=alike["biomass_kg_ha"] * ratio, estimated=True)
            )
    whole = pd.concat([layers.assign(estimated=False), *added])
    return whole.sort_values([*_TRANSECT, "top_m"], ignore_index=True)


def _between(layers: pd.DataFrame, from_m: float, to_m: float = np.inf) -> float:
    """Return the layers' summed biomass between two depths, in kg/ha."""
    return biomass_between(layers["biomass_kg_ha"], layers["top_m"], layers["bottom_m"], from_m, to_m)


def _per_transect(layers: pd.DataFrame) -> pd.DataFrame:
    """Return the layers with biomass divided by the year's number of transects, so that sums are means."""
    transects = layers.groupby("year")["transect"].transform("nunique")
    return layers.assign(biomass_kg_ha=layers["biomass_kg_ha"] / transects)


def depth_profiles(layers: pd.DataFrame) -> pd.DataFrame:
    """Return each year's biomass by layer in kg/ha, as the mean of its transects."""
    by_layer = _per_transect(layers).groupby(["year", "top_m", "bottom_m"], as_index=False)
    return by_layer.agg(biomass_kg_ha=("biomass_kg_ha", "sum"), estimated=("estimated", "any"))


def yearly_biomass(profiles: pd.DataFrame, surface_m: float) -> pd.DataFrame:
    """Return each year's kg/ha above the depth `surface_m`, below it and in all, and above over below."""
    rows = [
        (year, _between(layers, 0, surface_m), _between(layers, surface_m), layers["estimated"].any())
        for year, layers in profiles.groupby("year")
    ]
    years = pd.DataFrame(rows, columns=["year", "surface_kg_ha", "deeper_kg_ha", "surface_estimated"])
    years.insert(3, "biomass_kg_ha", years["surface_kg_ha"] + years["deeper_kg_ha"])
    years.insert(4, "surface_ratio", years["surface_kg_ha"] / years["deeper_kg_ha"].replace(0, np.nan))
    return years


def profile_likeness(profiles: pd.DataFrame, surface_m: float) -> pd.DataFrame:
    """Return the correlation of each two years' biomass by layer below `surface_m`.

    It is a guide to choosing `surface_years`.
    """
    deeper = profiles[profiles["top_m"] >= surface_m]
    by_year = deeper.pivot(index=["top_m", "bottom_m"], columns="year", values="biomass_kg_ha")
    pairs = by_year.corr(min_periods=3).rename_axis(columns="other_year").stack().dropna()
    return pairs.rename("correlation").reset_index().query("year < other_year").reset_index(drop=True)


def split_between_species(layers: pd.DataFrame, species_shares: Table) -> pd.DataFrame:
    """Return each prey's kg/ha by year, from its share at each layer's depth and place along the lake."""
    shares = _read_shares(species_shares, layers)
    layers = _per_transect(layers)
    places_km = layers["distance_km"].fillna(0)
    tops_m = sorted(shares["top_m"].unique())
    split = pd.DataFrame(0.0, index=layers.index, columns=shares["prey"].unique())
    for top_m, bottom_m in zip(tops_m, [*tops_m[1:], np.inf], strict=True):
        in_band = layers["biomass_kg_ha"] * share_of_layer(
            layers["top_m"], layers["bottom_m"], top_m, bottom_m
        )
        along = shares[shares["top_m"] == top_m].pivot_table("share", "distance_km", "prey", fill_value=0)
        for prey, share in along.items():
            split[prey] += in_band * np.interp(places_km, share.index, share)
    by_year = split.groupby(layers["year"]).sum().rename_axis(columns="species")
    return by_year.stack().rename("biomass_kg_ha").reset_index()


def _read_shares(table: Table, layers: pd.DataFrame) -> pd.DataFrame:
    """Return the species' shares by depth and place. Raises InputError if they cannot split `layers`."""
    shares = table.read()
    label = table.label
    problems = Problems()
    placed = shares["distance_km"].notna()
    if shares["top_m"].min() > 0:
        problems.error(label, "top_m", "No share holds at the surface.", "Start the shares at 0 m.")
    for row in shares.index[~placed & placed.groupby(shares["top_m"]).transform("any")]:
        problems.error(
            label, f"row {row}", "It has no place, but others at its depth have.", "Give `distance_km`."
        )
    if placed.any() and layers["distance_km"].isna().any():
        what = "The shares change along the lake, but some acoustic layers have no place."
        problems.error(label, "distance_km", what, "Give `distance_km` in every row of the layers too.")
    shares = shares.fillna({"distance_km": 0})
    for _, together in shares.groupby(["top_m", "distance_km"]):
        total = together["share"].sum()
        if total > 1 + SUM_TOLERANCE:
            what = f"The shares at this depth and place add up to {total:.3g}."
            problems.error(label, f"row {together.index[0]}", what, "Make them add up to 1 or less.")
    problems.raise_errors()
    return shares


def years_without_surface(layers: pd.DataFrame) -> list[int]:
    """Return the years in which some transect has no layer that starts at 0 m."""
    tops_m = layers.groupby(_TRANSECT)["top_m"].min()
    return sorted({year for year, _ in tops_m.index[tops_m > 0]})
