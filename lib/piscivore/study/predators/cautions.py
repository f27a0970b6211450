"""Warnings of inputs that can be run, but may not do what the user meant."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import Table
from piscivore.files.problems import Problems, did_you_mean
from piscivore.files.raw_cells.text import name_rows
from piscivore.model.energy_density import NOTICEABLE_STEP, step_at_cutoff
from piscivore.settings.predators import BODY_ENERGY
from piscivore.settings.section import Selector
from piscivore.settings.study import Study
from piscivore.settings.temperature import READINGS
from piscivore.study.calendar import Timeline, as_dates
from piscivore.study.predators.feeding import Schedule
from piscivore.study.predators.physiology import on_date
from piscivore.study.predators.selection import Rows, assign, choose, date_in_words, describe, matches
from piscivore.study.predators.substances import tracked
from piscivore.study.species import species_warnings

# A diet or an energy density is held level beyond its last date. Half a year on, that is a guess.
_LONGEST_HELD_DAYS = 183
_ABOUT_A_YEAR_DAYS = 400


def warn_of_schedule(study: Study, schedule: Schedule, problems: Problems) -> None:
    _warn_of_species(schedule, problems)
    _warn_of_implausible_settings(study, schedule, problems)
    _warn_of_tables(study, schedule.periods, problems)
    for name, periods in schedule.periods.groupby("predator", sort=False):
        _warn_of_idle_settings(study, str(name), schedule, problems)
        _warn_of_long_stanzas(periods, problems)
        if (late := periods[periods["starts_a_day_late"]]).size:
            what = (
                "This starts on the day on which the row before it ends. That day is counted once, "
                "in the earlier."
            )
            problems.warn(late["file"].iloc[0], name_rows(late["row"].unique().tolist()), what)
    if study.prey and study.prey.contents and not any(map(tracked, study.predators.values())):
        fix = "Give a predator nitrogen_g_g, phosphorus_g_g or contaminant."
        problems.warn(*study.locate("prey", "contents"), "No predator uses it.", fix)


def _warn_of_species(schedule: Schedule, problems: Problems) -> None:
    for stage, species in enumerate(schedule.species):
        for warning in species_warnings(species):
            problems.warn(warning.file, warning.place, warning.what, warning.fix)
        uses_own_energy = (schedule.periods["stage"] == stage) & np.isnan(schedule.body_energy_j_g[0])
        weights_g = schedule.periods.loc[uses_own_energy, ["start_weight_g", "end_weight_g"]].stack()
        if species.prededeq == 2 and weights_g.min() <= species.cutoff <= weights_g.max():
            step = abs(float(step_at_cutoff(species)))
            if step > NOTICEABLE_STEP:
                what = f"Its two lines of energy density are {step:.1%} apart at {species.cutoff:g} g."
                problems.warn(
                    species.name, "", what, "Growth pauses or jumps there; body_energy can replace them."
                )


def _warn_of_implausible_settings(study: Study, schedule: Schedule, problems: Problems) -> None:
    """The limits that a table's values get when it is read, for values that come from settings."""

    def warn(
        setting: tuple[str, ...], values: np.ndarray, limits: tuple[float, ...] | None, unit: str
    ) -> None:
        assert limits is not None
        beyond = np.nan_to_num(np.maximum(limits[0] - values, values - limits[1]))
        if beyond.max() > 0:
            plausible = f"{limits[0]:,g} to {limits[1]:,g} {unit}"
            what = f"It gives {values[beyond.argmax()]:,.4g} {unit}, outside the plausible {plausible}."
            problems.warn(*study.locate(*setting), what, "Check it and its unit.")

    if study.temperature and (study.temperature.curve or study.temperature.offset_c):
        setting = "temperature", "curve" if study.temperature.curve else "offset_c"
        warn(
            setting, schedule.temperature_c[schedule.running], READINGS.column("temperature_c").plausible, "C"
        )
    for name, predator in study.predators.items():
        if predator.body_energy and not predator.body_energy.table:
            energy_j_g = schedule.body_energy_j_g[:-1][_days_of(schedule, name)]
            limits = BODY_ENERGY.column("energy_j_g").plausible
            warn(("predators", name, "body_energy"), energy_j_g, limits, "J/g")


