"""Every problem in a study's predators, found by building all that a run would build.

After the errors come the warnings: of settings and table rows that may not do what the user meant, and of
values that pass one by one but look like a slip beside each other. The rules for any fish are in
`study/rules.py`, and those for numbers and deaths in `abundance_checks.py`.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import Table
from piscivore.files.problems import Problems, did_you_mean
from piscivore.files.raw_cells.text import name_rows
from piscivore.settings.predators import BODY_ENERGY, Predator
from piscivore.settings.section import Selector
from piscivore.settings.study import Study
from piscivore.settings.temperature import READINGS
from piscivore.study import rules
from piscivore.study.calendar import Timeline, as_dates
from piscivore.study.predators.abundance_checks import check_numbers, previous_periods
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.diet import check_fish_names, is_fish
from piscivore.study.predators.feeding import Schedule
from piscivore.study.predators.fish_sample import on_curve, samples
from piscivore.study.predators.maturity import are_all_young
from piscivore.study.predators.periods import predator_periods
from piscivore.study.predators.physiology import on_date
from piscivore.study.predators.selection import Rows, assign, choose, date_in_words, describe, matches
from piscivore.study.predators.stomachs import stomach_sample
from piscivore.study.predators.substances import check_substances, tracked
from piscivore.study.predators.weight_at_age import mean_sizes, size_table
from piscivore.study.rules import warn_of
from piscivore.study.species import find_species, species_warnings
from piscivore.study.work import check_drawn_days

# A diet or an energy density is held level beyond its last date. Half a year on, that is a guess.
_LONGEST_HELD_DAYS = 183
_ABOUT_A_YEAR_DAYS = 400
_CONDITION = (0.1, 5)  # Fulton's K, from an eel to a sunfish
_GREAT_JUMP = 1.3  # more than spawning takes
_LONGEST_JUMP_DAYS = 31
_FEWEST_IN_A_MEAN = 3
_PLAUSIBLE_C = READINGS.column("temperature_c").plausible or (-np.inf, np.inf)
# Hardly any fish weighs less than half its age squared, or 25 g if that is less; or gains 15 kg a year.
_LEAST_G_PER_AGE_SQUARED = 0.5
_LIGHTEST_OLD_FISH_G = 25
_MOST_GROWTH_G_YEAR = 15_000

TablesByPredator = dict[str, list[Table | None]]


def check_predators(study: Study, problems: Problems) -> None:
    """Add the errors and warnings of the study's predators to `problems`.

    Raises InputError if their schedule cannot be built.
    """
    for fish in (*study.predators.values(), study.tagged, study.growth_potential):
        if fish and fish.alternative_species:
            with problems.collecting():
                find_species(fish.alternative_species, fish.species_table)
    if not study.predators:
        return
    for name, predator in study.predators.items():
        with problems.collecting():
            _check_youngest_age(study, name, problems)
        with problems.collecting():
            samples(predator, problems)
            stomach_sample(study, name, problems)
        with problems.collecting():
            check_numbers(study, predator_periods(study, name), problems)
    with problems.collecting():
        check_fish_names(study, problems)
    schedule = build_schedule(study, problems)
    with problems.collecting():
        check_drawn_days(study, int(schedule.periods["days"].sum()))
    check_substances(study, schedule, problems)
    _warn_of_settings(study, schedule, problems)
    _warn_of_slips(study, schedule, problems)


def _check_youngest_age(study: Study, name: str, problems: Problems) -> None:
    """Report a number of fish that may count ages under the predator's `youngest_age`.

    Their share would otherwise be handed to the older fish.
    """
    predator = study.predators[name]
    if not (predator.youngest_age and predator.abundance.numbers):
        return
    rows = predator.abundance.numbers.read()
    rows = rows[rows["predator"].isna() | (rows["predator"] == name)]
    names_its_fish = rows[["age", "cohort", "group"]].notna().any(axis=1)
    if (~names_its_fish & (rows["from_age"].fillna(0) < predator.youngest_age)).any():
        what = f"The number of fish counts ages under {predator.youngest_age}, which are not simulated."
        fix = f"Give the number with a from_age of {predator.youngest_age} or more, or remove this setting."
        problems.error(*study.locate("predators", name, "youngest_age"), what, fix)


def _warn_of_settings(study: Study, schedule: Schedule, problems: Problems) -> None:
    """Warn of species, settings and table rows that can be run, but may not do what the user meant."""
    _warn_of_species(schedule, problems)
    _warn_of_implausible_settings(study, schedule, problems)
    _warn_of_tables(study, schedule.periods, problems)
    for name, periods in schedule.periods.groupby("predator", sort=False):
        _warn_of_idle_settings(study, str(name), schedule, problems)
        _warn_of_stanza_dates(periods, problems)
    if study.prey and study.prey.contents and not any(map(tracked, study.predators.values())):
        fix = "Give a predator nitrogen_g_g, phosphorus_g_g or contaminant."
        problems.warn(*study.locate("prey", "contents"), "No predator uses it.", fix)


def _warn_of_species(schedule: Schedule, problems: Problems) -> None:
    """Warn of what is doubtful in each set of parameters, and in its energy density where that is used."""
    periods = schedule.periods
    for stage, species in enumerate(schedule.species):
        warn_of(species_warnings(species), problems)
        uses_species_energy = (periods["stage"] == stage) & np.isnan(schedule.body_energy_j_g[0])
        weights_g = periods.loc[uses_species_energy, ["start_weight_g", "end_weight_g"]].to_numpy(float)
        warn_of(rules.energy_step(species, weights_g), problems)
        if species.name.lower().endswith("(adult)") and are_all_young(
            species.name, periods[periods["stage"] == stage]
        ):
            what = "This row was measured on adults, and these fish are all far smaller."
            problems.warn(
                species.name, "", what, "See whether `piscivore species` lists a row for young fish."
            )


def _warn_of_implausible_settings(study: Study, schedule: Schedule, problems: Problems) -> None:
    """Warn of temperatures and body energies from settings that would be warned of if a table gave them."""
    water = study.temperature
    if water and (water.curve or water.offset_c):
        place = study.locate("temperature", "curve" if water.curve else "offset_c")
        temperature_c = schedule.temperature_c[schedule.running]
        warn_of(rules.implausible(temperature_c, _PLAUSIBLE_C, "C", place), problems)
    for name, predator in study.predators.items():
        if predator.body_energy and not predator.body_energy.table:
            place = study.locate("predators", name, "body_energy")
            body_j_g = _body_energy_j_g(schedule, name)
            # One slip gets one warning, and `_warn_of_energy` can say which unit it is in.
            if not any(rules.energy_slip(name, body_j_g, rules.LEANEST_FISH_J_G, place)):
                limits = BODY_ENERGY.column("energy_j_g").plausible
                warn_of(rules.implausible(body_j_g, limits, "J/g", place), problems)


def _body_energy_j_g(schedule: Schedule, predator: str) -> np.ndarray:
    """Return a predator's body energy on all the days of all its periods; NaN where it is the species'."""
    days = schedule.running & (schedule.periods["predator"] == predator).to_numpy()
    return schedule.body_energy_j_g[:-1][days]


def _warn_of_idle_settings(study: Study, name: str, schedule: Schedule, problems: Problems) -> None:
    """Warn of a predator's stages, spawning, groups and feeding table that apply to none of its fish."""
    predator, periods = study.predators[name], schedule.periods
    of_predator = (periods["predator"] == name).to_numpy()
    selectors: dict[tuple[str, str | int], Selector] = {
        **{("stages", index): stage for index, stage in enumerate(predator.stages)},
        **{("spawning", index): event for index, event in enumerate(predator.spawning)},
        **{("groups", group): selector for group, selector in predator.groups.items()},
    }
    for setting, selector in selectors.items():
        if not (of_predator & matches(periods, selector)).any():
            fix = "Check its cohort, sex and ages against the weights."
            problems.warn(*study.locate("predators", name, *setting), "It applies to no cohort.", fix)
    for index, event in enumerate(predator.spawning):
        spawners = of_predator & matches(periods, event)
        if spawners.any() and not (on_date(periods, event.date)[:-1] & schedule.running & spawners).any():
            what = "No stanza runs on that date, so nothing is spawned."
            problems.warn(*study.locate("predators", name, "spawning", index), what, "Check the date.")
    if predator.feeding and not periods.loc[of_predator, "fed_by_table"].any():
        fix = "It serves those whose end weight, consumption, p and ration are blank."
        problems.warn(*study.locate("predators", name, "feeding"), "No stanza uses it.", fix)


