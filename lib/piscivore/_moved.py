"""The old addresses of what released notebooks import, so that each still leads to the same thing."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "piscivore.model.cycles": "piscivore.model.trends",
    "piscivore.model.food_web.partition": "piscivore.model.food_web.forecast",
    "piscivore.present.figures.availability": "piscivore.present.figures.prey_supply",
    "piscivore.present.figures.responses": "piscivore.present.figures.surveys",
    "piscivore.present.figures.sensitivity": "piscivore.present.figures.uncertainty",
    "piscivore.present.figures.size_at_age": "piscivore.present.figures.surveys",
    "piscivore.present.figures.web_diagram": "piscivore.present.figures.food_web",
    "piscivore.present.food_web": "piscivore.present.words.food_web",
    "piscivore.present.margins": "piscivore.present.words.uncertainty",
    "piscivore.present.sentences": "piscivore.present.words.predators",
    "piscivore.present.stocking_sentences": "piscivore.present.words.stocking",
    "piscivore.present.style": "piscivore.present.figures.style",
    "piscivore.present.uncertainty_sentences": "piscivore.present.words.uncertainty",
    "piscivore.present.wording": "piscivore.present.words.wording",
    "piscivore.present.words.growth": "piscivore.present.words.sample",
    "piscivore.present.words.one_fish": "piscivore.present.words.predators",
    "piscivore.present.words.scenario": "piscivore.present.words.predators",
    "piscivore.present.words.sensitivity": "piscivore.present.words.uncertainty",
    "piscivore.present.words.stomach_index": "piscivore.present.words.prey",
    "piscivore.present.words.supply": "piscivore.present.words.prey",
    "piscivore.present.words.water": "piscivore.present.words.sample",
    "piscivore.study.food_web.consumption": "piscivore.study.food_web.build",
    "piscivore.study.growth_potential.depths": "piscivore.study.growth_potential.comparison",
    "piscivore.study.predators.alternative_species": "piscivore.study.predators.scenario",
    "piscivore.study.predators.coves": "piscivore.study.predators.recruits",
    "piscivore.study.predators.prey_numbers": "piscivore.study.predators.diet",
    "piscivore.study.sensitivity.three_factors": "piscivore.study.sensitivity.every_input",
    "piscivore.study.supply.lake_demand": "piscivore.study.supply.availability",
    "piscivore.study.supply.standing_stock": "piscivore.study.supply.prey_supply",
    "piscivore.study.surveys.prey": "piscivore.study.surveys.gill_nets",
    "piscivore.study.surveys.responses": "piscivore.study.responses",
    "piscivore.study.tagged.captures": "piscivore.study.tagged.intervals",
    "piscivore.study.uncertainty.sources": "piscivore.study.uncertainty.mean_year",
}

# The names that only released notebooks still use, by the module that had them. They are in _released.py.
RELEASED = {
    "piscivore.present.figures.daily": ("energy_budget", "occupied_through_the_year"),
    "piscivore.present.figures.uncertainty": ("tornado",),
    "piscivore.present.words.predators": ("mass", "population_findings", "span", "who"),
    "piscivore.present.words.uncertainty": ("assumed_errors", "one_fish_interval"),
}


def released_names(module: str) -> Callable[[str], object]:
    """Return a `__getattr__` for a module, by which it still offers the names that have left it."""

    def find(name: str) -> object:
        """Return the released name. Raises AttributeError for any other, as a module does."""
        if name not in RELEASED[module]:
            raise AttributeError(f"module '{module}' has no attribute '{name}'")
        return getattr(import_module("piscivore._released"), name)

    return find


class OldPaths:
    """An import finder and loader that answers an old path with the module at its new one."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        """Return a spec that this class loads if `name` is an old path, and None for any other."""
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Return None, so that Python makes an empty module for `exec_module` to replace."""
        return None

    def exec_module(self, module: ModuleType) -> None:
        """Put the module at its new path in the place of the empty one at the old path."""
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
