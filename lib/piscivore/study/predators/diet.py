"""What each cohort eats on each day, what that prey holds, and how many prey that is."""

import re
from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.problems import InputError, Problem, Problems, did_you_mean, first_few
from piscivore.files.raw_cells.text import tidy_name
from piscivore.model.energy_density import energy_from_dry_weight
from piscivore.settings.prey import Prey
from piscivore.settings.section import SELECTORS, TIMES
from piscivore.settings.study import Study
from piscivore.shipped import DATA
from piscivore.study.predators.daily_arrays import compact, each_value, stacked, stored
from piscivore.study.predators.periods import KEY
from piscivore.study.predators.selection import Rows, assign, daily_values, period_dates, require, timeline
from piscivore.study.predators.stomachs import stomach_sample
from piscivore.study.surveys import survey_diet

ONE_PREY = "prey"
"""What a fish without a diet eats."""
SUM_TOLERANCE = 0.02
"""How far shares may be from adding up to 1. Printed diets are rounded, so they seldom add up exactly."""
_ROUNDING_ERROR = 1e-9
_MANY_PREY = 12


@cache
def typical_prey() -> pd.DataFrame:
    """Return published energy densities by prey, with its `kind`, other `words` for it, and the `source`."""
    return pd.read_csv(DATA / "typical_prey.csv", index_col="prey").fillna({"words": ""})


def likely_typical(prey: str) -> str | None:
    """Return the typical prey that a name suggests, or None. Its last known word decides."""
    typical_of = {}
    for name, other_words in typical_prey()["words"].items():
        for word in [name, *other_words.split()]:
            typical_of[word] = name
    words = re.findall(r"[^\W\d_]+", prey.lower())
    endings = [" ".join(words[first:]) for first in range(len(words))]
    for phrase in [*endings, *reversed(words)]:
        for spelling in (phrase, phrase.removesuffix("s")):
            if spelling in typical_of:
                return typical_of[spelling]
    return None


def measured_energy(study: Study) -> Rows:
    """Return the table `prey.energy` with dry weights turned into J/g, or no rows if the study has none."""
    if not (study.prey and study.prey.energy):
        return Rows(pd.DataFrame(columns=["prey", "energy_j_g"]), study.label)
    frame = study.prey.energy.read()
    label = study.prey.energy.label
    blank = frame["energy_j_g"].isna()
    has_neither = blank & frame["dry_weight_percent"].isna()
    if has_neither.any():
        row = has_neither.idxmax()
        what = "There is neither an energy density nor a dry weight."
        raise InputError(Problem(label, f"row {row}", what, "Fill one, or delete the row."))
    if blank.any():
        are_fish = frame["prey"].map(lambda prey: is_fish(study, prey)).to_numpy(bool)
        from_dry_j_g = energy_from_dry_weight(frame["dry_weight_percent"], are_fish)
        frame["energy_j_g"] = np.where(blank, from_dry_j_g, frame["energy_j_g"])
    return Rows(frame, label)


def is_fish(study: Study, prey: str) -> bool:
    """Return whether the study lists the prey as a fish, or its name suggests that it is one."""
    return prey in study.prey_fish or typical_prey()["kind"].get(likely_typical(prey)) == "fish"


def assumed_energy(study: Study, prey: Iterable[str]) -> pd.DataFrame:
    """Return a row for each of these prey that takes a typical energy density for lack of its own.

    The columns are `prey`, the `typical` prey that stands for it, `energy_j_g` and `source`.
    """
    setting = study.prey or Prey()
    table = typical_prey()
    measured = set(measured_energy(study).frame["prey"])
    for name, typical in setting.typical.items():
        if typical not in table.index:
            what = f"There is no typical value for '{typical}'."
            fix = did_you_mean(typical, table.index)
            raise InputError(Problem(*study.locate("prey", "typical", name), what, fix))
    # A prey with the very name of a typical one takes its value, unless the study gives one for all prey.
    by_name = {} if setting.energy_j_g else {name: name for name in table.index}
    typical_of = by_name | setting.typical
    taken = {name: typical_of[name] for name in prey if name in typical_of and name not in measured}
    rows = pd.DataFrame(list(taken.items()), columns=["prey", "typical"])
    return rows.join(table[["energy_j_g", "source"]], on="typical")


