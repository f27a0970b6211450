"""The errors that a study runs with: those of its file, and assumed ones for the other inputs."""

from typing import Any

from piscivore.model.species import PARAMETERS
from piscivore.settings.study import Study
from piscivore.settings.uncertainty import INPUTS, InputUncertainty
from piscivore.study.predators.diet import prey_names
from piscivore.study.predators.prey_energy import assumed_energy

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
