"""Values that pass one by one, and look like a slip beside each other."""

import re

import numpy as np
import pandas as pd

from piscivore.files.problems import Problems
from piscivore.files.raw_cells.text import name_rows
from piscivore.model.species import for_young
from piscivore.settings.predators import Predator
from piscivore.settings.study import Study
from piscivore.study.predators.diet import is_fish
from piscivore.study.predators.feeding import Schedule
from piscivore.study.predators.fish_sample import on_curve
from piscivore.study.predators.selection import describe
from piscivore.study.predators.weight_at_age import mean_sizes, size_table

CONDITION = (0.1, 5)  # Fulton's K, from an eel to a sunfish
_GREAT_LOSS, _GREAT_JUMP = 0.35, 1.3  # more than spawning takes
_DRY_J_G, _LEANEST_FISH_J_G, _LEANEST_PREY_J_G = 13_000, 2_000, 1_500
_FEWEST_IN_A_MEAN = 3
_FIRST_YEAR = re.compile(r"(?i)larva|yoy|fry|young|age[ -]?0")


def warn_of_slips(study: Study, schedule: Schedule, problems: Problems) -> None:
    periods = schedule.periods
    in_name = periods["cohort"].str.extract(r"^age[ _-]?(\d+)\b", expand=False).astype(float)
    periods = periods.assign(years_old=periods["age"].astype(float).fillna(in_name))
    _warn_of_young_parameters(study, schedule, periods, problems)
    _warn_of_energy(study, schedule, problems)
    for name, its in periods.groupby("predator", sort=False):
        predator = study.predators[str(name)]
        _warn_of_weights(its, problems)
        if predator.stanzas:
            _warn_of_jumps(its, problems)
        if predator.weight_at_age:
            _warn_of_sizes(predator, its, problems)


def _tell(periods: pd.DataFrame, what: str, fix: str, problems: Problems) -> None:
    """`what` may name {who}, and the columns of the first of these periods."""
    if len(periods):
        rows = periods.loc[periods["row"] > 0, "row"].unique().tolist()
        said = what.format(who=describe(periods), **periods.iloc[0])
        problems.warn(periods["file"].iloc[0], name_rows(rows) if rows else "", said, fix)


def _warn_of_weights(periods: pd.DataFrame, problems: Problems) -> None:
    start_g, end_g, age = periods["start_weight_g"], periods["end_weight_g"], periods["years_old"]
    absurd = (start_g < np.minimum(0.5 * age**2, 25)) | (start_g > 15_000 * (age + 1))
    what = "A weight of {start_weight_g:,.3g} g is absurd for most fish of age {years_old:.0f}: {who}."
    _tell(periods[absurd], what, "Check its unit: grams or kilograms?", problems)
    lost = periods.assign(loss=1 - end_g / start_g).query(f"loss > {_GREAT_LOSS}")
    what = (
        "The fish lose {loss:.0%} of their weight, "
        "from {start_weight_g:,.4g} to {end_weight_g:,.4g} g: {who}."
    )
    _tell(lost, what, "Check that the start and the end weight are not swapped.", problems)


def _warn_of_jumps(periods: pd.DataFrame, problems: Problems) -> None:
    """Between a cohort's seasons, and its years too unless its name is that of an age."""
    follows = periods.assign(within=periods["year"].where(periods["years_old"].notna()))
    before = (
        follows.sort_values("start_date").groupby(["cohort", "within"], dropna=False).shift().sort_index()
    )
    times, days = (
        periods["start_weight_g"] / before["end_weight_g"],
        periods["start_date"] - before["end_date"],
    )
    # A stage such as 'adult' starts every year afresh, near its former start.
    afresh = (periods["year"] != before["year"]).fillna(False) & (
        np.abs(np.log(periods["start_weight_g"] / before["start_weight_g"])) < np.abs(np.log(times))
    )
    # Where the last season leads into the first, the model year starts amiss, which is told elsewhere.
    afresh |= periods["end_weight_g"] == before["start_weight_g"]
    jumps = (days.dt.days <= 31) & (np.abs(np.log(times)) > np.log(_GREAT_JUMP)) & ~afresh
    what = (
        "The weight jumps from {last_g:,.4g} g at the end of one row to {start_weight_g:,.4g} g at the "
        "start of {who}."
    )
    _tell(periods.assign(last_g=before["end_weight_g"])[jumps], what, "Check both.", problems)