def energy_rows(study: Study, prey: Iterable[str], problems: Problems | None = None) -> Rows:
    """Return the rows of `prey.energy`, and one for each of these prey that has its J/g in another way.

    The other ways are a typical value, which is warned of in `problems`, and `prey.energy_j_g`.
    """
    prey = sorted(set(prey))
    measured = measured_energy(study)
    assumed = assumed_energy(study, prey)
    if problems is not None and len(assumed):
        by_value = assumed.groupby(["typical", "energy_j_g", "source"], sort=False)
        values = "; ".join(
            f"{first_few(rows['prey'].tolist())} {energy_j_g:,} J/g (that of {typical}: {source})"
            for (typical, energy_j_g, source), rows in by_value
        )
        what = f"Prey energy is assumed, from other waters: {values}."
        problems.warn(*study.locate("prey"), what, "Give your own values in a table, prey.energy.")
    others = {}
    if study.prey and study.prey.energy_j_g:
        others = dict.fromkeys(prey, study.prey.energy_j_g)
    others |= dict(zip(assumed["prey"], assumed["energy_j_g"], strict=True))
    in_table = set(measured.frame["prey"])
    rows = [(name, energy_j_g) for name, energy_j_g in others.items() if name not in in_table]
    if not rows:
        return measured
    added = pd.DataFrame(rows, columns=["prey", "energy_j_g"], index=[0] * len(rows))
    return Rows(pd.concat([measured.frame, added]) if len(measured.frame) else added, measured.label)


def diet_rows(study: Study, name: str) -> Rows:
    """Return the predator's diets as shares that sum to 1, with a row for every prey in every diet.

    Raises InputError if a diet adds up to neither 1 nor 100, or a prey has no energy density.
    """
    return _checked_diet(study, name, _given_diet(study, name))


def section_diet(study: Study, section: str) -> Rows:
    """Return, as `diet_rows` does for a predator, the diet of the fish in `tagged` or `growth_potential`."""
    fish = getattr(study, section)
    if fish.diet:
        given = Rows(fish.diet.read(), fish.diet.label)
    else:
        given = Rows(_only_prey(study, section), study.label)
    return _checked_diet(study, tidy_name(str(fish.species)), given)


def _checked_diet(study: Study, name: str, given: Rows) -> Rows:
    """Return the given rows that are about the named fish, with each diet made to sum to 1."""
    frame = given.frame
    label = given.label
    if "predator" in frame:
        frame = frame[frame["predator"].isna() | (frame["predator"] == name)]
    frame = frame.assign(share=frame["share"].fillna(0))
    prey = sorted(frame.loc[frame["share"] > 0, "prey"].unique())
    problems = Problems()
    diets = []
    for _, diet in Rows(frame, label).split((*SELECTORS, *TIMES)):
        total = diet.frame["share"].sum()
        if _misses_one(total) and _misses_one(total / 100):
            fix = "Make each diet's shares add up to 1, or to 100 percent."
            problems.error(label, diet.place(), f"The diet adds up to {total:.4g}.", fix)
            continue
        shares = diet.frame.set_index("prey")["share"].reindex(prey, fill_value=0) / total
        diets.append(diet.frame.iloc[[0] * len(prey)].assign(prey=prey, share=shares.to_numpy()))
    _check_energy_is_known(study, Rows(frame[frame["share"] > 0], label), problems)
    if frame.empty:
        problems.error(label, "", f"It has no row for {name}.", "Add its diet, or check the predator column.")
    problems.raise_errors()
    return Rows(pd.concat(diets), label)


def _given_diet(study: Study, name: str) -> Rows:
    """Return the predator's unchecked diet: as edited, or else from stomachs, its table, or its one prey."""
    table = study.predators[name].diet
    frame = table.read() if table else survey_diet(study, name)
    stomachs = stomach_sample(study, name)
    edit = study.edits.get("diet")
    if edit and name in edit.predators:
        return Rows(edit.frame, edit.label)
    if stomachs:
        return Rows(stomachs.diet(), stomachs.label)
    if frame is None:
        frame = _only_prey(study, "predators", name)
    return Rows(frame, table.label if table else study.label)