def _warn_of_stanza_dates(periods: pd.DataFrame, problems: Problems) -> None:
    """Warn of one predator's periods that last well over a year, or share a day with the one before."""
    long = periods[periods["days"] > _ABOUT_A_YEAR_DAYS]
    if len(long):
        what = f"It lasts well over a year: {describe(long)}. All that it eats is counted in one year."
        fix = "For yearly totals, give it a row for each year."
        problems.warn(long["file"].iloc[0], f"row {long['row'].iloc[0]}", what, fix)
    late = periods[periods["starts_a_day_late"]]
    if len(late):
        what = (
            "This starts on the day on which the row before it ends. That day is counted once, "
            "in the earlier."
        )
        problems.warn(late["file"].iloc[0], name_rows(late["row"].unique().tolist()), what)


# Rows of tables


def _warn_of_tables(study: Study, periods: pd.DataFrame, problems: Problems) -> None:
    """Warn of rows in the predators' tables that no fish uses, and of days that lie far from any row."""
    prey_tables = [study.prey.energy, study.prey.contents] if study.prey else []
    occupied = study.temperature.occupied if study.temperature else None
    series: TablesByPredator = {}
    all_tables: TablesByPredator = {}
    for name, predator in study.predators.items():
        body_energy = predator.body_energy.table if predator.body_energy else None
        abundance = predator.abundance
        series[name] = [predator.diet, body_energy, *prey_tables]
        others = [predator.stanzas, predator.feeding, abundance.numbers, abundance.survival, occupied]
        all_tables[name] = series[name] + others

    for table, readers in _with_readers(series, periods):
        _warn_of_held_values(table, readers, _LONGEST_HELD_DAYS, problems)
    for table, readers in _with_readers(all_tables, periods):
        rows = Rows(table.read(), table.label)
        _warn_of_idle_rows(rows, readers, problems)
        if all(table is not predator.stanzas for predator in study.predators.values()):
            _warn_of_outranked_rows(rows, readers, problems)
    for name, predator in study.predators.items():
        if predator.feeding:
            fed = periods[periods["fed_by_table"] & (periods["predator"] == name)]
            _warn_of_held_values(predator.feeding, fed, 0, problems)


