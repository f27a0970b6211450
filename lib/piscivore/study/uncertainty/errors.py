"""A study's errors: those of its file and the defaults, and the periods that each one changes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from piscivore.files.raw_cells.text import file_version
from piscivore.model.changes import Z_95, Error, Term, lognormal_sigma
from piscivore.model.species import PARAMETERS
from piscivore.settings.section import Selector
from piscivore.settings.study import Study
from piscivore.settings.uncertainty import BY_PREY, INPUTS, WHOLE_LAKE, InputUncertainty
from piscivore.study.predators.abundance import NOMINAL
from piscivore.study.predators.diet import assumed_energy, prey_names
from piscivore.study.predators.fish_sample import on_curve
from piscivore.study.predators.selection import matches
from piscivore.study.predators.stomachs import stomach_table
from piscivore.study.uncertainty.borrowed_sizes import borrowed_size_errors
from piscivore.study.uncertainty.filled_temperature import filled_temperature_errors
from piscivore.study.uncertainty.layout import COHORT_YEAR, Layout
from piscivore.study.uncertainty.resampling import follows_sample, resampled_errors
from piscivore.study.uncertainty.shared_draws import shared
from piscivore.study.uncertainty.splits import SPLIT_ERROR, is_split_by_age, other_splits, split_by_mortality

DEFAULT = "A default of Piscivore, not measured in this water."

# Round figures, meant to be replaced. The exponents' are small because their intercepts lie at 1 g and 0 C.
_DEFAULTS: dict[str, dict[str, Any]] = {
    "maximum consumption": {"input": "ca", "cv": 0.1},
    "resting metabolism": {"input": "ra", "cv": 0.1},
    "metabolism and weight": {"input": "rb", "cv": 0.03},
    "metabolism and temperature": {"input": "rq", "cv": 0.05},
    "activity": {"input": "activity", "cv": 0.15},
    "digestion": {"input": "sda", "cv": 0.1},
    "egestion": {"input": "fa", "cv": 0.1},
    "excretion": {"input": "ua", "cv": 0.1},
    "bias in weights": {"input": "weight", "cv": 0.05},
    "each weight": {"input": "weight", "cv": 0.03, "drawn": "yearly"},
    "given p or ration": {"input": "feeding", "cv": 0.1},
    "bias in temperature": {"input": "temperature", "sd": 1.0},
    "yearly temperature": {"input": "temperature", "sd": 0.5, "drawn": "yearly"},
    "bias in diet": {"input": "diet", "cv": 0.2},
    "yearly diet": {"input": "diet", "cv": 0.2, "drawn": "yearly"},
    "prey energy": {"input": "prey_energy", "cv": 0.1},
    "predator energy": {"input": "body_energy", "cv": 0.1},
    "bias in abundance": {"input": "abundance", "cv": 0.15},
    "yearly abundance": {"input": "abundance", "cv": 0.2, "drawn": "yearly"},
    "survival of the young": {"input": "survival", "cv": 0.3, "drawn": "yearly"},
    "mortality": {"input": "mortality", "cv": 0.2},
    "prey standing stock": {"input": "prey_supply", "cv": 0.2},
    "other predators": {"input": "other_predators", "cv": 0.5},
}
# Two of the papers give crayfish 3,862 and 6,160 J/g.
_TYPICAL_ENERGY_CV = 0.25
# This is as large as the default error of a year's number.
_EDITED_SPLIT_CV = 0.2
# All predators live in one water and eat the same prey; every other error is drawn for each predator.
_COMMON_TO_PREDATORS = ("temperature", "prey_energy")
_TABLE_LIMITS = "confidence limits of abundance"

DESCRIPTION = ["error", "input", "size", "drawn", "applies_to", "basis", "reason"]
"""The columns in which an error is put into words."""
_INPUT_COLUMN = DESCRIPTION.index("input")

_PARAMETER_MEANINGS = {
    "ca": "maximum consumption",
    "cb": "consumption and weight",
    **dict.fromkeys(["cq", "cto", "ctm", "ctl", "ck1", "ck4"], "consumption and temperature"),
    "ra": "resting metabolism",
    "rb": "metabolism and weight",
    **dict.fromkeys(["rq", "rtm"], "metabolism and temperature"),
    **dict.fromkeys(["rtl", "rk1", "rk4", "rk5", "bact"], "swimming speed"),
    "rto": "metabolism",
    "act": "activity",
    "sda": "digestion",
    "oxycal": "energy per gram of oxygen",
    **dict.fromkeys(["fa", "fb", "fg"], "egestion"),
    **dict.fromkeys(["ua", "ub", "ug"], "excretion"),
}


def error_settings(study: Study) -> dict[str, InputUncertainty]:
    """Return the study file's errors by name, with a default for each input that it gives none.

    The defaults are left out if the study turns them off. They are listed even for inputs that it lacks.
    """
    given = study.uncertainty.errors
    settings = dict(given)
    if not study.uncertainty.defaults:
        return settings
    covered_inputs = {error.input for error in given.values()}
    if study.scenario.hold == "p":
        covered_inputs.add("feeding")  # that p is not measured, and errs as the base study's fit does
    for name, default in _DEFAULTS.items():
        if default["input"] not in covered_inputs:
            settings[f"{name} (default)"] = InputUncertainty(**default, assumption=DEFAULT)
    # An error that names no prey, and so has None here, covers them all.
    covered_prey = {error.prey for error in given.values() if error.input == "prey_energy"}
    for prey in assumed_energy(study, sorted(prey_names(study)))["prey"]:
        if None not in covered_prey and prey not in covered_prey:
            settings[f"typical energy of {prey} (default)"] = InputUncertainty(
                input="prey_energy", prey=prey, cv=_TYPICAL_ENERGY_CV, assumption=DEFAULT
            )
    return settings


def input_label(name: str) -> str:
    """Return an input's name as a reader knows it, such as `RA (resting metabolism)` or `weights`."""
    if name in INPUTS:
        return INPUTS[name]
    if name not in PARAMETERS:
        return name.replace("_", " ")
    if name in _PARAMETER_MEANINGS:
        return f"{name.upper()} ({_PARAMETER_MEANINGS[name]})"
    return name.upper()


