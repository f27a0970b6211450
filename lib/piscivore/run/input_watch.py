"""Noticing that a study's files or notebooks were edited, replaced or deleted while it ran."""

from contextlib import suppress
from pathlib import Path

from piscivore.files.raw_cells.text import file_version
from piscivore.present.words.wording import listed
from piscivore.run.output_folder import file_hash, relative_path
from piscivore.run.plan import Notebook, Plan
from piscivore.run.record import Change, recorded_files
from piscivore.shipped import NOTEBOOKS
from piscivore.study import handed_on
from piscivore.study.predators.edits import FRAMES


class InputWatch:
    """The inputs of one plan, as they were when its run began."""

    def __init__(self, plan: Plan) -> None:
        """Begin to watch the study's files, its changed frames, and the notebooks that will run."""
        notebooks = {f"notebooks/{notebook.path.name}": notebook.path for notebook in plan.chosen}
        # A user's own method notebook is listed after the shipped one, in whose place it runs.
        for folder in sorted({path.parent for path in notebooks.values()}, key=lambda f: f != NOTEBOOKS):
            notebooks |= {f"notebooks/methods/{path.name}": path for path in folder.glob("methods/*.ipynb")}
        kept = handed_on.kept_folder(plan.study)
        tables = [handed_on.files_of(kept, name)[0] for name in FRAMES]
        self._frames = {relative_path(path, plan.study.path.parent): path for path in tables}
        self._paths = notebooks | self._frames | recorded_files(plan.study, plan.published)
        self._at_start = {name: _hash(path) for name, path in (notebooks | self._frames).items()}
        self._at_start.update(plan.record.input_sha256)
        self._versions: dict[str, object] = {}
        self._changed: set[str] = set()

    def sha256_at_start(self, notebook: Notebook) -> str:
        """Return the hash that a notebook had when the run began."""
        return self._at_start[f"notebooks/{notebook.path.name}"] or ""

    def glance(self) -> None:
        """Hash the files saved since the last glance, so that a change that is undone still counts."""
        for name, path in self._paths.items():
            with suppress(OSError):
                version = file_version(path)
                if version and version != self._versions.get(name):
                    if file_hash(path) != self._at_start.get(name):
                        self._changed.add(name)
                    self._versions[name] = version

    def changes(self) -> dict[str, Change]:
        """Hash every file again, and return those that differ from the start, or did at any glance."""
        now = {name: _hash(path) for name, path in self._paths.items()}
        self._changed |= {name for name, sha256 in now.items() if sha256 != self._at_start.get(name)}
        return {
            name: Change(sha256_at_start=self._at_start.get(name), sha256_at_end=now[name])
            for name in sorted(self._changed)
        }

    @property
    def saw_frames_change(self) -> bool:
        """Return whether someone handed on, changed or withdrew a frame beside the study file."""
        return not self._changed.isdisjoint(self._frames)


def changes_in_words(changes: dict[str, Change]) -> list[str]:
    """Return the warning that these inputs changed during the run, or no sentence if none did."""
    if not changes:
        return []
    by_fate = {
        "changed": [name for name, change in changes.items() if change.sha256_at_end],
        "went missing": [name for name, change in changes.items() if not change.sha256_at_end],
    }
    what = ", and ".join(f"{listed(names)} {fate}" for fate, names in by_fate.items() if names)
    return [
        f"While this study ran, {what}. Its results may mix the old and the new, so run it again before you "
        "use them."
    ]


def _hash(path: Path) -> str | None:
    """Return the file's SHA-256, or None if it cannot be read."""
    try:
        return file_hash(path)
    except OSError:
        return None