def _warn_of_sizes(predator: Predator, periods: pd.DataFrame, problems: Problems) -> None:
    assert predator.weight_at_age
    table, means = size_table(predator.weight_at_age), mean_sizes(predator)
    condition = 1e5 * means["weight_g"] / means["length_mm"] ** 3
    if (odd := means[condition.notna() & ~condition.between(*CONDITION)]).size:
        what = (
            f"A weight of {odd['weight_g'].iloc[0]:,.3g} g is absurd for a length of "
            f"{odd['length_mm'].iloc[0]:,.0f} mm, at age {odd['age'].iloc[0]}."
        )
        problems.warn(
            table.label, "", what, "Check the units, and that any length_weight is for grams and mm."
        )
    if on_curve(predator):
        return
    if predator.weight_at_age.fish:
        fish = table.read()
        if (thin := means[means["fish"] < _FEWEST_IN_A_MEAN]).size:
            what = (
                f"{len(thin)} of the {len(means)} mean weights rest on one or two fish, "
                "and so does their growth."
            )
            problems.warn(
                table.label, name_rows(thin.index.tolist()), what, "Add fish, or set `growth: curve`."
            )
        if (unused := fish[fish[["age", "length_mm"]].isna().any(axis=1)]).size:
            what = f"{len(unused):,} fish lack an age or a length, and are left out."
            problems.warn(
                table.label, name_rows(unused.index.tolist()), what, "`growth: curve` uses unaged fish."
            )
        if fish["species"].nunique() > 1:
            problems.warn(
                table.label, "", "Several species were pooled.", "Choose one with the setting `where`."
            )
    used_g = periods[["start_weight_g", "end_weight_g"]].stack()
    alone = ~means["weight_g"].isin(used_g) & means["sex"].isna() & (means["basis"] == "surveyed")
    if alone.any():
        what = "These sizes are not used: their year class has no other within two years."
        problems.warn(table.label, name_rows(means.index[alone].tolist()), what)


def _warn_of_young_parameters(
    study: Study, schedule: Schedule, periods: pd.DataFrame, problems: Problems
) -> None:
    for stage, its in periods.groupby("stage"):
        species = schedule.species[stage]
        if not for_young(species.name, species.life_stage):
            continue
        about = f"{species.name} {species.life_stage}"
        oldest = max(map(int, re.findall(r"(?i)age[ -]?(?:\d-)?(\d)", about)), default=None)
        oldest = (
            oldest if oldest is not None else 0 if _FIRST_YEAR.search(about) and "uvenile" not in about else 2
        )
        is_grown = its["years_old"].gt(oldest + 1) | (
            its["years_old"].isna() & (its["start_weight_g"] > 1000 * (1 + oldest))
        )
        if is_grown.any():
            what = (
                f"The parameters '{species.name}' are for young fish, "
                f"and are used for {describe(its[is_grown])}."
            )
            place = study.locate("predators", its["predator"].iloc[0], "species")
            problems.warn(*place, what, "Name the adults' row, or give the young theirs under `stages`.")


def _warn_of_energy(study: Study, schedule: Schedule, problems: Problems) -> None:
    eaten = (schedule.diet_share > 0) & schedule.running & (schedule.prey_energy_j_g > 0)
    energy_j_g = {
        f"'{prey}'": (values[days], _LEANEST_FISH_J_G if is_fish(study, prey) else 0, study.locate("prey"))
        for prey, values, days in zip(schedule.prey, schedule.prey_energy_j_g, eaten, strict=True)
        if days.any()
    }
    if eaten.any():
        richest = schedule.prey_energy_j_g[eaten].max(keepdims=True)
        energy_j_g["the richest prey"] = richest.clip(max=_DRY_J_G), _LEANEST_PREY_J_G, study.locate("prey")
    for name in study.predators:
        body = schedule.body_energy_j_g[:-1][
            schedule.running & (schedule.periods["predator"] == name).to_numpy()
        ]
        if np.isfinite(body).any():
            energy_j_g[name] = (
                body[np.isfinite(body)],
                _LEANEST_FISH_J_G,
                study.locate("predators", name, "body_energy"),
            )
    for name, (values, least_j_g, place) in energy_j_g.items():
        if values.max() > _DRY_J_G:
            what = f"The energy of {name}, {values.max():,.0f} J/g, looks like that of a gram of dry weight."
            problems.warn(*place, what, "Give it for wet weight, unless this is pellet feed.")
        elif least_j_g / 4.184 < values.max() < least_j_g:
            what = f"The energy of {name}, {values.max():,.0f} J/g, looks like calories."
            problems.warn(*place, what, "A calorie is 4.184 J.")