def _misses_one(total: float) -> bool:
    """Return whether a sum of shares is further from 1 than rounding explains."""
    return abs(total - 1) > SUM_TOLERANCE + _ROUNDING_ERROR


def _named_prey(study: Study) -> set[str]:
    """Return the prey that the study names in `prey.energy` or `prey.typical`."""
    names = set(measured_energy(study).frame["prey"])
    if study.prey:
        names |= set(study.prey.typical)
    return names


def _only_prey(study: Study, *setting: str) -> pd.DataFrame:
    """Return a diet of the study's one prey, for the fish at this setting.

    Raises InputError if the study has no prey, or several.
    """
    named = _named_prey(study)
    if len(named) == 1:
        return pd.DataFrame({"prey": list(named), "share": 1.0})
    if named:
        fix = "Add a diet table."
    elif study.prey and study.prey.energy_j_g:
        return pd.DataFrame({"prey": [ONE_PREY], "share": 1.0})
    else:
        fix = "Add a diet table; or, for one prey, set prey.energy_j_g."
    raise InputError(Problem(*study.locate(*setting), "It has no diet.", fix))


def prey_names(study: Study) -> set[str]:
    """Return every prey that has an energy density, be it measured, typical, or common to all prey."""
    names = _named_prey(study)
    for name in study.predators:
        with Problems().collecting():  # a faulty diet is reported where it is used
            names |= set(energy_rows(study, _eaten(study, name)).frame["prey"])
    return names


def _eaten(study: Study, name: str) -> set[str]:
    """Return the prey that the predator's diet lists, and those of any edited diet."""
    table = study.predators[name].diet
    diet = table.read() if table else diet_rows(study, name).frame
    eaten = set(diet["prey"])
    edit = study.edits.get("diet")
    if edit:
        eaten |= set(edit.frame["prey"])
    return eaten


def _check_energy_is_known(study: Study, diet: Rows, problems: Problems) -> None:
    """Add an error to `problems` for each prey of the diet that has no energy density."""
    with problems.collecting():
        known = set(energy_rows(study, diet.frame["prey"]).frame["prey"])
        table = measured_energy(study)
        for row, prey in diet.frame["prey"].drop_duplicates().items():
            if prey not in known:
                fix = "Give it one in a table, prey.energy."
                if len(table.frame):
                    fix = f"Add it to {table.label}, or mend its name. {did_you_mean(prey, known)}"
                typical = likely_typical(prey)
                if typical:
                    fix += f" To assume a typical value, set `typical: {{{prey}: {typical}}}` under prey."
                problems.error(diet.label, f"row {row}, column prey", f"'{prey}' has no energy density.", fix)


def check_fish_names(study: Study, problems: Problems) -> None:
    """Add an error to `problems` for each name in `prey.fish` that is no prey of the study.

    A misspelt name would otherwise leave that prey out of the totals unnoticed.
    """
    known = prey_names(study) if study.prey_fish else set()
    for name in sorted(set(study.prey_fish) - known):
        problems.error(
            *study.locate("prey", "fish"), f"'{name}' is not one of the prey.", did_you_mean(name, known)
        )


def by_prey(rows: Rows, column: str, prey: tuple[str, ...], periods: pd.DataFrame) -> NDArray[np.float64]:
    """Return a column's daily values as (prey, days, periods), with NaN where no row applies."""
    if len(prey) > _MANY_PREY and column in rows.frame:
        return compact(_by_many_prey(rows, column, prey, periods))
    tables = [Rows(rows.frame[rows.frame["prey"] == name], rows.label) for name in prey]
    return stacked([compact(daily_values(table, column, periods)) for table in tables])