@dataclass(frozen=True)
class StudyErrors:
    """The errors that change something in a study. Those of one input lie next to each other."""

    errors: tuple[Error, ...]
    table: pd.DataFrame
    """A row for each, in words."""
    unused: list[str]
    """The errors of the study file that apply to nothing."""
    exact: list[str]
    """The study's inputs that have no error."""

    @property
    def variates_by_input(self) -> dict[str, int]:
        """Return how many independent random numbers a draw takes for each input, by the input's label."""
        variates = pd.Series([error.variates for error in self.errors], dtype=int)
        return variates.groupby(self.table["input"], sort=False).sum().to_dict()


def study_errors(layout: Layout) -> StudyErrors:
    """Return every error that changes something in the study, each laid on the periods that it changes.

    They are those of its file, the defaults, the limits in its abundance table, and those of its samples.
    Resampling is slow, so they are found once for all the notebooks of a run.
    """
    study = layout.study
    files = [(path, file_version(path)) for path in study.input_files]
    edits = {name: edit.sha256 for name, edit in study.edits.items()}
    return shared((layout.ensemble, study.model_dump_json(), files, edits), lambda: _find_errors(layout))


def _find_errors(layout: Layout) -> StudyErrors:
    """Return the `study_errors`, worked out anew."""
    limits = _abundance_limits(layout)
    found = []
    unused = []
    for name, setting in error_settings(layout.study).items():
        if setting.input in WHOLE_LAKE or not (setting.cv or setting.sd):
            continue
        if setting.input == "weight":
            error = _weight_error(name, setting, layout)
        else:
            error = _error(name, setting, layout)
        gave_way_to_limits = setting.input == "abundance" and limits.variates > 0
        if error.variates:
            found.append((error, describe_error(name, setting)))
        elif setting.assumption != DEFAULT and not gave_way_to_limits:
            unused.append(name)
    found += _errors_from_data(layout, limits)

    inputs = list(dict.fromkeys(row[_INPUT_COLUMN] for _, row in found))
    found.sort(key=lambda described: inputs.index(described[1][_INPUT_COLUMN]))
    table = pd.DataFrame([row for _, row in found], columns=DESCRIPTION)
    return StudyErrors(tuple(error for error, _ in found), table, unused, _exact_inputs(layout, inputs))


