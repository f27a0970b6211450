"""A sample with a row for each fish, and the growth curve and ages that it gives its population."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import Table
from piscivore.files.checked_tables.meaning import in_yaml
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.text import name_rows
from piscivore.model.arrays import Floats
from piscivore.model.growth import (
    GrowthCurve,
    catch_curve_survival,
    fit_length_at_age,
    fit_length_weight,
    key_weights,
    weight_from_length,
)
from piscivore.settings.growth import LengthWeight
from piscivore.settings.predators import Predator

FEWEST_AGED, FEWEST_WEIGHED = 20, 10
_CLASS_WIDTHS_MM, _MOST_CLASSES = (1, 2, 5, 10, 20, 25, 50, 100, 250, 500), 40
# No fish is this many times heavier or lighter than others of its length.
_ODD_WEIGHT_TIMES = 3


@dataclass(frozen=True)
class Ages:
    """What a sample says of each age, from its youngest to its oldest."""

    age: np.ndarray
    fish: Floats
    """The measured fish of that age, by the age-length key."""
    curve: GrowthCurve
    relation: LengthWeight

    def weight_g(self, years_on: int = 0) -> Floats:
        length_mm = np.maximum(self.curve.length_mm(self.age + years_on), 1)
        return weight_from_length(length_mm, self.relation.a, self.relation.b)

    def survival(self, from_age: int) -> float:
        """By the catch curve; NaN with fewer than three ages."""
        caught = self.fish[self.age >= from_age]
        return catch_curve_survival(caught) if np.count_nonzero(caught) >= 3 else np.nan


@dataclass(frozen=True)
class Sample:
    """The fish that share a curve: all of them, or those of one year or sex. Blanks are NaN."""

    year: int | None
    sex: str | None
    length_mm: Floats
    weight_g: Floats
    age: Floats
    class_width_mm: float
    given_relation: LengthWeight | None
    every_age: np.ndarray

    def fish_by_age(self, from_length_mm: float = 0, times: Floats | float = 1) -> Floats:
        """The measured fish of each age that are at least so long; or the sum over them of `times`."""
        is_aged = ~np.isnan(self.age)
        stands_for = key_weights((self.length_mm // self.class_width_mm).astype(int), is_aged)
        counted = ((self.length_mm >= from_length_mm) * times)[is_aged]
        position = (self.age[is_aged] - self.every_age[0]).astype(int)
        return np.bincount(position, stands_for * counted, len(self.every_age)).astype(float)

    def ages(self) -> Ages:
        """Raises ValueError where no curve fits."""
        fish, relation = self.fish_by_age(), self.given_relation
        seen, summed_mm = fish > 0, self.fish_by_age(times=self.length_mm)
        curve = fit_length_at_age(self.every_age[seen], summed_mm[seen] / fish[seen], fish[seen])
        if relation is None:
            weighed = ~np.isnan(self.weight_g)
            fit = fit_length_weight(self.length_mm[weighed], self.weight_g[weighed])
            relation = LengthWeight.model_construct(a=fit.a, b=fit.b)
        return Ages(self.every_age, fish, curve, relation)

    def resampled(self, random: np.random.Generator) -> Self:
        """As many fish again, drawn from these with replacement."""
        at = random.integers(len(self.age), size=len(self.age))
        return replace(self, length_mm=self.length_mm[at], weight_g=self.weight_g[at], age=self.age[at])

    def cohorts(self) -> pd.DataFrame:
        """The labels of each age."""
        names = [f"age {age} {self.sex or ''}".strip() for age in self.every_age]
        labels = pd.DataFrame({"cohort": names, "age": self.every_age, "year": self.year, "sex": self.sex})
        return labels.astype({"age": "Int64", "year": "Int64", "sex": "str"})


def on_curve(predator: Predator) -> bool:
    """Whether the predator's growth comes from a curve through its sampled fish."""
    sizes = predator.weight_at_age
    if not (sizes and sizes.fish):
        return False
    if sizes.growth or sizes.separate or sizes.legal_length_mm:
        return sizes.growth == "curve" or bool(sizes.separate)
    fish = sizes.fish.read()
    return bool(fish["age"].isna().any() or (fish["year"].nunique() == 1 and len(fish) >= FEWEST_AGED))


def samples(predator: Predator, problems: Problems | None = None) -> list[Sample]:
    """None unless it is `on_curve`. The fish that are left out or pooled are told to `problems`."""
    return list(_samples(predator, problems or Problems())) if on_curve(predator) else []


def _samples(predator: Predator, problems: Problems) -> Iterator[Sample]:
    assert predator.weight_at_age and predator.weight_at_age.fish
    table, apart = predator.weight_at_age.fish, predator.weight_at_age.separate
    fish = of_one_species(table)
    if predator.swap_sexes:
        fish["sex"] = fish["sex"].replace({"male": "female", "female": "male"})
    for column in ("length_mm", *apart):
        fish = _without(fish, fish[column].isna(), f"no {column.removesuffix('_mm')}", table.label, problems)
    _require(fish, "The table", predator, table)
    span_mm = np.ptp(fish["length_mm"].quantile([0.01, 0.99]))
    width_mm = next(width for width in _CLASS_WIDTHS_MM if span_mm <= _MOST_CLASSES * width)
    shortest_mm = fish.loc[fish["age"].notna(), "length_mm"].min() - 2 * width_mm
    why = "a length far below that of any aged fish"
    fish = _without(fish, fish["length_mm"] < shortest_mm, why, table.label, problems)
    fish["weight_g"] = fish["weight_g"].mask(_odd_weights(fish, table.label, problems))
    fish = fish.assign(**{name: None for name in ("year", "sex") if name not in apart})
    for labels, its in fish.groupby(["year", "sex"], dropna=False):
        year, sex = (None if pd.isna(label) else label for label in labels)
        which = " and ".join(f"{name} {its[name].iloc[0]}" for name in apart)
        _require(its, f"The sample of {which}", predator, table)
        # In one order, so that the order of a file's rows changes no resample.
        sizes = (
            its[["length_mm", "weight_g", "age"]].astype(float).sort_values(["length_mm", "weight_g", "age"])
        )
        (length_mm, weight_g, age), given = sizes.to_numpy().T, predator.length_weight
        every_age = np.arange(its["age"].min(), its["age"].max() + 1)
        sample = Sample(year, sex, length_mm, weight_g, age, width_mm, given, every_age)
        try:
            sample.ages()
        except ValueError as error:
            what = f"No growth curve can be fitted{f' for {which}' * bool(apart)}. {error}"
            raise InputError(Problem(table.label, "", what, "Check the ages and lengths.")) from error
        yield sample


