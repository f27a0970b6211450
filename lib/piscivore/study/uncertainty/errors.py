"""A study's errors: those of its file and the defaults, and the periods that each one changes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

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
from piscivore.study.uncertainty.layout import COHORT_YEAR, Layout
from piscivore.study.uncertainty.resampling import follows_sample, resampled_errors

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
    """Each error by its name, whether or not the study has the input."""
    settings = dict(study.uncertainty.errors)
    named = {error.input for error in settings.values()}
    if study.scenario.hold == "p":
        named.add("feeding")  # that p is not measured, and errs as the base study's fit does
    for name, default in _DEFAULTS.items() if study.uncertainty.defaults else ():
        if default["input"] not in named:
            settings[f"{name} (default)"] = InputUncertainty(**default, assumption=DEFAULT)
    own = {error.prey for error in study.uncertainty.errors.values() if error.input == "prey_energy"}
    for prey in assumed_energy(study, sorted(prey_names(study)))["prey"]:
        if study.uncertainty.defaults and not own & {None, prey}:
            settings[f"typical energy of {prey} (default)"] = InputUncertainty(
                input="prey_energy", prey=prey, cv=_TYPICAL_ENERGY_CV, assumption=DEFAULT
            )
    return settings


def input_label(name: str) -> str:
    """An input as a reader knows it: `RA (resting metabolism)`, `weights`."""
    if name in INPUTS:
        return INPUTS[name]
    if name not in PARAMETERS:
        return name.replace("_", " ")
    return name.upper() + (f" ({_PARAMETER_MEANINGS[name]})" if name in _PARAMETER_MEANINGS else "")


# All predators live in one water and eat the same prey; every other error is drawn for each predator.
_COMMON_TO_PREDATORS = ("temperature", "prey_energy")
_TABLE_LIMITS = "confidence limits of abundance"
# As large as the default error of a year's number.
_EDITED_SPLIT_CV = 0.2
DESCRIPTION = ["error", "input", "size", "drawn", "applies_to", "basis", "reason"]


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
        variates = pd.Series([error.variates for error in self.errors], dtype=int)
        return variates.groupby(self.table["input"], sort=False).sum().to_dict()


def study_errors(layout: Layout) -> StudyErrors:
    """Lay each error of the study on its periods."""
    found, unused, limits = [], [], _abundance_limits(layout)
    for name, setting in error_settings(layout.study).items():
        if setting.input in WHOLE_LAKE or not (setting.cv or setting.sd):
            continue
        error = (
            _weight_error(name, setting, layout)
            if setting.input == "weight"
            else _error(name, setting, layout)
        )
        if error.variates:
            found.append((error, describe_error(name, setting)))
        elif setting.assumption != DEFAULT and not (setting.input == "abundance" and limits.variates):
            unused.append(name)
    if limits.variates:
        reason = "The limits in the abundance table, taken as 95% limits."
        row = [_TABLE_LIMITS, INPUTS["abundance"], "as in the table", "yearly", "all", "source", reason]
        found.append((limits, row))
    for predator, sampled, error in resampled_errors(layout.study, layout.schedule):
        reason = "Each draw resamples them, and fits all that rests on them again."
        found.append((error, [error.name, sampled, "as resampled", "once", predator, "measured", reason]))
    if (split := _edited_split(layout)).variates and layout.study.uncertainty.defaults:
        size = f"CV {100 * _EDITED_SPLIT_CV:g}%"
        found.append((split, [split.name, INPUTS["abundance"], size, "once", "each age", "default", DEFAULT]))
    order = list(dict.fromkeys(row[1] for _, row in found))
    found.sort(key=lambda pair: order.index(pair[1][1]))
    table = pd.DataFrame([row for _, row in found], columns=DESCRIPTION)
    has = [name for name in INPUTS if name not in (*WHOLE_LAKE, "model") and _has_input(name, layout).any()]
    has = [name for name in has if (~_is_sampled(name, layout)).all()]
    exact = [INPUTS[name] for name in has if INPUTS[name] not in order]
    return StudyErrors(tuple(error for error, _ in found), table, unused, exact)


def describe_error(name: str, setting: InputUncertainty) -> list[str]:
    """An error's row under `DESCRIPTION`."""
    unit = " °C" if setting.input == "temperature" else ""
    size = f"SD {setting.sd:g}{unit}" if setting.cv is None else f"CV {100 * setting.cv:.3g}%"
    selectors = setting.model_dump(include={"predator", "prey", *Selector.model_fields}, exclude_none=True)
    applies = ", ".join(
        f"{key.replace('_', ' ')} {value}" if key.endswith("age") else value
        for key, value in selectors.items()
    )
    basis = "source" if setting.source else "default" if setting.assumption == DEFAULT else "assumption"
    reason = setting.source or setting.assumption
    return [name, input_label(setting.input), size, setting.drawn, applies or "all", basis, reason]


