"""Modules that a released notebook imports and that have since moved: their old paths still import."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "piscivore.present.food_web": "piscivore.present.words.food_web",
    "piscivore.present.margins": "piscivore.present.words.margins",
    "piscivore.present.sentences": "piscivore.present.words.predators",
    "piscivore.present.stocking_sentences": "piscivore.present.words.stocking",
    "piscivore.present.style": "piscivore.present.figures.style",
    "piscivore.present.uncertainty_sentences": "piscivore.present.words.uncertainty",
    "piscivore.present.wording": "piscivore.present.words.wording",
    "piscivore.study.surveys.responses": "piscivore.study.responses",
}


class OldPaths:
    """An import finder and loader that answers an old path with the module at its new one."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