def _errors_from_data(layout: Layout, limits: Error) -> list[tuple[Error, list[str]]]:
    """Return the errors that no setting names, each with its row under `DESCRIPTION`.

    They come from the `limits` of the abundance table, from resampling, and from edited numbers at age.
    """
    found = []
    if limits.variates:
        reason = "The limits in the abundance table, taken as 95% limits."
        row = [_TABLE_LIMITS, INPUTS["abundance"], "as in the table", "yearly", "all", "source", reason]
        found.append((limits, row))
    for predator, sampled, error in resampled_errors(layout.study, layout.schedule):
        reason = "Each draw resamples them, and fits all that rests on them again."
        found.append((error, [error.name, sampled, "as resampled", "once", predator, "measured", reason]))
    for number, predator in enumerate(_split_by_sample(layout.study)):
        random = np.random.default_rng([layout.study.seed, number])
        with_sizes = follows_sample(layout.study, predator, "growth")
        if terms := other_splits(layout.study, predator, layout.schedule.periods, random, with_sizes):
            error = Error(f"{SPLIT_ERROR} ({predator})", 1, terms)
            reason = "One survey cannot tell a weak year class from an age that its gear misses."
            row = [error.name, SPLIT_ERROR, "each way to split", "once", predator, "assumption", reason]
            found.append((error, row))
    found += borrowed_size_errors(layout)
    found += filled_temperature_errors(layout, DEFAULT)
    split = _edited_split(layout)
    if split.variates and layout.study.uncertainty.defaults:
        size = f"CV {100 * _EDITED_SPLIT_CV:g}%"
        found.append((split, [split.name, INPUTS["abundance"], size, "once", "each age", "default", DEFAULT]))
    return found


def _exact_inputs(layout: Layout, with_errors: list[str]) -> list[str]:
    """Return the labels of the study's inputs that are neither resampled nor among `with_errors`."""
    exact = []
    for name, label in INPUTS.items():
        if name in (*WHOLE_LAKE, "model") or label in with_errors:
            continue
        if _has_input(name, layout).any() and not _is_sampled(name, layout).any():
            exact.append(label)
    return exact


def describe_error(name: str, setting: InputUncertainty) -> list[str]:
    """Return an error in words, with a text for each column of `DESCRIPTION`."""
    if setting.cv is not None:
        size = f"CV {100 * setting.cv:.3g}%"
    elif setting.input == "temperature":
        size = f"SD {setting.sd:g} °C"
    else:
        size = f"SD {setting.sd:g}"
    selectors = setting.model_dump(include={"predator", "prey", *Selector.model_fields}, exclude_none=True)
    applies = ", ".join(
        f"{key.replace('_', ' ')} {value}" if key.endswith("age") else value
        for key, value in selectors.items()
    )
    if setting.source:
        basis = "source"
    elif setting.assumption == DEFAULT:
        basis = "default"
    else:
        basis = "assumption"
    reason = setting.source or setting.assumption
    return [name, input_label(setting.input), size, setting.drawn, applies or "all", basis, reason]