def _with_readers(tables: TablesByPredator, periods: pd.DataFrame) -> Iterator[tuple[Table, pd.DataFrame]]:
    """Yield each distinct table once, with the periods of all the predators that read it."""
    readers: dict[tuple[str, str], tuple[Table, list[str]]] = {}
    for name, predator_tables in tables.items():
        for table in filter(None, predator_tables):
            _, names = readers.setdefault((table.label, table.model_dump_json()), (table, []))
            names.append(name)
    for table, names in readers.values():
        yield table, periods[periods["predator"].isin(names)]


def _warn_of_idle_rows(rows: Rows, periods: pd.DataFrame, problems: Problems) -> None:
    """Warn of rows that name a predator, cohort or other label which none of these periods has.

    A misspelt name would leave its fish to the rows that apply to all, or to none, unnoticed.
    """
    known = set(periods["predator"])
    for wanted, part in rows.split(("predator",)):
        if wanted and wanted["predator"] not in known:
            # A table may hold other species too, so only a near miss is suspect.
            fix = did_you_mean(wanted["predator"], known)
            if fix.startswith("Did"):
                what = f"'{wanted['predator']}' is not a predator that reads this table."
                problems.warn(rows.label, part.place(), what, fix)
            continue
        readers = periods[matches(periods, wanted)]
        for label in ("group", "cohort", "sex", "season", "age", "year"):
            _warn_of_unknown_label(part, label, readers[label].dropna(), problems)


