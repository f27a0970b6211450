"""A study's stocking rates, simulated and summarized."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from piscivore.files.problems import InputError, Problem, Problems
from piscivore.model.stocking import VARIANTS, Fishery, Response, overlap, simulate_stocking
from piscivore.settings.stocking import Stocking
from piscivore.settings.study import Study

MEASURES = ["prey_number", "weight_ratio", "older_predators", "legal_fish", "citation_fish"]
CATCHES = ["legal_fish", "citation_fish"]
# A rate is near the peak if it gives at least this share of the best median.
_NEAR_PEAK = 0.95
# One year of the model may miss today's numbers by this share without a warning.
_MOST_DRIFT = 0.25


def stocking_settings(study: Study) -> Stocking:
    """Return the study's stocking section. Raises InputError if there is none."""
    if study.stocking is None:
        raise InputError(Problem(study.label, "", "It has no stocking model.", "Add `stocking`."))
    return study.stocking


def build_fishery(settings: Stocking) -> Fishery:
    """Return the stocking model's constants, from its settings."""
    predator, prey = settings.predator, settings.prey
    mortality, weight = predator.first_year_mortality, predator.weight_ratio
    return Fishery(
        stocked=settings.current_rate,
        predator_number=np.array([age.number for age in predator.ages]),
        predator_weight_g=np.array([age.weight_g for age in predator.ages]),
        predator_survival=np.array([age.survival for age in predator.ages]),
        first_year_mortality=Response(mortality.starved, mortality.sated, mortality.larvae_per_predator),
        weight_ratio=Response(weight.starved, weight.sated, weight.prey_per_predator),
        length_weight=(predator.length_weight.a, predator.length_weight.b),
        legal_mm=predator.legal.length_mm,
        legal_cv=predator.legal.cv,
        citation_g=predator.citation.weight_g,
        citation_cv=predator.citation.cv,
        prey_number=np.array([age.number for age in prey.ages]),
        prey_base_mortality=np.array([age.base_mortality for age in prey.ages]),
        prey_loss_to_stocked=np.array(
            [(age.to_stocked.most, age.to_stocked.per_predator) for age in prey.ages]
        ),
        prey_loss_to_older=np.array([(age.to_older.most, age.to_older.per_predator) for age in prey.ages]),
        ricker_productivity=prey.recruitment.productivity,
        ricker_spawners=prey.recruitment.spawners,
        larvae_log_sd=prey.recruitment.log_sd,
    )


def relations_today(fishery: Fishery) -> pd.DataFrame:
    """Return what each of the model's relations gives with today's prey, as rows of case, relation and value.

    The cases are today's predators, and half as many again of the stocked ones, the older ones, or both.
    """
    spawners = fishery.prey_number[1:].sum()
    prey = fishery.prey_number.sum()
    rows = []
    cases = {
        "today": (1, 1),
        "50% more stocked": (1.5, 1),
        "50% more older": (1, 1.5),
        "50% more of both": (1.5, 1.5),
    }
    for case, (more_stocked, more_older) in cases.items():
        stocked = fishery.stocked * more_stocked
        older = fishery.predator_number.sum() * more_older
        larvae = fishery.larvae(spawners)
        values = {
            "older predators": older,
            "prey": prey,
            "spawners": spawners,
            "larvae": larvae,
            "first-year mortality (%)": 100 * fishery.first_year_mortality.at(larvae / (stocked + older)),
            "weight at age (% of today)": 100 * fishery.weight_ratio.at(prey / (stocked + older)),
        }
        for age, mortality in enumerate(fishery.prey_mortality(stocked, older)):
            values[f"prey mortality to age {age} (%)"] = 100 * mortality
        rows += [(case, relation, float(value)) for relation, value in values.items()]
    return pd.DataFrame(rows, columns=["case", "relation", "value"])


