"""The four frames that the model needs, an analyst's changes to them, and departures from those."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Any

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import TYPICAL_YEAR, Column, Table, TableSpec
from piscivore.files.data_frames import frame_as_csv
from piscivore.files.problems import InputError, Problem, Problems, condensed
from piscivore.files.raw_cells.dates import spell
from piscivore.settings.growth import STANZAS
from piscivore.settings.predators import DIET
from piscivore.settings.section import SELECTORS, TIMES, Edit
from piscivore.settings.study import Study
from piscivore.settings.temperature import OCCUPIED
from piscivore.study.predators.abundance import start_numbers
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.checks import check_predators
from piscivore.study.predators.diet import diet_rows
from piscivore.study.predators.feeding import Schedule, fit_schedule
from piscivore.study.predators.periods import KEY, LABELS
from piscivore.study.predators.population import population_consumption
from piscivore.study.predators.selection import describe

_KEY_COLUMNS = tuple(STANZAS.column(name) for name in KEY)
_DAY = Column("day", "integer", "The day of the model year.")
_NUMBER = Column("number", "number", "The fish alive on the first day.", blank_ok=True, minimum=0)
_MODEL, _RESULTS = "the model's other inputs", "its results"
# The attributes by which the shipped notebooks' variables lead to a schedule.
_WAYS_TO_A_SCHEDULE = {
    "schedule": (),
    "feeding": ("schedule",),
    "layout": ("schedule",),
    "draws": ("layout", "schedule"),
    "lake": ("schedule",),
}


@dataclass(frozen=True)
class Frame:
    """One of the four frames: the notebook that makes it, its table, and the columns that may change."""

    notebook: str
    spec: TableSpec
    values: tuple[str, ...]
    made_from: tuple[str, ...] = ()
    """The frames whose changes alter what the files give for this one."""


def _spec(name: str, keys: tuple[Column, ...], *values: Column) -> TableSpec:
    """Return the spec of a frame with these columns of keys and of values."""
    return TableSpec(name, "", (*keys, *values), key=tuple(column.name for column in keys))


FRAMES = {
    "temperature": Frame(
        "01_temperature",
        _spec("temperature", (*_KEY_COLUMNS, _DAY), OCCUPIED.column("temperature_c")),
        ("temperature_c",),
    ),
    "growth": Frame(
        "02_growth",
        _spec("growth", _KEY_COLUMNS, STANZAS.column("start_weight_g"), STANZAS.column("end_weight_g")),
        ("start_weight_g", "end_weight_g"),
    ),
    # A cohort's size decides which stomachs it takes its diet from, and how many fish a biomass is.
    "diet": Frame("03_p_fitting", DIET, ("share",), made_from=("growth",)),
    "numbers": Frame(
        "05_population_scaling", _spec("numbers", _KEY_COLUMNS, _NUMBER), ("number",), made_from=("growth",)
    ),
}


def make_frame(name: str, study: Study, schedule: Schedule) -> pd.DataFrame:
    """Return one of the four frames, as this study and its schedule have it."""
    if name == "temperature":
        days = schedule.by_day(temperature_c=schedule.temperature_c)
        days.insert(days.columns.get_loc("day"), "month", days["date"].dt.month)
        return days.assign(date=days["date"].where(days["year"].notna()))
    if name == "growth":
        stanzas = schedule.stanza_table
        return stanzas[[*LABELS, "days", "start_weight_g", "end_weight_g"]].reset_index(drop=True)
    if name == "diet":
        return _diet_frame(study)
    return start_numbers(study, schedule.periods)[[*LABELS, "number", "basis"]]


def _diet_frame(study: Study) -> pd.DataFrame:
    """Return every predator's diets as one table, with only the columns that tell them apart."""
    parts = []
    for name in study.predators:
        rows = diet_rows(study, name).frame.reindex(columns=[*SELECTORS, *TIMES, "prey", "share"])
        # A diet that names its predator wins over one that is for any predator.
        overruled = rows["predator"].isna() & rows.duplicated([*SELECTORS[1:], *TIMES, "prey"], keep=False)
        parts.append(rows[~overruled].assign(predator=name).dropna(axis="columns", how="all"))
    diets = pd.concat(parts, ignore_index=True)
    if "date" in diets and (diets["date"].dt.year == TYPICAL_YEAR).any():
        diets["date"] = diets["date"].map(spell, na_action="ignore").astype("str")
    return diets[[name for name in (*SELECTORS, *TIMES, "prey", "share") if name in diets]]


def without(study: Study, name: str) -> Study:
    """Return the study without the changes to one frame, or to those that are made from it."""
    gone = {other for other, frame in FRAMES.items() if other == name or name in frame.made_from}
    if not gone & set(study.edits):
        return study
    plain = study.with_origin(edits={kept: edit for kept, edit in study.edits.items() if kept not in gone})
    labels = {edit.label for other, edit in study.edits.items() if other in gone}
    return _checked_again(plain, study, Problems(), labels)


