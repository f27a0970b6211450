"""What to tell of a column that the file lacks. A heading is suggested only if it means the same."""

import json
import re
from difflib import get_close_matches

from piscivore.files.checked_tables.heading_parts import take_apart
from piscivore.files.checked_tables.meaning import means_other, name_rank, stem_of
from piscivore.files.checked_tables.spec import Column
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.cells import Sheet
from piscivore.files.raw_cells.text import quoted

_HEADINGS_TOLD = 20
# These only make a suggestion: a column is never read under a guessed name.
_SYNONYMS = {
    **dict.fromkeys(["initial", "first", "begin", "starting"], "start"),
    **dict.fromkeys(["final", "last", "stop", "ending"], "end"),
    **dict.fromkeys(["mass", "wt"], "weight"),
    "temp": "temperature",
}
_IDLE_WORDS = {"sample", "sampling", "water", "mean"}


def report_absent(sheet: Sheet, column: Column, others: list[int], problems: Problems) -> None:
    headings = [sheet.header[at] for at in others]
    near = next((one for one in headings if _may_be(one, column) and not means_other(one, column)), None)
    if not column.required:
        if near:
            what = f"The column {quoted(near)} is not read as '{column.name}'."
            fix = f"If it should be, set {naming(column.name, near)}; if not, name it under `ignore`."
            problems.warn(sheet.label, "header", what, fix)
        return
    what = f"The column '{column.name}' is missing."
    if near:
        fix = f"Is it {quoted(near)}? Then name it '{column.name}', or set {naming(column.name, near)}."
    else:
        told = [*map(quoted, sheet.header[:_HEADINGS_TOLD]), *["..."] * (len(sheet.header) > _HEADINGS_TOLD)]
        unlike = [one for one in headings if name_rank(one, column) is not None and means_other(one, column)]
        names = " or ".join(f"'{name}'" for name in (column.name, *column.unless))
        warning = f"; {quoted(unlike[0])} is something else" if unlike else ""
        fix = (
            f"The header has {', '.join(told)}{warning}. "
            f"Add a column {names}. Only if one of yours holds the very same "
            f"({column.description.rstrip('.') or column.name}), set {naming(column.name, 'your heading')}."
        )
    problems.error(sheet.label, "header", what, fix)


def naming(ours: str, heading: str) -> str:
    """The setting that names a heading, as it can be pasted into a study file."""
    return f"`columns: {{{ours}: {in_yaml(heading)}}}`"


def in_yaml(text: str) -> str:
    return text if re.fullmatch(r"[^\W\d][\w ()/°.-]*", text) else json.dumps(text, ensure_ascii=False)


def _may_be(heading: str, column: Column) -> bool:
    """`Final weight (kg)` or `end_wieght_g` for end_weight_g; but `weight_sd_g` is another thing."""
    theirs = [_SYNONYMS.get(word, word) for word in take_apart(heading).stem.split("_")]
    ours = stem_of(column).split("_")
    if set(theirs) - _IDLE_WORDS == set(ours):
        return True
    if len(theirs) != len(ours):
        return False
    return all(
        abs(len(one) - len(other)) <= 1 and get_close_matches(one, [other], cutoff=0.75)
        for one, other in zip(theirs, ours, strict=True)
    )