def _by_many_prey(
    rows: Rows, column: str, prey: tuple[str, ...], periods: pd.DataFrame
) -> NDArray[np.float64]:
    """Return what `by_prey` does, but choose the rows only once for all prey whose rows apply alike.

    Stomachs may hold a hundred taxa, and choosing takes far longer than interpolating.
    """
    frame = rows.frame.dropna(subset=column)
    applies_to = pd.util.hash_pandas_object(
        frame.reindex(columns=[*SELECTORS, *TIMES]), index=False
    ).to_numpy()
    rows_of = frame.groupby("prey").indices
    alike: dict[bytes, list[str]] = {}
    for name in prey:
        if name in rows_of:
            alike.setdefault(applies_to[rows_of[name]].tobytes(), []).append(name)
    dates, given = period_dates(periods), frame[column].to_numpy(float)
    values = np.full((len(prey), *dates.shape), np.nan)
    for names in alike.values():
        first = frame.iloc[rows_of[names[0]]]
        for part, positions in assign(Rows(first.assign(place=range(len(first))), rows.label), periods):
            served, places = periods.iloc[positions], part.frame["place"].to_numpy()
            line = timeline(part, served)
            day_one = line.day_one(served)
            for name in names:
                of_prey = given[rows_of[name][places]]
                values[prey.index(name)][:, positions] = line.interpolate(
                    of_prey, dates[:, positions], day_one
                )
    return values


def daily_shares(
    diet: Rows, prey: tuple[str, ...], periods: pd.DataFrame, problems: Problems
) -> NDArray[np.float64]:
    """Return each prey's share of the diet as (prey, days, periods). A period without a diet is an error."""
    shares = by_prey(diet, "share", prey, periods)
    require(np.fmax.reduce(shares[:, :1]), periods, diet.label, "diet", problems)
    return each_value(np.nan_to_num, shares)


def prey_property(
    rows: Rows,
    column: str,
    prey: tuple[str, ...],
    shares: NDArray[np.float64],
    periods: pd.DataFrame,
    problems: Problems,
) -> NDArray[np.float64]:
    """Return a column of a table of prey, such as their energy, as (prey, days, periods).

    A missing value is an error in `problems` where `shares` says that the prey is eaten, and 0 elsewhere.
    """
    values = by_prey(rows, column, prey, periods)
    for name, prey_values, prey_shares in zip(prey, values, shares, strict=True):
        needed = np.where(stored(prey_shares).any(axis=0), prey_values[:1], 0)
        require(needed, periods, rows.label, f"{column} of '{name}'", problems)
    return each_value(np.nan_to_num, values)


def prey_eaten(study: Study, individual: pd.DataFrame, population: pd.DataFrame) -> pd.DataFrame:
    """Return how many prey of each size class one fish eats in each period, and how many its cohort eats.

    `individual` and `population` are the tables of consumption by period and prey, in grams for one fish
    and in kilograms for the cohort. Only the prey in the table `prey.weights` are counted.
    """
    assert study.prey and study.prey.weights
    eaten = individual.merge(population[[*KEY, "prey", "consumption_kg"]], how="left")
    parts = []
    for wanted, weights in Rows(study.prey.weights.read(), study.prey.weights.label).split(("prey",)):
        of_prey = eaten[eaten["prey"] == wanted["prey"]]
        for classes, positions in assign(weights, of_prey):
            share = classes.frame["share"].fillna(1)
            per_g = classes.frame[["size_class"]].assign(
                per_g=share / share.sum() / classes.frame["weight_g"]
            )
            parts.append(of_prey.iloc[positions].reset_index(names="order").merge(per_g, how="cross"))
    columns = [*KEY, "prey", "size_class", "number_per_fish", "number"]
    if not parts:
        return pd.DataFrame(columns=columns)
    table = pd.concat(parts).sort_values("order", kind="stable", ignore_index=True)
    table["number_per_fish"] = table["consumption_g"] * table["per_g"]
    table["number"] = table["consumption_kg"] * 1000 * table["per_g"]
    return table[columns]


def check_prey_weights(study: Study, problems: Problems) -> None:
    """Add errors to `problems` for unknown prey in `prey.weights`, and for shares that do not add up to 1."""
    if study.prey is None or study.prey.weights is None:
        return
    weights = study.prey.weights
    known = prey_names(study)
    for wanted, classes in Rows(weights.read(), weights.label).split((*SELECTORS, "prey")):
        if wanted["prey"] not in known:
            what = f"'{wanted['prey']}' is not a prey of this study."
            problems.error(weights.label, classes.place(), what, did_you_mean(wanted["prey"], known))
        total = classes.frame["share"].fillna(1).sum()
        if _misses_one(total):
            what = f"The size classes of {wanted['prey']} add up to {total:.4g}."
            problems.error(weights.label, classes.place(), what, "Make their shares add up to 1.")