def _error(name: str, setting: InputUncertainty, layout: Layout) -> Error:
    """Return the error that a setting describes, for any input but the weights.

    It has a variate for each predator, year and prey that errs apart, and none if it applies to no period.
    """
    periods = _as_counted(layout) if setting.input == "abundance" else layout.schedule.periods
    applies = _selected(periods, setting) & _has_input(setting.input, layout) & ~_is_measured(setting, layout)
    if setting.input == "abundance" and setting.drawn == "yearly":
        applies &= ~_has_limits(layout.numbers).to_numpy()
    keys = [] if setting.input in _COMMON_TO_PREDATORS else ["predator"]
    if setting.drawn == "yearly":
        keys.append("year")
    variate = _numbered(periods[keys])
    if setting.input in BY_PREY:
        prey = np.array(layout.schedule.prey)
        eaten = layout.schedule.diet_share.any(axis=1)
        applies = applies & eaten
        if setting.prey:
            applies &= (prey == setting.prey)[:, None]
        variate = variate + len(periods) * np.arange(len(prey))[:, None]
    count, (variate,) = _compact([variate], applies)
    # Activity multiplies respiration, as RA does, whichever way a species' equations write it.
    target = "ra" if setting.input == "activity" else setting.input
    if setting.cv is None:
        term = Term(target, "shift", variate, np.where(applies, setting.sd or 0, 0))
    else:
        term = Term(target, "factor", variate, np.where(applies, lognormal_sigma(setting.cv), 0))
    terms = [term]
    if setting.input == "mortality":
        for predator in _split_by_sample(layout.study):
            if follows := split_by_mortality(layout.study, predator, layout.schedule.periods, term):
                terms.append(follows)
    return Error(name, count, tuple(terms))


def _split_by_sample(study: Study) -> list[str]:
    """Return the predators whose numbers at age are still what their aged fish give."""
    names = [name for name in study.predators if follows_sample(study, name, "numbers")]
    return [name for name in names if is_split_by_age(study, name)]


def _selected(periods: pd.DataFrame, setting: InputUncertainty) -> np.ndarray:
    """Return which periods fit the error's selectors, and are of its predator if it names one."""
    selected = matches(periods, setting)
    if setting.predator:
        return selected & matches(periods, {"predator": setting.predator})
    return selected


def _is_sampled(name: str, layout: Layout) -> np.ndarray:
    """Return which periods take the input `name` from fish or stomachs that are resampled."""
    study = layout.study
    sampled = [predator for predator in study.predators if _comes_from_sample(name, study, predator)]
    return layout.schedule.periods["predator"].isin(sampled).to_numpy()


def _comes_from_sample(name: str, study: Study, predator: str) -> bool:
    """Return whether a predator takes the input `name` from fish or stomachs that are resampled."""
    if name == "weight":
        return on_curve(study.predators[predator]) and follows_sample(study, predator, "growth")
    if name == "diet":
        return stomach_table(study, predator) is not None and follows_sample(study, predator, "diet")
    if name == "mortality":
        return study.predators[predator].abundance.catch_curve_from_age is not None
    return False


def _is_measured(setting: InputUncertainty, layout: Layout) -> np.ndarray:
    """Return the periods in which this error gives way to one that is measured by resampling.

    Only a default yearly error does, since it stands for the chance of sampling.
    """
    return _is_sampled(setting.input, layout) & (setting.assumption == DEFAULT and setting.drawn == "yearly")


def _has_input(name: str, layout: Layout) -> np.ndarray:
    """Return which periods have the input `name` at all, so that an error in it could change them."""
    schedule = layout.schedule
    numbers = layout.numbers
    if name == "abundance":
        return (numbers["number"].notna() & (numbers["basis"] != NOMINAL)).to_numpy()
    if name == "survival":
        return (numbers["basis"] == "back-calculated").to_numpy()
    if name == "mortality":
        return layout.mortality_so_far.max(axis=0) > 0
    if name == "feeding":
        return (schedule.periods["basis"] != "end_weight_g").to_numpy()
    if name == "diet":
        return schedule.diet_share.any(axis=1).sum(axis=0) > 1
    species_has_it = np.array([name in (*INPUTS, *species.parameters()) for species in schedule.species])
    return species_has_it[schedule.periods["stage"]]


def _as_counted(layout: Layout) -> pd.DataFrame:
    """Return the periods' numbers, each under the age and year in which its fish were counted.

    Back-calculated fish thereby share the error of the count that they come from.
    """
    return layout.numbers.assign(age=layout.numbers["counted_age"], year=layout.numbers["counted_year"])


