"""Sentences on the frames that an analyst changed and handed on."""

from piscivore.present.words.wording import listed
from piscivore.settings.study import Study
from piscivore.study.predators.edits import FRAMES
from piscivore.study.predators.fish_sample import on_curve
from piscivore.study.predators.stomachs import stomach_table

_IN_WORDS = {
    "temperature": "the temperatures",
    "growth": "the fish's weights",
    "diet": "the diet",
    "numbers": "the numbers of fish",
}


def handed_on(study: Study, name: str) -> str:
    """Return the line that a notebook shows when it hands a frame on."""
    if name not in study.edits:
        return f"Handed on: {_IN_WORDS[name]}, unchanged from what the files give."
    return (
        f"Handed on: {_IN_WORDS[name]}, with your changes ({_extent(study, name)}). Later results use them."
    )


def in_use(study: Study, page: str = "") -> list[str]:
    """Return a sentence for each changed frame that the results use, but for the one that `page` makes."""
    return [
        f"The analyst changed {_IN_WORDS[name]} in notebook {FRAMES[name].notebook} "
        f"({_extent(study, name)}), and the results use these in place of what the files give."
        + _on_resampling(study, name)
        for name in study.edits
        if not _is_made_by(name, page)
    ]


def outdated(study: Study, page: str = "") -> list[str]:
    """Return a warning for each change that is not used, or that the study's base does not share."""
    warnings = [
        f"A change to {_IN_WORDS[name]} was handed on before the inputs changed, so it is not used here. "
        f"To use it, run notebook {FRAMES[name].notebook} again."
        for name in study.outdated_edits
        if not _is_made_by(name, page)
    ]
    if page or study.base is None or not study.base.predators:
        return warnings
    unshared = [name for name in FRAMES if (name in study.edits) != (name in study.base.edits)]
    if unshared:
        warnings.append(
            f"The analyst changed {listed(_IN_WORDS[name] for name in unshared)} in only one of this "
            f"study and its base, {study.base.label}, so the differences between the two include that "
            "change. To leave it out of them, run both with the same notebooks."
        )
    return warnings


def other_inputs(pages: dict[str, list[str]]) -> list[str]:
    """Return one warning, or none, on the notebooks that changed inputs without handing them on.

    `pages` has, for each notebook, the names of the inputs that it changed.
    """
    changes = [
        f"notebook {notebook} changed {listed(_IN_WORDS.get(name, name) for name in names)} for itself alone"
        for notebook, names in pages.items()
        if names
    ]
    if not changes:
        return []
    return [
        f"The pages of this report do not rest on the same inputs, so their figures may disagree: "
        f"{'; '.join(changes)}. For a change to count everywhere, make it above the cell that hands the "
        "frame on, in notebook 01, 02, 03 or 05. If your copy has no such cell, move it away and Piscivore "
        "runs its own."
    ]


def _on_resampling(study: Study, name: str) -> str:
    """Return a sentence to add where the change means that a sample no longer gives the frame's error."""
    reshaped = study.edits[name].reshaped
    if name == "diet":
        sampled = any(stomach_table(study, predator) for predator in reshaped)
    else:
        sampled = name != "temperature" and any(on_curve(study.predators[predator]) for predator in reshaped)
    if not sampled:
        return ""
    treatment = "their error is assumed" if study.uncertainty.defaults else "they have no error from sampling"
    return f" They no longer follow the sample, so in the intervals {treatment}."


def _extent(study: Study, name: str) -> str:
    """Return how much of the frame `name` the analyst changed, as in "12 of 365 values"."""
    edit = study.edits[name]
    return f"{edit.values_changed:,} of {edit.values:,} values"


def _is_made_by(name: str, page: str) -> bool:
    """Return whether the frame `name` is made by `page`, which is a notebook's name without its number."""
    return FRAMES[name].notebook.partition("_")[2] == page
