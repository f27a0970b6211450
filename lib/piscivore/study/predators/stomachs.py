"""The diet by season and size of predator, from the summed contents of weighed stomachs."""

import datetime as dt
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import TYPICAL_YEAR, Table
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.text import name_rows
from piscivore.model.arrays import Floats
from piscivore.model.growth import length_from_weight
from piscivore.settings.study import Study
from piscivore.study.predators.fish_sample import of_one_species, on_curve, sample_fits
from piscivore.study.predators.periods import predator_periods
from piscivore.study.surveys.settings import surveys_of

FEWEST_WITH_FOOD, _FEWEST_IN_A_SIZE, _MOST_SIZES = 10, 30, 3
_SEASONS = {"spring": [3, 4, 5], "summer": [6, 7, 8], "autumn": [9, 10, 11], "winter": [12, 1, 2]}
_NO_PREY = ("empty", "none", "nothing")


@dataclass(frozen=True)
class StomachSample:
    """Stomachs, each with its season and size as positions in `seasons` and `sizes`; -1 where unknown."""

    prey: list[str]
    contents: Floats
    """(stomachs, prey)."""
    season: np.ndarray
    size: np.ndarray
    seasons: dict[str, list[int]]
    sizes: list[str]
    size_of_age: pd.Series
    label: str

    def used(self) -> np.ndarray:
        """(seasons, sizes, stomachs): those behind each diet.

        With too few of its own that hold food, a diet takes its size's in all seasons, or else all there are.
        """
        has_food, used = self.contents.any(axis=1), np.ones((len(self.seasons), len(self.sizes), 1), bool)
        for kept in (self._of_size(), self.own()):
            used = np.where((kept & has_food).sum(axis=-1, keepdims=True) >= FEWEST_WITH_FOOD, kept, used)
        return used

    def own(self) -> np.ndarray:
        return (self.season == np.arange(len(self.seasons))[:, None, None]) & self._of_size()

    def _of_size(self) -> np.ndarray:
        return self.size == np.arange(len(self.sizes))[:, None]

    def shares(self, times: Floats | float = 1) -> Floats:
        """(seasons, sizes, prey), with each stomach counted so many `times`."""
        summed = np.einsum("abs,sp->abp", self.used() * times, self.contents)
        return summed / np.maximum(summed.sum(axis=-1, keepdims=True), 1e-300)

    def season_of_month(self) -> np.ndarray:
        """From January."""
        of = {month: at for at, months in enumerate(self.seasons.values()) for month in months}
        return np.array([of[month] for month in range(1, 13)])

    def table(self) -> pd.DataFrame:
        """Each diet, with the stomachs of its own season and size, and how many were used for it."""
        cells = pd.MultiIndex.from_product([self.seasons, self.sizes], names=["season", "size"]).to_frame(
            False
        )
        counts = {
            "stomachs": self.own(),
            "empty": self.own() & ~self.contents.any(axis=1),
            "used": self.used(),
        }
        cells = cells.assign(**{name: marks.sum(axis=-1).ravel() for name, marks in counts.items()})
        return cells.merge(pd.DataFrame({"prey": self.prey}), how="cross").assign(share=self.shares().ravel())

    def diet(self) -> pd.DataFrame:
        """As a diet table, in which each season's holds from its first day to its last."""
        of_month, shares, rows = self.season_of_month(), self.shares(), []
        firsts = [dt.date(TYPICAL_YEAR, at + 1, 1) for at in range(12) if of_month[at] != of_month[at - 1]]
        days: list[Any] = sorted(
            {(day - dt.timedelta(back)).replace(TYPICAL_YEAR) for day in firsts for back in (0, 1)}
        )
        spans = self.size_of_age.index.to_series().groupby(self.size_of_age).agg(["min", "max"])
        for size, *ages in list(spans.itertuples()) or [(0, None, None)]:
            for day in days or [None]:
                its = shares[of_month[day.month - 1 if day else 0], size]
                rows += [[*ages, day, *pair] for pair in zip(self.prey, its, strict=True)]
        diet = pd.DataFrame(
            rows, columns=["from_age", "to_age", "date", "prey", "share"], index=[0] * len(rows)
        )
        return diet.astype({"from_age": "Int64", "to_age": "Int64", "date": "datetime64[us]"})


def stomach_table(study: Study, name: str) -> Table | None:
    """The weighed stomachs, where the predator's diet comes from them alone."""
    setting = surveys_of(study, name).stomachs
    return setting.weighed if setting and not setting.scored and not study.predators[name].diet else None