def _has_limits(numbers: pd.DataFrame) -> pd.Series:
    """Return which rows have a number above 0 with a lower or an upper limit."""
    return numbers[["lower_number", "upper_number"]].notna().any(axis=1) & (numbers["number"] > 0)


def _abundance_limits(layout: Layout) -> Error:
    """Return the error that the limits in the abundance table give, drawn for each predator and year.

    The number is the median, and its limits are the 2.5% and 97.5% points. A lone limit is mirrored.
    """
    numbers = _as_counted(layout)
    applies = _has_limits(numbers).to_numpy()
    below = 1 - numbers["lower_number"] / numbers["number"]
    above = numbers["upper_number"] / numbers["number"] - 1
    sd_below = np.where(applies, below.fillna(above) / Z_95, 0)
    sd_above = np.where(applies, above.fillna(below) / Z_95, 0)
    count, (variate,) = _compact([_numbered(numbers[["predator", "year"]])], applies)
    return Error(_TABLE_LIMITS, count, (Term("abundance", "limits", variate, sd_above, sd_below),))


def _edited_split(layout: Layout) -> Error:
    """Return an assumed error for each age's number, where an analyst's split replaces the sample's."""
    study = layout.study
    numbers = layout.numbers
    edited = [
        name
        for name, predator in study.predators.items()
        if on_curve(predator) and not follows_sample(study, name, "numbers")
    ]
    applies = (numbers["predator"].isin(edited) & numbers["number"].notna()).to_numpy()
    count, (variate,) = _compact([_numbered(numbers[COHORT_YEAR])], applies)
    term = Term("abundance", "factor", variate, applies * lognormal_sigma(_EDITED_SPLIT_CV))
    return Error("edited numbers at age (default)", count, (term,))


def _weight_error(name: str, setting: InputUncertainty, layout: Layout) -> Error:
    """Return the error that a setting describes in the start and end weights of the stanzas.

    A weight that ends one stanza and starts the next is one measurement, and so has one error. Yearly
    errors fall on the first and last weight of a cohort's year. The seasons between take a blend of the
    two, as their weights would on a growth curve.
    """
    periods = layout.schedule.periods
    stanzas = layout.schedule.stanza_table.sort_values("start_date")
    year = stanzas.groupby(COHORT_YEAR, dropna=False)
    ends = pd.concat([year["start_weight_g"].transform("first"), year["end_weight_g"].transform("last")])
    weighings = pd.DataFrame({"predator": np.tile(stanzas["predator"], 2), "weight_g": ends.to_numpy()})
    numbered = _numbered(weighings if setting.drawn == "yearly" else weighings[["predator"]])
    row = stanzas.index.get_indexer(periods["stanza"])
    applies = _selected(periods, setting) & ~_is_measured(setting, layout)
    count, (first, last) = _compact(list(numbered.reshape(2, -1)[:, row]), applies)
    days = year["days"].transform("sum")
    elapsed = year["days"].cumsum()
    scale = applies * lognormal_sigma(setting.cv or 0)
    terms = []
    for target, along in (
        ("start_weight", (elapsed - stanzas["days"]) / days),
        ("end_weight", elapsed / days),
    ):
        share = along.to_numpy()[row]
        terms += [
            Term(target, "factor", first, scale * (1 - share)),
            Term(target, "factor", last, scale * share),
        ]
    return Error(name, count, tuple(terms))


def _numbered(keys: pd.DataFrame) -> np.ndarray:
    """Return a whole number for each row, which is the same for rows that are alike in every column."""
    if keys.columns.empty:
        return np.zeros(len(keys), dtype=int)
    return keys.groupby(list(keys), dropna=False).ngroup().to_numpy()


def _compact(variates: list[np.ndarray], applies: np.ndarray) -> tuple[int, list[np.ndarray]]:
    """Return how many variates are in use where `applies`, and the arrays with those numbered from 0."""
    used = np.unique(np.concatenate([numbers[applies] for numbers in variates]))
    return len(used), [np.where(applies, np.searchsorted(used, numbers), 0) for numbers in variates]
