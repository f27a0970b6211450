"""A first page's sentences on whether the prey can bear what is eaten, and on what would change that."""

import pandas as pd

from piscivore.present.first_page.summary import Tables, fraction, likely, percent
from piscivore.present.words.balance import verdict
from piscivore.present.words.wording import count, limits, listed, number
from piscivore.settings.study import Study
from piscivore.study.options.target import REACHED, REMOVAL
from piscivore.study.predators.population import ALL_PREY

# A change in consumption of under so many percent is none to speak of.
_LEAST_CHANGE_PERCENT = 1


def _mean_balance(tables: Tables) -> pd.DataFrame | None:
    """Return a row for each prey with its balance in a mean year, or None if the study has none."""
    return tables.get("mean_prey_balance", tables.get("prey_balance"))


def has_other_eaters(study: Study, names: list[str]) -> bool:
    """Return whether the balance of prey counts other predators than those named."""
    return bool(study.other_predators) or len(study.predators) > len(names)


def left_of_production_kg(tables: Tables, eaten: pd.DataFrame) -> pd.Series:
    """Return each prey's production, less what is eaten of it besides the `estimate_kg` in `eaten`.

    Both are indexed by prey. One that is there for only part of the year is left out.
    """
    balance = _mean_balance(tables)
    if balance is None:
        return pd.Series(dtype=float)
    balance = balance[balance["eaten_outside_kg"].isna()].set_index("prey")
    by_others_kg = balance["eaten_kg"] - eaten["estimate_kg"].reindex(balance.index)
    return (balance["eaten_kg"] / balance["share_of_production"] - by_others_kg).clip(lower=0)


def balance(study: Study, tables: Tables) -> str:
    """Return the sentence on the prey that is hardest pressed, or "" if the study has no balance."""
    rows = _mean_balance(tables)
    if rows is None:
        return ""
    who = "With the other predators, they" if study.other_predators else "They"
    if rows["share_of_production"].notna().any():
        row = rows.nlargest(1, "share_of_production").iloc[0]
        share = row["share_of_production"]
        span = limits(
            row["lower_share_of_production"], row["upper_share_of_production"], percent, hide_same=True
        )
        return (
            f"{who} take {percent(share)} of what the {row['prey']} produce{likely(span)}, so "
            f"{verdict(share, row['chance_over_1'], f'the {row.prey}')}."
        )
    if rows["share_of_number"].notna().any():
        row = rows.nlargest(1, "share_of_number").iloc[0]
        span = limits(row["lower_share_of_number"], row["upper_share_of_number"], percent, hide_same=True)
        text = f"{who} take {percent(row['share_of_number'])} of the {number(row['number'], 2)} {row['prey']}"
        wrong = ", which cannot be, so an input is wrong" if row["share_of_number"] > 1 else ""
        return f"{text}{likely(span)}{wrong}."
    if rows["times_biomass"].notna().any():
        row = rows.nlargest(1, "times_biomass").iloc[0]
        return (
            f"{who} take {number(row['times_biomass'], 2)} times the standing stock of {row['prey']}; "
            "whether it can bear that depends on how fast it is replaced, which is not known."
        )
    return ""


def options(study: Study, tables: Tables) -> str:
    """Return the sentence on what a manager could do, or "" if the study does not ask."""
    if "projection_summary" in tables:
        # A target is the question that the user asked outright, so its answer comes first.
        return _target(tables) or _largest_effects(study, tables["projection_summary"])
    if study.stocking and "stocking_peaks" in tables:
        peaks = tables["stocking_peaks"].query(
            "model == 'default' and measure == 'legal_fish' and median > 0"
        )
        if len(peaks):
            return _best_stocking(study.stocking.predator.name, study.stocking.current_rate, peaks.iloc[0])
    return ""


def _target(tables: Tables) -> str:
    """Return the removal that meets the study's target in the long run, or "" if none does or is needed."""
    targets = tables.get("projection_target")
    if targets is None:
        return ""
    lasting = targets[
        (targets["lever"] == REMOVAL) & (targets["result"] == REACHED) & targets["by_year"].isna()
    ]
    if lasting.empty:
        return ""
    row = lasting.nlargest(1, "value").iloc[0]
    return (
        f"Removing another {percent(row['value'])} of the catchable fish each year would in time bring the "
        f"share down to the target of {percent(row['target'])}, if growth and breeding stay as they are."
    )


def _largest_effects(study: Study, summary: pd.DataFrame) -> str:
    """Return the options that cut and raise consumption most. The first row of `summary` is no change."""
    assert study.options
    change = summary.iloc[1:].set_index("option")["long_run_change_percent"].dropna()
    if change.empty:
        return ""
    effects = []
    if change.min() <= -_LEAST_CHANGE_PERCENT:
        effects.append(f"'{change.idxmin()}' would cut what is eaten by {fraction(-change.min() / 100)}")
    if change.max() >= _LEAST_CHANGE_PERCENT:
        what = "it" if effects else "what is eaten"
        effects.append(f"'{change.idxmax()}' would raise {what} by {fraction(change.max() / 100)}")
    if not effects:
        return "No option would change what is eaten by as much as 1% in the long run."
    opening = (
        "In the long run"
        if len(effects) == len(change)
        else f"Of {count(len(change), 'option')}, in the long run"
    )
    is_constant = not any(dict(study.options.compensation).values())
    return f"{opening} {listed(effects)}{', if growth and breeding stay as they are' if is_constant else ''}."


def _best_stocking(fish: str, today: int, peak: pd.Series) -> str:
    """Return the stocking rate that gives the most fish of legal size, beside today's."""
    best = f"{peak['stocked']:,} or more" if peak["at_highest_rate"] else f"about {peak['stocked']:,}"
    if peak["near_from"] <= today <= peak["near_to"]:
        return (
            f"Stocking more or fewer {fish} than today's {today:,} a year would not give clearly more fish "
            "of legal size."
        )
    return f"Stocking {best} {fish} a year, in place of {today:,}, would give the most of legal size."


def scenario(study: Study, tables: Tables) -> str:
    """Return how far a scenario's total lies from that of the study which it extends, or "" for no change."""
    rows = tables.get("scenario_population")
    if rows is None or study.base is None:
        return ""
    rows = rows[rows["of"] == ALL_PREY].dropna(subset=["consumption_kg", "base_consumption_kg"])
    base_kg = rows["base_consumption_kg"].sum()
    change = rows["consumption_kg"].sum() / base_kg - 1 if base_kg else 0
    if abs(100 * change) < _LEAST_CHANGE_PERCENT / 2:
        return ""
    way = "more" if change > 0 else "less"
    text = f"The same groups of fish eat {percent(abs(change))} {way} here than in '{study.base.title}'"
    shared = set(study.predators) & set(study.base.predators)
    if any(_deaths(study, name) != _deaths(study.base, name) for name in shared):
        years = "the years studied" if rows["year"].nunique() > 1 else "the first year"
        return f"{text}, but only in {years}: the effect may grow much larger later."
    return f"{text}."


def _deaths(study: Study, name: str) -> dict[str, object]:
    """Return the settings that say how fast a predator dies, or by what its numbers are multiplied."""
    return study.predators[name].abundance.model_dump(include={"survival", "catch_curve_from_age", "scale"})