@dataclass(frozen=True)
class Trials:
    """Trials simulate one fishery at many stocking rates, which all meet the same good and bad years."""

    fishery: Fishery
    replicates: int
    seed: int

    def run(self, rates: Iterable[int], years: range, variant: str = "default") -> pd.DataFrame:
        """Return the simulated measures, with a row for each rate, each of these years and each replicate."""
        noise = np.random.default_rng(self.seed).standard_normal((years[-1], self.replicates))
        year = np.repeat(years, self.replicates)
        replicate = np.tile(np.arange(1, self.replicates + 1), len(years))
        runs = []
        for rate in rates:
            measures = simulate_stocking(self.fishery, rate, noise, VARIANTS[variant])
            kept = {name: values[np.subtract(years, 1)].ravel() for name, values in measures.items()}
            runs.append(pd.DataFrame({"stocked": rate, "year": year, "replicate": replicate, **kept}))
        return pd.concat(runs, ignore_index=True)

    def curve(self, rates: Iterable[int], years: range, variant: str = "default") -> pd.DataFrame:
        """Return the mean and percentiles of legal and citation fish at each rate, in these years.

        Only one rate's runs are in memory at a time.
        """
        spreads = [spread(self.run([rate], years, variant), ["stocked"], CATCHES) for rate in rates]
        return pd.concat(spreads, ignore_index=True)

    def variants(self, rates: list[int], years: range, long_run: range) -> pd.DataFrame:
        """Return each measure's mean and percentiles by rate and model, in `years` and in the `long_run`."""
        by_model = {
            name + suffix: spread(self.run(rates, span, name), ["stocked"])
            for suffix, span in (("", years), (", long run", long_run))
            for name in VARIANTS
        }
        return _stacked(by_model)

    def curves(self, rates: list[int], years: range, long_run: range) -> pd.DataFrame:
        """Return each model's `curve` in these years, and the default model's in the `long_run`."""
        by_model = {name: self.curve(rates, years, name) for name in VARIANTS}
        return _stacked(by_model | {"default, long run": self.curve(rates, long_run)})


