"""Yearly stanzas that follow each year class through a table of sizes at age."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import Table
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.model.growth import (
    fit_length_weight,
    fit_truncated_normal,
    mean_weight_of_normal_lengths,
    weight_from_length,
)
from piscivore.settings.growth import LengthWeight, WeightAtAge
from piscivore.settings.predators import Predator
from piscivore.study.predators.fish_sample import on_curve, sizes_on_curve


class Class(NamedTuple):
    """The fish of one age and sex in one year. A table without years stands for any year."""

    year: int | None
    age: int
    sex: str | None

    def after(self, years: int) -> "Class":
        return Class(None if self.year is None else self.year + years, self.age + years, self.sex)


def read_by_sex(predator: Predator, table: Table) -> pd.DataFrame:
    frame = table.read()
    if predator.swap_sexes:
        frame["sex"] = frame["sex"].replace({"male": "female", "female": "male"})
    return frame


def size_table(sizes: WeightAtAge) -> Table:
    table = sizes.means or sizes.fish
    assert table is not None
    return table


def length_weight(predator: Predator, sizes: WeightAtAge) -> LengthWeight:
    """The relation that the study gives, or else the one that fits its weighed fish."""
    if predator.length_weight:
        return predator.length_weight
    weighed = size_table(sizes).read().dropna(subset=["length_mm", "weight_g"])
    try:
        fit = fit_length_weight(weighed["length_mm"], weighed["weight_g"])
        return LengthWeight(a=fit.a, b=fit.b)
    except ValueError as error:
        what = "Lengths cannot be turned into weights: too few fish were both weighed and measured."
        raise InputError(
            Problem(size_table(sizes).label, "", what, "Set length_weight: {a: ..., b: ...}.")
        ) from error


def mean_sizes(predator: Predator) -> pd.DataFrame:
    """A row for each year, age and sex, with its mean weight."""
    sizes = predator.weight_at_age
    assert sizes is not None
    if on_curve(predator):
        return sizes_on_curve(predator).drop(columns="cohort").assign(basis="curve")
    table = size_table(sizes)
    frame = read_by_sex(predator, table)
    if sizes.fish:
        return _means_of_fish(
            frame.dropna(subset=["age", "length_mm"]), sizes, length_weight(predator, sizes)
        )
    problems = Problems()
    for row in frame.index[frame["weight_g"].isna() & frame["length_mm"].isna()]:
        problems.error(
            table.label,
            f"row {row}",
            "There is neither a weight nor a length.",
            "Fill one, or delete the row.",
        )
    problems.raise_errors()
    if frame["weight_g"].isna().any():
        relation = length_weight(predator, sizes)
        from_length_g = weight_from_length(frame["length_mm"], relation.a, relation.b)
        frame["weight_g"] = frame["weight_g"].where(frame["weight_g"].notna(), from_length_g)
    return frame.assign(basis=frame["basis"].fillna("surveyed"))


def _means_of_fish(fish: pd.DataFrame, sizes: WeightAtAge, relation: LengthWeight) -> pd.DataFrame:
    problems, rows = Problems(), {}
    for (year, age, sex), sample in fish.groupby(["year", "age", "sex"], dropna=False):
        lengths_mm, unseen_share = sample["length_mm"].to_numpy(float), 0.0
        mean_mm, mean_g = lengths_mm.mean(), weight_from_length(lengths_mm, relation.a, relation.b).mean()
        # A class with fish under the legal size was sampled by other gear, and lacks none.
        if sizes.legal_length_mm and lengths_mm.min() >= sizes.legal_length_mm:
            try:
                whole = fit_truncated_normal(lengths_mm, sizes.legal_length_mm)
            except ValueError as error:
                what = f"The mean of age {age} cannot be corrected for the legal size. {error}"
                problems.error(
                    size_table(sizes).label, f"row {sample.index[0]}", what, "Pool or leave out this class."
                )
                continue
            mean_mm, unseen_share = whole.mean, whole.unseen_share
            mean_g = mean_weight_of_normal_lengths(whole.mean, whole.sd, relation.a, relation.b)
        rows[sample.index[0]] = [
            year,
            age,
            sex,
            len(sample),
            lengths_mm.mean(),
            unseen_share,
            mean_mm,
            mean_g,
        ]
    problems.raise_errors()
    columns = ["year", "age", "sex", "fish", "sample_length_mm", "unseen_share", "length_mm", "weight_g"]
    means = pd.DataFrame.from_dict(rows, orient="index", columns=columns).astype({"year": "Int64"})
    return means.assign(growth_g=np.nan, basis="surveyed")


def yearly_stanzas(predator: Predator) -> pd.DataFrame:
    """A row for each cohort and year. In a lone survey, each age grows to the next."""
    if on_curve(predator):
        sizes = sizes_on_curve(predator)
        end_weight_g = sizes["weight_g"] + sizes["growth_g"]
        stanzas = sizes.assign(
            stanza=sizes.index, start_weight_g=sizes["weight_g"], end_weight_g=end_weight_g
        )
        return stanzas.set_axis([0] * len(sizes))  # no one row of the file gave them
    means = mean_sizes(predator)
    stanzas = follow_year_classes(means)
    if stanzas.empty and means["year"].nunique(dropna=False) == 1:
        return follow_year_classes(means.assign(year=pd.NA))
    return stanzas


def follow_year_classes(means: pd.DataFrame) -> pd.DataFrame:
    """A row for each cohort and year. Rows that share a `stanza` are fitted with one p.

    A surveyed weight grows to the year class's next surveyed weight, over two years if one is missing
    (Loboschefsky et al. 2012). Whatever that leaves grows by its `growth_g`, or to an estimated weight.
    """
    classes = {
        Class(
            None if pd.isna(row.year) else int(row.year), int(row.age), None if pd.isna(row.sex) else row.sex
        ): row
        for row in means.sort_values(["age", "year", "sex"]).itertuples()
    }
    oldest = max(fish.age for fish in classes)
    every_g = {fish: row.weight_g for fish, row in classes.items()}
    grown_g = {
        fish.after(1): row.weight_g + row.growth_g for fish, row in classes.items() if pd.notna(row.growth_g)
    }
    surveyed_g = {fish: weight_g for fish, weight_g in every_g.items() if classes[fish].basis == "surveyed"}
    # No survey holds the age after the oldest, so its growth stands in for one.
    surveyed_g |= {fish: weight_g for fish, weight_g in grown_g.items() if fish.age > oldest}
    sexes = sorted({fish.sex for fish in classes if fish.sex})

    rows, covered = [], set()
    for fish, row in classes.items():
        if fish in covered:
            continue
        choices = [(surveyed_g, 1), (surveyed_g, 2)] if row.basis == "surveyed" else []
        for weights_g, years in [*choices, (grown_g, 1), (every_g, 1), (every_g, 2)]:
            end_weight_g = _weight_of(fish.after(years), weights_g, sexes)
            if end_weight_g is None:
                continue
            for elapsed in range(years):
                now = fish.after(elapsed)
                covered.add(now)
                start_g = row.weight_g if elapsed == 0 else np.nan
                end_g = end_weight_g if elapsed == years - 1 else np.nan
                rows.append([row.Index, f"age {now.age} {now.sex or ''}".strip(), *now, start_g, end_g])
            break
    columns = ["stanza", "cohort", "year", "age", "sex", "start_weight_g", "end_weight_g"]
    stanzas = pd.DataFrame(rows, columns=columns).astype({"year": "Int64", "age": "Int64"})
    return stanzas.set_axis(stanzas["stanza"].to_numpy())


def _weight_of(fish: Class, weights_g: dict[Class, float], sexes: list[str]) -> float | None:
    """The class's own weight; for unsexed fish, the mean of the sexes where they are listed apart."""
    if fish in weights_g:
        return weights_g[fish]
    by_sex = [weights_g.get(fish._replace(sex=sex), np.nan) for sex in sexes]
    return float(np.mean(by_sex)) if fish.sex is None and sexes and np.isfinite(by_sex).all() else None