def _error(name: str, setting: InputUncertainty, layout: Layout) -> Error:
    periods = _as_counted(layout) if setting.input == "abundance" else layout.schedule.periods
    applies = _selected(periods, setting) & _has_input(setting.input, layout) & ~_is_measured(setting, layout)
    if setting.input == "abundance" and setting.drawn == "yearly":
        applies &= ~_has_limits(layout.numbers).to_numpy()
    keys = [] if setting.input in _COMMON_TO_PREDATORS else ["predator"]
    variate = _numbered(periods[[*keys, "year"] if setting.drawn == "yearly" else keys])
    if setting.input in BY_PREY:
        prey = np.array(layout.schedule.prey)
        eaten = layout.schedule.diet_share.any(axis=1)
        applies = applies & eaten & (prey == (setting.prey or prey))[:, None]
        variate = variate + len(periods) * np.arange(len(prey))[:, None]
    count, (variate,) = _compact([variate], applies)
    # Activity multiplies respiration, as RA does, whichever way a species' equations write it.
    target = "ra" if setting.input == "activity" else setting.input
    if setting.cv is None:
        return Error(name, count, (Term(target, "shift", variate, applies * (setting.sd or 0)),))
    return Error(name, count, (Term(target, "factor", variate, applies * lognormal_sigma(setting.cv)),))


def _selected(periods: pd.DataFrame, setting: InputUncertainty) -> np.ndarray:
    return matches(periods, setting) & matches(
        periods, {"predator": setting.predator} if setting.predator else {}
    )


def _is_sampled(name: str, layout: Layout) -> np.ndarray:
    """The periods for which the input comes from fish or stomachs that are resampled."""
    study = layout.study
    sampled = [
        one
        for one, predator in study.predators.items()
        if (name == "weight" and on_curve(predator) and follows_sample(study, one, "growth"))
        or (name == "diet" and stomach_table(study, one) and follows_sample(study, one, "diet"))
        or (name == "mortality" and predator.abundance.catch_curve_from_age is not None)
    ]
    return layout.schedule.periods["predator"].isin(sampled).to_numpy()


def _is_measured(setting: InputUncertainty, layout: Layout) -> np.ndarray:
    """A default yearly error stands for the chance of sampling, and gives way where that is measured."""
    return _is_sampled(setting.input, layout) & (setting.assumption == DEFAULT and setting.drawn == "yearly")


def _has_input(name: str, layout: Layout) -> np.ndarray:
    """Which periods have the input at all."""
    schedule, numbers = layout.schedule, layout.numbers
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
    read = np.array([name in (*INPUTS, *one.parameters()) for one in schedule.species])
    return read[schedule.periods["stage"]]


def _as_counted(layout: Layout) -> pd.DataFrame:
    """The periods under the age and year of their count: back-calculated fish share that count's error."""
    return layout.numbers.assign(age=layout.numbers["counted_age"], year=layout.numbers["counted_year"])


def _has_limits(numbers: pd.DataFrame) -> pd.Series:
    return numbers[["lower_number", "upper_number"]].notna().any(axis=1) & (numbers["number"] > 0)


def _abundance_limits(layout: Layout) -> Error:
    """The number as the median, and its limits as the 2.5% and 97.5% points; a lone limit is mirrored."""
    numbers = _as_counted(layout)
    applies = _has_limits(numbers).to_numpy()
    below, above = (
        1 - numbers["lower_number"] / numbers["number"],
        numbers["upper_number"] / numbers["number"] - 1,
    )
    below, above = (
        np.where(applies, one.fillna(other) / Z_95, 0) for one, other in ((below, above), (above, below))
    )
    count, (variate,) = _compact([_numbered(numbers[["predator", "year"]])], applies)
    return Error(_TABLE_LIMITS, count, (Term("abundance", "limits", variate, above, below),))


def _edited_split(layout: Layout) -> Error:
    """Return an assumed error for each age's number, where an analyst's split replaces the sample's."""
    study, numbers = layout.study, layout.numbers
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
    """A weight that ends one stanza and starts the next is one measurement, and so has one error.

    Yearly errors fall on the first and last weight of a cohort's year. The seasons between take a blend
    of the two, as their weights would on a growth curve.
    """
    periods, stanzas = layout.schedule.periods, layout.schedule.stanza_table.sort_values("start_date")
    year = stanzas.groupby(COHORT_YEAR, dropna=False)
    ends = pd.concat([year["start_weight_g"].transform("first"), year["end_weight_g"].transform("last")])
    weighings = pd.DataFrame({"predator": np.tile(stanzas["predator"], 2), "weight_g": ends.to_numpy()})
    numbered = _numbered(weighings if setting.drawn == "yearly" else weighings[["predator"]])
    row = stanzas.index.get_indexer(periods["stanza"])
    applies = _selected(periods, setting) & ~_is_measured(setting, layout)
    count, (first, last) = _compact(list(numbered.reshape(2, -1)[:, row]), applies)
    days, elapsed = year["days"].transform("sum"), year["days"].cumsum()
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
    """One number for the rows that are alike."""
    if keys.columns.empty:
        return np.zeros(len(keys), dtype=int)
    return keys.groupby(list(keys), dropna=False).ngroup().to_numpy()


def _compact(variates: list[np.ndarray], applies: np.ndarray) -> tuple[int, list[np.ndarray]]:
    """How many variates are in use, and the same arrays with those numbered from 0."""
    used = np.unique(np.concatenate([one[applies] for one in variates]))
    return len(used), [np.where(applies, np.searchsorted(used, one), 0) for one in variates]