def _stacked(by_model: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Return the tables one below another, with each one's name in a first column `model`."""
    return pd.concat(by_model, names=["model"]).reset_index("model").reset_index(drop=True)


def curve_rates(settings: Stocking, steps: int = 30) -> list[int]:
    """Return the study's stocking rates, with even steps from none to a quarter beyond the highest."""
    given = [settings.current_rate, *settings.rates]
    return sorted({*given, *np.linspace(0, 1.25 * max(given), steps + 1).round().astype(int).tolist()})


def spread(runs: pd.DataFrame, by: list[str], measures: list[str] = MEASURES) -> pd.DataFrame:
    """Return the mean, median and 10th and 90th percentiles of each measure, for each group `by`."""
    rows = [
        (*keys, measure, group[measure].mean(), *np.percentile(group[measure], [10, 50, 90]))
        for keys, group in runs.groupby(by)
        for measure in measures
    ]
    return pd.DataFrame(rows, columns=[*by, "measure", "mean", "p10", "median", "p90"])


def weight_at_age(runs: pd.DataFrame, fishery: Fishery) -> pd.DataFrame:
    """Return the median and the 10th and 90th percentiles of each age's mean weight at each rate, in g."""
    ratios = spread(runs, ["stocked"], ["weight_ratio"])
    ages = pd.DataFrame({"today_g": fishery.predator_weight_g}).rename_axis("age").reset_index()
    table = ratios.merge(ages.assign(age=ages["age"] + 1), how="cross")
    weights = {f"{name}_g": table[name] * table["today_g"] for name in ("p10", "median", "p90")}
    return table[["stocked", "age", "today_g"]].assign(**weights)


def peaks(curves: pd.DataFrame) -> pd.DataFrame:
    """Return each curve's stocking rate with the highest median, and the range of rates within 5% of it."""
    rows = []
    for keys, curve in curves.groupby(["model", "measure"], sort=False):
        best = curve.loc[curve["median"].idxmax()]
        near = curve.loc[curve["median"] >= _NEAR_PEAK * best["median"], "stocked"]
        rising = best["stocked"] == curve["stocked"].max()
        rows.append((*keys, best["stocked"], best["median"], near.min(), near.max(), rising))
    return pd.DataFrame(
        rows, columns=["model", "measure", "stocked", "median", "near_from", "near_to", "at_highest_rate"]
    )


def overlaps(runs: pd.DataFrame) -> pd.DataFrame:
    """Return how far each two rates' distributions of a measure overlap, from 0% (apart) to 100%."""
    by_rate = dict(iter(runs.groupby("stocked")))
    rows = [
        (measure, first, second, 100 * overlap(by_rate[first][measure], by_rate[second][measure]))
        for measure in MEASURES
        for first, second in combinations(by_rate, 2)
    ]
    return pd.DataFrame(rows, columns=["measure", "stocked", "other_stocked", "overlap_percent"])


def chance_of_decline(
    runs: pd.DataFrame, baseline: pd.DataFrame, declines_percent: list[float]
) -> pd.DataFrame:
    """Return the chance that a year falls more than each of `declines_percent` below the `baseline` median.

    There is a row for each measure, stocking rate and decline.
    """
    medians = baseline[MEASURES].median()
    rows = [
        (measure, rate, decline, 100 * (group[measure] < medians[measure] * (1 - decline / 100)).mean())
        for measure in MEASURES
        for rate, group in runs.groupby("stocked")
        for decline in sorted(set(declines_percent))
    ]
    return pd.DataFrame(rows, columns=["measure", "stocked", "decline_percent", "chance_percent"])


def chance_of_exceeding(runs: pd.DataFrame) -> pd.DataFrame:
    """Return each rate's chance of more legal or citation fish in a year than each of some round numbers."""
    parts = []
    for measure in CATCHES:
        most = max(runs[measure].max(), 10)
        step = 10 ** (int(np.log10(most)) - 1)
        levels = np.arange(0, int(most) + 2 * step, step)
        for rate, values in runs.groupby("stocked")[measure]:
            chance = 100 - 100 * np.searchsorted(np.sort(values), levels, side="right") / len(values)
            parts.append(
                pd.DataFrame({"measure": measure, "stocked": rate, "fish": levels, "chance_percent": chance})
            )
    return pd.concat(parts, ignore_index=True)


def check_stocking(study: Study, problems: Problems) -> None:
    """Warn where one year of the model at today's rate does not give back today's numbers and weights.

    Such a drift would be mistaken for an effect of stocking.
    """
    if study.stocking is None:
        return
    fishery = build_fishery(study.stocking)
    older = fishery.predator_number.sum()
    prey = fishery.prey_number
    larvae = fishery.larvae(prey[1:].sum())
    mouths = older + fishery.stocked
    recruits = fishery.stocked * (1 - fishery.first_year_mortality.at(larvae / mouths))
    next_prey = np.r_[larvae, prey[:-1]] * (1 - fishery.prey_mortality(fishery.stocked, older))
    # Each has the setting to blame, the quantity in words, the model's value and today's.
    balances = [
        (("predator", "first_year_mortality"), "predators aged 1", recruits, fishery.predator_number[0]),
        (
            ("predator", "weight_ratio"),
            "times today's weight",
            fishery.weight_ratio.at(prey.sum() / mouths),
            1,
        ),
        *((("prey", "ages", age), f"prey aged {age}", next_prey[age], prey[age]) for age in range(prey.size)),
    ]
    for setting, name, modelled, given in balances:
        if abs(modelled - given) > _MOST_DRIFT * given:
            digits = 0 if given > 100 else 2
            what = f"At today's rate the model gives {modelled:,.{digits}f} {name}, not {given:,.{digits}f}."
            fix = "Results will drift whatever is stocked. Adjust the constants until the two agree."
            problems.warn(*study.locate("stocking", *setting), what, fix)