def stomach_sample(study: Study, name: str, problems: Problems | None = None) -> StomachSample | None:
    """What is left out or borrowed is told to `problems`."""
    table, setting = stomach_table(study, name), surveys_of(study, name).stomachs
    if table is None or setting is None:
        return None
    problems = problems or Problems()
    stomachs, contents = _by_stomach(table, problems)
    seasons = {season: one.months for season, one in setting.seasons.items()} or _SEASONS
    if stomachs["date"].isna().all():
        seasons = {"all year": list(range(1, 13))}
    elif rest := sorted(set(range(1, 13)).difference(*seasons.values())):
        seasons = seasons | {"other months": rest}
    of_month = {month: at for at, months in enumerate(seasons.values()) for month in months}
    season = stomachs["date"].dt.month.map(of_month).fillna(-1 if len(seasons) > 1 else 0).to_numpy(int)
    length_at_age, breaks_mm = _length_at_age(study, name), setting.length_breaks_mm
    if breaks_mm is None:
        breaks_mm = _breaks(stomachs.loc[contents.any(axis=1), "length_mm"].dropna())
    if breaks_mm and length_at_age.empty:
        what = "Predators of all sizes share one diet, since the stanzas' ages or lengths are not known."
        problems.warn(table.label, "", what, "Give them ages, and the predator a length_weight.")
    breaks_mm = sorted(set(breaks_mm)) if len(length_at_age) else []
    size = np.where(
        stomachs["length_mm"].isna() & bool(breaks_mm), -1, np.digitize(stomachs["length_mm"], breaks_mm)
    )
    size_of_age = (
        pd.Series(np.digitize(length_at_age, breaks_mm), length_at_age.index) if breaks_mm else pd.Series()
    )
    if (unplaced := (season < 0) | (size < 0)).any():
        what = (
            f"{unplaced.sum():,} stomachs lack a date or a length, "
            "and count only where seasons or sizes are pooled."
        )
        problems.warn(table.label, name_rows(stomachs.loc[unplaced, "row"].tolist()), what)
    sizes = _size_names(breaks_mm)
    return StomachSample(
        list(contents), contents.to_numpy(), season, size, seasons, sizes, size_of_age, table.label
    )


def _by_stomach(table: Table, problems: Problems) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each stomach: its first `row`, `date` and `length_mm`; and the amount of each prey in it."""
    items, by_item = of_one_species(table).reset_index(), "prey" in table.taken()
    amount = items["volume_ml" if by_item and items["volume_ml"].count() else "weight_g"]
    is_prey = items["prey"].notna() & ~items["prey"].isin(_NO_PREY)
    for unused, what in (
        (is_prey & amount.isna(), "These items have no amount, and add nothing to the diet."),
        (items["prey"].isna() & (amount > 0), "These items name no prey, and add nothing to the diet."),
    ):
        if unused.any():
            problems.warn(table.label, name_rows(items.loc[unused, "row"].tolist()), what)
    if by_item and items["stomach"].isna().any():
        what = (
            "An item that names no stomach is taken for a stomach of its own, so intervals may be too narrow."
        )
        problems.warn(table.label, "", what, "Add a column 'stomach'.")
    label = items["stomach"].fillna("row " + items["row"].astype(str)) if by_item else items["row"]
    stomach = items.groupby([items["date"], label], dropna=False).ngroup()
    contents = (
        amount.where(is_prey).groupby([stomach, items["prey"].fillna("")]).sum().unstack(fill_value=0.0)
    )
    contents = contents.loc[:, contents.any()]
    if (with_food := contents.any(axis=1).sum()) < 1 or contents.empty:
        raise InputError(
            Problem(table.label, "", "Every stomach is empty.", "Check the columns of the prey.")
        )
    if with_food < FEWEST_WITH_FOOD:
        problems.warn(table.label, "", f"The diet rests on only {with_food} stomachs that hold food.")
    return items.groupby(stomach)[["row", "date", "length_mm"]].first(), contents


def _length_at_age(study: Study, name: str) -> pd.Series:
    """Each age's length (mm) in the middle of its year, never below a younger one's. Empty if unknown."""
    predator, periods = study.predators[name], predator_periods(study, name)
    relation = predator.length_weight.model_dump() if predator.length_weight else None
    if on_curve(predator):
        relation = dict(sample_fits(predator).iloc[0][["a", "b"]])
    if relation is None or periods["age"].isna().any():
        return pd.Series(dtype=float)
    weight_g = periods[["start_weight_g", "end_weight_g"]].mean(axis=1).groupby(periods["age"]).mean().ffill()
    return pd.Series(length_from_weight(weight_g, **relation), weight_g.index).cummax()


def _breaks(length_mm: pd.Series) -> list[float]:
    sizes = min(len(length_mm) // _FEWEST_IN_A_SIZE, _MOST_SIZES)
    return [float(f"{length_mm.quantile(at / sizes):.2g}") for at in range(1, sizes)]


def _size_names(breaks_mm: list[float]) -> list[str]:
    if not breaks_mm:
        return ["all sizes"]
    between = (f"{low:g} to {high:g} mm" for low, high in pairwise(breaks_mm))
    return [f"under {breaks_mm[0]:g} mm", *between, f"{breaks_mm[-1]:g} mm and over"]
