"""A predator's parameters, energy density and spawning, period by period."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.problems import InputError, Problem, Problems
from piscivore.model.energy_density import energy_at_age, energy_from_dry_weight
from piscivore.model.species import EQUATIONS, Species
from piscivore.settings.predators import BodyEnergy, Predator, Stage
from piscivore.settings.section import MonthDay
from piscivore.settings.study import Study
from piscivore.study.calendar import as_dates, next_on, year_starts
from piscivore.study.predators.selection import (
    Rows,
    assign,
    daily_values,
    describe,
    matches,
    period_dates,
    require,
    timeline,
)
from piscivore.study.species import SpeciesTable


def predator_species(study: Study, name: str, stages: list[Stage]) -> Species:
    """The parameters of cohorts that these stages match."""
    predator = study.predators[name]
    species, overrides = predator.species or name, dict(predator.overrides)
    for stage in stages:
        species, overrides = stage.species or species, overrides | stage.overrides
    table, place = SpeciesTable(predator.species_table), study.locate("predators", name)
    try:
        return table.species(species, overrides)
    except InputError as error:
        first = error.problems[0]
        if not first.place:  # no row was found
            hint = (
                "" if predator.species_table else " For other fish, name FB4's table under `species_table`."
            )
            raise InputError(Problem(*place, first.what, first.fix + hint)) from error
        if overrides:
            raise InputError(*(Problem(*place, one.what, one.fix) for one in error.problems)) from error
        raise


def life_stages(study: Study, periods: pd.DataFrame) -> list[Species]:
    """The parameters of each of one predator's periods."""
    name = periods["predator"].iloc[0]
    stages = [stage for stage in study.predators[name].stages if stage.species or stage.overrides]
    matched = np.array([matches(periods, stage) for stage in stages]).reshape(len(stages), len(periods)).T
    problems, found = Problems(), {}
    for pattern in dict.fromkeys(map(tuple, matched)):
        with problems.collecting():
            found[pattern] = predator_species(
                study, name, [stage for stage, on in zip(stages, pattern, strict=True) if on]
            )
    problems.raise_errors()
    return [found[tuple(pattern)] for pattern in matched]


def check_species_names(study: Study, name: str, problems: Problems) -> None:
    """What can be said of the species when the periods cannot be read."""
    for stages in [[stage] for stage in study.predators[name].stages if stage.species] or [[]]:
        with problems.collecting():
            predator_species(study, name, stages)


def check_own_energy(study: Study, periods: pd.DataFrame, species: list[Species], problems: Problems) -> None:
    for one in species:
        if one.prededeq == 1 and not one.ed > 0:
            what, fix = (
                f"The species table gives no energy density for {one.name}.",
                "Set body_energy: {constant_j_g: ...}.",
            )
            problems.error(*study.locate("predators", periods["predator"].iloc[0]), what, fix)


def body_energy(study: Study, periods: pd.DataFrame, problems: Problems) -> NDArray[np.float64]:
    """The predator's energy density (J/g) on `period_dates`; NaN leaves it to the species' own form."""
    setting = study.predators[periods["predator"].iloc[0]].body_energy or BodyEnergy()
    if setting.table:
        frame = setting.table.read()
        from_dry_j_g = energy_from_dry_weight(frame["dry_weight_percent"])
        frame["energy_j_g"] = frame["energy_j_g"].where(frame["energy_j_g"].notna(), from_dry_j_g)
        energy_j_g = _energy_from_table(Rows(frame.dropna(subset="energy_j_g"), setting.table.label), periods)
        require(energy_j_g, periods, setting.table.label, "energy density", problems)
        return energy_j_g
    if setting.by_age:
        return _energy_by_age(study, setting, periods)
    constant_j_g = setting.constant_j_g or energy_from_dry_weight(setting.dry_weight_percent or np.nan)
    return np.full(period_dates(periods).shape, constant_j_g)


def _energy_from_table(rows: Rows, periods: pd.DataFrame) -> NDArray[np.float64]:
    """A last day's growth needs the next morning's density. Past the table, its slope goes on, as in FB4."""
    energy_j_g = daily_values(rows, "energy_j_g", periods)
    for part, positions in assign(rows, periods):
        its = periods.iloc[positions]
        line, last_day = timeline(part, its), as_dates(its["end_date"])
        if line.kind in ("dated", "day"):
            values, year_start = part.frame["energy_j_g"].to_numpy(float), line.day_one(its)
            before, last = (line.interpolate(values, last_day - back, year_start) for back in (1, 0))
            ends = line.place(last_day, year_start) == line.times.max()
            energy_j_g[its["days"].to_numpy()[ends], positions[ends]] = (2 * last - before)[ends]
    return energy_j_g


