"""A fish's parameters, energy density and spawning, period by period."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from piscivore.files.problems import InputError, Problem, Problems
from piscivore.model.energy_density import energy_at_age, energy_from_dry_weight
from piscivore.model.species import EQUATIONS, Species
from piscivore.settings.predators import BodyEnergy, Fish, Predator, Stage
from piscivore.settings.section import MonthDay
from piscivore.settings.study import Study
from piscivore.study.calendar import DAY, as_dates, next_on, year_starts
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
from piscivore.study.species import SpeciesTable, has_own_energy
from piscivore.study.species_cache import fetched_table


@dataclass(frozen=True)
class KindOfFish:
    """This is one kind of fish in a study: a predator, the tagged fish, or the fish of growth potential."""

    name: str
    settings: Predator | Fish
    place: tuple[str, ...]
    """The keys that lead to its settings in the study file, for messages."""
    year_starts: MonthDay


def predator_kind(study: Study, name: str) -> KindOfFish:
    """Return the named predator as a kind of fish."""
    return KindOfFish(name, study.predators[name], ("predators", name), year_starts(study, name))


def predator_species(study: Study, name: str, stages: list[Stage]) -> Species:
    """Return the named predator's parameters, as changed by each of `stages` in turn."""
    return species_of(study, predator_kind(study, name), stages)


def species_of(study: Study, kind: KindOfFish, stages: list[Stage]) -> Species:
    """Return the parameters of a kind of fish, as changed by each of `stages` in turn. Raises InputError."""
    species = kind.settings.species or kind.name
    overrides = dict(kind.settings.overrides)
    for stage in stages:
        species = stage.species or species
        overrides |= stage.overrides
    table = SpeciesTable(kind.settings.species_table)
    place = study.locate(*kind.place)
    try:
        return table.species(species, overrides)
    except InputError as error:
        first = error.problems[0]
        if not first.place:  # no row was found
            fix = first.fix
            if kind.settings.species_table:
                fix += " Without `species_table`, any row that `piscivore species` lists will do."
            elif not fetched_table():
                fix += " For other fish, name FB4's table under `species_table`."
            raise InputError(Problem(*place, first.what, fix)) from error
        if overrides:
            raise InputError(*(Problem(*place, fault.what, fault.fix) for fault in error.problems)) from error
        raise


def life_stages(study: Study, periods: pd.DataFrame) -> list[Species]:
    """Return the species' parameters for each of one predator's periods, by the stages that match it."""
    name = periods["predator"].iloc[0]
    stages = [stage for stage in study.predators[name].stages if stage.species or stage.overrides]
    matched = np.array([matches(periods, stage) for stage in stages]).reshape(len(stages), len(periods)).T
    problems = Problems()
    found = {}
    for pattern in dict.fromkeys(map(tuple, matched)):
        with problems.collecting():
            found[pattern] = predator_species(
                study, name, [stage for stage, applies in zip(stages, pattern, strict=True) if applies]
            )
    problems.raise_errors()
    return [found[tuple(pattern)] for pattern in matched]


def check_species_names(study: Study, name: str, problems: Problems) -> None:
    """Report the faults in the species that a predator or its stages name, without reading its periods."""
    each_alone = [[stage] for stage in study.predators[name].stages if stage.species]
    for stages in each_alone or [[]]:
        with problems.collecting():
            predator_species(study, name, stages)


def check_own_energy(study: Study, kind: KindOfFish, species: list[Species], problems: Problems) -> None:
    """Report each of these parameter sets that should give a constant energy density, and gives none."""
    for parameters in species:
        if not has_own_energy(parameters):
            what = f"The species table gives no energy density for {parameters.name}."
            problems.error(*study.locate(*kind.place), what, "Set body_energy: {constant_j_g: ...}.")


def body_energy(
    study: Study, kind: KindOfFish, periods: pd.DataFrame, problems: Problems
) -> NDArray[np.float64]:
    """Return the fish's energy density (J/g) by day and period; NaN leaves it to the species' own form."""
    setting = kind.settings.body_energy or BodyEnergy()
    if setting.table:
        frame = setting.table.read()
        from_dry_j_g = energy_from_dry_weight(frame["dry_weight_percent"])
        frame["energy_j_g"] = frame["energy_j_g"].where(frame["energy_j_g"].notna(), from_dry_j_g)
        energy_j_g = _energy_from_table(Rows(frame.dropna(subset="energy_j_g"), setting.table.label), periods)
        require(energy_j_g, periods, setting.table.label, "energy density", problems)
        return energy_j_g
    if setting.by_age:
        return _energy_by_age(study, kind, setting, periods)
    constant_j_g = setting.constant_j_g or energy_from_dry_weight(setting.dry_weight_percent or np.nan)
    return np.full(period_dates(periods).shape, constant_j_g)


