"""What a run will do, with every problem in its inputs found before it starts."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from piscivore.files.problems import Problems, did_you_mean
from piscivore.run.notebook_choice import (
    SECTION_OF,
    Notebook,
    available_notebooks,
    notebook_name,
    notebooks_for,
)
from piscivore.run.record import Record
from piscivore.settings.study import Study
from piscivore.study.loading import load_files
from piscivore.study.published import Published, read_published


@dataclass
class Plan:
    """One study: the notebooks that its sections call for, and those chosen to run now."""

    study: Study
    published: Published
    record: Record
    called_for: list[Notebook]
    chosen: list[Notebook]


def plan_runs(paths: Sequence[Path], only: Sequence[str]) -> list[Plan]:
    """A plan for each study that has something to run. Raises InputError with all that is wrong."""
    problems = Problems()
    names = [notebook_name(given) for given in only]
    studies = _load(paths, problems)
    plans = [_plan(study, names, problems) for study in studies]
    known = {*SECTION_OF, *(notebook.name for study in studies for notebook in available_notebooks(study))}
    chosen = {notebook.name for plan in plans for notebook in plan.chosen}
    for name in names:
        if name not in known:
            problems.error("--only", "", f"There is no notebook '{name}'.", did_you_mean(name, known))
        elif name not in chosen and not problems.errors:
            what = f"No study here calls for the notebook '{name}'."
            problems.error("--only", "", what, f"It runs for a study with a `{SECTION_OF[name]}` section.")
    problems.raise_errors()
    return [plan for plan in plans if plan.chosen]


def _load(paths: Sequence[Path], problems: Problems) -> list[Study]:
    studies: dict[str, Study] = {}
    for path in paths:
        with problems.collecting():
            study = load_files(path)
            # Windows and macOS do not tell folders apart by case.
            first = studies.setdefault(study.name.lower(), study)
            if first.path != study.path:
                what = f"Its results would go in the same folder as those of {first.path}."
                problems.error(str(path), "", what, "Rename one file, or run each with its own --out.")
            elif not study.name.strip(". "):
                problems.error(str(path), "", "This name cannot name a folder.", "Rename the file.")
    return list(studies.values())


def _plan(study: Study, only: list[str], problems: Problems) -> Plan:
    called_for = notebooks_for(study)
    if not called_for:
        sections = ", ".join(sorted(set(SECTION_OF.values())))
        problems.error(study.path.name, "", "There is nothing to run.", f"Add one of: {sections}.")
    chosen = [notebook for notebook in called_for if not only or notebook.name in only]
    for notebook in (one for one in chosen if not one.is_as_shipped()):
        with problems.collecting():
            notebook.read()
    return Plan(study, read_published(study), Record.start(study), called_for, chosen)
