"""How much a predator population eats, and whether its prey can bear it.

The names in `__all__` keep working from release to release. Each is imported when it is first used, so
that the command line starts quickly.

These words mean one thing throughout the package:

- A *cohort* is the fish of one age or label, and a *group* is cohorts that are summed together.
- A *stanza* is one fish over one run of days, with one feeding level *p*: the share of its greatest
  possible meal that it eats. A *period* is the part of a stanza that lies in one model year.
- A *schedule* holds every period's daily inputs, and a *draw* is one Monte Carlo run of it.
- A frame is *handed on* when a notebook passes it, perhaps changed, to all that follows.
- A study's *base* is the study that its file extends.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from piscivore._moved import OldPaths

if TYPE_CHECKING:
    from piscivore.analysis.lake import open_study
    from piscivore.analysis.questions import growth_potential, population, tagged
    from piscivore.files.problems import InputError
    from piscivore.model.budget import simulate
    from piscivore.model.fitting import fit_p
    from piscivore.model.species import Species
    from piscivore.model.stanzas import Stanzas
    from piscivore.study.loading import load_study
    from piscivore.study.one_fish import fit_fish
    from piscivore.study.predators.build import build_schedule
    from piscivore.study.predators.feeding import fit_schedule
    from piscivore.study.predators.population import population_consumption
    from piscivore.study.species import find_species
    from piscivore.study.uncertainty.draws import run_draws

__version__ = "0.3.0"

sys.meta_path.append(OldPaths())
__all__ = [
    "InputError",
    "Species",
    "Stanzas",
    "build_schedule",
    "find_species",
    "fit_fish",
    "fit_p",
    "fit_schedule",
    "growth_potential",
    "load_study",
    "open_study",
    "population",
    "population_consumption",
    "run_draws",
    "simulate",
    "tagged",
]

_MODULES = {
    "InputError": "files.problems",
    "Species": "model.species",
    "Stanzas": "model.stanzas",
    "build_schedule": "study.predators.build",
    "find_species": "study.species",
    "fit_fish": "study.one_fish",
    "fit_p": "model.fitting",
    "fit_schedule": "study.predators.feeding",
    "growth_potential": "analysis.questions",
    "load_study": "study.loading",
    "open_study": "analysis.lake",
    "population": "analysis.questions",
    "population_consumption": "study.predators.population",
    "run_draws": "study.uncertainty.draws",
    "simulate": "model.budget",
    "tagged": "analysis.questions",
}


def __getattr__(name: str) -> Any:
    """Return one of the package's names, importing its module the first time."""
    if name not in _MODULES:
        raise AttributeError(f"module 'piscivore' has no attribute '{name}'")
    return getattr(import_module(f"piscivore.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    """Return the package's names, for completion in an editor."""
    return [*__all__, "__version__"]