def _energy_by_age(study: Study, setting: BodyEnergy, periods: pd.DataFrame) -> NDArray[np.float64]:
    name = periods["predator"].iloc[0]
    if periods["age"].isna().any():
        what = f"There is no age for {describe(periods[periods['age'].isna()])}."
        raise InputError(
            Problem(
                *study.locate("predators", name, "body_energy", "by_age"),
                what,
                "Add an age column to the stanzas.",
            )
        )
    birthday = setting.birthday or year_starts(study, name)
    # A cohort takes its age from the birthday that falls within its model year.
    birthdays = as_dates(
        [next_on(birthday.month, birthday.day, start.date()) for start in periods["year_start"]]
    )
    age_days = 365 * periods["age"].to_numpy(float) + (period_dates(periods) - birthdays).astype(float)
    energy_j_g = np.zeros(age_days.shape)
    for order, piece in enumerate(sorted(setting.by_age, key=lambda piece: piece.from_age_days)):
        holds = (age_days >= piece.from_age_days) | (order == 0)
        energy_j_g[holds] = energy_at_age(age_days[holds], **piece.model_dump(exclude={"from_age_days"}))
    return energy_j_g


def energy_from_diet(diet: Rows, prey_energy: Rows, periods: pd.DataFrame) -> NDArray[np.float64]:
    """The prey's mean energy density on each date of the diet, interpolated between them (Cyterski 1999)."""
    dates = period_dates(periods)
    energy_j_g = np.full(dates.shape, np.nan)
    for part, positions in assign(diet, periods):
        line = timeline(part, periods.iloc[positions])
        year_start = line.day_one(periods)
        for position in positions:
            on_dates = line.dates(year_start[position]) if line.kind != "constant" else dates[:, position]
            mean_j_g = _mean_prey_energy(part, prey_energy, periods.iloc[[position]], on_dates)
            energy_j_g[:, position] = (
                mean_j_g
                if line.kind == "constant"
                else line.interpolate(mean_j_g, dates[:, position], year_start[position])
            )
    return energy_j_g


def _mean_prey_energy(
    diet: Rows, prey_energy: Rows, period: pd.DataFrame, dates: NDArray[np.datetime64]
) -> NDArray[np.float64]:
    def on_dates(rows: Rows, column: str) -> NDArray[np.float64]:
        line = timeline(rows, period)
        return line.interpolate(rows.frame[column].to_numpy(float), dates, line.day_one(period)[0])

    mean_j_g = np.zeros(len(dates))
    for wanted, eaten in diet.split(("prey",)):
        its_energy = Rows(prey_energy.frame[prey_energy.frame["prey"] == wanted["prey"]], prey_energy.label)
        for rows, _ in assign(its_energy, period):
            mean_j_g += on_dates(eaten, "share") * on_dates(rows, "energy_j_g")
    return mean_j_g


def on_date(periods: pd.DataFrame, date: MonthDay) -> NDArray[np.bool_]:
    """Which of `period_dates` fall on this day of the year."""
    dates = period_dates(periods)
    months = dates.astype("datetime64[M]")
    return (months.astype(int) % 12 + 1 == date.month) & ((dates - months).astype(int) + 1 == date.day)


def spawning(predator: Predator, periods: pd.DataFrame) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The share of body weight, and the grams beside it, lost on each of `period_dates`."""
    share, offset_g = np.zeros((2, *period_dates(periods).shape))
    for event in predator.spawning:
        spawns = on_date(periods, event.date) & matches(periods, event)
        share[spawns], offset_g[spawns] = event.share, event.offset_g
    return share, offset_g


def parameter_table(species: tuple[Species, ...]) -> pd.DataFrame:
    """A row for each parameter that the equations of each life stage read."""
    names = pd.Series([one.name for one in species])
    # Two stages may share a row of the species table and differ in their overrides.
    repeats = names.groupby(names).cumcount()
    rows = [
        [
            f"{one.name} ({repeat + 1})" if repeat else one.name,
            name.upper(),
            value,
            name in dict(one.overrides),
            one.source,
        ]
        for one, repeat in zip(species, repeats, strict=True)
        for name, value in (dict(zip(EQUATIONS, one.equations, strict=True)) | one.parameters()).items()
    ]
    return pd.DataFrame(rows, columns=["species", "parameter", "value", "overridden", "source"])


def energy_sources(study: Study) -> list[str]:
    """For each predator, a sentence on where its energy density comes from."""
    sources = {
        "constant_j_g": "the study file",
        "dry_weight_percent": "its dry weight, by the regression of Hartman and Brandt (1995)",
        "table": "its table",
        "by_age": "equations of age",
        "from_diet": "its diet",
    }
    sentences = []
    for name, predator in study.predators.items():
        given = [words for setting, words in sources.items() if getattr(predator.body_energy, setting, None)]
        sentences.append(
            f"The energy density of {name} comes from {given[0] if given else 'the species table'}."
        )
    return sentences