def _warn_of_unknown_label(rows: Rows, label: str, known: pd.Series, problems: Problems) -> None:
    """Warn of rows whose value in the column `label` is not among the `known` values of the stanzas."""
    columns = rows.frame.filter(regex=f"^(from_|to_)?{label}$").columns
    labelled = rows.frame.dropna(subset=columns, how="all")
    if len(labelled) and known.empty:
        what = f"The stanzas give no {label}, so this is not used."
        problems.warn(rows.label, Rows(labelled, "").place(), what, f"Give them a column '{label}'.")
        return
    if label in ("age", "year"):
        return  # further ages and years than the stanzas' are no slip
    strays = labelled[~labelled[label].isin(known)]
    if len(strays):
        names = strays[label].unique()
        more = f" (nor {len(names) - 1} more)" if len(names) > 1 else ""
        what = f"No stanza has the {label} '{names[0]}'{more}, so this is not used."
        place = f"row {strays.index[0]}, column {label}"
        problems.warn(rows.label, place, what, did_you_mean(names[0], set(known)))


def _warn_of_outranked_rows(rows: Rows, periods: pd.DataFrame, problems: Problems) -> None:
    """Warn of rows that apply only to fish which other rows name more exactly."""
    # A diet stands or falls whole; in other tables each prey and each cause of death has its own rows.
    is_diet = "share" in rows.frame
    lost = []
    for _, part in rows.split(() if is_diet else ("prey", "cause")):
        with Problems().collecting():  # a tie is reported where the table is used
            choice = choose(part, periods)
            loses = choice.applies[choice.set_of_row] & ~np.isin(choice.set_of_row, choice.set_of_period)
            lost += part.frame.index[loses].tolist()
    if lost:
        what = "This is not used: all the fish that it applies to have rows that name them more exactly."
        fix = "If it belongs with the row above, give it the same cohort, age or year."
        problems.warn(rows.label, name_rows(sorted(set(lost))), what, fix)


def _warn_of_held_values(table: Table, periods: pd.DataFrame, allowed_days: int, problems: Problems) -> None:
    """Warn of the day that lies farthest outside the dates of its rows, if by more than `allowed_days`."""
    days, place, day = max(_days_outside(Rows(table.read(), table.label), periods), default=(0, "", ""))
    if days > allowed_days:
        unit = "days" if days > 1 else "day"
        what = f"For {day} lies {days:,.0f} {unit} outside these rows, and takes the nearest."
        problems.warn(table.label, place, what, "Add rows, or write dates without a year to repeat them.")


def _days_outside(table: Rows, periods: pd.DataFrame) -> Iterator[tuple[float, str, str]]:
    """Yield how far the periods reach past each end of each dated series in a table.

    Each item holds the most days, the rows of the series, and that period and date in words.
    """
    for _, rows in table.split(("prey",)):
        for part, positions in assign(rows, periods):
            line = Timeline(part.frame)
            if line.kind not in ("dated", "day") or np.ptp(line.times) == 0:
                continue
            readers = periods.iloc[positions]
            day_one = line.day_one(readers)
            days_past = {
                "start_date": line.times.min() - line.place(as_dates(readers["start_date"]), day_one),
                "end_date": line.place(as_dates(readers["end_date"]), day_one) - line.times.max(),
            }
            for end, days in days_past.items():
                period = readers.iloc[[days.argmax()]]
                in_words = f"{describe(period)}, {date_in_words(period[end].item())}"
                yield float(days.max()), part.place(), in_words


# Slips