def with_edit(study: Study, name: str, table: Table) -> Study:
    """Return the study with this table in place of one of its frames, which must be as the files give it.

    The study comes back as it was if the table changes nothing. Raises InputError where the table could
    not be used as a file either.
    """
    problems = Problems()
    rows = table.read(problems)
    before = make_frame(name, study, build_schedule(study))
    compare = _compare_diets if name == "diet" else _compare_rows
    edit = compare(study, name, before, rows, table.label)
    if edit is None:
        return study
    return _checked_again(study.with_origin(edits=study.edits | {name: edit}), study, problems)


def _checked_again(study: Study, before: Study, problems: Problems, gone: Collection[str] = ()) -> Study:
    """Return the study with the warnings that hold now, in place of those that held `before` it changed.

    `gone` has the labels of the frames that it no longer uses.
    """
    check_predators(study, problems)
    problems.raise_errors()
    earlier = Problems()
    check_predators(before, earlier)
    outdated = {*earlier.warnings, *condensed(earlier.warnings)}
    kept = [warning for warning in before.warnings if warning not in outdated and warning.file not in gone]
    return study.with_origin(warnings=condensed([*kept, *problems.warnings]))


def _compare_rows(
    study: Study, name: str, before: pd.DataFrame, rows: pd.DataFrame, label: str
) -> Edit | None:
    """Return what the rows change in a frame whose rows are fixed, or None if they change nothing."""
    key, values = list(FRAMES[name].spec.key), list(FRAMES[name].values)
    if len(study.predators) == 1:
        rows = rows.assign(predator=rows["predator"].fillna(next(iter(study.predators))))
    _require_same_rows(name, before[key], rows[key], label)
    after = before[key].merge(rows[[*key, *values]], how="left")
    old, new = before[values].to_numpy(float), after[values].to_numpy(float)
    if name != "numbers":
        _require_same_blanks(before, old, new, values, label)
    differs = ~np.isclose(old, new, rtol=1e-11, atol=1e-11, equal_nan=True)
    if not differs.any():
        return None
    predators = before["predator"].to_numpy()
    changed = set(predators[differs.any(axis=1)])
    rescaled = {who for who in changed if _only_rescaled(old[predators == who], new[predators == who])}
    return Edit(
        frame=after,
        label=label,
        predators=frozenset(changed),
        reshaped=frozenset(changed - rescaled),
        replaced=frozenset(changed - set(predators[(~differs & (old > 0)).any(axis=1)])),
        values_changed=int(differs.sum()),
        values=differs.size,
        sha256=sha256(frame_as_csv(after)).hexdigest(),
    )


def _require_same_rows(name: str, before: pd.DataFrame, rows: pd.DataFrame, label: str) -> None:
    """Raise InputError for a row that the study has not. Only a cohort's number may be left out."""
    both = before.merge(rows.reset_index(names="row"), how="outer", indicator=True)
    added, lost = both[both["_merge"] == "right_only"], both[both["_merge"] == "left_only"]
    if len(added):
        what = f"The study has no such row ({describe(added)})."
        fix = f"Change only {' and '.join(FRAMES[name].values)}. Cohorts and dates come from the files."
        raise InputError(Problem(label, f"row {added['row'].min():.0f}", what, fix))
    if len(lost) and name != "numbers":
        what = f"It lacks {len(lost):,} of its rows, for {describe(lost)}."
        fix = "Keep every row. To leave a cohort out of the total, drop its row from `numbers`."
        raise InputError(Problem(label, "", what, fix))


def _require_same_blanks(
    before: pd.DataFrame, old: np.ndarray, new: np.ndarray, values: list[str], label: str
) -> None:
    """Raise InputError for a value that was taken away, or given where the model finds it."""
    rows, columns = np.nonzero(np.isnan(old) != np.isnan(new))
    if not rows.size:
        return
    row, column = rows[0], columns[0]
    if np.isnan(new[row, column]):
        what, fix = f"There is no value for {describe(before.iloc[[row]])}.", "Fill it in."
    else:
        what = f"The study says how much {describe(before.iloc[[row]])} is fed, so the model finds this."
        fix = "Leave it blank, or give the end weight in the table of stanzas."
    raise InputError(Problem(label, f"column '{values[column]}'", what, fix))


def _only_rescaled(old: np.ndarray, new: np.ndarray) -> bool:
    """Return whether every value was multiplied by the same number."""
    total = np.nansum(old)
    return bool(total) and np.allclose(new, old * np.nansum(new) / total, rtol=1e-9, equal_nan=True)


