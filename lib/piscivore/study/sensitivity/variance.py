"""Which input's error causes most of the uncertainty in one year's estimate."""

from concurrent.futures import Executor
from functools import partial

import numpy as np
import pandas as pd

from piscivore.model.intervals import sobol_indices, sobol_normals
from piscivore.study.predators.population import PREY_FISH
from piscivore.study.uncertainty.errors import study_errors
from piscivore.study.uncertainty.layout import Layout
from piscivore.study.uncertainty.workers import Progress, run_blocks, terminal_progress

POPULATION = "the population"


def fullest_years(layout: Layout) -> pd.DataFrame:
    """Return a row for each predator, with the latest `year` of those that have the most cohorts counted.

    A year in which every fit succeeded is preferred to any other.
    """
    fitted = np.isfinite(layout.estimate.one_fish_g[0, layout.ensemble.cohort_year, 0])
    years = layout.numbers.assign(fitted=fitted).groupby(["predator", "year"], dropna=False, sort=False)
    counts = years.agg(whole=("fitted", "all"), counted=("number", "count"), periods=("fitted", "size"))
    ranked = counts.reset_index().sort_values(["whole", "counted", "periods", "year"], kind="stable")
    return ranked.drop_duplicates("predator", keep="last").sort_index()[["predator", "year"]]


def variance_shares(
    whole: Layout,
    years: pd.DataFrame,
    samples: int,
    executor: Executor | None = None,
    progress: Progress = terminal_progress,
) -> pd.DataFrame:
    """Return the Sobol indices of each input, for each predator in its row of `years`.

    They are for the population, where it has numbers, and for one fish of the cohort that eats the most. The
    table is empty if no input has an error.
    """
    layout = whole.part(_within(whole.schedule.periods, years))
    errors = study_errors(layout)
    ensemble = layout.ensemble
    seed = layout.study.seed
    inputs = errors.variates_by_input
    if not inputs:
        return pd.DataFrame(columns=["predator", "total", "samples"])
    normals = sobol_normals(inputs, samples, seed)
    blocks = np.split(normals, range(ensemble.block, len(normals), ensemble.block))
    eaten = run_blocks(layout.study, partial(ensemble.eat_at, errors.errors), blocks, executor, progress)
    one_fish_g = layout.headline_g(eaten)
    tables = []
    for predator, year in years.groupby("predator", sort=False):
        of = layout.headline(str(predator))
        results = {}
        groups = _within(layout.group_years, year).to_numpy()
        if groups.any():
            prey = ensemble.is_fish | (of != PREY_FISH)
            results[POPULATION] = eaten.population_kg[:, groups][:, :, prey].sum(axis=(1, 2), dtype=float)
        cohort = _hungriest(layout, year)
        results[f"one fish ({layout.cohort_years.loc[cohort, 'cohort']})"] = one_fish_g[:, cohort]
        for eater, values in results.items():
            labels = year.assign(eater=eater, of=of)
            tables.append(labels.merge(sobol_indices(inputs, values, seed), how="cross"))
    return pd.concat(tables, ignore_index=True)


def _within(rows: pd.DataFrame, years: pd.DataFrame) -> pd.Series:
    """Return whether each row's predator and year are among those of `years`."""
    return rows[["predator", "year"]].merge(years, how="left", indicator=True)["_merge"] == "both"


def _hungriest(layout: Layout, year: pd.DataFrame) -> int:
    """Return the position in `Layout.cohort_years` of the cohort that eats the most in a predator's `year`.

    Whole cohorts are compared where they have numbers, and otherwise single fish.
    """
    periods = layout.schedule.periods
    cohort_year = layout.ensemble.cohort_year
    fish_days = (layout.alive * layout.schedule.running).sum(axis=0)
    number = np.bincount(cohort_year, fish_days) / np.bincount(cohort_year, periods["days"])
    eaten_g = pd.Series(layout.headline_g(layout.estimate)[0])
    ranked = pd.DataFrame({"all": number * eaten_g, "one": eaten_g})[_within(layout.cohort_years, year)]
    return ranked.sort_values(["all", "one"], na_position="first").index[-1]