def of_one_species(table: Table) -> pd.DataFrame:
    """The table's rows. Raises InputError where they are of several species."""
    rows = table.read()
    if len(names := rows["species"].dropna().unique()) > 1:
        heading = table.taken()["species"].heading
        what = f"It holds {len(names)} species: {', '.join(names[:8])}."
        fix = f"Choose yours with the table's setting `where: {{{in_yaml(heading)}: ...}}`."
        raise InputError(Problem(table.label, f"column '{heading}'", what, fix))
    return rows


def _without(fish: pd.DataFrame, unfit: pd.Series, why: str, label: str, problems: Problems) -> pd.DataFrame:
    if unfit.any():
        what = f"Left out, with {why}: {unfit.sum():,} of the {len(fish):,} fish."
        problems.warn(label, name_rows(fish.index[unfit].tolist()), what)
    return fish[~unfit]


def require_ages(fish: pd.DataFrame, which: str, label: str) -> None:
    """Raises InputError where too few of the fish were aged."""
    if (aged := fish["age"].count()) < FEWEST_AGED:
        what = (
            f"{which} has too few aged fish: {aged} of {len(fish):,}. "
            f"It takes at least {FEWEST_AGED}, of all sizes, to tell how the fish grow."
        )
        fix = "Age more of them, or give mean sizes at age from another source as weight_at_age.means."
        raise InputError(Problem(label, "", what, fix))


def _require(fish: pd.DataFrame, which: str, predator: Predator, table: Table) -> None:
    require_ages(fish, which, table.label)
    if (weighed := fish["weight_g"].count()) < FEWEST_WEIGHED and not predator.length_weight:
        what = (
            f"{which} has {weighed} weighed fish, and it takes {FEWEST_WEIGHED} to turn lengths into weights."
        )
        fix = (
            "Add weights, or give the predator a published fit for grams and mm: `length_weight: "
            "{a: ..., b: ...}`."
        )
        raise InputError(Problem(table.label, "", what, fix))


def _odd_weights(fish: pd.DataFrame, label: str, problems: Problems) -> pd.Series:
    condition = fish["weight_g"] / fish["length_mm"] ** 3
    odd = np.abs(np.log(condition / condition.median())) > np.log(_ODD_WEIGHT_TIMES)
    if odd.any():
        what = (
            f"The weight is absurd for the length in {odd.sum():,} of the fish, "
            "and only their lengths are used."
        )
        problems.warn(label, name_rows(fish.index[odd].tolist()), what, "Check both.")
    return odd


def sizes_on_curve(predator: Predator) -> pd.DataFrame:
    """A row for each age: its fish in the sample, their mean length, and the curve's length and weights."""
    tables = []
    for sample in samples(predator):
        ages = sample.ages()
        columns = {
            "aged": (sample.age[:, None] == ages.age).sum(axis=0),
            "fish": ages.fish,
            "sample_length_mm": sample.fish_by_age(times=sample.length_mm)
            / np.where(ages.fish, ages.fish, np.nan),
            "length_mm": ages.curve.length_mm(ages.age),
            "weight_g": ages.weight_g(),
            "growth_g": ages.weight_g(1) - ages.weight_g(),
        }
        tables.append(sample.cohorts().assign(**columns))
    return pd.concat(tables, ignore_index=True)


def sample_fits(predator: Predator) -> pd.DataFrame:
    """A row for each curve: the fish behind it, its parameters, and the survival by its catch curve."""
    rows = []
    for sample in samples(predator):
        ages, first_age = sample.ages(), predator.abundance.catch_curve_from_age
        first_age = ages.age[ages.fish.argmax()] if first_age is None else first_age
        rows.append(
            {"year": sample.year, "sex": sample.sex, "fish": len(sample.age)}
            | {"aged": np.isfinite(sample.age).sum(), "weighed": np.isfinite(sample.weight_g).sum()}
            | {name: getattr(ages.curve, name) for name in ("l_infinity_mm", "k_per_year", "t0_years")}
            | {"a": ages.relation.a, "b": ages.relation.b}
            | {"first_age": first_age, "survival": ages.survival(first_age)}
        )
    return pd.DataFrame(rows).astype({"year": "Int64", "sex": "str"})


def aged_fish(predator: Predator) -> pd.DataFrame:
    """The age and length of each aged fish that was used."""
    fish = [pd.DataFrame({"age": one.age, "length_mm": one.length_mm}) for one in samples(predator)]
    return pd.concat(fish, ignore_index=True).dropna()