def _compare_diets(
    study: Study, name: str, before: pd.DataFrame, rows: pd.DataFrame, label: str
) -> Edit | None:
    """Return what the rows change in the diets, or None. Diets and prey may be added and taken away."""
    for row, predator in rows["predator"].dropna().drop_duplicates().items():
        if predator not in study.predators:
            what, fix = (
                f"The study has no predator '{predator}'.",
                f"Name one of: {', '.join(study.predators)}.",
            )
            raise InputError(Problem(label, f"row {row}, column 'predator'", what, fix))
    everyone = frozenset(study.predators)
    edit = Edit(rows, label, everyone, everyone, frozenset(), 0, 0, sha256(frame_as_csv(rows)).hexdigest())
    after = _diet_frame(study.with_origin(edits=study.edits | {name: edit}))
    shares = pd.concat([before.assign(side="old"), after.assign(side="new")], ignore_index=True)
    key = [column for column in shares if column not in ("share", "side")]
    shares = shares.groupby([*key, "side"], dropna=False, sort=False)["share"].sum().unstack("side", 0.0)
    differs = ~np.isclose(shares["old"], shares["new"], rtol=1e-11, atol=1e-11)
    if not differs.any():
        return None
    changed = frozenset(shares.index.get_level_values("predator")[differs])
    return replace(
        edit, predators=changed, reshaped=changed, values_changed=int(differs.sum()), values=len(shares)
    )


def departures(study: Study, variables: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]) -> list[str]:
    """Return the inputs in which a notebook that has run departs from the study and what was handed on.

    `variables` are those that the notebook left behind, and `tables` those that it wrote. Each name returned
    is that of one of the four frames, or a few words for anything else.
    """
    schedule = build_schedule(study)
    found = [name for theirs in _schedules(variables) for name in _in_schedule(theirs, schedule)]
    if hasattr(variables.get("lake"), "hand_on"):
        found += _in_frames(variables, study, schedule)
    found += _in_tables(tables, study, schedule)
    named = list(dict.fromkeys(found))
    return [name for name in named if name != _RESULTS] or named


def _schedules(variables: Mapping[str, Any]) -> Iterator[Schedule]:
    """Yield each schedule that the notebook's variables hold under the usual names."""
    for name, attributes in _WAYS_TO_A_SCHEDULE.items():
        value = variables.get(name)
        for attribute in attributes:
            value = getattr(value, attribute, None)
        if isinstance(value, Schedule):
            yield value


def _in_schedule(theirs: Schedule, shared: Schedule) -> Iterator[str]:
    """Yield the name of each input in which a notebook's schedule differs from the shared one."""
    weights = ["start_weight_g", "end_weight_g"]
    if not _same(theirs.periods[weights], shared.periods[weights]):
        yield "growth"
    for name, values in shared.daily_inputs().items():
        if not _same(getattr(theirs, name), values):
            yield {"temperature_c": "temperature", "diet_share": "diet"}.get(name, _MODEL)
    if [species.parameters() for species in theirs.species] != [
        species.parameters() for species in shared.species
    ]:
        yield _MODEL


def _in_frames(variables: Mapping[str, Any], study: Study, schedule: Schedule) -> Iterator[str]:
    """Yield each frame that was changed below the cell that handed it on, or was never handed on."""
    for name, frame in FRAMES.items():
        theirs, values = variables.get(name), list(frame.values)
        if not isinstance(theirs, pd.DataFrame) or not set(values) <= set(theirs):
            continue
        shared = make_frame(name, study, schedule)
        if name == "diet":
            # Shares may have been given in percent, and are made to add up to 1 when they are handed on.
            handed = study.edits[name].frame if name in study.edits else shared
            same = any(_same_values(theirs[values], other[values]) for other in (shared, handed))
        else:
            same = _same_values(theirs[values], shared[values])
        if not same:
            yield name


def _in_tables(tables: Mapping[str, pd.DataFrame], study: Study, schedule: Schedule) -> Iterator[str]:
    """Yield what is at fault for each of the notebook's tables that differs from what the study gives."""
    feeding, days = fit_schedule(schedule), schedule.periods["days"]
    expected = [
        (
            "temperature_occupied",
            "mean_c",
            (schedule.temperature_c * schedule.running).sum(0) / days,
            "temperature",
        ),
        ("growth", "start_weight_g", feeding.growth()["start_weight_g"], "growth"),
        ("growth", "end_weight_g", feeding.growth()["end_weight_g"], "growth"),
        ("abundance", "number", start_numbers(study, schedule.periods)["number"], "numbers"),
        ("p_values", "p", feeding.p_values()["p"], _RESULTS),
        (
            "individual_consumption",
            "consumption_g",
            feeding.individual_consumption()["consumption_g"],
            _RESULTS,
        ),
        (
            "population_consumption",
            "consumption_kg",
            population_consumption(study, feeding)["consumption_kg"],
            _RESULTS,
        ),
    ]
    for table, column, values, name in expected:
        if column in tables.get(table, ()) and not _same_values(tables[table][column], values):
            yield name


def _same(theirs: Any, shared: Any) -> bool:
    """Return whether two arrays have one shape and the same numbers, but for rounding."""
    theirs, shared = np.asarray(theirs, float), np.asarray(shared, float)
    return theirs.shape == shared.shape and np.allclose(theirs, shared, rtol=1e-7, atol=1e-9, equal_nan=True)


def _same_values(theirs: Any, shared: Any) -> bool:
    """Return whether two columns or frames hold the same numbers, in any order and apart from blanks."""
    theirs, shared = (
        pd.to_numeric(np.ravel(values), errors="coerce").astype(float) for values in (theirs, shared)
    )
    return _same(np.sort(theirs[~np.isnan(theirs)]), np.sort(shared[~np.isnan(shared)]))
