"""Checking the frames that an analyst hands on, and telling what became of them."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from html import escape
from pathlib import Path

import pandas as pd

from piscivore.analysis.new_study.examples import notebook_for_study
from piscivore.files.checked_tables import open_table
from piscivore.files.data_frames import frame_as_csv
from piscivore.files.problems import InputError, Problem, condensed, did_you_mean
from piscivore.present.words import edits as words
from piscivore.settings.study import Study
from piscivore.shipped import NOTEBOOKS
from piscivore.study import handed_on
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.edits import FRAMES, make_frame, with_edit, without


@dataclass(frozen=True)
class Receipt:
    """What was handed on, in a line for each frame, followed by any new warnings."""

    lines: tuple[str, ...]
    changes_results: bool

    def __repr__(self) -> str:
        """Return the lines as plain text."""
        return "\n".join(self.lines)

    def _repr_html_(self) -> str:
        """Return the lines as paragraphs, for a notebook."""
        return "".join(f"<p>{escape(line)}</p>" for line in self.lines)


def hand_on(
    study: Study, frames: Mapping[str, pd.DataFrame], in_use: Callable[[str], pd.DataFrame], keep: bool
) -> tuple[Study, Receipt]:
    """Return the study with these frames in place, and a receipt. With `keep`, they are also kept on disk.

    `in_use` gives the study's present frame of a name.
    """
    _require_frames(frames)
    edited, contents, lines = study, {}, []
    for name in (name for name in FRAMES if name in frames):
        plain = without(edited, name)
        as_read = (
            make_frame(name, plain, build_schedule(plain)) if study.edits or edited.edits else in_use(name)
        )
        edited, contents[name] = _with_frame(edited, plain, name, frames[name], as_read)
        lines.append(words.handed_on(edited, name))
    if keep:
        for name, content in contents.items():
            if name in edited.edits:
                handed_on.keep(edited, name, content)
            else:
                handed_on.withdraw(edited, name)
    lines += words.outdated(edited.with_origin(outdated_edits=_newly_outdated(study, edited)))
    new_warnings = [warning for warning in edited.warnings if warning not in study.warnings]
    lines += [f"Warning: {warning}" for warning in condensed(new_warnings)]
    return edited, Receipt(tuple(lines), changes_results=bool(study.edits or edited.edits))


def _require_frames(frames: Mapping[str, object]) -> None:
    """Raise InputError unless at least one frame is given, and each is a data frame under one of the four
    names.
    """
    if not frames:
        raise InputError(Problem("hand_on", "", "No frame is named.", "Write, say, hand_on(growth=growth)."))
    for name, frame in frames.items():
        if name not in FRAMES:
            raise InputError(
                Problem("hand_on", "", f"There is no frame '{name}'.", did_you_mean(name, FRAMES))
            )
        if not isinstance(frame, pd.DataFrame):
            fix = f"Give the whole frame, as lake.{name}() returns it, with its columns changed."
            raise InputError(Problem("hand_on", name, "This is not a data frame.", fix))


def _with_frame(
    study: Study, plain: Study, name: str, frame: pd.DataFrame, as_read: pd.DataFrame
) -> tuple[Study, bytes]:
    """Return the study with one frame in place, and the content of the file that would keep the frame.

    `plain` is the study without any change to that frame, and `as_read` is the frame as `plain` has it.
    """
    label, spec = f"the frame `{name}`", FRAMES[name].spec
    edited, content = plain, b""
    if not frame.equals(as_read):
        table = frame if name == "diet" else _own_columns(frame, as_read, name, label)
        edited, content = with_edit(plain, name, open_table(table, spec, label=label)), frame_as_csv(table)
    if _hash_of(edited, name) == _hash_of(study, name):
        edited = study  # the frames that were made from this one still hold
    outdated = {*study.outdated_edits, *study.edits} - {name, *edited.edits}
    return edited.with_origin(outdated_edits=tuple(other for other in FRAMES if other in outdated)), content


def _hash_of(study: Study, name: str) -> str | None:
    """Return the hash of the study's change to a frame, or None if that frame was not changed."""
    return study.edits[name].sha256 if name in study.edits else None


def _newly_outdated(before: Study, after: Study) -> tuple[str, ...]:
    """Return the frames whose changes were in use before, and are outdated after."""
    return tuple(name for name in after.outdated_edits if name not in before.outdated_edits)


def _own_columns(frame: pd.DataFrame, as_read: pd.DataFrame, name: str, label: str) -> pd.DataFrame:
    """Return the columns that the model reads. Raises InputError if one that only describes was changed."""
    key, values = list(FRAMES[name].spec.key), list(FRAMES[name].values)
    if any(frame.index.names) and not set(key) <= set(frame):
        frame = frame.reset_index()
    if lacking := [column for column in (*key, *values) if column not in frame]:
        fix = f"Keep the columns that lake.{name}() gives, and change only {' and '.join(values)}."
        raise InputError(Problem(label, "", f"It has no column {', '.join(map(repr, lacking))}.", fix))
    for column in (column for column in as_read if column in frame and column not in (*key, *values)):
        if _was_changed(frame[[*key, column]], as_read[[*key, column]]):
            what = "This column only describes the rows, so a change to it would have no effect."
            fix = f"Change only {' and '.join(values)} here, and the rest in the study's files."
            raise InputError(Problem(label, f"column '{column}'", what, fix))
    return frame[[*key, *values]]


def _was_changed(now: pd.DataFrame, before: pd.DataFrame) -> bool:
    """Return whether the last column differs in any row that both frames have."""
    try:
        now = now.astype(before.dtypes)
    except (TypeError, ValueError):
        return False  # the table's own check names the cell
    return len(now.merge(before)) < len(now.iloc[:, :-1].merge(before))


def files_for_edits(study: Study) -> dict[Path, bytes]:
    """Return the files by which a saved study keeps its changed frames.

    Each frame goes into data/, and its notebook gains a cell that reads it just before handing it on.
    """
    files = {}
    for name, edit in study.edits.items():
        table, notebook = (
            Path("data", f"edited_{name}.csv"),
            Path("notebooks", f"{FRAMES[name].notebook}.ipynb"),
        )
        files[table] = frame_as_csv(
            make_frame(name, study, build_schedule(study)) if name == "diet" else edit.frame
        )
        files[notebook] = _with_reading_cell(
            notebook_for_study(NOTEBOOKS / notebook.name, Path(study.path.name)), name, table
        )
    return files


def _with_reading_cell(content: bytes, name: str, table: Path) -> bytes:
    """Return a notebook with a cell, just above its hand-on, that reads the frame from the file `table`."""
    notebook = json.loads(content)
    source = (
        "# This frame was changed before the study was saved. Delete the cell to go back to the files.\n"
        "import pandas as pd\n\n"
        f'edited = lake.study.path.parent / "{table.as_posix()}"\n'
        f'{name} = pd.read_csv(edited, keep_default_na=False, na_values=[""], float_precision="round_trip")'
    )
    cell = {"cell_type": "code", "id": f"edited-{name}", "metadata": {}, "source": source}
    tags = [cell["metadata"].get("tags", []) for cell in notebook["cells"]]
    place = next(place for place, cell_tags in enumerate(tags) if "hand-on" in cell_tags)
    notebook["cells"].insert(place, cell | {"outputs": [], "execution_count": None})
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()