def _energy_from_table(rows: Rows, periods: pd.DataFrame) -> NDArray[np.float64]:
    """Return the table's energy density (J/g), interpolated by day and period.

    A last day's growth needs the next morning's density. Past the table, its slope goes on, as in FB4.
    """
    energy_j_g = daily_values(rows, "energy_j_g", periods)
    for part, positions in assign(rows, periods):
        served = periods.iloc[positions]
        line = timeline(part, served)
        last_day = as_dates(served["end_date"])
        if line.kind in ("dated", "day"):
            values = part.frame["energy_j_g"].to_numpy(float)
            year_start = line.day_one(served)
            before, last = (line.interpolate(values, last_day - back * DAY, year_start) for back in (1, 0))
            ends = line.place(last_day, year_start) == line.times.max()
            energy_j_g[served["days"].to_numpy()[ends], positions[ends]] = (2 * last - before)[ends]
    return energy_j_g


def _energy_by_age(
    study: Study, kind: KindOfFish, setting: BodyEnergy, periods: pd.DataFrame
) -> NDArray[np.float64]:
    """Return the energy density (J/g) by day and period, from the equations of age in `setting.by_age`."""
    if periods["age"].isna().any():
        what = f"There is no age for {describe(periods[periods['age'].isna()])}."
        place = study.locate(*kind.place, "body_energy", "by_age")
        raise InputError(Problem(*place, what, "Add an age column to the stanzas."))
    birthday = setting.birthday or kind.year_starts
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
    """Return a body's energy density (J/g) by day and period, taken to be that of its food (Cyterski
    1999).

    The prey's mean is worked out on each date of the diet, and interpolated between those dates.
    """
    dates = period_dates(periods)
    energy_j_g = np.full(dates.shape, np.nan)
    for part, positions in assign(diet, periods):
        line = timeline(part, periods.iloc[positions])
        year_start = line.day_one(periods)
        for position in positions:
            period = periods.iloc[[position]]
            if line.kind == "constant":
                energy_j_g[:, position] = _mean_prey_energy(part, prey_energy, period, dates[:, position])
            else:
                mean_j_g = _mean_prey_energy(part, prey_energy, period, line.dates(year_start[position]))
                energy_j_g[:, position] = line.interpolate(mean_j_g, dates[:, position], year_start[position])
    return energy_j_g


def _mean_prey_energy(
    diet: Rows, prey_energy: Rows, period: pd.DataFrame, dates: NDArray[np.datetime64]
) -> NDArray[np.float64]:
    """Return the energy density (J/g) of one period's diet on `dates`, with each prey weighted by its
    share.
    """

    def on_dates(rows: Rows, column: str) -> NDArray[np.float64]:
        """Return a column of the rows, interpolated to the dates."""
        line = timeline(rows, period)
        return line.interpolate(rows.frame[column].to_numpy(float), dates, line.day_one(period)[0])

    mean_j_g = np.zeros(len(dates))
    for wanted, eaten in diet.split(("prey",)):
        of_prey = Rows(prey_energy.frame[prey_energy.frame["prey"] == wanted["prey"]], prey_energy.label)
        for rows, _ in assign(of_prey, period):
            mean_j_g += on_dates(eaten, "share") * on_dates(rows, "energy_j_g")
    return mean_j_g


def on_date(periods: pd.DataFrame, date: MonthDay) -> NDArray[np.bool_]:
    """Return whether each day of each period falls on this month and day, as an array of (days, periods)."""
    dates = period_dates(periods)
    months = dates.astype("datetime64[M]")
    return (months.astype(int) % 12 + 1 == date.month) & ((dates - months).astype(int) + 1 == date.day)


def spawning(predator: Predator, periods: pd.DataFrame) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the share of body weight, and the further grams, lost by spawning, each by day and period."""
    share, offset_g = np.zeros((2, *period_dates(periods).shape))
    for event in predator.spawning:
        spawns = on_date(periods, event.date) & matches(periods, event)
        share[spawns], offset_g[spawns] = event.share, event.offset_g
    return share, offset_g


def parameter_table(species: tuple[Species, ...]) -> pd.DataFrame:
    """Return a row for each parameter that the equations of each life stage read, with its source."""
    names = pd.Series([stage.name for stage in species])
    # Two stages may share a row of the species table and differ in their overrides.
    repeats = names.groupby(names).cumcount()
    rows = []
    for stage, repeat in zip(species, repeats, strict=True):
        label = f"{stage.name} ({repeat + 1})" if repeat else stage.name
        values = dict(zip(EQUATIONS, stage.equations, strict=True)) | stage.parameters()
        for name, value in values.items():
            rows.append([label, name.upper(), value, name in dict(stage.overrides), stage.source])
    return pd.DataFrame(rows, columns=["species", "parameter", "value", "overridden", "source"])


def energy_sources(study: Study) -> list[str]:
    """Return a sentence for each predator on where its energy density comes from."""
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