def _days_of(schedule: Schedule, predator: str) -> np.ndarray:
    return schedule.running & (schedule.periods["predator"] == predator).to_numpy()


def _warn_of_tables(study: Study, periods: pd.DataFrame, problems: Problems) -> None:
    series = {
        name: [
            predator.diet,
            predator.body_energy and predator.body_energy.table,
            study.prey and study.prey.energy,
            study.prey and study.prey.contents,
        ]
        for name, predator in study.predators.items()
    }
    occupied = study.temperature and study.temperature.occupied
    others = {
        name: [one.stanzas, one.feeding, one.abundance.numbers, one.abundance.survival, occupied]
        for name, one in study.predators.items()
    }
    for table, its in _with_readers(series, periods):
        _warn_of_held_values(table, its, _LONGEST_HELD_DAYS, problems)
    for table, its in _with_readers({name: series[name] + others[name] for name in series}, periods):
        _warn_of_idle_rows(Rows(table.read(), table.label), its, problems)
        if all(table is not one.stanzas for one in study.predators.values()):
            _warn_of_outranked_rows(Rows(table.read(), table.label), its, problems)
    for name, predator in study.predators.items():
        if predator.feeding:
            fed = periods[periods["fed_by_table"] & (periods["predator"] == name)]
            _warn_of_held_values(predator.feeding, fed, 0, problems)


def _with_readers(
    tables: dict[str, list[Any]], periods: pd.DataFrame
) -> Iterator[tuple[Table, pd.DataFrame]]:
    """Each of the predators' tables once, with the periods of all that read it."""
    readers: dict[tuple[str, str], tuple[Table, list[str]]] = {}
    for name, its in tables.items():
        for table in filter(None, its):
            readers.setdefault((table.label, table.model_dump_json()), (table, []))[1].append(name)
    for table, names in readers.values():
        yield table, periods[periods["predator"].isin(names)]


def _warn_of_idle_rows(rows: Rows, periods: pd.DataFrame, problems: Problems) -> None:
    """A misspelt name would leave its fish to the rows that apply to all, or to none, unnoticed."""
    known = set(periods["predator"])
    for wanted, part in rows.split(("predator",)):
        if wanted and wanted["predator"] not in known:
            # A table may hold other species too, so only a near miss is suspect.
            if (fix := did_you_mean(wanted["predator"], known)).startswith("Did"):
                what = f"'{wanted['predator']}' is not a predator that reads this table."
                problems.warn(rows.label, part.place(), what, fix)
            continue
        its = periods[matches(periods, wanted)]
        for label in ("group", "cohort", "sex", "season", "age", "year"):
            for what, place, fix in _unmatched(part, label, its[label].dropna()):
                problems.warn(rows.label, place, f"{what}, so this is not used.", fix)


def _warn_of_outranked_rows(rows: Rows, periods: pd.DataFrame, problems: Problems) -> None:
    """A diet stands or falls whole; in other tables each prey and each cause of death has its own rows."""
    lost = []
    for _, part in rows.split(() if "share" in rows.frame else ("prey", "cause")):
        with Problems().collecting():  # a tie is told where the table is used
            choice = choose(part, periods)
            loses = choice.applies[choice.set_of_row] & ~np.isin(choice.set_of_row, choice.set_of_period)
            lost += part.frame.index[loses].tolist()
    if lost:
        what = "This is not used: all the fish that it applies to have rows that name them more exactly."
        fix = "If it belongs with the row above, give it the same cohort, age or year."
        problems.warn(rows.label, name_rows(sorted(set(lost))), what, fix)