def _warn_of_slips(study: Study, schedule: Schedule, problems: Problems) -> None:
    """Warn of parameters, temperatures, energies and weights that look like a slip beside each other."""
    periods = schedule.periods
    age_in_name = periods["cohort"].str.extract(r"^age[ _-]?(\d+)\b", expand=False).astype(float)
    periods = periods.assign(
        years_old=periods["age"].astype(float).fillna(age_in_name),
        warmest_c=schedule.temperature_c.max(axis=0, where=schedule.running, initial=-np.inf),
    )
    _warn_of_unsuited_parameters(study, schedule, periods, problems)
    _warn_of_energy(study, schedule, problems)
    for name, predator_rows in periods.groupby("predator", sort=False):
        predator = study.predators[str(name)]
        _warn_of_weights(predator_rows, problems)
        if predator.stanzas:
            _warn_of_jumps(predator_rows, problems)
        if predator.weight_at_age:
            _warn_of_sizes(predator, predator_rows, problems)


def _name_periods(periods: pd.DataFrame, chosen: np.ndarray | pd.Series) -> rules.Named:
    """Return the `chosen` periods in words, with the file and the rows that give their weights."""
    periods = periods[chosen]
    rows = periods.loc[periods["row"] > 0, "row"].unique().tolist()
    return rules.Named(describe(periods), (periods["file"].iloc[0], name_rows(rows) if rows else ""))


def _warn_of_unsuited_parameters(
    study: Study, schedule: Schedule, periods: pd.DataFrame, problems: Problems
) -> None:
    """Warn of each set of parameters that is used for older fish, or warmer water, than it is meant for."""
    for stage, species in enumerate(schedule.species):
        fish = periods[periods["stage"] == stage]
        name_fish = partial(_name_periods, fish)
        place = study.locate("predators", fish["predator"].iloc[0], "species")
        start_g, years_old = fish["start_weight_g"].to_numpy(float), fish["years_old"].to_numpy(float)
        fix = "Name the adults' row, or give the young theirs under `stages`."
        warn_of(rules.young_parameters(species, start_g, years_old, name_fish, place, fix), problems)
        # Water that is too hot to be plausible has been warned of already.
        warmest_c = fish["warmest_c"].where(fish["warmest_c"] <= _PLAUSIBLE_C[1])
        warn_of(rules.too_warm(species, warmest_c.to_numpy(), name_fish, place), problems)


def _warn_of_energy(study: Study, schedule: Schedule, problems: Problems) -> None:
    """Warn of each prey that is eaten, and each predator, whose energy seems to be in another unit."""
    place = study.locate("prey")
    richest_j_g = []
    for prey, share, energy_j_g in zip(
        schedule.prey, schedule.diet_share, schedule.prey_energy_j_g, strict=True
    ):
        eaten_j_g = energy_j_g[(share > 0) & schedule.running & (energy_j_g > 0)]
        # One invertebrate may be very lean, so those are judged by the richest prey, below.
        leanest_j_g = rules.LEANEST_FISH_J_G if is_fish(study, prey) else 0
        warn_of(rules.energy_slip(f"'{prey}'", eaten_j_g, leanest_j_g, place), problems)
        if eaten_j_g.size:
            richest_j_g.append(eaten_j_g.max())
    # A prey that is too rich has been named already.
    capped_j_g = np.array(richest_j_g).clip(max=rules.RICHEST_WET_J_G)
    warn_of(rules.energy_slip("the richest prey", capped_j_g, rules.LEANEST_DIET_J_G, place), problems)
    for name in study.predators:
        place = study.locate("predators", name, "body_energy")
        body_j_g = _body_energy_j_g(schedule, name)
        warn_of(rules.energy_slip(name, body_j_g, rules.LEANEST_FISH_J_G, place), problems)


def _warn_of_weights(periods: pd.DataFrame, problems: Problems) -> None:
    """Warn of one predator's weights that are absurd for their age, or that fall greatly in a period."""
    start_g, end_g = periods["start_weight_g"].to_numpy(float), periods["end_weight_g"].to_numpy(float)
    age = periods["years_old"].to_numpy(float)
    lightest_g = np.minimum(_LEAST_G_PER_AGE_SQUARED * age**2, _LIGHTEST_OLD_FISH_G)
    absurd = (start_g < lightest_g) | (start_g > _MOST_GROWTH_G_YEAR * (age + 1))
    if absurd.any():
        first, named = absurd.argmax(), _name_periods(periods, absurd)
        what = (
            f"A weight of {start_g[first]:,.3g} g is absurd for most fish of age {age[first]:.0f}: "
            f"{named.who}."
        )
        problems.warn(*named.place, what, "Check its unit: grams or kilograms?")
    warn_of(rules.great_loss(start_g, end_g, partial(_name_periods, periods)), problems)