def _unmatched(rows: Rows, label: str, known: pd.Series) -> Iterator[tuple[str, str, str]]:
    """What is amiss, where, and the fix. Further ages and years than the stanzas' are no slip."""
    used = rows.frame.dropna(subset=rows.frame.filter(regex=f"^(from_|to_)?{label}$").columns, how="all")
    if len(used) and known.empty:
        yield f"The stanzas give no {label}", Rows(used, "").place(), f"Give them a column '{label}'."
    elif label not in ("age", "year") and len(strays := used[~used[label].isin(known)]):
        names = strays[label].unique()
        more = f" (nor {len(names) - 1} more)" if len(names) > 1 else ""
        what = f"No stanza has the {label} '{names[0]}'{more}"
        yield what, f"row {strays.index[0]}, column {label}", did_you_mean(names[0], set(known))


def _warn_of_held_values(table: Table, periods: pd.DataFrame, allowed_days: int, problems: Problems) -> None:
    """Tell of the day that lies farthest outside the dates of its rows."""
    days, place, day = max(_days_outside(Rows(table.read(), table.label), periods), default=(0, "", ""))
    if days > allowed_days:
        what = f"For {day} lies {days:,.0f} day{'s' * (days > 1)} outside these rows, and takes the nearest."
        problems.warn(table.label, place, what, "Add rows, or write dates without a year to repeat them.")


def _days_outside(table: Rows, periods: pd.DataFrame) -> Iterator[tuple[float, str, str]]:
    """For each end of each series: the most days that a period reaches past it, the rows, and that day."""
    for _, rows in table.split(("prey",)):
        for part, positions in assign(rows, periods):
            line, its = Timeline(part.frame), periods.iloc[positions]
            if line.kind not in ("dated", "day") or np.ptp(line.times) == 0:
                continue
            for end, sign, edge in (("start_date", -1, line.times.min()), ("end_date", 1, line.times.max())):
                days = sign * (line.place(as_dates(its[end]), line.day_one(its)) - edge)
                period = its.iloc[[days.argmax()]]
                yield (
                    float(days.max()),
                    part.place(),
                    f"{describe(period)}, {date_in_words(period[end].item())}",
                )


def _warn_of_idle_settings(study: Study, name: str, schedule: Schedule, problems: Problems) -> None:
    predator, periods = study.predators[name], schedule.periods
    its = (periods["predator"] == name).to_numpy()
    selectors: dict[tuple[str, str | int], Selector] = {
        **{("stages", index): stage for index, stage in enumerate(predator.stages)},
        **{("spawning", index): event for index, event in enumerate(predator.spawning)},
        **{("groups", group): selector for group, selector in predator.groups.items()},
    }
    for setting, selector in selectors.items():
        if not (its & matches(periods, selector)).any():
            fix = "Check its cohort, sex and ages against the weights."
            problems.warn(*study.locate("predators", name, *setting), "It applies to no cohort.", fix)
    for index, event in enumerate(predator.spawning):
        spawners = its & matches(periods, event)
        if spawners.any() and not (on_date(periods, event.date)[:-1] & schedule.running & spawners).any():
            what = "No stanza runs on that date, so nothing is spawned."
            problems.warn(*study.locate("predators", name, "spawning", index), what, "Check the date.")
    if predator.feeding and not periods.loc[its, "fed_by_table"].any():
        what, fix = (
            "No stanza uses it.",
            "It serves those whose end weight, consumption, p and ration are blank.",
        )
        problems.warn(*study.locate("predators", name, "feeding"), what, fix)


def _warn_of_long_stanzas(periods: pd.DataFrame, problems: Problems) -> None:
    long = periods[periods["days"] > _ABOUT_A_YEAR_DAYS]
    if len(long):
        what = f"It lasts well over a year: {describe(long)}. All that it eats is counted in one year."
        fix = "For yearly totals, give it a row for each year."
        problems.warn(long["file"].iloc[0], f"row {long['row'].iloc[0]}", what, fix)