def _warn_of_jumps(periods: pd.DataFrame, problems: Problems) -> None:
    """Warn where a cohort starts a period far from the weight at which it ended the one just before.

    A cohort that is named for an age holds other fish each year, so it is followed only within a year.
    """
    followed_within = periods["year"].where(periods["years_old"].notna())
    before = previous_periods(periods.assign(within=followed_within), ["cohort", "within"])
    from_last_end = np.abs(np.log(periods["start_weight_g"] / before["end_weight_g"]))
    from_last_start = np.abs(np.log(periods["start_weight_g"] / before["start_weight_g"]))
    follows_closely = (periods["start_date"] - before["end_date"]).dt.days <= _LONGEST_JUMP_DAYS
    # A stage such as 'adult' starts every year afresh, near its former start.
    afresh = (periods["year"] != before["year"]).fillna(False) & (from_last_start < from_last_end)
    # Where the last season leads into the first, the model year starts amiss, which has its own warning.
    afresh |= periods["end_weight_g"] == before["start_weight_g"]
    jumps = follows_closely & (from_last_end > np.log(_GREAT_JUMP)) & ~afresh
    if jumps.any():
        named = _name_periods(periods, jumps)
        last_g, next_g = before["end_weight_g"][jumps].iloc[0], periods["start_weight_g"][jumps].iloc[0]
        what = (
            f"The weight jumps from {last_g:,.4g} g at the end of one row to {next_g:,.4g} g at the "
            f"start of {named.who}."
        )
        problems.warn(*named.place, what, "Check both.")


def _warn_of_sizes(predator: Predator, periods: pd.DataFrame, problems: Problems) -> None:
    """Warn of a predator's mean sizes at age that are absurd, rest on few fish, or are not used."""
    assert predator.weight_at_age
    table, means = size_table(predator.weight_at_age), mean_sizes(predator)
    condition = 1e5 * means["weight_g"] / means["length_mm"] ** 3
    odd = means[condition.notna() & ~condition.between(*_CONDITION)]
    if len(odd):
        what = (
            f"A weight of {odd['weight_g'].iloc[0]:,.3g} g is absurd for a length of "
            f"{odd['length_mm'].iloc[0]:,.0f} mm, at age {odd['age'].iloc[0]}."
        )
        fix = "Check the units, and that any length_weight is for grams and mm."
        problems.warn(table.label, "", what, fix)
    if on_curve(predator):
        return
    if predator.weight_at_age.fish:
        _warn_of_sample(table, means, problems)
    used_g = periods[["start_weight_g", "end_weight_g"]].stack()
    alone = ~means["weight_g"].isin(used_g) & means["sex"].isna() & (means["basis"] == "surveyed")
    if alone.any():
        what = "These sizes are not used: their year class has no other within two years."
        problems.warn(table.label, name_rows(means.index[alone].tolist()), what)


def _warn_of_sample(table: Table, means: pd.DataFrame, problems: Problems) -> None:
    """Warn where the `means` of a table of single fish are thin, leave fish out, or pool several species."""
    fish = table.read()
    thin = means[means["fish"] < _FEWEST_IN_A_MEAN]
    if len(thin):
        what = (
            f"{len(thin)} of the {len(means)} mean weights rest on one or two fish, and so does their growth."
        )
        problems.warn(table.label, name_rows(thin.index.tolist()), what, "Add fish, or set `growth: curve`.")
    unused = fish[fish[["age", "length_mm"]].isna().any(axis=1)]
    if len(unused):
        what = f"{len(unused):,} fish lack an age or a length, and are left out."
        problems.warn(
            table.label, name_rows(unused.index.tolist()), what, "`growth: curve` uses unaged fish."
        )
    if fish["species"].nunique() > 1:
        problems.warn(table.label, "", "Several species were pooled.", "Choose one with the setting `where`.")
